// Audit checks the stated error on seeded random problems of every kind:
//
//	go run ./sgks/audit                 # 1,000 problems, on a new seed
//	go run ./sgks/audit -seed 7 -only 41
//
// Each problem is drawn in plain units, with an exact solution or a far finer solve. The solver gets it in
// disguise: shifted, reflected, in other units, repeated over many periods, or run for longer.
// The audit fails if a result without a warning is off by three times its stated error, or if over 5% warn.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"
)

// mostWarnings is the share of problems that may warn or be refused, chaos aside.
const mostWarnings = 0.05

func main() {
	seed := flag.Uint64("seed", uint64(time.Now().Unix()), "the seed of the problems")
	count := flag.Int("problems", 1000, "how many problems to check")
	only := flag.Int("only", -1, "check just the problem with this number")
	all := flag.Bool("all", false, "list every problem, and not only those that miss or warn")
	flag.Parse()
	first := 0
	if *only >= 0 {
		first, *count, *all = *only, 1, true
	}
	var trials []trial
	for i := range *count {
		trials = append(trials, draw(*seed, first+i))
	}
	fmt.Printf("Seed %d\n", *seed)
	if !summarise(os.Stdout, run(context.Background(), os.Stdout, trials, *all)) {
		os.Exit(1)
	}
}

// run checks the trials, one on each core, and lists them as they end.
func run(ctx context.Context, list io.Writer, trials []trial, all bool) []finding {
	findings, numbers := make([]finding, len(trials)), make(chan int)
	var workers sync.WaitGroup
	var listing sync.Mutex
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := range numbers {
				start, c := time.Now(), trials[i]
				if findings[i] = c.check(ctx); all || findings[i].verdict != right {
					listing.Lock()
					fmt.Fprintf(list, "%d: %s [%.1f s]\n\t%s: %s\n", c.number, c, time.Since(start).Seconds(), findings[i].verdict, findings[i].detail)
					listing.Unlock()
				}
			}
		})
	}
	for i := range trials {
		numbers <- i
	}
	close(numbers)
	workers.Wait()
	return findings
}

// summarise writes a table of the findings, and reports whether they pass.
func summarise(w io.Writer, findings []finding) bool {
	counts, worst, total := map[door]map[verdict]int{}, map[door]float64{}, map[verdict]int{}
	for _, f := range findings {
		if counts[f.door] == nil {
			counts[f.door] = map[verdict]int{}
		}
		counts[f.door][f.verdict]++
		total[f.verdict]++
		worst[f.door] = max(worst[f.door], f.ratio)
	}
	row := func(name door, count map[verdict]int, ratio float64) {
		fmt.Fprintf(w, "| %s | %d | %d | %d | %d | %d | %.2g |\n", name, count[right], count[wrong], count[warned]+count[refused], count[chaotic], count[unchecked], ratio)
	}
	fmt.Fprint(w, "\n| Call | Right | Silently wrong | Warned or refused | Warned of chaos | No reference | Largest error over the stated one |\n|---|---|---|---|---|---|---|\n")
	largest := 0.0
	for _, d := range slices.Sorted(maps.Keys(counts)) {
		row(d, counts[d], worst[d])
		largest = max(largest, worst[d])
	}
	row("all", total, largest)
	return total[wrong] == 0 && float64(total[warned]+total[refused]+total[unchecked]) <= mostWarnings*float64(len(findings))
}
