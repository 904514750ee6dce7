package projects

import (
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects/internal/compile"
	"ramify/solvers/eventtree"
	"ramify/solvers/expr"
)

func init() { defineModel(&eventTree) }

var eventTree = modelKind{
	name:  EventTree,
	noun:  "event tree",
	lists: eventTreeLists,
	check: func(p *Project, m *Model, scope *expr.Scope) Problems {
		_, problems := p.EventTrees(scope, m)
		// A linked model lists its own.
		return slices.DeleteFunc(problems, func(problem Problem) bool { return problem.Model != m.ID })
	},
	probabilities: func(m *Model) []Value {
		return append(lists.Map(m.Barriers, func(b element.Barrier) Value { return b.Probability }),
			lists.Map(m.Branches, func(b element.Branch) Value { return b.Probability })...)
	},
	eachReading: eachReadingOfEventTree,
}

var eventTreeLists = []elementList{
	list[element.Initiator]{
		called:    "initiator",
		in:        func(m *Model) *[]element.Initiator { return &m.Initiators },
		id:        func(i *element.Initiator) *string { return &i.ID },
		isNode:    true,
		remarksOf: func(i *element.Initiator) *Remarks { return &i.Remarks },
		numbers:   func(i *element.Initiator) []Value { return []Value{i.Frequency} },
		refers:    func(i *element.Initiator) []*string { return []*string{&i.Sequence} },
	},
	list[element.Barrier]{
		called:    "barrier",
		in:        func(m *Model) *[]element.Barrier { return &m.Barriers },
		id:        func(b *element.Barrier) *string { return &b.ID },
		isNode:    true,
		remarksOf: func(b *element.Barrier) *Remarks { return &b.Remarks },
		numbers:   func(b *element.Barrier) []Value { return []Value{b.Probability} },
	},
	list[element.Branch]{
		called:    "branch",
		in:        func(m *Model) *[]element.Branch { return &m.Branches },
		id:        func(b *element.Branch) *string { return &b.ID },
		isNode:    true,
		remarksOf: func(b *element.Branch) *Remarks { return &b.Remarks },
		numbers:   func(b *element.Branch) []Value { return []Value{b.Probability} },
		refers:    func(b *element.Branch) []*string { return []*string{&b.After, &b.Barrier, &b.Sequence} },
	},
	list[element.Sequence]{
		called:    "sequence",
		in:        func(m *Model) *[]element.Sequence { return &m.Sequences },
		id:        func(s *element.Sequence) *string { return &s.ID },
		isNode:    true,
		remarksOf: func(s *element.Sequence) *Remarks { return &s.Remarks },
		refers:    func(s *element.Sequence) []*string { return []*string{&s.Consequence} },
	},
	list[element.Consequence]{
		called:    "consequence",
		in:        func(m *Model) *[]element.Consequence { return &m.Consequences },
		id:        func(c *element.Consequence) *string { return &c.ID },
		isNode:    true,
		remarksOf: func(c *element.Consequence) *Remarks { return &c.Remarks },
		numbers:   func(c *element.Consequence) []Value { return []Value{c.Weight} },
	},
}

func eachReadingOfEventTree(m *Model, visit func(by holder, model *string, nodes []*string)) {
	read := func(kind, id string, r *element.Reading, more ...*string) {
		if r.Model != "" {
			visit(holder{kind, m.ID, id}, &r.Model, append(more, &r.Node))
		}
	}
	for i := range m.Initiators {
		read("initiator", m.Initiators[i].ID, &m.Initiators[i].Reading)
	}
	for i := range m.Barriers {
		read("barrier", m.Barriers[i].ID, &m.Barriers[i].Reading)
	}
	for i := range m.Branches {
		b := &m.Branches[i]
		read("branch", b.ID, &b.Reading, append(pointersTo(b.On), pointersTo(b.Off)...)...)
	}
}

// EventTrees returns some event trees as one, ready to solve, with their problems. A branch with an error is
// left out with all that follows it, so the result is whole only if no problem is an error.
func (p *Project) EventTrees(scope *expr.Scope, models ...*Model) (*eventtree.Model, Problems) {
	return compile.EventTrees(p.library(), scope, lists.Map(models, func(m *Model) *compile.EventTree {
		return &compile.EventTree{
			ID: m.ID, Initiators: m.Initiators, Barriers: m.Barriers, Branches: m.Branches,
			Sequences: m.Sequences, Consequences: m.Consequences,
		}
	}))
}
