package sampling

import (
	"math"
	"slices"
	"testing"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/resolution"
	"example.com/sgksnb/sgks/internal/timestep"
	"example.com/sgksnb/sgks/noise"
)

// The third equation is far too fast for the step. It must be left to its own solver, and change no bit of the others.
func TestEquationsAbreastHaveTheBitsOfEachAlone(t *testing.T) {
	var equations []*pde.Equation
	for i := range 8 {
		y, height := float64(i)/8, 1.0
		if i == 2 {
			height = 100
		}
		equations = append(equations, &pde.Equation{Kappa: y, Eta: y * y / 4, Nu: 0.1 + y, B: 20, T: 2, Galilean: true,
			Initial: pde.Own(func(x float64) float64 { return y + height*math.Sin(math.Pi*x/10+y) })})
	}
	for _, points := range []int{32, 48, 86, 256} {
		b := Borrowed{Options: resolution.Options{Memory: 1 << 30}, Points: points, Schedule: timestep.NewSchedule(2, 60, 6), Tolerance: 1e-3}
		for _, count := range []int{1, 2, 5, 8} {
			for i, m := range b.Abreast(t.Context(), equations[:count]) {
				if (m == nil) != (i == 2) {
					t.Fatalf("%d points: equation %d of %d gives %v", points, i, count, m)
				}
				if m == nil {
					continue
				}
				s, err := b.Solver(t.Context(), equations[i])
				if err != nil {
					t.Fatal(err)
				}
				alone, err := s.Solve(t.Context(), [][]noise.Path{nil}, nil)
				if err != nil || alone.Speed != m.Speed || !slices.Equal(alone.Values(nil, s.X, 1.7), m.Values(nil, s.X, 1.7)) {
					t.Errorf("%d points: equation %d of %d differs from its solve alone (%v)", points, i, count, err)
				}
			}
		}
	}
}
