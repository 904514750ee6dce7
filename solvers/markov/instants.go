package markov

import (
	"context"
	"errors"
	"slices"
)

// WithoutInstants returns the chain of the states in which time passes, and
// lists those. It is for a chain whose Hold is 0 or 1 throughout.
func (c *Chain) WithoutInstants(ctx context.Context) (*Chain, []int32, error) {
	n := c.States()
	kept := make([]int32, 0, n)
	place := make([]int32, n)
	for state := range n {
		place[state] = int32(len(kept))
		if c.hold(state) > 0 {
			kept = append(kept, int32(state))
		}
	}
	if len(kept) == n {
		return &Chain{Rows: c.Rows, Initial: c.Initial}, kept, nil
	}
	if err := c.checkTimePasses(); err != nil {
		return nil, nil, err
	}
	// The initial distribution goes along as the row of one more state.
	rows := Rows[float64]{slices.Clip(c.Ends), slices.Clip(c.To), slices.Clip(c.Rate)}
	for state, p := range c.Initial {
		if p > 0 {
			rows.Add(state, p)
		}
	}
	rows.EndState()
	e := newEliminator(&rows)
	for state := n - 1; state >= 0; state-- {
		if state%1024 == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		if c.hold(state) == 0 && !e.remove(int32(state)) {
			return nil, nil, errRange
		}
		if e.links > lastLinks+2*len(c.To) {
			return nil, nil, errors.New("removing the immediate steps leaves too many transitions; " +
				"give them priorities, or simulate")
		}
	}
	reduced := &Chain{Initial: make([]float64, len(kept))}
	for _, state := range kept {
		for _, l := range e.out[state] {
			reduced.Add(int(place[l.state]), l.rate)
		}
		reduced.EndState()
	}
	for _, l := range e.out[n] {
		reduced.Initial[place[l.state]] = l.rate
	}
	return reduced, kept, nil
}

func (c *Chain) checkTimePasses() error {
	class, classes := classify(&c.Rows, c.Initial)
	timed := make([]bool, classes)
	for state, number := range class {
		if number >= 0 && c.hold(state) > 0 {
			timed[number] = true
		}
	}
	first := slices.Index(timed, false)
	if first < 0 {
		return nil
	}
	trap := &TimelessError{}
	for state, number := range class {
		if int(number) == first {
			trap.States = append(trap.States, state)
		}
	}
	return trap
}

// Transitions returns where a state leads, and at what rates.
func (c *Chain) Transitions(state int) ([]int32, []float64) { return c.row(state) }
