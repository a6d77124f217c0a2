package timestep

import (
	"example.com/sgksnb/sgks/internal/convolution"
	"example.com/sgksnb/sgks/internal/vec"
	"example.com/sgksnb/sgks/noise"
)

const (
	// recent is the number of steps over which a frame is corrected for the difference between a path
	// and its parabolas. That difference has mean zero in each step, and so is soon forgotten.
	recent = 4
	// ahead is the number of steps for which the paths are evaluated at once: enough to share the
	// work on their trees, and few enough to stay in the cache.
	ahead = 64
	// span is the number of times that a window holds.
	span = recent + 1 + ahead
)

// window holds the values and the integrals of some paths at the ends of the steps near the present one.
// Before t = 0 both are zero.
type window struct {
	schedule *Schedule
	paths    []*noise.Path
	runs     []placeRun
	grid     noise.Grid
	w, z     []float64    // [time][path], for span times
	now      int          // the place among those of the end of the present step
	fresh    [2][]float64 // [path][time] the new w and z of a few paths
}

// placeRun is some paths of a window whose places, in what advance sets, follow one another.
type placeRun struct{ path, place, count int }

func newWindow(in *Integrator, paths [][]noise.Path, scratch *vec.Scratch) *window {
	v, motions := &window{schedule: &in.Schedule, now: span - 1}, in.Motions()
	for r, path := range paths {
		for i, j := range motions {
			place := r*in.places() + in.place(i)
			if n := len(v.runs); n == 0 || v.runs[n-1].place+v.runs[n-1].count != place {
				v.runs = append(v.runs, placeRun{len(v.paths), place, 0})
			}
			v.runs[len(v.runs)-1].count++
			v.paths = append(v.paths, &path[j])
		}
	}
	held, fresh := v.stride()*span, min(len(v.paths), vec.MostLanes)*ahead
	v.w, v.z = scratch.Zeros(held), scratch.Zeros(held)
	v.fresh = [2][]float64{scratch.Zeros(fresh), scratch.Zeros(fresh)}
	return v
}

// stride returns the distance between two times in w and z. From a cache line on it is an odd number of those, since
// times that are a power of two apart would fall into one set of the cache.
func (v *window) stride() int {
	if len(v.paths) < 8 {
		return len(v.paths)
	}
	return ((len(v.paths)+7)/8 | 1) * 8
}

// advance moves on to the next step, and sets w and z to the values and the integrals at its end.
func (v *window) advance(step int, w, z []float64) {
	if v.now++; v.now == span && v.paths != nil {
		var times [ahead]float64
		for i := range times {
			times[i] = v.schedule.Time(step + i)
		}
		v.grid.Set(times[:])
		v.now = recent + 1
		v.evaluate()
	}
	for _, r := range v.runs {
		copy(w[r.place:][:r.count], v.w[v.at(r.path, 0):])
		copy(z[r.place:][:r.count], v.z[v.at(r.path, 0):])
	}
}

// evaluate keeps the recent times, and follows them with those of the grid.
func (v *window) evaluate() {
	n := v.stride()
	copy(v.w, v.w[ahead*n:])
	copy(v.z, v.z[ahead*n:])
	for first := 0; first < len(v.paths); first += vec.MostLanes {
		few := v.paths[first:min(first+vec.MostLanes, len(v.paths))]
		v.grid.Evaluate(few, v.fresh[0], v.fresh[1])
		vec.Transpose(v.w[v.now*n+first:], n, v.fresh[0], ahead, len(few), ahead)
		vec.Transpose(v.z[v.now*n+first:], n, v.fresh[1], ahead, len(few), ahead)
	}
}

// at returns the place in w and z of a path so many steps ago.
func (v *window) at(path, ago int) int { return (v.now-ago)*v.stride() + path }

// area returns the Lévy area of a path in the present step.
func (v *window) area(path int) float64 {
	start, end := v.at(path, 1), v.at(path, 0)
	return levyArea(v.w[start], v.w[end], v.z[end]-v.z[start], v.schedule.Step())
}

// parabolas is the recent past of a path as the time stepper sees it: the value at the end of the
// present step, and then, from that step back, the Lévy area of each and the value at its start.
type parabolas [2*recent + 1]float64

func (v *window) parabolas(p *parabolas, path int) {
	end, stride, h := v.at(path, 0), v.stride(), v.schedule.Step()
	p[0] = v.w[end]
	for ago := range recent {
		start := end - stride
		p[2*ago+1], p[2*ago+2], end = levyArea(v.w[start], v.w[end], v.z[end]-v.z[start], h), v.w[start], start
	}
}

// integral returns the integral of the parabolas over the last so many steps of length 1.
func (p *parabolas) integral(steps float64) (sum float64) {
	for ago := range recent {
		u, end, area, start := max(0, min(1, steps-float64(ago))), p[2*ago], p[2*ago+1], p[2*ago+2]
		sum += u * (end + u*((start-end)/2+area*(3-2*u)))
	}
	return sum
}

// parabolaRows returns, for each number of a parabolas, the row by which it enters minus the
// convolution with the kernel, when the steps have the length h.
func parabolaRows(k *convolution.Kernel, h float64) []float64 {
	rows, integrals := make([]float64, len(parabolas{})*k.Width()), make([]float64, k.Len())
	for i := range len(parabolas{}) {
		var p parabolas
		p[i] = -1
		for l, lag := range k.Lags {
			integrals[l] = -h * p.integral(lag/h)
		}
		convolution.AddRows(rows[i*k.Width():], convolution.Weights(integrals, p[0]), k.Rows)
	}
	return rows
}
