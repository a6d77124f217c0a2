package jupyter

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// These are the parts of the server's configuration that JSON cannot hold.
var (
	//go:embed export.py
	exportConfig string
	//go:embed status.py
	statusConfig string
)

// layout is the environment entry that has each workspace remember its own open
// tabs, apart from those of the user's other work.
func (inst *Installation) layout(root string) string {
	const name = "JUPYTERLAB_WORKSPACES_DIR"
	own := filepath.Join(string(inst.found.private), "layouts", fmt.Sprintf("%.8x", sha256.Sum256([]byte(root))))
	return name + "=" + cmp.Or(os.Getenv(name), own)
}

// configure writes settings that rank above the user's files and below the
// user's arguments. The token is here since all users can read a command line.
func (inst *Installation) configure(lab Lab) error {
	type identity struct {
		Token string `json:"token"`
	}
	var config struct {
		ServerApp struct {
			Root      string `json:"root_dir"`
			AllowRoot bool   `json:"allow_root"` // the only user of many a container
			Redirect  *bool  `json:"use_redirect_file,omitempty"`
		}
		LabApp struct {
			Page string `json:"default_url"`
		}
		// A setting for a subclass outranks one for its base, whichever file it is in.
		IdentityProvider, PasswordIdentityProvider, LegacyIdentityProvider identity
		MappingKernelManager                                               struct {
			Kernel string `json:"default_kernel_name"`
		}
	}
	config.ServerApp.Root, config.ServerApp.AllowRoot = lab.Root, true
	if underWSL() { // the browser runs on Windows, and cannot open a file by its Linux path
		config.ServerApp.Redirect = new(false)
	}
	config.LabApp.Page = "/" + lab.page()
	given, _ := option(lab.Args, "token")
	token := identity{cmp.Or(given, rand.Text())}
	config.IdentityProvider, config.PasswordIdentityProvider, config.LegacyIdentityProvider = token, token, token
	config.MappingKernelManager.Kernel = KernelName
	text, err := json.Marshal(config)
	if err != nil {
		return err
	}
	name := filepath.Join(inst.scratch, "jupyter_server_config")
	return errors.Join(os.WriteFile(name+".json", text, 0o600), os.WriteFile(name+".py", []byte(exportConfig+statusConfig), 0o600))
}

func underWSL() bool { return os.Getenv("WSL_DISTRO_NAME") != "" || os.Getenv("WSL_INTEROP") != "" }
