package spectral

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"example.com/sgksnb/sgks/internal/fft"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

// analyticNodes leave no wider gap than the quadrature does, and so overlook no narrower feature.
const analyticNodes = 2 * leastFFT

var analyticRules = sync.Pool{New: func() any { return newTrapezoid(fft.SharedPlan(analyticNodes)) }}

// projectAnalytic returns the row of f by the trapezoidal rule, or nil unless that is exact to round-off: the upper
// half of its modes must vanish, and the lower half must give f between the nodes too, where aliasing would show.
// That is several times as quick as the quadrature, and uncertain inputs need a projection for every draw.
func (w *waveSpace) projectAnalytic(eq *pde.Equation, f pde.Profile) ([]float64, error) {
	rule := analyticRules.Get().(*trapezoid)
	defer analyticRules.Put(rule)
	row := rule.values // which the sums may replace
	between := []float64{eq.A + eq.Length()/math.Pi, eq.A + eq.Length()/math.Sqrt2, eq.B}
	values, err := f.Evaluate(between)
	if err = cmp.Or(err, rule.project(row, eq, f)); err != nil {
		return nil, err
	}
	size := rule.size
	for i, x := range between {
		sum, turn := complex(0, 0), cmplx.Rect(1, w.k1*(x-w.a))
		for k := leastFFT - 2; k >= 0; k -= 2 {
			sum = sum*turn + complex(row[k], row[k+1])
		}
		if math.Abs(real(sum)-values[i]) > seamless*size {
			return nil, nil
		}
	}
	if vec.MaxAbs(row[leastFFT:]) > panelError*size {
		return nil, nil
	}
	return slices.Clone(row[:w.width]), nil
}

// trapezoid is the trapezoidal rule by the FFT, for one goroutine.
type trapezoid struct {
	*fft.Transform
	values, ordered []float64
	size            float64 // the largest of the last values
}

func newTrapezoid(p *fft.Plan) *trapezoid {
	return &trapezoid{p.NewTransform(), make([]float64, len(p.Order())), make([]float64, len(p.Order())), 0}
}

// project sets the row from the values of f, left to right. A constant gives exact zeros in the other modes.
func (t *trapezoid) project(row []float64, eq *pde.Equation, f pde.Profile) error {
	if err := f.EvaluateEvenly(t.values, eq.A, eq.Length()); err != nil {
		return err
	}
	scale, first := 2/float64(len(t.values)), t.values[0]
	t.size = vec.MaxAbs(t.values)
	for i, j := range t.Order() {
		t.ordered[i] = (t.values[j] - first) * scale
	}
	t.Sums(row, t.ordered)
	row[0] = first + row[0]/2
	return nil
}
