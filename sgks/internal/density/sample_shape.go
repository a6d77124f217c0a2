package density

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// moments returns the mean and the central moments of some of the outcomes.
func (s *Sample) moments(picked func(i int) bool) (mean, second, third, fourth float64) {
	total := 0.0
	for i, w := range s.weights {
		if picked(i) {
			total, mean = total+w, mean+w*s.values[i]
		}
	}
	mean /= total
	for i, w := range s.weights {
		if d := s.values[i] - mean; picked(i) {
			second, third, fourth = second+w*d*d/total, third+w*d*d*d/total, fourth+w*d*d*d*d/total
		}
	}
	return mean, second, third, fourth
}

// shapeOf returns the shape of some of the outcomes, with no errors.
func (s *Sample) shapeOf(picked func(i int) bool) Shape {
	_, variance, third, fourth := s.moments(picked)
	if !(variance*variance > 0) {
		return Shape{Kurtosis: 3, SkewnessError: math.Inf(1), KurtosisError: math.Inf(1)}
	}
	return Shape{Skewness: third / variance / math.Sqrt(variance), Kurtosis: fourth / variance / variance}
}

// Shape has the errors of the jackknife over the groups, and adds to each the change that the outermost outcomes make.
func (s *Sample) Shape() Shape {
	shape := s.shapeOf(func(int) bool { return true })
	add := func(factor float64, other Shape) {
		shape.SkewnessError = math.Hypot(shape.SkewnessError, factor*(other.Skewness-shape.Skewness)+other.SkewnessError)
		shape.KurtosisError = math.Hypot(shape.KurtosisError, factor*(other.Kurtosis-shape.Kurtosis)+other.KurtosisError)
	}
	for g := range groups {
		add(math.Sqrt((groups-1.0)/groups), s.shapeOf(func(i int) bool { return i%groups != g }))
	}
	mean, variance, _, whole := s.moments(func(int) bool { return true })
	order, outer := make([]int, len(s.values)), make([]bool, len(s.values))
	distance := func(i int) float64 { return math.Abs(s.values[i]-mean) * math.Ceil(min(s.weights[i], 1)) }
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(distance(b), distance(a)) })
	for _, i := range order[:int(math.Ceil(outermost*float64(len(order))))] {
		outer[i] = true
	}
	inner := func(i int) bool { return !outer[i] }
	_, _, _, fourth := s.moments(inner)
	if room := 1 - max(0, 1-fourth/whole)/mostOuter; room > 0 {
		add(1/room, s.shapeOf(inner))
	} else {
		shape.SkewnessError, shape.KurtosisError = math.Inf(1), math.Inf(1)
	}
	shape.SkewnessError = math.Hypot(shape.SkewnessError, s.beyond(order, outer, distance, 3)/math.Pow(variance, 1.5))
	shape.KurtosisError = math.Hypot(shape.KurtosisError, s.beyond(order, outer, distance, 4)/variance/variance)
	return shape
}

// beyond estimates what E distance^power lacks, where the outer outcomes reach into a far tail and end there. If the two
// decades of probability next to them hold d and d/r, a tail that went on so would hold d·r/(1 − r), or have no such moment.
func (s *Sample) beyond(order []int, outer []bool, distance func(int) float64, power float64) float64 {
	const farTail = 1e-5 // nearer in, even the decades of a light tail may grow
	var held [3]float64  // by the outer outcomes, and by the two decades
	total, edge, passed := floats.Sum(s.weights), 0.0, 0.0
	for _, i := range order {
		mass, decade := s.weights[i]/total, 0
		if passed += mass; outer[i] {
			edge = passed
		} else if decade = int(math.Ceil(math.Log10(passed / edge))); edge > farTail || decade < 0 || decade >= len(held) {
			break
		}
		held[decade] += mass * math.Pow(distance(i), power)
	}
	if held[1] == 0 || held[2] == 0 {
		return 0
	}
	return max(0, held[1]*held[1]/max(0, held[2]-held[1])-held[0])
}
