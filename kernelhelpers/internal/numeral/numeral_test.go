package numeral

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestRound(t *testing.T) {
	for want, v := range map[string]float64{
		"0": math.Copysign(0, -1), "0.0123": 0.012345, "−1.23×10⁻⁵": -1.2345e-5, "10⁻¹⁴": 1.0000000000000002e-14, "0.001": 0.00099999,
		"123457": 123456.7, "10⁷": 9999999, "1": 0.9996, "100": 100, "NaN": math.NaN(), "−∞": math.Inf(-1), "1.8×10³⁰⁸": math.MaxFloat64,
	} {
		if got := Round(v, 3); got != want {
			t.Errorf("Round(%g, 3) = %q, want %q", v, got, want)
		}
	}
}

func TestRoundReadsBack(t *testing.T) {
	plain := strings.NewReplacer("−", "-", "⁻", "-", "⁰", "0", "¹", "1", "²", "2", "³", "3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9", "×10", "e")
	random := rand.New(rand.NewPCG(3, 4))
	for range 5000 {
		v, digits := random.NormFloat64()*math.Pow(10, 30*random.Float64()-15), 1+random.IntN(12)
		text := Round(v, digits)
		if strings.ContainsAny(text, "⁰¹²³⁴⁵⁶⁷⁸⁹") && !strings.Contains(text, "×") {
			text = strings.Replace(text, "10", "1×10", 1)
		}
		back, err := strconv.ParseFloat(plain.Replace(text), 64)
		if err != nil || math.Abs(back/v-1) > 5.01*math.Pow10(-digits) {
			t.Fatalf("Round(%g, %d) = %q", v, digits, text)
		}
	}
}

func TestCommon(t *testing.T) {
	for want, values := range map[string][]float64{
		"0.0022 0.00096":        {0.0022, 9.6e-4},
		"2.2×10⁻³ −1×10⁻⁵ 0":    {0.0022, -1e-5, 0},
		"174 0.000049":          {174, 4.9e-5},
		"1.5×10⁰ 3×10⁻⁹ −∞ NaN": {1.5, 3e-9, math.Inf(-1), math.NaN()},
		"2×10⁷ 3×10¹":           {2e7, 30},
		"0 ∞":                   {0, math.Inf(1)},
	} {
		var got []string
		for _, v := range values {
			got = append(got, Common(values)(v, 2))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%v are written as %q, want %q", values, got, want)
		}
	}
}
