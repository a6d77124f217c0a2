package vec

// Walk sums a random walk w and its integral z over steps of length h, from the first number of each on.
// Step k has the rise r = scales[0]·normals[2k], and the mean height a = scales[1]·normals[2k+1] above its chord:
//
//	w[k+1] = w[k] + r,   z[k+1] = z[k] + h·(w[k] + r/2 + a).
func Walk(w, z, normals []float64, scales *[2]float64, h float64) {
	steps := len(normals) / 2
	w, z = w[:steps+1], z[:steps+1]
	for first := 0; first < steps; first += piece {
		if count := min(piece, steps-first); Lanes() > 0 {
			walkKernel(w[first:], z[first:], normals[2*first:][:2*count], scales, h)
		} else {
			walkGo(w[first:], z[first:], normals[2*first:][:2*count], scales, h)
		}
	}
}

func walkGo(w, z, normals []float64, scales *[2]float64, h float64) {
	value, integral := w[0], z[0]
	for k := range len(normals) / 2 {
		rise, area := scales[0]*normals[2*k], scales[1]*normals[2*k+1]
		value, integral = value+rise, integral+h*(value+rise/2+area)
		w[k+1], z[k+1] = value, integral
	}
}
