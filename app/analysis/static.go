package analysis

import (
	"context"
	"fmt"

	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
)

// static is an analysis of one top of a tree that has only static gates.
type static struct {
	*hybrid
	top    int
	time   float64
	levels int
}

// staticTasks makes a task for each top. Absent is the time if none is given. Each check may note a problem first.
func (j *job) staticTasks(
	absent float64, levels int, solve func(q static, ctx context.Context, r *Result, v view) error,
	checks ...func(static),
) (tasks []task) {
	time := j.number("time", j.spec.Time, absent, 0, unbounded)
	levels = j.levels(levels)
	for _, top := range j.tops() {
		h := j.hybrid(top)
		if !h.tree.IsStatic() || h.tree.Step > 0 {
			j.fail("kind", fmt.Errorf("%s is for static trees, and %s has dynamic gates, links or a step; "+
				"choose a static gate as the top, or use a mission analysis", j.spec.Kind, top))
		}
		q := static{h, h.tree.Find(top), time, levels}
		h.foresee(top, time)
		for _, check := range checks {
			check(q)
		}
		tasks = append(tasks, func(ctx context.Context, r *Result) error {
			v, err := q.reduce(ctx, q.top)
			if err != nil {
				return err
			}
			r.Top = top
			q.declareStatic(r, v, q.time, "")
			return solve(q, ctx, r, v)
		})
	}
	return tasks
}

// addProbability adds that of the top as a value, and returns it with its α-cuts.
func (q static) addProbability(ctx context.Context, r *Result, v view) (value Value, cuts []fuzzy.Cut, err error) {
	node := v.Node(q.top, q.time)
	value = Value{Name: "probability", Label: "Probability " + q.job.when(q.time)}
	value.Number, err = node.Value(v.Crisp())
	if err != nil {
		return value, nil, err
	}
	_, inputs := v.Inputs()
	g := &ranging{result: r, inputs: inputs, levels: q.levels}
	r.Values = append(r.Values, value)
	cuts, err = g.membership(ctx, value, node.Objective())
	g.declare()
	return value, cuts, err
}

var staticSettings = []Setting{{"model", "Model", ""}, {"top", "Top", "the tree's top"}, {"time", "Time", "long run"}}

// paths returns some events, and the gates that these alone make occur and that pass it up to the top.
func (q static) paths(events []int) map[string]float64 {
	tree := &q.tree.Tree
	occurs := make([]bool, tree.Nodes())
	lit := map[string]float64{}
	for event, e := range tree.Events {
		occurs[event] = e.House && q.job.scope.Crisp(e.Args[0]) == 1
	}
	for _, event := range events {
		occurs[event] = true
		lit[tree.Name(event)] = 1
	}
	for i, g := range tree.Gates {
		count := 0
		for _, input := range g.Inputs {
			if occurs[input] {
				count++
			}
		}
		occurs[len(tree.Events)+i] = g.Negated != [...]bool{
			faulttree.And:     count == len(g.Inputs),
			faulttree.Or:      count > 0,
			faulttree.AtLeast: count >= g.K,
			faulttree.Xor:     count == 1,
		}[g.Logic]
	}
	var light func(node int)
	light = func(node int) {
		if occurs[node] {
			occurs[node] = false
			lit[tree.Name(node)] = 1
			for _, input := range q.tree.Inputs(node) {
				light(input)
			}
		}
	}
	light(q.top)
	return lit
}
