package page

import (
	"bytes"
	"errors"
	"os"
	"runtime"
	"testing"
)

func TestAReaderNeverSeesPartOfAPage(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not replace a file that is open")
	}
	t.Chdir(t.TempDir())
	const size = 1 << 20
	write(t, "a.html", string(make([]byte, size)))
	done := make(chan error)
	go func() {
		var err error
		for i := range 20 {
			err = errors.Join(err, Save("a.html", bytes.Repeat([]byte{byte(i)}, size)))
		}
		done <- err
	}()
	for {
		if data, err := os.ReadFile("a.html"); err != nil || len(data) != size || bytes.Count(data, data[:1]) != size {
			t.Errorf("read %d bytes, error %v", len(data), err)
		}
		select {
		case err := <-done:
			if err != nil {
				t.Fatal(err)
			}
			return
		default:
		}
	}
}

func TestAFailedSaveLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "a.html/kept", "")
	if Save("a.html", []byte("new")) == nil {
		t.Error("a folder was replaced")
	}
	if files, _ := os.ReadDir("."); len(files) != 1 {
		t.Errorf("left %v", files)
	}
}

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
