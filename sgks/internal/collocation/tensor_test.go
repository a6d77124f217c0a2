package collocation

import (
	"context"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/property"
	"example.com/sgksnb/sgks/internal/qmc"
)

func TestMain(m *testing.M) {
	property.Seed()
	os.Exit(m.Run())
}

var centred = distuv.Uniform{Min: -1, Max: 1}

func TestGaussRulesAreTheClassicalOnes(t *testing.T) {
	l := laws(t, centred, distuv.UnitNormal, distuv.Bernoulli{P: 0.5})
	for i, want := range []struct{ node, weight float64 }{{math.Sqrt(0.6), 5.0 / 18}, {math.Sqrt(3), 1.0 / 6}} {
		r, ok := l[i].gauss(3)
		if !ok || math.Abs(l[i].Value(r.Nodes[2][0])-want.node) > 1e-7 || math.Abs(r.Projector[2]-want.weight) > 1e-7 {
			t.Errorf("law %d has the rule %+v, and its last node should be %+v", i, r, want)
		}
	}
	if _, ok := l[2].gauss(1); ok {
		t.Error("a coin cannot land on its mean")
	}
}

// point returns the scores of a quasi-random outcome.
func point(inputs, i int) []float64 {
	scores := make([]float64, inputs)
	qmc.Normals(scores, 1, uint32(i))
	return scores
}

// scalar returns a function with as many checks as a family gives it.
func scalar(l Laws, at func(scores []float64) float64) Function {
	f := Function{At: each(at), Norms: func(value []float64) []float64 { return []float64{math.Abs(value[0])} }}
	for i := range 16 {
		f.Checks = append(f.Checks, Check{point(len(l), i), []float64{at(point(len(l), i))}, 1.0 / 16})
	}
	return f
}

// isTensor reports whether the nodes are not those of a sparse grid.
func isTensor(l Laws, in *Interpolant) bool { return !slices.Equal(in.Nodes[0], l.node(in.Terms[0])) }

// A Gauss rule of n nodes integrates the degree 2n − 1, so that its mean is far better than its interpolant.
func TestATensorRuleHasASharpMean(t *testing.T) {
	const goal = 0.02
	l, rates, mean := laws(t, centred, centred, centred), []float64{1, 0.7, 0.01}, 1.0
	for _, a := range rates {
		mean *= math.Sinh(a) / a
	}
	in, err := l.Grow(t.Context(), scalar(l, func(z []float64) float64 { return math.Exp(floats.Dot(rates, l.Values(z))) }), goal, 500, func(int) {})
	if err != nil || !isTensor(l, in) || in.Errors[0] > goal {
		t.Fatalf("got %+v, %v", in, err)
	}
	c := in.Coefficients(slices.Collect(slices.Chunk(in.Values, 1)), len(in.Terms))
	if math.Abs(c[0]-mean) > goal/100 {
		t.Errorf("the mean is %g, want %g", c[0], mean)
	}
	weak := slices.IndexFunc(in.Terms, func(degrees []int) bool { return slices.Equal(degrees, []int{0, 0, 1}) })
	if want := mean * rates[2] / math.Sqrt(3); weak < 0 || math.Abs(c[weak]/want-1) > 0.01 {
		t.Errorf("the weak input has the term %d of %v, whose coefficient should be %g", weak, c, want)
	}
}

func TestAFailureInACornerLeavesTheSparseGrid(t *testing.T) {
	l, refused := laws(t, centred, centred, centred), 0
	f := scalar(l, func(z []float64) float64 { return math.Exp(floats.Sum(l.Values(z))) })
	at := f.At
	f.At = func(ctx context.Context, nodes [][]float64) ([]float64, error) {
		if len(nodes) > 0 && !slices.Contains(l[0].all().nodes, nodes[0][0]) {
			refused++
			return nil, pde.ErrUnstable
		}
		return at(ctx, nodes)
	}
	if in, err := l.Grow(t.Context(), f, 0.02, 500, func(int) {}); err != nil || refused != 1 || in.Errors[0] > 0.02 {
		t.Errorf("after %d refusals: %+v, %v", refused, in, err)
	}
}

func TestATensorRuleStatesItsError(t *testing.T) {
	all, tensors := laws(t, centred, distuv.Normal{Sigma: 0.5}, distuv.NewTriangle(-1, 1, 0.3, nil), distuv.LogNormal{Sigma: 0.3}), 0
	shapes := []func(float64) float64{math.Exp, math.Sin, math.Tanh, func(s float64) float64 { return math.Exp(-s * s) }, func(s float64) float64 { return math.Sin(s) + max(0, s-0.8) }}
	rapid.Check(t, func(t *rapid.T) {
		l := Laws(rapid.SliceOfN(rapid.SampledFrom(all), 2, 4).Draw(t, "laws"))
		rates := rapid.SliceOfN(rapid.Float64Range(0.1, 0.8), len(l), len(l)).Draw(t, "rates")
		shape, shift := rapid.IntRange(0, len(shapes)-1).Draw(t, "shape"), rapid.Float64Range(-0.5, 0.5).Draw(t, "shift")
		goal := math.Pow(10, rapid.Float64Range(-3.5, -1.5).Draw(t, "digits"))
		at := func(z []float64) float64 { return shapes[shape](shift + floats.Dot(rates, l.Values(z))) }
		in, err := l.Grow(t.Context(), scalar(l, at), goal, 256, func(int) {})
		if err != nil {
			t.Fatal(err)
		}
		if !isTensor(l, in) {
			return
		}
		tensors++
		const outcomes = 256
		miss := 0.0
		for i := range outcomes {
			z := point(len(l), outcomes+i)
			miss += math.Abs(floats.Dot(in.Weights(l, z), in.Values)-at(z)) / outcomes
		}
		if miss > 2*in.Errors[0] {
			t.Errorf("%d nodes are off by %g on average, and state %g", len(in.Nodes), miss, in.Errors[0])
		}
	})
	if tensors == 0 {
		t.Error("no case took a tensor rule")
	}
}
