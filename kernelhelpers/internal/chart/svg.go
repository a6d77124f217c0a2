package chart

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// svgCanvas writes compact SVG in which each glyph is defined once, as a shape.
// gonum's own SVG canvas names fonts that the reader may not have.
type svgCanvas struct {
	width, height vg.Length
	body, defs    bytes.Buffer
	glyphs        map[glyph]int
	svgState
	saved []svgState
}

type svgState struct {
	color     color.NRGBA
	lineWidth vg.Length
	dashes    string
	groups    int // opened since the last Push
}

func newSVG(width, height vg.Length) *svgCanvas {
	c := &svgCanvas{width: width, height: height, glyphs: map[glyph]int{}}
	vg.Initialize(c)
	return c
}

func (c *svgCanvas) Size() (w, h vg.Length)   { return c.width, c.height }
func (c *svgCanvas) SetLineWidth(w vg.Length) { c.lineWidth = w }
func (c *svgCanvas) Rotate(radians float64)   { c.transform("rotate(%.6g)", radians*180/math.Pi) }
func (c *svgCanvas) Translate(p vg.Point)     { c.transform("translate(%s)", pair(p)) }
func (c *svgCanvas) Scale(x, y float64)       { c.transform("scale(%.6g %.6g)", x, y) }

func (c *svgCanvas) SetColor(v color.Color) {
	if v == nil {
		v = color.Black
	}
	c.color = color.NRGBAModel.Convert(v).(color.NRGBA)
}

func (c *svgCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.dashes = ""
	if len(pattern) > 0 {
		lengths := make([]string, len(pattern))
		for i, l := range pattern {
			lengths[i] = short(l)
		}
		c.dashes = fmt.Sprintf(` stroke-dasharray="%s" stroke-dashoffset="%s"`, strings.Join(lengths, " "), short(offset))
	}
}

func (c *svgCanvas) transform(format string, args ...any) {
	fmt.Fprintf(&c.body, `<g transform="`+format+`">`, args...)
	c.groups++
}

func (c *svgCanvas) Push() {
	c.saved = append(c.saved, c.svgState)
	c.groups = 0
}

func (c *svgCanvas) Pop() {
	c.body.WriteString(strings.Repeat("</g>", c.groups))
	last := len(c.saved) - 1
	c.svgState, c.saved = c.saved[last], c.saved[:last]
}

func (c *svgCanvas) paint(property string) string {
	s := fmt.Sprintf(`%s="#%02x%02x%02x"`, property, c.color.R, c.color.G, c.color.B)
	if c.color.A < 255 {
		s += fmt.Sprintf(` %s-opacity="%.2f"`, property, float64(c.color.A)/255)
	}
	return s
}

func (c *svgCanvas) Stroke(p vg.Path) {
	if c.lineWidth > 0 {
		fmt.Fprintf(&c.body, `<path d="%s" %s stroke-width="%s"%s/>`+"\n", pathData(p), c.paint("stroke"), short(c.lineWidth), c.dashes)
	}
}

func (c *svgCanvas) Fill(p vg.Path) {
	fmt.Fprintf(&c.body, `<path d="%s" %s/>`+"\n", pathData(p), c.paint("fill"))
}

func (c *svgCanvas) FillString(f font.Face, at vg.Point, s string) {
	fmt.Fprintf(&c.body, `<g aria-label="%s" transform="translate(%s) scale(%.5g)" %s>`,
		xmlText(s), pair(at), f.Font.Size/vg.Length(f.Face.UnitsPerEm()), c.paint("fill"))
	typeset(f.Face, s, func(g glyph, x vg.Length) {
		id, ok := c.glyphs[g]
		if !ok {
			id = len(c.glyphs)
			c.glyphs[g] = id
			fmt.Fprintf(&c.defs, `<path id="g%d" d="%s"/>`+"\n", id, pathData(g.outline(nil, vg.Point{}, 1)))
		}
		fmt.Fprintf(&c.body, `<use xlink:href="#g%d" x="%s"/>`, id, short(x))
	})
	c.body.WriteString("</g>\n")
}

func (c *svgCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	var data bytes.Buffer
	if png.Encode(&data, img) != nil {
		return // an image without pixels
	}
	fmt.Fprintf(&c.body, `<image transform="scale(1 -1)" x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" xlink:href="data:image/png;base64,%s"/>`+"\n",
		short(r.Min.X), short(-r.Max.Y), short(r.Size().X), short(r.Size().Y), base64.StdEncoding.EncodeToString(data.Bytes()))
}

// document returns the finished file, with the comments as its description.
func (c *svgCanvas) document(comments []string) []byte {
	description := ""
	for _, line := range comments {
		description += xmlText(line) + "\n"
	}
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%[1]spt" height="%[2]spt" viewBox="0 0 %[1]s %[2]s">
<desc>%[6]s</desc>
<defs>
%[3]s</defs>
<g transform="matrix(1 0 0 -1 0 %[2]s)" fill="none" stroke-linejoin="round">
%[4]s%[5]s</g>
</svg>
`, short(c.width), short(c.height), c.defs.Bytes(), c.body.Bytes(), strings.Repeat("</g>", c.groups), description)
}

func pathData(p vg.Path) []byte {
	var d []byte
	for i, part := range p {
		switch part.Type {
		case vg.MoveComp:
			d = append(d, "M"+pair(part.Pos)...)
		case vg.LineComp:
			d = append(d, "L"+pair(part.Pos)...)
		case vg.CurveComp:
			d = append(d, "LQC"[len(part.Control)])
			for _, control := range part.Control {
				d = append(d, pair(control)+" "...)
			}
			d = append(d, pair(part.Pos)...)
		case vg.ArcComp:
			d = appendArc(d, part, i == 0)
		case vg.CloseComp:
			d = append(d, 'Z')
		}
	}
	return d
}

// appendArc writes an arc as two halves, since SVG cannot draw a whole circle as one.
func appendArc(d []byte, arc vg.PathComp, first bool) []byte {
	at := func(share float64) string {
		sin, cos := math.Sincos(arc.Start + share*arc.Angle)
		return pair(arc.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(arc.Radius)))
	}
	command, sweep := "L", 1
	if first {
		command = "M"
	}
	if arc.Angle < 0 {
		sweep = 0
	}
	half := fmt.Sprintf("A%[1]s %[1]s 0 0 %d ", short(arc.Radius), sweep)
	return append(d, command+at(0)+half+at(0.5)+half+at(1)...)
}

func short(l vg.Length) string {
	return strconv.FormatFloat(math.Round(float64(l)*100)/100+0, 'f', -1, 64)
}

func pair(p vg.Point) string { return short(p.X) + " " + short(p.Y) }

// xmlText escapes s and replaces the characters that XML forbids.
func xmlText(s string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if r < ' ' || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, s))
}
