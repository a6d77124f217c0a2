package pde

import (
	"errors"
	"fmt"
	"math"
)

// The kinds of failure, which package sgks exports and explains.
var (
	ErrInvalid  = errors.New("sgks: invalid input")
	ErrUnstable = errors.New("sgks: unstable")
	ErrTooLarge = errors.New("sgks: too large")
	ErrAccuracy = errors.New("sgks: tolerance not reached")
)

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// CheckMemory returns ErrTooLarge if so many float64 take more than limit bytes.
// What names the thing that needs them, and cure says how to make it smaller.
func CheckMemory(numbers float64, limit int64, what, cure string) error {
	if bytes := 8 * numbers; !(bytes <= float64(limit)) {
		return fmt.Errorf("%w: %s would need %s, and the limit is %s: %s, or raise Settings.MemoryLimit",
			ErrTooLarge, what, size(bytes), size(float64(limit)), cure)
	}
	return nil
}

func size(bytes float64) string {
	switch {
	case bytes < 1000<<10:
		return fmt.Sprintf("%.3g KiB", bytes/(1<<10))
	case bytes < 1000<<20:
		return fmt.Sprintf("%.3g MiB", bytes/(1<<20))
	}
	return fmt.Sprintf("%.3g GiB", bytes/(1<<30))
}
