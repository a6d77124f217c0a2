package fd

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/noise"
)

// rotation is y' = λy, in real and imaginary parts.
type rotation struct {
	lambda complex128
	sizes  []float64
}

func (*rotation) setTime(float64) error     { return nil }
func (*rotation) speed() float64            { return 0 }
func (r *rotation) save(_ int, y []float64) { r.sizes = append(r.sizes, math.Hypot(y[0], y[1])) }
func (r *rotation) rate(_ context.Context, dst, y []float64) error {
	f := r.lambda * complex(y[0], y[1])
	dst[0], dst[1] = real(f), imag(f)
	return nil
}

func TestAmplificationIsThatOfTheStepper(t *testing.T) {
	for _, z := range []complex128{-0.3, 0.1, 1.1i, 1.3i, -1 + 1i, -2 + 0.5i, -0.2 + 1.5i} {
		r, a, c := &rotation{lambda: z}, newAdams(2), schedule{timestep.Schedule{T: 300, Steps: 300}, 6}
		a.y[0] = 1
		if err := a.run(t.Context(), r, c, monitor{schedule: c}, func(float64) {}); err != nil {
			t.Fatal(err)
		}
		if got, want := amplification(z), math.Pow(r.sizes[6]/r.sizes[5], 1.0/50); math.Abs(got-want) > 1e-6 {
			t.Errorf("z = %v: amplification %g, but the stepper grows by %g", z, got, want)
		}
	}
}

// Bisection finds the limit only if every step below it is stable too.
func TestEveryStepBelowTheLimitIsStable(t *testing.T) {
	for degrees := 90.0; degrees <= 180; degrees += 0.5 {
		z := cmplx.Rect(1, degrees*math.Pi/180)
		limit := spectrum{{rest: z}}.limit(0, 10)
		if want, ok := map[float64]float64{90: 1.2, 180: 2.4}[degrees]; ok && math.Abs(limit-want) > 1e-5 {
			t.Errorf("the limit at %g° is %g, want %g", degrees, limit, want)
		}
		for r := 0.005; r < 3; r += 0.01 {
			if stable := amplification(z*complex(r, 0)) <= neutral; stable != (r < limit) {
				t.Fatalf("at %g° the limit is %g, but stable at %g is %v", degrees, limit, r, stable)
			}
		}
	}
}

// wholeLimit returns the stability limit from all the eigenvalues of the linear terms.
func wholeLimit(t *testing.T, g *grid) float64 {
	first := ghosts + min(int(g.eq.Ends), 1)
	n := g.stride - ghosts - 1 - first
	matrix, linear, slope := mat.NewDense(n, n, nil), make([]float64, g.stride), make([]float64, g.stride)
	for k := range n {
		row := make([]float64, g.stride)
		row[first+k] = 1
		g.ends.close(row, data{})
		g.differentiate(linear, slope, row)
		matrix.SetCol(k, linear[first:][:n])
	}
	var eigen mat.Eigen
	if !eigen.Factorize(matrix, mat.EigenNone) {
		t.Fatal("no eigenvalues")
	}
	var whole spectrum
	for _, value := range eigen.Values(nil) {
		whole = append(whole, mode{rest: value})
	}
	return whole.limit(0, 10)
}

// A step must suit the matrix with its ends, and also the ring: else waves grow on their way to an end.
func TestLimitAgainstTheWholeMatrix(t *testing.T) {
	random, boundByEnds := rand.New(rand.NewPCG(1, 2)), 0
	for trial := range 60 {
		eq := sample(pde.Ends(min(trial%6, 2)))
		eq.Kappa, eq.Eta = 0.2*random.NormFloat64(), 0.1*random.NormFloat64()
		for c := range eq.Conditions {
			eq.Conditions[c] = pde.Condition{U: random.NormFloat64(), Ux: random.NormFloat64(), Uxx: random.NormFloat64() / 5, Noise: []float64{0}}
		}
		g, err := newGrid(eq, 60)
		if errors.Is(err, pde.ErrInvalid) {
			continue
		}
		periodic := *eq
		periodic.Ends = pde.Periodic
		ring, _ := newGrid(&periodic, 60)
		own, inside := wholeLimit(t, g), wholeLimit(t, ring)
		if own < 0.9*inside {
			boundByEnds++
		}
		if ratio := newSpectrum(g).limit(0, 10) / min(own, inside); math.Abs(ratio-1) > 0.005 {
			t.Errorf("trial %d: the limit is %g times the true one", trial, ratio)
		}
	}
	if boundByEnds == 0 {
		t.Error("in no trial did the ends set the limit")
	}
}

func TestOpenStepFollowsAPathThatStraysFar(t *testing.T) {
	eq := sample(pde.Periodic)
	far := [][]noise.Path{{noise.FromCosine(3, []float64{60})}}
	if _, _, err := Paths(t.Context(), eq, options(100, paperStep), far); !errors.Is(err, pde.ErrUnstable) {
		t.Fatalf("the paper's step at a speed of 100: %v", err)
	}
	_, usual, _ := Paths(t.Context(), eq, options(100, 0), nil)
	tr, step, err := Paths(t.Context(), eq, options(100, 0), far)
	if err != nil || usual != paperStep || step >= usual {
		t.Fatalf("steps %g and %g, error %v", usual, step, err)
	}
	// The path only carries the wave along, which keeps its height of about 0.3.
	for _, w := range tr.Frames[len(tr.Frames)-1] {
		if math.Abs(w) > 0.35 {
			t.Fatalf("w = %g", w)
		}
	}
}

func TestLargestRoot(t *testing.T) {
	for _, n := range []int{2, 3, 8, 61, 250} {
		root := largestRoot(n)
		if chaos.Hermite(n, root-1e-3) >= 0 || chaos.Hermite(n, root+1e-3) <= 0 || chaos.Hermite(n, root+0.5) <= 0 {
			t.Errorf("H_%d does not rise through zero at %g", n, root)
		}
	}
}
