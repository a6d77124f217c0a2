// Package measured reads two columns of numbers from a text table, as spreadsheets, pandas and NumPy write it.
// It refuses what has two readings, and its errors name the file, the line, the cause and a cure.
package measured

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Data is a function given at two or more points.
type Data struct {
	File     string
	X, Y     []float64 // X increases
	Lines    []int     // where each point stands in the file
	Headings []string  // of Y
	Doubt    error     // nil, or a reading that is far likelier than the other, but not certain
}

// Options settle what a file leaves open. The zero value settles nothing.
type Options struct {
	Columns     []string // the headings, or else the numbers from 1, of the argument and the value
	Decimal     rune     // the decimal mark
	First, Last int      // the lines of the numbers
}

// Read reads the file.
func Read(file string, o Options) (*Data, error) {
	d, err := read(file, o)
	if err != nil {
		return nil, inFile(file, err)
	}
	return d, nil
}

// Errorf returns an error about the line of point i.
func (d *Data) Errorf(i int, format string, args ...any) error {
	return inFile(d.File, faultf(d.Lines[i], format, args...))
}

// fault is an error in one line.
type fault struct {
	line  int
	cause string
}

func (f fault) Error() string { return fmt.Sprintf("line %d: %s", f.line, f.cause) }

func faultf(line int, format string, args ...any) error {
	return fault{line, fmt.Sprintf(format, args...)}
}

func inFile(file string, err error) error {
	if _, ok := err.(fault); ok {
		return fmt.Errorf("%s, %w", file, err)
	}
	return fmt.Errorf("%s: %w", file, err)
}

func read(file string, o Options) (*Data, error) {
	lines, err := readLines(file)
	if err != nil {
		return nil, err
	}
	t, err := findTable(lines, o)
	if err != nil {
		return nil, err
	}
	x, y, err := t.choose(o.Columns)
	if err != nil {
		return nil, err
	}
	t.dropPadding(x, y)
	d := &Data{File: file, Headings: t.headings(y)}
	if d.X, err = t.numbers(x, y, o.Decimal); err != nil {
		return nil, err
	}
	if d.Y, err = t.numbers(y, x, o.Decimal); err != nil {
		return nil, err
	}
	if t.doubt != nil {
		d.Doubt = inFile(file, t.doubt)
	}
	for _, r := range t.rows {
		d.Lines = append(d.Lines, r.line)
	}
	if last := t.rows[len(t.rows)-1]; o.Last == 0 && d.endsWithTotal(slices.ContainsFunc(last.fields, func(f string) bool { return firstWord(f) != "" })) {
		return nil, faultf(last.line, "this row seems to be the total of those above: pass kh.Rows(%d, %d) to skip it, or kh.Rows(%[1]d, %[3]d) to read it", d.Lines[0], last.line-1, last.line)
	}
	return d, d.order()
}

// sumSlack is how far a total of rounded numbers may lie from their sum, as a share of the sum of their sizes.
const sumSlack = 1e-3

// endsWithTotal reports whether the last point leaves the grid, and is the sum of the others.
// Of the rows that a spreadsheet adds, only a total can pass for a point: a mean or an extreme is out of order.
// Where the value is a multiple of the argument, its sum follows from the argument's, and only a label tells.
func (d *Data) endsWithTotal(labelled bool) bool {
	last := len(d.X) - 1
	if last < 2 {
		return false
	}
	isSum := func(v []float64) bool {
		return math.Abs(v[last]-floats.Sum(v[:last])) <= sumSlack*floats.Norm(v[:last], 1)
	}
	offLine := floats.AddScaledTo(make([]float64, len(d.Y)), d.Y, -floats.Dot(d.X, d.Y)/floats.Dot(d.X, d.X), d.X)
	if !labelled && floats.Norm(offLine, 1) <= sumSlack*floats.Norm(d.Y, 1) {
		return false
	}
	step := d.X[last-1] - d.X[last-2]
	return math.Abs(d.X[last]-d.X[last-1]-step) > evenness*math.Abs(step) && isSum(d.X) && isSum(d.Y)
}

// order checks that X rises or falls throughout, and makes it rise.
// Sorting would hide a mistyped number, or columns taken the wrong way round.
func (d *Data) order() error {
	if len(d.X) < 2 {
		return faultf(d.Lines[0], "this is the only row of numbers: give at least two")
	}
	falling := d.X[1] < d.X[0]
	for i := 1; i < len(d.X); i++ {
		switch {
		case d.X[i] == d.X[i-1]:
			return faultf(d.Lines[i], "the argument %g repeats that of line %d: keep one of the rows, or name the right columns with kh.Columns", d.X[i], d.Lines[i-1])
		case d.X[i] < d.X[i-1] != falling:
			return faultf(d.Lines[i], "the argument %g is out of order after %g in line %d: sort the rows, or name the right columns with kh.Columns", d.X[i], d.X[i-1], d.Lines[i-1])
		}
	}
	if falling {
		slices.Reverse(d.X)
		slices.Reverse(d.Y)
		slices.Reverse(d.Lines)
	}
	return nil
}
