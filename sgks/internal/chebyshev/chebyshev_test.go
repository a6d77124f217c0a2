package chebyshev

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
)

func resolve(f func(float64) float64, a, b float64) (*Function, error) {
	return Resolve(func(x []float64) {
		for i := range x {
			x[i] = f(x[i])
		}
	}, a, b)
}

func TestCopiesHaveTheValuesAndTheMeans(t *testing.T) {
	for name, c := range map[string]struct{ f, integral func(float64) float64 }{
		"a constant":          {func(float64) float64 { return 3 }, func(x float64) float64 { return 3 * x }},
		"a wave":              {math.Cos, math.Sin},
		"a period per sample": {func(x float64) float64 { return math.Cos(math.Pi * samples * x / 2) }, func(x float64) float64 { return math.Sin(math.Pi*samples*x/2) / (math.Pi * samples / 2) }},
		"a kink":              {func(x float64) float64 { return math.Abs(x - 0.3) }, func(x float64) float64 { return (x - 0.3) * math.Abs(x-0.3) / 2 }},
		"a jump":              {func(x float64) float64 { return math.Copysign(1, x-2) }, func(x float64) float64 { return math.Abs(x - 2) }},
	} {
		f, err := resolve(c.f, -1, 3)
		if err != nil || f.Error > 0 || f.IsConstant() != (name == "a constant") {
			t.Fatalf("%s: %+v, %v", name, f, err)
		}
		random := rand.New(rand.NewPCG(1, 1))
		for range 200 {
			a, b := 2*random.Float64()-1, 2*random.Float64()+1
			want := (c.integral(b) - c.integral(a)) / (b - a)
			mean, _, _ := f.Rule(a, 1, b).Spread()
			if miss := max(math.Abs(f.At(a)-c.f(a))/100, math.Abs(f.Mean(a, b)-want), math.Abs(mean-want)); !(miss < 1e-11) {
				t.Fatalf("%s is off by %g on [%g, %g]", name, miss, a, b)
			}
		}
	}
}

func TestAPulseOfATenThousandthIsFoundAnywhere(t *testing.T) {
	const width = 1e-4
	random := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		at := width + (1-2*width)*random.Float64()
		f, err := resolve(func(x float64) float64 {
			return math.Sin(x) + 1e-3*math.Pow(math.Cos(math.Pi*min(0.5, math.Abs(x-at)/width)), 2)
		}, 0, 1)
		if mass := f.Mean(0, 1) - (1 - math.Cos(1)); err != nil || math.Abs(mass/(1e-3*width/2)-1) > 1e-4 {
			t.Fatalf("the pulse at %g has the mass %g (%v)", at, mass, err)
		}
	}
}

func TestLimitsAtAJump(t *testing.T) {
	f, _ := resolve(func(x float64) float64 { return x + math.Floor(x) }, 0, 2)
	for _, c := range [][3]float64{{0, 1, 0}, {1, -1, 1}, {1, 1, 2}, {2, -1, 3}} {
		if got := f.Limit(c[0], c[1]); math.Abs(got-c[2]) > 1e-12 {
			t.Errorf("the limit at %g from the side %g is %g, want %g", c[0], c[1], got, c[2])
		}
	}
}

func TestNoiseEndsTheSplitsAndIsStated(t *testing.T) {
	f, err := resolve(func(x float64) float64 { return float64(float32(math.Sin(x))) }, 0, 6)
	if err != nil || len(f.pieces) > 100 || f.Error < 1e-9 || f.Error > 1e-6 {
		t.Errorf("single precision takes %d pieces, with the error %g (%v)", len(f.pieces), f.Error, err)
	}
}

func TestHolesAndPolesAreRefused(t *testing.T) {
	for at, f := range map[float64]func(float64) float64{0: math.Log, 0.3: func(x float64) float64 { return 1 / (x - 0.3) }} {
		_, err := resolve(f, 0, 1)
		if bad, ok := errors.AsType[NotFinite](err); !ok || math.Abs(bad.X-at) > 1e-8 {
			t.Errorf("got %v, want a refusal at %g", err, at)
		}
	}
}
