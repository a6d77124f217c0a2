package density

// Sizes are in standard deviations of the expansion.
const (
	// negligible is the size under which a coefficient counts as zero.
	negligible = 1e-8
	// A series of highOrder or more is cut off where its last terms take over, but not before leastTrusted.
	highOrder, leastTrusted = 8, 3

	// lineEnd is where a line stops. The normal distribution has a mass of 3e-12 beyond ±lineEnd.
	lineEnd = 7
	// mostCells is the most on one line. A function that has more waves than these can follow is sampled well by them.
	mostCells = 1 << 16
	// widening spreads the first coordinate of the lines, so that a few of them reach far into the tails.
	widening = 1.4
	// alignedAxes is the number of variables that get an early Sobol coordinate of their own.
	alignedAxes = 4
	// dependent is the share of a direction under which what is new in it is mostly round-off.
	dependent = 1e-6
	// batch is the number of lines evaluated at once, so that they stay in the cache.
	batch = 64

	// leastWidth is the narrowest Gaussian that still smooths the steps between segments.
	leastWidth = 0.02
	// There are binsPerWidth bins to the width of a Gaussian, so that the mixture has no ripple.
	// None is wider than widestBin, and at most mostBins lie on each side of the mean.
	binsPerWidth, widestBin, mostBins = 6, 0.04, 1 << 15
	// window is the number of widths past which a Gaussian counts as zero: it has fallen to 2e-22.
	window = 10
	// A quantile is found to quantileError widths. After newtonSteps, Newton's method is not converging,
	// and bisection takes over, for which mostSteps are more than double precision needs.
	quantileError, newtonSteps, mostSteps = 1e-10, 12, 100
)
