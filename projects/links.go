package projects

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/petri"
)

// linkKinds gives the kind of model that each linking law reads.
var linkKinds = map[string]string{"state": Markov, "marking": PetriNet, "gate": FaultTree}

var linkUsage = map[string]string{
	"state":   "state(chain, state, …)",
	"marking": "marking(net, condition)",
	"gate":    "gate(tree, gate)",
}

// LinkLaw returns the law that links to a kind of model, or "".
func LinkLaw(modelKind string) string {
	for law, kind := range linkKinds {
		if kind == modelKind {
			return law
		}
	}
	return ""
}

// Linked returns the model that the event links to, if any, and the first thing that it names there.
func (e *Event) Linked() (model, first string) {
	if name, _, _ := strings.Cut(string(e.Law), "("); linkKinds[strings.TrimSpace(name)] == "" {
		return "", ""
	}
	_, args := e.Law.Call()
	args = append(args, "", "")
	return args[0], args[1]
}

// link is a chain or a net that events read.
type link struct {
	dynamic.Link
	sound bool
	// add compiles one more condition.
	add func(args []string) error
}

func (b *treeBuilder) compileLink(n *treeNode, law string, args []string) (below bool, err error) {
	if len(args) < 2 || len(args) > 2 && law != "state" {
		return false, fmt.Errorf("write it as %s", linkUsage[law])
	}
	m := b.project.Model(args[0])
	if m == nil {
		return false, NoSuch("model", args[0], b.project.ModelIDs())
	}
	if m.Kind != linkKinds[law] {
		return false, fmt.Errorf("%s reads a %s, and %q is a %s; choose another model or law", law, linkKinds[law],
			m.ID, m.Kind)
	}
	if law == "gate" {
		return b.linkGate(n, b.open(m), args[1])
	}
	l := b.links[m.ID]
	if l == nil {
		l = &link{Link: dynamic.Link{Name: m.ID}}
		problems := l.openChain
		if m.Kind == PetriNet {
			problems = l.openNet
		}
		faults := slices.DeleteFunc(problems(m, b.scope), func(p Problem) bool { return p.Warning })
		l.sound = len(faults) == 0
		l.Solve = remembered(l.Solve)
		b.links[m.ID] = l
		b.problems = append(b.problems, faults...)
	}
	if err := l.add(args[1:]); err != nil {
		return false, err
	}
	n.trait.Link = &l.Link
	n.trait.Condition = len(l.Conditions)
	n.leaf.Law = faulttree.Supplied
	l.Conditions = append(l.Conditions, args[1:])
	return l.sound, nil
}

// linkGate makes an event a gate whose one input is a node of another tree.
func (b *treeBuilder) linkGate(n *treeNode, other *treeScope, id string) (below bool, err error) {
	input := other.nodes[id]
	switch {
	case input == nil:
		return false, NoSuch("gate or event", id, other.ids())
	case input.gate != nil && input.gate.Constrains():
		return false, fmt.Errorf("%s is a constraint, which has no value; choose a gate", id)
	case other.sound && other.step != n.in.step:
		return false, fmt.Errorf("%q has another step than this tree; give both the same, or none", other.model.ID)
	}
	n.inputs = []*treeNode{input}
	return b.visit(input) && other.sound, nil
}

type linkSolver = func(context.Context, []float64) (*dynamic.Linked, error)

// remembered keeps the last answer, as each node of a tree asks again.
func remembered(solve linkSolver) linkSolver {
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

func (l *link) openChain(m *Model, scope *expr.Scope) Problems {
	model, problems := m.Chain(scope)
	var holds [][]bool
	l.add = func(states []string) error {
		own := make([]bool, len(m.States))
		for _, id := range states {
			i := slices.IndexFunc(m.States, func(s State) bool { return s.ID == id })
			if i < 0 {
				return NoSuch("state", id, m.NodeIDs())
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
const mostLinkedMarkings = 2_000_000

func (l *link) openNet(m *Model, parameters *expr.Scope) Problems {
	net, scope, problems := m.Net(parameters)
	follow := func(formulas ...*expr.Formula) {
		for _, name := range scope.Behind(formulas) {
			if f, err := parameters.Formula(name); err == nil && m.Place(name) == nil {
				l.Formulas = append(l.Formulas, f)
			}
		}
	}
	follow(net.Formulas()...)
	var conditions []petri.Number
	l.add = func(args []string) error {
		condition, err := Marked(scope, Value(args[0]), false)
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
			mostLinkedMarkings)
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
