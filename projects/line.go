package projects

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/movingblock"
)

// LineField describes a number of a moving-block line.
type LineField struct {
	Name, Label string
	// Unit is as a parameter would have it, with t for the project's unit of time.
	Unit string
	At   func(*Line) *Value

	positive bool
	in       func(*movingblock.Line) *float64
}

// LineFields lists all but toleratedLosses and linkDelay.
func LineFields() []LineField {
	type built = movingblock.Line
	return []LineField{
		{
			"headway", "Headway", "t", func(l *Line) *Value {
				return &l.Headway
			}, false, func(l *built) *float64 { return &l.Headway },
		},
		{
			"speed", "Speed", "km/h", func(l *Line) *Value {
				return &l.Speed
			}, true, func(l *built) *float64 { return &l.Speed },
		},
		{
			"brakingDistance", "Braking", "km", func(l *Line) *Value {
				return &l.BrakingDistance
			}, false, func(l *built) *float64 { return &l.BrakingDistance },
		},
		{
			"recovery", "Restart", "t", func(l *Line) *Value {
				return &l.Recovery
			}, false, func(l *built) *float64 { return &l.Recovery },
		},
		{
			"messagePeriod", "Period", "t", func(l *Line) *Value {
				return &l.MessagePeriod
			}, true, func(l *built) *float64 { return &l.MessagePeriod },
		},
		{
			"rbcDelay", "RBC delay", "t", func(l *Line) *Value {
				return &l.RBCDelay
			}, false, func(l *built) *float64 { return &l.RBCDelay },
		},
		{
			"cellTime", "Cell time", "t", func(l *Line) *Value {
				return &l.CellTime
			}, true, func(l *built) *float64 { return &l.CellTime },
		},
		{
			"offset", "Offset", "t", func(l *Line) *Value {
				return &l.Offset
			}, false, func(l *built) *float64 { return &l.Offset },
		},
		{
			"jitter", "Jitter", "t", func(l *Line) *Value {
				return &l.Jitter
			}, false, func(l *built) *float64 { return &l.Jitter },
		},
		{
			"reconnect", "Handover", "t", func(l *Line) *Value {
				return &l.Reconnect
			}, false, func(l *built) *float64 { return &l.Reconnect },
		},
		{
			"burstStart", "Burst start", "/t", func(l *Line) *Value {
				return &l.BurstStart
			}, false, func(l *built) *float64 { return &l.BurstStart },
		},
		{
			"burstEnd", "Burst end", "/t", func(l *Line) *Value {
				return &l.BurstEnd
			}, true, func(l *built) *float64 { return &l.BurstEnd },
		},
		{
			"lossRate", "Loss rate", "/t", func(l *Line) *Value { return &l.LossRate }, false, func(l *built) *float64 {
				return &l.Connection.LossRate
			},
		},
		{
			"lossDetection", "Detection", "t", func(l *Line) *Value {
				return &l.LossDetection
			}, false, func(l *built) *float64 { return &l.Connection.Detection },
		},
		{
			"connectSuccess", "Success", "", func(l *Line) *Value {
				return &l.ConnectSuccess
			}, true, func(l *built) *float64 { return &l.Connection.Success },
		},
		{
			"connectRate", "Connect", "/t", func(l *Line) *Value {
				return &l.ConnectRate
			}, true, func(l *built) *float64 { return &l.Connection.Rate },
		},
		{
			"connectTimeout", "Timeout", "t", func(l *Line) *Value {
				return &l.ConnectTimeout
			}, true, func(l *built) *float64 { return &l.Connection.Timeout },
		},
	}
}

// UnitIn returns the field's unit in a project.
func (f LineField) UnitIn(p *Project) string { return strings.Replace(f.Unit, "t", p.Unit(), 1) }

func (f LineField) check(x float64) error {
	switch {
	case x < 0 || x == 0 && f.positive:
		return fmt.Errorf("it is %s; it must be %s", figure.Plain(x),
			map[bool]string{true: "greater than 0", false: "0 or more"}[f.positive])
	case f.Name == "connectSuccess" && x > 1:
		return fmt.Errorf("it is %s; a probability is at most 1", figure.Plain(x))
	case x > 1e50 || x < 1e-50 && f.positive:
		return fmt.Errorf("it is %s; it must lie between 1e-50 and 1e50", figure.Plain(x))
	}
	return nil
}

// CompiledLine is a line whose numbers are formulas.
type CompiledLine struct {
	// Formulas holds those of LineFields, and then the link delay's arguments.
	Formulas  []*expr.Formula
	link      delay.Kind
	tolerated int
	hour      float64
}

// At returns the line for some values of the parameters.
func (c *CompiledLine) At(slots []float64) (l movingblock.Line, err error) {
	fields := LineFields()
	for i, field := range fields {
		*field.in(&l) = c.Formulas[i].Value(slots)
	}
	l.Speed = l.Speed / c.hour
	l.Tolerated = c.tolerated
	l.LinkDelay, err = delay.New(c.link,
		column(c.Formulas[len(fields):], func(f *expr.Formula) float64 { return f.Value(slots) }))
	return l, err
}

// plain returns a time that may have been written as a fixed delay.
func (v Value) plain() Value {
	if name, args := v.Call(); name == "deterministic" && len(args) == 1 {
		return Value(args[0])
	}
	return v
}

// CompileLine returns a moving-block line ready to solve, or nil if a field is at
// fault; and its problems, which include any hypothesis that fails.
func (p *Project) CompileLine(m *Model, scope *expr.Scope) (c *CompiledLine, problems Problems) {
	report := func(field string, cause error) {
		if cause != nil {
			problems = append(problems, Problem{Model: m.ID, Kind: "model", ID: m.ID, Field: field, Cause: cause})
		}
	}
	c = &CompiledLine{hour: p.Scale("h")}
	for _, field := range LineFields() {
		text := field.At(&m.Line).plain()
		formula, err := scope.Formula(string(text))
		if text == "" {
			err = errors.New("it has no value; give it one")
		} else if err == nil {
			err = checkEnds(scope, formula, field.check)
		}
		if err == nil && scope.IsFuzzy(formula) && (field.Name == "messagePeriod" || field.Name == "cellTime") {
			err = errors.New("it is fuzzy, and the hyper-period needs it crisp; use a crisp parameter")
		}
		report(field.Name, err)
		c.Formulas = append(c.Formulas, formula)
	}
	kind, args, err := compileDelay(scope, cmp.Or(m.LinkDelay, "none"))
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
	return c, problems
}

// LinkDelays lists the kinds of delay that a line's transmissions may have.
var LinkDelays = []delay.Kind{delay.Deterministic, delay.Uniform, delay.Piecewise}
