package trajectory

import (
	"math"
	"testing"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/noise"
)

func cubic(x float64) float64 { return 1 + x*(2-x*(3-x)) }

func TestCubicsAreReproducedInTimeAndSpace(t *testing.T) {
	nodes, path := []float64{0, 0.1, 0.5, 0.6, 1.3, 2}, noise.Sample(1, 2)
	tr := &Trajectory{View: PlainView(nil, Nodal(nodes), [][]float64{nodes}), Times: nodes}
	for _, at := range nodes {
		frame := make([]float64, len(nodes))
		for i, x := range nodes {
			frame[i] = cubic(x) * cubic(at)
		}
		tr.Frames = append(tr.Frames, frame)
	}
	points := pde.Evenly(0, 2, 23)
	for _, at := range append(points, nodes...) {
		for i, got := range tr.OnPaths(nil, [][]noise.Path{{path}}, points, at) {
			if want := cubic(points[i])*cubic(at) + points[i]*path.At(at); math.Abs(got-want) > 1e-13 {
				t.Fatalf("u(%g, %g) is %v, want %v", points[i], at, got, want)
			}
		}
	}
}

func system(t *testing.T, eq *pde.Equation, forPaths bool) *spectral.System {
	t.Helper()
	s, err := spectral.New(t.Context(), eq, 16, forPaths, 1<<30)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// A uniform noise makes u = v(x − σ∫W, t) + σW, and a mean m carries v along by m·t.
func TestGalileanViewCarriesAndLifts(t *testing.T) {
	const sigma, mean, at = 0.7, 0.3, 1.234
	quiet := system(t, &pde.Equation{Nu: 1, B: 2 * math.Pi, T: 2, Galilean: true, Initial: pde.Own(func(x float64) float64 { return mean + math.Sin(2*x) })}, true)
	view, path := GalileanView(quiet, []float64{sigma}), noise.Sample(2, 2)
	view.Complete(quiet.Initial, at, [][]noise.Path{{path}})
	for i, got := range view.Solutions(nil, quiet.Initial, nil) {
		if want := mean + math.Sin(2*(view.Grid()[i]-mean*at-sigma*path.Integral(at))) + sigma*path.At(at); math.Abs(got-want) > 1e-12 {
			t.Fatalf("point %d has %v, want %v", i, got, want)
		}
	}
}

// With W = t and u_t = u_xx + cos 3x·dW/dt, u = (1 − e^{−9t})/9·cos 3x.
func TestViewGivesTheLinearResponse(t *testing.T) {
	const at = 0.4
	waves := []pde.Wave{{Amplitude: 1, K: 50}, {Amplitude: 1, K: 3}} // the first is too short to be felt
	eq := &pde.Equation{Kappa: -1, Linear: true, B: 2 * math.Pi, T: 1, Initial: pde.Own(math.Sin), Waves: waves, Sigma: []pde.Profile{pde.Own(waves[0].At), pde.Own(waves[1].At)}}
	for _, forPaths := range []bool{false, true} {
		view, err := NewView(t.Context(), system(t, eq, forPaths), Reach(eq), 1e-7)
		if err != nil {
			t.Fatal(err)
		}
		row := make([]float64, view.Width())
		view.Complete(row, at, [][]noise.Path{{noise.Sample(1, 1), noise.FromCosine(1, []float64{1})}})
		for i, got := range view.Solutions(nil, row, nil) {
			if want := -math.Expm1(-9*at) / 9 * math.Cos(3*view.Grid()[i]); math.Abs(got-want) > 1e-7 {
				t.Fatalf("forPaths %v: point %d has %v, want %v", forPaths, i, got, want)
			}
		}
	}
}
