package faulttree

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/lists"
	"ramify/solvers/fuzzy"
	"ramify/solvers/internal/bdd"
	"ramify/solvers/internal/timing"
)

// gauge reads how often some nodes turn true, at the point that its solver has last loaded.
type gauge struct {
	Curves
	meter *bdd.Meter
	// jumps is set if the beginning or the end of a test may itself turn a node true.
	jumps bool
	// idle marks the events whose changes do not count.
	idle []bool

	flows []bdd.Flow
	// parts are the supplied ones, and partRates how often the first node turns true by each of several events.
	parts     []timing.Moves
	partRates []float64
	readings  []Reading
	// err is the first that a reading has met.
	err error
}

func (c Curves) gauge() (*gauge, error) {
	if g := *c.kept; g != nil {
		g.Curves = c
		g.err = nil
		return g, nil
	}
	events := c.solver.tree.Events
	g := &gauge{Curves: c, flows: make([]bdd.Flow, len(events)), readings: make([]Reading, c.size)}
	bothWays := make([]bool, len(events))
	g.idle = make([]bool, len(events))
	counted := c.nodes
	if c.origins != nil {
		counted = lists.Map(c.origins, func(place int) int { return c.nodes[place] })
	}
	for event, polarity := range c.solver.tree.PolaritiesOfAll(c.nodes)[:len(events)] {
		bothWays[event] = polarity == fuzzy.Either
	}
	for event, polarity := range c.solver.tree.PolaritiesOfAll(counted)[:len(events)] {
		e := &events[event]
		g.idle[event] = polarity == fuzzy.Flat || e.Enabler
		if g.idle[event] {
			continue
		}
		if e.Law == Varying {
			return nil, fmt.Errorf("event %q: a formula of the time has no rate of failure; "+
				"use another law, or make the event an enabler", e.Name)
		}
		renewalCounts := polarity&fuzzy.Falling != 0 && (e.Law == Tested || e.Law == Periodic)
		g.jumps = g.jumps || renewalCounts || e.Law == ProofTested
	}
	g.meter = c.program.Meter(c.solver.ctx, bothWays, cmp.Or(c.solver.tree.NodeLimit, NodeLimit))
	*c.kept = g
	return g, nil
}

// gaugeAt returns the gauge with a time loaded.
func (c Curves) gaugeAt(t float64) (*gauge, error) {
	g, err := c.gauge()
	if err != nil {
		return nil, err
	}
	return g, g.load(t)
}

// load evaluates the events and the supplied parts at a time, or in the long run.
func (g *gauge) load(t float64) error {
	s := g.solver
	if err := s.load(g.x, t); err != nil {
		return err
	}
	mover, knows := s.tree.Supplier.(timing.Mover)
	switch {
	case s.tree.Supplier == nil:
		return s.ctx.Err()
	case !knows:
		return &NoFrequency{errors.New("the supplier of the tree's events does not say how often they change")}
	case s.Averages(t) && len(s.cycles) > 0:
		return &NoFrequency{fmt.Errorf("%s runs in step with another part of the tree, and how often the two change "+
			"together is not known; give it exponential delays, or ask for the probability alone", s.cycles[0].Name)}
	}
	var err error
	g.parts, err = mover.Moves(s.slots, t, len(s.tested) > 0)
	if err != nil && s.ctx.Err() == nil {
		return &NoFrequency{err}
	}
	return err
}

// NoFrequency says why a node that has a probability has no frequency that can be found.
type NoFrequency struct{ error }

// flow returns how often an event with a law of its own begins and ends at time t, between tests.
func (s *Solver) flow(event int, t float64) (flow bdd.Flow) {
	e := &s.tree.Events[event]
	law, own, share := &laws[e.Law], s.chances[event], s.shares[event]
	if unit := s.testing[event].unit; unit != nil {
		flow = unit.flow(unit.now)
		return bdd.Flow{Rise: share * flow.Rise, Fall: share * flow.Fall}
	}
	// What has not failed, of the law's share.
	working := own.False - (1 - share)
	if share < 0.5 {
		working = share - own.True
	}
	if law.hazard != nil && working > 0 {
		flow.Rise = law.hazard(s.args[event], t) * working
	}
	if law.restoration != nil {
		flow.Fall = law.restoration(s.args[event]) * own.True
	}
	if e.Law == Frequency {
		flow.Fall = flow.Rise
	}
	return flow
}

// read fills the readings for the time t that has been loaded.
func (g *gauge) read(t float64) []Reading {
	s := g.solver
	clear(g.flows)
	for event := range g.flows {
		if !g.idle[event] && s.tree.Events[event].Law != Supplied {
			g.flows[event] = s.flow(event, t)
		}
		if math.IsInf(g.flows[event].Rise, 0) {
			g.fail(fmt.Errorf("event %q: its failure rate is infinite at time %g; ask for a later time",
				s.tree.Name(event), t))
			g.flows[event].Rise = 0
		}
	}
	for _, part := range g.parts {
		if len(part.Events) == 1 {
			g.flows[part.Events[0]] = flowOf(part.Each)
		}
	}
	g.hold(g.flows)
	g.fail(g.meter.Measure(s.chances, g.flows))
	for i := range g.readings {
		chance, _ := g.meter.Root(i)
		frequency, err := g.meter.Entry(g.origin(i), i)
		g.fail(err)
		g.readings[i] = Reading{Probability: min(chance.True, 1), Working: min(chance.False, 1), Frequency: frequency}
	}
	g.partRates = slices.Repeat([]float64{0}, len(g.parts))
	for k, part := range g.parts {
		for i := 0; i < len(part.Each) && len(part.Events) > 1; i++ {
			g.partRates[k] += g.addMove(part.Events, part.Each[i])
		}
	}
	return g.readings
}

// hold sets the pinned events, and stops their changes.
func (g *gauge) hold(changes []bdd.Flow) {
	g.solver.pin(pinning{pins: g.pins})
	for _, pin := range g.pins {
		changes[pin.Event] = bdd.Flow{}
	}
}

func (g *gauge) fail(err error) {
	if g.err == nil {
		g.err = g.solver.tooLarge(err)
	}
}

// flowOf sums the moves of a part that has one event.
func flowOf(moves []timing.Move) (flow bdd.Flow) {
	for _, move := range moves {
		if move.After[0] && !move.Before[0] {
			flow.Rise += move.Rate
		} else if move.Before[0] && !move.After[0] {
			flow.Fall += move.Rate
		}
	}
	return flow
}

// addMove adds a move's rate, times the probability that it turns each node true, and returns that for the first.
func (g *gauge) addMove(events []int, move timing.Move) float64 {
	if move.Rate == 0 {
		return 0
	}
	before := slices.Clone(g.solver.chances)
	turns := make([]bdd.Flow, len(before))
	for i, event := range events {
		before[event] = bdd.Chance{False: 1}
		if move.Before[i] {
			before[event] = bdd.Chance{True: 1}
		}
		turns[event] = flowOf([]timing.Move{{Before: move.Before[i:], After: move.After[i:], Rate: 1}})
	}
	change := g.program.Change(before, turns)
	for i := range g.readings {
		g.readings[i].Frequency += move.Rate * change.Entry(g.origin(i), i)
	}
	g.fail(change.Err())
	return move.Rate * change.Rise(0)
}

// contributions writes, after a reading, the part of the first node's frequency that each event brings
// about. That of a supplied part stands at its first event.
func (g *gauge) contributions(parts []float64) {
	g.meter.Contributions(parts)
	for k, part := range g.parts {
		parts[part.Events[0]] += g.partRates[k]
	}
}

// The state just before a test is taken this share of its time earlier: above sameInstant, and far below any tolerance.
const justBefore = 1e-13

// addJumps adds the probability that each node turns true at the tests that are due within a short time.
func (g *gauge) addJumps(within float64, sums []float64) {
	s := g.solver
	turns := make([]bdd.Flow, len(s.chances))
	for _, event := range s.tested {
		if !g.idle[event] {
			turns[event] = s.turn(event, within)
		}
	}
	g.hold(turns)
	change := g.program.Change(s.chances, turns)
	for i := range sums {
		sums[i] += change.Entry(g.origin(i), i)
	}
	g.fail(change.Err())
}

// jumpsUntil returns how often, on average, each node turns true at the very instant of a test before end.
func (g *gauge) jumpsUntil(end float64) ([]float64, error) {
	sums := make([]float64, g.size)
	if !g.jumps {
		return sums, nil
	}
	tests, err := g.Breaks(end)
	if err != nil {
		return nil, err
	}
	times := lists.Map(tests[:len(tests)-1], func(t float64) float64 { return t * (1 - justBefore) })
	err = g.each(times, func(i int, _ []bdd.Chance) { g.addJumps(2*justBefore*times[i], sums) })
	return sums, cmp.Or(err, g.err)
}

// jumpsInCycle returns the same per unit of time, in the long run that has been loaded.
func (g *gauge) jumpsInCycle() ([]float64, error) {
	sums := make([]float64, g.size)
	if !g.jumps {
		return sums, nil
	}
	c, err := g.solver.commonCycle()
	if err != nil {
		return nil, err
	}
	early := justBefore * c.length
	m := g.solver.newCycleMean(0, func([]float64) { g.addJumps(2*early, sums) })
	for _, test := range c.breaks[1:] {
		m.begin(test-early, 0)
		m.readAt(0)
		g.fail(g.solver.ctx.Err())
		if g.err != nil {
			break
		}
	}
	floats.Scale(1/c.length, sums)
	return sums, g.err
}
