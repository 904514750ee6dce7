package projects

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"ramify/internal/suggest"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

var staticGates = map[string]faulttree.Gate{
	"and": {Logic: faulttree.And}, "or": {Logic: faulttree.Or}, "atleast": {Logic: faulttree.AtLeast},
	"xor": {Logic: faulttree.Xor}, "not": {Logic: faulttree.And, Negated: true},
	"nand": {Logic: faulttree.And, Negated: true}, "nor": {Logic: faulttree.Or, Negated: true},
}

var (
	constraints  = []string{"fdep", "seq", "mutex"}
	dynamicGates = append([]string{"pand", "por", "spare", "dur", "cand", "con", "hold"}, constraints...)
)

// GateTypes lists the gates of a static tree.
func GateTypes() []string { return []string{"and", "or", "atleast", "not", "xor", "nand", "nor"} }

// Roots lists the gates that feed nothing, constraints aside.
func (m *Model) Roots() []string {
	fed := map[string]bool{}
	for _, g := range m.Gates {
		for _, input := range g.Inputs {
			fed[input] = fed[input] || !slices.Contains(constraints, g.Type)
		}
	}
	var roots []string
	for _, g := range m.Gates {
		if !fed[g.ID] && !slices.Contains(constraints, g.Type) {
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
	return m.Roots()
}

// Tree returns the part of a fault tree that feeds the given nodes, ready to
// solve, with the problems of that part. Nodes with an error in or below them
// are left out, so the tree is whole only if no problem is an error.
func (m *Model) Tree(scope *expr.Scope, tops []string) (*faulttree.Tree, Problems) {
	b := &treeBuilder{model: m, scope: scope, nodes: make(map[string]*treeNode, len(m.Events)+len(m.Gates))}
	for i := range m.Events {
		b.declare(m.Events[i].ID, &treeNode{event: &m.Events[i]})
	}
	for i := range m.Gates {
		b.declare(m.Gates[i].ID, &treeNode{gate: &m.Gates[i]})
	}
	// A constraint or a sampling step changes nodes that it is not an input of.
	whole := m.Step == ""
	if !whole {
		b.report("model", m.ID, "step", fmt.Errorf("the tree is sampled, and %w; remove the step", ErrUnsupported))
	}
	for _, g := range m.Gates {
		if slices.Contains(constraints, g.Type) {
			whole = b.visit(g.ID) && whole
		}
	}
	for _, top := range tops {
		if b.nodes[top] == nil {
			b.report("model", m.ID, "top", NoSuch("gate or event", top, b.ids()))
		} else {
			b.visit(top)
		}
	}
	if !whole {
		return &faulttree.Tree{}, b.problems
	}
	return b.number(), b.problems
}

func (m *Model) checkTree(scope *expr.Scope) Problems {
	tops := m.NodeIDs()
	if m.Top != "" {
		tops = append(tops, m.Top)
	}
	_, problems := m.Tree(scope, tops)
	used := map[string]bool{m.Top: true}
	for _, g := range m.Gates {
		for _, input := range g.Inputs {
			used[input] = true
		}
	}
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
	for _, e := range m.Events {
		key := strings.ToLower(strings.Trim(norm.NFKC.String(e.Group), " ."))
		if other := groups[key]; other != "" && other != e.Group {
			problems = append(problems, Problem{Warning: true, Model: m.ID, Kind: "event", ID: e.ID, Field: "group",
				Cause: fmt.Errorf("%+q and %+q count as two groups; spell them alike if they are one", e.Group, other)})
		} else {
			groups[key] = e.Group
		}
	}
	return problems
}

type treeBuilder struct {
	model    *Model
	scope    *expr.Scope
	nodes    map[string]*treeNode
	known    []string
	path     []string
	sound    []*treeNode // gates, each after its inputs
	problems Problems
}

type treeNode struct {
	event *Event
	gate  *Gate

	twice, entered, left, sound bool
	leaf                        faulttree.Event
	logic                       faulttree.Gate
	number                      int
}

func (b *treeBuilder) declare(id string, n *treeNode) {
	n.twice = b.nodes[id] != nil
	b.nodes[id] = n
}

func (b *treeBuilder) ids() []string {
	if b.known == nil {
		b.known = b.model.NodeIDs()
	}
	return b.known
}

func (b *treeBuilder) report(kind, id, field string, cause error) {
	b.problems = append(b.problems, Problem{Model: b.model.ID, Kind: kind, ID: id, Field: field, Cause: cause})
}

// visit compiles a node and all below it, and reports whether that is sound.
func (b *treeBuilder) visit(id string) bool {
	n := b.nodes[id]
	if n.entered {
		if !n.left {
			cycle := append(slices.Clone(b.path[slices.Index(b.path, id):]), id)
			b.report("gate", id, "inputs", fmt.Errorf("it is its own input through the cycle %s; remove one of these links", suggest.Path(cycle)))
		}
		return n.sound
	}
	n.entered = true
	kind, before, below := "event", len(b.problems), true
	if n.gate != nil {
		kind, below = "gate", b.visitInputs(n.gate)
		b.compileGate(n)
	} else {
		var err error
		if n.leaf, err = compileLaw(b.scope, n.event); err != nil {
			b.report(kind, id, "law", err)
		}
	}
	if n.twice {
		b.report(kind, id, "id", errors.New("two nodes have this id; rename one"))
	} else if id == "" {
		b.report(kind, id, "id", errors.New("it has no id; give it one"))
	}
	n.left, n.sound = true, below && len(b.problems) == before
	if n.sound && n.gate != nil {
		b.sound = append(b.sound, n)
	}
	return n.sound
}

func (b *treeBuilder) visitInputs(g *Gate) (sound bool) {
	sound = true
	b.path = append(b.path, g.ID)
	for _, input := range g.Inputs {
		if b.nodes[input] == nil {
			hint := "add it, or remove the input"
			if len(b.problems) < 200 {
				hint = suggest.Hint(input, b.ids(), hint)
			}
			b.report("gate", g.ID, "inputs", fmt.Errorf("there is no gate or event %q; %s", input, hint))
		} else {
			sound = b.visit(input) && sound
		}
	}
	b.path = b.path[:len(b.path)-1]
	return sound
}

func (b *treeBuilder) compileGate(n *treeNode) {
	g := n.gate
	fail := func(field, format string, args ...any) { b.report("gate", g.ID, field, fmt.Errorf(format, args...)) }
	logic, static := staticGates[g.Type]
	switch inputs := len(g.Inputs); {
	case slices.Contains(dynamicGates, g.Type):
		fail("type", "%s is a dynamic gate, and %w; use a static gate", g.Type, ErrUnsupported)
	case !static:
		fail("type", "there is no gate type %q; %s", g.Type, suggest.OneOf(g.Type, GateTypes()))
	case inputs == 0:
		fail("inputs", "the gate has no inputs; connect an event or a gate to it")
	case g.Type == "not" && inputs != 1:
		fail("inputs", "not takes one input and has %d; remove the others, or use nor", inputs)
	case g.Type == "xor" && inputs != 2:
		fail("inputs", "xor takes two inputs and has %d; add or remove some", inputs)
	case g.Duration != "" || g.Count != "":
		fail("type", "a duration or a count would do nothing in an %s gate; remove it, or change the type", g.Type)
	case g.Type != "atleast" && g.K != "":
		fail("k", "it would do nothing in an %s gate; remove it, or make the gate atleast", g.Type)
	case g.Type == "atleast" || g.Type == "xor":
		sorted := slices.Sorted(slices.Values(g.Inputs))
		for i := 1; i < inputs; i++ {
			if sorted[i] == sorted[i-1] {
				fail("inputs", "%q is listed twice, so it would be counted twice; remove one", sorted[i])
			}
		}
		if g.Type == "xor" {
			break
		}
		var err error
		if logic.K, err = g.K.Whole(b.scope, 1, 1e9); err != nil {
			fail("k", "%w", err)
		} else if logic.K > inputs {
			fail("k", "at least %d out of %d inputs can never fail; lower k, or add inputs", logic.K, inputs)
		}
	}
	n.logic = logic
	n.logic.Name = g.ID
}

// number lays the sound nodes out as the solver wants them.
func (b *treeBuilder) number() *faulttree.Tree {
	tree := &faulttree.Tree{}
	for _, e := range b.model.Events {
		if n := b.nodes[e.ID]; n.sound {
			n.number, tree.Events = len(tree.Events), append(tree.Events, n.leaf)
		}
	}
	for _, n := range b.sound {
		for _, input := range n.gate.Inputs {
			n.logic.Inputs = append(n.logic.Inputs, b.nodes[input].number)
		}
		n.number, tree.Gates = tree.Nodes(), append(tree.Gates, n.logic)
	}
	return tree
}
