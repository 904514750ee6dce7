// Package eventtree solves event trees (IEC 62502) whose branches read fault trees.
//
// A path is one conjunction of all its conditions, successes included, and is built as a binary decision diagram,
// so barriers that share an event are solved as dependent (Andrews and Dunnett, 2000). Paths share the diagram of
// their common beginning, and events of probability 0 or 1 are put in first. If the initiator is the top of a
// fault tree, a path's frequency counts the occurrences of that top which leave the path's conditions true, so
// an event may be shared with the initiator too. What outgrows the limit on nodes gets proven bounds.
package eventtree

import (
	"slices"

	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
)

// None stands where there is no node or no branch.
const None = -1

// Initiator is an initiating event.
type Initiator struct {
	Name string
	// Top is the node whose hazard rate it has. If that is None it has Frequency, or if that is nil, 1.
	Top       int
	Frequency *expr.Formula
}

// Condition is a node that must be true, or false.
type Condition struct {
	Node    int
	Negated bool
	// Chosen is set if the node is an event that stands for a branch's probability.
	Chosen bool
}

// End is where a path ends. Weight is nil if it has no consequence.
type End struct {
	Sequence, Consequence string
	Weight                *expr.Formula
}

// Branch is a step of some paths. Each initiator has a first one, which follows None and has no conditions.
type Branch struct {
	// Name is its id in the model Home.
	Name, Home string
	Initiator  int
	// After is the earlier branch that it follows.
	After      int
	Conditions []Condition
	// End is nil if others follow it.
	End *End
}

// Model is any number of event trees.
type Model struct {
	// Tree holds the nodes that they read.
	Tree       *dynamic.Tree
	Initiators []Initiator
	Branches   []Branch
}

// Ends lists the branches with which a path ends.
func (m *Model) Ends() (ends []int) {
	for i, b := range m.Branches {
		if b.End != nil {
			ends = append(ends, i)
		}
	}
	return ends
}

// Path lists the branches from the initiator up to one.
func (m *Model) Path(last int) (path []int) {
	for ; last != None; last = m.Branches[last].After {
		path = append(path, last)
	}
	slices.Reverse(path)
	return path
}

// Reads lists the nodes that the initiators and the branches read, each once.
func (m *Model) Reads() (nodes []int) {
	for _, i := range m.Initiators {
		if i.Top != None {
			nodes = append(nodes, i.Top)
		}
	}
	for _, b := range m.Branches {
		for _, c := range b.Conditions {
			nodes = append(nodes, c.Node)
		}
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// HasHazard reports whether any initiator is the top of a tree.
func (m *Model) HasHazard() bool {
	return slices.ContainsFunc(m.Initiators, func(i Initiator) bool { return i.Top != None })
}
