package witness

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"example.com/sgksnb/sgks"
)

// As many calls as a dense sample makes give a short sketch, which sees one edited value and overlooks round-off in all.
func TestASketchSeesEditsAndNoRoundOff(t *testing.T) {
	const calls = 300_000
	random := rand.New(rand.NewPCG(1, 2))
	w := watch(t, example(unedited), sgks.Settings{})
	x := evenly(0, math.Pi, calls)
	for _, x := range x {
		w.Problem.Initial(x)
	}
	sketch, lists := w.Sketch()
	if text, _ := json.Marshal(sketch); len(text) > 2000 || !w.Complete() {
		t.Errorf("the sketch has %d bytes, and is complete: %v", len(text), w.Complete())
	}
	resembles := func(p sgks.Problem) bool {
		heir := watch(t, p, sgks.Settings{})
		same, err := heir.Resembles(sketch, func(name string) ([]byte, error) { return lists[name], nil })
		if own, _ := heir.Sketch(); err != nil || own.Near(sketch) != same {
			t.Errorf("the calls are taken over: %v, want %v; %v", !same, same, err)
		}
		return same
	}
	rounded := example(func(_ string, _, value float64) float64 { return value * (1 + 1e-15*random.NormFloat64()) })
	if rounded.Nu = math.Nextafter(rounded.Nu, 1); !resembles(rounded) || !watch(t, rounded, sgks.Settings{}).Outline().Near(w.Outline()) {
		t.Error("round-off counts as an edit")
	}
	for _, change := range []float64{1e-9, math.NaN(), math.Inf(1)} {
		at := x[random.IntN(calls)]
		if resembles(example(func(_ string, x, value float64) float64 {
			if x == at {
				return value + change
			}
			return value
		})) {
			t.Errorf("a change of %g at x = %g went unseen", change, at)
		}
	}
	other := example(unedited)
	if other.Nu *= 1 + 1e-11; resembles(other) {
		t.Error("a change of ν went unseen")
	}
}
