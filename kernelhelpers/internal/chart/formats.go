package chart

import (
	"bytes"
	"image"
	"image/png"
	"regexp"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// SVG returns the figure as a file that needs no font.
func (s Sheet) SVG() []byte {
	l := s.layout()
	c := newSVG(l.Width, l.total)
	l.draw(c)
	return c.document()
}

// PNG returns the figure at the given dots per inch.
func (s Sheet) PNG(dpi int) ([]byte, error) {
	l := s.layout()
	c := vgimg.NewWith(vgimg.UseWH(l.Width, l.total), vgimg.UseDPI(dpi))
	l.draw(outlined{c})
	var out bytes.Buffer
	err := png.Encode(&out, c.Image())
	return out.Bytes(), err
}

// PDF returns the figure as one page that needs no font.
func (s Sheet) PDF() ([]byte, error) {
	l := s.layout()
	c := vgpdf.New(l.Width, l.total)
	l.draw(outlined{pdfCanvas{c}})
	var out bytes.Buffer
	if _, err := c.WriteTo(&out); err != nil {
		return nil, err
	}
	dates := regexp.MustCompile(`(/(?:Creation|Mod)Date \(D:)\d{14}`)
	return dates.ReplaceAll(out.Bytes(), []byte("${1}20000101000000")), nil
}

type pdfCanvas struct{ *vgpdf.Canvas }

// DrawImage implements vg.Canvas.
func (c pdfCanvas) DrawImage(r vg.Rectangle, img image.Image) { c.Canvas.DrawImage(r, img) }
