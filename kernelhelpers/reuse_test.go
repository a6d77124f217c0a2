package kernelhelpers

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/sgksnb/sgks"
)

// TestMain keeps the tests apart from the user's store, and from their own earlier runs.
func TestMain(m *testing.M) {
	os.Setenv(storeVariable, "off")
	m.Run()
}

func TestASolveIsReusedAndNeverStale(t *testing.T) {
	folder, usual := t.TempDir(), slowSolve
	t.Setenv(storeVariable, folder)
	slowSolve = 0
	defer func() { slowSolve = usual }()

	p := sgks.TestProblem(3)
	p.T, p.Forcing = 1, sgks.Uniform(0.2)
	solve := func(p sgks.Problem, s sgks.Settings) (profile []float64, solved bool) {
		s.Progress = func(sgks.Progress) { solved = true }
		sol, err := solveOnce(t.Context(), p, s)
		if err != nil {
			t.Fatal(err)
		}
		return append(sol.Mean().Profile(p.T), sol.Variance().Profile(p.T)...), solved
	}
	// The bump lies between the points of any even grid of 200 intervals or of its divisors.
	initial, bump := p.Initial, 0.0
	p.Initial = func(x float64) float64 { return initial(x) + bump*math.Pow(math.Sin(10*math.Pi*x), 2) }
	first, _ := solve(p, sgks.Settings{})
	if again, solved := solve(p, sgks.Settings{Workers: 1}); solved || !slices.Equal(again, first) {
		t.Errorf("the second call solved: %v, or differs", solved)
	}
	for name, edit := range map[string]func(*sgks.Problem, *sgks.Settings){
		"a number":            func(p *sgks.Problem, _ *sgks.Settings) { p.Eta = math.Nextafter(p.Eta, 1) },
		"the noise":           func(p *sgks.Problem, _ *sgks.Settings) { p.Forcing = sgks.Uniform(0.21) },
		"the ends":            func(p *sgks.Problem, _ *sgks.Settings) { p.Forcing, p.Boundary = sgks.Forcing{}, sgks.Periodic() },
		"the method":          func(_ *sgks.Problem, s *sgks.Settings) { s.Method = sgks.Sampled },
		"a function's inside": func(*sgks.Problem, *sgks.Settings) { bump = 1e-6 },
	} {
		p, s := p, sgks.Settings{}
		edit(&p, &s)
		if _, solved := solve(p, s); !solved {
			t.Errorf("after a change of %s, the result is stale", name)
		}
		if _, solved := solve(p, s); solved {
			t.Errorf("after a change of %s, the result is not reused", name)
		}
		bump = 0
	}
	if _, solved := solve(p, sgks.Settings{}); solved {
		t.Error("the first result is lost")
	}
	if err := os.RemoveAll(folder); err != nil {
		t.Fatal(err)
	}
	t.Setenv(storeVariable, "off")
	for range 2 {
		if again, solved := solve(p, sgks.Settings{}); !solved || !slices.Equal(again, first) {
			t.Errorf("switched off, it solved: %v, or differs", solved)
		}
	}
	t.Setenv(storeSizeVariable, "2 GB")
	if _, err := solveOnce(t.Context(), p, sgks.Settings{}); err == nil || !strings.Contains(err.Error(), "megabytes") {
		t.Errorf("a bad size gave %v", err)
	}
}

func TestTheStoresVariableIsReadAsAShellWould(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	t.Setenv("SCRATCH", "/scratch")
	usual := filepath.Join(Must(os.UserCacheDir()), "sgksnb", "solves")
	for value, want := range map[string]string{"off": "", "OFF": "", " Off ": "", "0": "", "false": "", "": usual, "ON": usual, "1": usual,
		"~": home, "~/x": home + "/x", "$SCRATCH/x": "/scratch/x", "${SCRATCH}": "/scratch", "./off": "./off", "/a/~": "/a/~"} {
		t.Setenv(storeVariable, value)
		if got := Must(solveStore()); got.Path != want || (got.Limit == 0) != (want == "") {
			t.Errorf("%q gave %+v, want %q", value, got, want)
		}
	}
	for _, value := range []string{"~other/x", "$SGKSNB_UNSET/x"} {
		t.Setenv(storeVariable, value)
		refuses(t, "give the whole path", func() { Solve(ripple(), sgks.Settings{}) })
	}
}
