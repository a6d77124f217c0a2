package kernelhelpers

import (
	"os"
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

func TestARaceToAToleranceIsJudgedByArrivalAndThenByTime(t *testing.T) {
	quick, slower, slow, missed := finish{1, 9, true}, finish{1.4, 9, true}, finish{1.6, 9, true}, finish{}
	for pair, want := range map[[2]finish]int{
		{quick, slow}: chaosWins, {slow, missed}: chaosWins, {quick, slower}: aboutLevel, {slower, quick}: aboutLevel,
		{slow, quick}: samplingWins, {missed, slow}: chaosMisses, {missed, missed}: bothMiss,
	} {
		if got := judge(pair[0], pair[1]); got != want {
			t.Errorf("%v: got %q, want %q", pair, outcomeNames[got], outcomeNames[want])
		}
	}
}

func TestRaceMapRunsBothMethodsAtEveryPoint(t *testing.T) {
	watchCell(t)
	p, s := ring(wavyNoise()), sgks.Settings{Tolerance: 0.01}
	figure, table := RaceMap(p, s, []float64{0.01, 0.5}, []float64{0.3})
	p.T, s.Method = 0.3, sgks.Chaos
	terms := Solve(p, s).Terms().Len()
	s.Method = sgks.Sampled
	strong, paths := table.rows[1], Solve(p, s).Paths()
	if strong[0].number != 0.5 || strong[1].number != 0.3 || strong[3].number != float64(terms) || strong[5].number != float64(paths) {
		t.Errorf("want %d terms and %d paths in the second row:\n%v", terms, paths, table)
	}
	holds(t, figure.about, strong[6].text)
	refuses(t, "positive values", func() { RaceMap(p, s, []float64{0}, []float64{1}) })
	refuses(t, "positive values", func() { RaceMap(p, s, nil, nil) })
}

func TestARaceTimesNoReusedSolve(t *testing.T) {
	watchCell(t)
	folder, usual := t.TempDir(), slowSolve
	t.Setenv(storeVariable, folder)
	slowSolve = 0
	defer func() { slowSolve = usual }()
	p := ring(wavyNoise())
	NewRace(Ensemble(p, sgks.Settings{}, sgks.Sampling{Paths: 8})).Run("chaos", "", []uint64{1}, func(uint64) Random { return Solve(p, sgks.Settings{}) })
	during := len(Must(os.ReadDir(folder)))
	if Solve(p, sgks.Settings{}); during != 0 || len(Must(os.ReadDir(folder))) == 0 {
		t.Errorf("want the store in use only after the race, which left %d files", during)
	}
}
