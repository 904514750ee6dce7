package inspector

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/editor"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

// allocation offers a setting of one. The pinned figures stand among the shares.
func (s settings) allocation(setting study.Form) []widgets.Row {
	switch setting.Field {
	case "requirements":
		return s.targets()
	case "shares":
		return s.shares()
	}
	return nil
}

func (s settings) targets() (rows []widgets.Row) {
	solvable := lists.Filter(s.project.AnalysisIDs(), func(id string) bool {
		return !study.KindNamed(s.project.Analysis(id).Kind).Wraps()
	})
	for i, r := range s.spec.Requirements {
		key := fmt.Sprint("requirement ", i)
		name := "requirement " + r.ID
		at := func(p *projects.Project) *projects.Requirement { return &p.Analysis(s.ID).Requirements[i] }
		id := editor.Text(s.Sheet, key, "", func(p *projects.Project) *string { return &at(p).ID })
		id.Type = nil
		remove := s.button("", "delete requirement", func(_ *projects.Project, a *projects.Analysis) {
			a.Requirements = slices.Delete(a.Requirements, i, i+1)
		})
		of := s.Choice(key+" of", "", solvable, func(p *projects.Project) *string { return &at(p).Of })
		value := s.valueOf(key, r, func(p *projects.Project) *string { return &at(p).Value })
		limit := editor.Text(s.Sheet, key+" limit", "as in 1e-8/h", func(p *projects.Project) *projects.Value {
			return &at(p).Limit
		})
		lower := widgets.Tick("at least", r.AtLeast, func(on bool) error {
			return s.Change(key+" side", func(p *projects.Project) error {
				at(p).AtLeast = on
				return nil
			})
		})
		for _, row := range []widgets.Row{
			s.Row("Requirement", name, id, remove),
			s.Row("Analysis", name+", of", of),
			s.Row("Value", name+", value", value),
			s.Row("Limit", name+", limit", limit, lower),
		} {
			if i > 0 { // The first is found by its labels alone.
				row.Key = key
			}
			rows = append(rows, row)
		}
	}
	add := s.Row("", "requirements",
		s.button("Add requirement", "add requirement", func(p *projects.Project, a *projects.Analysis) {
			study.AllocateFor(p, a, cmp.Or(solvable...), study.Value{})
		}))
	add.Key = "requirements"
	return append(rows, add)
}

// valueOf offers the values of a requirement's analysis, if that has been solved, and otherwise a field.
func (s settings) valueOf(key string, r projects.Requirement, at func(*projects.Project) *string) widgets.Input {
	result := s.resultOf(r.Of)
	if result == nil {
		return editor.Text(s.Sheet, key+" value", "as in hazardRate", at)
	}
	return s.chooseValue(key+" value", "", result.Values, at)
}

// chooseValue offers values by their labels, and keeps the name of the one that is chosen.
func (s settings) chooseValue(
	field, hint string, values study.Values, at func(*projects.Project) *string,
) widgets.Input {
	labels := lists.Map(values, func(v study.Value) string { return cmp.Or(v.Label, v.Name) })
	input := s.Choice(field, hint, labels, at)
	if i := slices.IndexFunc(values, func(v study.Value) bool { return v.Name == input.Value }); i >= 0 {
		input.Value = labels[i]
	}
	keep := input.Finish
	input.Finish = func(label string) error {
		if i := slices.Index(labels, label); i >= 0 {
			return keep(values[i].Name)
		}
		return keep(label)
	}
	return input
}

// Beyond so many, the parameters that have no share are offered in a list.
const parametersTicked = 30

func entryOf(entries projects.Named[projects.Value], name string) int {
	return slices.IndexFunc(entries, func(e projects.Entry[projects.Value]) bool { return e.Name == name })
}

// setEntry gives a name a value, or with none takes it out.
func setEntry(entries *projects.Named[projects.Value], name string, value projects.Value) {
	switch at := entryOf(*entries, name); {
	case at >= 0 && value == "":
		*entries = slices.Delete(*entries, at, at+1)
	case at >= 0:
		(*entries)[at].Value = value
	case value != "":
		*entries = append(*entries, projects.Entry[projects.Value]{Name: name, Value: value})
	}
}

func (s settings) shares() []widgets.Row {
	way := func(title string, share func(*projects.Project, *projects.Analysis)) widgets.Input {
		button := s.button(title, "change shares", share)
		button.Icon = nil
		return button
	}
	ways := s.Row("", "shares", way("Equal", study.ShareEqually), way("In proportion", study.ShareInProportion))
	rows := []widgets.Row{widgets.Title("Share it among"), ways}
	var others []string
	for _, entry := range slices.Concat(s.spec.Shares, s.spec.Pinned) {
		others = lists.AppendNew(others, entry.Name)
	}
	for _, name := range others {
		rows = append(rows, s.share(name)...)
	}
	others = lists.Filter(s.project.ParameterNames(), func(name string) bool { return !slices.Contains(others, name) })
	if len(others) > parametersTicked {
		add := widgets.Input{Kind: widgets.Choice, Hint: "add a parameter", Options: others}
		add.Finish = func(name string) error {
			if name == "" {
				return nil
			}
			return s.tick(name, true)
		}
		return append(rows, widgets.Line("Also", add))
	}
	for _, name := range others {
		tick := widgets.Tick(name, false, func(on bool) error { return s.tick(name, on) })
		rows = append(rows, widgets.Row{Key: "share " + name, Inputs: []widgets.Input{tick}})
	}
	return rows
}

// tick gives a parameter a share in proportion to its value, or takes it out of the allocation.
func (s settings) tick(name string, on bool) error {
	return s.Host.Edit(editor.Step{Name: "change shares"}, func(p *projects.Project) error {
		a := p.Analysis(s.ID)
		setEntry(&a.Pinned, name, "")
		setEntry(&a.Shares, name, "")
		if on {
			setEntry(&a.Shares, name, study.PresentValue(p, name))
		}
		return nil
	})
}

// share returns the rows of a parameter that has a weight or is pinned.
func (s settings) share(name string) []widgets.Row {
	unit := widgets.Input{Kind: widgets.Caption}
	if x := s.project.Parameter(name); x != nil {
		unit.Value = x.Unit
	}
	row := func(label, field, hint string, of func(*projects.Analysis) *projects.Named[projects.Value]) widgets.Row {
		set := func(text string) error {
			text = strings.TrimSpace(text)
			if _, err := expr.Parse(text); err != nil && (text != "" || field == "shares") {
				return err
			}
			return s.Change(field, func(p *projects.Project) error {
				setEntry(of(p.Analysis(s.ID)), name, projects.Value(text))
				return nil
			})
		}
		input := widgets.Input{Hint: hint, Type: set, Finish: set}
		if at := entryOf(*of(s.spec), name); at >= 0 {
			input.Value = string((*of(s.spec))[at].Value)
		}
		own := s.Row(label, field+" "+name, input, unit)
		own.Key = "share " + name
		return own
	}
	tick := widgets.Tick(name, true, func(on bool) error { return s.tick(name, on) })
	return []widgets.Row{
		{Key: "share " + name, Inputs: []widgets.Input{tick}},
		row("   weight", "shares", "", func(a *projects.Analysis) *projects.Named[projects.Value] { return &a.Shares }),
		row("   pinned at", "pinned", "a promised figure", func(a *projects.Analysis) *projects.Named[projects.Value] {
			return &a.Pinned
		}),
	}
}
