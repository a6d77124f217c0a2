package kernelhelpers

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"example.com/sgksnb/sgks"
)

// A field that the helpers overlook would let a stored solve or a saved file stand for another equation.
func TestEveryFieldOfAProblemReachesTheStoreAndTheFiles(t *testing.T) {
	usual := slowSolve
	t.Setenv(storeVariable, t.TempDir())
	slowSolve = 0
	defer func() { slowSolve = usual }()

	solves := func(p sgks.Problem) (solved bool) {
		Must(solveOnce(t.Context(), p, sgks.Settings{Tolerance: 0.02, Frames: 6, Progress: func(sgks.Progress) { solved = true }}))
		return solved
	}
	// The numbers of the table are fixed, so that only its record of the problem can change.
	saved := func(p sgks.Problem) string {
		file := filepath.Join(t.TempDir(), "table.csv")
		Save(file, NewTable("a").Row(1).For(p))
		return string(Must(os.ReadFile(file)))
	}
	base := sgks.Problem{Kappa: 0.1, Nu: 0.1, B: 2 * math.Pi, T: 0.3, Initial: math.Sin, Forcing: wavyNoise(), Boundary: sgks.Pinned()}
	if !solves(base) || solves(base) {
		t.Fatal("the store does not keep the problem")
	}
	for _, f := range reflect.VisibleFields(reflect.TypeOf(base)) {
		if !f.IsExported() {
			continue
		}
		p := base
		switch v := reflect.ValueOf(&p).Elem().FieldByIndex(f.Index).Addr().Interface().(type) {
		case *float64:
			*v += 1e-9
		case *bool:
			*v = !*v
		case *func(float64) float64:
			*v = func(x float64) float64 { return math.Sin(2 * x) }
		case *sgks.Forcing:
			*v = v.Scale(1.001)
		case *sgks.Boundary:
			*v = sgks.Periodic()
		default:
			t.Fatalf("%s is a %v: add an edit of that type here, and a row to problemTerms", f.Name, f.Type)
		}
		if !solves(p) {
			t.Errorf("the store overlooks %s", f.Name)
		}
		if saved(p) == saved(base) {
			t.Errorf("a file overlooks %s: give it a row in problemTerms", f.Name)
		}
	}
}

func TestSweepsAndSlidersKeepTheKindOfNoise(t *testing.T) {
	const sigmaKnob = 3
	fourier := func(size float64) sgks.Forcing {
		return sgks.FourierNoise(0, 2*math.Pi, 2, func(k float64) float64 { return size / (1 + k) })
	}
	for _, f := range []sgks.Forcing{sgks.Uniform(0.5), wavyNoise(), sgks.Profiles(math.Sin, math.Cos).Scale(-0.3), fourier(0.2)} {
		ks := newKnobs(ring(f), 1)
		at := ks.start()
		at[sigmaKnob] = 2 * ticksPerUnit
		slid, _ := ks.apply(at)
		swept := ring(f)
		check(variableNamed("Sweep", "sigma").set(&swept, nil, ks.each[sigmaKnob].value(at[sigmaKnob])))
		if got, want := slid.Forcing.String(), f.Scale(2).String(); got != want || swept.Forcing.String() != want {
			t.Errorf("%v has become %v on a slider and %v in a sweep", f, got, swept.Forcing)
		}
		for j := range f.Count() {
			isNear(t, "σ on a slider", slid.Forcing.At(j, 1), 2*f.At(j, 1), 1e-6)
			isNear(t, "σ in a sweep", swept.Forcing.At(j, 1), slid.Forcing.At(j, 1), 0)
		}
	}
	for _, f := range []sgks.Forcing{wavyNoise().Scale(0), fourier(0), sgks.FourierNoise(0, 1, 2, nil)} {
		refuses(t, "cannot be scaled", func() { Sweep(ring(f), sgks.Settings{}, "sigma", 1) })
		refuses(t, "cannot be scaled", func() { RaceMap(ring(f), sgks.Settings{}, []float64{1}, []float64{1}) })
		if k := newKnobs(ring(f), 1).each[sigmaKnob]; k.low != 0 || k.high != 0 {
			t.Errorf("the slider of %v runs from %d to %d", f, k.low, k.high)
		}
	}
}
