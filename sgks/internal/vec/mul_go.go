package vec

func mulGo(how mode, m, n, k int, a []float64, lda int, b []float64, ldb int, c []float64, ldc int) {
	for i := range m {
		row := c[i*ldc:][:n]
		if how&accumulate == 0 {
			clear(row)
		}
		for p, x := range a[i*lda:][:k] {
			for j, y := range b[p*ldb:][:n] {
				row[j] += x * y
			}
		}
		if how&square != 0 {
			for j, x := range row {
				row[j] = x * x
			}
		}
	}
}
