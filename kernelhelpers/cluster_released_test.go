package kernelhelpers

import (
	"archive/zip"
	"math"
	"os"
	"runtime"
	"slices"
	"testing"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
)

// releasedEnsembles has a problem for each way in which the released solver probed one, and so named its folder.
func releasedEnsembles() map[string]sgks.Problem {
	uniform, waves, bumps, walls := ripple(), ripple(), ripple(), ripple()
	uniform.Forcing = sgks.Uniform(0.2)
	var sines, powers []func(float64) float64
	for k := 1.0; k <= 9; k++ {
		sines = append(sines, func(x float64) float64 { return 0.05 * math.Sin(k*x) / k })
		powers = append(powers, func(x float64) float64 { return 0.05 / (k + 2 + math.Sin(x)) })
	}
	waves.Forcing, bumps.Forcing = sgks.Profiles(sines...), sgks.Profiles(powers...)
	walls.Boundary = sgks.Robin(
		[2]sgks.Condition{{U: 1, Value: math.Sin, Noise: []float64{0, 0.1}}, {Uxx: 1}},
		[2]sgks.Condition{{U: 1, Random: func(_ float64, w []float64) float64 { return 0.1 * math.Sin(w[1]) }}, {Ux: 1, U: -1e-3}})
	return map[string]sgks.Problem{"profile": ripple(), "uniform": uniform, "waves": waves, "bumps": bumps, "walls": walls}
}

// releasedSettings are the defaults for one problem. For the others they keep the files small.
func releasedSettings(name string) sgks.Settings {
	if name == "profile" {
		return sgks.Settings{}
	}
	return sgks.Settings{Frames: 6, Tolerance: 0.01, Points: 24, TimeStep: 0.02}
}

// releasedSweeps returns the tables of two sweeps. The second replaces a number that is wrong.
func releasedSweeps(c Cluster, values ...float64) [2]*Table {
	pinned, wrong := sgks.TestProblem(4), ripple()
	pinned.T, wrong.Nu = 0.3, -1
	_, statistics := c.Sweep(pinned, sgks.Settings{Points: 24, TimeStep: 0.02, Truncation: chaos.TotalOrder(2, 2)}, "eta", values...)
	_, path := c.SweepPath(wrong, releasedSettings("sweep"), 5, "nu", values...)
	return [2]*Table{statistics, path}
}

// The archive holds what commit 9962fa8 left of these calls: the value 0.05 of each sweep, path 1 of
// the ensembles "profile" and "walls", and the emptied folders of the others.
// If this fails after a change to sgks, a field of Problem or Settings has a new name, or Moments no longer merge.
func TestAReleasedFolderResumes(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("released parts hold the exact values of functions, which differ on " + runtime.GOARCH)
	}
	archive := Must(zip.OpenReader("testdata/cluster-9962fa8.zip"))
	defer archive.Close()
	c := Cluster{Folder: t.TempDir(), Local: true, Parts: 3}
	check(os.CopyFS(c.Folder, archive))
	folders := len(Must(os.ReadDir(c.Folder)))
	for name, p := range releasedEnsembles() {
		s, m := releasedSettings(name), sgks.Sampling{Paths: 3, Seed: 2}
		if name != "profile" && name != "walls" {
			c.Ensemble(p, s, m)
			continue
		}
		for _, want := range [][]string{{"1-2", "2-2"}, nil} {
			var got *sgks.Moments
			cell := watchCell(t)
			if names := written(c.Folder, func() { got = c.Ensemble(p, s, m) }); !slices.Equal(names, want) {
				t.Errorf("%s: wrote the parts %q, want %q", name, names, want)
			}
			holds(t, cell.page(), "another version of the solver")
			if gap := Distance(got.Mean(), Ensemble(p, s, m).Mean(), p.T); got.Paths() != 3 || !(gap < 2*got.Settings().Tolerance) {
				t.Errorf("%s: %d paths, whose mean is off by %g", name, got.Paths(), gap)
			}
		}
	}
	var got [2]*Table
	cell := watchCell(t)
	if names := written(c.Folder, func() { got = releasedSweeps(c, 0.05, 0.1) }); !slices.Equal(names, []string{"0.1", "0.1"}) {
		t.Errorf("the sweeps wrote the parts %q", names)
	}
	holds(t, cell.page(), "1 of the 2 parts")
	if now := Must(os.ReadDir(c.Folder)); len(now) != folders {
		t.Errorf("%d folders have become %v", folders, now)
	}
	cell = watchCell(t)
	for i, want := range releasedSweeps(Cluster{Folder: t.TempDir(), Local: true}, 0.05) {
		if gap := got[i].rows[0][2].number - want.rows[0][2].number; !(math.Abs(gap) < 2e-3) {
			t.Errorf("got\n%v\nwant\n%v", got[i], want)
		}
	}
	if cell.page() != "" {
		t.Errorf("a folder of this solver gave %s", cell.page())
	}
}
