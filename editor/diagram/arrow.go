package diagram

import (
	"math"
	"regexp"
	"strconv"

	"ramify/internal/figure"
	"ramify/internal/surface"
	"ramify/projects"
)

// The forms of an arrow.
const (
	// curve runs from one state to another.
	curve = iota
	// loop returns to its state.
	loop
	// stub ends at a tag that names its state.
	stub
)

const (
	arrowText     = 12.5
	arrowSegments = 16
	tagHeight     = 18.0
)

// arrow is a labelled transition of a chain.
type arrow struct {
	form int
	text string
	size Point // of the label
	// pull is, for a curve, where its middle lies, along and across the line
	// between its ends; otherwise where its far end lies, from its state.
	pull Point
	// label is where the label lies from the middle, if labelled. Otherwise it is
	// at a share of the way, on the line or to one side of it.
	label       Point
	share, side float64
	// pulled and labelled are set for what the user has placed.
	pulled, labelled bool
}

func newArrow(text string) *arrow {
	text = surface.Shorten(brief(text), 190, arrowText, false)
	return &arrow{text: text, size: Point{surface.Width(text, arrowText, false) + 6, 16}, share: 0.5}
}

var longNumber = regexp.MustCompile(`\d*\.\d{7,}([eE][-+]?\d+)?`)

// brief cuts the long decimals in an expression short, and marks that it has.
func brief(text string) string {
	return longNumber.ReplaceAllStringFunc(text, func(number string) string {
		if x, _ := strconv.ParseFloat(number, 64); figure.Round(x, 5) != x {
			return "≈" + figure.Digits(x, 4)
		}
		return number
	})
}

func (p Point) unit() Point {
	if length := p.Length(); length > 1e-9 {
		return p.Scale(1 / length)
	}
	return Point{X: 1}
}

// left returns p turned a quarter, anticlockwise on the screen.
func (p Point) left() Point { return Point{p.Y, -p.X} }

func (p Point) dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

func around(centre, size Point) Rect {
	return Rect{centre.Sub(size.Scale(0.5)), centre.Add(size.Scale(0.5))}
}

// far returns the far end of a loop or a stub, which stays clear of its state.
func (a *arrow) far(e *Edge) Point {
	pull := a.pull
	for e.From.shape.(*stateShape).beyond(pull) < 24 {
		pull = pull.Add(pull.unit().Scale(4))
	}
	return e.From.At.Add(pull)
}

func (a *arrow) tag(e *Edge) Rect {
	return around(a.far(e), Point{min(surface.Width(e.Into.ID, 10, true), 70) + 14, tagHeight})
}

// controls returns the arrow as a cubic, from centre to centre.
func (a *arrow) controls(e *Edge) [4]Point {
	from, to := e.From.At, e.Into.At
	switch a.form {
	case loop:
		out := a.far(e).Sub(from)
		wide := out.unit().left().Scale(48)
		return [4]Point{from, from.Add(out.Scale(4.0 / 3)).Add(wide), from.Add(out.Scale(4.0 / 3)).Sub(wide), from}
	case stub:
		to = a.far(e)
		return [4]Point{from, from.Add(to.Sub(from).Scale(1.0 / 3)), from.Add(to.Sub(from).Scale(2.0 / 3)), to}
	}
	along := to.Sub(from).unit()
	by := along.Scale(a.pull.X).Add(along.left().Scale(a.pull.Y)).Scale(4.0 / 3)
	return [4]Point{
		from, from.Add(to.Sub(from).Scale(1.0 / 3)).Add(by), from.Add(to.Sub(from).Scale(2.0 / 3)).Add(by), to,
	}
}

func cubic(c *[4]Point, t float64) Point {
	s := 1 - t
	return c[0].Scale(s * s * s).Add(c[1].Scale(3 * s * s * t)).Add(c[2].Scale(3 * s * t * t)).Add(
		c[3].Scale(t * t * t))
}

// trace returns the part that lies between the outlines of its ends.
func (a *arrow) trace(e *Edge, points []Point) []Point {
	c := a.controls(e)
	leave := func(inside, outside float64, within func(Point) bool) float64 {
		for range 12 {
			if middle := (inside + outside) / 2; within(cubic(&c, middle)) {
				inside = middle
			} else {
				outside = middle
			}
		}
		return outside
	}
	in := func(n *Node) func(Point) bool {
		return func(p Point) bool { return n.shape.(*stateShape).beyond(p.Sub(n.At)) < 1 }
	}
	start := leave(0, 0.5, in(e.From))
	end := leave(1, 0.5, in(e.Into))
	if a.form == stub {
		start = leave(0, 1, in(e.From))
		end = leave(1, 0, a.tag(e).Has)
	}
	for i := range arrowSegments + 1 {
		points = append(points, cubic(&c, start+(end-start)*float64(i)/arrowSegments))
	}
	return points
}

func (a *arrow) labelBox(points []Point) Rect {
	if a.labelled {
		return around(points[arrowSegments/2].Add(a.label), a.size)
	}
	i := int(a.share * arrowSegments)
	aside := points[i+1].Sub(points[i-1]).unit().left()
	return around(points[i].Add(aside.Scale(a.side*(math.Abs(aside.X)*a.size.X+math.Abs(aside.Y)*a.size.Y+4)/2)),
		a.size)
}

func (a *arrow) words(e *Edge) (Rect, bool) {
	var room [arrowSegments + 1]Point
	return a.labelBox(a.trace(e, room[:0])), true
}

func (a *arrow) bounds(e *Edge) Rect {
	var room [arrowSegments + 1]Point
	points := a.trace(e, room[:0])
	r := a.labelBox(points).Union(boundsOf(points).Grown(3))
	if a.form == stub {
		r = r.Union(a.tag(e))
	}
	return r
}

func (a *arrow) draw(p *painter, e *Edge, l look) {
	p.points = a.trace(e, p.points[:0])
	p.arrow(p.points, l)
	if a.form == stub {
		tag := a.tag(e)
		p.box(tag, tagHeight/2)
		p.fill(p.colours.Paper)
		p.outline(l)
		p.text(tag.Centre(), surface.Shorten(e.Into.ID, 70, 10, true), 10, centred, p.colours.Faint, true)
	}
}

func (a *arrow) write(p *painter, e *Edge, l look) {
	if p.zoom >= legibleZoom {
		box, _ := a.words(e)
		p.box(box, 0)
		p.fill(p.colours.Paper)
		ink := p.colours.Ink
		if l.selected || l.faulty {
			ink = p.inkOf(l)
		}
		p.text(box.Centre(), a.text, arrowText, centred, ink, false)
	}
}

// Handle reshapes an edge while it is dragged.
type Handle struct {
	// Move shows the edge pulled by a distance, and Cancel as it was.
	Move   func(by Point)
	Cancel func()
	// Keep writes what is shown into the edge's placement.
	Keep func(*projects.Placement)
}

// Grab returns the handle at a place on an edge: of its label, or else of its
// bend. It returns nil if the edge cannot be reshaped.
func (e *Edge) Grab(at Point) *Handle {
	if a, ok := e.route.(*arc); ok {
		return a.grab(e, at)
	}
	a, ok := e.route.(*arrow)
	if !ok {
		return nil
	}
	before := *a
	points := a.trace(e, nil)
	h := &Handle{Cancel: func() { *a = before }}

	if box := a.labelBox(points); box.Has(at) {
		h.Move = func(by Point) {
			a.label = box.Centre().Sub(points[arrowSegments/2]).Add(by)
			a.labelled = true
		}
		h.Keep = func(placement *projects.Placement) { placement.Label = pairOf(a.label) }
		return h
	}
	h.Move = func(by Point) {
		if along := e.Into.At.Sub(e.From.At).unit(); a.form == curve {
			by = Point{Y: by.dot(along.left())}
		}
		a.pull = before.pull.Add(by)
		if a.form == curve && math.Abs(a.pull.Y) < 5 {
			a.pull.Y = 0
		}
	}
	h.Keep = func(placement *projects.Placement) { placement.At = pairOf(a.pull) }
	return h
}
