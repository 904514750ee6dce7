package compile

import (
	"errors"
	"fmt"
	"slices"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/internal/units"
	"ramify/solvers/dynamic"
)

func (b *treeBuilder) compileGate(n *treeNode) {
	g := n.gate
	kind := element.GateKindOf(g.Type)
	n.logic = kind.Logic
	n.role.Kind = kind.Memory
	for _, number := range element.GateNumbers {
		if *number.In(g) != "" && number.Field != kind.Number {
			n.fail(number.Field,
				fmt.Errorf("it would do nothing in this %s gate; remove it, or change the type", g.Type))
		}
	}
	if kind.Name == "" {
		n.fail("type", fmt.Errorf("there is no gate type %q; %s", g.Type, suggest.OneOf(g.Type, element.GateTypes())))
		return
	}
	if slices.ContainsFunc(g.Inputs, func(id string) bool { return n.in.nodes[id] == nil }) {
		return // That has been reported.
	}
	if err := checkInputCount(kind, len(n.inputs)); err != nil {
		n.fail("inputs", err)
		return
	}
	if kind.CountsRepeats || kind.Memory != dynamic.Static {
		refuseRepeats(n)
	}
	if kind.Memory != dynamic.Static {
		n.fail(b.compileRole(n))
	} else if kind.Number == "k" {
		n.fail("k", b.compileVote(n))
	}
}

func checkInputCount(kind *element.GateKind, inputs int) error {
	if inputs == 0 {
		return errors.New("the gate has no inputs; connect an event or a gate to it")
	}
	if kind.CheckInputs != nil {
		return kind.CheckInputs(kind.Name, inputs)
	}
	return nil
}

func refuseRepeats(n *treeNode) {
	sorted := slices.Sorted(slices.Values(n.gate.Inputs))
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1] {
			n.fail("inputs", fmt.Errorf("%q is listed twice, so it would be counted twice; remove one", sorted[i]))
		}
	}
}

func (b *treeBuilder) compileVote(n *treeNode) (err error) {
	n.logic.K, err = n.gate.K.Whole(b.scope, 1, 1e9)
	if err == nil && n.logic.K > len(n.inputs) {
		return fmt.Errorf("at least %d out of %d inputs can never fail; lower k, or add inputs", n.logic.K,
			len(n.inputs))
	}
	return err
}

// compileRole returns the first fault of a gate that is not static, with its field.
func (b *treeBuilder) compileRole(n *treeNode) (field string, err error) {
	g, kind, step := n.gate, n.role.Kind, n.in.step
	switch {
	case step > 0 && (kind == dynamic.Spare || kind.Constrains()):
		return "type", fmt.Errorf("%s acts at an instant between two samples, which a sampled tree does not see; "+
			"remove the tree's step", g.Type)

	case kind == dynamic.Lasting || kind == dynamic.Holding:
		return b.compileLength(n)
	case kind == dynamic.Inspection:
		return b.compileInspection(n)
	case kind == dynamic.Dependency:
		i := slices.IndexFunc(n.inputs[1:], func(input *treeNode) bool {
			return input.inputs != nil || input.trait.Link != nil
		})
		if i >= 0 {
			return "inputs", fmt.Errorf("%s is a gate, a link or in a common-cause group, and only events with a law "+
				"of their own can be made to fail; list those, after the trigger", n.inputs[1+i].id)
		}
		if g.Probability != "" {
			n.role.Probability, err = b.factor(g.Probability)
		}
		return "probability", err
	case kind == dynamic.Spare:
		for _, other := range n.inputs[0].parents {
			if other != n && memoryOf(other.gate) == dynamic.Spare && other.gate.Inputs[0] == n.inputs[0].id {
				return "inputs", fmt.Errorf("%s is the first input of %s too, and only one gate can use it; "+
					"give each its own", n.inputs[0].id, other.id)
			}
		}
	case kind.Constrains():
		if clocked := findClockedOrLinked(n, map[*treeNode]bool{}); clocked != nil {
			return "inputs", fmt.Errorf("%s changes by a clock or by another model, which %s cannot forbid; "+
				"take it out from under this gate", clocked.id, g.Type)
		}
	}
	return "", nil
}

// findClockedOrLinked returns a node, at or below n, that changes by a clock or by another model.
func findClockedOrLinked(n *treeNode, seen map[*treeNode]bool) *treeNode {
	if n.trait.Link != nil || n.role.Kind == dynamic.Lasting || n.role.Kind == dynamic.Holding {
		return n
	}
	for _, input := range n.inputs {
		if !seen[input] {
			seen[input] = true
			if found := findClockedOrLinked(input, seen); found != nil {
				return found
			}
		}
	}
	return nil
}

func (b *treeBuilder) compileLength(n *treeNode) (field string, err error) {
	g, step, role := n.gate, n.in.step, &n.role
	field = g.Fields()[0]
	role.Length = string(*g.Field(field))
	switch {

	case role.Length == "":
		return field, errors.New("there is none; give one")
	case field == "count" && step == 0:
		return "type", fmt.Errorf("%s counts samples, and the tree has no step; give it one, or use dur", g.Type)
	case field == "count":
		role.Counted = true
		role.Samples, err = g.Count.Whole(b.scope, 1, dynamic.MostSamples)
		return field, err
	}
	role.Duration, err = element.Measure(b.scope, g.Duration, units.Time)
	n.warn(field, element.Doubt(b.scope, g.Duration, units.Time))
	if err == nil && (role.Duration < 0 || role.Duration > 1e100) {
		err = fmt.Errorf("it is %s; give a time of 0 or more", figure.Plain(role.Duration))
	}
	if err == nil && step > 0 {
		role.Samples, err = dynamic.Samples(role.Duration, step)
		if role.Kind == dynamic.Lasting {
			role.Samples++
		}
	}
	return field, err
}
