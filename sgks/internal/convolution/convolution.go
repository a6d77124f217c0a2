// Package convolution gives the part of a solution that the linear terms make of the noise:
// the integral of K(t − s) dW(s), where K(τ) is what is left of a unit kick after a time τ.
// It needs only W and its integral, so that it follows a path at every scale.
package convolution

import (
	"context"
	"math"
	"slices"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
)

const (
	octaves = 28 // between the shortest lag and the longest
	finest  = 11 // an octave has at most 2^finest pieces
)

// Kernel is K, linear between some lags and constant after the last.
type Kernel struct {
	lags []float64 // from 0
	// Rows holds K(0), then the slope between each two lags.
	Rows []float64
}

// Constant returns the kernel that never changes: its response is the row times W(t).
func Constant(row []float64) *Kernel { return &Kernel{[]float64{0}, row} }

// New returns the kernel of a channel, followed up to the lag reach. The response that it gives is
// off by about tolerance, in the norm given.
func New(ctx context.Context, l *etd.Linear, c etd.Channel, reach, tolerance float64, norm func(row []float64) float64) (*Kernel, error) {
	k := Constant(slices.Clone(c.Lift))
	if vec.MaxAbs(c.Source) == 0 {
		return k, nil
	}
	flow, err := etd.NewFlow(ctx, l, c.Source, math.Ldexp(reach, -octaves))
	if err != nil {
		return nil, err
	}
	var (
		flows  = []*etd.Flow{flow}                     // over the last few octaves, longest first
		values = [][]float64{make([]float64, l.Width)} // of K − K(0), at the lags
		now    = flow.Advance(values[0])
		work   = make([]float64, l.Width)
	)
	extend := func(lag float64, to []float64) { k.lags, values = append(k.lags, lag), append(values, to) }
	// bend returns how far the middle of three values lies from the chord.
	bend := func(a, b, c []float64) float64 {
		vec.Sum(work, []float64{0.5, -1, 0.5}, a, b, c)
		return norm(work)
	}
	for range octaves {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		lag := flows[0].Span
		allowed := tolerance / (2 * math.Sqrt(lag))
		points := [][]float64{now, flows[0].Advance(now)}
		if !pde.Finite(vec.MaxAbs(points[1])) {
			break // the run itself will overflow, and say so
		}
		// The first piece starts at 0, and grows for as long as it is straight enough.
		if len(k.lags) > 1 || bend(values[0], now, points[1]) > allowed {
			if len(k.lags) == 1 {
				extend(lag, now)
			}
			for _, half := range flows[1:] {
				finer, worst := [][]float64{now}, 0.0
				for i, p := range points[1:] {
					middle := half.Advance(points[i])
					finer, worst = append(finer, middle, p), max(worst, bend(points[i], middle, p))
				}
				if worst <= allowed {
					break
				}
				points = finer
			}
			for i, p := range points[1:] {
				extend(lag*(1+float64(i+1)/float64(len(points)-1)), p)
			}
		}
		now = points[len(points)-1]
		flows = append([]*etd.Flow{flows[0].Twice()}, flows[:min(len(flows), finest)]...)
	}
	if len(k.lags) == 1 {
		extend(reach, now)
	}
	k.fit(values)
	return k, nil
}

// fit sets the slopes from the values at the lags. Chords all lie on one side of a curve, and so
// each value between like pieces moves by a twelfth of the second difference, which cancels that bias.
func (k *Kernel) fit(values [][]float64) {
	last, slope := values[0], make([]float64, len(values[0]))
	for i := 1; i < len(values); i++ {
		before, next := k.lags[i]-k.lags[i-1], values[i]
		if after := k.lags[min(i+1, len(values)-1)] - k.lags[i]; after > before/3 && after < 3*before {
			pull := (before*before - before*after + after*after) / (6 * (before + after))
			next = make([]float64, len(slope))
			vec.Sum(next, []float64{-pull / before, 1 + pull/before + pull/after, -pull / after}, values[i-1], values[i], values[i+1])
		}
		vec.Sum(slope, []float64{1 / before, -1 / before}, next, last)
		k.Rows, last = append(k.Rows, slope...), next
	}
}

// Len returns the number of Rows.
func (k *Kernel) Len() int { return len(k.lags) }

// Weights sets dst so that the response at time t is Σ dst[i]·Rows[i], for the path that has the
// value w at t and the given integral from 0.
func (k *Kernel) Weights(dst []float64, t, w float64, integral func(s float64) float64) {
	dst[0] = w
	if len(k.lags) == 1 {
		return
	}
	later := integral(t)
	for i, lag := range k.lags[1:] {
		earlier := 0.0
		if lag < t {
			earlier = integral(t - lag)
		}
		dst[i+1], later = later-earlier, earlier
	}
}

// WeightsOver is Weights for a signal that has the value g at t and is zero before 0. Over returns its
// integral from a to b, and is called on adjoining intervals, from t backwards.
func (k *Kernel) WeightsOver(dst []float64, t, g float64, over func(a, b float64) float64) {
	clear(dst)
	dst[0] = g
	for i := 1; i < len(k.lags); i++ {
		if a, b := max(0, t-k.lags[i]), t-k.lags[i-1]; a < b {
			dst[i] = over(a, b)
		}
	}
}

// Covariance returns the covariance at time t of the response to white noise at two points.
// The Rows have the values a[0], a[stride], ... at one, and b[0], b[stride], ... at the other.
func (k *Kernel) Covariance(t float64, a, b []float64, stride int) float64 {
	p, q, sum, from := a[0], b[0], 0.0, 0.0
	for i := 1; i < len(k.lags) && from < t; i++ {
		h := min(k.lags[i], t) - from
		dp, dq := h*a[i*stride], h*b[i*stride]
		sum += h * (p*q + (p*dq+q*dp)/2 + dp*dq/3)
		p, q, from = p+dp, q+dq, from+h
	}
	return sum + max(t-from, 0)*p*q
}
