package page

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/net/html"

	"example.com/sgksnb/kernelhelpers/internal/atomicfile"
)

// maxImage is the size in bytes of the largest image file that a page takes in.
const maxImage = 32 << 20

// linkAddress points a link to a notebook at its report, which lies in the same
// folder as this one. It returns "" for an address that would run code.
func linkAddress(address string) (_ string, toReport bool) {
	address = strings.TrimSpace(address)
	u, err := url.Parse(address)
	switch {
	case err != nil:
		return "", false
	case u.Scheme == "" && u.Host == "" && strings.EqualFold(path.Ext(u.Path), ".ipynb"):
		name := path.Base(u.Path)
		return (&url.URL{Path: strings.TrimSuffix(name, path.Ext(name)) + ".html", Fragment: u.Fragment}).String(), true
	case u.Scheme == "" || u.Scheme == "http" || u.Scheme == "https" || u.Scheme == "mailto" || u.Scheme == "ftp":
		return address, false
	}
	return "", false
}

// reportAttribute keeps the address of a link to another page of the folder, while that page is missing.
const reportAttribute = "data-report"

var reportLink = regexp.MustCompile(`(?: href="[^"]*")? ` + reportAttribute + `="([^"]*)"`)

// relink makes a link of each mention of a page that the folder has, and plain text of the others.
func relink(path string, has func(file string) bool) error {
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page := reportLink.ReplaceAllFunc(old, func(link []byte) []byte {
		address := reportLink.FindSubmatch(link)[1]
		if u, err := url.Parse(html.UnescapeString(string(address))); err == nil && has(u.Path) {
			return fmt.Appendf(nil, ` href="%s" %s="%[1]s"`, address, reportAttribute)
		}
		return fmt.Appendf(nil, ` %s="%s"`, reportAttribute, address)
	})
	if bytes.Equal(page, old) {
		return nil
	}
	return atomicfile.WriteBytes(path, page)
}

// image takes an image into the page. One that cannot be had becomes a note, with a warning.
func (c *cleaner) image(n *html.Node) {
	address := attribute(n, "src")
	embedded, err := c.embed(address)
	if err == nil {
		setAttribute(n, "src", embedded)
		return
	}
	c.warn(0, fmt.Sprintf("the image %.100s is left out: %v", address, err))
	note := "[Image: " + html.EscapeString(strings.TrimSpace(attribute(n, "alt")+" "+address)) + "]"
	if strings.HasPrefix(address, "http://") || strings.HasPrefix(address, "https://") {
		note = `<a href="` + html.EscapeString(address) + `">` + note + "</a>"
	}
	setHTML(n, `<span class="missing">`+note+"</span>")
}

// embed returns a data address for an attachment, or for an image file near the notebook.
func (c *cleaner) embed(address string) (string, error) {
	if strings.HasPrefix(address, "data:") {
		return address, nil
	}
	name, attached := strings.CutPrefix(address, "attachment:")
	if _, exact := c.cell.Attachments[name]; !exact {
		if unescaped, err := url.PathUnescape(name); err == nil {
			name = unescaped
		}
	}
	if attached {
		if embedded := imageAddress(c.cell.Attachments[name]); embedded != "" {
			return embedded, nil
		}
		return "", errors.New("the cell has no such attachment")
	}
	if strings.Contains(address, "://") || strings.HasPrefix(address, "//") {
		return "", errors.New("a report loads nothing from the network; save the image beside the notebook, or attach it")
	}
	if name = filepath.FromSlash(name); !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(c.Notebook.Path), name)
	}
	return imageFile(name)
}

func imageFile(name string) (string, error) {
	if info, err := os.Stat(name); err != nil {
		return "", err
	} else if !info.Mode().IsRegular() || info.Size() > maxImage {
		return "", fmt.Errorf("it is not a file of at most %d MB", maxImage>>20)
	}
	content, err := os.ReadFile(name)
	if err != nil {
		return "", err
	}
	mediaType := http.DetectContentType(content)
	if strings.EqualFold(filepath.Ext(name), ".svg") {
		mediaType = svgType
	}
	if !strings.HasPrefix(mediaType, "image/") {
		return "", errors.New("it is not a PNG, JPEG, GIF, WebP or SVG file")
	}
	return dataAddress(mediaType, content), nil
}
