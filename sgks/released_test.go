package sgks_test

import (
	"errors"
	"math"
	"os"
	"slices"
	"testing"

	"example.com/sgksnb/sgks"
)

// releasedEnsembles were solved and saved by the first release, 62b52c3, as testdata/released-NAME.bin.
// The files must never be written again.
var releasedEnsembles = []struct {
	name     string
	problem  sgks.Problem
	settings sgks.Settings
	sampling sgks.Sampling
	read     [4]float64 // what that release gave for fieldsAtTheEnd
}{
	{"periodic", sgks.Problem{Kappa: 0.1, Eta: 0.05, Nu: 0.02, B: 2 * math.Pi, T: 0.5, Initial: math.Sin, Forcing: sgks.Uniform(0.5)},
		sgks.Settings{Frames: 6}, sgks.Sampling{Paths: 3, Seed: 7, Quasi: true},
		[4]float64{0.5676253065703111, 0.39122758169288774, 0.361122131564022, 0.3912275816928877}},
	{"robin", sgks.Problem{Kappa: 0.1, Nu: 0.05, B: math.Pi, T: 0.5, Initial: math.Sin, Forcing: sgks.Profiles(math.Sin),
		Boundary: sgks.Robin([2]sgks.Condition{{U: 1, Noise: []float64{0, 0.1}}, {Uxx: 1}}, [2]sgks.Condition{{U: 1, Value: math.Sin}, {Uxx: 1}})},
		sgks.Settings{Frames: 6, Tolerance: 0.01}, sgks.Sampling{Paths: 3, First: 15, Seed: 1},
		[4]float64{0.9565408580619037, 0.06811647916090392, 0.15068341972147084, 0.06811647916090392}},
	{"differences", sgks.Problem{Kappa: 0.1, Nu: 0.02, B: math.Pi, T: 0.5, Initial: math.Sin, Forcing: sgks.Uniform(1), Boundary: sgks.Pinned()},
		sgks.Settings{Frames: 6, Scheme: sgks.FiniteDifference, Points: 12}, sgks.Sampling{Paths: 20, Seed: math.MaxUint64},
		[4]float64{0.42524104946969415, 0.269099129297969, 0.11599472926790563, 0.07735851047767474}},
}

func fieldsAtTheEnd(m *sgks.Moments) [4]float64 {
	const x = 1
	t := m.Problem().T
	return [4]float64{m.Mean().At(x, t), m.Variance().At(x, t), m.MeanError().At(x, t), m.VarianceError().At(x, t)}
}

func TestReleasedMomentsLoadAndMergeWithNewPaths(t *testing.T) {
	for _, c := range releasedEnsembles {
		t.Run(c.name, func(t *testing.T) {
			data, err := os.ReadFile("testdata/released-" + c.name + ".bin")
			var old sgks.Moments
			if err = errors.Join(err, old.UnmarshalBinary(data)); err != nil {
				t.Fatal(err)
			}
			got := fieldsAtTheEnd(&old)
			if !slices.EqualFunc(got[:], c.read[:], func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) ||
				!slices.Equal(old.Samplings(), []sgks.Sampling{c.sampling}) || old.Warning() != nil {
				t.Errorf("read %v of %v with the warning %v, want %v", got, old.Samplings(), old.Warning(), c.read)
			}

			next, all := c.sampling, c.sampling
			next.First, next.Paths = next.First+next.Paths, 16
			all.Paths += next.Paths
			// A later release may choose another resolution, so the new paths take that of the old.
			s := old.Settings()
			part, err := sgks.Ensemble(t.Context(), c.problem, s, next)
			if err != nil {
				t.Fatal(err)
			}
			sum, err := old.Merge(part)
			if err != nil || !slices.Equal(sum.Samplings(), []sgks.Sampling{all}) {
				t.Fatalf("merging: %v", err)
			}
			whole, err := sgks.Ensemble(t.Context(), c.problem, s, all)
			if err != nil {
				t.Fatal(err)
			}
			// Other paths for the same seed would differ by a standard error, which is over ten times this.
			const tolerance = 1e-3
			got, want := fieldsAtTheEnd(sum), fieldsAtTheEnd(whole)
			if !slices.EqualFunc(got[:], want[:], func(a, b float64) bool { return math.Abs(a-b) < tolerance }) {
				t.Errorf("the merged parts give %v, and one ensemble %v", got, want)
			}
		})
	}
}
