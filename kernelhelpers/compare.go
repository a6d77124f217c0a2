package kernelhelpers

import (
	"cmp"
	"math"

	"example.com/sgksnb/sgks"
	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"
)

// Formula returns the field u(x, t) at the points and the times of another, to set an exact solution beside a computed one.
func Formula(like *sgks.Field, u func(x, t float64) float64) *sgks.Field {
	need("Formula", "field", like)
	x, times := like.X(), like.Times()
	return Must(sgks.NewField(x, times, Each(times, func(t float64) []float64 {
		return apply(x, func(x float64) float64 {
			v := u(x, t)
			if math.IsNaN(v) || math.IsInf(v, 0) {
				failf("Formula: u is %g at x = %g, t = %g: give its limit there", v, x, t)
			}
			return v
		})
	})))
}

// Average returns the mean over x of the field at time t.
func Average(f *sgks.Field, t float64) float64 {
	need("Average", "field", f)
	heed(f.Warning())
	a, b, _ := f.Domain()
	return integrate.Trapezoidal(f.X(), f.Profile(timesOf("Average", []float64{t}, f)[0])) / (b - a)
}

// Distance returns Δa at time t: the mean over x of the size of the difference between two fields.
func Distance(a, b *sgks.Field, t float64) float64 {
	need("Distance", "first field", a)
	need("Distance", "second field", b)
	heed(a.Warning(), b.Warning())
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
	if q := b.Problem(); q.T != p.T || q.Noises() != p.Noises() {
		failf("FinalDistance: the two solutions need one T and as many noises, and have T = %g and %g, with %d and %d: use Distance on their realizations",
			p.T, q.T, p.Noises(), q.Noises())
	}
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
