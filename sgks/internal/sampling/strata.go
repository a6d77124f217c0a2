package sampling

import (
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// MostStrata is as many as the first rounds of a sample can fill.
	MostStrata = 256
	// leastSplit is the probability under which a stratum is not split again.
	leastSplit = 1e-6
)

// Strata divides the outcomes of the inputs into boxes, each of which is sampled by itself and counts with its
// probability. So an atom, or what lies past a threshold, has its exact weight however rare it is.
// The zero value is one box.
type Strata struct {
	Boxes []Box
	Slots []Slot // the draws of a scrambling take these in turn; their number is a power of two
	// Whole says that every box lies within one piece of each input.
	Whole bool
}

// Box holds the outcomes at which the distribution function of each input lies between From and To.
type Box struct {
	From, To    []float64
	Probability float64
	Slots       int // a power of two
}

// Slot is the place of a draw among those of its box.
type Slot struct{ Box, Rank int }

// NewStrata returns up to so many boxes. The pieces of input i end at the probabilities cuts[i], which increase.
// The likeliest box is split first, so that a rare piece of any input comes before the meeting of two.
func NewStrata(cuts [][]float64, most int) Strata {
	s := Strata{Boxes: []Box{{make([]float64, len(cuts)), slices.Repeat([]float64{1}, len(cuts)), 1, 1}}}
	for {
		next, input := -1, 0
		s.Whole = true
		for k, b := range s.Boxes {
			for i, pieces := range cuts {
				if len(pieces) == 0 || b.To[i]-b.From[i] < 1 || b.Probability < leastSplit {
					continue
				}
				if s.Whole = false; len(s.Boxes)+len(pieces) <= most && (next < 0 || b.Probability > s.Boxes[next].Probability) {
					next, input = k, i
				}
			}
		}
		if next < 0 {
			s.allot()
			return s
		}
		s.Boxes = slices.Replace(s.Boxes, next, next+1, s.Boxes[next].split(input, cuts[input])...)
	}
}

// split returns the parts of a box that is whole in an input.
func (b Box) split(input int, cuts []float64) (parts []Box) {
	edges := slices.Concat([]float64{0}, cuts, []float64{1})
	for k, from := range edges[:len(edges)-1] {
		part := Box{slices.Clone(b.From), slices.Clone(b.To), b.Probability * (edges[k+1] - from), 1}
		part.From[input], part.To[input] = from, edges[k+1]
		parts = append(parts, part)
	}
	return parts
}

// allot gives each box one slot, and at least as many again to those whose draws would weigh most.
func (s *Strata) allot() {
	for spare := 1<<bits.Len(uint(2*len(s.Boxes)-2)) - len(s.Boxes); spare > 0; {
		var heaviest *Box
		for k := range s.Boxes {
			if b := &s.Boxes[k]; b.Slots <= spare && (heaviest == nil || b.Probability/float64(b.Slots) > heaviest.Probability/float64(heaviest.Slots)) {
				heaviest = b
			}
		}
		spare -= heaviest.Slots
		heaviest.Slots *= 2
	}
	for k, b := range s.Boxes {
		for rank := range b.Slots {
			s.Slots = append(s.Slots, Slot{k, rank})
		}
	}
}

// Cycle returns the number of draws of a Design after which every box has had its share.
func (s Strata) Cycle() int { return Scramblings * max(1, len(s.Slots)) }

// locate returns the box of draw j of a scrambling, and its number among the draws of that box.
func (s Strata) locate(j int) (box, number int) {
	if s.Slots == nil {
		return 0, j
	}
	at := s.Slots[j%len(s.Slots)]
	return at.Box, j/len(s.Slots)*s.Boxes[at.Box].Slots + at.Rank
}

// weight returns that of a draw in a box. Over a Cycle the weights have the mean 1.
func (s Strata) weight(box int) float64 {
	if s.Slots == nil {
		return 1
	}
	return s.Boxes[box].Probability * float64(len(s.Slots)) / float64(s.Boxes[box].Slots)
}

// move takes standard normal scores into a box.
func (s Strata) move(scores []float64, box int) {
	for i := 0; s.Slots != nil && i < len(scores); i++ {
		if b := &s.Boxes[box]; b.To[i]-b.From[i] < 1 {
			scores[i] = distuv.UnitNormal.Quantile(b.From[i] + (b.To[i]-b.From[i])*distuv.UnitNormal.CDF(scores[i]))
		}
	}
}

// find returns the box that holds the scores.
func (s Strata) find(scores []float64) int {
	return max(0, slices.IndexFunc(s.Boxes, func(b Box) bool {
		for i, z := range scores {
			if p := distuv.UnitNormal.CDF(z); p < b.From[i] || p > b.To[i] {
				return false
			}
		}
		return true
	}))
}
