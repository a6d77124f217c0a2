package params

import (
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

const cell = `%noautoget
var (
	eta        = 0.05 // dispersion, η
	kappa, nu  = 0.1, 0.02
	seed       = uint64(1)
	paths      = 100
	small int8 = 3
	length     = 32 * math.Pi
	lambda     = 1 + 2i
	title      = "a"
	sliders    bool
	times      = []float64{1, 2}
	basis      = noise.Cosine
)

// The last time.
const T = 3.0
%%
fmt.Println(eta)`

func sample() *notebook.Notebook {
	return &notebook.Notebook{Path: "n.ipynb", Cells: []notebook.Cell{
		{Number: 1, Kind: notebook.Code, Source: "var other = 1"},
		{Number: 2, Kind: notebook.Code, Source: cell, Tags: []string{"parameters"}},
	}}
}

func TestList(t *testing.T) {
	list, err := List(sample())
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, p := range list {
		got = append(got, strings.Join([]string{p.Name, p.Type, p.Value, p.Comment}, "|"))
	}
	want := `eta|float64|0.05|dispersion, η
kappa|float64|0.1|
nu|float64|0.02|
seed|uint64|uint64(1)|
paths|int|100|
small|int8|3|
length|float64|32 * math.Pi|
lambda|complex128|1 + 2i|
title|string|"a"|
sliders|bool|false|
times|[]float64|[]float64{1, 2}|
basis||noise.Cosine|
T|float64|3.0|The last time.`
	if got := strings.Join(got, "\n"); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestApplyChangesOneValueAndKeepsItsType(t *testing.T) {
	for _, c := range []struct{ name, value, old, new string }{
		{"eta", "0.08", "0.05", "0.08"},
		{"eta", " 1 ", "0.05", "1.0"},
		{"eta", "−1e-7", "0.05", "-1e-07"},
		{"nu", ".5", "0.02", "0.5"},
		{"seed", "18446744073709551615", "uint64(1)", "uint64(18446744073709551615)"},
		{"paths", "010", "100", "10"},
		{"length", "50", "32 * math.Pi", "50.0"},
		{"lambda", "3", "1 + 2i", "3+0i"},
		{"title", `"; os.Exit(1); "` + "\n!ls", `"a"`, `"\"; os.Exit(1); \"\n!ls"`},
		{"sliders", "true", "bool", "bool = true"},
		{"times", "[0.5, 3]", "{1, 2}", "{0.5, 3.0}"},
		{"times", "1,2,3", "{1, 2}", "{1.0, 2.0, 3.0}"},
		{"T", "6", "T = 3.0", "T = 6.0"},
	} {
		nb := sample()
		_, unknown, err := Apply(nb, []Override{{c.name, c.value}})
		if err != nil || unknown != nil || nb.Cells[1].Source != strings.Replace(cell, c.old, c.new, 1) {
			t.Errorf("%s=%s: error %v, unknown %v, cell\n%s", c.name, c.value, err, unknown, nb.Cells[1].Source)
		}
	}
}

func TestApplySeveral(t *testing.T) {
	nb := sample()
	list, unknown, err := Apply(nb, []Override{{"nu", "7"}, {"other", "2"}, {"kappa", "-0.125"}})
	if err != nil || len(unknown) != 1 || unknown[0] != "other" {
		t.Fatalf("error %v, unknown %v", err, unknown)
	}
	if !strings.Contains(nb.Cells[1].Source, "= -0.125, 7.0\n") || list[2].Default != "0.02" || list[0].Default != "" {
		t.Errorf("got %+v from\n%s", list, nb.Cells[1].Source)
	}
}

func TestBadValuesAreRefusedWithTheList(t *testing.T) {
	for arg, want := range map[string]string{
		"eta=0,08":          "decimal comma; write a decimal point, as in 0.08",
		"paths=1,000":       "thousands separator",
		"times=0,5":         "decimal comma",
		"eta=":              "wrong type",
		"eta=os.Exit(1)":    "wrong type",
		"eta=1; var x = 2":  "wrong type",
		"eta=NaN":           "not a finite number",
		"eta=1e999":         "not a finite number",
		"paths=2.5":         "whole number",
		"seed=-1":           "from 0 up",
		"small=128":         "range of type int8",
		"sliders=yes":       "true or false",
		"times=[1, f()]":    "in a list",
		"basis=noise.Haar":  "edit this one in the notebook",
		"lambda=complex(1)": "complex number",
	} {
		nb := sample()
		overrides, _ := ParseOverrides([]string{arg})
		_, _, err := Apply(nb, overrides)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "\n  kappa ") {
			t.Errorf("%s: error %v, want %q and the list", arg, err, want)
		}
		if nb.Cells[1].Source != cell {
			t.Errorf("%s changed the cell", arg)
		}
	}
}

func TestParseOverrides(t *testing.T) {
	if got, err := ParseOverrides([]string{" a =b=c"}); err != nil || got[0] != (Override{"a", "b=c"}) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, args := range [][]string{{"eta"}, {"=1"}, {"eta=1", "eta=2"}} {
		if _, err := ParseOverrides(args); err == nil {
			t.Errorf("%q was accepted", args)
		}
	}
}

func TestValuesArriveExactlyAndNeverAsCode(t *testing.T) {
	before, _ := List(sample())
	rapid.Check(t, func(t *rapid.T) {
		x, text := rapid.Float64().Draw(t, "x"), rapid.String().Draw(t, "text")
		nb := sample()
		if _, _, err := Apply(nb, []Override{{"eta", strconv.FormatFloat(x, 'e', -1, 64)}, {"title", text}}); err != nil {
			t.Fatal(err)
		}
		after, err := List(nb)
		if err != nil || len(after) != len(before) {
			t.Fatalf("error %v, cell\n%s", err, nb.Cells[1].Source)
		}
		gotX, _ := strconv.ParseFloat(after[0].Value, 64)
		gotText, _ := strconv.Unquote(after[8].Value)
		if gotX != x || after[0].Type != "float64" || gotText != text {
			t.Fatalf("got %+v and %+v", after[0], after[8])
		}
	})
}

func FuzzApply(f *testing.F) {
	f.Add(cell, "eta", "0.08")
	f.Add("var a, b int\nconst (c = iota; d)", "c", "1")
	f.Add("var r = 'a'\nvar s = `x\r\ny`", "s", "\x00")
	f.Add("!ls \\\nvar x = 1\nvar y = (", "x", "2")
	f.Fuzz(func(t *testing.T, source, name, value string) {
		nb := sample()
		nb.Cells[1].Source = strings.ReplaceAll(source, "\r", "") // as the reader leaves it
		before, _, err := Apply(nb, []Override{{name, value}})
		if err != nil {
			return
		}
		if after, err := List(nb); err != nil || len(after) != len(before) {
			t.Errorf("error %v, cell\n%s", err, nb.Cells[1].Source)
		}
	})
}
