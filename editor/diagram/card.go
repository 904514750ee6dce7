package diagram

import (
	"math"

	"ramify/internal/surface"
)

// card is a box with a description, and under that a name and a value. It stands at its centre.
type card struct {
	lines []string
	// name is empty if the id stands in place of a description.
	name string
	size Point
}

func newCard(id, label string, width float64) card {
	c := card{lines: surface.Wrap(label, width-8, labelSize, maxLines), name: surface.Shorten(id, width-8, 10, false)}
	if len(c.lines) == 0 {
		c.lines = surface.Wrap(id, width-8, labelSize, usualLines)
		c.name = ""
	}
	// An even number of grid steps keeps its middle and its edges on the grid.
	const step = 2 * Grid
	height := float64(len(c.lines))*labelLeading + stripHeight + 8
	c.size = Point{width, math.Ceil(max(height, 50)/step) * step}
	return c
}

func (c *card) body() Rect   { return around(Point{}, c.size) }
func (c *card) bounds() Rect { return c.body() }

func (c *card) draw(p *painter, at Point, l look) {
	p.box(around(at, c.size), 2)
	p.fill(p.paperOf(l))
	p.outline(l)
	p.lines(at.Sub(Point{Y: stripHeight/2 - 1}), c.lines)
	foot := at.Add(Point{Y: (c.size.Y-stripHeight)/2 - 1})
	switch half := c.size.X/2 - 5; {
	case !l.hasValue:
		p.text(foot, c.name, 10, centred, p.colours.Faint, false)
	case c.name == "" || l.text != "":
		p.value(foot, centred, 2*half, l)
	default:
		name := surface.Shorten(c.name, half+6, 8.5, false)
		width := min(half+6, surface.Width(name, 10, false))
		p.text(foot.Sub(Point{X: half}), name, width/surface.Width(name, 1, false), leftAligned, p.colours.Faint, false)
		p.value(foot.Add(Point{X: half}), rightAligned, 2*half-3-width, l)
	}
}
