package bdd

// Entry returns how often, at the last measurement, one root turns true and leaves another true with it.
// The second must imply the first. If they are the same, that is its frequency.
func (m *Meter) Entry(outside, into int) (float64, error) {
	if outside == into {
		return m.rates[m.Roots[into]], nil
	}
	if m.passages == nil {
		m.passages = map[[2]Ref]float64{}
		m.overlaps = map[[2]Ref]float64{}
	}
	rate := m.passage(m.Roots[outside].Not(), m.Roots[into])
	if m.isFull() {
		return 0, ErrTooLarge
	}
	return rate, nil
}

func (m *Meter) isFull() bool { return len(m.passages)+len(m.overlaps) > maxPairs }

// passage returns how often one change leads from where f is true to where g is. They exclude each other, so
//
//	w(f → g) = P(v)·w(f₁ → g₁) + P(¬v)·w(f₀ → g₀) + w(v)·P(f₀ ∧ g₁) + w(¬v)·P(f₁ ∧ g₀).
func (m *Meter) passage(f, g Ref) float64 {
	switch {
	case f == False || g == False || m.isFull():
		return 0
	case f == g.Not():
		return m.rates[g]
	}
	if rate, known := m.passages[[2]Ref{f, g}]; known {
		return rate
	}
	variable := min(m.top(f), m.top(g))
	v := m.meanings[variable]
	before, after := m.branches(f, variable), m.branches(g, variable)
	rate := 0.0
	for is := range Ref(2) {
		rate += m.values[v^is].High * m.passage(before[is], after[is])
		if turns := m.rates[v^is]; turns > 0 {
			rate += turns * m.overlap(before[is^1], after[is])
		}
	}
	m.passages[[2]Ref{f, g}] = rate
	return rate
}

// overlap returns P(f ∧ g).
func (m *Meter) overlap(f, g Ref) float64 {
	f, g = min(f, g), max(f, g)
	switch {
	case f == True || f == g:
		return m.values[g].High
	case f == False || f == g.Not() || m.isFull():
		return 0
	}
	if p, known := m.overlaps[[2]Ref{f, g}]; known {
		return p
	}
	variable := min(m.top(f), m.top(g))
	v := m.meanings[variable]
	first, second := m.branches(f, variable), m.branches(g, variable)
	p := m.values[v].High*m.overlap(first[0], second[0]) + m.values[v^1].High*m.overlap(first[1], second[1])
	m.overlaps[[2]Ref{f, g}] = p
	return p
}
