package editor

import (
	"ramify/editor/diagram"
	"ramify/internal/lists"
)

// move is a drag of the selection. A gate takes its branch along, unless Shift is held, and a single
// node that is dropped on another gate becomes its input.
type move struct {
	pointer *pointer
	grabbed *diagram.Node
	start   diagram.Point

	// The rest is set once the drag has begun.
	moves map[diagram.Key]bool
	nodes []*diagram.Node
	// edges are those with an end that moves.
	edges []*diagram.Edge
	// area is what they all take.
	area diagram.Rect
	// gates holds those that it may be dropped on.
	gates map[diagram.Key]bool
}

// moving drags the selection, or the edge that is pressed.
func (p *pointer) moving(key diagram.Key, from diagram.Point) gesture {
	c := p.canvas
	m := &move{pointer: p, grabbed: c.scene.Node(key)}
	if m.grabbed == nil {
		return p.reshaping(c.scene.Edge(key), from)
	}
	if c.scene.Automatic {
		return p.sliding(m.grabbed, from)
	}
	m.start = m.grabbed.At
	return gesture{
		click: func() { p.pick(key) },
		drag: func(to diagram.Point) {
			if m.moves == nil {
				m.begin()
			}
			m.moveTo(m.start.Add(to.Sub(from)).Snapped())
			m.aimAt(m.gateAt(to))
		},
		drop:   func(diagram.Point) { m.drop() },
		cancel: m.cancel,
	}
}

// sliding drags the heading of an event tree's column sideways. Nothing else of such a tree moves.
func (p *pointer) sliding(n *diagram.Node, from diagram.Point) gesture {
	c := p.canvas
	g := gesture{click: func() { p.pick(n.Key) }}
	if !n.IsBarrier() {
		return g
	}
	start := n.At
	moveTo := func(x float64) {
		before := n.Bounds()
		n.At.X = x
		c.picture.repaint(before.Union(n.Bounds()))
	}
	g.drag = func(to diagram.Point) {
		if n.At == start {
			c.scene.Raise(n)
			c.Select(n.Key)
		}
		moveTo(start.X + to.X - from.X)
	}
	g.cancel = func() { moveTo(start.X) }
	g.drop = func(diagram.Point) {
		at := n.At
		g.cancel()
		c.rules.(arranger).Drop(c, n.Key, at)
	}
	return g
}

func (m *move) begin() {
	c := m.pointer.canvas
	if !c.overlay.Selected[m.grabbed.Key] {
		m.pointer.pick(m.grabbed.Key)
	}
	keys := c.selected
	if !m.pointer.extending {
		keys = c.scene.Below(keys)
	}
	m.moves = lists.Set(keys)
	m.nodes = lists.Filter(c.scene.Nodes, func(n *diagram.Node) bool { return m.moves[n.Key] })
	m.edges = lists.Filter(c.scene.Edges, func(e *diagram.Edge) bool {
		return m.moves[e.From.Key] || m.moves[e.Into.Key]
	})
	m.area = m.bounds()
	if len(c.selected) > 1 {
		return
	}
	m.gates = map[diagram.Key]bool{}
	parent := c.parentOf(m.grabbed)
	for _, g := range c.Model().Gates {
		key := diagram.Key{ID: g.ID}
		m.gates[key] = !m.moves[key] && g.ID != parent
	}
}

func (m *move) bounds() (r diagram.Rect) {
	for _, n := range m.nodes {
		r = r.Union(n.Bounds())
	}
	for _, e := range m.edges {
		r = r.Union(e.Bounds())
	}
	return r
}

func (m *move) moveTo(at diagram.Point) {
	by := at.Sub(m.grabbed.At)
	if by == (diagram.Point{}) {
		return
	}
	for _, n := range m.nodes {
		n.At = n.At.Add(by)
	}
	for _, e := range m.edges {
		if m.moves[e.From.Key] && m.moves[e.Into.Key] {
			e.Shift(by)
		}
	}
	before := m.area
	m.area = m.bounds()
	m.pointer.canvas.picture.repaint(before.Union(m.area))
}

func (m *move) gateAt(at diagram.Point) *diagram.Node {
	for _, n := range m.pointer.canvas.scene.Nodes {
		if n.Body().Has(at) && m.gates[n.Key] {
			return n
		}
	}
	return nil
}

// aimAt marks the gate that a drop would give the node to.
func (m *move) aimAt(gate *diagram.Node) {
	c := m.pointer.canvas
	if gate == c.overlay.Target {
		return
	}
	for _, n := range []*diagram.Node{c.overlay.Target, gate} {
		if n != nil {
			c.picture.repaint(n.Bounds())
		}
	}
	c.overlay.Target = gate
	c.caption.update()
}

func (m *move) cancel() {
	m.aimAt(nil)
	m.moveTo(m.start)
}

func (m *move) drop() {
	c := m.pointer.canvas
	if gate := c.overlay.Target; gate != nil {
		m.cancel()
		c.reparent(m.grabbed, gate.ID)
	} else if m.grabbed.At != m.start {
		c.viewport.fitted = false
		c.keepPositions(Step{Name: "move"})
	}
}
