package editor

import (
	"errors"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/projects"
	"ramify/widgets"
)

// Callable is a field that holds a law or a delay.
type Callable struct {
	Forms []projects.Form
	Value projects.Value
	Set   func(*projects.Project, projects.Value)
	// Recast proposes a value in another form.
	Recast func(old projects.Value, form projects.Form) projects.Value
}

// Call returns the rows for a law or a delay: a choice of form, and a field for
// each argument. A value with any number of them, or that fits no form, is shown whole.
func (s Sheet) Call(label, field string, c Callable) []widgets.Row {
	name, args := c.Value.Call()
	set := func(v projects.Value) error {
		return s.Change(field, func(p *projects.Project) error { c.Set(p, v); return nil })
	}
	choice := widgets.Input{Kind: widgets.Choice}
	var current *projects.Form
	for i, form := range c.Forms {
		choice.Options = append(choice.Options, form.Name)
		if form.Name == name && form.Fits(len(args)) {
			current = &c.Forms[i]
			choice.Value = name
		}
	}
	choice.Finish = func(chosen string) error {
		if current != nil && chosen == name {
			return nil
		}
		return set(c.Recast(c.Value, c.Forms[slices.Index(choice.Options, chosen)]))
	}
	rows := []widgets.Row{widgets.Line(label, choice)}
	if current == nil || current.Repeats > 0 {
		write := func(text string) error {
			if err := checkSyntax(field, projects.Value(text)); err != nil {
				return err
			}
			return set(projects.Value(strings.TrimSpace(text)))
		}
		whole := widgets.Input{Value: string(c.Value), Finish: write, Type: func(text string) error {
			// Were it to take another form just now, this field would go from under the cursor.
			if typed, _ := projects.Value(text).Call(); current == nil || typed != name {
				return errors.New("press Enter when it is complete")
			}
			return write(text)
		}}
		return append(rows, s.Row("Written", field, whole))
	}
	for i, argument := range current.Arguments {
		rows = append(rows,
			widgets.Line(strings.ToUpper(argument[:1])+argument[1:], s.Quantity(argument, projects.Value(args[i]),
				func(p *projects.Project, v projects.Value) {
					changed := slices.Clone(args)
					changed[i] = string(v)
					c.Set(p, projects.Call(name, changed...))
				})...))
	}
	if problem, found := s.Problem(field); found {
		row := &rows[len(rows)-1]
		within, ok := errors.AsType[*projects.ArgumentError](problem.Cause)
		if ok && within.Index+1 < len(rows) {
			row = &rows[within.Index+1]
		}
		row.Problem = Sentence(problem.Cause.Error())
		row.Warning = problem.Warning
	}
	return rows
}

// WithSameArguments returns a way to recast that keeps the arguments whose names stay.
func WithSameArguments(forms []projects.Form) func(projects.Value, projects.Form) projects.Value {
	return func(old projects.Value, form projects.Form) projects.Value {
		name, args := old.Call()
		i := slices.IndexFunc(forms, func(f projects.Form) bool { return f.Name == name && f.Fits(len(args)) })
		fresh := make([]string, len(form.Arguments))
		for k, argument := range form.Arguments {
			fresh[k] = string(element.Quantities[argument].Start)
			if i >= 0 && slices.Contains(forms[i].Arguments, argument) {
				fresh[k] = args[slices.Index(forms[i].Arguments, argument)]
			}
		}
		return projects.Call(form.Name, fresh...)
	}
}
