package faulttree

import (
	"context"
	"fmt"

	"ramify/internal/figure"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/internal/bdd"
	"ramify/solvers/internal/timing"
)

// Solver holds a tree's decision diagram, built once and evaluated for any time
// and any values of the parameters. It is not safe for concurrent use.
type Solver struct {
	ctx     context.Context
	tree    *Tree
	scope   *expr.Scope
	diagram *bdd.Diagram
	binding *expr.Binding
	eventOf []int // by formula of the binding
	tested  []int // events

	args     [][2]float64 // by event, at the last point loaded
	shares   []float64
	testing  []testPhase
	slots    []float64
	timed    []float64 // the slots, and then the time
	chances  []bdd.Chance
	programs map[int]*bdd.Program

	// cycles are the supplied parts that keep one, and cycle is common to them and the tests, at the last point loaded.
	cycles []timing.Part
	cycle  *cycle
	// firstBeats are those of the first point, whose ratios every other must keep.
	firstBeats []beat
}

// NewSolver builds the diagram of tree, whose formulas belong to scope. The
// solver stops working when ctx ends.
func NewSolver(ctx context.Context, tree *Tree, scope *expr.Scope) (*Solver, error) {
	d, err := tree.compile(ctx)
	if err != nil {
		return nil, err
	}
	return newSolver(ctx, tree, scope, d), nil
}

func newSolver(ctx context.Context, tree *Tree, scope *expr.Scope, d *bdd.Diagram) *Solver {
	s := &Solver{
		ctx:      ctx,
		tree:     tree,
		scope:    scope,
		diagram:  d,
		programs: map[int]*bdd.Program{},
		args:     make([][2]float64, len(tree.Events)),
		shares:   make([]float64, len(tree.Events)),
		chances:  make([]bdd.Chance, len(tree.Events)),
		testing:  make([]testPhase, len(tree.Events)),
	}
	var formulas []*expr.Formula
	for i := range tree.Events {
		for _, arg := range tree.Events[i].Formulas() {
			formulas = append(formulas, arg)
			s.eventOf = append(s.eventOf, i)
		}
		if tree.Events[i].Law.IsTested() {
			s.tested = append(s.tested, i)
		}
		if laws[tree.Events[i].Law].isUnit {
			s.testing[i].unit = &testedUnit{event: &tree.Events[i]}
		}
	}
	s.binding = scope.Bind(formulas)
	return s
}

// In returns a solver of the same diagram for another scope that its formulas belong to. The two may work at once.
func (s *Solver) In(scope *expr.Scope) *Solver { return newSolver(s.ctx, s.tree, scope, s.diagram) }

// Inputs returns the fuzzy parameters that the tree depends on.
func (s *Solver) Inputs() (names []string, numbers []fuzzy.Number) {
	return s.binding.Names, s.binding.Numbers
}

// Averages reports whether a probability at time t is a mean over the cycle of periodic tests, or of
// supplied parts that run in step. Those parts are known once the long run has been asked for.
func (s *Solver) Averages(t float64) bool {
	return t == LongRun && (len(s.tested) > 0 || len(s.cycles) > 1)
}

// DomainError says that the inputs take an event's law where it has no meaning.
type DomainError struct {
	Event string
	Cause error
}

func (e *DomainError) Error() string { return fmt.Sprintf("event %q: %v", e.Event, e.Cause) }

// loadLaws evaluates the events that have a law of their own.
func (s *Solver) loadLaws(slots []float64, t float64) error {
	s.timed = append(append(s.timed[:0], slots...), t)
	s.slots = s.timed[:len(slots)]
	for i := range s.tree.Events {
		e := &s.tree.Events[i]
		if e.Law == Supplied {
			continue
		}
		if e.Law == Varying && t == LongRun {
			return fmt.Errorf("event %q: a formula of the time has no long run; give the analysis a time", e.Name)
		}
		if err := s.loadArguments(i); err != nil {
			return &DomainError{e.Name, err}
		}
		if e.Law.IsTested() {
			s.loadTested(i, t)
		} else {
			s.chances[i] = shared(laws[e.Law].chance(s.args[i], t), s.shares[i])
		}
	}
	return nil
}

func (s *Solver) loadArguments(event int) error {
	e := &s.tree.Events[event]
	for k, arg := range e.Args {
		value := arg.Value(s.timed)
		if !laws[e.Law].arguments[k].allows(value) {
			return e.Law.Check(k, value)
		}
		if k == intervalArgument && e.Law.IsTested() && value != s.args[event][k] {
			s.cycle = nil
		}
		if k < len(s.args[event]) {
			s.args[event][k] = value
		}
	}
	if unit := s.testing[event].unit; unit != nil {
		r := e.regimeAt(s.slots)
		if r[durationArgument] >= r[intervalArgument] {
			return fmt.Errorf("its test lasts %s and its interval is %s; make the test shorter than the interval",
				figure.Plain(r[durationArgument]), figure.Plain(r[intervalArgument]))
		}
		if r[durationArgument] != unit.regime[durationArgument] {
			s.cycle = nil
		}
		unit.setRegime(r)
	}
	s.shares[event] = 1
	if e.Share != nil {
		s.shares[event] = e.Share.Value(s.slots)
	}
	if !probability.allows(s.shares[event]) {
		return fmt.Errorf("its share is %s; the factors must give one between 0 and 1", figure.Plain(s.shares[event]))
	}
	return nil
}

// load evaluates every event at time t with the fuzzy inputs at x.
func (s *Solver) load(x []float64, t float64) error {
	slots := s.binding.At(x)
	err := s.loadLaws(slots, t)
	if err != nil || s.tree.Supplier == nil {
		return err
	}
	err = s.tree.Supplier.Supply(slots, t, s.chances)
	if supplier, knows := s.tree.Supplier.(timing.Supplier); knows && t == LongRun && err == nil {
		s.cycle = nil
		s.cycles, err = supplier.Cycles(slots, len(s.tested) > 0)
	}
	return err
}

// Pin holds an event at a probability, whatever its law.
type Pin struct {
	Event       int
	Probability float64
}

// pinning is the pins of a node, and the events that are held at their shares of one probability.
type pinning struct {
	pins    []Pin
	sharing []int
	whole   float64
}

// evaluate writes the chance of each of the program's roots, for the point last
// loaded, into out.
func (s *Solver) evaluate(p *bdd.Program, t float64, pins pinning, out []bdd.Chance) error {
	if s.Averages(t) {
		return s.average(p, pins, out)
	}
	s.instant(p, pins)
	for i := range out {
		out[i] = p.Root(i)
	}
	return nil
}

func (s *Solver) pin(p pinning) {
	for _, event := range p.sharing {
		s.chances[event] = shared(bdd.Chance{True: p.whole, False: 1 - p.whole}, s.shares[event])
	}
	for _, pin := range p.pins {
		s.chances[pin.Event] = bdd.Chance{True: pin.Probability, False: 1 - pin.Probability}
	}
}

func (s *Solver) instant(p *bdd.Program, pins pinning) {
	s.pin(pins)
	p.Evaluate(s.chances)
}

func (s *Solver) program(node int) *bdd.Program {
	if s.programs[node] == nil {
		s.programs[node] = s.diagram.Part([]int{node}).Program()
	}
	return s.programs[node]
}
