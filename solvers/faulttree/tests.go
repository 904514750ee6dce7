package faulttree

import (
	"math"
)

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

// meanBetweenTests is the mean of 1 − e^−λt over an interval τ, which with x = λτ is 1 − (1 − e^−x)/x.
// For a small x that would cancel, so its series is summed.
func meanBetweenTests(x float64) float64 {
	if x > 1e-3 {
		return 1 + math.Expm1(-x)/x
	}
	return x/2 - x*x/6 + x*x*x/24 - x*x*x*x/120
}
