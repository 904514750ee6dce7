package petri

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2/theme"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/projects"
	"ramify/widgets"
)

// InspectModel implements editor.Rules.
func (Rules) InspectModel(*editor.Canvas) []widgets.Row {
	return []widgets.Row{
		widgets.Explain("In any expression of this net, a place's name stands for its number of tokens."),
	}
}

// Inspect implements editor.Rules.
func (Rules) Inspect(c *editor.Canvas, key diagram.Key) []widgets.Row {
	switch m, id := c.Model(), key.ID; {
	case key.Edge:
		return inspectArc(c, m, key.Arrow())
	case m.Place(id) != nil:
		return inspectPlace(c, m, id)
	case m.Transition(id) != nil:
		return inspectTransition(c, m, id)
	case m.Comment(id) != nil:
		text := editor.Text(c.Sheet("note", id), "text", "", func(p *projects.Project) *string {
			return &p.Model(m.ID).Comment(id).Text
		})
		text.Kind = widgets.Prose
		return []widgets.Row{widgets.Title("Note"), widgets.Line("Text", text)}
	}
	return []widgets.Row{
		widgets.Title("Not defined"),
		widgets.Explain(fmt.Sprintf("An arc names %q, and there is no such place or transition. "+
			"Delete it to remove those arcs.", key.ID)),
	}
}

func inspectPlace(c *editor.Canvas, m *projects.Model, id string) []widgets.Row {
	s := c.Sheet("place", id)
	place := func(p *projects.Project) *projects.Place { return p.Model(m.ID).Place(id) }
	remarks := func(p *projects.Project) *projects.Remarks { return &place(p).Remarks }
	return append([]widgets.Row{
		s.Heading("Place"),
		s.Name(func(name string) error { return c.Rename(id, name) }),
		s.Label(remarks),
		s.Row("Tokens", "tokens", editor.Text(s, "tokens", "0", func(p *projects.Project) *projects.Value {
			return &place(p).Tokens
		})),
		s.Row("Capacity", "capacity", editor.Text(s, "capacity", "none", func(p *projects.Project) *projects.Value {
			return &place(p).Capacity
		})),
	}, s.Notes(remarks)...)
}

func inspectTransition(c *editor.Canvas, m *projects.Model, id string) []widgets.Row {
	s := c.Sheet("transition", id)
	t := m.Transition(id)
	s.Places = m.PlaceIDs()
	transition := func(p *projects.Project) *projects.Transition { return p.Model(m.ID).Transition(id) }
	remarks := func(p *projects.Project) *projects.Remarks { return &transition(p).Remarks }
	row := func(label, field, hint string, at func(*projects.Transition) *projects.Value) widgets.Row {
		return s.Row(label, field, editor.Text(s, field, hint, func(p *projects.Project) *projects.Value {
			return at(transition(p))
		}))
	}
	heading := s.Heading("Transition")
	heading.Inputs = append(heading.Inputs, widgets.Action("Rotate", theme.ViewRefreshIcon(), func() error {
		rotate(c, id)
		return nil
	}))
	remark := ""
	if name, _ := t.Delay.Call(); name == "exponential" {
		remark = "For one server per token, multiply by the place's name."
	}
	return slices.Concat(
		[]widgets.Row{heading, s.Name(func(name string) error { return c.Rename(id, name) })},
		s.Delay("delay", t.Delay, remark, func(p *projects.Project, v projects.Value) { transition(p).Delay = v }),
		s.Defaults(remarks),
		s.Density(t.Delay),
		[]widgets.Row{
			row("Guard", "guard", "always, or as in A > 0", func(t *projects.Transition) *projects.Value {
				return &t.Guard
			}),
			row("Update", "update", "as in A = 0; B = B + 1", func(t *projects.Transition) *projects.Value {
				return &t.Update
			}),
			row("Weight", "weight", "1, among those due at once", func(t *projects.Transition) *projects.Value {
				return &t.Weight
			}),
			row("Priority", "priority", "0; the highest goes first", func(t *projects.Transition) *projects.Value {
				return &t.Priority
			}),
			s.Label(remarks),
		}, s.Notes(remarks))
}

func inspectArc(c *editor.Canvas, m *projects.Model, arrow projects.Arrow) []widgets.Row {
	s := c.Sheet("arc", arrow.String())
	arc := func(p *projects.Project) *projects.Arc { return p.Model(m.ID).Arc(arrow) }
	rows := []widgets.Row{
		s.Heading("Arc " + arrow.String()),
		s.Row("Weight", "weight",
			editor.Text(s, "weight", "1", func(p *projects.Project) *projects.Value { return &arc(p).Weight })),
	}
	if inhibits := m.Arc(arrow).Inhibitor; m.Place(arrow.From) != nil || inhibits {
		rows = append(rows, s.Row("Kind", "inhibitor", widgets.Tick("inhibitor", inhibits, func(on bool) error {
			return s.Change("kind", func(p *projects.Project) error { arc(p).Inhibitor = on; return nil })
		})), widgets.Explain("An inhibitor takes no tokens. It lets the transition fire only while the place holds "+
			"fewer than its weight."))
	}
	return append(rows, s.Notes(func(p *projects.Project) *projects.Remarks { return &arc(p).Remarks })...)
}
