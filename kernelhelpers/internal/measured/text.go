package measured

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/width"
)

// The largest file. A million rows of numpy.savetxt fit, and take a few seconds.
const (
	mostBytes = 64 << 20
	mostLines = 2_000_000
)

var errTooLarge = fmt.Errorf("the file is over the limit of %d MiB or %d lines: keep fewer rows or columns", mostBytes>>20, mostLines)

// readLines returns the lines of a text file.
func readLines(file string) ([]string, error) {
	data, err := readFile(file)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		here, _ := os.Getwd()
		return nil, fmt.Errorf("%w: check the name, which is taken from the folder %s", e.Err, here)
	} else if err != nil {
		return nil, err
	}
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	// Files that were joined have a byte-order mark inside, and DOS ends a file with Ctrl-Z.
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "", "\x1a", "").Replace(text)
	text = width.Fold.String(text) // East Asian keyboards type digits and separators at full width
	if strings.Count(text, "\n") > mostLines {
		return nil, errTooLarge
	}
	return strings.Split(text, "\n"), nil
}

func readFile(file string) ([]byte, error) {
	switch info, err := os.Stat(file); {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is a folder, a pipe or a device: name a file")
	}
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, mostBytes+1))
	if len(data) > mostBytes {
		return nil, errTooLarge
	}
	return data, err
}

// decode takes UTF-8, UTF-16 and, failing those, Windows-1252. Digits are the same in all other code pages.
func decode(data []byte) (text string, err error) {
	starts := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	switch {
	case starts("PK\x03\x04"), starts("\xd0\xcf\x11\xe0"), starts("\x93NUMPY"), starts("\x1f\x8b"):
		return "", errors.New("it is a workbook, a NumPy array or an archive, and not text: save it as CSV, or with numpy.savetxt")
	case starts("\xff\xfe"), starts("\xfe\xff"), len(data) > 1 && data[1] == 0:
		data, err = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Bytes(data)
	case starts("\x00"):
		data, err = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder().Bytes(data)
	case !utf8.Valid(data):
		data, err = charmap.Windows1252.NewDecoder().Bytes(bytes.TrimPrefix(data, []byte("\ufeff")))
	}
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("it is not text in UTF-8 or UTF-16: save it as CSV in UTF-8")
	}
	return string(data), nil
}

// cutComment splits a line into its data and its comment. A spreadsheet's #N/A or #DIV/0! is data.
func cutComment(line string) (data, comment string) {
	trimmed := strings.TrimLeft(line, " \t")
	for _, mark := range []string{"#", "%", "//"} {
		if strings.HasPrefix(trimmed, mark) && !isFormulaError(trimmed) && !isCounterHeading(trimmed) {
			return "", strings.TrimLeft(trimmed, mark+" ")
		}
	}
	if i := strings.IndexByte(line, '#'); i > 0 && (line[i-1] == ' ' || line[i-1] == '\t') && !isFormulaError(line[i:]) && strings.Count(line[:i], `"`)%2 == 0 {
		return line[:i], ""
	}
	return line, ""
}

// isFormulaError reports whether the text starts with a word such as #N/A, #NAME?, #WERT! or ###, which is a whole field.
func isFormulaError(text string) bool {
	end := strings.IndexAny(text+" ", " \t,;|")
	word := text[:end]
	if strings.Trim(word, "#") == "" {
		return len(word) > 1 && end < len(text) && text[end] != ' '
	}
	return word[0] == '#' && word == strings.ToUpper(word) && (word == "#N/A" || word == "#NV" || strings.ContainsAny(word[end-1:], "!?"))
}

// isCounterHeading reports whether a line is a header whose first heading is a lone #.
func isCounterHeading(line string) bool {
	return strings.HasPrefix(line, "#,") || strings.HasPrefix(line, "#;")
}
