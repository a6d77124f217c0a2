//go:build unix

package jupyter

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// machine is a home folder and a PATH that hold only stand-ins for Python, Go
// and Jupyter. They note each call, and reach no network.
type machine struct {
	t         *testing.T
	home, bin string
}

func newMachine(t *testing.T) *machine {
	home := filepath.Join(t.TempDir(), "la maison é")
	m := &machine{t: t, home: home, bin: filepath.Join(home, "bin")}
	for name, value := range map[string]string{
		"HOME": home, "XDG_CACHE_HOME": filepath.Join(home, ".cache"), "PATH": m.bin, "GOROOT": "", "GOPROXY": "off",
	} {
		t.Setenv(name, value)
	}
	m.script("bin/go", fakeGo)
	m.script("parts/jupyter", fakeJupyter)
	m.script("parts/python", fakePip)
	return m
}

const (
	fakeGo = `case $1$2 in
envGOPATH) echo "$HOME/go" ;;
install*)
	shift; name=${2%@*}; name=${name##*/}
	[ "$name" = "$REFUSED" ] && { echo "go: $2: 403 Forbidden" >&2; exit 1; }
	mkdir -p "$GOBIN"; cp "$0" "$GOBIN/$name" ;;
esac`

	fakePython = `case $1 in
--version) echo "Python ${PYTHON_IS:-3.12.1}" ;;
-m)
	[ "$REFUSED" = venv ] && { echo "ensurepip is not available"; exit 1; }
	mkdir -p "$3/bin"; cp "$HOME/parts/python" "$3/bin" ;;
esac`

	fakePip = `[ "$REFUSED" = pip ] && { echo "ERROR: No matching distribution" >&2; exit 1; }
cp "$HOME/parts/jupyter" "${0%/*}"
[ "$REFUSED" = slow ] && { touch "$HOME/started"; sleep 60; }
exit 0`

	fakeJupyter = `case $1$2 in
*--version) echo "${LAB_IS:-4.2.0}" ;;
kernelspeclist) cat "$HOME/kernels.json" ;;
*) . "$HOME/server.sh" ;;
esac`
)

func (m *machine) write(name, text string) string {
	m.t.Helper()
	path := filepath.Join(m.home, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		m.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o755); err != nil {
		m.t.Fatal(err)
	}
	return path
}

func (m *machine) script(name, body string) string {
	return m.write(name, "#!/bin/sh\nPATH=/usr/bin:/bin\necho \"${0##*/} $*\" >>\"$HOME/calls\"\n"+body+"\n")
}

// equip gives the user a JupyterLab, a registered kernel with the JSON
// environment env, and tools in a folder that is not on the PATH.
func (m *machine) equip(env string) {
	m.script("bin/jupyter", fakeJupyter)
	m.script("go/bin/goimports", "")
	m.script("go/bin/gopls", "")
	m.script("spec/gonb", "")
	m.write("kernels.json", `{"kernelspecs": {"gonb": {"resource_dir": "`+m.home+`/spec", "spec": {
		"argv": ["{resource_dir}/gonb", "--kernel", "{connection_file}", "-work"], "env": `+env+`}}}}`)
}

// installs returns the install commands since it was last called.
func (m *machine) installs() []string {
	path := filepath.Join(m.home, "calls")
	text, _ := os.ReadFile(path)
	os.Remove(path)
	var lines []string
	for line := range strings.Lines(string(text)) {
		if strings.Contains(line, " install ") {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}

// ensure is Ensure for a machine on which it must succeed.
func (m *machine) ensure() (*Installation, string) {
	m.t.Helper()
	var progress strings.Builder
	inst, err := Ensure(m.t.Context(), &progress)
	if err != nil {
		m.t.Fatal(err)
	}
	m.t.Cleanup(inst.Close)
	return inst, progress.String()
}

func mustMention(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}
