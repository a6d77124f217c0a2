package kernelhelpers

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/sgksnb/sgks"
)

var errShort = fmt.Errorf("%w: it holds up to t = 1 <b>", sgks.ErrAccuracy)

func TestBarUpdatesInPlaceAndLeavesNothing(t *testing.T) {
	c := watchCell(t)
	got := run("Starting", func(_ context.Context, report func(sgks.Progress)) (int, error) {
		for _, percent := range []int{25, 75} {
			report(sgks.Progress{Stage: "a<b", Fraction: float64(percent) / 100})
			for seen := false; !seen; time.Sleep(time.Millisecond) {
				c.Lock()
				seen = strings.Contains(c.page(), fmt.Sprintf("A&lt;b: %d%%", percent))
				c.Unlock()
			}
		}
		return 7, nil
	})
	if got != 7 || len(c.blocks) != 1 || c.page() != "" || c.unsynced > 0 {
		t.Errorf("got %d, the outputs %q, and %d updates that may be lost", got, c.blocks, c.unsynced)
	}
}

func TestWarningIsReadOnceAndNeverLost(t *testing.T) {
	var r remarks
	r.warn(errShort)
	plain := func() *Figure { return Plot("x", "y", Line("", []int{1, 2}, []int{3, 4})) }
	for name, items := range map[string][]Displayable{
		"nothing shown":                nil,
		"a figure of the result":       {plain().from(r)},
		"a table of the result":        {NewTable("a").from(r)},
		"a figure of labelled results": {plain().from(merged([]string{"", "chaos"}, []remarks{{}, r}))},
		"the user's own figure":        {plain()},
		"a grid with such a panel":     {Grid(2, plain(), plain().from(r)).Panel(1)},
	} {
		c := watchCell(t)
		Must(0, errShort)
		Must(0, errShort)
		Show(items...)
		page := c.page()
		if strings.Count(page, "it holds up to t = 1 &lt;b&gt;") != 1 || !strings.HasPrefix(page, `<div class="sgks-warning"`) || c.unsynced > 0 {
			t.Errorf("%s: the page is %.400q", name, page)
		}
	}
}

func TestRedrawMovesWarningsToTheFigure(t *testing.T) {
	c := watchCell(t)
	f, err := redraw(t.Context(), func() *Figure { return Bars("y", []string{"a"}, []int{Must(1, errShort)}) })
	if err != nil || len(f.warnings) != 1 || len(c.blocks) > 0 {
		t.Errorf("got %v and the outputs %q", err, c.blocks)
	}
}

func TestCellsUseDifferentOutputs(t *testing.T) {
	var ids []string
	for range 2 {
		c := watchCell(t)
		Must(0, errShort)
		ids = append(ids, c.ids...)
	}
	if len(slices.Compact(ids)) != 2 {
		t.Errorf("the ids are %q", ids)
	}
}

// programs end their process, as a cell does.
var programs = map[string]func(){
	"error": func() { Must(0, fmt.Errorf("%w: Nu is -1", sgks.ErrInvalid)) },
	"panic": func() {
		run("", func(context.Context, func(sgks.Progress)) (int, error) { return []int{}[len(os.Args)], nil })
	},
	"interrupt": func() {
		run("", func(ctx context.Context, _ func(sgks.Progress)) (int, error) {
			interruptSelf()
			<-ctx.Done()
			return 0, errors.New("stopped halfway")
		})
	},
	"ignored interrupt": func() {
		run("", func(context.Context, func(sgks.Progress)) (int, error) {
			interruptSelf()
			select {}
		})
	},
}

func interruptSelf() { check(Must(os.FindProcess(os.Getpid())).Signal(os.Interrupt)) }

func TestFailureIsOneLineAndStatus1(t *testing.T) {
	if name := os.Getenv("SGKSNB_TEST_PROGRAM"); name != "" {
		programs[name]()
		return
	}
	for name, want := range map[string]string{
		"error": "Error: invalid input: Nu is -1\n", "panic": "Error: a function panicked: runtime error: index out of range",
		"interrupt": "Interrupted.\n", "ignored interrupt": "Interrupted.\n",
	} {
		if runtime.GOOS == "windows" && strings.Contains(name, "interrupt") {
			continue
		}
		cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestFailureIsOneLineAndStatus1$")
		cmd.Env = append(os.Environ(), "SGKSNB_TEST_PROGRAM="+name, "SGKSNB_REPORT=")
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 1 || !strings.HasPrefix(string(out), want) || strings.Count(string(out), "\n") != 1 {
			t.Errorf("%s: status %d and %q", name, cmd.ProcessState.ExitCode(), out)
		}
	}
}

func TestTheSolvesOfOneCallShareABarThatNeverFalls(t *testing.T) {
	c := watchCell(t)
	Each([]string{"First: 25%", "Second: 75%"}, func(want string) int {
		return run("", func(_ context.Context, report func(sgks.Progress)) (int, error) {
			stage, _, _ := strings.Cut(want, ":")
			report(sgks.Progress{Stage: stage, Fraction: 0.5})
			c.waitFor(t, want)
			report(sgks.Progress{Stage: "Again", Fraction: 0.1})
			c.waitFor(t, strings.Replace(want, stage, "Again", 1))
			return 0, nil
		})
	})
	if removed := slices.Index(c.history, ""); len(c.blocks) != 1 || removed != len(c.history)-1 {
		t.Errorf("the bar takes %d outputs, and goes at update %d of %d", len(c.blocks), removed+1, len(c.history))
	}
}
