package stateclass

import (
	"container/heap"
	"math"
	"slices"

	"ramify/solvers/stateclass/internal/density"
	"ramify/solvers/stateclass/internal/zone"
)

// A class is dropped when so small a share of its like has gone before it. That
// ends cycles, and keeps the relative accuracy of rare markings.
const negligibleShare = 1e-14

// class is one piece of density in a discrete state. The survival of the running
// timers is not in it yet.
type class struct {
	classKey
	piece density.Piece
	// Classes are taken by their earliest age and then by depth, so that most
	// which can be added are there in time.
	age   int64
	depth int
	// mass is that of a class which has been put off.
	mass   float64
	queued bool
}

type classKey struct {
	discrete *discreteState
	zone     string
}

type queue []*class

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool {
	return q[i].age < q[j].age || q[i].age == q[j].age && q[i].depth < q[j].depth
}
func (q *queue) Push(c any) { *q = append(*q, c.(*class)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = slices.Delete(*q, len(*q)-1, len(*q))
	return last
}

// tally is the mass that has passed through a class. That of the first is worked
// out only if a second comes.
type tally struct {
	first []density.Piece
	mass  float64
}

// tree enumerates the classes that follow from some first ones.
type tree struct {
	*solver
	// stay is told of the time spent in a discrete state, whose now is any instant of it.
	stay func(x *discreteState, pieces []density.Piece)
	// leave, if it is set, takes the regenerations after the first.
	leave func(x *discreteState, pieces []density.Piece)
	// fired, if it is set, is told the probability of each move.
	fired func(m *move, chance density.Number)
	// counted, if it is set, is told when each move is made, as the now of a discrete state that it may lead to.
	counted func(m *move, x *discreteState, pieces []density.Piece)

	// extraBudget, if it is set, is work beyond a quick budget that is allowed as the age nears the horizon.
	extraBudget float64

	queue    queue
	pending  map[classKey]*class
	deferred []*class
	// flattenable holds the newer classes of each discrete state that has two epochs.
	flattenable map[*discreteState][]*class
	seen        map[classKey]*tally
	lost        float64
}

func (s *solver) newTree() *tree {
	return &tree{
		solver:      s,
		pending:     map[classKey]*class{},
		seen:        map[classKey]*tally{},
		flattenable: map[*discreteState][]*class{},
	}
}

func (t *tree) push(x *discreteState, p density.Piece, depth int) {
	var age int64
	if x.origin != never {
		// The horizon is a tick past the last time, for what fires exactly then.
		age = x.now.offset - p.Zone.Most(0, x.now.epoch)
		if age >= t.horizon-1 && x.now.epoch > 0 {
			return
		}
	}
	key := classKey{x, p.Zone.Key()}
	c := t.pending[key]
	if c == nil {
		c = &class{classKey: key, piece: p, age: age, depth: depth}
		t.pending[key] = c
		if x.epochs == 2 {
			t.flattenable[x] = append(t.flattenable[x], c)
		}
	} else {
		c.piece = t.algebra.Sum(c.piece, p)
	}
	t.algebra.Work += workPerClass
	if !c.queued {
		c.queued = true
		c.depth = depth
		heap.Push(&t.queue, c)
	}
}

// grow expands every class of at least the given probability, and puts off the rest.
func (t *tree) grow(floor float64) error {
	for _, c := range t.deferred {
		if !c.queued && t.pending[c.classKey] == c {
			c.queued = true
			heap.Push(&t.queue, c)
		}
	}
	t.deferred = nil
	for len(t.queue) > 0 && t.fault() == nil {
		c := heap.Pop(&t.queue).(*class)
		if t.pending[c.classKey] != c || t.flatten(c) {
			continue
		}
		x := c.discrete
		pieces := []density.Piece{c.piece}
		before := t.seen[c.classKey]
		c.queued = false
		if t.leave != nil && c.depth > 0 && x.regenerates() {
			delete(t.pending, c.classKey)
			t.leave(x, pieces)
			continue
		}
		if floor > 0 || before != nil {
			c.mass = t.mass(x, pieces)
		}
		if before != nil && before.first != nil {
			before.mass = t.mass(x, before.first)
			before.first = nil
		}
		switch {
		case before != nil && c.mass <= negligibleShare*before.mass:
			t.lost += c.mass
			delete(t.pending, c.classKey)
			continue
		case c.mass < floor:
			t.deferred = append(t.deferred, c)
			continue
		case before != nil:
			before.mass += c.mass
		case floor > 0:
			t.seen[c.classKey] = &tally{mass: c.mass}
		default:
			t.seen[c.classKey] = &tally{first: pieces}
		}
		delete(t.pending, c.classKey)
		t.expand(c)
		if len(t.seen)+len(t.pending) > maxHeld {
			t.algebra.Err = density.ErrWork
		}
	}
	return t.fault()
}

// flatten replaces the classes that wait in the discrete state of c by fewer, if it can.
func (t *tree) flatten(c *class) bool {
	x := c.discrete
	line := slices.DeleteFunc(t.flattenable[x], func(other *class) bool { return t.pending[other.classKey] != other })
	delete(t.flattenable, x)
	if len(line) < 3 || !slices.Contains(line, c) {
		if len(line) > 0 {
			t.flattenable[x] = line
		}
		return false
	}
	var pieces []density.Piece
	for _, other := range line {
		pieces = append(pieces, other.piece)
	}
	pieces = t.algebra.Flatten(pieces)
	if len(pieces) >= len(line) {
		return false
	}
	for _, other := range line {
		delete(t.pending, other.classKey)
	}
	for _, p := range pieces {
		t.push(x, p, c.depth)
	}
	delete(t.flattenable, x)
	return true
}

// left returns the probability of all that has not been followed.
func (t *tree) left() float64 {
	left := t.lost
	counted := map[*class]bool{}
	for _, c := range t.deferred {
		if t.pending[c.classKey] == c && !counted[c] {
			left += c.mass
			counted[c] = true
		}
	}
	return left
}

// mass bounds the probability of some pieces.
func (s *solver) mass(x *discreteState, pieces []density.Piece) float64 {
	total := s.algebra.Total(s.survive(pieces, x.timers, x.now))
	return math.Abs(total.Value) + math.Abs(total.Noise)
}

// survive multiplies by the chance that some timers outlast an instant.
func (s *solver) survive(pieces []density.Piece, timers []timer, at instant) []density.Piece {
	for _, t := range timers {
		if t.law.hasDensity() {
			pieces = s.multiply(pieces, t.law.Survival, at, t.start)
		}
	}
	return pieces
}

func (s *solver) multiply(pieces, h []density.Piece, at, start instant) (product []density.Piece) {
	for _, p := range pieces {
		product = s.algebra.Times(product, p, h, at.epoch, start.epoch, at.offset-start.offset)
	}
	return product
}

func (s *solver) integrate(pieces []density.Piece, epoch int) (rest []density.Piece) {
	for _, p := range pieces {
		rest = s.algebra.Integrate(rest, p, epoch)
	}
	return s.algebra.Merged(rest)
}

func (s *solver) take(step *step, pieces []density.Piece, factor float64) []density.Piece {
	for _, epoch := range step.drop {
		pieces = s.integrate(pieces, epoch)
	}
	moved := make([]density.Piece, len(pieces))
	for i, p := range pieces {
		for epoch, ticks := range step.shift {
			p = p.Shift(epoch, ticks)
		}
		moved[i] = p.Scaled(factor)
	}
	return moved
}

// byAge returns the density of the age at a discrete state's now, as pieces of two
// instants; or one piece of one instant if that age is fixed.
func (s *solver) byAge(x *discreteState, pieces []density.Piece) []density.Piece {
	pieces = s.survive(pieces, x.timers, x.now)
	for epoch := x.epochs - 1; epoch > 0; epoch-- {
		if epoch != x.now.epoch {
			pieces = s.integrate(pieces, epoch)
		}
	}
	if x.now.epoch == 0 {
		return pieces
	}
	return s.take(&step{shift: []int64{0, x.now.offset}}, pieces, 1)
}

func (t *tree) expand(c *class) {
	x := c.discrete
	w := t.wait(c.discrete)
	t.classes++
	if t.extraBudget > 0 {
		t.algebra.Budget = max(t.algebra.Budget, int(Quick)+int(t.extraBudget*float64(c.age)/float64(t.horizon)))
	}
	stay, ok := t.algebra.Wait(c.piece, x.now.epoch, x.now.offset, w.rate, func(z zone.Zone) (zone.Zone, bool) {
		return t.confine(x, z)
	})
	if !ok {
		return
	}
	stays := t.take(&w.step, []density.Piece{stay}, 1)
	t.stay(w.to, stays)
	for _, m := range w.moves {
		pieces := stays
		at := w.to.now
		rate := m.rate
		if m.hasDensity() {
			pieces = t.multiply(stays, m.timer.law.Density, at, m.timer.start)
			rate = 1
		} else if m.fixed() {
			pieces = nil
			at = m.due
			rate = 1
			for _, p := range stays {
				if face, ok := t.algebra.Face(p, at.epoch, at.offset); ok {
					pieces = append(pieces, face)
				}
			}
		}
		if len(pieces) == 0 {
			continue
		}
		for _, o := range t.outcomes(w, m) {
			for _, p := range t.take(&o.step, t.survive(pieces, o.cut, o.at), rate*o.chance) {
				t.push(o.to, p, c.depth+1)
			}
		}
		if outcomes := t.outcomes(w, m); t.counted != nil && len(outcomes) > 0 {
			o := &outcomes[0]
			t.counted(m, o.to, t.take(&o.step, t.survive(pieces, o.cut, o.at), rate))
		}
		if t.fired != nil {
			var chance density.Number
			others := slices.DeleteFunc(slices.Clone(w.to.timers), func(other timer) bool {
				return other.transition == m.transition
			})
			chance.Add(t.algebra.Total(t.survive(pieces, others, at)), rate)
			t.fired(m, chance)
		}
	}
}
