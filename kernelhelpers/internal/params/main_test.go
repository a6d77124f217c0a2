package params

import (
	"cmp"
	"flag"
	"os"
	"testing"
)

// TestMain gives the property tests a fixed seed, unless another is asked for.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", cmp.Or(os.Getenv("RAPID_SEED"), "1")); err != nil {
		panic(err)
	}
	m.Run()
}
