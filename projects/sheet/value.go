package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
)

// read gives a parameter what its row says.
func (t *parameterTable) read(p *projects.Project, r row, x *projects.Parameter) {
	if !t.isComputed(r) {
		return
	}
	value, isDuration, sound := t.readValue(r, x)
	if !sound {
		return
	}
	unitText, at, err := t.unitOf(p, r, x, isDuration)
	if err == nil {
		value, err = t.inOwnUnit(p, r, x, value, unitText)
	}
	if err != nil {
		t.fail(r, at, err)
		return
	}
	if !value.Same(x.Value) {
		x.Value = value
	}
	for column, field := range map[string]*string{
		"source":       &x.Source,
		"label":        &x.Label,
		"distribution": (*string)(&x.Distribution),
	} {
		text := strings.ReplaceAll(t.text(r, column), "\r\n", "\n")
		if text != "" && text != strings.TrimSpace(*field) {
			*field = text
		}
	}
}

// readValue joins the number columns into one value.
func (t *parameterTable) readValue(r row, x *projects.Parameter) (value projects.Value, isDuration, sound bool) {
	var numbers [4]string
	for i, column := range numberColumns {
		number, duration, err := t.number(r, column)
		if err == nil && number != "" && duration != isDuration && numbers != [4]string{} {
			err = errors.New("only some of the row's numbers are formatted as durations; format them all alike")
		}
		if err != nil {
			t.fail(r, t.columns[column], err)
			return "", false, false
		}
		numbers[i] = number
		isDuration = isDuration || duration
	}
	plain := numbers[0]
	low := numbers[1]
	mode := numbers[2]
	high := numbers[3]
	middle := cmp.Or(plain, mode)
	errOneEnd := errors.New("the other end of the range is missing; give both low and high, or neither")
	switch {
	case plain != "" && mode != "" && plain != mode:
		t.fail(r, t.columns["value"], fmt.Errorf("the value is %s and the mode %s; clear one", plain, mode))
	case low == "" && high != "":
		t.fail(r, t.columns["high"], errOneEnd)
	case low != "" && high == "":
		t.fail(r, t.columns["low"], errOneEnd)
	case low != "" && middle != "":
		return projects.Call("tri", low, middle, high), isDuration, true
	case low != "":
		return projects.Call("interval", low, high), isDuration, true
	case middle == "" && x.Value != "":
		t.fail(r, t.columns["name"], fmt.Errorf("%s has no value; give it one, or remove the row", x.Name))
	default:
		return projects.Value(middle), isDuration, true
	}
	return "", false, false
}

func sameUnit(a, b string) bool {
	first, known := parseUnit(a)
	second, _ := parseUnit(b)
	return a == b || known && first.power == second.power && math.Abs(first.size/second.size-1) < 1e-12
}

// unitOf returns the unit that a row's numbers are in, or "" for the parameter's own, and the column that says so.
func (t *parameterTable) unitOf(
	p *projects.Project, r row, x *projects.Parameter, isDuration bool,
) (string, int, error) {
	text := t.text(r, "unit")
	at, hasColumn := t.columns["unit"]
	if text == "" && (t.unit != "" || isDuration) {
		at = t.firstNumberColumn(r)
	}
	if isDuration {
		if given, known := parseUnit(cmp.Or(text, t.unit, "d")); !known || given.power < 0 {
			return "", at, fmt.Errorf("the value shows a duration, and its unit is %s; enter a plain number",
				cmp.Or(text, t.unit))
		}
		return "d", at, nil
	}
	if text != "" && t.unit != "" && !sameUnit(text, t.unit) {
		return "", at, fmt.Errorf("it is %s, and the heading says %s; remove one", text, t.unit)
	}
	if text == "" && t.unit == "" && hasColumn && p.Scale(x.Unit) != 1 {
		return "", at, fmt.Errorf("it is empty, so %s could be in %s as before or in the project's unit; "+
			"write its unit", x.Name, x.Unit)
	}
	return cmp.Or(text, t.unit), at, nil
}

// inOwnUnit converts a value to the parameter's unit. A parameter that has none that is converted gets one.
func (t *parameterTable) inOwnUnit(
	p *projects.Project, r row, x *projects.Parameter, value projects.Value, text string,
) (projects.Value, error) {
	if text == "" || text == strings.TrimSpace(x.Unit) {
		return value, nil
	}
	given, known := parseUnit(text)
	own, hasOwn := converted(x.Unit)
	switch {
	case !known && hasOwn:
		return "", fmt.Errorf("%q is no unit that can be converted to %s, which %s is in; write one such as h, days, "+
			"1/h, FIT or "+
			"per million hours, and give the number in that", text, x.Unit, x.Name)
	case !known:
		t.note("the unit of %s is now %q, which is only a label; its value is not converted", x.Name, text)
		x.Unit = text
		return value, nil
	case hasOwn && given.power != own.power:
		return "", fmt.Errorf("%s is in %s, and of that and %s one is a time and the other a rate; correct the unit",
			x.Name, x.Unit, text)
	case !hasOwn:
		own = t.adopt(p, x, given)
	}
	factor := figure.Round(given.size/own.size, 15)
	if factor == 1 {
		return value, nil
	}
	if t.text(r, "distribution") != "" && !x.Distribution.Same(projects.Value(t.text(r, "distribution"))) {
		return "", fmt.Errorf("a distribution in %s cannot be converted to %s, which %s is in; "+
			"give the row in that unit", text, x.Unit, x.Name)
	}
	scaled, err := multiplied(value, factor)
	if err == nil && scaled != value {
		t.note("%s is given as %s %s, and is converted to %s %s", x.Name, value, text, scaled, x.Unit)
	}
	return scaled, err
}

// adopt gives a parameter the unit that is nearest to a given one.
func (t *parameterTable) adopt(p *projects.Project, x *projects.Parameter, given unit) unit {
	name := given.nearest
	if x.Distribution != "" || x.Slider != nil {
		// Those are in the project's unit so far, and must stay so.
		name = p.Unit()
		if given.power < 0 {
			name = "/" + name
		}
	}
	if x.Value != "" {
		t.note("the unit of %s is now %s", x.Name, name)
	}
	x.Unit = name
	own, _ := converted(name)
	return own
}

// multiplied returns a number, a fuzzy number or a formula times a factor.
func multiplied(value projects.Value, factor float64) (projects.Value, error) {
	if _, unit := element.SplitUnit(value); unit != "" {
		return value, nil // It is in that unit wherever it stands.
	}
	if _, err := value.Literal(); err != nil && len(expr.Names(string(value))) == 0 {
		return "", fmt.Errorf("%s has units of its own, so the row's cannot apply; leave the unit empty", value)
	}
	if len(expr.Names(string(value))) > 0 {
		return "", fmt.Errorf("%s names a parameter, so it is in the project's unit and cannot be converted; "+
			"give the row the parameter's own unit", value)
	}
	if shape, args := value.Call(); expr.IsFuzzyShape(shape) {
		for i, arg := range args {
			scaled, _ := multiplied(projects.Value(arg), factor)
			args[i] = string(scaled)
		}
		return projects.Call(shape, args...), nil
	}
	if x, err := strconv.ParseFloat(string(value), 64); err == nil {
		return projects.Value(figure.Full(figure.Round(x*factor, 14))), nil
	}
	return projects.Value(fmt.Sprintf("(%s) * %s", value, figure.Full(factor))), nil
}
