package kernelhelpers

import (
	"cmp"
	_ "embed"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/sgksnb/sgks"
)

const (
	ticksPerUnit = 20 // a step is 5% of the problem's value
	lastTick     = 3 * ticksPerUnit
	seedsAround  = 50
)

// position holds the tick of each slider.
type position []int

// knob is a slider over whole ticks.
type knob struct {
	variable
	low, start, high int
	unit             float64 // the value at ticksPerUnit
}

// newKnob starts at the problem's value of the term.
func newKnob(term problemTerm, p sgks.Problem) knob {
	value := term.slider.get(p)
	k := knob{variable: term.variable, low: term.slider.low, high: lastTick, unit: cmp.Or(value, term.slider.fallback)}
	if value != 0 {
		k.start = ticksPerUnit
	}
	if k.low < 0 && value < 0 {
		k.start, k.unit = -k.start, -k.unit
	}
	return k
}

// value is the number on the label, so that typing it in gives the same figure. The start is not rounded.
func (k knob) value(tick int) float64 {
	if tick == 0 {
		return 0 // never −0
	}
	v := k.unit * (float64(tick) / ticksPerUnit)
	if tick != k.start {
		v, _ = strconv.ParseFloat(knobLabel(v), 64) // it has just been printed
	}
	return v
}

func knobLabel(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }

// knobs maps positions to problems and seeds. The last knob is that of the seed.
type knobs struct {
	each      []knob
	problem   sgks.Problem
	firstSeed uint64
}

func newKnobs(p sgks.Problem, seed uint64) knobs {
	ks := knobs{problem: p, firstSeed: min(seed-min(seed, seedsAround), math.MaxUint64-2*seedsAround)}
	for _, term := range problemTerms {
		if term.slider == nil {
			continue
		}
		k, trial := newKnob(term, p), p
		if k.set(&trial, nil, k.unit) != nil { // the term cannot be varied, as noise without a shape
			k.low, k.high = k.start, k.start
		}
		ks.each = append(ks.each, k)
	}
	ks.each = append(ks.each, knob{variable: variable{symbol: "seed"}, start: int(seed - ks.firstSeed), high: 2 * seedsAround})
	return ks
}

func (ks knobs) start() position { return apply(ks.each, func(k knob) int { return k.start }) }

func (ks knobs) allows(at position) bool {
	return slices.EqualFunc(ks.each, at, func(k knob, tick int) bool { return k.low <= tick && tick <= k.high })
}

func (ks knobs) apply(at position) (sgks.Problem, uint64) {
	p, last := ks.problem, len(at)-1
	for i, k := range ks.each[:last] {
		if at[i] != k.start {
			check(k.set(&p, nil, k.value(at[i])))
		}
	}
	return p, ks.firstSeed + uint64(at[last])
}

func (ks knobs) label(i, tick int) string {
	if i == len(ks.each)-1 {
		return strconv.FormatUint(ks.firstSeed+uint64(tick), 10)
	}
	return knobLabel(ks.each[i].value(tick))
}

func (ks knobs) describe(at position) string {
	parts := make([]string, len(ks.each))
	for i, k := range ks.each {
		parts[i] = k.symbol + " = " + ks.label(i, at[i])
	}
	return strings.Join(parts, ", ")
}

//go:embed sliders.js
var slidersScript string

// html returns the controls, which send to the address. They stay hidden until their script
// reaches a kernel, so that a page saved or exported meanwhile shows no dead sliders.
func (ks knobs) html(address string) string {
	var b strings.Builder
	fmt.Fprintf(&b, `<div id="%s" style="display:none;flex-wrap:wrap;align-items:center;gap:6px 20px;margin:8px 0">`, address)
	for i, k := range ks.each {
		var labels []string
		for tick := k.low; tick <= k.high; tick++ {
			labels = append(labels, ks.label(i, tick))
		}
		fmt.Fprintf(&b, `<label style="display:flex;align-items:center;gap:6px"><span style="min-width:2.2em;text-align:right">%s</span>`+
			`<input type="range" aria-label="%[1]s" min="%d" max="%d" value="%d" data-labels="%s"><output style="min-width:4em">%s</output></label>`,
			k.symbol, k.low, k.high, k.start, strings.Join(labels, " "), ks.label(i, k.start))
	}
	fmt.Fprintf(&b, `<button type="button">Stop</button></div><script>(%s)(%q)</script>`, slidersScript, address)
	return b.String()
}
