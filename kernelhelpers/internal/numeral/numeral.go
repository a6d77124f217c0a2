// Package numeral writes numbers as a reader expects them in a figure or a table.
package numeral

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

var (
	raised  = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹", "-", "⁻")
	lowered = strings.NewReplacer("0", "₀", "1", "₁", "2", "₂", "3", "₃", "4", "₄", "5", "₅", "6", "₆", "7", "₇", "8", "₈", "9", "₉", "-", "₋")
)

// Superscript writes n in raised digits.
func Superscript(n int) string { return raised.Replace(strconv.Itoa(n)) }

// Lower turns the digits in s into subscripts.
func Lower(s string) string { return lowered.Replace(s) }

// Notation writes v to the given significant digits.
type Notation func(v float64, digits int) string

// Round writes v to the given significant digits, as 0.0123 or 1.23×10⁻⁵.
// No digit before the decimal point is rounded away below 10⁷.
func Round(v float64, digits int) string {
	if _, exponent := split(v, digits); exponent < -3 || exponent >= max(7, digits) {
		return Scientific(v, digits)
	}
	return decimal(v, digits)
}

// Common returns one notation for all the values, so that the eye can compare them: decimals if all lie from 10⁻⁴ to 10⁷,
// and otherwise powers of ten. Beside a value of 0.1 or more, which reads badly as a power, decimals reach down to 10⁻⁶.
func Common(values []float64) Notation {
	least, largest := math.Inf(1), 0.0
	for _, v := range values {
		if size := math.Abs(v); size > 0 && !math.IsInf(size, 0) {
			least, largest = min(least, size), max(largest, size)
		}
	}
	if largest < 1e7 && (least >= 1e-4 || least >= 1e-6 && largest >= 0.1) {
		return decimal
	}
	return power
}

// decimal writes v with no power of ten.
func decimal(v float64, digits int) string {
	switch {
	case math.IsNaN(v):
		return "NaN"
	case math.IsInf(v, 1):
		return "∞"
	case math.IsInf(v, -1):
		return "−∞"
	}
	_, exponent := split(v, digits)
	return trim(Fixed(v, max(0, digits-1-exponent)))
}

// power writes v as a number from 1 to 10 times a power of ten.
func power(v float64, digits int) string {
	if v == 0 || math.IsNaN(v) || math.IsInf(v, 0) {
		return decimal(v, digits)
	}
	mantissa, exponent := split(v, digits)
	if v < 0 {
		mantissa = "−" + mantissa
	}
	return mantissa + "×10" + Superscript(exponent)
}

// Fixed writes v with the given number of decimals and a true minus sign.
func Fixed(v float64, decimals int) string {
	s := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	if v < 0 && strings.Trim(s, "0.") != "" {
		return "−" + s
	}
	return s
}

// Scientific writes a finite v to the given significant digits, as 2.5×10⁻⁴ or 10⁶.
func Scientific(v float64, digits int) string {
	if v == 0 {
		return "0"
	}
	mantissa, exponent := split(v, digits)
	s := "10" + Superscript(exponent)
	if mantissa != "1" {
		s = mantissa + "×" + s
	}
	if v < 0 {
		s = "−" + s
	}
	return s
}

// Typeset is a number that the verbs %g and %f of package fmt write as −5.3×10⁻⁵, and not as -5.3e-05.
type Typeset float64

// Format implements [fmt.Formatter]. Other verbs write what they do for a float64.
func (v Typeset) Format(state fmt.State, verb rune) {
	text := fmt.Sprintf(fmt.FormatString(state, verb), float64(v))
	if verb == 'g' || verb == 'f' {
		if mantissa, power, ok := strings.Cut(text, "e"); ok {
			exponent, _ := strconv.Atoi(strings.TrimSpace(power))
			text = mantissa + "×10" + Superscript(exponent)
		}
		text = strings.Replace(text, "-", "−", 1)
	}
	fmt.Fprint(state, text)
}

// Exact writes v so that any program reads the same number back.
func Exact(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// split rounds |v| and returns its mantissa and its power of ten.
func split(v float64, digits int) (mantissa string, exponent int) {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', max(digits, 1)-1, 64), "e")
	exponent, _ = strconv.Atoi(power)
	return trim(mantissa), exponent
}

func trim(s string) string {
	if strings.Contains(s, ".") {
		s = strings.TrimSuffix(strings.TrimRight(s, "0"), ".")
	}
	return s
}
