// Package cli is the sgksnb command: report, lab and init.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"
)

// Exit statuses, beside 0 for success.
const (
	statusFailed      = 1
	statusUsage       = 2
	statusInterrupted = 130
)

// commands is the grammar of the command line.
type commands struct {
	Report reportCmd `cmd:"" help:"Run notebooks and write their HTML reports."`
	Lab    labCmd    `cmd:"" help:"Open the notebooks in JupyterLab, on the GoNB kernel."`
	Init   initCmd   `cmd:"" help:"Write a workspace: the notebooks and the library that they import."`

	Version kong.VersionFlag `help:"Print the version and exit."`
}

// console is what a command gets from the process that runs it.
type console struct {
	stdout, stderr io.Writer
	sources        fs.FS // the module's sources and notebooks
}

// Main runs the command line of this process and returns its exit status.
// sources holds the module's files, from which init writes a workspace.
func Main(sources fs.FS) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	return run(ctx, os.Args[1:], &console{stdout: os.Stdout, stderr: os.Stderr, sources: sources})
}

// earlyExit carries the status with which kong ends --help and --version.
type earlyExit int

// run is Main with its surroundings given.
func run(ctx context.Context, args []string, con *console) (status int) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case earlyExit:
			status = int(r)
		default:
			fmt.Fprintf(con.stderr, "sgksnb: internal error: %v\n", r)
			status = statusFailed
		}
	}()
	var grammar commands
	parser := kong.Must(&grammar,
		kong.Name("sgksnb"),
		kong.Description("Notebooks on Wiener chaos for the stochastic generalized Kuramoto-Sivashinsky equation."),
		kong.Writers(con.stdout, con.stderr),
		kong.Exit(func(status int) { panic(earlyExit(status)) }),
		kong.Vars{"version": "sgksnb " + version()},
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.Bind(con),
	)
	if len(args) == 0 {
		args = []string{"--help"}
	}
	command, err := parser.Parse(grammar.Lab.takeJupyterArgs(args))
	if err != nil {
		fmt.Fprintf(con.stderr, "sgksnb: %v\nRun \"sgksnb --help\" for usage.\n", err)
		if args[0] == "lab" {
			fmt.Fprintln(con.stderr, "Arguments for JupyterLab go after --.")
		}
		return statusUsage
	}
	switch err := command.Run(); {
	case err == nil:
		return 0
	case ctx.Err() != nil || errors.Is(err, context.Canceled):
		fmt.Fprintln(con.stderr, "sgksnb: interrupted")
		return statusInterrupted
	default:
		fmt.Fprintf(con.stderr, "sgksnb: %v\n", err)
		return statusFailed
	}
}
