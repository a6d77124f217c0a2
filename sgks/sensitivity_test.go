package sgks_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

func TestSensitivityOfThePulse(t *testing.T) {
	const at = 1.0
	for _, x := range []float64{-1, 1.3, 4} {
		got := succeed(shakenPulse().Sensitivity(x, at))

		// Given Z, what is left of W is of first order. So the orders are those of a function of Z.
		orders := make([]float64, 40)
		for n := 1; n < len(orders); n++ {
			orders[n] = math.Pow(normalMean(func(xi float64) float64 { return pulseGiven(x, at, xi).Mu * chaos.Hermite(n, xi) }), 2)
		}
		orders[1] += math.Pow(pulseGiven(x, at, 0).Sigma, 2)
		variance := floats.Sum(orders)
		for n := range 5 {
			checkReal(t, fmt.Sprint("the share of order ", n), got.Orders[n], orders[n]/variance, 1e-3)
		}

		// Mode v moves Z by z and W by w. The other modes move Z by a Gaussian of deviation rest.
		for v := range 3 {
			w, z := noise.Drift.Integral(v, 1, at), noise.Drift.DoubleIntegral(v, 1, at)
			rest := math.Sqrt(at*at*at/3 - z*z)
			u := func(xi, other float64) float64 {
				return steadyPulse(x-shakenSigma*(z*xi+rest*other), at) + shakenSigma*w*xi
			}
			main := normalVariance(func(xi float64) float64 {
				return normalMean(func(other float64) float64 { return u(xi, other) })
			})
			total := normalMean(func(other float64) float64 {
				return normalVariance(func(xi float64) float64 { return u(xi, other) })
			})
			checkReal(t, fmt.Sprint("the main index of mode ", v), got.Main[v], main/variance, 1e-3)
			checkReal(t, fmt.Sprint("the total index of mode ", v), got.Total[v], total/variance, 1e-3)
		}
		checkReal(t, "the sum over orders", floats.Sum(got.Orders), 1, 1e-12)
		checkReal(t, "the index of the only noise", got.Noises[0], 1, 1e-12)
		checkReal(t, "the variance", got.Variance, shakenPulse().Variance().At(x, at), 1e-6*variance)
	}
}

func normalVariance(f func(xi float64) float64) float64 {
	mean := normalMean(f)
	return normalMean(func(xi float64) float64 { return math.Pow(f(xi)-mean, 2) })
}

// With κ = ν the wave cos x is neutral, so that u = W₀ + 2 cos x·W₁.
func TestSensitivityToTwoNoises(t *testing.T) {
	p := sgks.Problem{Kappa: 1, Nu: 1, Linear: true, B: 2 * math.Pi, T: 3, Initial: math.Sin,
		Forcing: sgks.Profiles(func(float64) float64 { return 1 }, func(x float64) float64 { return 2 * math.Cos(x) })}
	sol := succeed(sgks.Solve(t.Context(), p, sgks.Settings{Basis: noise.Cosine, Truncation: chaos.TotalOrder(6, 1)}))
	for strength, got := range map[float64]sgks.Sensitivity{
		4: succeed(sol.Sensitivity(0, 1)), 1: succeed(sol.Sensitivity(math.Pi/3, 1)), 2: succeed(sol.OverallSensitivity(1)),
	} {
		shares := []float64{1 / (1 + strength), strength / (1 + strength)}
		checkReal(t, "the variance", got.Variance, 1+strength, 1e-6)
		checkReal(t, "the tail", got.Tail, noise.Cosine.TruncationError(3, 3, 1), 1e-6)
		for j, share := range shares {
			checkReal(t, "the index of a noise", got.Noises[j], share, 1e-6)
			for i := range 3 {
				checkReal(t, "the index of a mode", got.Main[2*i+j], share*math.Pow(noise.Cosine.Integral(i, 3, 1), 2), 1e-6)
			}
		}
	}
}
