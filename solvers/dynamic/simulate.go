package dynamic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"ramify/solvers/simulation"
)

// simulator makes runs of a sampled tree.
type simulator struct {
	*Tree
	sources []*source
	random  *rand.Rand
	states  []int
	// stays holds, for each source, the samples for which it will yet stay as it is.
	stays      []float64
	values     []bool
	gateStates []uint32
}

func (t *Tree) newSimulator(ctx context.Context, slots []float64, random *rand.Rand) (*simulator, error) {
	sources, err := t.sources(ctx, slots)
	return &simulator{
		Tree:       t,
		sources:    sources,
		random:     random,
		states:     make([]int, len(sources)),
		stays:      make([]float64, len(sources)),
		values:     make([]bool, t.Nodes()),
		gateStates: make([]uint32, len(t.Gates)),
	}, err
}

// draw picks an index by its chance, leaving one out.
func (p *simulator) draw(chances []float64, except int) (picked int) {
	var total float64
	for i, chance := range chances {
		if i != except {
			total += chance
		}
	}
	left := p.random.Float64() * total
	for i, chance := range chances {
		if i != except && chance > 0 && left >= 0 {
			picked = i
			left -= chance
		}
	}
	return picked
}

// enter puts a source into a state, and draws how long it stays unless its chances change with time.
func (p *simulator) enter(i, state int) {
	s := p.sources[i]
	p.states[i] = state
	p.stays[i] = 0
	s.show(state, p.values)
	if s.renew == nil {
		var leaving float64
		for k, target := range s.targets[state] {
			if target != state {
				leaving += s.chances[state][k]
			}
		}
		p.stays[i] = math.Floor(p.random.ExpFloat64() / max(-math.Log1p(-min(leaving, 1)), 1e-300))
	}
}

func (p *simulator) restart() {
	clear(p.gateStates)
	for i, s := range p.sources {
		p.enter(i, p.draw(s.initial, -1))
	}
}

func (p *simulator) step(sample int) {
	for i, s := range p.sources {
		if state := p.states[i]; p.stays[i] > 0 {
			p.stays[i]--
		} else if s.renew != nil {
			s.renew(sample)
			p.enter(i, s.targets[state][p.draw(s.chances[state], -1)])
		} else {
			p.enter(i, s.targets[state][p.draw(s.chances[state], slices.Index(s.targets[state], state))])
		}
	}
	p.sample(p.values, p.gateStates)
}

// Mission returns a trial of a sampled tree over the given rising samples. It
// yields the mean of each node, the value of each at the last sample, and that of top at each.
func (t *Tree) Mission(slots []float64, top int, samples []int) simulation.Trial {
	n := t.Nodes()
	last := samples[len(samples)-1]
	return simulation.Trial{
		Size:   2*n + len(samples),
		Goal:   top,
		Shares: true,
		Begin: func(ctx context.Context, random *rand.Rand) (simulation.Play, error) {
			p, err := t.newSimulator(ctx, slots, random)
			return func(out []float64) (float64, error) {
				p.restart()
				next, _ := slices.BinarySearch(samples, 1)
				for sample := 1; sample <= last; sample++ {
					p.step(sample)
					for node, value := range p.values {
						if value {
							out[node]++
						}
					}
					for ; next < len(samples) && samples[next] == sample; next++ {
						if p.values[top] {
							out[2*n+next] = 1
						}
					}
				}
				for node, value := range p.values {
					out[node] /= float64(max(last, 1))
					if value && last > 0 {
						out[n+node] = 1
					}
				}
				return float64(last), nil
			}, err
		},
	}
}

// FirstFailure returns a trial of a sampled tree that yields the time at which top is first true.
func (t *Tree) FirstFailure(slots []float64, top int) simulation.Trial {
	return simulation.Trial{Size: 1, Begin: func(ctx context.Context, random *rand.Rand) (simulation.Play, error) {
		p, err := t.newSimulator(ctx, slots, random)
		return func(out []float64) (float64, error) {
			p.restart()
			for sample := 1; sample < simulation.LongestWait; sample++ {
				p.step(sample)
				if p.values[top] {
					out[0] = float64(sample) * t.Step
					return float64(sample), nil
				}
				if sample%(1<<16) == 0 && ctx.Err() != nil {
					return 0, ctx.Err()
				}
			}
			return 0, simulation.ErrNoStop
		}, err
	}}
}
