// Package diagram turns a model into a picture: its symbols, where they stand,
// what lies under a point, and how all that is drawn on a vg.Canvas. It does not
// use Fyne, so exports use it too. Coordinates have y downward.
package diagram

import (
	"slices"

	"ramify/projects"
)

// Key names a node or an edge, in a way that outlasts a rebuilt scene.
type Key struct {
	// ID is the element; for an edge, the one that it leads from.
	ID string
	// To is, for an edge, the element that it leads to; for a transfer symbol,
	// the gate that it stands under.
	To string
	// Nth counts the earlier edges with the same ends.
	Nth  int
	Edge bool
}

func keyOf(at projects.Placement) Key {
	return Key{ID: at.ID, To: at.Under + at.To, Nth: at.Nth, Edge: at.To != ""}
}

// KeyOf returns the key of a chain's transition or a net's arc.
func KeyOf(a projects.Arrow) Key { return Key{ID: a.From, To: a.To, Nth: a.Nth, Edge: true} }

// Arrow is the inverse of KeyOf.
func (k Key) Arrow() projects.Arrow { return projects.Arrow{From: k.ID, To: k.To, Nth: k.Nth} }

// Placement returns the placement of the symbol, with nothing placed.
func (k Key) Placement() projects.Placement {
	if k.Edge {
		return projects.Placement{ID: k.ID, To: k.To, Nth: k.Nth}
	}
	return projects.Placement{ID: k.ID, Under: k.To}
}

// Node is one symbol.
type Node struct {
	Key
	At Point
	// Placed is set if the position comes from the file.
	Placed bool

	shape shape
}

// shape is the look of a kind of node, around the node's position.
type shape interface {
	// body is the symbol itself, and bounds takes in its words.
	body() Rect
	bounds() Rect
	// ports are where links start: those marked Inward take a link in.
	ports() []Port
	draw(p *painter, at Point, look look)
}

// Port is a handle from which a link is dragged.
type Port struct {
	At     Point
	Inward bool
}

// Bounds returns the room that the node takes.
func (n *Node) Bounds() Rect { return n.shape.bounds().moved(n.At) }

// Body returns the room that its symbol takes.
func (n *Node) Body() Rect { return n.shape.body().moved(n.At) }

// Ports returns the node's handles.
func (n *Node) Ports() []Port {
	ports := n.shape.ports()
	for i := range ports {
		ports[i].At = ports[i].At.Add(n.At)
	}
	return ports
}

// Edge is one link.
type Edge struct {
	Key
	From, Into *Node
	// Name is what problems call it, if it is an element of its own.
	Name string

	route route
}

// route is the look of a kind of edge.
type route interface {
	// trace appends the points that the edge passes through.
	trace(e *Edge, points []Point) []Point
	bounds(e *Edge) Rect
	draw(p *painter, e *Edge, look look)
	// words returns the room that its label takes, and write draws that.
	words(e *Edge) (box Rect, labelled bool)
	write(p *painter, e *Edge, look look)
}

// Bounds returns the room that the edge takes.
func (e *Edge) Bounds() Rect { return e.route.bounds(e) }

// Scene is a model laid out.
type Scene struct {
	Nodes []*Node
	Edges []*Edge
	// Buttons split and prune an event tree. They are drawn only where it can be edited.
	Buttons []Button
	// Automatic is set if it is always laid out afresh, so that no position is kept.
	Automatic bool

	// backdrop, if there is one, is drawn under all else and cannot be picked.
	backdrop shape
	byKey    map[Key]*Node
	edges    map[Key]*Edge
}

func (s *Scene) add(n *Node) *Node {
	if s.byKey == nil {
		s.byKey = map[Key]*Node{}
	}
	s.Nodes = append(s.Nodes, n)
	s.byKey[n.Key] = n
	return n
}

// Raise has a node drawn over the others.
func (s *Scene) Raise(n *Node) {
	s.Nodes = append(slices.DeleteFunc(s.Nodes, func(other *Node) bool { return other == n }), n)
}

// Node returns the node with the given key, or nil.
func (s *Scene) Node(key Key) *Node { return s.byKey[key] }

// Edge returns the edge with the given key, or nil.
func (s *Scene) Edge(key Key) *Edge {
	if s.edges == nil {
		s.edges = make(map[Key]*Edge, len(s.Edges))
		for _, e := range s.Edges {
			s.edges[e.Key] = e
		}
	}
	return s.edges[key]
}

// Locate finds the symbol of the element that a problem or a search names.
func (s *Scene) Locate(id string) (key Key, bounds Rect, drawn bool) {
	if n := s.Node(Key{ID: id}); n != nil {
		return n.Key, n.Bounds(), true
	}
	for _, e := range s.Edges {
		if e.Name == id && id != "" {
			return e.Key, e.Bounds(), true
		}
	}
	return key, bounds, false
}

// Bounds returns the room that everything takes.
func (s *Scene) Bounds() (r Rect) {
	if s.backdrop != nil {
		r = s.backdrop.bounds()
	}
	for _, n := range s.Nodes {
		r = r.Union(n.Bounds())
	}
	for _, e := range s.Edges {
		r = r.Union(e.Bounds())
	}
	return r
}

// NodeAt returns the uppermost node at p, or nil.
func (s *Scene) NodeAt(p Point, slack float64) *Node {
	for i := len(s.Nodes) - 1; i >= 0; i-- {
		if s.Nodes[i].Body().Grown(slack).Has(p) {
			return s.Nodes[i]
		}
	}
	return nil
}

// EdgeAt returns the edge whose label is at p, or else the nearest within slack, or nil.
func (s *Scene) EdgeAt(p Point, slack float64) (nearest *Edge) {
	var points []Point
	for _, e := range s.Edges {
		if !e.Bounds().Grown(slack).Has(p) {
			continue
		}
		if box, labelled := e.route.words(e); labelled && box.Has(p) {
			return e
		}
		if a, ok := e.route.(*arrow); ok && a.form == stub && a.tag(e).Has(p) {
			return e
		}
		points = e.route.trace(e, points[:0])
		for i := 1; i < len(points); i++ {
			if d := distanceToSegment(p, points[i-1], points[i]); d < slack {
				slack = d
				nearest = e
			}
		}
	}
	return nearest
}

// Freeze returns placements that keep every visible symbol where it is now, and
// keep what old says of hidden ones.
func (s *Scene) Freeze(old []projects.Placement) []projects.Placement {
	if s.Automatic {
		return nil
	}
	var placements []projects.Placement
	done := map[Key]bool{}
	for _, at := range old {
		key := keyOf(at)
		if n := s.Node(key); n != nil {
			at.At = []float64{n.At.X, n.At.Y}
		} else if e := s.Edge(key); e != nil {
			at.Via = viaOf(e)
		}
		if !done[key] {
			placements = append(placements, at)
			done[key] = true
		}
	}
	for _, n := range s.Nodes {
		if !done[n.Key] {
			placements = append(placements, projects.Placement{ID: n.ID, Under: n.To, At: []float64{n.At.X, n.At.Y}})
		}
	}
	for _, e := range s.Edges {
		if at := e.Placement(); !done[e.Key] && viaOf(e) != nil {
			at.Via = viaOf(e)
			placements = append(placements, at)
		}
	}
	return placements
}

// Placements returns where every symbol of a model stands, whether it is placed or not.
func Placements(p *projects.Project, m *projects.Model) []projects.Placement {
	s, err := Build(p, m, false)
	if err != nil {
		return nil
	}
	return s.Freeze(p.Layout[m.ID])
}

func byKey(placements []projects.Placement) map[Key]projects.Placement {
	placed := map[Key]projects.Placement{}
	for _, at := range placements {
		placed[keyOf(at)] = at
	}
	return placed
}

// ensureNode returns the node with an id. If the scene lacks it, it is added with a shape, at its saved place.
func (s *Scene) ensureNode(placed map[Key]projects.Placement, id string, look shape) *Node {
	n := s.Node(Key{ID: id})
	if n == nil {
		n = s.add(&Node{Key: Key{ID: id}, shape: look})
		n.At, n.Placed = pointIn(placed[n.Key].At)
	}
	return n
}
