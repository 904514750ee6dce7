package faulttree

import (
	"fmt"
	"math"
	"slices"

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
	// Frequency happens at a rate and lasts no time, so its probability is 0.
	Frequency
	// Repaired is Periodic, but a test only finds the failure, and a repair at a constant rate follows.
	Repaired
	// ProofTested is Repaired with tests that take time, may miss a failure and may cause one.
	ProofTested
	// Phased wears through n phases, each left at the rate λ, and has then failed: 1 − e^−λt·Σ (λt)ᵏ/k!, for k < n.
	Phased
)

// LongRun is the time at which every transient has died away.
var LongRun = math.Inf(1)

// definition is all that the solver knows of a law. Only its name, arguments and chance are needed;
// the comment on each other field says what holds without it.
type definition struct {
	name      string
	arguments []argument
	// chance is that of the event at time t, which may be LongRun. For a tested event t is the time since its last
	// test.
	chance func(a [2]float64, t float64) bdd.Chance
	// enclose bounds that chance, and its slope, over ranges of the arguments. Without it, fuzzy ranges are searched
	// for.
	enclose func(e *Event, x, y expr.Dual, t float64) expr.Dual
	// hazard is the rate at which the event occurs while it has not. Without it, it adds no failure frequency.
	hazard func(a [2]float64, t float64) float64
	// restoration is the rate at which it ends while it has occurred. Without it, only a test ends it.
	restoration func(a [2]float64) float64
	// pace bounds the rate at which the chance changes. Without it, it is constant or finds its own breaks.
	pace func(a [2]float64) float64
	// wears reports whether the event is sure to have occurred in the long run. Without it, it is not.
	wears func(a [2]float64) bool
	// steady reports whether each fuzzy input moves the chance the same way at all times. Without it, none may be fuzzy
	// for that to be taken as so.
	steady func(scope *expr.Scope, args []*expr.Formula) bool
	// tested is set if its second argument is the interval between tests.
	tested bool
	// isUnit is set if a testedUnit follows it, in place of all the functions above.
	isUnit bool
	// hasProcess is set if the dynamic solver and the simulator know its moments of failure.
	hasProcess bool
}

// argument is a number of a law, with its domain.
type argument struct {
	name string
	// isShare keeps it from 0 to 1. Otherwise it is not negative, and with positive set it is not 0 either.
	isShare, positive bool
}

var (
	probability  = argument{name: "probability", isShare: true}
	failureRate  = argument{name: "failure rate"}
	testInterval = argument{name: "test interval", positive: true}
	firstTest    = argument{name: "first test"}
	repairRate   = argument{name: "repair rate"}
)

var laws = [...]definition{
	Never: {chance: neverChance, enclose: encloseNever, hasProcess: true},
	Fixed: {
		name: "probability", arguments: []argument{probability},
		chance: givenChance, enclose: encloseGiven, steady: always, hasProcess: true,
	},
	Exponential: {
		name: "exponential", arguments: []argument{failureRate},
		chance: constantRateChance, enclose: encloseExponential,
		hazard: constantHazard, pace: firstArgument, steady: always, hasProcess: true,
		wears: func(a [2]float64) bool { return a[0] > 0 },
	},
	Repairable: {
		name: "repairable", arguments: []argument{failureRate, repairRate},
		restoration: func(a [2]float64) float64 { return a[1] },
		chance:      repairableChance, enclose: encloseRepairable,
		hazard: constantHazard, steady: shareNoInput, hasProcess: true,
		pace:  func(a [2]float64) float64 { return a[0] + a[1] },
		wears: func(a [2]float64) bool { return a[0] > 0 && a[1] == 0 },
	},
	Weibull: {
		name: "weibull", arguments: []argument{{name: "shape", positive: true}, {name: "scale", positive: true}},
		enclose: encloseWeibull, hasProcess: true,
		chance: func(a [2]float64, t float64) bdd.Chance { return failedBy(math.Pow(t/a[1], a[0])) },
		hazard: func(a [2]float64, t float64) float64 { return a[0] / a[1] * math.Pow(t/a[1], a[0]-1) },
		pace:   func(a [2]float64) float64 { return 1 / a[1] },
		wears:  func([2]float64) bool { return true },
	},
	Phased: {
		name:      "phased",
		arguments: []argument{{name: "phase rate"}, {name: "phases", positive: true}, {name: "seen after"}},
		chance:    phasedChance, enclose: enclosePhased, hazard: phasedHazard,
		pace: firstArgument, steady: always, hasProcess: true,
		wears: func(a [2]float64) bool { return a[0] > 0 },
	},
	Tested: {
		name: "tested", arguments: []argument{failureRate, testInterval},
		chance: constantRateChance, enclose: encloseTested,
		hazard: constantHazard, pace: firstArgument, steady: intervalIsCrisp, tested: true, hasProcess: true,
	},
	Periodic: {
		name: "periodic", arguments: []argument{failureRate, testInterval, firstTest},
		chance: constantRateChance, enclose: encloseTested,
		hazard: constantHazard, pace: firstArgument, steady: intervalIsCrisp, tested: true,
	},
	Varying: {
		name: "varying", arguments: []argument{probability},
		chance: givenChance, enclose: encloseGiven,
	},
	Supplied: {steady: always, hasProcess: true},
	Frequency: {
		name: "frequency", arguments: []argument{{name: "frequency"}},
		chance: neverChance, enclose: encloseNever, hazard: constantHazard, steady: always,
	},
	Repaired: {
		name: "periodic", arguments: []argument{failureRate, testInterval, firstTest, repairRate},
		tested: true, isUnit: true,
	},
	ProofTested: {
		name: "proofTest",
		arguments: []argument{
			failureRate, testInterval, firstTest, repairRate,
			{name: "test duration"}, {name: "coverage", isShare: true}, {name: "rate in test"},
			{name: "test damage", isShare: true}, {name: "up in test", isShare: true},
			{name: "bad repair", isShare: true},
		},
		tested: true, isUnit: true,
	},
}

// Arguments names the law's arguments.
func (l Law) Arguments() (names []string) {
	for _, a := range laws[l].arguments {
		names = append(names, a.name)
	}
	return names
}

// IsTested reports whether the law has periodic tests.
func (l Law) IsTested() bool { return laws[l].tested }

// greatestArgument leaves room below the greatest floating-point number for a sum of arguments.
const greatestArgument = 1e300

func (a argument) allows(x float64) bool {
	if a.isShare {
		return 0 <= x && x <= 1
	}
	return (0 < x || x == 0 && !a.positive) && x <= greatestArgument
}

// Check says why x cannot be the given argument of the law, if it cannot.
func (l Law) Check(argument int, x float64) error {
	a := failureRate // Any argument of a supplied event is held to the widest domain.
	if argument < len(laws[l].arguments) {
		a = laws[l].arguments[argument]
	}
	if a.allows(x) {
		return nil
	}
	if err := expr.Finite("the "+a.name, x); err != nil {
		return err
	}
	rule := "it must not be negative"
	switch {
	case a.isShare:
		rule = "it must lie between 0 and 1"
	case x > 1:
		rule = "it must be at most 1e300"
	case a.positive:
		rule = "it must be greater than 0"
	}
	return fmt.Errorf("the %s is %s; %s", a.name, figure.Plain(x), rule)
}

// argumentsAt returns the first two of an event that has a law of its own and does not vary with time.
func (e *Event) argumentsAt(slots []float64) (a [2]float64) {
	for k := range min(len(e.Args), len(a)) {
		a[k] = e.Args[k].Value(slots)
	}
	return a
}

// pace bounds the rate at which its chance changes, unless it finds its own breaks.
func (e *Event) pace(slots []float64) float64 {
	switch law := &laws[e.Law]; {
	case law.isUnit:
		r := e.regimeAt(slots)
		return r[rateArgument] + r[repairArgument] + r[testRateArgument]
	case law.pace != nil:
		return law.pace(e.argumentsAt(slots))
	}
	return 0
}

// Wears reports whether the event is sure to have failed in the long run.
func (e *Event) Wears(scope *expr.Scope) bool {
	if laws[e.Law].isUnit {
		r := e.regimeAt(scope.Slots())
		return r.wearsOut()
	}
	wears := laws[e.Law].wears
	return wears != nil && wears(e.argumentsAt(scope.Slots()))
}

// isConstant reports whether neither its probability nor its frequency changes with time.
func (e *Event) isConstant() bool { return e.Law == Never || e.Law == Fixed || e.Law == Frequency }

// isSteady reports whether each fuzzy input moves the event the same way at all times.
func (e *Event) isSteady(scope *expr.Scope) bool {
	if e.Share != nil && scope.IsFuzzy(e.Share) {
		return false
	}
	if steady := laws[e.Law].steady; steady != nil {
		return steady(scope, e.Args)
	}
	return !slices.ContainsFunc(e.Args, scope.IsFuzzy)
}

func always(*expr.Scope, []*expr.Formula) bool { return true }

func intervalIsCrisp(scope *expr.Scope, args []*expr.Formula) bool { return !scope.IsFuzzy(args[1]) }

// shareNoInput reports whether two arguments have no fuzzy input in common.
func shareNoInput(scope *expr.Scope, args []*expr.Formula) bool {
	inputs := func(formulas []*expr.Formula) int { return len(scope.Bind(formulas).Names) }
	return inputs(args) == inputs(args[:1])+inputs(args[1:])
}

func firstArgument(a [2]float64) float64 { return a[0] }

func constantHazard(a [2]float64, _ float64) float64 { return a[0] }

func neverChance([2]float64, float64) bdd.Chance { return bdd.Chance{False: 1} }

func encloseNever(*Event, expr.Dual, expr.Dual, float64) expr.Dual { return expr.Dual{} }

func givenChance(a [2]float64, _ float64) bdd.Chance { return bdd.Chance{True: a[0], False: 1 - a[0]} }

func constantRateChance(a [2]float64, t float64) bdd.Chance { return failedBy(exposure(a[0], t)) }

func repairableChance(a [2]float64, t float64) bdd.Chance {
	failure, repair := a[0], a[1]
	if failure == 0 {
		return bdd.Chance{False: 1}
	}
	total := failure + repair
	settled := failedBy(total * t)
	return bdd.Chance{True: failure / total * settled.True, False: (repair + failure*settled.False) / total}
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
	case h > 750: // e^−h is below the least floating-point number.
		return bdd.Chance{True: 1}
	case h < 0.5:
		p := -math.Expm1(-h)
		return bdd.Chance{True: p, False: 1 - p}
	}
	q := math.Exp(-h)
	return bdd.Chance{True: 1 - q, False: q}
}

// shared returns the chance of a share of an event.
func shared(c bdd.Chance, share float64) bdd.Chance {
	return bdd.Chance{True: share * c.True, False: c.False + (1-share)*c.True}
}

// The functions below bound a law's probability at time t, and its derivative, given the same for the
// arguments. Each derivative is written in a form whose sign is evident, so that wide ranges do not blur it.

func encloseGiven(_ *Event, p, _ expr.Dual, _ float64) expr.Dual {
	return expr.Dual{Value: p.Value.Clamp(0, 1), Slope: p.Slope}
}

func encloseRepairable(_ *Event, failure, repair expr.Dual, t float64) expr.Dual {
	least := repairableChance([2]float64{failure.Value.Low, repair.Value.High}, t)
	most := repairableChance([2]float64{failure.Value.High, repair.Value.Low}, t)
	byFailure, byRepair := repairableSlopes(failure.Value, repair.Value, t)
	return expr.Dual{
		Value: interval.Between(least.True, most.True),
		Slope: byFailure.Mul(failure.Slope).Add(byRepair.Mul(repair.Slope)),
	}
}

// ofHazard encloses 1 − e^−H, given the cumulative hazard H and its slope.
func ofHazard(hazard, slope interval.Interval) expr.Dual {
	return expr.Dual{
		Value: hazard.Map(func(h float64) float64 { return -math.Expm1(-h) }),
		Slope: slope.Mul(decay(hazard)),
	}
}

func encloseExponential(_ *Event, rate, _ expr.Dual, t float64) expr.Dual {
	byRate := interval.Interval{Low: min(t, greatestArgument), High: t}
	return ofHazard(rate.Value.Scale(t), byRate.Mul(rate.Slope))
}

// encloseWeibull has H = (t/scale)^shape, so ∂H/∂shape = H·ln(t/scale) and ∂H/∂scale = −H·shape/scale.
func encloseWeibull(_ *Event, shape, scale expr.Dual, t float64) expr.Dual {
	if t == 0 || t == LongRun {
		return expr.Dual{Value: interval.Point(min(t, 1))}
	}
	ratio := interval.Point(t).Div(scale.Value)
	hazard := ratio.Pow(shape.Value)
	byShape := hazard.Mul(ratio.Map(math.Log))
	byScale := hazard.Mul(shape.Value).Div(scale.Value).Neg()
	return ofHazard(hazard, byShape.Mul(shape.Slope).Add(byScale.Mul(scale.Slope)))
}

// encloseTested has H = λ·(t − n·τ) after n tests. Where the range of τ leaves n open, H jumps and has no slope by τ.
func encloseTested(e *Event, rate, period expr.Dual, t float64) expr.Dual {
	age := interval.Interval{High: max(period.Value.High, e.First)}
	byPeriod := interval.Whole()
	least, fewestTests := e.age(t, period.Value.High)
	most, maxTests := e.age(t, period.Value.Low)
	if t == LongRun && e.Staggered == nil {
		byPeriod = interval.Interval{High: rate.Value.High} // at a fixed share of the interval
	} else if fewestTests == maxTests && e.Staggered == nil {
		age = interval.Between(least, most)
		byPeriod = rate.Value.Scale(-maxTests)
	}
	if t != LongRun && e.Staggered != nil && period.Value.Width() == 0 {
		if !e.isUntested(t) {
			least = e.sinceAnyTest(least, period.Value.Low)
		}
		age = interval.Point(least)
	}
	return ofHazard(rate.Value.Mul(age), age.Mul(rate.Slope).Add(byPeriod.Mul(period.Slope)))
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
