package faulttree

import (
	"fmt"
	"math"

	"ramify/internal/figure"
	"ramify/solvers/expr"
	"ramify/solvers/internal/bdd"
	"ramify/solvers/interval"
)

// Law is how an event's probability depends on time t.
type Law uint8

// The laws.
const (
	// Never is probability 0.
	Never Law = iota
	// Fixed is p.
	Fixed
	// Exponential is 1 − e^−λt.
	Exponential
	// Repairable is λ/(λ+ν) · (1 − e^−(λ+ν)t).
	Repairable
	// Weibull is 1 − e^−(t/scale)^shape.
	Weibull
	// Tested is 1 − e^−λ(t mod τ).
	Tested
	// Periodic is Tested with the first test at a time of its own. At the instant of a test it has the value just
	// before.
	Periodic
	// Varying is a formula of the time.
	Varying
	// Supplied is whatever the tree's Supplier says. Its arguments are all that this depends on.
	Supplied
)

// LongRun is the time at which every transient has died away.
var LongRun = math.Inf(1)

var arguments = [...][]string{
	Fixed:       {"probability"},
	Exponential: {"failure rate"},
	Repairable:  {"failure rate", "repair rate"},
	Weibull:     {"shape", "scale"},
	Tested:      {"failure rate", "test interval"},
	Periodic:    {"failure rate", "test interval", "first test"},
	Varying:     {"probability"},
}

// Arguments names the law's arguments.
func (l Law) Arguments() []string { return arguments[l] }

// IsTested reports whether the law has periodic tests.
func (l Law) IsTested() bool { return l == Tested || l == Periodic }

func (l Law) allows(argument int, x float64) bool {
	switch {
	case l == Fixed, l == Varying:
		return 0 <= x && x <= 1
	case l == Weibull, l.IsTested() && argument == 1:
		return 0 < x && x <= 1e300
	}
	return 0 <= x && x <= 1e300
}

// Check says why x cannot be the given argument of the law, if it cannot.
func (l Law) Check(argument int, x float64) error {
	if l.allows(argument, x) {
		return nil
	}
	name := arguments[l][argument]
	if err := expr.Finite("the "+name, x); err != nil {
		return err
	}
	rule := "it must be greater than 0"
	switch {
	case l == Fixed, l == Varying:
		rule = "it must lie between 0 and 1"
	case x > 1:
		rule = "it must be at most 1e300"
	case l.allows(argument, 0):
		rule = "it must not be negative"
	}
	return fmt.Errorf("the %s is %s; %s", name, figure.Plain(x), rule)
}

// at returns the chance of the event at time t. For a tested event t is the
// time since its last test.
func (l Law) at(a [2]float64, t float64) bdd.Chance {
	switch l {
	case Fixed, Varying:
		return bdd.Chance{True: a[0], False: 1 - a[0]}
	case Exponential, Tested, Periodic:
		return failedBy(exposure(a[0], t))
	case Weibull:
		return failedBy(math.Pow(t/a[1], a[0]))
	case Repairable:
		if total := a[0] + a[1]; a[0] > 0 {
			settled := failedBy(total * t)
			return bdd.Chance{True: a[0] / total * settled.True, False: (a[1] + a[0]*settled.False) / total}
		}
	}
	return bdd.Chance{False: 1}
}

// exposure is rate·t, where what cannot fail does not fail in the long run either.
func exposure(rate, t float64) float64 {
	if rate == 0 {
		return 0
	}
	return rate * t
}

// failedBy returns 1 − e^−h and e^−h.
func failedBy(h float64) bdd.Chance {
	switch {
	case h > 750:
		return bdd.Chance{True: 1}
	case h < 0.5:
		p := -math.Expm1(-h)
		return bdd.Chance{True: p, False: 1 - p}
	}
	q := math.Exp(-h)
	return bdd.Chance{True: 1 - q, False: q}
}

// testsBy counts the tests up to and including time t. One that is due at t but
// for rounding, as with 0.3 and 0.1, has been made.
func testsBy(t, period float64) float64 { return math.Floor(t / period * (1 + 1e-15)) }

// SinceTest returns the time since the last test.
func SinceTest(t, period float64) float64 {
	if age := t - testsBy(t, period)*period; age > 1e-15*t {
		return min(age, period)
	}
	return 0
}

// age returns the time for which a tested event has gone untested, and the whole intervals before that.
func (e *Event) age(t, period float64) (age, intervals float64) {
	if e.Law == Periodic && t <= e.First {
		return t, 0
	}
	age = SinceTest(t-e.First, period)
	intervals = testsBy(t-e.First, period)
	if e.Law == Periodic && age <= 1e-15*t && intervals > 0 {
		return period, intervals - 1
	}
	return age, intervals
}

// shared returns the chance of a share of an event.
func shared(c bdd.Chance, share float64) bdd.Chance {
	return bdd.Chance{True: share * c.True, False: c.False + (1-share)*c.True}
}

// enclose bounds the event's probability at time t, and its derivative, given
// the same for the arguments. Each derivative is written in a form whose sign
// is evident, so that wide ranges do not blur it.
func (e *Event) enclose(a [2]expr.Dual, t float64) expr.Dual {
	l := e.Law
	x := a[0].Value.Clamp(0, 1e300)
	y := a[1].Value.Clamp(0, 1e300)
	var hazard, byX, byY interval.Interval // the probability is 1 − e^−hazard
	switch l {
	case Never:
		return expr.Dual{}
	case Fixed, Varying:
		return expr.Dual{Value: x.Clamp(0, 1), Slope: a[0].Slope}
	case Repairable:
		byX, byY = repairableSlopes(x, y, t)
		return expr.Dual{
			Value: interval.Between(l.at([2]float64{x.Low, y.High}, t).True, l.at([2]float64{x.High, y.Low}, t).True),
			Slope: byX.Mul(a[0].Slope).Add(byY.Mul(a[1].Slope)),
		}
	case Exponential:
		hazard = x.Scale(t)
		byX = interval.Interval{Low: min(t, 1e300), High: t}
	case Weibull:
		if t == 0 || t == LongRun {
			return expr.Dual{Value: interval.Point(min(t, 1))}
		}
		ratio := interval.Point(t).Div(y)
		hazard = ratio.Pow(x)
		byX = hazard.Mul(ratio.Map(math.Log))
		byY = hazard.Mul(x).Div(y).Neg()
	case Tested, Periodic:
		byX = interval.Interval{High: max(y.High, e.First)}
		byY = interval.Whole()
		least, tests := e.age(t, y.High)
		if t == LongRun {
			byY = interval.Interval{High: x.High} // at a fixed share of the interval
		} else if most, same := e.age(t, y.Low); tests == same {
			byX = interval.Between(least, most)
			byY = x.Scale(-tests)
		}
		hazard = x.Mul(byX)
	}
	return expr.Dual{
		Value: hazard.Map(func(h float64) float64 { return -math.Expm1(-h) }),
		Slope: byX.Mul(a[0].Slope).Add(byY.Mul(a[1].Slope)).Mul(decay(hazard)),
	}
}

// decay encloses e^−h, and does not let underflow pass for a slope of 0.
func decay(h interval.Interval) interval.Interval {
	e := h.Neg().Map(math.Exp)
	if !math.IsInf(h.Low, 1) {
		e.High = max(e.High, 1e-150)
	}
	return e
}

// repairableSlopes writes the probability as λ·g(s), with s = λ + ν and
// g(s) = (1 − e^−st)/s. Then ∂/∂λ = t·e^−st + ν·|g′| and ∂/∂ν = −λ·|g′|.
func repairableSlopes(failure, repair interval.Interval, t float64) (byFailure, byRepair interval.Interval) {
	total := failure.Add(repair)
	steepness := total.Map(func(s float64) float64 {
		switch x := s * t; {
		case t == LongRun:
			return 1 / (s * s)
		case x < 1e-3:
			return t * t * (0.5 - x/3 + x*x/8 - x*x*x/30)
		default:
			return (-math.Expm1(-x) - x*math.Exp(-x)) / (s * s)
		}
	})
	byFailure = repair.Mul(steepness)
	if t != LongRun {
		byFailure = byFailure.Add(decay(total.Scale(t)).Scale(t))
	} else if total.Low == 0 {
		byFailure.High = math.Inf(1) // with no repair, any failure rate at all gives 1
	}
	return byFailure, failure.Mul(steepness).Neg()
}

// Wears reports whether the event is sure to have failed in the long run.
func (e *Event) Wears(scope *expr.Scope) bool {
	return e.Law == Weibull || (e.Law == Exponential || e.Law == Repairable && scope.Crisp(e.Args[1]) == 0) &&
		scope.Crisp(e.Args[0]) > 0
}

// Written returns a law's formula at a time, for a person, with A and B for its arguments and T for the time.
func Written(l Law, t float64) string {
	formulas := map[Law][2]string{
		Never:       {"0, as it is undeveloped or unknown"},
		Fixed:       {"A"},
		Exponential: {"1 − exp(−λ·t) = 1 − exp(−A × T)", "1 unless λ is 0, as it is never repaired"},
		Weibull:     {"1 − exp(−(t / scale)^shape) = 1 − exp(−(T / B)^A)", "1, as it is never repaired"},
		Repairable: {
			"λ / (λ + μ) · (1 − exp(−(λ + μ)·t)) = A / (A + B) × (1 − exp(−(A + B) × T))",
			"λ / (λ + μ) = A / (A + B)",
		},
		Tested: {
			"1 − exp(−λ·(t mod τ)) = 1 − exp(−A × (T mod B))",
			"1 − (1 − exp(−λ·τ)) / (λ·τ) = 1 − (1 − exp(−A × B)) / (A × B), its mean between tests",
		},
		Periodic: {"1 − exp(−λ·(the time since the last test)), with λ = A and a test every B"},
		Varying:  {"its formula with time() = T"},
		Supplied: {"the probability that the linked model meets its condition"},
	}[l]
	if t == LongRun && formulas[1] != "" {
		return formulas[1]
	}
	return formulas[0]
}
