package vec

import "testing"

// The path of a seed must never change, and so every bit counts.
func TestWalkHasTheBitsOfItsFormula(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		arena, scales, h := newArena(t), [2]float64{0.3, 0.07}, 0.01
		for _, steps := range upTo(5, 600, piece+3)[1:] {
			arena.reset()
			w, z, normals := arena.vector(steps+1), arena.vector(steps+1), arena.vector(2*steps)
			Walk(w, z, normals, &scales, h)
			for k := range steps {
				rise, area := scales[0]*normals[2*k], scales[1]*normals[2*k+1]
				if !same(w[k+1], w[k]+rise) || !same(z[k+1], z[k]+h*(w[k]+rise/2+area)) {
					t.Fatalf("step %d of %d gives %v and %v", k, steps, w[k+1], z[k+1])
				}
			}
		}
	})
}
