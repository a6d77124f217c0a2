package page

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"example.com/sgksnb/kernelhelpers/internal/atomicfile"
)

// IndexName is the file that lists the reports of a folder.
const IndexName = "index.html"

// A page's generator, followed by the version, tells our files from the user's.
// Later releases must go on recognising both.
const (
	reportGenerator = "sgksnb report "
	indexGenerator  = "sgksnb index "
)

// ErrForeignIndex says that a folder's index is the user's own, and was left alone.
var ErrForeignIndex = errors.New("it was not written by sgksnb, and is left as it is; remove it to get a list of the reports")

// entry is a report in the index.
type entry struct {
	head
	File, Address string
	Cover         cover
}

// WriteIndex writes the front page, which lists every report in the folder, from earlier runs too.
// It also keeps the links between the reports alive, so that a report that is alone in its folder has none.
func WriteIndex(dir, version string) error {
	files, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	var reports []entry
	for _, f := range files {
		if !f.Type().IsRegular() || filepath.Ext(f.Name()) != ".html" {
			continue
		}
		if h, err := readHead(filepath.Join(dir, f.Name())); err == nil && strings.HasPrefix(h.Generator, reportGenerator) {
			reports = append(reports, entry{h, f.Name(), (&url.URL{Path: f.Name()}).String(), readCover(filepath.Join(dir, f.Name()))})
		}
	}
	for _, report := range reports {
		if err := relink(filepath.Join(dir, report.File), func(file string) bool {
			return file == IndexName && len(reports) > 1 || slices.ContainsFunc(reports, func(e entry) bool { return e.File == file })
		}); err != nil {
			return err
		}
	}
	path := filepath.Join(dir, IndexName)
	if old, err := readHead(path); err == nil && !strings.HasPrefix(old.Generator, indexGenerator) {
		return ErrForeignIndex
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var out bytes.Buffer
	if err := templates.ExecuteTemplate(&out, "index", frontPage(reports, version)); err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, out.Bytes())
}

// readHead reads what a page says of itself ahead of its styles.
func readHead(path string) (head, error) {
	f, err := os.Open(path)
	if err != nil {
		return head{}, err
	}
	defer f.Close()
	doc, err := html.Parse(io.LimitReader(f, 16<<10))
	if err != nil {
		return head{}, err
	}
	var h head
	for n := range doc.Descendants() {
		switch {
		case n.Type != html.ElementNode:
		case n.Data == "title" && h.Title == "":
			h.Title = textOf(n)
		case n.Data == "meta" && attribute(n, "name") == "generator":
			h.Generator = attribute(n, "content")
		case n.Data == "meta" && attribute(n, "name") == "description":
			h.Summary = attribute(n, "content")
		case n.Data == "meta" && attribute(n, "name") == "sgksnb-changes":
			h.Changes = attribute(n, "content")
		}
	}
	return h, nil
}
