package expr

import (
	"fmt"
	"math"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/units"
)

func (s *Scope) defines(name string) bool {
	_, defined := s.slots[name]
	return defined
}

// reread parses a node again if it divides a number by a unit of time, and nothing here has that name.
// A unit binds tighter than any operator, so the shape of the expression may change.
func (s *Scope) reread(n *Node) (*Node, error) {
	perUnits := lists.Filter(n.divisors, func(name string) bool { return !s.defines(name) })
	if len(perUnits) == 0 {
		return n, nil
	}
	return parse(n.text, perUnits)
}

// converted returns a number that carries a unit, in a unit of time of so many seconds.
func converted(n *Node, seconds float64) (*term, error) {
	if seconds == 0 {
		return nil, fmt.Errorf("%s has a unit, and only a plain number can stand here; remove the unit", n.text)
	}
	unit, _ := units.Named(n.name)
	typed := n.args[0].number
	x := unit.Convert(typed, seconds)
	if math.IsInf(x, 0) || x == 0 && typed != 0 {
		return nil, fmt.Errorf("%s is beyond the range of numbers once it is converted; check its exponent", n.text)
	}
	return &term{number: x, slot: -1, power: unit.Power}, nil
}

// InUnitOf returns the scope in which to read values for a parameter, such as those of a sweep. It converts
// the units that they carry to the parameter's own.
func (s *Scope) InUnitOf(name string) *Scope {
	slot, defined := s.slots[name]
	if !defined {
		return s
	}
	return s.inUnitOf(&s.parameters[slot])
}

// inUnitOf takes as the unit of time the one in which the parameter's unit is 1: for FIT, 1e9 hours.
func (s *Scope) inUnitOf(p *parameter) *Scope {
	if p.timePower == units.Pure || p.Scale == 1 {
		return s
	}
	own := *s
	// Every unit is a whole number of seconds, so rounding takes away the error of Scale.
	own.seconds = math.Round(s.seconds * math.Pow(p.Scale, float64(p.timePower)))
	return &own
}

// WithoutUnits rewrites each number that carries a unit as a plain one in the scope's unit of time.
func (s *Scope) WithoutUnits(text string) (string, error) {
	n, err := Parse(text)
	if err == nil {
		n, err = s.reread(n)
	}
	if err != nil {
		return "", err
	}
	return s.spellWithoutUnits(n)
}

func (s *Scope) spellWithoutUnits(n *Node) (string, error) {
	if n.form == measured {
		number, err := converted(n, s.seconds)
		if err != nil {
			return "", err
		}
		return figure.Full(number.number), nil
	}
	var out strings.Builder
	done := n.from
	for _, arg := range n.args {
		plain, err := s.spellWithoutUnits(arg)
		if err != nil {
			return "", err
		}
		out.WriteString(n.text[done-n.from : arg.from-n.from])
		out.WriteString(plain)
		done = arg.from + len(arg.text)
	}
	return out.String() + n.text[done-n.from:], nil
}
