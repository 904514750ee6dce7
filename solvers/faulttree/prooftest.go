package faulttree

import (
	"math"
	"slices"

	"ramify/solvers/internal/bdd"
)

// This file holds the unit whose tests take time, may miss a failure, and are followed by a repair. It is the
// periodic test of the Open-PSA Model Exchange Format, as SCRAM 0.16 reads that: a unit in repair is not
// tested, and only a repair can leave it failed.

// The places of the arguments of ProofTested. Repaired has the first four, and Periodic three.
const (
	rateArgument = iota
	intervalArgument
	firstArgumentOfTests
	repairArgument
	durationArgument
	coverageArgument
	testRateArgument
	testFailureArgument
	availableArgument
	badRepairArgument
	proofTestArguments
)

// regime holds those arguments.
type regime [proofTestArguments]float64

// regimeAt gives those that the event's law lacks the values of a perfect test.
func (e *Event) regimeAt(slots []float64) regime {
	r := regime{coverageArgument: 1, availableArgument: 1}
	for k, arg := range e.Args {
		r[k] = arg.Value(slots)
	}
	return r
}

// unitState holds the probability of each state. A unit that is under test is in one of the last two.
type unitState struct {
	working, failed, inRepair   float64
	testedWorking, testedFailed float64
}

// run lets a time pass in which no test begins or ends. Every term is positive, so small ones keep their digits.
func (r *regime) run(u unitState, t float64) unitState {
	rate, repair, bad := r[rateArgument], r[repairArgument], r[badRepairArgument]
	fails := failedBy(exposure(rate, t))
	mends := failedBy(exposure(repair, t))
	failsInTest := failedBy(exposure(r[testRateArgument], t))
	// With a the lesser rate and b the greater, ∫ e^−as·e^−b(t−s) ds = e^−at·(1 − e^−(b−a)t)/(b − a).
	slow := failedBy(exposure(min(rate, repair), t))
	overlap := slow.False * t
	if gap := math.Abs(repair - rate); gap*t > 0 {
		overlap = slow.False * failedBy(gap*t).True / gap
	}
	if slow.False == 0 {
		overlap = 0
	}
	mendedAndWorking := repair * overlap
	mendedAndFailed := max(slow.True-min(rate, repair)*overlap, 0)
	return unitState{
		working:       u.working*fails.False + u.inRepair*(1-bad)*mendedAndWorking,
		failed:        u.failed + u.working*fails.True + u.inRepair*(bad*mends.True+(1-bad)*mendedAndFailed),
		inRepair:      u.inRepair * mends.False,
		testedWorking: u.testedWorking * failsInTest.False,
		testedFailed:  u.testedFailed + u.testedWorking*failsInTest.True,
	}
}

// afterTest returns the state some time after a test has begun, given that just before.
func (r *regime) afterTest(u unitState, age float64) unitState {
	duration, coverage, harm := r[durationArgument], r[coverageArgument], r[testFailureArgument]
	u = unitState{
		inRepair:      u.inRepair,
		testedWorking: u.working * (1 - harm),
		testedFailed:  u.failed + u.working*harm,
	}
	if duration > 0 && age <= duration+sameRatio*r[intervalArgument] {
		return r.run(u, age)
	}
	u = r.run(u, duration)
	u = unitState{
		working:  u.working + u.testedWorking,
		failed:   u.failed + u.testedFailed*(1-coverage),
		inRepair: u.inRepair + u.testedFailed*coverage,
	}
	return r.run(u, age-duration)
}

// chance counts a unit under test as failed unless it is available then.
func (r *regime) chance(u unitState) bdd.Chance {
	available := r[availableArgument]
	return bdd.Chance{
		True:  min(u.failed+u.inRepair+u.testedFailed+(1-available)*u.testedWorking, 1),
		False: min(u.working+available*u.testedWorking, 1),
	}
}

// flow returns how often it fails and is restored between the beginnings and ends of tests.
func (r *regime) flow(u unitState) bdd.Flow {
	return bdd.Flow{
		Rise: r[rateArgument]*u.working + r[availableArgument]*r[testRateArgument]*u.testedWorking,
		Fall: (1 - r[badRepairArgument]) * r[repairArgument] * u.inRepair,
	}
}

// turn returns the probability that it fails or is restored as a test begins or ends.
func (r *regime) turn(u unitState, begins, ends bool) (turn bdd.Flow) {
	isTakenOut := r[availableArgument] == 0 && r[durationArgument] > 0
	switch {
	case begins && isTakenOut:
		turn.Rise = u.working
	case begins:
		turn.Rise = u.working * r[testFailureArgument]
	case ends && isTakenOut:
		turn.Fall = u.testedWorking
	}
	return turn
}

// transition holds, for a unit that is working, failed or in repair just before a test, its state some
// intervals later.
type transition [3]unitState

func (m *transition) apply(u unitState) (next unitState) {
	for i, weight := range [3]float64{u.working, u.failed, u.inRepair} {
		next.working += weight * m[i].working
		next.failed += weight * m[i].failed
		next.inRepair += weight * m[i].inRepair
	}
	// Squaring would double any drift of the sum from 1.
	total := next.working + next.failed + next.inRepair
	return unitState{working: next.working / total, failed: next.failed / total, inRepair: next.inRepair / total}
}

func (m *transition) squared() transition {
	return transition{m.apply(m[0]), m.apply(m[1]), m.apply(m[2])}
}

// The long run is taken as 2^128 intervals. Only a rate below 1e-36 an interval has not settled by then.
const squaringsOfTheLongRun = 128

// testedUnit follows one event of such a law.
type testedUnit struct {
	regime
	event       *Event
	perInterval transition
	// beforeTest is the state just before the test that follows so many whole intervals, or −1 if it is not known.
	beforeTest unitState
	intervals  float64
	// now is the state last asked for.
	now unitState
}

func (u *testedUnit) setRegime(r regime) {
	if r == u.regime {
		return
	}
	u.regime = r
	u.intervals = -1
	for i, start := range []unitState{{working: 1}, {failed: 1}, {inRepair: 1}} {
		u.perInterval[i] = u.within(start, r[intervalArgument])
	}
}

// within follows the unit for up to one interval, through the tests of any other members of its group.
func (u *testedUnit) within(state unitState, age float64) unitState {
	last := 0.0
	for _, offset := range u.event.testsWithin(age, u.regime[intervalArgument]) {
		state = u.afterTest(state, offset-last)
		last = offset
	}
	return u.afterTest(state, age-last)
}

// moveTo returns the chance at some age within the interval that follows so many whole ones, which may be LongRun.
func (u *testedUnit) moveTo(intervals, age float64) bdd.Chance {
	if intervals != u.intervals {
		u.intervals = intervals
		u.beforeTest = u.run(unitState{working: 1}, u.event.First)
		power := u.perInterval
		for left := min(intervals, math.Ldexp(1, squaringsOfTheLongRun)); left > 0; left = math.Floor(left / 2) {
			next := power.squared()
			if hasSettled := next == power; hasSettled || math.Mod(left, 2) == 1 {
				u.beforeTest = power.apply(u.beforeTest)
				if hasSettled {
					break
				}
			}
			power = next
		}
	}
	u.now = u.within(u.beforeTest, age)
	return u.chance(u.now)
}

// untested returns the chance at a time up to the first test.
func (u *testedUnit) untested(t float64) bdd.Chance {
	u.now = u.run(unitState{working: 1}, t)
	return u.chance(u.now)
}

// wearsOut reports whether a unit that fails is never again found and repaired.
func (r *regime) wearsOut() bool {
	neverMends := slices.Contains([]float64{r[repairArgument], r[coverageArgument], 1 - r[badRepairArgument]}, 0)
	return r[rateArgument] > 0 && neverMends
}
