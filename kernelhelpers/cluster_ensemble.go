package kernelhelpers

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"example.com/sgksnb/kernelhelpers/internal/parts"
	"example.com/sgksnb/sgks"
)

// By default an ensemble has few enough tasks for a user's usual limit on jobs,
// and enough paths in each to outweigh its search for a resolution.
const (
	usualParts = 100
	leastPaths = 256
)

// Ensemble is the helper [Ensemble] in parts, and gives the same result up to round-off.
// The finished parts still serve after a change of Paths or Parts.
func (c Cluster) Ensemble(p sgks.Problem, s sgks.Settings, m sgks.Sampling) *sgks.Moments {
	moments := run("Solving on many paths", func(ctx context.Context, report func(sgks.Progress)) (*sgks.Moments, error) {
		return c.ensemble(ctx, p, reporting(s, report), m)
	})
	status.solved(traitsOf("Ensemble", p, s), moments.Warning())
	return moments
}

func (c Cluster) ensemble(ctx context.Context, p sgks.Problem, s sgks.Settings, m sgks.Sampling) (*sgks.Moments, error) {
	if err := precheck(p, s, m); err != nil {
		return nil, err
	}
	w, err := c.work("ensemble", fmt.Sprint(m.Seed, m.Quasi), p, s)
	if err != nil {
		return nil, err
	}
	size := max(leastPaths, (m.Paths+usualParts-1)/usualParts)
	if c.Parts > 0 {
		size = (m.Paths + c.Parts - 1) / c.Parts
	}
	rest := span{m.First + 1, m.First + m.Paths}
	w.Plan = func(done, coming []string) []string { return rest.cover(m.First, size, done, coming) }
	w.Solve = func(ctx context.Context, part string, progress func(float64)) ([]byte, error) {
		s, m, r := s, m, spanOf(part)
		m.First, m.Paths = r.first, r.end-r.first
		s.Progress = func(at sgks.Progress) { progress(at.Fraction) }
		moments, err := solveAlike(ctx, w, s, m)
		if moments == nil {
			return nil, err
		}
		return moments.MarshalBinary()
	}
	if err := w.Begin(ctx); err != nil {
		return nil, err
	}
	// The first path is solved here. That finds most errors before a task waits in the queue,
	// and gives the result the problem's functions, which no file holds.
	one := m
	one.Paths = 1
	first, err := solveAlike(ctx, w, s, one)
	if first == nil || m.Paths == 1 {
		return first, err
	}
	names, err := c.finish(ctx, w, s.Progress)
	if err != nil {
		return nil, err
	}
	others, err := mergeParts(ctx, w, names, s.Progress)
	if err != nil {
		return nil, err
	}
	all, err := first.Merge(others)
	if err != nil {
		return nil, unlikeParts(w, err)
	}
	if data, err := others.MarshalBinary(); err == nil && len(names) > 1 {
		_ = w.Store(rest.String(), data, names...) // it only spares the next call the merge
	}
	return all, nil
}

// resolution is what the solver chooses for an ensemble. Another kind of processor, or another release, may choose otherwise.
type resolution struct {
	Points, Frames      int
	TimeStep, Tolerance float64
}

func resolutionOf(m *sgks.Moments) resolution {
	s := m.Settings()
	return resolution{s.Points, s.Frames, s.TimeStep, s.Tolerance}
}

// resolutionPart names the part that holds the resolution of the first paths that were ever solved for a piece of work.
const resolutionPart = "resolution"

// solveAlike solves some paths at the agreed resolution, so that all merge. Where the solver itself chooses that one,
// it keeps the user's settings: only with those may a path that blows up take a shorter step, as in a local run.
func solveAlike(ctx context.Context, w *parts.Work, s sgks.Settings, m sgks.Sampling) (*sgks.Moments, error) {
	agreed, err := agreedResolution(ctx, w)
	if err != nil {
		return nil, err
	}
	trial, older := m, w.Older(resolutionPart) > 0
	if older {
		trial.Paths = 1 // enough to learn whether this solver chooses the same
	}
	moments, warning := sgks.Ensemble(ctx, w.Witness.Problem, s, trial)
	switch {
	case moments == nil && !older:
		return nil, warning
	case agreed == resolution{}:
		data, _ := json.Marshal(resolutionOf(moments)) // finite numbers cannot fail
		if err := w.Store(resolutionPart, data); err != nil {
			return nil, err
		}
		return moments, warning
	case moments == nil || resolutionOf(moments) != agreed:
		s.Points, s.Frames, s.TimeStep, s.Tolerance = agreed.Points, agreed.Frames, agreed.TimeStep, agreed.Tolerance
	case trial == m:
		return moments, warning
	}
	return sgks.Ensemble(ctx, w.Witness.Problem, s, m)
}

// agreedResolution returns the resolution of the work, or zero if none is chosen yet.
func agreedResolution(ctx context.Context, w *parts.Work) (agreed resolution, err error) {
	if known, err := w.Has(ctx, resolutionPart); !known {
		return agreed, err
	}
	data, err := w.Load(resolutionPart)
	if err := cmp.Or(err, json.Unmarshal(data, &agreed)); err != nil || agreed.Frames > 0 {
		return agreed, err
	}
	// A released folder has its frames only in its moments.
	part, err := w.Any(ctx, func(part string) bool { return spanOf(part) != span{} })
	if part == "" {
		return agreed, err
	}
	moments, err := mergeParts(ctx, w, []string{part}, func(sgks.Progress) {})
	if err != nil {
		return agreed, err
	}
	return resolutionOf(moments), nil
}

func mergeParts(ctx context.Context, w *parts.Work, names []string, progress func(sgks.Progress)) (sum *sgks.Moments, err error) {
	for i, name := range names {
		progress(sgks.Progress{Stage: "merging the parts", Fraction: float64(i) / float64(len(names))})
		data, err := w.Load(name)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		part := new(sgks.Moments)
		if err := part.UnmarshalBinary(data); err != nil {
			return nil, err
		}
		if sum == nil {
			sum = part
		} else if sum, err = sum.Merge(part); err != nil {
			return nil, unlikeParts(w, err)
		}
	}
	return sum, nil
}

// unlikeParts explains why parts of one problem do not merge.
func unlikeParts(w *parts.Work, err error) error {
	return fmt.Errorf("the parts in %s do not merge, as when different releases made them: name a new Folder (%w)", w.Folder, bare{err})
}

// span is the paths numbered from first to end − 1.
type span struct{ first, end int }

// String gives the first and the last number, which name a part.
func (s span) String() string { return fmt.Sprintf("%d-%d", s.first, s.end-1) }

// spanOf returns the span with this name, or an empty one.
func spanOf(name string) (s span) {
	if _, err := fmt.Sscanf(name, "%d-%d", &s.first, &s.end); err != nil {
		return span{}
	}
	if s.end++; s.String() != name {
		return span{}
	}
	return s
}

// cover names parts that hold each path of s once. At each place it takes the longest that is done, or else coming.
// New ones fill the gaps, and are cut at origin plus the multiples of size.
func (s span) cover(origin, size int, done, coming []string) (names []string) {
	ends := map[int]int{} // by first path
	for _, known := range [][]string{coming, done} {
		longest := map[int]int{}
		for _, part := range apply(known, spanOf) {
			if part.first < part.end && part.end <= s.end {
				longest[part.first] = max(longest[part.first], part.end)
			}
		}
		maps.Copy(ends, longest)
	}
	starts := append(slices.Sorted(maps.Keys(ends)), s.end)
	for at := s.first; at < s.end; {
		end, known := ends[at]
		if !known {
			next, _ := slices.BinarySearch(starts, at)
			end = min(starts[next], at+size-(at-origin)%size)
		}
		names, at = append(names, span{at, end}.String()), end
	}
	return names
}
