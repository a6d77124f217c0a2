package kernelhelpers

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/chart"
	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/noise"
)

// Overlay is a list of labelled fields to draw together. Errors are taken against the first.
//
// A method that takes times uses T/3, 2T/3 and T if there are none. One that takes points uses the middle.
type Overlay struct {
	labels []string
	fields []*sgks.Field
	second string // words that name the method of the second field, where its label does not
}

// Fields starts an overlay with one field.
func Fields(label string, f *sgks.Field) Overlay { return Overlay{}.And(label, f) }

// And returns the overlay with one more field.
func (o Overlay) And(label string, f *sgks.Field) Overlay {
	need("Fields", fmt.Sprintf("field %q", label), f)
	return Overlay{append(slices.Clip(o.labels), label), append(slices.Clip(o.fields), f), o.second}
}

// Against returns the semi-analytical solution on the paths, and the realization of sol on the same paths.
// The first is solved accurately, whatever settings sol has. The paths are taken as given.
// The second is labelled "Wiener chaos" only if sol is an expansion: a sample realizes by a path solve.
func Against(sol *sgks.Solution, paths ...noise.Path) Overlay {
	need("Against", "solution", sol)
	s := sol.Settings()
	accurate := sgks.Settings{Workers: s.Workers, MemoryLimit: s.MemoryLimit, TimeLimit: s.TimeLimit}
	if s.Scheme == sgks.Spectral {
		accurate.Tolerance = s.Tolerance / 20
	}
	fields := Each([]func() *sgks.Field{
		func() *sgks.Field { return Realize(sol, paths...) },
		func() *sgks.Field {
			u := SolvePath(sol.Problem(), accurate, paths...)
			if u.Settings().Frames < s.Frames { // or more Frames would not cure its interpolation
				accurate.Frames = s.Frames
				u = SolvePath(sol.Problem(), accurate, paths...)
			}
			return u
		},
	}, func(solve func() *sgks.Field) *sgks.Field { return solve() })
	o := Fields("semi-analytical", fields[1]).And(formOf(sol).realizationName()+medians(sol), fields[0])
	if s.Scheme == sgks.FiniteDifference {
		o.second = paperWords
	} else if s.Tolerance > 0 {
		o.second = adaptiveWords
	}
	return o
}

// Snapshots draws the realization of sol on the path, and the semi-analytical solution, in a panel for each time.
// It is short for Against(sol, path).Snapshots(times...). A problem without noise ignores the path.
func Snapshots(sol *sgks.Solution, path noise.Path, times ...float64) *Figure {
	need("Snapshots", "solution", sol)
	times = commonTimes("Snapshots", times, sol.Mean())
	switch n := sol.Problem().Noises(); n {
	case 0:
		return Against(sol).Snapshots(times...)
	case 1:
	default:
		failf("Snapshots: the problem has %d Brownian motions: use kh.Against(sol, p.Sample(seed)...).Snapshots(times...)", n)
	}
	return Against(sol, path).Snapshots(times...)
}

// remarks fails if the overlay has fewer than least fields.
func (o Overlay) remarks(helper string, least int) remarks {
	if len(o.fields) < least {
		failf("%s: the overlay has %s and needs %d: use kh.Fields(label, reference).And(label, field)", helper, count(len(o.fields), "field"), least)
	}
	return merged(o.labels, apply(o.fields, fieldRemarks))
}

// at is timesOf for each field. It returns all the remarks of the overlay.
func (o Overlay) at(helper string, least int, times []float64) ([]float64, remarks) {
	r := o.remarks(helper, least)
	times = commonTimes(helper, times, o.fields...)
	return times, r.with(merged(o.labels, apply(o.fields, func(f *sgks.Field) remarks {
		_, between := timesOf(helper, times, f)
		return between
	})))
}

// lines returns a line for each field.
func (o Overlay) lines(points func(*sgks.Field) (x, y []float64)) []Series {
	series := make([]Series, len(o.fields))
	for i, f := range o.fields {
		x, y := points(f)
		if series[i] = Line(o.labels[i], x, y); i == 1 {
			series[i].method = o.second
		}
	}
	return series
}

func (o Overlay) profiles(t float64) []Series {
	return o.lines(func(f *sgks.Field) (x, y []float64) { return f.X(), f.Profile(t) })
}

// Snapshots draws the fields against x, in a panel for each time.
func (o Overlay) Snapshots(times ...float64) *Figure {
	times, r := o.at("Snapshots", 1, times)
	return across("t", times, "x", "u(x, t)", o.profiles).from(r)
}

// Traces draws the fields against time, in a panel for each point x.
// The first is drawn faint if it is so much rougher than another that it would hide it.
func (o Overlay) Traces(points ...float64) *Figure {
	r := o.remarks("Traces", 1)
	return across("x", pointsOf("Traces", points, o.fields...), "t", "u(x, t)", func(x float64) []Series {
		series := o.lines(func(f *sgks.Field) (t, y []float64) {
			t = drawingTimes(f)
			return t, trace(f, x, t)
		})
		if lengths := apply(series, Series.variation); lengths[0] > roughRatio*slices.Min(lengths) && slices.Min(lengths) > 0 {
			series[0].data.Faint = true
			for i := range series {
				series[i].data.Solid = i <= 1 // dashes would be lost among its wiggles
			}
		}
		return series
	}).from(r)
}

// roughRatio is the ratio of total variations from which one curve hides another that follows it.
// For a Brownian path at 600 times and its series of 40 modes, the ratio is near 6.
const roughRatio = 3

// variation returns the total variation Σ|yᵢ₊₁ − yᵢ|.
func (s Series) variation() (sum float64) {
	for i, y := range s.data.Y[1:] {
		sum += math.Abs(y - s.data.Y[i])
	}
	return sum
}

// Profiles draws a curve against x for each time, in a panel for each field.
func (o Overlay) Profiles(times ...float64) *Figure {
	times, r := o.at("Profiles", 1, times)
	var panels []*chart.Panel
	for i, f := range o.fields {
		panels = append(panels, panel(o.labels[i], "x", "u(x, t)", byTime(times, f.X(), f.Profile)...))
	}
	chart.ShareY(panels...)
	return newFigure("Profiles in x at several times: "+strings.Join(o.labels, ", "), panels...).from(r)
}

// byTime returns a labelled line over x for each time.
func byTime(times, x []float64, profile func(t float64) []float64) []Series {
	return apply(times, func(t float64) Series { return Line(equals("t", t), x, profile(t)) })
}

// Maps draws each field as a colour map over x and t.
func (o Overlay) Maps() *Figure {
	r := o.remarks("Maps", 1)
	var panels []*chart.Panel
	for i, f := range o.fields {
		panels = append(panels, mapPanel("u(x, t)", f))
		panels[i].Plot.Title.Text = o.labels[i]
	}
	chart.ShareColors(panels...)
	return newFigure("Colour maps over x and t: "+strings.Join(o.labels, ", "), panels...).from(r)
}

// Differences draws each field minus the first as a colour map over x and t.
func (o Overlay) Differences() *Figure {
	r := o.remarks("Differences", 2)
	var panels []*chart.Panel
	for i, f := range o.fields[1:] {
		x, times := pointsOf("Differences", f.X(), o.fields[0]), commonTimes("Differences", mapTimes(f), o.fields[0])
		panels = append(panels, chart.NewMap("x", "t", "change in u", x, times, apply(times, func(t float64) []float64 {
			return difference(f, o.fields[0], x, t)
		})).Signed())
		panels[i].Plot.Title.Text = o.labels[i+1]
	}
	return newFigure("Colour maps over x and t of the change from "+o.labels[0]+" to "+strings.Join(o.labels[1:], ", "), panels...).from(r)
}

// difference returns f minus the reference at the points x.
func difference(f, reference *sgks.Field, x []float64, t float64) []float64 {
	values := floats(f.Sample(x, t))
	for k, v := range reference.Sample(x, t) {
		values[k] -= v
	}
	return values
}

// Map draws the field as a colour map over x and t. The label names the colour bar.
func Map(label string, f *sgks.Field) *Figure {
	need("Map", "field", f)
	return newFigure("Colour map of "+label+" over x and t", mapPanel(label, f)).from(fieldRemarks(f))
}

func mapTimes(f *sgks.Field) []float64 {
	times := thinned(drawingTimes(f), 801)
	if len(times) < 2 {
		failf("a map needs a field with two times or more: draw this one with Snapshots")
	}
	return times
}

func mapPanel(label string, f *sgks.Field) *chart.Panel {
	times := mapTimes(f)
	return chart.NewMap("x", "t", label, f.X(), times, apply(times, f.Profile))
}

// Animate plays the fields against x, from t = 0 to T. It plays in a notebook, in its exports, and saved as SVG or GIF.
// It is an image of 61 frames with no script. PNG and PDF show the last.
func (o Overlay) Animate() *Figure {
	r := o.remarks("Animate", 1)
	first, last := commonSpan("Animate", o.fields)
	return animation(first, last, o.profiles).from(r)
}

// Realizations joins four figures, one for each of the seeds from seed to seed+3. Each panel is titled with its seed.
func Realizations(seed uint64, draw func(seed uint64) *Figure) *Figure {
	if draw == nil {
		failf("Realizations: the function that draws is nil")
	}
	defer explain()
	figures := make([]*Figure, 4)
	inParts(len(figures), func(i int) {
		figures[i] = draw(seed + uint64(i))
		for _, p := range figures[i].Panels() {
			p.Title.Text = strings.TrimSuffix(fmt.Sprintf("seed %d, %s", seed+uint64(i), p.Title.Text), ", ")
		}
	})
	return Grid(min(max(2, len(figures[0].sheet.Panels)), 6), figures...).from(remarks{parameters: []parameter{named("first_seed", seed)}})
}
