package kernelhelpers

import (
	"cmp"
	_ "embed"
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/sgksnb/sgks"
)

// The sliders, in the order in which they stand.
const (
	kappaKnob = iota
	etaKnob
	nuKnob
	sigmaKnob
	timeKnob
	seedKnob
	knobCount
)

const (
	ticksPerUnit = 20 // a step is 5% of the problem's value
	lastTick     = 3 * ticksPerUnit
	seedsAround  = 50
)

// position holds the tick of each slider.
type position [knobCount]int

// knob is a slider over whole ticks.
type knob struct {
	name             string
	low, start, high int
	unit             float64 // the value at ticksPerUnit
}

// newKnob starts at value. If that is 0, it takes its steps from fallback.
func newKnob(name string, low int, value, fallback float64) knob {
	k := knob{name: name, low: low, high: lastTick, unit: cmp.Or(value, fallback)}
	if value != 0 {
		k.start = ticksPerUnit
	}
	if low < 0 && value < 0 {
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

// knobs maps positions to problems and seeds.
type knobs struct {
	each      [knobCount]knob
	problem   sgks.Problem
	firstSeed uint64
}

func newKnobs(p sgks.Problem, seed uint64) knobs {
	first := min(seed-min(seed, seedsAround), math.MaxUint64-2*seedsAround)
	return knobs{problem: p, firstSeed: first, each: [knobCount]knob{
		kappaKnob: newKnob("κ", 0, p.Kappa, 0.1),
		etaKnob:   newKnob("η", -lastTick, p.Eta, 0.05),
		nuKnob:    newKnob("ν", 0, p.Nu, 0.02),
		sigmaKnob: newKnob("σ", 0, strongestNoise(p), 1),
		timeKnob:  newKnob("T", 1, p.T, 1),
		seedKnob:  {name: "seed", start: int(seed - first), high: 2 * seedsAround},
	}}
}

// strongestNoise is the value of σ_j(x) that lies farthest from 0.
func strongestNoise(p sgks.Problem) (sigma float64) {
	for j := range p.Forcing.Count() {
		for _, x := range spaced(p.A, p.B, 1000) {
			if s := p.Forcing.At(j, x); math.Abs(s) > math.Abs(sigma) {
				sigma = s
			}
		}
	}
	return sigma
}

func (ks knobs) start() (at position) {
	for i, k := range ks.each {
		at[i] = k.start
	}
	return at
}

func (ks knobs) allows(at position) bool {
	for i, k := range ks.each {
		if at[i] < k.low || at[i] > k.high {
			return false
		}
	}
	return true
}

func (ks knobs) apply(at position) (sgks.Problem, uint64) {
	value := func(i int) float64 { return ks.each[i].value(at[i]) }
	p := ks.problem
	p.Kappa, p.Eta, p.Nu, p.T = value(kappaKnob), value(etaKnob), value(nuKnob), value(timeKnob)
	switch start := ks.each[sigmaKnob].start; {
	case at[sigmaKnob] == start:
	case start == 0:
		p.Forcing = sgks.Uniform(value(sigmaKnob))
	default:
		p.Forcing = p.Forcing.Scale(float64(at[sigmaKnob]) / ticksPerUnit)
	}
	return p, ks.firstSeed + uint64(at[seedKnob])
}

func (ks knobs) label(i, tick int) string {
	if i == seedKnob {
		return strconv.FormatUint(ks.firstSeed+uint64(tick), 10)
	}
	return knobLabel(ks.each[i].value(tick))
}

func (ks knobs) describe(at position) string {
	parts := make([]string, knobCount)
	for i, k := range ks.each {
		parts[i] = k.name + " = " + ks.label(i, at[i])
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
			k.name, k.low, k.high, k.start, strings.Join(labels, " "), ks.label(i, k.start))
	}
	fmt.Fprintf(&b, `<button type="button">Stop</button></div><script>(%s)(%q)</script>`, slidersScript, address)
	return b.String()
}
