package measured

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// evenness is by how much, relatively, the steps of an even grid may differ after rounding.
const evenness = 0.05

// The first words of the headings that mark the argument, and a column that counts the rows.
var (
	argumentWords = []string{"x", "t", "time", "position"}
	indexWords    = []string{"", "index", "idx", "unnamed", "row", "id", "no", "nr"}
)

// headings returns those of column j that are not empty.
func (t *table) headings(j int) (all []string) {
	for _, header := range t.headers {
		if j < len(header) && header[j] != "" {
			all = append(all, header[j])
		}
	}
	return all
}

// heading returns the first of them, or "".
func (t *table) heading(j int) string { return cmp.Or(t.headings(j)...) }

// isHeaded reports whether the heading of column j starts with one of the words.
func (t *table) isHeaded(j int, words []string) bool {
	return len(t.headers) > 0 && slices.Contains(words, firstWord(t.heading(j)))
}

// firstWord returns the letters with which the text starts, in lower case.
func firstWord(text string) string {
	return strings.ToLower(text[:strings.IndexFunc(text+" ", func(c rune) bool { return !unicode.IsLetter(c) })])
}

// describe names a column in a message.
func (t *table) describe(j int) string {
	if heading := t.heading(j); heading != "" {
		return fmt.Sprintf("column %d (%.40q)", j+1, heading)
	}
	return fmt.Sprintf("column %d", j+1)
}

// list names the first few of the columns.
func (t *table) list(columns []int) string {
	var names []string
	for _, j := range columns[:min(len(columns), 6)] {
		names = append(names, t.describe(j))
	}
	if len(columns) > len(names) {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}

// choose returns the columns of the argument and the value.
func (t *table) choose(names []string) (x, y int, err error) {
	var numeric []int
	for j := range t.width {
		if slices.ContainsFunc(t.rows, func(r row) bool { return isMeantAsNumber(r.field(j)) }) {
			numeric = append(numeric, j)
		}
	}
	line := t.rows[0].line
	if len(names) > 0 {
		if x, err = t.find(names[0], numeric); err != nil {
			return 0, 0, err
		}
		if y, err = t.find(names[1], numeric); err == nil && x == y {
			err = faultf(line, "the argument and the value are both %s: name two columns", t.describe(x))
		}
		return x, y, err
	}
	for len(numeric) > 2 && t.isIndex(numeric[0], numeric[1]) {
		numeric = numeric[1:]
	}
	if last := len(numeric) - 1; last == 2 && len(t.headers) > 0 && t.isHeaded(numeric[last], indexWords) && t.counts(numeric[last]) {
		numeric = numeric[:last]
	}
	if len(numeric) < 2 {
		return 0, 0, faultf(line, "there is one column of numbers: give the argument and the value")
	}
	x, y = numeric[0], numeric[1]
	example := fmt.Sprintf("kh.Columns(%q, %q)", t.numberOf(x), t.numberOf(y))
	switch {
	case len(numeric) > 2 && len(t.rows) == 2 && len(t.headers) == 0:
		err = faultf(line, "there are two rows of %d numbers: %s", len(numeric), transpose)
	case len(numeric) > 2:
		err = faultf(line, "there are numbers in %s: pick the argument and the value by heading or number, as in %s", t.list(numeric), example)
	case t.isHeaded(x, indexWords) && t.counts(x):
		err = faultf(line, "%s seems only to count the rows: add a column for the argument, or pass %s if it is this one", t.describe(x), example)
	case t.isHeaded(y, argumentWords) && !t.isHeaded(x, argumentWords):
		x, y = y, x
	}
	return x, y, err
}

// rival returns another column that has the number of column j for its heading, or −1.
func (t *table) rival(j int) int {
	for k := range t.width {
		if k != j && t.width > 2 && t.heading(k) == strconv.Itoa(j+1) {
			return k
		}
	}
	return -1
}

// numberOf returns the number that picks column j.
func (t *table) numberOf(j int) string {
	if t.rival(j) >= 0 {
		return "#" + strconv.Itoa(j+1)
	}
	return strconv.Itoa(j + 1)
}

// find returns the column with this number or heading, which may leave out its unit.
func (t *table) find(name string, numeric []int) (int, error) {
	line := t.rows[0].line
	if j, err := strconv.Atoi(strings.TrimPrefix(name, "#")); err == nil && j >= 1 && j <= t.width {
		if other := t.rival(j - 1); other >= 0 && name[0] != '#' {
			return 0, faultf(line, `%q may be %s or %s: pick "#%d" or "#%d"`, name, t.describe(j-1), t.describe(other), j, other+1)
		}
		return j - 1, nil
	}
	for _, same := range []func(heading string) bool{
		func(heading string) bool { return heading == name },
		func(heading string) bool { return strings.EqualFold(heading, name) },
		func(heading string) bool { return unit.ReplaceAllString(heading, "") == name },
		func(heading string) bool { return strings.EqualFold(unit.ReplaceAllString(heading, ""), name) },
	} {
		var found []int
		for j := range t.width {
			if slices.ContainsFunc(t.headers, func(header []string) bool { return j < len(header) && same(header[j]) }) {
				found = append(found, j)
			}
		}
		if len(found) == 1 {
			return found[0], nil
		} else if len(found) > 1 {
			return 0, faultf(line, "%s have the same heading: pick one by its number, such as %q", t.list(found), t.numberOf(found[0]))
		}
	}
	return 0, faultf(line, "there is no column %.40q: pick by heading or number from %s", name, t.list(numeric))
}

// dropPadding ends the table where the data set in these columns does, if another beside it is longer.
// Two sets may share their argument.
func (t *table) dropPadding(x, y int) {
	isBlank := func(field string) bool { return strings.Trim(field, "-–—−") == "" }
	isPadding := func(field string) bool { return isBlank(field) || strings.EqualFold(field, "nan") || field == "NA" }
	for ; len(t.rows) > 1; t.rows = t.rows[:len(t.rows)-1] {
		r, goesOn := t.rows[len(t.rows)-1], false
		for j, field := range r.fields {
			goesOn = goesOn || j != x && isNumber(field) && (j > x || !isNumber(r.field(x)))
		}
		if !goesOn || !isBlank(r.field(y)) && !(isPadding(r.field(x)) && isPadding(r.field(y))) {
			return
		}
	}
}

// isIndex reports whether column j only labels the rows. With no header to say so,
// it must count them, and the next column must be an even grid.
func (t *table) isIndex(j, next int) bool {
	if len(t.headers) == 0 {
		return t.counts(j) && t.isEven(next)
	}
	whole := !slices.ContainsFunc(t.rows, func(r row) bool { return strings.Trim(strings.TrimSuffix(r.field(j), ".0"), "0123456789") != "" })
	return whole && t.isHeaded(j, indexWords) && (t.counts(j) || t.isHeaded(next, argumentWords)) ||
		t.counts(j) && t.isHeaded(next, argumentWords) && !t.isHeaded(j, argumentWords)
}

// counts reports whether column j counts the rows, from 0 or from 1.
func (t *table) counts(j int) bool {
	start := 0
	if t.rows[0].field(j) == "1" {
		start = 1
	}
	for i, r := range t.rows {
		if r.field(j) != strconv.Itoa(start+i) {
			return false
		}
	}
	return true
}

func (t *table) isEven(j int) bool {
	at := func(i int) float64 {
		v, _ := value(t.rows[i].field(j))
		return v
	}
	n := len(t.rows) - 1
	step := (at(n) - at(0)) / float64(n)
	for i := range n {
		if !(math.Abs(at(i+1)-at(i)-step) < evenness*math.Abs(step)) {
			return false
		}
	}
	return n > 1
}
