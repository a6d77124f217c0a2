package sgks_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

// fdSettings returns the paper's method on another grid, with the step left open.
func fdSettings(points int) sgks.Settings {
	return sgks.Settings{Scheme: sgks.FiniteDifference, Points: points, Basis: noise.Cosine}
}

func fdSolve(t testing.TB, p sgks.Problem, s sgks.Settings) *sgks.Solution {
	t.Helper()
	solution, err := sgks.Solve(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

func fdSolvePath(t testing.TB, p sgks.Problem, s sgks.Settings, paths ...noise.Path) *sgks.Field {
	t.Helper()
	u, err := sgks.SolvePath(t.Context(), p, s, paths...)
	if err != nil {
		t.Fatal(err)
	}
	return u
}

func fdRealize(t testing.TB, solution *sgks.Solution, paths ...noise.Path) *sgks.Field {
	t.Helper()
	u, err := solution.Realize(paths...)
	if err != nil {
		t.Fatal(err)
	}
	return u
}

// tableGap returns the largest and the mean distance of a field from a column of a reference table.
func tableGap(t *testing.T, u *sgks.Field, problem int, table, column string) (largest, mean float64) {
	t.Helper()
	count := 0
	for _, row := range readTable(t, table) {
		if row["problem"] == float64(problem) {
			gap := math.Abs(u.At(row["x"], row["t"]) - row[column])
			largest, mean, count = max(largest, gap), mean+gap, count+1
		}
	}
	if count < 300 {
		t.Fatalf("%s has %d rows for problem %d", table, count, problem)
	}
	return largest, mean / float64(count)
}

func TestPaperSchemeMatchesItsReference(t *testing.T) {
	for n := 1; n <= 4; n++ {
		solution := fdSolve(t, sgks.TestProblem(n), sgks.PaperSettings())
		mean, _ := tableGap(t, solution.Mean(), n, "paper_scheme.csv", "mean")
		variance, _ := tableGap(t, solution.Variance(), n, "paper_scheme.csv", "variance")
		t.Logf("problem %d: mean off by %.1e, variance by %.1e", n, mean, variance)
		if !(mean <= 1e-10 && variance <= 1e-10) {
			t.Errorf("problem %d: that is more than the rounding of the table", n)
		}
	}
}

func TestPaperLastTermsStayZero(t *testing.T) {
	sizes := fdSolve(t, sgks.TestProblem(4), sgks.PaperSettings()).Sizes(3)
	if len(sizes) != 61 || !(slices.Min(sizes[:41]) > 0) || slices.Max(sizes[41:]) != 0 {
		t.Errorf("want 41 terms that are not zero and 20 that are, got the sizes %v", sizes)
	}
}

// nearFigure checks a measured figure against one that was measured with a separate program.
func nearFigure(t *testing.T, name string, got, want, factor float64) {
	t.Helper()
	t.Logf("%s: %.3g", name, got)
	if !(got <= want*factor && got >= want/factor) {
		t.Errorf("%s is %.3g, want %g within a factor of %g", name, got, want, factor)
	}
}

// The expected figures are medians over 200 other paths, from NumPy, given to one or two digits.
// Two such medians differ by about 15% in a standard deviation.
func TestPaperErrors(t *testing.T) {
	const paths = 200
	for i, want := range [][4]float64{{0.001, 0.02, 0.043, 0.06}, {0.0016, 0.03, 0.054, 0.06}, {0.001, 0.02, 0.045, 0.06}, {0.0016, 0.03, 0.057, 0.06}} {
		solution := fdSolve(t, sgks.TestProblem(i+1), sgks.PaperSettings())
		measure := func(truncated bool) *sgks.ErrorSample {
			sample, err := solution.Measure(t.Context(), sgks.Measurement{Paths: paths, Truncated: truncated, Reference: sgks.PaperSettings()})
			if err != nil {
				t.Fatal(err)
			}
			return sample
		}
		same := measure(true)
		early, _ := same.Quantile(0.5).At(1)
		late, _ := same.Quantile(0.5).At(3)
		rough, _ := measure(false).Quantile(0.5).At(1)
		var largest []float64
		for _, relative := range same.Relative {
			largest = append(largest, slices.Max(relative))
		}
		slices.Sort(largest)
		for k, got := range []float64{early, late, largest[paths/2], rough} {
			name := []string{"Δa at t = 1", "Δa at t = 3", "largest Δr", "Δa at t = 1 against the full path"}[k]
			nearFigure(t, fmt.Sprintf("problem %d, %s", i+1, name), got, want[k], 1.4)
		}
		t.Logf("problem %d: on a tenth of the paths, Δr passes %.2g", i+1, largest[paths-paths/10])
	}
}

func TestPaperMomentErrors(t *testing.T) {
	for n, want := range map[int][2]float64{1: {0.02, 0.06}, 4: {0.03, 0.11}} {
		solution := fdSolve(t, sgks.TestProblem(n), sgks.PaperSettings())
		mean, _ := tableGap(t, solution.Mean(), n, "moments.csv", "mean")
		variance, _ := tableGap(t, solution.Variance(), n, "moments.csv", "variance")
		nearFigure(t, fmt.Sprintf("problem %d, largest error of the mean", n), mean, want[0], 1.25)
		nearFigure(t, fmt.Sprintf("problem %d, largest error of the variance", n), variance, want[1], 1.25)
	}
}

// What the grid alone costs, on paths: it is too coarse for the layer at the pinned ends.
func TestPaperGridErrors(t *testing.T) {
	p, s := sgks.TestProblem(4), sgks.PaperSettings()
	s.Frames = 6
	var largest float64
	var means []float64
	for seed := range uint64(200) {
		path := noise.Sample(seed, p.T).Truncate(noise.Cosine, 40)
		u := fdSolvePath(t, p, s, path)
		exact := fdSolvePath(t, p, sgks.Settings{Points: 64, TimeStep: 0.01, Frames: 6}, path).Sample(u.X(), p.T)
		largest = max(largest, floats.Distance(u.Profile(p.T), exact, math.Inf(1)))
		means = append(means, floats.Distance(u.Profile(p.T), exact, 1)/float64(len(exact)))
	}
	slices.Sort(means)
	nearFigure(t, "largest error", largest, 0.035, 1.4)
	nearFigure(t, "median of the mean error", means[len(means)/2], 1e-3, 1.4)
}

// Six steps cannot follow 40 cosines. The variance must still be that of their series.
func TestPaperSettingsOnAShortInterval(t *testing.T) {
	p := sgks.TestProblem(1)
	p.T = 0.03
	got, want := fdSolve(t, p, sgks.PaperSettings()).Variance().At(0, p.T/2), p.T/2-noise.Cosine.TruncationError(40, p.T, p.T/2)
	if !(math.Abs(got/want-1) < 0.01) {
		t.Errorf("the variance is %g, want %g", got, want)
	}
}

func BenchmarkPaperSettings(b *testing.B) {
	for b.Loop() {
		fdSolve(b, sgks.TestProblem(4), sgks.PaperSettings())
	}
}
