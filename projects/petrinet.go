package projects

import (
	"ramify/internal/element"
	"ramify/projects/internal/compile"
	"ramify/solvers/expr"
	"ramify/solvers/petri"
)

func init() { defineModel(&petriNet) }

var petriNet = modelKind{
	name:  PetriNet,
	noun:  "Petri net",
	lists: netLists,
	check: func(_ *Project, m *Model, scope *expr.Scope) Problems {
		_, _, problems := m.Net(scope)
		return problems
	},
	linked:      func(m *Model) compile.Linked { return m.asNet() },
	drawsValues: true, // as tokens
	usualLink: func(m *Model) []string {
		if len(m.Places) == 0 {
			return nil
		}
		return []string{m.Places[len(m.Places)-1].ID + " > 0"}
	},
	counts: func(m *Model) (values []Value) {
		for _, place := range m.Places {
			values = append(values, place.Tokens, place.Capacity)
		}
		for _, arc := range m.Arcs {
			values = append(values, arc.Weight)
		}
		return values
	},
	renameInFormulas: renamePlaces,
}

var netLists = []elementList{
	list[Place]{
		called:    "place",
		in:        func(m *Model) *[]Place { return &m.Places },
		id:        func(p *Place) *string { return &p.ID },
		isNode:    true,
		remarksOf: func(p *Place) *Remarks { return &p.Remarks },
	},
	list[Transition]{
		called:    "transition",
		in:        func(m *Model) *[]Transition { return &m.Transitions },
		id:        func(t *Transition) *string { return &t.ID },
		isNode:    true,
		remarksOf: func(t *Transition) *Remarks { return &t.Remarks },
		numbers:   func(t *Transition) []Value { return []Value{t.Delay, t.Weight} },
	},
	list[Arc]{
		called:    "arc",
		in:        func(m *Model) *[]Arc { return &m.Arcs },
		ends:      element.ArcEnds,
		remarksOf: func(a *Arc) *Remarks { return &a.Remarks },
	},
	list[Comment]{
		called: "note",
		in:     func(m *Model) *[]Comment { return &m.Comments },
		id:     func(c *Comment) *string { return &c.ID },
		isNode: true,
	},
}

// renamePlaces follows the new ids of places into the expressions of arcs and transitions.
func renamePlaces(m *Model, ids map[string]string) {
	places := map[string]string{}
	for _, place := range m.Places {
		if id, renamed := ids[place.ID]; renamed {
			places[place.ID] = id
		}
	}
	if len(places) == 0 {
		return
	}
	for i := range m.Arcs {
		element.RenameIn(places, &m.Arcs[i].Weight)
	}
	for i := range m.Transitions {
		element.RenameInTransition(places, &m.Transitions[i])
	}
}

func (m *Model) asNet() *compile.Net {
	return &compile.Net{ID: m.ID, Places: m.Places, Transitions: m.Transitions, Arcs: m.Arcs, Comments: m.Comments}
}

// netModel is the reverse of asNet.
func netModel(net *compile.Net) Model {
	return Model{
		ID:          net.ID,
		Kind:        PetriNet,
		Places:      net.Places,
		Transitions: net.Transitions,
		Arcs:        net.Arcs,
		Comments:    net.Comments,
	}
}

// Net returns a net ready to solve, the scope of its formulas, and its problems.
// It is whole only if no problem is an error, but has all its arcs if the only
// errors are those of transitions' expressions.
func (m *Model) Net(parameters *expr.Scope) (*petri.Net, *expr.Scope, Problems) {
	return m.asNet().Compile(parameters)
}
