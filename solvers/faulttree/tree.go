// Package faulttree solves static fault trees exactly, repeated events included, at a time or in the
// long run, and presents any node as a function of the tree's fuzzy parameters.
//
// The tree is split into independent modules (Dutuit and Rauzy, 1996) and built as a binary decision
// diagram (Bryant, 1986; Rauzy, 1993), in several orders of its variables that race each other. A node's
// probability then follows from Shannon's expansion, P(f) = p·P(f₁) + (1 − p)·P(f₀), in one pass. Minimal
// cut sets are a zero-suppressed diagram (Minato, 1993). Means over time are integrated by adaptive
// Gauss–Legendre quadrature between the times at which a law jumps or bends. A tree that outgrows the
// limit on nodes gets proven bounds, from diagrams whose unlikely paths are left out.
package faulttree

import (
	"errors"
	"fmt"
	"slices"

	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/internal/bdd"
	"ramify/solvers/network"
)

// Logic is what a gate computes.
type Logic uint8

// The logics; with Gate.Negated they also give not, nand and nor.
const (
	And Logic = iota
	Or
	AtLeast
	Xor
	// Mesh is true while the target of the gate's network is lost.
	Mesh
)

// Event is a leaf of the tree.
type Event struct {
	Name string
	Law  Law
	Args []*expr.Formula
	// Share, if it is set, multiplies the law's probability, as for a common cause.
	Share *expr.Formula
	// First is the time of the first test, for a law that has one.
	First float64
	// Staggered holds how long after each of its own tests, rising and within one interval, it is tested again.
	// That is so for a common cause of members with other first tests.
	Staggered []float64
	// Enabler is set if it counts in probabilities and adds no frequency of its own.
	Enabler bool
	// House is set for a switch, which is no part of a cut set.
	House bool
	// Phase is set if it chooses among the phases of an alignment, and so stands for a share of the time.
	Phase bool
	// Inner is set if it serves other nodes, and is nothing that is drawn.
	Inner bool
}

// Formulas lists all that the event depends on.
func (e *Event) Formulas() []*expr.Formula {
	if e.Share != nil {
		return append(slices.Clip(e.Args), e.Share)
	}
	return e.Args
}

// StaticOnly returns an error if the event is just a probability at each time, with no process behind it.
func (e *Event) StaticOnly() error {
	if e.Phase {
		return errors.New("the tree has phases, which are shares of the time with no beginning and no end, so it has " +
			"no moments of failure; remove the phases, and set the house events as in one of them")
	}
	if e.Share == nil && laws[e.Law].hasProcess {
		return nil
	}
	var names []string
	for _, law := range laws {
		if !law.hasProcess {
			names = lists.AppendNew(names, law.name)
		}
	}
	return fmt.Errorf("event %q: a common cause and the laws %s give a probability at each time "+
		"and no moments of failure, so they are solved only exactly and under static gates; "+
		"use another law, or draw the cause with fdep", e.Name, suggest.List(names))
}

// Gate combines nodes that come before it.
type Gate struct {
	Name    string
	Logic   Logic
	Negated bool
	K       int // for AtLeast: how many inputs must be true
	Inputs  []int
	// Network is that of a Mesh. It numbers its inputs by their places among the gate's.
	Network *network.Network
	// Inner is set if it is a step on the way to another node, and nothing that is drawn.
	Inner bool
}

// Holds reports whether a gate is true, given which nodes are.
func (g *Gate) Holds(isTrue func(node int) bool) bool {
	if g.Logic == Mesh {
		return g.Network.Lost(func(input int) bool { return isTrue(g.Inputs[input]) }) != g.Negated
	}
	count := 0
	for _, input := range g.Inputs {
		if isTrue(input) {
			count++
		}
	}
	return g.HoldsWith(count)
}

// HoldsWith reports whether a gate that is no Mesh is true while so many of its inputs are.
func (g *Gate) HoldsWith(count int) bool {
	switch g.Logic {
	case And:
		return (count == len(g.Inputs)) != g.Negated
	case Or:
		return (count > 0) != g.Negated
	case AtLeast:
		return (count >= g.K) != g.Negated
	}
	return (count%2 == 1) != g.Negated
}

// Tree is a fault tree ready to solve. Its nodes are numbered events first,
// then gates, each gate after all of its inputs.
type Tree struct {
	Events []Event
	Gates  []Gate
	// Supplier is set if any event is Supplied.
	Supplier Supplier
	// NodeLimit, if it is set, replaces the usual one.
	NodeLimit int
	// SampleStep, if it is positive, is the time between the samples over which the long run is a mean.
	SampleStep float64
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

// IsInner reports whether a node only serves others.
func (t *Tree) IsInner(node int) bool {
	if node < len(t.Events) {
		return t.Events[node].Inner
	}
	return t.Gates[node-len(t.Events)].Inner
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

// Only returns the tree of all the events and of the gates at or below some nodes, and their numbers in it.
func (t *Tree) Only(nodes []int) (*Tree, []int) {
	kept := make([]bool, t.Nodes())
	for _, node := range nodes {
		kept[node] = true
	}
	for node := t.Nodes() - 1; node >= len(t.Events); node-- {
		for _, input := range t.Gates[node-len(t.Events)].Inputs {
			kept[input] = kept[input] || kept[node]
		}
	}
	part := *t
	part.Gates = nil
	numbers := make([]int, t.Nodes())
	numberOf := func(node int) int { return numbers[node] }
	for node := range numbers {
		numbers[node] = node
		if node >= len(t.Events) && kept[node] {
			g := t.Gates[node-len(t.Events)]
			g.Inputs = lists.Map(g.Inputs, numberOf)
			numbers[node] = part.Nodes()
			part.Gates = append(part.Gates, g)
		}
	}
	return &part, lists.Map(nodes, numberOf)
}

// Polarities returns, for every node, the direction in which its probability
// moves that of top, as far as the gates alone prove it. It is Flat for the
// nodes that do not feed top.
func (t *Tree) Polarities(top int) []fuzzy.Direction { return t.PolaritiesOfAll([]int{top}) }

// PolaritiesOfAll gathers those towards several nodes.
func (t *Tree) PolaritiesOfAll(tops []int) []fuzzy.Direction {
	polarity := make([]fuzzy.Direction, t.Nodes())
	for _, top := range tops {
		polarity[top] = fuzzy.Rising
	}
	for node := t.Nodes() - 1; node >= len(t.Events); node-- {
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

// Coherent reports whether the gates prove that no failure makes the top less likely. House events do not count.
func (t *Tree) Coherent(top int) bool {
	for event, polarity := range t.Polarities(top)[:len(t.Events)] {
		if polarity&fuzzy.Falling != 0 && !t.Events[event].House {
			return false
		}
	}
	return true
}
