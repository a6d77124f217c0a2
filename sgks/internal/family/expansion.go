package family

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/expansion"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

const (
	// tailIntervals are enough to tell the mean over x of a small correction.
	tailIntervals = 16
	// mostAtOnce is the most coefficients that are held at once: 16 MB.
	mostAtOnce = 2 << 20
)

// Expansion is a chaos expansion in the inputs y and in the coordinates ξ of the Brownian motions,
//
//	u = Σ_α Σ_β c_αβ(x, t)·Ψ_α(y)·T_β(ξ) + Σ_j s_j(x, t, y)·G_j.
//
// It interpolates in y the Wiener chaos at each node. The last sum is their tails: G_j is a standard normal number for
// Brownian motion j, and its deviation s_j is interpolated like a coefficient. It is safe for concurrent use.
type Expansion struct {
	*Numbers
	// Nodes holds the Wiener chaos at each node, and is nil without noise.
	Nodes []*adaptive.Result

	laws      collocation.Laws
	wick      chaos.Set // the β of all nodes
	places    [][]int   // [node][its term] in wick
	motions   int       // that have a tail
	variables int       // the most of any node
	joint     func() chaos.Set
	cloud     func() *cloud
	last      atomic.Pointer[profiles]
}

// newExpansion returns the expansion that has these numbers and nodes.
func newExpansion(laws collocation.Laws, numbers *Numbers, nodes []*adaptive.Result) *Expansion {
	e := &Expansion{Numbers: numbers, Nodes: nodes, laws: laws, places: make([][]int, len(nodes))}
	var indices []chaos.Index
	for _, node := range nodes {
		for k := range node.Terms.Len() {
			indices = append(indices, node.Terms.At(k))
		}
		e.motions, e.variables = node.Equation.Noises(), max(e.variables, node.Terms.Variables())
	}
	e.wick = chaos.NewSet(indices...)
	for n, node := range nodes {
		for k := range node.Terms.Len() {
			place, _ := e.wick.Find(node.Terms.At(k))
			e.places[n] = append(e.places[n], place)
		}
	}
	e.joint, e.cloud = sync.OnceValue(e.listTerms), sync.OnceValue(e.newCloud)
	return e
}

// Set returns the terms. Their variables are the inputs, and then the coordinates of the Brownian motions.
func (e *Expansion) Set() chaos.Set { return e.joint() }

func (e *Expansion) listTerms() chaos.Set {
	var indices []chaos.Index
	for _, alpha := range e.Terms {
		for beta := range e.wick.Len() {
			indices = append(indices, slices.Concat(alpha, e.wick.At(beta)))
		}
	}
	return chaos.NewSet(indices...)
}

// rows returns how many profiles a node has: the coefficient of each T_β, and then the deviation of each tail.
func (e *Expansion) rows() int { return e.wick.Len() + e.motions }

// atNodes returns [node][row·point] those profiles, which may lie in the scratch.
func (e *Expansion) atNodes(scratch *vec.Scratch, x []float64, t float64) [][]float64 {
	if e.Nodes == nil {
		return e.fromTables(x, t)
	}
	n := len(x)
	values, room := scratch.Zeros(len(e.Nodes)*e.rows()*n), scratch.Zeros(e.rows()*n)
	for node, r := range e.Nodes {
		own, profiles := values[node*e.rows()*n:], r.Profiles(room, x, t)
		for k, place := range e.places[node] {
			copy(own[place*n:], profiles[k*n:][:n])
		}
		for j, tail := range r.TailCovariances(x, t) {
			for i := range x {
				own[(e.wick.Len()+j)*n+i] = math.Sqrt(max(0, tail(i, i)))
			}
		}
	}
	return split(values, len(e.Nodes))
}

// profiles is [term][row][point] the coefficients at some points and a time.
type profiles struct {
	x, c []float64
	t    float64
}

// coefficients returns those at x and t, which callers must not change. It keeps the last, since the variance and the indices ask for the same.
func (e *Expansion) coefficients(x []float64, t float64) []float64 {
	p := e.last.Load()
	if p == nil || p.t != t || !slices.Equal(p.x, x) {
		scratch := vec.NewScratch()
		defer scratch.Release()
		p = &profiles{slices.Clone(x), e.Coefficients(e.atNodes(scratch, x, t), len(e.Terms)), t}
		e.last.Store(p)
	}
	return p.c
}

// Each calls visit with the coefficients of one term at some of the points, until it has had them all. It must not change them.
// The term is numbered as in Set. A tail has the number of its term in the inputs alone, and a motion; otherwise that is −1.
func (e *Expansion) Each(x []float64, t float64, visit func(term, motion, first int, c []float64)) {
	size, B := max(2, mostAtOnce/len(e.Terms)/e.rows()), e.wick.Len()
	for first := 0; first < len(x); first += size {
		some := x[first:min(first+size, len(x))]
		c := e.coefficients(some, t)
		for k := range len(c) / len(some) {
			alpha, row := k/e.rows(), k%e.rows()
			if profile := c[k*len(some):][:len(some)]; row < B {
				visit(alpha*B+row, -1, first, profile)
			} else {
				visit(alpha*B, row-B, first, profile)
			}
		}
	}
}

// Mean returns the quadrature of the nodes' means.
func (e *Expansion) Mean(x []float64, t float64) []float64 {
	var means [][]float64
	for _, node := range e.Nodes {
		means = append(means, node.Coefficient(0, x, t))
	}
	if e.Nodes == nil {
		means = e.fromTables(x, t)
	}
	return e.Coefficients(means, 1)
}

// Variance returns the sum of the squares of the other coefficients, with those of the tails.
func (e *Expansion) Variance(x []float64, t float64) []float64 {
	variance := make([]float64, len(x))
	e.Each(x, t, func(term, motion, first int, c []float64) {
		for i := 0; i < len(c) && (term > 0 || motion >= 0); i++ {
			variance[first+i] += c[i] * c[i]
		}
	})
	return variance
}

// Covariance returns that of u at two points. The tails get the correlation that they have on average over the nodes.
func (e *Expansion) Covariance(x1, x2, t float64) float64 {
	x := []float64{x1, x2}
	var terms, tails, covariance, bound float64
	e.Each(x, t, func(term, motion, _ int, c []float64) {
		if motion >= 0 {
			tails += c[0] * c[1]
		} else if term > 0 {
			terms += c[0] * c[1]
		}
	})
	for n, node := range e.Nodes {
		for _, tail := range node.TailCovariances(x, t) {
			if tail(0, 0) > 0 && tail(1, 1) > 0 {
				covariance, bound = covariance+e.Projector[n]*tail(0, 1), bound+e.Projector[n]*math.Sqrt(tail(0, 0)*tail(1, 1))
			}
		}
	}
	if bound > 0 {
		terms += tails * max(-1, min(1, covariance/bound))
	}
	return terms
}

// tailError returns how much the standard deviation changes if the variance of the tails is interpolated in place of
// their deviation. It is small unless the deviation has a kink, as where an uncertain σ changes its sign.
func (e *Expansion) tailError(t float64) float64 {
	if e.Nodes == nil {
		return 0
	}
	x := pde.Thin(e.X, tailIntervals)
	variance, change := e.Variance(x, t), make([]float64, len(x))
	e.Each(x, t, func(_, motion, first int, c []float64) {
		for i := 0; i < len(c) && motion >= 0; i++ {
			change[first+i] -= c[i] * c[i]
		}
	})
	for n, node := range e.Nodes {
		for _, tail := range node.TailCovariances(x, t) {
			for i := range x {
				change[i] += e.Projector[n] * max(0, tail(i, i))
			}
		}
	}
	for i, v := range variance {
		change[i] = math.Sqrt(max(0, v+change[i])) - math.Sqrt(v)
	}
	return pde.MeanDistance(x, change, nil)
}

// On returns the realization on each draw.
func (e *Expansion) On(_ context.Context, draws []sampling.Draw) (sampling.Values, error) {
	var weights []float64
	paths, count := make([][]noise.Path, len(draws)), len(e.Terms)
	for i, d := range draws {
		weights, paths[i] = append(weights, e.Weights(e.laws, d.Inputs)...), d.Paths
	}
	if e.Nodes == nil {
		return func(x []float64, t float64) []float64 {
			return collocation.Interpolate(weights, e.fromTables(x, t))
		}, nil
	}
	xi, err := expansion.CoordinatesOfEach(paths, e.Nodes[0].Basis, e.Nodes[0].Equation.T, e.variables)
	if err != nil {
		return nil, err
	}
	fields := make([]*expansion.Realizations, count)
	for n, node := range e.Nodes {
		if fields[n], err = node.RealizeWith(paths, xi); err != nil {
			return nil, err
		}
	}
	return func(x []float64, t float64) []float64 {
		scratch := vec.NewScratch()
		defer scratch.Release()
		values, own := make([]float64, len(draws)*len(x)), scratch.Zeros(len(draws)*len(x))
		for n, field := range fields {
			field.ValuesIn(own, x, t)
			for i := range draws {
				floats.AddScaled(values[i*len(x):][:len(x)], weights[i*count+n], own[i*len(x):][:len(x)])
			}
		}
		return values
	}, nil
}

// Trusts reports whether every node's Wiener chaos holds on the paths.
func (e *Expansion) Trusts(paths []noise.Path) bool {
	for _, node := range e.Nodes {
		r, err := node.Realize([][]noise.Path{paths})
		if err != nil {
			return false
		}
		if v, _ := r.Untrusted(0); v >= 0 {
			return false
		}
	}
	return true
}
