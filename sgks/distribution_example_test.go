package sgks_test

import (
	"context"
	"errors"
	"fmt"

	"example.com/sgksnb/sgks"
)

func ExampleSolution_Distribution() {
	sol, err := sgks.Solve(context.Background(), sgks.TestProblem(4), sgks.Settings{})
	if err != nil {
		panic(err)
	}
	d, err := sol.Distribution(15, 3)
	if err != nil {
		panic(err)
	}
	fmt.Printf("skewness %.2f, median %.1f, P(u > 3) = %.2f\n", d.Skewness(), d.Quantile(0.5), d.Exceedance(3))

	_, err = sol.Distribution(15, 0)
	fmt.Println("not random at t = 0:", errors.Is(err, sgks.ErrNoVariance))
	// Output:
	// skewness -0.09, median 0.2, P(u > 3) = 0.05
	// not random at t = 0: true
}
