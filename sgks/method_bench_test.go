package sgks_test

import (
	"testing"

	"example.com/sgksnb/sgks"
)

func BenchmarkSampled(b *testing.B) {
	for b.Loop() {
		if _, err := sgks.Solve(b.Context(), sgks.TestProblem(4), sgks.Settings{Method: sgks.Sampled}); err != nil {
			b.Fatal(err)
		}
	}
}
