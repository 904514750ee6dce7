package diagram

import (
	"cmp"
	"fmt"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/surface"
	"ramify/projects"
)

// blockShape is a block of IEC 61078.
type blockShape struct {
	card
	// remark stands under it, and says what it repeats, reads or shares a cause with.
	remark              string
	isRepeat, isDefault bool
}

const remarkHeight = 14

func (s *blockShape) bounds() Rect {
	r := s.body()
	r.Max.Y += remarkHeight
	return r
}

func (s *blockShape) ports() []Port {
	return []Port{{At: Point{X: s.size.X / 2}}, {At: Point{Y: s.size.Y / 2}}, {At: Point{Y: -s.size.Y / 2}}}
}

func (s *blockShape) draw(p *painter, at Point, l look) {
	s.card.draw(p, at, l)
	box := around(at, s.size)
	if s.isRepeat {
		p.polygon(box.Min, box.Min.Add(Point{X: 10}), box.Min.Add(Point{Y: 10}))
		p.fill(p.inkOf(l))
	}
	if l.marked {
		corner := Point{box.Max.X - 2, box.Min.Y + 2}
		p.circle(corner, 7)
		p.fill(p.colours.Danger)
		p.text(corner, "1", 10, centred, p.colours.Paper, true)
	}
	under := Point{box.Min.X, box.Max.Y + remarkHeight/2}
	switch {
	case l.hasFrequency:
		p.text(under, "w "+figure.Short(l.frequency), 9.5, leftAligned, p.colours.Ink, true)
	case l.hasShare:
		p.text(under, figure.Percent(l.share), 9.5, leftAligned, p.colours.Caution, true)
	case s.isDefault:
		p.text(under, "default", 9.5, leftAligned, p.colours.Caution, false)
	default:
		p.text(under, s.remark, 9.5, leftAligned, p.colours.Faint, false)
	}
}

// junctionShape is a node or an end. One that votes is a circle with k/n in it, and any other a dot.
type junctionShape struct {
	id, vote       string
	isEnd, missing bool
}

func (s *junctionShape) radius() float64 {
	switch {
	case s.vote != "":
		return 20
	case s.isEnd || s.missing:
		return 7
	}
	return 4
}

// body is large enough to be hit.
func (s *junctionShape) body() Rect { return around(Point{}, Point{2, 2}.Scale(max(s.radius(), 8))) }

func (s *junctionShape) bounds() Rect {
	r := s.body().Union(Rect{Point{0, -s.radius() - 18}, Point{surface.Width(s.id, 10, false) + 6, 0}})
	if s.isEnd {
		return r.Union(Rect{Point{-20, -26}, Point{56, 40}})
	}
	return r.Union(Rect{Point{-30, 0}, Point{30, s.radius() + 16}})
}

func (s *junctionShape) ports() []Port { return []Port{{At: Point{X: max(s.radius(), 8) + 4}}} }

func (s *junctionShape) draw(p *painter, at Point, l look) {
	p.circle(at, s.radius())
	if s.vote == "" && !s.isEnd && !s.missing {
		p.fill(p.inkOf(l))
	} else {
		p.fill(p.paperOf(l))
	}
	p.outline(l)
	switch {
	case s.isEnd:
		p.text(at.Sub(Point{Y: 17}), s.id, 12, centred, p.colours.Ink, true)
		p.value(at.Add(Point{-10, 19}), leftAligned, 64, l)
		if l.hasFrequency {
			p.text(at.Add(Point{-10, 33}), "w "+figure.Short(l.frequency), 9.5, leftAligned, p.colours.Ink, true)
		}
	case s.missing:
		p.text(at.Add(Point{4, -14}), s.id, 10, leftAligned, p.colours.Danger, false)
		p.text(at.Add(Point{Y: 16}), "not defined", 9, centred, p.colours.Danger, false)
	default:
		p.text(at.Add(Point{5, -s.radius() - 7}), s.id, 10, leftAligned, p.colours.Faint, false)
	}
	if s.vote != "" {
		p.text(at.Sub(Point{Y: 4}), s.vote, min(12, 32/surface.Width(s.vote, 1, true)), centred, p.colours.Ink, true)
		p.text(at.Add(Point{Y: 8}), "work", 8.5, centred, p.colours.Faint, false)
	}
}

func newBlockShape(m *projects.Model, block *projects.Event, first *projects.Event) *blockShape {
	s := &blockShape{isRepeat: block.Same != "", isDefault: block.Defaults != ""}
	label := block.Label
	var remarks []string
	if first != nil {
		label = cmp.Or(label, first.Label)
		remarks = append(remarks, "same as "+first.ID)
	}
	if model, _ := block.Linked(); model != "" {
		remarks = append(remarks, "→ "+model)
	}
	if cause := m.CommonCause(block.ID); cause != nil {
		remarks = append(remarks, "CCF "+cause.ID)
	}
	s.card = newCard(block.ID, label, boxWidth)
	s.remark = surface.Shorten(strings.Join(remarks, "; "), boxWidth, 9.5, false)
	return s
}

func buildBlocks(m *projects.Model, placements []projects.Placement) *Scene {
	s := &Scene{}
	placed := byKey(placements)
	inputs := map[string]int{}
	for _, link := range m.Links {
		inputs[link.To]++
		if link.Both {
			inputs[link.From]++
		}
	}
	blocks := map[string]*projects.Event{}
	for i := range m.Blocks {
		blocks[m.Blocks[i].ID] = &m.Blocks[i]
	}
	start := s.ensureNode(placed, element.In, &junctionShape{id: element.In, isEnd: true})
	end := s.ensureNode(placed, element.Out, &junctionShape{id: element.Out, isEnd: true})
	for i := range m.Blocks {
		s.ensureNode(placed, m.Blocks[i].ID, newBlockShape(m, &m.Blocks[i], blocks[m.Blocks[i].Same]))
	}
	for _, junction := range m.Nodes {
		look := &junctionShape{id: surface.Shorten(junction.ID, 60, 10, false)}
		if junction.K != "" && junction.K != "1" {
			look.vote = fmt.Sprintf("%s/%d", junction.K, inputs[junction.ID])
		}
		s.ensureNode(placed, junction.ID, look)
	}
	missing := func(id string) *Node { return s.ensureNode(placed, id, &junctionShape{id: id, missing: true}) }
	for i, name := range m.Arrows() {
		s.Edges = append(s.Edges, &Edge{
			Key: KeyOf(name), Name: name.String(), From: missing(name.From), Into: missing(name.To),
			route: &blockLink{both: m.Links[i].Both},
		})
	}
	if !placeBeside(s, Point{boxWidth, boxHeight}) {
		arrangeBlocks(s, start, end)
	}
	routeLinks(s)
	return s
}
