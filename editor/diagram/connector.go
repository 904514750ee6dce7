package diagram

import (
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// railGap is the usual distance of a rail from the symbol above it, and from the boxes below.
const railGap = 12.0

// connector is the right-angled line from an input up to its gate. The inputs of a gate share its stem and rail.
type connector struct {
	// order, if that matters, is the place of the input, counted from 1.
	order int
	// drop is how far below the gate the rail runs, and entry how far beside its middle the input is met.
	drop, entry float64
	// bypass, unless it is 0, is how far beside the input the line runs until it is just above it.
	bypass float64
	// direct is set if no right-angled way is free. The line is then straight and dashed, and names its gate.
	direct bool
	// bridges are where it crosses the connector of another gate.
	bridges []Point
}

func foot(gate *Node) Point { return gate.At.Add(Point{Y: symbolBottom + growthOf(gate)}) }

func (c *connector) trace(e *Edge, points []Point) []Point {
	gate := foot(e.Into)
	input := e.From.At.Add(Point{X: c.entry})
	if c.direct {
		return append(points, gate, input)
	}
	rail := gate.Y + c.drop
	points = append(points, gate, Point{gate.X, rail})
	bypass := c.bypass
	if bypass == 0 && input.Y < rail+2 { // The input stands too high: go round its side and come down on it.
		bypass = math.Copysign(columnPitch/2, gate.X-input.X)
	}
	if bypass == 0 {
		return append(points, Point{input.X, rail}, input)
	}
	side := e.From.At.X + bypass
	above := input.Y - railGap/2
	return append(points, Point{side, rail}, Point{side, above}, Point{input.X, above}, input)
}

func (c *connector) bounds(e *Edge) Rect {
	var room [6]Point
	bounds := boundsOf(c.trace(e, room[:0]))
	switch {
	case c.direct:
		return bounds.Grown(boxWidth)
	case c.order > 0:
		return bounds.Grown(18)
	}
	return bounds
}

func (*connector) words(*Edge) (Rect, bool) { return Rect{}, false }

// bridgeWidth is that of the gap which one line leaves where another crosses it.
const bridgeWidth = 9

func (c *connector) write(p *painter, e *Edge, l look) {
	words := ""
	if c.order > 0 {
		words = strconv.Itoa(c.order) + " "
	}
	if c.direct {
		words += "to " + remarkOf(e.To)
	}
	p.text(e.From.At.Add(Point{c.entry + 5, -6}), words, 10, leftAligned, p.colours.Ink, true)
	for _, at := range c.bridges {
		p.points = c.trace(e, p.points[:0])
		if !crosses(p.points, around(at, Point{1, 1})) {
			continue // It is being dragged.
		}
		p.box(around(at, Point{bridgeWidth, bridgeWidth}), 0)
		p.fill(p.colours.Paper)
		p.polyline(at.Sub(Point{X: bridgeWidth / 2.0}), at.Add(Point{X: bridgeWidth / 2.0}))
		p.outline(look{})
	}
}

func (c *connector) draw(p *painter, e *Edge, l look) {
	p.points = c.trace(e, p.points[:0])
	p.polyline(p.points...)
	if c.direct {
		p.canvas.SetLineDash([]vg.Length{5, 3}, 0)
		defer p.canvas.SetLineDash(nil, 0)
	}
	p.outline(l)
}
