package parts

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/atomicfile"
	"example.com/sgksnb/kernelhelpers/internal/witness"
)

// A part's file holds the line of its format, the length of its evidence as a varint, the evidence, the data,
// and a CRC-32 of all that. In the first format the evidence is a witness's record, and names no solver.
const (
	format, firstFormat      = "sgksnb part 2\n", "sgksnb part 1\n"
	extension, listExtension = ".part", ".calls"
)

// evidence says, as JSON, which problem a part is of, and which versions of the solver had a hand in it.
type evidence struct {
	Problem witness.Sketch
	Solvers []string
}

// file is a part's file that has passed the check.
type file struct {
	path    string
	solvers []string
}

// prepare makes the folder of the parts, so that a wrong name fails before the work and not after.
func (w *Work) prepare() error {
	if err := os.MkdirAll(w.path("parts"), 0o777); err != nil {
		return unwritable(w.Folder, err)
	}
	return nil
}

func unwritable(path string, err error) error {
	return fmt.Errorf("cannot write to %s: %w: make room there, or name another Folder", path, err)
}

// Store writes the data of a part, which this solver has computed unless it is made from other parts.
func (w *Work) Store(part string, data []byte, from ...string) error {
	sketch, lists := w.Witness.Sketch()
	for name, list := range lists {
		if err := w.storeList(name, list); err != nil {
			return err
		}
	}
	solvers := []string{solver()}
	if from != nil {
		solvers = w.solvers(from)
	}
	record, _ := json.Marshal(evidence{sketch, solvers}) // strings and finite numbers cannot fail
	contents := binary.AppendUvarint([]byte(format), uint64(len(record)))
	contents = append(append(contents, record...), data...)
	path := w.path("parts", fmt.Sprintf("%s.%.6x%s", part, sha256.Sum256(record), extension))
	if err := atomicfile.WriteBytes(path, binary.LittleEndian.AppendUint32(contents, crc32.ChecksumIEEE(contents))); err != nil {
		return unwritable(path, err)
	}
	w.sound[part] = file{path, solvers}
	return nil
}

// storeList writes a list of calls, unless it is there and whole.
func (w *Work) storeList(name string, list []byte) error {
	if w.lists[name] {
		return nil
	}
	if stored, err := w.readList(name); err != nil || !bytes.Equal(stored, list) {
		if err := atomicfile.WriteBytes(w.path("parts", name+listExtension), list); err != nil {
			return unwritable(w.path("parts"), err)
		}
	}
	w.lists[name] = true
	return nil
}

func (w *Work) readList(name string) ([]byte, error) {
	return os.ReadFile(w.path("parts", filepath.Base(name+listExtension)))
}

// Any returns a part that is done and whose name is of some kind, or "".
func (w *Work) Any(ctx context.Context, is func(part string) bool) (string, error) {
	files, err := w.list()
	for _, part := range slices.Sorted(maps.Keys(files)) {
		if !is(part) {
			continue
		}
		if found, err := w.check(ctx, part, files[part]); err != nil {
			return "", err
		} else if found {
			return part, nil
		}
	}
	return "", err
}

// Has reports whether the part is done.
func (w *Work) Has(ctx context.Context, part string) (bool, error) {
	found, err := w.Any(ctx, func(name string) bool { return name == part })
	return found != "", err
}

func (w *Work) has(part string) bool { return w.sound[part].path != "" }

// Load returns the data of a part that is known to be done.
func (w *Work) Load(part string) ([]byte, error) {
	_, _, data, err := read(w.sound[part].path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the part %s in %s: %w: run this again", part, w.path(), err)
	}
	return data, nil
}

func read(path string) (itsFormat string, record, data []byte, err error) {
	contents, err := os.ReadFile(path)
	if err != nil {
		return "", nil, nil, err
	}
	end := len(contents) - crc32.Size
	if end < len(format) || crc32.ChecksumIEEE(contents[:end]) != binary.LittleEndian.Uint32(contents[end:]) {
		return "", nil, nil, witness.ErrDamaged
	}
	rest := contents[len(format):end]
	length, n := binary.Uvarint(rest)
	if n <= 0 || length > uint64(len(rest)-n) {
		return "", nil, nil, witness.ErrDamaged
	}
	return string(contents[:len(format)]), rest[n:][:length], rest[n:][length:], nil
}

// list returns the files of each part, but for those known to be of another problem.
func (w *Work) list() (map[string][]string, error) {
	entries, err := os.ReadDir(w.path("parts"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w: name another Folder", err)
	}
	files := map[string][]string{}
	for _, entry := range entries {
		file := w.path("parts", entry.Name())
		if name, ok := strings.CutSuffix(entry.Name(), extension); ok && w.foreign[file] == "" {
			part := strings.TrimSuffix(name, filepath.Ext(name))
			files[part] = append(files[part], file)
		}
	}
	return files, nil
}

// check reports whether one of the files holds the part, whole and of this problem.
// A damaged file counts as none, and is replaced when its part is solved again.
func (w *Work) check(ctx context.Context, part string, files []string) (bool, error) {
	for i := 0; i < len(files) && !w.has(part) && ctx.Err() == nil; i++ {
		switch solvers, err := w.examine(files[i]); {
		case err == witness.ErrDamaged, errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return false, fmt.Errorf("%w: make it readable, or name another Folder", err)
		case solvers != nil:
			w.sound[part] = file{files[i], solvers}
		default:
			w.foreign[files[i]] = part
		}
	}
	return w.has(part), ctx.Err()
}

// examine returns the solvers of a file, or nil if it is of another problem.
func (w *Work) examine(path string) (solvers []string, err error) {
	var e evidence
	switch itsFormat, record, _, err := read(path); {
	case err != nil:
		return nil, err
	case itsFormat == firstFormat && w.Witness.Accepts(record):
		return []string{unnamedSolver}, nil
	case itsFormat != format || json.Unmarshal(record, &e) != nil:
		return nil, nil
	}
	if same, err := w.Witness.Resembles(e.Problem, w.readList); !same {
		return nil, err
	}
	return e.Solvers, nil
}
