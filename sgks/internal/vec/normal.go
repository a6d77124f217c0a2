package vec

import "math"

// BoxMuller turns pairs of uniform numbers in (0, 1) into pairs of standard normal ones:
// x + iy becomes √(−2 log x)·e^{2πiy}. The length of x is a multiple of 4, and y is as long.
func BoxMuller(x, y []float64) {
	if len(x)%4 != 0 || len(y) != len(x) {
		panic("vec: x and y must have one length, a multiple of 4")
	}
	for i := 0; i < len(x); i += piece {
		boxMullerKernel(x[i:min(i+piece, len(x))], y[i:])
	}
}

func boxMullerGo(x, y []float64) {
	for i := range x {
		radius := math.Sqrt(-2 * math.Log(x[i]))
		sin, cos := math.Sincos(2 * math.Pi * y[i])
		x[i], y[i] = radius*cos, radius*sin
	}
}
