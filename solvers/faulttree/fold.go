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

// What a node may come to, beside another node.
const isTrue, isFalse = -1, -2

// folding is a tree to which a simpler gate is being added for each that it had.
type folding struct {
	Tree
	// of holds what each of the first nodes comes to.
	of []int
}

// Folded returns a tree of the same events, with only the gates that some nodes need once the certain events
// are put in, and the numbers of those nodes in it. A node that is certain becomes a gate with no inputs.
func (t *Tree) Folded(scope *expr.Scope, nodes []int) (*Tree, []int) {
	f := &folding{Tree: *t, of: make([]int, t.Nodes())}
	f.Gates = slices.Clone(t.Gates)
	for event := range t.Events {
		f.of[event] = event
		if occurs, certain := t.Events[event].IsCertain(scope); certain {
			f.of[event] = constant(occurs)
		}
	}
	for i, g := range t.Gates {
		f.of[len(t.Events)+i] = f.fold(g)
	}
	return f.Only(lists.Map(nodes, func(node int) int {
		if f.of[node] >= 0 {
			return f.of[node]
		}
		return f.add(Gate{Logic: And, Negated: f.of[node] == isFalse})
	}))
}

func constant(value bool) int {
	if value {
		return isTrue
	}
	return isFalse
}

func (f *folding) add(g Gate) (node int) {
	f.Gates = append(f.Gates, g)
	return f.Nodes() - 1
}

func (f *folding) fold(g Gate) int {
	if g.Logic == Mesh {
		return f.add(g) // It keeps its inputs as they are.
	}
	var open []int
	certain := 0
	for _, input := range g.Inputs {
		if f.of[input] >= 0 {
			open = append(open, f.of[input])
		} else if f.of[input] == isTrue {
			certain++
		}
	}
	least, most := g.HoldsWith(certain), g.HoldsWith(certain+len(open))
	switch {
	case len(open) == 0 || least == most && g.Logic != Xor:
		return constant(least)
	case len(open) == 1 && most:
		return open[0]
	case len(open) == 1:
		return f.add(Gate{Logic: And, Negated: true, Inputs: open})
	}
	g.Inputs = open
	if g.Logic == AtLeast {
		g.K -= certain
	}
	return f.add(g)
}
