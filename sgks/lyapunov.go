package sgks

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/sgksnb/sgks/internal/lyapunov"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/noise"
)

// mostExponents bounds the count of Lyapunov. The work of a step grows with its square.
const mostExponents = 2048

// Lyapunov returns the count largest Lyapunov exponents, in falling order, on the paths given: one for each
// Brownian motion. With periodic ends it leaves out the conserved mean, whose exponent is 0.
//
// They are the mean rates of growth of small perturbations from T/6 to T. In chaos they scatter about their
// limits as 1/√T, so that T must be thousands of times 1/λ₁ for two digits. LyapunovSpectrum gives that error.
//
// The Tolerance is here for the error that the discretisation leaves in an exponent, beyond that scatter.
// Its default is 1/1000 of the exponent, or of κ²/4ν or 1/T if larger, and ten times that under FourierNoise.
// If it is out of reach, or if the chaos dies out on the way, the exponents come with ErrAccuracy. The Scheme must be Spectral.
func Lyapunov(ctx context.Context, p Problem, s Settings, count int, paths ...noise.Path) ([]float64, error) {
	spectrum, err := LyapunovSpectrum(ctx, p, s, count, paths...)
	if spectrum == nil {
		return nil, err
	}
	return spectrum.Value, err
}

// LyapunovSpectrum is Lyapunov with the standard error of each exponent, from the scatter of 20 equal spans of time.
// It allows for the correlation of one span with the next.
func LyapunovSpectrum(ctx context.Context, p Problem, s Settings, count int, paths ...noise.Path) (_ *Statistic, err error) {
	defer refusal(&err)
	t, err := newTask(ctx, p, s)
	switch {
	case err != nil:
		return nil, err
	case count < 1 || count > mostExponents:
		return nil, fmt.Errorf("%w: the count of Lyapunov exponents is %d: ask for 1 to %d", ErrInvalid, count, mostExponents)
	case s.Scheme != Spectral:
		return nil, fmt.Errorf("%w: Lyapunov exponents need the Spectral scheme: use the zero Settings", ErrInvalid)
	}
	if err := checkPaths(t.eq, paths); err != nil {
		return nil, err
	}
	r, err := lyapunov.Find(ctx, t.eq, t.options, count, slices.Clone(paths))
	if err != nil {
		return nil, err
	}
	t.finish()
	warning := t.exponentsMissed(r)
	taken := sampling.Resolution{Points: r.Points, Step: p.T / float64(r.Steps), Tolerance: s.Tolerance}
	return &Statistic{Name: "Lyapunov exponent", Variable: "i", At: apply(pde.Evenly(0, float64(count), count)[1:], math.Round), Value: r.Exponents, Error: r.Errors, From: lyapunov.Settled * p.T, To: p.T,
		origin: &Field{problem: &t.problem, settings: t.chosen(taken), warning: func() error { return warning }}, paths: 1}, warning
}

// exponentsMissed returns the ErrAccuracy of exponents that another resolution does not confirm, or nil.
func (t *task) exponentsMissed(r *lyapunov.Result) error {
	if r.Transient {
		return fmt.Errorf("%w: the chaos here dies out, at a time that the least difference changes, and so the Lyapunov exponents mix its rates with those of what follows: "+
			"lengthen T until the first sixth holds all the chaos, or shorten it to measure the chaos alone", ErrAccuracy)
	}
	if r.Missed == 0 {
		return nil
	}
	finding, cure := fmt.Sprintf("change by up to %.2g with the resolution", r.Missed), "raise TimeLimit, shorten T, or ask for fewer exponents"
	if math.IsInf(r.Missed, 1) {
		finding = "are unchecked, as no finer run is within the limits"
	} else if t.byHand() {
		cure = "leave Points and TimeStep at 0"
	}
	return fmt.Errorf("%w: the Lyapunov exponents with %d modes in x and a time step of %.3g %s: %s", ErrAccuracy, r.Points, t.eq.T/float64(r.Steps), finding, cure)
}
