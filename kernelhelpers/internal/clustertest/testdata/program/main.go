// Program is a user's program. It runs the calls that its arguments name, on the cluster and then here, and compares them.
// Files in its folder steer it: see trouble and amplitude.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"strconv"
	"time"

	kh "example.com/sgksnb/kernelhelpers"
	"example.com/sgksnb/sgks"
)

func exists(file string) bool {
	_, err := os.Stat(file)
	return err == nil
}

func logSize() int64 { return kh.Must(os.Stderr.Stat()).Size() }

var logAtStart = logSize()

// trouble makes the task with the index 1 in each array wait, or fail, once it has logged the start of its solve.
func trouble() {
	if os.Getenv("SLURM_ARRAY_TASK_ID") != "1" || logSize() == logAtStart {
		return
	}
	for exists("hold") {
		time.Sleep(20 * time.Millisecond)
	}
	if exists("crash") {
		log.Fatal("the disk is <b>on fire</b>")
	}
}

// amplitude is the user's measured datum.
func amplitude() float64 {
	text, _ := os.ReadFile("amplitude")
	a, _ := strconv.ParseFloat(string(text), 64)
	return 1 + a
}

// costly holds the problems of the benchmark.
var costly = map[string]sgks.Problem{
	"problem4": sgks.TestProblem(4),
	"chaotic": {Kappa: 1, Nu: 1, B: 22, T: 100,
		Initial: func(x float64) float64 { return math.Cos(2 * math.Pi * x / 22) },
		Forcing: sgks.Profiles(func(x float64) float64 { return 0.1 * math.Sin(4*math.Pi*x/22) })},
}

func main() {
	var c kh.Cluster
	if err := json.Unmarshal([]byte(os.Args[1]), &c); err != nil {
		log.Fatal(err)
	}
	a, s := amplitude(), sgks.Settings{}
	p := sgks.Problem{Kappa: 0.1, Nu: 0.05, B: 2 * math.Pi, T: 0.5, Forcing: sgks.Profiles(math.Cos)}
	p.Initial = func(x float64) float64 {
		if x > 0 && x < 0.02 { // the solver has a few such points
			trouble()
		}
		return a * math.Sin(x)
	}
	kh.Save("saved.csv", kh.NewTable("process").Row(os.Getpid()))
	for _, call := range os.Args[2:] {
		switch call {
		case "ensemble":
			m := sgks.Sampling{Paths: 600, Seed: 7, Quasi: true}
			there, here := c.Ensemble(p, s, m), kh.Ensemble(p, s, m)
			fmt.Println(call, there.Paths() == m.Paths && near(there.Mean(), here.Mean()) && near(there.Variance(), here.Variance()) && near(there.MeanError(), here.MeanError()))
		case "sweep":
			f, t := c.Sweep(p, s, "eta", 0, 0.1)
			g, u := kh.Sweep(p, s, "eta", 0, 0.1)
			fmt.Println(call, f.HTML() == g.HTML() && t.CSV() == u.CSV())
		case "cost": // of the problem and the paths that the next arguments give
			p, m := costly[os.Args[3]], sgks.Sampling{Paths: kh.Must(strconv.Atoi(os.Args[4]))}
			c.Ensemble(p, s, m)
		case "exp": // for the later calls, whose numbers and functions then depend on the processor
			p.Initial = func(x float64) float64 { return 0.3 * math.Exp(math.Sin(x)) }
			p.Forcing = sgks.FourierNoise(p.A, p.B, 20, func(k float64) float64 { return 0.2 * math.Exp(-0.37*k) })
		case "once":
			if exists("started") {
				return
			}
			_ = os.WriteFile("started", nil, 0o600)
		}
	}
}

func near(f, g *sgks.Field) bool {
	return slices.Max(kh.Must(sgks.Compare(f, g)).Absolute) < 1e-13
}
