package npz

import (
	"os"
	"os/exec"
	"path/filepath"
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
