package sgks_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/sgksnb/sgks"
)

// savedAndRead returns the moments as another program would get them.
func savedAndRead(t rapid.TB, m *sgks.Moments) *sgks.Moments {
	data, err := m.MarshalBinary()
	read := new(sgks.Moments)
	if err = errors.Join(err, read.UnmarshalBinary(data)); err != nil {
		t.Fatal(err)
	}
	return read
}

func TestRangesMergeIntoTheWhole(t *testing.T) {
	if testing.Short() {
		t.Skip("solves hundreds of ensembles")
	}
	p, s := smallEnsemble()
	p.Forcing = sgks.Profiles(math.Cos, math.Sin)
	for _, quasi := range []bool{false, true} {
		all := sgks.Sampling{Paths: 70, First: 9, Seed: math.MaxUint64, Quasi: quasi}
		whole := mustEnsemble(t, p, s, all)
		rapid.Check(t, func(r *rapid.T) {
			cuts := append(rapid.SliceOfNDistinct(rapid.IntRange(1, all.Paths-1), 1, 3, rapid.ID).Draw(r, "cuts"), 0, all.Paths)
			slices.Sort(cuts)
			var sum *sgks.Moments
			for _, first := range rapid.Permutation(cuts[:len(cuts)-1]).Draw(r, "order") {
				part := all
				part.First, part.Paths = all.First+first, cuts[slices.Index(cuts, first)+1]-first
				m, err := sgks.Ensemble(t.Context(), p, s, part)
				if m == nil || errors.Is(err, sgks.ErrAccuracy) != (part.Paths < 3) {
					r.Fatalf("%d paths: %v", part.Paths, err)
				}
				if sum == nil {
					sum = savedAndRead(r, m)
				} else if sum, err = sum.Merge(m); err != nil {
					r.Fatal(err)
				}
			}
			if gap := momentsGap(sum, whole); !(gap < 1e-13) || sum.Warning() != nil || sum.Problem().Initial == nil {
				r.Fatalf("the parts differ from the whole by %g, with warning %v", gap, sum.Warning())
			}
			if got := sum.Samplings(); len(got) != 1 || got[0] != all {
				r.Fatalf("the parts add up to %v", got)
			}
		})
	}
}

func TestMergeRefusesWhatDoesNotBelong(t *testing.T) {
	type job struct {
		sgks.Problem
		sgks.Settings
		sgks.Sampling
	}
	clamp := func(value func(float64) float64) sgks.Boundary {
		return sgks.Robin([2]sgks.Condition{{U: 1, Value: value}, {Ux: 1}}, [2]sgks.Condition{{U: 1}, {Uxx: 1}})
	}
	p, s := smallEnsemble()
	p.Boundary, p.Initial = clamp(nil), func(x float64) float64 { return math.Pow(math.Sin(x/2), 4) }
	first := mustEnsemble(t, p, s, sgks.Sampling{Paths: 8})
	for cause, edit := range map[string]func(*job){
		"paths 5 to 7":        func(j *job) { j.First = 5 },
		"Eta (0.05 and 0.06)": func(j *job) { j.Eta = 0.06 },
		"Linear":              func(j *job) { j.Linear = true },
		"initial condition":   func(j *job) { j.Initial = func(x float64) float64 { return 1.000001 * p.Initial(x) } },
		"forcing":             func(j *job) { j.Forcing = sgks.Uniform(0.6) },
		"boundary":            func(j *job) { j.Boundary = clamp(func(t float64) float64 { return t * t / 10 }) },
		"Seed (0 and 1)":      func(j *job) { j.Seed = 1 },
		"in Quasi":            func(j *job) { j.Quasi = true },
		"Points":              func(j *job) { j.Points = 24 },
		"TimeStep":            func(j *job) { j.TimeStep /= 2 },
		"saved times":         func(j *job) { j.Frames = 12 },
	} {
		j := job{p, s, sgks.Sampling{Paths: 8, First: 8}}
		edit(&j)
		second := savedAndRead(t, mustEnsemble(t, j.Problem, j.Settings, j.Sampling))
		if sum, err := first.Merge(second); sum != nil || !errors.Is(err, sgks.ErrInvalid) || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want a refusal that names %q", err, cause)
		}
	}
	for _, empty := range []*sgks.Moments{nil, {}} {
		if _, err := first.Merge(empty); !errors.Is(err, sgks.ErrInvalid) {
			t.Errorf("merging nothing: %v", err)
		}
	}
	s.Workers = 3
	if sum, err := first.Merge(mustEnsemble(t, p, s, sgks.Sampling{Paths: 8, First: 100})); err != nil || sum.Paths() != 16 || len(sum.Samplings()) != 2 || first.Paths() != 8 {
		t.Errorf("merging across a gap, with other Workers: %v", err)
	}
}

// The file holds paths 0 to 2 of seed 7, with Quasi, for u = sin(x)·exp(−t) + W/2.
// It was written by the first release, and must never be written again.
func TestFormat1StaysReadable(t *testing.T) {
	data, err := os.ReadFile("testdata/moments-format-1.bin")
	var m sgks.Moments
	if err = errors.Join(err, m.UnmarshalBinary(data)); err != nil {
		t.Fatal(err)
	}
	p, sampling := m.Problem(), sgks.Sampling{Paths: 3, Seed: 7, Quasi: true}
	if !slices.Equal(m.Samplings(), []sgks.Sampling{sampling}) || p.Kappa != -1 || !p.Linear || p.Forcing.String() != "σ = 0.5" {
		t.Fatalf("read %v of %+v", m.Samplings(), p)
	}
	// This also pins the paths of a seed, without which old and new parts would not be one ensemble.
	var mean, power float64
	for k := range 3 {
		w := sampling.Sample(p, k)[0].At(1) / 2
		mean, power = mean+w/3, power+w*w/3
	}
	x := m.Mean().X()[3]
	if got, want := m.Mean().At(x, 1), math.Sin(x)/math.E+mean; math.Abs(got-want) > 1e-9 {
		t.Errorf("the mean is %v, want %v", got, want)
	}
	if got, want := m.Variance().At(x, 1), 1.5*(power-mean*mean); math.Abs(got-want) > 1e-9 {
		t.Errorf("the variance is %v, want %v", got, want)
	}
	if again, err := m.MarshalBinary(); err != nil || !bytes.Equal(again, data) {
		t.Errorf("saving again gives other bytes, and error %v", err)
	}
}

func TestDamagedMomentsAreRefused(t *testing.T) {
	p, s := smallEnsemble()
	m := mustEnsemble(t, p, s, sgks.Sampling{Paths: 3})
	data, err := m.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	refused := func(t rapid.TB, data []byte, cause string) {
		if err := m.UnmarshalBinary(data); !errors.Is(err, sgks.ErrInvalid) || !strings.Contains(err.Error(), cause) || m.Paths() != 3 {
			t.Fatalf("got %v, want a refusal that names %q", err, cause)
		}
	}
	refused(t, []byte("x,mean\n"), "not saved moments")
	refused(t, bytes.Replace(data, []byte("moments 1"), []byte("moments 2"), 1), "newer release")
	for old, edit := range map[string]string{`"Paths":3`: `"Paths":4`, `"First":0`: `"First":-1`, `"Ends":0`: `"Ends":7`, `"X":[`: `"X":[9,`} {
		edited := bytes.Replace(data[:len(data)-4], []byte(old), []byte(edit), 1)
		refused(t, binary.LittleEndian.AppendUint32(edited, crc32.ChecksumIEEE(edited)), "damaged")
	}
	rapid.Check(t, func(t *rapid.T) {
		at, flipped := rapid.IntRange(0, len(data)-1).Draw(t, "at"), slices.Clone(data)
		flipped[at] ^= 1 << rapid.IntRange(0, 7).Draw(t, "bit")
		refused(t, flipped, "")
		refused(t, data[:at], "")
	})
}
