package endtoend

import (
	"context"
	_ "embed"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"example.com/sgksnb/kernelhelpers/internal/browsertest"
)

//go:embed testdata/inspect.js
var inspectScript string

// printWidth is the width in pixels between the margins of an A4 page.
const printWidth = 672

// viewer is a browser tab that can load nothing but the page that it is given.
type viewer struct {
	tab context.Context

	mu       sync.Mutex
	requests []string
}

func newViewer(t *testing.T) *viewer {
	t.Helper()
	v := &viewer{tab: browsertest.Start(t)}
	_, err := chromedp.Call(v.tab, network.SetBlockedURLs, network.SetBlockedURLsParams{
		URLPatterns: []*network.BlockPattern{{URLPattern: "http{s}?://*:*/*", Block: true}},
	})
	must(t, err)
	must(t, chromedp.Listen(v.tab, func(event any) {
		if e, ok := event.(*network.EventRequestWillBeSent); ok && !strings.HasPrefix(e.Request.URL, "data:") {
			v.mu.Lock()
			defer v.mu.Unlock()
			v.requests = append(v.requests, e.Request.URL)
		}
	}))
	return v
}

// open shows a copy of the page, alone in a folder.
func (v *viewer) open(t *testing.T, path string) {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	alone := filepath.Join(t.TempDir(), "page.html")
	must(t, os.WriteFile(alone, text, 0o600))
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(alone), "/")}
	must(t, chromedp.Do(v.tab, chromedp.Navigate(address.String()), chromedp.Evaluate[chromedp.Void](inspectScript)))
}

// resize lays the page out for "screen" or "print".
func (v *viewer) resize(t *testing.T, media string, width int64) {
	t.Helper()
	_, err := chromedp.Call(v.tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media})
	must(t, err)
	must(t, chromedp.Do(v.tab, chromedp.EmulateViewport(width, 900)))
}

// faults calls a function of inspect.js.
func (v *viewer) faults(t *testing.T, check string) []string {
	t.Helper()
	faults, err := chromedp.Run(v.tab, chromedp.Evaluate[[]string]("inspect."+check+"()", func(e *runtime.EvaluateParams) { e.AwaitPromise = new(true) }))
	must(t, err)
	return faults
}

// takeRequests returns the addresses asked for since the last call.
func (v *viewer) takeRequests() []string {
	v.mu.Lock()
	defer v.mu.Unlock()
	requests := v.requests
	v.requests = nil
	return requests
}

// snapshot saves the page as a picture, or as a PDF for "print", if pictures are asked for.
func (v *viewer) snapshot(t *testing.T, media string, width int64) {
	t.Helper()
	dir := os.Getenv("SGKSNB_SCREENSHOTS")
	if dir == "" {
		return
	}
	take, name := chromedp.FullScreenshot(100), fmt.Sprintf("-%d.png", width)
	if media == "print" {
		take, name = chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)), ".pdf"
	}
	data, err := chromedp.Run(v.tab, take)
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, filepath.Base(t.Name())+name), data, 0o644))
}

func TestEveryReportIsDrawnOfflineAndFits(t *testing.T) {
	names := []string{"index"}
	for _, nb := range shipped(t) {
		names = append(names, nb.Name())
	}
	reportOn(t, "index") // before the browser's time starts to run
	v := newViewer(t)
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			v.open(t, reportOn(t, name))
			for _, layout := range []struct {
				media string
				width int64
			}{{"screen", 400}, {"screen", 1200}, {"print", printWidth}} {
				v.resize(t, layout.media, layout.width)
				for _, check := range []string{"images", "fonts", "formulas", "width"} {
					for _, fault := range v.faults(t, check) {
						t.Errorf("%s, %d pixels: %s", layout.media, layout.width, fault)
					}
				}
				v.snapshot(t, layout.media, layout.width)
			}
			if requests := v.takeRequests(); len(requests) != 1 {
				t.Errorf("want a request for the page alone, got %q", requests)
			}
		})
	}
}

func TestEveryReportIsTypesetAndFitsInFirefox(t *testing.T) {
	names := []string{"index"}
	for _, nb := range shipped(t) {
		names = append(names, nb.Name())
	}
	reportOn(t, "index")
	browser := browsertest.StartFirefox(t)
	for _, name := range names {
		browser.Open(reportOn(t, name))
		for _, fault := range browser.Texts(inspectScript + "inspect.images()") {
			t.Errorf("%s: %s", name, fault)
		}
		for _, width := range []int{400, 1200} {
			browser.Resize(width)
			for _, check := range []string{"fonts", "formulas", "width"} {
				for _, fault := range browser.Texts("inspect." + check + "()") {
					t.Errorf("%s, %d pixels: %s", name, width, fault)
				}
			}
			if dir := os.Getenv("SGKSNB_SCREENSHOTS"); dir != "" {
				must(t, os.WriteFile(filepath.Join(dir, fmt.Sprintf("firefox-%s-%d.png", name, width)), browser.Picture(), 0o644))
			}
		}
	}
}

func TestAnAnimationPrintsItsLastFrame(t *testing.T) {
	path := reportOn(t, "03-test-problem-1")
	v := newViewer(t)
	v.open(t, path)
	v.resize(t, "print", printWidth)
	const drawn = `(async img => { await new Promise(requestAnimationFrame); await img.decode(); return atob(img.currentSrc.split(",")[1]) })` +
		`(document.querySelector("img[alt^=Animation]"))`
	svg, err := chromedp.Run(v.tab, chromedp.Evaluate[string](drawn, func(e *runtime.EvaluateParams) { e.AwaitPromise = new(true) }))
	must(t, err)
	if !strings.Contains(svg, `"t = 3"`) || strings.Contains(svg, `"t = 0"`) {
		t.Error("in print the animation is not a still of t = 3")
	}
}

func TestAnAnimationPlaysInAReport(t *testing.T) {
	path := reportOn(t, "03-test-problem-1")
	v := newViewer(t)
	v.open(t, path)
	must(t, chromedp.Do(v.tab, chromedp.Evaluate[chromedp.Void](`document.querySelector("img[alt^=Animation]").scrollIntoView()`)))
	pictures := map[string]bool{}
	for deadline := time.Now().Add(time.Minute); len(pictures) < 5; time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("the page showed only %d different pictures", len(pictures))
		}
		picture, err := chromedp.Run(v.tab, chromedp.CaptureScreenshot())
		must(t, err)
		pictures[string(picture)] = true
	}
}

func TestTheInspectionFindsFaults(t *testing.T) {
	path := filepath.Join(t.TempDir(), "faulty.html")
	must(t, os.WriteFile(path, []byte(`<!DOCTYPE html><img alt="lost" src="absent.png"><math><mi>x</mi><mfrac style="display:flex"><mn>1</mn><mn>2</mn></mfrac></math>
		<img alt="empty" src="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='500' height='50'/>">`), 0o600))
	v := newViewer(t)
	v.open(t, path)
	v.resize(t, "screen", 400)
	got := fmt.Sprint(v.faults(t, "images"), v.faults(t, "fonts"), v.faults(t, "formulas"), v.faults(t, "width"), v.takeRequests())
	for _, want := range []string{`"lost" does not decode`, `"empty" is blank`, "did not load", "<mfrac> is not typeset", "scrolls sideways", "cut off: empty", "absent.png"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in %s", want, got)
		}
	}
}
