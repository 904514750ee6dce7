// Package columns defines the fields of each kind of element as the columns of a table, read and written as
// text. The window's tables, the inspector of several elements and the event sheets all go by it.
package columns

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/units"
	"ramify/projects"
	"ramify/solvers/expr"
)

// Row is one element, by its place in its list. Model is nil for a parameter.
type Row struct {
	Project *projects.Project
	Model   *projects.Model
	Index   int
}

// Column is one field.
type Column struct {
	Title string
	// TimePower is 1 if its bare numbers are times, and −1 if they are rates.
	TimePower int
	// IsProse is set for words that want room, and IsOwn for what no two elements should share.
	IsProse, IsOwn bool
	// IsFormula is set if it holds expressions, which have values.
	IsFormula bool
	// Options lists its values, if they are few.
	Options []string
	// Figure names the argument of a law or a delay that it shows, if any.
	Figure string

	Get func(Row) string
	// set is nil for a figure of an event, as those are set together, and for what cannot be changed.
	set func(Row, string) error
	// isMeanTime is set if it shows the reciprocal of its figure.
	isMeanTime bool
}

// Heading is the title with the unit of its bare numbers.
func (c *Column) Heading(p *projects.Project) string {
	if unit := units.Of(c.TimePower, p.Unit()); unit != "" {
		return c.Title + " (" + unit + ")"
	}
	return c.Title
}

// List is the table of one kind of element. Its first column names the element.
type List struct {
	Title string
	// Kind is that of its elements, as a problem names it.
	Kind    string
	Columns []Column
	// IDs names the elements, as problems do.
	IDs     func(*projects.Project, *projects.Model) []string
	Remarks func(Row) *projects.Remarks
}

// byModel holds the lists of each kind of model.
var byModel = map[string][]*List{
	projects.FaultTree:    {&Events, &gates},
	projects.BlockDiagram: {&blocks},
	projects.EventTree:    {&barriers, &branches, &sequences, &consequences},
	projects.Markov:       {&states, &chainTransitions},
	projects.PetriNet:     {&places, &netTransitions},
}

// Of returns the lists of a kind of model, and then that of the parameters.
func Of(modelKind string) []*List { return append(slices.Clone(byModel[modelKind]), &Parameters) }

// Column returns the place of the one with a title, or −1.
func (l *List) Column(title string) int {
	return slices.IndexFunc(l.Columns, func(c Column) bool { return c.Title == title })
}

// IsDefault reports whether a cell shows a number that nobody has entered.
func (l *List) IsDefault(r Row, column int) bool {
	defaults := element.DefaultsOf(l.Remarks(r))
	figure := l.Columns[column].Figure
	return len(defaults) > 0 && (figure == anyFigure || slices.Contains(defaults, figure))
}

// Agree reports whether two elements have the same in a column.
func (l *List) Agree(column int, a, b Row) bool {
	c := &l.Columns[column]
	if (l == &Events || l == &blocks) && (c.Figure != "" || c.Title == "Law") && event(a).Law == event(b).Law {
		return true // Taking both laws apart would be slow in a large selection.
	}
	return c.Get(a) == c.Get(b)
}

// anyFigure is the figure of a column that shows a whole delay.
const anyFigure = "*"

// Set writes some cells of a row, by the places of their columns.
func (l *List) Set(r Row, cells map[int]string) error {
	figures := element.Figures{}
	for _, i := range slices.Sorted(maps.Keys(cells)) {
		c := &l.Columns[i]
		text := strings.TrimSpace(cells[i])
		var err error
		switch {
		case c.set == nil && c.Figure != "":
			err = c.addFigure(figures, r, text)
		case text == c.Get(r) && c.Figure == "":
		case c.set == nil:
			err = errors.New("it cannot be changed here; use the diagram or the inspector")
		default:
			err = c.set(r, text)
		}
		if err != nil {
			return fmt.Errorf("%s of %s: %w", c.Title, l.Columns[0].Get(r), err)
		}
	}
	if len(figures) == 0 {
		return nil
	}
	if err := SetFigures(r, figures); err != nil {
		return fmt.Errorf("%s: %w", l.Columns[0].Get(r), err)
	}
	return nil
}

// words returns a column of text.
func words(title string, at func(Row) *string) Column {
	return Column{
		Title: title,
		Get:   func(r Row) string { return *at(r) },
		set: func(r Row, text string) error {
			*at(r) = text
			return nil
		},
	}
}

// formula returns a column of expressions, any of which may be empty.
func formula(title string, timePower int, at func(Row) *projects.Value) Column {
	return Column{
		Title:     title,
		TimePower: timePower,
		IsFormula: true,
		Get:       func(r Row) string { return string(*at(r)) },
		set: func(r Row, text string) (err error) {
			if text != "" {
				text, err = checked(text)
			}
			*at(r) = projects.Value(text)
			return err
		},
	}
}

// checked returns an expression with a point for any decimal comma, or why it cannot be read.
func checked(text string) (string, error) {
	_, err := expr.Parse(text)
	tidy, _ := expr.Tidy(text)
	return tidy, err
}

// nodeID returns the column in which a node is renamed.
func nodeID(get func(Row) string) Column {
	return Column{
		Title: "ID",
		IsOwn: true,
		Get:   get,
		set:   func(r Row, id string) error { return r.Project.RenameNode(r.Model.ID, get(r), id) },
	}
}

// around puts the columns that every element has before and after its own.
func around(id Column, remarks func(Row) *projects.Remarks, own ...Column) []Column {
	prose := func(title string, field func(*projects.Remarks) *string) Column {
		c := words(title, func(r Row) *string { return field(remarks(r)) })
		c.IsProse = true
		return c
	}
	description := prose("Description", func(r *projects.Remarks) *string { return &r.Label })
	description.IsOwn = true
	source := prose("Source", func(r *projects.Remarks) *string { return &r.Source })
	note := prose("Note", func(r *projects.Remarks) *string { return &r.Note })
	return slices.Concat([]Column{id, description}, own, []Column{source, note})
}
