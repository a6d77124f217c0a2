package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/sgksnb/kernelhelpers/internal/notebook"
	"example.com/sgksnb/kernelhelpers/internal/page"
	"example.com/sgksnb/kernelhelpers/internal/params"
	"example.com/sgksnb/kernelhelpers/internal/workspace"
)

// reportJob is one notebook on its way to a page.
type reportJob struct {
	page.Report
	html     []byte
	warnings []string
	err      error
}

// prepare reads the notebooks and applies --set. A notebook that cannot be read fails
// its own job; a mistake on the command line fails them all, before any cell runs.
func (c *reportCmd) prepare(con *console) ([]*reportJob, error) {
	overrides, err := params.ParseOverrides(c.Set)
	if err != nil {
		return nil, err
	}
	paths, err := notebookPaths(c.Notebooks)
	if err != nil {
		return nil, err
	}
	var jobs []*reportJob
	var lists []string          // of each readable notebook's parameters
	lacking := map[string]int{} // how many of those have no such parameter
	for _, path := range paths {
		job := &reportJob{Report: page.Report{Version: version(), HideCode: c.NoInput}}
		jobs = append(jobs, job)
		if job.Notebook, job.err = notebook.Read(path); job.err != nil {
			continue
		}
		original, err := params.List(job.Notebook)
		if err != nil {
			if len(overrides) > 0 { // otherwise running the cell tells of the fault, and better
				job.err = err
			}
			continue
		}
		lists = append(lists, params.Describe(path, original))
		var unknown []string
		if job.Parameters, unknown, err = params.Apply(job.Notebook, overrides); err != nil {
			return nil, err
		}
		job.warnings = params.Defeated(job.Notebook, job.Parameters)
		for _, name := range unknown {
			lacking[name]++
			job.warnings = append(job.warnings, fmt.Sprintf("%s has no parameter %s, and ran without it", path, name))
		}
	}
	for _, o := range overrides {
		if len(lists) > 0 && lacking[o.Name] == len(lists) {
			return nil, fmt.Errorf("--set %s: unknown parameter\n%s", o.Name, strings.Join(lists, "\n"))
		}
	}
	return jobs, nil
}

// render runs the notebook and makes its page.
func (job *reportJob) render(ctx context.Context, execute executeFunc) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := execute(ctx, job); err != nil {
		return err
	}
	html, warnings, err := page.Render(job.Report)
	job.html, job.warnings = html, append(job.warnings, warnings...)
	return err
}

// keepSavedOutputs is the executeFunc of --no-execute.
func keepSavedOutputs(_ context.Context, job *reportJob) error {
	job.Origin = "No cell was run: the outputs are those saved in the notebook, and may be older than its code and parameters."
	cells := job.Notebook.Cells
	if slices.ContainsFunc(cells, func(c notebook.Cell) bool { return c.Kind == notebook.Code }) &&
		!slices.ContainsFunc(cells, func(c notebook.Cell) bool { return len(c.Outputs) > 0 }) {
		job.warnings = append(job.warnings, job.Notebook.Path+" has no saved outputs; run and save it in JupyterLab, or drop --no-execute")
	}
	return nil
}

// notebookPaths lists the notebooks that the arguments name, each once.
func notebookPaths(args []string) ([]string, error) {
	if len(args) == 0 {
		root, err := workspace.Root(".")
		if err != nil {
			return nil, fmt.Errorf("no notebook is named, and %w", err)
		}
		args = []string{nearby(filepath.Join(root, workspace.Notebooks))}
	}
	var paths []string
	byReport := map[string]string{page.IndexName: ""} // in lower case, as some file systems compare names
	for _, arg := range args {
		found, err := notebooksAt(arg)
		if err != nil {
			return nil, err
		}
		for _, path := range found {
			report := (&notebook.Notebook{Path: path}).Name() + ".html"
			switch other, taken := byReport[strings.ToLower(report)]; {
			case strings.EqualFold(filepath.Ext(path), ".html"):
				return nil, fmt.Errorf("%s is a page; name the .ipynb file", path)
			case !taken:
				byReport[strings.ToLower(report)], paths = path, append(paths, path)
			case other == "":
				return nil, fmt.Errorf("the report of %s would take the place of the index; rename the notebook", path)
			case nearby(other) != nearby(path):
				return nil, fmt.Errorf("%s and %s would both be written to %s; rename one, or report them to different folders", other, path, report)
			}
		}
	}
	return paths, nil
}

// notebooksAt lists the notebooks in a folder, or else returns the path itself.
func notebooksAt(path string) ([]string, error) {
	info, err := os.Stat(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s: no such file or folder; name a notebook by its path, such as notebooks/01-noise-expansion.ipynb", path)
	}
	if err != nil || !info.IsDir() {
		return []string{path}, err
	}
	files, err := os.ReadDir(path)
	var found []string
	for _, f := range files {
		if name := f.Name(); !f.IsDir() && name[0] != '.' && strings.EqualFold(filepath.Ext(name), ".ipynb") {
			found = append(found, filepath.Join(path, name))
		}
	}
	if err == nil && found == nil {
		err = fmt.Errorf("the folder %s holds no .ipynb file", path)
	}
	return found, err
}

// nearby spells a path from the current folder, where it can.
func nearby(path string) string {
	here, err1 := filepath.Abs(".")
	absolute, err2 := filepath.Abs(path)
	relative, err3 := filepath.Rel(here, absolute)
	if errors.Join(err1, err2, err3) != nil {
		return path
	}
	return relative
}
