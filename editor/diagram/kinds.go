package diagram

import (
	"fmt"

	"ramify/projects"
)

// drawing is how a kind of model is drawn.
type drawing struct {
	// build lays a model out. With values set, labels show those in place of expressions.
	build func(p *projects.Project, m *projects.Model, values bool) *Scene
	// grip is where a node is held, relative to its position.
	grip Point
	// paged is set if Pages can split it.
	paged bool
}

var drawings = map[string]drawing{
	projects.FaultTree: {
		build: func(p *projects.Project, m *projects.Model, _ bool) *Scene { return buildTree(m, p.Layout[m.ID]) },
		grip:  Point{Y: boxHeight / 2},
		paged: true,
	},
	projects.BlockDiagram: {
		build: func(p *projects.Project, m *projects.Model, _ bool) *Scene { return buildBlocks(m, p.Layout[m.ID]) },
	},
	projects.EventTree: {
		build: func(p *projects.Project, m *projects.Model, _ bool) *Scene { return buildEventTree(m, p.Unit()) },
	},
	projects.Markov: {
		build: func(p *projects.Project, m *projects.Model, values bool) *Scene {
			if values {
				return buildChain(m, p.Layout[m.ID], p.Scope())
			}
			return buildChain(m, p.Layout[m.ID], nil)
		},
	},
	projects.PetriNet: {
		build: func(p *projects.Project, m *projects.Model, values bool) *Scene {
			return buildNet(m, p.Layout[m.ID], p.Scope(), values)
		},
	},
	projects.MovingBlock: {
		build: func(p *projects.Project, m *projects.Model, _ bool) *Scene { return buildLine(p, m) },
	},
}

// Build lays out a model of p. With values set, labels
// show those in place of expressions.
func Build(p *projects.Project, m *projects.Model, values bool) (*Scene, error) {
	if build := drawings[m.Kind].build; build != nil {
		return build(p, m, values), nil
	}
	return nil, fmt.Errorf("model %q is a %s, which cannot be drawn; choose another kind", m.ID, m.Kind)
}

// Grip returns where a node of a kind of model is held, relative to its position.
func Grip(modelKind string) Point { return drawings[modelKind].grip }

// HasPages reports whether Pages can split a kind of model.
func HasPages(modelKind string) bool { return drawings[modelKind].paged }
