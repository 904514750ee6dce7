package faulttree

import (
	"slices"

	"ramify/internal/lists"
	"ramify/solvers/expr"
)

// IsCertain reports whether an event has the probability 0 or 1 at all times and for all fuzzy values, and which.
func (e *Event) IsCertain(scope *expr.Scope) (occurs, certain bool) {
	if e.Law == Never {
		return false, true
	}
	if e.Share != nil && !scope.IsFuzzy(e.Share) && scope.Crisp(e.Share) == 0 {
		return false, true
	}
	if e.Law != Fixed || scope.IsFuzzy(e.Args[0]) {
		return false, false
	}
	p := scope.Crisp(e.Args[0])
	return p == 1, p == 0 || p == 1 && e.Share == nil
}

// Settled returns a tree of the same nodes, in which the certain events have been put into the gates. A gate that
// is certain has no inputs left. A tree with a mesh stays as it is, since a mesh needs all of its inputs.
func (t *Tree) Settled(scope *expr.Scope) *Tree {
	if slices.ContainsFunc(t.Gates, func(g Gate) bool { return g.Logic == Mesh }) {
		return t
	}
	settled := *t
	settled.Gates = slices.Clone(t.Gates)
	occurs := make([]bool, t.Nodes())
	certain := make([]bool, t.Nodes())
	for event := range t.Events {
		occurs[event], certain[event] = t.Events[event].IsCertain(scope)
	}
	for i := range settled.Gates {
		g, node := &settled.Gates[i], len(t.Events)+i
		open := lists.Filter(g.Inputs, func(input int) bool { return !certain[input] })
		given := len(lists.Filter(g.Inputs, func(input int) bool { return certain[input] && occurs[input] }))
		least, most := g.HoldsWith(given), g.HoldsWith(given+len(open))
		switch {
		case len(open) == 0 || least == most && g.Logic != Xor:
			occurs[node], certain[node] = least, true
			*g = Gate{Name: g.Name, Inner: g.Inner, Logic: And, Negated: !least}
		case len(open) == 1:
			*g = Gate{Name: g.Name, Inner: g.Inner, Logic: And, Negated: !most, Inputs: open}
		case g.Logic == AtLeast:
			g.K -= given
			g.Inputs = open
		default:
			g.Inputs = open
		}
	}
	return &settled
}
