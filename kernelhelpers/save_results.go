package kernelhelpers

import (
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/npz"
	"example.com/sgksnb/sgks"
)

// mostNumbers limits a file to about 400 MB as .npz.
const mostNumbers = 50e6

// gridData holds the fields on the points x: as arrays [time][point], and as a row for each time and point.
func gridData(x, times []float64, names []string, fields []*sgks.Field, r remarks) dataset {
	d := dataset{header: append([]string{"t", "x"}, names...), length: len(times) * len(x), remarks: r}
	affordable(d.length, len(fields))
	d.arrays = []npz.Array{npz.Numbers("t", times, len(times)), npz.Numbers("x", x, len(x))}
	values := apply(fields, func(f *sgks.Field) []float64 {
		return slices.Concat(apply(times, func(t float64) []float64 { return f.Sample(x, t) })...)
	})
	for k, name := range names {
		d.arrays = append(d.arrays, npz.Numbers(name, values[k], len(times), len(x)))
	}
	d.row = func(i int) []cell {
		return append([]cell{number(times[i/len(x)]), number(x[i%len(x)])}, apply(values, func(v []float64) cell { return number(v[i]) })...)
	}
	return d
}

func affordable(rows, columns int) {
	if n := float64(rows) * float64(columns); n > mostNumbers {
		failf("Save: the file would hold %.2g numbers, and the limit is %.2g: choose fewer times with kh.Times", n, mostNumbers)
	}
}

// overlayData uses the points and the saved times of the first field.
func overlayData(o Overlay, times []float64) dataset {
	if len(times) == 0 && len(o.fields) > 0 {
		times = o.fields[0].Times()
	}
	times, r := o.at("Save", 1, times)
	return gridData(pointsOf("Save", o.fields[0].X(), o.fields...), times, o.labels, o.fields, r)
}

func momentsData(m *sgks.Moments, times []float64) dataset {
	if len(times) == 0 {
		times = m.Mean().Times()
	}
	times, between := timesOf("Save", times, m.Mean())
	return gridData(m.Mean().X(), times, []string{"mean", "variance", "mean_error", "variance_error"},
		[]*sgks.Field{m.Mean(), m.Variance(), m.MeanError(), m.VarianceError()}, resultRemarks(m).with(between))
}

// solutionData adds the coefficients [time][point][term] and the multi-indices [term][variable] to the moments.
func solutionData(sol *sgks.Solution, times []float64) dataset {
	if len(times) == 0 {
		times = spaced(0, sol.Problem().T, 6)
	}
	times, between := timesOf("Save", times, sol.Mean())
	x, terms := sol.X(), sol.Terms()
	n := terms.Len()
	affordable(len(times)*len(x), n)
	d := gridData(x, times, []string{"mean", "variance"}, []*sgks.Field{sol.Mean(), sol.Variance()}, resultRemarks(sol))
	if sol.Paths() > 0 { // its coefficients may be fitted, and less accurate than its moments
		_, order, _ := ranked("Save", sol, sol.Problem().T)
		d.warnings = termRemarks(sol, order).warnings
	}
	d.inherit(between)
	coefficients := make([]float64, 0, d.length*n)
	for i := range d.length {
		coefficients = append(coefficients, sol.CoefficientsAt(x[i%len(x)], times[i/len(x)])...)
	}
	var indices []int64
	for k := range n {
		indices = append(indices, apply(terms.At(k), func(order int) int64 { return int64(order) })...)
		d.header = append(d.header, termText(sol.Inputs(), terms.At(k), strings.Clone))
	}
	d.arrays = append(d.arrays, npz.Numbers("coefficients", coefficients, len(times), len(x), n), npz.Numbers("indices", indices, n, terms.Variables()))
	moments := d.row
	d.row = func(i int) []cell { return append(moments(i), apply(coefficients[i*n:(i+1)*n], number)...) }
	return d
}

func sampleData(s *sgks.ErrorSample) dataset {
	n := len(s.Times)
	return dataset{
		header: []string{"path", "t", "absolute", "relative"},
		length: len(s.Absolute) * n,
		row: func(i int) []cell {
			return []cell{cellOf(i / n), number(s.Times[i%n]), number(s.Absolute[i/n][i%n]), number(s.Relative[i/n][i%n])}
		},
		arrays: []npz.Array{
			npz.Numbers("t", s.Times, n), npz.Numbers("x", s.X, len(s.X)),
			npz.Numbers("absolute", slices.Concat(s.Absolute...), len(s.Absolute), n),
			npz.Numbers("relative", slices.Concat(s.Relative...), len(s.Relative), n),
			npz.Numbers("profile", slices.Concat(s.Profile...), len(s.Profile), len(s.X)),
		},
		remarks: sampleRemarks(s),
	}
}
