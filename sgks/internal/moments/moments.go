// Package moments keeps running moments of many samples in fixed memory, and turns independent groups
// of them into estimates with standard errors. It knows no equation.
//
// Every sum is taken about the mean, so a large mean costs a small variance no digits. Sets of n and m
// samples whose means differ by δ merge their sums of squares as
//
//	S = S₁ + S₂ + δ²·nm/(n + m)
//
// (Chan, Golub and LeVeque, Amer. Statist. 37, 1983). With control variates c, the mean is estimated as
// ū − β·c̄, where β is the slope of the least-squares fit (Glasserman, Monte Carlo Methods in Financial
// Engineering, section 4.1).
package moments

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/vec"
)

// Shape says what one sample holds: at each frame, some controls and a value at each point.
// Controls are independent of each other, with mean zero and a known variance.
type Shape struct{ Frames, Controls, Points int }

// Size returns the length of the Data of its Sums.
func (s Shape) Size() int { return s.Frames * (2 + s.Controls) * s.width() }

func (s Shape) width() int { return s.Controls + s.Points }

// Sums holds the moments of Count samples.
type Sums struct {
	Shape
	Count int
	// Weight is that of all samples. Estimate takes their mean weight to be 1.
	Weight float64
	// Data has for each frame 2 + Controls rows, each over the controls and then the points: the
	// means, the sums of squared deviations, and the sums of products with each control's deviation.
	Data []float64
}

// New returns the sums of no samples.
func New(s Shape) *Sums { return &Sums{Shape: s, Data: make([]float64, s.Size())} }

// The rows of a frame. That of control j is products + j.
const (
	means = iota
	squares
	products
)

func (t *Sums) row(frame, r int) []float64 {
	return t.Data[(frame*(2+t.Controls)+r)*t.width():][:t.width()]
}

// frame returns a view of one frame.
func (t *Sums) frame(f int) *Sums {
	s := Shape{1, t.Controls, t.Points}
	return &Sums{s, t.Count, t.Weight, t.Data[f*s.Size():][:s.Size()]}
}

func (t *Sums) set(other *Sums) {
	t.Count, t.Weight = other.Count, other.Weight
	copy(t.Data, other.Data)
}

// Add puts the samples of other sums, of the same shape, into t.
func (t *Sums) Add(other *Sums) {
	if other.Count == 0 {
		return
	}
	if t.Count == 0 {
		t.set(other)
		return
	}
	share := other.Weight / (t.Weight + other.Weight)
	weight := share * t.Weight
	for f := range t.Frames {
		mean, otherMean := t.row(f, means), other.row(f, means)
		for j := range t.Controls {
			sum, gap := t.row(f, products+j), weight*(otherMean[j]-mean[j])
			for i, more := range other.row(f, products+j) {
				sum[i] += more + gap*(otherMean[i]-mean[i])
			}
		}
		sum := t.row(f, squares)
		for i, more := range other.row(f, squares) {
			gap := otherMean[i] - mean[i]
			sum[i] += more + weight*gap*gap
			mean[i] += share * gap
		}
	}
	t.Count, t.Weight = t.Count+other.Count, t.Weight+other.Weight
}

// Batch is the sums of a few samples that arrive together, frame by frame.
type Batch struct {
	Sums
	offsets []float64   // each sample minus the first, times the root of its weight
	factors []float64   // rows that give the sum of the offsets, and its products with the controls
	squarer *vec.Sparse // sums the squares of Count rows
}

// NewBatch returns a batch, which Reset makes ready.
func NewBatch(s Shape) *Batch { return &Batch{Sums: *New(s)} }

// Reset starts on samples of these weights, at least one. Every frame must then be Set.
func (b *Batch) Reset(weights []float64) {
	if count := len(weights); count != b.Count {
		b.Count, b.offsets, b.factors = count, make([]float64, count*b.width()), make([]float64, (1+b.Controls)*count)
		b.squarer = vec.NewSumOfSquares(count)
	}
	b.Weight = 0
	for r, weight := range weights {
		b.factors[r], b.Weight = math.Sqrt(weight), b.Weight+weight
	}
}

// Set records one frame from controls[sample][control] and values[sample][point].
func (b *Batch) Set(frame int, controls, values []float64) {
	n, k, width, minus := b.Count, b.Controls, b.width(), []float64{1, -1}
	for r := range n {
		row, root := b.offsets[r*width:][:width], b.factors[r]
		for j := range k {
			row[j] = root * (controls[r*k+j] - controls[j])
			b.factors[(1+j)*n+r] = row[j]
		}
		if vec.Sum(row[k:], minus, values[r*b.Points:], values); root != 1 {
			floats.Scale(root, row[k:])
		}
	}
	// The sums land in the row of squares, which precedes the products, and then move to their own.
	mean, square := b.row(frame, means), b.row(frame, squares)
	vec.Mul(1+k, width, n, b.factors, n, b.offsets, width, b.frame(frame).Data[squares*width:], width)
	vec.Sum(mean, []float64{1 / b.Weight}, square)
	b.squarer.Product(square, b.offsets, b.offsets, width, width)
	for j := range k {
		vec.Sum(b.row(frame, products+j), []float64{1, -b.Weight * mean[j]}, b.row(frame, products+j), mean)
	}
	for i, m := range mean {
		square[i] -= b.Weight * m * m
	}
	for j := range k {
		mean[j] += controls[j]
	}
	vec.Sum(mean[k:], []float64{1, 1}, mean[k:], values)
}
