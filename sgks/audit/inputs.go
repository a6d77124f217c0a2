package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
)

// inputs are uncertain numbers that together multiply one parameter of a model.
type inputs struct {
	words     string
	list      []sgks.Input
	factor    func(values []float64) float64
	parameter func(m *model) *float64
	law       rule // of the factor
}

// rule is a discrete law.
type rule struct{ values, weights []float64 }

func (in *inputs) model(m model, factor float64) model {
	*in.parameter(&m) *= factor
	return m
}

// law returns a law of any kind, and a rule for it that has no panel across the probabilities in cuts.
func (r dice) law(cuts ...float64) (distuv.Quantiler, rule) {
	if r.chance(0.2) {
		p := r.decades(1e-5, 0.5)
		return distuv.Bernoulli{P: p}, rule{[]float64{0, 1}, []float64{1 - p, p}}
	}
	laws := []distuv.Quantiler{distuv.Uniform{Min: 0, Max: 1}, distuv.Uniform{Min: -3, Max: 5}, distuv.Normal{Mu: 1, Sigma: 2}, distuv.UnitNormal,
		distuv.LogNormal{Sigma: r.between(0.1, 1)}, distuv.Exponential{Rate: 3}, distuv.Gamma{Alpha: r.decades(0.3, 10), Beta: 1},
		distuv.Beta{Alpha: r.decades(0.5, 5), Beta: r.decades(0.5, 100)}, distuv.Weibull{K: r.between(0.8, 4), Lambda: 1},
		distuv.StudentsT{Sigma: 1, Nu: r.between(6, 20)}, distuv.Laplace{Scale: 1}, distuv.NewTriangle(0, 2, 1, nil)}
	law, edges := laws[r.IntN(len(laws))], append(cuts, 0.5)
	for p := 0.4; p > 1e-14; p *= 0.6 {
		edges = append(edges, p, 1-p)
	}
	slices.Sort(edges)
	var whole rule
	p, weights := make([]float64, 6), make([]float64, 6)
	for i := range edges[1:] {
		quad.Legendre{}.FixedLocations(p, weights, edges[i], edges[i+1])
		whole.values, whole.weights = append(whole.values, each(p, law.Quantile)...), append(whole.weights, weights...)
	}
	return law, whole
}

// inputs returns inputs for a model: one with a smooth effect, a threshold, a window, or two that act only together.
func (r dice) inputs(m model) *inputs {
	in := &inputs{parameter: func(m *model) *float64 { return &m.amplitude }}
	name, spread := "amplitude", r.between(0.05, 0.4)
	if m.strength > 0 && (m.initial == nil && m.walls == nil || r.chance(0.3)) {
		name, in.parameter = "noise", func(m *model) *float64 { return &m.strength }
	} else if r.chance(0.4) {
		name, in.parameter = "κ", func(m *model) *float64 { return &m.kappa }
	}
	bounded := !m.linear || name != "amplitude" // or else the problem has no solution, or no moments
	if m.rigid || m.exact == nil && m.strength > 0 {
		spread = 1e-12
	}
	rare := r.decades(1e-3, 0.3)
	from, to := 1-rare, 1.0
	kind := r.IntN(5)
	if kind == 1 {
		from = r.between(0.05, 0.65)
		to = from + rare
	}
	effect := func(kind int) (func(y float64) float64, rule) {
		law, whole := r.law(from, min(to, 1-rare/2))
		in.list = append(in.list, sgks.Input{Name: fmt.Sprint("y", len(in.list)), Law: law})
		in.words += fmt.Sprintf("%T%.3g ", law, law)
		mean, variance := stat.PopMeanVariance(whole.values, whole.weights)
		f := func(y float64) float64 { return (y - mean) / math.Sqrt(variance) }
		if _, discrete := law.(distuv.Bernoulli); kind < 2 && !discrete {
			in.words += fmt.Sprintf("between the probabilities %.4g and %.4g ", from, to)
			low, high := law.Quantile(from), math.Inf(1)
			if to < 1 {
				high = law.Quantile(to)
			}
			f = func(y float64) float64 {
				if low < y && y < high {
					return 2
				}
				return 0
			}
		}
		return f, rule{each(whole.values, f), whole.weights}
	}
	factor := func(z float64) float64 {
		if bounded {
			z = 2 * math.Tanh(z/2)
		}
		return 1 + spread*z
	}
	f, law := effect(kind)
	in.factor = func(y []float64) float64 { return factor(f(y[0])) }
	if kind == 2 {
		g, other := effect(kind)
		in.factor = func(y []float64) float64 { return factor(f(y[0]) * g(y[1])) }
		law = law.times(other)
	}
	in.law = rule{each(law.values, factor), law.weights}
	in.words += fmt.Sprintf("on the %s, by %.2g", name, spread)
	return in
}

// times returns the law of a product of independent numbers.
func (a rule) times(b rule) (product rule) {
	for i, v := range a.values {
		for j, w := range b.values {
			product.values, product.weights = append(product.values, v*w), append(product.weights, a.weights[i]*b.weights[j])
		}
	}
	return product
}

// gauss returns the law's Gauss rule of at most n nodes, by the methods of Lanczos and of Golub and Welsch.
func (a rule) gauss(n int) rule {
	const exhausted = 1e-9 // a law with few atoms leaves only round-off
	q, previous := each(a.weights, math.Sqrt), make([]float64, len(a.weights))
	floats.Scale(1/floats.Norm(q, 2), q)
	jacobi, size := mat.NewSymDense(n+1, nil), 0
	for beta := 0.0; size < n && (size == 0 || beta > exhausted); size++ {
		next := floats.MulTo(make([]float64, len(q)), a.values, q)
		alpha := floats.Dot(next, q)
		floats.AddScaled(next, -alpha, q)
		floats.AddScaled(next, -beta, previous)
		beta = floats.Norm(next, 2)
		jacobi.SetSym(size, size, alpha)
		jacobi.SetSym(size, size+1, beta)
		q, previous = floats.ScaleTo(next, 1/beta, next), q
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(jacobi.SliceSym(0, size), true)
	eigen.VectorsTo(&vectors)
	return rule{eigen.Values(nil), each(vectors.RawRowView(0), func(v float64) float64 { return v * v })}
}
