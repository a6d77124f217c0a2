package measured

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	// headerRows is how many rows above the numbers may hold headings: names, units and a note.
	headerRows = 3
	// mostSteps is how far before the first argument a lone number may be one too: a step, with room for an uneven grid.
	mostSteps = 3
)

var (
	// headingWithUnit is a quoted text or a word, with any unit after it: (mm), [mm], / mm or in mm.
	headingWithUnit = regexp.MustCompile(`(?:"[^"]*"|[^\s(\[]+)(?:\s*(?:\([^)]*\)|\[[^\]]*\])\S*|\s+(?:/|in)\s+\S+)*|\S+`)
	unit            = regexp.MustCompile(`\s*[(\[/,].*|\s+in\s.*`)
	wideGap         = regexp.MustCompile(`\s\s+|\t`)
)

// readings returns the ways to split a row into headings, the likeliest first. A heading may hold blanks,
// and a header that was typed above a program's numbers may have blanks where those have another separator.
func (t *table) readings(r row, line string, typed bool) (all []row) {
	if t.separator != ' ' {
		if all = append(all, r); !typed && t.separator != '\t' || len(r.fields) > 1 {
			return all
		}
	}
	line = strings.TrimSpace(line)
	for _, fields := range [][]string{headingWithUnit.FindAllString(line, -1), wideGap.Split(line, -1), strings.Fields(line), strings.Split(line, ",")} {
		for j := range fields {
			fields[j] = strings.Trim(fields[j], `"', `)
		}
		all = append(all, row{r.line, fields, len(fields)})
	}
	return all
}

// addHeaders keeps the rows that have a heading for each column, and puts the one with the names first. Unless they are
// comments, the heading of the first column may be left out, as R and pandas do for an index.
func (t *table) addHeaders(rows []row, lines []string, comments bool) {
	for i, above := range rows {
		last := i == len(rows)-1
		for _, r := range t.readings(above, lines[above.line-1], comments) {
			switch n := len(r.fields); {
			case n == 0 || isNumber(r.fields[0]):
				continue
			case n == t.width, n > t.width && last && !comments && t.separator != ' ' && len(above.fields) > 1:
				t.width = n
			case n > 1 && n < t.width && r.width >= t.width && last:
			case n > 1 && n == t.width-1 && last && !comments && r.fields[0] != "" && t.counts(0):
				r.fields = append([]string{""}, r.fields...)
			default:
				continue
			}
			place := len(t.headers)
			if slices.ContainsFunc(r.fields, isArgumentWord) {
				place = 0
			}
			t.headers = slices.Insert(t.headers, place, r.fields)
			break
		}
	}
}

func isArgumentWord(heading string) bool { return slices.Contains(argumentWords, firstWord(heading)) }

// isAbove reports whether row i, before the sound ones, is a title or a header and no damaged point. The table ends before row end.
func (l layout) isAbove(rows []row, i, end int) bool {
	r := rows[i]
	lead, isText := r.field(l.first), func(r row) bool { return !slices.ContainsFunc(r.fields, isNumber) }
	switch v, number := value(lead); {
	case number && !slices.ContainsFunc(r.fields[l.first+1:], isMeantAsNumber):
		// The count of the rows, or a note that is no argument: it would be out of order or, alone in its line, far off.
		steps := l.stepsBefore(v, rows[i+1:end])
		return v == float64(end-i-1) || steps <= 0 || r.width == 1 && steps > mostSteps
	case isMeantAsNumber(lead): // such as a date, unless it is a point with another separator
		parts := strings.FieldsFunc(lead, func(c rune) bool { return strings.ContainsRune(separators, c) })
		return r.width == 1 && (len(parts) < 2 && !isNumber(lead) || !isNumber(parts[0]) || len(parts) > 1 && !isNumber(parts[1]))
	case isText(r), len(r.fields) != l.width && lead != "":
		return true
	case lead == "": // pandas numbers its columns, and Origin has a third row, of comments, below the names and the units
		return isNumbered(r.fields[1:]) || len(r.fields) != l.width && !slices.ContainsFunc(r.fields[min(l.first, len(r.fields)):], isNumber) ||
			slices.ContainsFunc(rows[max(0, i-2):i], func(names row) bool { return names.line == r.line-2 && len(names.fields) > 1 && isText(names) })
	}
	// A word, as in Sample,7. A lone O or l is a mistyped digit.
	return isArgumentWord(lead) || firstWord(lead) != "" && !strings.ContainsAny(lead, "0123456789") && strings.Trim(lead, "OolI.,") != ""
}

// stepsBefore returns by how many of their first steps an argument comes before those of the rows.
func (l layout) stepsBefore(argument float64, rows []row) float64 {
	if len(rows) < 2 {
		return 1
	}
	a, _ := value(rows[0].field(l.first))
	b, _ := value(rows[1].field(l.first))
	return (a - argument) / (b - a)
}

// isBelow reports whether a row after the sound ones is a note, such as a source or a total.
func (l layout) isBelow(r row) bool {
	lead := strings.Join(r.fields[:min(l.first+1, len(r.fields))], "")
	return !isMeantAsNumber(r.field(l.first)) && (!slices.ContainsFunc(r.fields, isNumber) || firstWord(lead) != "" && !strings.ContainsAny(lead, "0123456789"))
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

// dropNumberedHeader deals with a first row that may be such a header, or the numbers of the rows and the columns.
func (t *table) dropNumberedHeader() error {
	top, n := t.rows[0], len(t.rows)-1
	first, _ := value(top.field(0))
	if sizes := []string{strconv.Itoa(n), strconv.Itoa(t.width)}; n < 2 || !isNumbered(top.fields) && !slices.Equal(top.fields, sizes) {
		return nil
	}
	a, _ := value(t.rows[1].field(0))
	b, _ := value(t.rows[2].field(0))
	some := func(is func(x string) bool) bool {
		return slices.ContainsFunc(t.rows[1:], func(r row) bool { return is(r.field(0)) })
	}
	switch {
	case !(layout{}.stepsBefore(first, t.rows[1:]) > 0): // as a point it would be out of order
		t.rows = t.rows[1:]
	case some(func(x string) bool { return !strings.ContainsAny(x, ".,e") }): // pandas writes 1.0, never 1
	case !some(func(x string) bool { return strings.HasSuffix(x, ".0") }) && math.Abs(b-2*a+first) < evenness*math.Abs(a-first):
	default:
		return faultf(top.line, "this may be a point, or the header that pandas gives to columns with no names: pass kh.Rows(%d, 0) to read it, or kh.Rows(%d, 0) to skip it", top.line, top.line+1)
	}
	return nil
}
