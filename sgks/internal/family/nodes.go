package family

import (
	"context"
	"fmt"
	"slices"
	"time"

	"example.com/sgksnb/sgks/internal/adaptive"
	"example.com/sgksnb/sgks/internal/pde"
	"example.com/sgksnb/sgks/internal/pool"
	"example.com/sgksnb/sgks/internal/resolution"
)

// expandNodes returns the Wiener chaos at each of the nodes with these scores, or nil if one has none.
func (f *Family) expandNodes(ctx context.Context, scores [][]float64, expand Expander, o resolution.Options) ([]*adaptive.Result, error) {
	progress, nodes := o.Stage(fmt.Sprintf("expanding in the noise at %d values of the inputs", len(scores))), make([]*adaptive.Result, len(scores))
	o = o.Silent()
	o.TimeLimit, o.Memory = o.Duration()/time.Duration(max(1, len(scores)/nodesTime)), o.Memory/int64(max(1, len(scores)/nodesTime))
	o.Least = f.at()
	equations := make([]*pde.Equation, len(scores))
	for n, at := range scores {
		var err error
		if equations[n], err = f.At(at); err != nil {
			return nil, err
		}
	}
	// alone gives a node a plan of its own, if it has none yet. It loosens the tolerance by at most this factor.
	alone := func(n int, loosest float64) (err error) {
		progress(float64(n) / float64(len(scores)))
		for o.Tolerance = f.Tolerance; nodes[n] == nil && err == nil && o.Tolerance <= loosest*f.Tolerance; o.Tolerance *= nodeLoosening {
			nodes[n], err = expand(ctx, equations[n], o)
		}
		return f.Blame(scores[n], err)
	}
	// The first node is the likeliest, and so must meet the tolerance itself. Its plan serves wherever it can.
	if err := alone(0, 1); err != nil || nodes[0] == nil {
		return nil, err
	}
	if err := pool.Run(ctx, o.Workers, len(scores)-1, func(_, k int) (err error) {
		nodes[k+1], err = nodes[0].Similar(ctx, equations[k+1], max(1, pool.Count(o.Workers)/(len(scores)-1)))
		return f.Blame(scores[k+1], err)
	}); err != nil {
		return nil, err
	}
	for n := 1; n < len(nodes); n++ {
		if err := alone(n, loosestNode); err != nil || nodes[n] == nil {
			return nil, err
		}
	}
	// A mode must be a term at every node or at none, or else it would seem to come and go with the inputs.
	var linear []int
	for _, node := range nodes {
		linear = append(linear, node.FirstOrders()...)
	}
	slices.Sort(linear)
	for _, node := range nodes {
		node.Expansion = node.WithFirstOrders(linear)
	}
	return nodes, nil
}
