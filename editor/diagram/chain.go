package diagram

import (
	"cmp"
	"slices"

	"ramify/projects"
	"ramify/solvers/expr"
)

// Arrows back to one state are drawn as stubs if there are this many, since in
// full they would cross the whole diagram.
const stubsFrom = 6

// buildChain shows each transition's value if scope is set, and otherwise its expression.
func buildChain(m *projects.Model, placements []projects.Placement, scope *expr.Scope) *Scene {
	s := &Scene{}
	placed := byKey(placements)
	node := func(state projects.State, defined bool) *Node {
		n := s.Node(Key{ID: state.ID})
		if n == nil {
			n = s.add(&Node{Key: Key{ID: state.ID}, shape: newStateShape(state, defined)})
			n.At, n.Placed = pointIn(placed[n.Key].At)
		}
		return n
	}
	for _, state := range m.States {
		node(state, true)
	}
	for i, name := range m.Arrows() {
		a := newArrow(m.Transitions[i].Shown(scope))
		e := &Edge{
			Key: KeyOf(name), Name: name.String(), route: a,
			From: node(projects.State{ID: name.From}, false), Into: node(projects.State{ID: name.To}, false),
		}
		a.pull, a.pulled = pointIn(placed[e.Key].At)
		if e.From == e.Into {
			a.form = loop
		}
		a.label, a.labelled = pointIn(placed[e.Key].Label)
		s.Edges = append(s.Edges, e)
	}
	g := newLayers(s, func(n *Node) bool { return n.shape.(*stateShape).initial != "" }, false)
	returns := map[*Node]int{}
	goesBack := func(e *Edge) bool { return g.depth[e.From] > g.depth[e.Into] }
	for _, e := range s.Edges {
		if goesBack(e) {
			returns[e.Into]++
		}
	}
	// A state with one way back to each of many neighbours is no hub.
	for _, e := range s.Edges {
		if goesBack(e) && g.depth[e.From] == g.depth[e.Into]+1 && returns[e.Into] == len(g.children[e.Into]) {
			delete(returns, e.Into)
		}
	}
	for _, e := range s.Edges {
		if goesBack(e) && returns[e.Into] >= stubsFrom {
			e.route.(*arrow).form = stub
		}
	}
	g.arrange(s)
	routeArrows(s)
	return s
}

func pointIn(pair []float64) (Point, bool) {
	if len(pair) != 2 {
		return Point{}, false
	}
	return Point{pair[0], pair[1]}, true
}

// order gives each state its place across its row, in units of one state.
func (g *layers) order() map[*Node]float64 {
	across := map[*Node]float64{}
	if g.merges {
		middle := func(n *Node) (sum float64) {
			for _, parent := range g.parents[n] {
				sum += across[parent] / float64(len(g.parents[n]))
			}
			return sum
		}
		for _, row := range g.rows {
			slices.SortStableFunc(row, func(a, b *Node) int { return cmp.Compare(middle(a), middle(b)) })
			for i, n := range row {
				across[n] = float64(i) - float64(len(row)-1)/2
			}
		}
		return across
	}
	var grow func(n *Node, children []*Node) *branch
	grow = func(n *Node, children []*Node) *branch {
		b := &branch{Node: n}
		for _, child := range children {
			b.children = append(b.children, grow(child, g.children[child]))
		}
		return b
	}
	forest := grow(nil, g.rows[0])
	offsets := map[*branch]float64{}
	tidy(forest, offsets)
	forest.walk(func(b *branch) {
		for _, child := range b.children {
			across[child.Node] = across[b.Node] + offsets[child]/columnPitch
		}
	})
	return across
}

// arrange lays the rows out from left to right, or from the top down if they are
// wider than they are many.
func (g *layers) arrange(s *Scene) {
	var box, words Point
	for _, n := range s.Nodes {
		box = Point{max(box.X, n.Body().Size().X), max(box.Y, n.Body().Size().Y)}
	}
	if placeBeside(s, box) {
		return
	}
	for _, e := range s.Edges {
		if a := e.route.(*arrow); a.form == curve {
			words.X = max(words.X, a.size.X)
		}
	}
	across := g.order()
	widest := len(slices.MaxFunc(g.rows, func(a, b []*Node) int { return len(a) - len(b) }))
	for _, n := range s.Nodes {
		if depth := float64(g.depth[n]); widest <= len(g.rows) {
			n.At = Point{depth * (box.X + max(words.X+60, 110)), across[n] * (box.Y + 90)}.Snapped()
		} else if g.merges {
			n.At = Point{across[n] * (box.X + max(words.X, 70)), depth * (box.Y + 120)}.Snapped()
		} else {
			n.At = Point{across[n] * (box.X + 44), depth * (box.Y + 64)}.Snapped()
		}
	}
}
