package analysis

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// Why explains the value that Survey gives a node, in lines: by its formula with
// the numbers put in, or else by what contributes most.
func Why(
	ctx context.Context, p *projects.Project, model string, a *projects.Analysis, node string,
) (lines []string, err error) {
	defer Contain(&err)
	m := p.Model(model)
	if !slices.Contains(m.NodeIDs(), node) {
		return nil, projects.NoSuch("node", node, m.NodeIDs())
	}
	var o Overview
	if a != nil {
		a = Underlying(p, a)
	}
	if a != nil && a.Model == model && (a.Kind == "mission" || a.Kind == "sil") {
		return whyMean(ctx, p, a, node)
	}
	if a != nil && a.Model == model && a.Kind == "mttf" {
		// The diagram shows no values for a mean time, so the end of the usual mission is explained.
		a = &projects.Analysis{ID: a.ID, Model: model, Time: projects.Number(defaultMission(p))}
	}
	o, err = Survey(ctx, p, model, a, "")
	if err != nil {
		return nil, err
	}
	x := explanation{p, p.Scope(), m, o.Values}
	if _, found := o.Values[node]; !found && m.Event(node) == nil {
		return nil, fmt.Errorf("%s has no value here; see to the problems of its model first", node)
	}
	lines = append([]string{fmt.Sprintf("%s is %s. %s.", node, x.of(node), o.Caption)}, lines...)
	if m.Kind != projects.FaultTree {
		return append(lines, x.flows(node)...), nil
	}
	spec := &projects.Analysis{ID: node, Kind: "importance", Model: model, Top: node}
	if a != nil && a.Model == model {
		spec.Time = a.Time
	}
	more, err := x.inTree(ctx, spec)
	return append(lines, more...), err
}

type explanation struct {
	project *projects.Project
	scope   *expr.Scope
	model   *projects.Model
	values  map[string]float64
}

func digits(x float64) string { return figure.Digits(x, 4) }

func (x explanation) of(node string) string { return digits(x.values[node]) }

// parameters has a line for each that a formula depends on.
func (x explanation) parameters(text string) (lines []string) {
	for queue := expr.Names(text); len(queue) > 0 && len(lines) < 12; queue = queue[1:] {
		if own := x.project.Parameter(queue[0]); own != nil {
			line := strings.TrimSpace(fmt.Sprintf("%s = %s %s", own.Name, own.Value, own.Unit))
			if own.Source != "" {
				line += ", from " + own.Source
			}
			if own.Source != "" && own.SourceValue != "" {
				line += ", which was given for " + own.SourceValue
			}
			if !slices.Contains(lines, line) {
				lines = append(lines, line)
				queue = append(queue, expr.Names(string(own.Value))...)
			}
		}
	}
	return lines
}

// formulas gives each law at a time and in the long run, with A and B for its arguments and T for the time.
var formulas = map[faulttree.Law][2]string{
	faulttree.Never:       {"0, as it is undeveloped or unknown"},
	faulttree.Fixed:       {"A"},
	faulttree.Exponential: {"1 − exp(−λ·t) = 1 − exp(−A × T)", "1 unless λ is 0, as it is never repaired"},
	faulttree.Weibull:     {"1 − exp(−(t / scale)^shape) = 1 − exp(−(T / B)^A)", "1, as it is never repaired"},
	faulttree.Repairable: {
		"λ / (λ + μ) · (1 − exp(−(λ + μ)·t)) = A / (A + B) × (1 − exp(−(A + B) × T))",
		"λ / (λ + μ) = A / (A + B)",
	},
	faulttree.Tested: {
		"1 − exp(−λ·(t mod τ)) = 1 − exp(−A × (T mod B))",
		"1 − (1 − exp(−λ·τ)) / (λ·τ) = 1 − (1 − exp(−A × B)) / (A × B), its mean between tests",
	},
	faulttree.Periodic: {"1 − exp(−λ·(the time since the last test)), with λ = A and a test every B"},
	faulttree.Varying:  {"its formula with time() = T"},
	faulttree.Supplied: {"the probability that the linked model meets its condition"},
}

// lawFormula puts an event's arguments and a time into one of its law's formulas.
func (x explanation) lawFormula(e faulttree.Event, formula, time string) string {
	var args [2]string
	for i := 0; i < len(e.Args) && i < len(args) && e.Law != faulttree.Varying; i++ {
		args[i] = digits(x.scope.Crisp(e.Args[i]))
	}
	return strings.NewReplacer("A", args[0], "B", args[1], "T", time).Replace(formula)
}

func (x explanation) inTree(ctx context.Context, spec *projects.Analysis) (lines []string, err error) {
	j := &job{project: x.project, scope: x.scope, spec: spec, model: x.model}
	h := j.hybrid(spec.Top)
	t := j.time()
	if err := j.problems.Err(); err != nil {
		return nil, err
	}
	node := h.tree.Find(spec.Top)
	isStatic := h.tree.IsStatic() && h.tree.Step == 0
	if e := x.model.Event(spec.Top); e != nil {
		lines = append([]string{"Its law is " + string(e.Law) + "."}, x.parameters(string(e.Law))...)
	}
	if node < len(h.tree.Events) {
		e := h.tree.Events[node]
		formula := formulas[e.Law][0]
		if t == faulttree.LongRun {
			formula = cmp.Or(formulas[e.Law][1], formula)
		}
		if !isStatic && e.Law != faulttree.Supplied {
			return append(lines, "A spare gate, a constraint or the sampling bears on it too, "+
				"so its value comes from their Markov chain."), nil
		}
		return slices.Insert(lines, 1, "P = "+x.lawFormula(e, formula, figure.Plain(t))), nil
	}
	var inputs []string
	for _, input := range h.tree.Inputs(node) {
		inputs = append(inputs, h.tree.Name(input))
	}
	if !isStatic {
		for _, input := range inputs[:min(len(inputs), 12)] {
			lines = append(lines, input+" is "+x.of(input)+".")
		}
		return append(lines, "It remembers, or reads another model, so no formula gives it from these: "+
			"it comes from a Markov chain of all below it."), nil
	}
	results, err := prepare(x.project, x.scope, spec, false).run(ctx)
	if err != nil {
		return nil, err
	}
	if formula := x.formula(h.tree.Gates[node-len(h.tree.Events)], inputs); !h.independent(node) {
		lines = append(lines, "Its inputs share events, so no formula gives it from their values; "+
			"the decision diagram counts each event once.")
	} else if strings.Contains(results[0].Method, "averaged") {
		lines = append(lines, "It is a mean over the test cycle, which is not the formula of its inputs' means.")
	} else if formula != "" {
		lines = append(lines, "Its inputs are independent, so", formula+" = "+x.of(spec.Top))
	}
	rows := results[0].Tables.Named("importance").Rows
	for i, row := range rows[:min(len(rows), 5)] {
		if i == 0 && row[2].Number != 0 {
			lines = append(lines, "The main contributors, by the share of it that would go if they never failed:")
		}
		if row[2].Number != 0 {
			lines = append(lines,
				fmt.Sprintf("• %s, %s (its own probability is %s)", row[0], figure.Percent(row[2].Number),
					digits(row[7].Number)))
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

func (x explanation) formula(g faulttree.Gate, inputs []string) string {
	write := func(term func(string) string) (text string) {
		var yes, no []string
		for _, input := range inputs {
			yes, no = append(yes, term(input)), append(no, "(1 − "+term(input)+")")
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
	if len(inputs) > 12 {
		return ""
	}
	return "P = " + write(func(id string) string { return id }) + "\n   = " + write(x.of)
}

// flows explains a state, a place or a transition by what comes in and goes out.
func (x explanation) flows(node string) (lines []string) {
	type flow struct {
		text string
		size float64
	}
	var ins, outs []flow
	for _, t := range x.model.Transitions {
		f, err := x.scope.Formula(string(t.Rate + t.Probability))
		if x.model.Kind == projects.Markov && t.From != t.To && err == nil && t.To == node {
			ins = append(ins, flow{
				fmt.Sprintf("from %s, %s × %s", t.From, x.of(t.From), digits(x.scope.Crisp(f))),
				x.values[t.From] * x.scope.Crisp(f),
			})
		} else if x.model.Kind == projects.Markov && t.From != t.To && err == nil && t.From == node {
			outs = append(outs, flow{
				fmt.Sprintf("to %s, %s × %s", t.To, x.of(node), digits(x.scope.Crisp(f))),
				x.values[node] * x.scope.Crisp(f),
			})
		} else if t.Delay != "" && (t.To == node || t.From == node || t.ID == node) {
			lines = append(append(lines, fmt.Sprintf("%s has the delay %s.", cmp.Or(t.ID, t.From+" → "+t.To), t.Delay)),
				x.parameters(string(t.Delay))...)
		}
	}
	for _, arc := range x.model.Arcs {
		if arc.To == node && !arc.Inhibitor {
			ins = append(ins, flow{"from " + arc.From + ", which is", x.values[arc.From]})
		} else if arc.From == node && !arc.Inhibitor {
			outs = append(outs, flow{"to " + arc.To + ", which is", x.values[arc.To]})
		}
	}
	sign := " "
	if x.model.Kind == projects.Markov {
		sign = " = "
		lines = append(lines, "A flow is a state's probability times the rate of leaving it that way. "+
			"In the long run what flows in equals what flows out.")
	}
	for i, flows := range [][]flow{ins, outs} {
		slices.SortStableFunc(flows, func(a, b flow) int { return cmp.Compare(b.size, a.size) })
		for _, f := range flows[:min(len(flows), 6)] {
			lines = append(lines, "• "+[]string{"In ", "Out "}[i]+f.text+sign+digits(f.size))
		}
		if len(flows) > 6 {
			lines = append(lines, fmt.Sprintf("• and %d smaller", len(flows)-6))
		}
	}
	return lines
}
