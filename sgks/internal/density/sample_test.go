package density

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// Two narrow peaks need a far smaller bandwidth than a normal law of their variance.
func TestFromSampleFollowsOnePeakOrTwo(t *testing.T) {
	for _, apart := range []float64{0, 6} {
		var values []float64
		for i := range 1024 {
			z := distuv.UnitNormal.Quantile((float64(i) + 0.5) / 1024)
			values = append(values, z-apart, z+apart)
		}
		law := FromSample(values, slices.Repeat([]float64{1}, len(values)))
		for u := -9.0; u <= 9; u += 0.25 {
			below := (distuv.UnitNormal.CDF(u-apart) + distuv.UnitNormal.CDF(u+apart)) / 2
			density := (distuv.UnitNormal.Prob(u-apart) + distuv.UnitNormal.Prob(u+apart)) / 2
			if math.Abs(law.Below(u)-below) > 0.01 || math.Abs(law.Density(u)-density) > 0.02 {
				t.Errorf("peaks at ±%g, u = %g: got %g and %g, want %g and %g", apart, u, law.Below(u), law.Density(u), below, density)
			}
		}
	}
}
