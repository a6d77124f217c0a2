package kernelhelpers

import (
	"math"
	"strings"
	"testing"
	"time"

	"example.com/sgksnb/sgks"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestStatisticsOfAGaussian(t *testing.T) {
	sol := driftingSolution()
	law := func(x float64) distuv.Normal { return distuv.Normal{Mu: math.Sin(x) / math.E, Sigma: 0.5} }
	x, y, _, _ := curve(Densities(sol, 2, 1), 0, 0)
	follows(t, "density", x, y, 0.01, law(2).Prob)
	x, _, low, _ := curve(Quantiles(sol, 1), 0, 2)
	follows(t, "5% quantile", x, low, 0.01, func(x float64) float64 { return law(x).Quantile(0.05) })
	x, y, _, _ = curve(Exceedances(sol, 1, 0.3), 0, 0)
	follows(t, "exceedance", x, y, 0.01, func(x float64) float64 { return law(x).Survival(0.3) })
	x, _, values := Covariances(sol, 1).sheet.Panels[0].Map()
	follows(t, "covariance", x, values[3], 2e-3, func(float64) float64 { return 0.25 })
	if _, y, _, _ = curve(Sensitivities(sol, 2, 1), 1, 0); math.Abs(y[0]-1) > 1e-6 {
		t.Errorf("the shares of the orders are %v", y)
	}
	if row := Statistics(sol, 2, 1).rows[0]; math.Abs(row[2].number-0.5) > 2e-3 || math.Abs(row[4].number-3) > 0.01 {
		t.Errorf("the row is %v", row)
	}
}

// u(0, T) is the amplitude times a constant, and so has its skewness and its kurtosis.
func TestStatisticsGiveTheErrorsOfTheShape(t *testing.T) {
	watchCell(t)
	tableOf := func(law sgks.Input, s sgks.Settings) *Table {
		return Statistics(SolveUncertain([]sgks.Input{law}, func(v []float64) sgks.Problem { return uncertainWave(0)([]float64{1, v[0]}) }, s), 0, 1)
	}
	law := distuv.Gamma{Alpha: 9, Beta: 9}
	row := tableOf(sgks.Input{Name: "a", Law: law}, sgks.Settings{Frames: 6}).rows[0]
	for i, want := range []float64{2.0 / 3, 3 + law.ExKurtosis()} {
		if got, e := row[3+i].number, row[8+i].number; !(e > 0 && e < want/4 && math.Abs(got-want) <= 3*e) {
			t.Errorf("moment %d is %g ± %g, want %g", 3+i, got, e, want)
		}
	}
	holds(t, tableOf(sgks.Input{Name: "a", Law: distuv.Pareto{Xm: 1, Alpha: 2.5}}, sgks.Settings{Frames: 6, Tolerance: 0.05, Method: sgks.Sampled, TimeLimit: time.Second}).Markdown(), "∞ |", "too heavy")
}

func TestNoVarianceIsSaid(t *testing.T) {
	p := drifting()
	p.Forcing = sgks.Uniform(0)
	sol := Solve(p, sgks.Settings{})
	for i, text := range []string{string(Densities(sol, 1, 1).SVG()), string(Sensitivities(sol, 1, 1).SVG()), string(OverallSensitivities(sol, 1).SVG()), Statistics(sol, 1).HTML()} {
		if !strings.Contains(text, "only round-off") || strings.Contains(text, "NaN") {
			t.Errorf("item %d does not say that there is no variance", i)
		}
	}
}
