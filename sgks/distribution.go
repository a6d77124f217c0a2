package sgks

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"example.com/sgksnb/sgks/internal/density"
	"example.com/sgksnb/sgks/internal/pool"
)

// ErrNoVariance reports a statistic asked for where u is not random: at t = 0, at an end with fixed
// data, or without noise. The variance there is zero, or only round-off or the error of the solve.
var ErrNoVariance = errors.New("sgks: no variance")

// Distribution is the probability law of u at one point and time.
//
// That of a Wiener chaos includes the Gaussian part of the modes left out, and is smoothed over a fiftieth of the standard
// deviation. A first-order expansion has its exact Gaussian law. Far in the tails, where high-order terms cannot be trusted,
// only the first order goes on.
//
// Under uniform noise with periodic ends, the default is the exact law of the shifted solution.
// Any other is that of some thousands of outcomes: the paths of a sample, or values of an expansion in uncertain inputs.
// It has no mass beyond the least and the largest of them, and only its Density is smoothed.
//
// A method that is given NaN panics with an error that wraps ErrInvalid.
type Distribution struct {
	mean, variance float64
	law            density.Law
	*higherMoments // a pointer, so that a Distribution can be compared
}

// higherMoments are found when they are first asked for.
type higherMoments struct {
	shape func() density.Shape
	// wrong returns the deviation of the error of the values, over their own.
	wrong func() float64
}

// newDistribution takes the error of the values from their doubt, or from a bound where that is nil.
func newDistribution(mean, variance float64, law density.Law, doubt func() []float64, bound func() float64) *Distribution {
	return &Distribution{mean, variance, law, &higherMoments{sync.OnceValue(law.Shape), sync.OnceValue(func() float64 {
		if known := doubt(); known != nil {
			return math.Sqrt(known[0] / variance)
		}
		return bound() / math.Sqrt(variance)
	})}}
}

// Distribution returns the law of u(x, t). It returns ErrInvalid for a point outside the domain,
// and ErrNoVariance where u is not random.
func (s *Solution) Distribution(x, t float64) (*Distribution, error) {
	m, err := s.instantAt(t, x)
	if err != nil {
		return nil, err
	}
	at := []float64{within("x", x, s.x)}
	mean, variance := s.mean(at, m.t)[0], s.variance(at, m.t)
	if err := checkVariance(variance[0], s.spurious(m, at, variance)[0], fmt.Sprintf("x = %g, t = %g", x, t)); err != nil {
		return nil, err
	}
	doubt := func() []float64 { return s.doubt(at, m.t, itself) }
	return newDistribution(mean, variance[0], s.law(at[0], m.t, mean, variance[0], density.Fine), doubt, s.ErrorEstimate), nil
}

// Mean returns E u.
func (d *Distribution) Mean() float64 { return d.mean }

// Variance returns E(u − Eu)².
func (d *Distribution) Variance() float64 { return d.variance }

// Skewness returns E(u − Eu)³ over the cube of the standard deviation.
func (d *Distribution) Skewness() float64 { return d.shape().Skewness }

// Kurtosis returns E(u − Eu)⁴ over the square of the variance. It is 3 for a Gaussian.
func (d *Distribution) Kurtosis() float64 { return d.shape().Kurtosis }

// SkewnessError returns about one standard error of Skewness, from the error of the solve and from sampling. It is +Inf
// where a tail is too heavy for the outcomes to tell. The first call may solve a few dozen paths.
func (d *Distribution) SkewnessError() float64 {
	// An error ε in standard values z moves E z³ by up to 3ε·√(E z⁴), by Schwarz's inequality.
	return math.Hypot(d.shape().SkewnessError, 3*d.wrong()*math.Sqrt(d.Kurtosis()))
}

// KurtosisError is SkewnessError for Kurtosis.
func (d *Distribution) KurtosisError() float64 {
	// The like bound is 4ε·√(E z⁶), and that root is 1.3 times the kurtosis of a Gaussian.
	return math.Hypot(d.shape().KurtosisError, 4*d.wrong()*1.3*d.Kurtosis())
}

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
// Where u is not random, each is its value. For speed, a Wiener chaos gets a coarser rule than in Distribution,
// which adds about 1e-3 to the error of a probability.
func (s *Solution) Quantiles(t float64, p ...float64) ([][]float64, error) {
	bands := make([][]float64, len(p))
	for k := range p {
		if err := checkProbability(p[k]); err != nil {
			return nil, err
		}
		bands[k] = make([]float64, len(s.X()))
	}
	err := s.eachLaw(t, func(i int, mean float64, l density.Law) {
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
	err := s.eachLaw(t, func(i int, mean float64, l density.Law) {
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
func (s *Solution) eachLaw(t float64, visit func(i int, mean float64, l density.Law)) error {
	m, err := s.instantAt(t)
	if err != nil {
		return err
	}
	floors := s.spurious(m, s.x, m.variance)
	return pool.Run(context.Background(), s.settings.Workers, len(s.x), func(_, i int) error {
		var l density.Law
		if m.variance[i] > floors[i] {
			l = s.law(s.x[i], m.t, m.mean[i], m.variance[i], density.Quick)
		}
		visit(i, m.mean[i], l)
		return nil
	})
}

// instant is a solution at one time.
type instant struct {
	t              float64
	mean, variance []float64 // at the points of X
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
	return instant{t: t, mean: s.mean(s.x, t), variance: s.variance(s.x, t)}, nil
}

// checkVariance returns ErrNoVariance unless the variance exceeds one that may be spurious.
func checkVariance(variance, spurious float64, where string) error {
	if variance > spurious {
		return nil
	}
	return fmt.Errorf("%w: u is not random at %s, where its variance, %.2g, is no more than round-off or the error of the solve: "+
		"choose a place and time that the noise reaches, or lower the Tolerance", ErrNoVariance, where, variance)
}
