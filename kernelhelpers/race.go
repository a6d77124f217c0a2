package kernelhelpers

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/numeral"
	"example.com/sgksnb/sgks"
)

// winningRatio is how many times the error of the best method the next must have to lose, and how many times its cost still counts as equal.
// Times and sampling errors vary by nearly that much from run to run.
const winningRatio = 2

// racing counts the runs that are being timed. While there is one, Solve reuses no earlier result.
var racing atomic.Int32

// momentNames are those of what a race judges.
var momentNames = [2]string{"mean", "variance"}

// Race sets the errors of the mean and the variance at the final time against the computing time, for several methods.
type Race struct {
	reference *sgks.Moments
	ladders   [][]attempt // for each method
	remarks
}

// attempt is one method at one size.
type attempt struct {
	method, size string
	seconds      float64
	errors       [2]float64
}

// NewRace starts a race. The reference should be far more accurate than its runs: its standard error is their floor.
func NewRace(reference *sgks.Moments) *Race {
	need("NewRace", "reference", reference)
	r := resultRemarks(reference)
	r.replace(method("each run against an ensemble of "+count(reference.Paths(), "path"), reference.Settings()))
	return &Race{reference: reference, remarks: merged([]string{"reference"}, []remarks{r})}
}

// Run times a method at one size, such as "128 paths". It calls solve with each seed, and averages the times and the errors.
// Within it, [Solve] always solves afresh.
func (r *Race) Run(method, size string, seeds []uint64, solve func(seed uint64) Random) {
	if len(seeds) == 0 || r.reference == nil {
		failf("Run: needs a seed, and a race made by NewRace")
	}
	defer explain()
	racing.Add(1)
	defer racing.Add(-1)
	a, T, n := attempt{method: method, size: size}, r.reference.Problem().T, float64(len(seeds))
	inParts(len(seeds), func(i int) {
		start := time.Now()
		result := solve(seeds[i])
		need("Run", "result", result)
		mean, variance := Distance(result.Mean(), r.reference.Mean(), T), Distance(result.Variance(), r.reference.Variance(), T)
		a.seconds += time.Since(start).Seconds() / n // a result may put off work until it is read
		a.errors[0] += mean / n
		a.errors[1] += variance / n
		r.inherit(merged([]string{method + ", " + size}, []remarks{{warnings: resultRemarks(result).warnings}}))
	})
	i := slices.IndexFunc(r.ladders, func(ladder []attempt) bool { return ladder[0].method == method })
	if i < 0 {
		i, r.ladders = len(r.ladders), append(r.ladders, nil)
	}
	r.ladders[i] = append(r.ladders[i], a)
}

// floors returns the standard errors of the reference, averaged over x. It fails unless two methods have run.
func (r *Race) floors(helper string) [2]float64 {
	if len(r.ladders) < 2 {
		failf("%s: the race has %s and needs 2: add runs with Run", helper, count(len(r.ladders), "method"))
	}
	T := r.reference.Problem().T
	return [2]float64{Average(r.reference.MeanError(), T), Average(r.reference.VarianceError(), T)}
}

func secondsOf(ladder []attempt) []float64 {
	return apply(ladder, func(a attempt) float64 { return a.seconds })
}

// Figure draws the errors of every run against its time, above the standard error of the reference.
func (r *Race) Figure() *Figure {
	var panels []*Figure
	for k, floor := range r.floors("Figure") {
		series := apply(r.ladders, func(ladder []attempt) Series {
			return Points(ladder[0].method, secondsOf(ladder), apply(ladder, func(a attempt) float64 { return a.errors[k] }))
		})
		all := secondsOf(slices.Concat(r.ladders...))
		line := Line("standard error of the reference", []float64{slices.Min(all), slices.Max(all)}, []float64{floor, floor})
		panels = append(panels, Convergence("seconds", "error of the "+momentNames[k], append(series, line.Guide())...))
	}
	return Grid(2, panels...).from(r.remarks).Caption("Errors at %s against the computing time. Lower left is better.", equals("t", r.reference.Problem().T))
}

// atEqualCost takes the longest time that all methods reach, and returns the run of each that came nearest to it.
func (r *Race) atEqualCost() []attempt {
	budget := slices.Min(apply(r.ladders, func(ladder []attempt) float64 { return slices.Max(secondsOf(ladder)) }))
	gap := func(a attempt) float64 { return math.Abs(math.Log(a.seconds / budget)) }
	return apply(r.ladders, func(ladder []attempt) attempt {
		return slices.MinFunc(ladder, func(a, b attempt) int { return cmp.Compare(gap(a), gap(b)) })
	})
}

// Table lists the run of each method that came nearest to the longest time that all reach.
// Its caption names the winner: an error below the floor counts as the floor, and the next best must have twice the error.
// Nobody wins with over twice the time of another.
func (r *Race) Table() *Table {
	floors := r.floors("Table")
	runs := r.atEqualCost()
	t := NewTable("Method", "Size", "Seconds", "Error of the mean", "Error of the variance").Digits(2)
	for _, a := range runs {
		t.Row(a.method, a.size, a.seconds, a.errors[0], a.errors[1])
	}
	caption := []string{"The runs nearest to equal cost."}
	if Average(r.reference.Variance(), r.reference.Problem().T) == 0 {
		caption = append(caption, "Without noise, one path gives the answer: there is no race.")
	} else {
		caption = append(caption, verdict(runs, 0, floors[0]), verdict(runs, 1, floors[1]))
	}
	return t.from(r.remarks).Caption("%s", strings.Join(caption, " "))
}

// verdict says which of the runs has the best moment k.
func verdict(runs []attempt, k int, floor float64) string {
	runs = slices.SortedStableFunc(slices.Values(runs), func(a, b attempt) int { return cmp.Compare(a.errors[k], b.errors[k]) })
	first, second := runs[0], runs[1]
	ratio, cost := second.errors[k]/max(first.errors[k], floor), first.seconds/slices.Min(secondsOf(runs))
	switch {
	case !(ratio > winningRatio):
		return fmt.Sprintf("For the %s, this run cannot separate %s from %s.", momentNames[k], first.method, second.method)
	case cost > winningRatio:
		return fmt.Sprintf("For the %s, %s is the most accurate, but took %s times as long as the quickest: run the others at larger sizes.",
			momentNames[k], first.method, numeral.Round(cost, 1))
	}
	return fmt.Sprintf("For the %s, %s wins: %s has about %s times its error.", momentNames[k], first.method, second.method, numeral.Round(ratio, 1))
}
