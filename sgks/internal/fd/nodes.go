package fd

import "example.com/sgksnb/sgks/internal/pde"

// nodes are evenly spaced points from A to B. They are the space of a record: a row holds a value at
// each, and is read between them from the cubic through the nearest four.
type nodes []float64

func newNodes(a, b float64, intervals int) nodes {
	x := make(nodes, intervals+1)
	for k := range x {
		x[k] = a + (b-a)*float64(k)/float64(intervals)
	}
	x[intervals] = b
	return x
}

// Width returns the number of nodes.
func (x nodes) Width() int { return len(x) }

// Grid returns the nodes.
func (x nodes) Grid() []float64 { return x }

// Sampler returns the evaluation at the points.
func (x nodes) Sampler(points []float64) pde.Sampler {
	type cubic struct {
		first   int
		weights [4]float64
	}
	cubics, last := make([]cubic, len(points)), len(x)-1
	for i, p := range points {
		c := &cubics[i]
		c.first = min(max(int((p-x[0])/(x[last]-x[0])*float64(last))-1, 0), last-3)
		near := x[c.first:][:4]
		for a := range near {
			c.weights[a] = 1
			for b := range near {
				if b != a {
					c.weights[a] *= (p - near[b]) / (near[a] - near[b])
				}
			}
		}
	}
	return func(dst, rows []float64, count int) {
		for r := range count {
			row, out := rows[r*len(x):][:len(x)], dst[r*len(cubics):][:len(cubics)]
			for i := range cubics {
				w, u := &cubics[i].weights, row[cubics[i].first:][:4]
				out[i] = w[0]*u[0] + w[1]*u[1] + w[2]*u[2] + w[3]*u[3]
			}
		}
	}
}
