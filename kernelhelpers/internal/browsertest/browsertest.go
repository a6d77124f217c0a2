// Package browsertest starts a headless Chromium or Firefox for tests.
package browsertest

import (
	"context"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// names are the commands under which Chromium is installed.
var names = []string{
	"chromium", "chromium-browser", "google-chrome", "google-chrome-stable",
	"/Applications/Chromium.app/Contents/MacOS/Chromium",
	"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
}

// Start opens a tab in a new browser, which is closed when the test ends, and
// returns its chromedp context. The browser is $SGKSNB_CHROMIUM or else the one
// on the PATH; without one the test is skipped. It reaches loopback only.
func Start(t testing.TB) context.Context {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(find(t)),
		chromedp.WindowSize(1200, 900),
		chromedp.Flag("disable-gpu", true),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"),
	)
	limit, cancelLimit := context.WithTimeout(context.Background(), 15*time.Minute)
	browser, cancelBrowser := chromedp.NewExecAllocator(limit, options...)
	tab, cancelTab := chromedp.NewContext(browser)
	t.Cleanup(func() {
		_ = chromedp.Cancel(tab) // an orderly exit; the cancellations below force one
		cancelTab()
		cancelBrowser()
		cancelLimit()
	})
	if err := chromedp.Do(tab); err != nil {
		t.Fatalf("starting Chromium: %v", err)
	}
	return tab
}

func find(t testing.TB) string {
	t.Helper()
	if path := os.Getenv("SGKSNB_CHROMIUM"); path != "" {
		return path
	}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("Chromium is not on the PATH, and SGKSNB_CHROMIUM is not set")
	return ""
}
