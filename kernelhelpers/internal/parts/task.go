package parts

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/atomicfile"
	"example.com/sgksnb/kernelhelpers/internal/witness"
)

const (
	// taskVariable names the order file in the environment of a task.
	taskVariable = "SGKSNB_TASK"
	// served is the exit status of a program that has stored its part. With 0 it ran to its end, and never came to the work.
	served = 85
)

// order tells the tasks of one array what to do. Task i solves part i.
type order struct {
	Calls []call // all that the program had made; the parts are of the last
	Parts []string
	Request
}

// call is a program's request for work. A node knows it by its outline, since round-off there may give another key.
type call struct {
	Folder, Key, Details string
	Outline              witness.Sketch
}

var (
	begun []call           // the calls of this program
	met   = map[int]bool{} // in a task, those of its order that it has come to
)

// InTask reports whether this program is the copy that a task runs.
func InTask() bool { return os.Getenv(taskVariable) != "" }

func readOrder(file string) (o order, err error) {
	data, err := os.ReadFile(file)
	if err == nil {
		err = json.Unmarshal(data, &o)
	}
	return o, err
}

// serve solves the task's part and exits, if this is the work that the task is for.
func (w *Work) serve(ctx context.Context, own call) error {
	o, err := readOrder(os.Getenv(taskVariable))
	if err != nil {
		return err
	}
	for i, c := range o.Calls {
		if !met[i] && c.Details == own.Details && c.Outline.Near(own.Outline) {
			if met[i], w.Folder, w.Key = true, c.Folder, c.Key; i == len(o.Calls)-1 {
				return w.obey(ctx, o)
			}
			break
		}
	}
	return nil
}

func (w *Work) obey(ctx context.Context, o order) error {
	index, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if err != nil || index < 0 || index >= len(o.Parts) {
		return fmt.Errorf("this is no task of the array: unset %s", taskVariable)
	}
	part, start := o.Parts[index], time.Now()
	fmt.Fprintf(os.Stderr, "solving part %s, CPUs: %d\n", part, runtime.GOMAXPROCS(0))
	// A task that is requeued starts anew, perhaps after it has stored its part.
	done, err := w.Has(ctx, part)
	if !done && err == nil {
		err = w.solve(ctx, part, func(float64) {})
	}
	if err != nil {
		return err
	}
	fmt.Fprintf(os.Stderr, "done in %.2f s\n", time.Since(start).Seconds())
	os.Exit(served)
	return nil
}

// sameProgram is the cure for a task that states another problem than the program that submitted it.
const sameProgram = "every run of the program must state the same problem: fix its seeds, and leave the files that it reads as they are until the tasks have run"

// recall serves the work that a task meets on the way to its own. The program that submitted the task had finished that work.
func (w *Work) recall(ctx context.Context) ([]string, error) {
	plan, lacking, err := w.survey(ctx, nil)
	if len(lacking) > 0 {
		err = errors.New("on the node, the program asked for other work than it had submitted or finished: " + sameProgram)
	}
	return plan, err
}

// copyProgram puts this program where the nodes can run it, and where the next cell does not replace it.
func (w *Work) copyProgram() (string, error) {
	program, err := os.ReadFile("/proc/self/exe") // which outlives the program's file
	if path, unknown := os.Executable(); err != nil && unknown == nil {
		program, err = os.ReadFile(path)
	}
	if err != nil {
		return "", fmt.Errorf("cannot copy this program for the nodes: %w", err)
	}
	file := filepath.Join(w.Folder, "programs", fmt.Sprintf("%.8x", sha256.Sum256(program)))
	info, err := os.Stat(file)
	if err != nil || info.Size() != int64(len(program)) {
		if err = atomicfile.WriteBytes(file, program); err == nil {
			info, err = os.Stat(file)
		}
	}
	if err == nil && info.Mode()&0o100 == 0 {
		err = os.Chmod(file, info.Mode()|info.Mode()&0o444>>2) // who may read it may run it
	}
	if err != nil {
		return "", unwritable(file, err)
	}
	return file, nil
}

// writeJob writes the order and the script of an array, and returns their path without its extension.
func (w *Work) writeJob(program string, parts []string, r Request) (string, error) {
	job := w.path("jobs", time.Now().UTC().Format("20060102-150405-")+rand.Text()[:6])
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	o, _ := json.Marshal(order{begun, parts, r}) // strings and finite numbers cannot fail
	for _, err := range []error{
		atomicfile.WriteBytes(job+".json", o),
		atomicfile.WriteBytes(job+".sh", script(here, append([]string{program}, os.Args[1:]...), append(os.Environ(), taskVariable+"="+job+".json"))),
	} {
		if err != nil {
			return "", unwritable(w.path("jobs"), err)
		}
	}
	return job, nil
}

// script returns the job script, which runs the command in the folder dir. It sets those entries of the environment
// that pick a report's cell, since a cluster may export none. It cuts the command off from the notebook, and drops its displays.
func script(dir string, command, environment []string) []byte {
	text := fmt.Appendf(nil, "#!/bin/sh\ncd %s || exit\nunset GONB_PIPE GONB_PIPE_BACK\n", quote(dir))
	for _, entry := range environment {
		if strings.HasPrefix(entry, "SGKSNB_") || strings.HasPrefix(entry, "GONB_DIR=") {
			text = fmt.Appendf(text, "export %s\n", quote(entry))
		}
	}
	// Where Slurm does not bind a task to its CPUs, Go would take all of the node's.
	text = append(text, "export GOMAXPROCS=\"${SLURM_CPUS_ON_NODE:-${SLURM_CPUS_PER_TASK:-1}}\"\n"...)
	for _, word := range command {
		text = fmt.Appendf(text, "%s ", quote(word))
	}
	return fmt.Appendf(text, ">/dev/null\nstatus=$?\ncase $status in\n%d) exit 0 ;;\n0) echo %s >&2; exit 1 ;;\nesac\nexit $status\n",
		served, quote("on the node, the program ended without asking for this work: "+sameProgram))
}

// quote makes the text one word for the shell, with no meaning to it.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
