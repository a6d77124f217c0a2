package fd

import (
	"fmt"
	"math"
	"sync"

	"example.com/sgksnb/sgks/internal/pde"
)

// data holds the right-hand sides of the conditions: two at A, then two at B.
// Pinned ends use the first of each pair, for the value of u.
type data [4]float64

// ends imposes the boundary conditions on rows.
type ends struct {
	eq          *pde.Equation
	left, right closure    // for Robin
	mu          sync.Mutex // held while a user's function runs
}

// closure gives the end node and the first ghost. Each is a combination of the data of the two
// conditions and of the nearest inner node.
type closure struct{ end, ghost [3]float64 }

func newEnds(eq *pde.Equation, spacing float64) (*ends, error) {
	e := &ends{eq: eq}
	if eq.Ends != pde.Robin {
		return e, nil
	}
	if eq.Nu == 0 {
		return nil, fmt.Errorf("%w: finite differences take two conditions at each end, and with Nu = 0 there is one: use the Spectral scheme, as the zero Settings do", pde.ErrInvalid)
	}
	var err error
	if e.left, err = newClosure("left", eq.Conditions[:2], spacing); err != nil {
		return nil, err
	}
	e.right, err = newClosure("right", eq.Conditions[2:], -spacing)
	return e, err
}

// newClosure writes both conditions in central differences about the end node, and solves them for
// that node and the ghost. The nearest inner node lies at the signed distance h.
func newClosure(side string, conditions []pde.Condition, h float64) (closure, error) {
	var c [2]pde.Condition
	var scale, end, ghost, inner [2]float64
	for i, given := range conditions {
		scale[i] = max(math.Abs(given.U), math.Abs(given.Ux/h), math.Abs(given.Uxx/h/h))
		c[i] = pde.Condition{U: given.U / scale[i], Ux: given.Ux / h / scale[i], Uxx: given.Uxx / h / h / scale[i]}
		end[i], ghost[i], inner[i] = c[i].U-2*c[i].Uxx, c[i].Uxx-c[i].Ux/2, c[i].Uxx+c[i].Ux/2
	}
	// The determinant has one part for each pair of derivatives. They cancel when the conditions
	// hold a length scale that is close to the spacing.
	a, b, d := c[0].U*c[1].Uxx-c[1].U*c[0].Uxx, (c[1].U*c[0].Ux-c[0].U*c[1].Ux)/2, c[0].Uxx*c[1].Ux-c[1].Uxx*c[0].Ux
	det := a + b + d
	if !(math.Abs(det) > leastDeterminant*(math.Abs(a)+math.Abs(b)+math.Abs(d))) {
		return closure{}, fmt.Errorf("%w: at a spacing of %.3g the differences cannot tell the two conditions at the %s end apart: raise Settings.Points, or use the Spectral scheme",
			pde.ErrInvalid, math.Abs(h), side)
	}
	return closure{
		end:   [3]float64{ghost[1] / det / scale[0], -ghost[0] / det / scale[1], (ghost[0]*inner[1] - ghost[1]*inner[0]) / det},
		ghost: [3]float64{-end[1] / det / scale[0], end[0] / det / scale[1], (end[1]*inner[0] - end[0]*inner[1]) / det},
	}, nil
}

func (c *closure) solve(first, second, inner float64) (end, ghost float64) {
	return c.end[0]*first + c.end[1]*second + c.end[2]*inner, c.ghost[0]*first + c.ghost[1]*second + c.ghost[2]*inner
}

// close sets the ghosts of a row, and the end nodes that the conditions determine.
func (e *ends) close(row []float64, d data) {
	a, b := ghosts, len(row)-1-ghosts
	switch e.eq.Ends {
	case pde.Periodic:
		row[a-2], row[a-1], row[b], row[b+1], row[b+2] = row[b-2], row[b-1], row[a], row[a+1], row[a+2]
	case pde.Pinned:
		// The row goes on as a ring, shifted by the jump, so that u_x and u_xx are periodic.
		jump := d[2] - d[0]
		row[a-2], row[a-1], row[a] = 0, row[b-1]-jump, d[0]
		row[b+2], row[b+1], row[b] = 0, row[a+1]+jump, d[2]
	case pde.Robin:
		row[a], row[a-1] = e.left.solve(d[0], d[1], row[a+1])
		row[b], row[b+1] = e.right.solve(d[2], d[3], row[b-1])
		row[a-2], row[b+2] = 0, 0
	}
}

// values returns the deterministic data at time t.
func (e *ends) values(t float64) (d data, err error) {
	if e.eq.Ends != pde.Robin {
		return d, nil
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	for c := range d {
		if value := e.eq.Conditions[c].Value; !value.IsZero() {
			if d[c] = value.At(t); !pde.Finite(d[c]) {
				return d, fmt.Errorf("%w: a boundary Value(%g) is %g: make it finite from 0 to T", pde.ErrInvalid, t, d[c])
			}
		}
	}
	return d, nil
}
