package inspector

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/document"
	"ramify/editor"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/widgets"
)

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

func (in *Inspector) inspectParameter(name string) []widgets.Row {
	s := editor.Sheet{Host: in.Workspace, Kind: "parameter", ID: name}
	p := in.Project()
	x := p.Parameter(name)
	remarks := func(p *projects.Project) *projects.Remarks { return &p.Parameter(name).Remarks }
	rows := []widgets.Row{
		s.Heading("Parameter"),
		in.nameRow(s, (*projects.Project).RenameParameter, func(at *document.Place) *string { return &at.Parameter }),
		s.Label(remarks),
		s.Row("Value", "value",
			editor.Text(s, "value", "1e-5, 2 * x or tri(1, 2, 4)", func(p *projects.Project) *projects.Value {
				return &p.Parameter(name).Value
			})),
	}
	bare, _ := element.SplitUnit(x.Value)
	if _, err := bare.Literal(); err == nil && p.IsLiteral(x.Value) {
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
	return append(append(rows, s.Notes(remarks)...), deleteRow("parameter", func() { in.DeleteParameter(name) }))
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
	value, unit := element.SplitUnit(value)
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
	return element.JoinUnit(projects.Call(shapes[shape].name, corners...), unit), err
}
