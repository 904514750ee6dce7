package bdd

import (
	"ramify/solvers/internal/wide"
	"ramify/solvers/interval"
)

// Chance holds a probability and its complement, each to full relative
// accuracy, so that neither has to be found by subtracting from 1.
type Chance struct{ True, False float64 }

// Diagram is a finished set of functions, children first. A variable stands for
// an event or for another function, a module, that shares no event with the rest.
// It is never changed, so it may be shared.
type Diagram struct {
	// The first steps are the constant and then one for each event.
	steps  []step
	events int
	// meanings holds what each variable stands for.
	meanings []Ref
	Roots    []Ref
}

type step struct {
	variable  uint32
	low, high Ref
}

// Meaning is what a variable stands for: an event, or if that is negative a module.
type Meaning struct {
	Event  int
	Module Ref
}

// Size returns the number of nodes.
func (d *Diagram) Size() int { return len(d.steps) - d.events - 1 }

// Finish returns the part of the builder's nodes that some functions need. A
// module must have been made before its variable.
func (b *Builder) Finish(roots []Ref, events int, meanings []Meaning) *Diagram {
	return extract(len(b.nodes), 1, events, roots, meanings, func(i int) step {
		return step{b.nodes[i].variable, b.nodes[i].low, b.nodes[i].high}
	})
}

// extract copies the nodes that some roots need, in their order. At first place marks those, and then it
// holds the new index of each.
func extract(size, first, events int, roots []Ref, meanings []Meaning, at func(i int) step) *Diagram {
	place := make([]uint32, size)
	count := 0
	for _, root := range roots {
		place[root>>1] = 1
	}
	for i := size - 1; i >= first; i-- {
		if place[i] != 0 {
			s := at(i)
			place[s.low>>1] = 1
			place[s.high>>1] = 1
			place[meanings[s.variable].Module>>1] = 1
			count++
		}
	}
	place[0] = 0
	moved := func(f Ref) Ref { return Ref(place[f>>1]<<1) | f&1 }
	d := &Diagram{steps: make([]step, events+1, events+1+count), events: events}
	for i := first; i < size; i++ {
		if place[i] != 0 {
			s := at(i)
			place[i] = uint32(len(d.steps))
			d.steps = append(d.steps, step{s.variable, moved(s.low), moved(s.high)})
		}
	}
	for _, meaning := range meanings {
		if meaning.Event >= 0 {
			d.meanings = append(d.meanings, Ref(meaning.Event+1)<<1)
		} else {
			d.meanings = append(d.meanings, moved(meaning.Module))
		}
	}
	for _, root := range roots {
		d.Roots = append(d.Roots, moved(root))
	}
	return d
}

// meaning is the inverse of what extract does.
func (d *Diagram) meaning(variable uint32) Meaning {
	if f := d.meanings[variable]; f > False && int(f>>1) <= d.events {
		return Meaning{Event: int(f>>1) - 1}
	}
	return Meaning{-1, d.meanings[variable]}
}

// Part returns the diagram of some of the roots.
func (d *Diagram) Part(roots []int) *Diagram {
	refs := make([]Ref, len(roots))
	meanings := make([]Meaning, len(d.meanings))
	for i, root := range roots {
		refs[i] = d.Roots[root]
	}
	if 2*len(roots) > len(d.Roots)+1 {
		return &Diagram{steps: d.steps, events: d.events, meanings: d.meanings, Roots: refs}
	}
	for variable := range meanings {
		meanings[variable] = d.meaning(uint32(variable))
	}
	return extract(len(d.steps), d.events+1, d.events, refs, meanings, func(i int) step { return d.steps[i] })
}

// Program is a diagram with room to evaluate it. It is not safe for concurrent use.
type Program struct {
	*Diagram
	values []float64 // indexed by Ref

	ranges, reach []interval.Interval
}

// Program returns a new one.
func (d *Diagram) Program() *Program {
	p := &Program{Diagram: d, values: make([]float64, 2*len(d.steps))}
	p.values[True] = 1
	return p
}

// Evaluate finds the chance of every root, for independent events. It only
// adds and multiplies non-negative numbers, so the tiniest results keep their
// relative accuracy.
func (p *Program) Evaluate(events []Chance) {
	values := p.values
	for event, chance := range events {
		values[2*event+2], values[2*event+3] = chance.True, chance.False
	}
	for i := p.events + 1; i < len(p.steps); i++ {
		s := p.steps[i]
		yes := values[p.meanings[s.variable]]
		no := values[p.meanings[s.variable]^1]
		values[2*i] = yes*values[s.high] + no*values[s.low]
		values[2*i+1] = yes*values[s.high^1] + no*values[s.low^1]
	}
}

// Root returns the chance of the i-th root at the last evaluation.
func (p *Program) Root(i int) Chance {
	c := Chance{p.values[p.Roots[i]], p.values[p.Roots[i]^1]}
	// The smaller side is the more accurate, and rounding must not pass 1.
	if c.True > c.False {
		c.True = 1 - c.False
	} else {
		c.False = 1 - c.True
	}
	return c
}

// Slopes writes the derivative of the first root's probability by each event's.
// A derivative is a difference of probabilities that may be nearly equal, so those
// are found to twice the precision.
func (d *Diagram) Slopes(events []Chance, slopes []float64) {
	values := make([]wide.Number, 2*len(d.steps))
	weights := make([]float64, len(d.steps))
	d.evaluateWide(events, values)
	sign := func(f Ref) float64 { return float64(1 - 2*int(f&1)) }
	weights[d.Roots[0]>>1] = sign(d.Roots[0])
	for i := len(d.steps) - 1; i > d.events; i-- {
		s, weight := d.steps[i], weights[i]
		variable := d.meanings[s.variable]
		weights[s.high>>1] += weight * values[variable].High * sign(s.high)
		weights[s.low>>1] += weight * values[variable^1].High * sign(s.low)
		weights[variable>>1] += weight * s.gain(values) * sign(variable)
	}
	copy(slopes, weights[1:d.events+1])
}

// evaluateWide is Evaluate to twice the precision. Values is indexed by Ref.
func (d *Diagram) evaluateWide(events []Chance, values []wide.Number) {
	values[True].High = 1
	for event, chance := range events {
		yes, no := &values[2*event+2], &values[2*event+3]
		*yes, *no = (wide.Number{High: chance.True}), wide.Sum(1, -chance.True)
		if chance.True > chance.False {
			*yes, *no = wide.Sum(1, -chance.False), wide.Number{High: chance.False}
		}
	}
	for i := d.events + 1; i < len(d.steps); i++ {
		s := d.steps[i]
		yes := values[d.meanings[s.variable]]
		no := values[d.meanings[s.variable]^1]
		values[2*i] = yes.Mul(values[s.high]).Plus(no.Mul(values[s.low]))
		values[2*i+1] = yes.Mul(values[s.high^1]).Plus(no.Mul(values[s.low^1]))
	}
}

// gain returns P(high) − P(low), subtracted on the side where the numbers are small.
func (s step) gain(values []wide.Number) float64 {
	if values[s.low].High > 0.5 {
		return values[s.low^1].Minus(values[s.high^1]).High
	}
	return values[s.high].Minus(values[s.low]).High
}

// Enclose bounds the first root's probability while each event's moves over
// a range, and writes bounds on its derivative by each into slopes.
func (p *Program) Enclose(events, slopes []interval.Interval) interval.Interval {
	if p.ranges == nil {
		p.ranges = make([]interval.Interval, len(p.values))
		p.reach = make([]interval.Interval, len(p.values))
		p.ranges[True] = interval.Point(1)
	}
	for event, r := range events {
		p.ranges[2*event+2], p.ranges[2*event+3] = r, interval.Point(1).Sub(r)
	}
	for i := p.events + 1; i < len(p.steps); i++ {
		s := p.steps[i]
		v := p.ranges[p.meanings[s.variable]]
		for flip := range Ref(2) {
			high, low := p.ranges[s.high^flip], p.ranges[s.low^flip]
			p.ranges[Ref(2*i)|flip] = interval.Interval{
				Low:  min(v.Low*high.Low+(1-v.Low)*low.Low, v.High*high.Low+(1-v.High)*low.Low),
				High: max(v.Low*high.High+(1-v.Low)*low.High, v.High*high.High+(1-v.High)*low.High),
			}
		}
	}
	// The derivative sums, over a variable's nodes, the weight of reaching the
	// node times the difference between its branches.
	clear(p.reach)
	p.reach[p.Roots[0]] = interval.Point(1)
	for f := Ref(len(p.reach) - 1); int(f>>1) > p.events; f-- {
		reach := p.reach[f].Clamp(-1, 1)
		if reach.IsZero() {
			continue
		}
		s := p.steps[f>>1]
		variable := p.meanings[s.variable]
		high := s.high ^ f&1
		low := s.low ^ f&1
		p.reach[variable] = p.reach[variable].Add(reach.Mul(p.ranges[high].Sub(p.ranges[low])))
		p.reach[high] = p.reach[high].Add(reach.Mul(p.ranges[variable]))
		p.reach[low] = p.reach[low].Add(reach.Mul(interval.Point(1).Sub(p.ranges[variable])))
	}
	for event := range slopes {
		slopes[event] = p.reach[2*event+2]
	}
	return p.ranges[p.Roots[0]]
}
