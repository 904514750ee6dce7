package app

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/editor"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

// newScenarioButton returns the button that names the present scenario, and offers the others.
func (w *window) newScenarioButton() *widget.Button {
	return widgets.MenuButton("Scenario", theme.MenuDropDownIcon(), func() (items []*fyne.MenuItem) {
		present := w.Project().Present()
		for _, id := range w.Project().ScenarioIDs() {
			item := fyne.NewMenuItem(id, func() { w.adoptScenario(id) })
			item.Checked = present != nil && present.ID == id
			items = append(items, item)
		}
		if items != nil {
			items = append(items, fyne.NewMenuItemSeparator())
		}
		return append(items, fyne.NewMenuItem("Keep these values as a scenario", w.addScenario))
	})
}

func (w *window) scenarioName() string {
	if s := w.Project().Present(); s != nil {
		return s.ID
	}
	return "Scenario"
}

func (w *window) adoptScenario(id string) {
	w.Complain(w.Edit(editor.Step{Name: "choose scenario"}, func(p *projects.Project) error { return p.Adopt(id) }))
	w.visit(func(at *place) {
		at.subject = "scenario"
		at.scenario = id
	})
}

// addScenario keeps the parameters that the other scenarios set, or if there are none, all that name no other.
func (w *window) addScenario() {
	w.do("add scenario", func(p *projects.Project, at *place) {
		s := projects.Scenario{ID: projects.FreshName("scenario1", p.ScenarioIDs())}
		for _, x := range p.Parameters {
			if len(p.Scenarios) == 0 && len(expr.Names(string(x.Value))) == 0 ||
				slices.ContainsFunc(p.Scenarios, func(other projects.Scenario) bool { return sets(&other, x.Name) }) {
				s.Values = append(s.Values, projects.Entry[projects.Value]{Name: x.Name, Value: x.Value})
			}
		}
		p.Scenarios = append(p.Scenarios, s)
		at.subject = "scenario"
		at.scenario = s.ID
	})
	w.inspector.Begin("Name")
}

func sets(s *projects.Scenario, name string) bool {
	return slices.ContainsFunc(s.Values, func(e projects.Entry[projects.Value]) bool { return e.Name == name })
}

func (w *window) inspectScenario(id string) []widgets.Row {
	s := editor.Sheet{Host: w, Kind: "scenario", ID: id}
	own := w.Project().Scenario(id)
	edit := func(step string, change func(*projects.Project, *projects.Scenario)) error {
		return w.Edit(editor.Step{Name: step}, func(p *projects.Project) error {
			change(p, p.Scenario(id))
			return nil
		})
	}
	rows := []widgets.Row{
		s.Heading("Scenario"),
		w.nameRow(s, (*projects.Project).RenameScenario, func(at *place) *string { return &at.scenario }),
	}
	entries := func(prefix string, list func(*projects.Scenario) *projects.Named[projects.Value]) {
		for i, entry := range *list(own) {
			rows = append(rows,
				s.Row(entry.Name, prefix+entry.Name,
					editor.Text(s, prefix+entry.Name, "", func(p *projects.Project) *projects.Value {
						return &(*list(p.Scenario(id)))[i].Value
					}),
					widgets.Action("", theme.CancelIcon(), func() error {
						return edit("change scenario", func(_ *projects.Project, s *projects.Scenario) {
							*list(s) = slices.Delete(*list(s), i, i+1)
						})
					})))
			rows[len(rows)-1].Key = prefix + entry.Name
		}
	}
	entries("", func(s *projects.Scenario) *projects.Named[projects.Value] { return &s.Values })
	rows = append(rows, widgets.Line("Also set", widgets.Input{
		Kind:    widgets.Choice,
		Hint:    "a parameter",
		Options: slices.DeleteFunc(w.Project().ParameterNames(), func(name string) bool { return sets(own, name) }),
		Finish: func(name string) error {
			return edit("change scenario", func(p *projects.Project, s *projects.Scenario) {
				if x := p.Parameter(name); x != nil && !sets(s, name) {
					s.Values = append(s.Values, projects.Entry[projects.Value]{Name: name, Value: x.Value})
				}
			})
		},
	}), widgets.Line("", widgets.Action("Take the present values", nil, func() error {
		return edit("change scenario", func(p *projects.Project, s *projects.Scenario) {
			for i, entry := range s.Values {
				if x := p.Parameter(entry.Name); x != nil {
					s.Values[i].Value = x.Value
				}
			}
		})
	})), widgets.Title("Published figures"))
	entries("published ", func(s *projects.Scenario) *projects.Named[projects.Value] { return &s.Published })
	rows = append(rows, widgets.Line("Add one for", widgets.Input{
		Hint: "a value or a node",
		Finish: func(name string) error {
			return edit("change scenario", func(_ *projects.Project, s *projects.Scenario) {
				if name != "" &&
					!slices.ContainsFunc(s.Published,
						func(e projects.Entry[projects.Value]) bool { return e.Name == name }) {
					s.Published = append(s.Published, projects.Entry[projects.Value]{Name: name, Value: "0"})
				}
			})
		},
	}))
	return append(append(rows, s.Notes(func(p *projects.Project) *projects.Remarks {
		return &p.Scenario(id).Remarks
	})...), deleteRow("scenario", func() {
		w.do("delete scenario", func(p *projects.Project, _ *place) {
			p.Scenarios = slices.DeleteFunc(p.Scenarios, func(s projects.Scenario) bool { return s.ID == id })
		})
	}))
}
