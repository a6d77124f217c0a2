package sgks_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
)

// meanGap returns the mean over x of the distance from a function, at the sixth of T where it is largest.
func meanGap(u *sgks.Field, exact func(x, t float64) float64) (largest float64) {
	_, _, T := u.Domain()
	for sixth := 1.0; sixth <= 6; sixth++ {
		sum, x := 0.0, u.X()
		for i, value := range u.Profile(T * sixth / 6) {
			sum += math.Abs(value - exact(x[i], T*sixth/6))
		}
		largest = max(largest, sum/float64(len(x)))
	}
	return largest
}

func pulseProblem(sigma float64) sgks.Problem {
	return sgks.Problem{Kappa: 1, Eta: 4, Nu: 1, A: -30, B: 34, T: 2, Forcing: sgks.Uniform(sigma),
		Initial: func(x float64) float64 { return steadyPulse(x, 0) }}
}

// carried returns v(x − σZ, t) + σW.
func carried(v func(x, t float64) float64, sigma float64, path noise.Path) func(x, t float64) float64 {
	return func(x, t float64) float64 { return v(x-sigma*path.Integral(t), t) + sigma*path.At(t) }
}

func TestExactPulse(t *testing.T) {
	skipIfShort(t)
	const sigma = 0.3
	p, path := pulseProblem(sigma), noise.Sample(1, 2)
	for _, tolerance := range []float64{1e-4, 1e-8} {
		u := fdSolvePath(t, p, sgks.Settings{Tolerance: tolerance}, path)
		checkReal(t, "the error of SolvePath", meanGap(u, carried(steadyPulse, sigma, path)), 0, tolerance)
	}
	// Between walls the solver cannot use the shift, and has to carry the pulse itself.
	end := [2]sgks.Condition{{U: 1, Value: func(float64) float64 { return -4 }, Noise: []float64{sigma}}, {Ux: 1}}
	walled := p
	walled.A, walled.B, walled.Boundary = -22, 26, sgks.Robin(end, end)
	checkReal(t, "the error between walls", meanGap(fdSolvePath(t, walled, sgks.Settings{Tolerance: 1e-4}, path), carried(steadyPulse, sigma, path)), 0, 1e-4)

	sol, sum := fdSolve(t, p, sgks.Settings{Tolerance: 1e-3}), 0.0
	for seed := range uint64(40) {
		path := noise.Sample(seed, p.T)
		sum += meanGap(fdRealize(t, sol, path), carried(steadyPulse, sigma, path)) / 40
	}
	checkReal(t, "the mean error of a realization", sum, 0, 1e-3)
	mean := func(x, t float64) float64 {
		return normalMean(func(xi float64) float64 { return steadyPulse(x-sigma*xi*math.Sqrt(t*t*t/3), t) })
	}
	checkReal(t, "the error of the mean", meanGap(sol.Mean(), mean), 0, 1e-3)
}

func TestExactFrontUnderEveryKindOfEnd(t *testing.T) {
	root := math.Sqrt(11.0 / 19)
	front := tanhWave(root/2, 0.7, [4]float64{0.7, -9 * 15.0 / 19 * root, 0, 11 * 15.0 / 19 * root})
	exact := func(x, t float64) float64 { return front(x, t)[0] }
	for name, rows := range map[string][2][3]float64{
		"u and u_x": {{1, 0, 0}, {0, 1, 0}}, "u and u_xx": {{1, 0, 0}, {0, 0, 1}}, "u_x and u_xx": {{0, 1, 0}, {0, 0, 1}},
		"mixed": {{1, 0.3, 0}, {0.2, 1, 0}}, "all three": {{0.3, 1, 0.1}, {0.1, -0.2, 1}},
	} {
		end := func(x float64) (conditions [2]sgks.Condition) {
			for i, c := range rows {
				conditions[i] = sgks.Condition{U: c[0], Ux: c[1], Uxx: c[2], Value: func(t float64) float64 {
					v := front(x, t)
					return c[0]*v[0] + c[1]*v[1] + c[2]*v[2]
				}}
			}
			return conditions
		}
		p := sgks.Problem{Kappa: 1, Nu: 1, A: -4, B: 5, T: 2, Initial: func(x float64) float64 { return exact(x, 0) }, Boundary: sgks.Robin(end(-4), end(5))}
		checkReal(t, name+": the error of SolvePath", meanGap(fdSolvePath(t, p, sgks.Settings{Tolerance: 1e-8}), exact), 0, 1e-8)
		checkReal(t, name+": the error of Solve", meanGap(fdSolve(t, p, sgks.Settings{Tolerance: 1e-6}).Mean(), exact), 0, 1e-6)
	}
}

// Each Fourier mode of the linear equation is an Ornstein-Uhlenbeck process.
func TestExactOrnsteinUhlenbeck(t *testing.T) {
	skipIfShort(t)
	random := rand.New(rand.NewPCG(1, 2))
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*random.Float64() }
	for k := 1.0; k <= 6; k++ {
		const tolerance = 1e-5
		p := sgks.Problem{Linear: true, B: 2 * math.Pi, T: 2, Initial: func(x float64) float64 { return 1 + math.Cos(k*x) },
			Kappa: between(-0.2, 0.1), Eta: between(-0.05, 0.05), Nu: between(0.02, 0.2),
			Forcing: sgks.Profiles(func(x float64) float64 { return math.Cos(k * x) })}
		rate := complex(p.Kappa*k*k-p.Nu*k*k*k*k, p.Eta*k*k*k)
		grown := func(rate complex128, t float64) complex128 { return (cmplx.Exp(rate*complex(t, 0)) - 1) / rate }
		sol := fdSolve(t, p, sgks.Settings{Tolerance: tolerance})
		checkReal(t, "the error of the mean", meanGap(sol.Mean(), func(x, t float64) float64 {
			return 1 + real(cmplx.Exp(rate*complex(t, 0)+complex(0, k*x)))
		}), 0, tolerance)
		checkReal(t, "the error of the variance", meanGap(sol.Variance(), func(x, t float64) float64 {
			return real(grown(complex(2*real(rate), 0), t)+grown(2*rate, t)*cmplx.Rect(1, 2*k*x)) / 2
		}), 0, tolerance)
		checkReal(t, "the covariance", sol.Covariance(1, 2, 2),
			real(grown(complex(2*real(rate), 0), 2)*cmplx.Rect(1, k)+grown(2*rate, 2)*cmplx.Rect(1, 3*k))/2, 2*tolerance)
	}
}

func TestExactCoefficients(t *testing.T) {
	const sigma = 0.6
	p, v := coleHopf()
	p.Forcing = sgks.Uniform(sigma)
	z := []float64{sigma * noise.Drift.DoubleIntegral(0, 1, 1), sigma * noise.Drift.DoubleIntegral(1, 1, 1)}
	// A σ that depends on x, however little, keeps the solver from using the shift.
	uneven := p
	uneven.Forcing = sgks.Profiles(func(x float64) float64 { return sigma + 1e-13*math.Cos(x) })
	for i, p := range []sgks.Problem{p, uneven} {
		for _, nodes := range [][]int{{0, 0}, {14}, {14, 12}} {
			sol := fdSolve(t, p, sgks.Settings{Truncation: chaos.TotalOrder(2, 10), Nodes: nodes, Points: 48, TimeStep: 0.01})
			for _, alpha := range []chaos.Index{{0, 0}, {2, 0}, {1, 1}, {0, 2}, {2, 1}, {4, 0}} {
				k, _ := sol.Terms().Find(alpha)
				checkReal(t, fmt.Sprint("problem ", i, ", nodes ", nodes, ": the error in ", alpha), fdGap(p, 1, sol.Coefficient(k).At, shiftedCoefficient(v, 1, z, alpha)), 0, 1e-6)
			}
		}
	}
}

func TestFourthOrderInTimeWithDispersion(t *testing.T) {
	path := noise.FromCosine(1, []float64{1, -0.5, 0.7})
	hump := func(x float64) float64 { return math.Exp(-(x - 10) * (x - 10) / 2) }
	wall := [2]sgks.Condition{{U: 1}, {Ux: 1}}
	// The walls make the eigenvectors so ill-conditioned that the stepper uses dense matrices.
	for name, ends := range map[string]sgks.Boundary{"periodic": sgks.Periodic(), "pinned": sgks.Pinned(), "walls": sgks.Robin(wall, wall)} {
		t.Run(name, func(t *testing.T) {
			p := sgks.Problem{Kappa: 0.1, Eta: 0.2, Nu: 0.02, B: 20, T: 1, Initial: hump, Forcing: sgks.Profiles(hump), Boundary: ends}
			solve := func(steps float64) *sgks.Field {
				return fdSolvePath(t, p, sgks.Settings{Points: 64, TimeStep: 1 / steps, Frames: 6}, path)
			}
			fine := solve(3072)
			fdOrder(t, 4, meanGap(solve(48), fine.At), meanGap(solve(96), fine.At), meanGap(solve(192), fine.At))
		})
	}
}
