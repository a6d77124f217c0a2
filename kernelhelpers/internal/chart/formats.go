package chart

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf16"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// SVG returns the figure as a file that needs no font. Its animations play, with no script.
func (s Sheet) SVG() []byte {
	l := s.layout()
	c := newSVG(l.Width, l.total)
	if l.Frames() > 1 {
		l.drawMoving(c)
	} else {
		l.drawStill(c)
	}
	return c.document(s.Comments)
}

// PNG returns the figure at the given dots per inch.
func (s Sheet) PNG(dpi int) ([]byte, error) {
	l := s.layout()
	c := vgimg.NewWith(vgimg.UseWH(l.Width, l.total), vgimg.UseDPI(dpi))
	l.drawStill(outlined{c})
	var out bytes.Buffer
	if err := png.Encode(&out, c.Image()); err != nil {
		return nil, err
	}
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(float64(dpi)/0.0254+0.5))
	chunks := pngChunk("pHYs", slices.Concat(perMetre, perMetre, []byte{1}))
	if len(s.Comments) > 0 {
		chunks = append(chunks, pngChunk("iTXt", []byte("Comment\x00\x00\x00\x00\x00"+strings.Join(s.Comments, "\n")))...)
	}
	const afterHeader = 33
	return slices.Insert(out.Bytes(), afterHeader, chunks...), nil
}

func pngChunk(kind string, data []byte) []byte {
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), kind...)
	chunk = append(chunk, data...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}

// PDF returns the figure as one page that needs no font.
func (s Sheet) PDF() ([]byte, error) {
	l := s.layout()
	sortPDFs()
	c := &pdfCanvas{Canvas: vgpdf.New(l.Width, l.total)}
	l.drawStill(outlined{c})
	var out bytes.Buffer
	if _, err := c.WriteTo(&out); err != nil {
		return nil, err
	}
	dates := regexp.MustCompile(`(/(?:Creation|Mod)Date \(D:)\d{14}`)
	data := dates.ReplaceAll(out.Bytes(), []byte("${1}20000101000000"))
	return withSubject(data, s.Comments), nil
}

var pdfTrailer = regexp.MustCompile(`trailer\s*<<\s*(/Size \d+\s*/Root \d+ 0 R)\s*/Info (\d+) 0 R\s*>>\s*startxref\s*(\d+)\s*%%EOF\s*$`)

// withSubject appends an update to a PDF that makes the lines the subject among its properties, which gonum's canvas
// cannot set. They also stand there as comments, for a search of the file.
func withSubject(data []byte, lines []string) []byte {
	m := pdfTrailer.FindSubmatch(data)
	if m == nil || len(lines) == 0 {
		return data
	}
	subject := []byte{0xfe, 0xff}
	for _, unit := range utf16.Encode([]rune(strings.Join(lines, "\n"))) {
		subject = binary.BigEndian.AppendUint16(subject, unit)
	}
	data = fmt.Appendf(data, "%% %s\n", strings.Join(lines, "\n% "))
	object := len(data)
	data = fmt.Appendf(data, "%s 0 obj\n<< /Subject <%X> >>\nendobj\n", m[2], subject)
	return fmt.Appendf(data, "xref\n0 1\n0000000000 65535 f \n%[1]s 1\n%010[2]d 00000 n \ntrailer\n<< %[3]s /Info %[1]s 0 R /Prev %[4]s >>\nstartxref\n%[5]d\n%%%%EOF\n",
		m[2], object, m[1], m[3], len(data))
}

var sortPDFs = sync.OnceFunc(func() { fpdf.SetDefaultCatalogSort(true) })

// pdfCanvas mends gonum's, which draws images upside down and darkens a translucent colour.
type pdfCanvas struct {
	*vgpdf.Canvas
	width int
}

// SetColor implements vg.Canvas.
func (c *pdfCanvas) SetColor(v color.Color) {
	if v != nil {
		n := color.NRGBAModel.Convert(v).(color.NRGBA)
		v = color.RGBA(n) // the channels as they are, not multiplied by the opacity
	}
	c.Canvas.SetColor(v)
}

// DrawImage implements vg.Canvas. It makes each map wider than the one before, by a pixel if need be:
// the PDF library sorts images by their width, and leaves those of equal width in random order.
func (c *pdfCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	if source, ok := img.(*image.Paletted); ok {
		b := source.Rect
		c.width = max(c.width+1, b.Dx())
		wider := image.NewPaletted(image.Rect(0, 0, c.width, b.Dy()), source.Palette)
		for i := range wider.Pix {
			wider.Pix[i] = source.ColorIndexAt(b.Min.X+i%c.width*b.Dx()/c.width, b.Max.Y-1-i/c.width)
		}
		img = wider
	}
	c.Canvas.DrawImage(r, img)
}
