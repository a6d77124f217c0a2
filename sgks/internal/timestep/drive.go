package timestep

import (
	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
)

// A drive passes the Brownian motions of some rows to the stepper.
type drive interface {
	// take receives the value and the integral of each motion of each row at the end of a step h.
	take(w, z []float64, h float64)
	// step advances the rows.
	step(s *etd.Stepper, rate func(dst, u []float64))
}

// channelDrive drives every column of a row by every motion.
type channelDrive struct {
	method                *etd.Method
	rows, motions, perRow int
	inputs, lastIntegrals []float64 // perRow inputs for each row
}

func (d *channelDrive) take(w, z []float64, h float64) {
	for r := range d.rows {
		for j := range d.motions {
			i, g := r*d.motions+j, d.inputs[r*d.perRow+3*j:][:3]
			g[0], g[2] = g[2], w[i]
			g[1], d.lastIntegrals[i] = (g[0]+g[2])/2+1.5*levyArea(g[0], g[2], z[i]-d.lastIntegrals[i], h), z[i]
		}
	}
}

func (d *channelDrive) step(s *etd.Stepper, rate func(dst, u []float64)) {
	s.Step(d.method, d.inputs, d.rows, rate)
}

// fieldResponse is the response of a step to a noise field ξ = Σ σ_j W_j that is given by its Fourier
// modes. Each mode responds to its own part alone, so that the work is in proportion to the modes,
// and not to the modes times the motions.
type fieldResponse struct {
	columns int // up to the last that is driven
	// terms holds, for the middle and the end of a step, the identity and then the factors of ξ at the
	// start, of ξ at the end, and of the integral of ξ over the step.
	terms [2][4]vec.Term
}

// unitChannel returns the channel that drives every mode of a periodic system with the strength 1.
func unitChannel(s *spectral.System) etd.Channel {
	lift := make([]float64, s.Width())
	for i := 0; i < len(lift); i += 2 {
		lift[i] = 1
	}
	return s.Channel(lift)
}

// newFieldResponse takes the factors from the method of the unitChannel with the step h.
func newFieldResponse(s *spectral.System, m *etd.Method, h float64) *fieldResponse {
	f := &fieldResponse{}
	for _, harmonic := range s.Harmonics {
		f.columns = max(f.columns, harmonic.Column+2)
	}
	for at := range f.terms {
		factors := [4][]float64{unitChannel(s).Lift}
		// The middle of a parabola is 1.5 times its mean, less a quarter of each end.
		for i, c := range [][]float64{{1, -0.25, 0}, {0, -0.25, 1}, {0, 1.5 / h, 0}} {
			factors[i+1] = make([]float64, f.columns)
			vec.Sum(factors[i+1], c, m.Response(at, 0), m.Response(at, 1), m.Response(at, 2))
		}
		for i, c := range factors {
			t := vec.Term{Diag: make([]float64, f.columns), Off: make([]float64, f.columns)}
			for k := 0; k < f.columns; k += 2 {
				t.Diag[k], t.Diag[k+1], t.Off[k], t.Off[k+1] = c[k], c[k], -c[k+1], c[k+1]
			}
			f.terms[at][i] = t
		}
	}
	return f
}

// fieldDrive drives each mode by its own motions.
type fieldDrive struct {
	fieldResponse
	method               *etd.Method
	harmonics            []spectral.Harmonic
	rows, width          int
	start, end, integral []float64 // rows of ξ
	lastIntegrals        []float64
}

func (d *fieldDrive) take(w, z []float64, _ float64) {
	d.start, d.end = d.end, d.start
	n := len(d.harmonics)
	for r := range d.rows {
		end, integral := d.end[r*d.width:][:d.columns], d.integral[r*d.width:][:d.columns]
		w, z, last := w[r*n:][:n], z[r*n:][:n], d.lastIntegrals[r*n:][:n]
		clear(end)
		clear(integral)
		for j := range d.harmonics {
			h, area := &d.harmonics[j], z[j]-last[j]
			e, i := end[h.Column:][:2], integral[h.Column:][:2]
			e[0], e[1] = e[0]+real(h.Lift)*w[j], e[1]+imag(h.Lift)*w[j]
			i[0], i[1] = i[0]+real(h.Lift)*area, i[1]+imag(h.Lift)*area
		}
		copy(last, z)
	}
}

func (d *fieldDrive) step(s *etd.Stepper, rate func(dst, u []float64)) {
	s.StepForced(d.method, func(at int, rows []float64) {
		t := &d.terms[at]
		t[0].X, t[1].X, t[2].X, t[3].X = rows, d.start, d.end, d.integral
		vec.Combine(rows, d.rows, d.columns, d.width, t[:])
	}, rate)
}
