package projects

import (
	"errors"
	"fmt"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/solvers/dynamic"
)

// Fields lists the numbers that the gate's type takes.
func (g *Gate) Fields() []string {
	return fieldsOfGates[g.Type]
}

var fieldsOfGates = map[string][]string{
	"atleast": {"k"},
	"dur":     {"duration"},
	"cand":    {"duration"},
	"hold":    {"duration"},
	"con":     {"count"},
	"fdep":    {"probability"},
}

// Field returns one of the numbers that a gate may have.
func (g *Gate) Field(name string) *Value {
	switch name {
	case "k":
		return &g.K
	case "duration":
		return &g.Duration
	case "count":
		return &g.Count
	}
	return &g.Probability
}

// GateFields lists the numbers that some gate takes.
var GateFields = []string{"k", "duration", "count", "probability"}

func (b *treeBuilder) compileGate(n *treeNode) {
	g := n.gate
	inputs := len(n.inputs)
	fail := func(field, format string, args ...any) { n.fail(field, fmt.Errorf(format, args...)) }
	logic, static := staticGates[g.Type]
	n.logic = logic
	n.role.Kind = dynamicGates[g.Type]
	for _, field := range GateFields {
		if *g.Field(field) != "" && !slices.Contains(g.Fields(), field) {
			fail(field, "it would do nothing in this %s gate; remove it, or change the type", g.Type)
		}
	}
	switch missing := slices.ContainsFunc(g.Inputs, func(id string) bool { return n.in.nodes[id] == nil }); {
	case !static && n.role.Kind == dynamic.Static:
		fail("type", "there is no gate type %q; %s", g.Type, suggest.OneOf(g.Type, GateTypes()))
	case missing:
	case inputs == 0:
		fail("inputs", "the gate has no inputs; connect an event or a gate to it")
	case g.Type == "not" && inputs != 1:
		fail("inputs", "not takes one input and has %d; remove the others, or use nor", inputs)
	case g.Type == "xor" && inputs != 2:
		fail("inputs", "xor takes two inputs and has %d; add or remove some", inputs)
	case g.Type == "atleast" || g.Type == "xor" || !static:
		sorted := slices.Sorted(slices.Values(g.Inputs))
		for i := 1; i < len(sorted); i++ {
			if sorted[i] == sorted[i-1] {
				fail("inputs", "%q is listed twice, so it would be counted twice; remove one", sorted[i])
			}
		}
		var err error
		if !static {
			n.fail(b.compileRole(n))
		} else if g.Type == "xor" {
			break
		} else {
			n.logic.K, err = g.K.Whole(b.scope, 1, 1e9)
			if err != nil {
				fail("k", "%w", err)
			} else if n.logic.K > inputs {
				fail("k", "at least %d out of %d inputs can never fail; lower k, or add inputs", n.logic.K, inputs)
			}
		}
	}
}

// compileRole returns the first fault of a gate that is not static, with its field.
func (b *treeBuilder) compileRole(n *treeNode) (field string, err error) {
	g, kind, step := n.gate, n.role.Kind, n.in.step
	switch {
	case step > 0 && (kind == dynamic.Spare || kind.Constrains()):
		return "type", fmt.Errorf("%s acts at the instant of a failure, which a sampled tree does not see; "+
			"remove the tree's step", g.Type)
	case kind.Constrains() && len(n.inputs) < 2:
		return "inputs", fmt.Errorf("%s needs two inputs or more; connect another", g.Type)
	case (kind == dynamic.PriorityAnd || kind == dynamic.PriorityOr) && len(n.inputs) > dynamic.MostOrdered:
		return "inputs", fmt.Errorf("%s takes up to %d inputs; nest two gates", g.Type, dynamic.MostOrdered)
	case kind == dynamic.Lasting || kind == dynamic.Holding:
		return b.compileLength(n)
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
			if other != n && other.gate != nil && other.gate.Type == "spare" && other.gate.Inputs[0] == n.inputs[0].id {
				return "inputs", fmt.Errorf("%s is the first input of %s too, and only one gate can use it; "+
					"give each its own", n.inputs[0].id, other.id)
			}
		}
	case kind.Constrains():
		if unruly := unruled(n, map[*treeNode]bool{}); unruly != nil {
			return "inputs", fmt.Errorf("%s changes by a clock or by another model, which %s cannot forbid; "+
				"take it out from under this gate", unruly.id, g.Type)
		}
	}
	return "", nil
}

func unruled(n *treeNode, seen map[*treeNode]bool) *treeNode {
	if n.trait.Link != nil || n.role.Kind == dynamic.Lasting || n.role.Kind == dynamic.Holding {
		return n
	}
	for _, input := range n.inputs {
		if !seen[input] {
			seen[input] = true
			if found := unruled(input, seen); found != nil {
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
	case g.Type != "cand" && len(n.inputs) > 1:
		return "inputs", fmt.Errorf("%s takes one input and has %d; join them by a gate first", g.Type, len(n.inputs))
	case role.Length == "":
		return field, errors.New("there is none; give one")
	case g.Type == "con" && step == 0:
		return "type", errors.New("con counts samples, and the tree has no step; give it one, or use dur")
	case g.Type == "con":
		role.Counted = true
		role.Samples, err = g.Count.Whole(b.scope, 1, dynamic.MostSamples)
		return field, err
	}
	role.Duration, err = b.scope.Constant(role.Length)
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
