// Package npz writes NumPy's .npz archives: arrays of any rank, of numbers or of Unicode text.
// None needs pickle to be read, and the same arrays always give the same bytes.
//
// It does not use npyio. Version 0.14.0 writes our scalars, texts and full arrays well, but it takes a shape from
// nested slices and loses an axis of length 0. NumPy cannot read such a file, and a solution without noise
// has indices of shape (1, 0).
package npz

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// Array is named data in row-major order.
type Array struct {
	name, dtype string
	shape       []int
	write       func(io.Writer) error
}

// Numbers returns an array of that shape. With no shape it is a scalar.
func Numbers[T float64 | int64 | uint64](name string, values []T, shape ...int) Array {
	dtype := "<" + fmt.Sprintf("%T", *new(T))[:1] + "8"
	return Array{name, dtype, shape, func(w io.Writer) error {
		for chunk := range slices.Chunk(values, 1<<16) {
			if err := binary.Write(w, binary.LittleEndian, chunk); err != nil {
				return err
			}
		}
		return nil
	}}
}

// Truth returns a scalar that is true or false.
func Truth(name string, value bool) Array {
	return Array{name, "|b1", nil, func(w io.Writer) error { return binary.Write(w, binary.LittleEndian, value) }}
}

// Texts returns an array of strings of that shape. With no shape it is a scalar.
func Texts(name string, values []string, shape ...int) Array {
	width := 1
	for _, s := range values {
		width = max(width, utf8.RuneCountInString(s))
	}
	return Array{name, "<U" + strconv.Itoa(width), shape, func(w io.Writer) error {
		for _, s := range values {
			padded := make([]rune, width)
			copy(padded, []rune(s))
			if err := binary.Write(w, binary.LittleEndian, padded); err != nil {
				return err
			}
		}
		return nil
	}}
}

// header returns the start of a .npy file of version 1.0, padded to a multiple of 64 bytes.
func (a Array) header() []byte {
	shape := ""
	for _, n := range a.shape {
		shape += strconv.Itoa(n) + ","
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", a.dtype, shape)
	text += strings.Repeat(" ", 63-(10+len(text))%64) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(text))), text...)
}

// Write writes the archive, with a name for each array that is fit for Python.
func Write(w io.Writer, arrays []Array) error {
	archive, labels := zip.NewWriter(w), make([]string, len(arrays))
	for i, a := range arrays {
		labels[i] = a.name
	}
	for i, name := range names(labels) {
		a := arrays[i]
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)})
		if err == nil {
			_, err = entry.Write(a.header())
		}
		if err == nil {
			err = a.write(entry)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}
