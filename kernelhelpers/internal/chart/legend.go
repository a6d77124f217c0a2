package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendSize = 9
	legendRow  = 13
	legendGap  = 3 // above it
	swatch     = 22
	swatchGap  = 5
	entryGap   = 14
)

// legend is a list of labelled series. It gets a strip of its own, so it never covers data.
type legend []*Series

func (p *Panel) legend() (l legend) {
	for _, s := range p.Series() {
		if s.Label != "" && !slices.ContainsFunc(l, s.looksLike) {
			l = append(l, s)
		}
	}
	return l
}

func (s *Series) looksLike(o *Series) bool {
	return s.Label == o.Label && s.Style == o.Style && s.Variant == o.Variant && s.Line == o.Line && s.Markers == o.Markers &&
		s.Guide == o.Guide && s.Faint == o.Faint && s.Solid == o.Solid && (s.Low == nil) == (o.Low == nil) && (s.BarWidth > 0) == (o.BarWidth > 0)
}

// legendLine is a row of entries, or one entry whose label takes several lines.
type legendLine struct {
	entries []*Series
	labels  [][]string
	widths  []vg.Length
	width   vg.Length
}

func (l legendLine) height() vg.Length { return legendRow * vg.Length(len(l.labels[0])) }

func (l legend) lines(width vg.Length) (lines []legendLine) {
	style := textStyle(legendSize)
	for _, s := range l {
		label := wrap(style, s.Label, width-swatch-swatchGap)
		w := min(width, swatch+swatchGap+style.Width(s.Label))
		if len(label) > 1 {
			w = width
		}
		if n := len(lines); n == 0 || lines[n-1].width+entryGap+w > width {
			lines = append(lines, legendLine{width: -entryGap})
		}
		last := &lines[len(lines)-1]
		last.entries, last.labels, last.widths = append(last.entries, s), append(last.labels, label), append(last.widths, w)
		last.width += entryGap + w
	}
	return lines
}

func (l legend) height(width vg.Length) (h vg.Length) {
	for _, line := range l.lines(width) {
		h = max(h, legendGap) + line.height()
	}
	return h
}

// draw puts the legend at the top of c.
func (l legend) draw(c draw.Canvas) {
	style := textStyle(legendSize)
	y := c.Max.Y - legendGap - legendRow/2 - 1
	for _, line := range l.lines(c.Size().X) {
		x := c.Center().X - line.width/2
		for i, s := range line.entries {
			s.swatch(c, x, y)
			for k, label := range line.labels[i] {
				c.FillText(style, vg.Point{X: x + swatch + swatchGap, Y: y - 3 - vg.Length(k)*legendRow}, label)
			}
			x += line.widths[i] + entryGap
		}
		y -= line.height()
	}
}

func (s *Series) swatch(c draw.Canvas, x, y vg.Length) {
	box := corners(vg.Rectangle{Min: vg.Point{X: x, Y: y - 4}, Max: vg.Point{X: x + swatch, Y: y + 4}})
	for i := 0; s.Low != nil && i <= s.Beneath; i++ {
		c.FillPolygon(s.shade(), box)
	}
	if s.BarWidth > 0 {
		c.FillPolygon(s.color(), box)
	}
	if s.Line {
		c.StrokeLine2(s.lineStyle(), x, y, x+swatch, y)
	}
	if s.Markers {
		marker := s.marker()
		marker.Radius = 2.6
		c.DrawGlyphNoClip(marker, vg.Point{X: x + swatch/2, Y: y})
	}
}
