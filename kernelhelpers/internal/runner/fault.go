package runner

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/gocell"
	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/traceback"
)

// A failure shows at most this many of the compiler's complaints, and lines of a cell's last words.
const (
	maxComplaints = 5
	maxLines      = 20
)

// complaint is one message of the compiler.
type complaint struct {
	failing    int // the first cell that would not compile on GoNB
	cell, line int
	message    string
}

var (
	programHeader  = regexp.MustCompile(`^# ` + tempModule + `/` + programPrefix + `(\d+)$`)
	missingPackage = regexp.MustCompile(`no required module provides package (\S+); to add it:\s+go get \S+`)
)

// buildFault turns the log of a failed build into an error about the first cell at fault.
func buildFault(nb *notebook.Notebook, programs []*gocell.Program, root, log string, cause error) error {
	var all []complaint
	program, first := programs[0], 0 // the program that the log is about, and its first cell
	for text := range strings.Lines(log) {
		if m := programHeader.FindStringSubmatch(strings.TrimSpace(text)); m != nil {
			if i, _ := strconv.Atoi(m[1]); i < len(programs) {
				program, first = programs[i], programs[i].Cells[0].Number
			}
		} else if strings.HasPrefix(text, "\t") && all != nil {
			all[len(all)-1].message += gocell.Readable(text[1:])
		} else if cell, line, after, ok := gocell.Position(text); ok {
			message := gocell.Readable(strings.TrimPrefix(after, ": "))
			if why := program.Lost(strings.TrimPrefix(strings.TrimSpace(message), "undefined: ")); why != "" {
				message = strings.TrimSpace(message) + "; " + why
			}
			all = append(all, complaint{max(cell, first, 1), cell, line, message})
		}
	}
	if all == nil {
		return fmt.Errorf("%s: cannot compile the cells against the module in %s: %w\n%s", nb.Path, root, cause, lastLines(log))
	}
	slices.SortStableFunc(all, func(a, b complaint) int {
		return cmp.Or(a.failing-b.failing, b.cell-a.cell, a.line-b.line)
	})
	all = slices.Compact(all)
	var faults []error
	for _, c := range all[:min(len(all), maxComplaints)] {
		if c.failing != all[0].failing {
			break
		}
		message := missingPackage.ReplaceAllStringFunc(c.message, func(match string) string {
			path := missingPackage.FindStringSubmatch(match)[1]
			return fmt.Sprintf("no module provides the package %s; check its path, or run `go get %[1]s` in %s", path, root)
		})
		faults = append(faults, blame(nb, c.failing, c.cell, c.line, strings.TrimSpace(message)+setupHint(nb, message)))
	}
	return raised{all[0].failing, errors.Join(faults...)}
}

// setupHint explains a name that is undefined because of the setup cell, or for lack of one.
func setupHint(nb *notebook.Notebook, complaint string) string {
	name, undefined := strings.CutPrefix(strings.TrimSpace(complaint), "undefined: ")
	setup := slices.IndexFunc(nb.Cells, func(c notebook.Cell) bool { return c.IsSetup() })
	switch {
	case !undefined:
	case setup < 0 && name == "kh":
		return "; start the notebook with a copy of the setup cell of any shipped notebook"
	case setup >= 0 && regexp.MustCompile(`(?m)^(func |var |const |type |\t)`+regexp.QuoteMeta(name)+`[ (\[]`).MatchString(nb.Cells[setup].Source):
		return "; the built-in runner takes only the imports from the setup cell, so declare this in a later cell"
	}
	return ""
}

// blame reports a fault of the failing cell that shows in a line of the same cell or an earlier one.
func blame(nb *notebook.Notebook, failing, cell, line int, message string) error {
	if cell == 0 {
		return nb.Fault(failing, 0, message)
	}
	if cell == failing {
		return nb.Fault(cell, line, message)
	}
	return fmt.Errorf("%s fails in the code of an earlier cell:\n%w", nb.Place(failing, 0), nb.Fault(cell, line, message))
}

// trace matches the start of a stack trace, or the place that the helpers add to their message.
var trace = regexp.MustCompile(`(?m)^(goroutine \d+ .*:|runtime stack:|at (?: \[\[ Cell .*|/.*|\S+)\.go:\d+)$`)

// runFault turns what a failed cell wrote to its standard error into an error about a line.
// Without a stack trace, that is the place of its exit.
func runFault(nb *notebook.Notebook, failing int, text, exit string, cause error) error {
	message, stack := text, ""
	if at := trace.FindStringIndex(text); at != nil {
		message, stack = text[:at[0]], text[at[0]:]
	}
	message = lastLines(gocell.Readable(traceback.Plain(message)))
	if stack == "" {
		message, stack = fmt.Sprintf("the cell ended with %v\n%s", cause, message), exit
	}
	// The innermost frame in a cell is where it went wrong; the innermost in this cell is how it got there.
	cell, line, rest, _ := gocell.Position(stack)
	if cell == 0 || cell == failing {
		return nb.Fault(failing, line, message)
	}
	for c, l, after, ok := gocell.Position(rest); ok; c, l, after, ok = gocell.Position(after) {
		if c == failing {
			return fmt.Errorf("%w\n%w", nb.Fault(c, l, message), nb.Fault(cell, line, "it happened here"))
		}
	}
	return blame(nb, failing, cell, line, message)
}

// lastLines returns the end of a text of any size.
func lastLines(text string) string {
	text = strings.TrimSpace(text)
	lines := strings.Split(strings.ToValidUTF8(text[max(0, len(text)-200*maxLines):], ""), "\n")
	return strings.Join(lines[max(0, len(lines)-maxLines):], "\n")
}
