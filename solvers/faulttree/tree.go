// Package faulttree solves static fault trees exactly, repeated events
// included, by binary decision diagram, at a time or in the long run, and
// presents any node as a function of the tree's fuzzy parameters.
package faulttree

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/internal/bdd"
)

// Logic is what a gate computes.
type Logic uint8

// The logics; with Gate.Negated they also give not, nand and nor.
const (
	And Logic = iota
	Or
	AtLeast
	Xor
)

// Event is a leaf of the tree.
type Event struct {
	Name string
	Law  Law
	Args []*expr.Formula
}

// Gate combines nodes that come before it.
type Gate struct {
	Name    string
	Logic   Logic
	Negated bool
	K       int // for AtLeast: how many inputs must be true
	Inputs  []int
}

// Tree is a fault tree ready to solve. Its nodes are numbered events first,
// then gates, each gate after all of its inputs.
type Tree struct {
	Events []Event
	Gates  []Gate
	// Supplier is set if any event is Supplied.
	Supplier Supplier
}

// Supplier solves the parts of a tree that are not static.
type Supplier interface {
	// Expect names the times that will be asked for next.
	Expect(times []float64)
	// Supply writes the chance of each supplied event.
	Supply(slots []float64, time float64, chances []bdd.Chance) error
}

// Nodes returns the number of events and gates.
func (t *Tree) Nodes() int { return len(t.Events) + len(t.Gates) }

// Name returns a node's name.
func (t *Tree) Name(node int) string {
	if node < len(t.Events) {
		return t.Events[node].Name
	}
	return t.Gates[node-len(t.Events)].Name
}

// Find returns the node with the given name, or -1.
func (t *Tree) Find(name string) int {
	for node := range t.Nodes() {
		if t.Name(node) == name {
			return node
		}
	}
	return -1
}

// Polarities returns, for every node, the direction in which its probability
// moves that of top, as far as the gates alone prove it. It is Flat for the
// nodes that do not feed top.
func (t *Tree) Polarities(top int) []fuzzy.Direction {
	polarity := make([]fuzzy.Direction, t.Nodes())
	polarity[top] = fuzzy.Rising
	for node := top; node >= len(t.Events); node-- {
		g := &t.Gates[node-len(t.Events)]
		passed := polarity[node]
		if g.Logic == Xor {
			passed = passed.Through(fuzzy.Either)
		} else if g.Negated {
			passed = passed.Reversed()
		}
		for _, input := range g.Inputs {
			polarity[input] |= passed
		}
	}
	return polarity
}

// order lists the events as a depth-first walk from the last gate meets them,
// a gate's own events before those of the gates below it. That keeps the events
// of one branch together, and a long chain of gates linear.
func (t *Tree) order() []int {
	events := make([]int, 0, len(t.Events))
	seen := make([]bool, t.Nodes())
	var walk func(node int)
	walk = func(node int) {
		if seen[node] {
			return
		}
		seen[node] = true
		if node < len(t.Events) {
			events = append(events, node)
			return
		}
		inputs := t.Gates[node-len(t.Events)].Inputs
		for _, input := range inputs {
			if input < len(t.Events) {
				walk(input)
			}
		}
		for _, input := range inputs {
			walk(input)
		}
	}
	for node := t.Nodes() - 1; node >= 0; node-- {
		walk(node)
	}
	return events
}

// nodeLimit keeps a diagram and its evaluation within about 1 GB.
const nodeLimit = 1 << 24

// diagram is the Boolean function of every node of a tree.
type diagram struct {
	*bdd.Builder
	functions []bdd.Ref
	eventOf   []int // by variable
}

func (t *Tree) diagram(ctx context.Context, limit int) (*diagram, error) {
	d := &diagram{Builder: bdd.NewBuilder(ctx, limit), functions: make([]bdd.Ref, t.Nodes()), eventOf: t.order()}
	for variable, event := range d.eventOf {
		d.functions[event] = d.Variable(variable)
	}
	for i, g := range t.Gates {
		d.functions[len(t.Events)+i] = d.gate(g)
		if errors.Is(d.Err(), bdd.ErrTooLarge) {
			return nil, fmt.Errorf("gate %q: the decision diagram outgrew the limit of %s nodes; solve the gates below it one at a time", g.Name, figure.Count(limit))
		}
	}
	return d, d.Err()
}

func (d *diagram) gate(g Gate) bdd.Ref {
	inputs := make([]bdd.Ref, len(g.Inputs))
	for i, input := range g.Inputs {
		inputs[i] = d.functions[input]
	}
	// From the bottom of the order upward, each step only adds nodes on top.
	slices.SortStableFunc(inputs, func(f, g bdd.Ref) int { return cmp.Compare(d.Top(g), d.Top(f)) })
	var result bdd.Ref
	if g.Logic == AtLeast {
		result = d.atLeast(g.K, inputs)
	} else {
		combine := map[Logic]func(f, g bdd.Ref) bdd.Ref{And: d.And, Or: d.Or, Xor: d.Xor}[g.Logic]
		result = inputs[0]
		for _, input := range inputs[1:] {
			result = combine(result, input)
		}
	}
	if g.Negated {
		return result.Not()
	}
	return result
}

func (d *diagram) atLeast(k int, inputs []bdd.Ref) bdd.Ref {
	// reached[j] is true when at least j of the inputs so far are.
	reached := slices.Repeat([]bdd.Ref{bdd.False}, k+1)
	reached[0] = bdd.True
	for i, input := range inputs {
		for j := min(k, i+1); j >= max(1, k-(len(inputs)-1-i)) && d.Err() == nil; j-- {
			reached[j] = d.Or(reached[j], d.And(input, reached[j-1]))
		}
	}
	return reached[k]
}

func (d *diagram) program(nodes ...int) *bdd.Program {
	roots := make([]bdd.Ref, len(nodes))
	for i, node := range nodes {
		roots[i] = d.functions[node]
	}
	return d.Program(roots, d.eventOf)
}
