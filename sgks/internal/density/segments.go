package density

import "math"

// segments is a distribution made of intervals, each with its mass spread evenly between its ends.
type segments struct {
	values       []float64 // by line and end of a cell
	lines, cells []float64 // the mass of a segment is that of its line times that of its cell
}

func (c segments) line(i int) []float64 { return c.values[i*(len(c.cells)+1):][:len(c.cells)+1] }

// cumulants holds the range of a law, and its first four cumulants.
type cumulants struct{ low, high, mean, variance, third, fourth float64 }

// cumulants needs a mean that is small beside the spread.
func (c segments) cumulants() cumulants {
	var m1, m2, m3, m4 float64
	s := cumulants{low: math.Inf(1), high: math.Inf(-1)}
	for i, weight := range c.lines {
		line := c.line(i)
		for m, cell := range c.cells {
			a, b, mass := line[m], line[m+1], weight*cell
			sum, squares, product := a+b, a*a+b*b, a*b
			m1 += mass * sum
			m2 += mass * (squares + product)
			m3 += mass * sum * squares
			m4 += mass * (squares*(squares+product) - product*product)
		}
		for _, u := range line {
			if u < s.low {
				s.low = u
			}
			if u > s.high {
				s.high = u
			}
		}
	}
	m1, m2, m3, m4 = m1/2, m2/3, m3/4, m4/5
	s.mean, s.variance = m1, m2-m1*m1
	s.third = m3 - 3*m1*s.variance - m1*m1*m1
	s.fourth = m4 - 4*m1*s.third - 6*m1*m1*s.variance - m1*m1*m1*m1 - 3*s.variance*s.variance
	return s
}

// histogram returns the mass in each of n bins from low on. The end bins take what lies beyond.
func (c segments) histogram(low, width float64, n int) []float64 {
	// A segment adds to the bins at its ends, and a constant to those between, kept as two steps.
	masses, steps := make([]float64, n), make([]float64, n+1)
	scale, top := 1/width, float64(n)-1e-9
	place := func(u float64) float64 {
		switch u = (u - low) * scale; {
		case u < 0:
			return 0
		case u > top:
			return top
		}
		return u
	}
	for i, weight := range c.lines {
		line := c.line(i)
		end := place(line[0])
		for m, cell := range c.cells {
			a, b, mass := end, place(line[m+1]), weight*cell
			if end = b; a > b {
				a, b = b, a
			}
			first, last := int(a), int(b)
			if first == last {
				masses[first] += mass
				continue
			}
			density := mass / (b - a)
			masses[first] += density * (float64(first+1) - a)
			masses[last] += density * (b - float64(last))
			if last > first+1 {
				steps[first+1] += density
				steps[last] -= density
			}
		}
	}
	between := 0.0
	for k := range masses {
		between += steps[k]
		masses[k] = max(masses[k]+between, 0)
	}
	return masses
}
