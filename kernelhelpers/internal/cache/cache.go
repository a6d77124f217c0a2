// Package cache is a folder of entries that may vanish at any time, for any number of programs at once.
//
// An entry is written whole or not at all, and has a checksum. When the folder exceeds its limit,
// the entries that were used longest ago go. Nothing here fails: what cannot be read or written is not cached.
package cache

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/atomicfile"
)

const (
	extension = ".solve"
	// abandoned is the age after which a temporary file is that of a program that was killed.
	abandoned = 10 * time.Minute
	// mostEvidence bounds what a damaged length can make a reader allocate.
	mostEvidence = 1 << 28
)

// Folder is a cache of at most Limit bytes.
type Folder struct {
	Path  string
	Limit int64
}

// Put stores the data with its evidence, as one variant of the key. Both names must be fit for a file.
// The file holds the length of the evidence, the evidence, the data, and a CRC-32 of the last two.
func (f Folder) Put(key, variant string, evidence, data []byte) {
	size := int64(len(evidence) + len(data) + 12)
	if size > f.Limit/2 || os.MkdirAll(f.Path, 0o700) != nil {
		return
	}
	f.trim(f.Limit - size)
	_ = atomicfile.WriteUnsynced(filepath.Join(f.Path, key+"-"+variant+extension), func(w io.Writer) error {
		for _, part := range [][]byte{binary.LittleEndian.AppendUint64(nil, uint64(len(evidence))), evidence, data, binary.LittleEndian.AppendUint32(nil, checksum(evidence, data))} {
			if _, err := w.Write(part); err != nil {
				return err
			}
		}
		return nil
	})
	f.trim(f.Limit) // another program may have written meanwhile
}

func checksum(evidence, data []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(evidence), crc32.IEEETable, data)
}

// Get yields the data of each variant of the key whose evidence is accepted, the last used first.
func (f Folder) Get(key string, accepts func(evidence []byte) bool) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for _, file := range slices.Backward(f.files()) {
			if !strings.HasPrefix(file.Name(), key+"-") {
				continue
			}
			path := filepath.Join(f.Path, file.Name())
			if data := read(path, accepts); data != nil {
				_ = os.Chtimes(path, time.Time{}, time.Now())
				if !yield(data) {
					return
				}
			}
		}
	}
}

// read returns the data of an entry, or nil if it is damaged or its evidence is not accepted.
func read(path string, accepts func([]byte) bool) []byte {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	var length uint64
	info, err := file.Stat()
	if err != nil || binary.Read(file, binary.LittleEndian, &length) != nil || length > mostEvidence || int64(length)+12 > info.Size() {
		return nil
	}
	evidence := make([]byte, length)
	if _, err := io.ReadFull(file, evidence); err != nil || !accepts(evidence) {
		return nil
	}
	rest := make([]byte, info.Size()-8-int64(length))
	if _, err := io.ReadFull(file, rest); err != nil {
		return nil
	}
	data := rest[:len(rest)-crc32.Size]
	if checksum(evidence, data) != binary.LittleEndian.Uint32(rest[len(data):]) {
		return nil
	}
	return data
}

// files returns the entries, from the one used longest ago, and removes what killed programs have left.
// Other files in the folder are not ours, and stay.
func (f Folder) files() (files []fs.FileInfo) {
	entries, _ := os.ReadDir(f.Path)
	for _, entry := range entries {
		switch info, err := entry.Info(); {
		case err != nil || !info.Mode().IsRegular():
		case strings.HasSuffix(info.Name(), extension):
			files = append(files, info)
		case atomicfile.IsTemporary(info.Name()) && time.Since(info.ModTime()) > abandoned:
			_ = os.Remove(filepath.Join(f.Path, info.Name()))
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return a.ModTime().Compare(b.ModTime()) })
	return files
}

// trim removes entries until they take at most so many bytes.
func (f Folder) trim(bytes int64) {
	for _, file := range slices.Backward(f.files()) {
		if bytes -= file.Size(); bytes < 0 {
			_ = os.Remove(filepath.Join(f.Path, file.Name()))
		}
	}
}
