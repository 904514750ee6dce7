package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

const mostTops = 1000

// tops reads the nodes that an analysis of a tree is about.
func (j *job) tops() []string {
	if j.spec.Top != "" {
		if !j.hasNode("top", j.spec.Top) {
			return nil
		}
		return []string{j.spec.Top}
	}
	tops := j.model.Tops()
	if len(tops) > mostTops {
		j.fail("top", fmt.Errorf("%s gates feed nothing, and one analysis takes up to %s; choose the top", figure.Count(len(tops)), figure.Count(mostTops)))
		return nil
	} else if len(tops) == 0 {
		// Gates that all feed each other hold a cycle, which says more.
		if _, problems := j.project.Tree(j.model, j.scope, j.model.NodeIDs()); len(j.model.Gates) > 0 {
			j.problems = append(j.problems, problems...)
		}
		if j.problems.Err() == nil {
			j.fail("top", errors.New("the tree has no top gate; add a gate and connect events to it"))
		}
	}
	return tops
}

func (j *job) hasNode(field, id string) bool {
	ids := j.model.NodeIDs()
	if !slices.Contains(ids, id) {
		j.fail(field, projects.NoSuch("gate or event", id, ids))
		return false
	}
	return true
}

func (j *job) time() float64 { return j.number("time", j.spec.Time, faulttree.LongRun, 0, unbounded) }

// when words a time, to follow a verb.
func (j *job) when(t float64) string {
	if t == faulttree.LongRun {
		return "in the long run"
	}
	return fmt.Sprintf("at %s %s", figure.Plain(t), j.project.Unit())
}

// declareStatic writes into the result how the tree was solved at a time, and which
// events count for something other than what a reader might think. The event
// solvedFor is left out of that.
func (h *hybrid) declareStatic(r *Result, v view, t float64, solvedFor string) {
	if r.Method = "binary decision diagram"; v.Averages(t) {
		r.Method += ", averaged over the test cycle"
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The mean over the test cycle is integrated to %s of its value. All tests are taken to start together at time 0.", figure.Full(faulttree.AverageTolerance)))
	}
	h.declare(r, h.record())
	h.warnOfZeros(r, solvedFor)
	worn := h.events(func(e *faulttree.Event) bool { return e.Wears(h.job.scope) && e.Name != solvedFor })
	if t == faulttree.LongRun && len(worn) > 0 {
		r.warn("%s: never repaired, so probability 1 in the long run; give the analysis a time", suggest.List(worn))
	}
}

func (h *hybrid) events(match func(*faulttree.Event) bool) (names []string) {
	for i := range h.tree.Events {
		if e := &h.tree.Events[i]; match(e) {
			names = append(names, e.Name)
		}
	}
	return names
}

func (h *hybrid) warnOfZeros(r *Result, solvedFor string) {
	if zero := h.events(func(e *faulttree.Event) bool { return e.Law == faulttree.Never && e.Name != solvedFor }); zero != nil {
		r.warn("%s: undeveloped or unknown, and counted as probability 0", suggest.List(zero))
	}
}

// unsimulated gives the way out of what only a simulation could answer.
func unsimulated(err error) error {
	if outOfReach(err) {
		return fmt.Errorf("it cannot be solved exactly: %w; a mission analysis can simulate it", err)
	}
	return err
}

func (j *job) probabilityChart(top string, curve *table.Table) *chart.Chart {
	return &chart.Chart{
		Name: "curve", Tab: "Curve", Title: "Probability of " + top + " over time", X: chart.Axis{Label: j.timeAxis()}, Y: chart.Axis{Label: "Probability"},
		Series: []chart.Series{curveSeries(curve.Sorted(0, false), "probability", top)},
	}
}

// static is an analysis of one top of a tree that has only static gates.
type static struct {
	*hybrid
	top    int
	time   float64
	levels int
}

// staticTasks makes a task for each top. Absent is the time if none is given.
func (j *job) staticTasks(absent float64, levels int, solve func(q static, ctx context.Context, r *Result, v view) error) (tasks []task) {
	time := j.number("time", j.spec.Time, absent, 0, unbounded)
	levels = j.levels(levels)
	for _, top := range j.tops() {
		h := j.hybrid(top)
		if !h.tree.IsStatic() || h.tree.Step > 0 {
			j.fail("kind", fmt.Errorf("%s is for static trees, and %s has dynamic gates, links or a step; choose a static gate as the top, or use a mission analysis", j.spec.Kind, top))
		}
		q := static{h, h.tree.Find(top), time, levels}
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
	if value.Number, err = node.Value(v.Crisp()); err != nil {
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
	occurs, lit := make([]bool, tree.Nodes()), map[string]float64{}
	for event, e := range tree.Events {
		occurs[event] = e.House && q.job.scope.Crisp(e.Args[0]) == 1
	}
	for _, event := range events {
		occurs[event], lit[tree.Name(event)] = true, 1
	}
	for i, g := range tree.Gates {
		count := 0
		for _, input := range g.Inputs {
			if occurs[input] {
				count++
			}
		}
		occurs[len(tree.Events)+i] = g.Negated != [...]bool{faulttree.And: count == len(g.Inputs), faulttree.Or: count > 0, faulttree.AtLeast: count >= g.K, faulttree.Xor: count == 1}[g.Logic]
	}
	var light func(node int)
	light = func(node int) {
		if occurs[node] {
			occurs[node], lit[tree.Name(node)] = false, 1
			for _, input := range q.tree.Inputs(node) {
				light(input)
			}
		}
	}
	light(q.top)
	return lit
}
