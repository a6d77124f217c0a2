package kernelhelpers

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"example.com/sgksnb/sgks"
)

// labelled is a figure whose caption says what it was drawn for.
func labelled(p sgks.Problem, seed uint64) *Figure {
	if p.Nu == 0 {
		failf("ν <is> zero")
	}
	return Plot("x", "y", Line("", []int{0, 1}, []int{0, 1})).Caption("[%.4g %.4g %.4g %.4g %d]", p.Kappa, p.Eta, p.Nu, p.Forcing.At(0, 0), seed)
}

// reader stands in for the page. The script runs once the sliders have subscribed.
func reader(t *testing.T, script func(send func(dispatch))) {
	t.Setenv("GONB_JUPYTER_KERNEL_ID", "1234")
	t.Cleanup(func() { ConnectSliders[int](nil) })
	ConnectSliders(func(address string, callback func(address, value string)) int {
		go script(func(d dispatch) {
			message, _ := json.Marshal(d)
			callback(address, string(message))
		})
		return 0
	})
}

// waitFor returns when the cell shows the text.
func (c *cellOutput) waitFor(t *testing.T, text string) {
	for deadline := time.Now().Add(10 * time.Second); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		c.Lock()
		found := strings.Contains(c.page(), text)
		c.Unlock()
		if found {
			return
		}
	}
	t.Errorf("the cell never showed %q", text)
}

func TestSlidersAreAPlainFigureWithoutAReader(t *testing.T) {
	p := sgks.TestProblem(3)
	for _, c := range []struct {
		live            bool
		session, report string
	}{{false, "open", ""}, {true, "", ""}, {true, "open", "1"}} {
		cell := watchCell(t)
		reader(t, func(func(dispatch)) { t.Errorf("%+v: the sliders went live", c) })
		t.Setenv("GONB_JUPYTER_KERNEL_ID", c.session)
		t.Setenv("SGKSNB_REPORT", c.report)
		Sliders(c.live, p, 7, labelled)
		if cell.page() != labelled(p, 7).HTML() {
			t.Errorf("%+v: the cell holds %.200s", c, cell.page())
		}
	}
}

func TestSlidersFollowTheReader(t *testing.T) {
	cell := watchCell(t)
	reader(t, func(send func(dispatch)) {
		send(dispatch{Serial: 1, At: position{20, 20, 0, 20, 20, 7}})
		cell.waitFor(t, "Error: ν &lt;is&gt; zero")
		send(dispatch{Serial: 3, At: position{40, -10, 60, 10, 20, 9}})
		send(dispatch{Serial: 2, At: position{1, 1, 1, 1, 20, 1}})  // overtaken
		send(dispatch{Serial: 4, At: position{61, 1, 1, 1, 20, 1}}) // out of range
		cell.waitFor(t, "[0.2 −0.025 0.06 0.5 9]")
		send(dispatch{Serial: 5, At: position{40, -10, 60, 10, 20, 9}, Stop: true})
	})
	Sliders(true, sgks.TestProblem(3), 7, labelled)
	holds(t, cell.page(), "have stopped", "κ = 0.2, η = -0.025, ν = 0.06, σ = 0.5, T = 3, seed = 9", "[0.2 −0.025 0.06 0.5 9]")
	if page := cell.page(); strings.Contains(page, "<script") || strings.Contains(page, "Error") || len(cell.blocks) != 3 || cell.blocks[1] != "" || cell.unsynced > 0 {
		t.Errorf("%d outputs are left, %d updates are not flushed, and the cell holds %.300s", len(cell.blocks), cell.unsynced, page)
	}
}

func TestAMoveAbandonsTheDrawingBeforeIt(t *testing.T) {
	cell, drawing := watchCell(t), make(chan struct{})
	reader(t, func(send func(dispatch)) {
		send(dispatch{Serial: 1, At: position{20, 20, 20, 20, 20, 2}})
		<-drawing
		cell.Lock()
		holds(t, cell.blocks[1], "Redrawing for", "seed = 2") // between the controls and the figure
		cell.Unlock()
		send(dispatch{Serial: 2, At: position{20, 20, 20, 20, 20, 3}})
		cell.waitFor(t, "seed = 3:")
		send(dispatch{Serial: 3, At: position{20, 20, 20, 20, 20, 3}, Waiting: true})
	})
	Sliders(true, sgks.TestProblem(3), 1, func(p sgks.Problem, seed uint64) *Figure {
		if seed == 2 {
			run("Solving", func(ctx context.Context, _ func(sgks.Progress)) (int, error) {
				close(drawing)
				<-ctx.Done()
				return 0, ctx.Err()
			})
		}
		return labelled(p, seed)
	})
	holds(t, cell.page(), "gave way", "[0.1 0.05 0.02 1 3]")
	if all := strings.Join(cell.history, ""); strings.Contains(all, "seed = 2:") {
		t.Error("the abandoned drawing was shown")
	}
}

func TestSlidersEndIfThePageIsSilent(t *testing.T) {
	cell := watchCell(t)
	reader(t, func(func(dispatch)) {})
	Sliders(true, sgks.TestProblem(3), 1, labelled)
	holds(t, cell.page(), "could not reach the page", "[0.1 0.05 0.02 1 1]")
}

func TestSlidersRefuse(t *testing.T) {
	watchCell(t)
	t.Setenv("GONB_JUPYTER_KERNEL_ID", "1234")
	p := sgks.TestProblem(3)
	refuses(t, "is nil", func() { Sliders(false, p, 1, nil) })
	refuses(t, "figure is empty", func() { Sliders(false, p, 1, func(sgks.Problem, uint64) *Figure { return nil }) })
	refuses(t, "ConnectSliders", func() { Sliders(true, p, 1, labelled) })
}

func TestKnobsStartAtTheProblemAndSayWhatTheyApply(t *testing.T) {
	ramp := sgks.Profiles(func(x float64) float64 { return x / 8 }, func(float64) float64 { return 0.1 })
	for _, c := range []struct {
		p    sgks.Problem
		seed uint64
	}{
		{sgks.TestProblem(1), 0},
		{sgks.Problem{Kappa: -1.0 / 3, Eta: -0.07, B: 1, T: 1.0 / 3}, math.MaxUint64},
		{sgks.Problem{Kappa: 1, Nu: 1e-7, B: 4, T: 150, Forcing: ramp}, 1000},
		{sgks.Problem{Nu: 1, B: 1, T: 1, Forcing: sgks.Uniform(-2)}, 50},
	} {
		ks := newKnobs(c.p, c.seed)
		p, seed := ks.apply(ks.start())
		if p.Kappa != c.p.Kappa || p.Eta != c.p.Eta || p.Nu != c.p.Nu || p.T != c.p.T || seed != c.seed ||
			p.Noises() != c.p.Noises() || p.Forcing.At(0, 1) != c.p.Forcing.At(0, 1) {
			t.Errorf("the sliders start at %s, not at %+v", ks.describe(ks.start()), c)
		}
		for i, k := range ks.each {
			for tick := k.low; tick <= k.high; tick++ {
				at := ks.start()
				at[i] = tick
				p, seed := ks.apply(at)
				want := fmt.Sprintf("κ = %.6g, η = %.6g, ν = %.6g, σ = %.6g, T = %.6g, seed = %d", p.Kappa, p.Eta, p.Nu, strongestNoise(p), p.T, seed)
				if got := ks.describe(at); got != want {
					t.Fatalf("the label %q stands for %q", got, want)
				}
			}
		}
	}
}
