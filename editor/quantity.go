package editor

import (
	"cmp"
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
	"failure rate":  {"lambda", "1e-4", -1},
	"repair rate":   {"mu", "0.1", -1},
	"rate":          {"rate", "0.01", -1},
	"probability":   {"p", "1e-3", 0},
	"test interval": {"tau", "720", 1},
	"first test":    {"theta", "0", 1},
	"state":         {"on", "1", 0},
	"factor":        {"factor", "0.1", 0},
	"shape":         {"shape", "2", 0},
	"scale":         {"scale", "1e4", 1},
	"time":          {"time", "10", 1},
	"from":          {"from", "1", 1},
	"to":            {"to", "10", 1},
	"stages":        {"stages", "2", 0},
	"mu":            {"mu", "1", 0},
	"sigma":         {"sigma", "0.5", 0},
}

// Quantity returns the inputs for a number that may become a parameter: a field,
// and a button that makes it fuzzy or crisp, or defines the name typed in it.
func (s Sheet) Quantity(
	name string, value projects.Value, set func(*projects.Project, projects.Value),
) []widgets.Input {
	usual := customs[name]
	isShare := name == "probability" || name == "factor"
	define := func(p *projects.Project, parameter string, value projects.Value) {
		x := projects.Parameter{Name: parameter, Value: value}
		if usual.dimension != 0 {
			x.Unit = map[int]string{-1: "/", 1: ""}[usual.dimension] + p.Unit()
		}
		p.Parameters = append(p.Parameters, x)
		set(p, projects.Value(parameter))
	}
	hoist := func(p *projects.Project, value projects.Value) {
		define(p, projects.FreshName(expr.MakeName(usual.stem+"_"+cmp.Or(s.Stem, s.ID)), p.ReservedNames("parameter")),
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
			define(p, word, projects.Value(usual.value))
			return nil
		})
	case name == "state" || name == "stages" || name == "first test" || strings.Contains(word, expr.Time):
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
