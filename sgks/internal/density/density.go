package density

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Law is a probability distribution.
type Law interface {
	Density(u float64) float64
	// Below and Above return the probabilities of a value up to u, and over it.
	Below(u float64) float64
	Above(u float64) float64
	// Quantile returns the u at which Below is p, for 0 < p < 1.
	Quantile(p float64) float64
	Shape() Shape
}

// Shape is the skewness and the kurtosis of a law, with the errors of computing them from its outcomes.
type Shape struct{ Skewness, Kurtosis, SkewnessError, KurtosisError float64 }

// Mixture is the law of Gaussians of one width with evenly spaced centres.
type Mixture struct {
	shape Shape

	first, spacing, width float64
	masses                []float64
	below, above          []float64 // the sums of masses[:k] and of masses[k:]
}

// Law returns the law of the expansion less its mean. The variance must be positive and finite.
//
// Variables that enter only linearly join the Gaussian, so that a first-order expansion has its
// exact law. The rule integrates over the others, and the result is convolved with the Gaussian.
func (e Expansion) Law(r Rule) *Mixture {
	deviation := math.Sqrt(e.Variance())
	p := e.plan(deviation)
	switch len(p.variables) {
	case 0:
		return (&Mixture{shape: Shape{Kurtosis: 3}, spacing: deviation, width: deviation}).fill([]float64{1})
	case 1:
		r = single
	}
	return segments{p.evaluate(r), r.points().weights, r.cellWeights()}.law(p.gaussian, deviation)
}

// Ridge returns the law, less its mean, of f(ξ) plus an independent Gaussian, where ξ is standard normal. It takes f to be
// linear over a width in ξ. The deviation is that of the sum, and gaussian the variance of the second part.
func Ridge(f func(xi float64) float64, width, gaussian, deviation float64) *Mixture {
	r := Rule{cells: int(max(float64(single.cells), min(2*lineEnd/width, mostCells)))}
	values := make([]float64, r.cells+1)
	for m := range values {
		values[m] = f(float64(m)*r.width()-lineEnd) / deviation
	}
	return segments{values, []float64{1}, r.cellWeights()}.law(gaussian/deviation/deviation, deviation)
}

// law returns that of the segments plus a Gaussian of some variance, less its mean. Both are in units of the deviation.
func (c segments) law(gaussian, deviation float64) *Mixture {
	s := c.cumulants()
	variance := s.variance + gaussian
	l := &Mixture{shape: Shape{Skewness: s.third / math.Pow(variance, 1.5), Kurtosis: 3 + s.fourth/variance/variance}}

	// A Gaussian too narrow to smooth the segments is widened, and the rest shrunk to keep the variance.
	spread, shrink := gaussian, 1.0
	if least := leastWidth * leastWidth * variance; spread < least {
		spread, shrink = least, math.Sqrt((variance-least)/s.variance)
	}
	bin := min(math.Sqrt(spread)/binsPerWidth, widestBin*math.Sqrt(variance))
	// The mean is at the centre of a bin.
	left, right := min(math.Ceil((s.mean-s.low)/bin), mostBins), min(math.Ceil((s.high-s.mean)/bin), mostBins)
	masses := c.histogram(s.mean-(left+0.5)*bin, bin, int(left+right)+1)
	l.spacing = bin * shrink * deviation
	l.first = -left * l.spacing
	// Moving each mass to the centre of its bin has already added a twelfth of the squared bin.
	l.width = math.Sqrt(spread-bin*bin/12*min(1, s.variance/bin/bin)) * deviation
	return l.fill(masses)
}

func (l *Mixture) fill(masses []float64) *Mixture {
	n := len(masses)
	floats.Scale(1/floats.Sum(masses), masses)
	l.masses, l.below, l.above = masses, make([]float64, n+1), make([]float64, n+1)
	for k := range n {
		l.below[k+1], l.above[n-1-k] = l.below[k]+masses[k], l.above[n-k]+masses[n-1-k]
	}
	return l
}

// sum adds up f(z) by mass over the Gaussians from first up to last, which are those near u.
// Here z is the distance from a centre to u, in widths.
func (l *Mixture) sum(u float64, f func(z float64) float64) (sum float64, first, last int) {
	n := float64(len(l.masses))
	if last = 1; n > 1 {
		first = int(min(max((u-l.first-window*l.width)/l.spacing, 0), n))
		last = int(min(max((u-l.first+window*l.width)/l.spacing+1, 0), n))
	}
	for k := first; k < last; k++ {
		sum += l.masses[k] * f((u-l.first-float64(k)*l.spacing)/l.width)
	}
	return sum, first, last
}

// Shape has no errors: the rule leaves far less than those of the expansion itself.
func (l *Mixture) Shape() Shape { return l.shape }

// Density returns the probability density at u.
func (l *Mixture) Density(u float64) float64 {
	sum, _, _ := l.sum(u, distuv.UnitNormal.Prob)
	return sum / l.width
}

// Below returns the probability of a value under u.
func (l *Mixture) Below(u float64) float64 {
	sum, first, _ := l.sum(u, distuv.UnitNormal.CDF)
	return min(sum+l.below[first], 1)
}

// Above returns the probability of a value over u.
func (l *Mixture) Above(u float64) float64 {
	sum, _, last := l.sum(u, func(z float64) float64 { return distuv.UnitNormal.CDF(-z) })
	return min(sum+l.above[last], 1)
}

// Quantile returns the u at which Below is p, for 0 < p < 1.
func (l *Mixture) Quantile(p float64) float64 {
	low := l.first + l.width*distuv.UnitNormal.Quantile(p)
	high := low + float64(len(l.masses)-1)*l.spacing
	// Newton's method, with bisection when it leaves the bracket or is slow.
	u := min(max(0, low), high)
	for step := 0; step < mostSteps && high-low > quantileError*l.width; step++ {
		var excess float64
		if p < 0.5 {
			excess = l.Below(u) - p
		} else {
			excess = 1 - p - l.Above(u)
		}
		if excess > 0 {
			high = u
		} else {
			low = u
		}
		next := u - excess/l.Density(u)
		if math.Abs(next-u) < quantileError*l.width {
			return next
		}
		if u = next; !(next > low && next < high) || step > newtonSteps {
			u = (low + high) / 2
		}
	}
	return u
}
