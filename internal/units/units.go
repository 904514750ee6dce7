// Package units defines the units of time and of rate that a number may carry.
package units

import "strings"

// Unit is a time, or a rate of one in such a time.
type Unit struct {
	Name    string
	Seconds float64
	// Power is Time or Rate.
	Power int
}

// The powers of time that a quantity may have.
const (
	Rate = -1
	Pure = 0
	Time = 1
)

const hour = 3600

// All lists the units that have a name of their own. Each time among them also gives a rate, as in "/h".
var All = []Unit{
	{"s", 1, Time},
	{"min", 60, Time},
	{"h", hour, Time},
	{"d", 24 * hour, Time},
	{"wk", 168 * hour, Time},
	{"yr", 8760 * hour, Time},
	{"FIT", 1e9 * hour, Rate},
	{"FPMH", 1e6 * hour, Rate},
}

// Named returns the unit that is spelt so, such as "min", "/yr" or "FIT".
func Named(name string) (Unit, bool) {
	base, inverse := strings.CutPrefix(name, "/")
	for _, unit := range All {
		switch {
		case unit.Name != base:
		case !inverse:
			return unit, true
		case unit.Power == Time:
			return Unit{name, unit.Seconds, Rate}, true
		}
	}
	return Unit{}, false
}

// IsTime reports whether a word is a unit of time.
func IsTime(word string) bool {
	unit, known := Named(word)
	return known && unit.Power == Time
}

// Times lists the names of the units of time.
func Times() (names []string) {
	for _, unit := range All {
		if unit.Power == Time {
			names = append(names, unit.Name)
		}
	}
	return names
}

// Convert returns x of the unit as a number in a system whose unit of time is so many seconds long.
func (u Unit) Convert(x, seconds float64) float64 {
	switch {
	case u.Seconds == seconds:
		return x
	case u.Power == Rate:
		return x * seconds / u.Seconds
	}
	return x * u.Seconds / seconds
}

// Of spells the unit of a quantity in a system with the given unit of time. It is empty for a pure number.
func Of(power int, timeUnit string) string {
	switch power {
	case Time:
		return timeUnit
	case Rate:
		return "/" + timeUnit
	}
	return ""
}

// Attach writes a number with its unit, as in "90 min" and "0.02/yr".
func Attach(number, unit string) string {
	if unit == "" || strings.HasPrefix(unit, "/") {
		return number + unit
	}
	return number + " " + unit
}
