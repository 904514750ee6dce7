// Package markov is the editor of state diagrams: its palette, the rules for
// linking and deleting, and its inspector.
package markov

import (
	"cmp"

	"fyne.io/fyne/v2"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// Rules implements editor.Rules.
type Rules struct{}

var tools = []editor.Tool{
	{Name: "up", Title: "Up state", Key: 's', Icon: widgets.Symbol("up", "M3 12a9 9 0 0 1 18 0a9 9 0 0 1-18 0z")},
	{Name: "down", Title: "Down state", Key: 'd', Icon: widgets.Symbol("down", "M4 4h16v16H4z")},
	{
		Name:  editor.LinkTool,
		Title: "Transition",
		Key:   't',
		Icon:  widgets.Symbol("transition", "M2 18Q5 8 15 8V4l8 5.5-8 5.5v-4Q7 11 4 19z"),
	},
}

// Title implements editor.Rules.
func (Rules) Title() string { return "Markov chain" }

// Start implements editor.Rules.
func (Rules) Start(p *projects.Project, id string) {
	failure, repair := editor.AddRates(p)
	p.Models = append(p.Models, projects.Model{
		ID:     id,
		Kind:   projects.Markov,
		States: []projects.State{{ID: "S0", Initial: "1"}, {ID: "S1", Down: true}},
		Transitions: []projects.Transition{
			{From: "S0", To: "S1", Rate: projects.Value(failure)},
			{From: "S1", To: "S0", Rate: projects.Value(repair)},
		},
	})
}

// Tools implements editor.Rules.
func (Rules) Tools() []editor.Tool { return tools }

// Advice implements editor.Rules.
func (Rules) Advice(tool string) string {
	switch tool {
	case "":
		return "Drag a state's handle onto another for a transition."
	case editor.LinkTool:
		return "Drag from one state to another. Shift keeps the tool; Esc puts it down."
	}
	return "Click where the state is to stand. Shift keeps the tool; Esc puts it down."
}

// Add implements editor.Rules.
func (Rules) Add(m *projects.Model, tool string) string {
	s := projects.State{ID: projects.FreshName("S1", m.NodeIDs()), Down: tool == "down"}
	if len(m.States) == 0 {
		s.ID = "S0"
		s.Initial = "1"
	}
	m.States = append(m.States, s)
	return s.ID
}

// Link implements editor.Rules. The new transition starts out like the last one
// that goes the same way, towards failure or back.
func (Rules) Link(p *projects.Project, model, from, to string) (diagram.Key, error) {
	m := p.Model(model)
	for _, id := range []string{from, to} {
		if m.State(id) == nil {
			return diagram.Key{}, projects.NoSuch("state", id, m.NodeIDs())
		}
	}
	rank := map[string]int{}
	for i, s := range m.States {
		rank[s.ID] = i
		if s.Down {
			rank[s.ID] += len(m.States)
		}
	}
	repairs := rank[to] < rank[from]
	timing := projects.Value("")
	for _, t := range m.Transitions {
		if rank[t.To] < rank[t.From] == repairs {
			timing = cmp.Or(t.Rate, t.Probability, timing)
		}
	}
	usual := projects.Value("0.01")
	if repairs {
		usual = "0.1"
	}
	t := projects.Transition{From: from, To: to, Rate: cmp.Or(timing, usual)}
	t.Defaults = "rate"
	if m.Step != "" {
		t.Probability = t.Rate
		t.Rate = ""
	}
	m.Transitions = append(m.Transitions, t)
	return diagram.KeyOf(m.Arrows()[len(m.Transitions)-1]), nil
}

// Remove implements editor.Rules.
func (Rules) Remove(p *projects.Project, model string, keys []diagram.Key) {
	editor.RemoveNodesAndArrows(p, model, keys)
}

// Reveal implements editor.Rules. Every state is always drawn.
func (Rules) Reveal(*projects.Project, string, string) {}

// Open implements editor.Rules. A double click on a transition edits its rate.
func (Rules) Open(c *editor.Canvas, key diagram.Key, _ diagram.Point) bool {
	if key.Edge {
		c.Host.Ask("Rate", "Probability", "Time", "Written")
	}
	return key.Edge
}

func startAt(m *projects.Model, id string) {
	for i := range m.States {
		m.States[i].Initial = ""
	}
	m.State(id).Initial = "1"
}

// Menu implements editor.Rules.
func (Rules) Menu(c *editor.Canvas, key diagram.Key) []*fyne.MenuItem {
	m := c.Model()
	if key.Edge {
		return []*fyne.MenuItem{
			fyne.NewMenuItem("Add the way back", func() { c.Host.Complain(c.Link(key.To, key.ID)) }),
			c.StraightenItem(key),
		}
	}
	state := m.State(key.ID)
	if state == nil {
		return nil
	}
	mark := "Mark as down"
	if state.Down {
		mark = "Mark as up"
	}
	return []*fyne.MenuItem{
		c.Item(mark, "change down",
			func(p *projects.Project) { p.Model(m.ID).State(key.ID).Down = !state.Down }),
		c.Item("Start here", "change initial", func(p *projects.Project) { startAt(p.Model(m.ID), key.ID) }),
		fyne.NewMenuItem("Add a loop", func() { c.Host.Complain(c.Link(key.ID, key.ID)) }),
	}
}
