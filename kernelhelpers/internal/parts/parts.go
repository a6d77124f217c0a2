// Package parts does long work in parts, here or as tasks of Slurm, and keeps each finished part in a file.
//
// A problem holds functions, and so cannot be sent to a node. A task therefore runs a copy of this very program
// from its start, until that asks for the same work. There it solves its part, and exits.
//
// Each piece of work has a folder of its own:
//
//	FOLDER/KEY/parts/NAME.HASH.part   a finished part; HASH tells apart problems that share a KEY
//	FOLDER/KEY/jobs/ID.json, ID.sh    the parts and the script of an array
//	FOLDER/KEY/jobs/ID-INDEX.log      the log of a task
//	FOLDER/programs/HASH              a copy of the program
//
// Files appear whole or not at all, and nothing is locked: a part that is solved twice gives the same file.
package parts

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"example.com/sgksnb/kernelhelpers/internal/witness"
	"example.com/sgksnb/sgks"
)

// Work is a computation that falls into named parts.
type Work struct {
	Folder  string // an absolute path
	Key     string // the same for all work whose parts are interchangeable
	Witness *witness.Witness
	// Plan names the parts of the result. It should prefer those that are done, and then those that are coming.
	Plan func(done, coming []string) []string
	// Solve computes a part, from the problem of the witness.
	Solve func(ctx context.Context, part string, progress func(fraction float64)) ([]byte, error)

	repeat  int               // how often this program has asked for the same Key before
	sound   map[string]string // the files that were checked, by part
	foreign map[string]string // the parts in files of other problems, by file
}

// Progress is told what is going on, and the share of the work that is done.
type Progress func(sgks.Progress)

// asked counts the work that this program has begun, by Key.
var asked = map[string]int{}

// Begin comes before the other methods. In the task that was started for this work it does not return, unless it fails.
func (w *Work) Begin(ctx context.Context) error {
	w.repeat, w.sound, w.foreign = asked[w.Key], map[string]string{}, map[string]string{}
	asked[w.Key]++
	return w.serve(ctx)
}

func (w *Work) path(names ...string) string {
	return filepath.Join(append([]string{w.Folder, w.Key}, names...)...)
}

// survey returns the plan, and those of its parts that are not done. It checks a file only once a plan needs it.
func (w *Work) survey(ctx context.Context, coming []string) (plan, lacking []string, err error) {
	files, err := w.list()
	if err != nil {
		return nil, nil, err
	}
	for settled := false; !settled; {
		plan, lacking, settled = w.Plan(slices.Sorted(maps.Keys(files)), coming), nil, true
		for _, part := range plan {
			if files[part] == nil {
				lacking = append(lacking, part)
			} else if found, err := w.check(ctx, part, files[part]); err != nil {
				return nil, nil, err
			} else if !found {
				delete(files, part)
				settled = false
			}
		}
	}
	return plan, lacking, nil
}

// Here solves the missing parts in this process, one after the other, and returns the names of all.
func (w *Work) Here(ctx context.Context, progress Progress) ([]string, error) {
	if InTask() {
		return w.recall(ctx)
	}
	plan, lacking, err := w.survey(ctx, nil)
	if err == nil && len(lacking) > 0 {
		err = w.prepare()
	}
	if err != nil {
		return nil, err
	}
	for i, part := range lacking {
		done := len(plan) - len(lacking) + i
		err := w.solve(ctx, part, func(fraction float64) {
			progress(sgks.Progress{Stage: fmt.Sprintf("solving part %d of %d", done+1, len(plan)), Fraction: (float64(done) + fraction) / float64(len(plan))})
		})
		if ctx.Err() != nil {
			return nil, Interrupted{fmt.Sprintf("%d of %d parts are kept in %s. Run this again to go on from there.", done, len(plan), w.Folder)}
		} else if err != nil {
			return nil, err
		}
	}
	return plan, nil
}

func (w *Work) solve(ctx context.Context, part string, progress func(float64)) error {
	data, err := w.Solve(ctx, part, progress)
	if err != nil {
		return err
	}
	return w.Store(part, data)
}

// Interrupted is a [context.Canceled] that says where the work stands.
type Interrupted struct{ State string }

func (i Interrupted) Error() string { return i.State }

// Unwrap returns [context.Canceled].
func (i Interrupted) Unwrap() error { return context.Canceled }
