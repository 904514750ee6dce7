package dynamic

import (
	"container/heap"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/progress"
	"ramify/solvers/markov"
)

// This file follows only the likeliest states of a large chain: the finite state projection of Munsky and Khammash
// (2006). A state that has been reached and not followed is on the frontier, and has no transitions. Up to the
// horizon, no probability of that chain differs from the true one by more than the probability of the frontier then.
// Estimates only choose what is followed next, and the bound does not rest on them.

const (
	// A chain is followed whole if that takes no more than so many transitions times nodes: about a tenth of a second.
	workOnWhole = 4e6
	// Each round may follow so many times as many states as all before it.
	growth = 2
	// An answer is refused if, with no room for more states, the frontier is above this share of it.
	worstShare = 0.1
)

// acceptedShare is how likely the frontier may be, as a share of the least likely output. It is below all digits shown
// at first, and rises once so many transitions have taken about one second, and then five.
func acceptedShare(transitions int) float64 {
	switch {
	case transitions < 300_000:
		return 1e-9
	case transitions < 1_500_000:
		return 1e-6
	}
	return 1e-3
}

// candidate is a state of the frontier, with an estimate of the probability that it is reached.
type candidate struct {
	state  int
	weight float64
}

// candidates is a heap, with the likeliest on top. A state may be in it several times.
type candidates []candidate

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(i, j int) bool { return c[i].weight > c[j].weight }
func (c candidates) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)        { *c = append(*c, x.(candidate)) }
func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}

// projection is an explorer that takes states in any order.
type projection struct {
	*explorer
	queue candidates
	// marks has an entry for each state that has been reached, and followed counts those that are not on the frontier.
	marks     []mark
	followed  int
	hasNoRoom bool
}

type mark struct {
	isFollowed bool
	// from and to are where its transitions lie in the explorer's lists.
	from, to int32
	// weight is the estimate so far, and queued that with which it was last put into the queue.
	weight, queued float64
}

func (e *explorer) followLikeliest(ctx context.Context) error {
	p := &projection{explorer: e}
	for state, chance := range e.Initial {
		p.credit(state, chance)
	}
	isCheap := func() bool { return float64(len(e.To)*e.Nodes()) < workOnWhole }
	if err := p.grow(ctx, 0, isCheap); err != nil {
		return err
	}
	for {
		chain := markov.Chain{Rows: p.rows(), Initial: e.Initial}
		var least float64
		var err error
		e.lost = 0
		if p.followed < len(e.keys) {
			e.lost, least, err = p.weigh(ctx, &chain)
		}
		accepted := max(acceptedShare(len(e.To)), e.share) * least
		switch {
		case err != nil:
			return err
		case e.lost <= accepted || p.hasNoRoom && e.lost <= worstShare*least:
			e.Chain = chain
			return nil
		case p.hasNoRoom:
			return tooLarge(e.limit)
		}
		// Each round takes some three times as long as the last, and gains about as many digits.
		if accepted > 0 {
			progress.Report(ctx, math.Pow(min(math.Log(e.lost)/math.Log(accepted), 1), 3))
		}
		// The frontier grows with the round, so each state of it gets a small part of what is accepted.
		floor := accepted / float64(10*len(p.queue))
		most := (1 + growth) * p.followed
		if err := p.grow(ctx, floor, func() bool { return p.followed <= most }); err != nil {
			return err
		}
	}
}

// credit adds to the estimate of a state.
func (p *projection) credit(state int, weight float64) {
	for len(p.marks) <= state {
		p.marks = append(p.marks, mark{queued: -1})
	}
	m := &p.marks[state]
	m.weight += weight
	if !m.isFollowed && m.weight > 2*m.queued {
		m.queued = m.weight
		heap.Push(&p.queue, candidate{state, m.weight})
	}
}

// grow follows the likeliest states, down to a floor and while it may go on.
func (p *projection) grow(ctx context.Context, floor float64, goesOn func() bool) error {
	for len(p.queue) > 0 && p.queue[0].weight >= floor && !p.hasNoRoom && goesOn() {
		state := heap.Pop(&p.queue).(candidate).state
		if p.marks[state].isFollowed {
			continue
		}
		if p.followed%statesPerCancelCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		p.follow(state)
	}
	return nil
}

func (p *projection) follow(state int) {
	from := len(p.To)
	p.expand(state)
	if p.isFull() {
		// Some of its transitions may be missing, so it stays on the frontier.
		p.To = p.To[:from]
		p.Rate = p.Rate[:from]
		p.hasNoRoom = true
		p.credit(len(p.keys)-1, 0)
		return
	}
	m := &p.marks[state]
	m.isFollowed = true
	m.from = int32(from)
	m.to = int32(len(p.To))
	p.followed++
	// A transition must win the race, and within the horizon.
	weight := m.weight * min(1/floats.Sum(p.Rate[from:]), p.horizon)
	for i := from; i < len(p.To); i++ {
		target := int(p.To[i])
		p.credit(target, weight*p.Rate[i])
		if p.absorbing && p.outcomes[target] != 0 && !p.marks[target].isFollowed {
			p.marks[target].isFollowed = true // It has no transitions to follow.
			p.followed++
		}
	}
}

// rows returns the transitions so far in the order of their states.
func (p *projection) rows() markov.Rows[float64] {
	rows := markov.Rows[float64]{To: make([]int32, 0, len(p.To)), Rate: make([]float64, 0, len(p.To))}
	for _, m := range p.marks {
		rows.To = append(rows.To, p.To[m.from:m.to]...)
		rows.Rate = append(rows.Rate, p.Rate[m.from:m.to]...)
		rows.EndState()
	}
	return rows
}

// weigh solves the chain at the horizon, and replaces the estimates of the frontier by its true probabilities. It
// returns their sum, and the probability of the least likely output among the states that were followed.
func (p *projection) weigh(ctx context.Context, chain *markov.Chain) (lost, least float64, err error) {
	everyState := markov.Observer{Size: chain.States(), Read: func(p, out []float64) { floats.Add(out, p) }}
	samples, _, err := chain.Transient(progress.With(ctx, func(float64) {}), []float64{p.horizon}, everyState)
	if err != nil {
		return 0, 0, err
	}
	p.queue = p.queue[:0]
	outputs := make([]float64, len(p.request.outputs))
	for state, chance := range samples[0].Value {
		if m := &p.marks[state]; !m.isFollowed {
			lost += chance
			m.weight = chance
			m.queued = chance
			p.queue = append(p.queue, candidate{state, chance})
			continue
		}
		for i := range outputs {
			outputs[i] += chance * float64(p.outcomes[state]>>i&1)
		}
	}
	heap.Init(&p.queue)
	return lost, floats.Min(outputs), nil
}
