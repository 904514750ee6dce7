// Package inspector makes the forms for a project, a model, a parameter, a scenario and an analysis.
// Those for the elements of a model come from its editor.
package inspector

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2/theme"

	"ramify/app/internal/document"
	"ramify/app/internal/study"
	"ramify/app/internal/workspace"
	"ramify/editor"
	"ramify/internal/units"
	"ramify/projects"
	"ramify/widgets"
)

// Inspector makes the rows for whatever the user is at.
type Inspector struct{ *workspace.Workspace }

// Show fills the workspace's form.
func (in *Inspector) Show() {
	at := in.Place
	switch keys := in.Canvas.Selection(); {
	case len(keys) > 1:
		in.Form.SetRows(fmt.Sprint(at.Model, keys[0], keys[len(keys)-1], len(keys)), in.inspectSeveral())
	case len(keys) == 1:
		rows := in.Canvas.Inspect()
		if !keys[0].Edge {
			rows = in.withUsers(rows, in.Project().NodeUsers(at.Model, keys[0].ID))
		}
		in.Form.SetRows(fmt.Sprint(at.Model, keys[0]), rows)
	case at.Subject == "parameter":
		rows := in.withUsers(in.inspectParameter(at.Parameter), in.Project().ParameterUsers(at.Parameter))
		in.Form.SetRows("parameter "+at.Parameter, rows)
	case at.Subject == "scenario":
		in.Form.SetRows("scenario "+at.Scenario, in.inspectScenario(at.Scenario))
	case at.Subject == "analysis":
		in.Form.SetRows("analysis "+at.Analysis, in.inspectAnalysis(at.Analysis))
	case at.Subject == "model":
		in.Form.SetRows("model "+at.Model, in.inspectModel(at.Model))
	default:
		in.Form.SetRows("project", in.inspectProject())
	}
}

// nameRow renames the element that the user is at, and follows it.
func (in *Inspector) nameRow(
	s editor.Sheet, rename func(p *projects.Project, old, name string) error, field func(*document.Place) *string,
) widgets.Row {
	return s.Name(func(name string) error {
		return in.EditAndGo(editor.Step{Name: "rename"}, func(p *projects.Project, at *document.Place) error {
			*field(at) = name
			return rename(p, s.ID, name)
		})
	})
}

// unitCaption stands beside a field, and gives the unit of a bare number in it.
func unitCaption(p *projects.Project, timePower int) widgets.Input {
	return widgets.Input{Kind: widgets.Caption, Value: units.Of(timePower, p.Unit())}
}

func deleteRow(what string, act func()) widgets.Row {
	return widgets.Row{
		Key:    "delete",
		Inputs: []widgets.Input{widgets.Action("Delete "+what, theme.DeleteIcon(), func() error { act(); return nil })},
	}
}

func (in *Inspector) inspectProject() []widgets.Row {
	s := editor.Sheet{Host: in.Workspace, Kind: "project"}
	return slices.Concat([]widgets.Row{
		s.Heading("Project"),
		widgets.Line("Title", editor.Text(s, "title", "", func(p *projects.Project) *string { return &p.Title })),
		s.Row("Time unit", "timeUnit",
			s.Choice("time unit", "h", projects.TimeUnits(), func(p *projects.Project) *string { return &p.TimeUnit })),
		widgets.Explain("Parameters that have a unit are converted. Bare numbers are not: " +
			"they are read in this unit, whichever it is."),
	}, s.Notes(func(p *projects.Project) *projects.Remarks { return &p.Remarks }), in.controlRows(s))
}

func (in *Inspector) inspectModel(id string) []widgets.Row {
	s := in.Canvas.Sheet("model", id)
	title := "Model"
	remarks := func(p *projects.Project) *projects.Remarks { return &p.Model(id).Remarks }
	var own []widgets.Row
	if rules := in.View().Rules; rules != nil {
		title = rules.Title()
		own = rules.InspectModel(in.Canvas)
	}
	offer := func(offered bool, as string, open func()) {
		if offered {
			row := widgets.Line("", widgets.Action("Open as "+as, nil, func() error {
				open()
				return nil
			}))
			row.Key = as
			own = append(own, row)
		}
	}
	kind := study.KindOf(in.Canvas.Model())
	offer(kind.AddTree != nil, "fault tree", in.OpenAsTree)
	offer(kind.AddDiagram != nil, "block diagram", in.OpenAsDiagram)
	offer(kind.AddNet != nil, "Petri net", in.OpenAsNet)
	s.Model = ""
	return slices.Concat(
		[]widgets.Row{
			s.Heading(title),
			in.nameRow(s, (*projects.Project).RenameModel, func(at *document.Place) *string { return &at.Model }),
			s.Label(remarks),
		},
		own, s.Notes(remarks), []widgets.Row{deleteRow("model", func() { in.DeleteModel(id) })})
}
