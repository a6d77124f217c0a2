package params

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"regexp"
	"strconv"
	"strings"
)

var decimalComma = regexp.MustCompile(`^[-+]?\d*,\d+([eE][-+]?\d+)?$`)

// literal parses what the user typed as a value of the type, and spells that value in Go.
func literal(typ, value string) (string, error) {
	if typ == "string" {
		return strconv.Quote(value), nil
	}
	value = strings.TrimSpace(strings.ReplaceAll(value, "−", "-"))
	switch {
	case typ == "":
		return "", errors.New("only numbers, truth values, strings and lists of those can be set; edit this one in the notebook")
	case typ[0] == '[':
		return list(typ, value)
	case typ == "bool":
		b, err := strconv.ParseBool(value)
		if err != nil {
			return "", fmt.Errorf("%q is not a bool; write true or false", value)
		}
		return strconv.FormatBool(b), nil
	case decimalComma.MatchString(value) && strings.Contains(typ, "int"):
		return "", fmt.Errorf("%q has a decimal comma or a thousands separator; a value of type %s is a whole number, in digits alone", value, typ)
	case decimalComma.MatchString(value):
		return "", fmt.Errorf("%q has a decimal comma; write a decimal point, as in %s", value, strings.Replace(value, ",", ".", 1))
	}
	code, err := number(typ, value)
	if errors.Is(err, strconv.ErrRange) {
		return "", fmt.Errorf("%q is not a finite number within the range of type %s", value, typ)
	}
	if err != nil {
		kind := map[byte]string{'i': "a whole number", 'u': "a whole number from 0 up", 'f': "a number", 'c': "a complex number such as 1+2i"}[typ[0]]
		return "", fmt.Errorf("%q has the wrong type: a value of type %s is %s", value, typ, kind)
	}
	return code, nil
}

// number is literal for the numeric types.
func number(typ, value string) (string, error) {
	bits, _ := strconv.Atoi(strings.TrimLeft(typ, "abcdefghijklmnopqrstuvwxyz")) // 0 stands for the size of int
	switch typ[0] {
	case 'i':
		n, err := strconv.ParseInt(value, 10, bits)
		return strconv.FormatInt(n, 10), err
	case 'u':
		n, err := strconv.ParseUint(strings.TrimPrefix(value, "+"), 10, bits)
		return strconv.FormatUint(n, 10), err
	case 'c':
		z, err := strconv.ParseComplex(value, bits)
		if cmplx.IsNaN(z) || cmplx.IsInf(z) {
			err = strconv.ErrRange
		}
		return strings.Trim(strconv.FormatComplex(z, 'g', -1, bits), "()"), err
	}
	x, err := strconv.ParseFloat(value, bits)
	if math.IsNaN(x) || math.IsInf(x, 0) {
		err = strconv.ErrRange
	}
	code := strconv.FormatFloat(x, 'g', -1, bits)
	if !strings.ContainsAny(code, ".e") {
		code += ".0" // or Go would infer int
	}
	return code, err
}

// list is literal for slices. The brackets tell 0,5 the list from 0,5 the slip.
func list(typ, value string) (string, error) {
	inner, bracketed := value, len(value) >= 2 && value[0] == '[' && value[len(value)-1] == ']'
	if bracketed {
		inner = value[1 : len(value)-1]
	} else if decimalComma.MatchString(value) {
		return "", fmt.Errorf("%q may have a decimal comma; write [%s] for two values, or use a decimal point for one", value, value)
	} else if value == "" {
		return "", errors.New("no value; write a list such as [1,2,3], or [] for none")
	}
	var items []string
	if strings.TrimSpace(inner) != "" {
		items = strings.Split(inner, ",")
	}
	for i, item := range items {
		var err error
		if items[i], err = literal(typ[2:], strings.TrimSpace(item)); err != nil {
			return "", fmt.Errorf("in a list such as [1,2,3], %w", err)
		}
	}
	return typ + "{" + strings.Join(items, ", ") + "}", nil
}
