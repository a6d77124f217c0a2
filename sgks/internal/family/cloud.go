package family

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/qmc"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	// A cloud has mostPoints points, or down to fewestPoints if their polynomials would be more than cloudNumbers: 32 MB.
	mostPoints, fewestPoints, cloudNumbers = 1 << 14, 1 << 11, 4 << 20
	// trustedScore is how far out a coordinate of a path is followed. Past it only the linear response would hold.
	trustedScore = 4.5
	// cloudBlock is the number of outcomes that are evaluated at once. It divides their number.
	cloudBlock = 64
	cloudSeed  = 0x636c6f7564 << 24
)

// cloud is weighted quasi-random outcomes, as the values there of the two factors of every term.
type cloud struct {
	weights []float64
	far     []float64 // the largest size of the score of an unbounded input
	inputs  []float64 // [outcome][α]
	noise   []float64 // [outcome][row]
}

// AtomStrata returns the strata in which each atom of the discrete laws has its exact probability.
func AtomStrata(laws collocation.Laws) sampling.Strata {
	cuts := make([][]float64, len(laws))
	for i, law := range laws {
		cuts[i] = law.Cuts()
	}
	return sampling.NewStrata(cuts, sampling.MostStrata)
}

// newCloud samples the n unbounded inputs by importance, from a normal law that is 1 + 1/n times as wide. So it reaches
// the tails that hold the higher moments of a skewed law, and no weight exceeds e.
func (e *Expansion) newCloud() *cloud {
	d, B := len(e.laws), e.wick.Len()
	count := max(fewestPoints, min(mostPoints, 1<<bits.Len(uint(cloudNumbers/(len(e.Terms)+e.rows())))/2))
	c, design := &cloud{noise: make([]float64, count*e.rows())}, sampling.Design{Inputs: d, Strata: AtomStrata(e.laws)}
	var unbounded []int
	for i, law := range e.laws {
		if law.Unbounded() {
			unbounded = append(unbounded, i)
		}
	}
	wider := 1 + 1/float64(len(unbounded))
	point, random := make([]float64, d+e.motions+e.wick.Variables()), rand.New(rand.NewPCG(cloudSeed, 1))
	for i := range count {
		weight, far := design.Point(point[:min(len(point), qmc.Dimensions)], i), 0.0
		for _, v := range unbounded {
			weight *= wider * math.Exp((1-wider*wider)*point[v]*point[v]/2)
			point[v] *= wider
			far = max(far, math.Abs(point[v]))
		}
		for v := qmc.Dimensions; v < len(point); v++ {
			point[v] = random.NormFloat64()
		}
		clamp(point[d:], trustedScore)
		c.weights, c.far, c.inputs = append(c.weights, weight), append(c.far, far), append(c.inputs, e.laws.Polynomials(e.Terms, point[:d])...)
		row := c.noise[i*e.rows():][:e.rows()]
		e.wick.Wick(row[:B], point[d:len(point)-e.motions])
		copy(row[B:], point[len(point)-e.motions:])
	}
	return c
}

// Outcomes returns the values of u at one point and time on some thousands of outcomes, with their weights.
// The error of a Hermite series grows as e^{z²/4} with the score z. Where that passes the deviation, the weight is 0.
func (e *Expansion) Outcomes(x, t, deviation float64) (values, weights []float64) {
	cloud, c, A, rows := e.cloud(), e.coefficients([]float64{x}, t), len(e.Terms), e.rows()
	transposed, sums := make([]float64, len(c)), make([]float64, cloudBlock*A)
	vec.Transpose(transposed, A, c, rows, A, rows)
	values, weights = make([]float64, len(cloud.weights)), make([]float64, len(cloud.weights))
	trusted := min(collocation.Reach, max(Valid, 2*math.Sqrt(math.Log(max(1, deviation/e.Interpolation)))))
	for first := 0; first < len(values); first += cloudBlock {
		vec.Mul(cloudBlock, A, rows, cloud.noise[first*rows:], rows, transposed, A, sums, A)
		for i := first; i < first+cloudBlock; i++ {
			if cloud.far[i] <= trusted {
				values[i], weights[i] = floats.Dot(sums[(i-first)*A:][:A], cloud.inputs[i*A:][:A]), cloud.weights[i]
			}
		}
	}
	return values, weights
}
