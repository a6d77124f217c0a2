package vec

import (
	"math"
	"strings"
	"testing"
)

func TestNothingIsAllocated(t *testing.T) {
	s := NewSparse([]int32{0, 1}, []int32{0}, []int32{1}, []float64{2})
	eachISA(t, func(t *testing.T) {
		// These arrays stay on the stack unless an argument escapes.
		allocations := testing.AllocsPerRun(10, func() {
			var a, b, c [64]float64
			Mul(5, 7, 3, a[:], 8, b[:], 8, c[:], 8)
			MulAdd(5, 7, 3, a[:], 8, b[:], 8, c[:], 8)
			MulSquare(5, 7, 3, a[:], 8, b[:], 8, c[:], 8)
			s.Product(c[:], a[:], b[:], 7, 8)
			Combine(c[:], 3, 6, 8, []Term{{a[:], b[:], c[:]}, {b[:], a[:], a[:]}})
			Stencil(c[:9], b[:], a[:], &[5]float64{1, 2, 3, 4, 5}, 0.5)
			Sum(c[:], []float64{1, 2}, a[:], b[:])
			MaxAbs(a[:])
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}

func TestBadSizesAreRefused(t *testing.T) {
	x := func(n int) []float64 { return make([]float64, n, n+100) }
	one := []int32{1}
	s := NewSparse([]int32{0, 1, 1}, one, []int32{2}, x(1))
	term := Term{x(4), x(4), x(9)}
	for name, call := range map[string]func(){
		"negative m":         func() { Mul(-1, 3, 4, x(8), 4, x(12), 3, x(6), 3) },
		"short a":            func() { Mul(2, 3, 4, x(7), 4, x(12), 3, x(6), 3) },
		"short b":            func() { MulAdd(2, 3, 4, x(8), 4, x(11), 3, x(6), 3) },
		"short c":            func() { MulSquare(2, 3, 4, x(8), 4, x(12), 3, x(5), 3) },
		"overlapping rows":   func() { Mul(2, 3, 4, x(8), 4, x(12), 3, x(6), 2) },
		"negative stride":    func() { Mul(2, 3, 4, x(8), -4, x(12), 3, x(6), 3) },
		"overflowing stride": func() { Mul(5, 1, 1, x(8), math.MaxInt/2+1, x(1), 1, x(5), 1) },
		"unequal entries":    func() { NewSparse(one, one, nil, x(1)) },
		"descending start":   func() { NewSparse([]int32{1, 0}, one, one, x(1)) },
		"start past the end": func() { NewSparse([]int32{0, 2}, one, one, x(1)) },
		"negative row":       func() { NewSparse(one, one, []int32{-1}, x(1)) },
		"negative length":    func() { s.Product(x(9), x(9), x(14), -1, 5) },
		"short product":      func() { s.Product(x(8), x(9), x(14), 4, 5) },
		"short u":            func() { s.Product(x(9), x(8), x(14), 4, 5) },
		"short v":            func() { s.Product(x(9), x(9), x(13), 4, 5) },
		"no terms":           func() { Combine(x(9), 2, 4, 5, nil) },
		"seven terms":        func() { Combine(x(9), 2, 4, 5, []Term{term, term, term, term, term, term, term}) },
		"odd n":              func() { Combine(x(9), 2, 3, 5, []Term{term}) },
		"short combination":  func() { Combine(x(8), 2, 4, 5, []Term{term}) },
		"short Diag":         func() { Combine(x(9), 2, 4, 5, []Term{term, {x(3), x(4), x(9)}}) },
		"short Off":          func() { Combine(x(9), 2, 4, 5, []Term{term, {x(4), x(3), x(9)}}) },
		"short X":            func() { Combine(x(9), 2, 4, 5, []Term{term, {x(4), x(4), x(8)}}) },
		"short slope":        func() { Stencil(x(5), x(4), x(9), new([5]float64), 1) },
		"short stencil":      func() { Stencil(x(5), x(5), x(8), new([5]float64), 1) },
		"empty sum":          func() { Sum(x(3), nil) },
		"five summands":      func() { Sum(x(3), x(5), x(3), x(3), x(3), x(3), x(3)) },
		"few coefficients":   func() { Sum(x(3), x(1), x(3), x(3)) },
		"short summand":      func() { Sum(x(3), x(2), x(3), x(2)) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if message, _ := recover().(string); !strings.HasPrefix(message, "vec: ") {
					t.Error("the wrapper let it pass")
				}
			}()
			call()
		})
	}
}

func TestPeakIsAFiniteRate(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		if peak := Peak(); !(peak > 0) || math.IsInf(peak, 0) {
			t.Errorf("the peak of %s is %v", Name(), peak)
		}
	})
}
