package density

import (
	"example.com/sgksnb/sgks/chaos"
	"example.com/sgksnb/sgks/internal/vec"
)

// evaluate returns the plan, without its Gaussian, at the ends of the cells: values[line][end].
func (p *plan) evaluate(r Rule) []float64 {
	lead, others := p.variables[0], p.variables[1:]
	rests, matrix := p.matrix()
	// A line is a Hermite series in the leading variable. One more entry carries it past its trusted range.
	orders, ends := lead.top+2, r.cells+1
	table := lead.table(r)

	points, rotation := r.points(), p.rotation()
	lines := len(points.weights)
	values := make([]float64, lines*ends)
	series, products := make([]float64, batch*orders), make([]float64, batch*len(rests))
	xi, beyond := make([]float64, len(others)), make([]float64, batch)
	hermites := make([][]float64, len(p.terms.splits))
	for _, v := range others {
		hermites[v.number] = make([]float64, v.top+1)
	}
	for first := 0; first < lines; first += batch {
		n := min(batch, lines-first)
		for i := range n {
			points.at(xi, first+i)
			rotation.apply(xi)
			beyond[i] = 0
			for j, v := range others {
				inside := v.clamp(xi[j])
				chaos.Hermites(hermites[v.number], inside)
				beyond[i] += v.slope * (xi[j] - inside)
			}
			for g, rest := range rests {
				product := 1.0
				for _, f := range rest {
					product *= hermites[f.variable][f.order]
				}
				products[i*len(rests)+g] = product
			}
		}
		vec.Mul(n, orders, len(rests), products, len(rests), matrix, orders, series, orders)
		for i := range n {
			series[i*orders] += beyond[i]
			series[(i+1)*orders-1] = lead.slope
		}
		vec.Mul(n, ends, orders, series, orders, table, ends, values[first*ends:], ends)
	}
	return values
}

// matrix returns the rests that occur, and the coefficients by rest and by order in the leading
// variable, with a last column of zeros.
func (p *plan) matrix() (rests [][]factor, matrix []float64) {
	lead := p.variables[0]
	s, orders := p.terms.splits[lead.number](), lead.top+2
	rows := make([]int, len(s.rests)) // counted from 1
	for _, k := range p.active {
		if rows[s.rest[k]] == 0 {
			rests, matrix = append(rests, s.rests[s.rest[k]]), append(matrix, make([]float64, orders)...)
			rows[s.rest[k]] = len(rests)
		}
		matrix[(rows[s.rest[k]]-1)*orders+s.order[k]] = p.scaled[k]
	}
	return rests, matrix
}

// table returns the Hermite polynomials by order and end of a cell, and then the distance past the
// trusted range. Each is lowered by a twelfth of its second difference, so that its chords have its mean.
func (v variable) table(r Rule) []float64 {
	ends := r.cells + 1
	table := make([]float64, (v.top+2)*ends)
	at := func(dst []float64, m int) {
		xi := float64(m)*r.width() - lineEnd
		chaos.Hermites(dst[:v.top+1], v.clamp(xi))
		dst[v.top+1] = xi - v.clamp(xi)
	}
	before, here, after := make([]float64, v.top+2), make([]float64, v.top+2), make([]float64, v.top+2)
	at(before, -1)
	at(here, 0)
	for m := range ends {
		at(after, m+1)
		for n, h := range here {
			table[n*ends+m] = h - (before[n]-2*h+after[n])/12
		}
		before, here, after = here, after, before
	}
	return table
}
