package sgks_test

import (
	"context"
	"fmt"
	"log"

	"example.com/sgksnb/sgks"
)

// Two ranges of paths could run on two machines, and travel by MarshalBinary.
func ExampleMoments_Merge() {
	var parts [2]*sgks.Moments
	for i := range parts {
		sampling := sgks.Sampling{Paths: 512, First: 512 * i, Seed: 1, Quasi: true}
		part, err := sgks.Ensemble(context.Background(), sgks.TestProblem(4), sgks.Settings{}, sampling)
		if err != nil {
			log.Fatal(err)
		}
		parts[i] = part
	}
	all, err := parts[0].Merge(parts[1])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d paths: the variance at x = 10, t = 3 is %.1f\n", all.Paths(), all.Variance().At(10, 3))
	// Output: 1024 paths: the variance at x = 10, t = 3 is 2.8
}
