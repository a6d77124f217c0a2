package sgks

import (
	"fmt"
	"math"

	"example.com/sgksnb/sgks/internal/qmc"
	"example.com/sgksnb/sgks/noise"
)

// Sampling says which paths an Ensemble solves: those numbered First to First + Paths − 1.
// A path depends only on Seed, Quasi and its number, so ranges can run as separate jobs and be merged.
type Sampling struct {
	Paths, First int
	Seed         uint64
	// Quasi asks for randomised quasi-Monte Carlo in place of plain Monte Carlo. The paths are still
	// full Brownian paths, but their leading coordinates in the basis noise.Drift are scrambled Sobol
	// points, and the known laws of W(t) and of its integral correct the moments. Short of the chaotic regime
	// this is far more accurate at the same cost, and most so if Paths is a power of two.
	Quasi bool
}

const (
	// groups is the number of independent groups, whose scatter gives the standard errors.
	// Path i belongs to group i mod groups, and each group has its own scrambling.
	groups = 16
	// lastPath is the number of the last path, after which the Sobol sequences end.
	lastPath int64 = groups<<32 - 1
	// quasiModes is how many coordinates of each Brownian motion are Sobol points, at most.
	quasiModes = 16
	// maxControls is how many Brownian motions give control variates, at most.
	maxControls = 4
)

// Sample returns the Brownian paths of the member with this number, one for each of the problem's
// noises. Given to SolvePath with the ensemble's settings, they reproduce that member.
func (m Sampling) Sample(p Problem, number int) []noise.Path {
	paths := p.Sample(qmc.Hash(m.Seed, uint64(number)))
	if !m.Quasi || len(paths) == 0 {
		return paths
	}
	// The motions take turns, so that the first mode of each gets one of the best dimensions.
	motions := min(len(paths), qmc.Dimensions)
	point := make([]float64, motions*min(quasiModes, qmc.Dimensions/motions))
	qmc.Normals(point, qmc.Hash(m.Seed, ^uint64(number%groups)), uint32(number/groups))
	xi := make([]float64, len(point)/motions)
	for j := range motions {
		for i := range xi {
			xi[i] = point[i*motions+j]
		}
		paths[j] = paths[j].WithCoordinates(noise.Drift, xi)
	}
	return paths
}

func (m Sampling) check() error {
	switch {
	case m.Paths < 1:
		return fmt.Errorf("%w: Sampling.Paths is %d: give the number of paths to solve, such as 1024", ErrInvalid, m.Paths)
	case m.First < 0:
		return fmt.Errorf("%w: Sampling.First is %d: paths are numbered from 0", ErrInvalid, m.First)
	case int64(m.Paths-1) > lastPath-int64(m.First):
		return fmt.Errorf("%w: %d paths from number %d on go past the last, which is number %d: lower Sampling.Paths or Sampling.First",
			ErrInvalid, m.Paths, m.First, lastPath)
	}
	return nil
}

// controls returns the number of control variates.
func (m Sampling) controls(noises int) int {
	if !m.Quasi {
		return 0
	}
	return 2 * min(noises, maxControls)
}

// setControls fills dst with the control variates at time t: for each Brownian motion in turn, W(t) and
// its mean height above its chord, times √12. All are independent, with mean 0 and variance t.
func setControls(dst []float64, paths []noise.Path, t float64) {
	clear(dst)
	for j := 0; j < len(dst)/2 && t > 0; j++ {
		w := paths[j].At(t)
		dst[2*j], dst[2*j+1] = w, math.Sqrt(12)*(paths[j].Integral(t)/t-w/2)
	}
}

// members returns the number of the first path in a group, and how many paths it has.
func (m Sampling) members(group int) (first, count int) {
	skipped := (group + groups - m.First%groups) % groups
	return m.First + skipped, (m.Paths - skipped + groups - 1) / groups
}
