package density

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// groups is the number of independent groups of a sample: outcome i belongs to group i mod groups.
	groups = 4
	// The outermost part of the outcomes stands for the tails that no outcome has reached.
	// As its share of the fourth moment rises to mostOuter, what lies beyond grows without bound.
	outermost, mostOuter = 1e-3, 0.4
	// narrowest is the width of a kernel at an atom, in standard deviations, which a picture can still show.
	narrowest = 0.005
	// kernelMass is the most probability of neighbouring values that share one kernel.
	kernelMass = 1.0 / 1024
)

// Sample is the law of weighted outcomes. Its probabilities and quantiles are those of the outcomes themselves, and so it
// has no mass where they cannot lie. Only its density is smoothed.
type Sample struct {
	values, weights []float64 // as given

	// The distribution function is linear between the knots, at which it has reached below, and has above to go.
	knots, below, above []float64
	kernels             func() []kernel
}

// outcome is a value with its probability.
type outcome struct{ value, mass float64 }

// kernel is a Gaussian.
type kernel struct{ centre, width, mass float64 }

// FromSample returns the law of the values, which it keeps. Their weights are not negative.
func FromSample(values, weights []float64) *Sample {
	s, total := &Sample{values: values, weights: weights}, 0.0
	var sorted []outcome
	for i, w := range weights {
		if total += w; w > 0 {
			sorted = append(sorted, outcome{values[i], w})
		}
	}
	slices.SortFunc(sorted, func(a, b outcome) int { return cmp.Compare(a.value, b.value) })
	for i := range sorted {
		sorted[i].mass /= total
	}
	// Two neighbours each spread half the lesser of their masses between them. The rest stays at its value.
	spread := func(i int) float64 {
		if i < 0 || i+1 >= len(sorted) {
			return 0
		}
		return min(sorted[i].mass, sorted[i+1].mass) / 2
	}
	n := 2 * len(sorted)
	s.knots, s.below, s.above = make([]float64, n), make([]float64, n), make([]float64, n)
	below, above := 0.0, 0.0
	for i, o := range sorted {
		s.knots[2*i], s.knots[2*i+1] = o.value, o.value
		s.below[2*i], s.below[2*i+1] = below+spread(i-1), below+o.mass-spread(i)
		j := len(sorted) - 1 - i
		s.above[2*j+1], s.above[2*j] = above+spread(j), above+sorted[j].mass-spread(j-1)
		below, above = below+o.mass, above+sorted[j].mass
	}
	s.kernels = sync.OnceValue(func() []kernel { return s.newKernels(sorted) })
	return s
}

// Calibrated returns the weights that are nearest to the given ones, and under which the values have the mean 0 and a variance
// that is better known than theirs: w·(1 + a·v + b·v²), the regression estimator (Deville and Särndal, JASA 87, 1992).
// Unlike a change of scale, that moves no value. It returns the given weights if there are no such positive ones.
func Calibrated(values, weights []float64, variance float64) []float64 {
	var m [5]float64 // the moments of the values in standard deviations
	deviation := math.Sqrt(variance)
	for i, v := range values {
		for n, power := 0, weights[i]; n < len(m); n, power = n+1, power*v/deviation {
			m[n] += power
		}
	}
	var c mat.VecDense
	if c.SolveVec(mat.NewDense(3, 3, slices.Concat(m[:3], m[1:4], m[2:])), mat.NewVecDense(3, []float64{m[0], 0, m[0]})) != nil {
		return weights
	}
	tilted := make([]float64, len(weights))
	for i, v := range values {
		z := v / deviation
		factor := c.AtVec(0) + z*(c.AtVec(1)+z*c.AtVec(2))
		if tilted[i] = factor * weights[i]; !(factor > 0) {
			return weights
		}
	}
	return tilted
}

// between returns the value of the function that has y at the increasing x, just past a point.
func between(x, y []float64, at float64) float64 {
	k := sort.Search(len(x), func(k int) bool { return x[k] > at })
	if k == 0 || k == len(x) {
		return y[max(k-1, 0)]
	}
	return y[k-1] + (y[k]-y[k-1])*(at-x[k-1])/(x[k]-x[k-1])
}

// Below returns the probability of a value at or under u.
func (s *Sample) Below(u float64) float64 { return min(1, between(s.knots, s.below, u)) }

// Above returns the probability of a value over u.
func (s *Sample) Above(u float64) float64 { return min(1, between(s.knots, s.above, u)) }

// Quantile returns the u at which Below is p.
func (s *Sample) Quantile(p float64) float64 { return between(s.below, s.knots, p) }

// newKernels returns those of the density f. Their widths are in proportion to 1/√f, which leaves no bias of second order
// (Abramson, Ann. Statist. 10, 1982), and at the peak of a normal law are Silverman's, 1.06·σ·n^(−1/5).
// A first estimate of 1/f is the distance within which the values on the nearer side hold what that width holds there.
func (s *Sample) newKernels(sorted []outcome) (kernels []kernel) {
	_, variance, _, _ := s.moments(func(int) bool { return true })
	least := max(narrowest*math.Sqrt(variance), math.SmallestNonzeroFloat64)
	nearMass := distuv.UnitNormal.CDF(1.06*math.Pow(float64(len(sorted)), -0.2)) - 0.5
	below, logMean := 0.0, 0.0
	for _, o := range sorted {
		if last := len(kernels) - 1; last >= 0 && kernels[last].mass+o.mass <= kernelMass && o.value-kernels[last].centre < kernels[last].width/4 {
			k := &kernels[last]
			k.mass += o.mass
			k.centre += (o.value - k.centre) * o.mass / k.mass
		} else {
			distance := math.Inf(1)
			for _, p := range []float64{below - nearMass, below + nearMass} {
				if p > 0 && p < 1 {
					distance = min(distance, math.Abs(s.Quantile(p)-o.value))
				}
			}
			kernels = append(kernels, kernel{o.value, max(distance, least), o.mass})
		}
		below, logMean = below+o.mass, logMean+o.mass*math.Log(kernels[len(kernels)-1].width)
	}
	// The geometric mean of a normal density is 1/√e of its peak.
	for i, k := range kernels {
		kernels[i].width = max(least, min(math.Sqrt(k.width*math.Exp(logMean-0.5)), 2*k.width))
	}
	return kernels
}

// Density returns a kernel estimate of the probability density at u. What a kernel would put beyond the
// least or the largest value is reflected there.
func (s *Sample) Density(u float64) (density float64) {
	low, high := s.knots[0], s.knots[len(s.knots)-1]
	if u < low || u > high {
		return 0
	}
	for _, k := range s.kernels() {
		for _, image := range [3]float64{u, 2*low - u, 2*high - u} {
			if z := (image - k.centre) / k.width; math.Abs(z) < window {
				density += k.mass * distuv.UnitNormal.Prob(z) / k.width
			}
		}
	}
	return density
}
