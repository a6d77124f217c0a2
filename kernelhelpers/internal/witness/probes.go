package witness

import (
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
)

// The probes of this file name the folders of clusters. They are the arguments at which the solver of
// the first release with clusters checked a problem, and must not follow today's solver.
const (
	probeIntervals = 200 // of [A, B]
	timeIntervals  = 60  // of [0, T]
	// At these primes it asked whether more than manyProfiles were waves, and at the second whether σ was uniform.
	fewWaveProbes, manyWaveProbes = 521, 2039
	manyProfiles                  = 8

	boundaryValues = "Problem.Boundary.conditions.Value"
)

// Outline returns a sketch at the probes. It needs no solve, and no list beside it.
func (w *Witness) Outline() Sketch {
	probes := w.probes()
	return w.sketch(func(place string) list { return listOf(probes[place]) })
}

// Names yields the hash of the problem at the probes, and then each other hash that the released solver may have
// given it: that solver tried σ at more points where it looked uniform or like waves, and stopped at a wrong number.
func (w *Witness) Names() iter.Seq[string] {
	return func(yield func(string) bool) {
		p, probes := w.Problem, w.probes()
		more := [][]float64{nil, evenly(p.A, p.B, manyWaveProbes)}
		if p.Noises() > manyProfiles {
			var waves []float64
			for _, share := range []float64{math.Phi - 1, math.Sqrt2 - 1, 1} {
				waves = append(waves, min(p.B, p.A+share*(p.B-p.A)))
			}
			for _, n := range []int{fewWaveProbes, manyWaveProbes} {
				waves = slices.Concat(waves, evenly(p.A, p.B, n))
				more = append(more, waves)
			}
		}
		for _, x := range more {
			calls := maps.Clone(probes)
			calls[profiles] = callsAt(evenly(p.A, p.B, probeIntervals), x)
			if !yield(w.hash(calls)) {
				return
			}
			if delete(calls, boundaryValues); w.fields[boundaryValues] != nil && !yield(w.hash(calls)) {
				return
			}
		}
		yield(w.hash(nil))
	}
}

func (w *Witness) probes() map[string][]string {
	p := w.Problem
	x, t := callsAt(evenly(p.A, p.B, probeIntervals)), evenly(0, p.T, timeIntervals)
	random, arguments := rand.New(rand.NewPCG(1, 1)), make([]float64, 1+p.Noises())
	noisy := []string{string(encode(nil, arguments...))}
	for _, arguments[0] = range t {
		for j := range p.Noises() {
			arguments[1+j] = math.Sqrt(arguments[0]) * random.NormFloat64()
		}
		noisy = append(noisy, string(encode(nil, arguments...)))
	}
	slices.Sort(noisy)
	return map[string][]string{"Problem.Initial": x, profiles: x, boundaryValues: callsAt(t), "Problem.Boundary.conditions.Random": slices.Compact(noisy)}
}

// callsAt returns the calls at the points, each once and in order.
func callsAt(points ...[]float64) (calls []string) {
	for _, x := range slices.Concat(points...) {
		calls = append(calls, string(encode(nil, x)))
	}
	slices.Sort(calls)
	return slices.Compact(calls)
}

func evenly(a, b float64, intervals int) []float64 {
	x := make([]float64, intervals+1)
	for i := range x {
		x[i] = a + (b-a)*float64(i)/float64(intervals)
	}
	x[intervals] = b
	return x
}
