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
	probes := eq.Probes()
	if eq.Initial, err = pde.NewProfile("Initial", p.Initial, mu).Probed(probes); err != nil {
		return nil, err
	}
	for j, forcing := 0, p.Forcing; j < len(eq.Sigma); j++ {
		if j < forcing.Count() && forcing.profiles[j] == nil {
			return nil, fmt.Errorf("%w: profile %d of the forcing is nil: give a function σ(x)", ErrInvalid, j)
		}
		if eq.Sigma[j], err = pde.NewProfile("σ", func(x float64) float64 { return forcing.At(j, x) }, mu).Probed(probes); err != nil {
			return nil, err
		}
	}
	p.Forcing.describeWaves(eq)
	eq.Galilean = eq.IsGalilean()
	if eq.Ends != pde.Robin {
		return eq, nil
	}
	for i, c := range p.Boundary.conditions {
		eq.Conditions[i] = pde.Condition{U: c.U, Ux: c.Ux, Uxx: c.Uxx, Noise: make([]float64, p.Noises())}
		if c.Value != nil {
			eq.Conditions[i].Value = pde.NewProfile("Value", c.Value, mu).At
		}
		copy(eq.Conditions[i].Noise, c.Noise)
		if c.Random != nil {
			if err := addRandom(&eq.Conditions[i], c.Random, p.T, mu); err != nil {
				return nil, err
			}
		}
	}
	return eq, cmp.Or(checkEnd(eq, "left", eq.Conditions[:2]), checkEnd(eq, "right", eq.Conditions[2:]))
}

// addRandom checks the user's Random data, and gives it to the condition. Its value at t = 0 goes to Value.
// The lock is held while the user's function runs.
func addRandom(c *pde.Condition, random pde.Data, T float64, lock *pde.Lock) (err error) {
	motions := len(c.Noise)
	defer func() {
		failure := recover()
		if e, ok := failure.(runtime.Error); ok && strings.Contains(e.Error(), "out of range") {
			err = fmt.Errorf("%w: the Random data of a boundary condition fails (%v), and the number of Brownian motions in w is %d: "+
				"count them from w[0], or add more with zeros in the condition's Noise", ErrInvalid, e, motions)
		} else if failure != nil {
			panic(failure)
		}
	}()
	own, value := make([]float64, motions), c.Value
	start := random(0, own)
	c.Random = func(t float64, w []float64) float64 {
		lock.Lock()
		defer lock.Unlock()
		copy(own, w)
		return random(t, own) - start
	}
	if !pde.Finite(c.Random.Size(motions, T)) {
		return pde.ErrRandom
	}
	if start != 0 {
		c.Value = func(t float64) float64 {
			if value == nil {
				return start
			}
			return start + value(t)
		}
	}
	return nil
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
		if err := checkCondition(eq, side, c); err != nil {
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

const (
	// dependence is the sine of the angle under which two conditions count as one.
	dependence = 1e-10
	// dataProbes is the number of intervals of [0, T] at whose ends boundary data is tried before a solve.
	dataProbes = 60
)

// checkCondition checks the numbers and the data of one condition.
func checkCondition(eq *pde.Equation, side string, c pde.Condition) error {
	for _, value := range append([]float64{c.U, c.Ux, c.Uxx}, c.Noise...) {
		if !pde.Finite(value) {
			return fmt.Errorf("%w: a condition at the %s end holds %g: give it finite numbers", ErrInvalid, side, value)
		}
	}
	if c.IsZero() && (c.Value != nil || c.Random != nil || vec.MaxAbs(c.Noise) > 0) {
		return fmt.Errorf("%w: a condition at the %s end has data, but U = Ux = Uxx = 0: say what the data prescribes, as with U: 1", ErrInvalid, side)
	}
	if c.Value == nil {
		return nil
	}
	_, err := pde.NewProfile("the "+side+" Value", c.Value, new(pde.Lock)).Evaluate(pde.Evenly(0, eq.T, dataProbes))
	return err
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
