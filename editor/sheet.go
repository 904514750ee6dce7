package editor

import (
	"reflect"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

// Sheet makes the inspector's rows for one element. Each input is given a
// function that finds its field in any copy of the project.
type Sheet struct {
	Host Host
	// Model, Kind and ID name the element as its problems do.
	Model, Kind, ID string
	// Stem stands for ID, if it is set, in the names of parameters made for the element.
	Stem string
	// Places are names that its expressions may use beside the parameters.
	Places []string
}

// Change edits the element. Changes in a row to one field are one undo step.
func (s Sheet) Change(field string, edit func(*projects.Project) error) error {
	return s.Host.Edit(Step{
		Name:  "change " + field,
		Merge: strings.Join([]string{s.Model, s.Kind, s.ID, field}, "\n"),
	}, edit)
}

// Problem returns the element's first problem in a field.
func (s Sheet) Problem(field string) (projects.Problem, bool) {
	problems := s.Host.Problems()
	i := slices.IndexFunc(problems, func(p projects.Problem) bool {
		return p.Kind == s.Kind && p.ID == s.ID && p.Field == field && (p.Model == s.Model || s.Model == "")
	})
	if i < 0 {
		return projects.Problem{}, false
	}
	return problems[i], true
}

// Row returns a row that shows the problem of a field.
func (s Sheet) Row(label, field string, inputs ...widgets.Input) widgets.Row {
	row := widgets.Line(label, inputs...)
	if problem, found := s.Problem(field); found {
		row.Problem = Sentence(problem.Cause.Error())
		row.Warning = problem.Warning
	}
	return row
}

// plainWords are those that messages begin with, and that are no names.
var plainWords = strings.Fields("a an at it its no the arc place other only inhibitor read not there this two " +
	"with what where by in of model gate event state transition parameter analysis project")

// Sentence gives a message its full stop, and a capital if it begins with a
// plain word rather than with a name.
func Sentence(text string) string {
	first, _, _ := strings.Cut(text, " ")
	if slices.Contains(plainWords, first) {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	if text == "" || strings.ContainsAny(text[len(text)-1:], ".?") {
		return text
	}
	return text + "."
}

// Heading returns the title row, with any problem of the element as a whole.
func (s Sheet) Heading(title string) widgets.Row {
	return s.Row("", "", widgets.Title(title).Inputs...)
}

// Name returns the row in which the element is renamed.
func (s Sheet) Name(rename func(name string) error) widgets.Row {
	label := "ID"
	if s.Kind == "parameter" {
		label = "Name"
	}
	return s.Row(label, "id", widgets.Input{Value: s.ID, Finish: func(name string) error {
		return rename(strings.TrimSpace(name))
	}})
}

// Text returns an input for words or for an expression, applied as it is typed.
func Text[T ~string](s Sheet, field, hint string, at func(*projects.Project) *T) widgets.Input {
	set := func(text string) error {
		if err := checkSyntax(field, T(text)); err != nil {
			return err
		}
		return s.Change(field, func(p *projects.Project) error {
			*at(p) = T(strings.TrimSpace(text))
			return nil
		})
	}
	return widgets.Input{Value: string(*at(s.Host.Project())), Hint: hint, Type: set, Finish: set}
}

// checkSyntax refuses an expression that cannot be read. Words, an empty field and a net's updates are none.
func checkSyntax[T ~string](field string, text T) error {
	if reflect.TypeFor[T]() != reflect.TypeFor[projects.Value]() || field == "update" ||
		strings.TrimSpace(string(text)) == "" {
		return nil
	}
	_, err := expr.Parse(string(text))
	return err
}

// Choice returns an input for one of options, or for none if there is a hint.
func (s Sheet) Choice(field, hint string, options []string, at func(*projects.Project) *string) widgets.Input {
	input := Text(s, field, hint, at)
	input.Kind = widgets.Choice
	input.Options = options
	input.Type = nil
	return input
}

// Label returns the row for the element's label.
func (s Sheet) Label(at func(*projects.Project) *projects.Remarks) widgets.Row {
	input := Text(s, "label", "", func(p *projects.Project) *string { return &at(p).Label })
	return widgets.Line("Description", input)
}

// Notes returns the rows for the element's source and note.
func (s Sheet) Notes(at func(*projects.Project) *projects.Remarks) []widgets.Row {
	source := Text(s, "source", "where it comes from", func(p *projects.Project) *string { return &at(p).Source })
	note := Text(s, "note", "", func(p *projects.Project) *string { return &at(p).Note })
	comment := Text(s, "comment", "a reviewer's", func(p *projects.Project) *string { return &at(p).Comment })
	source.Kind = widgets.Prose
	note.Kind = widgets.Prose
	comment.Kind = widgets.Prose
	rows := []widgets.Row{widgets.Line("Source", source)}
	if remarks := at(s.Host.Project()); remarks.SourceValue != "" && remarks.Source != "" {
		confirm := widgets.Action("Confirm the source", nil, func() error {
			return s.Host.Edit(Step{Name: "confirm source"}, func(p *projects.Project) error {
				at(p).SourceValue = ""
				return nil
			})
		})
		rows = append(rows, widgets.Row{
			Key:     "confirm",
			Inputs:  []widgets.Input{confirm},
			Warning: true,
			Problem: "The source was given for " + remarks.SourceValue + ". Confirm that it holds for the new value " +
				"too, or change it.",
		})
	}
	return append(rows, widgets.Line("Note", note), widgets.Line("Comment", comment))
}

// Defaults returns the row that tells of numbers which nobody has entered, if the element has any.
func (s Sheet) Defaults(at func(*projects.Project) *projects.Remarks) []widgets.Row {
	remarks := at(s.Host.Project())
	if remarks.Defaults == "" {
		return nil
	}
	confirm := widgets.Action("Confirm the defaults", nil, func() error {
		return s.Host.Edit(Step{Name: "confirm defaults"}, func(p *projects.Project) error {
			at(p).Defaults = ""
			return nil
		})
	})
	return []widgets.Row{{
		Key:     "defaults",
		Inputs:  []widgets.Input{confirm},
		Warning: true,
		Problem: Sentence(element.DescribeDefaults(remarks)),
	}}
}
