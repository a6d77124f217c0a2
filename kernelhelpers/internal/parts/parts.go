// Package parts does long work in parts, here or as tasks of Slurm, and keeps each finished part in a file.
//
// A problem holds functions, and so cannot be sent to a node. A task therefore runs a copy of this very program
// from its start, until that asks for the same work. There it solves its part, and exits.
//
// Each piece of work has a folder of its own:
//
//	FOLDER/KEY/parts/NAME.HASH.part   a finished part; HASH tells apart problems that share a KEY
//	FOLDER/KEY/parts/HASH.calls       arguments at which the solver called a function, for all parts that rest on them
//	FOLDER/KEY/jobs/ID.json, ID.sh    the parts and the script of an array
//	FOLDER/KEY/jobs/ID-INDEX.log      the log of a task
//	FOLDER/programs/HASH              a copy of the program
//
// Files appear whole or not at all, and nothing is locked: a part that is solved twice gives the same file.
package parts

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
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

	details string
	sound   map[string]file   // the files that were checked, by part
	foreign map[string]string // the parts in files of other problems, by file
	lists   map[string]bool   // the lists of calls that are known to be in the folder
}

// New returns work with no Plan and no Solve yet. The details are what its parts depend on, besides the problem.
// Its key tells problems apart by a few hundred values of their functions. The witness looks closer at each part.
func New(folder, kind, details string, seen *witness.Witness) *Work {
	w := &Work{Folder: folder, Witness: seen, details: kind + " " + details, sound: map[string]file{}, foreign: map[string]string{}, lists: map[string]bool{}}
	for name := range seen.Names() {
		key := fmt.Sprintf("%s-%.8x", kind, sha256.Sum256([]byte(details+name)))
		if _, err := os.Stat(filepath.Join(folder, key)); err == nil {
			w.Key = key
			break
		}
		w.Key = cmp.Or(w.Key, key)
	}
	return w
}

// Progress is told what is going on, and the share of the work that is done.
type Progress func(sgks.Progress)

// Begin comes before the other methods. In the task that was started for this work it does not return, unless it fails.
func (w *Work) Begin(ctx context.Context) error {
	own := call{w.Folder, w.Key, w.details, w.Witness.Outline()}
	if InTask() {
		return w.serve(ctx, own)
	}
	begun = append(begun, own)
	return nil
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
