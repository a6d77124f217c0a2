package chart

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// frameTime is how long a frame shows, in hundredths of a second. The last stays for pause frames more.
const (
	frameTime = 10
	pause     = 10
)

// Frame is one moment of an animation.
type Frame struct {
	Label  string
	Series []*Series
}

// NewAnimation returns axes that fit every frame. A still format shows the last.
func NewAnimation(xLabel, yLabel string, frames []Frame) *Panel {
	p := &Panel{Plot: newPlot(xLabel, yLabel), frames: frames}
	p.Plot.Add(grid{})
	for _, f := range frames {
		p.series = append(p.series, f.Series...)
	}
	p.fitX()
	p.fitY()
	return p
}

// Frames returns the length of the longest animation, which is 1 if nothing moves.
func (s Sheet) Frames() int {
	n := 1
	for _, p := range s.Panels {
		n = max(n, len(p.frames))
	}
	return n
}

// Still returns the sheet with only the last frame of each animation, on the same axes.
func (s Sheet) Still() Sheet {
	s.Panels = slices.Clone(s.Panels)
	for i, p := range s.Panels {
		still := *p
		still.frames = p.frames[max(0, len(p.frames)-1):]
		s.Panels[i] = &still
	}
	return s
}

// drawFrame draws what moves in frame i, on the data areas that draw returned.
func (l layout) drawFrame(target vg.Canvas, data []draw.Canvas, i int) {
	style := textStyle(9)
	for k, p := range l.Panels {
		if len(p.frames) == 0 {
			continue
		}
		c := draw.Canvas{Canvas: target, Rectangle: data[k].Rectangle}
		frame := p.frames[((i+1)*len(p.frames)-1)/l.Frames()]
		for _, s := range frame.Series {
			s.Plot(c, p.Plot)
		}
		c.FillText(style, vg.Point{X: c.Min.X + 4, Y: c.Max.Y + 4}, frame.Label)
	}
}

// drawStill draws the figure as it is at the end.
func (l layout) drawStill(target vg.CanvasSizer) {
	l.drawFrame(target, l.draw(target), l.Frames()-1)
}

// drawMoving draws every frame, each visible in its turn. A viewer that cannot animate shows the last.
func (l layout) drawMoving(c *svgCanvas) {
	data, n := l.draw(c), l.Frames()
	for i := range n {
		state, from, to := "none", float64(i)/float64(n+pause), float64(i+1)/float64(n+pause)
		values, times := "none;inline;none", fmt.Sprintf("0;%.5f;%.5f", from, to)
		switch i {
		case n - 1:
			state, values, times = "inline", "none;inline", fmt.Sprintf("0;%.5f", from)
		case 0:
			values, times = "inline;none", fmt.Sprintf("0;%.5f", to)
		}
		fmt.Fprintf(&c.body, `<g display="%s"><animate attributeName="display" values="%s" keyTimes="%s" calcMode="discrete" dur="%gs" repeatCount="indefinite"/>`+"\n",
			state, values, times, float64((n+pause)*frameTime)/100)
		l.drawFrame(c, data, i)
		c.body.WriteString("</g>\n")
	}
}

// GIF returns the figure at the given dots per inch, with its animations playing.
func (s Sheet) GIF(dpi int) ([]byte, error) {
	l := s.layout()
	c := vgimg.NewWith(vgimg.UseWH(l.Width, l.total), vgimg.UseDPI(dpi))
	data := l.draw(outlined{c})
	picture := c.Image().(*image.RGBA)
	background := slices.Clone(picture.Pix)
	colors, nearest := l.inks(), map[color.RGBA]uint8{}
	var movie gif.GIF
	for i := range l.Frames() {
		copy(picture.Pix, background)
		l.drawFrame(outlined{c}, data, i)
		frame := image.NewPaletted(picture.Rect, colors)
		last, index := color.RGBA{}, uint8(0)
		for k := range frame.Pix {
			if pixel := (color.RGBA{picture.Pix[4*k], picture.Pix[4*k+1], picture.Pix[4*k+2], 0xff}); pixel != last {
				var known bool
				if index, known = nearest[pixel]; !known {
					index = uint8(colors.Index(pixel))
					nearest[pixel] = index
				}
				last = pixel
			}
			frame.Pix[k] = index
		}
		movie.Image, movie.Delay = append(movie.Image, frame), append(movie.Delay, frameTime)
	}
	movie.Delay[len(movie.Delay)-1] += pause * frameTime
	var out bytes.Buffer
	if err := gif.EncodeAll(&out, &movie); err != nil {
		return nil, err
	}
	comment := []byte{0x21, 0xfe}
	for _, line := range s.Comments {
		for block := range slices.Chunk([]byte(line+"\n"), math.MaxUint8) {
			comment = append(append(comment, byte(len(block))), block...)
		}
	}
	const frameStart = "\x21\xf9\x04"
	return slices.Insert(out.Bytes(), bytes.Index(out.Bytes(), []byte(frameStart)), append(comment, 0)...), nil
}

// inks returns at most 256 colours: tints of those of the series, and the scales of the maps.
func (l layout) inks() color.Palette {
	colors := color.Palette{banner}
	for _, full := range palette {
		for i := range 18 {
			tint := func(v uint8) uint8 { return uint8(255 - (255-int(v))*(i+1)/18) }
			colors = append(colors, color.RGBA{tint(full.R), tint(full.G), tint(full.B), 0xff})
		}
	}
	for _, stops := range [][]uint32{sequential, diverging} {
		for i, scale := 0, blend(stops); i < shades; i += 4 {
			colors = append(colors, scale[i])
		}
	}
	return append(colors, color.White)
}
