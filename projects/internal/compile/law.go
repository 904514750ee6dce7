package compile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// ErrNoLaw is the problem of an event that has none. Its tree still has cut sets.
var ErrNoLaw = errors.New("the event has no law; give it one, such as repairable(1e-5, 0.5)")

func compileLaw(scope *expr.Scope, n *expr.Node) (event faulttree.Event, err error) {
	name, args := n.Call()
	kind := element.LawFitting(name, len(args))
	switch {
	case name == "":
		return event, fmt.Errorf("%s is not a law; write probability(%s) or exponential(%s)", n, n, n)
	case kind == nil:
		return event, fmt.Errorf("there is no law %q; %s", name, suggest.OneOf(name, lawNames()))
	case len(args) != len(kind.Form().Arguments):
		return event, fmt.Errorf("%s has %d arguments; write %s, with a point for decimals", n, len(args),
			usages(name))
	}
	event.Law = kind.Law
	event.House = kind.IsSwitch
	for i, arg := range args {
		formula, err := compileArgument(scope, kind, i, arg)
		if err == nil && kind.Law.IsTested() && i == firstTestArgument {
			event.First, err = scope.Constant(arg.String())
		}
		if kind.Law != faulttree.Periodic || i != firstTestArgument {
			event.Args = append(event.Args, formula)
		}
		if err != nil {
			return event, element.InArgument(i, err)
		}
	}
	if kind.Law == faulttree.ProofTested {
		return event, checkProofTest(scope, kind.Form(), event.Args)
	}
	return event, nil
}

// usages shows each way in which a law of some name is written.
func usages(name string) string {
	var all []string
	for _, kind := range element.LawKinds {
		if kind.Name == name {
			all = append(all, string(element.Usage(kind.Form())))
		}
	}
	return strings.Join(all, " or ")
}

// checkProofTest holds its arguments against each other.
func checkProofTest(scope *expr.Scope, form element.Form, args []*expr.Formula) error {
	place := func(name string) int { return slices.Index(form.Arguments, name) }
	// Each support has been found before, when its argument was checked.
	interval, _ := scope.Support(args[place("test interval")])
	duration, _ := scope.Support(args[place("test duration")])
	up, _ := scope.Support(args[place("up in test")])
	switch {
	case duration.High >= interval.Low:
		return element.InArgument(place("test duration"), fmt.Errorf("a test may last %s and its interval be %s; "+
			"make the test shorter than the interval", figure.Plain(duration.High), figure.Plain(interval.Low)))
	case up.Width() > 0 || up.Low != 0 && up.Low != 1:
		return element.InArgument(place("up in test"),
			errors.New("a unit is up during its test or it is not; write 1 or 0"))
	}
	return nil
}

// The time of the first test places all the others, so it is a constant and not a formula.
const firstTestArgument = 2

func lawNames() []string {
	own := lists.Map(element.LawKinds, func(kind element.LawKind) string { return kind.Name })
	return append(slices.Compact(own), lists.Map(element.Links, func(link element.Link) string { return link.Name })...)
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
