package diagram

import (
	"math"

	"ramify/assets"
	"ramify/internal/surface"
	"ramify/projects"
)

// The shading of a state runs out at this many orders of magnitude below 1.
const shadedDecades = 6

// A state with a label has room for two lines of it, and grows by each further one.
const (
	usualStateHeight = 68.0
	stateLeading     = 12.0
)

// stateShape is a state of IEC 61165: round if up, square if down. It stands at
// its centre.
type stateShape struct {
	id, initial   string
	lines         []string
	down, defined bool
	size          Point
}

func newStateShape(state projects.State, defined bool) *stateShape {
	s := &stateShape{down: state.Down, defined: defined, size: Point{56, 56}}
	if state.Initial != "0" {
		s.initial = surface.Shorten(string(state.Initial), 50, 10, false)
	}
	s.lines = surface.Wrap(state.Label, 100, 10.5, maxLines)
	if len(s.lines) > 0 {
		s.id = surface.Shorten(state.ID, 76, 10, true)
		s.size = Point{120, usualStateHeight + stateLeading*float64(max(len(s.lines)-2, 0))}
	} else {
		s.id = surface.Shorten(state.ID, 110, 12, true)
		s.size.X = max(s.size.X, math.Ceil(surface.Width(s.id, 12, true))+18)
	}
	return s
}

func (s *stateShape) radius() float64 {
	if s.down {
		return 3
	}
	return min(s.size.Y, usualStateHeight) / 2
}

// beyond returns how far a point, taken from the centre, lies outside the outline.
func (s *stateShape) beyond(p Point) float64 {
	r := s.radius()
	x := math.Abs(p.X) - s.size.X/2 + r
	y := math.Abs(p.Y) - s.size.Y/2 + r
	return Point{max(x, 0), max(y, 0)}.Length() + min(max(x, y), 0) - r
}

func (s *stateShape) body() Rect { return Rect{s.size.Scale(-0.5), s.size.Scale(0.5)} }

func (s *stateShape) bounds() Rect {
	r := s.body()
	if s.initial != "" {
		r.Min = r.Min.Sub(Point{14, 14})
	}
	return r
}

func (s *stateShape) ports() []Port {
	half := s.size.Scale(0.5)
	return []Port{{At: Point{X: half.X}}, {At: Point{Y: half.Y}}, {At: Point{X: -half.X}}, {At: Point{Y: -half.Y}}}
}

func (s *stateShape) draw(p *painter, at Point, l look) {
	paper, tint := p.colours.Card, p.colours.Accent
	if s.down {
		tint = p.colours.Danger
	}
	if l.hasValue && !l.stale {
		paper = assets.Mix(paper, tint, 0.42*max(1+math.Log10(l.value)/shadedDecades, 0))
	}
	body := s.body()
	p.box(Rect{body.Min.Add(at), body.Max.Add(at)}, s.radius())
	p.fill(paper)
	p.outline(l)
	if s.initial != "" {
		tail := at.Add(s.bounds().Min).Add(Point{2, 2})
		tip := at.Add(body.Min).Add(Point{0.29, 0.29}.Scale(s.radius()))
		p.circle(tail, 2.5)
		p.fill(p.colours.Line)
		p.arrow([]Point{tail, tip}, look{})
		if s.initial != "1" {
			p.text(tail.Add(Point{9, 1}), s.initial, 10, leftAligned, p.colours.Ink, false)
		}
	}
	name := at
	value := at.Add(Point{Y: 9})
	switch {
	case len(s.lines) > 0:
		p.text(at.Add(Point{Y: 11 - s.size.Y/2}), s.id, 10, centred, p.colours.Ink, true)
		for i, line := range s.lines {
			p.text(at.Add(Point{Y: 12 * (float64(i) - float64(len(s.lines)-1)/2)}).Sub(Point{Y: 1}), line, 10.5,
				centred, p.colours.Ink, false)
		}
		value.Y = at.Y + s.size.Y/2 - 12
	case !s.defined:
		p.text(value, "not defined", 9, centred, p.colours.Danger, false)
		fallthrough
	case l.hasValue:
		name.Y -= 8
		fallthrough
	default:
		p.text(name, s.id, 12, centred, p.colours.Ink, true)
	}
	l.shaded = true
	p.value(value, centred, min(s.size.X-12, 72), l)
}
