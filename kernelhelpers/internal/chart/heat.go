package chart

import (
	"image"
	"image/color"
	"math"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	shades  = 255 // the 256th colour marks a missing value
	mapSide = 400 // pixels
)

// The colour scales run through these stops: viridis (van der Walt and Smith) for data of one sign,
// and Brewer's blue to red, with white at zero, for data of both.
var (
	sequential = []uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}
	diverging  = []uint32{0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f}
)

// heat is a map drawn as one raster image: as rectangles it would take megabytes.
type heat struct {
	x, y    []float64
	values  [][]float64 // [y][x]
	label   string
	extent  extent  // of the values
	lo, hi  float64 // of the colours
	colors  color.Palette
	omitted int
	signed  bool // zero is white, even if the values have one sign
}

// NewMap returns a colour map of values[i][j] at (x[j], y[i]), with a colour bar.
// Both x and y must increase and hold two values or more.
func NewMap(xLabel, yLabel, label string, x, y []float64, values [][]float64) *Panel {
	h := &heat{x: x, y: y, values: values, label: label}
	for _, row := range values {
		for _, v := range row {
			if finite(v) {
				h.extent.add(v)
			} else {
				h.omitted++
			}
		}
	}
	p := &Panel{Plot: h.plot(xLabel, yLabel), heat: h}
	ShareColors(p)
	return p
}

// Signed gives a map the scale with white at zero, whatever its values, and returns it. That suits a difference.
func (p *Panel) Signed() *Panel {
	p.heat.signed = true
	ShareColors(p)
	return p
}

// ShareColors gives the maps one colour scale, which holds the data of all.
func ShareColors(maps ...*Panel) {
	var e extent
	signed := false
	for _, p := range maps {
		signed = signed || p.heat.signed
		if own := p.heat.extent; own.filled {
			e.add(own.lo)
			e.add(own.hi)
		}
	}
	stops := sequential
	if size := max(-e.lo, e.hi); signed || min(-e.lo, e.hi) > size/5 {
		stops, e.lo, e.hi = diverging, -size, size
	}
	lo, hi := e.limits(false, 0)
	ramp := heat{x: []float64{0, 1}, y: []float64{lo, hi}, values: [][]float64{{lo, lo}, {hi, hi}}, lo: lo, hi: hi, colors: blend(stops)}
	for _, p := range maps {
		p.heat.lo, p.heat.hi, p.heat.colors = lo, hi, ramp.colors
		p.bar = ramp.plot("", p.heat.label)
		p.bar.HideX()
		p.bar.BackgroundColor = nil
	}
}

func (h *heat) plot(xLabel, yLabel string) *plot.Plot {
	p := newPlot(xLabel, yLabel)
	p.Add(h)
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = h.x[0], h.x[len(h.x)-1], h.y[0], h.y[len(h.y)-1]
	return p
}

func blend(stops []uint32) color.Palette {
	colors := make(color.Palette, 0, shades+1)
	for i := range shades {
		at := float64(i*(len(stops)-1)) / (shades - 1)
		k := min(int(at), len(stops)-2)
		channel := func(shift int) uint8 {
			a, b := float64(uint8(stops[k]>>shift)), float64(uint8(stops[k+1]>>shift))
			return uint8(math.Round(a + (at-float64(k))*(b-a)))
		}
		colors = append(colors, color.RGBA{channel(16), channel(8), channel(0), 0xff})
	}
	return append(colors, color.RGBA{0x99, 0x99, 0x99, 0xff})
}

// Plot implements plot.Plotter. It samples the visible range, so a user may zoom.
func (h *heat) Plot(c draw.Canvas, p *plot.Plot) {
	columns := locate(h.x, p.X.Min, p.X.Max, min(max(mapSide, len(h.x)), 4*mapSide))
	rows := locate(h.y, p.Y.Max, p.Y.Min, min(max(mapSide, len(h.y)), 2*mapSide))
	img := image.NewPaletted(image.Rect(0, 0, len(columns), len(rows)), h.colors)
	for i, r := range rows {
		below, above := h.values[r.index], h.values[r.index+1]
		for j, k := range columns {
			v := r.mix(k.mix(below[k.index], below[k.index+1]), k.mix(above[k.index], above[k.index+1]))
			shade := uint8(shades)
			if finite(v) {
				shade = uint8(max(0, min(shades-1, shades*scale{}.Normalize(h.lo, h.hi, v))))
			}
			img.Pix[i*img.Stride+j] = shade
		}
	}
	c.DrawImage(c.Rectangle, img)
}

// between is a place from one node to the next. Its share is NaN outside the nodes.
type between struct {
	index int
	share float64
}

func (b between) mix(first, second float64) float64 { return (1-b.share)*first + b.share*second }

// locate finds the centres of n pixels from one end to the other among the nodes.
func locate(nodes []float64, from, to float64, n int) []between {
	places := make([]between, n)
	for i := range places {
		v := between{share: (float64(i) + 0.5) / float64(n)}.mix(from, to)
		k := max(0, min(sort.SearchFloat64s(nodes, v)-1, len(nodes)-2))
		places[i] = between{k, scale{}.Normalize(nodes[k], nodes[k+1], v)}
		if v < nodes[0] || v > nodes[len(nodes)-1] {
			places[i].share = math.NaN()
		}
	}
	return places
}

// barWidth is the room that the colour bar takes beside a map of about this height.
func (p *Panel) barWidth(c draw.Canvas) vg.Length {
	if p.bar == nil {
		return 0
	}
	setRoom(p.bar, c)
	return p.bar.DataCanvas(c).Min.X - c.Min.X + 22
}

// drawBar draws the colour bar to the right of the map's data.
func (p *Panel) drawBar(cell, data draw.Canvas) {
	c := cell
	c.Min.X = cell.Max.X - p.barWidth(cell) + 10
	c.Min.Y, c.Max.Y = data.Min.Y, data.Max.Y
	inner := p.bar.DataCanvas(c)
	p.bar.Draw(draw.Crop(c, 0, 0, c.Min.Y-inner.Min.Y, c.Max.Y-inner.Max.Y))
}
