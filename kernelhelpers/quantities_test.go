package kernelhelpers

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestGraphsOfADriftingWave(t *testing.T) {
	sol := driftingSolution()
	f := Graph(Must(sol.History(sgks.Energy())), Must(sol.Correlation(0.5, 0.5)), Must(sol.Spectrum(1, 1)), Must(sol.Correlation(1, 1)))
	x, y, low, high := curve(f, 0, 0)
	for _, values := range [][]float64{y, low, high} {
		follows(t, "energy", x, values, 2e-3, func(t float64) float64 { return math.Exp(-2*t)/4 + t/8 })
	}
	x, y, _, _ = curve(f, 0, 2)
	follows(t, "a deviation more", x, y, 0.01, func(t float64) float64 { return math.Exp(-2*t)/4 + (1+math.Sqrt2)*t/8 })
	x, y, _, _ = curve(f, 1, 1)
	follows(t, "correlation", x, y, 1e-4, func(r float64) float64 { return math.Exp(-2) * math.Cos(r) / 2 })
	if _, y, _, _ = curve(f, 2, 0); math.Abs(y[0]-math.Pi/2*math.Exp(-2)) > 1e-4 || f.notes() != nil {
		t.Errorf("the spectrum is %.3g, with the notes %q", y, f.notes())
	}
	holds(t, string(f.SVG()), "t = 0.5", "standard errors")

	x, y, _, _ = curve(DensitiesOf(sol, sgks.Functional("left end", func(_, u []float64) float64 { return u[0] }), 1), 0, 0)
	follows(t, "density", x, y, 0.02, distuv.Normal{Sigma: 0.5}.Prob)
	holds(t, string(DensitiesOf(sol, sgks.Width(), 1).SVG()), "no density")
}

func TestAStatisticCarriesItsWarning(t *testing.T) {
	p := sgks.Problem{Kappa: 1, Nu: 1, B: 22, T: 3000, Initial: func(x float64) float64 { return math.Sin(math.Pi*x/11) + math.Cos(2*math.Pi*x/11+1) }}
	exponents, _ := sgks.LyapunovSpectrum(t.Context(), p, sgks.Settings{Points: 14}, 4)
	for _, item := range []Displayable{Graph(exponents), TableOf(exponents), Plot("i", "λ", Estimate("", exponents))} {
		holds(t, item.HTML(), "leave Points and TimeStep at 0")
	}
}

const inputsCheck = `
import numpy as np

def comments(name):
    lines = [line[2:].split(" = ") for line in open(name, encoding="utf-8") if line.startswith("# ") and "input_" in line]
    return {key: np.array(values.split(), dtype=float) for key, values in lines}

for name in ["field", "solution", "moments", "width", "figure"]:
    f, c = np.load(name + ".npz"), comments(name + ".csv")
    x = f["input_x"]
    assert np.allclose(f["input_initial"], np.sin(x)) and np.allclose(f["input_sigma"], [np.cos(x), np.sin(2 * x)]), name
    assert (c["input_x"] == x).all() and (c["input_initial"] == f["input_initial"]).all() and (c["input_sigma[1]"] == f["input_sigma"][1]).all()

w = np.load("width.npz")
rows = np.genfromtxt("width.csv", delimiter=",", names=True, encoding="utf-8")
assert rows.dtype.names == ("t", "width", "error", "deviation") and (rows["width"] == w["width"]).all()
assert abs(w["width"][0] - 0.5 ** 0.5) < 1e-6 and w["to"] == 1.5 and w["realizations"] > 100

o = np.load("overlay.npz")
assert sorted(n for n in o if "input" in n) == ["input_initial", "input_sigma", "input_x", "rough_input_amplitude", "rough_input_k"]
assert np.allclose(o["rough_input_k"], [0, 1, 2, 3]) and np.allclose(o["rough_input_amplitude"], [-1, 0, 1, 2])

assert np.allclose(np.load("exponents.npz")["Lyapunov_exponent"], [-1, -1, -16], atol=0.01)
`

func TestFilesRecordTheInitialDataAndTheNoise(t *testing.T) {
	needNumPy(t)
	dir, s := t.TempDir(), sgks.Settings{Tolerance: 0.01, Frames: 6}
	p, rough := drifting(), drifting()
	p.Forcing = sgks.Profiles(math.Cos, func(x float64) float64 { return math.Sin(2 * x) })
	rough.Forcing = sgks.FourierNoise(p.A, p.B, 3, func(k float64) float64 { return 2 * (1 - k) }).Scale(-0.5)
	field, sol, moments := SolvePath(p, s, p.Sample(1)...), Solve(p, s), Ensemble(p, s, sgks.Sampling{Paths: 16})
	width := Must(sol.History(sgks.Width()))
	for _, ext := range []string{".csv", ".npz"} {
		file := func(name string) string { return filepath.Join(dir, name+ext) }
		Save(file("field"), field)
		Save(file("solution"), sol, Times(1))
		Save(file("moments"), moments)
		Save(file("width"), TableOf(width))
		Save(file("figure"), Graph(width, Must(field.Spectrum(0, 1))))
		Save(file("overlay"), Fields("smooth", field).And("rough", SolvePath(rough, s, rough.Sample(1)...)))
		Save(file("exponents"), TableOf(Lyapunov(drifting(), sgks.Settings{}, 3, noise.Sample(1, p.T))))
	}
	check := exec.CommandContext(t.Context(), "python3", "-c", inputsCheck)
	check.Dir = dir
	if out, err := check.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	Save(filepath.Join(dir, "width.html"), TableOf(width))
	if text := TableOf(width).CSV() + string(Must(os.ReadFile(filepath.Join(dir, "width.html")))); strings.Contains(text, "input_") {
		t.Error("a table for reading lists the functions of the problem")
	}
}
