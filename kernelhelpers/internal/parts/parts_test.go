package parts

import (
	"context"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/slurm"
	"example.com/sgksnb/kernelhelpers/internal/witness"
	"example.com/sgksnb/sgks"
)

var names = []string{"a", "b", "c"}

// solveHere does the work of three parts for a problem with this initial value, and returns those that it had to solve.
// It is interrupted in the part named stop.
func solveHere(t *testing.T, folder string, initial func(float64) float64, stop string) (w *Work, solved []string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	seen, err := witness.Watch(sgks.Problem{Nu: 1, B: 1, T: 1, Initial: initial}, sgks.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	w = New(folder, "kind", "", seen)
	w.Key, w.Plan = "key", func(_, _ []string) []string { return names }
	w.Solve = func(_ context.Context, part string, _ func(float64)) ([]byte, error) {
		if seen.Problem.Initial(0.5); part == stop {
			cancel()
			return nil, ctx.Err()
		}
		solved = append(solved, part)
		return []byte(part), nil
	}
	if err := w.Begin(ctx); err != nil {
		t.Fatal(err)
	}
	if _, err := w.Here(ctx, func(sgks.Progress) {}); (stop == "") != (err == nil) || err != nil && !errors.Is(err, context.Canceled) {
		t.Fatalf("interrupted in %q: %v", stop, err)
	}
	return w, solved
}

func TestOnlyWhatIsMissingDamagedOrForeignIsSolved(t *testing.T) {
	folder := t.TempDir()
	expect := func(when string, initial func(float64) float64, stop string, want ...string) *Work {
		w, solved := solveHere(t, folder, initial, stop)
		if !slices.Equal(solved, want) {
			t.Errorf("%s it solved %v, want %v", when, solved, want)
		}
		return w
	}
	expect("until the interrupt", math.Sin, "b", "a")
	w := expect("after the interrupt", math.Sin, "", "b", "c")
	if err := os.Truncate(w.sound["b"].path, 20); err != nil {
		t.Fatal(err)
	}
	expect("after damage", math.Sin, "", "b")
	lists, _ := filepath.Glob(w.path("parts", "*"+listExtension))
	if len(lists) != 1 || os.WriteFile(lists[0], []byte{200}, 0o600) != nil {
		t.Fatalf("the parts rest on the calls in %q, want one list for all", lists)
	}
	expect("after damage to the calls", math.Sin, "", names...)
	expect("after their repair", math.Sin, "")
	expect("for another function", math.Cos, "", names...)
	if data, err := expect("for the first again", math.Sin, "").Load("c"); string(data) != "c" {
		t.Errorf("got %q, %v", data, err)
	}
}

func TestAnOldCLibraryIsNamedWithItsCure(t *testing.T) {
	a := attempt{Task: slurm.Task{ID: "7_0", State: "FAILED"}, job: filepath.Join(t.TempDir(), "job")}
	if err := os.WriteFile(a.job+"-0.log", []byte("a: /lib64/libc.so.6: version `GLIBC_2.34' not found (required by a)\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := a.report("1-9"); !strings.Contains(got, "GLIBC_2.34") || !strings.Contains(got, "CGO_ENABLED=0") {
		t.Error(got)
	}
}

func TestAQuotedWordStaysText(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	for _, word := range []string{"", "it's", "$(echo x) `echo y` $HOME", "a\nb; *", `\'"`} {
		if got, err := exec.Command("sh", "-c", "printf %s "+quote(word)).Output(); err != nil || string(got) != word {
			t.Errorf("%q came back as %q, %v", word, got, err)
		}
	}
}
