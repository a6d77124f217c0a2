package family

import (
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/qmc"
)

const (
	// screenDraws meet an event of probability 0.1% in all but 3 cases of 10,000.
	screenDraws, screenSeed = 8192, 0x73637265656e << 16
	// Each input is scanned out to the score scanReach, of probability 1e-6, in cells that hold less than 0.1%.
	scanReach, scanCells = 4.75, 4096
	// The data may jump in a cell if they change jumpRatio times as much there as in a neighbour, and by over leastJump of their range.
	jumpRatio, leastJump = 3, 1e-6
	// They do if a part persistence of that change outlasts jumpHalvings of the cell.
	persistence, jumpHalvings = 0.25, 40
	// An input with more than mostJumps is left whole, as one that moves an edge past the points at which the data are read.
	mostJumps = 32
	// An outcome is odd if its data are further than oddShare of their range from those of every other trial.
	oddShare = 0.25
)

// screen is what the problem's own data tell of the inputs, with no solve.
type screen struct {
	// cuts holds for each input the probabilities at which it passes to another atom, or makes the data jump.
	cuts [][]float64
	// outcomes holds draws of the joint law, the ends of each input, and a point in each of its pieces.
	outcomes []outcome
	data     [][]float64 // of each outcome
	scales   []float64   // one over the range of each number in the data
}

// screen reads the data along each input, and at draws of all.
func (e Equations) screen(ctx context.Context) (*screen, error) {
	s := &screen{cuts: make([][]float64, len(e.Laws))}
	for i, law := range e.Laws {
		if s.cuts[i] = law.Cuts(); !law.Discrete() {
			s.cuts[i] = e.jumps(i)
		}
		s.outcomes = append(s.outcomes, outcome{e.along(i, -Tried), farWeight}, outcome{e.along(i, Tried), farWeight})
		for k, edges := 0, slices.Concat([]float64{0}, s.cuts[i], []float64{1}); len(edges) > 2 && k+1 < len(edges); k++ {
			s.outcomes = append(s.outcomes, outcome{e.along(i, distuv.UnitNormal.Quantile((edges[k]+edges[k+1])/2)), edges[k+1] - edges[k]})
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	for n := range screenDraws {
		scores := make([]float64, len(e.Laws))
		qmc.Normals(scores, screenSeed, uint32(n))
		s.outcomes = append(s.outcomes, outcome{clamp(scores, Tried), 1.0 / screenDraws})
	}
	for k := 0; k < len(s.outcomes) && ctx.Err() == nil; k++ {
		s.data = append(s.data, e.Data(s.outcomes[k].scores))
	}
	s.scales = scalesOf(s.data)
	return s, ctx.Err()
}

// Digest writes all that the screen finds to a hash.
func (e Equations) Digest(ctx context.Context, hash io.Writer) error {
	s, err := e.screen(ctx)
	if err != nil {
		return err
	}
	for _, row := range slices.Concat(s.cuts, s.data) {
		_ = binary.Write(hash, binary.LittleEndian, row) // a hash cannot fail
	}
	return nil
}

// clamp holds the scores within ±limit, and returns them.
func clamp(scores []float64, limit float64) []float64 {
	for i, z := range scores {
		scores[i] = max(-limit, min(limit, z))
	}
	return scores
}

// along returns the scores at which one input has z, and the others are typical.
func (e Equations) along(input int, z float64) []float64 {
	scores := slices.Repeat([]float64{typicalScore}, len(e.Laws))
	scores[input] = z
	return scores
}

// scalesOf returns one over the range of each number in the rows, or 0 for one that does not vary but by round-off.
func scalesOf(rows [][]float64) []float64 {
	if len(rows) == 0 {
		return nil
	}
	low, high := slices.Clone(rows[0]), slices.Clone(rows[0])
	for _, row := range rows {
		for j, v := range row {
			low[j], high[j] = min(low[j], v), max(high[j], v)
		}
	}
	for j := range low {
		if span := high[j] - low[j]; span > leastJump*leastJump*math.Abs(high[j]) && pde.Finite(1/span) {
			high[j] = 1 / span
		} else {
			high[j] = 0
		}
	}
	return high
}

// jumps returns the probabilities of an input at which the data jump.
func (e Equations) jumps(input int) (cuts []float64) {
	scores, rows := pde.Evenly(-scanReach, scanReach, scanCells), make([][]float64, scanCells+1)
	at := func(z float64) []float64 { return e.Data(e.along(input, z)) }
	for k, z := range scores {
		rows[k] = at(z)
	}
	scales := scalesOf(rows)
	change := func(cell, j int) float64 {
		cell = max(0, min(cell, scanCells-1))
		return scales[j] * math.Abs(rows[cell+1][j]-rows[cell][j])
	}
	for cell := 0; cell < scanCells && len(cuts) <= mostJumps; cell++ {
		number, largest := -1, float64(leastJump)
		for j := range scales {
			if c := change(cell, j); c > largest && c > jumpRatio*min(change(cell-1, j), change(cell+1, j)) {
				number, largest = j, c
			}
		}
		if number < 0 {
			continue
		}
		if z, ok := findJump(func(z float64) float64 { return at(z)[number] }, scores[cell], scores[cell+1]); ok {
			cuts = append(cuts, distuv.UnitNormal.CDF(z))
		}
	}
	if len(cuts) > mostJumps {
		return nil
	}
	return cuts
}

// findJump halves an interval towards the larger change of f, and reports whether that persists, as only a jump does.
func findJump(f func(float64) float64, a, b float64) (at float64, ok bool) {
	left, right := f(a), f(b)
	least := persistence * math.Abs(right-left)
	for range jumpHalvings {
		middle := (a + b) / 2
		if value := f(middle); math.Abs(value-left) > math.Abs(right-value) {
			b, right = middle, value
		} else {
			a, left = middle, value
		}
		if !(math.Abs(right-left) > least) {
			return 0, false
		}
	}
	return b, true
}

// distance returns the largest difference of two rows of data, in parts of their range.
func (s *screen) distance(a, b []float64) (distance float64) {
	for j, scale := range s.scales {
		if d := scale * math.Abs(a[j]-b[j]); d > distance {
			distance = d
		}
	}
	return distance
}

// oddest returns up to so many outcomes whose data are far from the known rows. Each is the furthest from all before it.
func (s *screen) oddest(known [][]float64, most int) (odd []outcome) {
	distances := slices.Repeat([]float64{math.Inf(1)}, len(s.data))
	for len(odd) < most {
		for k, row := range s.data {
			for _, other := range known {
				distances[k] = min(distances[k], s.distance(row, other))
			}
		}
		k := floats.MaxIdx(distances)
		if distances[k] < oddShare {
			break
		}
		odd, known = append(odd, s.outcomes[k]), s.data[k:k+1]
	}
	return odd
}

// surprises returns up to so many outcomes at which a prediction of the data is worst, in its share of the mean square.
func (s *screen) surprises(predict func(scores []float64) []float64, most int) (worst []outcome) {
	misses, order := make([]float64, len(s.data)), make([]int, len(s.data))
	for k, o := range s.outcomes {
		misses[k], order[k] = s.distance(s.data[k], predict(o.scores))*math.Sqrt(o.weight), k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(misses[b], misses[a]) })
	for _, k := range order[:most] {
		if misses[k] > leastJump*leastJump {
			worst = append(worst, s.outcomes[k])
		}
	}
	return worst
}
