package chart

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"example.com/sgksnb/kernelhelpers/internal/mathml"
)

// These lengths are in ems of the text around them, and near to those of TeX in running text.
const (
	scriptSize  = 0.7
	scriptRaise = 0.38
	scriptDrop  = 0.2
	axisHeight  = 0.31 // of a fraction's bar, level with the minus sign
	clearance   = 0.1  // between a bar or an accent and what it stands over
	ruleWidth   = 0.06
	rootWidth   = 0.55 // of the hook of a root
)

// box is set text. Its origin is on the baseline at the left, and its height and depth are those of its ink.
type box struct {
	width, height, depth vg.Length
	pieces               []piece
}

// piece is a text, or else a line through some points.
type piece struct {
	at     vg.Point
	face   font.Face
	text   string
	points []vg.Point
}

// put adds another box, with its origin at a point.
func (b *box) put(other box, x, y vg.Length) {
	for _, p := range other.pieces {
		p.at = p.at.Add(vg.Point{X: x, Y: y})
		b.pieces = append(b.pieces, p)
	}
	b.width, b.height, b.depth = max(b.width, x+other.width), max(b.height, other.height+y), max(b.depth, other.depth-y)
}

// append adds another box at the right, raised by y.
func (b *box) append(other box, y vg.Length) {
	end := b.width + other.width // a space may be negative
	b.put(other, b.width, y)
	b.width = end
}

// rule adds a line that suits text of that size.
func (b *box) rule(size vg.Length, points ...vg.Point) {
	b.pieces = append(b.pieces, piece{face: font.Face{Font: font.Font{Size: size}}, points: points})
	for _, p := range points {
		b.height = max(b.height, p.Y)
	}
}

func (b box) draw(c vg.Canvas, origin vg.Point) {
	for _, p := range b.pieces {
		at := origin.Add(p.at)
		if p.points == nil {
			c.FillString(p.face, at, p.text)
			continue
		}
		var path vg.Path
		path.Move(at.Add(p.points[0]))
		for _, point := range p.points[1:] {
			path.Line(at.Add(point))
		}
		c.SetLineWidth(ruleWidth * p.face.Font.Size)
		c.SetLineDash(nil, 0)
		c.Stroke(path)
	}
}

func setText(s string, name font.Typeface, size vg.Length) box {
	if s == "" {
		return box{}
	}
	face := handler().Cache().Lookup(font.Font{Typeface: name}, size)
	b := box{width: face.Width(s), depth: -size, pieces: []piece{{face: face, text: s}}}
	em := fixed.Int26_6(face.Face.UnitsPerEm())
	typeset(face.Face, s, func(g glyph, _ vg.Length) {
		bounds, _, _ := g.font.GlyphBounds(nil, g.index, em, 0)
		b.height, b.depth = max(b.height, -size*vg.Length(bounds.Min.Y)/vg.Length(em)), max(b.depth, size*vg.Length(bounds.Max.Y)/vg.Length(em))
	})
	return b
}

// element is a piece of MathML.
type element struct {
	XMLName  xml.Name
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
	Class    string    `xml:"class,attr"`
	Width    string    `xml:"width,attr"`
	Variant  string    `xml:"mathvariant,attr"`
	Accent   string    `xml:"accent,attr"`
	Under    string    `xml:"accentunder,attr"`
	Bar      string    `xml:"linethickness,attr"`
}

// setFormula lays out TeX, by way of the MathML that reports show.
func setFormula(tex string, size vg.Length) (box, error) {
	formula, err := new(mathml.Macros).Convert(tex, false)
	if err != nil {
		return box{}, err
	}
	var root element
	if err := xml.Unmarshal([]byte("<mrow>"+strings.Join(formula.Pieces, "")+"</mrow>"), &root); err != nil {
		return box{}, err
	}
	return root.set(size, false)
}

// limitsAsScripts puts the limits of a sum beside it, as in running text.
var limitsAsScripts = strings.NewReplacer("munderover", "msubsup", "munder", "msub")

// set lays out an element. In a script, operators get no space around them.
func (e element) set(size vg.Length, script bool) (b box, err error) {
	name := limitsAsScripts.Replace(e.XMLName.Local)
	if e.Under != "" {
		name = "" // a brace, which is not set
	}
	parts := make([]box, len(e.Children))
	for i, child := range e.Children {
		if name == "mfrac" || i > 0 && e.Accent == "" && (strings.HasPrefix(name, "msu") || name == "mover") {
			parts[i], err = child.set(scriptSize*size, true)
		} else {
			parts[i], err = child.set(size, script)
		}
		if err != nil {
			return box{}, err
		}
	}
	var row box
	for _, p := range parts {
		row.append(p, 0)
	}
	switch {
	case name == "mi" || name == "mn" || name == "mo" || name == "mtext":
		return e.setToken(size)
	case name == "mspace":
		if ems, _ := strconv.ParseFloat(strings.TrimSuffix(e.Width, "em"), 64); !script || e.Class == "" {
			b.width = vg.Length(ems) * size
		}
	case name == "mrow" && e.Class == "overline":
		b = row
		b.rule(size, vg.Point{Y: row.height + 1.5*clearance*size}, vg.Point{X: row.width, Y: row.height + 1.5*clearance*size})
	case name == "mrow" && e.Class == "" || name == "math" || name == "mstyle":
		b = row
	case name == "msub" || name == "msup" || name == "msubsup":
		b = parts[0]
		if name != "msup" {
			b.put(parts[1], parts[0].width, -scriptDrop*size)
		}
		if raised := parts[len(parts)-1]; name != "msub" {
			lift := max(scriptRaise*size, parts[0].height-scriptRaise*size)
			b.put(raised, parts[0].width+clearance*size/2, lift-max(0, -raised.depth)) // a prime is drawn raised already
		}
	case name == "mfrac" && e.Bar == "":
		width := max(parts[0].width, parts[1].width) + 2*clearance*size
		b.put(parts[0], (width-parts[0].width)/2, (axisHeight+clearance)*size+max(0, parts[0].depth))
		b.put(parts[1], (width-parts[1].width)/2, (axisHeight-clearance)*size-parts[1].height)
		b.rule(size, vg.Point{Y: axisHeight * size}, vg.Point{X: width, Y: axisHeight * size})
		b.width = width
	case name == "msqrt":
		hook, top := rootWidth*size, row.height+1.5*clearance*size
		b.put(row, hook, 0)
		b.rule(size, vg.Point{Y: top / 3}, vg.Point{X: hook / 5, Y: top / 2.5}, vg.Point{X: hook / 2, Y: -row.depth}, vg.Point{X: 0.9 * hook, Y: top}, vg.Point{X: b.width, Y: top})
	case name == "mover":
		b = parts[0]
		b.put(parts[1], (parts[0].width-parts[1].width)/2+clearance*size, parts[0].height+clearance*size+parts[1].depth)
		b.width = parts[0].width
	default:
		return box{}, errors.New("a label takes only symbols, scripts, fractions, square roots and accents")
	}
	return b, nil
}

// spacingAccents stand in for the combining ones of \widehat and \widetilde, which have no width.
var spacingAccents = strings.NewReplacer("\u0302", "ˆ", "\u0303", "˜")

// setToken slants a name of one letter, as TeX does.
func (e element) setToken(size vg.Length) (box, error) {
	s := spacingAccents.Replace(strings.ReplaceAll(e.Text, "\u00a0", " "))
	if strings.ContainsFunc(s, func(r rune) bool { return !HasGlyph(r) }) {
		return box{}, fmt.Errorf("the font lacks a character of %+q", s)
	}
	if first, n := utf8.DecodeRuneInString(s); e.XMLName.Local == "mi" && e.Variant == "" && n == len(s) && unicode.In(first, unicode.Latin, unicode.Greek) {
		return setText(s, slantedTypeface, size), nil
	}
	return setText(s, typeface, size), nil
}
