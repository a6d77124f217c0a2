package measured

import (
	"cmp"
	"math"
	"math/big"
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
	// plain replaces typeset signs and spaces, and the exponents of Fortran, of Mathematica and of print.
	plain = strings.NewReplacer("−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'", "D", "e", "d", "e", "*^", "e", "*10^", "e", "×10^", "e")
	// longExponent matches a number of Fortran's whose exponent, having three digits, has taken the place of the E.
	longExponent = regexp.MustCompile(`^[+-]?\d?\.\d+[+-][1-9]\d\d$`)
	fraction     = regexp.MustCompile(`^-?[1-9]\d{0,99}/[1-9]\d{0,99}$`)
)

// parse returns the finite number that a field is with this decimal mark.
func parse(field string, mark int) (float64, bool) {
	field = plain.Replace(field)
	if strings.Contains(field, "/") && fraction.MatchString(field) {
		r, _ := new(big.Rat).SetString(field)
		v, _ := r.Float64()
		return v, r.RatString() == field // in lowest terms, as Mathematica writes it, and as a column of dates is not
	}
	if n := len(field) - len("-100"); n > 1 && (field[n] == '-' || field[n] == '+') && longExponent.MatchString(field) {
		field = field[:n] + "e" + field[n:]
	}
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

// numbers returns column j, read with the given decimal mark or, if that is 0, with the one that the table shows.
func (t *table) numbers(j, other int, decimal rune) (values []float64, err error) {
	mark := strings.IndexRune(".,", decimal)
	if mark < 0 {
		if mark, err = t.mark(j, other); err != nil {
			return nil, err
		}
	}
	values = make([]float64, len(t.rows))
	for i, r := range t.rows {
		field, ok := r.field(j), false
		switch values[i], ok = parse(field, mark); {
		case field == "":
			return nil, faultf(r.line, "%s is empty: fill it in, or delete the row", t.describe(j))
		case !ok && isNumber(field):
			return nil, faultf(r.line, "%.40q in %s is no number with the decimal mark %q: correct it, or kh.Decimal", field, t.describe(j), ".,"[mark])
		case !ok:
			return nil, faultf(r.line, "%.40q in %s is not a finite number: correct it, or start the line with # to skip it", field, t.describe(j))
		}
	}
	return values, nil
}

// mark returns the decimal mark of column j. If nothing in it shows that, the other column may.
func (t *table) mark(j, other int) (int, error) {
	switch own := t.proofs(j); {
	case own[point] != nil && own[comma] != nil:
		p, c := own[point], own[comma]
		return 0, faultf(max(p.line, c.line), "%.40q in line %d has a decimal point, and %.40q in line %d a decimal comma: use one of them throughout",
			p.field(j), p.line, c.field(j), c.line)
	case own[point] != nil:
		return point, nil
	case own[comma] != nil:
		return comma, nil
	}
	// What is left of either mark stands before three digits, as in 1.250, and may set thousands apart.
	var (
		first           *row
		whole, trailing bool // some numbers have no mark; some with one end in 0
	)
	for i := range t.rows {
		if field := t.rows[i].field(j); !isNumber(field) {
			continue
		} else if !strings.ContainsAny(field, ".,") {
			whole = true
		} else if _, ok := parse(field, point); !ok {
			return comma, nil // 1.250.000
		} else if _, ok := parse(field, comma); !ok {
			return point, nil
		} else {
			first, trailing = cmp.Or(first, &t.rows[i]), trailing || strings.HasSuffix(field, "0")
		}
	}
	if first == nil {
		return point, nil
	}
	field, proof := first.field(j), t.proofs(other)
	for mark, r := range proof {
		// To take the sign for one of thousands, the other column must have such signs too, or the separator go with the mark.
		if r != nil && proof[1-mark] == nil && (strings.Contains(field, ".,"[mark:mark+1]) || strings.Contains(r.field(other), ",."[mark:mark+1]) || t.separator == rune(",;"[mark])) {
			return mark, nil
		}
	}
	a, _ := parse(field, point)
	b, _ := parse(field, comma)
	doubt := faultf(first.line, "%.40q may be %g or %g: pass kh.Decimal('.') for %[4]g, or kh.Decimal(',') for %[5]g", field, min(a, b), max(a, b), a, b)
	// Programs part numbers by commas or blanks. They give all the same decimals, or none a needless 0.
	byProgram := t.separator == ',' || t.separator == ' '
	if strings.Contains(field, ",") || proof[comma] != nil || t.separator == ';' || whole && (trailing || !byProgram) {
		return 0, doubt
	} else if !byProgram {
		t.doubt = faultf(first.line, "%.40q is read as %g, though it may be %g: say which with kh.Decimal('.') or kh.Decimal(',')", field, a, b)
	}
	return point, nil
}
