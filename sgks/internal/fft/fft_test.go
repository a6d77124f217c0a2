package fft

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/sgksnb/sgks/internal/vec"
	"gonum.org/v1/gonum/dsp/fourier"
)

func numbers(n int) []float64 {
	random, x := rand.New(rand.NewPCG(uint64(n), 1)), make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

// checkAgainstSums compares the transforms with their definitions, at every stride-th node and mode.
func checkAgainstSums(t *testing.T, modes, nodes, stride int) {
	f := NewPlan(modes, nodes).NewTransform()
	for i, j := range slices.Sorted(slices.Values(f.Order())) {
		if i != j {
			t.Fatalf("the order of %d nodes lacks node %d", nodes, i)
		}
	}
	wave := func(k, place int) complex128 {
		return cmplx.Rect(1, 2*math.Pi*float64(k*f.Order()[place]%nodes)/float64(nodes))
	}
	check := func(name string, got, want complex128, scale float64) {
		if !(cmplx.Abs(got-want) <= 3e-14*scale) {
			t.Fatalf("%d modes, %d nodes: %s gives %v, want %v", modes, nodes, name, got, want)
		}
	}
	c, values, squares := numbers(2*modes), make([]float64, nodes), make([]float64, nodes)
	f.Values(values, c)
	f.Squares(squares, c)
	for place := 0; place < nodes; place += stride {
		want := 0.0
		for k := range modes {
			want += real(complex(c[2*k], c[2*k+1]) * wave(k, place))
		}
		check("Values", complex(values[place], 0), complex(want, 0), math.Sqrt(float64(nodes)))
		check("Squares", complex(squares[place], 0), complex(float64(values[place]*values[place]), 0), 0)
	}
	values = numbers(nodes)
	slopes := make([]float64, len(c))
	f.Sums(c, values)
	f.Filtered(slopes, values, f.NewFilter(func(k int) complex128 { return complex(0, -0.5*float64(k)) }))
	for k := 0; k < modes; k += stride {
		var want complex128
		for place, value := range values {
			want += complex(value, 0) * cmplx.Conj(wave(k, place))
		}
		check("Sums", complex(c[2*k], c[2*k+1]), want, math.Sqrt(float64(nodes)))
		check("Filtered", complex(slopes[2*k], slopes[2*k+1]), complex(0, -0.5*float64(k))*want, float64(k)*math.Sqrt(float64(nodes)))
	}
}

func TestTransformsMatchTheirDefinitions(t *testing.T) {
	for nodes := Size(1); nodes <= 512; nodes = Size(nodes + 1) {
		checkAgainstSums(t, nodes/2, nodes, 1)
		checkAgainstSums(t, (nodes+2)/3, nodes, 1)
	}
	for _, nodes := range []int{800, 1536, 2048, 4320, 15360} {
		checkAgainstSums(t, nodes/3, nodes, 1+nodes/97)
	}
}

func TestTransformsAllocateNothing(t *testing.T) {
	f, c, values := NewPlan(512, 1536).NewTransform(), numbers(1024), make([]float64, 1536)
	if n := testing.AllocsPerRun(3, func() { f.Values(values, c); f.Squares(values, c); f.Sums(c, values) }); n != 0 {
		t.Errorf("%g allocations", n)
	}
}

// BenchmarkRoundTrip squares a function of so many nodes, here and with gonum.
func BenchmarkRoundTrip(b *testing.B) {
	for _, nodes := range []int{96, 192, 320, 1536, 15360} {
		c, values := numbers(nodes/3*2), make([]float64, nodes)
		b.Run(fmt.Sprint("fft/", nodes), func(b *testing.B) {
			f, sums := NewPlan(nodes/3, nodes).NewTransform(), make([]float64, len(c))
			for b.Loop() {
				f.Squares(values, c)
				f.Sums(sums, values)
			}
		})
		b.Run(fmt.Sprint("gonum/", nodes), func(b *testing.B) {
			f, modes, sums := fourier.NewFFT(nodes), make([]complex128, nodes/2+1), make([]complex128, nodes/2+1)
			for k := range nodes / 3 {
				modes[k] = complex(c[2*k], c[2*k+1])
			}
			for b.Loop() {
				for i, value := range f.Sequence(values, modes) {
					values[i] = value * value
				}
				f.Coefficients(sums, values)
			}
		})
	}
}

func TestARowHasTheSameBitsAloneAndInALane(t *testing.T) {
	const rows = 2*vec.MostLanes + 3
	for nodes := Size(1); nodes <= 640; nodes = Size(nodes + 1) {
		for _, modes := range []int{nodes / 2, nodes / 3, nodes/3 - 1, nodes / 5} {
			p, width := NewPlan(modes, nodes), 2*modes
			filter := p.NewFilter(func(k int) complex128 { return complex(1, float64(k)) })
			u, got, peaks := numbers(rows*width), make([]float64, rows*width), make([]float64, rows)
			u[width+2] = math.NaN() // must stay in its row
			s, f, squares, want := p.NewSquarer(filter, rows), p.NewTransform(), make([]float64, nodes), make([]float64, width)
			s.Square(got, u, nil)
			s.Square(got, u, peaks)
			for r := range rows {
				f.Squares(squares, u[r*width:])
				f.Filtered(want, squares, filter)
				if peaks[r] != vec.MaxAbs(squares) || r != 1 && !slices.Equal(got[r*width:][:width], want) {
					t.Fatalf("%d modes, %d nodes: row %d differs", modes, nodes, r)
				}
			}
		}
	}
}

// BenchmarkSquarer gives the time for each row, alone and in lanes.
func BenchmarkSquarer(b *testing.B) {
	for _, nodes := range []int{64, 192, 768, 2048} {
		for _, rows := range []int{1, vec.MostLanes} {
			b.Run(fmt.Sprint(nodes, "/", rows), func(b *testing.B) {
				p, u := NewPlan(nodes/3, nodes), numbers(nodes/3*2*rows)
				s, dst := p.NewSquarer(Filter{p.sums}, rows), make([]float64, len(u))
				for b.Loop() {
					s.Square(dst, u, nil)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
			})
		}
	}
}
