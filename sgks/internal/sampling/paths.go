package sampling

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/qmc"
	"example.com/sgksnb/sgks/noise"
)

// Brownian returns so many independent paths on [0, T]. The first is noise.Sample(seed, T).
func Brownian(seed uint64, count int, T float64) []noise.Path {
	const stride = 0xd1342543de82ef95 // large and odd, so that nearby seeds share no path
	paths := make([]noise.Path, count)
	for j := range paths {
		paths[j] = noise.Sample(seed+uint64(j)*stride, T)
	}
	return paths
}

// quasiModes is how many coordinates of each Brownian motion are Sobol points, at most.
const quasiModes = 16

// quasiVariables returns how many variables of so many motions can have one of so many dimensions.
func quasiVariables(motions, dimensions int) int {
	if motions = min(motions, dimensions); motions == 0 {
		return 0
	}
	return motions * min(quasiModes, dimensions/motions)
}

// setLeading gives the paths these first coordinates in the basis noise.Drift. The motions take turns,
// so that the first mode of each gets one of the best dimensions of a Sobol point.
func setLeading(paths []noise.Path, point []float64) {
	motions := min(len(paths), len(point))
	for j := range motions {
		xi := make([]float64, len(point)/motions)
		for i := range xi {
			xi[i] = point[i*motions+j]
		}
		paths[j] = paths[j].WithCoordinates(noise.Drift, xi)
	}
}

// Range is the paths of an ensemble, numbered from First. It mirrors sgks.Sampling.
// Saved moments merge with new ones, and so the path of a number must never change.
type Range struct {
	Paths, First int
	Seed         uint64
	Quasi        bool
}

const (
	// Groups is the number of independent groups of an ensemble, whose scatter gives the standard errors.
	// Path i belongs to group i mod Groups, and each group has its own scrambling.
	Groups = 16
	// LastPath is the number after which the Sobol sequences end.
	LastPath int64 = Groups<<32 - 1
)

// Path returns the path with this number, of so many Brownian motions.
func (r Range) Path(number, motions int, T float64) []noise.Path {
	paths := Brownian(qmc.Hash(r.Seed, uint64(number)), motions, T)
	if r.Quasi {
		point := make([]float64, quasiVariables(motions, qmc.Dimensions))
		qmc.Normals(point, qmc.Hash(r.Seed, ^uint64(number%Groups)), uint32(number/Groups))
		setLeading(paths, point)
	}
	return paths
}

// Group returns the number of the first path in a group, and how many paths it has.
func (r Range) Group(group int) (first, count int) { return inGroup(r.First, r.Paths, group, Groups) }

// controlledMotions is how many Brownian motions give control variates, at most.
const controlledMotions = 4

// Controls returns the number of control variates.
func (r Range) Controls(motions int) int {
	if !r.Quasi {
		return 0
	}
	return 2 * min(motions, controlledMotions)
}

// controlsAt returns [path][control] so many control variates at time t: for each Brownian motion in turn, W(t)
// and its mean height above its chord, times √12. All are independent, with mean 0 and variance t.
func controlsAt(paths [][]noise.Path, count int, t float64) []float64 {
	controls := make([]float64, len(paths)*count)
	for i := 0; i < len(controls) && t > 0; i += 2 {
		path := paths[i/count][i%count/2]
		w := path.At(t)
		controls[i], controls[i+1] = w, math.Sqrt(12)*(path.Integral(t)/t-w/2)
	}
	return controls
}

// Paths is a list of paths, made as they are needed.
type Paths struct {
	Count int
	At    func(i int) []noise.Path
}

// Every returns one of every stride paths.
func (p Paths) Every(stride int) Paths {
	return Paths{p.Count / stride, func(i int) []noise.Path { return p.At(i*stride + stride/2) }}
}

const (
	// strata is the number of Stratified paths, and stratifiedModes that of their stratified coordinates.
	strata, stratifiedModes = 64, 4
	// The map s → 19s + 7 mod 64 permutes the strata, and its first 16 powers fill the cube well.
	latticeFactor, latticeShift, latticePowers = 19, 7, 16
	// Stratum s stands at the probability (s + a)/(n − 1 + 2a), with a = outermost. Under 1/2, that
	// puts the ends further out than their medians, since errors grow quickly there.
	outermost      = 0.2
	stratifiedSeed = 0x636865636b << 24
)

// Stratified returns the paths on which every solve checks itself. Their first coordinates make a
// Latin hypercube, which steadies the mean error.
func Stratified(eq *pde.Equation) Paths {
	if eq.Noises() == 0 {
		return Paths{1, func(int) []noise.Path { return nil }}
	}
	return Paths{strata, func(i int) []noise.Path {
		paths := Brownian(stratifiedSeed+uint64(i), eq.Noises(), eq.T)
		point := make([]float64, stratifiedModes*len(paths))
		for v := range point {
			stratum := i
			for range v % latticePowers {
				stratum = (latticeFactor*stratum + latticeShift) % strata
			}
			point[v] = distuv.UnitNormal.Quantile((float64(stratum) + outermost) / (strata - 1 + 2*outermost))
		}
		setLeading(paths, point)
		return paths
	}}
}
