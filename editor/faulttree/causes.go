package faulttree

import (
	"fmt"
	"slices"
	"strings"

	"ramify/editor"
	"ramify/internal/columns"
	"ramify/internal/element"
	"ramify/projects"
	"ramify/widgets"
)

// usualFactors are where a group of each type starts.
var usualFactors = map[string][]projects.Value{
	projects.BetaFactor:  {"0.1"},
	projects.GreekLetter: {"0.1"},
	projects.AlphaFactor: {"0.95", "0.05"},
	projects.PhiFactor:   {"0.9", "0.1"},
}

// join makes other a member of an event's group, which it founds if there is none.
func join(m *projects.Model, id, other string) error {
	if m.Event(other) == nil || other == id {
		return projects.NoSuch("other event", other, m.EventIDs())
	}
	id, other = memberAndNewcomer(m, id, other)
	m.LeaveCause(other)
	if m.CommonCause(id) == nil {
		m.CommonCauses = append(m.CommonCauses, projects.CommonCause{
			ID:      projects.FreshName("CC1", m.CauseIDs()),
			Type:    projects.BetaFactor,
			Members: []string{id},
			Factors: slices.Clone(usualFactors[projects.BetaFactor]),
		})
	}
	m.CommonCause(id).Members = append(m.CommonCause(id).Members, other)
	columns.SetLaw(m, m.Event(id), m.Event(id).Law)
	columns.SetEnabler(m, m.Event(id), m.Event(id).Enabler)
	return nil
}

// memberAndNewcomer tells which of two events joins the other: the second, unless it alone has a group.
func memberAndNewcomer(m *projects.Model, id, other string) (member, newcomer string) {
	if m.CommonCause(id) == nil && m.CommonCause(other) != nil {
		return other, id
	}
	return id, other
}

// askToJoin joins two events, and first asks if the newcomer would lose its law or its group.
func askToJoin(c *editor.Canvas, id, other string) error {
	m := c.Model()
	act := func() error {
		return c.Host.Edit(editor.Step{Name: "add common cause"}, func(p *projects.Project) error {
			return join(p.Model(m.ID), id, other)
		})
	}
	if m.Event(other) == nil {
		return act()
	}
	member, newcomer := memberAndNewcomer(m, id, other)
	var losses []string
	own := m.Event(newcomer).Law
	shared := m.Event(member).Law
	if m.Event(newcomer).Enabler != m.Event(member).Enabler {
		losses = append(losses, fmt.Sprintf("The members of a common-cause group are all enablers or none, "+
			"so %s would become what %s is.", newcomer, member))
	}
	if !own.Same(element.WithFirstTestOf(shared, own)) {
		losses = append(losses, fmt.Sprintf("The members of a common-cause group have one law. "+
			"%s has %s, and would get that of %s, %s.", newcomer, own, member, shared))
	}
	if old := m.CommonCause(newcomer); old != nil && old != m.CommonCause(member) {
		losses = append(losses, fmt.Sprintf("%s would leave the group %s.", newcomer, old.ID))
	}
	if losses == nil {
		return act()
	}
	c.Choose("Change "+newcomer+"?", strings.Join(losses, " "), editor.Option{
		Text: "Change it and join",
		Act:  func() { c.Host.Complain(act()) },
	})
	return nil
}

// inspectCause returns the rows for an event's common-cause group.
func inspectCause(c *editor.Canvas, event editor.Sheet, id string) []widgets.Row {
	m := c.Model()
	own := m.CommonCause(id)
	others := slices.DeleteFunc(m.EventIDs(), func(other string) bool {
		return other == id || own != nil && slices.Contains(own.Members, other)
	})
	add := widgets.Line("Fails with", widgets.Input{
		Kind:    widgets.Choice,
		Hint:    "add a common cause",
		Options: others,
		Finish: func(other string) error {
			if other == "" {
				return nil
			}
			return askToJoin(c, id, other)
		},
	})
	if own == nil {
		return []widgets.Row{add}
	}
	s := c.Sheet("common cause", own.ID)
	cause := func(p *projects.Project) *projects.CommonCause { return p.Model(m.ID).CommonCause(id) }
	name := editor.Text(event, "common cause", "", func(p *projects.Project) *string { return &cause(p).ID })
	name.Type = nil
	add.Inputs[0].Hint = "add a member"
	rows := []widgets.Row{
		s.Row("Cause", "id", name),
		s.Row("Model", "type", widgets.Input{
			Kind:    widgets.Choice,
			Value:   own.Type,
			Options: projects.CauseTypes(),
			Finish: func(kind string) error {
				return s.Change("type", func(p *projects.Project) error {
					if kind != own.Type {
						cause(p).Type = kind
						cause(p).Factors = slices.Clone(usualFactors[kind])
					}
					return nil
				})
			},
		}),
	}
	names := own.FactorNames()
	for i, factor := range own.Factors {
		label := append(names[min(i, len(names)):], "too many")[0]
		rows = append(rows,
			s.Row("   "+label, label, s.Quantity("factor", factor, func(p *projects.Project, v projects.Value) {
				cause(p).Factors[i] = v
			})...))
	}
	var buttons []widgets.Input
	offer := func(title string, offered bool, edit func(*projects.Project)) {
		if offered {
			buttons = append(buttons, widgets.Action(title, nil, func() error {
				return c.Host.Edit(editor.Step{Name: "change common cause"}, func(p *projects.Project) error {
					edit(p)
					return nil
				})
			}))
		}
	}
	offer("Add factor", len(own.Factors) < len(names), func(p *projects.Project) {
		cause(p).Factors = append(cause(p).Factors, "0")
	})
	offer("Drop factor", len(own.Factors) > 1, func(p *projects.Project) {
		cause(p).Factors = cause(p).Factors[:len(own.Factors)-1]
	})
	offer("Leave", true, func(p *projects.Project) { p.Model(m.ID).LeaveCause(id) })
	return append(rows, s.Row("", "factors", buttons...), add,
		s.Row("", "members",
			widgets.Explain(strings.Join(own.Members, ", ")+
				" share this law, as the total probability of each.").Inputs...))
}
