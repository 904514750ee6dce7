package projects

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"ramify/internal/element"
	"ramify/internal/units"
	"ramify/solvers/expr"
)

// converter rewrites the values of a fragment so that they mean the same in any unit of time.
// It changes no digit: it spells out the unit that a bare number had.
type converter struct {
	scope *expr.Scope
	// unit is the fragment's unit of time. If isName is set, a parameter or a place is called so.
	unit   string
	isName bool
}

// convertFor makes a fragment fit to join a project with another unit of time.
func (f *Project) convertFor(p *Project) error {
	if f.Unit() == p.Unit() {
		return nil
	}
	m := &f.Models[0]
	c := converter{
		scope:  f.Scope().With(m.PlaceIDs()),
		unit:   f.Unit(),
		isName: f.defines(f.Unit()) || p.defines(f.Unit()),
	}
	refusal := func(where string, err error) error {
		return fmt.Errorf("what was copied counts time in %s and this project in %s, and in %s %w",
			f.Unit(), p.Unit(), where, err)
	}
	for i := range f.Parameters {
		if err := c.parameter(f, &f.Parameters[i]); err != nil {
			return refusal(f.Parameters[i].Name, err)
		}
	}
	if err := c.fields(reflect.ValueOf(m).Elem()); err != nil {
		return refusal(m.ID, err)
	}
	f.TimeUnit = p.Unit()
	return nil
}

// parameter leaves alone one that has no unit and names nothing: the values that use it are given the unit.
func (c converter) parameter(f *Project, x *Parameter) error {
	power := timePower(x.Unit)
	if power != units.Pure && f.IsLiteral(x.Value) {
		return nil
	}
	parts := []string{string(x.Value)}
	if shape, corners := x.Value.Call(); expr.IsFuzzyShape(shape) {
		parts = corners
	}
	// Its value will change as its dimension says, which is how the values that use it are judged.
	for _, part := range append(parts, x.Name) {
		formula, err := c.scope.Formula(part)
		if err != nil {
			return err
		}
		d := c.scope.Dimension(formula)
		if d.Mixed || d.Power != 0 && power == units.Pure && (x.Distribution != "" || x.Slider != nil) {
			return errMixed(string(x.Value))
		}
	}
	return nil
}

func errMixed(text string) error {
	return fmt.Errorf("the units of %s cannot be told; give each of its numbers a unit, and copy it again", text)
}

// fields converts every value within a model or one of its elements.
func (c converter) fields(v reflect.Value) (err error) {
	for i := 0; i < v.NumField() && err == nil; i++ {
		if !v.Field(i).CanSet() {
			continue
		}
		name, _, _ := strings.Cut(v.Type().Field(i).Tag.Get("json"), ",")
		if list := v.Field(i); list.Kind() == reflect.Slice && list.Type().Elem().Kind() == reflect.Struct {
			for k := 0; k < list.Len() && err == nil; k++ {
				err = c.fields(list.Index(k))
			}
			continue
		}
		eachValue(v.Field(i), func(value *Value) {
			if err == nil {
				*value, err = c.field(name, *value)
			}
		})
	}
	return err
}

// timePowers holds the fields of a model that are a time or a rate.
var timePowers = map[string]int{"step": units.Time, "duration": units.Time, "rate": units.Rate, "frequency": units.Rate}

func (c converter) field(name string, v Value) (Value, error) {
	switch name {
	case "law", "delay":
		return c.call(v)
	case "update":
		for _, assignment := range strings.Split(string(v), ";") {
			_, formula, _ := strings.Cut(assignment, "=")
			if same, err := c.number(formula, units.Pure); err != nil || same != formula {
				return v, errMixed(string(v))
			}
		}
		return v, nil
	}
	text, err := c.number(string(v), timePowers[name])
	return Value(text), err
}

// call converts the arguments of a law or a delay.
func (c converter) call(v Value) (Value, error) {
	name, args := v.Call()
	form, known := element.FormFitting(name, len(args))
	switch {
	case element.LinkNamed(name) != nil:
		return v, nil
	case !known || !form.Fits(len(args)) || slices.Contains(form.Arguments, "decay"):
		// The weight of each term of an expolynomial has a dimension of its own.
		return v, fmt.Errorf("%s cannot be converted; write it afresh here", v)
	}
	for i, arg := range args {
		argument := element.ArgumentName(form, i)
		converted, err := c.number(arg, element.Quantities[argument].TimePower)
		if err != nil {
			return v, err
		}
		if argument == "mu" { // It is the logarithm of a time.
			converted = fmt.Sprintf("%s + log(1 %s)", element.Bracketed(converted), c.unit)
		}
		args[i] = converted
	}
	return Call(name, args...), nil
}

// number multiplies a formula by the power of the old unit that it lacks.
func (c converter) number(text string, power int) (string, error) {
	if strings.TrimSpace(text) == "" {
		return text, nil
	}
	n, err := expr.Parse(text)
	if err != nil {
		return text, err
	}
	formula, err := c.scope.CompileTimed(n)
	if err != nil {
		return text, err
	}
	d := c.scope.Dimension(formula)
	lacking := float64(power) - d.Power
	_, notPlain := strconv.ParseFloat(n.String(), 64)
	switch {
	case d.Mixed:
		return text, errMixed(text)
	case lacking == 0:
		return text, nil
	case notPlain == nil && (power == units.Time || !c.isName):
		return units.Attach(n.String(), units.Of(power, c.unit)), nil
	case lacking == 1:
		return fmt.Sprintf("%s * 1 %s", element.Bracketed(n.String()), c.unit), nil
	case lacking == -1:
		return fmt.Sprintf("%s / 1 %s", element.Bracketed(n.String()), c.unit), nil
	}
	return fmt.Sprintf("%s * (1 %s) ^ %g", element.Bracketed(n.String()), c.unit, lacking), nil
}

// sameStep reports whether a fragment, in the project's unit by now, is sampled as a model is.
func (p *Project) sameStep(m *Model, f *Project) bool {
	if m.Step == "" || f.Models[0].Step == "" {
		return m.Step == f.Models[0].Step
	}
	own, ownErr := p.Scope().Constant(string(m.Step))
	other, otherErr := f.Scope().Constant(string(f.Models[0].Step))
	if ownErr != nil || otherErr != nil {
		return m.Step == f.Models[0].Step
	}
	return math.Abs(own-other) <= 1e-12*math.Abs(own)
}
