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

// mostPoints takes its place for functions of one argument, which the solver may sample at hundreds of thousands.
const mostPoints = 1 << 21

// field holds the functions that have one place in a problem, such as all profiles of the forcing.
type field struct {
	functions []func(arguments []float64) float64
	extremes  atomic.Pointer[[]extreme] // of each argument; nil until the calls have mostBytes

	mu    sync.Mutex
	calls map[string]bool // the arguments of each, encoded
	size  int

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

func (f *field) note(arguments []float64) {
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
		if f.size += len(call); f.size >= mostBytes && (len(arguments) > 1 || len(f.calls) >= mostPoints) {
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
	return slices.Compact(calls)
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
