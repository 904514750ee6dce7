package trees

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/faulttree"
)

// explainTreeNode explains a node by its formula with the numbers put in, or else by what contributes most.
func explainTreeNode(
	ctx context.Context, p *projects.Project, m *projects.Model, a *projects.Analysis, node string,
) ([]string, error) {
	spec := &projects.Analysis{ID: node, Kind: "importance", Model: m.ID, Top: node}
	if a != nil && a.Model == m.ID {
		switch study.KindNamed(a.Kind).Diagram {
		case study.MissionMeans, study.OwnMeans:
			return whyMean(ctx, p, a, node)
		case study.NoValues:
			// The diagram shows none, so the end of the usual mission is explained.
			a = &projects.Analysis{ID: a.ID, Model: m.ID, Time: projects.Number(defaultMission(p))}
		}
		spec.Time = a.Time
	}
	x, lines, err := study.NewExplanation(ctx, p, m, a, node)
	if err != nil {
		return nil, err
	}
	more, err := explainInTree(ctx, x, spec)
	return append(lines, more...), err
}

// lawFormula puts an event's arguments and a time into one of its law's formulas.
func lawFormula(x study.Explanation, e faulttree.Event, formula, time string) string {
	var args [2]string
	for i := 0; i < len(e.Args) && i < len(args) && e.Law != faulttree.Varying; i++ {
		args[i] = study.FourDigits(x.Scope.Crisp(e.Args[i]))
	}
	return strings.NewReplacer("A", args[0], "B", args[1], "T", time).Replace(formula)
}

func explainInTree(ctx context.Context, x study.Explanation, spec *projects.Analysis) (lines []string, err error) {
	j := &study.Job{Project: x.Project, Scope: x.Scope, Spec: spec, Model: x.Model}
	h := newHybrid(j, spec.Top)
	t := study.TimeSetting.Read(j)
	if err := j.Problems.Err(); err != nil {
		return nil, err
	}
	node := h.tree.Find(spec.Top)
	isStatic := h.tree.IsStatic() && h.tree.Step == 0
	if e := x.Model.Event(spec.Top); e != nil {
		lines = append([]string{"Its law is " + string(e.Law) + "."}, x.Parameters(string(e.Law))...)
	}
	if node < len(h.tree.Events) {
		e := h.tree.Events[node]
		formula := element.FormulaOf(e.Law, t)
		if !isStatic && e.Law != faulttree.Supplied {
			return append(lines, "A spare gate, a constraint or the sampling bears on it too, "+
				"so its value comes from their Markov chain."), nil
		}
		return slices.Insert(lines, 1, "P = "+lawFormula(x, e, formula, figure.Plain(t))), nil
	}
	var inputs []string
	for _, input := range h.tree.Inputs(node) {
		inputs = append(inputs, h.tree.Name(input))
	}
	if e := x.Model.Event(spec.Top); e != nil && e.Same != "" {
		return []string{fmt.Sprintf("It is %s drawn again, and fails with that.", e.Same)}, nil
	}
	isDrawn := !slices.ContainsFunc(h.tree.Inputs(node), h.tree.IsInner)
	if !isDrawn {
		inputs = nil
	}
	if !isStatic {
		for _, input := range inputs[:min(len(inputs), inputsListed)] {
			lines = append(lines, input+" is "+x.Of(input)+".")
		}
		return append(lines, "It remembers, or reads another model, so no formula gives it from these: "+
			"it comes from a Markov chain of all below it."), nil
	}
	results, err := study.Prepare(x.Project, x.Scope, spec, false).Run(ctx)
	if err != nil {
		return nil, err
	}
	if x.Model.Kind == projects.BlockDiagram && x.Model.Event(spec.Top) == nil {
		lines = append(lines, "It is the probability that no way of working blocks leads to it from in.")
	} else if formula := gateFormula(x, h.tree.Gates[node-len(h.tree.Events)], inputs); !h.independent(node) {
		lines = append(lines, "Its inputs share events, so no formula gives it from their values; "+
			"the decision diagram counts each event once.")
	} else if strings.Contains(results[0].Method, "averaged") {
		lines = append(lines, "It is a mean over the test cycle, which is not the formula of its inputs' means.")
	} else if formula != "" {
		lines = append(lines, "Its inputs are independent, so", formula+" = "+x.Of(spec.Top))
	}
	rows := results[0].Tables.Named("importance").Rows
	for i, row := range rows[:min(len(rows), contributorsListed)] {
		if i == 0 && row[2].Number != 0 {
			lines = append(lines, "The main contributors, by the share of it that would go if they never failed:")
		}
		if row[2].Number != 0 {
			lines = append(lines,
				fmt.Sprintf("• %s, %s (its own probability is %s)", row[0], figure.Percent(row[2].Number),
					study.FourDigits(row[7].Number)))
		}
	}
	return lines, nil
}

// independent reports whether no event lies under two inputs of a gate.
func (h *hybrid) independent(gate int) bool {
	under := map[int]int{}
	var claim func(node, input int) bool
	claim = func(node, input int) bool {
		if owner, claimed := under[node]; claimed {
			return owner == input
		}
		under[node] = input
		return !slices.ContainsFunc(h.tree.Inputs(node), func(below int) bool { return !claim(below, input) })
	}
	for i, input := range h.tree.Inputs(gate) {
		if !claim(input, i) {
			return false
		}
	}
	return true
}

func gateFormula(x study.Explanation, g faulttree.Gate, inputs []string) string {
	write := func(term func(string) string) (text string) {
		var yes, no []string
		for _, input := range inputs {
			yes = append(yes, term(input))
			no = append(no, "(1 − "+term(input)+")")
		}
		switch g.Logic {
		case faulttree.And:
			text = strings.Join(yes, " × ")
		case faulttree.Or:
			text = "1 − " + strings.Join(no, " × ")
		case faulttree.Xor:
			text = fmt.Sprintf("%s × %s + %s × %s", yes[0], no[1], no[0], yes[1])
		default:
			text = fmt.Sprintf("the chance of at least %d among %s", g.K, strings.Join(yes, ", "))
		}
		if g.Negated {
			return "1 − (" + text + ")"
		}
		return text
	}
	if len(inputs) > inputsListed || inputs == nil {
		return ""
	}
	return "P = " + write(func(id string) string { return id }) + "\n   = " + write(x.Of)
}
