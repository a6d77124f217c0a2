package family

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/sgksnb/sgks/internal/collocation"
	"example.com/sgksnb/sgks/internal/trajectory"
	"example.com/sgksnb/sgks/internal/vec"
)

// fromTables returns [node][point] the tabulated solutions. Callers must not change them.
func (e *Expansion) fromTables(x []float64, t float64) [][]float64 {
	rows, width := make([][]float64, len(e.Tables)), len(e.X)
	first, inTime := trajectory.Cubic(e.Times, t)
	for node, table := range e.Tables {
		if rows[node] = table[first*width:][:width]; len(inTime) > 1 {
			rows[node] = make([]float64, width)
			vec.Mul(1, width, len(inTime), inTime, len(inTime), table[first*width:], width, rows[node], width)
		}
	}
	if slices.Equal(x, e.X) {
		return rows
	}
	values := make([]float64, len(rows)*len(x))
	for i, at := range x {
		first, weights := e.Across.Weights(e.X, at)
		for node, row := range rows {
			values[node*len(x)+i] = floats.Dot(weights, row[first:][:len(weights)])
		}
	}
	return split(values, len(rows))
}

// split returns so many equal parts of the values.
func split(values []float64, parts int) [][]float64 {
	rows, size := make([][]float64, parts), len(values)/parts
	for k := range rows {
		rows[k] = values[k*size:][:size]
	}
	return rows
}

// firstPaths returns [node][time·point] the part of each node's table that belongs to the first pilot path. Without noise the others repeat it.
// It moves that to the front of the table.
func (f *Family) firstPaths(in *collocation.Interpolant) [][]float64 {
	tables, n := split(in.Values, len(in.Nodes)), len(f.X)
	for node, table := range tables {
		for k := 1; k < len(f.Times) && len(f.pilots) > 1; k++ {
			copy(table[k*n:][:n], table[k*len(f.pilots)*n:])
		}
		tables[node] = table[:len(f.Times)*n]
	}
	return tables
}
