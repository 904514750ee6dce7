package faulttree

import (
	"context"
	"fmt"
	"slices"

	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/internal/bdd"
)

// Solver holds a tree's decision diagram, built once and evaluated for any time
// and any values of the parameters. It is not safe for concurrent use.
type Solver struct {
	ctx     context.Context
	tree    *Tree
	scope   *expr.Scope
	diagram *diagram
	binding *expr.Binding
	eventOf []int // by formula of the binding
	tested  []int // events

	args     [][2]float64 // by event, at the last point loaded
	chances  []bdd.Chance
	programs map[int]*bdd.Program
	cycle    *cycle
}

// NewSolver builds the diagram of tree, whose formulas belong to scope. The
// solver stops working when ctx ends.
func NewSolver(ctx context.Context, tree *Tree, scope *expr.Scope) (*Solver, error) {
	d, err := tree.diagram(ctx, nodeLimit)
	if err != nil {
		return nil, err
	}
	s := &Solver{
		ctx: ctx, tree: tree, scope: scope, diagram: d, programs: map[int]*bdd.Program{},
		args: make([][2]float64, len(tree.Events)), chances: make([]bdd.Chance, len(tree.Events)),
	}
	var formulas []*expr.Formula
	for i, e := range tree.Events {
		for _, arg := range e.Args {
			formulas, s.eventOf = append(formulas, arg), append(s.eventOf, i)
		}
		if e.Law == Tested {
			s.tested = append(s.tested, i)
		}
	}
	s.binding = scope.Bind(formulas)
	return s, nil
}

// Inputs returns the fuzzy parameters that the tree depends on.
func (s *Solver) Inputs() (names []string, numbers []fuzzy.Number) {
	return s.binding.Names, s.binding.Numbers
}

// Averages reports whether a probability at time t is a mean over the cycle of
// periodic tests.
func (s *Solver) Averages(t float64) bool { return t == LongRun && len(s.tested) > 0 }

// load evaluates every law at time t with the fuzzy inputs at x.
func (s *Solver) load(x []float64, t float64) error {
	slots := s.binding.At(x)
	for i := range s.tree.Events {
		e := &s.tree.Events[i]
		if e.Law == Supplied {
			continue
		}
		for k, arg := range e.Args {
			value := arg.Value(slots)
			if !e.Law.allows(k, value) {
				return fmt.Errorf("event %q: %w", e.Name, e.Law.Check(k, value))
			}
			s.args[i][k] = value
		}
		if e.Law != Tested {
			s.chances[i] = e.Law.at(s.args[i], t)
		} else if t != LongRun {
			s.chances[i] = e.Law.at(s.args[i], SinceTest(t, s.args[i][1]))
		}
	}
	if s.tree.Supplier != nil {
		return s.tree.Supplier.Supply(slots, t, s.chances)
	}
	return nil
}

// Pin holds an event at a probability, whatever its law.
type Pin struct {
	Event       int
	Probability float64
}

// evaluate writes the chance of each of the program's roots, for the point last
// loaded, into out.
func (s *Solver) evaluate(p *bdd.Program, t float64, pins []Pin, out []bdd.Chance) error {
	if s.Averages(t) {
		return s.average(p, pins, out)
	}
	s.instant(p, pins)
	for i := range out {
		out[i] = p.Root(i)
	}
	return nil
}

func (s *Solver) instant(p *bdd.Program, pins []Pin) {
	for _, pin := range pins {
		s.chances[pin.Event] = bdd.Chance{True: pin.Probability, False: 1 - pin.Probability}
	}
	p.Evaluate(s.chances)
}

func (s *Solver) program(node int) *bdd.Program {
	if s.programs[node] == nil {
		s.programs[node] = s.diagram.program(node)
	}
	return s.programs[node]
}

func pinned(pins []Pin, event int) bool {
	return slices.ContainsFunc(pins, func(p Pin) bool { return p.Event == event })
}
