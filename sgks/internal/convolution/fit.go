package convolution

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// octaves lie between the shortest lag and the longest. A sampled path has no finer detail.
	octaves = 28
	// An octave has at most 2^finest pieces, which bounds the work on a kernel that oscillates.
	finest = 11
	// bendGrowth bounds the factor by which the bend of a kernel grows when the lag doubles: it is
	// |e^{τL} + 1|², which is at most 4 where nothing grows.
	bendGrowth = 4.2
	// In the last growingOctaves an unstable mode may grow, short of overflow, so that this bound fails.
	growingOctaves = 12
	// A Fourier mode is followed to modeShare of its own size however small that is, so that the tail of
	// a spectrum is right to a few percent. That is given up if it turns by more than mostTurns radians as it decays.
	modeShare, mostTurns = 0.02, 10
)

// New returns the kernel of each channel, followed up to the lag reach. The response that each gives
// is off by about tolerance, in the norm given.
func New(ctx context.Context, l *etd.Linear, channels []etd.Channel, reach, tolerance float64, norm func(row []float64) float64) ([]*Kernel, error) {
	kernels, changing, sources := make([]*Kernel, len(channels)), []*Kernel(nil), [][]float64(nil)
	for j, c := range channels {
		if kernels[j] = Constant(slices.Clone(c.Lift)); vec.MaxAbs(c.Source) != 0 {
			changing, sources = append(changing, kernels[j]), append(sources, c.Source)
		}
	}
	if changing == nil {
		return kernels, nil
	}
	own := *l
	own.Scratch = vec.NewScratch()
	defer own.Scratch.Release()
	flow, first, err := etd.NewFlow(ctx, &own, sources, math.Ldexp(reach, -octaves))
	if err != nil {
		return nil, err
	}
	// The kernels share the flows of the last few octaves, longest first. Each has its own pushes.
	flows, fits, pushes := []*etd.Flow{flow}, make([]*fit, len(first)), make([][][]float64, len(first))
	for i, push := range first {
		fits[i], pushes[i] = newFit(changing[i], flow.Advance(make([]float64, l.Width), push), tolerance, norm), [][]float64{push}
	}
	for octave := range octaves {
		kept := min(len(flows), finest)
		for i, f := range fits {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			advance := func(v []float64, halvings int) []float64 { return flows[halvings].Advance(v, pushes[i][halvings]) }
			f.cover(octave, flows[0].Span, advance)
			pushes[i] = slices.Insert(pushes[i][:kept], 0, flows[0].DoubledPush(pushes[i][0], f.now))
		}
		flows = slices.Insert(flows[:kept], 0, flows[0].Twice())
	}
	for _, f := range fits {
		f.finish(reach)
	}
	return kernels, nil
}

// Exponential returns the kernel lift·e^{rate·τ} of the Fourier mode whose real and imaginary parts
// start at the column. The other arguments are those of New, and the norm is the mean over x.
func Exponential(lift, rate complex128, column int, reach, tolerance float64) *Kernel {
	k := Constant([]float64{real(lift), imag(lift)})
	if k.Column = column; rate == 0 {
		return k
	}
	if decay := -real(rate); math.Abs(imag(rate)) < mostTurns*decay {
		tolerance = min(tolerance, modeShare*cmplx.Abs(lift)*math.Sqrt(min(reach, 0.5/decay)))
	}
	var changes [octaves]complex128 // e^{rate·τ} − 1 at the start of each octave
	z := rate * complex(math.Ldexp(reach, -octaves), 0)
	growth, half := math.Expm1(real(z)), math.Sin(imag(z)/2)
	changes[0] = complex(growth*math.Cos(imag(z))-2*half*half, (1+growth)*math.Sin(imag(z)))
	for i := range octaves - 1 {
		changes[i+1] = changes[i] * (2 + changes[i])
	}
	octave := 0
	advance := func(v []float64, halvings int) []float64 {
		z := complex(v[0], v[1])
		z += (lift + z) * changes[octave-halvings]
		return []float64{real(z), imag(z)}
	}
	f := newFit(k, advance([]float64{0, 0}, 0), tolerance, func(row []float64) float64 { return 2 / math.Pi * cmplx.Abs(complex(row[0], row[1])) })
	for ; octave < octaves; octave++ {
		f.cover(octave, math.Ldexp(reach, octave-octaves), advance)
	}
	f.finish(reach)
	return k
}

// fit chooses the lags of a kernel, octave by octave from the shortest.
type fit struct {
	*Kernel
	tolerance float64
	norm      func(row []float64) float64

	values     [][]float64 // of K − K(0), at the lags
	now, work  []float64   // now is that value at the start of the next octave
	firstBend  float64     // a bound for the bend of the first piece
	overflowed bool
}

func newFit(k *Kernel, first []float64, tolerance float64, norm func(row []float64) float64) *fit {
	return &fit{Kernel: k, tolerance: tolerance, norm: norm, values: [][]float64{make([]float64, len(first))},
		now: first, work: make([]float64, len(first)), firstBend: math.Inf(1)}
}

// bend returns how far the middle of three values lies from the chord.
func (f *fit) bend(a, b, c []float64) float64 {
	vec.Sum(f.work, []float64{0.5, -1, 0.5}, a, b, c)
	return f.norm(f.work)
}

func (f *fit) extend(lag float64, to []float64) {
	f.Lags, f.values = append(f.Lags, lag), append(f.values, to)
}

// cover adds the lags from lag to twice that. Advance returns K − K(0) a time lag/2^halvings after v.
func (f *fit) cover(octave int, lag float64, advance func(v []float64, halvings int) []float64) {
	if f.overflowed {
		return
	}
	// An error e over the octave adds e·√lag to that of the response.
	allowed, start, end := f.tolerance/(2*math.Sqrt(lag)), f.now, advance(f.now, 0)
	if f.overflowed = !pde.Finite(vec.MaxAbs(end)); f.overflowed {
		return // the run itself will overflow, and say so
	}
	// The first piece starts at 0, and grows for as long as it is straight enough.
	if f.now = end; f.Len() == 1 {
		if f.firstBend *= bendGrowth; f.firstBend >= allowed || octave >= octaves-growingOctaves {
			f.firstBend = f.bend(f.values[0], start, end)
		}
		if f.firstBend <= allowed {
			return
		}
		f.extend(lag, start)
	}
	points := [][]float64{start, end}
	for halvings := 1; halvings <= min(octave, finest); halvings++ {
		finer, worst := append(make([][]float64, 0, 2*len(points)), start), 0.0
		for i, p := range points[1:] {
			middle := advance(points[i], halvings)
			finer, worst = append(finer, middle, p), max(worst, f.bend(points[i], middle, p))
		}
		if worst <= allowed {
			break
		}
		points = finer
	}
	for i, p := range points[1:] {
		f.extend(lag*(1+float64(i+1)/float64(len(points)-1)), p)
	}
}

// finish sets the slopes from the values at the lags. Chords all lie on one side of a curve, and so
// each value between like pieces moves by a twelfth of the second difference, which cancels that bias.
func (f *fit) finish(reach float64) {
	if f.Len() == 1 {
		f.extend(reach, f.now)
	}
	values, last, slope := f.values, f.values[0], f.work
	f.Rows = slices.Grow(f.Rows, (len(values)-1)*len(slope))
	for i := 1; i < len(values); i++ {
		before, next := f.Lags[i]-f.Lags[i-1], values[i]
		if after := f.Lags[min(i+1, len(values)-1)] - f.Lags[i]; after > before/3 && after < 3*before {
			pull := (before*before - before*after + after*after) / (6 * (before + after))
			next = make([]float64, len(slope))
			vec.Sum(next, []float64{-pull / before, 1 + pull/before + pull/after, -pull / after}, values[i-1], values[i], values[i+1])
		}
		vec.Sum(slope, []float64{1 / before, -1 / before}, next, last)
		f.Rows, last = append(f.Rows, slope...), next
	}
}
