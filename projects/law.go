package projects

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// Form is one way to write an event's law or a transition's delay.
type Form struct {
	Name      string
	Arguments []string
	// Repeats is how many of the last arguments may be given again and again.
	Repeats int
	law     faulttree.Law
}

// Fits reports whether the form takes so many arguments.
func (f Form) Fits(arguments int) bool {
	extra := arguments - len(f.Arguments)
	return extra == 0 || extra > 0 && f.Repeats > 0 && extra%f.Repeats == 0
}

func (f Form) usage() Value {
	if f.Repeats == 0 {
		return Call(f.Name, f.Arguments...)
	}
	return Call(f.Name, slices.Concat(f.Arguments, f.Arguments[len(f.Arguments)-f.Repeats:], []string{"…"})...)
}

// LawForms lists the laws that an event has of its own.
func LawForms() []Form {
	of := func(name string, law faulttree.Law) Form { return Form{name, law.Arguments(), 0, law} }
	return []Form{
		of("repairable", faulttree.Repairable),
		of("exponential", faulttree.Exponential),
		of("probability", faulttree.Fixed),
		of("tested", faulttree.Tested),
		of("periodic", faulttree.Periodic),
		of("weibull", faulttree.Weibull),
		of("varying", faulttree.Varying),
		{"house", []string{"state"}, 0, faulttree.Fixed},
		of("undeveloped", faulttree.Never),
		of("unknown", faulttree.Never),
	}
}

var lawForms = LawForms()

// Call takes apart a law, a delay or a fuzzy number. For any other value, or one
// that does not parse, name is empty.
func (v Value) Call() (name string, args []string) {
	n, err := expr.Parse(string(v))
	if err != nil {
		return "", nil
	}
	name, nodes := n.Call()
	return name, column(nodes, (*expr.Node).String)
}

// Call returns the value name(args...), or the bare name if there are none.
func Call(name string, args ...string) Value {
	if len(args) == 0 {
		return Value(name)
	}
	return Value(name + "(" + strings.Join(args, ", ") + ")")
}

// ErrNoLaw is the problem of an event that has none. Its tree still has cut sets.
var ErrNoLaw = errors.New("the event has no law; give it one, such as repairable(1e-5, 0.5)")

// ErrUnsupported marks what the format allows and this version cannot solve.
var ErrUnsupported = errors.New("this version of Ramify cannot solve it")

func compileLaw(scope *expr.Scope, n *expr.Node) (event faulttree.Event, err error) {
	name, args := n.Call()
	form := find(lawForms, func(f *Form) bool { return f.Name == name })
	switch {
	case name == "":
		return event, fmt.Errorf("%s is not a law; write probability(%s) or exponential(%s)", n, n, n)
	case form == nil:
		return event, fmt.Errorf("there is no law %q; %s", name,
			suggest.OneOf(name,
				append(column(lawForms, func(f Form) string { return f.Name }), "state", "marking", "gate")))
	case len(args) != len(form.Arguments):
		return event, fmt.Errorf("%s has %d arguments; write %s, with a point for decimals", n, len(args), form.usage())
	}
	event.Law = form.law
	event.House = name == "house"
	for i, arg := range args {
		var formula *expr.Formula
		if form.law == faulttree.Varying {
			formula, err = scope.CompileTimed(arg)
		} else {
			formula, err = scope.Compile(arg)
			if err == nil {
				err = form.check(scope, i, formula)
			}
		}
		if err == nil && i == 2 {
			event.First, err = scope.Constant(arg.String())
		} else {
			event.Args = append(event.Args, formula)
		}
		if err != nil {
			return event, &ArgumentError{i, err}
		}
	}
	return event, nil
}

// ArgumentError is a fault in one argument of a law.
type ArgumentError struct {
	Index int
	error
}

func (e *ArgumentError) Unwrap() error { return e.error }

// check holds every value that the argument can take against its domain.
func (f *Form) check(scope *expr.Scope, argument int, formula *expr.Formula) error {
	if f.Name == "house" {
		support, err := scope.Support(formula)
		if err == nil && (support.Width() > 0 || support.Low != 0 && support.Low != 1) {
			return fmt.Errorf("a house event is 1 or 0, and %s is not; use probability(%s) for anything between",
				formula, formula)
		}
	}
	return checkEnds(scope, formula, func(x float64) error { return f.law.Check(argument, x) })
}

// checkEnds holds the least and greatest value of a formula against a domain.
func checkEnds(scope *expr.Scope, formula *expr.Formula, check func(float64) error) error {
	support, err := scope.Support(formula)
	if err != nil {
		return err
	}
	for _, x := range []float64{support.Low, support.High} {
		switch err := check(x); {
		case err == nil:
		case support.Width() > 0:
			return fmt.Errorf("%s ranges from %s to %s, so at one end %w", formula, figure.Plain(support.Low),
				figure.Plain(support.High), err)
		case len(expr.Names(formula.String())) > 0:
			return fmt.Errorf("with %s %w", formula, err)
		default:
			return err
		}
	}
	return nil
}
