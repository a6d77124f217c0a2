package fd

// The paper's Δx and Δt.
const paperSpacing, paperStep = 0.2, 0.005

// The grid and the frames.
const (
	// ghosts is the number of nodes beyond each end of a row, as the five-point stencil needs, and
	// minPoints the number of intervals that holds one stencil.
	ghosts, minPoints = 2, 4
	// The usual numbers of intervals between saved times. A path is rough, and has only one row.
	chaosFrames, pathFrames = 120, 600
	// leastDeterminant is the share of its parts under which the determinant of two conditions has
	// cancelled, so that they would amplify the error of the differences a hundredfold.
	leastDeterminant = 0.01
	// maxPhase is the largest angle by which a cosine mode may turn in one step, if it is to force its
	// term directly. Past it the Adams rule would get the integral of the mode wrong by over 0.5%.
	maxPhase = 0.5
)

// Stability.
const (
	// stabilityRadius bounds |z| wherever amplification(z) ≤ 1 in the left half-plane.
	stabilityRadius = 2.5
	// neutral is the largest amplification that counts as 1.
	neutral = 1 + 1e-12
	// The symbol is sampled every 2°, and the modes at an end are those of endNodes nodes, past which they
	// have decayed. Together they give the stability limit to 0.5%.
	symbolSamples, endNodes = 90, 24
	// margin is the share of the stability limit that a chosen step takes.
	margin = 0.9
	// A step is chosen for paths that stray pathDeviations standard deviations of W(T), as one in 70,000
	// exceeds. Terms in several variables reach mixedExtent times as far as those in one.
	pathDeviations, mixedExtent = 4.5, 1.5
	// dataSamples is the number of intervals of time at which the boundary data are tried for their speed.
	dataSamples = 60
	// maxGrowth is the logarithm of the factor by which errors may grow before a run is stopped.
	maxGrowth = 3
	// headroom is the factor by which the speed is raised for a check, so that most steps need none.
	headroom = 1.25
	// A run is checked every checkSteps steps, or after checkValues values, so that a cancellation is prompt.
	checkSteps, checkValues = 8, 1 << 20
	// retries is the number of further runs, each for twice the speed, when the step is ours to choose.
	retries = 3
)

// Time and memory.
const (
	// Estimated seconds of one core. They count arithmetic, so that a refusal is the same on any machine.
	secondsPerStep, secondsPerRow, secondsPerValue, secondsPerProduct = 2e-7, 2e-7, 5e-9, 5e-10
	// secondsPerPath is the time to read a path between its stored values.
	secondsPerPath = 2e-6
	// A run may take chosenSeconds with a step of our choice, and givenSeconds, a month, with the user's.
	chosenSeconds, givenSeconds = 60, 30 * 86_400
	// pieceWork is the number of multiplications in a piece of the product: enough to be worth waking a
	// goroutine for, and few enough to notice a cancellation at once.
	pieceWork = 1 << 18
	// workArrays is the number of arrays as large as the state: five in the stepper and three in the system.
	workArrays = 8
	// A set lists at most maxTerms, at bytesPerTerm. An entry of its tensor takes bytesPerEntry with its copy.
	maxTerms, bytesPerTerm, bytesPerEntry = 1 << 24, 256, 64
)
