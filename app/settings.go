package app

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/theme"

	"ramify/app/analysis"
	"ramify/editor"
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
	// values names those that a sweep was last seen to plot.
	values []string
}

// field turns a way into an analysis into a way into the project.
func field[T ~string | projects.Remarks | *projects.Numbers](
	s settings, at func(*projects.Analysis) *T,
) func(*projects.Project) *T {
	return func(p *projects.Project) *T { return at(p.Analysis(s.ID)) }
}

func (w *window) inspectAnalysis(id string) []widgets.Row {
	p := w.Project()
	s := settings{
		editor.Sheet{Host: w, Kind: "analysis", ID: id},
		p,
		p.Analysis(id),
		cmp.Or(p.Model(p.Analysis(id).Model), &projects.Model{}),
		nil,
	}
	for _, r := range w.live.outcome(id).results {
		s.values = nil
		for _, c := range r.Charts {
			s.values = append(s.values, c.Name)
		}
	}
	kind, _ := analysis.KindNamed(s.spec.Kind)
	remarks := field(s, func(a *projects.Analysis) *projects.Remarks { return &a.Remarks })
	rows := []widgets.Row{s.Heading(cmp.Or(kind.Title, s.spec.Kind))}
	if problem, found := s.Problem("kind"); found {
		rows = append(rows, widgets.Explain(editor.Sentence(problem.Cause.Error())))
	}
	// What is changed most comes first.
	var last []widgets.Row
	for _, setting := range kind.Settings {
		if setting.Field == "model" && len(p.Models) == 1 && s.model.ID != "" {
			last = s.rows(setting)
		} else {
			rows = append(rows, s.rows(setting)...)
		}
	}
	last = append(last, w.nameRow(s.Sheet, (*projects.Project).RenameAnalysis, func(at *place) *string {
		return &at.analysis
	}), s.Label(remarks))
	return slices.Concat(rows, last, s.Notes(remarks), []widgets.Row{
		deleteRow("analysis", func() { w.deleteAnalysis(id) }),
	})
}

var valueFields = map[string]func(*projects.Analysis) *projects.Value{
	"time":         func(a *projects.Analysis) *projects.Value { return &a.Time },
	"levels":       func(a *projects.Analysis) *projects.Value { return &a.Levels },
	"stop":         func(a *projects.Analysis) *projects.Value { return &a.Stop },
	"runs":         func(a *projects.Analysis) *projects.Value { return &a.Runs },
	"seed":         func(a *projects.Analysis) *projects.Value { return &a.Seed },
	"precision":    func(a *projects.Analysis) *projects.Value { return &a.Precision },
	"maxMarkings":  func(a *projects.Analysis) *projects.Value { return &a.MaxMarkings },
	"period":       func(a *projects.Analysis) *projects.Value { return &a.Period },
	"periods":      func(a *projects.Analysis) *projects.Value { return &a.Periods },
	"recovery":     func(a *projects.Analysis) *projects.Value { return &a.Recovery },
	"target":       func(a *projects.Analysis) *projects.Value { return &a.Target },
	"maxStates":    func(a *projects.Analysis) *projects.Value { return &a.MaxStates },
	"maxNodes":     func(a *projects.Analysis) *projects.Value { return &a.MaxNodes },
	"maxOrder":     func(a *projects.Analysis) *projects.Value { return &a.MaxOrder },
	"cutoff":       func(a *projects.Analysis) *projects.Value { return &a.Cutoff },
	"limit":        func(a *projects.Analysis) *projects.Value { return &a.Limit },
	"trial":        func(a *projects.Analysis) *projects.Value { return &a.Trial },
	"satisfaction": func(a *projects.Analysis) *projects.Value { return &a.Satisfaction },
}

func (s settings) rows(setting analysis.Setting) []widgets.Row {
	row := func(input widgets.Input) []widgets.Row {
		return []widgets.Row{s.Row(setting.Label, setting.Field, input)}
	}
	choose := func(options []string, at func(*projects.Analysis) *string) []widgets.Row {
		return row(s.Choice(setting.Field, setting.Default, options, field(s, at)))
	}
	list := func(at func(*projects.Analysis) **projects.Numbers) []widgets.Row {
		return s.numbers(setting, *at(s.spec), func(p *projects.Project, n *projects.Numbers) { *field(s, at)(p) = n })
	}
	switch setting.Field {
	case "model":
		subject, _ := projects.Subject(s.spec.Kind)
		return choose(slices.DeleteFunc(s.project.ModelIDs(), func(id string) bool {
			return s.project.Model(id).Kind != subject
		}),
			func(a *projects.Analysis) *string { return &a.Model })
	case "top":
		return choose(s.model.NodeIDs(), func(a *projects.Analysis) *string { return &a.Top })
	case "unknown":
		return choose(s.model.EventIDs(), func(a *projects.Analysis) *string { return &a.Unknown })
	case "combine":
		return choose([]string{"exact", "additive"}, func(a *projects.Analysis) *string { return &a.Combine })
	case "fuzzy":
		return choose(analysis.FuzzySweeps(), func(a *projects.Analysis) *string { return &a.Fuzzy })
	case "of":
		return choose(slices.DeleteFunc(s.project.AnalysisIDs(), func(id string) bool {
			return analysis.Wraps(s.project.Analysis(id).Kind)
		}),
			func(a *projects.Analysis) *string { return &a.Of })
	case "times":
		return list(func(a *projects.Analysis) **projects.Numbers { return &a.Times })
	case "domain":
		return list(func(a *projects.Analysis) **projects.Numbers { return &a.Domain })
	case "headways":
		return list(func(a *projects.Analysis) **projects.Numbers { return &a.Headways })
	case "offsets":
		return list(func(a *projects.Analysis) **projects.Numbers { return &a.Offsets })
	case "speeds":
		return list(func(a *projects.Analysis) **projects.Numbers { return &a.Speeds })
	case "requirements":
		return s.requirements()
	case "parameters":
		set := func(text string) error {
			return s.Change(setting.Field, func(p *projects.Project) error {
				p.Analysis(s.ID).Parameters = strings.FieldsFunc(text, func(r rune) bool {
					return strings.ContainsRune(" ,;", r)
				})
				return nil
			})
		}
		return row(widgets.Input{Value: joinList(s.spec.Parameters), Hint: setting.Default, Type: set, Finish: set})
	case "method":
		return choose(analysis.Methods(s.model.Kind), func(a *projects.Analysis) *string { return &a.Method })
	case "measures":
		return s.measures()
	case "show":
		return choose(s.values, func(a *projects.Analysis) *string { return &a.Show })
	case "vary":
		return s.vary()
	}
	return row(editor.Text(s.Sheet, setting.Field, setting.Default, field(s, valueFields[setting.Field])))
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
		rows = append(rows, s.numbers(analysis.Setting{Field: "vary " + entry.Name, Label: "   in"}, &entry.Value,
			func(p *projects.Project, n *projects.Numbers) { p.Analysis(s.ID).Vary[i].Value = *n })...)
	}
	add := s.Row("", "vary")
	if len(s.spec.Vary) < 2 {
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
