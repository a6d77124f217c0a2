//go:build unix

package jupyter

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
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
	running := func() bool { return strings.Contains(processes()[stray].command, "gopls_socket") }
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

func answering(status int) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) })
}

func TestAnAddressIsGivenOnlyWhileItAnswersAndAsksForAToken(t *testing.T) {
	inst := &Installation{scratch: t.TempDir()}
	expect := func(name string, s server, given bool, want error) {
		text, _ := json.Marshal(s)
		if err := os.WriteFile(filepath.Join(inst.scratch, "jpserver-1.json"), text, 0o600); err != nil {
			t.Fatal(err)
		}
		if address, err := inst.address(t.Context(), "lab"); (address != "") != given || err != want {
			t.Errorf("%s: address %q, error %v", name, address, err)
		}
	}
	for status, want := range map[int]error{http.StatusForbidden: nil, http.StatusOK: errOpen} {
		plain, secure := httptest.NewServer(answering(status)), httptest.NewTLSServer(answering(status))
		t.Chdir(t.TempDir()) // a socket's path must be short
		socket, err := net.Listen("unix", "lab.sock")
		if err != nil {
			t.Fatal(err)
		}
		go http.Serve(socket, answering(status))
		expect("a port", server{URL: plain.URL + "/", Token: "a"}, want == nil, want)
		expect("TLS", server{URL: secure.URL + "/", Token: "a"}, want == nil, want)
		expect("a socket", server{URL: "http+unix://lab.sock/", Socket: "lab.sock", Base: "/", Token: "a"}, want == nil, want)
		expect("a password alone", server{URL: plain.URL + "/"}, false, errOpen)
		plain.Close()
		secure.Close()
		socket.Close()
		expect("a closed port", server{URL: plain.URL + "/", Token: "a"}, false, nil)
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
