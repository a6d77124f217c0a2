package page

import (
	"bytes"
	"errors"
	"os"
	"testing"
)

func TestTheIndexListsOurReportsAndSparesTheUsersIndex(t *testing.T) {
	t.Chdir(t.TempDir())
	page, _, _ := Render(reportOf(prose("# A & $\\eta$\nThe question?")))
	write(t, "é #1.html", string(page))
	write(t, "foreign.html", "<title>Mine</title>")
	for range 2 {
		if err := WriteIndex(".", "v1"); err != nil {
			t.Fatal(err)
		}
	}
	index, _ := os.ReadFile(IndexName)
	_, body, _ := bytes.Cut(index, []byte("</head>"))
	expect(t, string(body), `href="%C3%A9%20%231.html">A &amp; η</a>`, "The question?", "!foreign", "!index.html")

	write(t, IndexName, "my own")
	err := WriteIndex(".", "v1")
	if index, _ = os.ReadFile(IndexName); !errors.Is(err, ErrForeignIndex) || string(index) != "my own" {
		t.Errorf("error %v, index %.40q", err, index)
	}
}
