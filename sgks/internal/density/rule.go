package density

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks/internal/qmc"
)

// Rule integrates along lines in the leading variable, through Sobol points in the others.
type Rule struct {
	cells  int // on each line
	points func() *points
}

// Fine serves a law at one point, and Quick those of a whole profile.
var (
	Fine  = newRule(8192, 168)
	Quick = newRule(512, 84)

	single = newRule(1, 8192) // for an expansion in one variable
)

// points are weighted points of the standard normal law.
type points struct {
	xi      [][qmc.Dimensions]float64
	weights []float64
}

// newRule samples the first coordinate by importance: stratified, wider than normal, and weighted to match.
func newRule(lines, cells int) Rule {
	return Rule{cells, sync.OnceValue(func() *points {
		p, n := &points{make([][qmc.Dimensions]float64, lines), make([]float64, lines)}, float64(lines)
		for i := range p.xi {
			qmc.Normals(p.xi[i][:], 0, uint32(i))
			stratum := min(math.Floor(distuv.UnitNormal.CDF(p.xi[i][0])*n), n-1)
			z := distuv.UnitNormal.Quantile((stratum + 0.5) / n)
			p.xi[i][0], p.weights[i] = widening*z, math.Exp((1-widening*widening)*z*z/2)
		}
		floats.Scale(1/floats.Sum(p.weights), p.weights)
		return p
	})}
}

// at sets xi to point i. Coordinates past those of the Sobol sequence are pseudo-random.
func (p *points) at(xi []float64, i int) {
	if copy(xi, p.xi[i][:]) == len(xi) {
		return
	}
	random := rand.New(rand.NewPCG(qmc.Hash(1, uint64(i)), qmc.Hash(2, uint64(i))))
	for v := qmc.Dimensions; v < len(xi); v++ {
		xi[v] = random.NormFloat64()
	}
}

// cellWeights returns the mass of each cell of a line. Spreading a mass evenly over its cell adds
// a twelfth of the squared width to the variance, and so they come from a law that much narrower.
func (r Rule) cellWeights() []float64 {
	width, weights := r.width(), make([]float64, r.cells)
	for m := range weights {
		xi := (float64(m)+0.5)*width - lineEnd
		weights[m] = math.Exp(-xi * xi / 2 / (1 - width*width/12))
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

func (r Rule) width() float64 { return 2 * lineEnd / float64(r.cells) }
