// Package witness tells whether a stored result belongs to a problem, although problems hold functions.
//
// A result depends on those functions only through their values at the arguments that the solver passed.
// So a record holds these arguments, and a hash of the values there and of the problem's and the settings' numbers.
// A problem with the same hash at the same arguments has the same result, whatever the text of its functions.
package witness

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"encoding/hex"
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"example.com/sgksnb/sgks"
)

// mostBytes limits the arguments kept for one field. Grids in x and t stay below it.
// Data that depend on the noise get new arguments on every path, and are compared on the first ones.
const mostBytes = 2 << 20

// Witness watches the calls to the functions of one problem.
type Witness struct {
	// Problem is the problem with its functions watched. Solve this one.
	Problem sgks.Problem

	numbers []byte
	fields  map[string]*field
}

// field holds the functions that have one place in a problem, such as all profiles of the forcing.
type field struct {
	functions []func(arguments []float64) float64
	full      atomic.Bool

	mu    sync.Mutex
	calls map[string]bool // the arguments of each, as bytes
	size  int
}

// Watch returns a witness of the problem. It ignores the settings that change no result.
func Watch(p sgks.Problem, s sgks.Settings) (*Witness, error) {
	w := &Witness{Problem: p, fields: map[string]*field{}}
	return w, w.attach(s)
}

// record is the stored form of what a witness has seen.
type record struct {
	Calls map[string][]string // by field, in order
	Hash  string
}

// Hash names the problem, as far as the calls so far can tell.
func (w *Witness) Hash() string { return w.hash(w.calls()) }

// Record returns the evidence to store with a result of w.Problem, and its [Witness.Hash].
func (w *Witness) Record() (data []byte, hash string) {
	r := record{Calls: w.calls()}
	r.Hash = w.hash(r.Calls)
	var b bytes.Buffer
	_ = gob.NewEncoder(&b).Encode(r) // strings and a buffer cannot fail
	return b.Bytes(), r.Hash
}

// Accepts reports whether the record is of the same problem.
// If so its calls count as seen, so that later records also vouch for what is made from its result.
func (w *Witness) Accepts(data []byte) bool {
	var r record
	if gob.NewDecoder(bytes.NewReader(data)).Decode(&r) != nil || w.hash(r.Calls) != r.Hash {
		return false
	}
	for name, f := range w.fields {
		for _, call := range r.Calls[name] {
			f.note([]byte(call))
		}
	}
	return true
}

func (w *Witness) calls() map[string][]string {
	all := map[string][]string{}
	for name, f := range w.fields {
		f.mu.Lock()
		all[name] = slices.Sorted(maps.Keys(f.calls))
		f.mu.Unlock()
	}
	return all
}

func (w *Witness) hash(calls map[string][]string) string {
	h := sha256.New()
	h.Write(w.numbers)
	var (
		arguments []float64
		row       []byte
	)
	for _, name := range slices.Sorted(maps.Keys(w.fields)) {
		for _, call := range calls[name] {
			row, arguments = append(row[:0], call...), arguments[:0]
			for rest := row; len(rest) >= 8; rest = rest[8:] {
				arguments = append(arguments, math.Float64frombits(binary.LittleEndian.Uint64(rest)))
			}
			for _, f := range w.fields[name].functions {
				row = appendFloat(row, value(f, arguments))
			}
			h.Write(row)
		}
	}
	return hex.EncodeToString(h.Sum(nil))
}

// value is NaN where f panics, as a curve does beyond its data.
func value(f func([]float64) float64, arguments []float64) (v float64) {
	defer func() {
		if recover() != nil || math.IsNaN(v) {
			v = math.NaN()
		}
	}()
	return f(arguments)
}

// called notes the arguments of a call.
func (f *field) called(first float64, rest []float64) {
	if f.full.Load() {
		return
	}
	call := appendFloat(make([]byte, 0, 32), first)
	for _, v := range rest {
		call = appendFloat(call, v)
	}
	f.note(call)
}

func (f *field) note(call []byte) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.size < mostBytes && !f.calls[string(call)] {
		f.calls[string(call)] = true
		f.size += len(call)
		f.full.Store(f.size >= mostBytes)
	}
}

func appendFloat(b []byte, v float64) []byte {
	return binary.LittleEndian.AppendUint64(b, math.Float64bits(v))
}
