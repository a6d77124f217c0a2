package measured

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// The two decimal marks, as indices.
const (
	point = iota
	comma
)

var (
	// grouped matches a number with its thousands set apart, for each decimal mark.
	grouped = [2]*regexp.Regexp{
		point: regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d*)?$`),
		comma: regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.' ]\d{3})+(,\d+)?$`),
	}
	ungroup = [2]*strings.Replacer{
		point: strings.NewReplacer(",", "", "'", "", " ", ""),
		comma: strings.NewReplacer(".", "", "'", "", " ", ""),
	}
	// plain replaces typeset signs and spaces, and Fortran's exponent.
	plain = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'", "D", "e", "d", "e")
)

// parse returns the finite number that a field is with this decimal mark.
func parse(field string, mark int) (float64, bool) {
	field = plain.Replace(field)
	if field == "" || strings.Trim(field, "0123456789+-.,eE' ") != "" {
		return 0, false
	}
	if strings.ContainsAny(field, [...]string{point: ",' ", comma: ".' "}[mark]) {
		if len(field)-strings.IndexAny(field, ",.' ") < len(",000") || !grouped[mark].MatchString(field) {
			return 0, false
		}
		field = ungroup[mark].Replace(field)
	}
	if field[0] == ',' || field[len(field)-1] == ',' { // that is a separator
		return 0, false
	}
	v, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	return v, err == nil && !math.IsInf(v, 0)
}

// value returns the number that a field is with either decimal mark.
func value(field string) (float64, bool) {
	if v, ok := parse(field, point); ok {
		return v, true
	}
	return parse(field, comma)
}

func isNumber(field string) bool {
	_, ok := value(field)
	return ok
}

// isMeantAsNumber also holds for a number with a typing error or a unit, and for what programs write in place of one.
func isMeantAsNumber(field string) bool {
	rest := strings.TrimLeft(field, "+-−–.(")
	switch strings.ToLower(rest) {
	case "":
		return false
	case "nan", "inf", "infinity", "na", "n/a", "null", "none":
		return true
	}
	return rest[0] >= '0' && rest[0] <= '9' || isFormulaError(rest) || strings.HasPrefix(rest, "Err:")
}

// proofs returns, for each decimal mark, the first row whose field in column j can be read with that mark only, or nil.
func (t *table) proofs(j int) (proof [2]*row) {
	for i := range t.rows {
		field := t.rows[i].field(j)
		for mark, sign := range [...]string{point: ".", comma: ","} {
			if proof[mark] != nil || !strings.Contains(field, sign) {
				continue
			}
			_, this := parse(field, mark)
			if _, other := parse(field, 1-mark); this && !other {
				proof[mark] = &t.rows[i]
			}
		}
	}
	return proof
}

// numbers returns column j. If nothing in it shows its decimal mark, the other column may.
func (t *table) numbers(j, other int) ([]float64, error) {
	own := t.proofs(j)
	if p, c := own[point], own[comma]; p != nil && c != nil {
		return nil, faultf(max(p.line, c.line), "%.40q in line %d has a decimal point, and %.40q in line %d a decimal comma: use one of them throughout",
			p.field(j), p.line, c.field(j), c.line)
	}
	proof, borrowed := own, own == [2]*row{}
	if borrowed {
		proof = t.proofs(other)
	}
	mark := point
	if proof[comma] != nil {
		mark = comma
	}
	values := make([]float64, len(t.rows))
	for i, r := range t.rows {
		field, ok := r.field(j), false
		values[i], ok = parse(field, mark)
		if second, also := parse(field, 1-mark); borrowed && also && (!ok || second != values[i]) {
			// The field is like 1.234 or 1,234. A point is a decimal point, unless the file has the look of a comma's country.
			hasComma := strings.Contains(field, ",")
			if hasComma != (mark == comma) || !hasComma && proof[point] == nil && t.separator == ';' {
				return nil, faultf(r.line, "%.40q may be %g or %g: write the numbers with no separator of thousands, and with more or fewer than three decimals",
					field, min(values[i], second), max(values[i], second))
			}
		}
		switch {
		case field == "":
			return nil, faultf(r.line, "%s is empty: fill it in, or delete the row", t.describe(j))
		case !ok:
			return nil, faultf(r.line, "%.40q in %s is not a finite number: correct it, or start the line with # to skip it", field, t.describe(j))
		}
	}
	return values, nil
}
