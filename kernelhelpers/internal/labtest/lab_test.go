//go:build unix

package labtest

import (
	"net/http"
	"net/url"
	"os"
	"testing"
)

// TestLab is one sitting, since starting a server and a browser takes longer than most steps.
func TestLab(t *testing.T) {
	s := startServer(t)
	t.Run("private", func(t *testing.T) { testPrivate(t, s) })
	p := openPage(t, s)
	if p.runAll(); ask[string](p, "lab.kernel()") != "gonb" {
		t.Fatalf("the notebook opened on the kernel %s", ask[string](p, "lab.kernel()"))
	}
	t.Run("edit", func(t *testing.T) { testEdit(p.in(t)) })
	t.Run("animation", func(t *testing.T) { testAnimation(p.in(t)) })
	t.Run("export", func(t *testing.T) { testExport(p.in(t)) })
	t.Run("bad edit", func(t *testing.T) { testBadEdit(p.in(t)) })
	t.Run("dark", func(t *testing.T) { testDark(p.in(t)) })
	t.Run("sliders", func(t *testing.T) { testSliders(p.in(t)) })
	t.Run("interrupt", func(t *testing.T) { testInterrupt(p.in(t), s) })
	t.Run("sliders give way", func(t *testing.T) { testSlidersGiveWay(p.in(t), s) })
	t.Run("ctrl-c", func(t *testing.T) { testCtrlC(p.in(t), s) })
}

func testPrivate(t *testing.T, s *server) {
	address, err := url.Parse(s.address)
	must(t, err)
	if address.Hostname() != "127.0.0.1" {
		t.Fatalf("the server is at %s", address.Host)
	}
	for query, want := range map[string]int{"": http.StatusForbidden, address.RawQuery: http.StatusOK} {
		response, err := http.Get("http://" + address.Host + "/api/contents?" + query)
		must(t, err)
		response.Body.Close()
		if response.StatusCode != want {
			t.Errorf("with the query %q the server answers %s, want %d", query, response.Status, want)
		}
	}
}

// testCtrlC stops the server while a cell that ignores signals is running.
func testCtrlC(p page, s *server) {
	const cell = "%%\nsignal.Ignore()\nkh.Show(kh.Note(\"asleep\"))\ntime.Sleep(5 * time.Minute)"
	p.addNotebook(s, "stubborn", cell)
	p.do("lab.start('notebook:run-all-cells')")
	p.until("lab.html(%q).includes('asleep')", cell)
	mustContain(p.t, "the list of processes", s.processes(p.t), "gonb_")
	if err := s.interrupt(); err != nil {
		p.t.Errorf("lab ended with %v", err)
	}
	if left := s.processes(p.t); left != "" {
		p.t.Errorf("these outlived Ctrl-C:\n%s", left)
	}
	if _, err := os.Stat(s.scratch); err == nil {
		p.t.Errorf("%s is still there", s.scratch)
	}
}
