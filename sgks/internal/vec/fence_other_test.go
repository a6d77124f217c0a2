//go:build !unix

package vec

import "testing"

// fenced returns plain memory: only the guard values protect it here.
func fenced(_ testing.TB, n int) []float64 { return make([]float64, n) }
