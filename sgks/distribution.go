package sgks

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/density"
	"example.com/sgksnb/sgks/internal/pool"
)

// ErrNoVariance reports a statistic asked for where u is not random: at t = 0, at an end with fixed
// data, or without noise. The variance there is zero, or only round-off.
var ErrNoVariance = errors.New("sgks: no variance")

// roundOff is the largest standard deviation that counts as none, over the size of the solution.
const roundOff = 1e-12

// Distribution is the probability law of u at one point and time.
//
// That of an expansion includes the Gaussian part of the modes left out. Probabilities are those of the
// expansion to about 1e-4, and densities are smoothed over a fiftieth of the standard deviation. A first-order
// expansion has its exact Gaussian law. Far in the tails, where high-order terms cannot be trusted, only the
// first order goes on.
//
// That of a sample is a kernel density estimate from up to 4,096 paths, with the solution's mean and variance.
// Probabilities are good to about 0.01, and say nothing of events rarer than one in the number of paths.
//
// A method that is given NaN panics with an error that wraps ErrInvalid.
type Distribution struct {
	mean, variance float64
	law            *density.Law
}

// Distribution returns the law of u(x, t). It returns ErrInvalid for a point outside the domain,
// and ErrNoVariance where u is not random.
func (s *Solution) Distribution(x, t float64) (*Distribution, error) {
	m, err := s.instantAt(t, x)
	if err != nil {
		return nil, err
	}
	at := []float64{within("x", x, s.x)}
	variance := s.variance(at, m.t)[0]
	if err := m.checkVariance(variance, fmt.Sprintf("x = %g, t = %g", x, t)); err != nil {
		return nil, err
	}
	return &Distribution{s.mean(at, m.t)[0], variance, s.law(at[0], m.t, variance, density.Fine)}, nil
}

// Mean returns E u.
func (d *Distribution) Mean() float64 { return d.mean }

// Variance returns E(u − Eu)².
func (d *Distribution) Variance() float64 { return d.variance }

// Skewness returns E(u − Eu)³ over the cube of the standard deviation.
func (d *Distribution) Skewness() float64 { return d.law.Skewness }

// Kurtosis returns E(u − Eu)⁴ over the square of the variance. It is 3 for a Gaussian.
func (d *Distribution) Kurtosis() float64 { return d.law.Kurtosis }

// Density returns the probability density at the value u.
func (d *Distribution) Density(u float64) float64 { return d.law.Density(d.centred(u)) }

// Probability returns the probability of a value at or below the level.
func (d *Distribution) Probability(level float64) float64 { return d.law.Below(d.centred(level)) }

// Exceedance returns the probability of a value above the level.
func (d *Distribution) Exceedance(level float64) float64 { return d.law.Above(d.centred(level)) }

// Quantile returns the level whose Probability is p. It panics unless 0 < p < 1.
func (d *Distribution) Quantile(p float64) float64 {
	if err := checkProbability(p); err != nil {
		panic(err)
	}
	return d.mean + d.law.Quantile(p)
}

func (d *Distribution) centred(level float64) float64 {
	if err := checkLevel(level); err != nil {
		panic(err)
	}
	return level - d.mean
}

func checkLevel(level float64) error {
	if math.IsNaN(level) {
		return fmt.Errorf("%w: the level is NaN: give a value of u", ErrInvalid)
	}
	return nil
}

func checkProbability(p float64) error {
	if !(p > 0 && p < 1) {
		return fmt.Errorf("%w: the probability of a quantile is %g: give one strictly between 0 and 1, such as 0.95", ErrInvalid, p)
	}
	return nil
}

// Quantiles returns the quantiles of u at time t: element [k][i] is that of p[k] at X()[i].
// Where u is not random, each is its value. For speed it uses a coarser rule than Distribution,
// good to about 1e-3 in probability.
func (s *Solution) Quantiles(t float64, p ...float64) ([][]float64, error) {
	bands := make([][]float64, len(p))
	for k := range p {
		if err := checkProbability(p[k]); err != nil {
			return nil, err
		}
		bands[k] = make([]float64, len(s.X()))
	}
	err := s.eachLaw(t, func(i int, mean float64, l *density.Law) {
		for k := range p {
			if bands[k][i] = mean; l != nil {
				bands[k][i] += l.Quantile(p[k])
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return bands, nil
}

// Exceedance returns the probability that u is above the level at time t, at each point of X.
// Where u is not random it is 0 or 1. It uses the rule of Quantiles.
func (s *Solution) Exceedance(t, level float64) ([]float64, error) {
	if err := checkLevel(level); err != nil {
		return nil, err
	}
	chances := make([]float64, len(s.X()))
	err := s.eachLaw(t, func(i int, mean float64, l *density.Law) {
		if l != nil {
			chances[i] = l.Above(level - mean)
		} else if mean > level {
			chances[i] = 1
		}
	})
	if err != nil {
		return nil, err
	}
	return chances, nil
}

// eachLaw calls visit, concurrently, for each point of X. The law is nil where u is not random.
func (s *Solution) eachLaw(t float64, visit func(i int, mean float64, l *density.Law)) error {
	m, err := s.instantAt(t)
	if err != nil {
		return err
	}
	return pool.Run(context.Background(), s.settings.Workers, len(s.x), func(_, i int) error {
		var l *density.Law
		if m.variance[i] > m.floor {
			l = s.law(s.x[i], m.t, m.variance[i], density.Quick)
		}
		visit(i, m.mean[i], l)
		return nil
	})
}

// instant is a solution at one time.
type instant struct {
	t              float64
	mean, variance []float64 // at the points of X
	floor          float64   // the largest variance that is only round-off
}

// instantAt checks that t, and any points x, are in the domain.
func (s *Solution) instantAt(t float64, x ...float64) (instant, error) {
	p := s.Problem()
	if !(t >= -1e-12*p.T && t <= (1+1e-12)*p.T) {
		return instant{}, fmt.Errorf("%w: t = %g is outside [0, %g]: ask for an earlier time, or raise T", ErrInvalid, t, p.T)
	}
	for _, x := range x {
		if slack := 1e-12 * (p.B - p.A); !(x >= p.A-slack && x <= p.B+slack) {
			return instant{}, fmt.Errorf("%w: x = %g is outside [%g, %g]: choose a point of the domain", ErrInvalid, x, p.A, p.B)
		}
	}
	t = within("t", t, s.times)
	m := instant{t: t, mean: s.mean(s.x, t), variance: s.variance(s.x, t)}
	m.floor = max(roundOff*roundOff*(floats.Dot(m.mean, m.mean)+floats.Sum(m.variance))/float64(len(s.x)), 1e-300)
	return m, nil
}

func (m instant) checkVariance(variance float64, where string) error {
	if variance > m.floor {
		return nil
	}
	return fmt.Errorf("%w: u is not random at %s, where its variance, %.2g, is no more than round-off: choose a place and time that the noise reaches",
		ErrNoVariance, where, variance)
}
