package diagram

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"ramify/internal/element"
	"ramify/internal/surface"
	"ramify/projects"
)

// branch is a node with those drawn below it.
type branch struct {
	*Node
	children []*branch
	depth    int
}

// treeBuilder unfolds a tree in which a node may feed many gates. Each element
// is drawn in full once, under its home gate, and as a transfer symbol under
// the others.
type treeBuilder struct {
	scene   *Scene
	gates   map[string]*projects.Gate
	events  map[string]*projects.Event
	placed  map[Key]projects.Placement
	parents map[string][]string
	home    map[string]string
	causes  map[string]string
	// uses counts the gates that each element feeds, whether they are in sight or not.
	uses map[string]int
}

func buildTree(m *projects.Model, placements []projects.Placement) *Scene {
	b := &treeBuilder{
		scene: &Scene{}, gates: map[string]*projects.Gate{}, events: map[string]*projects.Event{},
		placed: map[Key]projects.Placement{}, parents: map[string][]string{}, home: map[string]string{},
	}
	for i := range m.Events {
		b.events[m.Events[i].ID] = &m.Events[i]
	}
	b.uses = map[string]int{}
	for i := range m.Gates {
		b.gates[m.Gates[i].ID] = &m.Gates[i]
		for _, input := range m.Gates[i].Inputs {
			b.uses[input]++
		}
	}
	b.causes = map[string]string{}
	for _, cause := range m.CommonCauses {
		for _, id := range cause.Members {
			b.causes[id] = cause.ID
		}
	}
	for _, at := range placements {
		b.placed[keyOf(at)] = at
	}
	var roots []*branch
	for _, id := range b.chooseHomes(m.NodeIDs()) {
		roots = append(roots, b.unfold(id, "", false))
	}
	makeRoom(b.scene)
	arrange(roots)
	wireTree(b.scene)
	return b.scene
}

func (b *treeBuilder) position(key Key) (Point, bool) { return pointIn(b.placed[key].At) }

func (b *treeBuilder) inputs(id string) []string {
	if g := b.gates[id]; g != nil {
		return g.Inputs
	}
	return nil
}

// chooseHomes gives each visible element its home, and returns those with none.
func (b *treeBuilder) chooseHomes(ids []string) (roots []string) {
	fed := map[string]bool{}
	reached := map[string]bool{}
	for _, id := range ids {
		for _, input := range b.inputs(id) {
			fed[input] = true
		}
	}
	var reach func(id string)
	reach = func(id string) {
		if !reached[id] {
			reached[id] = true
			for _, input := range b.inputs(id) {
				reach(input)
			}
		}
	}
	// The second pass opens cycles that no top leads to.
	for _, inCycle := range []bool{false, true} {
		for _, id := range ids {
			if !reached[id] && (inCycle || !fed[id]) {
				roots = append(roots, id)
				reach(id)
			}
		}
	}
	// Breadth first, so that a repeated branch is drawn as high as it can be. Constraints come last.
	queue := slices.Clone(roots)
	constraints := []string(nil)
	for _, id := range roots {
		b.home[id] = ""
	}
	for waited := map[string]bool{}; len(queue) > 0 || len(constraints) > 0; queue = queue[1:] {
		if len(queue) == 0 {
			queue = constraints
			constraints = nil
		}
		gate := queue[0]
		if b.placed[Key{ID: gate}].Collapsed {
			continue
		}
		if g := b.gates[gate]; g != nil && g.Constrains() && !waited[gate] {
			waited[gate] = true
			constraints = append(constraints, gate)
			continue
		}
		for _, input := range b.inputs(gate) {
			b.parents[input] = append(b.parents[input], gate)
			if _, seen := b.home[input]; !seen {
				b.home[input] = gate
				queue = append(queue, input)
			}
		}
	}
	for _, id := range ids {
		b.keepHome(id)
	}
	return roots
}

// keepHome leaves an element that was put somewhere with the gate it was put
// under: the nearest one that has no transfer symbol for it.
func (b *treeBuilder) keepHome(id string) {
	at, placed := b.position(Key{ID: id})
	if !placed || len(b.parents[id]) < 2 || b.home[id] == "" {
		return
	}
	least := math.Inf(1)
	for _, gate := range b.parents[id] {
		gateAt, known := b.position(Key{ID: gate})
		_, transfers := b.position(Key{ID: id, To: gate})
		above := gate
		for above != "" && above != id {
			above = b.home[above]
		}
		if distance := gateAt.Sub(at).Length(); known && !transfers && above != id && distance < least {
			least = distance
			b.home[id] = gate
		}
	}
}

func (b *treeBuilder) unfold(id, under string, transfer bool) *branch {
	shape := b.shapeOf(id)
	shape.measure()
	n := &Node{Key: Key{ID: id}, shape: shape}
	switch {
	case transfer:
		n.To = under
		shape.symbol = symbol{transfer: true}
		shape.badge = ""
		shape.remark = ""
		shape.takesInputs = false
	case shape.takesInputs && b.placed[n.Key].Collapsed:
		shape.symbol = symbol{transfer: true}
		shape.badge = "+"
		shape.remark = ""
		shape.takesInputs = false
		fallthrough
	default:
		shape.repeated = b.uses[id] > 1
	}
	n.At, n.Placed = b.position(n.Key)
	br := &branch{Node: b.scene.add(n)}
	if !shape.takesInputs {
		return br
	}
	drawn := map[string]bool{}
	for i, input := range b.inputs(id) {
		route := &connector{}
		if b.gates[id].Ordered() {
			route.order = i + 1
		}
		if drawn[input] {
			continue
		}
		drawn[input] = true
		child := b.unfold(input, id, b.home[input] != id || b.scene.Node(Key{ID: input}) != nil)
		br.children = append(br.children, child)
		b.scene.Edges = append(b.scene.Edges, &Edge{
			Key:   Key{ID: input, To: id, Edge: true},
			From:  child.Node,
			Into:  n,
			route: route,
		})
	}
	return br
}

func (b *treeBuilder) shapeOf(id string) *treeShape {
	if g := b.gates[id]; g != nil {
		return gateShape(g)
	}
	if e := b.events[id]; e != nil {
		return eventShape(e, b.causes[id])
	}
	return &treeShape{id: id, label: "Not defined", symbol: symbol{outline: element.DiamondShape}, badge: "!"}
}

// remarkOf shortens a text to stand beside a symbol.
func remarkOf(text string) string { return surface.Shorten(text, 60, 10, false) }

// delayInShort gives the time of a fixed delay, and the name of any other.
func delayInShort(delay projects.Value) string {
	name, args := delay.Call()
	if name == "deterministic" && len(args) == 1 {
		return args[0]
	}
	return name
}

func gateShape(g *projects.Gate) *treeShape {
	kind := element.GateKindOf(g.Type)
	s := &treeShape{id: g.ID, label: g.Label, takesInputs: true}
	s.symbol = symbol{outline: kind.Outline, negated: kind.Logic.Negated, mark: marks[g.Type]}
	switch {
	case kind.Name == "":
		s.badge = g.Type
	case kind.Number == "k":
		s.symbol.wide = true
		s.badge = fmt.Sprintf("%s/%d", cmp.Or(g.K, "?"), len(g.Inputs))
		s.remark = "failed"
	case kind.Number == "delay":
		s.remark = remarkOf(delayInShort(g.Delay))
	case kind.Number != "":
		s.remark = remarkOf(string(*g.Field(kind.Number)))
	}
	return s
}

// eventShape takes the common-cause group that the event is in, if any.
func eventShape(e *projects.Event, cause string) *treeShape {
	s := &treeShape{id: e.ID, label: e.Label, symbol: symbol{outline: element.CircleShape}}
	s.isDefault = e.Defaults != ""
	name, args := e.Law.Call()
	if e.Enabler {
		s.remark = "enabler"
	}
	switch law := element.LawNamed(name); {
	case law != nil && law.Outline != element.CircleShape:
		s.symbol.outline = law.Outline
		s.badge = law.Badge
		if law.IsSwitch && len(args) == 1 {
			s.badge = args[0]
		}
	case element.LinkNamed(name) != nil:
		model, _ := e.Linked()
		s.symbol.mark = linkMark
		s.remark = remarkOf(model)
	case cause != "":
		s.badge = "CC"
		s.remark = cmp.Or(s.remark, remarkOf(cause))
	case law != nil && law.Badge != "":
		s.badge = law.Badge
	case e.Dormancy != "" && e.Dormancy != "1":
		s.remark = remarkOf("× " + string(e.Dormancy))
	}
	return s
}

// Below returns the given nodes and all that are drawn under them.
func (s *Scene) Below(keys []Key) []Key {
	children := map[Key][]Key{}
	for _, e := range s.Edges {
		if _, isConnector := e.route.(*connector); isConnector {
			children[e.Into.Key] = append(children[e.Into.Key], e.From.Key)
		}
	}
	var all []Key
	seen := map[Key]bool{}
	for queue := slices.Clone(keys); len(queue) > 0; queue = queue[1:] {
		if key := queue[0]; !seen[key] {
			seen[key] = true
			all = append(all, key)
			queue = append(queue, children[key]...)
		}
	}
	return all
}

// Elements returns the nodes of m that some symbols stand for. A transfer
// symbol or a collapsed gate stands for its whole branch.
func (s *Scene) Elements(m *projects.Model, keys []Key) (ids []string) {
	if s.Automatic {
		return m.NodeIDs() // A part of an event tree means nothing without the rest.
	}
	inputs := m.Inputs()
	opened := map[string]bool{}
	var open func(id string)
	open = func(id string) {
		if !opened[id] {
			opened[id] = true
			ids = append(ids, id)
			for _, input := range inputs[id] {
				open(input)
			}
		}
	}
	for _, key := range keys {
		n := s.Node(key)
		if n == nil {
			continue
		}
		if shape, ok := n.shape.(*treeShape); ok && shape.symbol.transfer {
			open(key.ID)
		} else {
			ids = append(ids, key.ID)
		}
	}
	return ids
}

// OnSymbol reports whether p lies on the gate or event symbol of a tree's node,
// rather than on its description box.
func (n *Node) OnSymbol(p Point) bool { return p.Y > n.At.Y+boxHeight+growthOf(n) }

// Parent returns the gate that a node of a tree is drawn under, or nil.
func (s *Scene) Parent(n *Node) *Node {
	for _, e := range s.Edges {
		if _, isConnector := e.route.(*connector); isConnector && e.From == n {
			return e.Into
		}
	}
	return nil
}

// Trail returns the nodes from a top down to one that is drawn.
func (s *Scene) Trail(key Key) (ids []string) {
	above := map[Key]Key{}
	for _, e := range s.Edges {
		above[e.From.Key] = e.Into.Key
	}
	for ; s.Node(key) != nil && len(ids) <= len(above); key = above[key] {
		ids = append(ids, key.ID)
	}
	slices.Reverse(ids)
	return ids
}
