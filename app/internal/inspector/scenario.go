package inspector

import (
	"slices"

	"fyne.io/fyne/v2/theme"

	"ramify/app/internal/document"
	"ramify/app/internal/workspace"
	"ramify/editor"
	"ramify/projects"
	"ramify/widgets"
)

func (in *Inspector) inspectScenario(id string) []widgets.Row {
	s := editor.Sheet{Host: in.Workspace, Kind: "scenario", ID: id}
	own := in.Project().Scenario(id)
	edit := func(step string, change func(*projects.Project, *projects.Scenario)) error {
		return in.Edit(editor.Step{Name: step}, func(p *projects.Project) error {
			change(p, p.Scenario(id))
			return nil
		})
	}
	rows := []widgets.Row{
		s.Heading("Scenario"),
		in.nameRow(s, (*projects.Project).RenameScenario, func(at *document.Place) *string { return &at.Scenario }),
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
		Kind: widgets.Choice,
		Hint: "a parameter",
		Options: slices.DeleteFunc(in.Project().ParameterNames(), func(name string) bool {
			return workspace.Sets(own, name)
		}),
		Finish: func(name string) error {
			return edit("change scenario", func(p *projects.Project, s *projects.Scenario) {
				if x := p.Parameter(name); x != nil && !workspace.Sets(s, name) {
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
		in.Do("delete scenario", func(p *projects.Project, _ *document.Place) {
			p.Scenarios = slices.DeleteFunc(p.Scenarios, func(s projects.Scenario) bool { return s.ID == id })
		})
	}))
}
