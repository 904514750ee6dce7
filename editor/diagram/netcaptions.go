package diagram

import (
	"math"
	"slices"

	"ramify/projects"
)

// pinCaptions puts the captions that the user has placed where they belong.
func pinCaptions(s *Scene, placed map[Key]projects.Placement) {
	for _, n := range s.Nodes {
		shape, inNet := n.shape.(*netShape)
		if centre, pinned := pointIn(placed[n.Key].Label); inNet && pinned {
			shape.caption = around(centre, shape.words)
			shape.pinned = true
		}
	}
}

// wordsBox returns the part of a caption that always has words, without the line that is kept for a value.
func (s *netShape) wordsBox() Rect {
	box := s.caption
	if box.Max.Y < 0 {
		return box // Above its symbol the words move down when there is no value.
	}
	box.Max.Y -= netLine
	return box
}

// GrabCaption returns the node of a net whose caption lies at a place, with the handle that moves it, or nil.
func (s *Scene) GrabCaption(at Point) (*Node, *Handle) {
	for _, n := range slices.Backward(s.Nodes) {
		shape, inNet := n.shape.(*netShape)
		if !inNet || !shape.wordsBox().moved(n.At).Has(at) {
			continue
		}
		before := shape.caption
		return n, &Handle{
			Move:   func(by Point) { shape.caption = before.moved(by) },
			Cancel: func() { shape.caption = before },
			Keep:   func(placement *projects.Placement) { placement.Label = pairOf(shape.caption.Centre()) },
		}
	}
	return nil, nil
}

// pairOf spells a distance for a placement, in whole units.
func pairOf(p Point) []float64 {
	return []float64{float64(int(math.Round(p.X))), float64(int(math.Round(p.Y)))}
}

// detours lists the ways round an obstacle, the plainest first: X is the share of the way at which the arc
// bends, or 0 for a bend near each end, and Y how far to its left.
var detours = func() (ways []Point) {
	ways = []Point{{}}
	for _, aside := range []float64{30, 45, 60, 80, 110, 150} {
		for _, share := range []float64{0.5, 0.3, 0.7, 0} {
			ways = append(ways, Point{share, aside}, Point{share, -aside})
		}
	}
	return ways
}()

// steerArcs leads each arc that has no bends of its own round the nodes and captions in its way.
// Before the captions have been placed, only those count that the user has pinned.
func steerArcs(s *Scene, captionsPlaced bool) {
	if len(s.Nodes)+len(s.Edges) > 2*maxRouted {
		return
	}
	var line []Point
	for _, e := range s.Edges {
		a := e.route.(*arc)
		if a.via != nil {
			continue
		}
		cheapest(detours, func(way Point) (cost float64) {
			a.detour = way
			line = a.trace(e, line[:0])
			for _, n := range s.Nodes {
				if n != e.From && n != e.Into && crosses(line, n.Body().Grown(3)) {
					cost += 10
				}
				shape, inNet := n.shape.(*netShape)
				if inNet && (captionsPlaced || shape.pinned) && crosses(line, shape.wordsBox().moved(n.At).Grown(-1)) {
					cost++
				}
			}
			return cost
		})
	}
}

// bends returns those that the user has made, or else those of the detour.
func (a *arc) bends(e *Edge) []Point {
	if a.via != nil || a.detour.Y == 0 {
		return a.via
	}
	along := e.Into.At.Sub(e.From.At)
	at := func(share float64) Point {
		return e.From.At.Add(along.Scale(share)).Add(along.unit().left().Scale(a.detour.Y + a.aside))
	}
	if a.detour.X == 0 {
		return []Point{at(0.15), at(0.85)}
	}
	return []Point{at(a.detour.X)}
}
