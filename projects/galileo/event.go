package galileo

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
)

// readParameter takes "param x", whose value is left for the user to give, or "param x=0.5".
func (r *reader) readParameter(words []word) error {
	if len(words) != 1 {
		return errors.New("it takes one name; give each parameter a statement of its own")
	}
	name, text, hasValue := strings.Cut(words[0].text, "=")
	if !expr.IsName(name) || r.project.Parameter(name) != nil {
		return fmt.Errorf("%q is no new name of letters, digits and _; rename the parameter", name)
	}
	x := projects.Parameter{Name: name}
	if hasValue {
		value, err := r.number(name, text)
		if err != nil {
			return err
		}
		x.Value = value
	} else {
		r.note("the parameter %s has no value in the file; give it one, as with --set %[1]s=0.5", name)
	}
	r.project.Parameters = append(r.project.Parameters, x)
	return nil
}

// number reads a number, or a formula of the parameters so far.
func (r *reader) number(name, text string) (projects.Value, error) {
	if x, err := strconv.ParseFloat(text, 64); err == nil && x >= 0 && x < 1e300 {
		return projects.Value(figure.Full(x)), nil
	}
	names := expr.Names(text)
	undeclared := func(name string) bool { return r.project.Parameter(name) == nil }
	if _, err := expr.Parse(text); err == nil && len(names) > 0 && !slices.ContainsFunc(names, undeclared) {
		return projects.Value(text), nil
	}
	return "", fmt.Errorf("%s is %q; write a number of 0 or more, with a point for decimals, "+
		"or a formula of what param has declared", name, text)
}

var attributes = []string{"lambda", "prob", "dorm", "repair", "shape", "rate", "phases", "interval"}

// neutral gives the value at which an attribute that is not supported changes nothing.
var neutral = map[string]projects.Value{"cov": "1", "res": "0", "repl": "1"}

func (r *reader) readAttributes(words []word) (map[string]string, error) {
	values := map[string]string{}
	for _, attribute := range words {
		name, text, _ := strings.Cut(attribute.text, "=")
		name = strings.ToLower(name)
		value, err := r.number(name, text)
		switch {
		case !slices.Contains(attributes, name) && (value == "" || value != neutral[name]):
			return nil, fmt.Errorf("the attribute %s is not supported, and leaving it out could change the answer; "+
				"use only %s",
				attribute.text, strings.Join(attributes, ", "))
		case values[name] != "":
			return nil, fmt.Errorf("%s is given twice; remove one", name)
		case err != nil:
			return nil, err
		}
		values[name] = string(value)
	}
	return values, nil
}

func (r *reader) readEvent(id string, words []word) error {
	values, err := r.readAttributes(words)
	if err != nil {
		return err
	}
	laws := 0
	for _, given := range []string{values["lambda"], values["prob"], values["shape"] + values["rate"]} {
		if given != "" {
			laws++
		}
	}
	e := projects.Event{ID: id, Dormancy: projects.Value(values["dorm"])}
	repair := cmp.Or(values["repair"], "0")
	phases := cmp.Or(values["phases"], "1")
	wears := phases != "1" || cmp.Or(values["interval"], "0") != "0"
	switch {
	case laws != 1 || (values["shape"] == "") != (values["rate"] == "") || values["lambda"] == "" && repair != "0":
		return errors.New("it needs lambda, with repair if you like; or prob; or shape with rate. Give one of these")
	case wears && (values["lambda"] == "" || repair != "0"):
		return errors.New("phases and interval need lambda, and go with no repair; remove them, or the other law")
	case wears:
		e.Law = projects.Call("phased", values["lambda"], phases, cmp.Or(values["interval"], "0"))
	case values["prob"] != "":
		// It has failed at time 0 or never does, so dormancy has no bearing on it.
		e.Law = projects.Call("probability", values["prob"])
		e.Dormancy = ""
	case values["shape"] != "":
		e.Law = projects.Call("weibull", values["shape"], values["rate"])
		r.note("the rate of a Weibull event is read as its scale, as in Storm: F(t) = 1 − exp(−(t / rate)^shape); " +
			"check that the file does not mean 1 / scale")
	case repair != "0":
		e.Law = projects.Call("repairable", values["lambda"], repair)
	default:
		e.Law = projects.Call("exponential", values["lambda"])
	}
	r.bare[id] = values["prob"] == "" && e.Dormancy == ""
	r.model.Events = append(r.model.Events, e)
	return nil
}
