package chart

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Panel is one pair of axes with its data.
type Panel struct {
	Plot *plot.Plot

	series []*Series
	frames []Frame // if there are any, series holds those of all
	heat   *heat
	bar    *plot.Plot // the colour bar of heat
	names  []string   // of the groups of bars
}

// NewPanel returns axes that fit the series.
func NewPanel(xLabel, yLabel string, series ...*Series) *Panel {
	p := &Panel{Plot: newPlot(xLabel, yLabel), series: series}
	p.Plot.Add(grid{})
	for _, s := range series {
		p.Plot.Add(s)
	}
	p.fitX()
	p.fitY()
	return p
}

// NewBars returns a group of bars for each name, with one bar from each series. It sets their X.
func NewBars(xLabel, yLabel string, names []string, series ...*Series) *Panel {
	width := 0.75 / float64(len(series))
	for k, s := range series {
		s.BarWidth, s.X = width, make([]float64, len(s.Y))
		for i := range s.X {
			s.X[i] = float64(i) + (float64(k)-float64(len(series)-1)/2)*width
		}
	}
	p := NewPanel(xLabel, yLabel, series...)
	p.names = names
	p.fitX()
	ticks := make(plot.ConstantTicks, len(names))
	for i, name := range names {
		ticks[i] = plot.Tick{Value: float64(i), Label: name}
	}
	p.Plot.X.Tick.Marker = ticks
	return p
}

// NewMessage returns a panel that holds a text in place of data.
func NewMessage(text string) *Panel {
	p := &Panel{Plot: newPlot("", "")}
	p.Plot.Add(message(text))
	p.Plot.HideAxes()
	p.fitX()
	p.fitY()
	return p
}

type message string

// Plot implements plot.Plotter.
func (m message) Plot(c draw.Canvas, _ *plot.Plot) {
	style := textStyle(10)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	c.FillText(style, c.Center(), strings.Join(wrap(style, string(m), c.Size().X-20), "\n"))
}

func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.TextHandler = handler()
	restyle(&p.Title.TextStyle, 10)
	restyle(&p.Legend.TextStyle, legendSize)
	p.Title.Padding = 5
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, a := range []*plot.Axis{&p.X, &p.Y} {
		restyle(&a.Label.TextStyle, 10)
		restyle(&a.Tick.Label, 8.5)
		a.Padding, a.Label.Padding, a.Tick.Length = 0, 3, 4
		a.Color, a.Tick.Color = ink, ink
		a.Scale = scale{}
		a.Tick.Marker = &ticker{axis: a, vertical: a == &p.Y, room: 250}
	}
	return p
}

// Series returns the data of the panel's lines, markers and bars, and for an animation those of its last frame.
func (p *Panel) Series() []*Series {
	if n := len(p.frames); n > 0 {
		return p.frames[n-1].Series
	}
	return p.series
}

// Names returns those of the groups of bars, or nil.
func (p *Panel) Names() []string { return p.names }

// Map returns the data of a colour map, or nil.
func (p *Panel) Map() (x, y []float64, values [][]float64) {
	if p.heat == nil {
		return nil, nil, nil
	}
	return p.heat.x, p.heat.y, p.heat.values
}

// LogX makes the horizontal axis logarithmic, unless it is that of a map or of named bars.
func (p *Panel) LogX() {
	if p.heat == nil && p.names == nil {
		p.Plot.X.Scale = scale{log: true}
		p.fitX()
		p.fitY()
	}
}

// LogY makes the vertical axis logarithmic, unless it is that of a map.
func (p *Panel) LogY() {
	if p.heat == nil {
		p.Plot.Y.Scale = scale{log: true}
		p.fitX()
		p.fitY()
	}
}

func (p *Panel) fitX() {
	a := &p.Plot.X
	if p.names != nil {
		a.Min, a.Max = -0.6, float64(len(p.names))-0.4
		return
	}
	var e extent
	margin, whole := 0.0, true
	for _, s := range p.series {
		if s.Markers {
			margin = 0.04
		}
		for i, x := range s.X {
			if hidden := s.Markers && !s.Line && !fits(&p.Plot.Y, s.Y[i]); fits(a, x) && !hidden {
				e.add(x)
				whole = whole && s.Markers && x == math.Round(x) || whole && s.Guide
			}
		}
	}
	a.Min, a.Max = e.limits(isLog(a), margin)
	if t, ok := a.Tick.Marker.(*ticker); ok {
		t.whole = whole
	}
}

func (p *Panel) fitY() { ShareY(p) }

// ShareY gives the panels one vertical range, which holds the data of all.
func ShareY(panels ...*Panel) {
	var e extent
	bars := false
	for _, p := range panels {
		for _, s := range p.series {
			bars = bars || s.BarWidth > 0
			for _, values := range [][]float64{s.Y, s.Low, s.High} {
				for i, y := range values {
					if fits(&p.Plot.X, s.X[i]) && fits(&p.Plot.Y, y) {
						e.add(y)
					}
				}
			}
		}
	}
	margin := 0.05
	if bars {
		margin = 0.1 // for their numbers
	}
	for _, p := range panels {
		a := &p.Plot.Y
		if bars && !isLog(a) {
			e.add(0)
		}
		a.Min, a.Max = e.limits(isLog(a), margin)
		if bars && e.lo == 0 {
			a.Min = 0
		}
	}
}

// ShareYByScale applies [ShareY] to the linear panels and to the logarithmic ones. It passes over those without series.
func ShareYByScale(panels []*Panel) {
	for _, log := range []bool{false, true} {
		ShareY(slices.DeleteFunc(slices.Clone(panels), func(p *Panel) bool { return p.series == nil || isLog(&p.Plot.Y) != log })...)
	}
}

// Omitted counts the values that cannot be drawn: those that are not finite, and those that a logarithmic axis has no place for.
// A zero at x = 0 does not count: every error and every variance starts there.
func (p *Panel) Omitted() (notFinite, notPositive int) {
	if p.heat != nil {
		return p.heat.omitted, 0
	}
	for _, s := range p.series {
		for i, x := range s.X {
			var y float64
			if s.Y != nil {
				y = s.Y[i]
			} else {
				y = s.High[i]
			}
			switch {
			case !finite(x) || !finite(y) || s.Low != nil && !(finite(s.Low[i]) && finite(s.High[i])):
				notFinite++
			case (!fits(&p.Plot.X, x) || !fits(&p.Plot.Y, y)) && (x != 0 || y != 0):
				notPositive++
			}
		}
	}
	return notFinite, notPositive
}

// grid draws a faint line at each labelled tick.
type grid struct{}

// Plot implements plot.Plotter.
func (grid) Plot(c draw.Canvas, p *plot.Plot) {
	var path vg.Path
	_, named := p.X.Tick.Marker.(plot.ConstantTicks)
	for _, t := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		if x := c.X(p.X.Norm(t.Value)); !named && !t.IsMinor() && x > c.Min.X+1 && c.ContainsX(x) {
			path.Move(vg.Point{X: x, Y: c.Min.Y})
			path.Line(vg.Point{X: x, Y: c.Max.Y})
		}
	}
	for _, t := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if y := c.Y(p.Y.Norm(t.Value)); !t.IsMinor() && y > c.Min.Y+1 && c.ContainsY(y) {
			path.Move(vg.Point{X: c.Min.X, Y: y})
			path.Line(vg.Point{X: c.Max.X, Y: y})
		}
	}
	if len(path) > 0 {
		c.SetLineStyle(draw.LineStyle{Color: color.Gray{Y: 0xe4}, Width: 0.5})
		c.Stroke(path)
	}
}
