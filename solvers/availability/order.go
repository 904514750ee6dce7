package availability

import (
	"slices"

	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/interval"
)

// The proof of directions takes time in the cube of the states.
const maxOrdered = 200

// Directions returns, for each fuzzy input, which way it is proven to move the
// probability of being down, at every time and over the whole support. With
// absorbing set, that is the probability of having failed.
//
// The derivative by the rate from i to j is an integral of f(j) − f(i), where f
// is that probability from a given start. So its sign is known if one of the two
// states is no worse than the other.
func (s *Solver) Directions(absorbing bool) []fuzzy.Direction {
	m := s.model
	directions := make([]fuzzy.Direction, len(s.Inputs()))
	if len(directions) == 0 {
		return directions
	}
	slots := s.binding.Over(fuzzy.Box(s.Inputs(), 0))
	var o *ordering
	if m.Step == 0 && m.markovian(absorbing) && len(m.States) <= maxOrdered {
		o = newOrdering(m, absorbing, slots)
	}
	// effects is in the order of the binding's formulas.
	var effects []fuzzy.Direction
	for i, state := range m.States {
		if state.Initial != nil {
			effects = append(effects, fuzzy.Either)
		}
		for _, t := range state.Transitions {
			effect := fuzzy.Either
			if absorbing && state.Down {
				effect = fuzzy.Flat
			} else if o != nil {
				effect = o.effect(i, t.To)
			}
			effects = append(effects, slices.Repeat([]fuzzy.Direction{effect}, len(t.Args))...)
		}
	}
	formulas := m.Formulas(false)
	for input := range directions {
		s.binding.Differentiate(input, func(i int) {
			directions[input] |= fuzzy.DirectionOf(formulas[i].Enclose(slots).Slope).Through(effects[i])
		})
	}
	return directions
}

// ordering is the greatest relation "no worse than" that a coupling keeps up:
// whenever a move of one copy of the chain alone would break the order, the
// other copy has a move at least as fast to go with it.
type ordering struct {
	noWorse [][]bool
	moves   [][]move
}

type move struct {
	to   int
	text string
	rate interval.Interval
}

func newOrdering(m *Model, absorbing bool, slots []expr.Dual) *ordering {
	n := len(m.States)
	o := &ordering{make([][]bool, n), make([][]move, n)}
	for i, state := range m.States {
		for _, other := range m.States {
			o.noWorse[i] = append(o.noWorse[i], !state.Down || other.Down)
		}
		for _, t := range m.exits(i, absorbing) {
			o.moves[i] = append(o.moves[i], move{t.To, t.Args[0].String(), t.Args[0].Enclose(slots).Value})
		}
	}
	for changed := true; changed; {
		changed = false
		for i := range n {
			for j := range n {
				if i != j && o.noWorse[i][j] && !o.couples(i, j) {
					o.noWorse[i][j] = false
					changed = true
				}
			}
		}
	}
	return o
}

func (o *ordering) couples(better, worse int) bool {
	var usedBetter, usedWorse []int
	freeBetter := func(a move) bool { return o.noWorse[a.to][worse] }
	freeWorse := func(b move) bool { return o.noWorse[better][b.to] }
	// What is left of the faster of a pair must be harmless by itself.
	pair := func(a, b move) bool {
		same := a.text == b.text || a.rate.Width() == 0 && a.rate == b.rate
		return o.noWorse[a.to][b.to] &&
			(same || freeBetter(a) && a.rate.Low >= b.rate.High || freeWorse(b) && b.rate.Low >= a.rate.High)
	}
	match := func(i, j int) bool {
		if slices.Contains(usedBetter, i) || slices.Contains(usedWorse, j) ||
			!pair(o.moves[better][i], o.moves[worse][j]) {
			return false
		}
		usedBetter = append(usedBetter, i)
		usedWorse = append(usedWorse, j)
		return true
	}
	for i, a := range o.moves[better] {
		found := freeBetter(a)
		for j := 0; j < len(o.moves[worse]) && !found; j++ {
			found = match(i, j)
		}
		if !found {
			return false
		}
	}
	for j, b := range o.moves[worse] {
		found := freeWorse(b) || slices.Contains(usedWorse, j)
		for i := 0; i < len(o.moves[better]) && !found; i++ {
			found = match(i, j)
		}
		if !found {
			return false
		}
	}
	return true
}

// effect is the direction in which the rate from one state to another moves the
// probability of being down.
func (o *ordering) effect(from, to int) (d fuzzy.Direction) {
	if !o.noWorse[to][from] {
		d |= fuzzy.Rising
	}
	if !o.noWorse[from][to] {
		d |= fuzzy.Falling
	}
	return d
}
