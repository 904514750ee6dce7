package compile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/movingblock"
)

// LineField describes a number of a moving-block line.
type LineField struct {
	Name, Label string
	// Unit is as a parameter would have it, with t for the project's unit of time.
	Unit string
	At   func(*element.Line) *element.Value

	positive bool
	in       func(*movingblock.Line) *float64
}

// LineFields lists all but toleratedLosses and linkDelay.
func LineFields() []LineField {
	type drawn = element.Line
	type solved = movingblock.Line
	return []LineField{
		{
			Name: "headway", Label: "Headway", Unit: "t",
			At: func(l *drawn) *element.Value { return &l.Headway },
			in: func(l *solved) *float64 { return &l.Headway },
		},
		{
			Name: "speed", Label: "Speed", Unit: "km/h", positive: true,
			At: func(l *drawn) *element.Value { return &l.Speed },
			in: func(l *solved) *float64 { return &l.Speed },
		},
		{
			Name: "brakingDistance", Label: "Braking", Unit: "km",
			At: func(l *drawn) *element.Value { return &l.BrakingDistance },
			in: func(l *solved) *float64 { return &l.BrakingDistance },
		},
		{
			Name: "recovery", Label: "Restart", Unit: "t",
			At: func(l *drawn) *element.Value { return &l.Recovery },
			in: func(l *solved) *float64 { return &l.Recovery },
		},
		{
			Name: "messagePeriod", Label: "Period", Unit: "t", positive: true,
			At: func(l *drawn) *element.Value { return &l.MessagePeriod },
			in: func(l *solved) *float64 { return &l.MessagePeriod },
		},
		{
			Name: "rbcDelay", Label: "RBC delay", Unit: "t",
			At: func(l *drawn) *element.Value { return &l.RBCDelay },
			in: func(l *solved) *float64 { return &l.RBCDelay },
		},
		{
			Name: "cellTime", Label: "Cell time", Unit: "t", positive: true,
			At: func(l *drawn) *element.Value { return &l.CellTime },
			in: func(l *solved) *float64 { return &l.CellTime },
		},
		{
			Name: "offset", Label: "Offset", Unit: "t",
			At: func(l *drawn) *element.Value { return &l.Offset },
			in: func(l *solved) *float64 { return &l.Offset },
		},
		{
			Name: "jitter", Label: "Jitter", Unit: "t",
			At: func(l *drawn) *element.Value { return &l.Jitter },
			in: func(l *solved) *float64 { return &l.Jitter },
		},
		{
			Name: "reconnect", Label: "Handover", Unit: "t",
			At: func(l *drawn) *element.Value { return &l.Reconnect },
			in: func(l *solved) *float64 { return &l.Reconnect },
		},
		{
			Name: "burstStart", Label: "Burst start", Unit: "/t",
			At: func(l *drawn) *element.Value { return &l.BurstStart },
			in: func(l *solved) *float64 { return &l.BurstStart },
		},
		{
			Name: "burstEnd", Label: "Burst end", Unit: "/t", positive: true,
			At: func(l *drawn) *element.Value { return &l.BurstEnd },
			in: func(l *solved) *float64 { return &l.BurstEnd },
		},
		{
			Name: "lossRate", Label: "Loss rate", Unit: "/t",
			At: func(l *drawn) *element.Value { return &l.LossRate },
			in: func(l *solved) *float64 { return &l.Connection.LossRate },
		},
		{
			Name: "lossDetection", Label: "Detection", Unit: "t",
			At: func(l *drawn) *element.Value { return &l.LossDetection },
			in: func(l *solved) *float64 { return &l.Connection.Detection },
		},
		{
			Name: "connectSuccess", Label: "Success", positive: true,
			At: func(l *drawn) *element.Value { return &l.ConnectSuccess },
			in: func(l *solved) *float64 { return &l.Connection.Success },
		},
		{
			Name: "connectRate", Label: "Connect", Unit: "/t", positive: true,
			At: func(l *drawn) *element.Value { return &l.ConnectRate },
			in: func(l *solved) *float64 { return &l.Connection.Rate },
		},
		{
			Name: "connectTimeout", Label: "Timeout", Unit: "t", positive: true,
			At: func(l *drawn) *element.Value { return &l.ConnectTimeout },
			in: func(l *solved) *float64 { return &l.Connection.Timeout },
		},
	}
}

func (f LineField) timePower() int {
	return map[string]int{"t": units.Time, "/t": units.Rate}[f.Unit]
}

func (f LineField) check(x float64) error {
	switch {
	case x <= 0 && f.positive:
		return fmt.Errorf("it is %s; it must be greater than 0", figure.Plain(x))
	case x < 0:
		return fmt.Errorf("it is %s; it must be 0 or more", figure.Plain(x))
	case f.Name == "connectSuccess" && x > 1:
		return fmt.Errorf("it is %s; a probability is at most 1", figure.Plain(x))
	case x > 1e50 || x < 1e-50 && f.positive:
		return fmt.Errorf("it is %s; it must lie between 1e-50 and 1e50", figure.Plain(x))
	}
	return nil
}

// Line is a line whose numbers are formulas.
type Line struct {
	// Formulas holds those of LineFields, and then the link delay's arguments.
	Formulas  []*expr.Formula
	link      delay.Kind
	tolerated int
	hour      float64
}

// At returns the line for some values of the parameters.
func (c *Line) At(slots []float64) (l movingblock.Line, err error) {
	fields := LineFields()
	for i, field := range fields {
		*field.in(&l) = c.Formulas[i].Value(slots)
	}
	l.Speed /= c.hour
	l.Tolerated = c.tolerated
	l.LinkDelay, err = delay.New(c.link,
		lists.Map(c.Formulas[len(fields):], func(f *expr.Formula) float64 { return f.Value(slots) }))
	return l, err
}

// PlainTime returns a time that may have been written as a fixed delay.
func PlainTime(v element.Value) element.Value {
	if name, args := v.Call(); name == "deterministic" && len(args) == 1 {
		return element.Value(args[0])
	}
	return v
}

// NewLine returns a moving-block line ready to solve, or nil if a field is at fault; and its problems.
// Hour is the length of one in the project's unit.
func NewLine(id string, m *element.Line, scope *expr.Scope, hour float64) (c *Line, problems element.Problems) {
	report := func(field string, cause error) {
		if cause != nil {
			problems = append(problems, element.Problem{Model: id, Kind: "model", ID: id, Field: field, Cause: cause})
		}
	}
	c = &Line{hour: hour}
	for _, field := range LineFields() {
		text := PlainTime(*field.At(m))
		formula, err := formulaOf(scope, text, field.timePower())
		if text == "" {
			err = errors.New("it has no value; give it one")
		} else if err == nil {
			err = element.CheckEnds(scope, formula, field.check)
		}
		if err == nil && scope.IsFuzzy(formula) && (field.Name == "messagePeriod" || field.Name == "cellTime") {
			err = errors.New("it is fuzzy, and the hyper-period needs it crisp; use a crisp parameter")
		}
		report(field.Name, err)
		c.Formulas = append(c.Formulas, formula)
	}
	kind, args, err := element.CompileDelay(scope, cmp.Or(m.LinkDelay, "none"))
	if m.LinkDelay == "" || err == nil && !slices.Contains(LinkDelays, kind) {
		err = errors.New("it must be deterministic, uniform or piecewise, as in uniform(0.5, 1); " +
			"for another delay, open the line as a net and change it there")
	}
	report("linkDelay", err)
	c.link = kind
	c.Formulas = append(c.Formulas, args...)
	if m.ToleratedLosses != "" {
		c.tolerated, err = m.ToleratedLosses.Whole(scope, 1, movingblock.MostTolerated)
		report("toleratedLosses", err)
	}
	if problems != nil {
		return nil, problems
	}
	line, _ := c.At(scope.Slots()) // compileDelay has tried the crisp values.
	if failed, is := errors.AsType[*movingblock.Unmet](line.Check()); is {
		report(failed.Field, failed)
	} else if line.Losses() != line.Allowed() {
		report("toleratedLosses", fmt.Errorf("it is %d, and by equation 1 this headway tolerates %d; "+
			"clear it to let it follow the headway", line.Losses(), max(line.Allowed(), 0)))
		problems[0].Warning = true
	}
	for i, field := range LineFields() {
		if doubt := scope.DoubtDimension(c.Formulas[i], field.timePower()); doubt != nil {
			report(field.Name, doubt)
			problems[len(problems)-1].Warning = true
		}
	}
	return c, problems
}

// LinkDelays lists the kinds of delay that a line's transmissions may have.
var LinkDelays = []delay.Kind{delay.Deterministic, delay.Uniform, delay.Piecewise}
