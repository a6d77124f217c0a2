//go:build unix

package labtest

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"example.com/sgksnb/kernelhelpers/cli"
	"example.com/sgksnb/kernelhelpers/internal/jupyter"
	"example.com/sgksnb/kernelhelpers/internal/workspace"
)

// checkout is the root of the module.
const checkout = "../../.."

// shipped is the notebook that lab opens.
const shipped = "notebooks/03-test-problem-1.ipynb"

// asCommand in the environment makes the test binary the sgksnb command.
const asCommand = "SGKSNB_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		os.Exit(cli.Main(nil))
	}
	os.Setenv("SGKSNB_STORE", "off") // a solve that a test interrupts must not come from an earlier run
	os.Exit(m.Run())
}

// server is a running "sgksnb lab" in a workspace of its own.
type server struct {
	cmd       *exec.Cmd
	workspace string
	address   string // what it printed, token included
	scratch   string // the folder of its log, kernels and gopls
}

// looseConfig is a user's configuration that lab must overrule. Its exports take MathJax from this machine.
const looseConfig = `c.ServerApp.ip = "127.0.0.2"
c.ServerApp.open_browser = False
c.LabApp.open_browser = False
c.ServerApp.token = ""
c.IdentityProvider.token = ""
c.PasswordIdentityProvider.token = ""
c.HTMLExporter.mathjax_url = "file://` + mathJax + `?config=TeX-AMS_CHTML-full,Safe"
`

// needGoNB skips the test unless lab would have to install neither JupyterLab nor GoNB.
func needGoNB(t *testing.T) {
	t.Helper()
	inst, err := jupyter.Find(t.Context())
	if err != nil {
		t.Skip(err)
	}
	defer inst.Close()
	if err := inst.Command(t.Context(), "lab", "--version").Run(); err != nil {
		t.Skipf("this Jupyter has no JupyterLab: %v", err)
	}
}

// prepareServer prepares lab, with the user's configuration and these additions to its environment.
func prepareServer(t *testing.T, config string, env ...string) *server {
	t.Helper()
	if testing.Short() {
		t.Skip("starts JupyterLab")
	}
	s := &server{workspace: filepath.Join(t.TempDir(), "mon étude")}
	_, err := workspace.Write(os.DirFS(checkout), s.workspace)
	must(t, err)
	home := t.TempDir()
	for _, name := range []string{"jupyter_server_config.py", "jupyter_lab_config.py"} {
		must(t, os.WriteFile(filepath.Join(home, name), []byte(config), 0o644))
	}
	self, err := os.Executable()
	must(t, err)
	s.cmd = exec.Command(self, "lab", filepath.Join(s.workspace, shipped), "--", "--port=0",
		"--LabApp.expose_app_in_browser=True", "--LabApp.extension_manager=readonly",
		"--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")
	s.cmd.Env = append(os.Environ(), asCommand+"=1", "JUPYTER_CONFIG_DIR="+home,
		"JUPYTERLAB_SETTINGS_DIR="+filepath.Join(home, "settings"), "JUPYTERLAB_WORKSPACES_DIR="+filepath.Join(home, "layouts"))
	s.cmd.Env = append(s.cmd.Env, env...)
	s.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return s
}

// start returns once lab has given its address.
func (s *server) start(t *testing.T) *server {
	t.Helper()
	s.cmd.Stderr = os.Stderr
	out, err := s.cmd.StdoutPipe()
	must(t, err)
	must(t, s.cmd.Start())
	t.Cleanup(func() { s.interrupt() })

	for lines := bufio.NewScanner(out); lines.Scan(); {
		line := strings.TrimSpace(lines.Text())
		if strings.HasPrefix(line, "http") {
			s.address = line
		} else if _, log, ok := strings.Cut(line, "Its log is "); ok {
			s.scratch = filepath.Dir(log)
			return s
		}
	}
	t.Fatal("lab ended without giving an address")
	return nil
}

// interrupt does what Ctrl-C does in a terminal, and waits for lab to end.
func (s *server) interrupt() error {
	if s.cmd.ProcessState != nil {
		return nil
	}
	if err := syscall.Kill(-s.cmd.Process.Pid, syscall.SIGINT); err != nil {
		return err
	}
	return s.cmd.Wait()
}

// processes returns the command lines of Jupyter and all that it started.
func (s *server) processes(t *testing.T) string {
	t.Helper()
	out, err := exec.Command("ps", "-axww", "-o", "command=").Output()
	if err != nil {
		t.Skipf("cannot list processes: %v", err)
	}
	var ours strings.Builder
	for line := range strings.Lines(string(out)) {
		if strings.Contains(line, s.scratch) {
			ours.WriteString(line)
		}
	}
	return ours.String()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
