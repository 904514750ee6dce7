// Package faulttree is the fault tree editor: its palette, the rules for
// linking and deleting, and its inspector.
package faulttree

import (
	"slices"

	"fyne.io/fyne/v2"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/branches"
	"ramify/internal/element"
	"ramify/projects"
	"ramify/widgets"
)

// Rules implements editor.Rules.
type Rules struct{}

// icons holds a small picture of each outline.
var icons = map[element.Outline]fyne.Resource{
	element.AndShape:        widgets.Symbol("and", "M4 21V11a8 8 0 0 1 16 0v10z"),
	element.OrShape:         widgets.Symbol("or", "M4 22Q3 8 12 2Q21 8 20 22Q12 14 4 22z"),
	element.TriangleShape:   widgets.Symbol("not", "M9 5a3 3 0 0 1 6 0a3 3 0 0 1-6 0zM12 8l8 14H4z"),
	element.BoxShape:        widgets.Symbol("box", "M3 4h18v16H3z"),
	element.PointedBoxShape: widgets.Symbol("pointed", "M2 12l6-8h13v16H8z"),
	element.HexagonShape:    widgets.Symbol("timed", "M12 2l9 5v10l-9 5-9-5V7z"),
	element.CircleShape:     widgets.Symbol("event", "M3 12a9 9 0 0 1 18 0a9 9 0 0 1-18 0z"),
	element.DiamondShape:    widgets.Symbol("undeveloped", "M12 3l11 9-11 9-11-9z"),
	element.HouseShape:      widgets.Symbol("house", "M12 2l8 8v11H4V10z"),
}

// tools holds the common gates, the laws that have a tool, and then the other gates.
var tools = func() []editor.Tool {
	var common, events, rare []editor.Tool
	for _, gate := range element.GateKinds {
		if gate.Tool.Common {
			common = append(common, newTool(gate.Name, gate.Tool, gate.Outline))
		} else {
			rare = append(rare, newTool(gate.Name, gate.Tool, gate.Outline))
		}
	}
	for _, law := range element.LawKinds {
		if law.Tool.Title != "" {
			events = append(events, newTool(law.Name, law.Tool, law.Outline))
		}
	}
	return slices.Concat(common, events, rare)
}()

func newTool(name string, tool element.Tool, outline element.Outline) editor.Tool {
	return editor.Tool{Name: name, Title: tool.Title, Icon: icons[outline], Key: tool.Key, Rare: !tool.Common}
}

// Title implements editor.Rules.
func (Rules) Title() string { return "Fault tree" }

// Start implements editor.Rules.
func (r Rules) Start(p *projects.Project, id string) {
	m := projects.Model{ID: id, Kind: projects.FaultTree}
	m.Gates = []projects.Gate{{ID: "Top", Type: "or", Inputs: []string{r.Add(&m, "repairable")}}}
	p.Models = append(p.Models, m)
}

// Tools implements editor.Rules.
func (Rules) Tools() []editor.Tool { return tools }

// Advice implements editor.Rules.
func (Rules) Advice(tool string) string {
	if tool != "" {
		return "Click a gate to give it this input, or click empty space. Shift keeps the tool; Esc puts it down."
	}
	return "Select a node and type its description. Enter adds a sibling, Tab an input, and the arrows walk."
}

// Add implements editor.Rules.
func (Rules) Add(m *projects.Model, tool string) string {
	if law := element.LawNamed(tool); law != nil {
		id := projects.FreshName("E1", m.NodeIDs())
		m.Events = append(m.Events, projects.Event{ID: id, Law: law.Start, Remarks: element.AsDefault(law.Start)})
		return id
	}
	g := projects.Gate{ID: projects.FreshName("G1", m.NodeIDs())}
	element.SetGateType(&g, tool)
	m.Gates = append(m.Gates, g)
	return g.ID
}

// Link implements editor.Rules: from becomes an input of the gate to.
func (Rules) Link(p *projects.Project, model, from, to string) (diagram.Key, error) {
	return diagram.Key{ID: to}, branches.Of(p, model).Link(from, to)
}

// Remove implements editor.Rules. Deleting a transfer symbol only unlinks it,
// and deleting a collapsed gate takes along what nothing else uses.
func (Rules) Remove(p *projects.Project, model string, keys []diagram.Key) {
	var ids []string
	for _, key := range keys {
		if key.To == "" {
			ids = append(ids, key.ID)
		} else {
			branches.Of(p, model).Unlink(key.ID, key.To)
		}
	}
	p.DeleteNodes(model, append(ids, hiddenUnder(p, model, ids)...))
}

// hiddenUnder returns the nodes that feed nothing but the collapsed gates among ids.
func hiddenUnder(p *projects.Project, model string, ids []string) (hidden []string) {
	uses := map[string]int{}
	inputs := map[string][]string{}
	for _, g := range p.Model(model).Gates {
		inputs[g.ID] = g.Inputs
		for _, input := range g.Inputs {
			uses[input]++
		}
	}
	for queue := slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
		return !collapsed(p, model, id)
	}); len(queue) > 0; queue = queue[1:] {
		for _, input := range inputs[queue[0]] {
			uses[input]--
			if uses[input] == 0 {
				hidden = append(hidden, input)
				queue = append(queue, input)
			}
		}
		delete(inputs, queue[0])
	}
	return hidden
}

func collapsed(p *projects.Project, model, id string) bool {
	return slices.ContainsFunc(p.Layout[model], func(at projects.Placement) bool { return at.ID == id && at.Collapsed })
}

// Reveal implements editor.Rules.
func (Rules) Reveal(p *projects.Project, model, id string) { p.Reveal(model, []string{id}, nil) }

// toggle collapses a gate's branch, or expands it.
func toggle(c *editor.Canvas, id string) {
	model := c.Model().ID
	name := "collapse"
	if collapsed(c.Host.Project(), model, id) {
		name = "expand"
	}
	c.Do(name, func(p *projects.Project) error {
		// What was hidden is laid out afresh, as its room may have been taken.
		if hidden := hiddenUnder(p, model, []string{id}); len(hidden) > 0 {
			for i, at := range p.Layout[model] {
				if slices.Contains(hidden, at.ID) || at.Under == id || slices.Contains(hidden, at.Under) {
					p.Layout[model][i].At = nil
				}
			}
		}
		p.Placement(model, projects.Placement{ID: id}).Collapsed = name == "collapse"
		p.PruneLayout(model)
		return nil
	})
	c.Select(diagram.Key{ID: id})
	c.KeepInSight()
}

// Open implements editor.Rules. A double click on a gate's symbol collapses or
// expands it, on a transfer symbol goes to the original, and on a link opens its model.
func (Rules) Open(c *editor.Canvas, key diagram.Key, at diagram.Point) bool {
	var model, node string
	if e := c.Model().Event(key.ID); e != nil && key.To == "" {
		model, node = e.Linked()
	}
	switch {
	case c.Host.Project().Model(model) != nil:
		c.Host.Visit(model, node)
	case key.Edge || !c.Scene().Node(key).OnSymbol(at):
		return false
	case key.To != "":
		c.GoTo(key.ID)
	case c.Model().Gate(key.ID) != nil:
		toggle(c, key.ID)
	default:
		return false
	}
	return true
}

// Menu implements editor.Rules.
func (Rules) Menu(c *editor.Canvas, key diagram.Key) []*fyne.MenuItem {
	switch {
	case key.Edge:
		return nil
	case key.To != "":
		return []*fyne.MenuItem{fyne.NewMenuItem("Go to the original", func() { c.GoTo(key.ID) })}
	case c.Model().Gate(key.ID) == nil:
		return nil
	case collapsed(c.Host.Project(), c.Model().ID, key.ID):
		return []*fyne.MenuItem{fyne.NewMenuItem("Expand", func() { toggle(c, key.ID) })}
	}
	return []*fyne.MenuItem{
		fyne.NewMenuItem("Collapse", func() { toggle(c, key.ID) }),
		fyne.NewMenuItem("Select branch", func() { c.Select(c.Scene().Below([]diagram.Key{key})...) }),
	}
}
