package dynamic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/internal/timing"
	"ramify/solvers/markov"
	"ramify/solvers/stateclass"
)

// Options are what the solvers of one tree have in common.
type Options struct {
	// Limit is the greatest number of states in one chain.
	Limit int
	// Backward takes simultaneous failures in the opposite order.
	Backward bool
	// InOnePart solves all of a sampled tree by one chain. Its frequencies need that, as all its events
	// change at the same instants.
	InOnePart bool
	// Horizon, if it is positive, is the last time that will be asked for. A large chain in continuous time is then
	// followed only through its likeliest states, and Record.Lost says what that leaves out.
	Horizon float64
	// Share, if it is positive, is an error that will do, as a share of the probability of each part's outputs.
	Share float64
	// ByNet, if it is set, solves a part that has no chain: for each time, the
	// probability of each combination of the outputs, with the first as the lowest bit.
	ByNet func(ctx context.Context, part *Tree, outputs []int, slots, times []float64) ([][]float64, error)
	// AsNet returns the net that ByNet solves, with a measure for each combination. A mean over a mission
	// needs it, and so does the long run of such a part beside another.
	AsNet func(part *Tree, outputs []int, slots []float64) (*stateclass.Problem, error)
}

// Record says what a solution rests on.
type Record struct {
	// Parts counts the chains, and States is the size of the largest.
	Parts, States int
	// Contested is set if the order of simultaneous failures was used.
	Contested bool
	// NoChain is why a part went through the net.
	NoChain string
	Quality markov.Quality
	// Renewal is the estimated relative error of a semi-Markov model's curves.
	Renewal float64
	// Lost bounds the error in the probability of any node, up to the horizon, from the states that were left out.
	Lost float64
}

// And returns what holds for two solutions together.
func (r Record) And(other Record) Record {
	return Record{
		Parts:     max(r.Parts, other.Parts),
		States:    max(r.States, other.States),
		Contested: r.Contested || other.Contested,
		NoChain:   max(r.NoChain, other.NoChain),
		Quality:   r.Quality.And(other.Quality),
		Renewal:   max(r.Renewal, other.Renewal),
		Lost:      max(r.Lost, other.Lost),
	}
}

// part is a set of nodes that are independent of all others.
type part struct {
	*Solver
	tree     *Tree
	outputs  []int
	formulas []*expr.Formula
	// outcomes are those that may occur, and choices the events of the static tree that stand for them.
	outcomes []outcome
	choices  []choice

	key []float64
	now *instance
	// known holds the instances by their keys.
	known map[string]*instance
}

// instance is a part with numbers. It has one of a space, a sampled chain, a linked model, or none.
type instance struct {
	slots   []float64
	space   *space
	sampled *sampledChain
	linked  *Linked
	// byState holds the outcome of each state.
	byState []outcome

	// step is that of a linked discrete chain.
	step float64

	at      map[float64][]float64
	series  [][]float64
	longRun *markov.LongRun
	traffic *traffic

	cycleSought bool
	cycle       *timing.Cycle
	cycleErr    error
}

// An instance remembers its distributions at up to so many times, beyond those last asked for.
const timesKept = 50_000

// A part remembers so many instances, and forgets their chains if those are large.
const instancesKept, statesKept = 256, 20_000

func (p *part) instance(slots []float64) (*instance, error) {
	same := p.now != nil
	for i, f := range p.formulas {
		x := f.Value(slots)
		same = same && x == p.key[i]
		p.key[i] = x
	}
	if same {
		return p.now, nil
	}
	if p.now != nil && len(p.now.byState) > statesKept {
		p.now.space = nil
		p.now.sampled = nil
		p.now.linked = nil
		p.now.byState = nil
		p.now.longRun = nil
		p.now.traffic = nil
	}
	key := fmt.Sprint(p.key)
	p.now = p.known[key]
	if p.now == nil {
		if len(p.known) >= instancesKept {
			clear(p.known)
		}
		p.now = &instance{slots: slices.Clone(slots), at: map[float64][]float64{}}
		p.known[key] = p.now
	}
	return p.now, p.tree.checkValues(slots)
}

// checkValues finds a number that a fuzzy input has taken out of its domain.
func (t *Tree) checkValues(slots []float64) error {
	for _, e := range t.Events {
		for i, arg := range e.Args {
			if err := e.Law.Check(i, arg.Value(slots)); err != nil {
				return fmt.Errorf("event %q: %w", e.Name, err)
			}
		}
	}
	return nil
}

// isLink reports whether a tree only reads one linked model, with no memory of its own.
func (t *Tree) isLink() bool {
	return len(t.Links()) == 1 && !slices.ContainsFunc(t.Traits, func(e Trait) bool { return e.Link == nil }) &&
		!slices.ContainsFunc(t.Roles, func(r Role) bool { return r.Kind != Static })
}

// build gives an instance its chain, or returns a *Beyond.
func (p *part) build(in *instance) (err error) {
	q := request{outputs: p.outputs, slots: in.slots, limit: p.Limit, backward: p.Backward}
	switch {
	case in.byState != nil:
	case p.tree.Step > 0:
		in.sampled, err = p.tree.exploreSampled(p.ctx, q)
		if err == nil {
			in.byState = in.sampled.outcomes
		}
	case p.tree.isLink():
		link := p.tree.Links()[0]
		in.linked, err = link.Solve(p.ctx, in.slots)
		if err == nil && in.linked == nil {
			err = notMarkov("%s has delays that are not exponential", link.Name)
		} else if err == nil {
			in.byState = p.readLink(in.linked)
			in.step = in.linked.Chain.Step
		}
	default:
		q.horizon = p.Horizon
		q.share = p.Share
		in.space, err = p.tree.explore(p.ctx, q)
		if err == nil {
			p.Lost += in.space.lost
			in.byState = in.space.outcomes
			p.Contested = p.Contested || in.space.contested
		}
	}
	p.States = max(p.States, len(in.byState))
	return err
}

func (p *part) readLink(linked *Linked) []outcome {
	t := p.tree
	byState := make([]outcome, linked.Chain.States())
	values := make([]bool, t.Nodes())
	gateStates := make([]uint32, len(t.Gates))
	for state := range byState {
		for event, trait := range t.Traits {
			values[event] = linked.Holds[trait.Condition][state]
		}
		t.sample(values, gateStates)
		for i, output := range p.outputs {
			if values[output] {
				byState[state] |= 1 << i
			}
		}
	}
	return byState
}

// Up to so many outputs, every combination is provided for. Through the net there may be no more than that many.
const fewOutputs, outputsByNet = 3, 8

func (p *part) byNet(err error) bool {
	beyond, is := errors.AsType[*Beyond](err)
	if is && !beyond.Large && p.ByNet != nil && len(p.outputs) <= outputsByNet {
		p.NoChain = beyond.Error()
		return true
	}
	return false
}

func (p *part) findOutcomes(slots []float64) error {
	if len(p.outputs) > maxOutputs {
		return tooLarge(p.Limit)
	}
	if len(p.outputs) > fewOutputs {
		in, err := p.instance(slots)
		if err == nil {
			err = p.build(in)
		}
		if !p.byNet(err) {
			p.outcomes = slices.Compact(slices.Sorted(slices.Values(append([]outcome{0}, in.byState...))))
			return err
		}
	}
	for own := range outcome(1) << len(p.outputs) {
		p.outcomes = append(p.outcomes, own)
	}
	return nil
}

func grouped(byState, outcomes []outcome) ([]int, error) {
	groups := make([]int, len(byState))
	for state, own := range byState {
		var known bool
		groups[state], known = slices.BinarySearch(outcomes, own)
		if !known {
			return nil, errors.New("a fuzzy rate whose crisp value is 0 opens states that the crisp model does not " +
				"have; give it a small crisp value")
		}
	}
	return groups, nil
}

// distribution writes the probability of each outcome at a time into out.
func (p *part) distribution(slots []float64, time float64, out []float64) error {
	in, err := p.instance(slots)
	if err != nil {
		return err
	}
	if p.tree.Step > 0 && time != faulttree.LongRun {
		sample := int(math.Round(time / p.tree.Step))
		if in.series == nil || sample >= len(in.series[0]) {
			err = p.build(in)
			if err == nil {
				in.series, err = in.sampled.distributions(p.ctx, p.outcomes,
					int(math.Round(slices.Max(append(slices.Clone(p.expected), time))/p.tree.Step)))
			}
		}
		for i := 0; i < len(out) && err == nil; i++ {
			out[i] = in.series[i][sample]
		}
		return err
	}
	if in.at[in.betweenSteps(time)] == nil {
		if err := p.solveExpected(in, time); err != nil {
			return err
		}
	}
	copy(out, in.at[in.betweenSteps(time)])
	return nil
}

// solveExpected finds the distribution at a time, and at all that were announced with it.
func (p *part) solveExpected(in *instance, time float64) (err error) {
	times := []float64{time}
	if time != faulttree.LongRun && slices.Contains(p.expected, time) {
		times = slices.Clone(p.expected)
	}
	var rows [][]float64
	err = p.build(in)
	if p.byNet(err) {
		rows, err = p.ByNet(p.ctx, p.tree, p.outputs, in.slots, times)
	} else if err == nil {
		for i, t := range times {
			times[i] = in.betweenSteps(t)
		}
		times = slices.Compact(times)
		rows, err = p.solve(in, times)
	}
	if err != nil {
		return err
	}
	if len(in.at) > timesKept {
		clear(in.at)
	}
	for i, t := range times {
		in.at[t] = rows[i]
	}
	return nil
}

// chain returns that of an instance which has been built.
func (in *instance) chain() (*markov.Chain, error) {
	if in.linked != nil {
		return in.linked.Chain, nil
	}
	if in.space != nil {
		return &in.space.Chain, nil
	}
	if s := in.sampled.space(false); s != nil {
		return &s.Chain, nil
	}
	return nil, errors.New("a sampled tree with tested or Weibull events has no long run; give a time")
}

// observer reads the probability of each outcome from those of the states.
func (p *part) observer(in *instance) (markov.Observer, error) {
	groups, err := grouped(in.byState, p.outcomes)
	return markov.Groups(groups, len(p.outcomes)), err
}

func (p *part) longRun(in *instance) (*markov.LongRun, error) {
	if in.longRun != nil {
		return in.longRun, nil
	}
	chain, err := in.chain()
	if err != nil {
		return nil, err
	}
	in.longRun, err = chain.LongRun(p.ctx)
	if err == nil {
		p.Quality = p.Quality.And(in.longRun.Quality)
	}
	return in.longRun, err
}

// transient observes the outcomes at some times. The sample at mission has their integrals too.
func (p *part) transient(in *instance, times []float64, mission float64) ([]markov.Sample, error) {
	observer, err := p.observer(in)
	if err != nil {
		return nil, err
	}
	if in.linked != nil && in.linked.Process != nil {
		samples, gap, err := in.linked.Process.Transient(p.ctx, times, mission, observer, 0)
		p.Renewal = max(p.Renewal, gap, 1e-9)
		return samples, err
	}
	chain, err := in.chain()
	if err != nil {
		return nil, err
	}
	samples, _, err := chain.Transient(p.ctx, times, observer)
	return samples, err
}

// solve returns the distribution of an instance that has a chain, at each time or in the long run.
func (p *part) solve(in *instance, times []float64) (rows [][]float64, err error) {
	if times[0] != faulttree.LongRun {
		samples, err := p.transient(in, times, -1)
		for _, sample := range samples {
			rows = append(rows, sample.Value)
		}
		return rows, err
	}
	observer, err := p.observer(in)
	if err != nil {
		return nil, err
	}
	run, err := p.longRun(in)
	if err != nil {
		return nil, err
	}
	shares := make([]float64, len(p.outcomes))
	observer.Read(run.Share, shares)
	return [][]float64{shares}, nil
}
