package kernelhelpers

import (
	"fmt"
	"math"
	"strings"

	"example.com/sgksnb/sgks"
)

// variable is something that a sweep can vary.
type variable struct {
	name, symbol string
	set          func(p *sgks.Problem, s *sgks.Settings, value float64) error
}

// field returns the variable that is stored where pick points.
func field(name, symbol string, pick func(*sgks.Problem, *sgks.Settings) *float64) variable {
	return variable{name, symbol, func(p *sgks.Problem, s *sgks.Settings, value float64) error {
		*pick(p, s) = value
		return nil
	}}
}

// settingsVariables are those that are no term of the problem.
var settingsVariables = []variable{
	field("tolerance", "tolerance", func(_ *sgks.Problem, s *sgks.Settings) *float64 { return &s.Tolerance }),
	{"points", "points", setPoints},
	field("timestep", "Δt", func(_ *sgks.Problem, s *sgks.Settings) *float64 { return &s.TimeStep }),
}

func variableNamed(helper, name string) variable {
	var variables []variable
	for _, term := range problemTerms {
		if term.set != nil {
			variables = append(variables, term.variable)
		}
	}
	variables = append(variables, settingsVariables...)
	for _, v := range variables {
		if strings.EqualFold(name, v.name) || name == v.symbol {
			return v
		}
	}
	failf("%s: cannot vary %q: choose from %s", helper, name, strings.Join(apply(variables, func(v variable) string { return v.name }), ", "))
	return variable{}
}

func setPoints(_ *sgks.Problem, s *sgks.Settings, value float64) error {
	if value != math.Round(value) || value < 1 || value > 1e9 {
		return fmt.Errorf("%w: %g is no number of points: give positive whole numbers", sgks.ErrInvalid, value)
	}
	s.Points = int(value)
	return nil
}
