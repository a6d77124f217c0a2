// Sgksnb runs the project's notebooks: it writes their HTML reports, opens them
// in JupyterLab, and sets up a workspace for use outside the checkout.
//
// Usage:
//
//	sgksnb report [NOTEBOOK...] [-o DIR] [--set NAME=VALUE]...
//	sgksnb lab [DIR] [-- JUPYTERLAB-ARGUMENT...]
//	sgksnb init DIR
package main

import (
	"embed"
	"os"

	"example.com/sgksnb/kernelhelpers/cli"
)

// sources is what init copies into a workspace.
//
//go:embed go.mod go.sum *.go kernelhelpers sgks notebooks/*.ipynb README.md docs
var sources embed.FS

func main() {
	os.Exit(cli.Main(sources))
}
