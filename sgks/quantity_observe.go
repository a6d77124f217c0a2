package sgks

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/density"
	"example.com/sgksnb/sgks/internal/empirical"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/quantity"
	"example.com/sgksnb/sgks/internal/sampling"
)

// History returns the quantity at each saved time.
func (f *Field) History(q Quantity) (*Statistic, error) { return f.observer(f.t).history(q) }

// Spectrum returns the power spectrum S(k) = L·|û(k)|², with û(k) = (1/L)∫u·e^(−ikx) dx and L = B − A,
// at the k = 2π/L, 4π/L, ... that the solve resolves. The variance of u over x is 2·ΣS/L.
// It is averaged over the saved times in [from, to]. For a single time, give that twice.
func (f *Field) Spectrum(from, to float64) (*Statistic, error) {
	return f.observerOf(from, to).spectrum(from, to)
}

// Correlation returns C(r), the mean over x of v(x)·v(x + r), where v is u less its mean over x, for r up to L/2.
// Between walls, x runs only as far as x + r stays in the domain. The times are those of Spectrum.
func (f *Field) Correlation(from, to float64) (*Statistic, error) {
	return f.observerOf(from, to).correlation(from, to)
}

// History returns the expectation of the quantity against time, with its error and the quantity's deviation.
//
// It comes from up to 4,096 realizations: those that a sample has kept, or else those of the expansion, which
// the first call makes. The Energy comes from Mean and Variance where they are more accurate.
// The Tolerance is for u and not for the quantity, so look at the Error.
func (s *Solution) History(q Quantity) (*Statistic, error) {
	o, err := s.observer()
	if err != nil {
		return nil, err
	}
	h, err := o.history(q)
	if err == nil && q.quadratic {
		s.sharpen(h, q, o.Grid)
	}
	return h, err
}

// sharpen takes a quadratic quantity from the mean and the variance, wherever they tell it better than the realizations.
func (s *Solution) sharpen(h *Statistic, q Quantity, g *quantity.Grid) {
	meanError, varianceError := s.MeanError(), s.VarianceError()
	for k := 1; k < len(h.At); k++ {
		t := h.At[k]
		mean, variance, dm, dv := s.mean(g.X, t), s.variance(g.X, t), meanError.Sample(g.X, t), varianceError.Sample(g.X, t)
		root, rootOfError := make([]float64, len(g.X)), make([]float64, len(g.X))
		for i, m := range mean {
			root[i], rootOfError[i] = math.Sqrt(m*m+variance[i]), math.Sqrt(dm[i]*(2*math.Abs(m)+dm[i])+dv[i])
		}
		if e := q.of(g, rootOfError); e >= 0 && e < h.Error[k] {
			h.Value[k], h.Error[k] = q.of(g, root), e
		}
	}
}

// Spectrum returns the expectation of Field.Spectrum, in the manner of History.
// There must be one of the times of a History in [from, to]. They include the multiples of T/6.
func (s *Solution) Spectrum(from, to float64) (*Statistic, error) {
	o, err := s.observer()
	if err != nil {
		return nil, err
	}
	return o.spectrum(from, to)
}

// Correlation returns the expectation of Field.Correlation, in the manner of Spectrum.
func (s *Solution) Correlation(from, to float64) (*Statistic, error) {
	o, err := s.observer()
	if err != nil {
		return nil, err
	}
	return o.correlation(from, to)
}

// DistributionOf returns the law of the quantity at t, which is one of the times of a History.
// It is that of the same realizations. It returns ErrNoVariance if the quantity is not random.
func (s *Solution) DistributionOf(q Quantity, t float64) (*Distribution, error) {
	o, err := s.observer()
	if err != nil {
		return nil, err
	}
	f, err := q.on(o.Grid)
	if err != nil {
		return nil, err
	}
	frame, _, err := o.frames(t, t)
	if err != nil {
		return nil, err
	}
	table, biases, err := o.evaluate(q.name, f, frame, frame)
	if err != nil {
		return nil, err
	}
	e := o.Expect(table, biases)
	mean, deviation := e.Mean[0], e.Deviation[0]
	doubt := sync.OnceValue(func() []float64 { return s.doubt(o.Grid.X, o.times[frame], f) })
	if deviation <= max(memberRoundOff*math.Abs(mean), 1e-150) || deviation < suspect*biases[0] && doubt() != nil && deviation <= distinct*math.Sqrt(doubt()[0]) {
		return nil, fmt.Errorf("%w: the %s is not random at t = %g, where its deviation, %.2g, is lost in the error of the solve: choose a quantity and a time that the noise reaches, or lower the Tolerance",
			ErrNoVariance, q.name, t, deviation)
	}
	floats.AddConst(-mean, table[0])
	return newDistribution(mean, deviation*deviation, density.FromSample(table[0], o.Weights), doubt, func() float64 { return biases[0] }), nil
}

// A quantity counts as not random if its deviation is under memberRoundOff of its mean, as single precision leaves it.
const memberRoundOff = 1e-6

// observer takes statistics of the realizations of a solution, or of one field.
type observer struct {
	quantity.Sample
	times  []float64
	origin *Field
	random bool
}

func (f *Field) observer(times []float64) *observer {
	g := f.quantityGrid()
	return &observer{times: times, origin: f, Sample: quantity.Sample{Grid: g, Count: 1, Groups: 1, Exact: true,
		At: func(frame int) ([]float64, float64) { return f.Sample(g.X, times[frame]), 0 }}}
}

// observerOf returns the observer for a span of times. A single one need not be saved.
func (f *Field) observerOf(from, to float64) *observer {
	if from == to && from >= f.t[0] && from <= f.t[len(f.t)-1] {
		return f.observer([]float64{from})
	}
	return f.observer(f.t)
}

func (s *Solution) observer() (*observer, error) {
	m, err := s.kept()
	if err != nil {
		return nil, err
	}
	origin := s.Mean()
	g := origin.quantityGrid()
	return &observer{times: m.Times, origin: origin, random: true, Sample: quantity.Sample{Grid: g, Count: m.Len(), Groups: sampling.Scramblings, Weights: m.Weights, Cycle: s.design().Cycle(),
		// At t = 0 the members may be projections of the initial value, whose error the next time tells.
		At: func(frame int) ([]float64, float64) { return m.Values(g.X, m.Times[frame]), m.Bias[max(frame, 1)] }}}, nil
}

// keepMembers returns the solutions on the first draws of the design, with their Bias: those that a sample has kept, or else new ones.
// Where the representation knows no bias, it is the ErrorEstimate.
func (s *Solution) keepMembers() (*empirical.Members, error) {
	if kept, ok := s.representation.(*sample); ok {
		return kept.result.Members, nil
	}
	m, err := s.design().Keep(context.Background(), s.x, s.times, s.on, s.task.silent().options)
	m.Across, m.Bias = s.task.across(), apply(m.Times, func(t float64) float64 {
		if bias, ok := s.bias(t); ok {
			return bias
		}
		return s.ErrorEstimate()
	})
	return m, err
}

// frames returns the first and the last of the times in [from, to].
func (o *observer) frames(from, to float64) (first, last int, err error) {
	start, end := o.times[0], o.times[len(o.times)-1]
	slack := 1e-9 * (end - start)
	if !(from >= start-slack && from <= to && to <= end+slack) {
		return 0, 0, fmt.Errorf("%w: the times from %g to %g are no part of [%g, %g]: give two of those, the earlier first", ErrInvalid, from, to, start, end)
	}
	first, _ = slices.BinarySearch(o.times, from-slack)
	for last = first - 1; last+1 < len(o.times) && o.times[last+1] <= to+slack; {
		last++
	}
	if last < first {
		return 0, 0, fmt.Errorf("%w: no profile is saved between t = %.10g and %.10g: choose one of those times, or any multiple of T/6", ErrInvalid, o.times[last], o.times[first])
	}
	return first, last, nil
}

// evaluate is Evaluate for a function that must be finite, and not so large that its square overflows.
func (o *observer) evaluate(name string, f quantity.Func, first, last int) (_ quantity.Table, _ []float64, err error) {
	defer refusal(&err)
	table, biases := o.Evaluate(f, first, last)
	for _, values := range table {
		if k := slices.IndexFunc(values, func(v float64) bool { return !pde.Finite(v * v * float64(len(values))) }); k >= 0 {
			return nil, nil, fmt.Errorf("%w: the %s is %g at t = %g: make it finite and of a modest size on every profile, the initial one too", ErrInvalid, name, values[k], o.times[last])
		}
	}
	return table, biases, nil
}

func (o *observer) statistic(name, variable string, at []float64, first, last int, e quantity.Estimate) *Statistic {
	s := &Statistic{Name: name, Variable: variable, At: slices.Clone(at), Value: e.Mean, From: o.times[first], To: o.times[last], origin: o.origin, paths: o.Count}
	if o.random {
		s.Error, s.Deviation = e.Error, e.Deviation
	}
	return s
}

func (o *observer) history(q Quantity) (*Statistic, error) {
	f, err := q.on(o.Grid)
	if err != nil {
		return nil, err
	}
	var (
		table  quantity.Table
		biases []float64
	)
	for frame := range o.times {
		values, bias, err := o.evaluate(q.name, f, frame, frame)
		if err != nil {
			return nil, err
		}
		table, biases = append(table, values[0]), append(biases, bias[0])
	}
	e := o.Expect(table, biases)
	if q.rms {
		e.Mean, e.Error = o.RootMeanSquare(table, biases)
	}
	return o.statistic(q.name, "t", o.times, 0, len(o.times)-1, e), nil
}

func (o *observer) spectrum(from, to float64) (*Statistic, error) {
	return o.average("spectrum", "k", o.Grid.Spectrum, from, to)
}

func (o *observer) correlation(from, to float64) (*Statistic, error) {
	return o.average("correlation", "r", o.Grid.Correlation, from, to)
}

// average returns a function of the profile against its own variable, averaged over the times in [from, to].
func (o *observer) average(name, variable string, curve func() ([]float64, quantity.Func), from, to float64) (*Statistic, error) {
	first, last, err := o.frames(from, to)
	if err != nil {
		return nil, err
	}
	at, f := curve()
	table, biases, err := o.evaluate(name, f, first, last)
	if err != nil {
		return nil, err
	}
	return o.statistic(name, variable, at, first, last, o.Expect(table, biases)), nil
}
