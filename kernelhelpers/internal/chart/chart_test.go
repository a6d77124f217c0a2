package chart

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"io"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

func line(label string, y ...float64) *Series {
	s := &Series{Label: label, Y: y, Line: true}
	for i := range y {
		s.X = append(s.X, float64(i+1))
	}
	return s
}

func sheet(panels ...*Panel) Sheet { return Sheet{Panels: panels, Columns: 2} }

func picture(t *testing.T, s Sheet) image.Image {
	t.Helper()
	data, err := s.PNG(72)
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// wellFormed checks that the SVG parses and holds only finite numbers.
func wellFormed(t *testing.T, svg []byte) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return
		} else if err != nil {
			t.Fatal(err)
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local != "image" {
			for _, a := range start.Attr {
				if strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf") {
					t.Fatalf("<%s> has %s=%.80q", start.Name.Local, a.Name.Local, a.Value)
				}
			}
		}
	}
}

// near counts the pixels that are close to a colour.
func near(img image.Image, r image.Rectangle, c color.NRGBA) (n int) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			p := color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA)
			if math.Abs(float64(p.R)-float64(c.R))+math.Abs(float64(p.G)-float64(c.G))+math.Abs(float64(p.B)-float64(c.B)) < 120 {
				n++
			}
		}
	}
	return n
}

func TestEachGlyphLeavesItsOwnInk(t *testing.T) {
	seen := map[string]string{}
	for _, title := range []string{"10³", "10⁻³", "10⁰", "10⁹", "10ₖ", "10∇", "10", "10\U000e0100"} {
		p := NewPanel("", "", line("", 1, 2))
		p.Plot.Title.Text = title
		pixels := string(picture(t, sheet(p)).(*image.RGBA).Pix)
		if other, ok := seen[pixels]; ok {
			t.Errorf("%q is drawn like %q", title, other)
		}
		seen[pixels] = title
	}
}

func TestTextNeedsNoFont(t *testing.T) {
	s := sheet(NewPanel("ξ₁", "10⁻³ <b>&\x00", line("κ", 1, 2)))
	s.Comments = []string{"a < b"}
	svg := s.SVG()
	wellFormed(t, svg)
	if regexp.MustCompile(`<text|font-family|<style|<script`).Match(svg) || !bytes.Contains(svg, []byte(`aria-label="ξ₁"`)) {
		t.Errorf("the SVG does not draw its text as labelled shapes")
	}
	if pdf, err := s.PDF(); err != nil || bytes.Contains(pdf, []byte("/BaseFont")) {
		t.Errorf("the PDF names a font, or fails: %v", err)
	}
}

func TestOmittedValuesAreCounted(t *testing.T) {
	p := NewPanel("", "", line("", 1, math.NaN(), 0, -2, math.Inf(1), 3))
	p.LogY()
	if notFinite, notPositive := p.Omitted(); notFinite != 2 || notPositive != 2 {
		t.Errorf("got %d and %d, want 2 and 2", notFinite, notPositive)
	}
}

func mapOf(n int, f func(x, y float64) float64) *Panel {
	x, values := make([]float64, n), make([][]float64, n)
	for i := range x {
		x[i] = float64(i) / float64(n-1)
	}
	for i := range values {
		for j := range x {
			values[i] = append(values[i], f(x[j], x[i]))
		}
	}
	return NewMap("x", "t", "u", x, x, values)
}

func TestMapsTakeAnyValue(t *testing.T) {
	for _, v := range []float64{math.NaN(), math.Inf(1), 0, 1e20, -1e308} {
		all := mapOf(4, func(_, _ float64) float64 { return v })
		some := mapOf(4, func(x, _ float64) float64 { return map[bool]float64{true: v, false: 1e308}[x == 0] })
		wellFormed(t, sheet(all, some).SVG())
		if omitted, _ := some.Omitted(); (omitted == 4) == finite(v) {
			t.Errorf("%g: %d values are reported as omitted", v, omitted)
		}
	}
}

func TestMapIsSmallAndTheRightWayUp(t *testing.T) {
	if n := len(sheet(mapOf(256, func(x, y float64) float64 { return math.Sin(20*x + 9*y*y) })).SVG()); n > 150_000 {
		t.Errorf("a 256² map takes %d bytes", n)
	}
	img := picture(t, sheet(mapOf(64, func(x, y float64) float64 { return math.Floor(1.99*x) * math.Floor(1.99*y) })))
	yellow, b := color.NRGBA{0xfd, 0xe7, 0x25, 0xff}, img.Bounds()
	if all, upperRight := near(img, b, yellow), near(img, image.Rect(b.Dx()*2/5, 0, b.Dx(), b.Dy()/2), yellow); all < 10000 || upperRight < all {
		t.Errorf("%d of %d high pixels lie at large x and y", upperRight, all)
	}
}

func TestPDFLooksLikeThePNG(t *testing.T) {
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip("pdftoppm is not on the PATH")
	}
	band := line("a", 1, 1)
	band.Low, band.High = []float64{0, 0}, []float64{2, 2}
	s := sheet(mapOf(16, func(x, y float64) float64 { return x + 3*y }), NewPanel("x", "y", band))
	pdf, err := s.PDF()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("pdftoppm", "-r", "72", "-png")
	cmd.Stdin = bytes.NewReader(pdf)
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	got, err := png.Decode(bytes.NewReader(out))
	if err != nil {
		t.Fatal(err)
	}
	want := picture(t, s)
	for _, at := range []image.Point{{70, 40}, {200, 150}, {420, 55}} {
		a, b := color.NRGBAModel.Convert(got.At(at.X, at.Y)).(color.NRGBA), color.NRGBAModel.Convert(want.At(at.X, at.Y)).(color.NRGBA)
		if b.R == 0xff || max(a.G, b.G)-min(a.G, b.G) > 8 || max(a.B, b.B)-min(a.B, b.B) > 8 {
			t.Errorf("at %v the PDF has %v and the PNG %v", at, a, b)
		}
	}
}

func TestThinningMovesNoPointVisibly(t *testing.T) {
	var points []vg.Point
	for i := range 1000 {
		points = append(points, vg.Point{X: vg.Length(i) / 2, Y: vg.Length(20 * math.Sin(float64(i*i)/1e5))})
	}
	kept := thin(points)
	if len(kept) > 300 || kept[0] != points[0] || kept[len(kept)-1] != points[999] {
		t.Fatalf("%d points are kept", len(kept))
	}
	for _, p := range points[1:] {
		k := slices.IndexFunc(kept, func(q vg.Point) bool { return q.X >= p.X })
		a, b := kept[k-1], kept[k]
		if off := math.Abs(float64(a.Y + (b.Y-a.Y)*(p.X-a.X)/(b.X-a.X) - p.Y)); off > 0.07 {
			t.Fatalf("the line passes %g from %v", off, p)
		}
	}
}

func TestLegendStaysClearOfTheData(t *testing.T) {
	render := func(label string) (data [][]byte) {
		var series []*Series
		for i := range 12 {
			series = append(series, line(strings.Repeat(label, i+1), float64(i), float64(11-i)))
			series[i].Style = i
		}
		l := sheet(NewPanel("x", "y", series...), NewPanel("x", "y", series[:3]...), NewPanel("x", "y", series[5:]...)).layout()
		c := vgimg.NewWith(vgimg.UseWH(l.Width, l.total), vgimg.UseDPI(72))
		for _, area := range l.draw(outlined{c}) {
			var pixels []byte
			for y := vg.Length(2); y < area.Size().Y-2; y++ {
				for x := area.Min.X + 2; x < area.Max.X-2; x++ {
					_, green, _, _ := c.Image().At(int(x), int(l.total-area.Min.Y-y)).RGBA()
					pixels = append(pixels, byte(green>>8))
				}
			}
			data = append(data, pixels)
		}
		return data
	}
	with, without := render("a long label "), render("")
	for i := range with {
		if len(with[i]) < 20000 || !slices.EqualFunc(with[i], without[i], func(a, b byte) bool { return max(a, b)-min(a, b) < 16 }) {
			t.Errorf("the legend changes the data area of panel %d", i)
		}
	}
}

func TestBackgroundIsOpaqueWhite(t *testing.T) {
	s := sheet(NewPanel("x", "y", line("a", 1, 2)))
	img := picture(t, s)
	if r, g, b, a := img.At(1, 1).RGBA(); r&g&b&a != 0xffff {
		t.Errorf("the corner of the PNG is %v", img.At(1, 1))
	}
	if !regexp.MustCompile(`round">\n<path d="M0 0L450 0L450 [\d.]+L0 [\d.]+Z" fill="#ffffff"/>`).Match(s.SVG()) {
		t.Error("the SVG does not start with a white sheet")
	}
}

func TestLongSeriesStaySmallAndKeepTheirSpikes(t *testing.T) {
	y := make([]float64, 300_000)
	y[123_456] = 1
	s := sheet(NewPanel("x", "y", line("", y...)))
	img := picture(t, s)
	if n := len(s.SVG()); n > 200_000 || near(img, image.Rect(0, 0, 450, 60), palette[0]) < 20 {
		t.Errorf("the SVG takes %d bytes, or the spike is lost", n)
	}
}

func TestAnimationFormats(t *testing.T) {
	var frames []Frame
	for i := range 5 {
		frames = append(frames, Frame{Label: "frame", Series: []*Series{line("u", 0, float64(i), 0)}})
	}
	p := NewAnimation("x", "u", frames)
	s := sheet(p)
	svg := s.SVG()
	wellFormed(t, svg)
	if bytes.Count(svg, []byte("<animate ")) != 5 || bytes.Count(svg, []byte(`<g display="inline">`)) != 1 || p.Plot.Y.Max < 4 {
		t.Errorf("want 5 timed frames on axes that hold all, and one frame for a still viewer")
	}
	data, err := s.GIF(72)
	if err != nil {
		t.Fatal(err)
	}
	movie, err := gif.DecodeAll(bytes.NewReader(data))
	if err != nil || len(movie.Image) != 5 {
		t.Fatalf("decoding the GIF: %v", err)
	}
	top := image.Rect(0, 0, 450, 60)
	if near(movie.Image[0], top, palette[0]) > 0 || near(movie.Image[4], top, palette[0]) == 0 || near(picture(t, s), top, palette[0]) == 0 {
		t.Error("only the last frame, which a PNG shows, should reach the top")
	}
}

func TestSameFigureSameBytes(t *testing.T) {
	render := func() []byte {
		s := sheet(NewPanel("x", "y", line("a", 1, 3, 2)), mapOf(8, math.Hypot), mapOf(9, math.Max))
		s.Comments = []string{"eta = 0.05"}
		raster, _ := s.PNG(50)
		pdf, _ := s.PDF()
		for _, file := range [][]byte{s.SVG(), raster, pdf} {
			if !bytes.Contains(file, []byte("eta = 0.05")) {
				t.Errorf("the file that starts with %q lacks its comment", file[:4])
			}
		}
		return slices.Concat(s.SVG(), raster, pdf)
	}
	for first, i := render(), 0; i < 4; i++ {
		if !bytes.Equal(first, render()) {
			t.Fatal("two renderings differ")
		}
	}
}
