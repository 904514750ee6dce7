package compile

import (
	"errors"
	"fmt"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// ErrNoLaw is the problem of an event that has none. Its tree still has cut sets.
var ErrNoLaw = errors.New("the event has no law; give it one, such as repairable(1e-5, 0.5)")

func compileLaw(scope *expr.Scope, n *expr.Node) (event faulttree.Event, err error) {
	name, args := n.Call()
	kind := element.LawNamed(name)
	switch {
	case name == "":
		return event, fmt.Errorf("%s is not a law; write probability(%s) or exponential(%s)", n, n, n)
	case kind == nil:
		return event, fmt.Errorf("there is no law %q; %s", name, suggest.OneOf(name, lawNames()))
	case len(args) != len(kind.Form().Arguments):
		return event, fmt.Errorf("%s has %d arguments; write %s, with a point for decimals", n, len(args),
			element.Usage(kind.Form()))
	}
	event.Law = kind.Law
	event.House = kind.IsSwitch
	for i, arg := range args {
		formula, err := compileArgument(scope, kind, i, arg)
		if err == nil && kind.Law == faulttree.Periodic && i == firstTestArgument {
			event.First, err = scope.Constant(arg.String())
		} else {
			event.Args = append(event.Args, formula)
		}
		if err != nil {
			return event, element.InArgument(i, err)
		}
	}
	return event, nil
}

// The time of the first test places all the others, so it is a constant and not a formula.
const firstTestArgument = 2

func lawNames() []string {
	own := lists.Map(element.LawKinds, func(kind element.LawKind) string { return kind.Name })
	return append(own, lists.Map(element.Links, func(link element.Link) string { return link.Name })...)
}

// compileArgument holds every value that an argument of a law can take against its domain.
func compileArgument(scope *expr.Scope, kind *element.LawKind, place int, arg *expr.Node) (*expr.Formula, error) {
	compile := scope.Compile
	if kind.Law == faulttree.Varying {
		compile = scope.CompileTimed
	}
	formula, err := compile(arg)
	if err == nil {
		err = scope.CheckDimension(formula, element.Quantities[kind.Form().Arguments[place]].TimePower)
	}
	// The domain of a formula of the time is checked at each time.
	if err != nil || kind.Law == faulttree.Varying {
		return formula, err
	}
	if kind.IsSwitch {
		support, err := scope.Support(formula)
		if err == nil && (support.Width() > 0 || support.Low != 0 && support.Low != 1) {
			return formula, fmt.Errorf("a house event is 1 or 0, and %s is not; "+
				"use probability(%s) for anything between",
				formula, formula)
		}
	}
	return formula, element.CheckEnds(scope, formula, func(x float64) error { return kind.Law.Check(place, x) })
}

// formulaOf compiles a value that is to be a time, a rate or a pure number, by its power of time.
func formulaOf(scope *expr.Scope, v element.Value, power int) (*expr.Formula, error) {
	f, err := scope.Formula(string(v))
	if err != nil {
		return f, err
	}
	return f, scope.CheckDimension(f, power)
}
