package density

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"ramify/solvers/internal/wide"
)

// slots is the number of variables that a function may have. Each takes a byte of a term's powers.
const slots = 8

const (
	maxDegree = 150
	roundoff  = 0x1p-53
	// A term this far below one of lower degree cannot show in the sum.
	negligible = 1e-18
)

// term is a monomial. Its noise is a likely rounding error: every sum adds a
// random one of the size that it may commit, and all later steps carry that along
// with the value. Errors thus cancel and grow as the real ones do (Vignes 1993).
type term struct {
	powers       uint64
	value, noise float64
}

func (t term) power(slot int) int { return int(t.powers >> (8 * slot) & 0xff) }

// degree is right while it is below 256.
func (t term) degree() int { return int(t.powers * 0x0101010101010101 >> 56) }

// group is exp(offset + Σ rates·x) times a polynomial. The offset keeps factors
// such as exp(−λ(T − x)) in range.
type group struct {
	rates  [slots]wide.Number
	offset wide.Number
	terms  []term
}

// function is a sum of groups. It is never changed once it is made.
type function []group

// linear is constant + Σ signs·x.
type linear struct {
	constant float64
	signs    [slots]int8
}

// adder sums terms by their powers.
type adder struct {
	table   []int32
	entries []entry
}

type entry struct {
	term
	size float64
	cell int
}

func (a *adder) add(powers uint64, value, noise float64) {
	if 2*len(a.entries) >= len(a.table) {
		old := a.entries
		a.table = make([]int32, max(2*len(a.table), 256))
		a.entries = a.entries[:0]
		for _, e := range old {
			a.add(e.powers, e.value, e.noise)
			a.entries[len(a.entries)-1].size = e.size
		}
	}
	mask := len(a.table) - 1
	for cell := int(powers * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(uint64(mask))); ; cell = (cell + 1) & mask {
		if a.table[cell] == 0 {
			a.entries = append(a.entries, entry{term{powers, value, noise}, math.Abs(value), cell})
			a.table[cell] = int32(len(a.entries))
			return
		}
		if e := &a.entries[a.table[cell]-1]; e.powers == powers {
			e.value += value
			e.noise += noise
			e.size += math.Abs(value)
			return
		}
	}
}

// roundingError returns a rounding error for a number of the given size.
func (a *Algebra) roundingError(size float64) float64 {
	a.random = a.random*6364136223846793005 + 1442695040888963407
	return size * roundoff * math.Copysign(0.5+float64(a.random<<1>>11)*0x1p-53, float64(int64(a.random)))
}

// collect returns what has been added, and empties the adder.
func (a *Algebra) collect() []term {
	terms := make([]term, 0, len(a.sum.entries))
	for _, e := range a.sum.entries {
		a.sum.table[e.cell] = 0
		if math.Abs(e.value) <= 4*roundoff*e.size {
			e.value = 0
		}
		if !(e.size < 1e290) || e.degree() > maxDegree {
			a.Err = ErrDegree
		} else {
			e.noise += a.roundingError(e.size)
			if e.value != 0 || e.noise != 0 {
				terms = append(terms, e.term)
			}
		}
	}
	a.sum.entries = a.sum.entries[:0]
	a.Work += 8
	return terms
}

// addProduct adds t times a polynomial.
func (a *Algebra) addProduct(t term, polynomial []term) {
	a.Work += len(polynomial)
	if a.Work > a.Budget && a.Err == nil {
		a.Err = ErrWork
	}
	for i := 0; i < len(polynomial) && a.Err == nil; i++ {
		u := &polynomial[i]
		a.sum.add(t.powers+u.powers, t.value*u.value, t.noise*u.value+t.value*u.noise)
	}
}

func (l *linear) terms() (terms []term) {
	if l.constant != 0 {
		terms = append(terms, term{value: l.constant})
	}
	for slot, sign := range l.signs {
		if sign != 0 {
			terms = append(terms, term{powers: 1 << (8 * slot), value: float64(sign)})
		}
	}
	return terms
}

var one = []term{{value: 1}}

// substitute puts l in the place of a variable.
func (a *Algebra) substitute(f function, slot int, l linear) function {
	result := slices.Clone(f)
	powers := [][]term{one}
	for i := range result {
		g := &result[i]
		if rate := g.rates[slot]; rate.High != 0 {
			g.rates[slot] = wide.Number{}
			g.offset = g.offset.Plus(rate.Times(l.constant))
			for other, sign := range l.signs {
				if sign != 0 {
					g.rates[other] = g.rates[other].Plus(rate.Times(float64(sign)))
				}
			}
		}
		highest := 0
		for _, t := range g.terms {
			highest = max(highest, t.power(slot))
		}
		if highest == 0 {
			continue
		}
		for len(powers) <= highest {
			for _, t := range l.terms() {
				a.addProduct(t, powers[len(powers)-1])
			}
			powers = append(powers, a.collect())
		}
		for _, t := range g.terms {
			power := t.power(slot)
			t.powers &^= 0xff << (8 * slot)
			a.addProduct(t, powers[power])
		}
		g.terms = a.collect()
	}
	return result
}

// without closes the gap that a variable has left.
func (f function) without(slot int) function {
	result := slices.Clone(f)
	below := uint64(1)<<(8*slot) - 1
	for i := range result {
		g := &result[i]
		copy(g.rates[slot:], g.rates[slot+1:])
		g.rates[slots-1] = wide.Number{}
		if slices.ContainsFunc(g.terms, func(t term) bool { return t.powers > below }) {
			g.terms = slices.Clone(g.terms)
			for k, t := range g.terms {
				g.terms[k].powers = t.powers&below | t.powers>>8&^below
			}
		}
	}
	return result
}

func (f function) scaled(factor, noise float64) function {
	if factor == 1 && noise == 0 {
		return f
	}
	result := slices.Clone(f)
	for i := range result {
		result[i].terms = slices.Clone(f[i].terms)
		for k, t := range f[i].terms {
			result[i].terms[k] = term{t.powers, t.value * factor, t.noise*factor + t.value*noise}
		}
	}
	return result
}

// add returns f + factor·g, with one group for each exponent.
func (a *Algebra) add(f, g function, factor float64) function {
	result := append(make(function, 0, len(f)+len(g)), f...)
	for _, next := range g {
		a.Work += len(result) / 2
		i := slices.IndexFunc(result, func(other group) bool { return other.rates == next.rates })
		if i < 0 {
			result = append(result, function{next}.scaled(factor, 0)...)
			continue
		}
		old, offset := result[i], next.offset
		if old.offset.High > offset.High {
			offset = old.offset
		}
		a.addProduct(term{value: old.offset.Plus(offset.Times(-1)).Exp()}, old.terms)
		a.addProduct(term{value: factor * next.offset.Plus(offset.Times(-1)).Exp()}, next.terms)
		result[i].offset = offset
		result[i].terms = a.collect()
	}
	return result
}

func (a *Algebra) multiply(f, g function) (product function) {
	for _, left := range f {
		for _, right := range g {
			for slot, rate := range left.rates {
				if rate.High != 0 {
					right.rates[slot] = right.rates[slot].Plus(rate)
				}
			}
			for _, t := range right.terms {
				a.addProduct(t, left.terms)
			}
			right.offset = right.offset.Plus(left.offset)
			right.terms = a.collect()
			product = a.add(product, function{right}, 1)
		}
	}
	return product
}

// antiderivative integrates over a variable that runs from 0 to width. For
// xᵏ·e^(rx) it is e^(rx) times either of
//
//	Σ (−1)ʲ·k!/(k−j)!·x^(k−j)/r^(j+1),   j from 0 to k
//	Σ (−r)ʲ·k!/(k+1+j)!·x^(k+1+j),       j from 0 on
//
// whichever has falling terms. The first alone would lose every digit to a rate of 1e-9.
func (a *Algebra) antiderivative(f function, slot int, width float64) function {
	result := slices.Clone(f)
	step := uint64(1) << (8 * slot)
	var series []term
	for i := range result {
		rate := f[i].rates[slot].High
		reach := 0.0
		if rate != 0 {
			reach = math.Abs(rate) * width
		}
		for _, t := range f[i].terms {
			k := t.power(slot)
			series = series[:0]
			if reach > float64(k+1) {
				for j, factor := k, 1/rate; j >= 0; j-- {
					series = append(series, term{powers: uint64(j) * step, value: factor})
					factor = -factor * float64(j) / rate
				}
			} else {
				for j, factor, size := k+1, 1/float64(k+1), 1.0; size > negligible; j++ {
					series = append(series, term{powers: uint64(j) * step, value: factor})
					factor = -factor * rate / float64(j+1)
					size = size * reach / float64(j+1)
					if t.degree()+j-k > maxDegree {
						a.Err = ErrDegree
					}
				}
			}
			t.powers &^= 0xff * step
			a.addProduct(t, series)
		}
		result[i].terms = a.collect()
	}
	return result
}

// Exponentials whose exponents part by less than this are made one.
const alike = 12

// gather writes groups of one variable with nearby rates as a single one, by the
// series of exp(δx) with δ > 0. Kept apart they would be many, and cancel each other.
func (a *Algebra) gather(f function, width float64) (gathered function) {
	f = slices.Clone(f)
	slices.SortFunc(f, func(g, h group) int { return cmp.Compare(g.rates[0].High, h.rates[0].High) })
	for _, g := range f {
		if last := len(gathered) - 1; last >= 0 {
			if excess := g.rates[0].Plus(gathered[last].rates[0].Times(-1)).High; excess*width <= alike {
				var series []term
				for k, factor, size := 0.0, 1.0, 1.0; size > negligible; k++ {
					series = append(series, term{powers: uint64(k), value: factor})
					factor = factor * excess / (k + 1)
					size = size * excess * width / (k + 1)
				}
				for _, t := range g.terms {
					a.addProduct(t, series)
				}
				g.rates = gathered[last].rates
				g.terms = a.collect()
			}
		}
		gathered = a.add(gathered, function{g}, 1)
	}
	return gathered
}

// prune drops the terms that cannot show while each variable runs from 0 to its width.
func (a *Algebra) prune(f function, widths []float64) function {
	if len(widths) == 1 && len(f) > 3 {
		f = a.gather(f, widths[0])
	}
	result := make(function, 0, len(f))
	for _, g := range f {
		// A term is surely felt where the exponential has not yet died away.
		var felt [slots]float64
		highest := g.offset.High
		for slot, width := range widths {
			felt[slot] = min(width, 1e3)
			if g.rates[slot].High < 0 {
				felt[slot] = min(width, -1/g.rates[slot].High)
			} else if g.rates[slot].High > 0 {
				highest += g.rates[slot].High * width
			}
		}
		if len(g.terms) > 1 {
			g.terms = a.significant(g.terms, widths, felt[:len(widths)])
		}
		if len(g.terms) > 0 && highest > -1400 {
			result = append(result, g)
		}
	}
	return result
}

func weight(t term, widths []float64) float64 {
	product := 1.0
	for slot, width := range widths {
		for k := t.power(slot); k > 0; k, width = k>>1, width*width {
			if k&1 == 1 {
				product *= width
			}
		}
	}
	return product
}

func (a *Algebra) significant(terms []term, widths, felt []float64) []term {
	a.Work += len(terms)
	// lower[d] is the size of the greatest term of a degree below d.
	lower := a.sizes[:0]
	greatest := 0.0
	chief := 0
	for i, t := range terms {
		for len(lower) < t.degree()+2 {
			lower = append(lower, 0)
		}
		size := math.Abs(t.value) * weight(t, felt)
		lower[t.degree()+1] = max(lower[t.degree()+1], size)
		if size > greatest {
			greatest = size
			chief = i
		}
	}
	for d := 1; d < len(lower); d++ {
		lower[d] = max(lower[d], lower[d-1])
	}
	kept := append(make([]term, 0, len(terms)), terms[chief])
	orphaned := 0.0
	for i, t := range terms {
		if i == chief {
			continue
		}
		if t.value != 0 && !(math.Abs(t.value)*weight(t, widths) <= negligible*lower[t.degree()]) {
			kept = append(kept, t)
		} else {
			orphaned += t.noise * weight(t, felt)
		}
	}
	if size := weight(kept[0], felt); size > 0 {
		kept[0].noise += orphaned / size
	}
	a.sizes = lower
	return kept
}
