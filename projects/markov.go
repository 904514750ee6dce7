package projects

import (
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects/internal/compile"
	"ramify/solvers/availability"
	"ramify/solvers/expr"
)

func init() { defineModel(&markovChain) }

var markovChain = modelKind{
	name:  Markov,
	noun:  "Markov chain",
	lists: chainLists,
	check: func(_ *Project, m *Model, scope *expr.Scope) Problems {
		_, problems := m.Chain(scope)
		return problems
	},
	linked: func(m *Model) compile.Linked { return m.asChain() },
	usualLink: func(m *Model) (down []string) {
		for _, s := range m.States {
			if s.Down {
				down = append(down, s.ID)
			}
		}
		return down
	},
	probabilities: func(m *Model) []Value {
		initial := lists.Map(m.States, func(s State) Value { return s.Initial })
		return append(initial, lists.Map(m.Transitions, func(t Transition) Value { return t.Probability })...)
	},
	// A chain that has its start keeps it.
	beforePaste: func(m, part *Model) {
		if slices.ContainsFunc(m.States, func(s State) bool { return s.Initial != "" }) {
			for i := range part.States {
				part.States[i].Initial = ""
			}
		}
	},
}

var chainLists = []elementList{
	list[State]{
		called:    "state",
		in:        func(m *Model) *[]State { return &m.States },
		id:        func(s *State) *string { return &s.ID },
		isNode:    true,
		remarksOf: func(s *State) *Remarks { return &s.Remarks },
	},
	list[Transition]{
		called:    "transition",
		in:        func(m *Model) *[]Transition { return &m.Transitions },
		ends:      element.TransitionEnds,
		remarksOf: func(t *Transition) *Remarks { return &t.Remarks },
		numbers:   func(t *Transition) []Value { return []Value{t.Rate, t.Probability, t.Delay} },
	},
}

func (m *Model) asChain() *compile.Chain {
	return &compile.Chain{ID: m.ID, Step: m.Step, States: m.States, Transitions: m.Transitions}
}

// Chain returns a chain ready to solve, with its problems. It is whole only if
// no problem is an error.
func (m *Model) Chain(scope *expr.Scope) (*availability.Model, Problems) {
	return m.asChain().Compile(scope)
}
