package spectral

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/fft"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// panelOrder is the degree of the rule on a panel, which spans one wave of the highest mode.
	panelOrder = 16
	// sparePanels are added to those, for a function that has more detail than the modes.
	sparePanels = 16
	// panelError is the change in the mean, relative to the function, for which a panel is split: round-off.
	panelError = 1e-14
	// mostSplits bounds the work on a function that is rough everywhere.
	mostSplits = 2000
)

// panelRule is the Clenshaw-Curtis rule on [0, 1]. It has nodes at both ends, so that no jump hides from it.
var panelRule = sync.OnceValues(func() (x, w []float64) {
	const n = panelOrder
	x, w = make([]float64, n+1), make([]float64, n+1)
	for i := range x {
		angle, sum := math.Pi*float64(i)/n, 1-math.Cos(math.Pi*float64(i))/(n*n-1)
		for k := 1.0; k < n/2; k++ {
			sum -= 2 * math.Cos(2*k*angle) / (4*k*k - 1)
		}
		x[i], w[i] = (1-math.Cos(angle))/2, sum/n
	}
	w[0], w[n] = w[0]/2, w[n]/2
	return x, w
})

// sampled is a function prepared for inner products: the mean over x of f·g is that of offset·g,
// plus Σ weighted[i]·g(x[i]). So a constant is orthogonal to the other modes to the last bit.
type sampled struct {
	x, weighted  []float64
	offset, size float64
	rough        bool
}

// sample prepares f for inner products with so many modes. It closes in on any jump or kink of f.
func sample(eq *pde.Equation, f pde.Profile, modes int) (*sampled, error) {
	type panel struct {
		a, b      float64
		x, values []float64
	}
	nodes, weights := panelRule()
	evaluate := func(a, b float64) (p panel, err error) {
		p = panel{a: a, b: b, x: make([]float64, len(nodes))}
		for i, node := range nodes {
			p.x[i] = max(a, min(b, a+(b-a)*node))
		}
		p.values, err = f.Evaluate(p.x)
		return p, err
	}
	// The panels crowd towards the ends, as the zeros of a polynomial do.
	edges := make([]float64, modes/2+sparePanels+1)
	for k := range edges {
		edges[k] = min(eq.B, eq.A+eq.Length()*(1-math.Cos(math.Pi*float64(k)/float64(len(edges)-1)))/2)
	}
	var queue []panel
	size := 0.0
	for k := range edges[1:] {
		p, err := evaluate(edges[k], edges[k+1])
		if err != nil {
			return nil, err
		}
		queue, size = append(queue, p), max(size, vec.MaxAbs(p.values))
	}
	s := &sampled{offset: queue[0].values[0], size: size}
	mean := func(p panel) float64 { return floats.Dot(weights, p.values) * (p.b - p.a) / eq.Length() }
	for splits := 0; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		left, err := evaluate(p.a, (p.a+p.b)/2)
		if err != nil {
			return nil, err
		}
		right, err := evaluate(left.b, p.b)
		if err != nil {
			return nil, err
		}
		if splits < mostSplits && math.Abs(mean(p)-mean(left)-mean(right)) > panelError*size {
			queue, splits, s.rough = append(queue, left, right), splits+1, true
			continue
		}
		s.x = append(s.x, p.x...)
		for i, value := range p.values {
			s.weighted = append(s.weighted, (value-s.offset)*weights[i]*(p.b-p.a)/eq.Length())
		}
	}
	return s, nil
}

// inner returns the means of the function, less its offset, times each of so many others.
// Table returns their values at some points, one row for each.
func (s *sampled) inner(count int, table func(x []float64) []float64) []float64 {
	const chunk = 256 // points, which bounds the table
	sums, weighted := make([]float64, count), s.weighted
	for x := range slices.Chunk(s.x, chunk) {
		values := table(x)
		for k := range sums {
			sums[k] += floats.Dot(values[k*len(x):][:len(x)], weighted[:len(x)])
		}
		weighted = weighted[len(x):]
	}
	return sums
}

// project returns the coefficients of f in the polynomials.
func (p polynomials) project(eq *pde.Equation, f pde.Profile) ([]float64, error) {
	s, err := sample(eq, f, p.n)
	if err != nil {
		return nil, err
	}
	var row []float64
	if p.plan != nil {
		row = p.plan.Sums(p.standard(s.x), s.weighted)
	} else {
		row = s.inner(p.n, func(x []float64) []float64 { return p.values(x).RawMatrix().Data })
	}
	row[0] += s.offset
	return row, nil
}

const (
	// The FFT projects a smooth periodic function on more modes than leastFFT, and any function on more than
	// mostQuadrature, since the quadrature costs their square.
	leastFFT, mostQuadrature = 256, 4096
	// oversampling is its number of points for each mode, which leaves aliasing far under the truncation error.
	oversampling = 4
	// seamless is the relative jump between the ends up to which a function counts as periodic.
	seamless = 1e-12
)

// project returns the row of f. With very many modes an FFT on a finer grid is quicker,
// and for a smooth f as good.
func (w *waveSpace) project(eq *pde.Equation, f pde.Profile) ([]float64, error) {
	if w.width <= leastFFT {
		if row, err := w.projectAnalytic(eq, f); row != nil || err != nil {
			return row, err
		}
	}
	modes := w.width * 3 / 2
	s, err := sample(eq, f, min(modes, 3*mostQuadrature/2))
	if err != nil {
		return nil, err
	}
	if w.width > mostQuadrature || w.width > leastFFT && !s.rough && math.Abs(f.At(eq.A)-f.At(eq.B)) <= seamless*s.size {
		row := make([]float64, w.width)
		return row, newTrapezoid(fft.NewPlan(w.width/2, fft.Size(oversampling*w.width))).project(row, eq, f)
	}
	row := s.inner(w.width, w.table)
	floats.Scale(2, row)
	row[0] = s.offset + row[0]/2
	return row, nil
}
