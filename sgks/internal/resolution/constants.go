package resolution

// The constants that steer a study.
const (
	// fewestPoints is where a search starts. Fewer modes would save next to nothing.
	fewestPoints = 32
	// leastWork is what a study may spend however short the time limit: about a tenth of a second.
	// A trial that costs less is finished even if chaos has made it useless.
	leastWork = 2e9
	// leastTimeShare is the least part of the time limit that a study may take on a slow machine.
	leastTimeShare = 0.25
	// The stochastic convolution of one Brownian motion may be off by a tolerance over convolutionShare,
	// and those of all motions together by a tolerance over convolutionsShare.
	convolutionShare, convolutionsShare = 20, 5
	// A step of one Brownian motion costs motionCost to draw, and channelCost for each mode that it drives.
	motionCost, channelCost = 500, 20
	// comparedFrames is at how many frames runs with many Brownian motions are compared. The convolutions
	// then cost more than the steps, and an error that sums over many motions varies little in time.
	comparedFrames = 30
	// roughShare is the default tolerance under rough noise, as a part of the size of the solution.
	// Where that binds a sample too it is roughSampleShare, since the error of N paths is about the size over √N.
	roughShare, roughSampleShare = 0.01, 0.05
	// finestStart is the least error, relative to the solution, for which a search starts with more modes. So a tolerance
	// that is out of reach passes through the levels of looser ones, and ends no worse.
	finestStart = 1e-6
	// searchRuns is about how many runs of a level a whole search costs.
	searchRuns = 10

	// heldTrials is how many runs a search holds at once.
	heldTrials = 4
	// lastRunShare is the part of the work that is kept for the run itself, where chaos cuts the trials short.
	lastRunShare = 0.5
	// pilotSeed is far from the seeds that users pick, so that no result is checked on its own path.
	pilotSeed = 0x70696c6f74 << 24
	// fieldPilots are enough with many Brownian motions, since each path then averages over them.
	fieldPilots = 2

	// surveyFrames is the finest of the 30, 60 and 120 frames that a survey judges.
	surveyFrames = 120
	// spreadShare is the relative accuracy of the linear response in the Scale.
	spreadShare = 1e-3
	// surveySteps is the number of steps after which a survey has seen enough.
	surveySteps = 20_000
	// surveyTolerance is the part of the data, in root mean square, that a survey may leave unresolved.
	surveyTolerance = 0.05
	// sampledStride is the number of frames between two looks at the size of a real path.
	sampledStride = 10
	// surveyDrift is the slope, in standard deviations, of the fast path of a survey.
	surveyDrift = 1.5
	// Runs that go on blowing up may be aliased. After aliasedRuns failures they get modes enough to damp
	// short waves. A survey that has those adds more after every aliasedRuns, up to aliasedPoints.
	aliasedRuns, aliasedPoints = 4, 128

	// richardson turns the difference from a finer run into an error. The difference understates
	// it where convergence is slow, as on a rough path.
	richardson = 1.5
	// stepsFirst: the step is refined first unless its error is so many times less than that in x.
	// A step near the stability limit also inflates the difference between two numbers of modes.
	stepsFirst = 4
	// From manyPoints on, the modes are doubled while their error is farGap times too large and falls by less than that.
	// Smaller strides would spend the work before they arrived.
	manyPoints, farGap = 256, 16
	// A finer level replaces the best so far unless its error is worseLevel times as large.
	worseLevel = 2
	// A search has met round-off if mostStalls refinements each leave more than stallRatio of an
	// error that is under roundOff times the solution.
	mostStalls, stallRatio, roundOff = 3, 0.7, 1e-9

	// perturbation is how far, relative to the solution, a second run starts from the first path's.
	// Its growth G(t) ≈ e^{λt} measures the largest Lyapunov exponent λ, and says how errors grow.
	perturbation = 1e-11
	// benignGrowth is the G up to which a run must meet its goal in any case.
	benignGrowth = 30
	// roughGrowth takes its place for the statistics of chaos under rough noise. The error of a path is
	// then mostly random, and falls so slowly with the step that following it further would cost tenfold.
	roughGrowth = 1
	// lostGrowth is the G past which no two runs can be expected to agree.
	lostGrowth = 1e8

	// visible is the interpolation error in time, relative to the solution, that a picture cannot show.
	visible = 2e-4
	// mostSaved is the most numbers that extra frames for a picture may hold: 32 MB.
	mostSaved = 4 << 20
	// frameGain is what doubling the frames gains at least, on a solution with a rough forcing.
	frameGain = 8
)

// The values of Request.MostGrowth.
const (
	// ForStatistics gives up single paths early: their statistics are sound in any case.
	ForStatistics = 1e3
	// ForSamples follows single paths no further than a sample needs, which solves realizations apart.
	ForSamples = benignGrowth
	// ForOnePath follows a path for as long as double precision can.
	ForOnePath = 1e7
)
