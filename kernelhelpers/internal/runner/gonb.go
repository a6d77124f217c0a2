package runner

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/jupyter"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
)

// recorder is the configuration with which nbconvert leaves a record of each cell.
//
//go:embed recorder.py
var recorder []byte

// OnGoNB runs the notebook on the GoNB kernel, and replaces the outputs of its cells.
// Each cell may take as long as limit, compiling included.
func OnGoNB(ctx context.Context, nb *notebook.Notebook, inst *jupyter.Installation, limit time.Duration) error {
	dir, err := nb.Dir()
	if err != nil {
		return err
	}
	temp, err := os.MkdirTemp("", "sgksnb-report-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(temp)
	config := filepath.Join(temp, "recorder.py")
	if err := os.WriteFile(config, recorder, 0o600); err != nil {
		return err
	}
	seconds := int((limit + time.Second - 1) / time.Second)
	cmd := inst.Command(ctx, "nbconvert", "--config", config, "--execute", "--to", "notebook", "--stdin", "--stdout",
		"--ExecutePreprocessor.timeout="+strconv.Itoa(seconds))
	var log strings.Builder
	cmd.Dir, cmd.Stdin, cmd.Stderr = dir, strings.NewReader(string(nb.Runnable())), &log
	cmd.Env = append(cmd.Environ(), "SGKSNB_RECORDS="+temp, "PWD="+dir, reportMode)
	// Asked to stop, nbconvert would wait for the cell, or kill the kernel alone. Closing inst ends it with its children.
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Kill() }, time.Second
	failure := cmd.Run()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	clearOutputs(nb)
	last, err := readRecords(nb, temp)
	for i := range nb.Cells {
		if c := &nb.Cells[i]; c.Runs() && slices.ContainsFunc(c.Outputs, isFailure) {
			tolerate(nb, raised{c.Number, kernelFault(nb, c, "")})
		}
	}
	switch {
	case err != nil || failure == nil:
		return err
	case last == nil:
		return fmt.Errorf("%s: Jupyter could not start GoNB: %w\n%s", nb.Path, failure, lastLines(log.String()))
	case strings.Contains(log.String(), "CellTimeoutError"):
		return overtime(nb, last.Number, limit)
	}
	return kernelFault(nb, last, log.String())
}

// readRecords gives each cell its recorded outputs, and returns the last cell that was started.
func readRecords(nb *notebook.Notebook, dir string) (last *notebook.Cell, err error) {
	for i := range nb.Cells {
		c := &nb.Cells[i]
		data, err := os.ReadFile(filepath.Join(dir, strconv.Itoa(c.Number)+".json"))
		if os.IsNotExist(err) {
			continue
		}
		if err == nil {
			c.Outputs, err = notebook.ParseOutputs(data)
		}
		if err != nil {
			return nil, nb.Fault(c.Number, 0, "cannot read what the kernel returned: "+err.Error())
		}
		last = c
	}
	return last, nil
}

// kernelErrorClass starts the names of the classes in the HTML that GoNB makes of an error.
const kernelErrorClass = "gonb-err-"

var (
	// kernelPlace is how GoNB names a line: by the count of cells run so far, not by position.
	kernelPlace = regexp.MustCompile(`Cell ?\[(\d+)\]:? Line (\d+)`)
	// kernelComplaint is one of the compiler's messages, in the HTML that GoNB makes of them.
	kernelComplaint = regexp.MustCompile(`"gonb-err-location">[^<]*: </span></span>(.*)<div class="gonb-err-context">`)
	// libraryComplaint is such a message about a file other than the cells'.
	libraryComplaint = regexp.MustCompile(`pre-wrap;"> (.*\.go:\d+:\d+: .*)</div>`)
	colours          = regexp.MustCompile("\x1b\\[[0-9;]*m")
)

// kernelFault turns the outputs of a cell that failed on GoNB into an error.
func kernelFault(nb *notebook.Notebook, c *notebook.Cell, log string) error {
	var all, said strings.Builder
	for _, o := range c.Outputs {
		all.WriteString(o.Text + o.Data["text/html"] + "\n")
		// The failure repeats the last line of the standard error, which is the exit status.
		if o.Kind == notebook.Stderr || (o.Kind == notebook.Failure && !strings.Contains(said.String(), o.Text)) {
			said.WriteString(o.Text + "\n")
		}
	}
	message := colours.ReplaceAllString(said.String(), "")
	if m := kernelComplaint.FindStringSubmatch(all.String()); m != nil {
		message = m[1]
	} else if m := libraryComplaint.FindStringSubmatch(all.String()); m != nil {
		message = m[1]
	} else if message == "" {
		message = log
	}
	if at := trace.FindStringIndex(message); at != nil {
		message = message[:at[0]]
	}
	var executed []int
	for _, other := range nb.Cells {
		if other.Runs() {
			executed = append(executed, other.Number)
		}
	}
	cell, line := c.Number, 0
	if m := kernelPlace.FindStringSubmatch(all.String()); m != nil {
		if count, _ := strconv.Atoi(m[1]); count >= 1 && count <= len(executed) {
			cell = executed[count-1]
			line, _ = strconv.Atoi(m[2])
		}
	}
	return blame(nb, c.Number, cell, line, lastLines(message))
}
