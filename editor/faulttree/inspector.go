package faulttree

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/branches"
	"ramify/internal/columns"
	"ramify/internal/element"
	"ramify/projects"
	"ramify/solvers/dynamic"
	"ramify/widgets"
	"ramify/widgets/chart"
)

// InspectModel implements editor.Rules.
func (Rules) InspectModel(c *editor.Canvas) []widgets.Row {
	m := c.Model()
	s := c.Sheet("model", m.ID)
	return append([]widgets.Row{
		s.Row("Top", "top", s.Choice("top", "every gate that feeds nothing", m.NodeIDs(),
			func(p *projects.Project) *string { return &p.Model(m.ID).Top })),
		s.Row("Step ("+c.Host.Project().Unit()+")", "step",
			editor.Text(s, "step", "none: continuous time", func(p *projects.Project) *projects.Value {
				return &p.Model(m.ID).Step
			})),
	}, inspectPhases(c)...)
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
				projects.Event{ID: key.ID, Law: element.LawNamed("undeveloped").Start})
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
	noun := element.LeafNoun(m.Kind)
	s := c.Sheet(noun, id)
	event := func(p *projects.Project) *projects.Event { return p.Model(m.ID).Event(id) }
	remarks := func(p *projects.Project) *projects.Remarks { return &event(p).Remarks }
	rows := []widgets.Row{
		s.Heading(strings.ToUpper(noun[:1]) + noun[1:]),
		s.Name(func(name string) error { return c.Rename(id, name) }),
		s.Label(remarks),
	}
	if model, _ := m.Event(id).Linked(); model != "" {
		return slices.Concat(rows, inspectLink(c, s, m.Event(id)), enablerRow(s, m, m.Event(id)), s.Notes(remarks))
	}
	rows = append(rows, s.Call("Law", "law", editor.Callable{
		Forms: projects.LawForms(), Value: m.Event(id).Law, Recast: editor.WithSameArguments(projects.LawForms()),
		Set: func(p *projects.Project, v projects.Value) {
			markNewDefaults(event(p), v)
			columns.SetLaw(p.Model(m.ID), event(p), v)
		},
	})...)
	rows = slices.Concat(rows, s.Defaults(remarks), enablerRow(s, m, m.Event(id)))
	if law := element.LawOf(m.Event(id)); law != nil && law.Help != "" {
		rows = append(rows, widgets.Explain(strings.ReplaceAll(law.Help, element.UnitOfTime, c.Host.Project().Unit())))
	}
	rows = append(rows, plotLaw(c.Host.Project(), m.Event(id))...)
	isSpareGate := func(gate string) bool { return element.GateKindOf(m.Gate(gate).Type).Memory == dynamic.Spare }
	if m.Event(id).Dormancy != "" || slices.ContainsFunc(m.Above(id), isSpareGate) {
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

// markNewDefaults marks the arguments that a change of law has filled in.
func markNewDefaults(e *projects.Event, law projects.Value) {
	old := element.FiguresOf(e.Law)
	figures := element.FiguresOf(law)
	for _, name := range element.DefaultsOf(new(element.AsDefault(law))) {
		if old[name] == "" && figures[name] == string(element.Quantities[name].Start) {
			element.MarkDefaults(&e.Remarks, name)
		}
	}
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
			Value:   element.GateTitle(g.Type),
			Options: element.GateTitles(),
			Finish: func(title string) error {
				return s.Change("type", func(p *projects.Project) error {
					element.SetGateType(gate(p), element.GateCalled(title).Name)
					return nil
				})
			},
		}),
	}
	kind := element.GateKindOf(g.Type)
	for _, number := range element.GateNumbers {
		if number.Field != kind.Number && *number.In(g) == "" {
			continue
		}
		if number.IsDelay {
			set := func(p *projects.Project, v projects.Value) { *number.In(gate(p)) = v }
			rows = append(rows, s.Delay(number.Field, *number.In(g), "It is the time between inspections.", set)...)
			continue
		}
		label := number.Label
		if number.IsTime {
			label += " (" + c.Host.Project().Unit() + ")"
		}
		at := func(p *projects.Project) *projects.Value { return number.In(gate(p)) }
		rows = append(rows, s.Row(label, number.Field, editor.Text(s, number.Field, string(number.Default), at)))
	}
	if k, err := g.K.Whole(c.Host.Project().Scope(), 1, len(g.Inputs)); err == nil && kind.Number == "k" {
		rows = append(rows, widgets.Explain(fmt.Sprintf("Occurs when at least %d of its %d inputs have failed: "+
			"a system that needs %d out of %[2]d to work.", k, len(g.Inputs), len(g.Inputs)-k+1)))
	}
	rows = append(rows, explainGate(kind)...)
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
					branches.Of(p, m.ID).Unlink(input, id)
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
	if g.Auxiliary {
		rows = append(rows, widgets.Line("Serves", widgets.Tick("only an event tree", true, func(bool) error {
			return s.Change("auxiliary", func(p *projects.Project) error {
				gate(p).Auxiliary = false
				return nil
			})
		})))
	}
	return append(rows, s.Notes(remarks)...)
}

// explainGate says what a kind of gate does, with a timing diagram for one that remembers.
func explainGate(kind *element.GateKind) (rows []widgets.Row) {
	if kind.Help != "" {
		rows = append(rows, widgets.Explain(kind.Help))
	}
	if kind.Timing == nil {
		return rows
	}
	timing := &chart.Chart{Title: "Over time"}
	for _, row := range kind.Timing {
		name, pattern, _ := strings.Cut(row, "|")
		timing.Traces = append(timing.Traces, chart.Trace{Name: strings.TrimSpace(name), Pattern: pattern})
	}
	return append(rows, widgets.Row{Inputs: []widgets.Input{{Kind: widgets.Preview, Value: kind.Name, Chart: timing}}})
}
