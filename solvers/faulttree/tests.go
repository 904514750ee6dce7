package faulttree

import (
	"math"
	"slices"

	"ramify/solvers/internal/bdd"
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

// age returns the time since the last of a tested event's own tests, and the whole intervals before that.
func (e *Event) age(t, period float64) (age, intervals float64) {
	if e.isUntested(t) {
		return t, 0
	}
	age = SinceTest(t-e.First, period)
	intervals = testsBy(t-e.First, period)
	if e.Law != Tested && age <= 1e-15*t && intervals > 0 {
		return period, intervals - 1
	}
	return age, intervals
}

// isUntested reports whether its first test is still to come. Only Tested is renewed at the very instant.
func (e *Event) isUntested(t float64) bool { return e.Law != Tested && t <= e.First }

// testsWithin returns those of its staggered tests that have been made at some age.
func (e *Event) testsWithin(age, period float64) []float64 {
	made, _ := slices.BinarySearch(e.Staggered, age-sameRatio*period)
	return e.Staggered[:made]
}

// sinceAnyTest shortens the time since its own last test to that since the last of the staggered ones too.
func (e *Event) sinceAnyTest(age, period float64) float64 {
	if made := e.testsWithin(age, period); len(made) > 0 {
		return age - made[len(made)-1]
	}
	return age
}

// phases returns the first time of each kind of jump that it makes once an interval.
func (e *Event) phases(slots []float64) []float64 {
	phases := []float64{e.First}
	for _, offset := range e.Staggered {
		phases = append(phases, e.First+offset)
	}
	if e.Law == ProofTested {
		phases = append(phases, e.First+e.Args[durationArgument].Value(slots))
	}
	return phases
}

// testPhase is where a tested event stands in its schedule, at the last point loaded.
type testPhase struct {
	// age is the time since its own last test. Before the first it is that since time 0.
	age      float64
	untested bool
	// unit is set if the law has more to it than a renewal.
	unit *testedUnit
}

// loadTested evaluates a tested event at time t. In the long run that is only a start, for loadAge to go on from.
func (s *Solver) loadTested(event int, t float64) {
	e, at := &s.tree.Events[event], &s.testing[event]
	switch {
	case t == LongRun:
		s.loadAge(event, LongRun, 0)
	case !e.isUntested(t):
		age, intervals := e.age(t, s.args[event][1])
		s.loadAge(event, intervals, age)
	case at.unit != nil:
		*at = testPhase{age: t, untested: true, unit: at.unit}
		s.chances[event] = shared(at.unit.untested(t), s.shares[event])
	default:
		*at = testPhase{age: t, untested: true}
		s.chances[event] = shared(constantRateChance(s.args[event], t), s.shares[event])
	}
}

// loadAge evaluates a tested event some time after its own last test, which followed so many whole intervals.
func (s *Solver) loadAge(event int, intervals, age float64) {
	at := &s.testing[event]
	at.age = age
	at.untested = false
	if at.unit != nil {
		s.chances[event] = shared(at.unit.moveTo(intervals, age), s.shares[event])
		return
	}
	age = s.tree.Events[event].sinceAnyTest(age, s.args[event][1])
	s.chances[event] = shared(constantRateChance(s.args[event], age), s.shares[event])
}

// turn returns the probability that a tested event fails or is restored at a test that begins or ends
// within a short time of the point last loaded.
func (s *Solver) turn(event int, within float64) bdd.Flow {
	e, at := &s.tree.Events[event], &s.testing[event]
	isDue := func(age float64) bool { return 0 <= age-at.age && age-at.age <= within }
	begins := isDue(e.First)
	if !at.untested {
		begins = isDue(s.args[event][1]) || slices.ContainsFunc(e.Staggered, isDue)
	}
	if at.unit != nil {
		turn := at.unit.turn(at.unit.now, begins, !at.untested && isDue(at.unit.regime[durationArgument]))
		return bdd.Flow{Rise: s.shares[event] * turn.Rise, Fall: s.shares[event] * turn.Fall}
	}
	if begins {
		return bdd.Flow{Fall: s.chances[event].True}
	}
	return bdd.Flow{}
}

// meanBetweenTests is the mean of 1 − e^−λt over an interval τ, which with x = λτ is 1 − (1 − e^−x)/x.
// For a small x that would cancel, so its series is summed.
func meanBetweenTests(x float64) float64 {
	if x > 1e-3 {
		return 1 + math.Expm1(-x)/x
	}
	return x/2 - x*x/6 + x*x*x/24 - x*x*x*x/120
}
