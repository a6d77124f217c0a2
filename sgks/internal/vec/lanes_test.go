package vec

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTransposeMovesEachNumberAndNoOther(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		for _, rows := range []int{1, 3, 4, 8, 9, 31} {
			for _, columns := range []int{1, 4, 7, 8, 16, 21, piece + 9} {
				srcStride, dstStride := columns+3, rows+2
				src, got := make([]float64, (rows-1)*srcStride+columns), make([]float64, columns*dstStride)
				want := slices.Clone(got)
				for k := range src {
					if src[k] = float64(k + 1); k%srcStride < columns {
						want[k%srcStride*dstStride+k/srcStride] = src[k]
					}
				}
				if Transpose(got, dstStride, src, srcStride, rows, columns); !slices.Equal(got, want) {
					t.Errorf("%d × %d is wrong", rows, columns)
				}
			}
		}
	})
}

func TestPCGGivesTheWordsOfPackageRand(t *testing.T) {
	eachISA(t, func(t *testing.T) {
		for _, seed := range []PCG{{}, {1, 2}, {1<<64 - 1, 1<<64 - 1}} {
			want := rand.NewPCG(seed.High, seed.Low)
			for _, n := range []int{0, 3, 8, 255, piece + 13} {
				words := make([]uint64, n)
				seed.Fill(words)
				if i := slices.IndexFunc(words, func(word uint64) bool { return word != want.Uint64() }); i >= 0 {
					t.Fatalf("word %d of %d is wrong", i, n)
				}
			}
		}
	})
}
