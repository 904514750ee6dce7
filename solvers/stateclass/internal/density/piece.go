// Package density is the algebra of joint densities that are sums of pieces, each
// an expolynomial on a zone. It knows nothing of nets.
//
// A piece's variables are the gaps between successive instants, each counted from
// its least value in the zone. That keeps polynomials well conditioned however
// late the instants are.
package density

import (
	"errors"
	"math"
	"slices"

	"ramify/solvers/internal/wide"
	"ramify/solvers/stateclass/internal/zone"
)

// The limits of the algebra.
var (
	ErrWork     = errors.New("the classes are too many")
	ErrDegree   = errors.New("the densities reach too high a degree, as too many firings fall within one delay")
	ErrInstants = errors.New("more than 8 timers run that began at different random times")
)

// Algebra makes pieces from pieces. It is not safe for concurrent use.
type Algebra struct {
	// Tick is the length of a tick, in the unit of rates and densities. No finite
	// bound should be much longer than that unit.
	Tick float64
	// Work counts operations on terms, and passing Budget is ErrWork.
	Work, Budget int
	// Err is the first limit met. Results mean nothing after it.
	Err error

	sum    adder
	sizes  []float64
	random uint64
}

// Piece is a function on a zone, and 0 outside it.
type Piece struct {
	Zone zone.Zone
	f    function
}

// Number is a result, with a likely size of its rounding error.
type Number struct{ Value, Noise float64 }

// Add adds factor·x to n.
func (n *Number) Add(x Number, factor float64) {
	n.Value += factor * x.Value
	n.Noise += factor * x.Noise
}

// Constant returns a piece of one instant.
func Constant(x float64) Piece {
	return Piece{zone.Point(), function{{terms: []term{{value: x}}}}}
}

// Scaled returns factor·p.
func (p Piece) Scaled(factor float64) Piece { return Piece{p.Zone, p.f.scaled(factor, 0)} }

// Shift puts an instant off by so many ticks.
func (p Piece) Shift(i int, ticks int64) Piece { return Piece{p.Zone.Shift(i, ticks), p.f} }

// Sum adds two pieces on the same zone.
func (a *Algebra) Sum(p, q Piece) Piece { return Piece{p.Zone, a.add(p.f, q.f, 1)} }

func (a *Algebra) length(ticks int64) float64 {
	if ticks >= zone.Infinite/2 {
		return math.Inf(1)
	}
	return float64(ticks) * a.Tick
}

// origins holds the value of each gap at which its variable is 0.
type origins [slots]int64

func originsOf(z zone.Zone) (o origins) {
	for slot := range z.Size() - 1 {
		o[slot] = -z.Most(slot, slot+1)
	}
	return o
}

// difference returns instant i less instant j, plus some ticks.
func (a *Algebra) difference(o *origins, i, j int, ticks int64) (l linear) {
	for slot := j; slot < i; slot++ {
		l.signs[slot] = 1
		ticks += o[slot]
	}
	for slot := i; slot < j; slot++ {
		l.signs[slot] = -1
		ticks -= o[slot]
	}
	l.constant = a.length(ticks)
	return l
}

// anchor returns the piece on z of a function with other origins.
func (a *Algebra) anchor(z zone.Zone, f function, was origins) Piece {
	var widths [slots]float64
	now := originsOf(z)
	for slot := range z.Size() - 1 {
		widths[slot] = a.length(zone.Plus(z.Most(slot+1, slot), -now[slot]))
		if now[slot] != was[slot] {
			l := linear{constant: a.length(now[slot] - was[slot])}
			l.signs[slot] = 1
			f = a.substitute(f, slot, l)
		}
	}
	a.Work += 20
	return Piece{z, a.prune(f, widths[:z.Size()-1])}
}

// Wait adds a last instant that follows instant i plus some ticks, weighted by the
// chance that nothing of the given rate has happened since. Confine cuts the new zone down.
func (a *Algebra) Wait(
	p Piece, i int, ticks int64, rate float64, confine func(zone.Zone) (zone.Zone, bool),
) (Piece, bool) {
	last := p.Zone.Size()
	if last > slots {
		a.Err = ErrInstants
		return p, false
	}
	z, ok := confine(p.Zone.Extend(i, ticks))
	if !ok {
		return p, false
	}
	o := originsOf(p.Zone)
	f := p.f
	o[last-1] = -z.Most(last-1, last)
	if rate != 0 {
		decay := function{{rates: [slots]wide.Number{{High: -rate}}, terms: one}}
		f = a.multiply(f, a.substitute(decay, 0, a.difference(&o, last, i, -ticks)))
	}
	return a.anchor(z, f, o), true
}

// Times appends to list the pieces of p·h(instant i − instant j + ticks), where
// h is given by pieces of two instants that do not overlap.
func (a *Algebra) Times(list []Piece, p Piece, h []Piece, i, j int, ticks int64) []Piece {
	o := originsOf(p.Zone)
	for _, part := range h {
		from, to := part.Span()
		if i == j {
			if ticks >= from && ticks < to {
				x := a.number(a.substitute(part.f, 0, linear{constant: a.length(ticks - from)}))
				list = append(list, Piece{p.Zone, p.f.scaled(x.Value, x.Noise)})
			}
		} else if z, ok := p.Zone.Within(i, j, from-ticks, zone.Plus(to, -ticks)); ok {
			cut := a.anchor(z, p.f, o)
			own := originsOf(z)
			list = append(list, Piece{
				z,
				a.multiply(cut.f, a.substitute(part.f, 0, a.difference(&own, i, j, ticks-from))),
			})
		}
	}
	return list
}

// Span returns the range of the second instant less the first.
func (p Piece) Span() (from, to int64) { return -p.Zone.Most(0, 1), p.Zone.Most(1, 0) }

// Face returns p where its last instant lies exactly c after instant i, which
// must be as late as it can.
func (a *Algebra) Face(p Piece, i int, c int64) (Piece, bool) {
	z, ok := p.Zone.Face(i, c)
	if !ok {
		return p, false
	}
	o := originsOf(p.Zone)
	slot := z.Size() - 1
	return a.anchor(z, a.add(nil, a.substitute(p.f, slot, a.difference(&o, i, slot, c-o[slot])), 1), o), true
}

// Integrate appends to list the pieces of the integral of p over instant k.
func (a *Algebra) Integrate(list []Piece, p Piece, k int) []Piece {
	z := p.Zone
	o := originsOf(p.Zone)
	f := p.f
	// The gap that goes is the one before k, or for the first instant the one after.
	slot := max(k-1, 0)
	start, rest := o[slot], o
	if k > 0 && k < z.Size()-1 {
		// The gap after k becomes that from the instant before it to the one after.
		var l linear
		l.signs[k] = 1
		l.signs[slot] = -1
		f = a.substitute(f, k, l)
		rest[k] = o[k] + start
	}
	f = a.antiderivative(f, slot, a.length(zone.Plus(z.Most(slot+1, slot), -start)))
	// With the gap that goes left out, the others measure between the instants that stay.
	rest[slot] = 0
	var ends [2][slots + 1]function
	at := func(j int, above int) function {
		if j >= 0 && ends[above][j] == nil {
			bound := -z.Most(j, k)
			if above == 1 {
				bound = z.Most(k, j)
			}
			var l linear
			if k == 0 {
				l = a.difference(&rest, 1, j, -bound-start)
			} else {
				l = a.difference(&rest, j, k-1, bound-start)
			}
			l.signs[slot] = 0
			ends[above][j] = a.substitute(f, slot, l).without(slot)
		} else if j < 0 {
			return nil // Only what dies away is ever integrated without end.
		}
		return ends[above][j]
	}
	kept, sign := rest, 1.0
	copy(kept[slot:], rest[slot+1:])
	if k == 0 {
		sign = -1
	}
	for _, cell := range z.Cells(k) {
		next := a.anchor(cell.Zone, a.add(a.add(nil, at(cell.Above, 1), sign), at(cell.Below, 0), -sign), kept)
		if len(next.f) > 0 {
			list = append(list, next)
		}
	}
	return list
}

// Merged returns the same sum with one piece for each zone. It reuses list.
func (a *Algebra) Merged(list []Piece) []Piece {
	merged := list[:0]
	for _, p := range list {
		a.Work += len(merged) / 4
		i := slices.IndexFunc(merged, func(q Piece) bool { return q.Zone.Holds(p.Zone) && p.Zone.Holds(q.Zone) })
		if i >= 0 {
			merged[i] = a.Sum(merged[i], p)
		} else {
			merged = append(merged, p)
		}
	}
	return merged
}

// Total integrates over all instants but one.
func (a *Algebra) Total(list []Piece) (total Number) {
	for len(list) > 0 && list[0].Zone.Size() > 1 && a.Err == nil {
		var next []Piece
		for _, p := range list {
			next = a.Integrate(next, p, p.Zone.Size()-1)
		}
		list = a.Merged(next)
	}
	for _, p := range list {
		total.Add(a.number(p.f), 1)
	}
	return total
}

// number returns the value of a function of no variable.
func (a *Algebra) number(f function) (x Number) {
	for _, g := range f {
		for _, t := range g.terms {
			x.Add(Number{t.value, t.noise + a.roundingError(t.value)}, g.offset.Exp())
		}
	}
	if !(math.Abs(x.Value)+math.Abs(x.Noise) < 1e290) {
		a.Err = ErrDegree
	}
	return x
}
