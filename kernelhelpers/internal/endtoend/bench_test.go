package endtoend

import (
	"testing"
	"time"
)

// BenchmarkAllNotebooks times report beside nbconvert on GoNB, after one notebook has warmed the build cache.
func BenchmarkAllNotebooks(b *testing.B) {
	inst := findGoNB(b)
	var paths []string
	for _, nb := range shipped(b) {
		paths = append(paths, nb.Path)
	}
	ours := func(args ...string) float64 {
		start := time.Now()
		_, err := report(b, append(args, "-o", b.TempDir())...)
		must(b, err)
		return time.Since(start).Seconds()
	}
	theirs := func(paths ...string) float64 {
		start := time.Now()
		nbconvert(b, inst, append([]string{"--execute", "--to", "html", "--output-dir", b.TempDir()}, paths...)...)
		return time.Since(start).Seconds()
	}
	ours(paths[0])
	theirs(paths[0])

	var together, inTurn, peer float64
	for b.Loop() {
		together += ours()
		inTurn += ours("-j", "1")
		peer += theirs(paths...)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(together/float64(b.N), "report-s")
	b.ReportMetric(inTurn/float64(b.N), "report-j1-s")
	b.ReportMetric(peer/float64(b.N), "nbconvert-s")
	b.ReportMetric(peer/together, "times-faster")
}
