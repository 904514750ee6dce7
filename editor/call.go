package editor

import (
	"errors"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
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
		choice.Options = append(choice.Options, element.TitleOf(form))
		if form.Name == name && form.Fits(len(args)) {
			current = &c.Forms[i]
			choice.Value = element.TitleOf(form)
		}
	}
	choice.Finish = func(chosen string) error {
		if current != nil && chosen == element.TitleOf(*current) {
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
	// firstRows holds the row in which each argument is written.
	var firstRows []int
	for i, argument := range current.Arguments {
		own := s.argumentRows(argument, args[i], func(p *projects.Project, v projects.Value) {
			changed := slices.Clone(args)
			changed[i] = string(v)
			c.Set(p, projects.Call(name, changed...))
		})
		firstRows = append(firstRows, len(rows))
		if len(own) > 1 && own[1].Inputs[0].Value != "" {
			firstRows[i]++
		}
		rows = append(rows, own...)
	}
	if problem, found := s.Problem(field); found {
		row := &rows[len(rows)-1]
		within, ok := errors.AsType[*projects.ArgumentError](problem.Cause)
		if ok && within.Index < len(firstRows) {
			row = &rows[firstRows[within.Index]]
		}
		row.Problem = Sentence(problem.Cause.Error())
		row.Warning = problem.Warning
	}
	return rows
}

// argumentRows returns the row of an argument. A rate that may be entered as a mean time has a second row for
// that, and the one of the two that is not in use shows what it comes to.
func (s Sheet) argumentRows(argument, text string, set func(*projects.Project, projects.Value)) []widgets.Row {
	label := strings.ToUpper(argument[:1]) + argument[1:]
	meanTime := element.MeanTimes[argument]
	if meanTime == "" {
		return []widgets.Row{widgets.Line(label, s.Quantity(argument, projects.Value(text), set)...)}
	}
	rate := text
	time, isTime := element.MeanTimeIn(text)
	if isTime {
		rate = ""
	} else {
		time = ""
	}
	setTime := func(p *projects.Project, v projects.Value) { set(p, projects.Value(element.RateOf(string(v)))) }
	rows := []widgets.Row{
		widgets.Line(label, s.Quantity(argument, projects.Value(rate), set)...),
		widgets.Line(meanTime, s.Quantity(meanTime, projects.Value(time), setTime)...),
	}
	p := s.Host.Project()
	scope := p.Scope()
	if f, err := scope.Formula(text); err == nil && scope.Crisp(f) > 0 {
		rows[0].Inputs[0].Hint = "= " + figure.Short(scope.Crisp(f)) + "/" + p.Unit()
		rows[1].Inputs[0].Hint = "= " + figure.Short(1/scope.Crisp(f)) + " " + p.Unit()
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
