// Package blockdiagram is the editor of reliability block diagrams: its palette, the rules for adding, linking and
// deleting, and its inspector.
package blockdiagram

import (
	"fyne.io/fyne/v2"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/blocks"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets"
)

// Rules implements editor.Rules.
type Rules struct{}

// The names of the tools.
const blockTool, seriesTool, parallelTool, nodeTool = "block", "series", "parallel", "node"

var tools = []editor.Tool{
	{
		Name: seriesTool, Title: "Series", Key: 's', OnSelection: true,
		Icon: widgets.Symbol("series", "M1 8h9v3h4V8h9v8h-9v-3h-4v3H1z"),
	},
	{
		Name: parallelTool, Title: "Parallel", Key: 'p', OnSelection: true,
		Icon: widgets.Symbol("parallel", "M7 3h10v3h5v12h-5v3H7v-3H2V6h5zM4 8v8h3v-2h10v2h3V8h-3v2H7V8z"),
	},
	{Name: editor.LinkTool, Title: "Link", Key: 'l', Icon: widgets.Symbol("link", "M2 11h13V7l7 5-7 5v-4H2z")},
	{Name: blockTool, Title: "Block", Key: 'b', Rare: true, Icon: widgets.Symbol("block", "M3 6h18v12H3z")},
	{
		Name: nodeTool, Title: "Node, or vote", Key: 'n', Rare: true,
		Icon: widgets.Symbol("node", "M6 12a6 6 0 0 1 12 0a6 6 0 0 1-12 0z"),
	},
}

// Title implements editor.Rules.
func (Rules) Title() string { return "Block diagram" }

// Start implements editor.Rules.
func (r Rules) Start(p *projects.Project, id string) {
	m := projects.Model{ID: id, Kind: projects.BlockDiagram}
	block := r.Add(&m, blockTool)
	m.Links = []element.Connection{{From: element.In, To: block}, {From: block, To: element.Out}}
	p.Models = append(p.Models, m)
}

// Tools implements editor.Rules.
func (Rules) Tools() []editor.Tool { return tools }

// Advice implements editor.Rules.
func (Rules) Advice(tool string) string {
	const more = " Shift keeps the tool; Esc puts it down."
	switch tool {
	case "":
		return "Select a block, and press S to add one in series or P to add one in parallel."
	case editor.LinkTool:
		return "Drag from one block or node to another, and back again for a two-way link." + more
	case parallelTool:
		return "Click the block that the new one is to stand beside." + more
	case nodeTool:
		return "Click a block or the end out to vote on its inputs, or click a link or empty space." + more
	}
	return "Click the block that the new one is to follow, or a link, or empty space." + more
}

// Add implements editor.Rules.
func (Rules) Add(m *projects.Model, tool string) string {
	if tool == nodeTool {
		id := projects.FreshName("N1", m.NodeIDs())
		m.Nodes = append(m.Nodes, element.Junction{ID: id})
		return id
	}
	law := element.LawNamed("repairable").Start
	id := projects.FreshName("B1", m.NodeIDs())
	m.Blocks = append(m.Blocks, projects.Event{ID: id, Law: law, Remarks: element.AsDefault(law)})
	return id
}

// Apply adds a block or a node in series, in parallel or in a link.
func (r Rules) Apply(c *editor.Canvas, tool string, keys []diagram.Key, _ diagram.Point) bool {
	if keys == nil {
		return false
	}
	last := keys[len(keys)-1]
	var chosen []string
	for _, key := range keys {
		if !key.Edge {
			chosen = append(chosen, key.ID)
		}
	}
	c.Build("add", func(p *projects.Project) (string, error) {
		d := blocks.Of(p, c.Model().ID)
		id := r.Add(d.Model, tool)
		room := placer{Scene: c.Scene(), project: p, model: d.ID}
		switch {
		case tool == parallelTool && chosen == nil:
			room.below(id, last.ID, last.To)
			d.Bypass(id, last.Arrow())
			return id, nil
		case tool == parallelTool:
			room.below(id, chosen...)
			return id, d.InParallel(id, chosen)
		case last.Edge:
			room.between(id, last.ID, last.To)
			d.Insert(id, last.Arrow())
			return id, nil
		case tool == nodeTool || last.ID == element.Out:
			room.before(id, last.ID)
			return id, d.Before(id, last.ID)
		}
		room.after(id, last.ID)
		return id, d.After(id, last.ID)
	})
	return true
}

// Link implements editor.Rules.
func (Rules) Link(p *projects.Project, model, from, to string) (diagram.Key, error) {
	link, err := blocks.Of(p, model).Link(from, to)
	return diagram.KeyOf(link), err
}

// Remove implements editor.Rules. The gap that a block in series leaves is closed.
func (Rules) Remove(p *projects.Project, model string, keys []diagram.Key) {
	editor.RemoveNodesAndArrows(p, model, lists.Filter(keys, func(key diagram.Key) bool { return key.Edge }))
	for _, key := range keys {
		if !key.Edge && key.ID != element.In && key.ID != element.Out {
			blocks.Of(p, model).Remove(key.ID)
		}
	}
}

// Reveal implements editor.Rules. Every block is always drawn.
func (Rules) Reveal(*projects.Project, string, string) {}

// Open implements editor.Rules. A double click opens what a block reads, or goes to the block that it repeats.
func (Rules) Open(c *editor.Canvas, key diagram.Key, _ diagram.Point) bool {
	block := c.Model().Event(key.ID)
	if key.Edge || block == nil {
		return key.Edge || key.ID == element.In || key.ID == element.Out
	}
	model, node := block.Linked()
	switch {
	case block.Same != "":
		c.GoTo(block.Same)
	case c.Host.Project().Model(model) != nil:
		c.Host.Visit(model, node)
	default:
		return false
	}
	return true
}

// Menu implements editor.Rules.
func (r Rules) Menu(c *editor.Canvas, key diagram.Key) []*fyne.MenuItem {
	item := func(label, tool string) *fyne.MenuItem {
		return fyne.NewMenuItem(label, func() { r.Apply(c, tool, []diagram.Key{key}, diagram.Point{}) })
	}
	if key.Edge {
		return []*fyne.MenuItem{item("Put a block in it", blockTool), item("Put a node in it", nodeTool)}
	}
	items := []*fyne.MenuItem{item("Add a block in series", seriesTool)}
	if key.ID != element.In && key.ID != element.Out {
		items = append(items, item("Add a block in parallel", parallelTool))
	}
	if key.ID != element.In {
		items = append(items, item("Vote on its inputs", nodeTool))
	}
	return items
}
