package sgks

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"

	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/family"
	"example.com/sgksnb/sgks/internal/packed"
	"example.com/sgksnb/sgks/internal/sampling"
)

//go:embed *.go chaos noise internal
var source embed.FS

// build is a hash of all that the numbers of a solve come from: the solver's source, Go and gonum.
var build = sync.OnceValue(func() []byte {
	h := sha256.New()
	fmt.Fprintln(h, runtime.Version(), runtime.GOARCH)
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if module.Path == "gonum.org/v1/gonum" {
				fmt.Fprintln(h, module.Version)
			}
		}
	}
	_ = fs.WalkDir(source, ".", func(name string, _ fs.DirEntry, _ error) error {
		if strings.HasSuffix(name, ".s") || strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
			text, _ := source.ReadFile(name) // embedded files cannot fail
			fmt.Fprintln(h, name, len(text))
			h.Write(text)
		}
		return nil
	})
	return h.Sum(nil)
})

// snapshot is the numbers of a Solution. One of Expansion, Polynomial and Sample is set.
type snapshot struct {
	Evidence  evidence
	Expansion *adaptive.Saved

	Inputs     int // that are uncertain
	Polynomial *family.Numbers
	Nodes      []*adaptive.Saved

	Sample     *sampling.Sample
	Resolution sampling.Resolution
	Grid       []float64

	Until   float64
	Warning string // what follows the words of ErrAccuracy
}

// Snapshot returns the numbers of the solution, from which Restore makes it again without solving.
// It is for a cache, and not for keeping: only the same source of the solver can read it.
// The error is errors.ErrUnsupported for a solution whose Paths is 1, since that is just one solve, for one that the clock has cut short,
// which an idle machine would better, and for uncertain inputs with Random boundary data.
func (s *Solution) Snapshot() (_ []byte, err error) {
	defer refusal(&err)
	unsupported := fmt.Errorf("sgks: this solution has no snapshot: %w", errors.ErrUnsupported)
	if u := s.task.inputs; s.task.options.Clock.Cut() || u != nil && u.ledger.random {
		return nil, unsupported
	}
	saved := snapshot{Until: s.missed.until, Warning: warningText(s.missed.err), Inputs: s.task.inputs.count(), Grid: s.x,
		Resolution: sampling.Resolution{Points: s.settings.Points, Frames: s.settings.Frames, Step: s.settings.TimeStep, Tolerance: s.tolerance}}
	switch r := s.representation.(type) {
	case *expanded:
		saved.Expansion = r.result.Save()
	case *sample:
		saved.Sample = r.result
	case *polynomial:
		saved.Polynomial = r.Numbers
		for _, node := range r.Nodes {
			saved.Nodes = append(saved.Nodes, node.Save())
		}
	default:
		return nil, unsupported
	}
	if saved.Evidence, err = s.task.evidence(context.Background()); err != nil {
		return nil, err
	}
	return saved.encode()
}

// large returns the tables that follow the rest of a snapshot, since gob reads a long message slowly.
func (s *snapshot) large() (tables []*packed.Table[float64]) {
	for _, e := range append([]*adaptive.Saved{s.Expansion}, s.Nodes...) {
		if e != nil {
			tables = append(tables, &e.Rows)
		}
	}
	return tables
}

func (s snapshot) encode() ([]byte, error) {
	var tables []packed.Table[float64]
	for _, table := range s.large() {
		tables, *table = append(tables, *table), nil
	}
	b := bytes.NewBuffer(bytes.Clone(build()))
	if err := gob.NewEncoder(b).Encode(s); err != nil {
		return nil, err
	}
	return packed.Append(b.Bytes(), tables...), nil
}

// decode reports whether the data is a snapshot by this solver.
func (s *snapshot) decode(data []byte) bool {
	data, same := bytes.CutPrefix(data, build())
	b := bytes.NewBuffer(data)
	return same && gob.NewDecoder(b).Decode(s) == nil && packed.Read(b.Bytes(), s.large()...) == nil &&
		(s.Expansion != nil || s.Polynomial != nil || s.Sample != nil)
}

// Restore returns the solution of a Snapshot. The caller must see to it that the data is whole, and that the
// settings and any Random boundary data are those given to Solve. It returns ErrInvalid if the rest of the problem or the
// solver's source has changed, and ErrAccuracy where Solve did.
func Restore(ctx context.Context, p Problem, s Settings, data []byte) (sol *Solution, err error) {
	defer refusal(&err)
	t, err := newSolveTask(ctx, p, s)
	if err != nil {
		return nil, err
	}
	return t.restore(ctx, data)
}

// RestoreUncertain is Restore for a solution of SolveUncertain.
func RestoreUncertain(ctx context.Context, inputs []Input, build func(values []float64) Problem, s Settings, data []byte) (sol *Solution, err error) {
	defer refusal(&err)
	t, err := newUncertainTask(ctx, inputs, build, s)
	if err != nil {
		return nil, err
	}
	return t.restore(ctx, data)
}

func (t *task) restore(ctx context.Context, data []byte) (sol *Solution, err error) {
	var saved snapshot
	if !saved.decode(data) || saved.Inputs != t.inputs.count() {
		return nil, fmt.Errorf("%w: the snapshot is damaged, or of another version of the solver: solve again", ErrInvalid)
	}
	if !t.matches(ctx, saved.Evidence) {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("%w: the snapshot is of another problem: solve again", ErrInvalid))
	}
	request := adaptive.Request{Basis: t.settings.Basis, Terms: t.settings.Truncation}
	switch {
	case saved.Polynomial != nil:
		e, err := t.inputs.equations().Restore(ctx, saved.Polynomial, saved.Nodes, t.options, request)
		if err != nil {
			return nil, err
		}
		sol = t.fromPolynomial(saved.Resolution, saved.Grid, e)
	case saved.Sample != nil:
		sol = t.fromSample(saved.Resolution, saved.Grid, saved.Sample, func(ctx context.Context) (*sampling.Model, error) {
			m, o, err := t.silent().methods(ctx)
			if err != nil {
				return nil, err
			}
			s, err := m.sampler(ctx, o)
			if err != nil {
				return nil, err
			}
			return s.Model, nil
		})
	default:
		r, err := saved.Expansion.Restore(ctx, t.eq, t.options, request)
		if err != nil {
			return nil, err
		}
		if sol, err = t.fromExpansion(ctx, r); err != nil {
			return nil, err
		}
	}
	if sol.missed = (shortfall{until: saved.Until}); saved.Warning != "" {
		sol.missed.err = fmt.Errorf("%w%s", ErrAccuracy, saved.Warning)
	}
	return sol, sol.missed.err
}
