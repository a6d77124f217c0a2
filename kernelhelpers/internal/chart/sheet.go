// Package chart lays out and draws figures with gonum/plot. It knows no equation.
//
// It replaces the parts of gonum/plot that panic, hang or mislead on awkward data: the font, the scales,
// the ticks, the legend and the heat map. The same figure always gives the same bytes.
package chart

import (
	"image/color"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	border   = 8
	gutter   = 12
	textLine = 12
)

var banner = color.NRGBA{0xff, 0xe9, 0xb3, 0xff}

// Sheet is a grid of panels, with any text that must travel with them.
type Sheet struct {
	Panels        []*Panel
	Columns       int
	Width, Height vg.Length // of the panels together; 0: choose. Legends and text add to the height.
	Title         string
	Warnings      []string // above the panels
	Notes         []string // below them
	Comments      []string // lines that a file holds, but does not show
}

func (s Sheet) shape() (columns, rows int) {
	columns = max(1, min(s.Columns, len(s.Panels)))
	return columns, (len(s.Panels) + columns - 1) / columns
}

// StackWidth is that of a stacked sheet: 360 pixels, which a phone shows at full size.
const StackWidth = 270

// Stacked returns the sheet for a narrow screen, with one panel to a row.
func (s Sheet) Stacked() Sheet {
	const rowHeight = 190
	_, rows := s.shape()
	height := min(rowHeight, s.layout().Height/vg.Length(rows))
	s.Columns, s.Width, s.Height = 1, StackWidth, height*vg.Length(len(s.Panels))
	return s
}

// layout is a sheet with every length settled.
type layout struct {
	Sheet
	title, warnings, notes []string
	shared                 legend
	cell                   vg.Point
	strips                 []vg.Length // for the legends of each row
	total                  vg.Length
}

func (s Sheet) layout() layout {
	columns, rows := s.shape()
	if s.Width == 0 {
		s.Width = []vg.Length{450, 600, 660}[min(columns, 3)-1]
	}
	if s.Height == 0 {
		s.Height = vg.Length(rows) * []vg.Length{260, 215, 200}[min(max(columns, min(rows, 2)), 3)-1]
	}
	l := layout{Sheet: s, strips: make([]vg.Length, rows)}
	inner := s.Width - 2*border
	l.cell = vg.Point{X: (inner+gutter)/vg.Length(columns) - gutter, Y: (s.Height-2*border+gutter)/vg.Length(rows) - gutter}
	if s.Title != "" {
		l.title = wrap(textStyle(11), s.Title, inner)
	}
	for _, w := range s.Warnings {
		l.warnings = append(l.warnings, wrap(textStyle(9), "⚠ "+w, inner-12)...)
	}
	for _, n := range s.Notes {
		l.notes = append(l.notes, wrap(textStyle(8), n, inner)...)
	}
	drawn := slices.DeleteFunc(slices.Clone(s.Panels), func(p *Panel) bool { return p.series == nil && p.heat == nil })
	if len(drawn) > 0 {
		l.shared = drawn[0].legend()
	}
	if slices.ContainsFunc(drawn, func(p *Panel) bool { return !slices.EqualFunc(p.legend(), l.shared, (*Series).looksLike) }) {
		l.shared = nil
		for i, p := range s.Panels {
			l.strips[i/columns] = max(l.strips[i/columns], p.legend().height(l.cell.X))
		}
	}
	l.total = s.Height + l.bannerHeight() + (textLine+4)*vg.Length(len(l.title)) + textLine*vg.Length(len(l.notes)) + l.shared.height(inner)
	for _, h := range l.strips {
		l.total += h
	}
	return l
}

// Size returns the size of the finished figure.
func (s Sheet) Size() (width, height vg.Length) {
	l := s.layout()
	return l.Width, l.total
}

func (l layout) bannerHeight() vg.Length {
	if len(l.warnings) == 0 {
		return 0
	}
	return textLine*vg.Length(len(l.warnings)) + 14
}

// draw paints the figure on white, which keeps it legible on a dark page, and returns the data area of each panel.
func (l layout) draw(target vg.CanvasSizer) []draw.Canvas {
	c := draw.New(target)
	c.FillPolygon(color.White, corners(c.Rectangle))
	c = draw.Crop(c, border, -border, border, -border)
	if h := l.bannerHeight(); h > 0 {
		box := draw.Crop(c, 0, 0, c.Size().Y-h+6, 0)
		c.FillPolygon(banner, corners(box.Rectangle))
		for i, line := range l.warnings {
			c.FillText(textStyle(9), vg.Point{X: c.Min.X + 6, Y: c.Max.Y - 1 - textLine*vg.Length(i+1)}, line)
		}
		c.Max.Y -= h
	}
	heading := textStyle(11)
	heading.XAlign = draw.XCenter
	for _, line := range l.title {
		c.FillText(heading, vg.Point{X: c.Center().X, Y: c.Max.Y - 11}, line)
		c.Max.Y -= textLine + 4
	}
	for _, line := range slices.Backward(l.notes) {
		c.FillText(textStyle(8), c.Min, line)
		c.Min.Y += textLine
	}
	// Legends go below the axes, where they are not mistaken for a title.
	if h := l.shared.height(c.Size().X); h > 0 {
		l.shared.draw(draw.Crop(c, 0, 0, 0, h-c.Size().Y))
		c.Min.Y += h
	}
	return l.drawPanels(c)
}

func (l layout) drawPanels(c draw.Canvas) []draw.Canvas {
	columns, _ := l.shape()
	cells, plots := make([]draw.Canvas, len(l.Panels)), make([]*plot.Plot, len(l.Panels))
	left := make([]vg.Length, columns) // where the data of each column start
	top := c.Max.Y
	for i, p := range l.Panels {
		if i > 0 && i%columns == 0 {
			top -= l.cell.Y + gutter + l.strips[i/columns-1]
		}
		x := c.Min.X + vg.Length(i%columns)*(l.cell.X+gutter)
		cells[i] = c
		cells[i].Rectangle = vg.Rectangle{Min: vg.Point{X: x, Y: top - l.cell.Y}, Max: vg.Point{X: x + l.cell.X, Y: top}}
		plots[i] = p.prepare(cells[i], l.letter(i))
		left[i%columns] = max(left[i%columns], plots[i].DataCanvas(cells[i]).Min.X)
	}
	data := make([]draw.Canvas, len(l.Panels))
	for i, p := range l.Panels {
		area := draw.Crop(cells[i], left[i%columns]-plots[i].DataCanvas(cells[i]).Min.X, -p.barWidth(cells[i]), 0, 0)
		data[i] = drawPlot(*plots[i], area)
		if p.bar != nil {
			p.drawBar(cells[i], data[i])
		}
		if l.strips[i/columns] > 0 {
			p.legend().draw(draw.Crop(cells[i], 0, 0, -l.strips[i/columns], -l.cell.Y))
		}
	}
	return data
}

// drawPlot returns the data area. It draws the names of the axes itself: gonum makes room for a name
// at the arithmetic middle of its axis, and so squeezes the data of a logarithmic one.
func drawPlot(p plot.Plot, area draw.Canvas) draw.Canvas {
	x, y := p.X.Label, p.Y.Label
	for _, label := range []*string{&p.X.Label.Text, &p.Y.Label.Text} {
		if *label != "" {
			*label = " " + strings.Repeat("\n ", strings.Count(*label, "\n"))
		}
	}
	p.Draw(area)
	data := p.DataCanvas(area)
	area.FillText(x.TextStyle, vg.Point{X: data.Center().X, Y: area.Min.Y + x.TextStyle.FontExtents().Descent}, x.Text)
	y.TextStyle.Rotation += math.Pi / 2
	area.FillText(y.TextStyle, vg.Point{X: area.Min.X + y.TextStyle.Height(y.Text) - y.TextStyle.FontExtents().Descent, Y: data.Center().Y}, y.Text)
	return data
}

// ownLetter matches a title that the author has lettered.
var ownLetter = regexp.MustCompile(`^\s*(\([a-zA-Z]\)|[a-z]\))(\s|$)`)

func (l layout) letter(i int) string {
	if len(l.Panels) == 1 || len(l.Panels) > 26 || ownLetter.MatchString(l.Panels[i].Plot.Title.Text) {
		return ""
	}
	return "(" + string(rune('a'+i)) + ") "
}

// prepare returns a copy of the panel's plot that suits the cell, with the letter in its title.
func (p *Panel) prepare(cell draw.Canvas, letter string) *plot.Plot {
	setRoom(p.Plot, draw.Crop(cell, 0, -p.barWidth(cell), 0, 0))
	q := *p.Plot
	q.Title.Text = strings.Join(wrap(q.Title.TextStyle, strings.TrimSpace(letter+q.Title.Text), cell.Size().X), "\n")
	if len(p.frames) > 0 { // room for the label of a frame
		q.Title.Text += " "
		if q.Title.Text != " " {
			q.Title.Padding += textLine
		}
	}
	q.X.Label.Text = strings.Join(wrap(q.X.Label.TextStyle, q.X.Label.Text, cell.Size().X-50), "\n")
	q.Y.Label.Text = strings.Join(wrap(q.Y.Label.TextStyle, q.Y.Label.Text, cell.Size().Y-45), "\n")
	room := (cell.Size().X - 50) / vg.Length(max(1, len(p.names)))
	if slices.ContainsFunc(p.names, func(name string) bool { return q.X.Tick.Label.Width(name) > room-3 }) {
		q.X.Tick.Label.Rotation, q.X.Tick.Label.XAlign, q.X.Tick.Label.YAlign = math.Pi/4, draw.XRight, draw.YTop
	}
	return &q
}

func setRoom(p *plot.Plot, c draw.Canvas) {
	if t, ok := p.X.Tick.Marker.(*ticker); ok {
		t.room = c.Size().X - 50
	}
	if t, ok := p.Y.Tick.Marker.(*ticker); ok {
		t.room = c.Size().Y - 45
	}
}
