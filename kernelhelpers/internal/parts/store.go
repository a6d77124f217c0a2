package parts

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/atomicfile"
)

// A part's file holds this line, the length of the witness's record as a varint, the record, the data, and a CRC-32 of all that.
const (
	format    = "sgksnb part 1\n"
	extension = ".part"
)

var errDamaged = errors.New("it is cut short or damaged")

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

// Store writes the data of a part.
func (w *Work) Store(part string, data []byte) error {
	record, hash := w.Witness.Record()
	contents := binary.AppendUvarint([]byte(format), uint64(len(record)))
	contents = append(append(contents, record...), data...)
	file := w.path("parts", part+"."+hash[:12]+extension)
	if err := atomicfile.WriteBytes(file, binary.LittleEndian.AppendUint32(contents, crc32.ChecksumIEEE(contents))); err != nil {
		return unwritable(file, err)
	}
	w.sound[part] = file
	return nil
}

// Has reports whether the part is done.
func (w *Work) Has(ctx context.Context, part string) (bool, error) {
	files, err := w.list()
	if err != nil {
		return false, err
	}
	return w.check(ctx, part, files[part])
}

// Load returns the data of a part that is known to be done.
func (w *Work) Load(part string) ([]byte, error) {
	_, data, err := read(w.sound[part])
	if err != nil {
		return nil, fmt.Errorf("cannot read the part %s in %s: %w: run this again", part, w.path(), err)
	}
	return data, nil
}

func read(file string) (record, data []byte, err error) {
	contents, err := os.ReadFile(file)
	if err != nil {
		return nil, nil, err
	}
	end := len(contents) - crc32.Size
	if end < len(format) || !bytes.HasPrefix(contents, []byte(format)) || crc32.ChecksumIEEE(contents[:end]) != binary.LittleEndian.Uint32(contents[end:]) {
		return nil, nil, errDamaged
	}
	rest := contents[len(format):end]
	length, n := binary.Uvarint(rest)
	if n <= 0 || length > uint64(len(rest)-n) {
		return nil, nil, errDamaged
	}
	return rest[n:][:length], rest[n:][length:], nil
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
	for i := 0; i < len(files) && w.sound[part] == "" && ctx.Err() == nil; i++ {
		switch record, _, err := read(files[i]); {
		case err == errDamaged, errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return false, fmt.Errorf("%w: make it readable, or name another Folder", err)
		case w.Witness.Accepts(record):
			w.sound[part] = files[i]
		default:
			w.foreign[files[i]] = part
		}
	}
	return w.sound[part] != "", ctx.Err()
}
