package inspector

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/theme"

	"ramify/app/analysis"
	"ramify/app/internal/document"
	"ramify/app/internal/study"
	"ramify/editor"
	"ramify/internal/element"
	"ramify/internal/units"
	"ramify/projects"
	"ramify/widgets"
)

// settings makes the inspector's rows for an analysis.
type settings struct {
	editor.Sheet
	project *projects.Project
	spec    *projects.Analysis
	// model is empty if the analysis has none.
	model *projects.Model
	// values are those of the analysis that a sweep runs, as the sweep was last seen to plot them.
	values study.Values
	// resultOf returns the last result of any analysis, or nil.
	resultOf func(id string) *analysis.Result
}

func (in *Inspector) inspectAnalysis(id string) []widgets.Row {
	p := in.Project()
	s := settings{
		Sheet:   editor.Sheet{Host: in.Workspace, Kind: "analysis", ID: id},
		project: p,
		spec:    p.Analysis(id),
		model:   cmp.Or(p.Model(p.Analysis(id).Model), &projects.Model{}),
	}
	s.resultOf = func(id string) *analysis.Result { return cmp.Or(in.Live.Outcome(id).Results...) }
	for _, r := range in.Live.Outcome(id).Results {
		s.values = nil
		for _, c := range r.Charts {
			if c.Grid == nil {
				s.values = append(s.values, study.Value{Name: c.Name, Label: cmp.Or(c.Y.Label, c.Title)})
			}
		}
	}
	kind, _ := analysis.KindNamed(s.spec.Kind)
	remarks := func(p *projects.Project) *projects.Remarks { return &p.Analysis(id).Remarks }
	rows := []widgets.Row{s.Heading(cmp.Or(kind.Title, s.spec.Kind))}
	if problem, found := s.Problem("kind"); found {
		rows = append(rows, widgets.Explain(editor.Sentence(problem.Cause.Error())))
	}
	// What is changed most comes first.
	var last []widgets.Row
	for _, offered := range kind.Settings {
		setting := study.KindNamed(kind.Name).Form(offered.Field)
		if !setting.IsFor(s.model.Kind) && !study.IsSet(s.spec, setting.Field) {
			continue
		}
		if setting.Field == "model" && len(p.Models) == 1 && s.model.ID != "" {
			last = s.rows(setting)
		} else {
			rows = append(rows, s.rows(setting)...)
		}
	}
	last = append(last, in.nameRow(s.Sheet, (*projects.Project).RenameAnalysis, func(at *document.Place) *string {
		return &at.Analysis
	}), s.Label(remarks))
	return slices.Concat(rows, last, s.Notes(remarks), []widgets.Row{
		deleteRow("analysis", func() { in.DeleteAnalysis(id) }),
	})
}

// rows offers a setting. The type of its field tells how it is entered.
func (s settings) rows(setting study.Form) []widgets.Row {
	row := func(input widgets.Input) []widgets.Row {
		return []widgets.Row{s.Row(setting.Label, setting.Field, s.withUnit(setting, input)...)}
	}
	switch {
	case holds[projects.Value](setting):
		return row(editor.Text(s.Sheet, setting.Field, setting.Default, field[projects.Value](s, setting)))
	case holds[string](setting):
		if setting.ChoosesValue {
			return row(s.chooseValue(setting.Field, setting.Default, s.values, field[string](s, setting)))
		}
		options := setting.Options(s.project, s.spec)
		return row(s.Choice(setting.Field, setting.Default, options, field[string](s, setting)))
	case holds[*projects.Numbers](setting):
		at := field[*projects.Numbers](s, setting)
		return s.numbers(setting, *at(s.project), func(p *projects.Project, n *projects.Numbers) { *at(p) = n })
	case holds[[]string](setting):
		return row(s.names(setting))
	case study.KindNamed(s.spec.Kind).Allocates:
		return s.allocation(setting)
	case holds[[]projects.Requirement](setting):
		return s.requirements()
	case holds[projects.Named[projects.Numbers]](setting):
		return s.vary()
	}
	return s.measures()
}

// withUnit adds the unit to the inputs of a setting that is a time, unless all their values carry their own.
func (s settings) withUnit(setting study.Form, inputs ...widgets.Input) []widgets.Input {
	isBare := func(input widgets.Input) bool {
		_, unit := element.SplitUnit(projects.Value(input.Value))
		return unit == ""
	}
	if power := study.TimePower(setting.Field); power != units.Pure && slices.ContainsFunc(inputs, isBare) {
		return append(inputs, unitCaption(s.project, power))
	}
	return inputs
}

// holds reports whether the field of a setting has the type T.
func holds[T any](setting study.Form) bool {
	return study.FieldOf[T](&projects.Analysis{}, setting.Field) != nil
}

// field returns the way to a setting in any copy of the project.
func field[T any](s settings, setting study.Form) func(*projects.Project) *T {
	return func(p *projects.Project) *T { return study.FieldOf[T](p.Analysis(s.ID), setting.Field) }
}

// names returns the input for a list of names.
func (s settings) names(setting study.Form) widgets.Input {
	at := field[[]string](s, setting)
	set := func(text string) error {
		return s.Change(setting.Field, func(p *projects.Project) error {
			*at(p) = strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,;", r) })
			return nil
		})
	}
	return widgets.Input{Value: joinList(*at(s.project)), Hint: setting.Default, Type: set, Finish: set}
}

// button returns a button that edits the analysis.
func (s settings) button(text, step string, edit func(*projects.Project, *projects.Analysis)) widgets.Input {
	icon := theme.ContentAddIcon()
	if text == "" {
		icon = theme.CancelIcon()
	}
	return widgets.Action(text, icon, func() error {
		return s.Host.Edit(editor.Step{Name: step}, func(p *projects.Project) error {
			edit(p, p.Analysis(s.ID))
			return nil
		})
	})
}

func (s settings) requirements() (rows []widgets.Row) {
	for i, r := range s.spec.Requirements {
		key := fmt.Sprint("requirement ", i)
		name := "requirement " + r.ID
		at := func(p *projects.Project) *projects.Requirement { return &p.Analysis(s.ID).Requirements[i] }
		id := editor.Text(s.Sheet, key, "", func(p *projects.Project) *string { return &at(p).ID })
		id.Type = nil
		for _, row := range []widgets.Row{
			s.Row("Requirement", name, id,
				s.button("", "delete requirement", func(_ *projects.Project, a *projects.Analysis) {
					a.Requirements = slices.Delete(a.Requirements, i, i+1)
				})),
			s.Row("   keep", name+", top",
				s.Choice(key+" top", "", s.model.NodeIDs(), func(p *projects.Project) *string { return &at(p).Top })),
			s.Row("   at most", name+", limit",
				editor.Text(s.Sheet, key+" limit", "a probability", func(p *projects.Project) *projects.Value {
					return &at(p).Limit
				})),
		} {
			row.Key = key
			rows = append(rows, row)
		}
	}
	add := s.Row("", "requirements",
		s.button("Add requirement", "add requirement", func(p *projects.Project, a *projects.Analysis) {
			analysis.AddRequirement(p, a, "")
		}))
	add.Key = "requirements"
	return append(rows, add)
}

func (s settings) measures() (rows []widgets.Row) {
	var names []string
	for i, measure := range s.spec.Measures {
		key := fmt.Sprint("measure ", i)
		at := func(p *projects.Project) *projects.Entry[projects.Value] { return &p.Analysis(s.ID).Measures[i] }
		name := editor.Text(s.Sheet, key, "", func(p *projects.Project) *string { return &at(p).Name })
		// Two of one name could not be read back from the file.
		rename := name.Finish
		name.Type, name.Finish = nil, func(text string) error {
			text = strings.TrimSpace(text)
			if text != measure.Name && slices.Contains(names, text) {
				return fmt.Errorf("%q is taken; choose another name", text)
			}
			return rename(text)
		}
		value := s.Row("   mean of", "measure "+measure.Name,
			editor.Text(s.Sheet, key+" value", "as in Up > 0", func(p *projects.Project) *projects.Value {
				return &at(p).Value
			}))
		value.Key = key
		names = append(names, measure.Name)
		rows = append(rows, widgets.Row{
			Key:   key,
			Label: "Measure",
			Inputs: []widgets.Input{
				name,
				s.button("", "delete measure", func(_ *projects.Project, a *projects.Analysis) {
					a.Measures = slices.Delete(a.Measures, i, i+1)
				}),
			},
		}, value)
	}
	add := s.Row("", "measures",
		s.button("Add measure", "add measure", func(_ *projects.Project, a *projects.Analysis) {
			a.Measures = append(a.Measures, projects.Entry[projects.Value]{
				Name:  projects.FreshName("measure", names),
				Value: projects.Value(append(s.model.PlaceIDs(), "")[0]),
			})
		}))
	add.Key = "measures"
	return append(rows, add)
}

func (s settings) vary() (rows []widgets.Row) {
	unused := s.project.ParameterNames()
	for _, entry := range s.spec.Vary {
		unused = slices.DeleteFunc(unused, func(name string) bool { return name == entry.Name })
	}
	for i, entry := range s.spec.Vary {
		name := widgets.Input{
			Kind:    widgets.Choice,
			Value:   entry.Name,
			Options: append([]string{entry.Name}, unused...),
			Finish: func(name string) error {
				return s.Change("vary", func(p *projects.Project) error {
					if name != entry.Name && !slices.Contains(unused, name) {
						return projects.NoSuch("other parameter", name, unused)
					}
					if name != entry.Name {
						p.Analysis(s.ID).Vary[i] = analysis.SweepAround(p, name)
					}
					return nil
				})
			},
		}
		rows = append(rows, widgets.Row{Key: strconv.Itoa(i), Label: "Vary", Inputs: []widgets.Input{
			name,
			s.button("", "change vary", func(_ *projects.Project, a *projects.Analysis) {
				a.Vary = slices.Delete(a.Vary, i, i+1)
			}),
		}})
		rows = append(rows, s.numbers(study.Form{Field: "vary " + entry.Name, Label: "   in"}, &entry.Value,
			func(p *projects.Project, n *projects.Numbers) { p.Analysis(s.ID).Vary[i].Value = *n })...)
	}
	add := s.Row("", "vary")
	if len(s.spec.Vary) < 2 || s.spec.Combine == study.SweepSingly && len(unused) > 0 {
		add.Inputs = append(add.Inputs,
			s.button("Vary a parameter", "change vary", func(p *projects.Project, a *projects.Analysis) {
				a.Vary = append(a.Vary, analysis.SweepAround(p, unused[0]))
			}))
		if len(unused) == 0 {
			add.Inputs[0].Finish = func(string) error {
				return errors.New("there is no parameter left to vary; add one first")
			}
		}
	}
	add.Key = "vary"
	return append(rows, add)
}
