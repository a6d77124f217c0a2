package witness

import (
	"errors"
	"math"
	"slices"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
)

// example has a function in every place. Each passes its values through edit.
func example(edit func(place string, x, value float64) float64) sgks.Problem {
	in := func(place string, f func(float64) float64) func(float64) float64 {
		return func(x float64) float64 { return edit(place, x, 0.1*f(x)) }
	}
	return sgks.Problem{Kappa: 0.1, Nu: 0.1, B: math.Pi, T: 0.5, Initial: in("initial", math.Sin),
		Forcing:  sgks.Profiles(in("first σ", math.Sin), in("second σ", math.Cos)),
		Boundary: sgks.Robin([2]sgks.Condition{{U: 1}, {Uxx: 1}}, [2]sgks.Condition{{U: 1, Value: in("wall", math.Sin)}, {Uxx: 1}})}
}

func unedited(_ string, _, value float64) float64 { return value }

func watch(t *testing.T, p sgks.Problem, s sgks.Settings) *Witness {
	t.Helper()
	w, err := Watch(p, s)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func TestAnEditAtOneArgumentIsSeen(t *testing.T) {
	last, s := map[string]float64{}, sgks.Settings{Points: 16, TimeStep: 0.01}
	p := example(func(place string, x, value float64) float64 {
		last[place] = x
		return value
	})
	w := watch(t, p, s)
	plain, err := sgks.SolvePath(t.Context(), example(unedited), s, p.Sample(1)...)
	watched, again := sgks.SolvePath(t.Context(), w.Problem, s, p.Sample(1)...)
	if err := errors.Join(err, again); err != nil || !slices.Equal(plain.Profile(p.T), watched.Profile(p.T)) || len(last) != 4 {
		t.Fatalf("watching changed the solve: %v, with calls to %v", err, last)
	}
	edits := map[string]sgks.Problem{}
	for place, at := range last {
		edits[place] = example(func(name string, x, value float64) float64 {
			if name == place && x == at {
				return math.Nextafter(value, 1)
			}
			return value
		})
	}
	data, _ := w.Record()
	for place, edited := range edits {
		if watch(t, edited, s).Accepts(data) {
			t.Errorf("an edit of the %s went unseen", place)
		}
	}
	s.Workers, s.Progress = 3, func(sgks.Progress) {}
	same := watch(t, example(unedited), s)
	if same.Accepts(data[:len(data)/2]) || !same.Accepts(data) || same.Hash() != w.Hash() {
		t.Error("the same problem must accept the whole record alone, and take over its calls")
	}
}

// The edits clip the data at the largest and the least W of many paths, long after the record has filled.
func TestAnEditAtRareValuesOfTheNoiseIsSeen(t *testing.T) {
	var least, most float64
	clipped := func(lo, hi float64) sgks.Problem {
		p := example(unedited)
		random := func(_ float64, w []float64) float64 {
			least, most = min(least, w[0]), max(most, w[0])
			return 0.1 * max(lo, min(hi, w[0]))
		}
		p.Boundary = sgks.Robin([2]sgks.Condition{{U: 1, Random: random}, {Uxx: 1}}, [2]sgks.Condition{{U: 1}, {Uxx: 1}})
		return p
	}
	s := sgks.Settings{Points: 12, TimeStep: 0.5 / 600, Frames: 6, Workers: 1}
	w := watch(t, clipped(-100, 100), s)
	if _, err := sgks.Ensemble(t.Context(), w.Problem, s, sgks.Sampling{Paths: 1024}); err != nil {
		t.Fatal(err)
	}
	lo, hi := least, most
	data, _ := w.Record()
	heir := watch(t, clipped(lo, hi), s)
	if !heir.Accepts(data) || len(data) < mostBytes || len(data) > 2*mostBytes {
		t.Fatalf("a record of %d bytes must be full, and serve data that are the same wherever the paths went", len(data))
	}
	inherited, _ := heir.Record()
	for _, record := range [][]byte{data, inherited} {
		if watch(t, clipped(0.999*lo, hi), s).Accepts(record) || watch(t, clipped(lo, 0.999*hi), s).Accepts(record) {
			t.Errorf("clipping W within [%g, %g] went unseen", lo, hi)
		}
	}
}

func TestEveryNumberCounts(t *testing.T) {
	seen := map[string]int{}
	for i, edit := range []func(*sgks.Problem, *sgks.Settings){
		func(*sgks.Problem, *sgks.Settings) {},
		func(p *sgks.Problem, _ *sgks.Settings) { p.Nu = math.Nextafter(p.Nu, 1) },
		func(p *sgks.Problem, _ *sgks.Settings) { p.Linear = true },
		func(p *sgks.Problem, _ *sgks.Settings) { p.Boundary = sgks.Periodic() },
		func(p *sgks.Problem, _ *sgks.Settings) { p.Forcing = sgks.Profiles(math.Sin) },
		func(p *sgks.Problem, _ *sgks.Settings) {
			p.Boundary = sgks.Robin([2]sgks.Condition{{U: 1, Noise: []float64{0, 1}}}, [2]sgks.Condition{})
		},
		func(p *sgks.Problem, _ *sgks.Settings) {
			p.Boundary = sgks.Robin([2]sgks.Condition{{U: 1, Noise: []float64{1, 0}}}, [2]sgks.Condition{})
		},
		func(p *sgks.Problem, _ *sgks.Settings) { p.Forcing = sgks.FourierNoise(p.A, p.B, 3, math.Cos) },
		func(p *sgks.Problem, _ *sgks.Settings) { p.Forcing = sgks.FourierNoise(p.A, p.B, 4, math.Cos) },
		func(p *sgks.Problem, _ *sgks.Settings) { p.Forcing = sgks.FourierNoise(p.A, p.B, 3, math.Exp) },
		func(_ *sgks.Problem, s *sgks.Settings) { s.Tolerance = 1e-3 },
		func(_ *sgks.Problem, s *sgks.Settings) { s.Truncation = chaos.TotalOrder(2, 3) },
		func(_ *sgks.Problem, s *sgks.Settings) { s.Truncation = chaos.TotalOrder(3, 2) },
	} {
		p, s := sgks.TestProblem(1), sgks.Settings{}
		edit(&p, &s)
		hash := watch(t, p, s).Hash()
		if earlier, ok := seen[hash]; ok {
			t.Errorf("edits %d and %d have one hash", earlier, i)
		}
		seen[hash] = i
	}
	if _, err := Watch(sgks.TestProblem(5), sgks.Settings{}); !errors.Is(err, sgks.ErrInvalid) {
		t.Errorf("got %v for a problem that does not exist", err)
	}
}
