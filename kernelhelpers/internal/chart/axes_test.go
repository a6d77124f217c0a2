package chart

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
)

func labels(a plot.Axis) (texts []string) {
	for _, tick := range a.Tick.Marker.Ticks(a.Min, a.Max) {
		if !tick.IsMinor() {
			texts = append(texts, tick.Label)
		}
	}
	return texts
}

func TestAwkwardDataGiveLabelledAxes(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for name, y := range map[string][]float64{
		"zero and negative": {0, -1, 5}, "all negative": {-1, -2}, "zeros": {0, 0}, "constant": {3, 3, 3}, "one point": {2},
		"constant 1e20": {1e20, 1e20}, "±1e308": {-1e308, 1e308}, "largest": {math.MaxFloat64, math.MaxFloat64},
		"denormal": {5e-324, 1e-320}, "whole range": {1e-308, 1e308}, "NaN": {nan, nan}, "infinite": {1, inf, -inf, 2},
		"round-off apart": {1, 1 + 2e-16}, "offset": {1e6, 1e6 + 0.1},
	} {
		for _, log := range []bool{false, true} {
			s := line("a", y...)
			turned := &Series{X: y, Y: s.X, Markers: true}
			p, q := NewPanel("x", "y", s), NewPanel("x", "y", turned)
			if log {
				p.LogY()
				q.LogX()
			}
			wellFormed(t, sheet(p, q).SVG())
			for _, axis := range []plot.Axis{p.Plot.Y, q.Plot.X} {
				if got := labels(axis); len(got) < 2 || len(slices.Compact(slices.Clone(got))) < len(got) {
					t.Errorf("%s, log %v: the labels are %q", name, log, got)
				}
			}
		}
	}
}

func TestAnyRangeHasDistinctShortLabels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		lo := math.Pow(10, 60*random.Float64()-30)
		hi := lo * (1 + math.Pow(10, 9*random.Float64()-3))
		p := NewPanel("", "", line("", lo, hi))
		if random.IntN(2) == 0 {
			p.LogY()
		}
		got := labels(p.Plot.Y)
		if len(got) < 2 || len(slices.Compact(slices.Clone(got))) < len(got) || slices.ContainsFunc(got, func(s string) bool { return len([]rune(s)) > 14 }) {
			t.Fatalf("%g to %g: the labels are %q", lo, hi, got)
		}
		if p.Plot.Y.Min > lo || p.Plot.Y.Max < hi {
			t.Fatalf("%g to %g: the axis runs from %g to %g", lo, hi, p.Plot.Y.Min, p.Plot.Y.Max)
		}
	}
}

func TestLogLabels(t *testing.T) {
	for want, y := range map[string][]float64{"10⁻¹⁵ 10⁻¹⁴ 10⁻¹³ 10⁻¹²": {1e-15, 1e-12}, "2 3 4 5": {2, 5}, "0.2 0.5 1 2 5": {0.2, 5}} {
		p := NewPanel("", "", line("", y...))
		p.LogY()
		if got := strings.Join(labels(p.Plot.Y), " "); got != want {
			t.Errorf("%v: got %q, want %q", y, got, want)
		}
	}
}

func TestLogAxesKeepTheirRoom(t *testing.T) {
	p := NewPanel("a long name for the axis of x", "a long name for the axis of y", &Series{X: []float64{2e-9, 7}, Y: []float64{2e-9, 7}, Line: true})
	p.LogX()
	p.LogY()
	l := sheet(p).layout()
	if size := l.draw(newSVG(l.Width, l.total))[0].Size(); size.X < 0.8*l.Width || size.Y < 0.75*l.total {
		t.Errorf("the data get %v of %v by %v", size, l.Width, l.total)
	}
}
