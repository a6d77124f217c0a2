package quantity

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/sgksnb/sgks/internal/pde"
)

const (
	// runs is the number of batches into which each group is cut. The four scramblings of a design would
	// tell a standard error only to 40%. A run of consecutive Sobol points is itself well spread, and the runs
	// of one scrambling complement each other. So 16 runs tell the error to 18%, and overstate it if anything:
	// by 2 where it falls as 1/N.
	runs = 4
	// probed is the number of members that show how an error in u passes into a quantity.
	probed = 8
	// singleRounding is the relative error of a member, which is kept in single precision.
	singleRounding = 6e-8
)

// Sample gives the members at some times. Member i belongs to group i mod Groups, and groups are independent.
type Sample struct {
	Grid          *Grid
	Count, Groups int
	// Weights has the mean 1 over each Cycle of members. It is nil if they are all alike.
	Weights []float64
	Cycle   int
	// Exact says that no bias is wanted.
	Exact bool
	// At returns the values [member][point] at one of the times, with the size of their error in the mean over x.
	At func(frame int) (values []float64, bias float64)
}

// Estimate holds, for each number of a Func, its expectation, the error of that, and its standard deviation.
type Estimate struct{ Mean, Error, Deviation []float64 }

// Table holds the numbers of a Func, [number][member].
type Table [][]float64

// Evaluate returns f of each member, averaged over the frames from first to last, and a bound on the bias of that.
func (s Sample) Evaluate(f Func, first, last int) (table Table, biases []float64) {
	n, weight := len(s.Grid.X), 1/float64(last-first+1)
	for frame := first; frame <= last; frame++ {
		values, bias := s.At(frame)
		for i := range s.Count {
			u := values[i*n:][:n]
			numbers := f(u)
			for len(table) < len(numbers) {
				table, biases = append(table, make([]float64, s.Count)), append(biases, 0)
			}
			for k, number := range numbers {
				table[k][i] += weight * number
			}
			if i < probed && !s.Exact {
				floats.AddScaled(biases, weight/float64(min(probed, s.Count)), s.Grid.response(f, u, bias, uint64(i)))
			}
		}
	}
	return table, biases
}

// response returns how far f moves when u has an error of some size. It adds in quadrature the effects of
// an error in proportion to u, and of one that is spread at random over the resolved waves.
func (g *Grid) response(f Func, u []float64, size float64, seed uint64) []float64 {
	exact := slices.Clone(f(u))
	if floats.Norm(u, 1) == 0 { // a state at rest is exact
		return make([]float64, len(exact))
	}
	if !pde.Finite(size) {
		return slices.Repeat([]float64{math.Inf(1)}, len(exact))
	}
	size = max(size, singleRounding*(floats.Max(u)-floats.Min(u)))
	change, stretch := make([]float64, len(exact)), make([]float64, len(u))
	if factor := size / pde.MeanDistance(g.X, u, nil); pde.Finite(factor) {
		floats.ScaleTo(stretch, factor, u)
	}
	for _, wrong := range [][]float64{stretch, g.ripple(u, size, seed)} {
		floats.Add(wrong, u)
		for k, number := range f(wrong) {
			if pde.Finite(number) { // a user's function need not be defined off the solution
				change[k] = math.Hypot(change[k], number-exact[k])
			}
		}
	}
	return change
}

// ripple returns an error of about the size, shared equally among the mean and the Waves with random phases.
// No wave gets more than its own amplitude in u, which is what a solver that had missed it would leave.
func (g *Grid) ripple(u []float64, size float64, seed uint64) []float64 {
	random, n := rand.New(rand.NewPCG(seed, 0)), len(g.X)-1
	share := size * math.Sqrt(math.Pi/2/float64(2*g.Waves+1)) // a Gaussian's mean size is √(2/π) of its deviation
	modes := g.transform(u)
	clear(modes[g.Waves+1:])
	modes[0] = complex(share, 0)
	for j := 1; j <= g.Waves; j++ {
		modes[j] = cmplx.Rect(min(share, cmplx.Abs(modes[j])), 2*math.Pi*random.Float64())
	}
	values := g.fft.Sequence(make([]float64, n, n+1), modes)
	return append(values, values[0])
}

// Expect returns the estimate of a table with its biases.
func (s Sample) Expect(table Table, biases []float64) (e Estimate) {
	for k, values := range table {
		mean, deviation := stat.PopMeanStdDev(values, s.Weights)
		sampling := s.standardError(values, mean)
		// Deviations from the estimated mean fall short by its error.
		e.Mean, e.Error, e.Deviation = append(e.Mean, mean), append(e.Error, math.Hypot(sampling, biases[k])), append(e.Deviation, math.Hypot(deviation, sampling))
	}
	return e
}

// RootMeanSquare returns √(E q²) for each number q of a table with its biases, and the error of that.
func (s Sample) RootMeanSquare(table Table, biases []float64) (roots, errors []float64) {
	for k, values := range table {
		squares := floats.MulTo(make([]float64, len(values)), values, values)
		mean := stat.Mean(squares, s.Weights)
		sampling := math.Sqrt(mean+s.standardError(squares, mean)) - math.Sqrt(mean)
		roots, errors = append(roots, math.Sqrt(mean)), append(errors, math.Hypot(sampling, biases[k]))
	}
	return roots, errors
}

// standardError returns that of the mean of the values, from the scatter of their batches.
func (s Sample) standardError(values []float64, mean float64) float64 {
	if s.Count == 1 {
		return 0
	}
	sums := make([]float64, min(s.Count/max(1, s.Cycle/s.Groups), runs*s.Groups))
	for i, value := range values {
		run, weight := i/s.Groups*s.Groups*(len(sums)/s.Groups)/s.Count, 1.0
		if s.Weights != nil {
			weight = s.Weights[i]
		}
		sums[run*s.Groups+i%s.Groups] += weight * (value - mean)
	}
	batches := float64(len(sums))
	return floats.Norm(sums, 2) * math.Sqrt(batches/(batches-1)) / float64(s.Count)
}
