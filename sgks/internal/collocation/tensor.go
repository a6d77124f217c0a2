package collocation

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// A tensor rule is weighed once the sparse grid has pilotTerms for each input. Most mild problems end sooner.
	pilotTerms = 4
	// interplay is the usual ratio of all coefficients of one degree in an input to that on its axis.
	interplay = 2
	// Each input has fewestNodes, so that even a weak one gets its share of the variance.
	fewestNodes = 2
	// tensorWorth is how many nodes a tensor rule may have for each that the sparse grid is expected to need.
	// That expectation, from an error that falls as 1/terms, is low, and Gauss nodes give the better moments.
	tensorWorth = 2
	// There are at most mostTensors rules. After a miss the next aims at retryAim of what would just have passed.
	mostTensors, retryAim = 2, 0.7
)

// tensor seeks a tensor product of Gauss rules to take the place of a sparse grid. It needs about as many nodes,
// or half where the inputs interact strongly. Its interpolant is also a discrete orthogonal projection, and so its moments
// are some four times as accurate. The coefficients along the axis of each input tell how many nodes that needs.
type tensor struct {
	axes    *growth
	along   [][][]float64 // [input][degree][part] the size of the last coefficient of the interpolant of that degree
	goal    float64
	omitted float64 // the most that a rule may leave out on the axes
	left    int     // tries
}

// newTensor returns the search beside a growth that has its first term. They share their values.
func newTensor(g *growth, goal float64) *tensor {
	axes := &growth{Function: g.Function, laws: g.laws, solved: g.solved, scratch: g.scratch, known: map[string]bool{}, terms: g.terms[:1:1]}
	return &tensor{axes, slices.Repeat([][][]float64{{g.terms[0].norms}}, len(g.laws)), goal, goal / interplay, mostTensors}
}

// try returns the interpolant on a rule of at most so many nodes, if one meets the goal, and else nil.
func (t *tensor) try(ctx context.Context, most int) (*Interpolant, error) {
	for ; t.left > 0; t.left-- {
		sizes, err := t.sizes(ctx, most)
		if err != nil {
			return nil, t.giveUp(err)
		}
		if sizes == nil { // a later try may be allowed more nodes
			return nil, nil
		}
		in, err := t.interpolate(ctx, sizes)
		if in == nil {
			return nil, t.giveUp(err)
		}
		if slices.Max(in.Errors) <= t.goal {
			in.Errors = t.axes.addTails(in.Errors)
			return in, nil
		}
		t.omitted = retryAim * t.goal / slices.Max(in.Errors) * floats.Norm(t.lasts(), 2)
	}
	return nil, nil
}

// giveUp ends the search, and returns the error unless the problem has failed at a node. A corner lies further
// out than the sparse grid may ever go, so that is no cause to stop it.
func (t *tensor) giveUp(err error) error {
	t.left = 0
	if errors.Is(err, pde.ErrInvalid) || errors.Is(err, pde.ErrUnstable) || errors.Is(err, pde.ErrTooLarge) {
		return nil
	}
	return err
}

// lasts returns the size of the last coefficient on each axis, which is the first that the rule leaves out.
func (t *tensor) lasts() []float64 {
	lasts := make([]float64, len(t.along))
	for i, axis := range t.along {
		if lasts[i] = slices.Max(axis[len(axis)-1]); len(axis) <= fewestNodes {
			lasts[i] = math.Inf(1)
		}
	}
	return lasts
}

// sizes extends the axes until their last coefficients may be left out, and returns the nodes for each input.
// It returns nil as soon as those make more than most, or a law runs out of degrees.
func (t *tensor) sizes(ctx context.Context, most int) ([]int, error) {
	for {
		var next [][]int
		lasts, sizes, count := t.lasts(), make([]int, len(t.along)), 1
		for i, axis := range t.along {
			sizes[i] = len(axis) - 1
			if lasts[i] > t.omitted || lasts[i] == slices.Max(lasts) && floats.Norm(lasts, 2) > t.omitted {
				sizes[i]++
				next = append(next, make([]int, len(sizes)))
				next[len(next)-1][i] = sizes[i]
			}
			if count *= sizes[i]; count > most || !t.axes.laws[i].has(sizes[i]) {
				return nil, nil
			}
		}
		if next == nil {
			return sizes, nil
		}
		added, err := t.axes.extend(ctx, next)
		if err != nil {
			return nil, err
		}
		for _, a := range added {
			i := slices.IndexFunc(a.degrees, func(n int) bool { return n > 0 })
			n := a.degrees[i]
			t.along[i] = append(t.along[i], floats.ScaleTo(make([]float64, len(a.norms)), t.axes.laws[i].upTo(n).newton[n][n], a.norms))
		}
	}
}

// interpolate returns the interpolant on so many nodes in each input, or nil if a law has no such rule.
// The last input varies fastest, in both the terms and the nodes.
func (t *tensor) interpolate(ctx context.Context, sizes []int) (*Interpolant, error) {
	f, laws := t.axes.Function, t.axes.laws
	rules, in := make([]Rule, len(laws)), &Interpolant{Rule: Rule{Terms: [][]int{nil}, Nodes: [][]float64{nil}, Projector: []float64{1}}}
	for i, m := range laws {
		var ok bool
		if rules[i], ok = m.gauss(sizes[i]); !ok {
			return nil, nil
		}
		in.Rule = in.times(rules[i])
	}
	values, err := f.At(ctx, in.Nodes)
	if err != nil {
		return nil, err
	}
	count, size := len(in.Nodes), len(values)/len(in.Nodes)
	in.Values, in.Errors = values, make([]float64, len(t.axes.terms[0].norms))
	for i, stride := 0, count; i < len(laws); i++ {
		stride /= sizes[i]
		for k, omitted := range t.omittedOf(i, in, rules[i], stride) {
			in.Errors[k] = math.Hypot(in.Errors[k], omitted)
		}
	}
	var weights []float64
	for _, c := range f.Checks {
		weights = append(weights, in.Weights(laws, c.Scores)...)
	}
	scratch := vec.NewScratch()
	defer scratch.Release()
	residuals := scratch.Zeros(len(f.Checks) * size)
	vec.Mul(len(f.Checks), size, count, weights, count, values, size, residuals, size)
	for c, check := range f.Checks {
		floats.Sub(residuals[c*size:][:size], check.Value)
	}
	for k, checked := range f.checked(slices.Collect(slices.Chunk(residuals, size)), len(in.Errors)) {
		in.Errors[k] = max(in.Errors[k], checked)
	}
	return in, nil
}

// omittedOf estimates, for each part, the root mean square of all degrees in input i past its rule. They are a geometric series
// from the last degree, with the slower of the decays on the axis and within the rule. Its nodes lie a stride apart.
func (t *tensor) omittedOf(i int, in *Interpolant, rule Rule, stride int) []float64 {
	n, size, axis := len(rule.Nodes), len(in.Values)/len(in.Nodes), t.along[i]
	omitted := slices.Clone(axis[n])
	// The mean squares, over the other inputs, of the coefficients of the degrees n − 2 and n − 1.
	squares, line := [2][]float64{make([]float64, len(omitted)), make([]float64, len(omitted))}, make([]float64, 2*size)
	for first := range in.Nodes {
		if first/stride%n != 0 {
			continue
		}
		vec.Mul(2, size, n, rule.Projector[(n-2)*n:], n, in.Values[first*size:], stride*size, line, size)
		for degree, sums := range squares {
			for k, norm := range t.axes.Norms(line[degree*size:][:size]) {
				sums[k] += in.Projector[first] / rule.Projector[0] * norm * norm
			}
		}
	}
	for k := range omitted {
		last, ratio := math.Sqrt(squares[1][k]), decay(axis[n-1][k], axis[n][k])
		if n > 2 {
			ratio = max(ratio, decay(math.Sqrt(squares[0][k]), last))
		}
		omitted[k] = max(omitted[k], seriesRest(last, ratio))
	}
	return omitted
}
