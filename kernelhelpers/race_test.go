package kernelhelpers

import (
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
)

func TestARaceMeasuresAgainstItsReference(t *testing.T) {
	race := NewRace(Ensemble(drifting(), sgks.Settings{}, sgks.Sampling{Paths: 256, Quasi: true}))
	race.Run("exact", "one size", []uint64{1}, func(uint64) Random { return coarse{driftingSolution()} })
	refuses(t, "has 1 method and needs 2", func() { race.Table() })
	race.Run("too strong", "σ = seed", []uint64{1, 2}, func(seed uint64) Random {
		p := drifting()
		p.Forcing = sgks.Uniform(float64(seed))
		return Solve(p, sgks.Settings{})
	})
	f := race.Figure()
	_, y, _, _ := curve(f, 1, 1)
	isNear(t, "the error of the variance σ²T", y[0], (1+4)/2.0*1.5-0.25*1.5, 0.02)
	_, y, _, _ = curve(f, 0, 1)
	isNear(t, "the error of the mean", y[0], 0, 0.02)
	holds(t, race.Table().Markdown(), "exact, one size: the grid is too coarse", "too strong")
	refuses(t, "needs a seed", func() { race.Run("a", "b", nil, nil) })
	refuses(t, "result is nil", func() { race.Run("a", "b", []uint64{1}, func(uint64) Random { return nil }) })
	refuses(t, "reference is nil", func() { NewRace(nil) })
}

func TestARaceIsJudgedAtEqualCost(t *testing.T) {
	at := func(method string, seconds, miss float64) attempt {
		return attempt{method: method, seconds: seconds, errors: [2]float64{miss}}
	}
	const floor = 1e-4
	for want, ladders := range map[string][][]attempt{
		"a wins: b has about 5 times":       {{at("a", 0.1, 1), at("a", 1, 0.01)}, {at("b", 0.9, 0.05), at("b", 9, 0.001)}},
		"cannot separate b from a":          {{at("a", 1, 0.015)}, {at("b", 1, 0.01)}},
		"cannot separate a from b":          {{at("a", 1, floor/100)}, {at("b", 1, 1.5*floor)}},
		"but took 6 times as long as the q": {{at("a", 1.2, 0.001), at("a", 2, 0.001)}, {at("b", 0.1, 0.2), at("b", 0.2, 0.1)}},
	} {
		if got := verdict((&Race{ladders: ladders}).atEqualCost(), 0, floor); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
