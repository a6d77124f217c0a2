package kernelhelpers

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"

	vectors "gonum.org/v1/gonum/floats"

	"example.com/sgksnb/kernelhelpers/internal/measured"
	"example.com/sgksnb/kernelhelpers/internal/spline"
	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

// An end of a table may miss that of the domain by rounding, as 6.283 does 2π.
// It may do so by the lesser of these shares of the step at that end and of the whole length.
const (
	stepSlack   = 1e-2
	lengthSlack = 1e-4
)

// widestGap is the longest interval that is bridged beyond the data, in steps: the one that closes a period,
// or that joins a path to W(0) = 0. It lies between one step, which is usual, and two, which is a missing row.
const widestGap = 1.5

// ReadOption is an argument of [ReadCurve] or [ReadPath]: [Columns], [Rows], [Decimal] or [Period].
type ReadOption struct {
	table    measured.Options
	periodic bool
	period   float64
	err      error
}

// Columns picks the columns of the argument and the value, each by its heading or by its number, counted from "1".
// A heading may leave out its unit. Where the headings are numbers too, "#2" means the second column.
func Columns(argument, value string) ReadOption {
	return ReadOption{table: measured.Options{Columns: []string{argument, value}}}
}

// Rows says that the points are those in the lines first to last of the file, counted from 1. A last of 0 means the end of the table.
// Only a file that holds several tables, or a row that may or may not be a point, needs it.
func Rows(first, last int) ReadOption {
	if first < 1 || last != 0 && last <= first {
		return ReadOption{err: fmt.Errorf("Rows(%d, %d) names no two lines: count them from 1, and give the lower first", first, last)}
	}
	return ReadOption{table: measured.Options{First: first, Last: last}}
}

// Decimal states the decimal mark, '.' or ','. Only a file in which 1.250 may be 1250 needs it.
func Decimal(mark rune) ReadOption {
	if mark != '.' && mark != ',' {
		return ReadOption{err: fmt.Errorf("%q is no decimal mark: give Decimal '.' or ','", mark)}
	}
	return ReadOption{table: measured.Options{Decimal: mark}}
}

// Period makes [ReadCurve] repeat the table with this period, usually B − A.
// The table may then leave out the end of the period, as the grid of an FFT does.
func Period(length float64) ReadOption { return ReadOption{periodic: true, period: length} }

// ReadCurve reads a table of x and a value, and returns the function through its points, for use as initial data,
// as σ(x), or as boundary values in t. The function is a cubic spline that does not ring at a step, and is safe for concurrent use.
//
// The file is text of up to 64 MiB and two million lines, as spreadsheets, pandas and NumPy write it.
// Errors wrap [sgks.ErrInvalid], and name the line and the cause.
//
// The function does not extrapolate. Outside the table it panics with such an error, which a solve reports as its own.
// An end may fall short by rounding: by up to 1% of the step there, and 10⁻⁴ of the length.
func ReadCurve(file string, options ...ReadOption) (func(x float64) float64, error) {
	d, o, err := readData(file, options)
	if err != nil {
		return nil, err
	}
	if o.periodic {
		return periodicCurve(d, o.period)
	}
	cubic, err := spline.Fit(d.X, d.Y)
	if err != nil {
		return nil, badScale(d, err)
	}
	last := len(d.X) - 1
	a, b, before, after := d.X[0], d.X[last], endSlack(d, 0), endSlack(d, last-1)
	return func(x float64) float64 {
		const cure = "extend the table, shorten the domain or, for periodic data, pass kh.Period"
		if x < a-before {
			panic(badData(d, 0, "the data start at %g, but the value at %.8g is needed: %s", a, x, cure))
		} else if !(x <= b+after) {
			panic(badData(d, last, "the data end at %g, but the value at %.8g is needed: %s", b, x, cure))
		}
		return cubic.Predict(x)
	}, nil
}

func periodicCurve(d *measured.Data, period float64) (func(x float64) float64, error) {
	if !(period > 0) || math.IsInf(period, 0) {
		return nil, fmt.Errorf("%w: the Period of %s is %g: give the length of the domain, B − A", sgks.ErrInvalid, d.File, period)
	}
	x, y, last := d.X, d.Y, len(d.X)-1
	longest := 0.0
	for i := range last {
		longest = max(longest, x[i+1]-x[i])
	}
	switch gap := x[0] + period - x[last]; {
	case gap < -endSlack(d, last-1):
		return nil, badData(d, last, "the data span %g, which is more than the period %g: keep one period, or leave out Period", x[last]-x[0], period)
	case gap > widestGap*longest:
		return nil, badData(d, last, "the data end at %g, over a step before the period does at %g: extend the table, or correct the period", x[last], x[0]+period)
	case gap <= endSlack(d, last-1):
		if math.Abs(y[last]-y[0]) > stepSlack*(slices.Max(y)-slices.Min(y)) {
			return nil, badData(d, last, "the value %g differs from %g in line %d, one period before: delete one of the rows, or leave out Period", y[last], y[0], d.Lines[0])
		}
		x, y = x[:last], y[:last]
	}
	cubic, err := spline.FitPeriodic(x, y, period)
	if err != nil {
		return nil, badScale(d, err)
	}
	return func(at float64) float64 { return cubic.Predict(at - period*math.Floor((at-x[0])/period)) }, nil
}

// ReadPath reads a table of t and W(t), as [ReadCurve] does, and returns the path on [0, T] that is linear between its points.
// The table starts with W(0) = 0, or one step later, and reaches T.
func ReadPath(file string, T float64, options ...ReadOption) (noise.Path, error) {
	d, o, err := readData(file, options)
	if err != nil {
		return noise.Path{}, err
	}
	t, w, last := d.X, d.Y, len(d.X)-1
	switch heading := slices.IndexFunc(d.Headings, incrementHeading.MatchString); {
	case !(T > 0) || math.IsInf(T, 0):
		err = fmt.Errorf("%w: T is %g: give ReadPath the final time of the problem", sgks.ErrInvalid, T)
	case o.periodic:
		err = fmt.Errorf("%w: a Brownian path has no period: leave out Period", sgks.ErrInvalid)
	case heading >= 0:
		err = badData(d, 0, "the column %.40q seems to hold increments: give their running sum, under the heading W", d.Headings[heading])
	case isWhite(w) && !slices.ContainsFunc(d.Headings, pathHeading.MatchString):
		err = badData(d, 0, "the values are as unrelated as increments: give their running sum or, if they are the path, put the headings t and W above them")
	case t[0] < 0 || t[0] > widestGap*(t[1]-t[0]):
		err = badData(d, 0, "the data start at t = %g, but a path starts at 0: subtract the first row from every row", t[0])
	case t[0] == 0 && w[0] != 0:
		err = badData(d, 0, "W(0) is %g, but a path starts at 0: subtract that from every value or, if these are increments, give their running sum", w[0])
	case T > t[last]+endSlack(d, last-1):
		err = badData(d, last, "the data end at t = %g, before T = %g: extend the table, or shorten T", t[last], T)
	}
	if err != nil {
		return noise.Path{}, err
	}
	if t[0] > 0 {
		t, w = slices.Insert(t, 0, 0), slices.Insert(w, 0, 0)
	}
	end, _ := slices.BinarySearch(t[:len(t)-1], T)
	if t[end] > T {
		w[end] = w[end-1] + (w[end]-w[end-1])*(T-t[end-1])/(t[end]-t[end-1])
	}
	t[end] = T
	path, err := noise.FromSamples(t[:end+1], w[:end+1])
	if err != nil {
		return noise.Path{}, fmt.Errorf("%w: %s: %w", sgks.ErrInvalid, file, err)
	}
	return path, nil
}

var (
	// incrementHeading matches a differential, such as dW, dB_t, ΔX or d W, and the words for one.
	incrementHeading = regexp.MustCompile(`(?i)^(dw|[dδ∆][ _(]?\pLt?(\PL|$))|delta|in[ck]rement|^(incr?|diff|differences?)(\PL|$)`)
	pathHeading      = regexp.MustCompile(`(?i)^[wb]t?(\PL|$)`)
)

// fewestForWhite is the number n of values from which isWhite judges. It errs on a Brownian path with a chance of about exp(−n/8).
const fewestForWhite = 100

// isWhite reports whether the steps between the values are larger than they. The ratio of their mean squares
// is 2 for white noise, and of the order of 1/n for a Brownian path.
func isWhite(w []float64) bool {
	return len(w) >= fewestForWhite && vectors.Distance(w[1:], w[:len(w)-1], 2) > vectors.Norm(w, 2)
}

func readData(file string, options []ReadOption) (*measured.Data, ReadOption, error) {
	var all ReadOption
	for _, o := range options {
		if o.table.Columns != nil {
			all.table.Columns = o.table.Columns
		}
		if o.table.First > 0 {
			all.table.First, all.table.Last = o.table.First, o.table.Last
		}
		all.table.Decimal, all.err = cmp.Or(o.table.Decimal, all.table.Decimal), cmp.Or(all.err, o.err)
		if o.periodic {
			all.periodic, all.period = true, o.period
		}
	}
	file, err := typedPath(file)
	if err := cmp.Or(all.err, err); err != nil {
		return nil, all, fmt.Errorf("%w: %w", sgks.ErrInvalid, err)
	}
	d, err := measured.Read(file, all.table)
	if err != nil {
		return nil, all, fmt.Errorf("%w: %w", sgks.ErrInvalid, err)
	}
	showWarnings(d.Doubt)
	return d, all, nil
}

// typedPath is withHome, unless the path names something as it stands.
func typedPath(path string) (string, error) {
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	return withHome(path)
}

// endSlack returns how far the data may fall short at the end whose step starts at point i.
func endSlack(d *measured.Data, i int) float64 {
	return min(stepSlack*(d.X[i+1]-d.X[i]), lengthSlack*(d.X[len(d.X)-1]-d.X[0]))
}

func badData(d *measured.Data, point int, format string, args ...any) error {
	return fmt.Errorf("%w: %w", sgks.ErrInvalid, d.Errorf(point, format, args...))
}

func badScale(d *measured.Data, err error) error {
	return fmt.Errorf("%w: %s: %w: use units in which the numbers are nearer to 1", sgks.ErrInvalid, d.File, err)
}
