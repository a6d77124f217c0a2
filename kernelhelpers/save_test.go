package kernelhelpers

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

const numpyCheck = `
import numpy as np

for name in ["field", "overlay", "solution", "table", "figure", "sample"]:
    dict(np.load(name + ".npz", allow_pickle=False))

f = np.load("field.npz")
assert np.allclose(f["u"], f["x"][None, :] + 10 * f["t"][:, None]) and f["u"].shape == (31, 21)
assert f["seed"] == 2**64 - 1 and f["note"] == "η, #1"
rows = np.loadtxt("field.csv", delimiter=",", skiprows=1, encoding="utf-8")
assert (rows[:, 2] == f["u"].ravel()).all()
named = np.genfromtxt("field.csv", delimiter=",", names=True, encoding="utf-8")
assert np.allclose(named["u"], named["x"] + 10 * named["t"])

s = np.load("solution.npz")
c = s["coefficients"]
assert c.shape == (7, len(s["x"]), 61) and s["indices"].shape == (61, 60) and s["indices"][60, 59] == 60
assert np.allclose(c[..., 0], s["mean"]) and np.allclose((c[..., 1:] ** 2).sum(-1), s["variance"])
assert (s["eta"], s["sigma"], s["boundary"], s["points"], s["time_step"]) == (0.05, 1, "pinned", 100, 0.005)
assert (np.loadtxt("solution.csv", delimiter=",", skiprows=1, encoding="utf-8")[:, 4:] == c[-1]).all()

o = np.load("overlay.npz")
assert o["semi_analytical"].shape == o["Wiener_chaos"].shape and o["kappa"] == 0.1 and o["Wiener_chaos_terms"] == 61

t = np.load("table.npz")
assert list(t["name"]) == ["κ", "long"] and t["n"].dtype == np.int64 and t["n_2"][0] == 0.1 and np.isnan(t["n_2"][1])
assert "tolerance not reached" in t["warnings"][0]

assert list(np.load("figure.npz")["y"]) == [3, 4]
assert np.load("sample.npz")["absolute"].shape[0] == 2
`

func needNumPy(t *testing.T) {
	t.Helper()
	if exec.Command("python3", "-c", "import numpy").Run() != nil {
		t.Skip("python3 with NumPy is not on the PATH")
	}
}

func runPython(t *testing.T, program string) {
	t.Helper()
	if out, err := exec.Command("python3", "-X", "utf8", "-c", program).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestNumPyReadsWhatIsSaved(t *testing.T) {
	needNumPy(t)
	t.Chdir(t.TempDir())
	sol := paperSolution()
	table := NewTable("name", "n", "n").Row("κ", 1, 0.1).Row("long", -2, nil)
	table.warn(errShort)
	for _, ext := range []string{".csv", ".npz"} {
		Save("field"+ext, fieldOf(func(x, t float64) float64 { return x + 10*t }), Param("seed", uint64(math.MaxUint64)), Param("note", "η, #1"))
	}
	Save("solution.npz", sol)
	Save("solution.csv", sol, Times(3))
	Save("overlay.npz", Against(sol, noise.Sample(1, 3)), Times(1, 2))
	Save("table.npz", table)
	Save("figure.npz", Plot("x", "y", Line("", []int{1, 2}, []int{3, 4})))
	Save("sample.npz", Measure(sol, sgks.Measurement{Paths: 2}))
	runPython(t, numpyCheck)
}

func TestSavedFiguresHoldTheirParameters(t *testing.T) {
	f := Spread(paperSolution(), 3).Size(3, 2)
	for ext, start := range map[string]string{".PNG": "\x89PNG", ".svg": "<svg", ".pdf": "%PDF", ".html": "<!DOCTYPE", ".csv": "panel,title,series,x,y,low,high\n"} {
		file := filepath.Join(t.TempDir(), "new folder", "é"+ext)
		Save(file, f, Param("seed", 7))
		content := string(Must(os.ReadFile(file)))
		holds(t, content[:len(start)], start)
		holds(t, content, "eta = 0.05", "scheme = finite differences", "seed = 7")
	}
}

func TestFailedSaveLosesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	table := NewTable("a").Row(1)
	Save("a.csv", table)
	check(os.Mkdir("folder.csv", 0o777))
	refuses(t, ".csv .html .md .npz .tex", func() { Save("a.png", table) })
	refuses(t, "it is a folder", func() { Save("folder.csv", table) })
	refuses(t, `cannot write "a.csv/b.csv"`, func() { Save("a.csv/b.csv", table) })
	refuses(t, "choose t from 0 to 3", func() { Save("a.csv", paperSolution(), Times(9)) })
	refuses(t, "choose fewer times", func() { Save("a.csv", paperSolution(), Times(spaced(0, 3, 1e5)...)) })
	refuses(t, "nil or empty", func() { Save("a.csv", (*Figure)(nil)) })
	if content := string(Must(os.ReadFile("a.csv"))); content != "a\n1\n" || len(Must(os.ReadDir("."))) != 2 {
		t.Errorf("a.csv holds %q, among %v", content, Must(os.ReadDir(".")))
	}
}
