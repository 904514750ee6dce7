package editor

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"ramify/internal/columns"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/units"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets"
)

// Quantity returns the inputs for a number that may become a parameter: a field, the unit of a bare number in
// it, and a button that makes it fuzzy or crisp, or defines the name typed in it.
func (s Sheet) Quantity(
	name string, value projects.Value, set func(*projects.Project, projects.Value),
) []widgets.Input {
	q := quantity{Sheet: s, name: name, value: value, set: set}
	inputs := []widgets.Input{{Value: string(value), Type: q.entry(false), Finish: q.entry(true)}}
	p := s.Host.Project()
	if _, notBare := value.Literal(); notBare == nil && element.Quantities[name].TimePower != units.Pure {
		unit := units.Of(element.Quantities[name].TimePower, p.Unit())
		inputs = append(inputs, widgets.Input{Kind: widgets.Caption, Value: unit})
	}
	if title, step, edit := q.offer(); edit != nil {
		inputs = append(inputs, widgets.Action(title, nil, func() error { return s.Host.Edit(Step{Name: step}, edit) }))
	}
	return inputs
}

// quantity is one of element.Quantities in an element.
type quantity struct {
	Sheet
	name  string
	value projects.Value
	set   func(*projects.Project, projects.Value)
}

// hoist makes a value a parameter, which then stands in the field.
func (q quantity) hoist(p *projects.Project, value projects.Value) {
	q.set(p, projects.Value(columns.AddParameter(p, q.name, cmp.Or(q.Stem, q.ID), value)))
}

func (q quantity) entry(finished bool) func(string) error {
	return func(text string) error {
		text, _ = expr.Tidy(text)
		if text == "" && q.value == "" {
			return nil
		}
		if _, err := expr.Parse(text); err != nil {
			return err
		}
		becomesParameter := columns.IsFuzzy(projects.Value(text))
		if becomesParameter && !finished {
			return errors.New("press Enter to make this fuzzy number a parameter")
		}
		return q.Change(q.name, func(p *projects.Project) error {
			if becomesParameter {
				q.hoist(p, projects.Value(text))
			} else {
				q.set(p, projects.Value(text))
			}
			return nil
		})
	}
}

// offer returns the button that suits the value, if any.
func (q quantity) offer() (title, step string, edit func(*projects.Project) error) {
	usual := element.Quantities[q.name]
	project := q.Host.Project()
	word := strings.TrimSpace(string(q.value))
	switch parameter := project.Parameter(word); {
	case parameter == nil && expr.IsName(word) && !slices.Contains(q.Places, word):
		return "Define", "add parameter", func(p *projects.Project) error {
			p.Parameters = append(p.Parameters, columns.NewParameter(p, q.name, word, usual.Start))
			return nil
		}
	case usual.Crisp:
	case canBeReshaped(project, q.value) && !slices.ContainsFunc(expr.Names(word), q.isPlace):
		return "Fuzzy", "make fuzzy", func(p *projects.Project) error {
			wide, err := Widened(q.value, usual.IsShare)
			q.hoist(p, wide)
			return err
		}
	case parameter == nil || !canBeReshaped(project, parameter.Value):
	case columns.IsFuzzy(parameter.Value):
		return "Crisp", "make crisp", func(p *projects.Project) (err error) {
			p.Parameter(word).Value, err = Narrowed(parameter.Value)
			return err
		}
	default:
		return "Fuzzy", "make fuzzy", func(p *projects.Project) (err error) {
			p.Parameter(word).Value, err = Widened(parameter.Value, usual.IsShare)
			return err
		}
	}
	return "", "", nil
}

func (q quantity) isPlace(name string) bool { return slices.Contains(q.Places, name) }

// canBeReshaped reports whether a value names nothing, and has at most one unit.
func canBeReshaped(p *projects.Project, v projects.Value) bool {
	bare, _ := element.SplitUnit(v)
	_, err := bare.Literal()
	return err == nil && p.IsLiteral(v)
}

// Narrowed returns the crisp value of a number that names no parameter.
func Narrowed(v projects.Value) (projects.Value, error) {
	bare, unit := element.SplitUnit(v)
	n, err := bare.Literal()
	return element.JoinUnit(projects.Number(n.Middle()), unit), err
}

// Widened returns a triangle from half to twice a number that names no parameter.
func Widened(v projects.Value, isProbability bool) (projects.Value, error) {
	bare, unit := element.SplitUnit(v)
	n, err := bare.Literal()
	x := n.Middle()
	low := min(x/2, 2*x)
	high := max(x/2, 2*x)
	if isProbability {
		high = min(high, (1+x)/2)
	}
	if err == nil && x == 0 {
		err = errors.New("there is nothing between half and twice 0; type the range, as in tri(0, 1e-6, 1e-5)")
	}
	triangle := projects.Call("tri", figure.Plain(low), figure.Plain(x), figure.Plain(high))
	return element.JoinUnit(triangle, unit), err
}
