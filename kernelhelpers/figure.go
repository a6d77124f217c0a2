package kernelhelpers

import (
	"encoding/base64"
	"fmt"
	"html"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// Figure is one or more panels with a legend and a caption.
// The methods that return a *Figure change it and return it, so that calls chain.
//
// Figures lie on white, so that they read the same in a dark theme. Curves differ in colour (Okabe and Ito's palette)
// and, unless they are ragged, in dash. Text is plain Unicode, such as ξ₁ or 10⁻³, drawn as shapes in DejaVu Sans: a character
// that this font lacks shows as a box. In titles, labels and legends, TeX may stand between dollar signs, as in
// `$\langle u_x^2 \rangle$`. The same figure always gives the same bytes.
type Figure struct {
	sheet chart.Sheet
	about string // what it shows, for a reader who cannot see it
	remarks
}

// newFigure puts the panels side by side: three to a row, or two rows of two.
func newFigure(about string, panels ...*chart.Panel) *Figure {
	columns := 3
	if len(panels) == 4 {
		columns = 2
	}
	return &Figure{sheet: chart.Sheet{Panels: panels, Columns: columns}, about: about}
}

// Grid joins the panels of the figures into one figure with that many columns.
// Each gets a letter, unless its title starts with one, such as "(a)". The panels are shared, not copied. Warnings carry over; captions do not.
func Grid(columns int, figures ...*Figure) *Figure {
	if columns < 1 || columns > 6 || len(figures) == 0 {
		failf("Grid: needs 1 to 6 columns and a figure, got %d columns and %d figures", columns, len(figures))
	}
	g := &Figure{sheet: chart.Sheet{Columns: columns}}
	var about []string
	for _, f := range figures {
		g.sheet.Panels = append(g.sheet.Panels, f.panels()...)
		g.inherit(f.remarks)
		about = append(about, f.about)
	}
	g.about = strings.Join(slices.Compact(about), "; ")
	return g
}

// GridOf joins the figures that draw makes of the values, as [Grid] does.
func GridOf[T any](columns int, values []T, draw func(T) *Figure) *Figure {
	return Grid(columns, Each(values, draw)...)
}

func (f *Figure) panels() []*chart.Panel {
	if f == nil || len(f.sheet.Panels) == 0 {
		failf("the figure is empty: make one with a helper such as Plot or Snapshots")
	}
	return f.sheet.Panels
}

// Title sets the heading of the only panel, or one above all panels. It is formatted as by fmt.Sprintf.
func (f *Figure) Title(format string, args ...any) *Figure {
	if panels := f.panels(); len(panels) == 1 {
		panels[0].Plot.Title.Text = sprint(format, args)
	} else {
		f.sheet.Title = sprint(format, args)
	}
	return f
}

// Caption sets the text below the figure in a notebook. It is formatted as by fmt.Sprintf.
// There %g and %f write a number as −5.3×10⁻⁵, and %v as Go does.
func (f *Figure) Caption(format string, args ...any) *Figure {
	f.caption = sprint(format, args)
	return f
}

// YLabel names the vertical axis of every panel.
func (f *Figure) YLabel(label string) *Figure {
	for _, p := range f.panels() {
		p.Plot.Y.Label.Text = label
	}
	return f
}

// LogX makes the horizontal axes logarithmic. Values ≤ 0 are left out, and a note counts them.
func (f *Figure) LogX() *Figure {
	for _, p := range f.panels() {
		p.LogX()
	}
	return f
}

// LogY makes the vertical axes logarithmic. Values ≤ 0 are left out, and a note counts them.
func (f *Figure) LogY() *Figure {
	for _, p := range f.panels() {
		p.LogY()
	}
	return f
}

// ShareY gives the panels one vertical range, so that their heights can be compared.
// Linear and logarithmic panels each share a range of their own, and maps stay as they are.
func (f *Figure) ShareY() *Figure {
	chart.ShareYByScale(f.panels())
	return f
}

// Size sets the width and height of the panels together, in inches. Legends and warnings add to the height.
func (f *Figure) Size(width, height float64) *Figure {
	columns := min(f.sheet.Columns, len(f.panels()))
	rows := (len(f.sheet.Panels) + columns - 1) / columns
	leastWidth, leastHeight := 2*float64(columns), 1.5*float64(rows)
	if !(width >= leastWidth && height >= leastHeight && width <= 30 && height <= 30) {
		failf("Size: %g by %g inches is out of range: this figure takes from %g by %g to 30 by 30", width, height, leastWidth, leastHeight)
	}
	f.sheet.Width, f.sheet.Height = vg.Length(width)*vg.Inch, vg.Length(height)*vg.Inch
	return f
}

// Acknowledge says that the author knows of the warnings that hold the words, such as "tolerance not reached".
// Those that the figure has by now then move from the picture of a saved file to its metadata. Any other still shows.
func (f *Figure) Acknowledge(words string) *Figure {
	if f.panels(); strings.TrimSpace(words) == "" {
		failf("Acknowledge: quote some words of the warning, such as \"tolerance not reached\"")
	}
	for _, w := range f.warnings {
		if strings.Contains(w.String(), words) {
			f.acknowledged = union(f.acknowledged, []string{w.text})
			f.record([]parameter{named("acknowledged", words)})
		}
	}
	return f
}

// openWarnings returns those that the author has not acknowledged.
func (f *Figure) openWarnings() warnings {
	return slices.DeleteFunc(slices.Clone(f.warnings), func(w warning) bool { return slices.Contains(f.acknowledged, w.text) })
}

// Panel returns a figure of panel i alone, counted from 0, with the same warnings. The panel is shared, not copied.
func (f *Figure) Panel(i int) *Figure {
	if n := len(f.panels()); i < 0 || i >= n {
		failf("Panel: there is no panel %d: this figure has 0 to %d", i, n-1)
	}
	return newFigure(f.about, f.sheet.Panels[i]).from(f.remarks)
}

// from gives the figure the warnings and the parameters of what it shows.
func (f *Figure) from(r remarks) *Figure {
	f.inherit(r)
	return f
}

// Panels returns the plots, row by row. A change to one shows in every later rendering of the figure.
// The legend and the colour bar belong to the figure, outside the plots.
func (f *Figure) Panels() []*plot.Plot {
	var plots []*plot.Plot
	for _, p := range f.panels() {
		plots = append(plots, p.Plot)
	}
	return plots
}

// notes says what the panels could not draw.
func (f *Figure) notes() (notes []string) {
	var notFinite, notPositive int
	for _, p := range f.panels() {
		a, b := p.Omitted()
		notFinite, notPositive = notFinite+a, notPositive+b
	}
	if notFinite > 0 {
		notes = append(notes, fmt.Sprintf("Not drawn: %s (NaN or infinite).", count(notFinite, "value")))
	}
	if notPositive > 0 {
		notes = append(notes, fmt.Sprintf("Not drawn: %s (zero or negative on a logarithmic axis).", count(notPositive, "value")))
	}
	return notes
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// standalone is the sheet for a file, where warnings have to be part of the picture.
func (f *Figure) standalone() chart.Sheet {
	s := f.inline()
	s.Warnings, s.Comments = apply(f.openWarnings(), warning.String), f.comments()
	return s
}

func (f *Figure) inline() chart.Sheet {
	s := f.sheet
	s.Notes = slices.Concat(s.Notes, f.notes(), s.Untypeset())
	return s
}

// HTML returns the warnings, the figure as an img element, and the caption.
// On a narrow screen a second drawing, with the panels one above the other, takes the place of the first.
// In print an animation shows its last frame.
func (f *Figure) HTML() string { return f.openWarnings().html() + f.bodyHTML() }

func (f *Figure) bodyHTML() string {
	const (
		leastScale = 0.7 // below this, the numbers on the axes are under 8 pixels high
		margins    = 32  // of a page, in pixels
	)
	address := func(s chart.Sheet) string {
		return "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(s.SVG())
	}
	size := func(s chart.Sheet) string {
		width, height := s.Size()
		return fmt.Sprintf(`width="%.0f" height="%.0f"`, width.Dots(96), height.Dots(96))
	}
	s, others := f.inline(), ""
	if s.Frames() > 1 {
		others = fmt.Sprintf(`<source media="print" srcset="%s">`, address(s.Still()))
	}
	if width, _ := s.Size(); leastScale*width > chart.StackWidth {
		others += fmt.Sprintf(`<source media="screen and (max-width:%.0fpx)" srcset="%s" %s>`,
			leastScale*width.Dots(96)+margins, address(s.Stacked()), size(s.Stacked()))
	}
	return fmt.Sprintf(`<figure class="sgks-figure" style="margin:8px 0"><picture>%s<img src="%s" alt="%s" %s style="max-width:100%%;height:auto"></picture>%s</figure>`,
		others, address(s), html.EscapeString(f.about), size(s), f.captionHTML())
}

// SVG returns the figure, warnings included, with its text drawn as shapes.
func (f *Figure) SVG() []byte { return f.standalone().SVG() }

// PNG returns the figure, warnings included, at 300 dots per inch.
func (f *Figure) PNG() []byte {
	data, err := f.standalone().PNG(300)
	check(err)
	return data
}

// PDF returns the figure, warnings included, with its text drawn as shapes.
func (f *Figure) PDF() []byte {
	data, err := f.standalone().PDF()
	check(err)
	return data
}

// GIF returns the figure, warnings included, at 120 dots per inch. An animation plays in it, as in SVG and HTML.
func (f *Figure) GIF() []byte {
	data, err := f.standalone().GIF(120)
	check(err)
	return data
}

// String describes the figure in words.
func (f *Figure) String() string {
	return strings.TrimSpace(f.warningsText("") + "[Figure: " + f.about + ". Save writes it to a file.] " + strings.TrimSpace(f.caption+" "+f.source()))
}
