package diagram

import (
	"cmp"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/surface"
	"ramify/projects"
)

// An event tree is drawn as in IEC 62502: the barriers head its columns, the branches run at right angles below
// them, and each path ends in a row with its sequence, frequency, consequence and risk.
const (
	initiatorWidth = 140.0
	// BarrierWidth is that of each column of an event tree.
	BarrierWidth = 120.0
	pathPitch    = 40.0
)

// The widths of the columns at the right, and of them all.
const (
	sequenceWidth, figureWidth, consequenceWidth = 130.0, 90.0, 130.0
	outcomeWidth                                 = sequenceWidth + consequenceWidth + 2*figureWidth
)

// ColumnAt returns the place among an event tree's barriers of the column at x. It may lie outside them.
func ColumnAt(x float64) float64 { return (x - initiatorWidth) / BarrierWidth }

func columnStart(column int) float64 { return initiatorWidth + BarrierWidth*float64(column) }

// eventTreeBuilder lays one out, row by row.
type eventTreeBuilder struct {
	*Scene
	model     *projects.Model
	forks     map[string][]*element.Branch
	columns   map[string]int
	sequences map[string]*element.Sequence
	harms     map[string]*element.Consequence
	// y is the middle of the next row.
	y float64
}

func buildEventTree(m *projects.Model, timeUnit string) *Scene {
	b := &eventTreeBuilder{
		Scene: &Scene{Automatic: true}, model: m, forks: element.Forks(m.Branches), columns: map[string]int{},
		sequences: map[string]*element.Sequence{}, harms: map[string]*element.Consequence{},
	}
	for i := range m.Sequences {
		b.sequences[m.Sequences[i].ID] = &m.Sequences[i]
	}
	for i := range m.Consequences {
		b.harms[m.Consequences[i].ID] = &m.Consequences[i]
	}
	frame := &eventTreeFrame{barriers: len(m.Barriers), timeUnit: timeUnit, harm: m.WeightUnit}
	frame.headings = b.addBarriers()
	b.y = pathPitch/2 + Grid
	for i := range m.Initiators {
		b.addInitiator(&m.Initiators[i])
	}
	b.addStrays()
	frame.rowsEnd = b.y - pathPitch/2
	frame.hasTotals = len(m.Consequences) > 0
	b.y = frame.rowsEnd + totalsHeading + totalPitch/2
	for i := range m.Consequences {
		b.addNode(Key{ID: m.Consequences[i].ID}, Point{b.right(), b.y}, newTotalShape(&m.Consequences[i]))
		b.y += totalPitch
	}
	b.backdrop = frame
	return b.Scene
}

func (b *eventTreeBuilder) right() float64 { return columnStart(len(b.model.Barriers)) }

func (b *eventTreeBuilder) addNode(key Key, at Point, look shape) *Node {
	return b.add(&Node{Key: key, At: at, shape: look})
}

func readingOf(r element.Reading) string {
	switch r.Node {
	case "":
		return ""
	case element.Out:
		return "→ " + r.Model
	}
	return "→ " + r.Node
}

// addBarriers puts their headings above the line y = 0, and returns the height of those.
func (b *eventTreeBuilder) addBarriers() (height float64) {
	height = 2 * pathPitch
	var headings []*barrierShape
	for column, barrier := range b.model.Barriers {
		b.columns[barrier.ID] = column
		s := &barrierShape{card: newCard(barrier.ID, barrier.Label, BarrierWidth), isDefault: barrier.Defaults != ""}
		if barrier.Probability != "" {
			s.failure = "fails: " + string(barrier.Probability)
		}
		s.failure = surface.Shorten(cmp.Or(readingOf(barrier.Reading), s.failure), BarrierWidth-8, 10, false)
		height = max(height, s.size.Y+stripHeight)
		headings = append(headings, s)
	}
	for column, s := range headings {
		s.size.Y = height
		b.addNode(Key{ID: b.model.Barriers[column].ID}, Point{columnStart(column) + BarrierWidth/2, -height / 2}, s)
	}
	return height
}

func (b *eventTreeBuilder) addInitiator(i *element.Initiator) {
	s := &initiatorShape{card: newCard(i.ID, i.Label, initiatorWidth-3*Grid), isDefault: i.Defaults != ""}
	s.source = surface.Shorten(readingOf(i.Reading), s.size.X, 10, false)
	n := b.addNode(Key{ID: i.ID}, Point{X: s.size.X / 2}, s)
	// A tree of few rows leaves room for its card.
	margin := max(s.size.Y/2+remarkHeight-pathPitch/2, 0)
	fork := b.forks[i.ID]
	if len(fork) < 2 || s.size.Y > 2*pathPitch {
		b.y += margin
	}
	var end float64
	n.At.Y, end = b.follow(i.ID, i.Sequence, -1)
	s.reach = end - n.At.X
	b.y = max(b.y, n.At.Y+margin+pathPitch)
}

// follow lays out what comes after an initiator or a branch in some column. It returns the height of its line,
// and where that ends.
func (b *eventTreeBuilder) follow(id, sequence string, column int) (y, end float64) {
	fork := lists.Filter(b.forks[id], func(branch *element.Branch) bool { return b.Node(Key{ID: branch.ID}) == nil })
	next := len(b.model.Barriers)
	if fork == nil {
		y = b.addEnd(id, sequence)
	} else {
		next = max(b.columns[fork[0].Barrier], column+1)
		branches := lists.Map(fork, func(branch *element.Branch) *Node { return b.addBranch(branch, next) })
		y = (branches[0].At.Y + branches[len(branches)-1].At.Y) / 2
		for _, n := range branches {
			n.shape.(*branchShape).rise = y - n.At.Y
		}
		b.Buttons = append(b.Buttons, Button{At: Point{columnStart(next), y}, After: id})
	}
	for passed := column + 1; passed < min(next, len(b.model.Barriers)); passed++ {
		at := Point{columnStart(passed) + 2*Grid, y}
		b.Buttons = append(b.Buttons, Button{At: at, After: id, Barrier: b.model.Barriers[passed].ID})
	}
	return y, columnStart(max(next, column+1))
}

func (b *eventTreeBuilder) addBranch(branch *element.Branch, column int) *Node {
	s := &branchShape{id: surface.Shorten(branch.ID, BarrierWidth/3, 8.5, false)}
	room := BarrierWidth - 18 - surface.Width(s.id, 8.5, false)
	s.state = surface.Shorten(branch.State, room, 10.5, false)
	s.written = cmp.Or(string(branch.Probability), readingOf(branch.Reading))
	if branch.Negated {
		s.written = strings.Replace(s.written, "→ ", "→ not ", 1)
	}
	if houses := slices.Concat(branch.On, branch.Off); houses != nil {
		s.written = strings.TrimSpace("sets " + strings.Join(houses, ", ") + " " + s.written)
	}
	n := b.addNode(Key{ID: branch.ID}, Point{X: columnStart(column)}, s)
	var end float64
	n.At.Y, end = b.follow(branch.ID, branch.Sequence, column)
	s.length = end - n.At.X
	return n
}

// addEnd adds the row in which a path ends, and returns its height.
func (b *eventTreeBuilder) addEnd(last, sequence string) (y float64) {
	y = b.y
	b.y += pathPitch
	own := b.sequences[sequence]
	if own == nil {
		return y
	}
	key := Key{ID: sequence}
	if b.Node(key) != nil {
		key.To = last
	}
	b.addNode(key, Point{b.right(), y}, newEndShape(last, own, b.harms[own.Consequence]))
	return y
}

// addStrays gives rows of their own to what no path leads to, so that it can be selected.
func (b *eventTreeBuilder) addStrays() {
	for i := range b.model.Branches {
		if branch := &b.model.Branches[i]; b.Node(Key{ID: branch.ID}) == nil {
			b.addBranch(branch, b.columns[branch.Barrier])
		}
	}
	for _, s := range b.model.Sequences {
		if b.Node(Key{ID: s.ID}) == nil {
			b.addEnd("", s.ID)
		}
	}
}

// Button splits the line of an initiator or a branch at a barrier. With no barrier, it prunes the fork after it.
type Button struct {
	At             Point
	After, Barrier string
}

const buttonRadius = 6

// ButtonAt returns the one at a place, or nil.
func (s *Scene) ButtonAt(p Point) *Button {
	return lists.Find(s.Buttons, func(b *Button) bool { return b.At.Sub(p).Length() <= buttonRadius+2 })
}

func (b Button) draw(p *painter) {
	if p.zoom < legibleZoom {
		return
	}
	p.circle(b.At, buttonRadius)
	p.fill(p.colours.Paper)
	p.stroke(p.colours.Faint, 1)
	p.polyline(b.At.Sub(Point{X: 3}), b.At.Add(Point{X: 3}))
	p.stroke(p.colours.Accent, 1.4)
	if b.Barrier != "" {
		p.polyline(b.At.Sub(Point{Y: 3}), b.At.Add(Point{Y: 3}))
		p.stroke(p.colours.Accent, 1.4)
	}
}

// IsBarrier reports whether a node is the heading of an event tree's column.
func (n *Node) IsBarrier() bool {
	_, is := n.shape.(*barrierShape)
	return is
}
