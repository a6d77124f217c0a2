package chart

import (
	"math"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// scale maps data to [0, 1] with no overflow and no panic, unlike gonum's.
type scale struct{ log bool }

// Normalize implements plot.Normalizer.
func (s scale) Normalize(lo, hi, v float64) float64 {
	if s.log {
		lo, hi, v = safeLog(lo), safeLog(hi), safeLog(v)
	}
	if lo == hi {
		return 0.5
	}
	const far = 1e6 // off the page, but finite
	return max(-far, min(far, (v/2-lo/2)/(hi/2-lo/2)))
}

// tiny is the least magnitude that an axis tells from zero.
const tiny = 1e-300

func safeLog(v float64) float64 { return math.Log10(max(v, tiny)) }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func isLog(a *plot.Axis) bool {
	switch s := a.Scale.(type) {
	case scale:
		return s.log
	case plot.LogScale:
		return true
	}
	return false
}

// fits reports whether v has a place on the axis.
func fits(a *plot.Axis, v float64) bool { return finite(v) && (v > 0 || !isLog(a)) }

// extent is the range of some data. The zero value is empty.
type extent struct {
	lo, hi float64
	filled bool
}

func (e *extent) add(v float64) {
	if !e.filled {
		*e = extent{v, v, true}
	}
	e.lo, e.hi = min(e.lo, v), max(e.hi, v)
}

// limits returns a range of positive width that holds the extent, with the given share of it free at each end.
func (e extent) limits(log bool, margin float64) (lo, hi float64) {
	if log {
		if !e.filled {
			return 0.1, 10
		}
		a, b := safeLog(e.lo), safeLog(e.hi)
		pad := (b - a) * margin
		if b-a < 1e-9 {
			pad = 0.5
		}
		return max(min(e.lo, math.Pow(10, a-pad)), tiny/10), min(max(e.hi, math.Pow(10, b+pad)), math.MaxFloat64)
	}
	half, size := e.hi/2-e.lo/2, max(math.Abs(e.lo), math.Abs(e.hi))
	pad := half * (2 * margin)
	switch {
	case size < 1e3*tiny:
		pad = 1
	case half < size*1e-11 || half < tiny:
		pad = size / 10
	}
	return max(e.lo-pad, -math.MaxFloat64), min(e.hi+pad, math.MaxFloat64)
}

// ticker puts round numbers on an axis, as many as there is room for.
type ticker struct {
	axis     *plot.Axis
	vertical bool
	whole    bool      // the data are integers
	room     vg.Length // about the length of the axis

	// gonum asks many times in one drawing.
	key  tickKey
	last []plot.Tick
}

type tickKey struct {
	lo, hi     float64
	room       vg.Length
	log, whole bool
}

// Ticks implements plot.Ticker.
func (t *ticker) Ticks(lo, hi float64) []plot.Tick {
	key := tickKey{lo, hi, t.room, isLog(t.axis), t.whole}
	if key == t.key {
		return t.last
	}
	t.key = key
	for count := 8; count >= 2; count-- {
		var ticks []plot.Tick
		if key.log {
			ticks = logTicks(lo, hi, count)
		} else {
			ticks = linearTicks(lo, hi, count, t.whole)
		}
		if count < 8 && labelled(ticks) < 2 {
			break
		}
		if t.last = ticks; !t.crowded(ticks, lo, hi) {
			break
		}
	}
	return t.last
}

// crowded reports whether two neighbouring labels come too close.
func (t *ticker) crowded(ticks []plot.Tick, lo, hi float64) bool {
	s, end := scale{isLog(t.axis)}, vg.Length(math.Inf(-1))
	for _, tick := range ticks {
		if tick.IsMinor() {
			continue
		}
		size := 2.2 * t.axis.Tick.Label.Font.Size
		if !t.vertical {
			size = t.axis.Tick.Label.Width(tick.Label) + 12
		}
		at := t.room * vg.Length(s.Normalize(lo, hi, tick.Value))
		if at-size/2 < end {
			return true
		}
		end = at + size/2
	}
	return false
}

func labelled(ticks []plot.Tick) (n int) {
	for _, t := range ticks {
		if !t.IsMinor() {
			n++
		}
	}
	return n
}

// linearTicks returns the multiples of 1, 2 or 5 times a power of ten that cut [lo, hi] into at most count parts.
func linearTicks(lo, hi float64, count int, whole bool) []plot.Tick {
	least, size := (hi/2-lo/2)/(float64(count)/2), max(math.Abs(lo), math.Abs(hi))
	if !finite(least) || least < size*1e-15 || least < tiny/100 {
		return nil
	}
	if whole && hi-lo >= 1 {
		least = max(least, 1)
	}
	power := int(math.Floor(math.Log10(least)))
	step := math.Pow10(power)
	switch ratio := least / step * (1 - 1e-9); {
	case ratio > 5:
		power++
		step = math.Pow10(power)
	case ratio > 2:
		step *= 5
	case ratio > 1:
		step *= 2
	}
	digits := int(math.Floor(math.Log10(size)+1e-9)) - power + 1
	var ticks []plot.Tick
	for i := math.Ceil(lo/step - 1e-9); i <= hi/step+1e-9 && len(ticks) <= count; i++ {
		v := max(lo, min(hi, i*step))
		label := numeral.Fixed(v, max(0, -power))
		if power > 4 || size >= 1e10 || size < 2e-3 {
			label = numeral.Scientific(v, digits)
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: label})
	}
	return ticks
}

// logTicks labels powers of ten; over a short range also 2 and 5 times them; over a shorter one, round numbers.
func logTicks(lo, hi float64, count int) []plot.Tick {
	lo = max(lo, tiny/10)
	if !(hi > lo) || !finite(hi) {
		return nil
	}
	a, b := math.Log10(lo), math.Log10(hi)
	decades := int(math.Floor(b+1e-9)-math.Ceil(a-1e-9)) + 1
	stride := max(1, (decades+count-1)/count)
	between := decades < 2 || decades == 2 && count >= 7
	plain := between && lo >= 5e-4 && hi <= 2e4
	var ticks []plot.Tick
	for power := int(math.Floor(a)); power <= int(math.Ceil(b)); power++ {
		for m := 1; m <= 9; m++ {
			tick := plot.Tick{Value: float64(m) * math.Pow10(power)}
			major := m == 1 && power%stride == 0 || between && (m == 2 || m == 5)
			if tick.Value < lo || tick.Value > hi || !major && (m > 1 && decades > 6 || decades > 40) {
				continue
			}
			if major && plain {
				tick.Label = numeral.Round(tick.Value, 1)
			} else if major {
				tick.Label = numeral.Scientific(tick.Value, 1)
			}
			ticks = append(ticks, tick)
		}
	}
	if between && labelled(ticks) < 3 && b-a < 1 {
		return linearTicks(lo, hi, min(count, 5), false)
	}
	return ticks
}
