package kernelhelpers

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"example.com/sgksnb/sgks/chaos"
)

// Table is rows of numbers and text under a header.
// The methods that return a *Table change it and return it, so that calls chain.
type Table struct {
	header  []string
	rows    [][]cell
	digits  int
	grouped int  // a reader is not shown these first columns where they repeat the row above
	unlike  bool // the rows are different quantities, so that a tiny one does not set the notation of the rest
	remarks
}

// cell is a number or a text. The zero cell is empty.
type cell struct {
	kind   cellKind
	text   string // an integer keeps all its digits here
	pretty string // if not empty, what a reader sees in place of the text
	number float64
	digits int // 0: those of the table
}

type cellKind int

const (
	textCell cellKind = iota
	integerCell
	realCell
)

// cellOf converts what a user passed for a cell.
func cellOf(value any) cell {
	if value == nil {
		return cell{}
	}
	switch value := value.(type) {
	case chaos.Index:
		return cell{text: value.String(), pretty: wickName(value)}
	case fmt.Stringer, error, bool, complex128:
		return cell{text: fmt.Sprint(value)}
	}
	switch v := reflect.ValueOf(value); {
	case v.Kind() == reflect.String:
		return cell{text: v.String()}
	case v.CanInt():
		return cell{kind: integerCell, text: strconv.FormatInt(v.Int(), 10), number: float64(v.Int())}
	case v.CanUint():
		return cell{kind: integerCell, text: strconv.FormatUint(v.Uint(), 10), number: float64(v.Uint())}
	case v.CanFloat():
		return number(v.Float())
	}
	failf("a table cell cannot hold a %T: pass a number or a string", value)
	return cell{}
}

func number(v float64) cell { return cell{kind: realCell, number: v} }

// rough is a number of which only two digits mean anything.
func rough(v float64) cell { return cell{kind: realCell, number: v, digits: 2} }

// value is the cell as a number, and NaN for a text.
func (c cell) value() float64 {
	if c.kind == textCell {
		return math.NaN()
	}
	return c.number
}

// exact is the cell for a file: no digit is lost.
func (c cell) exact() string {
	if c.kind == realCell {
		return numeral.Exact(c.number)
	}
	return c.text
}

// rounded is the cell for a reader.
func (c cell) rounded(write numeral.Notation, digits int) string {
	if c.kind == realCell {
		return write(c.number, cmp.Or(c.digits, digits))
	}
	if c.kind == integerCell && c.number < 0 {
		return "−" + c.text[1:]
	}
	return cmp.Or(c.pretty, c.text)
}

// NewTable returns a table with these column headings and no rows.
func NewTable(header ...string) *Table {
	if len(header) == 0 {
		failf("NewTable: needs a heading for at least one column")
	}
	return &Table{header: append([]string(nil), header...), digits: 3}
}

// Tabulate returns a table of the user's own numbers: one heading for each column.
func Tabulate[T Number](header []string, columns ...[]T) *Table {
	if len(header) != len(columns) {
		failf("Tabulate: got %s and %s", count(len(header), "heading"), count(len(columns), "column"))
	}
	t := NewTable(header...)
	for j, column := range columns {
		if len(column) != len(columns[0]) {
			failf("Tabulate: column %q has %s, but %q has %d", header[j], count(len(column), "value"), header[0], len(columns[0]))
		}
	}
	for i := range columns[0] {
		t.rows = append(t.rows, apply(columns, func(column []T) cell { return cellOf(column[i]) }))
	}
	return t
}

// Row adds a row. Each cell is a number, a string, a bool, an error, a fmt.Stringer, or nil for none.
func (t *Table) Row(cells ...any) *Table {
	if len(cells) != len(t.header) {
		failf("row %d has %s, but the table has %s", len(t.rows)+1, count(len(cells), "cell"), count(len(t.header), "column"))
	}
	t.rows = append(t.rows, apply(cells, cellOf))
	return t
}

// Caption sets the text that goes with the table. It is formatted as by fmt.Sprintf.
func (t *Table) Caption(format string, args ...any) *Table {
	t.caption = sprint(format, args)
	return t
}

// Digits sets how many significant digits are shown; 3 at first. CSV and .npz always hold all.
func (t *Table) Digits(n int) *Table {
	if n < 1 || n > 17 {
		failf("Digits: %d is not between 1 and 17", n)
	}
	t.digits = n
	return t
}

// Lines returns a line for each of the columns y against the column x, all counted from 0, labelled with their headings.
// If the first column holds texts, the rows of each text make a line of their own. A blank cell leaves a gap.
// A figure of the lines has the warnings of the table.
func (t *Table) Lines(x int, y ...int) (lines []Series) {
	for _, j := range append([]int{x}, y...) {
		if j < 0 || j >= len(t.header) || !t.numeric(j) {
			failf("Lines: column %d holds no numbers: the table has %s, and the columns 0 to %d", j, count(len(t.rows), "row"), len(t.header)-1)
		}
	}
	var names []string
	groups := map[string][][]cell{}
	for _, row := range t.rows {
		name := ""
		if row[0].kind == textCell {
			name = cmp.Or(row[0].pretty, row[0].text)
		}
		if groups[name] == nil {
			names = append(names, name)
		}
		groups[name] = append(groups[name], row)
	}
	for _, name := range names {
		column := func(j int) []float64 { return apply(groups[name], func(row []cell) float64 { return row[j].value() }) }
		for _, j := range y {
			label := cmp.Or(name, t.header[j])
			if name != "" && len(y) > 1 {
				label += ", " + t.header[j]
			}
			line := Line(label, column(x), column(j))
			line.remarks.inherit(t.remarks)
			lines = append(lines, line)
		}
	}
	return lines
}

// from gives the table the warnings and the parameters of what it shows.
func (t *Table) from(r remarks) *Table {
	t.inherit(r)
	return t
}

func (t *Table) dropColumn(j int) {
	t.header = slices.Delete(t.header, j, j+1)
	for i, row := range t.rows {
		t.rows[i] = slices.Delete(row, j, j+1)
	}
}

// numeric reports whether column j holds numbers and no text.
func (t *Table) numeric(j int) bool {
	numbers := false
	for _, row := range t.rows {
		if row[j].kind == textCell && row[j].text != "" {
			return false
		}
		numbers = numbers || row[j].kind != textCell
	}
	return numbers
}
