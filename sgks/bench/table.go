package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// table is one part's result.
type table struct {
	title    string
	columns  []string
	rows     [][]string
	failures []string
}

func newTable(title string, columns ...string) *table { return &table{title: title, columns: columns} }

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

// ok notes an error below the table, and reports whether there was none.
func (t *table) ok(what string, err error) bool {
	if err != nil {
		t.failures = append(t.failures, fmt.Sprintf("Not measured: %s: %s", what, strings.Join(strings.Fields(err.Error()), " ")))
	}
	return err == nil
}

// String returns the table as a section of Markdown.
func (t *table) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "## %s\n", t.title)
	if len(t.rows) > 0 {
		out.WriteString("\n")
		for _, row := range append([][]string{t.columns, slices.Repeat([]string{"---"}, len(t.columns))}, t.rows...) {
			fmt.Fprintf(&out, "| %s |\n", strings.Join(row, " | "))
		}
	}
	for _, failure := range t.failures {
		fmt.Fprintf(&out, "\n%s\n", failure)
	}
	return out.String()
}

// digits rounds to two significant digits, which is as far as timings repeat.
func digits(x float64) string {
	if !(x > 0) || math.IsInf(x, 0) {
		return "–"
	}
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.1e", x), 64)
	return strconv.FormatFloat(rounded, 'f', max(0, 1-int(math.Floor(math.Log10(rounded)+1e-9))), 64)
}

// duration shows seconds, or a dash for the zero of something that was not measured.
func duration(seconds float64) string {
	switch {
	case !(seconds > 0):
		return "–"
	case seconds < 0.095:
		return digits(1000*seconds) + " ms"
	}
	return digits(seconds) + " s"
}

func megabytes(bytes float64) string { return digits(bytes/1e6) + " MB" }

func scientific(x float64) string { return strings.Replace(fmt.Sprintf("%.1e", x), "e-0", "e-", 1) }

// judged shows an error, and says so if it is larger than was asked.
func judged(err, asked float64) string {
	if err <= asked {
		return scientific(err)
	}
	return scientific(err) + ", **too large**"
}
