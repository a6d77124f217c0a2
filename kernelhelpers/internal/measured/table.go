package measured

import (
	"encoding/csv"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	// sampleLines is how many lines with digits are tried with each separator.
	sampleLines = 2000
	// separators are tried in this order.
	separators = "\t;|, "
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
	doubt     error // as that of Data
}

// findTable finds the separator, and tells the numbers from the title, the header and the notes below.
func findTable(lines []string, o Options) (*table, error) {
	if o.Last > 0 {
		lines = lines[:min(o.Last, len(lines))]
	}
	comments, start := make([]string, len(lines)), min(max(o.First-1, 0), len(lines))
	sample, withDigits := 0, 0
	for i, line := range lines {
		lines[i], comments[i] = cutComment(line)
		if i >= start && withDigits < sampleLines && strings.ContainsAny(lines[i], "0123456789") {
			sample, withDigits = i+1, withDigits+1
		}
		if len(line) > 2*mostColumns && max(strings.Count(lines[i], ",")/2, strings.Count(lines[i], ";"), strings.Count(lines[i], "\t"), len(strings.Fields(lines[i]))) > mostColumns {
			return nil, faultf(i+1, "there are over %d columns: %s", mostColumns, transpose)
		}
	}
	if sample == 0 && o.First > 0 {
		return nil, errors.New("the lines that kh.Rows names hold no numbers: count the lines of the file, from 1")
	} else if sample == 0 {
		return nil, errors.New("it holds no numbers: give a table with the argument in one column and the value in another")
	}
	t, usual := &table{}, layout{}
	for _, separator := range separators {
		if l := usualLayout(split(lines[:sample], start, separator)); l.digits > usual.digits {
			t.separator, usual = separator, l
		}
	}
	if usual.digits == 0 {
		return nil, faultf(sample, "no line up to this one, %.40q, has two numbers: give the argument and the value, with no units, and a comma, a semicolon, a tab or blanks between them", lines[sample-1])
	}
	rows := split(lines, 0, t.separator)
	first, end := slices.IndexFunc(rows, func(r row) bool { return r.line == usual.line }), len(rows)
	if first < 0 {
		return nil, faultf(usual.line, "a quotation mark above this line is not closed: close it, or delete it")
	}
	// Damaged rows next to the sound ones belong to the table, so that they are reported.
	for o.Last == 0 && end > first+1 && usual.isBelow(rows[end-1]) {
		end--
	}
	for first > 0 && (o.First == 0 && !usual.isAbove(rows, first-1, end) || o.First > 0 && rows[first-1].line >= o.First) {
		first--
	}
	t.rows, t.width = rows[first:end], usual.width
	for _, r := range t.rows { // a shorter data set may be padded with empty fields
		t.width = max(t.width, min(len(r.fields), usual.padded))
	}
	above := rows[max(0, first-headerRows):first]
	if t.addHeaders(above, lines, false); len(t.headers) == 0 { // numpy.savetxt writes the header as a comment
		top := t.rows[0].line - 1
		t.addHeaders(split(comments[:top], max(0, top-headerRows), t.separator), comments, true)
	}
	if len(t.headers) == 0 && o.First == 0 {
		if err := t.dropNumberedHeader(); err != nil {
			return nil, err
		}
		if o.Columns == nil && t.mayBeOneColumn(lines, above) {
			return nil, faultf(t.rows[0].line, `%.40q may be one number with a decimal comma: add a column for the argument, or pass kh.Columns("1", "2") if these are two`, lines[t.rows[0].line-1])
		}
	}
	return t, t.checkWidths(usual)
}

// mayBeOneColumn reports whether every row is also one number with a decimal comma, and something says that it is:
// a single heading, which unlike most titles holds no number, or digits after the comma that start with a 0.
func (t *table) mayBeOneColumn(lines []string, above []row) bool {
	last := len(above) - 1
	headed := last >= 0 && above[last].width == 1 && !slices.ContainsFunc(strings.Fields(unit.ReplaceAllString(above[last].field(0), "")), isMeantAsNumber)
	for _, r := range t.rows {
		if _, ok := parse(strings.TrimSpace(lines[r.line-1]), comma); !ok || t.separator != ',' {
			return false
		}
		headed = headed || len(r.field(1)) > 1 && r.field(1)[0] == '0'
	}
	return headed
}

// checkWidths refuses a row whose numbers may stand in other columns than their own.
func (t *table) checkWidths(usual layout) error {
	for _, r := range t.rows {
		switch n := len(r.fields); {
		case n > t.width && slices.ContainsFunc(r.fields[t.width:], isNumber):
			return faultf(r.line, "there are %d fields, and the other rows have %d: remove the extra ones, or the comma within a number, or write - for each that the others lack", n, t.width)
		case n <= usual.last && t.separator == ' ':
			return faultf(r.line, "this row has %d of the %d fields, and blanks do not show which is missing: write - in its place, or start the line with # to skip it", n, usual.last+1)
		}
	}
	return nil
}

const transpose = "give each point a row of its own, as numpy.column_stack does"

// touching finds where a number's sign has taken the blank before it, as in Fortran's 0.5000E+00-0.1000E+01.
var touching = regexp.MustCompile(`(\d)([+-]\d*\.\d)`)

// split returns the rows that are not empty, after skipping some lines.
func split(lines []string, skipped int, separator rune) (rows []row) {
	lines = lines[skipped:]
	add := func(line int, fields []string) {
		for j, field := range fields {
			fields[j] = strings.Trim(strings.TrimSpace(field), `"'`)
		}
		width := len(fields)
		for len(fields) > 0 && fields[len(fields)-1] == "" {
			fields = fields[:len(fields)-1]
		}
		if len(fields) > 0 {
			rows = append(rows, row{skipped + line, fields, width})
		}
	}
	if separator == ' ' {
		for i, line := range lines {
			fields := strings.Fields(line)
			if slices.ContainsFunc(fields, func(f string) bool { return strings.Count(f, ".") > 1 }) {
				fields = strings.Fields(touching.ReplaceAllString(line, "$1 $2"))
			}
			add(i+1, fields)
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
	line          int // of the first such row
	first, last   int // the columns with a number
	width, padded int // the fields of that row, without and with the empty ones at its end
	digits        int // in the numbers of them all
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
			l = layout{line: r.line, first: strings.IndexByte(key, '#'), last: len(key) - 1, width: len(r.fields), padded: r.width}
		}
		l.digits += digits
		if layouts[key] = l; l.digits > best.digits {
			best = l
		}
	}
	return best
}
