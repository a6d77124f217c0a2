package kernelhelpers

import (
	"cmp"
	"context"
	"math"

	"example.com/sgksnb/sgks"
	"gonum.org/v1/gonum/integrate"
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
	t = commonTimes("Average", []float64{t}, f)[0]
	showWarnings(f.Warning(), f.WarningAt(t))
	a, b, _ := f.Domain()
	return integrate.Trapezoidal(f.X(), f.Profile(t)) / (b - a)
}

// Distance returns Δa at time t: the mean over x of the size of the difference between two fields.
func Distance(a, b *sgks.Field, t float64) float64 {
	need("Distance", "first field", a)
	need("Distance", "second field", b)
	t = commonTimes("Distance", []float64{t}, a, b)[0]
	showWarnings(a.Warning(), b.Warning(), a.WarningAt(t), b.WarningAt(t))
	return Must(compareAt(a, b, t)).Absolute[0]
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
	showWarnings(a.Warning(), b.Warning())
	return run("Comparing on many paths", func(ctx context.Context, report func(sgks.Progress)) (mean float64, short error) {
		n := cmp.Or(m.Paths, defaultPaths)
		for i := range n {
			var fields [2]*sgks.Field
			for k, sol := range []*sgks.Solution{a, b} {
				f, err := sol.RealizeContext(ctx, p.Sample(m.Seed+uint64(i))...)
				if f == nil || ctx.Err() != nil {
					return 0, cmp.Or(ctx.Err(), err)
				}
				fields[k], short = f, cmp.Or(short, err)
			}
			e, err := compareAt(fields[0], fields[1], p.T)
			if err != nil {
				return 0, err
			}
			mean += e.Absolute[0] / float64(n)
			report(sgks.Progress{Stage: "Comparing on many paths", Fraction: float64(i+1) / float64(n)})
		}
		return mean, short
	})
}

// compareAt is [sgks.Compare] at one time, which spares evaluating the fields at all the others.
func compareAt(a, b *sgks.Field, t float64) (_ sgks.Errors, err error) {
	fields := [2]*sgks.Field{a, b}
	for k, f := range fields {
		if fields[k], err = sgks.NewField(f.X(), []float64{t}, [][]float64{f.Profile(t)}); err != nil {
			return sgks.Errors{}, err
		}
	}
	return sgks.Compare(fields[0], fields[1])
}

// FinalError returns the error Δa of the solution at the final time, as a mean over the paths of a [Measure].
func FinalError(sol *sgks.Solution, m sgks.Measurement) float64 {
	absolute := Measure(sol, m).Mean().Absolute
	return absolute[len(absolute)-1]
}
