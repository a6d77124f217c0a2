package kernelhelpers

import (
	"encoding/csv"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/latex/latextest"
	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/noise"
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

func TestAColumnHasOneNotation(t *testing.T) {
	table := Tabulate([]string{"a", "b"}, []float64{0.0022, 9.6e-4}, []float64{0.0022, 9.6e-6})
	holds(t, oneLine(table.Markdown()), "| 0.0022 | 2.2×10⁻³ | | 0.00096 | 9.6×10⁻⁶ |")
}

func TestATermHasSubscriptsForAReaderAndNoneInAFile(t *testing.T) {
	table := NewTable("term").Row(chaos.Index{0, 0}).Row(chaos.Index{2, 1})
	holds(t, oneLine(table.Markdown()), "| 1 | | H₂(ξ₀)·ξ₁ |")
	holds(t, table.CSV(), "term\n1\nH2(ξ0)·ξ1\n")
}

func TestLinesOfATable(t *testing.T) {
	table := NewTable("method", "n", "error", "cost").Row("a", 1, 0.5, 10).Row("b", 2, 0.25, 20).Row("a", 3, nil, 30)
	for want, lines := range map[string][]Series{
		"[a [1 3] [0.5 NaN] b [2] [0.25]]": table.Lines(1, 2),
		"[a, error [1 3] [0.5 NaN] a, cost [1 3] [10 30] b, error [2] [0.25] b, cost [2] [20]]": table.Lines(1, 2, 3),
		"[y [1 2] [3 4]]": Tabulate([]string{"x", "y"}, []int{1, 2}, []int{3, 4}).Lines(0, 1),
	} {
		if got := fmt.Sprint(apply(lines, func(s Series) string { return fmt.Sprint(s.data.Label, " ", s.data.X, s.data.Y) })); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	table.warn(errShort)
	holds(t, Convergence("n", "error", table.Lines(1, 2)...).HTML(), "tolerance not reached")
	refuses(t, "column 0 holds no numbers", func() { table.Lines(0, 1) })
	refuses(t, "the columns 0 to 3", func() { table.Lines(1, 4) })
	refuses(t, "0 rows", func() { NewTable("x", "y").Lines(0, 1) })
}

func TestLaTeXTablesCompile(t *testing.T) {
	sol := paperSolution()
	awkward := NewTable("⟨u⟩ ℓ ϕ u′", "[ξ̂²]").Row("*a_b & 50% \\end{table}", math.Inf(-1)).Row("[1] Itô 中\n\n", -1.5e-7).Row(nil, math.NaN())
	awkward.Caption("‖u‖₂ ≤ √t, $1 #2 ~\n\n“ū” … ]").warn(errShort)
	_, swept := SweepPath(drifting(), sgks.Settings{}, 1, "timestep", 0.1)
	latextest.Compile(t, strings.Join(apply([]*Table{
		awkward, swept, NewTable("empty"), Parameters(sol, driftingSolution()), LargestTerms(sol, 3, 61), Statistics(sol, 0),
		Against(sol, noise.Sample(1, 3)).ErrorTable(), Samples("cut", Measure(sol, sgks.Measurement{Paths: 2})).Table(PaperClaims(3)),
	}, (*Table).LaTeX), "\\clearpage\n"))
}
