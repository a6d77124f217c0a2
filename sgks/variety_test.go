package sgks_test

import (
	"math"
	"testing"

	"example.com/sgksnb/sgks"
)

func wave(size, k float64) func(x float64) float64 {
	return func(x float64) float64 { return size * math.Cos(k*math.Pi*x/10) }
}

func box(height, from, to float64) func(x float64) float64 {
	return func(x float64) float64 {
		if x > from && x < to {
			return height
		}
		return 0
	}
}

// edits turn test problem 4 into problems like it.
var edits = map[string]func(p *sgks.Problem){
	"periodic":      func(p *sgks.Problem) { p.Boundary = sgks.Periodic() },
	"weak noise":    func(p *sgks.Problem) { p.Forcing = sgks.Uniform(0.1) },
	"more damping":  func(p *sgks.Problem) { p.Nu = 0.2 },
	"η negative":    func(p *sgks.Problem) { p.Eta, p.T = -0.08, 2 },
	"short":         func(p *sgks.Problem) { p.T = 0.01 },
	"two profiles":  func(p *sgks.Problem) { p.Forcing = sgks.Profiles(wave(0.12, 1), wave(0.08, 2)) },
	"box of noise":  func(p *sgks.Problem) { p.Forcing, p.Boundary = sgks.Profiles(box(0.1, 8, 13)), sgks.Periodic() },
	"linear":        func(p *sgks.Problem) { p.Forcing, p.Linear = sgks.Profiles(wave(1, 1), wave(1, 12)), true },
	"noisy Robin":   func(p *sgks.Problem) { *p = twoNoiseProblem("Robin") },
	"periodic σ(x)": func(p *sgks.Problem) { p.Forcing, p.Boundary = sgks.Profiles(wave(0.25, 1)), sgks.Periodic() },
	"Burgers": func(p *sgks.Problem) {
		*p, _ = coleHopf()
		p.Forcing = sgks.Uniform(1)
	},
	"clamped": func(p *sgks.Problem) {
		end := [2]sgks.Condition{{U: 1, Noise: []float64{1}}, {Ux: 1}}
		p.Boundary = sgks.Robin(end, end)
	},
	"free": func(p *sgks.Problem) {
		end := [2]sgks.Condition{{Ux: 1}, {Uxx: 1}}
		p.Boundary = sgks.Robin(end, end)
	},
}

func TestDefaultOnProblemsLikeThePapers(t *testing.T) {
	skipIfShort(t)
	for name, edit := range edits {
		t.Run(name, func(t *testing.T) {
			p := sgks.TestProblem(4)
			edit(&p)
			checkExpansion(t, fdSolve(t, p, sgks.Settings{}))
		})
	}
}

func TestSolutionsMeetTheirBoundaryConditions(t *testing.T) {
	p := twoNoiseProblem("Robin")
	paths := p.Sample(5)
	for name, u := range map[string]*sgks.Field{
		"path":        fdSolvePath(t, p, sgks.Settings{Tolerance: 1e-4}, paths...),
		"realization": fdRealize(t, fdSolve(t, p, sgks.Settings{}), paths...),
	} {
		for _, at := range []float64{0.5, 0.777} {
			const h = 1e-5
			w0, w1, end := paths[0].At(at), paths[1].At(at), u.At(p.B, at)
			checkReal(t, name+": u(A)", u.At(p.A, at), 0.1*w0+0.2*w1, 1e-10)
			checkReal(t, name+": u_x(A)", (4*u.At(h, at)-3*u.At(0, at)-u.At(2*h, at))/(2*h), 0.1*math.Sin(at), 1e-5)
			checkReal(t, name+": u + u_x/2 at B", end+(3*end-4*u.At(p.B-h, at)+u.At(p.B-2*h, at))/(4*h), at/5, 1e-5)
		}
	}
}
