package timestep

import (
	"context"
	"math"
	"slices"
	"sync"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
)

// fewestAbreast is the number of rows from which a whole vector of them is quicker than each alone.
const fewestAbreast = 3

// CanRunAbreast reports whether the systems of an equation are diagonal, and have only the nonlinear term to drive them.
func CanRunAbreast(eq *pde.Equation) bool {
	return eq.Ends == pde.Periodic && eq.Noises() == 0 && !eq.Linear
}

// abreast is some rows of one space as a single system, with a diagonal of their own for each.
type abreast struct {
	space      pde.Space
	joint      etd.Linear
	stepper    *etd.Stepper
	convection spectral.Convection
	peaks      []float64
}

// spareAbreast holds those of earlier runs, for one row and for a vector of them. To allocate one costs as much as a short run.
var spareAbreast [2]sync.Pool

// RunAbreast solves up to vec.MostLanes different equations of one space, so that they fill the lanes of the vector kernels.
// It returns the frames of each, and what it demanded. One that blows up demands +Inf, and does no harm to the rest.
func RunAbreast(ctx context.Context, systems []*spectral.System, s Schedule) (frames [][][]float64, demands []Demand, err error) {
	spare, rows := &spareAbreast[0], 1
	if len(systems) >= fewestAbreast && vec.Lanes() > 0 {
		spare, rows = &spareAbreast[1], vec.MostLanes
	}
	a, _ := spare.Get().(*abreast)
	if a == nil || a.space != systems[0].Space {
		n := rows * systems[0].Width()
		a = &abreast{systems[0].Space, etd.Linear{Width: n, Free: n, Diag: make([]float64, n), Off: make([]float64, n), Room: new(etd.Room)},
			etd.NewStepper(1, n), systems[0].NewConvection(rows), make([]float64, rows)}
	}
	defer spare.Put(a)
	frames, demands = make([][][]float64, len(systems)), make([]Demand, len(systems))
	for first := 0; first < len(systems) && err == nil; first += rows {
		err = a.run(ctx, systems[first:min(first+rows, len(systems))], s, frames[first:], demands[first:])
	}
	return frames, demands, err
}

// run sets the frames and the demands. The rows that have no system stay zero.
func (a *abreast) run(ctx context.Context, systems []*spectral.System, s Schedule, frames [][][]float64, demands []Demand) error {
	width, state := a.space.Width(), a.stepper.State
	clear(state)
	for i, system := range systems {
		copy(a.joint.Diag[i*width:], system.Linear.Diag)
		copy(a.joint.Off[i*width:], system.Linear.Off)
		copy(state[i*width:], system.Initial)
		frames[i] = make([][]float64, s.Frames()+1)
	}
	a.joint.Free = len(systems) * width
	a.joint.Room.Reset()
	method, err := etd.NewMethod(ctx, &a.joint, nil, s.Step())
	if err != nil {
		return err
	}
	fresh := false // the next rate is that of the start of a step
	rate := func(dst, u []float64) {
		a.convection(dst, u, a.peaks)
		for i := 0; fresh && i < len(systems); i++ {
			demands[i].Speed = max(demands[i].Speed, math.Sqrt(a.peaks[i]))
		}
		fresh = false
	}
	for frame, step := 0, 0; frame <= s.Frames(); frame++ {
		for ; step < s.saves[frame] && ctx.Err() == nil; step++ {
			fresh = true
			a.stepper.Step(method, nil, 0, rate)
		}
		saved := slices.Clone(state[:a.joint.Free])
		for i, system := range systems {
			row := saved[i*width:][:width]
			if frames[i][frame] = row; vec.MaxAbs(row) > Overflow {
				demands[i] = Unlimited
			} else if frame > 0 {
				demands[i].Tail = max(demands[i].Tail, system.Tail(row))
			}
		}
	}
	return context.Cause(ctx)
}
