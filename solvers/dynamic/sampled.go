package dynamic

import (
	"context"
	"math/bits"
	"slices"

	"fmt"
	"math"

	"ramify/internal/figure"
	"ramify/internal/progress"
)

// sourceState is a joint state of the sources, with the source states that may follow it.
type sourceState struct {
	states  []int
	next    []int32
	chances []float64
}

// sampledChain is the chain of a sampled tree. A state is a source state and the memories
// of the gates, and has one target for each source state that may follow.
type sampledChain struct {
	*Tree
	sources      []*source
	sourceStates []sourceState

	sourceStateOf []int32
	outcomes      []outcome
	targets       []int32
	// initial holds the probabilities of the first states, in which no gate has been evaluated.
	initial []float64
}

// A sampled chain may have so many transitions for each state that it is allowed.
const movesPerState = 30

// product visits every choice of one option for each source.
func product(options func(source int) []int, choice []int, source int, visit func() bool) bool {
	if source == len(choice) {
		return visit()
	}
	for _, choice[source] = range options(source) {
		if !product(options, choice, source+1, visit) {
			return false
		}
	}
	return true
}

func (c *sampledChain) findSourceStates(limit int) bool {
	numbers := map[uint64]int32{}
	choice := make([]int, len(c.sources))
	moves := 0
	number := func() int32 {
		var key uint64
		for i, state := range choice {
			key = key*uint64(len(c.sources[i].initial)) + uint64(state)
		}
		if _, known := numbers[key]; !known {
			numbers[key] = int32(len(c.sourceStates))
			c.sourceStates = append(c.sourceStates, sourceState{states: slices.Clone(choice)})
		}
		return numbers[key]
	}
	fits := product(func(source int) (states []int) {
		for state, p := range c.sources[source].initial {
			if p > 0 {
				states = append(states, state)
			}
		}
		return states
	}, choice, 0, func() bool {
		chance := 1.0
		for i, state := range choice {
			chance *= c.sources[i].initial[state]
		}
		c.initial = append(c.initial, chance)
		return int(number()) < limit
	})
	for i := 0; i < len(c.sourceStates) && fits; i++ {
		fits = product(func(source int) []int {
			return c.sources[source].targets[c.sourceStates[i].states[source]]
		}, choice, 0, func() bool {
			next := number()
			c.sourceStates[i].next = append(c.sourceStates[i].next, next)
			moves++
			return moves < movesPerState*limit/4
		})
	}
	return fits
}

// weigh gives the source states the present chances of their sources.
func (c *sampledChain) weigh() {
	for i := range c.sourceStates {
		s := &c.sourceStates[i]
		s.chances = append(s.chances[:0], 1)
		// The last source changes fastest, as in product.
		for k, source := range slices.Backward(c.sources) {
			n := len(s.chances)
			for _, p := range source.chances[s.states[k]][1:] {
				for _, rest := range s.chances[:n] {
					s.chances = append(s.chances, p*rest)
				}
			}
			for j := range n {
				s.chances[j] *= source.chances[s.states[k]][0]
			}
		}
	}
}

// successorTable keeps the state that follows some memories of the gates with each source state. That does not depend
// on the source state before. An entry of 0 is not known yet, as no state leads to a first state.
type successorTable struct {
	sourceStates int
	rows         map[uint64][]int32
}

// With more source states than this, the rows would take more room than the chain.
const maxTabledSourceStates = 64

// after returns the row of some memories, or nil if none are kept.
func (t successorTable) after(memories uint64) []int32 {
	if t.sourceStates > maxTabledSourceStates {
		return nil
	}
	if t.rows[memories] == nil {
		t.rows[memories] = make([]int32, t.sourceStates)
	}
	return t.rows[memories]
}

func (t *Tree) exploreSampled(ctx context.Context, q request) (c *sampledChain, err error) {
	c = &sampledChain{Tree: t}
	c.sources, err = t.sources(ctx, q.slots)
	if err != nil {
		return nil, err
	}
	// A state's key has some bits for each memory, then its source state, then whether it is a first state.
	shifts := make([]int, len(t.Gates)+1)
	size := 0
	product := 1.0
	for i, role := range t.Roles {
		shifts[i] = size
		if behaviours[role.Kind].timed {
			size += bits.Len(uint(role.Samples + 1))
		} else if role.Kind != Static {
			size += len(t.Gates[i].Inputs)
		}
	}
	for _, source := range c.sources {
		product *= float64(len(source.initial))
	}
	shifts[len(t.Gates)] = size
	if product > 1e18 || !c.findSourceStates(q.limit) || size+bits.Len(uint(len(c.sourceStates))) > 64 {
		return nil, tooLarge(q.limit)
	}
	c.weigh()
	shown := make([][]bool, len(c.sourceStates))
	for i, s := range c.sourceStates {
		shown[i] = make([]bool, len(t.Events))
		for k, source := range c.sources {
			source.show(s.states[k], shown[i])
		}
	}
	var keys []uint64
	for first := range c.initial {
		keys = append(keys, 0)
		c.sourceStateOf = append(c.sourceStateOf, int32(first))
		c.outcomes = append(c.outcomes, 0)
	}
	numbers := map[uint64]int32{}
	successors := successorTable{sourceStates: len(c.sourceStates), rows: map[uint64][]int32{}}
	values := make([]bool, t.Nodes())
	before := make([]uint32, len(t.Gates))
	gateStates := make([]uint32, len(t.Gates))
	for state := 0; state < len(keys); state++ {
		if len(keys) > q.limit || len(c.targets) > movesPerState*q.limit {
			return nil, tooLarge(q.limit)
		}
		if state%statesPerCancelCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for i := range before {
			before[i] = uint32(keys[state] >> shifts[i] & (1<<(shifts[i+1]-shifts[i]) - 1))
		}
		next := c.sourceStates[c.sourceStateOf[state]].next
		if cap(c.targets) < len(c.targets)+len(next) {
			c.targets = slices.Grow(c.targets, len(c.targets)+len(next))
		}
		known := successors.after(keys[state] & (1<<size - 1))
		for _, joint := range next {
			if known != nil && known[joint] > 0 {
				c.targets = append(c.targets, known[joint])
				continue
			}
			copy(values, shown[joint])
			copy(gateStates, before)
			t.sample(values, gateStates)
			key := uint64(joint) << size
			for i, memory := range gateStates {
				key |= uint64(memory) << (shifts[i] & 63)
			}
			number, isKnown := numbers[key]
			if !isKnown {
				var own outcome
				for i, output := range q.outputs {
					if values[output] {
						own |= 1 << i
					}
				}
				number = int32(len(keys))
				numbers[key] = number
				keys = append(keys, key)
				c.sourceStateOf = append(c.sourceStateOf, joint)
				c.outcomes = append(c.outcomes, own)
			}
			c.targets = append(c.targets, number)
			if known != nil {
				known[joint] = number
			}
		}
	}
	return c, nil
}

// space returns the same chain in its general form, or nil if it changes with time.
func (c *sampledChain) space(absorbing bool) *space {
	if varying(c.sources) {
		return nil
	}
	s := &space{outcomes: c.outcomes}
	targets := c.targets
	s.Step = c.Step
	s.Initial = append(slices.Clone(c.initial), make([]float64, len(c.outcomes)-len(c.initial))...)
	for state, joint := range c.sourceStateOf {
		for i, chance := range c.sourceStates[joint].chances {
			if chance > 0 && (!absorbing || c.outcomes[state] == 0) {
				s.Add(int(targets[i]), chance)
			}
		}
		targets = targets[len(c.sourceStates[joint].next):]
		s.EndState()
	}
	return s
}

// The backward method takes a pass for each outcome. Past so many, one forward pass is cheaper.
const outcomesBackward = 8

// distributions returns the probability of each of some outcomes at samples 0 to n.
func (c *sampledChain) distributions(ctx context.Context, outcomes []outcome, n int) (series [][]float64, err error) {
	series = make([][]float64, len(outcomes))
	if !varying(c.sources) && len(outcomes) <= outcomesBackward {
		// The first outcome is that in which nothing has failed, and takes the rest.
		series[0] = slices.Repeat([]float64{1}, n+1)
		b := c.newBackwardStep(c.sourceStateOf, c.targets)
		for i := 1; i < len(outcomes) && err == nil; i++ {
			series[i] = make([]float64, n+1)
			if slices.Contains(c.outcomes, outcomes[i]) {
				series[i], err = c.series(progress.Step(ctx, i-1, len(outcomes)-1), b, outcomes[i], n)
			}
			for k, p := range series[i] {
				series[0][k] = max(series[0][k]-p, 0)
			}
		}
		return series, err
	}
	groups, err := grouped(c.outcomes, outcomes)
	now := make([]float64, len(c.outcomes))
	next := make([]float64, len(c.outcomes))
	for i := range series {
		series[i] = make([]float64, n+1)
	}
	series[0][0] = 1
	copy(now, c.initial)
	for sample := 1; sample <= n && err == nil; sample++ {
		for _, source := range c.sources {
			if source.renew != nil {
				source.renew(sample)
			}
		}
		c.weigh()
		clear(next)
		rest := c.targets
		for state, joint := range c.sourceStateOf {
			chances := c.sourceStates[joint].chances
			for i := 0; i < len(chances) && now[state] > 1e-300; i++ {
				next[rest[i]] += now[state] * chances[i]
			}
			rest = rest[len(chances):]
		}
		for state, p := range next {
			series[groups[state]][sample] += p
		}
		progress.Report(ctx, float64(sample)/float64(n))
		now, next = next, now
		err = ctx.Err()
	}
	return series, err
}

// MostSamples limits the length of a sampled mission.
const MostSamples = 2_000_000

// Samples returns how many steps make a time, or an error that names the two nearest times that are whole.
func Samples(time, step float64) (int, error) {
	steps := time / step
	if steps > MostSamples {
		return 0, fmt.Errorf("%s is more than the limit of %s steps; shorten it, or lengthen the step",
			figure.Plain(time), figure.Count(MostSamples))
	}
	if math.Abs(steps-math.Round(steps)) > 1e-12*max(steps, 1) {
		return 0, fmt.Errorf("%s is no whole number of steps of %s; use %s or %s", figure.Plain(time),
			figure.Plain(step), figure.Plain(math.Floor(steps)*step), figure.Plain(math.Ceil(steps)*step))
	}
	return int(math.Round(steps)), nil
}
