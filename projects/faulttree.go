package projects

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/projects/internal/compile"
	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
)

// CommonCause returns the group that an event belongs to, or nil.
func (m *Model) CommonCause(event string) *CommonCause {
	return lists.Find(m.CommonCauses, func(c *CommonCause) bool { return slices.Contains(c.Members, event) })
}

// CauseIDs lists the common-cause groups.
func (m *Model) CauseIDs() []string {
	return lists.Map(m.CommonCauses, func(c CommonCause) string { return c.ID })
}

func init() { defineModel(&faultTree) }

var faultTree = modelKind{
	name:   FaultTree,
	noun:   "fault tree",
	lists:  treeLists,
	check:  (*Project).checkTree,
	linked: func(m *Model) compile.Linked { return m.asTree() },
	usualLink: func(m *Model) []string {
		tops := m.Tops()
		return tops[:min(len(tops), 1)]
	},
	// The phases are the whole tree's, and their fractions add up to 1.
	beforePaste: func(_, part *Model) { part.Phases = nil },
	counts: func(m *Model) (values []Value) {
		for _, g := range m.Gates {
			values = append(values, g.K, g.Count)
		}
		return values
	},
	probabilities: func(m *Model) (values []Value) {
		for _, g := range m.Gates {
			values = append(values, g.Probability)
		}
		for _, phase := range m.Phases {
			values = append(values, phase.Fraction)
		}
		return append(values, m.sharesOfLeaves()...)
	},
}

// sharesOfLeaves returns the fixed probabilities of the events or blocks, and the factors of their common causes.
func (m *Model) sharesOfLeaves() (values []Value) {
	for _, e := range m.Leaves() {
		if strings.HasPrefix(strings.TrimSpace(string(e.Law)), "probability") {
			values = append(values, e.Law)
		}
	}
	for _, cause := range m.CommonCauses {
		values = append(values, cause.Factors...)
	}
	return values
}

var treeLists = []elementList{
	list[Gate]{
		called:    "gate",
		in:        func(m *Model) *[]Gate { return &m.Gates },
		id:        func(g *Gate) *string { return &g.ID },
		isNode:    true,
		remarksOf: func(g *Gate) *Remarks { return &g.Remarks },
		members:   func(g *Gate) *[]string { return &g.Inputs },
		settle:    sortInputs,
	},
	list[Event]{
		called:    "event",
		in:        func(m *Model) *[]Event { return &m.Events },
		id:        func(e *Event) *string { return &e.ID },
		isNode:    true,
		remarksOf: func(e *Event) *Remarks { return &e.Remarks },
		numbers:   func(e *Event) []Value { return []Value{e.Law, e.Dormancy} },
	},
	causeList,
	list[element.Phase]{
		called:    "phase",
		in:        func(m *Model) *[]element.Phase { return &m.Phases },
		id:        func(p *element.Phase) *string { return &p.ID },
		remarksOf: func(p *element.Phase) *Remarks { return &p.Remarks },
		numbers:   func(p *element.Phase) []Value { return []Value{p.Fraction} },
		mentions:  func(p *element.Phase) []*[]string { return []*[]string{&p.On, &p.Off} },
	},
}

var causeList = list[CommonCause]{
	called:       "common cause",
	in:           func(m *Model) *[]CommonCause { return &m.CommonCauses },
	id:           func(c *CommonCause) *string { return &c.ID },
	remarksOf:    func(c *CommonCause) *Remarks { return &c.Remarks },
	numbers:      func(c *CommonCause) []Value { return c.Factors },
	members:      func(c *CommonCause) *[]string { return &c.Members },
	leastMembers: 2,
}

// sortInputs makes the order of a gate's inputs no part of its meaning, unless it is.
func sortInputs(g *Gate, fields []Field) {
	inputs := lists.Find(fields, func(f *Field) bool { return f.Name == "inputs" })
	if inputs != nil && !g.Ordered() {
		inputs.meaning = strings.Join(slices.Sorted(slices.Values(g.Inputs)), "\n")
	}
}

// asTree returns a fault tree or a block diagram as it is compiled.
func (m *Model) asTree() *compile.Tree {
	tree := &compile.Tree{
		ID: m.ID, Step: m.Step, Events: m.Leaves(), Gates: m.Gates, CommonCauses: m.CommonCauses, Phases: m.Phases,
	}
	if m.Kind == BlockDiagram {
		tree.Diagram = &compile.Diagram{Junctions: m.Nodes, Links: m.Links}
	}
	return tree
}

// library offers the project's models to the events that link to them.
func (p *Project) library() compile.Library {
	return compile.Library{IDs: p.ModelIDs(), Find: func(id string) (string, compile.Linked) {
		m := p.Model(id)
		if linked := m.kind().linked; linked != nil {
			return m.Kind, linked(m)
		}
		return m.Kind, nil
	}}
}

// Tree returns all that bears on some nodes of a fault tree or a block diagram, ready to solve, with
// the problems of that part. Nodes with an error in or below them are left out,
// so the tree is whole only if no problem is an error. A node of another tree is
// named by that tree, a dot and its id.
func (p *Project) Tree(m *Model, scope *expr.Scope, tops []string) (*dynamic.Tree, Problems) {
	return m.asTree().Compile(p.library(), scope, tops)
}

// TreeNet is a fault tree written as a Petri net.
type TreeNet struct {
	Model
	Layout []Placement
	// Of holds, for each node, the place that is marked while it is true.
	Of []string
}

// Net returns a tree as a net that behaves alike. Its numbers name the project's parameters.
func (p *Project) Net(tree *dynamic.Tree, label func(name string) string) (*TreeNet, error) {
	if err := tree.Simulable(); err != nil {
		return nil, err
	}
	// A place that was named like a unit would change the meaning of 2/h.
	taken := append(p.ParameterNames(), units.Times()...)
	net, places, err := compile.NetOf(tree, p.library(), taken, label)
	if err != nil {
		return nil, err
	}
	return &TreeNet{Model: netModel(&net.Net), Layout: net.Layout, Of: places}, nil
}

// LeaveCause takes an event out of its group, and drops a group that this leaves with one member.
func (m *Model) LeaveCause(event string) {
	causeList.keepNodes(m, func(id string) bool { return id != event })
}

// Roots lists the gates that feed nothing, constraints aside.
func (m *Model) Roots() []string { return m.rootsWithout((*Gate).Constrains) }

// rootsWithout lists the gates that feed nothing, as if some were not there.
func (m *Model) rootsWithout(ignored func(*Gate) bool) []string {
	fed := map[string]bool{}
	for i := range m.Gates {
		g := &m.Gates[i]
		if ignored(g) {
			continue
		}
		for _, input := range g.Inputs {
			fed[input] = true
		}
	}
	var roots []string
	for i := range m.Gates {
		if g := &m.Gates[i]; !fed[g.ID] && !ignored(g) {
			roots = append(roots, g.ID)
		}
	}
	return roots
}

// Tops returns the nodes that an analysis with no top of its own is about.
func (m *Model) Tops() []string {
	if m.Top != "" {
		return []string{m.Top}
	}
	if ends := m.kind().ends; ends != nil {
		return []string{ends[len(ends)-1]}
	}
	return m.rootsWithout(func(g *Gate) bool { return g.Constrains() || g.Auxiliary })
}

func (p *Project) checkTree(m *Model, scope *expr.Scope) Problems {
	tops := m.NodeIDs()
	if m.Top != "" {
		tops = append(tops, m.Top)
	}
	_, problems := p.Tree(m, scope, tops)
	// A linked model lists its own.
	problems = slices.DeleteFunc(problems, func(problem Problem) bool { return problem.Model != m.ID })
	used := map[string]bool{m.Top: true}
	for _, g := range m.Gates {
		for _, input := range g.Inputs {
			used[input] = true
		}
	}
	p.eachLink(func(to name, _ holder) { used[to.id] = used[to.id] || to.model == m.ID })
	for _, e := range m.Events {
		if !used[e.ID] {
			problems = append(problems, Problem{Warning: true, Model: m.ID, Kind: "event", ID: e.ID,
				Cause: errors.New("it feeds no gate, so it counts for nothing; connect it or delete it")})
		}
	}
	return append(problems, m.CheckGroups()...)
}

// CheckGroups warns of groups of events whose names only look alike.
func (m *Model) CheckGroups() (problems Problems) {
	groups := map[string]string{}
	for _, e := range m.Leaves() {
		key := strings.ToLower(strings.Trim(norm.NFKC.String(e.Group), " ."))
		if other := groups[key]; other != "" && other != e.Group {
			problems = append(problems, Problem{
				Warning: true, Model: m.ID, Kind: element.LeafNoun(m.Kind), ID: e.ID, Field: "group",
				Cause: fmt.Errorf("%+q and %+q count as two groups; spell them alike if they are one", e.Group, other),
			})
		} else {
			groups[key] = e.Group
		}
	}
	return problems
}

// Above returns the gates that a node feeds, directly or through others, the
// nearest first.
func (m *Model) Above(id string) []string {
	parents := map[string][]string{}
	for _, g := range m.Gates {
		for _, input := range g.Inputs {
			parents[input] = append(parents[input], g.ID)
		}
	}
	var above []string
	seen := map[string]bool{}
	for queue := slices.Clone(parents[id]); len(queue) > 0; queue = queue[1:] {
		if gate := queue[0]; !seen[gate] {
			seen[gate] = true
			above = append(above, gate)
			queue = append(queue, parents[gate]...)
		}
	}
	return above
}

// Inputs holds those of each gate.
func (m *Model) Inputs() map[string][]string {
	inputs := make(map[string][]string, len(m.Gates))
	for _, g := range m.Gates {
		inputs[g.ID] = g.Inputs
	}
	return inputs
}
