package faulttree

import (
	"slices"

	"fyne.io/fyne/v2/theme"

	"ramify/editor"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets"
)

// inspectPhases returns the rows for a tree's phases. They are offered once it has a house event for them to set.
func inspectPhases(c *editor.Canvas) (rows []widgets.Row) {
	m := c.Model()
	if m.Phases == nil && lists.Find(m.Events, element.IsHouse) == nil {
		return nil
	}
	edit := func(step string, change func(*projects.Model)) error {
		return c.Host.Edit(editor.Step{Name: step}, func(p *projects.Project) error {
			change(p.Model(m.ID))
			return nil
		})
	}
	for i, own := range m.Phases[:min(len(m.Phases), inputsListed)] {
		s := c.Sheet("phase", own.ID)
		phase := func(p *projects.Project) *element.Phase { return &p.Model(m.ID).Phases[i] }
		name := editor.Text(s, "id", "", func(p *projects.Project) *string { return &phase(p).ID })
		name.Type = nil
		remove := widgets.Action("", theme.CancelIcon(), func() error {
			return edit("delete phase", func(m *projects.Model) { m.Phases = slices.Delete(m.Phases, i, i+1) })
		})
		fraction := editor.Text(s, "fraction", "of the time", func(p *projects.Project) *projects.Value {
			return &phase(p).Fraction
		})
		heading := s.Row("Phase", "id", name, remove)
		for _, row := range []widgets.Row{heading, s.Row("   Fraction", "fraction", fraction)} {
			row.Key = own.ID + row.Label
			rows = append(rows, row)
		}
		rows = append(rows, s.Houses(m, func(p *projects.Project) *element.Houses { return &phase(p).Houses })...)
	}
	return append(rows, widgets.Line("", widgets.Action("Add a phase", nil, func() error {
		return edit("add phase", func(m *projects.Model) {
			ids := lists.Map(m.Phases, func(p element.Phase) string { return p.ID })
			phase := element.Phase{ID: projects.FreshName("Phase1", ids)}
			if m.Phases == nil {
				phase.Fraction = "1"
			}
			m.Phases = append(m.Phases, phase)
		})
	})))
}
