package timestep

import (
	"context"
	"math"
	"slices"

	"example.com/sgksnb/sgks/internal/etd"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/spectral"
	"example.com/sgksnb/sgks/internal/vec"
)

// widestAbreast is the number of modes up to which the weights of a vector of equations stay in the cache.
const widestAbreast = 256

// CanRunAbreast reports whether the system of an equation with so many modes is small and diagonal, and has only the nonlinear term to drive it.
func CanRunAbreast(eq *pde.Equation, points int) bool {
	return eq.Ends == pde.Periodic && eq.Noises() == 0 && !eq.Linear && points <= widestAbreast
}

// RunAbreast solves different equations of one space as one system, so that they fill the lanes of the vector kernels.
// It returns the frames of each, and what it demanded. One that blows up demands +Inf, and does no harm to the rest.
func RunAbreast(ctx context.Context, systems []*spectral.System, s Schedule) (frames [][][]float64, demands []Demand, err error) {
	scratch, rows, width := vec.NewScratch(), len(systems), systems[0].Width()
	defer scratch.Release()
	if lanes := max(1, vec.Lanes()); rows%lanes > lanes/2 { // a whole vector costs as much as half its rows alone
		rows += lanes - rows%lanes // of zeros
	}
	joint := etd.Linear{Width: rows * width, Free: len(systems) * width, Diag: scratch.Zeros(rows * width), Off: scratch.Zeros(rows * width), Scratch: scratch}
	stepper, convection, peaks := etd.NewStepper(1, joint.Width, scratch), systems[0].NewConvection(rows), make([]float64, rows)
	frames, demands = make([][][]float64, len(systems)), make([]Demand, len(systems))
	for i, system := range systems {
		copy(joint.Diag[i*width:], system.Linear.Diag)
		copy(joint.Off[i*width:], system.Linear.Off)
		copy(stepper.State[i*width:], system.Initial)
		frames[i] = make([][]float64, s.Frames()+1)
	}
	method, err := etd.NewMethod(ctx, &joint, nil, s.Step())
	if err != nil {
		return nil, nil, err
	}
	fresh := false // the next rate is that of the start of a step
	rate := func(dst, u []float64) {
		convection(dst, u, peaks)
		for i := 0; fresh && i < len(systems); i++ {
			demands[i].Speed = max(demands[i].Speed, math.Sqrt(peaks[i]))
		}
		fresh = false
	}
	for frame, step := 0, 0; frame <= s.Frames(); frame++ {
		for ; step < s.saves[frame] && ctx.Err() == nil; step++ {
			fresh = true
			stepper.Step(method, nil, 0, rate)
		}
		saved := slices.Clone(stepper.State[:joint.Free])
		for i, system := range systems {
			row := saved[i*width:][:width]
			if frames[i][frame] = row; vec.MaxAbs(row) > Overflow {
				demands[i] = Unlimited
			} else if frame > 0 {
				demands[i].Tail = max(demands[i].Tail, system.Tail(row))
			}
		}
	}
	return frames, demands, context.Cause(ctx)
}
