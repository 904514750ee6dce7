package bdd

import (
	"context"

	"ramify/solvers/internal/wide"
)

// Flow is how often an event turns true, and how often false: per unit of time, or as the probability of
// doing so at one instant. Neither is conditional on its state.
type Flow struct{ Rise, Fall float64 }

// Meter finds how often every function of a diagram turns true, while independent events change one at
// a time. For a node f with variable v and branches h and l,
//
//	w(f) = P(v)·w(h) + P(¬v)·w(l) + w(v)·P(h ∧ ¬l) + w(¬v)·P(l ∧ ¬h).
//
// Where v moves f one way only, one of the last two probabilities is 0 and the other is |P(h) − P(l)|; the
// sum is then that of Birnbaum's measures times the events' frequencies (Vesely 1970). It is not safe for
// concurrent use.
type Meter struct {
	*Diagram
	// bothWays marks the steps whose variable may move their function either way.
	bothWays []bool
	// values and rates are indexed by Ref, and so is critical: P(h ∧ ¬l) for a function, with h and l its own.
	values          []wide.Number
	rates, critical []float64
	flows           []Flow

	// lesser has a root for each step that moves both ways: h ∧ ¬l if raisesLess marks it, and otherwise l ∧ ¬h.
	// The other probability follows from the difference. It is built when it is first needed.
	lesser     *Program
	rootOf     []int
	raisesLess []bool
	ctx        context.Context
	limit      int

	// passages and overlaps hold what Entry has found for pairs of functions since the last measurement.
	passages, overlaps map[[2]Ref]float64
}

// Meter returns a new one. BothWays marks at least the events that may move a root in either direction.
// Limit is on the nodes that those need besides.
func (d *Diagram) Meter(ctx context.Context, bothWays []bool, limit int) *Meter {
	n := len(d.steps)
	m := &Meter{Diagram: d, bothWays: make([]bool, n), values: make([]wide.Number, 2*n), ctx: ctx, limit: limit}
	m.rates = make([]float64, 2*n)
	m.critical = make([]float64, 2*n)
	copy(m.bothWays[1:], bothWays)
	// If a module moves a function both ways then so does each of its events, and so its first.
	for i := d.events + 1; i < n; i++ {
		m.bothWays[i] = m.bothWays[d.meanings[d.steps[i].variable]>>1]
	}
	return m
}

// Measure finds the chance and the frequency of every root.
func (m *Meter) Measure(events []Chance, flows []Flow) error {
	m.evaluateWide(events, m.values)
	m.flows = flows
	clear(m.passages)
	clear(m.overlaps)
	for event, flow := range flows {
		m.rates[2*event+2] = flow.Rise
		m.rates[2*event+3] = flow.Fall
	}
	isEvaluated := false
	for i := m.events + 1; i < len(m.steps); i++ {
		s := m.steps[i]
		v := m.meanings[s.variable]
		gain := s.gain(m.values)
		raises := max(gain, 0)
		lowers := max(-gain, 0)
		if m.bothWays[i] && m.rates[v]+m.rates[v^1] > 0 {
			if !isEvaluated {
				if err := m.evaluateLesser(events); err != nil {
					return err
				}
				isEvaluated = true
			}
			lowers = m.lesser.Root(m.rootOf[i]).True
			raises = max(lowers+gain, 0)
			if m.raisesLess[i] {
				raises, lowers = lowers, max(lowers-gain, 0)
			}
		}
		yes := m.values[v].High
		no := m.values[v^1].High
		m.critical[2*i] = raises
		m.critical[2*i+1] = lowers
		m.rates[2*i] = yes*m.rates[s.high] + no*m.rates[s.low] + m.rates[v]*raises + m.rates[v^1]*lowers
		m.rates[2*i+1] = yes*m.rates[s.high^1] + no*m.rates[s.low^1] + m.rates[v]*lowers + m.rates[v^1]*raises
	}
	return nil
}

func (m *Meter) evaluateLesser(events []Chance) error {
	if m.lesser == nil {
		if err := m.buildLesser(); err != nil {
			return err
		}
	}
	m.lesser.Evaluate(events)
	return nil
}

// buildLesser copies the diagram into a builder, and adds what the chances at hand show to be the less likely
// way for each step. That is mostly empty, and so small.
func (m *Meter) buildLesser() error {
	b := NewBuilder(m.ctx, m.limit)
	copies := make([]Ref, len(m.steps))
	copyOf := func(f Ref) Ref { return copies[f>>1] ^ f&1 }
	m.rootOf = make([]int, len(m.steps))
	m.raisesLess = make([]bool, len(m.steps))
	var roots []Ref
	for i := m.events + 1; i < len(m.steps) && b.Err() == nil; i++ {
		s := m.steps[i]
		high, low := copyOf(s.high), copyOf(s.low)
		copies[i] = b.make(s.variable, low, high)
		if !m.bothWays[i] {
			continue
		}
		m.rootOf[i] = len(roots)
		m.raisesLess[i] = s.gain(m.values) < 0
		if m.raisesLess[i] {
			high, low = low, high
		}
		roots = append(roots, b.And(low, high.Not()))
	}
	if b.Err() != nil {
		return b.Err()
	}
	meanings := make([]Meaning, len(m.meanings))
	for variable := range meanings {
		meanings[variable] = m.meaning(uint32(variable))
		meanings[variable].Module = copyOf(meanings[variable].Module)
	}
	m.lesser = b.Finish(roots, m.events, meanings).Program()
	return nil
}

// Root returns the chance of the i-th root at the last measurement, and how often it turns true.
func (m *Meter) Root(i int) (Chance, float64) {
	root := m.Roots[i]
	return Chance{m.values[root].High, m.values[root^1].High}, m.rates[root]
}

// Contributions writes the part of the first root's frequency that each event's changes bring about.
// That frequency is linear in the events', so one pass down the diagram finds every coefficient.
func (m *Meter) Contributions(parts []float64) {
	weights := make([]float64, len(m.rates))
	weights[m.Roots[0]] = 1
	for f := Ref(len(weights) - 1); int(f>>1) > m.events; f-- {
		s := m.steps[f>>1]
		v := m.meanings[s.variable]
		weight := weights[f]
		weights[s.high^f&1] += weight * m.values[v].High
		weights[s.low^f&1] += weight * m.values[v^1].High
		weights[v] += weight * m.critical[f]
		weights[v^1] += weight * m.critical[f^1]
	}
	for event, flow := range m.flows {
		parts[event] = weights[2*event+2]*flow.Rise + weights[2*event+3]*flow.Fall
	}
}
