package witness

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/sgksnb/sgks"
)

// mostValues is the most values of functions on which the record of a family may rest: about a second's worth.
const mostValues = 1e7

// Family watches the laws of uncertain inputs, and every problem that is built from their values.
// Its record holds those values, and the arguments at which any of the problems' functions was called.
type Family struct {
	// Inputs and Build are those given, but watched. Solve these.
	Inputs []sgks.Input
	Build  func(values []float64) sgks.Problem

	build    func(values []float64) sgks.Problem
	laws     *Witness // of the quantile functions
	problems *Witness // whose fields all problems share
	values   *field
	blind    bool // a problem could not be watched
}

// Law is a watched law.
type Law struct {
	Own   distuv.Quantiler
	place *field
}

// Quantile returns that of the user's own law.
func (l Law) Quantile(p float64) float64 {
	l.place.called(p, nil)
	return l.Own.Quantile(p)
}

// WatchFamily returns a witness of the arguments of [sgks.SolveUncertain], which calls them from one goroutine at a time.
func WatchFamily(inputs []sgks.Input, build func(values []float64) sgks.Problem, s sgks.Settings) (*Family, error) {
	laws, err := Watch(sgks.Problem{}, s)
	if err != nil || build == nil || slices.ContainsFunc(inputs, func(in sgks.Input) bool { return in.Law == nil }) {
		return nil, fmt.Errorf("the settings cannot be compared, or a function is missing: %v", err)
	}
	f := &Family{build: build, laws: laws, problems: &Witness{fields: map[string]*field{}}, values: &field{calls: map[string]bool{}}}
	for i, in := range inputs {
		place := &field{calls: map[string]bool{}, functions: []func([]float64) float64{func(p []float64) float64 { return in.Law.Quantile(p[0]) }}}
		laws.numbers, laws.fields[fmt.Sprint("Law ", i)] = fmt.Appendf(laws.numbers, "input %q\n", in.Name), place
		f.Inputs = append(f.Inputs, sgks.Input{Name: in.Name, Law: Law{in.Law, place}})
	}
	f.Build = func(values []float64) sgks.Problem {
		f.values.note(values)
		p := build(values)
		w := &Witness{Problem: p, reals: map[string][]float64{}, fields: f.problems.fields}
		err := w.attach(sgks.Settings{})
		for _, place := range w.fields {
			place.functions = nil
		}
		if f.blind = f.blind || err != nil; err != nil {
			return p
		}
		return w.Problem
	}
	return f, nil
}

// familyRecord is the stored form of what a family's witness has seen.
type familyRecord struct {
	Values          []string
	Laws, Functions map[string][]string
	Hash            string
}

// Key names the family roughly: by the settings, the inputs' names and the numbers of the problem at their medians.
// It is "" if that cannot be built.
func (f *Family) Key() (key string) {
	defer func() { _ = recover() }() // the solve will say why
	var medians []float64
	for _, in := range f.Inputs {
		medians = append(medians, in.Law.Quantile(0.5))
	}
	return f.hash(familyRecord{Values: []string{string(encode(nil, medians...))}})
}

// Record returns the evidence to store with a result, and its hash. It returns nil if that would leave doubt,
// or take long to check.
func (f *Family) Record() (data []byte, hash string) {
	r, calls := familyRecord{Values: f.values.kept(), Laws: f.laws.calls(), Functions: f.problems.calls()}, 0
	for list := range maps.Values(r.Functions) {
		calls += len(list)
	}
	if f.blind || f.values.extremes.Load() != nil || !f.laws.Complete() || !f.problems.Complete() || float64(calls)*float64(len(r.Values)) > mostValues {
		return nil, ""
	}
	if r.Hash = f.hash(r); r.Hash == "" {
		return nil, ""
	}
	var b bytes.Buffer
	_ = gob.NewEncoder(&b).Encode(r) // strings and a buffer cannot fail
	return b.Bytes(), r.Hash
}

// Accepts reports whether the record is of the same family.
func (f *Family) Accepts(data []byte) bool {
	var r familyRecord
	return gob.NewDecoder(bytes.NewReader(data)).Decode(&r) == nil && r.Hash != "" && f.hash(r) == r.Hash
}

// hash returns that of the laws, and of the problem at each of the values. It is "" if one cannot be built or watched.
func (f *Family) hash(r familyRecord) (hash string) {
	defer func() { _ = recover() }() // the values may be those of another family
	h := sha256.New()
	fmt.Fprintln(h, f.laws.hash(r.Laws))
	for _, values := range r.Values {
		w, err := Watch(f.build(decode(nil, values)), sgks.Settings{})
		if err != nil {
			return ""
		}
		fmt.Fprintln(h, w.hash(r.Functions))
	}
	return hex.EncodeToString(h.Sum(nil))
}
