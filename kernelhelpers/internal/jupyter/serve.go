package jupyter

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// Lab says what a JupyterLab server shows.
type Lab struct {
	Root string   // the folder that it serves
	Open string   // the file or folder, relative to Root, that it opens first
	Args []string // the user's arguments for JupyterLab
}

// Check refuses arguments that would open the server to other machines or users.
func (lab Lab) Check() error {
	if ip, ok := option(lab.Args, "ip"); ok && ip != "localhost" && !net.ParseIP(ip).IsLoopback() {
		return fmt.Errorf("the server listens on loopback only, not on %q: to reach it from another machine, forward its port with \"ssh -L\"", ip)
	}
	if token, ok := option(lab.Args, "token"); ok && token == "" {
		return errors.New("the server's token cannot be switched off: without it, every user of this machine could run code as you")
	}
	return nil
}

// page is the path of the URL that opens first. JupyterLab has none under tree/ for the root.
func (lab Lab) page() string {
	if filepath.Clean(lab.Open) == "." {
		return "lab"
	}
	return "lab/tree/" + (&url.URL{Path: filepath.ToSlash(lab.Open)}).EscapedPath()
}

// option returns the last value that args give to --name or --Class.name.
func option(args []string, name string) (value string, found bool) {
	for i, arg := range args {
		key, text, joined := strings.Cut(arg, "=")
		if !strings.HasPrefix(key, "-") || strings.TrimLeft(key, "-") != name && !strings.HasSuffix(key, "."+name) {
			continue
		}
		if !joined && i+1 < len(args) {
			text = args[i+1]
		}
		value, found = strings.Trim(text, `"'`), true
	}
	return value, found
}

// Serve runs JupyterLab until ctx is cancelled or the server is shut down, and
// writes its address to out. The log goes to a file, since GoNB's is long.
func (inst *Installation) Serve(ctx context.Context, lab Lab, out io.Writer) error {
	if err := lab.Check(); err != nil {
		return err
	}
	page := lab.page()
	if err := inst.configure(lab.Root, page); err != nil {
		return err
	}
	log, err := os.Create(filepath.Join(inst.scratch, "jupyter.log"))
	if err != nil {
		return err
	}
	defer log.Close()

	args := lab.Args
	if _, ok := option(args, "ip"); !ok {
		args = append([]string{"--ip=127.0.0.1"}, args...)
	}
	cmd := inst.Command(ctx, "lab", args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = lab.Root, log, log
	cmd.Env = append(cmd.Env, prepend("JUPYTER_CONFIG_PATH", inst.scratch), inst.layout(lab.Root))
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("cannot start JupyterLab: %w", err)
	}
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()

	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for served := false; ; {
		select {
		case <-ticker.C:
			if address := inst.address(page); address != "" {
				served = true
				ticker.Stop()
				fmt.Fprintf(out, "JupyterLab is running at\n\n    %s\n\nPress Ctrl-C to stop it. Its log is %s\n", address, log.Name())
			}
		case err := <-done:
			text, _ := os.ReadFile(log.Name())
			switch {
			case ctx.Err() != nil:
			case err != nil:
				return fmt.Errorf("JupyterLab stopped: %w", failure(err, string(text)))
			case !served: // it answered a question, such as --help
				fmt.Fprintf(out, "%s", text)
			}
			return nil
		}
	}
}

// layout is the environment entry that has each workspace remember its own open
// tabs, apart from those of the user's other work.
func (inst *Installation) layout(root string) string {
	const name = "JUPYTERLAB_WORKSPACES_DIR"
	own := filepath.Join(string(inst.private), "layouts", fmt.Sprintf("%.8x", sha256.Sum256([]byte(root))))
	return name + "=" + cmp.Or(os.Getenv(name), own)
}

// configure writes settings that rank above the user's files and below the
// user's arguments. The token is here since all users can read a command line.
func (inst *Installation) configure(root, page string) error {
	var config struct {
		ServerApp struct {
			Root      string `json:"root_dir"`
			AllowRoot bool   `json:"allow_root"` // the only user of many a container
		}
		LabApp struct {
			Page string `json:"default_url"`
		}
		IdentityProvider struct {
			Token string `json:"token"`
		}
		MappingKernelManager struct {
			Kernel string `json:"default_kernel_name"`
		}
	}
	config.ServerApp.Root, config.ServerApp.AllowRoot = root, true
	config.LabApp.Page = "/" + page
	config.IdentityProvider.Token = rand.Text()
	config.MappingKernelManager.Kernel = KernelName
	text, err := json.Marshal(config)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(inst.scratch, "jupyter_server_config.json"), text, 0o600)
}

// address is the URL of page with the token, or "" until the server listens.
func (inst *Installation) address(page string) string {
	entries, _ := os.ReadDir(inst.scratch)
	for _, entry := range entries {
		if ok, _ := filepath.Match("jpserver-*.json", entry.Name()); !ok {
			continue
		}
		var server struct{ URL, Token string }
		text, _ := os.ReadFile(filepath.Join(inst.scratch, entry.Name()))
		if json.Unmarshal(text, &server) == nil && listening(server.URL) {
			return server.URL + page + "?token=" + url.QueryEscape(server.Token)
		}
	}
	return ""
}

// listening reports whether the server takes connections: it writes its address down before it does.
// An address with no port, which is a Unix socket's, is taken on trust.
func listening(address string) bool {
	server, err := url.Parse(address)
	if err != nil || server.Port() == "" {
		return true
	}
	conn, err := net.DialTimeout("tcp", server.Host, time.Second)
	if err != nil {
		return false
	}
	conn.Close()
	return true
}
