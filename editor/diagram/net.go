package diagram

import (
	"cmp"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/surface"
	"ramify/projects"
	"ramify/solvers/expr"
)

// buildNet shows values in place of expressions, where they have one, if values is set.
func buildNet(m *projects.Model, placements []projects.Placement, scope *expr.Scope, values bool) *Scene {
	s := &Scene{}
	placed := byKey(placements)
	for _, place := range m.Places {
		shape := &netShape{symbol: placeSymbol, lines: nameLines(place.ID, place.Label)}
		if tokens, err := scope.Constant(string(cmp.Or(place.Tokens, "0"))); err == nil {
			shape.tokens = tokens
		}
		if len(expr.Names(string(place.Tokens))) > 0 && !values {
			shape.written = string(place.Tokens)
		}
		shape.add("≤ ", place.Capacity)
		s.ensureNode(placed, place.ID, shape)
	}
	// Where nothing is timed, as in most imported nets, the rates would be clutter.
	untimed := !slices.ContainsFunc(m.Transitions, func(t projects.Transition) bool {
		return t.Delay != "exponential(1)"
	})
	for _, t := range m.Transitions {
		shape := &netShape{lines: nameLines(t.ID, t.Label), turn: float64(placed[Key{ID: t.ID}].Turn)}
		name, _ := t.Delay.Call()
		shape.symbol = cmp.Or(map[string]int{
			"immediate":     immediateSymbol,
			"exponential":   exponentialSymbol,
			"deterministic": fixedSymbol,
		}[name], generalSymbol)
		text := t.Shown(nil)
		if values {
			text = t.Shown(scope)
		}
		if inner, found := strings.CutPrefix(text, "deterministic("); found {
			text = strings.TrimSuffix(inner, ")")
		}
		if name != "immediate" && !untimed {
			shape.add("", projects.Value(text))
		}
		shape.add("weight ", t.Weight)
		shape.add("priority ", t.Priority)
		shape.add("if ", t.Guard)
		shape.add("then ", t.Update)
		s.ensureNode(placed, t.ID, shape)
	}
	for _, comment := range m.Comments {
		s.ensureNode(placed, comment.ID, newCommentShape(comment.Text))
	}
	for i, name := range m.Arrows() {
		end := func(id string) *Node {
			if n := s.Node(Key{ID: id}); n != nil {
				return n
			}
			return s.ensureNode(placed, id, &netShape{symbol: missingSymbol, lines: []string{id, "not defined"}})
		}
		a := &arc{inhibitor: m.Arcs[i].Inhibitor, text: surface.Shorten(string(m.Arcs[i].Weight), 120, netText, false)}
		if weight, err := scope.Constant(string(m.Arcs[i].Weight)); err == nil && (values || a.text == "1") {
			a.text = strings.TrimPrefix(figure.Plain(weight)+" ", "1 ")
		}
		e := &Edge{Key: KeyOf(name), Name: name.String(), From: end(name.From), Into: end(name.To), route: a}
		for pair := range slices.Chunk(placed[e.Key].Via, 2) {
			if p, ok := pointIn(pair); ok {
				a.via = append(a.via, p)
			}
		}
		s.Edges = append(s.Edges, e)
	}
	arrangeNet(s)
	for _, e := range s.Edges {
		a := e.route.(*arc)
		opposite := s.Edge(Key{ID: e.To, To: e.ID, Edge: true})
		if opposite != nil && opposite.route.(*arc).via == nil {
			a.aside = 5
		}
		a.aside += 9 * float64(e.Nth)
	}
	pinCaptions(s, placed)
	steerArcs(s, false)
	placeCaptions(s)
	steerArcs(s, true)
	return s
}

// nameLines gives a node's label, and its id too unless that only spells the label.
func nameLines(id, label string) []string {
	lines := surface.Wrap(label, 110, netText, maxLines)
	if label == "" || strings.TrimRight(id, "0123456789") != strings.TrimRight(expr.MakeName(label), "0123456789") {
		lines = append(lines, surface.Shorten(id, 130, netText, false))
	}
	return lines
}

// captionSides lists where a caption may stand, the best first.
var captionSides = []Point{{0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}}

// placeCaptions puts each node's words on the side where they meet the least.
func placeCaptions(s *Scene) {
	var nodes []*Node
	for _, n := range s.Nodes {
		if shape, ok := n.shape.(*netShape); ok {
			shape.put(captionSides[0])
			nodes = append(nodes, n)
		}
	}
	if len(s.Nodes)+len(s.Edges) > 2*maxRouted {
		return
	}
	traces := make([][]Point, len(s.Edges))
	reaches := make([]Rect, len(s.Edges))
	var weights []Rect
	for i, e := range s.Edges {
		traces[i] = e.route.trace(e, nil)
		reaches[i] = boundsOf(traces[i])
		if box, labelled := e.route.words(e); labelled {
			weights = append(weights, box)
		}
	}
	// The second round sees where the later ones have gone.
	for round := range 2 {
		for i, n := range nodes {
			shape := n.shape.(*netShape)
			cheapest(captionSides, func(side Point) (cost float64) {
				shape.put(side)
				box := shape.caption.moved(n.At)
				for _, other := range s.Nodes {
					if other != n && other.Body().Overlaps(box) {
						cost += 10
					}
				}
				for j, other := range nodes {
					if (j < i || round > 0 && j > i) && other.shape.(*netShape).caption.moved(other.At).Overlaps(box) {
						cost += 6
					}
				}
				for k, line := range traces {
					if reaches[k].Overlaps(box) && crosses(line, box) {
						cost++
					}
				}
				if slices.ContainsFunc(weights, box.Overlaps) {
					cost += 6
				}
				return cost
			})
		}
	}
}
