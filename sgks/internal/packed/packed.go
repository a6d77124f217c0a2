// Package packed lets package gob take large tables of numbers at the speed of a copy.
// Gob's own encoding of a float is about thirty times as slow.
package packed

import (
	"encoding/binary"
	"io"
)

// Table is rows of one length.
type Table[T float32 | float64] [][]T

// GobEncode returns the number of rows and their length, and then the numbers in little-endian order.
func (t Table[T]) GobEncode() (data []byte, err error) {
	width := 0
	if len(t) > 0 {
		width = len(t[0])
	}
	data = make([]byte, 0, 16+len(t)*width*binary.Size(T(0)))
	data = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(data, uint64(len(t))), uint64(width))
	for i := 0; i < len(t) && err == nil; i++ {
		data, err = binary.Append(data, binary.LittleEndian, t[i])
	}
	return data, err
}

// GobDecode reads what GobEncode gave.
func (t *Table[T]) GobDecode(data []byte) error {
	if len(data) < 16 {
		return io.ErrUnexpectedEOF
	}
	rows, width := binary.LittleEndian.Uint64(data), binary.LittleEndian.Uint64(data[8:])
	if data = data[16:]; rows > uint64(len(data)) || width > uint64(len(data)) || rows*width*uint64(binary.Size(T(0))) != uint64(len(data)) {
		return io.ErrUnexpectedEOF
	}
	*t = make(Table[T], rows)
	for i := range *t {
		(*t)[i] = make([]T, width)
		n, err := binary.Decode(data, binary.LittleEndian, (*t)[i])
		if err != nil {
			return err
		}
		data = data[n:]
	}
	return nil
}
