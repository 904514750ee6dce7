// Package editor is the canvas that every kind of model is drawn on, with its
// gestures, and the inspector's rows that they have in common. A kind of model
// adds its Rules.
package editor

import (
	"fyne.io/fyne/v2"

	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// Step names an edit for the undo history.
type Step struct {
	Name string
	// Edits in a row with the same Merge, if it is set, make one step.
	Merge string
	// Looking is set for an edit that only brings something into sight. It is no step, and no change to the file.
	Looking bool
}

// Host holds the open project.
type Host interface {
	// Project returns the project as it is now. It must not be changed in place.
	Project() *projects.Project
	// Edit changes the project, unless edit fails, and brings the window up to date.
	Edit(step Step, edit func(*projects.Project) error) error
	Problems() projects.Problems
	// Complain tells the user why a gesture did nothing. It ignores nil.
	Complain(err error)
	// Ask gives the keyboard to the first row of the inspector that has one of the labels.
	Ask(labels ...string)
	// Visit shows another model, at a node if it has that.
	Visit(model, node string)
}

// LinkTool names the tool that drags a link from anywhere on a node.
const LinkTool = "link"

// Tool is a button of the palette. Any but LinkTool adds one kind of node.
type Tool struct {
	Name, Title string
	Icon        fyne.Resource
	// Key chooses it from the keyboard.
	Key rune
	// Rare puts it in the palette's menu.
	Rare bool
	// OnSelection makes it act at once on what is selected, if anything is.
	OnSelection bool
}

// Rules are what one kind of model adds to the canvas. The methods that take a
// project are called within an edit, and change it in place.
type Rules interface {
	// Title names the kind of model, and Start adds a small one that solves.
	Title() string
	Start(p *projects.Project, id string)
	Tools() []Tool
	// Advice tells a new user how to use the tool in hand, or the pointer.
	Advice(tool string) string

	// Add makes a node with a tool, and returns its id.
	Add(m *projects.Model, tool string) string
	// Link joins two nodes, and returns what is then to be selected.
	Link(p *projects.Project, model, from, to string) (diagram.Key, error)
	Remove(p *projects.Project, model string, keys []diagram.Key)
	// Reveal makes sure that a node is drawn.
	Reveal(p *projects.Project, model, id string)

	// Open answers a double click, and reports whether it meant anything other
	// than to rename.
	Open(c *Canvas, key diagram.Key, at diagram.Point) bool
	Inspect(c *Canvas, key diagram.Key) []widgets.Row
	// InspectModel returns the rows for the model's own fields.
	InspectModel(c *Canvas) []widgets.Row
	Menu(c *Canvas, key diagram.Key) []*fyne.MenuItem
}

// shaper is Rules whose tools do more than to add a node where the user clicks.
type shaper interface {
	// Apply uses a tool on some symbols, or if there are none at a place. It reports whether that was its to do.
	Apply(c *Canvas, tool string, keys []diagram.Key, at diagram.Point) bool
}

// arranger is Rules for a model that is always laid out afresh, so that a gesture on it changes its structure.
type arranger interface {
	Press(c *Canvas, b diagram.Button)
	// Drop answers a node's being dragged to a place.
	Drop(c *Canvas, key diagram.Key, at diagram.Point)
}
