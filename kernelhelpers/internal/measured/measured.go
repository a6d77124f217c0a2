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
	File    string
	X, Y    []float64 // X increases
	Lines   []int     // where each point stands in the file
	Heading string    // of Y, or ""
}

// Read reads the file. Columns is empty, or holds the headings, or else the numbers from 1, of the argument and the value.
func Read(file string, columns []string) (*Data, error) {
	d, err := read(file, columns)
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

func read(file string, columns []string) (*Data, error) {
	lines, err := readLines(file)
	if err != nil {
		return nil, err
	}
	t, err := findTable(lines)
	if err != nil {
		return nil, err
	}
	x, y, err := t.choose(columns)
	if err != nil {
		return nil, err
	}
	d := &Data{File: file, Heading: t.heading(y)}
	if d.X, err = t.numbers(x, y); err != nil {
		return nil, err
	}
	if d.Y, err = t.numbers(y, x); err != nil {
		return nil, err
	}
	for _, r := range t.rows {
		d.Lines = append(d.Lines, r.line)
	}
	if d.endsWithTotal() {
		return nil, faultf(d.Lines[len(d.X)-1], "this row seems to be the total of those above: delete it, or start the line with #")
	}
	return d, d.order()
}

// sumSlack is how far a total of rounded numbers may lie from their sum, as a share of the sum of their sizes.
const sumSlack = 1e-3

// endsWithTotal reports whether the last point leaves the grid, and is the sum of the others.
// Of the rows that a spreadsheet adds, only a total can pass for a point: a mean or an extreme is out of order.
func (d *Data) endsWithTotal() bool {
	last := len(d.X) - 1
	if last < 2 {
		return false
	}
	isSum := func(v []float64) bool {
		return math.Abs(v[last]-floats.Sum(v[:last])) <= sumSlack*floats.Norm(v[:last], 1)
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
