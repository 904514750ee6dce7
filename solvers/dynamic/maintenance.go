package dynamic

import (
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"ramify/solvers/delay"
)

// This file has the rules of wear and inspection, as in the fault maintenance trees of Ruijters, Guck, Drolenga and
// Stoelinga (2016).

// seenAfter is the number of phases that an event has left when its wear can be seen, or 0 if it never can.
// One with no phases is seen once it has failed.
func (t *Tree) seenAfter(event int) int {
	if t.Traits[event].Phases == 0 {
		return 1
	}
	return t.Traits[event].SeenAfter
}

// renewing marks the inspections that can see anything.
func (t *Tree) renewing() []bool {
	renews := make([]bool, t.Nodes())
	for node := range renews {
		renews[node] = t.Kind(node) == Inspection &&
			slices.ContainsFunc(t.Inputs(node), func(event int) bool { return t.seenAfter(event) > 0 })
	}
	return renews
}

// renewed marks the events of those inspections.
func (t *Tree) renewed() []bool {
	renewed := make([]bool, len(t.Events))
	for node, renews := range t.renewing() {
		for _, event := range t.Inputs(node) {
			if renews {
				renewed[event] = true
			}
		}
	}
	return renewed
}

// wear writes into next the state after an event leaves its phase, and reports whether it may.
func (m *machine) wear(next, s []cell, event int) bool {
	left := s[event].memory() + 1
	if int(left) >= m.Traits[event].Phases {
		return m.fail(next, s, event)
	}
	copy(next, s)
	next[event].set(false, left)
	return true
}

// stagesOf returns the number of exponential stages in the interval of an inspection, and the rate of each.
func (m *machine) stagesOf(inspection int) (stages uint32, rate float64) {
	role := &m.Roles[inspection-len(m.Events)]
	if role.Interval == delay.Exponential {
		return 1, role.Arguments()[0].Value(m.slots)
	}
	return uint32(role.Arguments()[0].Value(m.slots)), role.Arguments()[1].Value(m.slots)
}

// inspect writes into next the state after one stage of an inspection's interval. After the last, it renews all its
// events if it sees wear on any.
func (m *machine) inspect(next, s []cell, inspection int) bool {
	copy(next, s)
	stages, _ := m.stagesOf(inspection)
	stage := (s[inspection].memory() + 1) % stages
	next[inspection].set(false, stage)
	isSeen := func(event int) bool { return m.isSeen(s, event) }
	if stage == 0 && slices.ContainsFunc(m.inputs[inspection], isSeen) {
		for _, event := range m.inputs[inspection] {
			next[event].set(false, 0)
		}
		m.evaluate(next)
	}
	return true
}

func (m *machine) isSeen(s []cell, event int) bool {
	after := m.seenAfter(event)
	return after > 0 && (s[event]&failed != 0 || int(s[event].memory()) >= after)
}

func (m *machine) findSigns() {
	for _, inspection := range m.inspections {
		m.signs = append(m.signs, slices.DeleteFunc(slices.Clone(m.inputs[inspection]), func(event int) bool {
			return len(m.parents[event]) > 1 || slices.Contains(m.outputs, event)
		}))
	}
}

// mergeSigns takes the events that only an inspection reads as failed, once nothing that they do can change what it
// will find: if their wear is never seen, or if that of one of them can be seen already.
func (m *machine) mergeSigns(s []cell) {
	for _, events := range m.signs {
		isSure := slices.ContainsFunc(events, func(event int) bool { return m.isSeen(s, event) })
		for _, event := range events {
			if s[event]&retired == 0 && (isSure || m.seenAfter(event) == 0) {
				s[event].set(true, 0)
			}
		}
	}
}

// phasedSource is an event of a sampled tree whose state counts the phases that it has left. Those that end within a
// step are Poisson, with the given mean.
func phasedSource(event, phases int, mean float64) *source {
	s := &source{initial: make([]float64, phases+1), events: []int{event}, holds: [][]bool{make([]bool, phases+1)}}
	s.initial[0] = 1
	s.holds[0][phases] = true
	for from := range phases + 1 {
		targets, chances := []int{from}, []float64{1}
		if mean > 0 && from < phases {
			targets, chances = nil, nil
			for to := from; to < phases; to++ {
				targets = append(targets, to)
				chances = append(chances, distuv.Poisson{Lambda: mean}.Prob(float64(to-from)))
			}
			targets = append(targets, phases)
			chances = append(chances, mathext.GammaIncReg(float64(phases-from), mean))
		}
		s.targets = append(s.targets, targets)
		s.chances = append(s.chances, chances)
	}
	return s
}
