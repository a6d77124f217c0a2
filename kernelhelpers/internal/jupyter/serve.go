package jupyter

import (
	"context"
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
// writes its address to out. It stops a server that asks for no token.
// The log goes to a file, since GoNB's is long.
func (inst *Installation) Serve(ctx context.Context, lab Lab, out io.Writer) error {
	if err := lab.Check(); err != nil {
		return err
	}
	if err := inst.configure(lab); err != nil {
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
			address, err := inst.address(ctx, lab.page())
			if err != nil {
				_ = cmd.Process.Kill() // at once: asked to stop, it would go on serving for a while
				<-done
				return err
			}
			if address != "" {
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
