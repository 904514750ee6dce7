// Package faulttree is the fault tree editor: its palette, the rules for
// linking and deleting, and its inspector.
package faulttree

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// Rules implements editor.Rules.
type Rules struct{}

var (
	andIcon     = widgets.Symbol("and", "M4 21V11a8 8 0 0 1 16 0v10z")
	orIcon      = widgets.Symbol("or", "M4 22Q3 8 12 2Q21 8 20 22Q12 14 4 22z")
	eventIcon   = widgets.Symbol("event", "M3 12a9 9 0 0 1 18 0a9 9 0 0 1-18 0z")
	notIcon     = widgets.Symbol("not", "M9 5a3 3 0 0 1 6 0a3 3 0 0 1-6 0zM12 8l8 14H4z")
	diamondIcon = widgets.Symbol("undeveloped", "M12 3l11 9-11 9-11-9z")
	boxIcon     = widgets.Symbol("box", "M3 4h18v16H3z")
	timedIcon   = widgets.Symbol("timed", "M12 2l9 5v10l-9 5-9-5V7z")
	houseIcon   = widgets.Symbol("house", "M12 2l8 8v11H4V10z")

	tools = []editor.Tool{
		{Name: "and", Title: "AND", Icon: andIcon, Key: 'a'},
		{Name: "or", Title: "OR", Icon: orIcon, Key: 'o'},
		{Name: "atleast", Title: "k/n", Icon: orIcon, Key: 'k'},
		{Name: "repairable", Title: "Event", Icon: eventIcon, Key: 'e'},
		{Name: "unknown", Title: "Unknown event, to solve for", Icon: diamondIcon, Key: 'u', Rare: true},
		{Name: "undeveloped", Title: "Undeveloped event", Icon: diamondIcon, Rare: true},
		{Name: "house", Title: "House event", Icon: houseIcon, Rare: true},
		{Name: "not", Title: "NOT", Icon: notIcon, Rare: true},
		{Name: "xor", Title: "XOR", Icon: orIcon, Rare: true},
		{Name: "nand", Title: "NAND", Icon: andIcon, Rare: true},
		{Name: "nor", Title: "NOR", Icon: orIcon, Rare: true},
		{Name: "pand", Title: "Priority AND", Icon: andIcon, Rare: true},
		{Name: "por", Title: "Priority OR", Icon: orIcon, Rare: true},
		{Name: "spare", Title: "Spare", Icon: boxIcon, Rare: true},
		{Name: "fdep", Title: "Dependency", Icon: boxIcon, Rare: true},
		{Name: "seq", Title: "Sequence", Icon: boxIcon, Rare: true},
		{Name: "mutex", Title: "Mutual exclusion", Icon: boxIcon, Rare: true},
		{Name: "dur", Title: "Duration", Icon: timedIcon, Rare: true},
		{Name: "cand", Title: "Causal AND", Icon: andIcon, Rare: true},
		{Name: "con", Title: "Samples in a row", Icon: timedIcon, Rare: true},
		{Name: "hold", Title: "Hold", Icon: timedIcon, Rare: true},
	}
	startingLaws = map[string]projects.Value{
		"repairable": "repairable(1e-4, 0.1)", "unknown": "unknown", "undeveloped": "undeveloped", "house": "house(1)",
	}
)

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
	return "Choose a symbol above, then click a gate. To connect, drag a node's handle onto a gate."
}

// Add implements editor.Rules.
func (Rules) Add(m *projects.Model, tool string) string {
	if law := startingLaws[tool]; law != "" {
		id := projects.FreshName("E1", m.NodeIDs())
		m.Events = append(m.Events, projects.Event{ID: id, Law: law})
		return id
	}
	g := projects.Gate{ID: projects.FreshName("G1", m.NodeIDs())}
	setType(&g, tool)
	m.Gates = append(m.Gates, g)
	return g.ID
}

func setType(g *projects.Gate, kind string) {
	g.Type = kind
	for _, field := range projects.GateFields {
		if at := g.Field(field); !slices.Contains(g.Fields(), field) {
			*at = ""
		} else if *at == "" {
			*at = map[string]projects.Value{"k": "2", "count": "2", "duration": "10"}[field]
		}
	}
}

// Link implements editor.Rules: from becomes an input of the gate to.
func (Rules) Link(p *projects.Project, model, from, to string) (diagram.Key, error) {
	m := p.Model(model)
	key := diagram.Key{ID: to}
	switch g := m.Gate(to); {
	case m.Gate(from) == nil && m.Event(from) == nil:
		return key, projects.NoSuch("gate or event", from, m.NodeIDs())
	case g == nil:
		return key, fmt.Errorf("%s is not a gate, so it takes no inputs; connect to a gate", to)
	case slices.Contains(g.Inputs, from):
		return key, fmt.Errorf("%s is an input of %s already", from, to)
	case from == to || slices.Contains(m.Above(to), from):
		return key, fmt.Errorf("%s already feeds %s, so this would make a cycle; remove that link first", to, from)
	default:
		g.Inputs = append(g.Inputs, from)
	}
	return key, nil
}

// Remove implements editor.Rules. Deleting a transfer symbol only unlinks it,
// and deleting a collapsed gate takes along what nothing else uses.
func (Rules) Remove(p *projects.Project, model string, keys []diagram.Key) {
	var ids []string
	for _, key := range keys {
		if key.To == "" {
			ids = append(ids, key.ID)
		} else {
			unlink(p, model, key.ID, key.To)
		}
	}
	p.DeleteNodes(model, append(ids, hiddenUnder(p, model, ids)...))
}

func unlink(p *projects.Project, model, input, gate string) {
	if g := p.Model(model).Gate(gate); g != nil {
		g.Inputs = slices.DeleteFunc(g.Inputs, func(id string) bool { return id == input })
	}
	p.SetLayout(model, slices.DeleteFunc(p.Layout[model], func(at projects.Placement) bool {
		return at.ID == input && at.Under == gate
	}))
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
