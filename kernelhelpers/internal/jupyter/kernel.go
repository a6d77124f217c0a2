package jupyter

import (
	"context"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// kernelspec is a kernel.json file, and the folder that it came from.
type kernelspec struct {
	Argv          []string          `json:"argv"`
	DisplayName   string            `json:"display_name"`
	Language      string            `json:"language"`
	InterruptMode string            `json:"interrupt_mode,omitempty"`
	Env           map[string]string `json:"env"`
	Metadata      json.RawMessage   `json:"metadata,omitempty"`

	resources string
}

func newKernel(program string) *kernelspec {
	return &kernelspec{
		Argv:          []string{program, "--kernel", "{connection_file}"},
		DisplayName:   "Go (gonb)",
		Language:      "go",
		InterruptMode: "message",
	}
}

// registeredKernel returns the GoNB that jupyter knows, or nil if there is none
// or its program is gone.
func registeredKernel(ctx context.Context, jupyter string) *kernelspec {
	if jupyter == "" {
		return nil
	}
	var list struct {
		Kernelspecs map[string]struct {
			Resources string     `json:"resource_dir"`
			Spec      kernelspec `json:"spec"`
		} `json:"kernelspecs"`
	}
	if json.Unmarshal([]byte(ask(ctx, jupyter, "kernelspec", "list", "--json")), &list) != nil {
		return nil
	}
	entry := list.Kernelspecs[KernelName]
	spec := &entry.Spec
	spec.resources = entry.Resources
	for i, arg := range spec.Argv {
		spec.Argv[i] = strings.ReplaceAll(arg, "{resource_dir}", spec.resources)
	}
	if len(spec.Argv) == 0 || firstProgram(spec.Argv[0]) == "" {
		return nil
	}
	return spec
}

// rawErrors matches the flag with which GoNB leaves out the cell and the line of an error.
var rawErrors = regexp.MustCompile(`^--?raw_error(=|$)`)

// writeKernel writes to dir a copy of the kernelspec whose kernel finds the Go
// tools and keeps its files in scratch.
func (found *inventory) writeKernel(dir, scratch string) error {
	spec := *found.kernel
	// Jupyter expands $NAME in these values, and reads $$ as a dollar sign.
	spec.Env = map[string]string{"GOWORK": ""} // the user's would not list the kernel's module
	maps.Copy(spec.Env, found.kernel.Env)
	spec.Env["TMPDIR"] = strings.ReplaceAll(scratch, "$", "$$")
	if own, ok := spec.Env["PATH"]; ok {
		spec.Env["PATH"] = strings.Join(found.extend(own), string(os.PathListSeparator))
	}
	text, err := json.Marshal(spec)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	const logo = "logo-svg.svg" // the launcher's icon: a copy, as Jupyter serves no link out of the folder
	if icon, err := os.ReadFile(filepath.Join(spec.resources, logo)); err == nil && spec.resources != "" {
		if err := os.WriteFile(filepath.Join(dir, logo), icon, 0o600); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(dir, "kernel.json"), text, 0o600)
}
