package spectral

import (
	"math"
	"slices"
	"sync"

	"example.com/sgksnb/sgks/internal/fft"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// largestDense is the number of modes up to which dense products serve. They beat the FFT on the
	// few points of a sampler, and their nodes are fewer, which the product of an expansion feels.
	largestDense = 104
	// largestDenseForPaths is the number of modes up to which they beat it on paths.
	largestDenseForPaths = 40
	// fewestIntervals draw a smooth curve across a figure.
	fewestIntervals = 200
	// A sampler takes the FFT for more than fewestFast even points. For other points it keeps a table of
	// up to largestTable numbers, 8 MB, and past that makes one for tablePoints at a time.
	fewestFast, largestTable, tablePoints = 50, 1 << 20, 16
)

// waveSpace is the space of periodic functions Re Σ c_k·e^{2πik(x−A)/(B−A)}.
// A row holds the real and imaginary parts of each c_k in turn.
type waveSpace struct {
	width int
	grid  []float64
	a, k1 float64 // the left end, and the wavenumber of c_1

	onGrid        func() pde.Sampler
	nodes         int
	newTransform  func() Transform
	newConvection func(rows int) Convection
}

// spaceKey is all that a waveSpace depends on.
type spaceKey struct {
	a, b     float64
	width    int
	forPaths bool
}

// spaces keeps up to keptSpaces spaces of up to largestKept modes, a few MB in all. Uncertain inputs make
// hundreds of systems on one space, whose tables cost more than a solve.
var spaces = struct {
	sync.Mutex
	kept map[spaceKey]*waveSpace
}{kept: map[spaceKey]*waveSpace{}}

const keptSpaces, largestKept = 12, 256

// spaceOf returns the space with this key, which other systems may share.
func spaceOf(key spaceKey) *waveSpace {
	if key.width > largestKept {
		return newWaveSpace(key)
	}
	spaces.Lock()
	defer spaces.Unlock()
	if spaces.kept[key] == nil {
		if len(spaces.kept) == keptSpaces {
			clear(spaces.kept)
		}
		spaces.kept[key] = newWaveSpace(key)
	}
	return spaces.kept[key]
}

func newWaveSpace(key spaceKey) *waveSpace {
	width, intervals := key.width, fewestIntervals
	for intervals < 2*width {
		intervals *= 2
	}
	w := &waveSpace{width: width, grid: pde.Evenly(key.a, key.b, intervals), a: key.a, k1: 2 * math.Pi / (key.b - key.a)}
	w.onGrid = sync.OnceValue(func() pde.Sampler { return w.newSampler(w.grid) })
	if width > largestDense || key.forPaths && width > largestDenseForPaths {
		w.nodes = fft.Size(3*(width/2-1) + 1) // the fewest on which a square does not alias
		plan := fft.NewPlan(width/2, w.nodes)
		flux := plan.NewFilter(func(k int) complex128 { return complex(0, -w.k1*float64(k)/float64(w.nodes)) })
		w.newTransform = func() Transform { return fast{plan.NewTransform(), width, flux} }
		w.newConvection = func(rows int) Convection { return plan.NewSquarer(flux, rows).Square }
		return w
	}
	w.nodes = wholeVectors(3 * width / 2)
	m := &matrices{width, w.nodes, w.table(pde.Evenly(key.a, key.b, w.nodes)[:w.nodes]), make([]float64, w.nodes*width)}
	for j := range w.nodes {
		for i := 2; i < width; i += 2 {
			factor := w.k1 * float64(i/2) / float64(w.nodes)
			m.flux[j*width+i], m.flux[j*width+i+1] = factor*m.values[(i+1)*w.nodes+j], -factor*m.values[i*w.nodes+j]
		}
	}
	w.newTransform = func() Transform { return m }
	return w
}

// Width returns the length of a row.
func (w *waveSpace) Width() int { return w.width }

// Grid returns equally spaced points, at least four to the shortest wave.
func (w *waveSpace) Grid() []float64 { return w.grid }

// Sampler returns the evaluation at the points x.
func (w *waveSpace) Sampler(x []float64) pde.Sampler {
	if slices.Equal(x, w.grid) {
		return w.onGrid()
	}
	return w.newSampler(x)
}

func (w *waveSpace) newSampler(x []float64) pde.Sampler {
	n := len(x)
	switch {
	case w.width > largestDense && n > fewestFast && fft.Smooth(n-1) && w.even(x):
		stride := 1
		for stride*(n-1) < w.width || fft.Size(stride*(n-1)) != stride*(n-1) {
			stride *= 2
		}
		plan, places := fft.NewPlan(w.width/2, stride*(n-1)), make([]int, n)
		for i, j := range plan.Order() {
			if j%stride == 0 {
				places[j/stride] = i
			}
		}
		places[n-1] = places[0]
		transforms := sync.Pool{New: func() any { return plan.NewTransform() }}
		return func(dst, rows []float64, count int) {
			f, values := transforms.Get().(*fft.Transform), make([]float64, stride*(n-1))
			defer transforms.Put(f)
			for r := range count {
				f.Values(values, rows[r*w.width:])
				for j, i := range places {
					dst[r*n+j] = values[i]
				}
			}
		}
	case w.width*n > largestTable:
		return func(dst, rows []float64, count int) {
			for lo := 0; lo < n; lo += tablePoints {
				part := x[lo:min(lo+tablePoints, n)]
				vec.Mul(count, len(part), w.width, rows, w.width, w.table(part), len(part), dst[lo:], n)
			}
		}
	}
	return bySample(w.table(x), w.width, n)
}

// even reports whether the points divide the whole interval equally.
func (w *waveSpace) even(x []float64) bool {
	length := w.grid[len(w.grid)-1] - w.a
	for i, at := range x {
		if math.Abs(at-w.a-length*float64(i)/float64(len(x)-1)) > 1e-15*(length+math.Abs(w.a)) {
			return false
		}
	}
	return true
}

func (w *waveSpace) table(x []float64) []float64 {
	table := make([]float64, w.width*len(x))
	for j, at := range x {
		sin, cos := math.Sincos(w.k1 * (at - w.a))
		wave, turn := complex(1, 0), complex(cos, sin)
		for i := 0; i < w.width; i += 2 {
			table[i*len(x)+j], table[(i+1)*len(x)+j] = real(wave), -imag(wave)
			wave *= turn
		}
	}
	return table
}

// Shift moves each of the rows to the right by the distance.
func (w *waveSpace) Shift(rows []float64, distance float64) {
	sin, cos := math.Sincos(w.k1 * distance)
	for row := range slices.Chunk(rows, w.width) {
		wave, turn := complex(1, 0), complex(cos, -sin)
		for i := 0; i < w.width; i += 2 {
			c := wave * complex(row[i], row[i+1])
			row[i], row[i+1], wave = real(c), imag(c), wave*turn
		}
	}
}

// fast is a Transform in N log N operations. Its nodes are in the order of its plan.
type fast struct {
	*fft.Transform
	width int
	flux  fft.Filter
}

func (f fast) Values(nodes, rows []float64, count int) {
	for r := range count {
		f.Transform.Values(nodes[r*len(f.Order()):], rows[r*f.width:])
	}
}

func (f fast) Squares(nodes, rows []float64, count int) {
	for r := range count {
		f.Transform.Squares(nodes[r*len(f.Order()):], rows[r*f.width:])
	}
}

func (f fast) Flux(rows, nodes []float64, count int) {
	n := len(f.Order())
	for r := range count {
		f.Filtered(rows[r*f.width:], nodes[r*n:], f.flux)
	}
}
