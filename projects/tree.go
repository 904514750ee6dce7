package projects

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

var staticGates = map[string]faulttree.Gate{
	"and": {Logic: faulttree.And}, "or": {Logic: faulttree.Or}, "atleast": {Logic: faulttree.AtLeast},
	"xor": {Logic: faulttree.Xor}, "not": {Logic: faulttree.And, Negated: true},
	"nand": {Logic: faulttree.And, Negated: true}, "nor": {Logic: faulttree.Or, Negated: true},
}

var (
	constraints  = []string{"fdep", "seq", "mutex"}
	dynamicGates = map[string]dynamic.Kind{
		"pand":  dynamic.PriorityAnd,
		"por":   dynamic.PriorityOr,
		"spare": dynamic.Spare,
		"dur":   dynamic.Lasting,
		"cand":  dynamic.Lasting,
		"con":   dynamic.Lasting,
		"hold":  dynamic.Holding,
		"fdep":  dynamic.Dependency,
		"seq":   dynamic.Sequence,
		"mutex": dynamic.Exclusion,
	}
)

// GateTypes lists the types of gate, the static ones first.
func GateTypes() []string {
	return []string{
		"and", "or", "atleast", "not", "xor", "nand", "nor", "pand", "por", "spare", "fdep", "seq", "mutex", "dur",
		"cand", "con", "hold",
	}
}

// Ordered reports whether the order of the gate's inputs matters.
func (g *Gate) Ordered() bool {
	return slices.Contains([]string{"pand", "por", "spare", "fdep", "seq"}, g.Type)
}

// Constrains reports whether the gate is a constraint, which has no value.
func (g *Gate) Constrains() bool { return slices.Contains(constraints, g.Type) }

// Roots lists the gates that feed nothing, constraints aside.
func (m *Model) Roots() []string {
	fed := map[string]bool{}
	for _, g := range m.Gates {
		for _, input := range g.Inputs {
			fed[input] = fed[input] || !slices.Contains(constraints, g.Type)
		}
	}
	var roots []string
	for _, g := range m.Gates {
		if !fed[g.ID] && !slices.Contains(constraints, g.Type) {
			roots = append(roots, g.ID)
		}
	}
	return roots
}

// Tops returns the nodes that an analysis with no top of its own is about.
func (m *Model) Tops() []string {
	if m.Top != "" {
		return []string{m.Top}
	}
	return m.Roots()
}

func (p *Project) checkTree(m *Model, scope *expr.Scope) Problems {
	tops := m.NodeIDs()
	if m.Top != "" {
		tops = append(tops, m.Top)
	}
	_, problems := p.Tree(m, scope, tops)
	// A linked model lists its own.
	problems = slices.DeleteFunc(problems, func(problem Problem) bool { return problem.Model != m.ID })
	used := map[string]bool{m.Top: true}
	for _, g := range m.Gates {
		for _, input := range g.Inputs {
			used[input] = true
		}
	}
	for _, other := range p.Models {
		for _, e := range other.Events {
			if model, node := e.Linked(); model == m.ID {
				used[node] = true
			}
		}
	}
	for _, e := range m.Events {
		if !used[e.ID] {
			problems = append(problems, Problem{Warning: true, Model: m.ID, Kind: "event", ID: e.ID,
				Cause: errors.New("it feeds no gate, so it counts for nothing; connect it or delete it")})
		}
	}
	return append(problems, m.CheckGroups()...)
}

// CheckGroups warns of groups of events whose names only look alike.
func (m *Model) CheckGroups() (problems Problems) {
	groups := map[string]string{}
	for _, e := range m.Events {
		key := strings.ToLower(strings.Trim(norm.NFKC.String(e.Group), " ."))
		if other := groups[key]; other != "" && other != e.Group {
			problems = append(problems, Problem{Warning: true, Model: m.ID, Kind: "event", ID: e.ID, Field: "group",
				Cause: fmt.Errorf("%+q and %+q count as two groups; spell them alike if they are one", e.Group, other)})
		} else {
			groups[key] = e.Group
		}
	}
	return problems
}
