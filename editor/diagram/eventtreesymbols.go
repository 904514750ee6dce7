package diagram

import (
	"cmp"
	"strings"

	"ramify/assets"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/surface"
)

// portless is a shape from which no link is dragged.
type portless struct{}

func (portless) ports() []Port { return nil }

// barrierShape heads a column, and says when its barrier fails.
type barrierShape struct {
	card
	portless
	failure   string
	isDefault bool
}

func (s *barrierShape) draw(p *painter, at Point, l look) {
	p.box(around(at, s.size), 0)
	p.fill(p.paperOf(l))
	p.outline(l)
	p.lines(at.Sub(Point{Y: stripHeight - 2}), s.lines)
	foot := at.Add(Point{Y: s.size.Y/2 - stripHeight/2 - 1})
	p.text(foot.Sub(Point{Y: stripHeight - 3}), s.name, 10, centred, p.colours.Faint, false)
	ink := p.colours.Faint
	if s.isDefault {
		ink = p.colours.Caution
	}
	p.text(foot, s.failure, 10, centred, ink, false)
}

// initiatorShape is a card, with a line that reaches so far to the right of its middle.
type initiatorShape struct {
	card
	portless
	source    string
	reach     float64
	isDefault bool
}

func (s *initiatorShape) bounds() Rect {
	return s.body().Union(Rect{Point{}, Point{s.reach, s.size.Y/2 + remarkHeight}})
}

func (s *initiatorShape) draw(p *painter, at Point, l look) {
	p.polyline(at, at.Add(Point{X: s.reach}))
	p.outline(l)
	s.card.draw(p, at, l)
	under := at.Add(Point{Y: (s.size.Y + remarkHeight) / 2})
	if s.isDefault {
		p.text(under, "default", 10, centred, p.colours.Caution, false)
	} else {
		p.text(under, s.source, 10, centred, p.colours.Faint, false)
	}
}

// branchShape stands where its line leaves the upright of its fork, which rises by so much from there.
type branchShape struct {
	portless
	id, state string
	// written is its own probability or node, if it has one.
	written      string
	rise, length float64
}

func (s *branchShape) body() Rect {
	return Rect{Point{0, -pathPitch/2 + 3}, Point{s.length, pathPitch/2 - 3}}
}

func (s *branchShape) bounds() Rect { return s.body().Union(Spanning(Point{}, Point{1, s.rise})) }

func (s *branchShape) draw(p *painter, at Point, l look) {
	p.polyline(at.Add(Point{Y: s.rise}), at, at.Add(Point{X: s.length}))
	p.outline(l)
	if p.zoom < legibleZoom {
		return
	}
	above, below := at.Add(Point{Grid, -8}), at.Add(Point{Grid, 9})
	p.text(above, s.state, 10.5, leftAligned, p.colours.Ink, false)
	p.text(above.Add(Point{X: BarrierWidth - 2*Grid}), s.id, 8.5, rightAligned, p.colours.Faint, false)
	room := BarrierWidth - 2*Grid
	if l.hasValue {
		p.value(below, leftAligned, room, l)
		room -= surface.Width(figure.Short(l.value), 11.5, true) + 5
	}
	if !l.hasValue || s.written != figure.Short(l.value) && room > 3*Grid {
		written := surface.Shorten(s.written, room, 8.5, false)
		p.text(below.Add(Point{X: BarrierWidth - 2*Grid}), written, 8.5, rightAligned, p.colours.Faint, false)
	}
}

// outcomeShape is a row at the right: that in which a path ends, or that of a consequence's totals.
type outcomeShape struct {
	portless
	// key names its values.
	key string
	// first and second are its words, in one or two lines each.
	first, second []string
	height        float64
}

// The height of a row of totals, and of the heading above those.
const totalPitch, totalsHeading = 30.0, 30.0

// named returns an id, and a label after it, in up to two lines.
func named(id, label string, width float64) []string {
	return surface.Wrap(strings.TrimSuffix(id+": "+label, ": "), width-12, outcomeSize, 2)
}

const outcomeSize = 10.5

func newEndShape(last string, s *element.Sequence, c *element.Consequence) *outcomeShape {
	end := &outcomeShape{key: last, first: named(s.ID, s.Label, sequenceWidth), height: pathPitch}
	if c != nil {
		end.second = named(cmp.Or(c.Label, c.ID), "", consequenceWidth)
	}
	return end
}

func newTotalShape(c *element.Consequence) *outcomeShape {
	return &outcomeShape{
		key: c.ID, height: totalPitch,
		first: named(c.ID, c.Label, sequenceWidth), second: named("weight "+string(c.Weight), "", consequenceWidth),
	}
}

func (s *outcomeShape) body() Rect {
	return Rect{Point{0, -s.height/2 + 1}, Point{outcomeWidth, s.height/2 - 1}}
}

func (s *outcomeShape) bounds() Rect { return s.body() }

func (s *outcomeShape) draw(p *painter, at Point, l look) {
	p.box(s.body().moved(at), 2)
	p.fill(p.paperOf(l))
	if l.selected || l.faulty || l.tint.A > 0 {
		p.outline(l)
	} else {
		p.stroke(p.colours.Grid, 1)
	}
	write := func(x float64, lines []string) {
		for i, line := range lines {
			below := 12 * (float64(i) - float64(len(lines)-1)/2)
			p.text(at.Add(Point{x + 6, below}), line, outcomeSize, leftAligned, p.colours.Ink, false)
		}
	}
	write(0, s.first)
	write(sequenceWidth+figureWidth, s.second)
	p.value(at.Add(Point{X: sequenceWidth + 6}), leftAligned, figureWidth-12, l.showing(element.FrequencyKey(s.key)))
	p.value(at.Add(Point{X: outcomeWidth - figureWidth + 6}), leftAligned, figureWidth-12,
		l.showing(element.RiskKey(s.key)))
}

// eventTreeFrame is the columns, and the headings that are no barriers.
type eventTreeFrame struct {
	portless
	barriers       int
	timeUnit, harm string
	// headings is their height, and rowsEnd where the rows of the paths end.
	headings, rowsEnd float64
	hasTotals         bool
}

func (f *eventTreeFrame) body() Rect {
	return Rect{Point{0, -f.headings}, Point{columnStart(f.barriers) + outcomeWidth, f.rowsEnd}}
}

func (f *eventTreeFrame) bounds() Rect { return f.body() }

func (f *eventTreeFrame) draw(p *painter, _ Point, _ look) {
	right := columnStart(f.barriers)
	for column := 0; column < f.barriers; column += 2 {
		p.box(Rect{Point{columnStart(column), 0}, Point{columnStart(column + 1), f.rowsEnd}}, 0)
		p.fill(assets.Veil(p.colours.Grid, 0.25))
	}
	heading := func(from, width float64, words ...string) {
		box := Rect{Point{from, -f.headings}, Point{from + width, 0}}
		p.box(box, 0)
		p.fill(p.colours.Panel)
		p.outline(look{})
		p.lines(box.Centre(), words)
	}
	per := "/" + f.timeUnit
	heading(0, initiatorWidth, "Initiating event", "("+per+")")
	heading(right, sequenceWidth, "Sequence")
	heading(right+sequenceWidth, figureWidth, "Frequency", "("+per+")")
	heading(right+sequenceWidth+figureWidth, consequenceWidth, "Consequence")
	unit := surface.Wrap("("+f.harm+per+")", figureWidth-4, labelSize, usualLines)
	heading(right+outcomeWidth-figureWidth, figureWidth, append([]string{"Risk"}, unit...)...)
	if f.hasTotals {
		p.text(Point{right + 6, f.rowsEnd + totalsHeading - Grid}, "Totals by consequence", outcomeSize, leftAligned,
			p.colours.Ink, true)
	}
}
