package cli

import (
	"errors"
	"fmt"

	"example.com/sgksnb/kernelhelpers/internal/workspace"
)

// initCmd writes a workspace.
type initCmd struct {
	Dir string `arg:"" help:"The folder to write, which is made if need be. No file in it is overwritten."`
}

// Run writes the workspace and says what it kept.
func (c *initCmd) Run(con *console) error {
	if c.Dir == "" {
		return errors.New(`the folder's name is empty: write "." for the current folder`)
	}
	changes, err := workspace.Write(con.sources, c.Dir)
	if err != nil {
		return err
	}
	const listed = 12
	for _, name := range changes.Kept[:min(listed, len(changes.Kept))] {
		fmt.Fprintf(con.stdout, "Kept your %s, which differs from this version's.\n", name)
	}
	if more := len(changes.Kept) - listed; more > 0 {
		fmt.Fprintf(con.stdout, "Kept %d more files that differ.\n", more)
	}
	if changes.OtherLibrary {
		fmt.Fprintln(con.stdout, "The library is left as it is. To use this version's, init a new folder and move your notebooks there.")
	}
	fmt.Fprintf(con.stdout, "The workspace %s is ready (new files: %d). In it, run \"sgksnb lab\" or \"sgksnb report\".\n", c.Dir, len(changes.Written))
	return nil
}
