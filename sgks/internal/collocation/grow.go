package collocation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// refinedShare is the part of the largest surplus from which a term is refined in the same round.
	refinedShare = 0.25
	// surplusShare is the part of the last surpluses that counts as error. The interpolant holds them already.
	surplusShare = 0.25
	// A decay is read from quarters of at least leastQuarter terms for each input, and counts as no slower than slowestDecay.
	leastQuarter, slowestDecay = 3, 0.9
	// beyond is the weight of the last tabulated value of a law in an estimate of the variance past it. It is
	// 30 times the probability out there, which covers a tail that falls as fast as y^−2.1.
	beyond = 4e-11
	// Past its goal a growth goes on to an error that is sharper times less, with up to spareTerms more terms for each input.
	// A mean square says little of the tails of a law, and these terms cost far less than to check them.
	sharper, spareTerms = 1e4, 48
)

// Function is what is to be interpolated. Its values are arrays of one length.
type Function struct {
	// At returns the values at the scores of some nodes, one after the other.
	At func(ctx context.Context, nodes [][]float64) ([]float64, error)
	// Norms returns the size of each part of a value, such as each time.
	Norms func(value []float64) []float64
	// Checks are known values, away from the nodes.
	Checks []Check
	// Spare, unless nil, is At for nodes that are not needed for the goal. It may refuse those that are dear.
	Spare func(ctx context.Context, nodes [][]float64) ([]float64, error)
}

// Check is a value with the probability that it stands for.
type Check struct {
	Scores, Value []float64
	Weight        float64
}

// Interpolant is the outcome of Grow.
type Interpolant struct {
	Rule
	// Values holds the function at each node in turn.
	Values []float64
	// Errors estimates the root mean square error of each part.
	Errors []float64
}

// growth is the state of Grow. It holds the interpolant as Σ surplus_α·N_α, in Newton's basis.
type growth struct {
	Function
	laws      Laws
	terms     []*term
	known     map[string]bool
	residuals [][]float64  // of each check
	atChecks  [][]float64  // the germs of each
	scratch   *vec.Scratch // holds the residuals and the surpluses
}

type term struct {
	degrees               []int
	value, surplus, norms []float64
	earlier               []float64 // each N up to its own, at its node
	refined               bool
}

// Grow adds terms until the error is within the goal, or they would be more than most. Then it adds spare ones.
func (l Laws) Grow(ctx context.Context, f Function, goal float64, most int) (*Interpolant, error) {
	g := &growth{Function: f, laws: l, known: map[string]bool{}, scratch: vec.NewScratch()}
	defer g.scratch.Release()
	for _, c := range f.Checks {
		g.residuals, g.atChecks = append(g.residuals, g.scratch.Clone(c.Value)), append(g.atChecks, l.germs(c.Scores))
	}
	if err := g.extend(ctx, f.At, [][]int{make([]int, len(l))}); err != nil {
		return nil, err
	}
	errors, _, err := g.grow(ctx, f.At, goal, most)
	if err != nil {
		return nil, err
	}
	if enough := len(g.terms); f.Spare != nil && slices.Max(errors) <= goal {
		// A refusal, or the noise of round-off, leaves the terms that did best.
		_, best, _ := g.grow(ctx, f.Spare, goal/sharper, min(most, enough+spareTerms*len(l)))
		errors, g.terms = best.errors, g.terms[:best.terms]
	}
	return g.result(g.addTails(errors)), ctx.Err()
}

// stage is a number of terms with their errors.
type stage struct {
	terms  int
	errors []float64
}

// grow adds terms up to a goal. It returns the last errors, and the stage at which they were least.
func (g *growth) grow(ctx context.Context, at func(context.Context, [][]float64) ([]float64, error), goal float64, most int) (errors []float64, best stage, err error) {
	for err == nil {
		var frontier float64
		var next [][]int
		errors, frontier = g.errors()
		// If the surpluses do not explain the error, a symmetry hides it from them, and every term is refined.
		for slices.Max(errors) > goal && next == nil && slices.ContainsFunc(g.terms, func(t *term) bool { return !t.refined }) {
			next = g.refine(frontier <= goal*surplusShare)
		}
		if next == nil { // discrete laws may have been solved at every value
			errors, _ = g.errors()
		}
		if best.errors == nil || slices.Max(errors) <= slices.Max(best.errors) {
			best = stage{len(g.terms), errors}
		}
		if next = next[:max(0, min(len(next), most-len(g.terms)))]; len(next) == 0 {
			break
		}
		err = g.extend(ctx, at, next)
	}
	return errors, best, err
}

// extend adds terms of these degrees.
func (g *growth) extend(ctx context.Context, at func(context.Context, [][]float64) ([]float64, error), next [][]int) error {
	var nodes [][]float64
	for _, degrees := range next {
		nodes = append(nodes, g.laws.node(degrees))
	}
	values, err := at(ctx, nodes)
	if err != nil {
		return err
	}
	size := len(values) / len(nodes)
	for k, degrees := range next {
		g.add(degrees, values[k*size:][:size])
	}
	added := g.terms[len(g.terms)-len(next):]
	for c, residual := range g.residuals {
		subtract(residual, g.laws.newtons(g.atChecks[c], added), added)
	}
	return nil
}

// add takes in the value at the node of a new term.
func (g *growth) add(degrees []int, value []float64) {
	t := &term{degrees: degrees, value: value, surplus: g.scratch.Clone(value)}
	germs, earlier := make([]float64, len(degrees)), len(g.terms)
	for i, m := range g.laws {
		germs[i] = m.upTo(degrees[i]).germs[degrees[i]]
	}
	g.terms, g.known[key(degrees)] = append(g.terms, t), true
	t.earlier = g.laws.newtons(germs, g.terms)
	subtract(t.surplus, t.earlier[:earlier], g.terms)
	floats.Scale(1/t.earlier[earlier], t.surplus)
	t.norms = g.Norms(t.surplus)
}

// key returns the degrees, which are under 256, in a form that a map takes.
func key(degrees []int) string {
	bytes := make([]byte, len(degrees))
	for i, n := range degrees {
		bytes[i] = byte(n)
	}
	return string(bytes)
}

// last reports whether a term has the highest degree of a law whose polynomials do not span all its functions.
// What lies past such a term stays unknown.
func (g *growth) last(t *term) bool {
	for i, m := range g.laws {
		if p := m.upTo(t.degrees[i]); !p.complete && t.degrees[i] == p.degree() {
			return true
		}
	}
	return false
}

// errors returns for each part the largest of three estimates: from the checks, from the surpluses of the terms
// not yet refined, and from the decay of all surpluses. It also returns the largest of the second.
func (g *growth) errors() (errors []float64, frontier float64) {
	errors = make([]float64, len(g.terms[0].norms))
	for _, t := range g.terms {
		for k := 0; k < len(errors) && (!t.refined || g.last(t)); k++ {
			errors[k] += surplusShare * surplusShare * t.norms[k] * t.norms[k]
		}
	}
	frontier = math.Sqrt(slices.Max(errors))
	for k, checked := range g.checked(g.residuals, len(errors)) {
		errors[k] = max(math.Sqrt(errors[k]), checked)
		if frontier > 0 {
			errors[k] = max(errors[k], g.remainder(k))
		}
	}
	return errors, frontier
}

// checked returns the root mean square of each of so many parts, from the residual of every check.
func (f Function) checked(residuals [][]float64, parts int) []float64 {
	errors := make([]float64, parts)
	for c, residual := range residuals {
		for k, norm := range f.Norms(residual) {
			errors[k] = math.Hypot(errors[k], math.Sqrt(f.Checks[c].Weight)*norm)
		}
	}
	return errors
}

// decay returns the ratio of one size to the size before it, up to slowestDecay.
func decay(before, size float64) float64 {
	if size < slowestDecay*before {
		return size / before
	}
	return slowestDecay
}

// seriesRest returns the root sum of squares of what follows the last member of a geometric series: last·ρ/√(1 − ρ²).
func seriesRest(last, ratio float64) float64 { return last * ratio / math.Sqrt(1-ratio*ratio) }

// remainder extrapolates the surpluses of one part, from the last two quarters of the terms.
// Near a jump or a kink one surplus is often tiny and every check is passed, but that decay stays slow.
func (g *growth) remainder(part int) float64 {
	n, quarter := len(g.terms), len(g.terms)/4
	if quarter < leastQuarter*len(g.laws) {
		return 0
	}
	var before, last float64
	for i := range quarter {
		before, last = math.Hypot(before, g.terms[n-1-quarter-i].norms[part]), math.Hypot(last, g.terms[n-1-i].norms[part])
	}
	return seriesRest(last, decay(before, last))
}

// refine marks the terms with the largest surpluses, or all, and returns the new terms that are one degree higher.
// The set stays downward closed.
func (g *growth) refine(all bool) (next [][]int) {
	largest, listed := 0.0, map[string]bool{}
	for _, t := range g.terms {
		if !t.refined && !all {
			largest = max(largest, slices.Max(t.norms))
		}
	}
	for _, t := range g.terms {
		if t.refined || slices.Max(t.norms) < refinedShare*largest {
			continue
		}
		t.refined = true
		for i, m := range g.laws {
			higher := slices.Clone(t.degrees)
			higher[i]++
			if name := key(higher); m.has(higher[i]) && !g.known[name] && !listed[name] && g.supported(higher) {
				next, listed[name] = append(next, higher), true
			}
		}
	}
	return next
}

// supported reports whether every term that is one degree lower is there.
func (g *growth) supported(degrees []int) bool {
	for i := range degrees {
		lower := slices.Clone(degrees)
		if lower[i]--; lower[i] >= 0 && !g.known[key(lower)] {
			return false
		}
	}
	return true
}

// addTails adds what the standard deviation may lack because each law is cut off far out.
func (g *growth) addTails(errors []float64) []float64 {
	variance, lost := make([]float64, len(errors)), make([]float64, len(errors))
	for _, t := range g.terms[1:] {
		for k, norm := range t.norms {
			variance[k] += norm * norm
		}
	}
	change := make([]float64, len(g.terms[0].value))
	for i := range g.laws {
		for _, z := range []float64{-Reach, Reach} {
			scores := g.laws.node(g.terms[0].degrees)
			scores[i] = z
			clear(change)
			subtract(change, g.laws.newtons(g.laws.germs(scores), g.terms[1:]), g.terms[1:])
			for k, norm := range g.Norms(change) {
				lost[k] += beyond * norm * norm
			}
		}
	}
	for k := range errors {
		errors[k] = max(errors[k], math.Sqrt(variance[k]+lost[k])-math.Sqrt(variance[k]))
	}
	return errors
}
