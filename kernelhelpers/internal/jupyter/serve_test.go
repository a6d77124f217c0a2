//go:build unix

package jupyter

import (
	"context"
	"fmt"
	"io"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestCheckKeepsTheServerPrivate(t *testing.T) {
	for args, allowed := range map[string]bool{
		"--no-browser --port 8900":     true,
		"--ip=::1":                     true,
		"--ip localhost":               true,
		"--IdentityProvider.token=abc": true,
		"--ip=0.0.0.0":                 false,
		"--ip *":                       false,
		"--ServerApp.ip=":              false,
		"--IdentityProvider.token=":    false,
		"--NotebookApp.token=''":       false,
	} {
		if err := (Lab{Args: strings.Fields(args)}).Check(); (err == nil) != allowed {
			t.Errorf("%s: error %v, want allowed = %t", args, err, allowed)
		}
	}
}

// carelessServer starts a stand-in for gopls in a process group of its own, and
// leaves it running when it is told to stop.
const carelessServer = `echo "$*" >"$HOME/arguments"
cp "$JUPYTER_CONFIG_PATH/jupyter_server_config.json" "$HOME/config"
bash -c 'set -m; sh -c "sleep 60; :" "$0" & echo $! >"$HOME/stray"' "$JUPYTER_RUNTIME_DIR/gonb_1/gopls_socket"
echo '{"url": "ADDRESS/", "token": "a b"}' >"$JUPYTER_RUNTIME_DIR/jpserver-1.json"
exec sleep 60`

func TestServeAnnouncesItsAddressAndLeavesNoProcess(t *testing.T) {
	m := newMachine(t)
	m.equip("{}")
	port := httptest.NewServer(nil)
	defer port.Close()
	m.write("server.sh", strings.Replace(carelessServer, "ADDRESS", port.URL, 1))
	t.Setenv("JUPYTER_CONFIG_PATH", "")
	inst, _ := m.ensure()
	t.Setenv("PATH", "/bin") // for ps

	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var out transcript
	go func() {
		for ctx.Err() == nil && out.String() == "" {
			time.Sleep(10 * time.Millisecond)
		}
		interrupt()
	}()
	if err := inst.Serve(ctx, Lab{Root: m.home, Open: "my notes/é#1.ipynb", Args: []string{"--port=8900"}}, &out); err != nil {
		t.Fatal(err)
	}
	mustMention(t, out.String(), port.URL+"/lab/tree/my%20notes/%C3%A9%231.ipynb?token=a+b")
	read := func(name string) string {
		text, _ := os.ReadFile(filepath.Join(m.home, name))
		return strings.TrimSpace(string(text))
	}
	if got, want := read("arguments"), "lab --ip=127.0.0.1 --port=8900"; got != want {
		t.Errorf("arguments = %q, want %q", got, want)
	}
	mustMention(t, read("config"), `"default_kernel_name":"gonb"`, `"token":"`)

	var stray int
	fmt.Sscan(read("stray"), &stray)
	running := func() bool { return strings.Contains(commandLines()[stray], "gopls_socket") }
	if !running() {
		t.Fatal("the stand-in for gopls did not outlive the server")
	}
	inst.Close()
	if running() {
		t.Error("gopls is still running")
	}
	if _, err := os.Stat(inst.scratch); err == nil {
		t.Error("the temporary folder is still there")
	}
}

func TestAnAddressIsGivenOnlyWhileItAnswers(t *testing.T) {
	inst := &Installation{scratch: t.TempDir()}
	announced := func(address string) bool {
		if err := os.WriteFile(filepath.Join(inst.scratch, "jpserver-1.json"), fmt.Appendf(nil, `{"url": %q}`, address), 0o600); err != nil {
			t.Fatal(err)
		}
		return inst.address("lab") != ""
	}
	port := httptest.NewServer(nil)
	if !announced(port.URL + "/") {
		t.Error("an open port is not announced")
	}
	if port.Close(); announced(port.URL + "/") {
		t.Error("a closed port is announced")
	}
	if !announced("http+unix://%2Ftmp%2Flab.sock/") {
		t.Error("a Unix socket is not announced")
	}
}

func TestServeSaysWhyJupyterStopped(t *testing.T) {
	m := newMachine(t)
	m.equip("{}")
	m.write("server.sh", `echo "port 8900 is not available" >&2; exit 1`)
	inst, _ := m.ensure()
	mustMention(t, fmt.Sprint(inst.Serve(t.Context(), Lab{Root: m.home}, io.Discard)), "JupyterLab stopped", "port 8900 is not available")
}

func TestFirstPage(t *testing.T) {
	for open, want := range map[string]string{".": "lab", "à #1/b?.ipynb": "lab/tree/%C3%A0%20%231/b%3F.ipynb"} {
		if got := (Lab{Open: open}).page(); got != want {
			t.Errorf("%s opens as %s, want %s", open, got, want)
		}
	}
}
