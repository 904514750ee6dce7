package element

import (
	"strconv"
	"strings"

	"ramify/internal/units"
	"ramify/solvers/expr"
)

// ArgumentName returns that of the i-th argument of a form, whose last ones may repeat.
func ArgumentName(form Form, i int) string {
	for i >= len(form.Arguments) && form.Repeats > 0 {
		i -= form.Repeats
	}
	return form.Arguments[i]
}

// FormFitting returns the form of a law or a delay, with so many arguments if there is such a one.
// Those that share a name have arguments of the same dimensions.
func FormFitting(name string, arguments int) (Form, bool) {
	if law := LawFitting(name, arguments); law != nil {
		return law.Form(), true
	}
	for _, form := range delayForms {
		if form.Name == name {
			return form, true
		}
	}
	return Form{}, false
}

// Measure evaluates a crisp value that is to be a time, a rate or a pure number, by its power of time.
func Measure(scope *expr.Scope, v Value, power int) (float64, error) {
	f, err := scope.Formula(string(v))
	if err == nil {
		err = scope.CheckDimension(f, power)
	}
	if err != nil {
		return 0, err
	}
	return scope.Constant(string(v))
}

// Doubt returns the warning for a value whose parameters make it a time where a rate is wanted, or the reverse.
func Doubt(scope *expr.Scope, v Value, power int) error {
	f, err := scope.Formula(string(v))
	if err != nil {
		return nil // That is an error of its own.
	}
	return scope.DoubtDimension(f, power)
}

// DoubtArguments is Doubt for the compiled arguments of a law or a delay.
func DoubtArguments(scope *expr.Scope, form Form, formulas []*expr.Formula) error {
	for i, f := range formulas {
		if err := scope.DoubtDimension(f, Quantities[ArgumentName(form, i)].TimePower); err != nil {
			return InArgument(i, err)
		}
	}
	return nil
}

// SplitUnit takes apart a number with its unit, or a fuzzy number whose corners all have the same:
// tri(1 FIT, 2 FIT, 4 FIT) gives tri(1, 2, 4) and FIT. Any other value is returned whole.
// It is for values that name no parameter, since 2/h is taken to be a rate.
func SplitUnit(v Value) (bare Value, unit string) {
	shape, corners := v.Call()
	if !expr.IsFuzzyShape(shape) {
		return splitNumber(v)
	}
	for i, corner := range corners {
		number, own := splitNumber(Value(corner))
		if own == "" || i > 0 && own != unit {
			return v, ""
		}
		corners[i] = string(number)
		unit = own
	}
	return Call(shape, corners...), unit
}

func splitNumber(v Value) (bare Value, unit string) {
	n, err := expr.Parse(string(v))
	if err != nil {
		return v, ""
	}
	operator, _, _, args := n.Parts()
	if operator == "/" {
		operator += strings.TrimSpace(args[1].String())
	}
	if _, isUnit := units.Named(operator); !isUnit || len(args) == 0 {
		return v, ""
	}
	if inner, name, _, _ := args[0].Parts(); inner+name != "" {
		return v, ""
	}
	return Value(args[0].String()), operator
}

// JoinUnit is the reverse of SplitUnit.
func JoinUnit(bare Value, unit string) Value {
	shape, corners := bare.Call()
	if !expr.IsFuzzyShape(shape) {
		return Value(units.Attach(string(bare), unit))
	}
	for i, corner := range corners {
		corners[i] = units.Attach(corner, unit)
	}
	return Call(shape, corners...)
}

// Bracketed makes a formula fit to be a factor.
func Bracketed(text string) string {
	if _, err := strconv.ParseFloat(text, 64); err == nil || expr.IsName(text) {
		return text
	}
	return "(" + text + ")"
}
