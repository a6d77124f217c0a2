package page

import (
	"encoding/base64"
	"html"
	"maps"
	"regexp"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// outputs returns the HTML of the present cell's outputs, without the empty ones.
func (r *renderer) outputs() string {
	var all strings.Builder
	for _, o := range r.cell.Outputs {
		switch o.Kind {
		case notebook.Display:
			all.WriteString(block("output", r.display(o.Data)))
		case notebook.Failure:
			if !r.cell.MayFail() {
				r.warn(0, "the cell had failed when the notebook was saved, and the page shows its error")
			}
			fallthrough
		default:
			all.WriteString(preformatted("stream "+o.Kind, terminalText(o.Text)))
		}
	}
	return all.String()
}

// display shows the richest form of an output that a page without scripts can.
func (r *renderer) display(data notebook.Bundle) string {
	if source, ok := data["text/html"]; ok {
		return r.clean(source, &cleaner{})
	}
	if address := imageAddress(data); address != "" {
		return `<img alt="Figure" src="` + html.EscapeString(address) + `">`
	}
	for _, mediaType := range []string{"text/markdown", "text/latex"} {
		if source, ok := data[mediaType]; ok {
			return r.markdown(source)
		}
	}
	if text, ok := data["text/plain"]; ok {
		return preformatted("stream", terminalText(text))
	}
	if len(data) > 0 {
		r.warn(0, "an output of type "+strings.Join(slices.Sorted(maps.Keys(data)), ", ")+" cannot be shown, and is left out")
	}
	return ""
}

const svgType = "image/svg+xml"

// imageAddress returns a data address for the bundle's image, or "" if it holds none.
func imageAddress(data notebook.Bundle) string {
	for _, mediaType := range []string{svgType, "image/png", "image/jpeg", "image/gif", "image/webp"} {
		content, ok := data[mediaType]
		if !ok {
			continue
		}
		if mediaType == svgType && strings.Contains(content, "<") { // text in outputs, base64 in attachments
			return dataAddress(mediaType, []byte(content))
		}
		return "data:" + mediaType + ";base64," + strings.Join(strings.Fields(content), "")
	}
	return ""
}

func dataAddress(mediaType string, content []byte) string {
	return "data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(content)
}

var terminalEscape = regexp.MustCompile("\x1b\\[[0-9;?]*[A-Za-z]")

// terminalText returns what a terminal would be left showing, without its colours.
func terminalText(text string) string {
	lines := strings.Split(terminalEscape.ReplaceAllString(text, ""), "\n")
	for i, line := range lines {
		line = strings.TrimRight(line, "\r")
		lines[i] = line[strings.LastIndexByte(line, '\r')+1:]
	}
	return strings.Join(lines, "\n")
}
