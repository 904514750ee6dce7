package compile

import (
	"fmt"

	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// This file makes the nodes that serve others and are not drawn. Each has a name of its own, as parts of a
// tree are matched by their names.

func (t *treeScope) innerNode() *treeNode {
	t.inner++
	return &treeNode{in: t, id: fmt.Sprintf("(part %d)", t.inner), entered: true, left: true, sound: true}
}

// innerGate adds a gate over nodes that are sound.
func (t *treeScope) innerGate(logic faulttree.Gate, inputs ...*treeNode) *treeNode {
	n := t.innerNode()
	n.logic = logic
	n.logic.Inner = true
	n.inputs = inputs
	t.treeBuilder.sound = append(t.treeBuilder.sound, n)
	return n
}

// innerEvent adds an event. It keeps its name if it has one.
func (t *treeScope) innerEvent(leaf faulttree.Event) *treeNode {
	n := t.innerNode()
	n.leaf = leaf
	n.leaf.Inner = true
	if leaf.Name == "" {
		n.leaf.Name = n.name()
	}
	t.unlisted = append(t.unlisted, n)
	return n
}

// constant returns a house event that has a value for good.
func (t *treeScope) constant(value bool) *treeNode {
	digit := 0
	if value {
		digit = 1
	}
	if t.constants[digit] == nil {
		state, _ := t.scope.Formula(fmt.Sprint(digit)) // A digit is always a formula.
		house := faulttree.Event{Law: faulttree.Fixed, House: true, Args: []*expr.Formula{state}}
		t.constants[digit] = t.innerEvent(house)
	}
	return t.constants[digit]
}

var (
	allOf  = faulttree.Gate{Logic: faulttree.And}
	anyOf  = faulttree.Gate{Logic: faulttree.Or}
	noneOf = faulttree.Gate{Logic: faulttree.Or, Negated: true}
)
