package diagram

import (
	"image/color"
	"math"
	"strings"
	"sync"

	"ramify/assets"
	"ramify/internal/figure"
	"ramify/internal/surface"
)

// A tree's node stands at the middle of the top of its description box. The box
// holds the label, and the id and value in a strip along its foot. These are the measures of a node
// whose label has up to usualLines; a longer one makes the box grow.
const (
	boxWidth     = 110.0
	boxHeight    = 60.0
	stripHeight  = 16.0
	symbolTop    = boxHeight + 6
	symbolSize   = 30.0
	symbolBottom = symbolTop + symbolSize
	labelSize    = 11.5
	labelLeading = 13.0
	usualLines   = 3
)

// A description is cut short after so many lines, which is about a page of text.
const maxLines = 200

// treeShape is a gate or an event of IEC 61025 under its description box.
type treeShape struct {
	id, label string
	symbol    symbol
	// badge is written inside the symbol, and remark beside it.
	badge, remark string
	// takesInputs is set for a gate that is drawn with its inputs.
	takesInputs bool
	// repeated marks the original of the transfer symbols with this id.
	repeated bool

	// wrapped makes lines and name, when they are first needed.
	wrapped sync.Once
	lines   []string
	name    string
	// growth is how much taller than usual its box is.
	growth float64
	// isDefault marks an event with a number that nobody has entered.
	isDefault bool
}

// So many letters fit the usual lines however wide they are, and so need no measuring until they are drawn.
const surelyFitting = 18

// measure makes the box tall enough for all of the label.
func (s *treeShape) measure() {
	if len(s.label) > surelyFitting {
		s.wrapped.Do(s.wrap)
		s.growth = math.Ceil(float64(max(len(s.lines)-usualLines, 0))*labelLeading/Grid) * Grid
	}
}

func (s *treeShape) wrap() {
	s.lines = surface.Wrap(s.label, boxWidth-8, labelSize, maxLines)
	s.name = surface.Shorten(s.id, boxWidth-8, 10, false)
	if len(s.lines) == 0 {
		s.lines = surface.Wrap(s.id, boxWidth-8, labelSize, usualLines)
		s.name = ""
	}
}

// growthOf returns that of a tree's node.
func growthOf(n *Node) float64 {
	if shape, inTree := n.shape.(*treeShape); inTree {
		return shape.growth
	}
	return 0
}

func (s *treeShape) bounds() Rect {
	return Rect{Point{-boxWidth / 2, 0}, Point{boxWidth / 2, symbolBottom + s.growth}}
}

func (s *treeShape) body() Rect { return s.bounds() }

func (s *treeShape) ports() []Port {
	if s.takesInputs {
		return []Port{{}, {Point{0, symbolBottom + s.growth + 2}, true}}
	}
	return []Port{{}}
}

func (s *treeShape) draw(p *painter, at Point, l look) {
	paper := p.paperOf(l)
	p.box(Rect{at.Add(Point{-boxWidth / 2, 0}), at.Add(Point{boxWidth / 2, boxHeight + s.growth})}, 4)
	p.fill(paper)
	p.outline(l)
	top := at.Add(Point{0, symbolTop + s.growth})
	if p.zoom*symbolSize < 5 {
		p.box(Rect{top.Add(Point{-symbolSize / 2, 0}), top.Add(Point{symbolSize / 2, symbolSize})}, 0)
		p.fill(p.colours.Faint)
		return
	}
	p.polyline(at.Add(Point{0, boxHeight + s.growth}), top)
	p.outline(l)
	s.drawSymbol(p, top, paper, l)
	if l.marked {
		p.circle(top.Add(Point{Y: symbolSize / 2}), 9)
		p.fill(p.colours.Danger)
		p.text(top.Add(Point{Y: symbolSize / 2}), "1", 12, centred, p.colours.Paper, true)
	}
	if p.zoom >= legibleZoom {
		s.drawWords(p, at, l)
	}
}

func (s *treeShape) drawWords(p *painter, at Point, l look) {
	s.wrapped.Do(s.wrap)
	middle := (boxHeight + s.growth - stripHeight + 2) / 2
	p.lines(at.Add(Point{Y: middle}), s.lines)
	at.Y += s.growth
	foot := at.Add(Point{0, boxHeight - stripHeight/2 - 0.5})
	switch half := boxWidth/2 - 5; {
	case !l.hasValue:
		p.text(foot, s.name, 10, centred, p.colours.Faint, false)
	case s.name == "" || l.text != "":
		p.value(foot, centred, 2*half, l)
	default:
		name := surface.Shorten(s.name, half+6, 8.5, false)
		p.text(foot.Add(Point{X: -half}), name, min(10, (half+6)/surface.Width(name, 1, false)), leftAligned,
			p.colours.Faint, false)
		p.value(foot.Add(Point{X: half}), rightAligned, 2*half-3-min(half+6, surface.Width(name, 10, false)), l)
	}
	beside := at.Add(Point{symbolSize/2 + 5, symbolTop + symbolSize/2})
	if s.isDefault && s.remark == "" {
		p.text(beside, "default", 10, leftAligned, p.colours.Caution, false)
	}
	p.text(beside, s.remark, 10, leftAligned, p.colours.Faint, false)
	if l.hasFrequency {
		s.drawFrequency(p, at, l)
	} else if l.hasShare {
		p.text(at.Add(Point{-symbolSize/2 - 5, symbolBottom - 3}), figure.Percent(l.share), 10.5, rightAligned,
			p.colours.Caution, true)
	}
	if s.repeated {
		// The transfer-out triangle.
		apex := at.Add(Point{-32, symbolTop - 3})
		p.polyline(at.Add(Point{0, symbolTop - 3}), apex)
		p.outline(look{})
		p.polygon(apex, apex.Add(Point{8, 14}), apex.Add(Point{-8, 14}))
		p.fill(p.colours.Card)
		p.outline(look{})
	}
}

// drawFrequency writes it left of the symbol, under its letter.
func (s *treeShape) drawFrequency(p *painter, at Point, l look) {
	ink := p.colours.Ink
	if l.stale {
		ink = assets.Mix(ink, p.colours.Paper, 0.6)
	}
	end := at.Add(Point{-symbolSize/2 - 3, symbolBottom - 4})
	p.text(end, figure.Short(l.frequency), 10, rightAligned, ink, true)
	if !s.repeated {
		p.text(end.Sub(Point{Y: 12}), "w", 10, rightAligned, p.colours.Faint, false)
	}
}

func (s *treeShape) drawSymbol(p *painter, top Point, paper color.NRGBA, l look) {
	badgeAt := s.symbol.draw(pen{painter: p, top: top, paper: paper, look: l})
	if p.zoom >= legibleZoom && strings.TrimSpace(s.badge) != "" {
		p.text(badgeAt, s.badge, min(11, 24/surface.Width(s.badge, 1, true)), centred, p.colours.Ink, true)
	}
}
