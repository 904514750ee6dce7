package projects

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"

	"cmp"

	"ramify/solvers/expr"
)

// ErrUnsupported marks what the format allows and this version cannot solve.
var ErrUnsupported = errors.New("this version of Ramify cannot solve it")

// Stops returns the rising values of the parameter's slider, or nil if it names none.
func (x *Parameter) Stops(scope *expr.Scope) ([]float64, error) {
	if x.Slider == nil {
		return nil, nil
	}
	span := *x.Slider
	span.Points = cmp.Or(span.Points, "101")
	stops, err := x.inOwnUnit(&Numbers{Span: span}, scope)
	if err == nil && stops[0] >= stops[len(stops)-1] {
		err = errors.New("it does not rise; put its lower end first")
	}
	return stops, err
}

// Check lists the problems of the parameters and models. Those of analyses are
// found by preparing to run them.
func (p *Project) Check(scope *expr.Scope) Problems {
	problems := p.CheckUnits()
	for i, x := range p.Parameters {
		if _, err := scope.Value(i); err != nil {
			problems = append(problems, Problem{Kind: "parameter", ID: x.Name, Field: "value", Cause: err})
		}
		problems = append(problems, p.CheckDistribution(i, scope)...)
		if _, err := x.Stops(scope); err != nil {
			problems = append(problems, Problem{
				Warning: true,
				Kind:    "parameter",
				ID:      x.Name,
				Field:   "slider",
				Cause:   err,
			})
		}
	}
	problems = append(problems, element.CheckIDs("model", p.ModelIDs())...)
	problems = append(problems, element.CheckIDs("analysis", p.AnalysisIDs())...)
	problems = append(problems, p.checkScenarios()...)
	problems = append(problems, p.checkSources()...)
	for i := range p.Models {
		m := &p.Models[i]
		problems = append(problems, m.kind().check(p, m, scope)...)
	}
	return slices.DeleteFunc(problems, Problem.Inherited)
}

// CheckUnits finds a unit of time that does not exist, and units that look
// convertible but are only labels.
func (p *Project) CheckUnits() (problems Problems) {
	if seconds[p.Unit()] == 0 {
		return Problems{{Kind: "project", Field: "timeUnit",
			Cause: fmt.Errorf("there is no unit %q; use one of %s", p.TimeUnit, strings.Join(TimeUnits(), ", "))}}
	}
	for _, x := range p.Parameters {
		if meant := meantUnit(x.Unit); p.Scale(meant) != 1 && p.Scale(x.Unit) == 1 {
			problems = append(problems, Problem{
				Warning: true,
				Kind:    "parameter",
				ID:      x.Name,
				Field:   "unit",
				Cause: fmt.Errorf("%q is only a label, so the value is not converted to %s; "+
					"write %q to have it converted", x.Unit, p.Unit(), meant),
			})
		}
	}
	return problems
}
