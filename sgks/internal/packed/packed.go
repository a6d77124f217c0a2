// Package packed lets package gob take large tables of numbers at the speed of a copy.
// Gob's own encoding of a float is about thirty times as slow.
package packed

import (
	"encoding/binary"
	"io"
	"slices"
)

// Table is rows of one length.
type Table[T float32 | float64] [][]T

// Append appends for each table the number of its rows and their length, and then its numbers in little-endian order.
func Append[T float32 | float64](data []byte, tables ...Table[T]) []byte {
	for _, t := range tables {
		width := 0
		if len(t) > 0 {
			width = len(t[0])
		}
		data = slices.Grow(data, 16+len(t)*width*binary.Size(T(0)))
		data = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(data, uint64(len(t))), uint64(width))
		for _, row := range t {
			data, _ = binary.Append(data, binary.LittleEndian, row) // floats cannot fail
		}
	}
	return data
}

// Read sets the tables from what Append gave, which must be all of the data.
func Read[T float32 | float64](data []byte, tables ...*Table[T]) error {
	for _, t := range tables {
		if len(data) < 16 {
			return io.ErrUnexpectedEOF
		}
		rows, width := binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[8:])
		if data = data[16:]; rows > uint64(len(data)) || width > uint64(len(data)) {
			return io.ErrUnexpectedEOF
		}
		*t = make(Table[T], rows)
		for i := range *t {
			(*t)[i] = make([]T, width)
			n, err := binary.Decode(data, binary.LittleEndian, (*t)[i])
			if err != nil {
				return io.ErrUnexpectedEOF
			}
			data = data[n:]
		}
	}
	if len(data) > 0 {
		return io.ErrUnexpectedEOF
	}
	return nil
}

// GobEncode is Append.
func (t Table[T]) GobEncode() ([]byte, error) { return Append(nil, t), nil }

// GobDecode is Read.
func (t *Table[T]) GobDecode(data []byte) error { return Read(data, t) }
