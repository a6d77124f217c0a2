package sgks

import (
	"errors"
	"testing"
	"time"
)

func TestASolveThatTheClockHasCutHasNoSnapshot(t *testing.T) {
	p := TestProblem(1)
	p.T = 0.1
	sol, err := Solve(t.Context(), p, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		left time.Duration
		want error
	}{{time.Hour, nil}, {-time.Hour, errors.ErrUnsupported}} {
		sol.task.options.Clock.Past(time.Now().Add(c.left))
		if _, err := sol.Snapshot(); !errors.Is(err, c.want) {
			t.Errorf("with %v left: got %v, want %v", c.left, err, c.want)
		}
	}
}
