package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

// typicalCell solves and draws, and prints how long each took. Its seed differs from cell to cell,
// so that each is compiled anew, as after an edit.
const typicalCell = `%%%%
p := sgks.TestProblem(4)
start := time.Now()
solution := kh.Solve(p, %s)
solved := time.Now()
kh.Show(kh.Snapshots(solution, noise.Sample(%d, p.T), 1, 2, 3))
fmt.Println("seconds", solved.Sub(start).Seconds(), time.Since(solved).Seconds())`

const cellRuns = 5

var cellSettings = []string{"sgks.Settings{}", "sgks.PaperSettings()"}

// notebook holds as much of the format as the timing needs.
type notebook struct {
	Cells    []cell          `json:"cells"`
	Metadata json.RawMessage `json:"metadata"`
	Format   int             `json:"nbformat"`
	Minor    int             `json:"nbformat_minor"`
}

type cell struct {
	Kind     string   `json:"cell_type"`
	Source   []string `json:"source"`
	Count    *int     `json:"execution_count"`
	Metadata struct {
		Tags      []string             `json:"tags,omitempty"`
		Execution map[string]time.Time `json:"execution,omitempty"`
	} `json:"metadata"`
	Outputs []struct{ Text []string } `json:"outputs"`
}

func (b *bench) cell() *table {
	t := newTable("A cell on GoNB", "Settings", "Compiling and starting", "Solving", "Drawing", "Whole cell")
	announce("cells on GoNB")
	cells, err := b.runCells()
	if !t.ok("cells, which need Jupyter on the PATH and the GoNB kernel", err) {
		return t
	}
	for i, settings := range cellSettings {
		var columns [4][]float64
		for _, c := range cells[i*cellRuns:][:cellRuns] {
			times, err := c.times()
			if !t.ok("cells", err) {
				return t
			}
			for k, seconds := range times {
				columns[k] = append(columns[k], seconds)
			}
		}
		row := []string{"`" + settings + "`"}
		for _, column := range columns {
			row = append(row, duration(median(column)))
		}
		t.add(row...)
	}
	return t
}

// runCells runs the set-up cell of the notebooks and then typical cells, which it returns.
func (b *bench) runCells() ([]cell, error) {
	paths, err := b.notebooks()
	if err != nil {
		return nil, err
	}
	data, err := os.ReadFile(paths[0])
	if err != nil {
		return nil, err
	}
	var nb notebook
	if err := json.Unmarshal(data, &nb); err != nil {
		return nil, fmt.Errorf("%s: %w", paths[0], err)
	}
	nb.Minor = 4 // the last in which a cell needs no id
	nb.Cells = slices.DeleteFunc(nb.Cells, func(c cell) bool { return !slices.Contains(c.Metadata.Tags, "setup") })
	add := func(source string) {
		nb.Cells = append(nb.Cells, cell{Kind: "code", Source: []string{source}, Outputs: []struct{ Text []string }{}})
	}
	add("%noautoget")
	first := len(nb.Cells)
	for seed := range cellRuns * len(cellSettings) {
		add(fmt.Sprintf(typicalCell, cellSettings[seed/cellRuns], seed))
	}
	if data, err = json.Marshal(nb); err != nil {
		return nil, err
	}
	cmd := b.nbconvert("--to", "notebook", "--stdin", "--stdout")
	cmd.Stdin = bytes.NewReader(data)
	if data, err = output(cmd); err != nil {
		return nil, err
	}
	var done notebook
	if err := json.Unmarshal(data, &done); err != nil || len(done.Cells) != len(nb.Cells) {
		return nil, errors.Join(errors.New("nbconvert returned another notebook"), err)
	}
	return done.Cells[first:], nil
}

// times returns the seconds of compiling, solving, drawing and the whole.
func (c cell) times() (seconds [4]float64, err error) {
	seconds[3] = c.Metadata.Execution["iopub.status.idle"].Sub(c.Metadata.Execution["iopub.status.busy"]).Seconds()
	for _, o := range c.Outputs {
		if _, err := fmt.Sscanf(strings.Join(o.Text, ""), "seconds %g %g", &seconds[1], &seconds[2]); err == nil {
			seconds[0] = seconds[3] - seconds[1] - seconds[2]
			return seconds, nil
		}
	}
	return seconds, errors.New("a cell printed no times")
}
