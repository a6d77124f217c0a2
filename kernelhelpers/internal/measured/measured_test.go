package measured

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func readText(t *testing.T, text string, columns ...string) (*Data, error) {
	file := filepath.Join(t.TempDir(), "u.csv")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(file, Options{Columns: columns})
}

func TestFilesOfRealPrograms(t *testing.T) {
	files, _ := filepath.Glob("testdata/[lnp]*")
	if len(files) != 12 {
		t.Fatalf("found %d files", len(files))
	}
	for _, file := range files {
		d, err := Read(file, Options{})
		if err != nil {
			t.Error(err)
		} else if !slices.Equal(d.X, []float64{-1, -0.5, 0, 0.5, 1, 1.5}) || !slices.Equal(d.Y, []float64{0.25, -0.125, 1234.5, 1e-5, 0, 3}) {
			t.Errorf("%s: read %v and %v", file, d.X, d.Y)
		}
	}
}

func TestForms(t *testing.T) {
	for text, columns := range map[string][]string{
		"0 1\n0,5 -2,125\n1 3":                                       nil,
		"0,1\r0.5,-2.125\r1,3\r\x1a":                                 nil,
		"x,u\n\"0\",\"1\"\n\"0,5\",\"-2,125\"\n1,3":                  nil,
		"sep=;\nx;u\nm;m/s\n0;1\n;\n0,5;−2,125\n\n1;3\nTotal;1,875":  nil,
		"Run 3 of 12\n2024\n\nx u\n0 1 # start\n% n\n.5 -2.125\n1 3": nil,
		"| x | u |\n|---|---|\n| 0 | 1 |\n| 0.5 | -2.125 |\n|1|3|":   nil,
		"x,u\n1,3\n0.5,-2.125\n0,1\nSource: a film":                  nil,
		"0.0D0\t\t1.0D0\n5.0D-1\t-2.125D0\n1\t\t\t3":                 nil,
		"\"x\" \"u\"\n\"1\" 0 1\n\"2\" 0.5 -2.125\n\"3\" 1 3":        nil,
		"#,x,u,note\n1,0,1\n2,0.5,-2.125,odd\n3,1,3":                 nil,
		",x,u\n4,0,1\n7,0.5,-2.125\n9,1,3":                           nil,
		"0,1,2\n9.0,1.0,0.0\n8.0,-2.125,0.5\n7.0,3.0,1.0":            {"3", "2"},
		"０，１\n０．５，－２．１２５\n１，３":                                       nil,
		"u,t,\n1,0,0\n-2.125,0.5,1\n3,1,2":                           nil,
		"v,X,u\n,0.0,1\n2,0.5,-2.125\n3,1,3":                         {"x", "u"},
	} {
		d, err := readText(t, text, columns...)
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if !slices.Equal(d.X, []float64{0, 0.5, 1}) || !slices.Equal(d.Y, []float64{1, -2.125, 3}) {
			t.Errorf("%q: read %v and %v", text, d.X, d.Y)
		}
	}
}

func TestAPointOfTheGridIsNoTotal(t *testing.T) {
	if d, err := readText(t, "x,u\n0,0\n1,2\n2,4\n3,6"); err != nil || len(d.X) != 4 {
		t.Errorf("read %v, %v", d, err)
	}
}

func TestRefusalsNameLineAndCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                   ": it holds no numbers",
		"PK\x03\x04":                         ": it is a workbook",
		"x,u\n\x00\x00":                      ": it is not text",
		"u\n0.1\n0.2":                        `, line 3: no line up to this one, "0.2", has two numbers`,
		"x,u\n0,1":                           ", line 2: this is the only row",
		"x,u\n0,1\n1,\n2,3":                  `, line 3: column 2 ("u") is empty`,
		"x,u\n0,\n1,2\n2,3":                  `, line 2: column 2 ("u") is empty`,
		"x,u\nabout 0,1\n1,2\n2,3":           `, line 2: "about 0"`,
		"x,u\n,1\n1,2\n2,3":                  `, line 2: column 1 ("x") is empty`,
		"x,u\n0,1\n1,2\n,3":                  `, line 4: column 1 ("x") is empty`,
		"0 nan\n1 2\n2 3":                    `, line 1: "nan" in column 2 is not a finite number`,
		"0,2\n1,2\n2,1e999":                  `, line 3: "1e999"`,
		"0,2\n#N/A,2\n2,3":                   `, line 2: "#N/A"`,
		"0\t2\n1\t#DIV/0!\n2\t3":             `, line 2: "#DIV/0!"`,
		"0,2\n1,2\n2O,3":                     `, line 3: "2O"`,
		"0,2\n1,2 mm\n2,3\n3,4":              `, line 2: "2 mm"`,
		"0,2\n1,2,5\n2,3\n3,4":               ", line 2: there are 3 fields",
		"0;2\n1;1,234\n2;3":                  `, line 2: "1,234" may be 1.234 or 1234`,
		"0;2\n1;1.234\n2;3":                  `, line 2: "1.234" may be 1.234 or 1234`,
		"0\t2\n0,5\t1.234\n2\t3":             `, line 2: "1.234" may be 1.234 or 1234`,
		"0;2.5\n1;1,5\n2;3":                  `, line 2: "2.5" in line 1 has a decimal point`,
		"0,2\n1,2\n1,3":                      ", line 3: the argument 1 repeats that of line 2",
		"A,1,1\nB,2,2\nC,3,1\nSumme,6,4":     ", line 4: this row seems to be the total",
		"0,2\n2,2\n1,3":                      ", line 3: the argument 1 is out of order",
		"x,u,err\n0,1,1\n1,2,1\n2,3,1":       `, line 2: there are numbers in column 1 ("x"), column 2 ("u"), column 3 ("err")`,
		"0,0.1,1\n1,0.5,1\n2,0.6,1":          ", line 1: there are numbers in column 1, column 2, column 3",
		",u\n0,0.3\n1,0.4\n2,0.1":            ", line 2: column 1 seems only to count the rows",
		"0,1\n0.5,2.0\n1.0,3.0":              ", line 1: this may be a point, or the header",
		"0.0 0.5 1.0 1.5\n3.0 4.0 5.0 6.0":   ", line 1: there are two rows of 4 numbers",
		strings.Repeat("0.5 ", 2000):         ", line 1: there are over 1000 columns",
		strings.Repeat("\n", mostLines+1):    ": the file is over the limit",
		"t,\"a\nb\"\n0,1\n1,2\n2,3\n2,4\n":   ", line 6: the argument 2 repeats",
		"x,u\n0,1\n1,2\n\nx,u\n0,3\n1,4\n2,": `, line 5: "x" in column 1`,
	} {
		if _, err := readText(t, text); err == nil || !strings.Contains(err.Error(), "u.csv"+want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
	if _, err := readText(t, "x,u\n0,1\n1,2", "x", "v"); err == nil || !strings.Contains(err.Error(), `no column "v"`) {
		t.Error(err)
	}
	if _, err := Read(t.TempDir(), Options{}); err == nil || !strings.Contains(err.Error(), "a folder") {
		t.Error(err)
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"x,u\n0,1\n0.5,2\n", ",0,1\n0,1.5,2\n1,2.5,3", "h [m] x\n3\n1/2 0.1-0.2\n- -", "# x u\n0 1,5 # a\n2 3\nend", "\"a\nb\";c\n1.000,5;2\n3;4"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := readText(t, text); err == nil && (len(d.X) < 2 || len(d.Y) != len(d.X) || !slices.IsSorted(d.X)) {
			t.Errorf("read %v", d)
		}
	})
}
