package witness

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// mostBytes limits the calls kept for one field. Grids in x and t stay below it, but data that depend on the noise
// get new arguments on every path. Of the later calls only those with the least and the largest value of an argument
// are kept, up to as many bytes again: an edit that the first paths miss is one that acts on rare values.
const mostBytes = 2 << 20

// mostPoints come before that for functions of one argument, which the solver may sample at hundreds of thousands.
const mostPoints = 1 << 21

// field holds the functions that have one place in a problem, such as all profiles of the forcing.
type field struct {
	functions []func(arguments []float64) float64
	extremes  atomic.Pointer[[]extreme] // of each argument; nil until the calls have mostBytes

	mu    sync.Mutex
	calls map[string]bool // the arguments of each, encoded
	size  int

	points []uint64       // the bits of the lone arguments, in the order of their first calls
	places map[uint64]int // of each in points
	next   int            // the place after that of the last call

	summed  map[string][]summary // of each function, by the name of a list of calls
	vouched map[string]bool      // the lists whose calls count as seen
	listed  list                 // the calls as of the last Sketch
}

// extreme is the range of an argument, and the calls at its ends.
type extreme struct {
	least, most     float64
	atLeast, atMost string
}

// called notes the arguments of a call.
func (f *field) called(first float64, rest []float64) {
	f.note(append(append(make([]float64, 0, 8), first), rest...))
}

// notePoint reports whether a lone argument is kept. A grid comes again in the same order, which spares the look-up.
func (f *field) notePoint(bits uint64) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.next >= len(f.points) || f.points[f.next] != bits {
		place, known := f.places[bits]
		if !known && len(f.points) >= mostPoints {
			return false
		} else if !known {
			if f.places == nil {
				f.places = map[uint64]int{}
			}
			place, f.places[bits], f.points = len(f.points), len(f.points), append(f.points, bits)
		}
		f.next = place
	}
	f.next++
	return true
}

func (f *field) note(arguments []float64) {
	if len(arguments) == 1 && f.notePoint(math.Float64bits(arguments[0])) {
		return
	}
	if known := f.extremes.Load(); known != nil && within(*known, arguments) {
		return
	}
	call := encode(make([]byte, 0, 64), arguments...)
	f.mu.Lock()
	defer f.mu.Unlock()
	if known := f.extremes.Load(); known != nil {
		f.extremes.Store(widened(*known, arguments, string(call)))
	} else if !f.calls[string(call)] {
		f.calls[string(call)] = true
		if f.size += len(call); f.size >= mostBytes {
			none := slices.Repeat([]extreme{{math.Inf(1), math.Inf(-1), string(call), string(call)}}, min(len(arguments), mostBytes/(2*len(call))))
			f.extremes.Store(&none)
		}
	}
}

func within(known []extreme, arguments []float64) bool {
	for i, v := range arguments[:min(len(arguments), len(known))] {
		if v < known[i].least || v > known[i].most {
			return false
		}
	}
	return true
}

// widened returns a copy, since others read the known extremes with no lock.
func widened(known []extreme, arguments []float64, call string) *[]extreme {
	known = slices.Clone(known)
	for i, v := range arguments[:min(len(arguments), len(known))] {
		if v < known[i].least {
			known[i].least, known[i].atLeast = v, call
		}
		if v > known[i].most {
			known[i].most, known[i].atMost = v, call
		}
	}
	return &known
}

// kept returns the calls, each once and in order.
func (f *field) kept() []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	calls := slices.Collect(maps.Keys(f.calls))
	if known := f.extremes.Load(); known != nil {
		for _, e := range *known {
			calls = append(calls, e.atLeast, e.atMost)
		}
	}
	slices.Sort(calls)
	calls = slices.Grow(slices.Compact(calls), len(f.points))
	points, encoded := slices.Clone(f.points), make([]byte, 0, 8*len(f.points))
	slices.Sort(points)
	for _, bits := range points {
		encoded = binary.LittleEndian.AppendUint64(encoded, bits)
	}
	for rest := string(encoded); rest != ""; rest = rest[8:] {
		calls = append(calls, rest[:8])
	}
	return calls
}

func encode(b []byte, values ...float64) []byte {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(v))
	}
	return b
}

func decode(values []float64, call string) []float64 {
	for ; len(call) >= 8; call = call[8:] {
		values = append(values, math.Float64frombits(binary.LittleEndian.Uint64([]byte(call[:8]))))
	}
	return values
}
