package chaos_test

import (
	"context"
	"fmt"

	"example.com/sgksnb/sgks/chaos"
)

func ExampleWeighted() {
	set := chaos.Weighted(3, 1, 2)
	for k := range set.Len() {
		fmt.Println(set.At(k))
	}
	// Output:
	// 1
	// ξ0
	// ξ1
	// H2(ξ0)
	// ξ0·ξ1
	// H3(ξ0)
}

// The square of 1 + ξ is 2 + 2ξ + √2·H2(ξ).
func ExampleNewTensor() {
	tensor, err := chaos.NewTensor(context.Background(), chaos.TotalOrder(1, 2), 1000)
	if err != nil {
		panic(err)
	}
	u, square := []float64{1, 1, 0}, make([]float64, 3)
	for r := range square {
		for e := tensor.Start[r]; e < tensor.Start[r+1]; e++ {
			square[r] += tensor.Value[e] * u[tensor.A[e]] * u[tensor.B[e]]
		}
	}
	fmt.Printf("%.4f\n", square)
	// Output: [2.0000 2.0000 1.4142]
}
