package chart

import (
	"errors"
	"image/color"
	"strings"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-fonts/dejavu/dejavusansoblique"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

const typeface, slantedTypeface = "DejaVu Sans", "DejaVu Sans Oblique"

var ink = color.Gray{Y: 0x1a}

// handler sets text in DejaVu Sans, which has the Greek letters, superscripts and subscripts that gonum's default lacks.
var handler = sync.OnceValue(func() text.Handler {
	upright, err1 := sfnt.Parse(dejavusans.TTF)
	slanted, err2 := sfnt.Parse(dejavusansoblique.TTF)
	if err := errors.Join(err1, err2); err != nil {
		panic(err) // the fonts are compiled in
	}
	return withTeX{text.Plain{Fonts: font.NewCache(font.Collection{
		{Font: font.Font{Typeface: typeface}, Face: upright}, {Font: font.Font{Typeface: slantedTypeface}, Face: slanted},
	})}}
})

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: ink, Font: font.Font{Typeface: typeface, Size: size}, Handler: handler()}
}

// restyle changes the font and the colour of s, and keeps its alignment.
func restyle(s *text.Style, size vg.Length) {
	n := textStyle(size)
	s.Color, s.Font, s.Handler = n.Color, n.Font, n.Handler
}

// HasGlyph reports whether the font can draw r. Any other character is drawn as an empty box.
func HasGlyph(r rune) bool {
	i, err := handler().Cache().Lookup(font.Font{Typeface: typeface}, 10).Face.GlyphIndex(nil, r)
	return err == nil && i != 0
}

// wrap breaks s into lines no wider than width, at spaces where it can.
func wrap(style text.Style, s string, width vg.Length) []string {
	if !strings.Contains(s, "\n") && style.Width(s) <= width {
		return []string{s}
	}
	var lines []string
	for paragraph := range strings.SplitSeq(s, "\n") {
		line := ""
		for _, word := range words(paragraph) {
			switch {
			case line == "":
				line = word
			case style.Width(line+" "+word) <= width:
				line += " " + word
			default:
				lines, line = append(lines, line), word
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// glyph is one character of a font.
type glyph struct {
	font  *sfnt.Font
	index sfnt.GlyphIndex
}

// typeset calls place with each glyph of s and its distance from the start, in font units.
func typeset(f *sfnt.Font, s string, place func(g glyph, x vg.Length)) {
	var (
		buffer   sfnt.Buffer
		x        fixed.Int26_6
		previous sfnt.GlyphIndex
	)
	em := fixed.Int26_6(f.UnitsPerEm())
	for i, r := range s {
		index, _ := f.GlyphIndex(&buffer, r) // 0, the empty box, where the font has none
		if i > 0 {
			kern, _ := f.Kern(&buffer, previous, index, em, 0)
			x += kern
		}
		if r != ' ' {
			place(glyph{f, index}, vg.Length(x))
		}
		advance, _ := f.GlyphAdvance(&buffer, index, em, 0)
		x, previous = x+advance, index
	}
}

// outline appends the glyph's contours to path, scaled from font units and moved to origin.
func (g glyph) outline(path vg.Path, origin vg.Point, scale vg.Length) vg.Path {
	segments, _ := g.font.LoadGlyph(nil, g.index, fixed.Int26_6(g.font.UnitsPerEm()), nil)
	for _, s := range segments {
		at := func(i int) vg.Point {
			return vg.Point{X: origin.X + scale*vg.Length(s.Args[i].X), Y: origin.Y - scale*vg.Length(s.Args[i].Y)}
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(at(0))
		case sfnt.SegmentOpLineTo:
			path.Line(at(0))
		case sfnt.SegmentOpQuadTo:
			path.QuadTo(at(0), at(1))
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(at(0), at(1), at(2))
		}
	}
	return path
}

// outlined is a canvas that draws text as shapes, so that it needs none of the reader's fonts.
type outlined struct{ vg.CanvasSizer }

// FillString implements vg.Canvas.
func (c outlined) FillString(f font.Face, at vg.Point, s string) {
	var path vg.Path
	scale := f.Font.Size / vg.Length(f.Face.UnitsPerEm())
	typeset(f.Face, s, func(g glyph, x vg.Length) {
		path = g.outline(path, vg.Point{X: at.X + scale*x, Y: at.Y}, scale)
	})
	for i, p := range path { // PDF has no quadratic curves
		if len(p.Control) == 1 {
			pull := p.Control[0].Scale(2)
			path[i].Control = []vg.Point{path[i-1].Pos.Add(pull).Scale(1. / 3), p.Pos.Add(pull).Scale(1. / 3)}
		}
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}
