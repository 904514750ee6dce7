package workspace

import (
	"ramify/editor"
	"ramify/editor/blockdiagram"
	"ramify/editor/eventtree"
	"ramify/editor/faulttree"
	"ramify/editor/markov"
	"ramify/editor/movingblock"
	"ramify/editor/petri"
	"ramify/projects"
)

// modelView is how the window shows a kind of model.
type modelView struct {
	Kind string
	// stem begins the id of a new one.
	stem  string
	Rules editor.Rules
	// HasBranches is set for a tree: it can be folded and taught from, and its nodes have membership functions.
	HasBranches bool
	// HasClock and HasGame tell what lies under the diagram: a slider for the time, or the token game.
	HasClock, HasGame bool
}

// ModelViews lists the kinds that can be drawn, as the menus offer them.
var ModelViews = []modelView{
	{Kind: projects.FaultTree, stem: "tree", Rules: faulttree.Rules{}, HasBranches: true},
	{Kind: projects.BlockDiagram, stem: "blocks", Rules: blockdiagram.Rules{}},
	{Kind: projects.EventTree, stem: "events", Rules: eventtree.Rules{}},
	{Kind: projects.Markov, stem: "chain", Rules: markov.Rules{}, HasClock: true},
	{Kind: projects.PetriNet, stem: "net", Rules: petri.Rules{}, HasGame: true},
	{Kind: projects.MovingBlock, stem: "line", Rules: movingblock.Rules{}},
}

// viewOf returns that of a kind of model. For any other name all its fields are empty.
func viewOf(kind string) modelView {
	for _, view := range ModelViews {
		if view.Kind == kind {
			return view
		}
	}
	return modelView{}
}

// View returns that of the model shown.
func (w *Workspace) View() modelView {
	if m := w.Project().Model(w.Place.Model); m != nil {
		return viewOf(m.Kind)
	}
	return modelView{}
}
