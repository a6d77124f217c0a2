package kernelhelpers

import (
	"fmt"
	"slices"

	"example.com/sgksnb/sgks"
)

// The paper's figures 1 to 4 show its linear test, and then three belong to each test problem.
const linearFigures, figuresOfAProblem, testProblems = 4, 3, 4

// InPaper starts the caption with "The paper's figure n", if the figure shows the problem that that one does.
// After an edit of the problem it changes nothing. Call it after [Figure.Caption].
func (f *Figure) InPaper(n int) *Figure {
	if last := linearFigures + figuresOfAProblem*testProblems; n < 1 || n > last {
		failf("InPaper: the paper has no figure %d: choose from 1 to %d", n, last)
	}
	p := sgks.TestLangevin().Problem()
	if n > linearFigures {
		p = sgks.TestProblem((n-linearFigures-1)/figuresOfAProblem + 1)
	}
	if f.panels(); f.problems != nil && f.onlyOf(p) {
		f.caption = fmt.Sprintf("The paper's figure %d. %s", n, f.caption)
	}
	return f
}

// onlyOf reports whether the remarks know of no other problem than p.
func (r remarks) onlyOf(p sgks.Problem) bool {
	x := spaced(p.A, p.B, 7)
	return !slices.ContainsFunc(r.problems, func(q *recordedProblem) bool {
		return !slices.Equal(problemParameters(q.problem), problemParameters(p)) || !slices.Equal(apply(x, q.problem.Initial), apply(x, p.Initial))
	})
}

// Claims is what somebody says of the errors, in words. The zero value is no claim.
type Claims struct {
	Absolute string // of Δa
	Slope    string // of ς in Δa ≈ ςt
	Relative string // of the largest Δr, in percent
}

// PaperClaims returns what the paper reports for test problem n, as printed there.
// A table leaves them out if its samples are of another problem, such as one that runs longer.
func PaperClaims(n int) Claims {
	c := Claims{Absolute: "order 10⁻³ or less", Slope: "order 10⁻³", Relative: "4"}
	switch n {
	case 1, 2:
	case 3:
		c.Absolute, c.Relative = "order 10⁻³, up to 0.01", "4.5"
	case 4:
		c.Absolute = "order 10⁻³"
	default:
		failf("PaperClaims: there is no test problem %d: choose 1, 2, 3 or 4", n)
	}
	return c
}

// misplaced reports whether the claims are the paper's, and the samples of a problem for which it does not make them.
func (e ErrorSamples) misplaced(claims Claims) (misplaced bool) {
	for n := 1; n <= testProblems; n++ {
		if p := sgks.TestProblem(n); claims == PaperClaims(n) {
			if misplaced = slices.ContainsFunc(e.samples, func(s *sgks.ErrorSample) bool {
				return s.Times[len(s.Times)-1] != p.T || !measuredProblem(s).onlyOf(p)
			}); !misplaced {
				break
			}
		}
	}
	return misplaced
}
