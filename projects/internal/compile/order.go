package compile

import (
	"cmp"
	"slices"

	"ramify/solvers/dynamic"
)

// inListedOrder returns the sound gates in the order in which they act, each after its inputs.
//
// Spare gates are served, and dependencies fail their events, in that order. It must therefore
// follow the order in which they are listed, whichever gate is the top.
func (b *treeBuilder) inListedOrder() []*treeNode {
	spares := b.listed(dynamic.Spare)
	dependencies := b.listed(dynamic.Dependency)
	if len(spares)+len(dependencies) < 2 {
		return b.sound
	}
	order := &gateOrder{users: map[*treeNode][]*treeNode{}, begun: map[*treeNode]bool{}, placed: map[*treeNode]bool{}}
	for _, gate := range spares {
		for _, input := range gate.inputs {
			order.users[input] = append(order.users[input], gate)
		}
	}
	for _, gate := range slices.Concat(spares, dependencies, b.sound) {
		order.place(gate)
	}
	return order.gates
}

// listed returns the sound gates of one kind as the project lists them.
func (b *treeBuilder) listed(kind dynamic.Kind) (gates []*treeNode) {
	trees := slices.Clone(b.trees)
	ids := b.library.IDs
	slices.SortStableFunc(trees, func(a, b *treeScope) int {
		return cmp.Compare(slices.Index(ids, a.model.ID), slices.Index(ids, b.model.ID))
	})
	for _, tree := range trees {
		for _, gate := range tree.model.Gates {
			if n := tree.nodes[gate.ID]; n.sound && n.role.Kind == kind {
				gates = append(gates, n)
			}
		}
	}
	return gates
}

// gateOrder is a topological sort in progress.
type gateOrder struct {
	// users holds, for each node, the spare gates that may use it, as they are listed.
	users         map[*treeNode][]*treeNode
	begun, placed map[*treeNode]bool
	gates         []*treeNode
}

// place adds a gate after its inputs, and after the earlier gates that it shares a spare with.
func (o *gateOrder) place(gate *treeNode) {
	if gate.inputs == nil || o.begun[gate] {
		return
	}
	o.begun[gate] = true
	for _, input := range gate.inputs {
		o.place(input)
	}
	if gate.role.Kind == dynamic.Spare {
		o.placeEarlierUsers(gate)
	}
	o.placed[gate] = true
	o.gates = append(o.gates, gate)
}

func (o *gateOrder) placeEarlierUsers(gate *treeNode) {
	for _, input := range gate.inputs {
		users := o.users[input]
		for _, earlier := range users[:slices.Index(users, gate)] {
			if !o.mustWait(earlier, map[*treeNode]bool{}) {
				o.place(earlier)
			}
		}
	}
}

// mustWait reports whether a gate stands over one that is still being placed, and so cannot go before that.
func (o *gateOrder) mustWait(gate *treeNode, seen map[*treeNode]bool) bool {
	if o.placed[gate] || seen[gate] {
		return false
	}
	seen[gate] = true
	return o.begun[gate] || slices.ContainsFunc(gate.inputs, func(input *treeNode) bool {
		return o.mustWait(input, seen)
	})
}
