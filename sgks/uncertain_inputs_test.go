package sgks_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

func TestInfiniteVarianceIsNotAccurate(t *testing.T) {
	for _, nu := range []float64{1, 2} {
		_, err := sgks.SolveUncertain(t.Context(), oneInput("a", distuv.StudentsT{Sigma: 1, Nu: nu}), func(v []float64) sgks.Problem { return dampedWave(1, v[0], 0) }, sgks.Settings{Frames: 6, TimeLimit: time.Second / 4})
		if !errors.Is(err, sgks.ErrAccuracy) {
			t.Errorf("%g degrees of freedom give %v", nu, err)
		}
	}
}

func TestBadUncertainInputsAreNamed(t *testing.T) {
	unit, shared := distuv.Uniform{Min: 1, Max: 2}, 0.0
	plain := func(v []float64) sgks.Problem { return dampedWave(v[1], v[0], 0) }
	edited := func(edit func(p *sgks.Problem, y float64)) func([]float64) sgks.Problem {
		return func(v []float64) sgks.Problem {
			p := plain(v)
			edit(&p, v[1])
			return p
		}
	}
	for says, c := range map[string]struct {
		second sgks.Input
		build  func([]float64) sgks.Problem
	}{
		"the input ν = -0.8595":        {sgks.Input{Name: "ν", Law: distuv.Normal{Mu: 1, Sigma: 0.5}}, plain},
		"ν has no Law":                 {sgks.Input{Name: "ν"}, plain},
		"its quantiles fall":           {sgks.Input{Name: "ν", Law: distuv.Uniform{Min: 2, Max: 1}}, plain},
		"input ν is no law":            {sgks.Input{Name: "ν", Law: distuv.Gamma{Alpha: -1, Beta: 1}}, plain},
		"is NaN":                       {sgks.Input{Name: "ν", Law: distuv.Normal{Mu: math.NaN()}}, plain},
		`two inputs are named "a"`:     {sgks.Input{Name: "a", Law: unit}, plain},
		"build is nil":                 {sgks.Input{Name: "ν", Law: unit}, nil},
		"domain and T must not":        {sgks.Input{Name: "ν", Law: unit}, edited(func(p *sgks.Problem, y float64) { p.T = y })},
		"A, B, T have changed":         {sgks.Input{Name: "ν", Law: unit}, edited(func(p *sgks.Problem, y float64) { p.B = y })},
		"number of Brownian motions":   {sgks.Input{Name: "ν", Law: unit}, func(v []float64) sgks.Problem { return dampedWave(1, 1, max(0, v[1]-1.7)) }},
		"the inputs a = 1.":            {sgks.Input{Name: "ν", Law: unit}, func(v []float64) sgks.Problem { return dampedWave(v[0]+v[1]-2.4, 1, 0) }},
		"variables declared within it": {sgks.Input{Name: "ν", Law: unit}, edited(func(p *sgks.Problem, y float64) { shared, p.Initial = y, func(float64) float64 { return shared } })},
	} {
		_, err := sgks.SolveUncertain(t.Context(), []sgks.Input{{Name: "a", Law: unit}, c.second}, c.build, sgks.Settings{})
		if !errors.Is(err, sgks.ErrInvalid) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want ErrInvalid with %q", err, says)
		}
	}
	inputs := []sgks.Input{{Name: "a", Law: unit}, {Name: "ν", Law: unit}}
	sol := solveUncertain(t, inputs, plain, sgks.Settings{}, sgks.Chaos)
	for says, values := range map[string][]float64{"number of uncertain inputs is 2": {1}, "the input ν = -1": {1, -1}, "the input a = NaN": {math.NaN(), 1}} {
		if _, err := sol.RealizeAt(t.Context(), values); !errors.Is(err, sgks.ErrInvalid) || !strings.Contains(err.Error(), says) {
			t.Errorf("got %v, want ErrInvalid with %q", err, says)
		}
	}
	if _, err := sol.RealizeAt(t.Context(), []float64{1, 1}, noise.Sample(1, 1)); !errors.Is(err, sgks.ErrInvalid) {
		t.Errorf("a path too many gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := sgks.SolveUncertain(ctx, inputs, plain, sgks.Settings{Progress: func(sgks.Progress) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled solve gives %v", err)
	}
	cancel()
}
