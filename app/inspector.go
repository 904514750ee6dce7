package app

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"

	"ramify/editor"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

func (w *window) showInspector() {
	at := w.place
	switch keys := w.canvas.Selection(); {
	case len(keys) > 0:
		w.inspector.SetRows(fmt.Sprint(at.model, keys[0], len(keys)), w.canvas.Inspect())
	case at.subject == "parameter":
		w.inspector.SetRows("parameter "+at.parameter, w.inspectParameter(at.parameter))
	case at.subject == "scenario":
		w.inspector.SetRows("scenario "+at.scenario, w.inspectScenario(at.scenario))
	case at.subject == "analysis":
		w.inspector.SetRows("analysis "+at.analysis, w.inspectAnalysis(at.analysis))
	case at.subject == "model":
		w.inspector.SetRows("model "+at.model, w.inspectModel(at.model))
	default:
		w.inspector.SetRows("project", w.inspectProject())
	}
}

// nameRow renames the element that the user is at, and follows it.
func (w *window) nameRow(
	s editor.Sheet, rename func(p *projects.Project, old, name string) error, field func(*place) *string,
) widgets.Row {
	return s.Name(func(name string) error {
		return w.editAndGo(editor.Step{Name: "rename"}, func(p *projects.Project, at *place) error {
			*field(at) = name
			return rename(p, s.ID, name)
		})
	})
}

func deleteRow(what string, act func()) widgets.Row {
	return widgets.Row{
		Key:    "delete",
		Inputs: []widgets.Input{widgets.Action("Delete "+what, theme.DeleteIcon(), func() error { act(); return nil })},
	}
}

func (w *window) inspectProject() []widgets.Row {
	s := editor.Sheet{Host: w, Kind: "project"}
	return append([]widgets.Row{
		s.Heading("Project"),
		widgets.Line("Title", editor.Text(s, "title", "", func(p *projects.Project) *string { return &p.Title })),
		s.Row("Time unit", "timeUnit",
			s.Choice("time unit", "h", projects.TimeUnits(), func(p *projects.Project) *string { return &p.TimeUnit })),
		widgets.Explain("Parameters that have a unit are converted. Bare numbers are not: " +
			"they are read in this unit, whichever it is."),
	}, s.Notes(func(p *projects.Project) *projects.Remarks { return &p.Remarks })...)
}

func (w *window) inspectModel(id string) []widgets.Row {
	s := w.canvas.Sheet("model", id)
	title := "Model"
	remarks := func(p *projects.Project) *projects.Remarks { return &p.Model(id).Remarks }
	var own []widgets.Row
	if rules := w.rules(); rules != nil {
		title = rules.Title()
		own = rules.InspectModel(w.canvas)
	}
	if w.modelKind() == projects.MovingBlock || w.modelKind() == projects.FaultTree {
		own = slices.Insert(own, 0, widgets.Line("", widgets.Action("Open as Petri net", nil, func() error {
			w.openAsNet()
			return nil
		})))
	}
	s.Model = ""
	return slices.Concat(
		[]widgets.Row{
			s.Heading(title),
			w.nameRow(s, (*projects.Project).RenameModel, func(at *place) *string { return &at.model }),
			s.Label(remarks),
		},
		own, s.Notes(remarks), []widgets.Row{deleteRow("model", func() { w.deleteModel(id) })})
}

// shapes gives, for each form of a parameter's value, the corner of a trapezoid
// that each of its arguments is; -1 is the middle of the core.
var shapes = []struct {
	name, title string
	from        []int
}{
	{"", "crisp", nil},
	{"tri", "triangle", []int{0, -1, 3}},
	{"trap", "trapezoid", []int{0, 1, 2, 3}},
	{"interval", "interval", []int{0, 3}},
}

func (w *window) inspectParameter(name string) []widgets.Row {
	s := editor.Sheet{Host: w, Kind: "parameter", ID: name}
	p := w.Project()
	x := p.Parameter(name)
	remarks := func(p *projects.Project) *projects.Remarks { return &p.Parameter(name).Remarks }
	rows := []widgets.Row{
		s.Heading("Parameter"),
		w.nameRow(s, (*projects.Project).RenameParameter, func(at *place) *string { return &at.parameter }),
		s.Label(remarks),
		s.Row("Value", "value",
			editor.Text(s, "value", "1e-5, 2 * x or tri(1, 2, 4)", func(p *projects.Project) *projects.Value {
				return &p.Parameter(name).Value
			})),
	}
	if len(expr.Names(string(x.Value))) == 0 {
		rows = append(rows, shapeRow(s, x.Value), sliderRow(s, x))
	}
	rows = append(rows,
		s.Row("Unit", "unit", editor.Text(s, "unit", "h, /h, FIT, or a label", func(p *projects.Project) *string {
			return &p.Parameter(name).Unit
		})))
	if n, err := p.Scope().Value(slices.Index(p.ParameterNames(), name)); err == nil && p.Scale(x.Unit) != 1 {
		unit := p.Unit()
		if x.Unit == "FIT" || strings.HasPrefix(x.Unit, "/") {
			unit = "/" + unit
		}
		rows = append(rows, widgets.Row{
			Key:    "converted",
			Inputs: widgets.Explain(fmt.Sprintf("Used as %s %s.", figure.Digits(n.Middle(), 6), unit)).Inputs,
		})
	}
	rows = append(rows,
		s.Row("Distribution", "distribution",
			editor.Text(s, "distribution", "errorFactor("+name+", 3, 0.95)", func(p *projects.Project) *projects.Value {
				return &p.Parameter(name).Distribution
			})))
	if x.Distribution != "" {
		var forms []string
		for _, form := range projects.DistributionForms() {
			forms = append(forms, string(projects.Call(form.Name, form.Arguments...)))
		}
		rows = append(rows, widgets.Explain("For a Monte Carlo analysis: "+strings.Join(forms, ", ")+"."))
	}
	return append(append(rows, s.Notes(remarks)...), deleteRow("parameter", func() { w.deleteParameter(name) }))
}

func (w *window) deleteParameter(name string) {
	w.do("delete parameter", func(p *projects.Project, _ *place) {
		p.Parameters = slices.DeleteFunc(p.Parameters, func(x projects.Parameter) bool { return x.Name == name })
	})
}

// sliderRow sets the ends of a parameter's slider and the number of its stops.
func sliderRow(s editor.Sheet, x *projects.Parameter) widgets.Row {
	span := *cmp.Or(x.Slider, &projects.Span{})
	part := func(hint string, at *projects.Value) widgets.Input {
		return widgets.Input{Value: string(*at), Hint: hint, Finish: func(text string) error {
			return s.Change("slider", func(p *projects.Project) error {
				*at = projects.Value(strings.TrimSpace(text))
				p.Parameter(s.ID).Slider = new(span)
				if span.From+span.To == "" {
					p.Parameter(s.ID).Slider = nil
				}
				return nil
			})
		}}
	}
	return s.Row("Slider", "slider", part("from", &span.From), part("to", &span.To), part("stops", &span.Points))
}

// shapeRow turns a number that names no parameter into another shape.
func shapeRow(s editor.Sheet, value projects.Value) widgets.Row {
	call, _ := value.Call()
	choice := widgets.Input{Kind: widgets.Choice, Value: "crisp"}
	for _, shape := range shapes {
		choice.Options = append(choice.Options, shape.title)
		if shape.name == call {
			choice.Value = shape.title
		}
	}
	choice.Finish = func(title string) error {
		return s.Change("shape", func(p *projects.Project) (err error) {
			if title != choice.Value {
				p.Parameter(s.ID).Value, err = reshaped(value, slices.Index(choice.Options, title),
					p.Probabilities()[s.ID])
			}
			return err
		})
	}
	return widgets.Line("Shape", choice)
}

func reshaped(value projects.Value, shape int, isProbability bool) (projects.Value, error) {
	if shape == 0 {
		return editor.Narrowed(value)
	}
	n, err := value.Literal()
	if err == nil && n.IsCrisp() {
		value, err = editor.Widened(value, isProbability && n.Middle() <= 1)
		if err == nil {
			n, err = value.Literal()
		}
	}
	var corners []string
	for _, corner := range shapes[shape].from {
		x := n.Middle()
		if corner >= 0 {
			x = n[corner]
		}
		corners = append(corners, figure.Plain(x))
	}
	return projects.Call(shapes[shape].name, corners...), err
}
