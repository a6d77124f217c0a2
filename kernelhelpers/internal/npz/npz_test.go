package npz

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestNumPyReadsEveryKindOfArray(t *testing.T) {
	if exec.Command("python3", "-c", "import numpy").Run() != nil {
		t.Skip("needs python3 with NumPy")
	}
	file, err := os.Create(filepath.Join(t.TempDir(), "a.npz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if err := Write(file, []Array{
		Numbers("u (mean)", []float64{1, 2, 3, 4, 5, -0.5}, 2, 3), Numbers("u, mean", []uint64{1 << 63}),
		Numbers("", []int64{}, 1, 0), Texts("labels", []string{"ξ₁", ""}, 2),
	}); err != nil {
		t.Fatal(err)
	}
	const want = `u_mean float64 [[1.0, 2.0, 3.0], [4.0, 5.0, -0.5]]
u_mean_2 uint64 9223372036854775808
array int64 [[]]
labels <U2 ['\u03be\u2081', '']
`
	got, err := exec.Command("python3", "-c", "import sys, numpy\nfor k, v in numpy.load(sys.argv[1]).items(): print(k, v.dtype, ascii(v.tolist()))", file.Name()).CombinedOutput()
	if err != nil || string(got) != want {
		t.Errorf("%v\n%s", err, got)
	}
}

func TestTheObviousNameHoldsItsOwnLabel(t *testing.T) {
	for labels, want := range map[string]string{
		"eta = -0.1|eta = 0.1":                    "eta_minus_0_1|eta_0_1",
		"η = 1|η = −1|η = −1: steps|η = −2":       "η_1|η_minus_1|η_minus_1_steps|η_2",
		"1e-3|1e+3|x < 1|x > 1|u|-u":              "1e_minus_3|1e_plus_3|x_under_1|x_over_1|u|minus_u",
		"a = 1|a = 1|a = 1.2":                     "a_1|a_1_3|a_1_2",
		"a = -1|a = -1|semi-exact|semi exact|%|%": "a_1|a_1_2|semi_exact|semi_exact_2|array|array_2",
	} {
		if got := strings.Join(names(strings.Split(labels, "|")), "|"); got != want {
			t.Errorf("%s: got %s, want %s", labels, got, want)
		}
	}
}
