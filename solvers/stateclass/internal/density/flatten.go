package density

import (
	"math"
	"slices"

	"ramify/solvers/stateclass/internal/zone"
)

// Flatten returns the sum of some pieces of two instants as pieces that do not
// overlap, and joins neighbours on which it is the same expolynomial. Paths that
// part and meet again leave many breaks that cancel in their sum.
func (a *Algebra) Flatten(list []Piece) (flat []Piece) {
	var ends []int64
	for _, p := range list {
		from, to := p.Span()
		ends = append(ends, from, to)
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	for i := 1; i < len(ends) && a.Err == nil; i++ {
		var f function
		z := span(ends[i-1], ends[i])
		for _, p := range list {
			if from, to := p.Span(); from <= ends[i-1] && to >= ends[i] {
				f = a.add(f, a.moved(p.f, ends[i-1]-from), 1)
			}
		}
		a.Work += len(list) / 4
		cell := a.anchor(z, f, originsOf(z))
		if len(cell.f) == 0 {
			continue
		}
		if last := len(flat) - 1; last < 0 || !a.join(&flat[last], cell) {
			flat = append(flat, cell)
		}
	}
	return flat
}

// moved returns a function of one variable with its origin so much later.
func (a *Algebra) moved(f function, ticks int64) function {
	if ticks == 0 {
		return f
	}
	return a.substitute(f, 0, linear{a.length(ticks), [slots]int8{1}})
}

// join lengthens p over the cell that follows it, if it gives that cell's values to rounding.
func (a *Algebra) join(p *Piece, cell Piece) bool {
	from, middle := p.Span()
	start, to := cell.Span()
	if start != middle || to == zone.Infinite || len(p.f) != len(cell.f) {
		return false
	}
	widths := []float64{a.length(to - start)}
	carried := a.moved(p.f, middle-from)
	joined := slices.Clone(p.f)
	for i, g := range carried {
		k := slices.IndexFunc(cell.f, func(other group) bool { return other.rates == g.rates })
		if k < 0 || g.rates[0].High != 0 {
			return false
		}
		var size, miss float64
		for _, t := range cell.f[k].terms {
			size += math.Abs(t.value) * weight(t, widths) * cell.f[k].offset.Exp()
		}
		difference := a.add(function{g}, cell.f[k:k+1], -1)[0]
		for _, t := range difference.terms {
			miss += (math.Abs(t.value) + math.Abs(t.noise)) * weight(t, widths) * difference.offset.Exp()
		}
		if !(miss <= 1e-12*size) {
			return false
		}
		a.addProduct(term{noise: a.roundingError(miss / roundoff / g.offset.Exp())}, one)
		a.addProduct(one[0], p.f[i].terms)
		joined[i].terms = a.collect()
	}
	*p = Piece{span(from, to), joined}
	return true
}
