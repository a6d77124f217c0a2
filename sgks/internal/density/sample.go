package density

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// sampleBin is the spacing, in standard deviations, at which a sample is binned. It is under any bandwidth
// but that of a law with an atom.
const sampleBin = 0.02

// FromSample returns the kernel density estimate of the values less their mean, scaled to a positive variance
// that may be better known than theirs. The centres are drawn in, so that the kernel adds no variance.
func FromSample(values []float64, variance float64) *Law {
	mean, spread := stat.PopMeanStdDev(values, nil)
	deviation, n := math.Sqrt(variance), float64(len(values))
	if !(spread > 0) {
		return (&Law{Kurtosis: 3, spacing: deviation, width: deviation}).fill([]float64{1})
	}
	l, low := &Law{}, (floats.Min(values)-mean)/spread
	masses := make([]float64, int(((floats.Max(values)-mean)/spread-low)/sampleBin)+2)
	for _, value := range values {
		z := (value - mean) / spread
		l.Skewness, l.Kurtosis = l.Skewness+z*z*z/n, l.Kurtosis+z*z*z*z/n
		bin, share := math.Modf((z - low) / sampleBin)
		masses[int(bin)] += (1 - share) / n
		masses[int(bin)+1] += share / n
	}
	h := max(sampleBin, min(bandwidth(masses, n), 0.7))
	// Linear binning has added a sixth of the squared bin to the variance.
	shrink := deviation * math.Sqrt((1-h*h)/(1+sampleBin*sampleBin/6))
	l.first, l.spacing, l.width = low*shrink, sampleBin*shrink, h*deviation
	return l.fill(masses)
}

// bandwidth returns the two-stage plug-in bandwidth of a Gaussian kernel for n binned values of unit variance
// (Wand and Jones, Kernel Smoothing, 1995, section 3.6). With ψ_r = ∫f⁽ʳ⁾f it is (2√π·ψ₄·n)^(−1/5).
// Each ψ_r is estimated with a bandwidth from ψ_{r+2}, and ψ₈ is that of a normal law.
func bandwidth(masses []float64, n float64) float64 {
	lags := make([]float64, len(masses))
	for lag := range lags {
		lags[lag] = floats.Dot(masses[lag:], masses[:len(masses)-lag]) * float64(1+min(lag, 1))
	}
	psi := 105 / (32 * math.SqrtPi)
	for _, r := range []int{6, 4} {
		g := max(sampleBin, math.Pow(math.Abs(2*gaussianDerivative(r, 0)/(psi*n)), 1/float64(r+3)))
		psi = 0
		for lag, product := range lags[:min(len(lags), int(window*g/sampleBin))] {
			psi += product * gaussianDerivative(r, float64(lag)*sampleBin/g)
		}
		psi /= math.Pow(g, float64(r+1))
	}
	return math.Pow(2*math.SqrtPi*math.Abs(psi)*n, -0.2)
}

// gaussianDerivative returns the derivative of an even order r of the standard normal density: He_r(z)·φ(z).
func gaussianDerivative(r int, z float64) float64 {
	before, he := 1.0, z
	for n := 1; n < r; n++ {
		before, he = he, z*he-float64(n)*before
	}
	return he * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
}
