package etd

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
)

// Channel is one way in which a given function of time g drives the rows.
// For an Implicit L the source is L times Source, a row that may be too large to form.
type Channel struct{ Lift, Source []float64 }

// Method holds the weights of one step length. It is safe for concurrent use.
type Method struct {
	width  int
	stages [4]stage
	inputs int          // three for each channel
	drive  [2][]float64 // what each input adds at the middle and at the end of a step
	lo, hi int          // the columns in which drive is not zero
	keep   operator     // the identity
}

// stage holds the weights of the state and of the four rates. An empty operator is left out.
type stage struct {
	keep    bool // start from the previous stage
	weights [5]operator
}

// NewMethod returns the method with step h. Within a step each g is a parabola,
// whose effect through Source is exact however stiff L is.
func NewMethod(ctx context.Context, l *Linear, channels []Channel, h float64) (*Method, error) {
	half, full, err := l.halfAndFull(ctx, h)
	if err != nil {
		return nil, err
	}
	w := func(p phis, a, b, c float64) operator { return l.mix(p, 0, [4]float64{0, h * a, h * b, h * c}) }
	exp := func(p phis) operator { return l.mix(p, 1, [4]float64{1}) }
	outer := w(full, 0, -1, 4)
	m := &Method{width: l.Width, inputs: 3 * len(channels), lo: l.Width}
	m.stages = [4]stage{
		{false, [5]operator{exp(half), w(half, 0.5, 0, 0)}},
		{true, [5]operator{1: w(half, 0, -1, 0), 2: w(half, 0, 1, 0)}},
		{false, [5]operator{0: exp(full), 1: w(full, 1, -2, 0), 3: w(full, 0, 2, 0)}},
		{true, [5]operator{1: outer, 2: w(full, 0, 2, -4), 3: w(full, 0, 0, -4), 4: outer}},
	}
	if l.Dense == nil && l.Implicit == nil {
		m.keep = l.zero()
		floats.AddConst(1, m.keep.diag)
	}

	// Each row is 1, θ and θ² in the parabola that is 1 at one of θ = 0, ½, 1 and 0 at the others.
	parabolas := [3][3]float64{{1, -3, 2}, {0, 4, -4}, {0, -1, 2}}
	for at, p := range []phis{half, full} {
		theta, responses := float64(at+1)/2, [3]operator{}
		for k := 0; k < min(m.inputs, len(responses)); k++ {
			q := parabolas[k]
			responses[k] = w(p, theta*q[0], theta*theta*q[1], 2*theta*theta*theta*q[2])
		}
		m.drive[at] = make([]float64, 0, m.inputs*l.Width)
		for input := range m.inputs {
			c := channels[input/3]
			row := responses[input%3].applyToSource(c.Source)
			switch input % 3 {
			case 0: // the state holds the lift, which must not evolve
				vec.Sum(row, []float64{1, -1}, row, m.stages[2*at].weights[0].apply(c.Lift))
			case at + 1:
				vec.Sum(row, []float64{1, 1}, row, c.Lift)
			}
			for i, value := range row {
				if value != 0 {
					m.lo, m.hi = min(m.lo, i), max(m.hi, i+1)
				}
			}
			m.drive[at] = append(m.drive[at], row...)
		}
	}
	return m, nil
}

// Stepper advances a batch of rows. Its steps, after the first, allocate nothing.
type Stepper struct {
	// State holds the rows u, one after the other.
	State []float64

	rows   int
	stage  []float64
	rates  [4][]float64
	method *Method       // of the last step
	terms  [4][]vec.Term // what each of its stages combines, if L is diagonal
	room   *solveRoom    // made by the first step with an Implicit L
}

// NewStepper returns a stepper for so many rows of zeros, which lie in the scratch unless that is nil.
func NewStepper(rows, width int, scratch *vec.Scratch) *Stepper {
	size := rows * width
	all := scratch.Zeros(6 * size)
	s := &Stepper{State: all[:size:size], stage: all[size : 2*size], rows: rows}
	for i := range s.rates {
		s.rates[i] = all[(2+i)*size:][:size]
	}
	return s
}

// Step advances the rows by one step. For each of the first driven rows, inputs holds every
// channel's g at the start, middle and end of the step; in the other rows g is zero.
// The function rate sets dst to N(u), and is nil where N is zero.
func (s *Stepper) Step(m *Method, inputs []float64, driven int, rate func(dst, u []float64)) {
	s.StepForced(m, func(at int, _ []float64) { s.force(m, at, inputs, driven) }, rate)
}

// Response returns what one input of Step adds to a row by the middle (at = 0) or the end (at = 1) of a step.
func (m *Method) Response(at, input int) []float64 { return m.drive[at][input*m.width:][:m.width] }

// StepForced is Step for a caller that adds the Response to the inputs itself, when force is called.
func (s *Stepper) StepForced(m *Method, force func(at int, rows []float64), rate func(dst, u []float64)) {
	if s.method != m {
		s.bind(m)
	}
	if rate == nil {
		s.combine(s.stage, 2)
		force(1, s.stage)
		copy(s.State, s.stage)
		return
	}
	rate(s.rates[0], s.State)
	s.combine(s.stage, 0)
	force(0, s.stage)
	rate(s.rates[1], s.stage)
	s.combine(s.stage, 1)
	rate(s.rates[2], s.stage)
	s.combine(s.stage, 2)
	force(1, s.stage)
	rate(s.rates[3], s.stage)
	s.combine(s.State, 3)
}

func (s *Stepper) force(m *Method, at int, inputs []float64, driven int) {
	if m.hi > m.lo && driven > 0 {
		vec.MulAdd(driven, m.hi-m.lo, m.inputs, inputs, m.inputs, m.drive[at][m.lo:], m.width, s.stage[m.lo:], m.width)
	}
}

// operands returns what the weights of a stage multiply.
func (s *Stepper) operands() [5][]float64 {
	return [5][]float64{s.State, s.rates[0], s.rates[1], s.rates[2], s.rates[3]}
}

// bind makes the method that of the coming steps.
func (s *Stepper) bind(m *Method) {
	s.method, s.terms = m, [4][]vec.Term{}
	for k, st := range &m.stages {
		if st.weights[1].diag == nil { // L is not diagonal
			return
		}
		s.terms[k] = make([]vec.Term, 0, len(st.weights))
		if st.keep {
			s.terms[k] = append(s.terms[k], vec.Term{Diag: m.keep.diag, Off: m.keep.off, X: s.stage})
		}
		for i, x := range s.operands() {
			if w := st.weights[i]; w.diag != nil {
				s.terms[k] = append(s.terms[k], vec.Term{Diag: w.diag, Off: w.off, X: x})
			}
		}
	}
}

// combine sets dst to stage k.
func (s *Stepper) combine(dst []float64, k int) {
	n, st := s.method.width, &s.method.stages[k]
	if s.terms[k] != nil {
		vec.Combine(dst, s.rows, n, n, s.terms[k])
		return
	}
	if st.keep {
		copy(dst, s.stage)
	} else {
		clear(dst)
	}
	operands := s.operands()
	if st.weights[1].rational != nil {
		s.addRational(dst, n, st, &operands)
	}
	for i, x := range operands {
		if w := st.weights[i].dense; w != nil {
			vec.MulAdd(s.rows, n, n, x, n, w, n, dst, n)
		}
	}
}

// addRational adds the weighted operands to dst, one row at a time.
func (s *Stepper) addRational(dst []float64, width int, st *stage, operands *[5][]float64) {
	if s.room == nil {
		s.room = newSolveRoom(width)
	}
	for at := 0; at < len(dst); at += width {
		functions, rows := make([]*fractions, 0, 4), make([][]float64, 0, 4)
		for i, x := range operands {
			if f := st.weights[i].rational; f != nil {
				functions, rows = append(functions, f), append(rows, x[at:])
			}
		}
		s.room.add(dst[at:], functions, rows)
	}
}
