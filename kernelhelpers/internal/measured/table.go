package measured

import (
	"encoding/csv"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const (
	// sampleLines is how many lines with digits are tried with each separator.
	sampleLines = 2000
	// headerRows is how many rows above the numbers may hold headings: names, units and a note.
	headerRows = 3
	// mostColumns keeps a table that lies on its side from filling the memory.
	mostColumns = 1000
)

// row is a line that is not empty, split into fields.
type row struct {
	line   int
	fields []string // the last is not empty
	width  int      // counting the empty fields at the end too
}

func (r row) field(j int) string {
	if j < len(r.fields) {
		return r.fields[j]
	}
	return ""
}

// table is the part of a file that holds the numbers.
type table struct {
	separator rune       // ' ' stands for any run of blanks
	headers   [][]string // each with a heading for every column
	rows      []row
	width     int
}

// findTable finds the separator, and tells the numbers from the title, the header and the notes below.
func findTable(lines []string) (*table, error) {
	comments := make([]string, len(lines))
	sample, withDigits := 0, 0
	for i, line := range lines {
		lines[i], comments[i] = cutComment(line)
		if withDigits < sampleLines && strings.ContainsAny(lines[i], "0123456789") {
			sample, withDigits = i+1, withDigits+1
		}
		if len(line) > 2*mostColumns && max(strings.Count(lines[i], ",")/2, strings.Count(lines[i], ";"), strings.Count(lines[i], "\t"), len(strings.Fields(lines[i]))) > mostColumns {
			return nil, faultf(i+1, "there are over %d columns: %s", mostColumns, transpose)
		}
	}
	t, usual := &table{}, layout{}
	for _, separator := range "\t;|, " {
		if l := usualLayout(split(lines[:sample], separator)); l.digits > usual.digits {
			t.separator, usual = separator, l
		}
	}
	if sample == 0 {
		return nil, errors.New("it holds no numbers: give a table with the argument in one column and the value in another")
	} else if usual.digits == 0 {
		return nil, faultf(sample, "no line up to this one, %.40q, has two numbers: give the argument and the value, with no units, and a comma, a semicolon, a tab or blanks between them", lines[sample-1])
	}
	rows := split(lines, t.separator)
	// Damaged rows next to the sound ones belong to the table, so that they are reported.
	first, end := slices.IndexFunc(rows, func(r row) bool { return r.line == usual.line }), len(rows)
	for first > 0 && !usual.isAbove(rows[first-1]) && strings.ContainsRune(lines[rows[first-1].line-1], t.separator) {
		first--
	}
	for end > first+1 && usual.isBelow(rows[end-1]) {
		end--
	}
	t.rows, t.width = rows[first:end], usual.width
	t.addHeaders(rows[max(0, first-headerRows):first], true)
	if len(t.headers) == 0 { // numpy.savetxt writes the header as a comment
		above := t.rows[0].line - 1
		t.addHeaders(split(comments[max(0, above-headerRows):above], t.separator), false)
	}
	if len(t.headers) == 0 {
		if err := t.dropNumberedHeader(); err != nil {
			return nil, err
		}
	}
	for _, r := range t.rows {
		if len(r.fields) > t.width && slices.ContainsFunc(r.fields[t.width:], isNumber) {
			return nil, faultf(r.line, "there are %d fields, and the other rows have %d: remove the extra ones, or the comma within a number", len(r.fields), t.width)
		}
	}
	return t, nil
}

const transpose = "give each point a row of its own, as numpy.column_stack does"

// split returns the rows that are not empty.
func split(lines []string, separator rune) (rows []row) {
	add := func(line int, fields []string) {
		for j, field := range fields {
			fields[j] = strings.Trim(strings.TrimSpace(field), `"'`)
		}
		width := len(fields)
		for len(fields) > 0 && fields[len(fields)-1] == "" {
			fields = fields[:len(fields)-1]
		}
		if len(fields) > 0 {
			rows = append(rows, row{line, fields, width})
		}
	}
	if separator == ' ' {
		for i, line := range lines {
			add(i+1, strings.Fields(line))
		}
		return rows
	}
	reader := csv.NewReader(strings.NewReader(strings.Join(lines, "\n")))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, true, separator != '\t'
	for {
		fields, err := reader.Read()
		if err != nil { // with these settings, only at the end
			return rows
		}
		line, _ := reader.FieldPos(0)
		add(line, fields)
	}
}

// layout describes rows that have their numbers in the same columns.
type layout struct {
	line, first, width int // of the first such row: its line, its first column with a number, and its number of fields
	digits             int // in the numbers of them all
}

// usualLayout returns the layout with two or more numbers that accounts for the most digits.
func usualLayout(rows []row) (best layout) {
	layouts := map[string]layout{}
	for _, r := range rows {
		var columns []byte
		numbers, digits := 0, 0
		for _, field := range r.fields {
			if !isNumber(field) {
				columns = append(columns, ' ')
				continue
			}
			columns, numbers = append(columns, '#'), numbers+1
			for _, c := range field {
				if unicode.IsDigit(c) {
					digits++
				}
			}
		}
		if numbers < 2 {
			continue
		}
		key := strings.TrimRight(string(columns), " ")
		l, seen := layouts[key]
		if !seen {
			l = layout{line: r.line, first: strings.IndexByte(key, '#'), width: len(r.fields)}
		}
		l.digits += digits
		if layouts[key] = l; l.digits > best.digits {
			best = l
		}
	}
	return best
}

// isAbove reports whether a row before the sound ones is a title or a header, whose headings may be numbers.
func (l layout) isAbove(r row) bool {
	lead := r.field(l.first)
	return !isMeantAsNumber(lead) && (!slices.ContainsFunc(r.fields, isNumber) || len(r.fields) != l.width ||
		lead == "" && isNumbered(r.fields[1:]) || slices.Contains(argumentWords, firstWord(lead)))
}

// isBelow reports whether a row after the sound ones is a note, such as a source or a total.
func (l layout) isBelow(r row) bool {
	lead := strings.Join(r.fields[:min(l.first+1, len(r.fields))], "")
	return !isMeantAsNumber(r.field(l.first)) && (!slices.ContainsFunc(r.fields, isNumber) || firstWord(lead) != "" && !strings.ContainsAny(lead, "0123456789"))
}

// addHeaders keeps the rows that have a heading for each column. If short is set, that of the first column
// may be left out, as R and pandas do for an index.
func (t *table) addHeaders(rows []row, short bool) {
	for i, r := range rows {
		switch n, last := len(r.fields), i == len(rows)-1; {
		case n == t.width, n > t.width && last && short && t.separator != ' ':
			t.headers, t.width = append(t.headers, r.fields), n
		case n > 1 && n < t.width && r.width >= t.width && last:
			t.headers = append(t.headers, r.fields)
		case n > 1 && n == t.width-1 && last && short && r.fields[0] != "" && t.counts(0):
			t.headers = append(t.headers, append([]string{""}, r.fields...))
		}
	}
}

// isNumbered reports whether the fields are 0, 1, …, which is how pandas heads columns that have no names.
func isNumbered(fields []string) bool {
	for j, field := range fields {
		if field != strconv.Itoa(j) {
			return false
		}
	}
	return true
}

// dropNumberedHeader deals with a first row that may be such a header.
func (t *table) dropNumberedHeader() error {
	top := t.rows[0]
	if !isNumbered(top.fields) || len(t.rows) < 3 {
		return nil
	}
	a, _ := value(t.rows[1].field(0))
	b, _ := value(t.rows[2].field(0))
	some := func(is func(x string) bool) bool {
		return slices.ContainsFunc(t.rows[1:], func(r row) bool { return is(r.field(0)) })
	}
	switch {
	case a == 0 || (a > 0) != (b > a): // as a point it would be out of order
		t.rows = t.rows[1:]
	case some(func(x string) bool { return !strings.ContainsAny(x, ".,e") }): // pandas writes 1.0, never 1
	case !some(func(x string) bool { return strings.HasSuffix(x, ".0") }) && math.Abs(b-2*a) < evenness*math.Abs(a):
	default:
		return faultf(top.line, "this may be a point, or the header that pandas gives to columns with no names: put a header such as x%cu above it, or in its place", t.separator)
	}
	return nil
}
