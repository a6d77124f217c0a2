package vec

import "math/bits"

// PCG is the state of a rand.PCG with these two seeds. The generator is O'Neill's PCG64 DXSM:
// a linear congruence modulo 2¹²⁸, whose high word is scrambled.
type PCG struct{ High, Low uint64 }

// Fill sets words to the next numbers of the generator. They are the same on every processor.
func (s *PCG) Fill(words []uint64) {
	state := *s
	for lanes := Lanes(); lanes > 0 && len(words) >= lanes; {
		var high, low [MostLanes]uint64
		for i := range lanes {
			state = state.next()
			high[i], low[i] = state.High, state.Low
		}
		vectors := min(len(words), piece) / lanes
		pcgKernel(words, &high, &low, vectors)
		state, words = PCG{high[lanes-1], low[lanes-1]}, words[vectors*lanes:]
	}
	for i := range words {
		state = state.next()
		x := (state.High ^ state.High>>32) * 0xda942042e4dd58b5
		words[i] = (x ^ x>>48) * (state.Low | 1)
	}
	*s = state
}

func (s PCG) next() PCG {
	const factorHigh, factorLow, stepHigh, stepLow = 0x2360ed051fc65da4, 0x4385df649fccf645, 0x5851f42d4c957f2d, 0x14057b7ef767814f
	high, low := bits.Mul64(s.Low, factorLow)
	low, carry := bits.Add64(low, stepLow, 0)
	return PCG{high + s.High*factorLow + s.Low*factorHigh + stepHigh + carry, low}
}
