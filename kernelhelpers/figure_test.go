package kernelhelpers

import (
	"bytes"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

func TestGridOfFunctionsOnOneScale(t *testing.T) {
	f := GridOf(2, []float64{1, 10}, func(a float64) *Figure {
		ramp := func(x float64) float64 { return a * x }
		return Plot("x", "y", Curve("line", Span(0, 1, 5), ramp).Faint(), Dots("dots", Span(0, 1, 2), ramp))
	}).ShareY()
	line, dots := f.sheet.Panels[1].Series()[0], f.sheet.Panels[1].Series()[1]
	if !slices.Equal(line.Y, []float64{0, 2.5, 5, 7.5, 10}) || !line.Line || !line.Faint || !slices.Equal(dots.Y, []float64{0, 10}) || dots.Line || dots.Style != 0 {
		t.Errorf("the series are %+v and %+v", line, dots)
	}
	if a, b := f.Panels()[0].Y, f.Panels()[1].Y; a.Min != b.Min || a.Max != b.Max || a.Max < 10 {
		t.Errorf("the panels reach %g and %g", a.Max, b.Max)
	}
	refuses(t, "ask for 2", func() { Span(0, 1, 1) })
	refuses(t, "0 figures", func() { GridOf(2, []int{}, nil) })
	refuses(t, "panicked", func() { Each([]int{0}, func(n int) int { return 1 / n }) })
}

func TestOnlyLikePanelsShareAScale(t *testing.T) {
	u := fieldOf(func(x, _ float64) float64 { return 100 * x })
	f := Grid(2, Map("u", u), Fields("u", u).Snapshots(1), Plot("x", "y", Func("", 0, 1, math.Exp)).LogY()).ShareY()
	if y := f.Panels()[2].Y; y.Min <= 0 || y.Max > 10 {
		t.Errorf("the logarithmic axis runs from %g to %g", y.Min, y.Max)
	}
	if y := f.Panels()[0].Y; y.Min != 0 || y.Max != 3 {
		t.Errorf("the map's t runs from %g to %g", y.Min, y.Max)
	}
}

func TestADifferenceIsWhiteWhereItIsZero(t *testing.T) {
	o := Fields("a", fieldOf(math.Max)).And("b", fieldOf(func(x, t float64) float64 { return max(x, t) + max(0, t-2.5) }))
	f := o.Differences()
	x, times, values := f.sheet.Panels[0].Map()
	follows(t, "b − a", x, values[len(times)-1], 1e-12, func(float64) float64 { return 0.5 })
	picture := Must(png.Decode(bytes.NewReader(f.Size(3, 2).PNG())))
	if r, g, b, _ := picture.At(picture.Bounds().Dx()/3, picture.Bounds().Dy()/2).RGBA(); min(r, g, b) < 0xf000 {
		t.Errorf("zero has the colour %x %x %x", r, g, b)
	}
}

func TestOnlyARoughReferenceIsFaint(t *testing.T) {
	path := noise.Sample(1, 1.5)
	rough, smooth := Realize(driftingSolution(), path), Realize(driftingSolution(), path.Truncate(noise.Cosine, 40))
	for _, c := range []struct {
		first, second *sgks.Field
		faint         bool
	}{{rough, smooth, true}, {rough, rough, false}, {smooth, smooth, false}, {smooth, rough, false}} {
		if got := Fields("a", c.first).And("b", c.second).Traces().sheet.Panels[0].Series()[0].Faint; got != c.faint {
			t.Errorf("faint is %t, want %t", got, c.faint)
		}
	}
}

// Where errors end close together, the better one may still be far smaller early on.
func TestSeveralErrorsAlwaysHaveLogarithmicAxes(t *testing.T) {
	zero := fieldOf(func(_, _ float64) float64 { return 0 })
	for _, last := range []float64{1e-6, 0.5, 1} {
		better := fieldOf(func(_, t float64) float64 { return last * math.Pow(t/3, 4) })
		f := Fields("exact", zero).And("level", fieldOf(func(_, _ float64) float64 { return 1 })).And("better", better).Errors()
		if y := f.Panels()[0].Y; y.Min <= 0 || math.Abs(y.Norm(0.1)+y.Norm(0.001)-2*y.Norm(0.01)) > 1e-9 {
			t.Errorf("with a last error of %g, the axis is not logarithmic", last)
		}
	}
}

func TestSizesByOrderSetsTheFirstModeApart(t *testing.T) {
	p := sgks.TestProblem(3)
	p.T = 1
	sol := Solve(p, sgks.Settings{Basis: noise.Drift, Truncation: chaos.TotalOrder(2, 2)}) // 1, ξ₀, ξ₁, H₂(ξ₀), ξ₀ξ₁, H₂(ξ₁)
	f, sizes := SizesByOrder(sol, 1), sol.Sizes(1)
	others, _, _, _ := curve(f, 0, 0)
	orders, heights, _, _ := curve(f, 0, 1)
	if !slices.Equal(others, []float64{1, 2, 2}) || !slices.Equal(orders, []float64{0, 1, 2}) || !slices.Equal(heights, []float64{sizes[0], sizes[1], sizes[3]}) {
		t.Errorf("ξ₀ alone has the orders %v and the sizes %v, and the rest %v", orders, heights, others)
	}
	if y := Sensitivities(sol, 5, 1).Panels()[1].Y; y.Min <= 0 {
		t.Error("the shares by order have a linear axis, on which only the first shows")
	}
	p.Forcing = sgks.Forcing{}
	holds(t, SizesByOrder(Solve(p, sgks.Settings{}), 1).HTML(), "<figure")
}

func TestProblemFigure(t *testing.T) {
	p := drifting()
	p.Forcing = sgks.Profiles(math.Cos, math.Sqrt)
	f := ProblemFigure(p, 5)
	for k, want := range []func(float64) float64{math.Sin, math.Cos, math.Sqrt} {
		x, y, _, _ := curve(f, 0, k)
		follows(t, "shape", x, y, 0, want)
	}
	times, w, _, _ := curve(f, 1, 1)
	follows(t, "W₂", times, w, 0, p.Sample(5)[1].At)
	if p.Forcing = (sgks.Forcing{}); len(ProblemFigure(p, 5).Panels()) != 1 {
		t.Error("a problem without noise has a panel of paths")
	}
	p.Initial = nil
	refuses(t, "u(x, 0)", func() { ProblemFigure(p, 5) })
}

func TestPanelsStackOnANarrowScreen(t *testing.T) {
	f := Spread(driftingSolution())
	holds(t, f.HTML(), `<source media="screen and (max-width:648px)"`, `width="360"`, `width="880"`)
	if page := f.Panel(0).Size(3, 2).HTML(); strings.Contains(page, "<source") {
		t.Error("a figure that fits is drawn twice")
	}
}
