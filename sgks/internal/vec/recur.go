package vec

// Depth is the number of earlier terms in the recurrence of Recur.
const Depth = 4

// Recur solves two banded triangular systems at once, by y_k ← y_k − Σ a_kd·y_{k−1−d} over d < Depth.
// Each y_k and a_kd is two complex numbers, one for each system. The first Depth of the y_k are given, and a holds
// the coefficients of the others in turn. If backward is set, k counts from the end of y.
func Recur(y, a []complex128, backward bool) {
	count, first, step := len(a)/(2*Depth), 2*Depth, 2
	if len(y) != 2*(Depth+count) {
		panic("vec: the terms do not fit the coefficients of the recurrence")
	}
	if backward {
		first, step = 2*(count-1), -2
	}
	for k := 0; k < count; k += piece {
		if at, some := first+k*step, a[2*Depth*k:2*Depth*min(count, k+piece)]; Lanes() > 0 {
			recurKernel(y[at:], some, step)
		} else {
			recurGo(y, some, at, step)
		}
	}
}

func recurGo(y, a []complex128, first, step int) {
	for system := range 2 {
		at := first + system
		y1, y2, y3, y4 := y[at-step], y[at-2*step], y[at-3*step], y[at-4*step]
		for k := system; k < len(a); k, at = k+2*Depth, at+step {
			y1, y2, y3, y4 = y[at]-a[k+6]*y4-a[k+4]*y3-a[k+2]*y2-a[k]*y1, y1, y2, y3
			y[at] = y1
		}
	}
}
