package spectral

import (
	"fmt"
	"math"

	"example.com/sgksnb/sgks/internal/pde"
)

// leastBanded is the number of polynomials from which a banded step is no slower than a dense one,
// even on a block of paths. It is far quicker to prepare.
const leastBanded = 384

// isBanded reports whether so many modes get banded operators. A linear equation keeps its
// eigenvectors for as long as they can be had: its step then needs no product at all.
func isBanded(eq *pde.Equation, points int) bool {
	if eq.Linear {
		return eq.Ends != pde.Periodic && points > largestDiagonal
	}
	return eq.Ends != pde.Periodic && points >= leastBanded
}

// The numbers that a system of n modes and its time stepper hold, as measured.
const (
	fourierNumbers = 100  // times n
	denseNumbers   = 40   // times n²
	bandedNumbers  = 2000 // times n, most of them in the factors of a stochastic convolution
	motionNumbers  = 140  // times n, for the kernels of each Brownian motion, unless it drives just one Fourier mode
)

// CheckMemory returns ErrTooLarge if a system with so many modes and its time stepper pass the memory limit.
func CheckMemory(eq *pde.Equation, points int, memory int64) error {
	n := float64(points)
	numbers := denseNumbers * n * n
	switch {
	case eq.Ends == pde.Periodic:
		numbers = fourierNumbers * n
	case isBanded(eq, points):
		numbers = bandedNumbers * n
	}
	if motions := eq.Noises(); motions > pde.ManyNoises && (eq.Waves == nil || eq.Ends != pde.Periodic) {
		return pde.CheckMemory(numbers+motionNumbers*n*float64(motions), memory, fmt.Sprintf("%d Brownian motions on %d modes in x", motions, points), "use fewer of either")
	}
	return pde.CheckMemory(numbers, memory, fmt.Sprintf("%d modes in x", points), "use fewer Points")
}

// The work on n modes, in floating-point operations at the speed of a dense product, as measured.
const (
	denseSetup  = 500 // times n³, for the eigenvectors
	bandedSetup = 1e6 // times n

	// A nonlinear step makes eight transforms.
	denseTransforms = 24  // times n²: each a product with n × 3n/2 numbers
	denseStages     = 200 // times n
	fourierStep     = 260 // times n·log₂ n
	bandedStep      = 1e4 // times n, with eight banded solves

	// A linear step is one stage.
	diagonalStage, stageOverhead = 100, 1000 // times n, and times 1
	bandedStage                  = 1000      // times n, for two banded solves
)

// SetupCost returns the work of preparing a system and a time step, in the unit of Cost.
func SetupCost(eq *pde.Equation, points int) float64 {
	switch {
	case eq.Ends == pde.Periodic:
		return 0
	case isBanded(eq, points):
		return bandedSetup * float64(points)
	}
	return denseSetup * math.Pow(float64(points), 3)
}

// Cost returns the work of one step of one row with so many modes, in floating-point operations at
// the speed of a dense product.
func Cost(eq *pde.Equation, points int) float64 {
	n, banded := float64(points), isBanded(eq, points)
	switch {
	case eq.Linear && banded:
		return bandedStage * n
	case eq.Linear:
		return diagonalStage*n + stageOverhead
	case banded:
		return bandedStep * n
	case eq.Ends == pde.Periodic && points > largestDense:
		return fourierStep * n * math.Log2(n)
	}
	return denseTransforms*n*n + denseStages*n
}
