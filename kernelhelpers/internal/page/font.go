package page

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"sync"

	"codeberg.org/go-fonts/latin-modern/lmmath"
)

// mathFont returns the style rule that embeds the font of formulas. Without a font
// that has a MATH table, browsers neither stretch brackets nor enlarge sums.
var mathFont = sync.OnceValue(func() string {
	return "/* Latin Modern Math, by B. Jackowski, P. Strzelczyk and P. Pianowski, under the GUST Font License. */\n" +
		`@font-face{font-family:"Report Math";src:url(` + dataAddress("font/woff", woff(lmmath.TTF)) + ")}\n"
})

// woff packs an OpenType font as WOFF 1, which compresses each table by itself.
func woff(font []byte) []byte {
	const sfntHeader, sfntEntry, woffHeader, woffEntry = 12, 16, 44, 20
	be := binary.BigEndian
	count := int(be.Uint16(font[4:]))
	start := woffHeader + woffEntry*count
	unpacked := sfntHeader + sfntEntry*count
	var directory, tables []byte
	for i := range count {
		entry := font[sfntHeader+sfntEntry*i:]
		table := font[be.Uint32(entry[8:]):][:be.Uint32(entry[12:])]
		stored := compressed(table)
		for _, field := range []uint32{be.Uint32(entry), uint32(start + len(tables)), uint32(len(stored)), uint32(len(table)), be.Uint32(entry[4:])} {
			directory = be.AppendUint32(directory, field)
		}
		tables = append(tables, stored...)
		tables = append(tables, make([]byte, -len(tables)&3)...)
		unpacked += (len(table) + 3) &^ 3
	}
	header := make([]byte, woffHeader)
	copy(header, "wOFF")
	copy(header[4:8], font)
	be.PutUint32(header[8:], uint32(start+len(tables)))
	be.PutUint16(header[12:], uint16(count))
	be.PutUint32(header[16:], uint32(unpacked))
	return append(append(header, directory...), tables...)
}

// compressed returns the table deflated, or as it is if that is no longer.
func compressed(table []byte) []byte {
	var out bytes.Buffer
	w := zlib.NewWriter(&out)
	w.Write(table) // a Buffer cannot fail
	w.Close()
	if out.Len() >= len(table) {
		return table
	}
	return out.Bytes()
}
