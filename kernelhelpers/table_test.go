package kernelhelpers

import (
	"encoding/csv"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
)

func ExampleTabulate() {
	fmt.Print(Tabulate([]string{"Δt", "error"}, []float64{0.1, 0.05}, []float64{1.234e-3, 7.7e-5}))
	// Output:
	// |   Δt |     error |
	// | ---: | --------: |
	// |  0.1 | 1.23×10⁻³ |
	// | 0.05 |  7.7×10⁻⁵ |
}

func TestCSVKeepsDigitsAndText(t *testing.T) {
	table := NewTable("name, full", "value").Row("=1+1", 1.0/3).Row("#\"x\"\n", uint64(math.MaxUint64)).Row("-2", -2).Row(nil, nil)
	table.warn(errShort)
	reader := csv.NewReader(strings.NewReader(table.CSV()))
	reader.Comment = '#'
	got, err := reader.ReadAll()
	want := [][]string{{"name, full", "value"}, {"'=1+1", "0.3333333333333333"}, {"#\"x\"\n", "18446744073709551615"}, {"-2", "-2"}, {"", ""}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestEveryFormatOfATableEscapesAndWarns(t *testing.T) {
	table := NewTable("a|b", "50%").Row("<i>_", -1.5e-7).Caption("c&d")
	table.warn(errShort)
	holds(t, table.HTML(), "&lt;i&gt;_", "−1.5×10⁻⁷", "c&amp;d", "Warning")
	holds(t, table.Markdown(), `a\|b`, `\<i\>\_`, "Warning")
	holds(t, table.LaTeX(), `{lr}`, `50\%`, `\_`, `^{-7}`, `c\&d`, "Warning")
	holds(t, table.CSV(), "-1.5e-07", "# Warning: tolerance not reached")
}
