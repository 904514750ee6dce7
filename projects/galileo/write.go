package galileo

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
)

// Write returns a tree in the Galileo format, with notes on what is lost. What
// would change its meaning is refused.
func Write(p *projects.Project, m *projects.Model) (data []byte, notes []string, err error) {
	scope := p.Scope()
	tops := m.Tops()
	tree, problems := p.Tree(m, scope, append(m.NodeIDs(), tops...))
	switch {
	case problems.Err() != nil:
		return nil, nil, problems.Err()
	case len(tops) != 1:
		return nil, nil, fmt.Errorf("model %q: Galileo has one top, and this tree has %d; choose its top", m.ID,
			len(tops))
	case tree.Step > 0:
		return nil, nil, fmt.Errorf("model %q: Galileo has no sampled trees; "+
			"remove the step, or open the tree as a net", m.ID)
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, "toplevel \"%s\";\n", tops[0])
	for node := tree.Nodes() - 1; node >= 0; node-- {
		if strings.ContainsAny(tree.Name(node), "\"\r\n") {
			return nil, nil, fmt.Errorf("%q: a Galileo name cannot hold a quotation mark or a line break; rename it",
				tree.Name(node))
		}
	}
	// They are written in the order in which they act, which decides who gets a spare.
	for i := range tree.Gates {
		g, role := tree.Gates[i], tree.Roles[i]
		kind := gateWord(g, role)
		if role.Kind == dynamic.Inspection {
			kind, err = inspectionWord(g, role, scope)
			if err != nil {
				return nil, nil, err
			}
		}
		if kind == "" {
			return nil, nil, fmt.Errorf("gate %q: Galileo has no such gate; use and, or, atleast, pand, por, spare, "+
				"fdep, seq or mutex", g.Name)
		}
		if role.Probability != nil {
			kind = "pdep=" + figure.Full(scope.Crisp(role.Probability))
		}
		fmt.Fprintf(&out, "\"%s\" %s", g.Name, kind)
		for _, input := range g.Inputs {
			fmt.Fprintf(&out, " \"%s\"", tree.Name(input))
		}
		out.WriteString(";\n")
	}
	parents := tree.Parents()
	for i, e := range tree.Events {
		names, known := attributesOf(e.Law)
		if e.Share != nil {
			return nil, nil, fmt.Errorf("event %q: Galileo has no common-cause groups; export to Open-PSA instead",
				e.Name)
		}
		if !known {
			return nil, nil, fmt.Errorf("event %q: Galileo has no such law; use exponential, repairable, "+
				"phased, weibull or probability", e.Name)
		}
		fmt.Fprintf(&out, "\"%s\"", e.Name)
		if e.Law == faulttree.Never {
			out.WriteString(" prob=0")
			notes = append(notes, e.Name+" is undeveloped or unknown, and is written with probability 0")
		}
		for k, name := range names {
			if x := scope.Crisp(e.Args[k]); name != "interval" || x > 0 {
				fmt.Fprintf(&out, " %s=%s", name, figure.Full(x))
			}
		}
		isInspection := func(gate int) bool { return tree.Kind(gate) == dynamic.Inspection }
		if e.Law == faulttree.Exponential && slices.ContainsFunc(parents[i], isInspection) {
			out.WriteString(" phases=1 interval=1") // Without these its failure would not be seen.
		}
		dormancy := 1.0
		if f := tree.Traits[i].Dormancy; f != nil {
			dormancy = scope.Crisp(f)
		}
		fmt.Fprintf(&out, " dorm=%s;\n", figure.Full(dormancy))
	}
	if slices.ContainsFunc(tree.Events, func(e faulttree.Event) bool { return e.Enabler }) {
		notes = append(notes, "Galileo has no enablers, so they are written as ordinary events")
	}
	if slices.ContainsFunc(tree.Events, func(e faulttree.Event) bool { return e.Law == faulttree.Weibull }) {
		notes = append(notes, "the scale of a Weibull event is written as its rate, which is how Storm reads that")
	}
	if names := scope.Bind(tree.Formulas()).Names; len(names) > 0 {
		notes = append(notes, strings.Join(names, ", ")+": fuzzy, and written at the crisp value")
	}
	return out.Bytes(), append(notes,
		fmt.Sprintf("rates are numbers per %s; parameters, labels, notes, positions and analyses are not written",
			p.Unit())), nil
}

// gateWord returns the type that a gate is written with, or "" if the format has none.
func gateWord(g faulttree.Gate, role dynamic.Role) string {
	if role.Kind == dynamic.Static && g.Logic == faulttree.AtLeast {
		return fmt.Sprintf("%dof%d", g.K, len(g.Inputs))
	}
	for _, kind := range element.GateKinds {
		same := kind.Memory == role.Kind && kind.Logic.Logic == g.Logic && kind.Logic.Negated == g.Negated
		if same && kind.Galileo != nil {
			return kind.Galileo[0]
		}
	}
	return ""
}

// attributesOf names the attribute for each argument of a law, and reports whether the format has the law.
func attributesOf(law faulttree.Law) (names []string, known bool) {
	for _, kind := range element.LawKinds {
		if kind.Law == law && kind.Galileo != nil {
			return kind.Galileo, true
		}
	}
	return nil, law == faulttree.Never
}
