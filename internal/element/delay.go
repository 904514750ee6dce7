package element

import (
	"fmt"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/solvers/delay"
	"ramify/solvers/expr"
)

// DelayForms lists the ways to write a delay.
func DelayForms() (forms []Form) {
	for kind := range delay.Kinds {
		arguments, repeats := kind.Arguments()
		forms = append(forms, Form{Name: kind.String(), Arguments: arguments, Repeats: repeats})
	}
	return forms
}

var delayForms = DelayForms()

// CompileDelay reads a delay, and holds its arguments against their domains.
func CompileDelay(scope *expr.Scope, v Value) (kind delay.Kind, formulas []*expr.Formula, err error) {
	n, err := expr.Parse(string(v))
	if err != nil {
		return 0, nil, err
	}
	name, args := n.Call()
	i := slices.IndexFunc(delayForms, func(f Form) bool { return f.Name == name })
	switch {
	case name == "":
		return 0, nil, fmt.Errorf("%s is not a delay; write deterministic(%s) or exponential(%s)", n, n, n)
	case i < 0:
		return 0, nil, fmt.Errorf("there is no delay %q; %s", name,
			suggest.OneOf(name, lists.Map(delayForms, func(f Form) string { return f.Name })))
	case !delayForms[i].Fits(len(args)):
		return 0, nil, fmt.Errorf("%s has %d arguments; write %s, with a point for decimals", n, len(args),
			Usage(delayForms[i]))
	}
	kind = delay.Kind(i)
	var crisp []float64
	// What depends on a marking is checked in each marking.
	varies := false
	for i, arg := range args {
		formula, err := scope.Compile(arg)
		if err == nil {
			err = scope.CheckDimension(formula, Quantities[ArgumentName(delayForms[kind], i)].TimePower)
		}
		varies = varies || err == nil && scope.Variables(formula) != nil
		if err == nil && scope.Variables(formula) == nil {
			err = CheckEnds(scope, formula, func(x float64) error { return kind.Check(i, x) })
		}
		if err == nil && kind == delay.Erlang && i == 0 && !varies {
			_, err = scope.Constant(arg.String())
		}
		if err != nil {
			return 0, nil, &ArgumentError{i, err}
		}
		formulas = append(formulas, formula)
		crisp = append(crisp, scope.Crisp(formula))
	}
	if !varies {
		_, err = delay.New(kind, crisp)
	}
	return kind, formulas, err
}

// Distribution returns a delay with the crisp values of the parameters.
func (v Value) Distribution(scope *expr.Scope) (delay.Delay, error) {
	kind, formulas, err := CompileDelay(scope, v)
	if err != nil {
		return delay.Delay{}, err
	}
	return delay.New(kind, lists.Map(formulas, scope.Crisp))
}

// ArgumentError is a fault in one argument of a law.
type ArgumentError struct {
	Index int
	error
}

func (e *ArgumentError) Unwrap() error { return e.error }

// CheckEnds holds the least and greatest value of a formula against a domain.
func CheckEnds(scope *expr.Scope, formula *expr.Formula, check func(float64) error) error {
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

// InArgument marks an error as the fault of one argument.
func InArgument(index int, err error) error { return &ArgumentError{index, err} }

// DoubtDelay is Doubt for a compiled delay.
func DoubtDelay(scope *expr.Scope, kind delay.Kind, formulas []*expr.Formula) error {
	return DoubtArguments(scope, delayForms[kind], formulas)
}
