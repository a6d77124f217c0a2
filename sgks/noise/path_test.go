package noise_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/sgksnb/sgks/noise"
)

func TestPathIsTheSameWhateverLooksAtIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed, at := rapid.Uint64().Draw(t, "seed"), rapid.Float64Range(0, 3).Draw(t, "t")
		fresh, used := noise.Sample(seed, 3), noise.Sample(seed, 3)
		used.At(rapid.Float64Range(0, 3).Draw(t, "earlier"))
		used.Coordinates(rapid.SampledFrom(bases).Draw(t, "basis"), 3, 5)
		near(t, "W", used.At(at), fresh.At(at), 0)
		near(t, "its integral", used.Integral(at), fresh.Integral(at), 0)
		near(t, "W with four times the duration", noise.Sample(seed, 12).At(4*at), 2*fresh.At(at), 1e-12)
		near(t, "W a moment earlier", fresh.At(max(0, at-1e-12)), fresh.At(at), 1e-6)
		near(t, "W(0)", fresh.At(0), 0, 0)
	})
}

// Notebooks quote results by seed, so that a seed must keep its path.
func TestSeedKeepsItsPath(t *testing.T) {
	p := noise.Sample(1, 3)
	if got, want := fmt.Sprintf("%.9f %.9f %.9f", p.At(3), p.At(1.2345), p.Integral(2)), "0.642425376 0.141532908 0.024167516"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestIntegralIsThatOfThePath(t *testing.T) {
	const n, end = 100000, 2.345
	p, sum := noise.Sample(3, 3), 0.0
	for k := range n {
		sum += p.At((float64(k)+0.5)*end/n) * end / n
	}
	near(t, "the integral", p.Integral(end), sum, 5*end/n*math.Sqrt(end/12))
}

func TestFromCosineIsThePaleyWienerSeries(t *testing.T) {
	const T = 3.0
	xi := []float64{0.3, -1.2, 0.7, 2}
	p := noise.FromCosine(T, xi)
	series := func(s float64) float64 {
		w := xi[0] * s / math.Sqrt(T)
		for i := 1.0; i < 4; i++ {
			w += math.Sqrt(2*T) / math.Pi * xi[int(i)] / i * math.Sin(i*math.Pi*s/T)
		}
		return w
	}
	for _, at := range []float64{0, 0.4, 1.5, T} {
		near(t, "W", p.At(at), series(at), 1e-14)
		near(t, "its integral", p.Integral(at), integrate(series, T, at), 1e-13)
	}
	want := p.At(1)
	xi[0] = 100
	near(t, "W after the caller's slice changed", p.At(1), want, 0)
}

func TestCoordinatesOfASeriesInAnyBasis(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		from, to := rapid.SampledFrom(bases).Draw(t, "from"), rapid.SampledFrom(bases).Draw(t, "to")
		xi := rapid.SliceOfN(rapid.Float64Range(-3, 3), 0, 16).Draw(t, "xi")
		T, i := rapid.SampledFrom([]float64{2, 1}).Draw(t, "T"), rapid.IntRange(0, 31).Draw(t, "mode")
		want := integrate(func(s float64) (slope float64) {
			for j, v := range xi {
				slope += v * from.Mode(j, 2, s)
			}
			return slope * to.Mode(i, T, s)
		}, T, T)
		near(t, "the coordinate", noise.FromCoordinates(from, 2, xi).Coordinates(to, T, 32)[i], want, 1e-11)
	})
}

func TestCoordinatesMatchAFineSum(t *testing.T) {
	const n = 1 << 16
	p := noise.Sample(11, 3)
	for _, T := range []float64{3, 1.7} {
		rises := make([]float64, n)
		for k := range rises {
			rises[k] = p.At(T*float64(k+1)/n) - p.At(T*float64(k)/n)
		}
		for _, b := range bases {
			xi, few := p.Coordinates(b, T, 100), p.Coordinates(b, T, 50)
			for _, i := range []int{0, 3, 47, 49, 99} {
				sum := 0.0
				for k, rise := range rises {
					sum += rise * b.Mode(i, T, T*(float64(k)+0.5)/n)
				}
				tolerance := 0.012
				if i < 4 {
					tolerance = 2e-4
				}
				near(t, fmt.Sprintf("%v coordinate %d up to %g", b, i, T), xi[i], sum, tolerance)
				if i < len(few) {
					near(t, "the same among fewer", few[i], xi[i], 1e-10)
				}
			}
		}
	}
}

func TestWithCoordinatesChangesOnlyThose(t *testing.T) {
	p := noise.Sample(2, 3)
	for _, b := range bases {
		before := p.Coordinates(b, 3, 12)
		q := p.WithCoordinates(b, []float64{1, -2})
		for i, got := range q.Coordinates(b, 3, 12) {
			near(t, b.String()+" coordinate", got, append([]float64{1, -2}, before[2:]...)[i], 1e-12)
		}
		for _, at := range []float64{1.5, 1.2345} {
			change := (1-before[0])*b.Integral(0, 3, at) + (-2-before[1])*b.Integral(1, 3, at)
			near(t, "the change of W", q.At(at)-p.At(at), change, 1e-13)
		}
	}
}

func TestHaarSeriesJoinsPointsOfThePath(t *testing.T) {
	p := noise.Sample(4, 3)
	cut := p.Truncate(noise.Haar, 32)
	for k := range 33 {
		near(t, "the series", cut.At(3*float64(k)/32), p.At(3*float64(k)/32), 1e-13)
	}
}

func TestFromSamples(t *testing.T) {
	p, err := noise.FromSamples([]float64{0, 0.5, 2, 4}, []float64{0, 1, -2, 0})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the duration", p.Duration(), 4, 0)
	near(t, "W at a sample", p.At(2), -2, 1e-15)
	near(t, "W between samples", p.At(1), 0, 1e-15)
	near(t, "the integral", p.Integral(3), 0.25-0.75-1.5, 1e-14)
	for _, b := range bases {
		for i, got := range p.Coordinates(b, 4, 9) {
			first, second := b.Integral(i, 4, 0.5), b.Integral(i, 4, 2)
			near(t, b.String()+" coordinate", got, 2*first-2*(second-first)+b.Integral(i, 4, 4)-second, 1e-13)
		}
	}
}

func TestBadPathsSayWhy(t *testing.T) {
	samples := func(t, w []float64) noise.Path {
		p, _ := noise.FromSamples(t, w)
		return p
	}
	good := noise.Sample(1, 1)
	for words, p := range map[string]noise.Path{
		"path is empty":     {},
		"T is -1":           noise.Sample(1, -1),
		"T is +Inf":         noise.FromCosine(math.Inf(1), nil),
		"xi[1] is NaN":      noise.FromCosine(1, []float64{0, math.NaN()}),
		"unknown basis":     good.Truncate(7, 3),
		"modes is -3":       good.Truncate(noise.Haar, -3),
		"too many":          good.Truncate(noise.Cosine, 1e6),
		"xi[0] is +Inf":     good.WithCoordinates(noise.Drift, []float64{math.Inf(1)}),
		"as many of each":   samples([]float64{0, 1}, []float64{0}),
		"starts at W(0)":    samples([]float64{0, 1}, []float64{1, 2}),
		"sort the samples":  samples([]float64{0, 1, 1}, []float64{0, 1, 2}),
		"w[1] is NaN":       samples([]float64{0, 1}, []float64{0, math.NaN()}),
		"t[2] = 0 does not": samples([]float64{0, 1, 0}, []float64{0, 1, 2}),
	} {
		if err := p.Err(); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got the error %v, want one with %q", err, words)
		}
		panics(t, words, func() { p.At(0) })
	}
	panics(t, "longer path", func() { good.Integral(1.01) })
	panics(t, "longer path", func() { good.Coordinates(noise.Cosine, 2, 3) })
	near(t, "W past the end by round-off", good.At(1+1e-15), good.At(1), 0)
}
