package faulttree

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/lists"
	"ramify/solvers/internal/bdd"
)

// Reading is a node's probability, its complement, and how often per unit of time it turns true.
//
// A test may turn a node true at its very instant. At a time, that is no part of the frequency. In a mean
// over a mission or over the test cycle, it is.
type Reading struct{ Probability, Working, Frequency float64 }

// HazardRate returns w / (1 − Q), which is infinite for a node that is sure to have occurred.
func (r Reading) HazardRate() float64 {
	if r.Working == 0 {
		return math.Inf(1)
	}
	return r.Frequency / r.Working
}

// Readings returns that of each node at a time, or their means in the long run.
func (c Curves) Readings(t float64) ([]Reading, error) {
	g, err := c.gaugeAt(t)
	if err != nil {
		return nil, err
	}
	if !c.solver.Averages(t) {
		readings := g.read(t)
		return slices.Clone(readings), g.err
	}
	means, err := c.solver.meanOverCycle(3*c.size, 0, func(values []float64) {
		for i, r := range g.read(t) {
			copy(values[3*i:], []float64{r.Probability, r.Working, r.Frequency})
		}
	})
	if err != nil {
		return nil, cmp.Or(g.err, err)
	}
	jumps, err := g.jumpsInCycle()
	for i, jump := range jumps {
		total := means[3*i] + means[3*i+1]
		g.readings[i] = Reading{means[3*i] / total, means[3*i+1] / total, means[3*i+2] + jump}
	}
	return slices.Clone(g.readings), cmp.Or(err, g.err)
}

// follow visits the readings at each of some finite times.
func (g *gauge) follow(times []float64, visit func(i int, readings []Reading)) error {
	if supplier := g.solver.tree.Supplier; supplier != nil {
		supplier.Expect(times)
	}
	for i, t := range times {
		if err := cmp.Or(g.load(t), g.err); err != nil {
			return err
		}
		visit(i, g.read(t))
	}
	return g.err
}

// Course returns the first node's reading at each of some finite times.
func (c Curves) Course(times []float64) ([]Reading, error) {
	g, err := c.gauge()
	if err != nil {
		return nil, err
	}
	course := make([]Reading, len(times))
	return course, g.follow(times, func(i int, readings []Reading) { course[i] = readings[0] })
}

// Stretches returns rising times between which every curve is smooth: from 0 to end, or for the long run
// of a solver that Averages, over one common cycle of the tests.
func (c Curves) Stretches(end float64) ([]float64, error) {
	if end != LongRun {
		outline, err := c.outline(end)
		return outline.Breaks, err
	}
	if err := c.solver.load(c.x, end); err != nil {
		return nil, err
	}
	cycle, err := c.solver.commonCycle()
	if err != nil {
		return nil, err
	}
	return cycle.breaks, nil
}

// CourseInCycle is Course in the long run, at times from the beginning of a common cycle of the tests.
func (c Curves) CourseInCycle(phases []float64) ([]Reading, error) {
	g, err := c.gaugeAt(LongRun)
	if err == nil {
		_, err = c.solver.commonCycle()
	}
	if err != nil {
		return nil, err
	}
	var course []Reading
	m := c.solver.newCycleMean(0, func([]float64) { course = append(course, g.read(LongRun)[0]) })
	for _, phase := range phases {
		m.begin(phase, 0)
		m.readAt(0)
	}
	return course, g.err
}

// Frequencies returns how often the first node turns true at each time.
func (c Curves) Frequencies(times []float64) ([]float64, error) {
	course, err := c.Course(times)
	return lists.Map(course, func(r Reading) float64 { return r.Frequency }), err
}

// A hazard that is infinite at time 0, as that of a Weibull law of shape below 1, needs so many halvings there.
const roundsOfAFrequency = 60

// MeanFrequency returns that of the first node from time 0 to end.
func (c Curves) MeanFrequency(end float64) (Integral, error) {
	g, err := c.gauge()
	if err != nil {
		return Integral{}, err
	}
	if mean, known, err := g.meanWithoutIntegral(end); known || err != nil {
		return Integral{Areas: []float64{mean}}, err
	}
	mean, err := c.mean(end, nil, roundsOfAFrequency, func(times []float64, visit func(int, []float64)) error {
		return g.follow(times, func(i int, readings []Reading) { visit(i, []float64{readings[0].Frequency}) })
	})
	if err != nil {
		return mean, err
	}
	jumps, err := g.jumpsUntil(end)
	if err == nil {
		mean.Areas[0] += jumps[0] / end
	}
	return mean, err
}

// meanWithoutIntegral finds the mean frequency if nothing changes with time, or if the node can only occur once.
func (g *gauge) meanWithoutIntegral(end float64) (mean float64, known bool, err error) {
	tree := g.solver.tree
	if !slices.ContainsFunc(tree.Events, func(e Event) bool { return !e.isConstant() }) {
		err = g.follow([]float64{end}, func(_ int, readings []Reading) { mean = readings[0].Frequency })
		return mean, true, err
	}
	recurs := func(e Event) bool {
		fails := e.Law == Exponential || e.Law == Weibull || e.Law == Phased
		return e.Law != Never && e.Law != Fixed && (!fails || e.Enabler)
	}
	if slices.ContainsFunc(tree.Events, recurs) || !tree.Coherent(g.nodes[0]) {
		return 0, false, nil
	}
	var ends [2]float64
	err = g.each([]float64{0, end}, func(i int, chances []bdd.Chance) { ends[i] = chances[0].True })
	rise := ends[1] - ends[0]
	return rise / end, rise >= leastDifference*ends[1], err
}

// Contribution is the part of a node's frequency that one cause brings about.
type Contribution struct {
	// Name is that of an event or a supplied part, or is empty for all that happens at the instants of tests.
	Name      string
	Frequency float64
}

func (g *gauge) named(parts []float64, atTests float64) (all []Contribution) {
	names := map[int]string{}
	for _, part := range g.parts {
		names[part.Events[0]] = part.Name
	}
	for event, e := range g.solver.tree.Events {
		if name := cmp.Or(names[event], e.Name); name != "" && !e.House {
			all = append(all, Contribution{name, parts[event]})
		}
	}
	if atTests > 0 {
		all = append(all, Contribution{Frequency: atTests})
	}
	slices.SortStableFunc(all, func(a, b Contribution) int { return cmp.Compare(b.Frequency, a.Frequency) })
	return all
}

// Contributions returns those to the first node's frequency at a time or in the long run, the greatest first.
func (c Curves) Contributions(t float64) ([]Contribution, error) {
	g, err := c.gaugeAt(t)
	if err != nil {
		return nil, err
	}
	read := func(parts []float64) {
		g.read(t)
		g.contributions(parts)
	}
	parts := make([]float64, len(g.flows))
	read(parts)
	if !c.solver.Averages(t) {
		return g.named(parts, 0), g.err
	}
	rates := 0.0
	for _, flow := range g.flows {
		rates += flow.Rise
	}
	parts, err = c.solver.meanOverCycle(len(parts), slopeRounding*rates, read)
	if err != nil {
		return nil, err
	}
	jumps, err := g.jumpsInCycle()
	if err != nil {
		return nil, err
	}
	return g.named(parts, jumps[0]), g.err
}

// MeanContributions returns their means from time 0 to end, to about a percent.
func (c Curves) MeanContributions(end float64) ([]Contribution, error) {
	g, err := c.gauge()
	if err != nil {
		return nil, err
	}
	outline, err := c.outline(end)
	if err != nil {
		return nil, err
	}
	parts := make([]float64, len(g.flows))
	const rounds = 2
	integral, err := integrate(len(parts), outline, rounds, func(times []float64, visit func(int, []float64)) error {
		return g.follow(times, func(i int, _ []Reading) {
			g.contributions(parts)
			visit(i, parts)
		})
	})
	if err != nil {
		return nil, err
	}
	jumps, err := g.jumpsUntil(end)
	if err != nil {
		return nil, err
	}
	floats.Scale(1/end, integral.Areas)
	return g.named(integral.Areas, jumps[0]/end), nil
}

// JumpsAtTests reports whether the beginning or the end of a test may itself turn one of the nodes true.
func (c Curves) JumpsAtTests() bool {
	g, err := c.gauge()
	return err == nil && g.jumps
}
