package eventtree

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ramify/internal/lists"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
)

// Static is the tree that a model reads, once its dynamic parts have become supplied events.
type Static struct {
	*faulttree.Tree
	// Numbers holds the number in it of each node that the model Reads.
	Numbers map[int]int
}

// grown is a static tree to which gates are being added.
type grown struct {
	faulttree.Tree
	numbers map[int]int
}

func (s Static) grow() *grown {
	g := &grown{Tree: *s.Tree, numbers: s.Numbers}
	g.Gates = slices.Clone(g.Gates)
	return g
}

// all adds the gate that is true while some nodes are, and some conditions hold.
func (g *grown) all(nodes []int, conditions ...Condition) (node int) {
	inputs := slices.Clone(nodes)
	for _, c := range conditions {
		input := g.numbers[c.Node]
		if c.Negated {
			g.Gates = append(g.Gates, faulttree.Gate{Negated: true, Inputs: []int{input}})
			input = g.Nodes() - 1
		}
		inputs = append(inputs, input)
	}
	g.Gates = append(g.Gates, faulttree.Gate{Inputs: inputs})
	return g.Nodes() - 1
}

// Solver holds the diagram of every path of a model at one time. It is not safe for concurrent use.
type Solver struct {
	*Model
	ctx    context.Context
	scope  *expr.Scope
	static Static
	time   float64

	// tree has a node for each branch, which is true while its initiator's top is and its path is taken.
	tree  *faulttree.Tree
	nodes []int
	// roots holds the first branch of each initiator.
	roots []int
	// upper solves that tree. Lower is nil, unless the two only bound it.
	upper, lower *faulttree.Solver
	whole        *selection

	// binding has all the fuzzy inputs, and places holds the place among them of each that the tree has.
	binding *expr.Binding
	places  []int
	memo    fuzzy.Memo[*Solution]
}

// NewSolver builds the diagram for a time, or for the long run.
func NewSolver(ctx context.Context, m *Model, static Static, scope *expr.Scope, time float64) (*Solver, error) {
	s := &Solver{Model: m, ctx: ctx, scope: scope, static: static, time: time}
	g := static.grow()
	for i, b := range m.Branches {
		var before []int
		if b.After != None {
			before = []int{s.nodes[b.After]}
		} else if top := m.Initiators[b.Initiator].Top; top != None {
			before = []int{static.Numbers[top]}
		}
		if b.After == None {
			s.roots = append(s.roots, i)
		}
		s.nodes = append(s.nodes, g.all(before, b.Conditions...))
	}
	s.tree, s.nodes = g.Settled(scope).Only(s.nodes)
	if err := s.build(); err != nil {
		return nil, err
	}
	s.bind()
	all := make([]int, len(m.Branches))
	for i := range all {
		all[i] = i
	}
	s.whole = s.choose(s.upper, all)
	return s, nil
}

func (s *Solver) build() (err error) {
	s.upper, err = faulttree.NewSolver(s.ctx, s.tree, s.scope)
	large, tooLarge := errors.AsType[*faulttree.TooLarge](err)
	if !tooLarge {
		return err
	}
	if s.HasHazard() {
		return fmt.Errorf("the decision diagram outgrew the limit of %d nodes, and a hazard rate has no bounds; "+
			"raise maxNodes, or give the initiating event a frequency", large.Limit)
	}
	ends := lists.Map(s.Ends(), func(end int) int { return s.nodes[end] })
	s.lower, s.upper, err = faulttree.BoundsOnAll(s.ctx, s.tree, s.scope, ends, s.time)
	return err
}

func (s *Solver) bind() {
	var formulas []*expr.Formula
	for _, e := range s.tree.Events {
		formulas = append(formulas, e.Formulas()...)
	}
	for _, i := range s.Initiators {
		formulas = append(formulas, i.Frequency)
	}
	for _, end := range s.Ends() {
		formulas = append(formulas, s.Branches[end].End.Weight)
	}
	s.binding = s.scope.Bind(slices.DeleteFunc(formulas, func(f *expr.Formula) bool { return f == nil }))
	names, _ := s.upper.Inputs()
	s.places = lists.Map(names, func(name string) int { return slices.Index(s.binding.Names, name) })
}

// Inputs returns the fuzzy parameters that the model depends on.
func (s *Solver) Inputs() []fuzzy.Number { return s.binding.Numbers }

// Crisp returns their crisp values.
func (s *Solver) Crisp() []float64 { return fuzzy.Middles(s.binding.Numbers) }

// Roots returns the first branch of each initiator.
func (s *Solver) Roots() []int { return s.roots }

// IsBounded reports whether the solutions are upper bounds, and not exact.
func (s *Solver) IsBounded() bool { return s.lower != nil }

// Averages reports whether the solutions are means over a cycle of tests.
func (s *Solver) Averages() bool { return s.upper.Averages(s.time) }

// ofTree picks the inputs that the tree has.
func (s *Solver) ofTree(x []float64) []float64 {
	return lists.Map(s.places, func(place int) float64 { return x[place] })
}

// Solution holds a number for each branch: how often the path up to it is taken, and how probable that is given
// its initiator. If that never occurs, a branch's probability is 0.
type Solution struct {
	Frequencies, Probabilities []float64
	// Weights holds that of each path's consequence, at the branch with which it ends.
	Weights []float64
}

// selection is some branches, ready to be solved together.
type selection struct {
	*Solver
	// plain are those whose initiator has a frequency. Hazardous are the rest, with their first branches.
	plain, hazardous  []int
	chances, passages faulttree.Curves
}

func (s *Solver) choose(solver *faulttree.Solver, branches []int) *selection {
	c := &selection{Solver: s}
	for _, b := range branches {
		initiator := s.Branches[b].Initiator
		if s.Initiators[initiator].Top == None {
			c.plain = append(c.plain, b)
		} else {
			c.hazardous = append(c.hazardous, s.roots[initiator], b)
		}
	}
	slices.Sort(c.hazardous)
	c.hazardous = slices.Compact(c.hazardous)
	c.chances = solver.Curves(lists.Map(c.plain, func(b int) int { return s.nodes[b] }))
	c.passages = solver.Entries(lists.Map(c.hazardous, func(b int) faulttree.Entry {
		return faulttree.Entry{Origin: s.nodes[s.roots[s.Branches[b].Initiator]], Node: s.nodes[b]}
	}))
	return c
}

func valueOr(f *expr.Formula, slots []float64, absent float64) float64 {
	if f == nil {
		return absent
	}
	return f.Value(slots)
}

// solve fills in the selected branches, with the fuzzy inputs at x and some events pinned.
func (c *selection) solve(x []float64, pins ...faulttree.Pin) (*Solution, error) {
	n := len(c.Branches)
	solution := &Solution{make([]float64, n), make([]float64, n), make([]float64, n)}
	slots := c.binding.At(x)
	for _, b := range slices.Concat(c.plain, c.hazardous) {
		if end := c.Branches[b].End; end != nil {
			solution.Weights[b] = valueOr(end.Weight, slots, 0)
		}
	}
	if c.plain != nil {
		rows, err := c.chances.With(c.ofTree(x)).Holding(pins...).At([]float64{c.time})
		if err != nil {
			return nil, err
		}
		for i, b := range c.plain {
			solution.Probabilities[b] = rows[0][i]
			solution.Frequencies[b] = rows[0][i] * valueOr(c.Initiators[c.Branches[b].Initiator].Frequency, slots, 1)
		}
	}
	if c.hazardous == nil {
		return solution, nil
	}
	readings, err := c.passages.With(c.ofTree(x)).Holding(pins...).Readings(c.time)
	if err != nil {
		return nil, err
	}
	for i, b := range c.hazardous {
		initiator := c.Branches[b].Initiator
		root, _ := slices.BinarySearch(c.hazardous, c.roots[initiator])
		top := readings[root]
		if top.Working == 0 {
			return nil, &Certain{c.Initiators[initiator].Name}
		}
		// These add up, over the paths of a complete tree, to the top's hazard rate w / (1 − Q).
		solution.Frequencies[b] = readings[i].Frequency / top.Working
		if top.Frequency > 0 {
			solution.Probabilities[b] = min(readings[i].Frequency/top.Frequency, 1)
		}
	}
	return solution, nil
}

// Certain says that the top of an initiator is sure to have occurred.
type Certain struct{ Initiator string }

func (e *Certain) Error() string {
	return fmt.Sprintf("what the initiating event %q reads is sure to have occurred by then, so it has no hazard "+
		"rate; give the analysis a time, or an earlier one", e.Initiator)
}

// At solves every branch with the fuzzy inputs at x. The solution must not be changed.
func (s *Solver) At(x []float64) (*Solution, error) {
	return s.memo.Get(x, func() (*Solution, error) { return s.whole.solve(x) })
}

// Lower returns the lower bounds for the crisp inputs, of a solver that IsBounded.
func (s *Solver) Lower() (*Solution, error) { return s.choose(s.lower, s.whole.plain).solve(s.Crisp()) }
