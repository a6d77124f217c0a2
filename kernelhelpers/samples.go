package kernelhelpers

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/sgks"
)

// ErrorSamples is a list of labelled results of [Measure], to show together.
type ErrorSamples struct {
	labels  []string
	samples []*sgks.ErrorSample
}

// Samples starts a list with one sample.
func Samples(label string, sample *sgks.ErrorSample) ErrorSamples {
	return ErrorSamples{}.And(label, sample)
}

// And returns the list with one more sample.
func (e ErrorSamples) And(label string, sample *sgks.ErrorSample) ErrorSamples {
	need("Samples", fmt.Sprintf("sample %q", label), sample)
	return ErrorSamples{append(slices.Clip(e.labels), label), append(slices.Clip(e.samples), sample)}
}

func (e ErrorSamples) remarks(helper string) remarks {
	if len(e.samples) == 0 {
		failf("%s: there is no sample: use kh.Samples(label, kh.Measure(sol, m))", helper)
	}
	return merged(e.labels, apply(e.samples, sampleRemarks))
}

// paths says how many paths the samples hold.
func (e ErrorSamples) paths() string {
	return strings.Join(slices.Compact(apply(e.samples, func(s *sgks.ErrorSample) string { return count(len(s.Absolute), "path") })), " and ")
}

// times checks that every sample reaches the times. With none it returns T/3, 2T/3 and T.
func (e ErrorSamples) times(helper string, times []float64) []float64 {
	T := slices.Min(apply(e.samples, func(s *sgks.ErrorSample) float64 { return s.Times[len(s.Times)-1] }))
	if len(times) == 0 {
		times = spaced(0, T, 3)[1:]
	}
	return inside(helper, "t", times, 0, T)
}

// nearestTime returns the index of the sample's time that is nearest to t.
func nearestTime(s *sgks.ErrorSample, t float64) int {
	distances := apply(s.Times, func(saved float64) float64 { return math.Abs(saved - t) })
	return slices.Index(distances, slices.Min(distances))
}

// unmeasured warns of the first of the times that the sample lacks. It cannot tell how far interpolation errs there.
func unmeasured(s *sgks.ErrorSample, times []float64) (r remarks) {
	for _, t := range times {
		if saved := s.Times[nearestTime(s, t)]; math.Abs(saved-t) > 1e-9*s.Times[len(s.Times)-1] {
			r.warn(fmt.Errorf("the errors at t = %.6g are interpolated, not measured: ask for the saved time %.10g, or choose Frames to save this one", t, saved))
			break
		}
	}
	return r
}

// Errors draws the absolute error (30) and the relative error (32) against time: the median over the paths,
// in a band from the 10th to the 90th percentile. The axes are as for [Overlay.Errors].
func (e ErrorSamples) Errors() *Figure {
	r := e.remarks("Errors")
	curves := make([]errorCurve, len(e.samples))
	for i, s := range e.samples {
		curves[i] = errorCurve{label: e.labels[i], middle: s.Quantile(0.5), low: s.Quantile(0.1), high: s.Quantile(0.9)}
	}
	return errorFigure(curves...).from(r).Caption("Median over %s. The bands run from the 10th to the 90th percentile.", e.paths())
}

// Profiles draws the mean absolute error over the paths against x, in a panel for each sample.
// It has a curve for the saved time nearest to each of the times, or with none for T/3, 2T/3 and T.
func (e ErrorSamples) Profiles(times ...float64) *Figure {
	r := e.remarks("Profiles")
	times = e.times("Profiles", times)
	var panels []*chart.Panel
	for i, s := range e.samples {
		panels = append(panels, panel(e.labels[i], "x", "mean |error|", apply(times, func(t float64) Series {
			k := nearestTime(s, t)
			return Line(equals("t", s.Times[k]), s.X, s.Profile[k])
		})...))
	}
	return newFigure("Mean error against x at several times: "+strings.Join(e.labels, ", "), panels...).from(r).Caption("Mean over %s.", e.paths())
}

// Table sets the claims beside the median, the spread and the mean over the paths of each sample. Its rows are
// the absolute error at the times (with none, T/3, 2T/3 and T), its slope ς, and the largest relative error.
func (e ErrorSamples) Table(claims Claims, times ...float64) *Table {
	r := e.remarks("Table")
	why := ""
	if e.misplaced(claims) {
		claims, why = Claims{}, " The paper makes no claim for these values."
	}
	t := NewTable("Error", "Claimed", "Measured for", "Median", "10%", "90%", "Mean").Digits(2)
	times = e.times("Table", times)
	r.inherit(merged(e.labels, apply(e.samples, func(s *sgks.ErrorSample) remarks { return unmeasured(s, times) })))
	for _, m := range measures(times, claims) {
		for i, s := range e.samples {
			each := make([][]float64, len(s.Absolute))
			for k := range each {
				each[k] = []float64{m.of(sgks.Errors{Times: s.Times, Absolute: s.Absolute[k], Relative: s.Relative[k]})}
			}
			over := &sgks.ErrorSample{Times: []float64{0}, Absolute: each, Relative: each}
			t.Row(m.name, m.claim, e.labels[i], over.Quantile(0.5).Absolute[0], over.Quantile(0.1).Absolute[0], over.Quantile(0.9).Absolute[0], over.Mean().Absolute[0])
		}
	}
	t.grouped = 2
	if claims == (Claims{}) {
		t.dropColumn(1)
		t.grouped = 1
	}
	return t.from(r).Caption("Errors over %s. The columns 10%% and 90%% are percentiles. %s", e.paths(), errorNames+why)
}
