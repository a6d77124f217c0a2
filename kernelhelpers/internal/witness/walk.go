package witness

import (
	"fmt"
	"reflect"

	"example.com/sgksnb/sgks"
	"example.com/sgksnb/sgks/chaos"
)

// attach lists the numbers of the problem and the settings, and wraps the problem's functions.
// It goes by reflection, through unexported fields too, so that no field that they gain can be overlooked.
// The names of those fields are thus part of what a cluster's folder holds, and must stay.
func (w *Witness) attach(s sgks.Settings) error {
	for k := range s.Truncation.Len() {
		w.state(fmt.Sprintln("term", []int(s.Truncation.At(k))))
	}
	s.Truncation, s.Workers, s.Progress = chaos.Set{}, 0, nil
	if err := w.walk("Settings", reflect.ValueOf(&s).Elem()); err != nil {
		return err
	}
	return w.walk("Problem", reflect.ValueOf(&w.Problem).Elem())
}

// walk visits a value that can be set, and copies what it shares with others before it changes that.
// A zero leaves no trace, so that a new field does not disown the records of an earlier release.
func (w *Witness) walk(name string, v reflect.Value) error {
	if v.IsZero() || name == profiles && w.hasWaves() {
		return nil
	}
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			settable := reflect.NewAt(v.Field(i).Type(), v.Field(i).Addr().UnsafePointer()).Elem()
			if err := w.walk(name+"."+v.Type().Field(i).Name, settable); err != nil {
				return err
			}
		}
	case reflect.Pointer:
		own := reflect.New(v.Type().Elem())
		own.Elem().Set(v.Elem())
		v.Set(own)
		return w.walk(name, own.Elem())
	case reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			w.state(fmt.Sprintln(name, "item", i))
			if err := w.walk(name, v.Index(i)); err != nil {
				return err
			}
		}
	case reflect.Func:
		w.state(fmt.Sprintln(name, "function"))
		return w.wrap(name, v)
	default:
		return w.list(name, v)
	}
	return nil
}

func (w *Witness) list(name string, v reflect.Value) error {
	switch err, isError := reflect.TypeAssert[error](v); {
	case isError: // the problem is invalid, and says why
		return err
	case v.CanFloat():
		w.stateReals(name, v, v.Float())
	case v.CanComplex():
		w.stateReals(name, v, real(v.Complex()), imag(v.Complex()))
	case v.CanInt(), v.CanUint(), v.Kind() == reflect.Bool, v.Kind() == reflect.String:
		w.state(fmt.Sprintf("%s %#v\n", name, v))
	default:
		return unsupported(name, v)
	}
	return nil
}

// state notes a line that no round-off can change.
func (w *Witness) state(line string) {
	w.numbers, w.form = append(w.numbers, line...), append(w.form, line...)
}

// stateReals notes a value that is made of real numbers.
func (w *Witness) stateReals(name string, v reflect.Value, reals ...float64) {
	w.numbers, w.form = fmt.Appendf(w.numbers, "%s %#v\n", name, v), fmt.Appendln(w.form, name)
	w.reals[name] = append(w.reals[name], reals...)
}

// profiles is the place of the functions σ(x).
const profiles = "Problem.Forcing.profiles"

// hasWaves reports whether the forcing is Fourier noise, whose thousands of profiles follow from its numbers.
func (w *Witness) hasWaves() bool {
	k, _ := w.Problem.Forcing.Amplitudes()
	return k != nil
}

func (w *Witness) wrap(name string, v reflect.Value) error {
	if w.fields[name] == nil {
		w.fields[name] = &field{calls: map[string]bool{}}
	}
	place := w.fields[name]
	switch f := v.Addr().Interface().(type) {
	case *func(float64) float64:
		own := *f
		place.functions = append(place.functions, func(a []float64) float64 { return own(a[0]) })
		*f = func(x float64) float64 {
			place.called(x, nil)
			return own(x)
		}
	case *func(float64, []float64) float64:
		own := *f
		place.functions = append(place.functions, func(a []float64) float64 { return own(a[0], a[1:]) })
		*f = func(t float64, motions []float64) float64 {
			place.called(t, motions)
			return own(t, motions)
		}
	default:
		return unsupported(name, v)
	}
	return nil
}

func unsupported(name string, v reflect.Value) error {
	return fmt.Errorf("%s is a %v, which cannot be compared with that of a stored result: leave it unset", name, v.Type())
}
