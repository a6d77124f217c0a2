package noise_test

import (
	"fmt"
	"math"

	"example.com/sgksnb/sgks/noise"
)

func ExamplePath_Truncate() {
	path := noise.Sample(1, 3)
	series := path.Truncate(noise.Cosine, 40)
	fmt.Printf("they agree at T: %t\n", math.Abs(series.At(3)-path.At(3)) < 1e-10)
	fmt.Printf("typical gap at T/2: %.3f\n", math.Sqrt(noise.Cosine.TruncationError(40, 3, 1.5)))
	// Output:
	// they agree at T: true
	// typical gap at T/2: 0.087
}

func ExampleFromSamples() {
	path, err := noise.FromSamples([]float64{0, 1, 4}, []float64{0, 2, -1})
	if err != nil {
		panic(err)
	}
	fmt.Printf("W(2) = %.1f, ξ = %.2f\n", path.At(2), path.Coordinates(noise.Haar, 4, 2))
	// Output: W(2) = 1.0, ξ = [-0.50 1.50]
}
