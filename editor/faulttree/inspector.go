package faulttree

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2/theme"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

var meanings = map[string]string{
	"repairable":  "Fails and is repaired at constant rates, per %s.",
	"exponential": "Fails at a constant rate per %s, and is never repaired.",
	"tested":      "Fails unseen at a constant rate per %s, and is as good as new after each test.",
	"periodic": "Fails unseen at a constant rate per %s. Tests begin at the first, and at the instant of one it " +
		"is not yet renewed.",
	"varying": "A formula in which time() is the time in %s.",
	"weibull": "Wears out, on a scale in %s, and is never repaired.",
}

// InspectModel implements editor.Rules.
func (Rules) InspectModel(c *editor.Canvas) []widgets.Row {
	m := c.Model()
	s := c.Sheet("model", m.ID)
	return []widgets.Row{
		s.Row("Top", "top", s.Choice("top", "every gate that feeds nothing", m.NodeIDs(),
			func(p *projects.Project) *string { return &p.Model(m.ID).Top })),
		s.Row("Step ("+c.Host.Project().Unit()+")", "step",
			editor.Text(s, "step", "none: continuous time", func(p *projects.Project) *projects.Value {
				return &p.Model(m.ID).Step
			})),
	}
}

// Inspect implements editor.Rules.
func (Rules) Inspect(c *editor.Canvas, key diagram.Key) []widgets.Row {
	m := c.Model()
	remove := widgets.Line("", widgets.Action("Remove the link", theme.DeleteIcon(), func() error {
		c.Delete()
		return nil
	}))
	switch {
	case key.Edge:
		return []widgets.Row{
			widgets.Title("Link"),
			widgets.Explain(fmt.Sprintf("%s is an input of %s.", key.ID, key.To)),
			remove,
		}
	case m.Gate(key.ID) != nil:
		return inspectGate(c, m, key.ID)
	case m.Event(key.ID) != nil:
		return inspectEvent(c, m, key.ID)
	}
	remove.Inputs = append(remove.Inputs, widgets.Action("Make it an event", nil, func() error {
		return c.Host.Edit(editor.Step{Name: "add"}, func(p *projects.Project) error {
			p.Model(m.ID).Events = append(p.Model(m.ID).Events,
				projects.Event{ID: key.ID, Law: startingLaws["undeveloped"]})
			return nil
		})
	}))
	return []widgets.Row{
		widgets.Title("Not defined"),
		widgets.Explain(fmt.Sprintf("A gate has the input %q, and there is no such gate or event.", key.ID)),
		remove,
	}
}

func inspectEvent(c *editor.Canvas, m *projects.Model, id string) []widgets.Row {
	s := c.Sheet("event", id)
	event := func(p *projects.Project) *projects.Event { return p.Model(m.ID).Event(id) }
	remarks := func(p *projects.Project) *projects.Remarks { return &event(p).Remarks }
	rows := []widgets.Row{
		s.Heading("Event"),
		s.Name(func(name string) error { return c.Rename(id, name) }),
		s.Label(remarks),
	}
	if model, _ := m.Event(id).Linked(); model != "" {
		return slices.Concat(rows, inspectLink(c, s, m.Event(id)), s.Notes(remarks))
	}
	rows = append(rows, s.Call("Law", "law", editor.Callable{
		Forms: projects.LawForms(), Value: m.Event(id).Law, Recast: editor.WithSameArguments(projects.LawForms()),
		Set: func(p *projects.Project, v projects.Value) {
			event(p).Law = v
			shareLaw(p.Model(m.ID), id)
		},
	})...)
	if law, _ := m.Event(id).Law.Call(); law == "unknown" {
		rows = append(rows,
			widgets.Explain("An apportionment finds how unavailable it may be. Elsewhere it counts as 0."))
	} else if meanings[law] != "" {
		rows = append(rows, widgets.Explain(fmt.Sprintf(meanings[law], c.Host.Project().Unit())))
	}
	if m.Event(id).Dormancy != "" || slices.ContainsFunc(m.Above(id), func(gate string) bool {
		return m.Gate(gate).Type == "spare"
	}) {
		rows = append(rows,
			s.Row("Dormancy", "dormancy",
				editor.Text(s, "dormancy", "1: as fast when unused", func(p *projects.Project) *projects.Value {
					return &event(p).Dormancy
				})))
	}
	rows = append(slices.Concat(rows, inspectLink(c, s, m.Event(id)), inspectCause(c, s, id)),
		s.Row("Group", "group", editor.Text(s, "group", "for component importance", func(p *projects.Project) *string {
			return &event(p).Group
		})))
	return append(rows, s.Notes(remarks)...)
}

// An inspector lists no more inputs than this.
const inputsListed = 40

func inspectGate(c *editor.Canvas, m *projects.Model, id string) []widgets.Row {
	s := c.Sheet("gate", id)
	g := m.Gate(id)
	gate := func(p *projects.Project) *projects.Gate { return p.Model(m.ID).Gate(id) }
	remarks := func(p *projects.Project) *projects.Remarks { return &gate(p).Remarks }
	rows := []widgets.Row{
		s.Heading("Gate"),
		s.Name(func(name string) error { return c.Rename(id, name) }),
		s.Label(remarks),
		s.Row("Type", "type", widgets.Input{
			Kind:    widgets.Choice,
			Value:   g.Type,
			Options: projects.GateTypes(),
			Finish: func(kind string) error {
				return s.Change("type", func(p *projects.Project) error { setType(gate(p), kind); return nil })
			},
		}),
	}
	for _, field := range projects.GateFields {
		if slices.Contains(g.Fields(), field) || *g.Field(field) != "" {
			label := map[string]string{
				"k":           "k failed",
				"duration":    "Duration (" + c.Host.Project().Unit() + ")",
				"count":       "Samples",
				"probability": "Probability",
			}[field]
			rows = append(rows,
				s.Row(label, field,
					editor.Text(s, field, map[string]string{"probability": "1"}[field],
						func(p *projects.Project) *projects.Value { return gate(p).Field(field) })))
		}
	}
	if k, err := g.K.Whole(c.Host.Project().Scope(), 1, len(g.Inputs)); err == nil && g.Type == "atleast" {
		rows = append(rows,
			widgets.Explain(fmt.Sprintf("Occurs when at least %d of its %d inputs have failed: "+
				"a system that needs %d out of %[2]d to work.", k, len(g.Inputs), len(g.Inputs)-k+1)))
	}
	rows = append(rows, explainGate(g.Type)...)
	barred := map[string]bool{id: true}
	for _, other := range append(m.Above(id), g.Inputs...) {
		barred[other] = true
	}
	rows = append(rows, s.Row("Inputs", "inputs", widgets.Input{
		Kind:    widgets.Choice,
		Hint:    "add one that exists",
		Options: slices.DeleteFunc(m.NodeIDs(), func(other string) bool { return barred[other] }),
		Finish: func(input string) error {
			if input == "" {
				return nil
			}
			return c.Link(input, id)
		},
	}))
	for i, input := range g.Inputs[:min(len(g.Inputs), inputsListed)] {
		rows = append(rows, widgets.Row{Key: "input " + input, Inputs: []widgets.Input{
			{Kind: widgets.Remark, Value: input},
			widgets.Action("", theme.CancelIcon(), func() error {
				return c.Host.Edit(editor.Step{Name: "disconnect"}, func(p *projects.Project) error {
					unlink(p, m.ID, input, id)
					return nil
				})
			}),
		}})
		if row := &rows[len(rows)-1]; g.Ordered() {
			row.Inputs[0].Value = fmt.Sprint(i+1, ". ", input)
			if i > 0 {
				row.Inputs = slices.Insert(row.Inputs, 1, widgets.Action("Earlier", nil, func() error {
					return c.Host.Edit(editor.Step{Name: "reorder"}, func(p *projects.Project) error {
						gate(p).Inputs[i-1], gate(p).Inputs[i] = input, g.Inputs[i-1]
						return nil
					})
				}))
			}
		}
	}
	if more := len(g.Inputs) - inputsListed; more > 0 {
		rows = append(rows, widgets.Explain(fmt.Sprintf("And %d more, which the diagram shows.", more)))
	}
	rows = append(rows,
		widgets.Line("Branch", widgets.Tick("collapsed", collapsed(c.Host.Project(), m.ID, id), func(bool) error {
			toggle(c, id)
			return nil
		})))
	return append(rows, s.Notes(remarks)...)
}
