package compile

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"ramify/internal/element"
	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/petri"
)

// Library gives the models that events may link to.
type Library struct {
	IDs []string
	// Find is given one of IDs. The model is nil if its kind cannot be linked to.
	Find func(id string) (kind string, m Linked)
}

// Linked is a model that an event of a tree can read.
type Linked interface {
	// attach makes the event n read what args name in it, and reports whether all of that is sound.
	attach(b *treeBuilder, n *treeNode, args []string) (sound bool, err error)
}

// process is a linked model that moves by itself: a chain or a net.
type process interface {
	// open compiles it into l.
	open(l *link, scope *expr.Scope) element.Problems
	nodeIDs() []string
	// copyInto adds it to the net of a tree, with its nodes under new names.
	copyInto(b *treeNet, names map[string]string)
	// condition writes what an event reads in it as an expression of that net.
	condition(args []string, names map[string]string) string
}

// link is a chain or a net that events read.
type link struct {
	dynamic.Link
	sound bool
	// add compiles one more condition.
	add func(args []string) error
}

func (b *treeBuilder) compileLink(n *treeNode, law *element.Link, args []string) (sound bool, err error) {
	if len(args) < 2 || len(args) > 2 && !law.Several {
		return false, fmt.Errorf("write it as %s", law.Usage)
	}
	id := args[0]
	if !slices.Contains(b.library.IDs, id) {
		return false, element.NoSuch("model", id, b.library.IDs)
	}
	kind, m := b.library.Find(id)
	if kind != law.Reads && kind != law.Also {
		return false, fmt.Errorf("%s reads a %s, and %q is a %s; choose another model or law", law.Name, law.Reads, id,
			kind)
	}
	return m.attach(b, n, args[1:])
}

func (m *Tree) attach(b *treeBuilder, n *treeNode, args []string) (sound bool, err error) {
	return b.linkGate(n, b.open(m), args[0])
}

func (m *Chain) attach(b *treeBuilder, n *treeNode, args []string) (sound bool, err error) {
	return b.linkProcess(n, m.ID, m, args)
}

func (m *Net) attach(b *treeBuilder, n *treeNode, args []string) (sound bool, err error) {
	return b.linkProcess(n, m.ID, m, args)
}

// linkProcess gives an event one more condition on a chain or a net. That is compiled once for all its events.
func (b *treeBuilder) linkProcess(n *treeNode, id string, m process, args []string) (sound bool, err error) {
	l := b.links[id]
	if l == nil {
		l = &link{Link: dynamic.Link{Name: id}}
		faults := slices.DeleteFunc(m.open(l, b.scope), func(p element.Problem) bool { return p.Warning })
		l.sound = len(faults) == 0
		l.Solve = keepingLast(l.Solve)
		b.links[id] = l
		b.problems = append(b.problems, faults...)
	}
	if err := l.add(args); err != nil {
		return false, err
	}
	n.trait.Link = &l.Link
	n.trait.Condition = len(l.Conditions)
	n.leaf.Law = faulttree.Supplied
	l.Conditions = append(l.Conditions, args)
	return l.sound, nil
}

// linkGate makes an event a gate whose one input is a node of another tree.
func (b *treeBuilder) linkGate(n *treeNode, other *treeScope, id string) (below bool, err error) {
	input := other.nodes[id]
	switch {
	case input == nil:
		return false, other.noSuchNode(id)
	case input.gate != nil && input.gate.Constrains():
		return false, fmt.Errorf("%s is a constraint, which has no value; choose a gate", id)
	case other.sound && other.step != n.in.step:
		return false, fmt.Errorf("%q has another step than this tree; give both the same, or none", other.model.ID)
	}
	n.inputs = []*treeNode{input}
	return b.visit(input) && other.sound, nil
}

type linkSolver = func(context.Context, []float64) (*dynamic.Linked, error)

// keepingLast keeps the last answer, as each node of a tree asks again.
func keepingLast(solve linkSolver) linkSolver {
	var guard sync.Mutex
	var key []float64
	var last *dynamic.Linked
	return func(ctx context.Context, slots []float64) (linked *dynamic.Linked, err error) {
		guard.Lock()
		defer guard.Unlock()
		if last == nil || !slices.Equal(key, slots) {
			key = slices.Clone(slots)
			last, err = solve(ctx, slots)
		}
		return last, err
	}
}

func (m *Chain) open(l *link, scope *expr.Scope) element.Problems {
	model, problems := m.Compile(scope)
	var holds [][]bool
	l.add = func(states []string) error {
		own := make([]bool, len(m.States))
		for _, id := range states {
			i := slices.IndexFunc(m.States, func(s element.State) bool { return s.ID == id })
			if i < 0 {
				return element.NoSuch("state", id, m.nodeIDs())
			}
			own[i] = true
		}
		holds = append(holds, own)
		return nil
	}
	l.Formulas = model.Formulas(false)
	l.Solve = func(_ context.Context, slots []float64) (*dynamic.Linked, error) {
		chain, process, err := model.At(slots)
		if err != nil {
			return nil, fmt.Errorf("model %q: %w", m.ID, err)
		}
		return &dynamic.Linked{Chain: chain, Process: process, Holds: holds}, nil
	}
	return problems
}

// A linked net is solved on up to so many markings.
const maxLinkedMarkings = 2_000_000

func (m *Net) open(l *link, parameters *expr.Scope) element.Problems {
	net, scope, problems := m.Compile(parameters)
	follow := func(formulas ...*expr.Formula) {
		for _, name := range scope.Behind(formulas) {
			if f, err := parameters.Formula(name); err == nil && m.place(name) == nil {
				l.Formulas = append(l.Formulas, f)
			}
		}
	}
	follow(net.Formulas()...)
	var conditions []petri.Number
	l.add = func(args []string) error {
		condition, err := Marked(scope, element.Value(args[0]), false)
		if err == nil {
			conditions = append(conditions, condition)
		}
		return err
	}
	l.Solve = func(ctx context.Context, slots []float64) (*dynamic.Linked, error) {
		if net.Timed() != nil {
			return nil, nil
		}
		graph, err := petri.Generate(ctx, net.Start(append(slices.Clone(slots), make([]float64, len(net.Places))...)),
			maxLinkedMarkings)
		if _, tooLarge := errors.AsType[*petri.SizeError](err); tooLarge {
			return nil, nil
		}
		if err != nil {
			return nil, fmt.Errorf("model %q: %w", m.ID, err)
		}
		chain, marking, err := graph.Tangible(ctx)
		linked := &dynamic.Linked{Chain: chain, Holds: make([][]bool, len(conditions))}
		for state := 0; err == nil && state < chain.States(); state++ {
			s := marking(state)
			for i, condition := range conditions {
				linked.Holds[i] = append(linked.Holds[i], s.Holds(condition, false, "model", m.ID))
			}
			err = s.Err
		}
		if err != nil {
			return nil, fmt.Errorf("model %q: %w", m.ID, err)
		}
		return linked, nil
	}
	return problems
}
