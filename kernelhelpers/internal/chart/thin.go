package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// thin drops the points that make no visible difference to a line.
func thin(points []vg.Point) []vg.Point {
	points = extremes(points)
	kept := slices.Clone(points[:1])
	const stretch = 256 // bounds the work, which can grow with the square of a stretch
	for i := 0; i < len(points)-1; i += stretch {
		kept = straighten(kept, points[i:min(i+stretch+1, len(points))])
	}
	return kept
}

// straighten appends the points but the first, without those within a twentieth of a point of the line
// that remains (Ramer, Douglas and Peucker).
func straighten(kept, points []vg.Point) []vg.Point {
	last := len(points) - 1
	chord, farthest, most := points[last].Sub(points[0]), 0, vg.Length(0.05*0.05)
	for i := 1; i < last; i++ {
		off := points[i].Sub(points[0])
		if length := chord.Dot(chord); length > 0 {
			off = off.Sub(chord.Scale(max(0, min(1, off.Dot(chord)/length))))
		}
		if off.Dot(off) > most {
			farthest, most = i, off.Dot(off)
		}
	}
	if farthest == 0 {
		return append(kept, points[last])
	}
	return straighten(straighten(kept, points[:farthest+1]), points[farthest:])
}

// extremes keeps, of consecutive points within a quarter point in x, the first, the last and the extremes.
func extremes(points []vg.Point) []vg.Point {
	if len(points) < 4000 {
		return points
	}
	var kept []vg.Point
	column := func(i int) float64 { return math.Floor(4 * float64(points[i].X)) }
	for first, end := 0, 0; first < len(points); first = end {
		low, high := first, first
		for ; end < len(points) && (end == first || column(end) == column(first)); end++ {
			if points[end].Y < points[low].Y {
				low = end
			} else if points[end].Y > points[high].Y {
				high = end
			}
		}
		for _, i := range slices.Compact([]int{first, min(low, high), max(low, high), end - 1}) {
			kept = append(kept, points[i])
		}
	}
	return kept
}
