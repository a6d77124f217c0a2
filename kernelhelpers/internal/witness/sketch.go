package witness

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
)

// roundOff is the share of a function's largest value by which two processors may disagree on it, as math.Exp does
// with and without fused multiply-add. [sgks.Moments.Merge] allows the same.
const roundOff = 1e-13

// Sketch tells one problem from another up to round-off, in a size that does not grow with the calls.
// It names the lists of their arguments, which many sketches share. It is saved as JSON, so its names belong to the format.
type Sketch struct {
	Form      string               // a hash of all but the real numbers
	Reals     map[string]summary   // by their place in the problem or the settings
	Functions map[string][]summary // by place, of the values of each function there
	Calls     map[string]string    // by place, the name of the list of arguments
}

// summary is the largest of n values, and four sums of them over that, with fixed random weights.
// Round-off moves a sum by under roundOff·√n, and so any larger change, even of a single value, shows.
type summary struct {
	Count   int
	Largest float64
	Sums    [4]float64
}

func summarize(values []float64) summary {
	s := summary{Count: len(values)}
	for _, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			s.Largest = max(s.Largest, math.Abs(v))
		}
	}
	weights := rand.NewPCG(1, 1)
	for _, v := range values {
		switch {
		case math.IsNaN(v):
			v = 3 // like the next, no value that a finite one can have
		case math.IsInf(v, 0):
			v = math.Copysign(2, v)
		case v != 0:
			v /= s.Largest
		}
		bits := weights.Uint64()
		for k := range s.Sums {
			s.Sums[k] += v * float64(int16(bits>>(16*k))) / (1 << 15)
		}
	}
	return s
}

func (s summary) near(other summary) bool {
	slack := roundOff * math.Sqrt(float64(s.Count))
	return s.Count == other.Count && math.Abs(s.Largest-other.Largest) <= roundOff*s.Largest &&
		slices.EqualFunc(s.Sums[:], other.Sums[:], func(a, b float64) bool { return math.Abs(a-b) <= slack })
}

// list is the arguments of calls to one place: for each, their length in bytes as a varint, and then they.
type list struct {
	data []byte
	name string // a hash of the data

	size     int // the field's, and its extremes, when the list was made
	extremes *[]extreme
}

func listOf(calls []string) (l list) {
	for _, call := range calls {
		l.data = append(binary.AppendUvarint(l.data, uint64(len(call))), call...)
	}
	l.name = nameOf(l.data)
	return l
}

func nameOf(data []byte) string {
	hash := sha256.Sum256(data)
	return hex.EncodeToString(hash[:12])
}

// each visits the arguments of each call. The list must be whole.
func (l list) each(visit func(arguments []float64)) {
	var arguments []float64
	for rest := l.data; len(rest) > 0; {
		length, n := binary.Uvarint(rest)
		arguments, rest = decode(arguments[:0], string(rest[n:][:length])), rest[n:][length:]
		visit(arguments)
	}
}

// list returns the calls so far. It sorts them again only if there are new ones.
func (f *field) list() list {
	f.mu.Lock()
	size, extremes := f.size+len(f.points), f.extremes.Load()
	f.mu.Unlock()
	if f.listed.name == "" || f.listed.size != size || f.listed.extremes != extremes {
		f.listed = listOf(f.kept())
		f.listed.size, f.listed.extremes = size, extremes
	}
	return f.listed
}

// summaries returns those of the functions, which it evaluates only once for a list.
func (f *field) summaries(l list) []summary {
	if f.summed == nil {
		f.summed = map[string][]summary{}
	}
	for i := len(f.summed[l.name]); i < len(f.functions); i++ {
		var values []float64
		l.each(func(arguments []float64) { values = append(values, value(f.functions[i], arguments)) })
		f.summed[l.name] = append(f.summed[l.name], summarize(values))
	}
	return f.summed[l.name]
}

// Sketch returns the evidence of the calls so far, and the lists that it names.
func (w *Witness) Sketch() (s Sketch, lists map[string][]byte) {
	lists = map[string][]byte{}
	return w.sketch(func(place string) list {
		l := w.fields[place].list()
		lists[l.name] = l.data
		return l
	}), lists
}

func (w *Witness) sketch(at func(place string) list) Sketch {
	s := Sketch{nameOf(w.form), map[string]summary{}, map[string][]summary{}, map[string]string{}}
	for place, reals := range w.reals {
		s.Reals[place] = summarize(reals)
	}
	for place, f := range w.fields {
		l := at(place)
		s.Functions[place], s.Calls[place] = f.summaries(l), l.name
	}
	return s
}

// Near reports whether the two are of one problem at the same arguments, up to round-off.
func (s Sketch) Near(other Sketch) bool {
	return s.Form == other.Form && maps.EqualFunc(s.Reals, other.Reals, summary.near) &&
		maps.EqualFunc(s.Functions, other.Functions, func(a, b []summary) bool { return slices.EqualFunc(a, b, summary.near) })
}

// ErrDamaged is the error of a list of arguments that is not the one of its name.
var ErrDamaged = errors.New("it is cut short or damaged")

// Resembles is [Witness.Accepts] for a sketch. It reads each list once, and fails if one is damaged or cannot be read.
func (w *Witness) Resembles(s Sketch, read func(name string) ([]byte, error)) (bool, error) {
	if s.Form != nameOf(w.form) {
		return false, nil
	}
	lists := map[string]list{}
	for place, f := range w.fields {
		l := list{name: s.Calls[place]}
		if !f.vouched[l.name] {
			var err error
			if l.data, err = read(l.name); err != nil {
				return false, err
			} else if nameOf(l.data) != l.name {
				return false, ErrDamaged
			}
		}
		lists[place] = l
	}
	if !w.sketch(func(place string) list { return lists[place] }).Near(s) {
		return false, nil
	}
	for place, f := range w.fields {
		if lists[place].each(f.note); f.vouched == nil {
			f.vouched = map[string]bool{}
		}
		f.vouched[lists[place].name] = true
	}
	return true, nil
}
