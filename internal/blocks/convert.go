package blocks

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/network"
)

// A converted model may have so many gates for loops, or so many blocks. More could not be read.
const maxConverted = 5000

// copyLeaves returns a model's events or blocks and their common causes, sharing nothing with it.
func copyLeaves(m *projects.Model) ([]projects.Event, []projects.CommonCause) {
	causes := slices.Clone(m.CommonCauses)
	for i := range causes {
		causes[i].Members = slices.Clone(causes[i].Members)
		causes[i].Factors = slices.Clone(causes[i].Factors)
	}
	return lists.Filter(m.Leaves(), func(e projects.Event) bool { return e.Same == "" }), causes
}

// ToTree returns the fault tree of a block diagram. Blocks in series become an OR gate, those in parallel an AND.
func ToTree(p *projects.Project, m *projects.Model) (tree projects.Model, err error) {
	scope := p.Scope()
	if _, problems := p.Tree(m, scope, m.Tops()); problems.Err() != nil {
		return tree, problems.Err()
	}
	wiring, _ := m.Network(scope)
	lost := wiring.Formula(maxConverted)
	if lost == network.Never {
		return tree, errors.New("the system never fails, so it has no fault tree; remove the way through no block")
	}
	w := &treeWriter{diagram: m, names: projects.NewNamer(m.EventIDs()), written: map[*network.Term]string{}}
	tree.Kind = projects.FaultTree
	tree.Events, tree.CommonCauses = copyLeaves(m)
	top := projects.Gate{ID: w.names.Fresh("Top"), Type: "or"}
	top.Label = "The system has failed"
	if lost.Input == network.NoInput {
		w.addGate(top, lost)
	} else {
		top.Inputs = []string{w.nodeOf(lost)}
		w.gates = []projects.Gate{top}
	}
	if w.hasMesh {
		return tree, fmt.Errorf("its loops would take more than %s gates; solve it as it is, or link an event to it",
			figure.Count(maxConverted))
	}
	tree.Gates = w.gates
	tree.Top = top.ID
	return tree, nil
}

type treeWriter struct {
	diagram *projects.Model
	names   projects.Namer
	written map[*network.Term]string
	gates   []projects.Gate
	hasMesh bool
}

func (w *treeWriter) nodeOf(term *network.Term) string {
	if term.Input != network.NoInput {
		block := w.diagram.Blocks[term.Input]
		return cmp.Or(block.Same, block.ID)
	}
	if w.written[term] == "" {
		w.written[term] = w.names.Fresh("G1")
		w.addGate(projects.Gate{ID: w.written[term]}, term)
	}
	return w.written[term]
}

func (w *treeWriter) addGate(g projects.Gate, term *network.Term) {
	w.hasMesh = w.hasMesh || term.Mesh != nil
	place := len(w.gates)
	w.gates = append(w.gates, g)
	switch term.K {
	case 1:
		g.Type = "or"
		g.Inputs = lists.AppendNew(nil, lists.Map(alternatives(term), w.nodeOf)...)
	case len(term.Terms):
		g.Type = "and"
		g.Inputs = lists.AppendNew(nil, lists.Map(term.Terms, w.nodeOf)...)
	default:
		g.Type = "atleast"
		g.K = projects.Value(strconv.Itoa(term.K))
		g.Inputs = w.distinct(lists.Map(term.Terms, w.nodeOf))
	}
	w.gates[place] = g
}

// alternatives lists the terms of which any one makes a term true, looking into those that are all blocks.
func alternatives(term *network.Term) (terms []*network.Term) {
	isGate := func(t *network.Term) bool { return t.Input == network.NoInput }
	for _, part := range term.Terms {
		if part.K == 1 && part.Mesh == nil && !slices.ContainsFunc(part.Terms, isGate) {
			terms = append(terms, part.Terms...)
		} else {
			terms = append(terms, part)
		}
	}
	return terms
}

// distinct puts a gate of its own over each input that a voting gate has again, as that counts it again.
func (w *treeWriter) distinct(inputs []string) []string {
	for i, input := range inputs {
		if slices.Contains(inputs[:i], input) {
			inputs[i] = w.names.Fresh("G1")
			w.gates = append(w.gates, projects.Gate{ID: inputs[i], Type: "or", Inputs: []string{input}})
		}
	}
	return inputs
}

// FromTree returns the block diagram of a fault tree with one top and only AND, OR and voting gates.
// An event that is met again becomes a repeated block.
func FromTree(p *projects.Project, m *projects.Model) (projects.Model, error) {
	w := &diagramWriter{tree: m, scope: p.Scope(), drawn: map[string]bool{}, gates: map[string]*projects.Gate{}}
	tops := m.Tops()
	if len(tops) != 1 {
		return w.Model, fmt.Errorf("the tree has %d top events, and a block diagram has one; choose the top", len(tops))
	}
	compiled, problems := p.Tree(m, w.scope, tops)
	if err := problems.Err(); err != nil {
		return w.Model, err
	}
	if m.Step != "" || m.Phases != nil {
		return w.Model, errors.New("a block diagram has no step and no phases; remove them, " +
			"or link a block to the tree")
	}
	for i := range m.Gates {
		g := &m.Gates[i]
		kind := element.GateKindOf(g.Type)
		isCoherent := kind.Memory == dynamic.Static && !kind.Logic.Negated && kind.Logic.Logic != faulttree.Xor
		if !isCoherent && compiled.Find(g.ID) >= 0 {
			return w.Model, fmt.Errorf("%s is a %s gate, and a block diagram shows only AND, OR and voting; "+
				"make that branch a tree of its own, which a block can read", g.ID, element.GateTitle(g.Type))
		}
		w.gates[g.ID] = g
	}
	w.Kind = projects.BlockDiagram
	w.names = projects.NewNamer(append(m.EventIDs(), element.In, element.Out))
	w.join(w.draw(tops[0], []string{element.In}), []string{element.Out})
	if len(w.Blocks) > maxConverted {
		return w.Model, fmt.Errorf("with its repeated branches written out it has more than %s blocks; "+
			"make those trees of their own, which a block can read", figure.Count(maxConverted))
	}
	w.addCauses()
	return w.Model, nil
}

type diagramWriter struct {
	projects.Model
	tree  *projects.Model
	scope *expr.Scope
	gates map[string]*projects.Gate
	names projects.Namer
	drawn map[string]bool
}

// draw adds the blocks of a node after some others, of which any one feeds it, and returns those that it ends with.
func (w *diagramWriter) draw(id string, from []string) (ends []string) {
	g := w.gates[id]
	if len(w.Blocks) > maxConverted {
		return from
	}
	if g == nil {
		ends = []string{w.addBlock(id)}
		w.join(from, ends)
		return ends
	}
	logic := element.GateKindOf(g.Type).Logic.Logic
	if logic == faulttree.Or {
		for _, input := range g.Inputs {
			from = w.draw(input, from)
		}
		return from
	}
	from = w.gather(from)
	for _, input := range g.Inputs {
		own := w.draw(input, from)
		if logic == faulttree.AtLeast {
			own = w.gather(own) // It has one vote.
		}
		ends = append(ends, own...)
	}
	if logic == faulttree.And {
		return ends
	}
	// The gate occurs once k of n have failed, so the node needs n − k + 1 that work.
	k, _ := g.K.Whole(w.scope, 1, len(ends))
	needed := projects.Number(float64(len(ends) - k + 1))
	if _, notLiteral := g.K.Literal(); notLiteral != nil {
		needed = projects.Value(fmt.Sprintf("%d - %s", len(ends)+1, element.Bracketed(string(g.K))))
	}
	vote := element.Junction{ID: w.names.Fresh(g.ID), K: needed, Remarks: projects.Remarks{Note: g.Label}}
	w.Nodes = append(w.Nodes, vote)
	w.join(ends, []string{vote.ID})
	return []string{vote.ID}
}

// idOf is that of the first block of an event. The ends of the diagram have their names for themselves.
func idOf(event string) string {
	if event == element.In || event == element.Out {
		return event + " (block)"
	}
	return event
}

func (w *diagramWriter) addBlock(event string) string {
	block := *w.tree.Event(event)
	block.ID = idOf(event)
	block.Dormancy = "" // With no spare gate it does nothing.
	if w.drawn[event] {
		block = projects.Event{ID: w.names.Fresh(event), Same: block.ID}
	}
	w.drawn[event] = true
	w.Blocks = append(w.Blocks, block)
	return block.ID
}

// gather returns one end for several.
func (w *diagramWriter) gather(ends []string) []string {
	if len(ends) == 1 {
		return ends
	}
	node := []string{w.names.Fresh("N1")}
	w.Nodes = append(w.Nodes, element.Junction{ID: node[0]})
	w.join(ends, node)
	return node
}

func (w *diagramWriter) join(from, to []string) { w.Links = append(w.Links, allLinks(from, to)...) }

// addCauses keeps each group that has a member in the diagram. Its other members share in its common failures,
// so they stay too, unconnected.
func (w *diagramWriter) addCauses() {
	_, causes := copyLeaves(w.tree)
	for _, cause := range causes {
		if !slices.ContainsFunc(cause.Members, func(id string) bool { return w.drawn[id] }) {
			continue
		}
		for i, id := range cause.Members {
			if !w.drawn[id] {
				w.addBlock(id)
			}
			cause.Members[i] = idOf(id)
		}
		w.CommonCauses = append(w.CommonCauses, cause)
	}
}
