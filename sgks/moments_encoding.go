package sgks

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"

	"example.com/sgksnb/sgks/internal/moments"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/sampling"
)

// Saved moments are a line with the format's name and version, a line of JSON, the sums of each
// group that has paths as float64, and a CRC-32 of all that. Numbers are little-endian.
const (
	momentsFormat  = "sgks moments "
	momentsVersion = "1"
)

// MarshalBinary encodes the moments, so that another program can Merge them or read them later.
// The size does not depend on the number of paths, from 16 on. Later releases read the encoding too.
func (m *Moments) MarshalBinary() ([]byte, error) {
	if m.isZero() {
		return nil, errNoMoments
	}
	h := m.header
	h.Coarse = m.coarse()
	header, err := json.Marshal(h)
	if err != nil {
		return nil, fmt.Errorf("sgks: encoding moments: %w", err)
	}
	data := make([]byte, 0, len(header)+64+8*len(m.groups)*m.header.shape().Size())
	data = fmt.Appendf(data, "%s%s\n%s\n", momentsFormat, momentsVersion, header)
	for _, group := range m.groups {
		for i := 0; i < len(group.Data) && group.Count > 0; i++ {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(group.Data[i]))
		}
	}
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data)), nil
}

var errDamaged = fmt.Errorf("%w: the saved moments are cut short or damaged: copy them again, or run that part again", ErrInvalid)

// UnmarshalBinary decodes what MarshalBinary gave. On ErrInvalid it leaves m as it was.
func (m *Moments) UnmarshalBinary(data []byte) error {
	rest, ok := bytes.CutPrefix(data, []byte(momentsFormat))
	if !ok {
		return fmt.Errorf("%w: the data are not saved moments: give what Moments.MarshalBinary returned", ErrInvalid)
	}
	version, rest, _ := bytes.Cut(rest, []byte("\n"))
	if len(rest) < crc32.Size {
		return errDamaged
	}
	if string(version) != momentsVersion {
		return fmt.Errorf("%w: the moments were saved in format %.8q, and this release reads format %s: use a newer release", ErrInvalid, version, momentsVersion)
	}
	end := len(data) - crc32.Size
	header, numbers, _ := bytes.Cut(rest[:len(rest)-crc32.Size], []byte("\n"))
	var h ensembleHeader
	if crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) || json.Unmarshal(header, &h) != nil || !h.valid() {
		return errDamaged
	}
	read := Moments{problem: h.problem(), header: h, coarse: func() string { return h.Coarse },
		settings: Settings{Scheme: h.Scheme, Points: h.Points, Spacing: (h.B - h.A) / float64(h.Points), Frames: h.Frames, TimeStep: h.TimeStep, Tolerance: h.Tolerance}}
	for g := range read.groups {
		group := &moments.Sums{Shape: h.shape()}
		for _, r := range h.Ranges {
			_, count := sampling.Range(h.sampling(r)).Group(g)
			group.Count += count
		}
		group.Weight = float64(group.Count)
		if group.Count > 0 {
			if len(numbers)/8 < group.Size() {
				return errDamaged
			}
			group.Data = make([]float64, group.Size())
			for i := range group.Data {
				group.Data[i], numbers = math.Float64frombits(binary.LittleEndian.Uint64(numbers)), numbers[8:]
			}
		}
		read.groups[g] = group
	}
	if len(numbers) > 0 || read.estimate() != nil {
		return errDamaged
	}
	*m = read
	return nil
}

// valid reports whether the header is one that Ensemble or Merge could have made.
func (h ensembleHeader) valid() bool {
	next := 0
	for _, r := range h.Ranges {
		if h.sampling(r).check() != nil || r.First < next {
			return false
		}
		next = r.First + r.Paths
	}
	increasing := func(x []float64) bool {
		for i := 1; i < len(x); i++ {
			if x[i] <= x[i-1] {
				return false
			}
		}
		return len(x) > 1
	}
	return next > 0 && h.Points > 0 && increasing(h.X) && increasing(h.Times) && h.Noises >= len(h.Sigma) &&
		h.Ends >= pde.Periodic && h.Ends <= pde.Robin && (!h.Uniform || len(h.Sigma) == 1 && len(h.Sigma[0]) > 0)
}
