package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"example.com/sgksnb/sgks"
)

const (
	// narrowest is the width of the finest feature that the solver promises to see, as a part of its interval.
	narrowest = 1e-4
	// mostWaves is the number of periods that a domain holds at most.
	mostWaves = 600
)

// door is the call that a problem goes through.
type door string

const (
	solve     door = "Solve"
	solvePath door = "SolvePath"
	ensemble  door = "Ensemble"
	uncertain door = "SolveUncertain"
	lyapunov  door = "Lyapunov"
)

// trial is one problem of the audit.
type trial struct {
	number int
	model
	disguise
	door     door
	settings sgks.Settings
	inputs   *inputs // nil unless the door is uncertain
	seed     uint64  // of its paths and its points
}

func (c trial) String() string {
	text := fmt.Sprintf("%s (%s): %s; κ = %.3g, η = %.3g, ν = %.3g, length %.3g, T = %.3g; %s", c.door, c.settings.Method,
		strings.Join(c.words, ", "), c.kappa, c.eta, c.nu, c.length, c.T, c.disguise)
	if c.inputs != nil {
		text += "; " + c.inputs.words
	}
	return text
}

// dice draws the parts of a problem.
type dice struct{ *rand.Rand }

func (r dice) between(a, b float64) float64 { return a + (b-a)*r.Float64() }
func (r dice) decades(a, b float64) float64 { return a * math.Pow(b/a, r.Float64()) }
func (r dice) chance(p float64) bool        { return r.Float64() < p }

func pick[T door | sgks.Method | sgks.Condition | func(dice) model](r dice, from ...T) T {
	return from[r.IntN(len(from))]
}

// draw returns a problem, which depends on its seed and its number alone.
func draw(seed uint64, number int) trial {
	r := dice{rand.New(rand.NewPCG(seed, uint64(number)))}
	c := trial{number: number, disguise: plain, seed: r.Uint64(), settings: sgks.Settings{Workers: 1},
		door: pick(r, solve, solve, solve, solve, solve, solve, solve, solve, solvePath, solvePath, solvePath, solvePath, solvePath,
			ensemble, ensemble, ensemble, uncertain, uncertain, uncertain, lyapunov)}
	switch c.door {
	case lyapunov:
		c.model = decaying(r)
	case solvePath:
		c.model = pick(r, linearWaves, linearWaves, heatedWall, heatedWall, burgers, travelling, general, general, general, turbulent)(r)
	case ensemble:
		c.model = pick(r, linearWaves, heatedWall, general)(r)
	default:
		c.model = pick(r, linearWaves, linearWaves, linearWaves, heatedWall, burgers, travelling, general, general)(r)
		c.settings.Method = pick(r, sgks.Automatic, sgks.Automatic, sgks.Automatic, sgks.Automatic, sgks.Sampled)
	}
	if c.door == solve && c.modes == 0 && r.chance(0.2) {
		c.settings.Method = sgks.Chaos
	}
	if c.door == uncertain {
		c.inputs = r.inputs(c.model)
	}
	if r.chance(0.6) {
		c.metre, c.second = r.decades(1e-3, 1e3), r.decades(1e-3, 1e3)
	}
	if r.chance(0.5) {
		c.origin = c.metre * c.length * r.between(-10, 10)
	}
	if c.modes == 0 && r.chance(0.3) { // FourierNoise belongs to its interval
		c.sign = -1
	}
	copies := cmp.Or(c.copies, mostWaves)
	if c.door == ensemble || c.door == uncertain || c.door == lyapunov || c.profiles != nil || c.chaotic { // each is costly already
		copies = min(copies, 20)
	}
	if c.periodic() && c.modes == 0 && copies >= 2 && r.chance(0.5) {
		c.periods = int(r.decades(2, copies))
	}
	if c.door != lyapunov && c.strength == 0 && c.exact != nil && copies >= 3 && r.chance(0.2) {
		c.spans = 2 + r.IntN(2)
	}
	if c.door == lyapunov {
		c.T *= float64(c.periods * c.periods) // as the longest wave decays more slowly
	}
	return c
}
