package kernelhelpers

import (
	"fmt"
	"math"
	"reflect"

	"example.com/sgksnb/sgks"
)

// problemTerm is what the helpers know of one field of [sgks.Problem]. Any part may be missing.
type problemTerm struct {
	// record returns the term for tables and files. Its names must stay, since users' files hold them.
	record func(p sgks.Problem) []parameter
	// arrays returns its functions at the points x, for files.
	arrays func(p sgks.Problem, x []float64) []input
	// label is that of the parameter that the line under a figure states, and place is where.
	label string
	place int

	variable // its set is nil unless sweeps can vary the term
	slider   *slider
}

// slider is the range of a term's slider.
type slider struct {
	get      func(sgks.Problem) float64
	low      int     // the first tick
	fallback float64 // the scale for a term that is 0
}

// problemTerms has a row for each exported field of a problem, in the order of tables and sliders.
// A new field is named here and nowhere else: the store finds it by reflection.
var problemTerms = []problemTerm{
	{arrays: func(p sgks.Problem, x []float64) []input {
		return []input{flatInput("input_initial", apply(x, p.Initial))}
	}},
	scalarTerm("kappa", "κ", func(p *sgks.Problem) *float64 { return &p.Kappa }).varied("κ", coefficientPlace, 0, 0.1),
	scalarTerm("eta", "η", func(p *sgks.Problem) *float64 { return &p.Eta }).varied("η", coefficientPlace, -lastTick, 0.05),
	scalarTerm("nu", "ν", func(p *sgks.Problem) *float64 { return &p.Nu }).varied("ν", coefficientPlace, 0, 0.02),
	{record: noiseParameters, arrays: noiseInputs, label: "σ", place: noisePlace,
		variable: variable{"sigma", "σ", setSigma}, slider: &slider{strongestNoise, 0, 1}},
	scalarTerm("A", "Left end A", func(p *sgks.Problem) *float64 { return &p.A }).problemTerm,
	scalarTerm("B", "Right end B", func(p *sgks.Problem) *float64 { return &p.B }).problemTerm,
	scalarTerm("T", "Final time T", func(p *sgks.Problem) *float64 { return &p.T }).varied("T", timePlace, 1, 1),
	{record: func(p sgks.Problem) []parameter { return []parameter{{"boundary", "Boundary", cellOf(p.Boundary)}} }},
	{record: func(p sgks.Problem) []parameter {
		if !p.Linear {
			return nil
		}
		return []parameter{{"linear", "Linear", cellOf(true)}}
	}},
}

// scalar is a term that is one number.
type scalar struct {
	problemTerm
	pick func(*sgks.Problem) *float64
}

func scalarTerm(name, label string, pick func(*sgks.Problem) *float64) scalar {
	return scalar{problemTerm{label: label, variable: variable{name: name}, record: func(p sgks.Problem) []parameter {
		return []parameter{{name, label, number(*pick(&p))}}
	}}, pick}
}

// varied returns the term with a sweep, a slider and a place in the line under a figure.
func (s scalar) varied(symbol string, place, low int, fallback float64) problemTerm {
	s.variable = field(s.name, symbol, func(p *sgks.Problem, _ *sgks.Settings) *float64 { return s.pick(p) })
	s.place, s.slider = place, &slider{func(p sgks.Problem) float64 { return *s.pick(&p) }, low, fallback}
	return s.problemTerm
}

func problemParameters(p sgks.Problem) (list []parameter) {
	for _, term := range problemTerms {
		if term.record != nil {
			list = append(list, term.record(p)...)
		}
	}
	return list
}

// inputsOf returns the points, and the functions of the problem there.
func inputsOf(p sgks.Problem, x []float64) []input {
	list := []input{flatInput("input_x", x)}
	for _, term := range problemTerms {
		if term.arrays != nil {
			list = append(list, term.arrays(p, x)...)
		}
	}
	return list
}

func noiseParameters(p sgks.Problem) []parameter {
	if isUniform(p) {
		return []parameter{{"sigma", "σ", cellOf(p.Forcing.At(0, p.A))}}
	}
	return []parameter{{"forcing", "Forcing", cellOf(p.Forcing)}}
}

// noiseInputs gives Fourier noise by its amplitudes, since it may have thousands of profiles.
func noiseInputs(p sgks.Problem, x []float64) []input {
	if k, amplitudes := p.Forcing.Amplitudes(); k != nil {
		return []input{flatInput("input_k", k), flatInput("input_amplitude", amplitudes)}
	}
	sigma := input{name: "input_sigma"}
	for j := range p.Forcing.Count() {
		sigma.rows = append(sigma.rows, apply(x, func(x float64) float64 { return p.Forcing.At(j, x) }))
	}
	if sigma.rows == nil {
		return nil
	}
	return []input{sigma}
}

func isUniform(p sgks.Problem) bool {
	return p.Forcing.String() == sgks.Uniform(p.Forcing.At(0, p.A)).String()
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

// setSigma scales the forcing so that strongestNoise is the value, and keeps its kind. A problem without any gets uniform noise.
func setSigma(p *sgks.Problem, _ *sgks.Settings, value float64) error {
	switch strongest := strongestNoise(*p); {
	case isUniform(*p), reflect.ValueOf(p.Forcing).IsZero():
		p.Forcing = sgks.Uniform(value)
	case strongest != 0:
		p.Forcing = p.Forcing.Scale(value / strongest)
	default:
		return fmt.Errorf("%w: the forcing (%v) is 0 wherever it was tried, or invalid, and cannot be scaled to σ = %g: give it a strength other than 0, or vary it with kh.Each", sgks.ErrInvalid, p.Forcing, value)
	}
	return nil
}
