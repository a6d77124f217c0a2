package fd

import (
	"context"
	"sync"
	"sync/atomic"

	"example.com/sgksnb/sgks/internal/vec"
)

// product is the Galerkin product (41) of two expansions. It is cut into pieces by output row, so
// that no sum depends on the number of workers.
type product struct {
	pieces  []piece
	entries int
	stride  int

	// The call in progress, which the other goroutines share.
	dst, u, v []float64
	next      atomic.Int64
	wake      []chan struct{}
	busy      sync.WaitGroup
}

type piece struct {
	*vec.Sparse
	first int // output row
}

// newProduct keeps the entries between rows of t. The tensor lists each pair once, and u·u_x needs
// it in both orders.
func newProduct(ctx context.Context, t *terms, stride int) (*product, error) {
	p := &product{stride: stride}
	start, a, b, value := []int32{0}, []int32(nil), []int32(nil), []float64(nil)
	for row, k := range t.position {
		for e := t.tensor.Start[k]; e < t.tensor.Start[k+1]; e++ {
			switch i, j, v := t.rowOf[t.tensor.A[e]], t.rowOf[t.tensor.B[e]], t.tensor.Value[e]; {
			case i < 0 || j < 0:
			case i == j:
				a, b, value = append(a, i), append(b, i), append(value, v)
			default:
				a, b, value = append(a, i, j), append(b, j, i), append(value, v/2, v/2)
			}
		}
		start = append(start, int32(len(a)))
		if len(a)*stride >= pieceWork || row == len(t.position)-1 {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			p.pieces = append(p.pieces, piece{vec.NewSparse(start, a, b, value), row + 2 - len(start)})
			p.entries += len(a)
			start, a, b, value = start[:1], a[:0], b[:0], value[:0]
		}
	}
	return p, nil
}

// start lets so many goroutines share each product, until stop is called. They wait between calls,
// since starting them anew would allocate at every step.
func (p *product) start(ctx context.Context, workers int) (stop func()) {
	var running sync.WaitGroup
	for range min(workers, len(p.pieces)/2) - 1 {
		wake := make(chan struct{}, 1)
		p.wake = append(p.wake, wake)
		running.Go(func() {
			for range wake {
				p.work(ctx)
				p.busy.Done()
			}
		})
	}
	return func() {
		for _, wake := range p.wake {
			close(wake)
		}
		running.Wait()
	}
}

// apply sets dst to the product of u and v.
func (p *product) apply(ctx context.Context, dst, u, v []float64) error {
	p.dst, p.u, p.v = dst, u, v
	p.next.Store(0)
	p.busy.Add(len(p.wake))
	for _, wake := range p.wake {
		wake <- struct{}{}
	}
	p.work(ctx)
	p.busy.Wait()
	return ctx.Err()
}

func (p *product) work(ctx context.Context) {
	for ctx.Err() == nil {
		i := int(p.next.Add(1)) - 1
		if i >= len(p.pieces) {
			return
		}
		p.pieces[i].Product(p.dst[p.pieces[i].first*p.stride:], p.u, p.v, p.stride, p.stride)
	}
}
