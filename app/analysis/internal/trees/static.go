package trees

import (
	"context"

	"ramify/app/internal/study"
	"ramify/solvers/fuzzy"
)

// static is an analysis of one top of a tree, through the decision diagram of its static part.
type static struct {
	*hybrid
	top    int
	time   float64
	levels int
}

// staticTasks makes a task for each top. Absent is the time if none is given. Each check may note a problem first.
func staticTasks(j *study.Job,
	absent float64, cuts study.Levels, solve func(q static, ctx context.Context, r *study.Draft, v view) error,
	checks ...func(static),
) (tasks []study.Task) {
	time := study.TimeSetting.ReadOr(j, absent)
	levels := cuts.Read(j)
	for _, top := range readTops(j) {
		h := newHybrid(j, top)
		q := static{hybrid: h, top: h.tree.Find(top), time: time, levels: levels}
		h.checkSolvable(top, time)
		for _, check := range checks {
			check(q)
		}
		tasks = append(tasks, func(ctx context.Context, r *study.Draft) error {
			v, err := q.reduce(ctx, q.top)
			if err == nil && v.static.Supplier != nil {
				// How the parts are solved is known only once they have been.
				_, err = v.Curves(v.nodes).At([]float64{q.time})
			}
			if err != nil {
				return suggestSimulation(err)
			}
			r.Top = top
			q.declareStatic(r, v, q.time, "")
			if record := q.record(); record.Contested || record.NoChain != "" {
				q.cautionOrder(r)
			}
			return solve(q, ctx, r, v)
		})
	}
	return tasks
}

// addProbability adds that of the top as a value, and returns it with its α-cuts.
func (q static) addProbability(
	ctx context.Context, r *study.Draft, v view,
) (value study.Value, cuts []fuzzy.Cut, err error) {
	node := v.Node(v.nodes[0], q.time)
	value = study.Value{Name: "probability", Label: q.job.ProbabilityLabel(q.time)}
	value.Number, err = node.Value(v.Crisp())
	if err != nil {
		return value, nil, err
	}
	_, inputs := v.Inputs()
	g := &study.FuzzyRanges{Result: r, Inputs: inputs, Levels: q.levels}
	r.Values = append(r.Values, value)
	cuts, err = g.Membership(ctx, value, node.Objective())
	g.Declare()
	return value, cuts, err
}

// paths returns some events, and the gates that these alone make occur and that pass it up to the top.
func (q static) paths(events []int) map[string]float64 {
	tree := &q.tree.Tree
	occurs := make([]bool, tree.Nodes())
	lit := map[string]float64{}
	for event, e := range tree.Events {
		occurs[event] = e.House && q.job.Scope.Crisp(e.Args[0]) == 1
	}
	for _, event := range events {
		occurs[event] = true
		lit[tree.Name(event)] = 1
	}
	for i, g := range tree.Gates {
		occurs[len(tree.Events)+i] = g.Holds(func(input int) bool { return occurs[input] })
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
