package endtoend

import (
	"archive/zip"
	"encoding/binary"
	"encoding/csv"
	"io/fs"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// exportCell saves each kind of item in both formats. It fixes every resolution, so that two releases give the same shapes.
const exportCell = `import (
	kh "example.com/sgksnb/kernelhelpers"
	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)
%%
p := sgks.Problem{Kappa: 0.1, Eta: 0.05, Nu: 0.02, B: math.Pi, T: 0.6, Initial: math.Sin, Forcing: sgks.Uniform(0.5), Boundary: sgks.Pinned()}
s := sgks.Settings{Scheme: sgks.FiniteDifference, Points: 12, Frames: 6, TimeStep: 0.002}
sol, path := kh.Solve(p, s), noise.Sample(1, p.T)
field, moments := kh.SolvePath(p, s, path), kh.Ensemble(p, s, sgks.Sampling{Paths: 16, Seed: 1})
sample := kh.Measure(sol, sgks.Measurement{Paths: 2})
for _, ext := range []string{".csv", ".npz"} {
	kh.Save("saved/solution"+ext, sol)
	kh.Save("saved/field"+ext, field, kh.Param("seed", uint64(math.MaxUint64)), kh.Param("note", "η"))
	kh.Save("saved/overlay"+ext, kh.Fields("on the path", field).And("chaos", kh.Realize(sol, path)), kh.Times(0.3, 0.6))
	kh.Save("saved/ensemble"+ext, moments)
	kh.Save("saved/sample"+ext, sample)
	kh.Save("saved/table"+ext, kh.NewTable("name", "n", "n").Row("κ, ν", 1, 0.1).Row("=1+1", -2, nil))
	kh.Save("saved/figure"+ext, kh.Grid(2, kh.Plot("x", "y", kh.Line("a", []int{1, 2}, []int{3, 4})), kh.Bars("y", []string{"b"}, []int{5})))
}`

// near allows for the solver's default tolerance, and still tells a number that has moved to another place.
func near(a, b float64) bool { return math.Abs(a-b) <= 1e-3 || math.IsNaN(a) && math.IsNaN(b) }

// compareExports demands that today's files hold all that the release's do, in the same places. They may hold more parameters and arrays.
func compareExports(t *testing.T, old, today map[string]string) {
	if want := 2 * strings.Count(exportCell, "kh.Save("); len(old) != want {
		t.Fatalf("the release saved %d of %d files", len(old), want)
	}
	for name := range old {
		t.Run(name, func(t *testing.T) {
			if path.Ext(name) == ".csv" {
				compareCSV(t, old[name], today[name])
			} else {
				compareNPZ(t, old[name], today[name])
			}
		})
	}
}

var csvParameter = regexp.MustCompile(`(?m)^# \w+ = `)

func compareCSV(t *testing.T, old, today string) {
	rows := func(text string) [][]string {
		r := csv.NewReader(strings.NewReader(text))
		r.Comment = '#'
		all, err := r.ReadAll()
		must(t, err)
		return all
	}
	want, got := rows(old), rows(today)
	if len(got) != len(want) || strings.HasPrefix(today, "#") {
		t.Fatalf("%d rows in place of %d, starting %.80q", len(got), len(want), today)
	}
	for i := range want {
		if !slices.EqualFunc(got[i], want[i], func(a, b string) bool {
			x, err1 := strconv.ParseFloat(a, 64)
			y, err2 := strconv.ParseFloat(b, 64)
			return a == b || err1 == nil && err2 == nil && near(x, y)
		}) {
			t.Fatalf("row %d is %q, and was %q", i, got[i], want[i])
		}
	}
	for _, start := range csvParameter.FindAllString(old, -1) {
		if !strings.Contains(today, "\n"+start) {
			t.Errorf("the line %q is gone", start)
		}
	}
}

// npyHeader matches the start of a .npy file: its type, its order and its shape.
var npyHeader = regexp.MustCompile(`\{'descr': '(.+?)', 'fortran_order': (\w+), 'shape': \((.*?)\).*\n`)

type array struct{ kind, order, shape, data string }

func readArrays(t *testing.T, file string) map[string]array {
	archive, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	must(t, err)
	arrays := map[string]array{}
	for _, f := range archive.File {
		data, err := fs.ReadFile(archive, f.Name)
		must(t, err)
		m := npyHeader.FindStringSubmatch(string(data))
		if m == nil {
			t.Fatalf("%s starts with %.128q", f.Name, data)
		}
		_, rest, _ := strings.Cut(string(data), m[0])
		arrays[f.Name] = array{m[1], m[2], strings.Join(strings.Fields(strings.ReplaceAll(m[3], ",", " ")), "×"), rest}
	}
	return arrays
}

func (a array) floats() []float64 {
	values := make([]float64, len(a.data)/8)
	binary.Decode([]byte(a.data), binary.LittleEndian, values) // the lengths agree
	return values
}

func compareNPZ(t *testing.T, old, today string) {
	arrays := readArrays(t, today)
	for name, want := range readArrays(t, old) {
		switch got := arrays[name]; {
		case want.shape == "" && got.shape == "" && strings.HasPrefix(want.kind, "<U") && strings.HasPrefix(got.kind, "<U"): // a description may be reworded
		case got.kind != want.kind || got.order != want.order || got.shape != want.shape:
			t.Errorf("%s is %q of shape %q, and was %q of shape %q", name, got.kind, got.shape, want.kind, want.shape)
		case got.data != want.data && (want.kind != "<f8" || !slices.EqualFunc(got.floats(), want.floats(), near)):
			t.Errorf("%s holds other values", name)
		}
	}
}
