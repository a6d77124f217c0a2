package chart

import (
	"image/color"
	"math"
	"slices"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Series is a line, markers or bars through (X, Y), a band from Low to High, or both.
type Series struct {
	Label     string
	X, Y      []float64
	Low, High []float64
	Beneath   int // how many bands of the same colour lie under this one
	Line      bool
	Markers   bool
	BarWidth  float64 // in units of X; 0: no bars
	Guide     bool    // a thin black line to compare the data with
	Faint     bool    // a thin grey line, as a background to the others
	Solid     bool    // no dashes, whatever the style: they blur a ragged curve
	Style     int     // the place in the cycle of colours, dashes and markers
	Variant   int     // how many series before it have that Style: it keeps the colour, with other dashes and markers
}

// palette holds the colours of Okabe and Ito, which readers with any common colour blindness tell apart.
// Their yellow is left out: it is too faint on white.
var palette = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

// dashes and shapes keep curves apart in a grey print, and where one lies on another.
var (
	dashes = [][]vg.Length{nil, {5, 2.5}, {1.5, 1.8}, {7, 2, 1.5, 2}, {3, 3}}
	shapes = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, diamond{}, ring{}}
)

// diamond is a filled marker. The crosses of gonum/plot are too thin to see on a line.
type diamond struct{}

// DrawGlyph implements draw.GlyphDrawer.
func (diamond) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.25 * style.Radius
	c.FillPolygon(style.Color, []vg.Point{{X: at.X - r, Y: at.Y}, {X: at.X, Y: at.Y + r}, {X: at.X + r, Y: at.Y}, {X: at.X, Y: at.Y - r}})
}

// ring is an open marker, with a line that shows in a light colour too.
type ring struct{}

// DrawGlyph implements draw.GlyphDrawer.
func (ring) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	var circle vg.Path
	circle.Move(vg.Point{X: at.X + style.Radius, Y: at.Y})
	circle.Arc(at, style.Radius, 0, 2*math.Pi)
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: style.Radius / 2})
	c.Stroke(circle)
}

func (s *Series) color() color.NRGBA { return palette[s.Style%len(palette)] }

func (s *Series) shade() color.NRGBA {
	c := s.color()
	c.A = 0x38
	return c
}

func (s *Series) lineStyle() draw.LineStyle {
	pattern := dashes[(s.Style+s.Variant)%len(dashes)]
	if s.Solid && s.Variant == 0 {
		pattern = nil
	}
	if s.Faint {
		return draw.LineStyle{Color: color.Gray{Y: 0xa8}, Width: 0.7}
	}
	if s.Guide {
		return draw.LineStyle{Color: ink, Width: 0.8, Dashes: dashes[(s.Style+1)%len(dashes)]}
	}
	return draw.LineStyle{Color: s.color(), Width: 1.4, Dashes: pattern}
}

func (s *Series) marker() draw.GlyphStyle {
	radius := vg.Length(2.6)
	if len(s.X) > 100 {
		radius = 1.5
	}
	return draw.GlyphStyle{Color: s.color(), Radius: radius, Shape: shapes[(s.Style+s.Variant)%len(shapes)]}
}

// Plot implements plot.Plotter. A value with no place on the axes leaves a gap.
func (s *Series) Plot(c draw.Canvas, p *plot.Plot) {
	at := func(x, y float64) vg.Point { return vg.Point{X: c.X(p.X.Norm(x)), Y: c.Y(p.Y.Norm(y))} }
	for _, run := range s.runs(p, s.Low, s.High) {
		var edge, back []vg.Point
		for i := run[0]; i < run[1]; i++ {
			edge, back = append(edge, at(s.X[i], s.High[i])), append(back, at(s.X[i], s.Low[i]))
		}
		back = thin(back)
		slices.Reverse(back)
		c.FillPolygon(s.shade(), c.ClipPolygonXY(append(thin(edge), back...)))
	}
	marked := map[[2]int]bool{} // one marker to a third of a point keeps a dense cloud small
	for _, run := range s.runs(p, s.Y, s.Y) {
		var points []vg.Point
		for i := run[0]; i < run[1]; i++ {
			points = append(points, at(s.X[i], s.Y[i]))
			if s.BarWidth > 0 {
				bar := vg.Rectangle{Min: at(s.X[i]-s.BarWidth/2, 0), Max: at(s.X[i]+s.BarWidth/2, s.Y[i])}
				c.FillPolygon(s.color(), c.ClipPolygonXY(corners(bar)))
				numberBar(c, bar, s.Y[i])
			}
		}
		if s.Line {
			c.StrokeLines(s.lineStyle(), c.ClipLinesXY(thin(points))...)
		}
		if s.Markers || s.Line && len(points) == 1 {
			for _, point := range points {
				if cell := [2]int{int(3 * point.X), int(3 * point.Y)}; !marked[cell] {
					marked[cell] = true
					c.DrawGlyph(s.marker(), point)
				}
			}
		}
	}
}

// numberBar writes the value at the end of a bar that is wide enough, so that a low bar can be read too.
func numberBar(c draw.Canvas, bar vg.Rectangle, value float64) {
	style, text := textStyle(7), numeral.Round(value, 2)
	at := vg.Point{X: (bar.Min.X + bar.Max.X) / 2, Y: bar.Max.Y + 1}
	if style.XAlign = draw.XCenter; value < 0 {
		style.YAlign, at.Y = draw.YTop, at.Y-2
	}
	if width := bar.Size().X; width > 18 && style.Width(text) < 1.5*width && c.Contains(at) {
		c.FillText(style, at, text)
	}
}

// runs returns the ranges of consecutive indices at which high can be drawn and low is a number.
func (s *Series) runs(p *plot.Plot, low, high []float64) (runs [][2]int) {
	for i := range high {
		if !fits(&p.X, s.X[i]) || !fits(&p.Y, high[i]) || !finite(low[i]) {
			continue
		}
		if n := len(runs); n > 0 && runs[n-1][1] == i {
			runs[n-1][1]++
		} else {
			runs = append(runs, [2]int{i, i + 1})
		}
	}
	return runs
}

func corners(r vg.Rectangle) []vg.Point {
	return []vg.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}}
}
