package pde

import (
	"fmt"

	"example.com/sgksnb/sgks/internal/chebyshev"
)

// Profile is a function of x or of t. It is safe for concurrent use.
//
// One of the user's is resolved once, and all that the spectral methods know of it they read from that Copy.
type Profile struct {
	name string // in a message
	f    func(x float64) float64
	copy *chebyshev.Function // nil for a closed form of our own
}

// NewProfile resolves the user's function f, such as "Initial", on [a, b]. It holds the lock while f runs.
func NewProfile(name string, f func(x float64) float64, lock *Lock, a, b float64) (Profile, error) {
	resolved, err := chebyshev.Resolve(func(x []float64) {
		lock.Lock()
		defer lock.Unlock()
		for i, at := range x {
			x[i] = f(at)
		}
	}, a, b)
	p := Profile{name, func(x float64) float64 {
		lock.Lock()
		defer lock.Unlock()
		return f(x)
	}, resolved}
	return p, p.refuse(err)
}

// Own returns the profile of a function that is finite and safe for concurrent use.
func Own(f func(x float64) float64) Profile { return Profile{name: "f", f: f} }

// Constant returns the profile that has one finite value on [a, b].
func Constant(value, a, b float64) Profile {
	return Profile{f: func(float64) float64 { return value }, copy: chebyshev.Constant(value, a, b)}
}

// IsZero reports whether there is no function.
func (p Profile) IsZero() bool { return p.f == nil }

// Copy returns the resolved function on its interval [a, b]. That of an Own profile is made on each call.
func (p Profile) Copy(a, b float64) *chebyshev.Function {
	if p.copy == nil {
		var err error
		if p, err = NewProfile(p.name, p.f, new(Lock), a, b); err != nil {
			panic(err)
		}
	}
	return p.copy
}

// At returns the value of the function itself at x. It is for finite differences and for t = 0, where the side
// that a jump belongs to matters. It is not finite at a hole that no sample met.
func (p Profile) At(x float64) float64 { return p.f(x) }

// Evaluate is At for many points, with ErrInvalid if a value is not finite.
func (p Profile) Evaluate(x []float64) (values []float64, err error) {
	values = make([]float64, len(x))
	for i, at := range x {
		if values[i] = p.f(at); !Finite(values[i]) && err == nil {
			err = p.refuse(chebyshev.NotFinite{X: at, Value: values[i]})
		}
	}
	return values, err
}

// refuse words a chebyshev.NotFinite, and returns nil for nil.
func (p Profile) refuse(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: %s%v: make it finite on the whole domain", ErrInvalid, p.name, err)
}
