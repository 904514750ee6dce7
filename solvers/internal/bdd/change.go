package bdd

import "math"

// A change remembers up to so many pairs of functions, which take about 200 MB.
const maxPairs = 5_000_000

// Change is an instant at which any number of independent events may turn. It finds the joint probability
// of one function just before and another just after, by Shannon's expansion of both at once.
type Change struct {
	diagram *Diagram
	before  []Chance
	turns   []Flow
	// moves marks the steps that depend on an event which may turn.
	moves []bool
	known map[[2]Ref]float64
}

// Change returns one from the chances just before, and the probability that each event turns.
func (d *Diagram) Change(before []Chance, turns []Flow) *Change {
	c := &Change{diagram: d, before: before, turns: turns, known: map[[2]Ref]float64{}}
	c.moves = make([]bool, len(d.steps))
	for event, turn := range turns {
		c.moves[event+1] = turn != Flow{}
	}
	for i := d.events + 1; i < len(d.steps); i++ {
		s := d.steps[i]
		c.moves[i] = c.moves[d.meanings[s.variable]>>1] || c.moves[s.high>>1] || c.moves[s.low>>1]
	}
	return c
}

// Rise returns the probability that the i-th root is false before and true after. Err says whether it holds.
func (c *Change) Rise(i int) float64 { return c.Entry(i, i) }

// Entry returns the probability that one root is false before, and another true after.
func (c *Change) Entry(outside, into int) float64 {
	return c.both(c.diagram.Roots[outside].Not(), c.diagram.Roots[into])
}

// Err returns ErrTooLarge if the pairs have outgrown their limit.
func (c *Change) Err() error {
	if len(c.known) > maxPairs {
		return ErrTooLarge
	}
	return nil
}

// both returns P(f before ∧ g after).
func (c *Change) both(f, g Ref) float64 {
	d := c.diagram
	switch {
	case f == False || g == False || f == g.Not() && !c.moves[f>>1] || len(c.known) > maxPairs:
		return 0
	case f == True && g == True:
		return 1
	case f != True && int(f>>1) <= d.events:
		return c.ofEvent(int(f>>1)-1, f&1 == 0, g&1 == 0)
	}
	if p, known := c.known[[2]Ref{f, g}]; known {
		return p
	}
	variable := min(d.top(f), d.top(g))
	v := d.meanings[variable]
	before := d.branches(f, variable)
	after := d.branches(g, variable)
	sum := 0.0
	for was := range Ref(2) {
		for is := range Ref(2) {
			if p := c.both(v^was, v^is); p > 0 {
				sum += p * c.both(before[was], after[is])
			}
		}
	}
	c.known[[2]Ref{f, g}] = sum
	return sum
}

func (c *Change) ofEvent(event int, was, is bool) float64 {
	turn := c.turns[event]
	switch {
	case was && is:
		return max(c.before[event].True-turn.Fall, 0)
	case was:
		return turn.Fall
	case is:
		return turn.Rise
	}
	return max(c.before[event].False-turn.Rise, 0)
}

func (d *Diagram) top(f Ref) uint32 {
	if f == True {
		return math.MaxUint32
	}
	return d.steps[f>>1].variable
}

// branches returns a function with a variable true, and with it false. No variable of it may come earlier.
func (d *Diagram) branches(f Ref, variable uint32) [2]Ref {
	if d.top(f) != variable {
		return [2]Ref{f, f}
	}
	s := d.steps[f>>1]
	return [2]Ref{s.high ^ f&1, s.low ^ f&1}
}
