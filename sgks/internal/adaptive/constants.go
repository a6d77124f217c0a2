package adaptive

import "example.com/sgksnb/sgks/internal/sampling"

// The constants that steer a search.
const (
	// studyShare is the part of the budget for choosing the resolution.
	studyShare = 0.1
	// Studied is the progress after the study.
	Studied = 0.2
	// It has come so far after the probes, and after the first solve. The check takes the rest.
	probed, solved = 0.35, 0.85
	// knownShare is the part of the tolerance that a study of paths may state.
	knownShare = 3 * sampling.ErrorShare
	// errorShare is the part of the tolerance for each of the errors in x and in t. The rest is the truncation's.
	errorShare = 0.15
	// mostFrames bounds the frames chosen, since every term is saved in each.
	mostFrames = 240
	// finestInterpolation is the least error, relative to the solution, for which frames are added.
	finestInterpolation = 1e-5
	// linearModes is the number of time modes that get a term where the tail is exact, up to linearTerms in all.
	linearModes, linearTerms = 16, 1024

	// firstAim is the part of the tolerance at which the first plan aims, since plans are often optimistic.
	firstAim = 0.6
	// A plan that misses aims next at the error that would just have passed, times nextAim. That is
	// held between leastCut and mostCut of its target, so that a pass is neither futile nor a leap in the dark.
	nextAim, leastCut, mostCut = 0.8, 0.75, 0.1
	// loosening is the ratio between the targets tried when the work does not suffice; earlyLoosening
	// is that for plans that end before T.
	loosening, earlyLoosening = 1.25, 4
	mostPasses                = 5
	// useless is the error, relative to the solution, past which a plan had better give up the later times.
	useless = 0.02
	// farMiss is the ratio of the error to its target that points to steps at the edge of stability,
	// and not to missing terms.
	farMiss = 5
	// A pass is worth making if it has leastGrowth times the work of the last, and was worth it if it
	// leaves less than leastGain of the error.
	leastGrowth, leastGain = 1.2, 0.9
	// A tolerance more than tight times under the default is first weighed at the default resolution.
	// If no plan reaches T there, the resolution aims at the default over unreachable.
	tight, unreachable = 4, 10
	// firstLook is the part of [0, T] that is probed first where perturbations grow. It then doubles.
	firstLook = 16

	// The parts of the budget. The first pass has no deadline, and so must be short on any machine.
	// All passes together leave some for the study and the checks. An expansion that cannot reach T is
	// of little use, and gets little: one plan, and one retry that aims at retryAim of the tolerance.
	firstPassShare, passesShare, earlyShare, retryShare, checkShare = 1.0 / 12, 0.85, 1.0 / 20, 1.0 / 8, 1.0 / 20
	retryAim                                                        = 0.25
	// worthPaths is the work, in path solves, past which Cheap leaves a problem to sampling. A typical sample takes
	// fewer, but an expansion also gives sharper densities and instant realizations.
	worthPaths = 3500
	// A path of a sample counts as leastPathSteps steps at least, since to draw it and take its values costs that much.
	leastPathSteps = 60
	// controlledPaths is the size of a sample that halves the error of its control variate, and a little more.
	controlledPaths = 8
	// Cheap makes at most cheapPasses, and seeks a control variate among targets that are controlLoosening apart.
	cheapPasses, controlLoosening = 2, 1.6
	// A plan serves a similar equation for which it is at most similarWork times the work. Past that its noise is far stronger.
	similarWork = 3
	// planMemory is the part of the memory limit that a plan may hold. The best result so far has the rest.
	planMemory = 0.7

	// confidence is the number of standard errors by which the mean error on the paths of the check must
	// clear the tolerance. Errors are skewed, so that it is more than a normal law would ask.
	confidence = 3.5
	// The check takes at least fewestChecks paths. The errors of a linear problem vary little, and take quickChecks.
	// So does a repeated plan, since the expansion in uncertain inputs of which it is a part is measured again as a whole.
	fewestChecks, quickChecks = 4, 16
)
