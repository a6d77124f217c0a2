package sgks_test

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.com/sgksnb/sgks"
)

func tabulated(x, times []float64, f func(x, t float64) float64) *sgks.Field {
	values := make([][]float64, len(times))
	for k, t := range times {
		for _, at := range x {
			values[k] = append(values[k], f(at, t))
		}
	}
	return succeed(sgks.NewField(x, times, values))
}

func TestFieldReproducesCubics(t *testing.T) {
	f := func(x, t float64) float64 { return (x*x*x - 2*x) * (1 + t - t*t*t) }
	field := tabulated([]float64{-1, -0.7, 0, 0.1, 0.8, 2}, []float64{0, 0.2, 0.3, 0.9, 1}, f)
	rapid.Check(t, func(r *rapid.T) {
		x, at := rapid.Float64Range(-1, 2).Draw(r, "x"), rapid.Float64Range(0, 1).Draw(r, "t")
		checkReal(r, "the value", field.At(x, at), f(x, at), 1e-12)
	})
}

func TestFieldRefusals(t *testing.T) {
	for name, c := range map[string][3][]float64{
		"decreasing": {{1, 0}, {0}, {1, 2}}, "short row": {{0, 1}, {0}, {1}}, "NaN": {{0, 1}, {0}, {1, math.NaN()}}, "no times": {{0, 1}, {}, {1, 2}},
	} {
		if _, err := sgks.NewField(c[0], c[1], [][]float64{c[2]}); !errors.Is(err, sgks.ErrInvalid) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	for _, at := range [][2]float64{{1.1, 0}, {0, -0.1}, {math.NaN(), 0}} {
		func() {
			defer func() {
				err, _ := recover().(error)
				fdFails(t, "At", err, sgks.ErrInvalid, "outside the domain")
			}()
			tabulated([]float64{0, 1}, []float64{0, 1}, math.Max).At(at[0], at[1])
		}()
	}
}

func TestCompareGivesTheErrorsAndTheirSlope(t *testing.T) {
	reference := tabulated([]float64{0, 1, 2, 3, 4}, []float64{0, 0.5, 1, 2}, func(_, _ float64) float64 { return -4 })
	got := tabulated([]float64{0, 1, 4}, []float64{0, 1, 2}, func(x, t float64) float64 { return -4 + 0.1*x*t })
	e := succeed(sgks.Compare(got, reference))
	absolute, relative := e.At(1.5)
	checkReal(t, "Δa", absolute, 0.3, 1e-14)
	checkReal(t, "Δr", relative, 0.075, 1e-14)
	checkReal(t, "ς", e.Slope(), 0.2, 1e-14)
	_, err := sgks.Compare(got, tabulated([]float64{0, 5}, []float64{0, 2}, math.Max))
	fdFails(t, "Compare", err, sgks.ErrInvalid, "one domain")
}
