package kernelhelpers

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/sgksnb/sgks/noise"
)

// typedFile writes a text in which " / " parts the lines, and → is a tab.
func typedFile(t *testing.T, text string) string {
	file := filepath.Join(t.TempDir(), "u.txt")
	check(os.WriteFile(file, []byte(strings.NewReplacer(" / ", "\n", "→", "\t").Replace(text)), 0o600))
	return file
}

// points returns what is read from a file, as "[x…] [u…]", or the error.
func points(file string, options ...ReadOption) string {
	d, _, err := readData(file, options)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(d.X, d.Y)
}

func TestFilesOfInstrumentsGiveTheirPoints(t *testing.T) {
	const (
		usual     = "[0 0.5 1] [1 -2.5 3]"
		gwyddion  = "Profile 1    Profile 2 / x  y  x  y / [m]  [m]  [m]  [m] / 0  1  0  7 / 0.5  -2.5  2  8 / 1  3  -  -"
		digitizer = "Set 1,,Set 2, / X,Y,X,Y / 0,1,0,7 / 0.5,-2.5,2,8 / 1,3,, / "
		longer    = "0,7,0,1 / 2,8,0.5,-2.5 / ,,1,3 / ,,2.125,4.125 / ,,3.125,5.125"
	)
	byName := Columns("x", "height")
	for _, c := range []struct {
		text   string
		option ReadOption
		want   string
	}{
		{"h [um]   x [mm] / 1 0 / -2.5 0.5 / 3 1", ReadOption{}, usual},
		{"h (um) x (mm) / 1 0 / -2.5 0.5 / 3 1", ReadOption{}, usual},
		{"film height  x position / 1 0 / -2.5 0.5 / 3 1", ReadOption{}, usual},
		{`"film height" "x in mm" / 1 0 / -2.5 0.5 / 3 1`, ReadOption{}, usual},
		{"Time series / h x / 1 0 / -2.5 0.5 / 3 1", ReadOption{}, usual},
		{"h in um x in mm / 1→0 / -2.5→0.5 / 3→1", ReadOption{}, usual},
		{"# h [um] x [mm] / 1,0 / -2.5,0.5 / 3,1", ReadOption{}, usual},
		{"x (mm),height (um) / 0,1 / 0.5,-2.5 / 1,3", byName, usual},
		{"x (mm) height (um) / 0 1 / 0.5 -2.5 / 1 3", byName, usual},
		{"Height/um;X/mm;e / 1;0;9 / -2,5;0,5;9 / 3;1;9", byName, usual},
		{"x sigma height / 0 0.1 1 / 0.5 - -2.5 / 1 0.1 3", byName, usual},
		{gwyddion, Columns("1", "2"), usual},
		{gwyddion, Columns("3", "4"), "[0 2] [7 8]"},
		{digitizer, Columns("1", "2"), usual},
		{digitizer, Columns("3", "4"), "[0 2] [7 8]"},
		{longer, Columns("1", "2"), "[0 2] [7 8]"},
		{longer, Columns("3", "4"), "[0 0.5 1 2.125 3.125] [1 -2.5 3 4.125 5.125]"},
		{"0,1,0,7 / 0.5,-2.5,2,8 / 1.125,3.125,, / 2.125,4.125,,", Columns("3", "4"), "[0 2] [7 8]"},
		{"x→height→b / 0→1→1 / 0.5→-2.5→1 / 1→3→1 / 2→→1", byName, usual},
		{"0.0000E+00-0.1000E+01 / 0.5000E+00 0.2000E+01 / 0.1000E+01-0.1234-100", ReadOption{}, "[0 0.5 1] [-1 2 -1.234e-101]"},
		{"           3 /  0 1 /  0.5 -2.5 /  1 3", ReadOption{}, usual},
		{"3, / 10,1 / 11,2 / 12,3", ReadOption{}, "[10 11 12] [1 2 3]"},
		{"3 points / 0 1 / 0.5 -2.5 / 1 3", ReadOption{}, usual},
		{"2026 / 1 3 / 0.5 -2.5 / 0 1", ReadOption{}, usual},
		{"Film 3 / 0,125 / 1,25", ReadOption{}, "[0 1] [125 25]"},
		{"3 2 / 0 1 / 0.5 -2.5 / 1 3", ReadOption{}, usual},
		{`0,1 / "1/2",-5/2 / 7.5*^-1,3*^2`, ReadOption{}, "[0 0.5 0.75] [1 -2.5 300]"},
		{"x→height / mm→um / →300 / 0→1 / 0.5→-2.5 / 1→3", byName, usual},
		{"x→height / → / →300 / 0→1 / 0.5→-2.5 / 1→3", byName, usual},
		{"x→height / mm→um / 300→ / 0→1 / 0.5→-2.5 / 1→3", byName, usual},
		{"Sample,7 / 0,1 / 0.5,-2.5 / 1,3", ReadOption{}, usual},
		{"Operator,Kim / Sample,1 / 0,1 / 0.5,-2.5 / 1,3", Columns("1", "2"), usual},
		{"2026-03-01 / 0,1 / 0.5,-2.5 / 1,3", ReadOption{}, usual},
		{`0,5 / "1,000","1,250.5" / "2,000",7`, ReadOption{}, "[0 1000 2000] [5 1250.5 7]"},
		{"0→5 / 1.000→1.250,5 / 2.000→7", ReadOption{}, "[0 1000 2000] [5 1250.5 7]"},
		{"0,1 / 1,1.125 / 2,3", ReadOption{}, "[0 1 2] [1 1.125 3]"},
		{"0,0 / 1,0.1 / 2,0.2 / 3,0.3 / 6,0.6", ReadOption{}, "[0 1 2 3 6] [0 0.1 0.2 0.3 0.6]"},
		{"x,u / 0,3 / 1,4 /  / u,x / 1,0 / -2.5,0.5 / 3,1 / 9,9", Rows(6, 8), usual},
	} {
		if got := points(typedFile(t, c.text), c.option); got != c.want {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestWhatHasTwoReadingsIsRefusedWithACureThatWorks(t *testing.T) {
	const german, total = "x→u / 0→0 / 1→950 / 2→1.250 / 3→2.500 / 4→800", "1,1 / 2,2 / 3,1 / 6,4"
	for _, c := range []struct {
		text, says string
		cure       ReadOption
		want       string
	}{
		{german, `line 4: "1.250" may be 1.25 or 1250`, Decimal(','), "[0 1 2 3 4] [0 950 1250 2500 800]"},
		{german, "kh.Decimal('.') for 1.25", Decimal('.'), "[0 1 2 3 4] [0 950 1.25 2.5 800]"},
		{"0 950 / 1 1.250", "kh.Decimal(',') for 1250", Decimal(','), "[0 1] [950 1250]"},
		{"h / 0,125 / 1,25 / 2,5 / 3,75", `one number with a decimal comma: add a column for the argument, or pass kh.Columns("1", "2")`, Columns("1", "2"), "[0 1 2 3] [125 25 5 75]"},
		{"0,5 / 1,05 / 2,5", "one number with a decimal comma", Columns("1", "2"), "[0 1 2] [5 5 5]"},
		{total, "kh.Rows(1, 3) to skip it", Rows(1, 3), "[1 2 3] [1 2 1]"},
		{total, "kh.Rows(1, 4) to read it", Rows(1, 4), "[1 2 3 6] [1 2 1 4]"},
		{"0,1 / 0.5,2.0 / 1.0,3.0", "kh.Rows(1, 0) to read it", Rows(1, 0), "[0 0.5 1] [1 2 3]"},
		{"0,1 / 0.5,2.0 / 1.0,3.0", "kh.Rows(2, 0) to skip it", Rows(2, 0), "[0.5 1] [2 3]"},
		{"x,1,2 / 0,3,4 / 0.5,5,6", `as in kh.Columns("#1", "#2")`, Columns("#1", "#2"), "[0 0.5] [3 5]"},
		{"Profile 1 Profile 2 / x y x y / [m] [m] [m] [m] / 0 1 0 7 / 0.5 2 2 8", `as in kh.Columns("1", "2")`, Columns("1", "2"), "[0 0.5] [1 2]"},
	} {
		file := typedFile(t, c.text)
		holds(t, points(file), c.says)
		if got := points(file, c.cure); got != c.want {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
	for text, says := range map[string]string{
		"x sigma height / 0 0.1 7 / 1 8 / 2 0.1 7":   "line 3: this row has 2 of the 3 fields",
		"x sigma height / 0 8 / 1 0.1 7 / 2 0.1 7":   "line 2: this row has 2 of the 3 fields",
		"x sigma / 0 / 1 0.1 / 2 0.1":                "line 2: this row has 1 of the 2 fields",
		"x,sigma / 0;0.2 / 1,0.1 / 2,0.1":            `line 2: "0;0.2"`,
		"x,sigma / O,0.2 / 1,0.1 / 2,0.1":            `line 2: "O"`,
		"x,sigma / 1/1,0.2 / 1/2,0.1 / 1/3,0.1":      `line 2: "1/1"`,
		"x,sigma / 0,0.2 / 1,0.1 / 2,":               `line 4: column 2 ("sigma") is empty`,
		"x,sigma,h / 0,0.2,1 / 1,0.1,1 / 2,nan,1":    `line 4: "nan"`,
		"x,sigma,h / 0,0.2,1 / 1,,1 / 2,0.1,1":       `line 3: column 2 ("sigma") is empty`,
		"n,x,sigma / 0,0,0.2 / 1,0.5,0.1 / 2,1,":     `line 4: column 3 ("sigma") is empty`,
		"k,x,sigma / a,1,1 / b,2,2 / c,3,3 / Σ,6,6 ": "the total",
	} {
		holds(t, points(typedFile(t, text), Columns("x", "sigma")), says)
	}
	holds(t, points(typedFile(t, total), Rows(0, 3))+points(typedFile(t, total), Rows(7, 9))+points(typedFile(t, total), Decimal(';')), "count them from 1", "hold no numbers", "no decimal mark")
	cell := watchCell(t)
	holds(t, points(typedFile(t, "0→1.250 / 1→2.500"))+cell.page(), "[1.25 2.5]", "though it may be 1250")
}

func TestIncrementsAreNotTakenForAPath(t *testing.T) {
	for header, refused := range map[string]bool{"t [s]  dW [m]": true, "t dB": true, "t ΔB_t": true, "t delta_W": true, "t Increments": true, "t W / s dW": true,
		"t W": false, "t [s]  B [m]": false, "t data": false, "t displacement": false, "t diffusion": false} {
		path, err := ReadPath(typedFile(t, header+" / 0 0 / 0.5 0.3 / 1 -0.2"), 1)
		if refused != (err != nil) || refused && !strings.Contains(err.Error(), "increments") || !refused && path.At(1) != -0.2 {
			t.Errorf("%s: got %v", header, err)
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(20) {
		step, path := 1.0/fewestForWhite, noise.Sample(seed, 1)
		refuses(t, "as unrelated as increments", func() {
			Must(ReadPath(measuredFile(t, func(float64) float64 { return random.NormFloat64() }, step, step, fewestForWhite), 1))
		})
		if got := Must(ReadPath(measuredFile(t, path.At, step, step, fewestForWhite), 1)).At(1); math.Abs(got-path.At(1)) > 1e-6 {
			t.Errorf("W(1) = %g, want %g", got, path.At(1))
		}
	}
}
