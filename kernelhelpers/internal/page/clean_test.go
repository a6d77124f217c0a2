package page

import (
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

func TestOnlyAnEmbeddedImageStaysInASourceSet(t *testing.T) {
	const embedded = "data:image/svg+xml;base64,PHN2Zy8+"
	for set, want := range map[string]string{embedded: "srcset", "narrow.png": "!srcset", embedded + " 1x, narrow.png 2x": "!srcset"} {
		body, _ := bodyOf(t, reportOf(showing(notebook.Bundle{"text/html": `<picture><source srcset="` + set + `"><img src="` + embedded + `"></picture>`})))
		expect(t, body, "<source", want)
	}
}
