package kernelhelpers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	vectors "gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks"
)

func ripple() sgks.Problem {
	return sgks.Problem{Kappa: 0.1, Nu: 0.05, B: 2 * math.Pi, T: 0.5, Initial: math.Sin,
		Forcing: sgks.Profiles(func(x float64) float64 { return 0.2 * math.Cos(x) })}
}

func sameMoments(t *testing.T, got, want *sgks.Moments) {
	t.Helper()
	if !slices.Equal(got.Samplings(), want.Samplings()) || got.Problem().Initial == nil || (got.Warning() == nil) != (want.Warning() == nil) {
		t.Fatalf("got the paths %v with the warning %v, want %v", got.Samplings(), got.Warning(), want.Samplings())
	}
	for _, field := range []func(*sgks.Moments) *sgks.Field{(*sgks.Moments).Mean, (*sgks.Moments).Variance, (*sgks.Moments).MeanError, (*sgks.Moments).VarianceError} {
		T := want.Problem().T
		if gap := vectors.Distance(field(got).Profile(T), field(want).Profile(T), math.Inf(1)); !(gap < 1e-12) {
			t.Errorf("the moments differ by %g", gap)
		}
	}
}

// written returns the names of the parts that f writes to the folder.
func written(folder string, f func()) (names []string) {
	pattern, before := filepath.Join(folder, "*", "parts", "*.part"), map[string]os.FileInfo{}
	files, _ := filepath.Glob(pattern)
	for _, file := range files {
		before[file], _ = os.Stat(file)
	}
	f()
	files, _ = filepath.Glob(pattern)
	for _, file := range files {
		if now, _ := os.Stat(file); !os.SameFile(before[file], now) {
			name := strings.TrimSuffix(filepath.Base(file), ".part")
			names = append(names, strings.TrimSuffix(name, filepath.Ext(name)))
		}
	}
	return names
}

func TestLocalEnsembleResumes(t *testing.T) {
	watchCell(t)
	c, p, m := Cluster{Folder: t.TempDir(), Local: true, Parts: 4}, ripple(), sgks.Sampling{Paths: 400, Seed: 3, Quasi: true}
	writes := func(want ...string) {
		t.Helper()
		if got := written(c.Folder, func() { sameMoments(t, c.Ensemble(p, sgks.Settings{}, m), Ensemble(p, sgks.Settings{}, m)) }); !slices.Equal(got, want) {
			t.Errorf("wrote the parts %q, want %q", got, want)
		}
	}
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	s := sgks.Settings{Progress: func(at sgks.Progress) {
		if at.Stage == "solving part 3 of 4" {
			interrupt()
		}
	}}
	if err := try(ctx, func() { c.Ensemble(p, s, m) }); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	files, _ := filepath.Glob(filepath.Join(c.Folder, "*", "parts", "100-199.*"))
	if len(files) != 1 || os.Truncate(files[0], 5000) != nil {
		t.Fatalf("found %q", files)
	}
	writes("1-399", "100-199", "200-299", "300-399") // the first is their sum
	writes()
	m.Paths, c.Parts = 500, 1
	writes("1-499", "400-499")
	m.Paths = 250
	writes("1-249", "200-249")
	m.Seed++
	writes("1-249", "resolution")
	m.Paths = 1
	writes()
}

func TestPartsKeepTheResolutionOfTheFirst(t *testing.T) {
	watchCell(t)
	c, p, m := Cluster{Folder: t.TempDir(), Local: true, Parts: 2}, ripple(), sgks.Sampling{Paths: 32}
	usual := Ensemble(p, sgks.Settings{}, m).Settings()
	other := sgks.Settings{Points: 2 * usual.Points, TimeStep: usual.TimeStep / 2, Tolerance: usual.Tolerance}
	w := Must(c.work("ensemble", fmt.Sprint(m.Seed, m.Quasi), p, sgks.Settings{}))
	check(w.Begin(t.Context()))
	Must(solveAlike(t.Context(), w, other, m)) // as another machine might have chosen
	sameMoments(t, c.Ensemble(p, sgks.Settings{}, m), Ensemble(p, other, m))
}

// The edit changes the function at a single point of the solver's grid.
func TestPartsOfAnotherFunctionAreNotMerged(t *testing.T) {
	watchCell(t)
	c, s, m := Cluster{Folder: t.TempDir(), Local: true, Parts: 2}, sgks.Settings{Points: 24, TimeStep: 0.01}, sgks.Sampling{Paths: 32}
	p, last := ripple(), 0.0
	p.Initial = func(x float64) float64 {
		last = x
		return math.Sin(x)
	}
	SolvePath(p, s, p.Sample(1)...)
	for _, height := range []float64{0, 0.1, 0} {
		p.Initial = func(x float64) float64 {
			if x == last {
				return math.Sin(x) + height
			}
			return math.Sin(x)
		}
		sameMoments(t, c.Ensemble(p, s, m), Ensemble(p, s, m))
		_, got := c.SweepPath(p, s, 1, "eta", 0, 0.1)
		if _, want := SweepPath(p, s, 1, "eta", 0, 0.1); got.CSV() != want.CSV() {
			t.Errorf("with the height %g, got\n%s\nwant\n%s", height, got.CSV(), want.CSV())
		}
	}
	if files, _ := filepath.Glob(filepath.Join(c.Folder, "*", "parts", "*.part")); len(files) != 2*(4+2) {
		t.Errorf("want the parts of two problems, got %q", files)
	}
	other := ripple()
	other.Initial = math.Cos
	if Must(c.work("a", "", other, s)).Key == Must(c.work("a", "", ripple(), s)).Key {
		t.Error("problems that differ everywhere share a folder")
	}
}

func TestSweepInPartsEqualsTheSweep(t *testing.T) {
	watchCell(t)
	c, p := Cluster{Folder: t.TempDir(), Local: true}, ripple()
	same := func(got, want [2]Displayable) {
		t.Helper()
		if got[0].HTML() != want[0].HTML() || got[1].HTML() != want[1].HTML() || got[1].(*Table).CSV() != want[1].(*Table).CSV() {
			t.Errorf("got\n%v\nwant\n%v", got[1], want[1])
		}
	}
	both := func(f *Figure, t *Table) [2]Displayable { return [2]Displayable{f, t} }
	s := sgks.Settings{}
	same(both(c.Sweep(p, s, "sigma", 0.1, 0.2, 0.1)), both(Sweep(p, s, "sigma", 0.1, 0.2, 0.1)))
	if got := written(c.Folder, func() { same(both(c.Sweep(p, s, "σ", 0.3, 0.2)), both(Sweep(p, s, "σ", 0.3, 0.2))) }); !slices.Equal(got, []string{"0.3"}) {
		t.Errorf("wrote the parts %q", got)
	}
	for i, longest := range []float64{0.5, 0.5, 1} { // the path at T = 0.25 changes with the seed, and then with the longest T
		seed := uint64(min(i, 1))
		same(both(c.SweepPath(p, s, seed, "T", 0.25, longest)), both(SweepPath(p, s, seed, "T", 0.25, longest)))
	}
	unstable := both(c.SweepPath(p, sgks.PaperSettings(), 1, "nu", 0.02, 5))
	same(unstable, both(SweepPath(p, sgks.PaperSettings(), 1, "nu", 0.02, 5)))
	holds(t, unstable[1].HTML(), "left out")
}

func TestClusterRefusesBadInput(t *testing.T) {
	watchCell(t)
	t.Setenv("PATH", "")
	folder, p, m := t.TempDir(), ripple(), sgks.Sampling{Paths: 8}
	for want, c := range map[string]Cluster{
		"Folder is empty":                           {},
		"Parts is -1":                               {Folder: folder, Parts: -1},
		"AtOnce is -1":                              {Folder: folder, AtOnce: -1},
		"at a time with AtOnce":                     {Folder: folder, Options: []string{"--array=0-15%4"}},
		"give the whole path":                       {Folder: "~nobody/runs"},
		"CPUs is -1":                                {Folder: folder, CPUs: -1},
		`"-p main" is no long option`:               {Folder: folder, Options: []string{"-p main"}},
		"no backslash or line break":                {Folder: folder + "/a\nb"},
		"name another Folder":                       {Folder: "cluster_test.go", Local: true},
		"scontrol of Slurm is not on the PATH: run": {Folder: folder},
	} {
		refuses(t, want, func() { c.Ensemble(p, sgks.Settings{}, m) })
	}
	c := Cluster{Folder: folder}
	refuses(t, "Paths is 0", func() { c.Ensemble(p, sgks.Settings{}, sgks.Sampling{}) })
	refuses(t, "ν = −1: invalid input", func() { c.Sweep(p, sgks.Settings{}, "nu", 1, -1) })
}

func TestCoverHoldsEachPathOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() span {
		first := 1 + random.IntN(20)
		return span{first, first + 1 + random.IntN(20)}
	}
	known := func() []string {
		names := []string{"notes", "5-2", "3-4 copy"}
		for range random.IntN(8) {
			names = append(names, draw().String())
		}
		return names
	}
	for range 2000 {
		all, size, done, coming := draw(), 1+random.IntN(9), known(), known()
		names, at := all.cover(all.first-1, size, done, coming), all.first
		for _, name := range names {
			part := spanOf(name)
			if part.first != at || part.end <= at || part.end-at > size && !slices.Contains(slices.Concat(done, coming), name) {
				t.Fatalf("%v is covered by %q", all, names)
			}
			at = part.end
		}
		if again := all.cover(all.first-1, size, done, slices.Concat(coming, names)); at != all.end || !slices.Equal(again, names) {
			t.Fatalf("%v is covered by %q, and by %q once those are submitted", all, names, again)
		}
	}
}
