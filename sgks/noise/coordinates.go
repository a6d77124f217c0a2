package noise

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/integrate/quad"
)

// Coordinates returns ξ_i = ∫₀ᵀ m_i dW for the first n modes of the basis on [0, T].
// A coordinate does not depend on n, beyond round-off.
//
// They are exact in the Haar basis, and for a finite series or a path from samples. Otherwise each is
// the mean of ξ_i given the path on a mesh that resolves the mode, which is off by less than 0.003
// in root mean square, and by far less in the first modes.
//
// It panics if Err is not nil, if T exceeds the duration, or if n is negative or above 16,384.
func (p Path) Coordinates(b Basis, T float64, n int) []float64 {
	must(p.checkProjection(b, T, n))
	pr := projection{b, T / p.duration, make([]float64, n)}
	if pr.end > 1-1e-14 {
		pr.end = 1
	}
	if b == Haar {
		pr.addHaar(&p)
		return pr.xi
	}
	if p.rough != nil {
		pr.addBrownian(p.rough)
	}
	if p.line != nil {
		pr.addPolyline(p.line.s, p.line.at)
	}
	for _, f := range p.series {
		pr.addSeries(f)
	}
	return pr.xi
}

// projection sums the coordinates, on [0, end], of the parts of a path on [0, 1].
type projection struct {
	basis Basis
	end   float64
	xi    []float64
}

// addHaar needs three values of the path for each wavelet.
func (pr projection) addHaar(p *Path) {
	at := func(s float64) float64 {
		w, _ := p.unit(s * pr.end)
		return w / math.Sqrt(pr.end)
	}
	for i := range pr.xi {
		if i == 0 {
			pr.xi[0] += at(1)
			continue
		}
		count := float64(int(1) << (bits.Len(uint(i)) - 1))
		k := float64(i) - count
		pr.xi[i] += math.Sqrt(count) * (2*at((k+0.5)/count) - at(k/count) - at((k+1)/count))
	}
}

// addBrownian treats the modes in bands, each twice as high as the last and on a mesh twice as fine.
// It must come first, since the tables overwrite.
func (pr projection) addBrownian(b *brownian) {
	for first, last, size := 0, tabled, cells; first < len(pr.xi); first, last, size = last, 2*last, 2*size {
		band := pr.xi[first:min(last, len(pr.xi))]
		if first == 0 && pr.end == 1 && pr.basis.hasTables() {
			b.nodes().project(pr.basis, band)
			continue
		}
		mesh := make([]float64, size+1)
		for k := range mesh {
			mesh[k] = float64(k) / float64(size)
			if pr.basis == Legendre { // polynomials oscillate fastest at the ends
				mesh[k] = (1 - math.Cos(math.Pi*mesh[k])) / 2
			}
		}
		pr.addPieces(band, first, mesh, b.at, true)
	}
}

// addPolyline adds a path that is linear between its corners.
func (pr projection) addPolyline(corners []float64, at func(float64) (w, z float64)) {
	var mesh []float64
	for _, s := range corners {
		if s < pr.end {
			mesh = append(mesh, s/pr.end)
		}
	}
	pr.addPieces(pr.xi, 0, append(mesh, 1), at, false)
}

// addPieces adds to xi the coordinates, from mode first on, of a path that is a line, or if curved
// a parabola, on each interval of a mesh. The mesh runs from 0 to 1, in units of end.
func (pr projection) addPieces(xi []float64, first int, mesh []float64, at func(float64) (w, z float64), curved bool) {
	once, twice := make([]float64, len(xi)), make([]float64, len(xi))
	root := math.Sqrt(pr.end)
	var w0, z0 float64
	for k := 1; k < len(mesh); k++ {
		h := mesh[k] - mesh[k-1]
		if h == 0 {
			continue
		}
		w, z := at(mesh[k] * pr.end)
		w, z = w/root, z/(root*pr.end)
		rise, area := between(h, w0, z0, w, z).weights()
		// In a tiny interval the area is lost to round-off, and carries next to nothing.
		if !curved || h < 1e-7 {
			area = 0
		}
		modes, inverse := pr.basis.walk(first, mesh[k]), 1/h
		for i := range xi {
			_, m1, m2 := modes.next()
			xi[i] += rise*(m1-once[i]) + area*((m2-twice[i])*inverse-(m1+once[i])/2)
			once[i], twice[i] = m1, m2
		}
		w0, z0 = w, z
	}
}

func (pr projection) addSeries(f series) {
	switch {
	case f.basis == pr.basis && pr.end == 1:
		for i := range min(len(f.xi), len(pr.xi)) {
			pr.xi[i] += f.xi[i]
		}
	case f.basis == Haar:
		corners := make([]float64, 1<<bits.Len(uint(len(f.xi))))
		for k := range corners {
			corners[k] = float64(k) / float64(len(corners))
		}
		pr.addPolyline(corners, f.at)
	default:
		pr.addSmooth(f)
	}
}

// addSmooth integrates the slope of a series against the modes, by a Gauss rule that resolves both.
func (pr projection) addSmooth(f series) {
	size := len(f.xi) + len(pr.xi) + 32
	points, weights := make([]float64, size), make([]float64, size)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	for k, s := range points {
		slope, source := 0.0, f.basis.walk(0, s*pr.end)
		for _, xi := range f.xi {
			m, _, _ := source.next()
			slope += xi * m
		}
		slope *= weights[k] * math.Sqrt(pr.end)
		modes := pr.basis.walk(0, s)
		for i := range pr.xi {
			m, _, _ := modes.next()
			pr.xi[i] += slope * m
		}
	}
}
