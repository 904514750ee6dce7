package expr

import (
	"fmt"

	"ramify/internal/units"
)

// Dimension says what a formula measures, as far as its units tell.
//
// If the unit of time is divided by k, the formula's value is multiplied by k^Power, unless it is Mixed.
// A bare number and a parameter with no unit keep their values, and so count as pure numbers.
type Dimension struct {
	// Power is 1 for a time and −1 for a rate.
	Power float64
	// Mixed is set if terms of different powers meet, as in 1e-5 + 10 FIT, or if a time or a rate is put
	// into a function such as exp.
	Mixed bool

	// typed is set if a unit in the text bears on Power, and declared if only a parameter's own unit does.
	typed, declared bool
	// bare is set if a number other than 1 is a factor, and open if a parameter with no unit is. Either
	// may be meant as a time or a rate in the project's unit.
	bare, open bool
	// zero is set for the number 0, which is the same in every unit.
	zero bool
	// clash is set if a typed time is added to a typed rate, or compared with one.
	clash bool
}

func (d Dimension) hasUnit() bool { return d.typed || d.declared }

// Dimension returns that of a formula.
func (s *Scope) Dimension(f *Formula) Dimension { return s.dimension(f.root) }

func (s *Scope) dimension(t *term) Dimension {
	switch t.operator {
	case "":
		return s.leafDimension(t)
	case "negate", "abs":
		return s.dimension(t.args[0])
	case "sqrt":
		return s.dimension(t.args[0]).raised(0.5)
	case "*":
		return s.dimension(t.args[0]).times(s.dimension(t.args[1]))
	case "/":
		return s.dimension(t.args[0]).times(s.dimension(t.args[1]).raised(-1))
	case "+", "-", "min", "max":
		return s.dimension(t.args[0]).beside(s.dimension(t.args[1]))
	case "?":
		return s.dimension(t.args[1]).beside(s.dimension(t.args[2])).times(s.dimension(t.args[0]).truth())
	case "!":
		return s.dimension(t.args[0]).truth()
	case "&&", "||":
		return s.dimension(t.args[0]).times(s.dimension(t.args[1])).truth()
	case "^":
		if exponent, isNumber := t.args[1].plainNumber(); isNumber {
			return s.dimension(t.args[0]).raised(exponent)
		}
	}
	if _, compares := comparisons[t.operator]; compares {
		return s.dimension(t.args[0]).beside(s.dimension(t.args[1])).truth()
	}
	// Any other function keeps its value under a change of unit only if its arguments do.
	result := Dimension{open: true}
	for _, arg := range t.args {
		d := s.dimension(arg)
		result.Mixed = result.Mixed || d.Mixed || d.Power != 0
		result.clash = result.clash || d.clash
	}
	return result
}

func (t *term) plainNumber() (float64, bool) {
	if t.operator == "negate" {
		x, isNumber := t.args[0].plainNumber()
		return -x, isNumber
	}
	return t.number, t.operator == "" && t.slot < 0 && t.power == 0
}

func (s *Scope) leafDimension(t *term) Dimension {
	switch {
	case t.slot >= len(s.parameters): // time()
		return Dimension{Power: units.Time, declared: true}
	case t.slot >= 0:
		return s.parameters[t.slot].dimension
	case t.power != units.Pure:
		return Dimension{Power: float64(t.power), typed: true}
	}
	return Dimension{bare: t.number != 1, zero: t.number == 0}
}

func (d Dimension) raised(exponent float64) Dimension {
	d.Power *= exponent
	d.zero = false
	return d
}

func (d Dimension) times(other Dimension) Dimension {
	return Dimension{
		Power:    d.Power + other.Power,
		Mixed:    d.Mixed || other.Mixed,
		typed:    d.typed || other.typed,
		declared: d.declared || other.declared,
		bare:     d.bare || other.bare,
		open:     d.open || other.open,
		clash:    d.clash || other.clash,
	}
}

// beside returns the dimension of two terms that must be alike: that of the one which says more.
func (d Dimension) beside(other Dimension) Dimension {
	if d.zero {
		return other
	}
	if other.zero {
		return d
	}
	result := d
	if other.certainty() > d.certainty() {
		result = other
	}
	opposed := d.Power != 0 && d.Power == -other.Power && d.isTyped() && other.isTyped()
	result.Mixed = d.Mixed || other.Mixed || d.Power != other.Power
	result.clash = d.clash || other.clash || opposed
	return result
}

// isTyped reports whether Power follows from typed units alone.
func (d Dimension) isTyped() bool { return d.typed && !d.declared && !d.open }

func (d Dimension) certainty() int {
	switch {
	case d.isTyped():
		return 4
	case d.hasUnit() && !d.open:
		return 3
	case d.hasUnit():
		return 2
	case d.open:
		return 1
	}
	return 0
}

// truth returns the dimension of a condition on a quantity, which is 1 or 0 in every unit.
func (d Dimension) truth() Dimension { return Dimension{Mixed: d.Mixed, clash: d.clash} }

// measure finds the dimension of a parameter from the parts of its value, and holds it against its unit.
func (s *Scope) measure(p *parameter, parts []*Node, derived bool) error {
	d := Dimension{zero: true}
	for _, part := range parts {
		f, err := s.Compile(part)
		if err != nil {
			return err
		}
		d = d.beside(s.Dimension(f))
	}
	d.zero = false
	var err error
	if p.timePower != units.Pure || d.clash {
		err = d.check(p.Text, p.timePower)
	}
	if err == nil && !derived && d.typed && p.timePower != units.Pure && d.Power != float64(p.timePower) {
		// It has been worked out in the parameter's unit, where a bare factor could be read in two ways.
		err = fmt.Errorf("%s is %s, and the parameter's unit is that of %s; give each number its unit, or none",
			p.Text, quantityNoun(d.Power), quantityNoun(float64(p.timePower)))
	}
	switch {
	case p.timePower != units.Pure && !derived:
		d = Dimension{Power: float64(p.timePower), typed: d.typed, declared: !d.typed}
	case !d.hasUnit():
		d.open = true
	}
	p.dimension = d
	return err
}

// CheckDimension returns an error if the units typed in a formula make it another kind of quantity than the
// one wanted: a time for a power of 1, a rate for −1, and a pure number for 0.
func (s *Scope) CheckDimension(f *Formula, power int) error {
	return s.Dimension(f).check(f.text, power)
}

func (d Dimension) check(text string, power int) error {
	wanted := float64(power)
	switch {
	case d.clash:
		return fmt.Errorf("%s sets a time beside a rate; correct one of the units", text)
	case !d.isTyped() || d.Power == wanted:
		return nil
	case d.Power == -wanted:
		return fmt.Errorf("%s is %s, and %s belongs here; write %s, or correct the unit",
			text, quantityNoun(d.Power), quantityNoun(wanted), Inverse(text))
	case d.bare:
		return nil // A bare factor may make up the difference, as in 1e-5 * 8 h.
	}
	return fmt.Errorf("%s is %s, and %s belongs here; correct or remove the unit",
		text, quantityNoun(d.Power), quantityNoun(wanted))
}

// DoubtDimension returns a warning if the units of its parameters make a formula a time where a rate is
// wanted, or the reverse.
func (s *Scope) DoubtDimension(f *Formula, power int) error {
	d := s.Dimension(f)
	if power == units.Pure || !d.declared || d.open || d.Power != float64(-power) {
		return nil
	}
	return fmt.Errorf("by the units of the parameters %s is %s, and %s belongs here; write %s, or correct the unit",
		f.text, quantityNoun(d.Power), quantityNoun(float64(power)), Inverse(f.text))
}

func quantityNoun(power float64) string {
	switch power {
	case units.Time:
		return "a time"
	case units.Rate:
		return "a rate"
	case units.Pure:
		return "a pure number"
	}
	return fmt.Sprintf("a time to the power %g", power)
}

// Inverse writes the reciprocal of an expression: 1 / 8 h for 8 h, and the reverse.
func Inverse(text string) string {
	n, err := Parse(text)
	switch {
	case err != nil:
		return "1 / (" + text + ")"
	case n.form != operation:
		return "1 / " + n.text
	case n.name == "/" && n.args[0].text == "1" && (n.divisors == nil || n.args[1].form != reference):
		return n.args[1].text
	}
	return "1 / (" + n.text + ")"
}
