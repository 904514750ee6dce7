package bdd

import "ramify/solvers/interval"

// Chance holds a probability and its complement, each to full relative
// accuracy, so that neither has to be found by subtracting from 1.
type Chance struct{ True, False float64 }

// Program is the part of a diagram that some functions need, children first,
// with room to evaluate it. It is not safe for concurrent use.
type Program struct {
	steps  []step
	roots  []Ref
	values []float64 // indexed by Ref

	ranges, reach []interval.Interval
}

type step struct {
	variable  uint32
	low, high Ref
}

// Program extracts roots, and renames each variable v to rename[v].
func (b *Builder) Program(roots []Ref, rename []int) *Program {
	place := make([]uint32, len(b.nodes))
	for _, root := range roots {
		place[root>>1] = 1
	}
	size := 1
	for i := len(b.nodes) - 1; i > 0; i-- {
		if n := &b.nodes[i]; place[i] != 0 {
			place[n.low>>1], place[n.high>>1] = 1, 1
			size++
		}
	}
	place[0] = 0
	moved := func(f Ref) Ref { return Ref(place[f>>1]<<1) | f&1 }
	p := &Program{steps: make([]step, 1, size), values: make([]float64, 2*size)}
	for i := 1; i < len(b.nodes); i++ {
		if n := &b.nodes[i]; place[i] != 0 {
			place[i] = uint32(len(p.steps))
			p.steps = append(p.steps, step{uint32(rename[n.variable]), moved(n.low), moved(n.high)})
		}
	}
	for _, root := range roots {
		p.roots = append(p.roots, moved(root))
	}
	p.values[True] = 1
	return p
}

// Evaluate finds the chance of every root, for independent variables. It only
// adds and multiplies non-negative numbers, so the tiniest results keep their
// relative accuracy.
func (p *Program) Evaluate(variables []Chance) {
	values := p.values
	for i := 1; i < len(p.steps); i++ {
		s := p.steps[i]
		v := variables[s.variable]
		values[2*i] = v.True*values[s.high] + v.False*values[s.low]
		values[2*i+1] = v.True*values[s.high^1] + v.False*values[s.low^1]
	}
}

// Root returns the chance of the i-th root at the last evaluation.
func (p *Program) Root(i int) Chance {
	c := Chance{p.values[p.roots[i]], p.values[p.roots[i]^1]}
	// The smaller side is the more accurate, and rounding must not pass 1.
	if c.True > c.False {
		c.True = 1 - c.False
	} else {
		c.False = 1 - c.True
	}
	return c
}

// Enclose bounds the first root's probability while each variable's moves over
// a range, and writes bounds on its derivative by each into slopes.
func (p *Program) Enclose(variables, slopes []interval.Interval) interval.Interval {
	if p.ranges == nil {
		p.ranges, p.reach = make([]interval.Interval, len(p.values)), make([]interval.Interval, len(p.values))
		p.ranges[True] = interval.Point(1)
	}
	for i := 1; i < len(p.steps); i++ {
		s := p.steps[i]
		v := variables[s.variable]
		for flip := range Ref(2) {
			high, low := p.ranges[s.high^flip], p.ranges[s.low^flip]
			p.ranges[Ref(2*i)|flip] = interval.Interval{
				Low:  min(v.Low*high.Low+(1-v.Low)*low.Low, v.High*high.Low+(1-v.High)*low.Low),
				High: max(v.Low*high.High+(1-v.Low)*low.High, v.High*high.High+(1-v.High)*low.High),
			}
		}
	}
	// The derivative sums, over a variable's nodes, the chance of reaching the
	// node times the difference between its branches.
	clear(p.reach)
	clear(slopes)
	p.reach[p.roots[0]] = interval.Point(1)
	for f := Ref(len(p.reach) - 1); f > False; f-- {
		reach := p.reach[f].Clamp(0, 1)
		if reach.IsZero() {
			continue
		}
		s := p.steps[f>>1]
		v, high, low := variables[s.variable], s.high^f&1, s.low^f&1
		slopes[s.variable] = slopes[s.variable].Add(reach.Mul(p.ranges[high].Sub(p.ranges[low])))
		p.reach[high] = p.reach[high].Add(reach.Mul(v))
		p.reach[low] = p.reach[low].Add(reach.Mul(interval.Point(1).Sub(v)))
	}
	return p.ranges[p.roots[0]]
}
