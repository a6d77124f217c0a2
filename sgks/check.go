package sgks

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"strings"

	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

// equation checks the problem and returns it in the form that the schemes take.
func (p Problem) equation() (*pde.Equation, error) { return p.equationUnder(new(pde.Lock)) }

// equationUnder is equation with the lock that is held while a function of the user's runs.
// Those are also called by results, which may be read concurrently.
func (p Problem) equationUnder(mu *pde.Lock) (eq *pde.Equation, err error) {
	if err := p.checkNumbers(); err != nil {
		return nil, err
	}
	eq = &pde.Equation{Kappa: p.Kappa, Eta: p.Eta, Nu: p.Nu, Linear: p.Linear, A: p.A, B: p.B, T: p.T, Ends: p.Boundary.ends, Sigma: make([]pde.Profile, p.Noises())}
	if eq.Initial, err = pde.NewProfile("Initial", p.Initial, mu, p.A, p.B); err != nil {
		return nil, err
	}
	for j := range eq.Sigma {
		if eq.Sigma[j], err = p.Forcing.resolve(j, mu, p.A, p.B); err != nil {
			return nil, err
		}
	}
	p.Forcing.describeWaves(eq)
	eq.Galilean = eq.IsGalilean()
	if eq.Ends != pde.Robin {
		return eq, nil
	}
	for i, c := range p.Boundary.conditions {
		if eq.Conditions[i], err = c.resolve([]string{"left", "right"}[i/2], p.Noises(), p.T, mu); err != nil {
			return nil, err
		}
	}
	return eq, cmp.Or(checkEnd(eq, "left", eq.Conditions[:2]), checkEnd(eq, "right", eq.Conditions[2:]))
}

// resolve returns the condition as the schemes take it. What Random is at t = 0 goes to Value.
func (c Condition) resolve(side string, motions int, T float64, lock *pde.Lock) (resolved pde.Condition, err error) {
	resolved = pde.Condition{U: c.U, Ux: c.Ux, Uxx: c.Uxx, Noise: make([]float64, motions)}
	copy(resolved.Noise, c.Noise)
	value, start := c.Value, 0.0
	if c.Random != nil {
		if resolved.Random, start, err = resolveRandom(c.Random, motions, T, lock); err != nil {
			return resolved, err
		}
	}
	if start != 0 {
		value = func(t float64) float64 {
			if c.Value == nil {
				return start
			}
			return start + c.Value(t)
		}
	}
	if value != nil {
		resolved.Value, err = pde.NewProfile("the "+side+" Value", value, lock, 0, T)
	}
	return resolved, err
}

// resolveRandom returns the user's Random data less its value at t = 0, and that value.
// The lock is held while the user's function runs.
func resolveRandom(random pde.Data, motions int, T float64, lock *pde.Lock) (r *pde.Random, start float64, err error) {
	defer func() {
		failure := recover()
		if e, ok := failure.(runtime.Error); ok && strings.Contains(e.Error(), "out of range") {
			err = fmt.Errorf("%w: the Random data of a boundary condition fails (%v), and the number of Brownian motions in w is %d: "+
				"count them from w[0], or add more with zeros in the condition's Noise", ErrInvalid, e, motions)
		} else if failure != nil {
			panic(failure)
		}
	}()
	own := make([]float64, motions)
	locked := func(t float64, w []float64) float64 {
		lock.Lock()
		defer lock.Unlock()
		copy(own, w)
		return random(t, own)
	}
	start = locked(0, make([]float64, motions))
	r, err = pde.NewRandom(func(t float64, w []float64) float64 { return locked(t, w) - start }, motions, T)
	return r, start, err
}

func (p Problem) checkNumbers() error {
	if err := cmp.Or(p.err, p.Forcing.err); err != nil {
		return err
	}
	for i, value := range []float64{p.Kappa, p.Eta, p.Nu, p.A, p.B, p.T, p.B - p.A} {
		if !pde.Finite(value) {
			name := []string{"Kappa", "Eta", "Nu", "A", "B", "T", "B − A"}[i]
			return fmt.Errorf("%w: %s is %g: give it a finite value", ErrInvalid, name, value)
		}
	}
	switch {
	case p.B <= p.A:
		return fmt.Errorf("%w: the interval from A = %g to B = %g is empty: make B greater than A", ErrInvalid, p.A, p.B)
	case p.B-p.A < 1e-9*max(math.Abs(p.A), math.Abs(p.B)):
		return fmt.Errorf("%w: A = %g and B = %g are too close to tell points between them apart: shift the interval towards 0", ErrInvalid, p.A, p.B)
	case p.T <= 0:
		return fmt.Errorf("%w: T is %g: make the final time positive", ErrInvalid, p.T)
	case p.Initial == nil:
		return fmt.Errorf("%w: there is no initial condition: set Initial to a function of x", ErrInvalid)
	case p.Nu < 0:
		return fmt.Errorf("%w: Nu is %g, so that short waves grow without bound: make it positive", ErrInvalid, p.Nu)
	case p.Nu == 0 && p.Kappa > 0:
		return fmt.Errorf("%w: Nu = 0 with Kappa = %g is a backward heat equation: make Nu positive, or Kappa negative", ErrInvalid, p.Kappa)
	case p.Nu > 0 || p.Boundary.ends == pde.Periodic: // the rest is for walls with no fourth derivative
	case p.Eta != 0:
		return fmt.Errorf("%w: Nu = 0 with Eta = %g is an equation of third order, which the solver takes only with Periodic ends: make Nu positive, or Eta zero", ErrInvalid, p.Eta)
	case p.Kappa == 0:
		return fmt.Errorf("%w: with Nu = Eta = Kappa = 0 nothing diffuses, and a condition where the flow leaves is ill-posed: make Kappa negative, or Nu positive", ErrInvalid)
	case p.Boundary.ends == pde.Pinned:
		return fmt.Errorf("%w: with Nu = 0 the four conditions of pinned ends are too many: make Nu positive, or use Robin with one condition at each end", ErrInvalid)
	}
	return nil
}

// checkEnd checks that the conditions at one end make the problem well-posed.
func checkEnd(eq *pde.Equation, side string, conditions []pde.Condition) error {
	var unit [][3]float64
	for _, c := range conditions {
		if err := checkCondition(side, c); err != nil {
			return err
		}
		if !c.IsZero() {
			size := max(math.Abs(c.U), math.Abs(c.Ux), math.Abs(c.Uxx))
			unit = append(unit, [3]float64{c.U / size, c.Ux / size, c.Uxx / size})
		}
	}
	switch {
	case eq.Nu == 0 && len(unit) == 0:
		return fmt.Errorf("%w: the %s end has no condition, which is ill-posed: with Nu = 0 each end needs one, such as {U: 1}", ErrInvalid, side)
	case eq.Nu == 0 && len(unit) == 2:
		return fmt.Errorf("%w: the two conditions at the %s end are too many, which is ill-posed: with Nu = 0 each end takes one, so drop the other or make Nu positive", ErrInvalid, side)
	case eq.Nu == 0 && unit[0][2] != 0:
		return fmt.Errorf("%w: the condition at the %s end holds Uxx, and with Nu = 0 the equation itself sets u_xx: use U and Ux only, or make Nu positive", ErrInvalid, side)
	case eq.Nu == 0:
		return nil
	case len(unit) < 2:
		return fmt.Errorf("%w: the %s end has too few conditions, which is ill-posed: with Nu > 0 each end needs two conditions, such as {U: 1} and {Ux: 1}", ErrInvalid, side)
	}
	u, v := unit[0], unit[1]
	if max(math.Abs(u[0]*v[1]-u[1]*v[0]), math.Abs(u[0]*v[2]-u[2]*v[0]), math.Abs(u[1]*v[2]-u[2]*v[1])) < dependence {
		return fmt.Errorf("%w: the two conditions at the %s end are dependent, one a multiple of the other: replace one, as in {U: 1} and {Ux: 1}", ErrInvalid, side)
	}
	return nil
}

// dependence is the sine of the angle under which two conditions count as one.
const dependence = 1e-10

// checkCondition checks the numbers and the data of one condition.
func checkCondition(side string, c pde.Condition) error {
	for _, value := range append([]float64{c.U, c.Ux, c.Uxx}, c.Noise...) {
		if !pde.Finite(value) {
			return fmt.Errorf("%w: a condition at the %s end holds %g: give it finite numbers", ErrInvalid, side, value)
		}
	}
	if c.IsZero() && (!c.Value.IsZero() || c.Random != nil || vec.MaxAbs(c.Noise) > 0) {
		return fmt.Errorf("%w: a condition at the %s end has data, but U = Ux = Uxx = 0: say what the data prescribes, as with U: 1", ErrInvalid, side)
	}
	return nil
}

// checkPaths checks that there is one path for each noise, and that each reaches T.
func checkPaths(eq *pde.Equation, paths []noise.Path) error {
	if len(paths) != eq.Noises() {
		return fmt.Errorf("%w: %d paths were given, and the number of Brownian motions in the problem is %d: pass one path for each, as p.Sample(seed) gives them",
			ErrInvalid, len(paths), eq.Noises())
	}
	for _, path := range paths {
		if err := path.Err(); err != nil {
			return fmt.Errorf("%w: %v", ErrInvalid, err)
		}
		if path.Duration() < eq.T*(1-1e-13) {
			return fmt.Errorf("%w: a path ends at t = %g, before T = %g: use a longer one, such as noise.Sample(seed, p.T)", ErrInvalid, path.Duration(), eq.T)
		}
	}
	return nil
}
