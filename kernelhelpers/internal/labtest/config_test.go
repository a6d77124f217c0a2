//go:build unix

package labtest

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestAServerThatLetsAnyoneInIsStopped(t *testing.T) {
	for name, config := range map[string]string{
		"a token that outranks ours": `c.ServerApp.PasswordIdentityProvider.token = ""`,
		"a provider that ignores it": `from jupyter_server.auth import IdentityProvider, User
class Anyone(IdentityProvider):
    def get_user(self, handler):
        return User("anyone")
c.ServerApp.identity_provider_class = Anyone`,
	} {
		s := prepareServer(t, looseConfig+config, withoutGoNB(t)...)
		var out strings.Builder
		s.cmd.Stdout, s.cmd.Stderr = &out, &out
		must(t, s.cmd.Start())
		watchdog := time.AfterFunc(patience, func() { s.cmd.Process.Signal(os.Interrupt) })
		err := s.cmd.Wait()
		watchdog.Stop()
		if err == nil || strings.Contains(out.String(), "http") || !strings.Contains(out.String(), "asks for no token") {
			t.Errorf("%s: lab ended with %v, and said\n%s", name, err, &out)
		}
	}
}

// Under WSL the browser runs on Windows, where Jupyter's redirect file has another path.
func TestUnderWSLTheBrowserGetsTheAddress(t *testing.T) {
	dir := t.TempDir()
	browser := filepath.Join(dir, "browser")
	must(t, os.WriteFile(browser, []byte("#!/bin/sh\necho \"$1\" >\"$0.tmp\" && mv \"$0.tmp\" \"$0.opened\"\n"), 0o755))
	s := prepareServer(t, "", append(withoutGoNB(t), "WSL_DISTRO_NAME=Debian", "BROWSER="+browser)...)
	s.cmd.Args = append(s.cmd.Args, "--IdentityProvider.token=mine")
	s.start(t)
	var opened []byte
	for deadline := time.Now().Add(patience); opened == nil && time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		opened, _ = os.ReadFile(browser + ".opened")
	}
	if got := strings.TrimSpace(string(opened)); got != s.address || !strings.HasSuffix(got, shipped+"?token=mine") {
		t.Errorf("the browser got %q, and lab printed %q", got, s.address)
	}
}

// testColours fetches what the Export menu does, for a notebook as each kernel saves it.
func testColours(t *testing.T, s *server) {
	address, err := url.Parse(s.address)
	must(t, err)
	for _, c := range []struct{ info, format, want string }{
		{`"name": "go", "pygments_lexer": ""`, "html", `<span class="kd">func</span>`},
		{`"name": "go", "pygments_lexer": ""`, "latex", `\PY{k+kd}{func}`},
		{`"name": "python", "pygments_lexer": "ipython3"`, "html", `<span class="k">def</span>`},
	} {
		must(t, os.WriteFile(filepath.Join(s.workspace, "colours.ipynb"), []byte(`{"nbformat": 4, "nbformat_minor": 4, "metadata": {"language_info": {`+c.info+`}},
			"cells": [{"cell_type": "code", "metadata": {}, "execution_count": null, "outputs": [], "source": "func f\ndef g"}]}`), 0o644))
		response, err := http.Get("http://" + address.Host + "/nbconvert/" + c.format + "/colours.ipynb?" + address.RawQuery)
		must(t, err)
		text, err := io.ReadAll(response.Body)
		must(t, errors.Join(err, response.Body.Close()))
		mustContain(t, "the export as "+c.format+" of "+c.info, string(text), c.want)
	}
}
