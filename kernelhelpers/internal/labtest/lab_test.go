//go:build unix

package labtest

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"example.com/sgksnb/kernelhelpers/internal/jupyter"
)

// TestLab is one sitting, since starting a server and a browser takes longer than most steps.
func TestLab(t *testing.T) {
	needGoNB(t)
	s := prepareServer(t, looseConfig).start(t)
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
	t.Run("typo", func(t *testing.T) { testTypo(p.in(t), s) })
	t.Run("sliders give way", func(t *testing.T) { testSlidersGiveWay(p.in(t), s) })
	t.Run("ctrl-c", func(t *testing.T) { testCtrlC(p.in(t), s) })
}

// withoutGoNB is an environment in which JupyterLab's own Python kernel is registered under GoNB's name. It is to run no cell.
func withoutGoNB(t *testing.T) []string {
	t.Helper()
	lab, err := exec.LookPath("jupyter-lab")
	if err != nil {
		t.Skip("JupyterLab is not on the PATH")
	}
	lab, err = filepath.EvalSymlinks(lab)
	must(t, err)
	python := filepath.Join(filepath.Dir(lab), "python3")
	if err := exec.Command(python, "-c", "import ipykernel").Run(); err != nil {
		t.Skipf("there is no Python kernel beside %s: %v", lab, err)
	}
	dir := t.TempDir()
	spec := filepath.Join(dir, "kernels", jupyter.KernelName)
	must(t, os.MkdirAll(spec, 0o755))
	must(t, os.WriteFile(filepath.Join(spec, "kernel.json"), fmt.Appendf(nil,
		`{"argv": [%q, "-m", "ipykernel_launcher", "-f", "{connection_file}"], "display_name": "Go (gonb)", "language": "go"}`, python), 0o644))
	must(t, os.WriteFile(filepath.Join(spec, "logo-svg.svg"), []byte(`<svg xmlns="http://www.w3.org/2000/svg"/>`), 0o644))
	for _, tool := range []string{"goimports", "gopls"} {
		must(t, os.WriteFile(filepath.Join(dir, tool), []byte("#!/bin/sh\n"), 0o755))
	}
	// Jupyter copies any kernels in IPython's folder into the user's own, so that must be another.
	return []string{"GOPROXY=off", "JUPYTER_PATH=" + dir, "IPYTHONDIR=" + t.TempDir(), "PATH=" + os.Getenv("PATH") + ":" + dir}
}

func TestServer(t *testing.T) {
	s := prepareServer(t, looseConfig, withoutGoNB(t)...).start(t)
	testPrivate(t, s)
	testColours(t, s)
	p := openPage(t, s)
	if opened := ask[string](p, "lab.kernel() + ' ' + jupyterapp.shell.currentWidget.context.path"); opened != "gonb "+shipped {
		t.Errorf("the kernel and the notebook are %s", opened)
	}
	if !ask[bool](p, "fetch(jupyterapp.serviceManager.kernelspecs.specs.kernelspecs.gonb.resources['logo-svg']).then(r => r.ok)") {
		t.Error("the Launcher cannot load the kernel's icon")
	}
	t.Run("export", func(t *testing.T) { testSavedExport(p.in(t), s) })
	mustLeaveNothing(t, s, "ipykernel_launcher")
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
	mustLeaveNothing(p.t, s, "gonb_")
}

// mustLeaveNothing presses Ctrl-C while the named process is running.
func mustLeaveNothing(t *testing.T, s *server, running string) {
	t.Helper()
	mustContain(t, "the list of processes", s.processes(t), running)
	if err := s.interrupt(); err != nil {
		t.Errorf("lab ended with %v", err)
	}
	if left := s.processes(t); left != "" {
		t.Errorf("these outlived Ctrl-C:\n%s", left)
	}
	if _, err := os.Stat(s.scratch); err == nil {
		t.Errorf("%s is still there", s.scratch)
	}
}
