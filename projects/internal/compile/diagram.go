package compile

import (
	"errors"
	"fmt"
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/network"
)

// Diagram is what a block diagram has beside its blocks.
type Diagram struct {
	Junctions []element.Junction
	Links     []element.Connection
}

func (d *Diagram) junctionIDs() []string {
	return append(lists.Map(d.Junctions, func(j element.Junction) string { return j.ID }), element.Out)
}

// wiring is a block diagram as a network. The input of each block is its place among the blocks.
type wiring struct {
	network.Network
	// names holds the id of each vertex, and vertexOf is its inverse.
	names    []string
	vertexOf map[string]int
}

// A piece with loops is written as gates, which every solver takes, if it needs no more than so many terms.
const termsForLoops = 500

func (t *treeScope) openDiagram() {
	d := t.model.Diagram
	w := &wiring{vertexOf: map[string]int{}}
	t.wiring = w
	add := func(kind, id string, input int) {
		if _, taken := w.vertexOf[id]; taken && (id == element.In || id == element.Out) {
			t.report(kind, id, "id", errors.New("that is the name of an end of the diagram; choose another"))
		} else if taken {
			t.report(kind, id, "id", errors.New("two blocks or nodes have this id; rename one"))
		}
		w.vertexOf[id] = len(w.Vertices)
		w.names = append(w.names, id)
		w.Vertices = append(w.Vertices, network.Vertex{Input: input, K: 1})
		if input == network.NoInput && id != element.In && t.nodes[id] == nil {
			t.nodes[id] = &treeNode{in: t, id: id}
		}
	}
	add("node", element.In, network.NoInput)
	add("node", element.Out, network.NoInput)
	for i, block := range t.model.Events {
		add("block", block.ID, i)
	}
	for _, junction := range d.Junctions {
		add("node", junction.ID, network.NoInput)
	}
	w.Target = w.vertexOf[element.Out]
	for i, arrow := range element.Arrows(d.Links, element.ConnectionEnds) {
		t.report("link", arrow.String(), "", w.connect(d.Links[i], len(t.problems) < problemsHinted))
	}
	for _, junction := range d.Junctions {
		t.report("node", junction.ID, "k", w.setVote(t.scope, junction))
	}
}

func (w *wiring) connect(link element.Connection, hint bool) error {
	for _, id := range []string{link.From, link.To} {
		if _, known := w.vertexOf[id]; !known && hint {
			return element.NoSuch("block or node", id, w.names)
		} else if !known {
			return fmt.Errorf("there is no block or node %q; add it, or remove the link", id)
		}
	}
	from, to := w.vertexOf[link.From], w.vertexOf[link.To]
	switch {
	case from == to:
		return errors.New("it leads to where it begins; remove it")
	case !link.Both && (link.To == element.In || link.From == element.Out):
		return errors.New("nothing leads into in or on from out; turn the link round, or remove it")
	}
	w.Vertices[to].From = append(w.Vertices[to].From, from)
	if link.Both {
		w.Vertices[from].From = append(w.Vertices[from].From, to)
	}
	return nil
}

func (w *wiring) setVote(scope *expr.Scope, junction element.Junction) error {
	if junction.K == "" {
		return nil
	}
	vertex := &w.Vertices[w.vertexOf[junction.ID]]
	k, err := junction.K.Whole(scope, 1, element.MostElements)
	sorted := slices.Sorted(slices.Values(vertex.From))
	switch {
	case err != nil:
		return err
	case k > 1 && k > len(sorted):
		return fmt.Errorf("it needs %d working inputs and has %d links into it; lower k, or add links", k, len(sorted))
	case k > 1 && len(slices.Compact(sorted)) < len(vertex.From):
		return errors.New("two of its links come from the same place, which would vote twice; remove one")
	}
	vertex.K = k
	return nil
}

// compileRepeat makes a block that is drawn again a gate over the first.
func (t *treeScope) compileRepeat(n *treeNode) (below bool) {
	first := t.nodes[n.event.Same]
	switch {
	case first == nil || first.event == nil:
		n.fail("same", element.NoSuch("block", n.event.Same, t.model.eventIDs()))
		return false
	case first.event.Same != "":
		n.fail("same", fmt.Errorf("%s is itself a repeat; name the block that has the law", first.id))
		return false
	case n.event.Law != "" || n.event.Enabler || t.causes[n.id] != nil:
		n.fail("same", fmt.Errorf("it is %s drawn again, so it has no law, enabler or common cause of its own; "+
			"remove those, or this", first.id))
	}
	n.logic = anyOf
	n.inputs = []*treeNode{first}
	return t.visit(first)
}

// compileLoss makes a node, or the end out, the gate that is true while it is not reached.
func (t *treeScope) compileLoss(n *treeNode) (below bool) {
	if !t.sound {
		return false
	}
	own := t.wiring.Network
	own.Target = t.wiring.vertexOf[n.id]
	term := own.Formula(termsForLoops)
	if term == network.Always {
		n.fail("", errors.New("no way leads to it from in, even while every block works; add the missing link"))
		return false
	}
	if n.id == element.Out {
		t.warnOfIdle(n, term)
	}
	below = true
	for v, useful := range own.Useful() {
		if input := own.Vertices[v].Input; useful && input != network.NoInput {
			below = t.visit(t.nodes[t.model.Events[input].ID]) && below
		}
	}
	if below {
		n.logic = anyOf
		n.inputs = []*treeNode{t.nodeOf(term, map[*network.Term]*treeNode{})}
	}
	return below
}

// warnOfIdle tells of what is drawn and has no bearing on the system.
func (t *treeScope) warnOfIdle(out *treeNode, term *network.Term) {
	if term == network.Never {
		out.warn("", errors.New("a way leads to it through no block, so the system never fails; remove that link"))
		return
	}
	var idle []string
	for v, useful := range t.wiring.Useful() {
		if !useful {
			idle = append(idle, t.wiring.names[v])
		}
	}
	if len(idle) > 0 {
		t.nodes[idle[0]].warn("", fmt.Errorf("%s: on no way from in to out, and so of no account; "+
			"connect or delete them", suggest.List(idle)))
	}
}

func (t *treeScope) nodeOf(term *network.Term, made map[*network.Term]*treeNode) *treeNode {
	switch {
	case term == network.Never:
		return t.constant(false)
	case term.Input != network.NoInput:
		return t.nodes[t.model.Events[term.Input].ID]
	case made[term] != nil:
		return made[term]
	}
	logic := faulttree.Gate{Logic: faulttree.AtLeast, K: term.K}
	switch {
	case term.Mesh != nil:
		logic = faulttree.Gate{Logic: faulttree.Mesh, Network: term.Mesh}
	case term.K == 1:
		logic = anyOf
	case term.K == len(term.Terms):
		logic = allOf
	}
	inputs := lists.Map(term.Terms, func(part *network.Term) *treeNode { return t.nodeOf(part, made) })
	made[term] = t.innerGate(logic, inputs...)
	return made[term]
}

// Network returns that of a block diagram, whose inputs are its blocks as they are listed.
func (m *Tree) Network(scope *expr.Scope) (*network.Network, element.Problems) {
	t := newTreeBuilder(Library{}, scope).open(m)
	return &t.wiring.Network, t.problems
}
