package kernelhelpers

import (
	"bufio"
	"cmp"
	"io"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/npz"
)

// dataset is numbers to save, seen both as rows and as arrays.
type dataset struct {
	header []string
	length int
	row    func(i int) []cell
	arrays []npz.Array
	remarks
}

// writeCSV puts the comments last: NumPy and spreadsheets look for the header in the first line.
func (d dataset) writeCSV(w io.Writer) error {
	out := bufio.NewWriter(w)
	out.WriteString(strings.Join(apply(d.header, csvText), ",") + "\n")
	for i := range d.length {
		line := strings.Join(apply(d.row(i), func(c cell) string {
			if c.kind == textCell {
				return csvText(c.text)
			}
			return strings.TrimPrefix(c.exact(), "+") // spreadsheets have no infinity, and some take +Inf for a formula
		}), ",")
		out.WriteString(cmp.Or(line, `""`) + "\n") // readers skip an empty line
	}
	// After a space, a spreadsheet takes nothing for a formula.
	spaced := strings.NewReplacer(", ", ", ", ",", ", ", "; ", "; ", ";", "; ", `"`, "'")
	for _, line := range slices.Concat(d.comments(), slices.Concat(apply(d.inputs(), input.comments)...)) {
		out.WriteString("# " + spaced.Replace(line) + "\n")
	}
	return out.Flush()
}

// csvText keeps a text from being read as a formula, a comment or several cells.
func csvText(s string) string {
	if start := strings.TrimLeft(s, " \t\r\n"); len(start) > 1 && strings.ContainsRune("=+-@", rune(start[0])) {
		if v, err := strconv.ParseFloat(start, 64); err != nil || math.IsInf(v, 0) {
			s = "'" + s
		}
	}
	if strings.ContainsAny(s, ",;\"#\t\r\n") {
		return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return s
}

// truthCell is the kind of a user's parameter that is true or false. As a text, either would be true in Python.
const truthCell cellKind = -1

// given returns a parameter of the user's.
func given[T Number | ~string | ~bool](name string, value T) parameter {
	if v := reflect.ValueOf(value); v.Kind() == reflect.Bool {
		return parameter{name, name, cell{kind: truthCell, text: strconv.FormatBool(v.Bool())}}
	}
	return named(name, value)
}

// writeNPZ adds a scalar for each parameter, the warnings if there are any, and the functions of the problem.
func (d dataset) writeNPZ(w io.Writer) error {
	arrays := slices.Clone(d.arrays)
	for _, p := range d.parameters {
		if p.value.kind == truthCell {
			arrays = append(arrays, npz.Truth(p.name, p.value.text == "true"))
		} else {
			arrays = append(arrays, arrayOf(p.name, []cell{p.value}))
		}
	}
	if len(d.warnings) > 0 {
		arrays = append(arrays, npz.Texts("warnings", apply(d.warnings, warning.String), len(d.warnings)))
	}
	return npz.Write(w, append(arrays, apply(d.inputs(), input.array)...))
}

// arrayOf picks the type that loses nothing. A blank among numbers becomes NaN.
func arrayOf(name string, cells []cell, shape ...int) npz.Array {
	var (
		signed   []int64
		unsigned []uint64
		numbers  []float64
	)
	for _, c := range cells {
		switch {
		case c.kind == textCell && (c.text != "" || len(shape) == 0):
			return npz.Texts(name, apply(cells, cell.exact), shape...)
		case c.kind == textCell:
			c.number = math.NaN()
		case c.kind == integerCell:
			if n, err := strconv.ParseInt(c.text, 10, 64); err == nil {
				signed = append(signed, n)
			}
			if n, err := strconv.ParseUint(c.text, 10, 64); err == nil {
				unsigned = append(unsigned, n)
			}
		}
		numbers = append(numbers, c.number)
	}
	switch len(cells) {
	case len(signed):
		return npz.Numbers(name, signed, shape...)
	case len(unsigned):
		return npz.Numbers(name, unsigned, shape...)
	}
	return npz.Numbers(name, numbers, shape...)
}

// dataset has an array for each column.
func (t *Table) dataset() dataset {
	d := dataset{header: t.header, length: len(t.rows), row: func(i int) []cell { return t.rows[i] }, remarks: t.remarks}
	for j, name := range t.header {
		d.arrays = append(d.arrays, arrayOf(name, apply(t.rows, func(row []cell) cell { return row[j] }), len(t.rows)))
	}
	return d
}

// CSV returns the table with every digit. Warnings follow the rows, in lines that start with #.
// A text that a spreadsheet would run as a formula gets a leading apostrophe. Infinite values are Inf and -Inf,
// which NumPy reads as numbers, and a spreadsheet as text.
func (t *Table) CSV() string {
	d := t.dataset()
	d.parameters, d.problems = nil, nil
	var b strings.Builder
	check(d.writeCSV(&b))
	return b.String()
}

// dataset has a row for each point that the figure shows. For an animation those are the points of the last frame.
func (f *Figure) dataset() dataset {
	t := NewTable("panel", "title", "series", "x", "y", "low", "high", "colour").from(f.remarks)
	at := func(values []float64, i int) cell {
		if values == nil {
			return cell{}
		}
		return number(values[i])
	}
	for k, p := range f.panels() {
		place, title := cellOf(k), cell{text: p.Plot.Title.Text}
		for _, s := range p.Series() {
			for i := range s.X {
				x := at(s.X, i)
				if names := p.Names(); names != nil {
					x = cell{text: names[i]}
				}
				t.rows = append(t.rows, []cell{place, title, {text: s.Label}, x, at(s.Y, i), at(s.Low, i), at(s.High, i), {}})
			}
		}
		x, y, values := p.Map()
		for i := range y {
			for j := range x {
				t.rows = append(t.rows, []cell{place, title, {}, at(x, j), at(y, i), {}, {}, at(values[i], j)})
			}
		}
	}
	for j := len(t.header) - 1; j > 0; j-- {
		if !slices.ContainsFunc(t.rows, func(row []cell) bool { return row[j] != cell{} }) {
			t.dropColumn(j)
		}
	}
	return t.dataset()
}
