package stateclass

import (
	"context"
	"math"
	"slices"

	"ramify/internal/progress"
	"ramify/solvers/markov"
	"ramify/solvers/petri"
	"ramify/solvers/stateclass/internal/density"
)

// regenerations numbers the discrete states in which the past is forgotten, as they are met.
type regenerations struct {
	*solver
	all     []*discreteState
	numbers map[*discreteState]int
	initial []float64
}

func (s *solver) firstRegenerations() *regenerations {
	r := &regenerations{solver: s, numbers: map[*discreteState]int{}}
	for _, o := range s.begin(instant{}, never) {
		number := r.number(o.to)
		r.initial[number] += o.chance
	}
	return r
}

func (r *regenerations) number(x *discreteState) int {
	ageless := *x
	ageless.origin = never
	x = r.canonical(ageless).to
	if _, known := r.numbers[x]; !known {
		r.numbers[x] = len(r.all)
		r.all = append(r.all, x)
		r.initial = append(r.initial, 0)
	}
	return r.numbers[x]
}

// follow grows a tree from a regeneration to the next ones.
func (r *regenerations) follow(t *tree, x *discreteState) error {
	// Its timers are known to have lasted until now.
	lasted := r.algebra.Total(r.survive([]density.Piece{density.Constant(1)}, x.timers, x.now))
	if !(noiseMargin*math.Abs(lasted.Noise) < 1e-4*lasted.Value) || lasted.Value < 1e-200 {
		return errDrift
	}
	before := r.algebra.Work
	t.push(x, density.Constant(1/lasted.Value), 0)
	err := t.grow(0)
	progress.Report(r.ctx, min(float64(r.algebra.Work)/float64(r.algebra.Budget), 1))
	if tooMany(err) && r.algebra.Work-before > r.algebra.Budget/4 {
		return refuse("no regeneration comes within reach of the marking %s", r.Net.Describe(x.marking.tokens))
	}
	if tooMany(err) {
		return refuse("the regenerations are too many")
	}
	return err
}

// Means is what a net does in the long run.
type Means struct {
	petri.Means
	// Closed is the number of closed classes of regenerations, and Chain how their chain was solved.
	Closed int
	Chain  markov.Quality
	Quality
}

// cycle holds the expected time in each marking, and the expected firings, from one regeneration to the next.
type cycle struct {
	stays   []stay
	firings []petri.Choice
}

type stay struct {
	marking *marking
	time    density.Number
}

// embedded returns the chain of the regenerations, with the mean time from each to the next.
func (p *Problem) embedded(
	ctx context.Context,
) (r *regenerations, chain markov.Chain, cycles []cycle, q Quality, err error) {
	if err := Suits(p.Net); err != nil {
		return nil, chain, nil, q, err
	}
	r = newSolver(ctx, p, p.Budget, nil).firstRegenerations()
	for i := 0; i < len(r.all); i++ {
		own, exits, lost, err := r.cycleFrom(r.all[i])
		if err != nil {
			return nil, chain, nil, q, err
		}
		hold := 0.0
		for _, stay := range own.stays {
			hold += stay.time.Value
		}
		for _, exit := range exits {
			chain.Add(exit.Transition, exit.Share)
		}
		chain.EndState()
		cycles = append(cycles, own)
		chain.Hold = append(chain.Hold, hold)
		q.Lost = max(q.Lost, lost)
	}
	chain.Initial = r.initial
	q.Method = Regenerative
	q.Classes = r.classes
	q.Regenerations = len(r.all)
	return r, chain, cycles, q, r.fault()
}

// MeanTimeToStop returns that until the net meets its stop, which is infinite if it may never.
func (p *Problem) MeanTimeToStop(ctx context.Context) (float64, Quality, markov.Quality, error) {
	r, chain, _, quality, err := p.embedded(ctx)
	if err != nil {
		return 0, quality, markov.Quality{}, err
	}
	var stopped []bool
	for _, x := range r.all {
		stopped = append(stopped, x.marking.stopped)
	}
	mean, iteration, err := chain.MeanTimeTo(ctx, stopped)
	return mean, quality, iteration, err
}

// LongRun weights the chain of regenerations by the time spent in each marking after each.
func (p *Problem) LongRun(ctx context.Context) (*Means, error) {
	r, chain, cycles, quality, err := p.embedded(ctx)
	if err != nil {
		return nil, err
	}
	s := r.solver
	means := &Means{Quality: quality}
	run, err := chain.LongRun(ctx)
	if err != nil {
		return nil, err
	}
	means.Means = petri.Means{
		Measures:    make([]float64, len(p.Measures)),
		Tokens:      make([]float64, len(p.Net.Places)),
		Throughputs: make([]float64, len(p.Net.Transitions)),
	}
	noises := make([]float64, len(p.Measures))
	for i, own := range cycles {
		pace := run.Share[i] / chain.Hold[i]
		for k := 0; k < len(own.stays) && pace > 0; k++ {
			stay := own.stays[k]
			for place, count := range stay.marking.tokens {
				means.Tokens[place] += pace * stay.time.Value * count
			}
			for m, value := range s.values(stay.marking) {
				means.Measures[m] += pace * stay.time.Value * value
				noises[m] += noiseMargin * pace * math.Abs(stay.time.Noise*value)
			}
		}
		for _, firing := range own.firings {
			means.Throughputs[firing.Transition] += pace * firing.Share
		}
	}
	for m, noise := range noises {
		means.Rounding = max(means.Rounding, noise)
		if noise > max(worstRounding*math.Abs(means.Measures[m]), 1e-13) {
			return nil, errRounding
		}
	}
	means.Closed = run.Classes
	means.Chain = run.Quality
	return means, s.fault()
}

// cycleFrom also returns the chance of each next regeneration, by its number, and the probability left out.
func (r *regenerations) cycleFrom(x *discreteState) (own cycle, exits []petri.Choice, lost float64, err error) {
	if len(r.wait(x).moves) == 0 {
		return cycle{stays: []stay{{x.marking, density.Number{Value: 1}}}}, nil, 0, r.fault()
	}
	t := r.newTree()
	places := map[*marking]int{}
	var next []int
	var chances []density.Number
	t.stay = func(x *discreteState, pieces []density.Piece) {
		if _, known := places[x.marking]; !known {
			places[x.marking] = len(own.stays)
			own.stays = append(own.stays, stay{marking: x.marking})
		}
		own.stays[places[x.marking]].time.Add(r.algebra.Total(r.survive(pieces, x.timers, x.now)), r.scale.unit)
	}
	t.leave = func(x *discreteState, pieces []density.Piece) {
		number := r.number(x)
		if !slices.Contains(next, number) {
			next = append(next, number)
			chances = append(chances, density.Number{})
		}
		chances[slices.Index(next, number)].Add(r.algebra.Total(r.survive(pieces, x.timers, x.now)), 1)
	}
	t.fired = func(m *move, chance density.Number) {
		for _, firing := range m.firings {
			i := slices.IndexFunc(own.firings, func(c petri.Choice) bool { return c.Transition == firing.Transition })
			if i < 0 {
				i = len(own.firings)
				own.firings = append(own.firings, petri.Choice{Transition: firing.Transition})
			}
			own.firings[i].Share += firing.Share * max(chance.Value, 0)
		}
	}
	if err := r.follow(t, x); err != nil {
		return own, nil, 0, err
	}
	total := t.lost
	for i, chance := range chances {
		// A rare exit may decide the long run, so each must be right in its own digits.
		total += chance.Value
		if noiseMargin*math.Abs(chance.Noise) > 100*worstRounding*chance.Value {
			return own, nil, 0, errRounding
		}
		exits = append(exits, petri.Choice{Transition: next[i], Share: chance.Value})
	}
	if !(math.Abs(total-1) < worstRounding/10) {
		return own, nil, 0, errRounding
	}
	return own, exits, t.lost, nil
}
