package pde

import (
	"fmt"
	"slices"

	"example.com/sgksnb/sgks/internal/vec"
)

// Profile is a function of x that is the user's. So it runs on one goroutine at a time, and its values need checking.
// It is safe for concurrent use.
type Profile struct {
	name string // in a message
	f    func(x float64) float64
	lock *Lock
	// The values at the probes are known, and finite.
	probes, values []float64
}

// NewProfile returns the profile of f, such as "Initial", which holds the lock while f runs.
func NewProfile(name string, f func(x float64) float64, lock *Lock) Profile {
	return Profile{name: name, f: f, lock: lock}
}

// Own returns the profile of a function that shares its lock with no other.
func Own(f func(x float64) float64) Profile { return NewProfile("f", f, new(Lock)) }

// Probed returns the profile that remembers its values at these points, which must not change. Its errors are those of Evaluate.
func (p Profile) Probed(x []float64) (_ Profile, err error) {
	if p.values, err = p.Evaluate(x); err == nil {
		p.probes = x
	}
	return p, err
}

// At returns the value at x, which may not be finite.
func (p Profile) At(x float64) float64 {
	p.lock.Lock()
	defer p.lock.Unlock()
	return p.f(x)
}

// Values is At for many points, with one turn at the lock. Callers must not change the result.
func (p Profile) Values(x []float64) []float64 {
	if slices.Equal(x, p.probes) {
		return p.values
	}
	values := slices.Clone(x)
	p.apply(values)
	return values
}

// apply replaces each point by the value there.
func (p Profile) apply(x []float64) {
	p.lock.Lock()
	defer p.lock.Unlock()
	for i, at := range x {
		x[i] = p.f(at)
	}
}

// Evaluate is Values, with ErrInvalid if one is not finite.
func (p Profile) Evaluate(x []float64) ([]float64, error) {
	values := p.Values(x)
	return values, p.check(values, func(i int) float64 { return x[i] })
}

// EvaluateEvenly is Evaluate into values, at the left ends of as many equal parts of the interval from a with this length.
func (p Profile) EvaluateEvenly(values []float64, a, length float64) error {
	x := func(i int) float64 { return a + length*float64(i)/float64(len(values)) }
	for i := range values {
		values[i] = x(i)
	}
	p.apply(values)
	return p.check(values, x)
}

func (p Profile) check(values []float64, x func(i int) float64) error {
	if Finite(vec.MaxAbs(values)) {
		return nil
	}
	i := slices.IndexFunc(values, func(v float64) bool { return !Finite(v) })
	return fmt.Errorf("%w: %s(%g) is %g: make it finite on the whole domain", ErrInvalid, p.name, x(i), values[i])
}
