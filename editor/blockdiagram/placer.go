package blockdiagram

import (
	"slices"

	"ramify/editor/diagram"
	"ramify/projects"
)

// placer finds room for a new block in a diagram that the user has arranged. One that is laid out automatically
// stays so.
type placer struct {
	*diagram.Scene
	project *projects.Project
	model   string
}

// The distance from one block to the next, across and down.
const columnPitch, rowPitch = 170, 100

func (r placer) at(id string) diagram.Point { return r.Node(diagram.Key{ID: id}).At }

func (r placer) put(id string, at diagram.Point) {
	if r.project.Layout[r.model] != nil {
		at = at.Snapped()
		r.project.Placement(r.model, projects.Placement{ID: id}).At = []float64{at.X, at.Y}
	}
}

// open moves all that stands right of x one column on.
func (r placer) open(x float64) {
	for _, placement := range r.project.Layout[r.model] {
		if len(placement.At) == 2 && placement.At[0] > x {
			placement.At[0] += columnPitch
		}
	}
}

func (r placer) after(id, other string) {
	r.open(r.at(other).X)
	r.put(id, r.at(other).Add(diagram.Point{X: columnPitch}))
}

func (r placer) before(id, other string) {
	r.open(r.at(other).X - 1)
	r.put(id, r.at(other))
}

func (r placer) between(id, from, to string) {
	if r.at(from).X+columnPitch/2 < r.at(to).X {
		r.after(id, from)
	} else {
		r.put(id, r.at(from).Add(r.at(to)).Scale(0.5))
	}
}

// below takes the first free place under the middle of some others.
func (r placer) below(id string, others ...string) {
	var area diagram.Rect
	for _, other := range others {
		area = area.Union(r.Node(diagram.Key{ID: other}).Body())
	}
	at := area.Centre()
	isInTheWay := func(n *diagram.Node) bool { return n.Bounds().Grown(rowPitch / 2).Has(at) }
	for at.Y += rowPitch; slices.ContainsFunc(r.Nodes, isInTheWay); {
		at.Y += rowPitch
	}
	r.put(id, at)
}
