package sgks

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"sync"

	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
)

// digest is a hash.
type digest [sha256.Size]byte

// evidence tells whether a snapshot belongs to a problem. The resolved copies of the problem's functions hold all
// that a solve can see of them, to round-off, and so a hash of those stands for the functions.
type evidence struct {
	// Problem is the digest of the equation, and of any laws and of what the screen of their outcomes has read.
	Problem digest
	// Scores holds the outcomes at which an equation was made, and Equations the digest of all those.
	Scores    [][]float64
	Equations digest
}

// ledger notes the equations that are made for uncertain inputs. It is safe for concurrent use.
type ledger struct {
	mu      sync.Mutex
	entries map[string]entry
	random  bool // one of them has Random data, which no copy holds
}

type entry struct {
	scores []float64
	digest
}

func digestOf(eq *pde.Equation) digest {
	h := sha256.New()
	eq.Digest(h)
	return digest(h.Sum(nil))
}

func (l *ledger) note(scores []float64, eq *pde.Equation) {
	key, _ := binary.Append(nil, binary.LittleEndian, scores) // numbers cannot fail
	e := entry{slices.Clone(scores), digestOf(eq)}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.entries == nil {
		l.entries = map[string]entry{}
	}
	l.entries[string(key)], l.random = e, l.random || !eq.Affine()
}

// sum returns the outcomes noted, with one digest for them all.
func (l *ledger) sum() (scores [][]float64, _ digest) {
	l.mu.Lock()
	defer l.mu.Unlock()
	h := sha256.New()
	for _, key := range slices.Sorted(maps.Keys(l.entries)) {
		e := l.entries[key]
		scores = append(scores, e.scores)
		h.Write(append([]byte(key), e.digest[:]...))
	}
	return scores, digest(h.Sum(nil))
}

// evidence returns that of the task, as far as it has made equations.
func (t *task) evidence(ctx context.Context) (e evidence, err error) {
	h := sha256.New()
	if t.eq.Digest(h); t.inputs != nil {
		for _, law := range t.inputs.laws {
			fmt.Fprintln(h, law.Cuts(), apply(pde.Evenly(-collocation.Reach, collocation.Reach, 100), law.Value))
		}
		err = t.inputs.equations().Digest(ctx, h)
		e.Scores, e.Equations = t.inputs.ledger.sum()
	}
	e.Problem = digest(h.Sum(nil))
	return e, err
}

// matches reports whether a new task gives the same evidence.
func (t *task) matches(ctx context.Context, e evidence) bool {
	if own, err := t.evidence(ctx); err != nil || own.Problem != e.Problem || t.inputs == nil {
		return err == nil && own.Problem == e.Problem
	}
	err := pool.Run(ctx, t.settings.Workers, len(e.Scores), func(_, i int) error {
		_, err := t.inputs.equations().At(e.Scores[i])
		return err
	})
	_, equations := t.inputs.ledger.sum()
	return err == nil && equations == e.Equations
}
