package projects

import (
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects/internal/compile"
	"ramify/solvers/expr"
	"ramify/solvers/network"
)

func init() { defineModel(&blockDiagram) }

var blockDiagram = modelKind{
	name:      BlockDiagram,
	noun:      "block diagram",
	lists:     diagramLists,
	check:     (*Project).checkDiagram,
	linked:    func(m *Model) compile.Linked { return m.asTree() },
	usualLink: func(*Model) []string { return []string{element.Out} },
	ends:      []string{element.In, element.Out},
	counts: func(m *Model) []Value {
		return lists.Map(m.Nodes, func(n element.Junction) Value { return n.K })
	},
	probabilities: (*Model).sharesOfLeaves,
	beforeDelete:  handOnLaws,
}

var diagramLists = []elementList{
	list[Event]{
		called:    "block",
		in:        func(m *Model) *[]Event { return &m.Blocks },
		id:        func(e *Event) *string { return &e.ID },
		isNode:    true,
		remarksOf: func(e *Event) *Remarks { return &e.Remarks },
		numbers:   func(e *Event) []Value { return []Value{e.Law} },
		refers:    func(e *Event) []*string { return []*string{&e.Same} },
	},
	list[element.Junction]{
		called:    "node",
		in:        func(m *Model) *[]element.Junction { return &m.Nodes },
		id:        func(n *element.Junction) *string { return &n.ID },
		isNode:    true,
		remarksOf: func(n *element.Junction) *Remarks { return &n.Remarks },
	},
	list[element.Connection]{
		called:    "link",
		in:        func(m *Model) *[]element.Connection { return &m.Links },
		ends:      element.ConnectionEnds,
		remarksOf: func(c *element.Connection) *Remarks { return &c.Remarks },
	},
	causeList,
}

// handOnLaws lets the first repeat of a block that goes take its place, with its law and in its common-cause group.
func handOnLaws(m *Model, keep func(id string) bool) {
	heirs := map[string]string{}
	for i, repeat := range m.Blocks {
		if repeat.Same == "" || keep(repeat.Same) || !keep(repeat.ID) {
			continue
		}
		first := m.Event(repeat.Same)
		if heir := heirs[repeat.Same]; heir != "" || first == nil {
			m.Blocks[i].Same = heir
			continue
		}
		heirs[first.ID] = repeat.ID
		m.Blocks[i] = *first
		m.Blocks[i].ID = repeat.ID
		if cause := m.CommonCause(first.ID); cause != nil {
			cause.Members[slices.Index(cause.Members, first.ID)] = repeat.ID
		}
	}
}

func (p *Project) checkDiagram(m *Model, scope *expr.Scope) Problems {
	_, problems := p.Tree(m, scope, append(m.EventIDs(), element.Out))
	// A linked model lists its own.
	problems = slices.DeleteFunc(problems, func(problem Problem) bool { return problem.Model != m.ID })
	return append(problems, m.CheckGroups()...)
}

// Network returns a block diagram as its solver sees it, with the problems of its links and nodes.
// The inputs are its blocks, as they are listed.
func (m *Model) Network(scope *expr.Scope) (*network.Network, Problems) {
	return m.asTree().Network(scope)
}
