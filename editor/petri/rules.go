// Package petri is the Petri net editor: its palette, the rules for linking and
// deleting, and its inspector.
package petri

import (
	"cmp"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/element"
	"ramify/projects"
	"ramify/widgets"
)

// Rules implements editor.Rules.
type Rules struct{}

var (
	thickIcon = widgets.Symbol("general", "M8 2h8v20H8z")
	tools     = []editor.Tool{
		{
			Name:  "place",
			Title: "Place",
			Key:   'p',
			Icon:  widgets.Symbol("place", "M3 12a9 9 0 0 1 18 0a9 9 0 0 1-18 0z"),
		},
		{
			Name:  "exponential",
			Title: "Timed",
			Key:   't',
			Icon:  widgets.Symbol("exponential", "M7 2h10v2H7zM7 20h10v2H7zM7 2h2v20H7zM15 2h2v20h-2z"),
		},
		{Name: "immediate", Title: "Immediate", Key: 'i', Icon: widgets.Symbol("immediate", "M10.5 2h3v20h-3z")},
		{Name: editor.LinkTool, Title: "Arc", Key: 'a', Icon: widgets.Symbol("arc", "M2 11h13V7l8 5-8 5v-4H2z")},
		{Name: "deterministic", Title: "Deterministic transition", Key: 'd', Icon: thickIcon, Rare: true},
		{Name: "general", Title: "General transition", Key: 'g', Icon: thickIcon, Rare: true},
		{
			Name:  "note",
			Title: "Note",
			Key:   'n',
			Icon:  widgets.Symbol("note", "M3 5h18v2H3zM3 11h18v2H3zM3 17h12v2H3z"),
			Rare:  true,
		},
	}
	startingDelays = map[string]projects.Value{
		"exponential":   "exponential(1)",
		"immediate":     "immediate",
		"deterministic": "deterministic(1)",
		"general":       "uniform(1, 2)",
	}
)

// Title implements editor.Rules.
func (Rules) Title() string { return "Petri net" }

// Start implements editor.Rules: one machine, and the curve of its availability.
func (Rules) Start(p *projects.Project, id string) {
	failure, repair := editor.AddRates(p)
	names := projects.NewNamer(p.ParameterNames())
	up := names.Fresh("Up")
	down := names.Fresh("Down")
	p.Models = append(p.Models, projects.Model{
		ID:     id,
		Kind:   projects.PetriNet,
		Places: []projects.Place{{ID: up, Tokens: "1"}, {ID: down}},
		Transitions: []projects.Transition{
			{ID: "fail", Delay: projects.Call("exponential", up+" * "+failure)},
			{ID: "repair", Delay: projects.Call("exponential", repair)},
		},
		Arcs: []projects.Arc{
			{From: up, To: "fail"},
			{From: "fail", To: down},
			{From: down, To: "repair"},
			{From: "repair", To: up},
		},
	})
	p.SetLayout(id, []projects.Placement{
		{ID: up, At: []float64{0, 50}},
		{ID: "fail", At: []float64{130, 0}},
		{ID: down, At: []float64{260, 50}},
		{ID: "repair", At: []float64{130, 100}},
	})
	p.Analyses = append(p.Analyses, projects.Analysis{
		ID: projects.FreshName("transient", p.AnalysisIDs()), Kind: "transient", Model: id,
		Measures: projects.Named[projects.Value]{{Name: "availability", Value: projects.Value(up + " > 0")}},
		Times:    &projects.Numbers{Span: projects.Span{From: "0", To: "100", Points: "51"}},
	})
}

// Tools implements editor.Rules.
func (Rules) Tools() []editor.Tool { return tools }

// Advice implements editor.Rules.
func (Rules) Advice(tool string) string {
	switch tool {
	case "":
		return "Drag a node's handle onto another for an arc."
	case editor.LinkTool:
		return "Drag from a place to a transition, or the other way. Shift keeps the tool; Esc puts it down."
	}
	return "Click where it is to stand. Shift keeps the tool; Esc puts it down."
}

// Add implements editor.Rules.
func (Rules) Add(m *projects.Model, tool string) (id string) {
	switch tool {
	case "place":
		id = projects.FreshName("P1", m.NodeIDs())
		m.Places = append(m.Places, projects.Place{ID: id})
	case "note":
		id = projects.FreshName("note1", m.NodeIDs())
		m.Comments = append(m.Comments, projects.Comment{ID: id, Text: "Note"})
	default:
		id = projects.FreshName("T1", m.NodeIDs())
		delay := startingDelays[tool]
		added := projects.Transition{ID: id, Delay: delay, Remarks: element.AsDefault(delay)}
		m.Transitions = append(m.Transitions, added)
	}
	return id
}

// Link implements editor.Rules.
func (Rules) Link(p *projects.Project, model, from, to string) (diagram.Key, error) {
	m := p.Model(model)
	if (m.Place(from) == nil || m.Transition(to) == nil) && (m.Transition(from) == nil || m.Place(to) == nil) {
		return diagram.Key{}, fmt.Errorf("an arc joins a place and a transition, and %s and %s are not one of each",
			from, to)
	}
	if slices.ContainsFunc(m.Arcs, func(a projects.Arc) bool { return a.From == from && a.To == to && !a.Inhibitor }) {
		return diagram.Key{}, fmt.Errorf("there is an arc from %s to %s already; select it to change its weight", from,
			to)
	}
	m.Arcs = append(m.Arcs, projects.Arc{From: from, To: to})
	return diagram.KeyOf(m.Arrows()[len(m.Arcs)-1]), nil
}

// Remove implements editor.Rules.
func (Rules) Remove(p *projects.Project, model string, keys []diagram.Key) {
	editor.RemoveNodesAndArrows(p, model, keys)
}

// Reveal implements editor.Rules. Every node is always drawn.
func (Rules) Reveal(*projects.Project, string, string) {}

// Open implements editor.Rules. A double click on an arc or a note edits it.
func (Rules) Open(c *editor.Canvas, key diagram.Key, _ diagram.Point) bool {
	edits := key.Edge || c.Model().Comment(key.ID) != nil
	if edits {
		c.Host.Ask("Weight", "Text")
	}
	return edits
}

func rotate(c *editor.Canvas, id string) {
	model := c.Model().ID
	c.Do("rotate", func(p *projects.Project) error {
		at := p.Placement(model, projects.Placement{ID: id})
		at.Turn = (at.Turn + 45) % 180
		p.PruneLayout(model)
		return nil
	})
}

// Menu implements editor.Rules.
func (Rules) Menu(c *editor.Canvas, key diagram.Key) []*fyne.MenuItem {
	items := ownMenu(c, key)
	model := c.Model().ID
	isPinned := func(at projects.Placement) bool { return at.ID == key.ID && at.To == "" && at.Label != nil }
	if !key.Edge && slices.ContainsFunc(c.Host.Project().Layout[model], isPinned) {
		items = append(items, c.Item("Place the label automatically", "move label", func(p *projects.Project) {
			p.Placement(model, key.Placement()).Label = nil
			p.PruneLayout(model)
		}))
	}
	return items
}

// ownMenu returns the items for an arc, a transition or a place.
func ownMenu(c *editor.Canvas, key diagram.Key) []*fyne.MenuItem {
	m := c.Model()
	switch {
	case key.Edge:
		items := []*fyne.MenuItem{c.StraightenItem(key)}
		if m.Place(key.ID) != nil {
			inhibits := m.Arc(key.Arrow()).Inhibitor
			label := "Make it an inhibitor"
			if inhibits {
				label = "Make it a plain arc"
			}
			items = append(items, c.Item(label, "change arc", func(p *projects.Project) {
				p.Model(m.ID).Arc(key.Arrow()).Inhibitor = !inhibits
			}))
		}
		return items
	case m.Transition(key.ID) != nil:
		return []*fyne.MenuItem{fyne.NewMenuItem("Rotate", func() { rotate(c, key.ID) })}
	case m.Place(key.ID) == nil:
		return nil
	}
	tokens, err := cmp.Or(m.Place(key.ID).Tokens, "0").Literal()
	change := func(label string, by float64) *fyne.MenuItem {
		item := c.Item(label, "change tokens", func(p *projects.Project) {
			p.Model(m.ID).Place(key.ID).Tokens = projects.Number(tokens.Middle() + by)
		})
		item.Disabled = err != nil || tokens.Middle()+by < 0
		return item
	}
	return []*fyne.MenuItem{change("Add a token", 1), change("Take a token", -1)}
}
