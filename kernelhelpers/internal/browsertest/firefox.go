package browsertest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/websocket"
)

// answerLimit bounds the start of Firefox and each of its answers, on a busy machine.
const answerLimit = 3 * time.Minute

// firefoxOrigin is the origin of the test's connection, which Firefox must be told to allow.
const firefoxOrigin = "http://127.0.0.1"

// Firefox is a tab of a headless Firefox, driven by WebDriver BiDi. Its methods end the test on a failure.
type Firefox struct {
	t      testing.TB
	socket *websocket.Conn
	tab    string
	calls  int
}

// StartFirefox opens a browser, which is closed when the test ends. Without one on the PATH the test is skipped.
// It looks up no host.
func StartFirefox(t testing.TB) *Firefox {
	t.Helper()
	program, err := exec.LookPath("firefox-esr")
	if err != nil {
		t.Skip(err)
	}
	f, profile := &Firefox{t: t}, t.TempDir()
	f.must(os.WriteFile(filepath.Join(profile, "user.js"), []byte(`user_pref("network.dns.disabled", true); user_pref("network.proxy.type", 0);`), 0o600))
	cmd := exec.Command(program, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0", "--remote-allow-origins="+firefoxOrigin)
	cmd.Env = append(cmd.Environ(), "HOME="+profile)
	log, err := cmd.StderrPipe()
	f.must(err)
	f.must(cmd.Start())
	watchdog := time.AfterFunc(answerLimit, func() { _ = cmd.Process.Kill() })
	t.Cleanup(func() {
		if f.socket != nil { // an orderly exit, which the watchdog forces if need be
			_ = websocket.Message.Send(f.socket, `{"id": 0, "method": "browser.close", "params": {}}`)
			defer f.socket.Close()
		}
		watchdog.Reset(10 * time.Second)
		_ = cmd.Wait()
		watchdog.Stop()
	})
	for lines := bufio.NewScanner(log); f.socket == nil; {
		if !lines.Scan() {
			t.Fatal("Firefox ended before it gave its address")
		}
		if address, ok := strings.CutPrefix(lines.Text(), "WebDriver BiDi listening on "); ok {
			f.socket, err = websocket.Dial(address+"/session", "", firefoxOrigin)
			f.must(err)
		}
	}
	watchdog.Stop()
	go io.Copy(io.Discard, log)
	f.call("session.new", `{"capabilities": {}}`)
	f.tab = f.call("browsingContext.create", `{"type": "tab"}`).Context
	return f
}

func (f *Firefox) must(err error) {
	if f.t.Helper(); err != nil {
		f.t.Fatalf("Firefox: %v", err)
	}
}

// answer holds the fields of all the results that are used.
type answer struct {
	Context          string
	Data             []byte
	Result           struct{ Value []struct{ Value string } }
	ExceptionDetails struct{ Text string }
}

func (f *Firefox) call(method, parameters string) answer {
	f.t.Helper()
	f.calls++
	f.must(f.socket.SetDeadline(time.Now().Add(answerLimit)))
	f.must(websocket.Message.Send(f.socket, fmt.Sprintf(`{"id": %d, "method": %q, "params": %s}`, f.calls, method, parameters)))
	var reply struct {
		Message string
		Result  answer
	}
	f.must(websocket.JSON.Receive(f.socket, &reply)) // no events are asked for
	if problem := reply.Message + reply.Result.ExceptionDetails.Text; problem != "" {
		f.t.Fatalf("Firefox: %s: %s", method, problem)
	}
	return reply.Result
}

// Resize makes the window so many pixels wide.
func (f *Firefox) Resize(width int) {
	f.t.Helper()
	f.call("browsingContext.setViewport", fmt.Sprintf(`{"context": %q, "viewport": {"width": %d, "height": 900}}`, f.tab, width))
}

// Open shows a file.
func (f *Firefox) Open(path string) {
	f.t.Helper()
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	f.call("browsingContext.navigate", fmt.Sprintf(`{"context": %q, "url": %q, "wait": "complete"}`, f.tab, address.String()))
}

// Texts runs JavaScript that gives a list of strings, or the promise of one.
func (f *Firefox) Texts(script string) (texts []string) {
	f.t.Helper()
	quoted, _ := json.Marshal(script) // a string always marshals
	for _, v := range f.call("script.evaluate", fmt.Sprintf(`{"target": {"context": %q}, "expression": %s, "awaitPromise": true}`, f.tab, quoted)).Result.Value {
		texts = append(texts, v.Value)
	}
	return texts
}

// Picture returns the whole page as a PNG.
func (f *Firefox) Picture() []byte {
	f.t.Helper()
	return f.call("browsingContext.captureScreenshot", fmt.Sprintf(`{"context": %q, "origin": "document"}`, f.tab)).Data
}
