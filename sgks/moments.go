package sgks

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"example.com/sgksnb/sgks/internal/moments"
	"example.com/sgksnb/sgks/internal/sampling"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
)

// Moments is the result of an Ensemble. It is safe for concurrent use, but for UnmarshalBinary.
//
// Its standard errors measure the sampling alone, and not the error of the path solves. That of a
// Monte Carlo mean is √(variance/paths). The others come from the scatter of 16 independent groups
// of paths, so each is itself uncertain by about a fifth.
type Moments struct {
	problem  Problem
	settings Settings
	header   ensembleHeader
	groups   [sampling.Groups]*moments.Sums

	mean, variance, meanError, varianceError *Field
	warning                                  error // as the solve found it
	// coarse returns what follows the words of ErrAccuracy if a resolution set by hand is far too coarse.
	coarse func() string
	task   *task // nil if the moments were read, and so lack their functions
}

// Mean returns the estimate of E u.
func (m *Moments) Mean() *Field { return m.mean }

// Variance returns the estimate of the variance of u, which is never negative.
func (m *Moments) Variance() *Field { return m.variance }

// MeanError returns the standard error of Mean.
func (m *Moments) MeanError() *Field { return m.meanError }

// VarianceError returns the standard error of Variance.
func (m *Moments) VarianceError() *Field { return m.varianceError }

// Paths returns the number of paths.
func (m *Moments) Paths() (count int) {
	for _, r := range m.header.Ranges {
		count += r.Paths
	}
	return count
}

// Samplings returns the ranges of paths, in order, with those that touch joined into one.
// After a Merge of every job, there is just one.
func (m *Moments) Samplings() []Sampling {
	all := make([]Sampling, len(m.header.Ranges))
	for i, r := range m.header.Ranges {
		all[i] = m.header.sampling(r)
	}
	return all
}

// Problem returns the problem solved. After UnmarshalBinary it lacks its functions.
func (m *Moments) Problem() Problem { return m.problem }

// Settings returns the settings of the path solves, with the choices made filled in.
func (m *Moments) Settings() Settings { return m.settings.clone() }

// Warning returns nil, or an ErrAccuracy: the path solves miss the tolerance, or the paths are too
// few to give standard errors, or a resolution set by hand is far too coarse. To find the last, the first call solves a path.
func (m *Moments) Warning() error {
	if m.warning == nil && m.coarse != nil && m.coarse() != "" {
		return fmt.Errorf("%w%s", ErrAccuracy, m.coarse())
	}
	return m.warning
}

// Merge returns the moments of the paths of both ensembles, and changes neither. Up to round-off they
// are those of one Ensemble over all the paths, in whatever order the parts are merged.
//
// It returns ErrInvalid if the two share a path, or differ in problem, resolution, Seed or Quasi.
// The problems' functions are compared at some hundreds of points. See Warning for ErrAccuracy.
func (m *Moments) Merge(other *Moments) (*Moments, error) {
	if m.isZero() || other.isZero() {
		return nil, errNoMoments
	}
	header, err := m.header.join(other.header)
	if err != nil {
		return nil, err
	}
	first, second := m.coarse, other.coarse // and not the parts themselves, which may then be freed
	sum := &Moments{problem: m.problem, settings: m.settings, header: header, task: cmp.Or(m.task, other.task), coarse: sync.OnceValue(func() string { return cmp.Or(first(), second()) })}
	if sum.problem.Initial == nil {
		sum.problem = other.problem
	}
	for g := range sum.groups {
		sum.groups[g] = moments.New(header.shape())
		sum.groups[g].Add(m.groups[g])
		sum.groups[g].Add(other.groups[g])
	}
	if err := sum.estimate(); err != nil {
		return nil, err
	}
	return sum, nil
}

var errNoMoments = fmt.Errorf("%w: the Moments are nil or empty: get them from Ensemble or UnmarshalBinary", ErrInvalid)

func (m *Moments) isZero() bool { return m == nil || m.mean == nil }

// estimate makes the fields and the warning from the groups.
func (m *Moments) estimate() error {
	h := &m.header
	filled := slices.DeleteFunc(slices.Clone(m.groups[:]), func(g *moments.Sums) bool { return g.Count == 0 })
	if h.Warning != "" {
		m.warning = fmt.Errorf("%w%s", ErrAccuracy, h.Warning)
	}
	if h.Noises > 0 && len(filled) < 3 {
		m.warning = errors.Join(m.warning, fmt.Errorf("%w: the standard errors mean nothing with so few paths (%d): solve at least 3 in a row, or Merge with more",
			ErrAccuracy, m.Paths()))
	}
	e := moments.Estimate(filled, h.Times)
	var fields [4]*Field
	tb := table{h.X, h.Times, trajectory.Cubics}
	if h.Scheme == Spectral && (cubicsMiss(e.Mean, h.Tolerance) || cubicsMiss(e.Variance, 0)) {
		tb.across = trajectory.Smoothly(h.Ends)
	}
	for i, values := range [][][]float64{e.Mean, e.Variance, e.MeanError, e.VarianceError} {
		if slices.ContainsFunc(values, func(row []float64) bool { return math.IsInf(vec.MaxAbs(row), 0) }) {
			return fmt.Errorf("%w: the solution is so large that its moments overflow: measure u in larger units", ErrInvalid)
		}
		fields[i] = &Field{x: h.X, t: h.Times, sample: tb.of(values, i > 0), problem: &m.problem, settings: m.settings, warning: m.Warning, between: m.between}
	}
	m.mean, m.variance, m.meanError, m.varianceError = fields[0], fields[1], fields[2], fields[3]
	return nil
}

// between returns the error of interpolating the moments at t.
func (m *Moments) between(t float64) float64 {
	misfit := func(t float64) float64 {
		return momentsMisfit(m.header.X, m.header.Times, m.mean.sample, m.variance.sample, t)
	}
	if m.task == nil {
		return misfit(t)
	}
	return m.task.between(misfit, m.header.Points, m.header.Times, false)(t)
}

// cubicShare is the error, relative to the largest value, up to which a table of moments is read by cubics.
// Saved moments of smooth solutions then read as they always have.
const cubicShare = 1e-6

// cubicsMiss reports whether cubics in x lose more than that of a table, or a tenth of any tolerance.
// Their error is 3/128 of the fourth difference, which is taken where the points are equally spaced.
func cubicsMiss(table [][]float64, tolerance float64) bool {
	const crowded = 12 // points at each end
	return slices.ContainsFunc(table[1:], func(row []float64) bool {
		sum := 0.0
		for i := crowded; i+4 < len(row)-crowded; i++ {
			sum += math.Abs(row[i] - 4*row[i+1] + 6*row[i+2] - 4*row[i+3] + row[i+4])
		}
		miss := 3.0 / 128 * sum / float64(len(row))
		return miss > cubicShare*vec.MaxAbs(row) || tolerance > 0 && miss > tolerance/10
	})
}
