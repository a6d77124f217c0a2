package truncation

// The shares of a target that each kind of omission may take. The omissions are nearly orthogonal, and so
// add in squares: with nodes in two variables, to √(0.36²·(1 + ½) + 0.72² + 0.2²) = 0.87 of the target.
const nodeShare, innerShare, pruneShare = 0.36, 0.72, 0.2

// The plan.
const (
	// The Galerkin product is stiff past the order leadingOrder in the strongest variable, and past
	// innerOrder in the others, which are weak. Such a variable gets nodes.
	leadingOrder, innerOrder = 3, 14
	// A plan with more nodes in all, or more inner terms, would take far longer than path solves.
	mostNodes, mostInnerTerms = 10_000, 3000
	// leastInnerTerms are kept in any case, for those who inspect the expansion.
	leastInnerTerms = 4
	// orderDiscount weighs each further order of a term. High orders come from the few paths and points
	// at which a layer is steep, and so add less to the mean error than their size suggests.
	orderDiscount = 0.75
	// mostSpread bounds the factor by which each further order adds to the square of the error. Many
	// variables of like slope belong to Brownian motions that act apart, and not to one ridge.
	mostSpread = 4
)

// The probes.
const (
	// probeFrames is the number of times at which a plan may end.
	probeFrames = 12
	// The slopes of probedModes time modes are measured, and extrapolated up to mostModes. Each slope
	// that fixes the power law is the root mean square of slopeGroup, since single ones oscillate.
	probedModes, mostModes, slopeGroup = 16, 512, 4
	// Slopes fall as 1/i where the solution feels W, and as 1/i² where it feels only ∫W. At times so
	// early that the probed modes cannot tell which, they are taken to fall with the power earlyDecay.
	slowestDecay, fastestDecay, earlyDecay = 1, 2, 1.8
	// A rule resolves a variable if the highest of tailParts parts of its orders is small.
	tailParts = 8

	// Pairs are predicted among pairedModes time modes, and at most pairedVariables variables, since their
	// number is the square of that. Their strength is measured on mode pairProbe, the first that is fast.
	pairedModes, pairedVariables, pairProbe = 64, 400, 4
	// pairWeight allows for the pairs not all being at their largest at one time.
	pairWeight = 0.7
)

// axisNodes lists the rules with which one variable is probed, each if the last did not resolve it.
var axisNodes = []int{16, 128, 512}
