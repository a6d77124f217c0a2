//go:build unix

package labtest

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"example.com/sgksnb/kernelhelpers/internal/browsertest"
)

//go:embed testdata/driver.js
var driver string

// patience bounds each wait, which on a cold cache includes compiling gonum.
const patience = 4 * time.Minute

// parameters names the parameters cell.
const parameters = "%noautoget"

// page is JupyterLab in a browser tab.
type page struct {
	t   *testing.T
	tab context.Context
}

// openPage follows the address that lab printed, and waits for its notebook.
func openPage(t *testing.T, s *server) page {
	t.Helper()
	p := page{t, browsertest.Start(t)}
	// JupyterLab finds the current notebook by focus, which a headless tab lacks.
	_, err := chromedp.Call(p.tab, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	must(t, err)
	must(t, chromedp.Do(p.tab, chromedp.Navigate(s.address)))
	p.until("window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel")
	p.do(driver)
	p.do("await lab.ready()")
	return p
}

// in is the same page for a subtest.
func (p page) in(t *testing.T) page { return page{t, p.tab} }

// ask evaluates a JavaScript expression, in which %q stands for a string.
func ask[T bool | int | string | []string](p page, format string, texts ...string) T {
	p.t.Helper()
	for _, text := range texts {
		quoted, _ := json.Marshal(text)
		format = strings.Replace(format, "%q", string(quoted), 1)
	}
	ctx, cancel := context.WithTimeout(p.tab, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[T](format, func(e *runtime.EvaluateParams) { e.AwaitPromise = new(true) }))
	if err != nil {
		p.snapshot("failure")
		p.t.Fatalf("%.200s: %v", format, err)
	}
	return value
}

// do runs JavaScript statements, which may await.
func (p page) do(code string, texts ...string) {
	p.t.Helper()
	ask[bool](p, "(async () => {"+code+"; return true})()", texts...)
}

// until waits for a JavaScript condition.
func (p page) until(condition string, texts ...string) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); !ask[bool](p, "Boolean("+condition+")", texts...); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.snapshot("timeout")
			p.t.Fatalf("never true: %s %q\nThe page says: %.3000s", condition, texts, ask[string](p, "document.body.innerText"))
		}
	}
}

// said returns the text of a cell's outputs. JupyterLab paints printed text a few frames after the cell has ended.
func (p page) said(cell string) string {
	p.t.Helper()
	p.until("lab.painted(%q)", cell)
	return ask[string](p, "lab.text(%q)", cell)
}

// runAll is the menu's Run All Cells, and fails the test if a cell fails.
func (p page) runAll() {
	p.t.Helper()
	p.do("lab.start('notebook:run-all-cells')")
	p.until("lab.idle()")
	if failures := ask[[]string](p, "lab.failures()"); len(failures) > 0 {
		p.t.Fatalf("cells failed: %q", failures)
	}
}

// run runs the cell that holds the given text, without waiting for its end.
func (p page) run(cell string) {
	p.t.Helper()
	p.do("await lab.select(%q); lab.start('notebook:run-cell')", cell)
}

// edit selects the value of a parameter in the editor, and types a new one.
func (p page) edit(name, value string) {
	p.t.Helper()
	p.do("await lab.selectValue(%q)", name)
	must(p.t, chromedp.Do(p.tab, chromedp.KeyEvent(value)))
	p.until("lab.value(%q) === %q", name, value)
}

// visit opens HTML as a file, in a second tab.
func (p page) visit(html string) page {
	p.t.Helper()
	file := filepath.Join(p.t.TempDir(), "export.html")
	must(p.t, os.WriteFile(file, []byte(html), 0o644))
	tab, closeTab := chromedp.NewContext(p.tab)
	p.t.Cleanup(closeTab)
	must(p.t, chromedp.Do(tab, chromedp.Navigate("file://"+file)))
	return page{p.t, tab}
}

// snapshot saves a picture of the page, if pictures are asked for.
func (p page) snapshot(name string) {
	p.t.Helper()
	dir := os.Getenv("SGKSNB_SCREENSHOTS")
	if dir == "" {
		return
	}
	time.Sleep(500 * time.Millisecond) // scrolling and fading
	picture, err := chromedp.Run(p.tab, chromedp.CaptureScreenshot())
	must(p.t, err)
	must(p.t, os.WriteFile(filepath.Join(dir, fmt.Sprintf("%s-%s.png", filepath.Base(p.t.Name()), name)), picture, 0o644))
}
