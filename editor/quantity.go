package editor

import (
	"errors"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

// custom is what is usual for a quantity with a given name.
type custom struct {
	// stem begins the name of a parameter made for it.
	stem, value string
	// dimension is the power of time in its unit.
	dimension int
}

var customs = map[string]custom{
	"failure rate": {"lambda", "1e-4", -1}, "repair rate": {"mu", "0.1", -1}, "rate": {"lambda", "1e-4", -1},
	"probability": {"p", "1e-3", 0}, "test interval": {"tau", "720", 1}, "state": {"on", "1", 0},
	"shape": {"shape", "2", 0}, "scale": {"scale", "1e4", 1},
}

// Quantity returns the inputs for a number that may become a parameter: a field,
// and a button that makes it fuzzy or crisp, or defines the name typed in it.
func (s Sheet) Quantity(name string, value projects.Value, set func(*projects.Project, projects.Value)) []widgets.Input {
	usual := customs[name]
	define := func(p *projects.Project, parameter string, value projects.Value) {
		x := projects.Parameter{Name: parameter, Value: value}
		if usual.dimension != 0 {
			x.Unit = map[int]string{-1: "/", 1: ""}[usual.dimension] + p.Unit()
		}
		p.Parameters = append(p.Parameters, x)
		set(p, projects.Value(parameter))
	}
	hoist := func(p *projects.Project, value projects.Value) {
		define(p, projects.FreshName(expr.MakeName(usual.stem+"_"+s.ID), p.ParameterNames()), value)
	}
	enter := func(finished bool) func(string) error {
		return func(text string) error {
			text, _ = expr.Tidy(text)
			if _, err := expr.Parse(text); err != nil {
				return err
			}
			shape, args := projects.Value(text).Call()
			if isFuzzy := expr.IsFuzzyShape(shape) && len(args) > 0; isFuzzy && !finished {
				return errors.New("press Enter to make this fuzzy number a parameter")
			} else if isFuzzy {
				return s.Change(name, func(p *projects.Project) error { hoist(p, projects.Value(text)); return nil })
			}
			return s.Change(name, func(p *projects.Project) error { set(p, projects.Value(text)); return nil })
		}
	}
	field := widgets.Input{Value: string(value), Type: enter(false), Finish: enter(true)}
	with := func(title, step string, edit func(*projects.Project) error) []widgets.Input {
		return []widgets.Input{field, widgets.Action(title, nil, func() error { return s.Host.Edit(Step{Name: step}, edit) })}
	}
	word, isLiteral := strings.TrimSpace(string(value)), len(expr.Names(string(value))) == 0
	switch parameter := s.Host.Project().Parameter(word); {
	case parameter == nil && expr.IsName(word):
		return with("Define", "add parameter", func(p *projects.Project) error {
			define(p, word, projects.Value(usual.value))
			return nil
		})
	case name == "state" || name == "stages":
	case isLiteral:
		return with("Fuzzy", "make fuzzy", func(p *projects.Project) error {
			wide, err := Widened(value, name == "probability")
			hoist(p, wide)
			return err
		})
	case parameter != nil && len(expr.Names(string(parameter.Value))) == 0:
		title := "Fuzzy"
		if shape, _ := parameter.Value.Call(); expr.IsFuzzyShape(shape) {
			title = "Crisp"
		}
		return with(title, "make "+strings.ToLower(title), func(p *projects.Project) (err error) {
			if x := p.Parameter(word); title == "Crisp" {
				x.Value, err = Narrowed(x.Value)
			} else {
				x.Value, err = Widened(x.Value, name == "probability")
			}
			return err
		})
	}
	return []widgets.Input{field}
}

// Narrowed returns the crisp value of a number that names no parameter.
func Narrowed(v projects.Value) (projects.Value, error) {
	n, err := v.Literal()
	return projects.Number(n.Middle()), err
}

// Widened returns a triangle from half to twice a number that names no parameter.
func Widened(v projects.Value, isProbability bool) (projects.Value, error) {
	n, err := v.Literal()
	x := n.Middle()
	low, high := min(x/2, 2*x), max(x/2, 2*x)
	if isProbability {
		high = min(high, (1+x)/2)
	}
	if err == nil && x == 0 {
		err = errors.New("there is nothing between half and twice 0; type the range, as in tri(0, 1e-6, 1e-5)")
	}
	return projects.Call("tri", figure.Plain(low), figure.Plain(x), figure.Plain(high)), err
}

// Call returns the rows for a law or a delay: a choice of form, and a field for
// each argument. A value that fits no form is shown whole, to be corrected.
func (s Sheet) Call(label, field string, forms []projects.Form, at func(*projects.Project) *projects.Value) []widgets.Row {
	name, args := at(s.Host.Project()).Call()
	var names []string
	var current *projects.Form
	for i, form := range forms {
		if names = append(names, form.Name); form.Name == name && len(form.Arguments) == len(args) {
			current = &forms[i]
		}
	}
	choice := widgets.Input{Kind: widgets.Choice, Options: names, Finish: func(chosen string) error {
		return s.Change(field, func(p *projects.Project) error {
			*at(p) = recast(current, args, forms[slices.Index(names, chosen)])
			return nil
		})
	}}
	if current == nil {
		return []widgets.Row{widgets.Line(label, choice), s.Row("Written", field, Text(s, field, "", at))}
	}
	choice.Value = name
	rows := []widgets.Row{widgets.Line(label, choice)}
	for i, argument := range current.Arguments {
		rows = append(rows, widgets.Line(strings.ToUpper(argument[:1])+argument[1:], s.Quantity(argument, projects.Value(args[i]),
			func(p *projects.Project, v projects.Value) {
				changed := slices.Clone(args)
				changed[i] = string(v)
				*at(p) = projects.Call(name, changed...)
			})...))
	}
	if problem, found := s.Problem(field); found {
		row := &rows[0]
		if within, ok := errors.AsType[*projects.ArgumentError](problem.Cause); ok && within.Index+1 < len(rows) {
			row = &rows[within.Index+1]
		}
		row.Problem, row.Warning = Sentence(problem.Cause.Error()), problem.Warning
	}
	return rows
}

// recast returns a call of another form, keeping the arguments that mean the same.
func recast(old *projects.Form, args []string, form projects.Form) projects.Value {
	fresh := make([]string, len(form.Arguments))
	for i, argument := range form.Arguments {
		fresh[i] = customs[argument].value
		for j := 0; old != nil && j < len(args); j++ {
			if customs[old.Arguments[j]].stem == customs[argument].stem {
				fresh[i] = args[j]
			}
		}
	}
	return projects.Call(form.Name, fresh...)
}
