// Package eventtree is the editor of event trees: its palette, the gestures that split, prune and reorder, and
// its inspector.
package eventtree

import (
	"errors"
	"math"

	"fyne.io/fyne/v2"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/element"
	"ramify/internal/forks"
	"ramify/projects"
	"ramify/widgets"
)

// Rules implements editor.Rules.
type Rules struct{}

// The names of the tools.
const barrierTool, consequenceTool, initiatorTool = "barrier", "consequence", "initiator"

var tools = []editor.Tool{
	{Name: barrierTool, Title: "Barrier", Key: 'b', Icon: widgets.Symbol("barrier", "M6 2h12v6h-4v14h-4V8H6z")},
	{
		Name: consequenceTool, Title: "Consequence", Key: 'q',
		Icon: widgets.Symbol("consequence", "M12 3l10 18H2z"),
	},
	{
		Name: initiatorTool, Title: "Initiating event", Key: 'i', Rare: true,
		Icon: widgets.Symbol("initiator", "M2 7h11v4h9v2h-9v4H2z"),
	},
}

func treeOf(p *projects.Project, c *editor.Canvas) forks.Tree {
	return forks.Tree{Model: p.Model(c.Model().ID)}
}

// Title implements editor.Rules.
func (Rules) Title() string { return "Event tree" }

// Start implements editor.Rules. It has one barrier, which does harm where it fails.
func (Rules) Start(p *projects.Project, id string) {
	t := forks.Tree{Model: &projects.Model{ID: id, Kind: projects.EventTree}}
	t.Consequences = []element.Consequence{{ID: "NoHarm", Weight: "0"}, {ID: "Harm", Weight: "1"}}
	t.Consequences[1].Defaults = "weight"
	initiator := t.AddInitiator()
	t.Sequences[0].Consequence = "NoHarm"
	failed, _ := t.Split(initiator, t.AddBarrier(0)) // It passes the one barrier.
	t.Sequence(failed).Consequence = "Harm"
	p.Models = append(p.Models, *t.Model)
}

// Tools implements editor.Rules.
func (Rules) Tools() []editor.Tool { return tools }

// Advice implements editor.Rules.
func (Rules) Advice(tool string) string {
	switch tool {
	case barrierTool:
		return "Click where the new column is to stand. Shift keeps the tool; Esc puts it down."
	case consequenceTool:
		return "Click a sequence to give it a new consequence, or click anywhere else. Esc puts the tool down."
	case initiatorTool:
		return "Click anywhere to add an initiating event that meets the same barriers. Esc puts the tool down."
	}
	return "Click + to split a branch and − to prune a fork. Drag a barrier to move it."
}

// Add implements editor.Rules.
func (Rules) Add(m *projects.Model, tool string) string {
	t := forks.Tree{Model: m}
	switch tool {
	case consequenceTool:
		return t.AddConsequence()
	case initiatorTool:
		return t.AddInitiator()
	}
	return t.AddBarrier(len(m.Barriers))
}

// Apply puts a barrier between the columns nearest to a place, and gives a new consequence to a sequence.
func (r Rules) Apply(c *editor.Canvas, tool string, keys []diagram.Key, at diagram.Point) bool {
	c.Build("add", func(p *projects.Project) (string, error) {
		t := treeOf(p, c)
		if tool == barrierTool {
			return t.AddBarrier(int(math.Round(diagram.ColumnAt(at.X)))), nil
		}
		id := r.Add(t.Model, tool)
		if tool == consequenceTool && keys != nil && t.Sequence(keys[0].ID) != nil {
			t.Sequence(keys[0].ID).Consequence = id
		}
		return id, nil
	})
	return true
}

// Press splits a branch, or prunes a fork.
func (Rules) Press(c *editor.Canvas, b diagram.Button) {
	if b.Barrier == "" {
		c.Build("prune", func(p *projects.Project) (string, error) { return b.After, treeOf(p, c).Prune(b.After) })
		return
	}
	c.Build("split", func(p *projects.Project) (string, error) { return treeOf(p, c).Split(b.After, b.Barrier) })
}

// Drop moves a barrier to the column at a place.
func (Rules) Drop(c *editor.Canvas, key diagram.Key, at diagram.Point) {
	t := treeOf(c.Host.Project(), c)
	column := min(max(int(math.Floor(diagram.ColumnAt(at.X))), 0), len(t.Barriers)-1)
	if t.Barrier(key.ID) != nil && column != t.Column(key.ID) {
		c.Build("move barrier", func(p *projects.Project) (string, error) {
			return key.ID, treeOf(p, c).Move(key.ID, column)
		})
	}
}

// Link implements editor.Rules.
func (Rules) Link(*projects.Project, string, string, string) (diagram.Key, error) {
	return diagram.Key{}, errors.New("an event tree has no links; click + on a branch to split it")
}

// Remove implements editor.Rules. Of a sequence that several paths end in, only the path of the row goes.
func (Rules) Remove(p *projects.Project, model string, keys []diagram.Key) {
	t := forks.Tree{Model: p.Model(model)}
	for _, key := range keys {
		if t.Sequence(key.ID) != nil && t.Branch(lastOf(t, key)) != nil {
			t.Remove(lastOf(t, key))
		} else {
			t.Remove(key.ID)
		}
	}
}

// lastOf returns the initiator or the branch whose path ends in the row of a sequence, or "".
func lastOf(t forks.Tree, row diagram.Key) string {
	if row.To != "" {
		return row.To
	}
	return append(t.PathsTo(row.ID), "")[0]
}

// Reveal implements editor.Rules. Every branch is always drawn.
func (Rules) Reveal(*projects.Project, string, string) {}

// readBy returns the node that an element reads, itself or through its barrier.
func readBy(t forks.Tree, id string) element.Reading {
	if b := t.Branch(id); b != nil {
		if element.HasOwnValue(b) {
			return b.Reading
		}
		id = b.Barrier
	}
	if barrier := t.Barrier(id); barrier != nil {
		return barrier.Reading
	}
	if initiator := t.Initiator(id); initiator != nil {
		return initiator.Reading
	}
	return element.Reading{}
}

// Open implements editor.Rules. A double click opens the node that is read, or else asks for a branch's value.
func (Rules) Open(c *editor.Canvas, key diagram.Key, _ diagram.Point) bool {
	t := treeOf(c.Host.Project(), c)
	switch read := readBy(t, key.ID); {
	case read.Node != "" && c.Host.Project().Model(read.Model) != nil:
		c.Host.Visit(read.Model, read.Node)
	case t.Branch(key.ID) != nil:
		c.Host.Ask("Probability", "Taken")
	default:
		return false
	}
	return true
}

// Menu implements editor.Rules.
func (r Rules) Menu(c *editor.Canvas, key diagram.Key) (items []*fyne.MenuItem) {
	t := treeOf(c.Host.Project(), c)
	add := func(label string, act func()) { items = append(items, fyne.NewMenuItem(label, act)) }
	id := key.ID
	if t.Sequence(id) != nil {
		id = lastOf(t, key)
	}
	if t.End(id) != nil {
		for _, barrier := range t.Passed(id) {
			add("Split at "+barrier.ID, func() { r.Press(c, diagram.Button{After: id, Barrier: barrier.ID}) })
		}
	}
	if t.End(id) != nil && t.Fork(id) != nil {
		add("Prune the fork after it", func() { r.Press(c, diagram.Button{After: id}) })
	}
	if t.Branch(key.ID) != nil {
		add("Add a branch to its fork", func() {
			c.Build("add", func(p *projects.Project) (string, error) { return treeOf(p, c).AddBranch(id), nil })
		})
	}
	if t.Barrier(id) != nil {
		at := c.Scene().Node(key).At
		add("Move left", func() { r.Drop(c, key, at.Sub(diagram.Point{X: diagram.BarrierWidth})) })
		add("Move right", func() { r.Drop(c, key, at.Add(diagram.Point{X: diagram.BarrierWidth})) })
	}
	return items
}
