package propagator

// The quadrature.
const (
	// A node of weight w adds about √w times its value to the error where the law has its mass. So it is
	// dropped if w < floorFactor·tolerance², held between round-off and a weight that a picture could show.
	floorFactor, leastFloor, mostFloor = 0.2, 1e-14, 1e-7
	// leastTrusted is the |ξ| up to which any rule is trusted: one with few nodes is a polynomial of low
	// order, which extrapolates well. One path in 150,000 lies beyond.
	leastTrusted = 4.5
	// cornerCut bounds Σ order_v/nodes_v. The far corner of a product rule holds little but aliasing.
	cornerCut = 1.25

	// stiffOrder is the order in one variable above which the Galerkin product needs very short steps.
	stiffOrder = 8
	// For terms that the user chose, only the first mostOuter variables get nodes, and in all at most
	// nodesPerTerm·terms + spareNodes. More would cost more than the short steps.
	mostOuter, nodesPerTerm, spareNodes = 3, 10, 100
	// pruneTimes is the number of equally spaced times at which terms are weighed. Sizes change slowly.
	pruneTimes = 3
	// normPoints is enough points for the norm of a row of at most normWidth modes. The values of
	// normRows rows stay in the cache.
	normPoints, normWidth, normRows = 100, 64, 12
)

// The time step.
const (
	// The speed is predicted from speedModes time modes, since the others add little to W, at speedTimes times.
	speedModes, speedTimes = 4, 12
	// mostSubsteps ends the search for a stable step. A plan that needs more is refused for its cost.
	mostSubsteps = 10_000
	// mostHalvings bounds how often a run that is too fast for its step is repeated.
	mostHalvings = 4
	// tailTimes is the number of intervals on which the mean flux of the tail is taken as linear in time.
	tailTimes = 60
)

// The cost of a plan, as measured in the unit of spectral.Cost, and how its work is divided.
const (
	// The work for each channel of a mode, each entry of the tensor at a point in x, and each entry of the transform.
	channelWork, entryWork, transformWork = 20, 30, 3
	// A running row holds so many arrays of modes and of points in x, and an entry of the tensor takes entrySize numbers.
	modeArrays, pointArrays, entrySize = 6, 3, 5
	// concurrentRuns stands in for the number of workers, on which a plan must not depend.
	concurrentRuns = 16
	// partWork is the least number of products, in one stage, that pays for a goroutine's wait at the barrier.
	partWork = 100_000
	// pointsPerJob is few enough that the points of a probe make jobs to share.
	pointsPerJob = 6
	// chunk is the number of rows of the transform that one job applies.
	chunk = 96
)
