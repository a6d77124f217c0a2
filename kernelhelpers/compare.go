package kernelhelpers

import (
	"cmp"

	"example.com/sgksnb/sgks"
	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"
)

// Formula returns the field u(x, t) at the points and the times of another, to set an exact solution beside a computed one.
func Formula(like *sgks.Field, u func(x, t float64) float64) *sgks.Field {
	need("Formula", "field", like)
	x, times := like.X(), like.Times()
	return Must(sgks.NewField(x, times, Each(times, func(t float64) []float64 {
		return apply(x, func(x float64) float64 { return u(x, t) })
	})))
}

// Average returns the mean over x of the field at time t.
func Average(f *sgks.Field, t float64) float64 {
	need("Average", "field", f)
	a, b, _ := f.Domain()
	return integrate.Trapezoidal(f.X(), f.Profile(timesOf("Average", []float64{t}, f)[0])) / (b - a)
}

// Distance returns Δa at time t: the mean over x of the size of the difference between two fields.
func Distance(a, b *sgks.Field, t float64) float64 {
	need("Distance", "first field", a)
	need("Distance", "second field", b)
	absolute, _ := Must(sgks.Compare(a, b)).At(timesOf("Distance", []float64{t}, a, b)[0])
	return absolute
}

// FinalDistance returns Δa at the final time between the realizations of two solutions on the same path,
// as a mean over the paths that the Paths and the Seed of m name.
func FinalDistance(a, b *sgks.Solution, m sgks.Measurement) float64 {
	need("FinalDistance", "first solution", a)
	need("FinalDistance", "second solution", b)
	const defaultPaths = 100 // as for Measure
	if m.Paths < 0 || m.Truncated {
		failf("FinalDistance: it compares on whole paths, and got %d with Truncated = %t: give only a positive Paths and a Seed", m.Paths, m.Truncated)
	}
	p := a.Problem()
	distances := make([]float64, cmp.Or(m.Paths, defaultPaths))
	for i := range distances {
		paths := p.Sample(m.Seed + uint64(i))
		distances[i] = Distance(Realize(a, paths...), Realize(b, paths...), p.T)
	}
	return stat.Mean(distances, nil)
}

// FinalError returns the error Δa of the solution at the final time, as a mean over the paths of a [Measure].
func FinalError(sol *sgks.Solution, m sgks.Measurement) float64 {
	absolute := Measure(sol, m).Mean().Absolute
	return absolute[len(absolute)-1]
}
