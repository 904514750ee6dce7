// Package stateclass solves Petri nets with deterministic and expolynomial delays,
// any number of them running at once, by stochastic state classes (Vicario,
// Sassoli and Carnevali 2009; Horváth, Paolieri, Ridi and Vicario 2012).
//
// A class here is a marking and the joint density of the instants at which its
// timers began, not of the times that they have left. A delay's density is
// multiplied in when it ends, and its survival function when it is cut short.
// Timers that began a fixed time apart thus share one variable, a class with one
// variable is a regeneration, and classes that differ only in density can be added.
package stateclass

import (
	"context"
	"errors"
	"fmt"

	"ramify/solvers/delay"
	"ramify/solvers/petri"
	"ramify/solvers/stateclass/internal/density"
)

// Refusal says why a sound net is beyond this method.
type Refusal struct{ error }

func refuse(format string, args ...any) *Refusal { return &Refusal{fmt.Errorf(format, args...)} }

// Problem is a net with what is asked of it.
type Problem struct {
	Net      *petri.Net
	Slots    []float64
	Measures []petri.Measure
	Budget   Budget

	// integrates asks for the integral of each curve, and counts for the rates of firing in place of the measures.
	integrates, counts bool
}

// Budget is how much work may be done before a refusal, in operations on terms.
// A core does some 5e7 a second.
type Budget int

// The budgets.
const (
	Quick   Budget = 4e6
	Usual   Budget = 8e7
	Patient Budget = 2e9
)

// What the bookkeeping costs, in the budget's operations on terms. These keep a budget in step with the time
// taken on nets with many classes and few terms. They decide when a net is refused, and never what its answer is.
const (
	workPerClass         = 60
	workPerMarking       = 50
	workPerTransition    = 4
	workPerDiscreteState = 100
	workPerVanishing     = 200
	workPerZone          = 200
	workPerInclusion     = 2
	workPerStretch       = 20
)

// Quality says what an answer rests on, and how wrong it may be.
type Quality struct {
	Method                 string
	Classes, Regenerations int
	// Lost bounds the probability of the paths that were not followed: up to the
	// last time, or from one regeneration to the next.
	Lost float64
	// Rounding estimates the absolute error from rounding, and Renewal the relative
	// error from solving the renewal equations.
	Rounding, Renewal float64
}

// The methods.
const (
	Forward      = "forward"
	Regenerative = "regenerative"
)

const (
	// No more classes, or discrete states, are held at once.
	maxHeld = 1_500_000
	// Noise is one draw of the rounding error, so it is reported with this margin.
	noiseMargin = 30
	// An answer is refused if rounding may have changed it by this share of its size.
	worstRounding = 1e-6
)

type solver struct {
	*Problem
	ctx     context.Context
	state   *petri.State
	algebra density.Algebra
	scale   *timeScale
	// zonesOnly leaves out all probabilities.
	zonesOnly bool
	// horizon is the age, in ticks, beyond which nothing is followed.
	horizon int64

	laws           map[string]*law
	fixedLaws      []*law // of the transitions whose delay is the same in every marking
	markings       map[string]*marking
	discreteStates map[string]*discreteState
	// opening is the move from the initial marking to the first in which time passes.
	opening move
	classes int
	err     error
}

func newSolver(ctx context.Context, p *Problem, budget Budget, times []float64) *solver {
	s := &solver{
		Problem:        p,
		ctx:            ctx,
		state:          p.Net.Start(p.Slots),
		scale:          newTimeScale(p.Net, p.Slots, times),
		fixedLaws:      make([]*law, len(p.Net.Transitions)),
		laws:           map[string]*law{},
		markings:       map[string]*marking{},
		discreteStates: map[string]*discreteState{},
	}
	s.algebra = density.Algebra{Tick: s.scale.tick, Budget: int(budget)}
	return s
}

// fault returns what has ended the work, if anything has.
func (s *solver) fault() error {
	if s.algebra.Work > s.algebra.Budget || len(s.discreteStates) > maxHeld {
		s.algebra.Err = density.ErrWork
	}
	for _, err := range []error{s.ctx.Err(), s.state.Err, s.err, s.scale.err} {
		if err != nil {
			return err
		}
	}
	if s.algebra.Err != nil {
		return &Refusal{s.algebra.Err}
	}
	return nil
}

// Suits says why a net's delays are beyond the method, or returns nil.
func Suits(net *petri.Net) error {
	for _, t := range net.Transitions {
		if t.Kind == delay.Weibull || t.Kind == delay.Lognormal {
			return refuse("the delay of %s is %s, which is no expolynomial", t.Name, t.Kind)
		}
	}
	return nil
}

func refused(err error) bool {
	_, is := errors.AsType[*Refusal](err)
	return is
}

func tooMany(err error) bool {
	refusal, is := errors.AsType[*Refusal](err)
	return is && refusal.error == density.ErrWork
}

var errRounding = refuse("rounding would spoil the answer, as fast rates act while several timers run")
