package diagram

import (
	"slices"

	"ramify/internal/surface"
	"ramify/projects"
)

// arc is a line of straight stretches between a place and a transition.
type arc struct {
	inhibitor bool
	text      string
	via       []Point
	// aside shifts an arc with no bends to its left, off another with the same ends.
	aside float64
	// detour is the way that an arc with no bends takes round what it would run through; see detours.
	detour Point
}

func (a *arc) trace(e *Edge, points []Point) []Point {
	first := len(points)
	var shift Point
	bends := a.bends(e)
	if len(bends) == 0 {
		shift = e.Into.At.Sub(e.From.At).unit().left().Scale(a.aside)
	}
	points = append(append(append(points, e.From.At.Add(shift)), bends...), e.Into.At.Add(shift))
	leave := func(n *Node, inside, outside Point) Point {
		shape, ok := n.shape.(*netShape)
		if far := outside.Sub(inside); far.Length() > 40 {
			outside = inside.Add(far.unit().Scale(40))
		}
		for i := 0; i < 8 && ok; i++ {
			if middle := inside.Add(outside).Scale(0.5); shape.contains(middle.Sub(n.At)) {
				inside = middle
			} else {
				outside = middle
			}
		}
		return inside
	}
	last := len(points) - 1
	start := leave(e.From, points[first], points[first+1])
	end := leave(e.Into, points[last], points[last-1])
	points[first] = start
	points[last] = end
	return points
}

func (a *arc) words(e *Edge) (Rect, bool) {
	if a.text == "" {
		return Rect{}, false
	}
	points := a.trace(e, nil)
	from := points[(len(points)-2)/2]
	to := points[(len(points)-2)/2+1]
	size := Point{surface.Width(a.text, netText, false) + 4, netLine}
	left := to.Sub(from).unit().left()
	return around(from.Add(to).Scale(0.5).Add(Point{left.X * (size.X/2 + 2), left.Y * (size.Y/2 + 2)}), size), true
}

func (a *arc) bounds(e *Edge) Rect {
	var room [8]Point
	box, _ := a.words(e)
	return boundsOf(a.trace(e, room[:0])).Grown(5).Union(box)
}

func (a *arc) draw(p *painter, e *Edge, l look) {
	p.points = a.trace(e, p.points[:0])
	if last := len(p.points) - 1; a.inhibitor {
		centre := p.points[last].Add(p.points[last-1].Sub(p.points[last]).unit().Scale(4))
		p.polyline(append(p.points[:last], centre)...)
		p.outline(l)
		p.circle(centre, 4)
		p.fill(p.colours.Paper)
		p.outline(l)
	} else {
		p.arrow(p.points, l)
	}
	for i := 0; l.selected && i < len(a.via); i++ {
		p.circle(a.via[i], 3.5)
		p.fill(p.colours.Accent)
	}
}

func (a *arc) write(p *painter, e *Edge, l look) {
	if box, labelled := a.words(e); labelled {
		p.text(box.Centre(), a.text, netText, centred, p.colours.Ink, false)
	}
}

// straighten removes the bends that lie within slack of the line past them.
func (a *arc) straighten(e *Edge, slack float64) {
	before := e.From.At
	for i := 0; i < len(a.via); {
		after := e.Into.At
		if i+1 < len(a.via) {
			after = a.via[i+1]
		}
		if distanceToSegment(a.via[i], before, after) <= slack {
			a.via = slices.Delete(a.via, i, i+1)
		} else {
			before = a.via[i]
			i++
		}
	}
}

func viaOf(e *Edge) (via []float64) {
	if a, ok := e.route.(*arc); ok {
		for _, p := range a.via {
			via = append(via, p.X, p.Y)
		}
	}
	return via
}

// grab takes the bend at a place, or makes one there. One that is dropped in
// line with its neighbours goes.
func (a *arc) grab(e *Edge, at Point) *Handle {
	before := slices.Clone(a.via)
	points := a.trace(e, nil)
	via := slices.Clone(a.bends(e))
	index := slices.IndexFunc(via, func(p Point) bool { return p.Sub(at).Length() < 9 })
	if index < 0 {
		index = 0
		for i := range len(points) - 1 {
			if distanceToSegment(at, points[i], points[i+1]) < distanceToSegment(at, points[index], points[index+1]) {
				index = i
			}
		}
		via = slices.Insert(via, index, at)
	}
	start := via[index]
	return &Handle{
		Move:   func(by Point) { via[index], a.via = start.Add(by).Snapped(), via },
		Cancel: func() { a.via = before },
		Keep: func(placement *projects.Placement) {
			a.straighten(e, 4)
			placement.Via = viaOf(e)
		},
	}
}

// Shift moves an edge's bends, for when both its ends move.
func (e *Edge) Shift(by Point) {
	if a, ok := e.route.(*arc); ok {
		for i := range a.via {
			a.via[i] = a.via[i].Add(by)
		}
	}
}
