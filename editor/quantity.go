package editor

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

// Quantity returns the inputs for a number that may become a parameter: a field,
// and a button that makes it fuzzy or crisp, or defines the name typed in it.
func (s Sheet) Quantity(
	name string, value projects.Value, set func(*projects.Project, projects.Value),
) []widgets.Input {
	usual := element.Quantities[name]
	isShare := usual.IsShare
	define := func(p *projects.Project, parameter string, value projects.Value) {
		x := projects.Parameter{Name: parameter, Value: value}
		switch usual.TimePower {
		case 1:
			x.Unit = p.Unit()
		case -1:
			x.Unit = "/" + p.Unit()
		}
		p.Parameters = append(p.Parameters, x)
		set(p, projects.Value(parameter))
	}
	hoist := func(p *projects.Project, value projects.Value) {
		define(p, projects.FreshName(expr.MakeName(usual.Stem+"_"+cmp.Or(s.Stem, s.ID)), p.ReservedNames("parameter")),
			value)
	}
	enter := func(finished bool) func(string) error {
		return func(text string) error {
			text, _ = expr.Tidy(text)
			if _, err := expr.Parse(text); err != nil {
				return err
			}
			shape, args := projects.Value(text).Call()
			isFuzzy := expr.IsFuzzyShape(shape) && len(args) > 0
			if isFuzzy && !finished {
				return errors.New("press Enter to make this fuzzy number a parameter")
			}
			if isFuzzy {
				return s.Change(name, func(p *projects.Project) error { hoist(p, projects.Value(text)); return nil })
			}
			return s.Change(name, func(p *projects.Project) error { set(p, projects.Value(text)); return nil })
		}
	}
	field := widgets.Input{Value: string(value), Type: enter(false), Finish: enter(true)}
	with := func(title, step string, edit func(*projects.Project) error) []widgets.Input {
		return []widgets.Input{
			field,
			widgets.Action(title, nil, func() error { return s.Host.Edit(Step{Name: step}, edit) }),
		}
	}
	word := strings.TrimSpace(string(value))
	isLiteral := len(expr.Names(string(value))) == 0
	switch parameter := s.Host.Project().Parameter(word); {
	case parameter == nil && expr.IsName(word) && !slices.Contains(s.Places, word):
		return with("Define", "add parameter", func(p *projects.Project) error {
			define(p, word, usual.Start)
			return nil
		})
	case usual.Crisp || strings.Contains(word, expr.Time):
	case isLiteral:
		return with("Fuzzy", "make fuzzy", func(p *projects.Project) error {
			wide, err := Widened(value, isShare)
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
				x.Value, err = Widened(x.Value, isShare)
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
	low := min(x/2, 2*x)
	high := max(x/2, 2*x)
	if isProbability {
		high = min(high, (1+x)/2)
	}
	if err == nil && x == 0 {
		err = errors.New("there is nothing between half and twice 0; type the range, as in tri(0, 1e-6, 1e-5)")
	}
	return projects.Call("tri", figure.Plain(low), figure.Plain(x), figure.Plain(high)), err
}
