package bdd

import "ramify/solvers/internal/wide"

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
}

// Meter returns a new one. BothWays marks at least the events that may move a root in either direction.
func (d *Diagram) Meter(bothWays []bool) *Meter {
	n := len(d.steps)
	m := &Meter{Diagram: d, bothWays: make([]bool, n), values: make([]wide.Number, 2*n)}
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
	for event, flow := range flows {
		m.rates[2*event+2] = flow.Rise
		m.rates[2*event+3] = flow.Fall
	}
	var pairs *Change
	for i := m.events + 1; i < len(m.steps); i++ {
		s := m.steps[i]
		v := m.meanings[s.variable]
		gain := s.gain(m.values)
		raises := max(gain, 0)
		lowers := max(-gain, 0)
		if m.bothWays[i] && m.rates[v]+m.rates[v^1] > 0 {
			if pairs == nil {
				pairs = m.Change(events, nil)
			}
			raises = pairs.both(s.high, s.low^1)
			lowers = pairs.both(s.high^1, s.low)
		}
		yes := m.values[v].High
		no := m.values[v^1].High
		m.critical[2*i] = raises
		m.critical[2*i+1] = lowers
		m.rates[2*i] = yes*m.rates[s.high] + no*m.rates[s.low] + m.rates[v]*raises + m.rates[v^1]*lowers
		m.rates[2*i+1] = yes*m.rates[s.high^1] + no*m.rates[s.low^1] + m.rates[v]*lowers + m.rates[v^1]*raises
	}
	if pairs != nil {
		return pairs.Err()
	}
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
