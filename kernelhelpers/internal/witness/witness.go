// Package witness tells whether a stored result belongs to a problem, although problems hold functions.
//
// A result depends on those functions only through their values at the arguments that the solver passed.
// So a record holds these arguments, and a hash of the values there and of the problem's and the settings' numbers.
// A problem with the same hash at the same arguments has the same result, whatever the text of its functions.
//
// A [Sketch] is the same evidence for results that travel between machines: it allows for round-off.
package witness

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"encoding/hex"
	"maps"
	"math"
	"slices"

	"example.com/sgksnb/sgks"
)

// Witness watches the calls to the functions of one problem.
type Witness struct {
	// Problem is the problem with its functions watched. Solve this one.
	Problem sgks.Problem

	numbers []byte
	form    []byte               // the same text without its real numbers
	reals   map[string][]float64 // those, by their place
	fields  map[string]*field
}

// Watch returns a witness of the problem. It ignores the settings that change no result.
func Watch(p sgks.Problem, s sgks.Settings) (*Witness, error) {
	w := &Witness{Problem: p, reals: map[string][]float64{}, fields: map[string]*field{}}
	return w, w.attach(s)
}

// record is the stored form of what a witness has seen. Released folders of clusters hold such records,
// so [Witness.Accepts] must go on reading them.
type record struct {
	Calls map[string][]string // by field, in order
	Hash  string
}

// Hash names the problem, as far as the calls so far can tell.
func (w *Witness) Hash() string { return w.hash(w.calls()) }

// Complete reports whether a record holds every call so far, and so leaves no doubt.
func (w *Witness) Complete() bool {
	for _, f := range w.fields {
		if f.extremes.Load() != nil {
			return false
		}
	}
	return true
}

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
			f.note(decode(nil, call))
		}
	}
	return true
}

func (w *Witness) calls() map[string][]string {
	all := map[string][]string{}
	for name, f := range w.fields {
		all[name] = f.kept()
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
			row, arguments = append(row[:0], call...), decode(arguments[:0], call)
			for _, f := range w.fields[name].functions {
				row = encode(row, value(f, arguments))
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
