//go:build unix

package clustertest

import (
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"testing"
	"time"
)

// cost runs an ensemble of the problem in the folder, and returns the program's CPU time in milliseconds.
func (u *user) cost(folder, problem string, paths, parts int) float64 {
	u.cluster.Folder, u.cluster.Parts = folder, parts
	p := u.start("cost", problem, strconv.Itoa(paths))
	if err := p.Wait(); err != nil {
		u.Fatalf("%v\n%s", err, p.printed())
	}
	return (p.ProcessState.UserTime() + p.ProcessState.SystemTime()).Seconds() * 1e3
}

// BenchmarkParts gives the CPU times in docs/clusters.md. Each is the difference of two runs of the program.
func BenchmarkParts(b *testing.B) {
	const paths, parts = 1024, 32
	b.Setenv("GOMAXPROCS", "1")
	for _, problem := range []string{"problem4", "chaotic"} {
		b.Run(problem, func(b *testing.B) {
			for b.Loop() {
				u := newUser(b)
				u.cluster.Local = true
				two, whole := u.cost("two", problem, 2, 1), u.cost("whole", problem, paths, 1)
				few := u.cost("few", problem, 2*parts, parts)
				collect := u.cost("few", problem, 2*parts, parts)
				sum, err := fs.Glob(os.DirFS(u.home), fmt.Sprintf("few/*/parts/1-%d.*", 2*parts-1))
				must(b, err)
				size := len(u.files(sum[0])[sum[0]])
				u.remove(sum[0])
				path, merge := (whole-two)/(paths-2), (u.cost("few", problem, 2*parts, parts)-collect)/(parts-1)
				b.ReportMetric(path, "ms/path")
				b.ReportMetric((few-two-(2*parts-2)*path)/(parts-1)-merge, "ms/part")
				b.ReportMetric(merge, "ms/merge")
				b.ReportMetric(float64(size)/1e6, "MB/part")
			}
		})
	}
}

// BenchmarkTask gives the time for which a task with next to no work takes up one of the cluster's two CPUs.
func BenchmarkTask(b *testing.B) {
	const tasks, cpus = 16, 2
	must(b, build())
	for b.Loop() {
		u, start := newUser(b), time.Now()
		u.cost("runs", "problem4", 2*tasks, tasks)
		b.ReportMetric(time.Since(start).Seconds()*cpus/tasks, "s/task")
	}
}
