package pde

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestMeanDistanceIsOfSecondOrderOnAnUnevenGrid(t *testing.T) {
	var errs []float64
	for _, n := range []int{50, 100} {
		x, _ := Own(func(s float64) float64 { return math.Pi * s * s }).Evaluate(Evenly(0, 1, n))
		wave, _ := Own(math.Sin).Evaluate(x)
		errs = append(errs, MeanDistance(x, make([]float64, n+1), wave)-2/math.Pi)
	}
	if order := math.Log2(errs[0] / errs[1]); !(math.Abs(order-2) < 0.01) {
		t.Errorf("the errors %g have the order %g", errs, order)
	}
}

func TestDifference(t *testing.T) {
	for _, c := range [][4]float64{{3, -2, 5, 2.5}, {3, 0, 3, 1}, {3, 1e-20, 3, 1}, {0, 0, 0, 0}} {
		absolute, relative := Difference([]float64{1, 5}, []float64{c[0], c[0]}, []float64{c[1], c[1]})
		if absolute != c[2] || relative != c[3] {
			t.Errorf("%g against %g: got %g and %g, want %g", c[0], c[1], absolute, relative, c[2:])
		}
	}
}

func TestGridsKeepTheirEnds(t *testing.T) {
	x := Evenly(0.1, 0.7, 333)
	if thin := Thin(x, 10); len(thin) != 11 || thin[0] != 0.1 || thin[10] != 0.7 || !slices.IsSorted(thin) {
		t.Errorf("got %g", thin)
	}
	if got := []int{Intervals(20, 0.2), Intervals(1, 5), Intervals(1, 1e-300)}; got[0] != 100 || got[1] != 1 || got[2] < 1e9 {
		t.Errorf("got %d intervals", got)
	}
}

func TestStepsForgetRoundOff(t *testing.T) {
	for n := 6.0; n < 3000; n += 6 {
		if exact, shorter := Steps(0.7, 0.7/n), Steps(0.7, 0.7/(n+0.01)); exact != n || shorter != n+6 {
			t.Fatalf("got %g and %g steps, want %g and 6 more", exact, shorter, n)
		}
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	if _, err := NewProfile("Initial", math.Log, new(Lock), 0, 1); !errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), "Initial(0) is -Inf") {
		t.Errorf("a pole gives %v", err)
	}
	if err := CheckMemory(1<<28, 1<<20, "it", "use less"); !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), "2 GiB, and the limit is 1 MiB") {
		t.Errorf("too many numbers give %v", err)
	}
	if full, nan := CheckMemory(128, 1024, "it", ""), CheckMemory(math.NaN(), 1024, "it", ""); full != nil || nan == nil {
		t.Errorf("the limit itself gives %v, and NaN gives %v", full, nan)
	}
}
