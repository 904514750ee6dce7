package petri

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/solvers/delay"
	"ramify/solvers/markov"
)

// Graph is the Markov chain of a net with only exponential and immediate
// transitions. Its vanishing markings are states in which no time passes.
type Graph struct {
	Markings, Vanishing int

	chain markov.Chain
	state *State
	store *store
	// The transitions of each kind, and room for those enabled.
	immediate, exponential []int
	choices                []Choice
}

// choose returns what may fire in the present marking, and whether it is vanishing.
func (g *Graph) choose() ([]Choice, bool) {
	s := g.state
	g.choices = g.choices[:0]
	if s.Stopped() {
		return nil, false
	}
	for _, t := range g.immediate {
		if s.Enabled(t) {
			g.choices = append(g.choices, Choice{Transition: t})
		}
	}
	if len(g.choices) > 0 {
		return s.Contend(g.choices), true
	}
	for _, t := range g.exponential {
		if s.Enabled(t) {
			if rate := s.Rate(t); rate > 0 {
				g.choices = append(g.choices, Choice{t, rate})
			}
		}
	}
	return g.choices, false
}

// Transitions are gathered in chunks of this many, since a slice that grows
// would need more than twice their memory.
const chunk = 1 << 18

// The limit on markings is one on memory, so it also allows only so many transitions for each.
const transitionsPerMarking = 40

// Generate builds the chain on up to limit markings. Beyond that the error is a *SizeError.
func Generate(ctx context.Context, s *State, limit int) (*Graph, error) {
	e := newExplorer(s, limit, true)
	g := &Graph{state: s}
	for i, t := range s.Net.Transitions {
		if t.Kind == delay.Immediate {
			g.immediate = append(g.immediate, i)
		} else {
			g.exponential = append(g.exponential, i)
		}
	}
	var to [][]int32
	var rates [][]float64
	var choices []Choice
	c, before := &g.chain, 0
	err := e.run(ctx, func(int) []Choice {
		var vanishing bool
		choices, vanishing = g.choose()
		if vanishing {
			c.Hold = append(c.Hold, 0)
			g.Vanishing++
		} else if g.immediate != nil {
			c.Hold = append(c.Hold, 1)
		}
		return choices
	}, func(targets []int32) {
		for i, target := range targets {
			c.Add(int(target), choices[i].Share)
		}
		c.Ends = append(c.Ends, int32(before+len(c.To)))
		if len(c.To) >= chunk {
			to = append(to, c.To)
			rates = append(rates, c.Rate)
			before += len(c.To)
			c.To = make([]int32, 0, chunk+len(s.Net.Transitions))
			c.Rate = make([]float64, 0, chunk+len(s.Net.Transitions))
			if before > transitionsPerMarking*limit {
				e.limit = e.store.count
			}
		}
	})
	if err != nil {
		return nil, err
	}
	g.store = e.store
	g.Markings = e.store.count
	e.store.table = nil
	collect := func() {
		if before > 8*chunk {
			runtime.GC()
		}
	}
	collect()
	c.To = slices.Concat(append(to, c.To)...)
	to = nil
	collect()
	c.Rate = slices.Concat(append(rates, c.Rate)...)
	rates = nil
	collect()
	c.Initial = make([]float64, g.Markings)
	c.Initial[0] = 1
	return g, nil
}

// nameTimelessLoop turns a loop of states in no time into one of transitions.
func (g *Graph) nameTimelessLoop(err error) error {
	trap, ok := errors.AsType[*markov.TimelessError](err)
	if !ok {
		return err
	}
	var looping []int
	for _, number := range trap.States {
		g.store.load(number, g.state.Tokens)
		choices, _ := g.choose()
		for _, choice := range choices {
			looping = append(looping, choice.Transition)
		}
	}
	return g.state.Timeless(looping, "for ever")
}

// Timeless returns the error for transitions that fire again and again at one instant.
func (s *State) Timeless(transitions []int, often string) error {
	var names []string
	for _, t := range slices.Compact(slices.Sorted(slices.Values(transitions))) {
		names = append(names, s.Net.Transitions[t].Name)
	}
	return fmt.Errorf("from the marking %s, firing %s goes on %s with no time passing; "+
		"give the loop a delay or a way out", s.Net.Describe(s.Tokens), suggest.List(names), often)
}

// Measure is a named function of the marking.
type Measure struct {
	Name string
	Number
}

// Measure evaluates a measure in the present marking.
func (s *State) Measure(m *Measure) float64 {
	x := m.Formula.Value(s.slots)
	if !(math.Abs(x) <= 1e150) {
		s.Fail(fmt.Sprintf("measure %q", m.Name),
			fmt.Errorf("%s is %s; look for a division by zero, and guard it with a condition", m.Formula,
				figure.Plain(x)))
	}
	return x
}

// Means holds what a net does in the long run.
type Means struct {
	Measures, Tokens, Throughputs []float64
}

// LongRun solves the steady state, and says how many closed classes there are.
func (g *Graph) LongRun(ctx context.Context, measures []Measure) (*Means, markov.Quality, int, error) {
	run, err := g.chain.LongRun(ctx)
	if err != nil {
		return nil, markov.Quality{}, 0, g.nameTimelessLoop(err)
	}
	s := g.state
	means := &Means{
		make([]float64, len(measures)),
		make([]float64, len(s.Tokens)),
		make([]float64, len(s.Net.Transitions)),
	}
	for number, pace := range run.Pace {
		if number%4096 == 0 && ctx.Err() != nil {
			return nil, run.Quality, 0, ctx.Err()
		}
		if pace == 0 {
			continue
		}
		g.store.load(number, s.Tokens)
		choices, _ := g.choose()
		for _, choice := range choices {
			means.Throughputs[choice.Transition] += pace * choice.Share
		}
		if share := run.Share[number]; share > 0 {
			for place, count := range s.Tokens {
				means.Tokens[place] += share * count
			}
			for i := range measures {
				means.Measures[i] += share * s.Measure(&measures[i])
			}
		}
	}
	return means, run.Quality, run.Classes, s.Err
}

// Tangible returns the chain without its vanishing markings, and a function that
// puts the state into the marking of one of its states.
func (g *Graph) Tangible(ctx context.Context) (*markov.Chain, func(state int) *State, error) {
	chain, kept, err := g.chain.WithoutInstants(ctx)
	return chain, func(state int) *State {
		g.store.load(int(kept[state]), g.state.Tokens)
		return g.state
	}, g.nameTimelessLoop(err)
}
