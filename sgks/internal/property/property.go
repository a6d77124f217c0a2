// Package property makes the property tests draw the same cases on every run.
package property

import (
	"flag"
	"os"
)

// Seed fixes the seed of the rapid library. Call it from TestMain, before the
// flags are parsed: -rapid.seed and RAPID_SEED then still choose another seed,
// or with 0 a random one.
func Seed() {
	if _, chosen := os.LookupEnv("RAPID_SEED"); chosen {
		return
	}
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}
