package empirical

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// membersPerTerm keeps the least squares well conditioned (Hampton and Doostan, CMAME 290, 2015).
	membersPerTerm = 12
	// highestOrder is as far as some thousands of normal points determine a Hermite coefficient.
	highestOrder = 6
	// firstOrderModes is how many time modes of each motion have a first-order term, if there are members enough.
	firstOrderModes = 16
)

// modeWeights says how much of the order each of the first time modes takes up. Later ones enter only linearly.
var modeWeights = []float64{1, 2, 3, 3}

// Terms returns the terms that so many members can determine. The first variables are uncertain inputs, which have
// polynomials up to these degrees. After them, variable i·J + j is time mode i of motion j.
func Terms(members int, degrees []int, motions int) chaos.Set {
	most := max(2, members/membersPerTerm)
	var indices []chaos.Index
	for v := range min(len(degrees)+firstOrderModes*motions, most/2) {
		indices = append(indices, append(make(chaos.Index, v), 1))
	}
	weights := slices.Repeat([]float64{1}, len(degrees))
	for v := range min(len(modeWeights)*motions, len(indices)-len(degrees)) {
		weights = append(weights, modeWeights[v/motions])
	}
	var higher chaos.Set
	for order := 2.0; order <= highestOrder; order++ {
		if set := chaos.Weighted(order, weights...); set.Size() <= float64(most/2) {
			higher = set
		}
	}
	for k := range higher.Len() {
		if index := higher.At(k); index.Order() > 1 {
			indices = append(indices, index)
		}
	}
	indices = slices.DeleteFunc(indices, func(index chaos.Index) bool {
		for v, order := range index[:min(len(index), len(degrees))] {
			if order > degrees[v] {
				return true
			}
		}
		return false
	})
	slices.SortStableFunc(indices, func(a, b chaos.Index) int { return a.Order() - b.Order() })
	return chaos.NewSet(indices...)
}

// Fit is the least-squares fit of members by Wick polynomials: with Φ_ik = T_k(ξ_i), the coefficients
// are P·u for P = (ΦᵀWΦ)⁻¹ΦᵀW, where W holds the weights. It is safe for concurrent use.
type Fit struct {
	Terms           chaos.Set
	members         *Members
	wick, projector []float64 // Φ and P
}

// NewFit returns the fit in the terms. Basis sets dst to the value of each term on a member.
func NewFit(m *Members, terms chaos.Set, basis func(dst []float64, member int)) *Fit {
	n, k := m.Len(), terms.Len()
	f := &Fit{terms, m, make([]float64, n*k), make([]float64, k*n)}
	for i := range n {
		basis(f.wick[i*k:][:k], i)
	}
	transposed, gram := make([]float64, k*n), make([]float64, k*k)
	vec.Transpose(transposed, n, f.wick, k, n, k)
	for row := range slices.Chunk(transposed, n) {
		floats.Mul(row, m.Weights)
	}
	vec.Mul(k, k, n, transposed, n, f.wick, k, gram, k)
	var inverse mat.Dense
	_ = inverse.Inverse(mat.NewDense(k, k, gram)) // an ill condition shows in Errors
	vec.Mul(k, n, k, inverse.RawMatrix().Data, k, transposed, n, f.projector, n)
	return f
}

// Coefficients returns [term][point] the coefficients at the points x at time t.
func (f *Fit) Coefficients(x []float64, t float64) []float64 {
	return f.project(f.members.Values(x, t), 0, f.Terms.Len())
}

// Coefficient returns those of term k alone.
func (f *Fit) Coefficient(k int, x []float64, t float64) []float64 {
	return f.project(f.members.Values(x, t), k, 1)
}

func (f *Fit) project(values []float64, first, count int) []float64 {
	n := f.members.Len()
	points := len(values) / n
	c := make([]float64, count*points)
	vec.Mul(count, points, n, f.projector[first*n:], n, values, points, c, points)
	return c
}

// Errors returns the standard error of each coefficient at time t, in the mean over x. With r the residuals,
// it is White's √(Σ_i P_ki²·r_i²), which is for independent members and so is cautious for quasi-random ones.
func (f *Fit) Errors(t float64) []float64 {
	x, n, k := f.members.X, f.members.Len(), f.Terms.Len()
	residuals := f.members.Values(x, t)
	c := f.project(residuals, 0, k)
	floats.Scale(-1, c)
	vec.MulAdd(n, len(x), k, f.wick, k, c, len(x), residuals, len(x))
	floats.Mul(residuals, residuals)
	squares := floats.MulTo(make([]float64, k*n), f.projector, f.projector)
	vec.Mul(k, len(x), n, squares, n, residuals, len(x), c, len(x))
	for i, variance := range c {
		c[i] = math.Sqrt(variance)
	}
	var errors []float64
	for profile := range slices.Chunk(c, len(x)) {
		errors = append(errors, pde.MeanDistance(x, profile, nil))
	}
	return errors
}
