package analysis

import (
	"context"
	"fmt"

	"ramify/internal/figure"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

var nodesSetting = Setting{"maxNodes", "Nodes ≤", fmt.Sprint(faulttree.NodeLimit)}

// bound answers for a tree that outgrew a limit on nodes. Every probability is then its upper bound.
func (q probability) bound(ctx context.Context, r *Result, top, limit int) error {
	lower, upper, err := faulttree.Bounds(ctx, &q.tree.Tree, q.job.scope, top, q.time)
	if err != nil {
		return err
	}
	var nodes, curves [2][][]float64
	for i, s := range []*faulttree.Solver{lower, upper} {
		nodes[i], err = s.Curves(q.valued()).At([]float64{q.time})
		if err != nil {
			return err
		}
		curves[i], err = s.Curves([]int{top}).At(q.times)
		if err != nil {
			return err
		}
	}
	when := q.job.when(q.time)
	low := nodes[0][0][top]
	high := nodes[1][0][top]
	q.declareStatic(r, view{Solver: upper}, q.time, "")
	r.Top = q.top
	r.Exact = false
	r.Method = "proven bounds by a pruned " + r.Method
	r.Values = Values{
		{"probability", "Upper bound on the probability " + when, high},
		{"lower", "Lower bound " + when, low},
		{"upper", "Upper bound " + when, high},
	}
	r.Summary = fmt.Sprintf("The probability of %s %s is proven to lie %s. These are bounds: "+
		"the exact value is out of reach.", q.top, when, between(fuzzy.Cut{Low: low, High: high}))
	r.Accuracy = append(r.Accuracy, fmt.Sprintf("The exact diagram outgrew the limit of %s nodes. "+
		"Wherever a probability is given it is the upper bound, which may be up to %s too high at the top; "+
		"a greater maxNodes narrows that.", figure.Count(limit), figure.Short(high-low)))
	t := r.addTable("nodes", "id", "probability", "lower", "upper")
	r.Diagram = &Overview{Values: map[string]float64{}, Caption: "Upper bounds on the probabilities " + when}
	for node, p := range nodes[1][0] {
		t.AddNamed(q.tree.Name(node), p, nodes[0][0][node], p)
		r.Diagram.Values[q.tree.Name(node)] = p
	}
	if len(q.times) > 0 {
		curve := r.addTable("curve", "time", "probability", "lower", "upper")
		for i, time := range q.times {
			curve.Add(table.Numbers(time, curves[1][i][0], curves[0][i][0], curves[1][i][0])...)
		}
		c := q.job.probabilityChart(q.top, curve)
		c.Series = []chart.Series{
			curveSeries(curve.Sorted(0, false), "upper", "upper bound"),
			curveSeries(curve.Sorted(0, false), "lower", "lower bound"),
		}
		r.Charts = append(r.Charts, c)
	}
	return q.boundCuts(ctx, r, lower.Node(top, q.time), upper.Node(top, q.time), upper)
}

// boundCuts encloses each α-cut, where the tree is monotone: its ends lie at known corners, and the bounds hold there
// too.
func (q probability) boundCuts(ctx context.Context, r *Result, lower, upper faulttree.Node, s *faulttree.Solver) error {
	_, inputs := s.Inputs()
	ranger := func(n faulttree.Node) *fuzzy.Ranger {
		return fuzzy.NewRanger(inputs, fuzzy.Objective{Value: n.Value, Directions: n.Objective().Directions})
	}
	if len(inputs) == 0 {
		return nil
	}
	if !ranger(upper).Monotone() {
		r.warn("the bounds are for the crisp inputs; the fuzzy ranges are left out, as the tree is not monotone " +
			"in them")
		return nil
	}
	cuts := make([]fuzzy.Cut, q.levels)
	for i := range cuts {
		cut := &cuts[i]
		var err error
		cut.Alpha = float64(i) / float64(max(q.levels-1, 1))
		cut.Low, _, err = ranger(lower).Extreme(ctx, cut.Alpha, fuzzy.Lowest)
		if err != nil {
			return err
		}
		cut.High, _, err = ranger(upper).Extreme(ctx, cut.Alpha, fuzzy.Highest)
		if err != nil {
			return err
		}
	}
	r.addCuts("probability", cuts)
	r.Summary = r.Summary + spread(cuts)
	r.Accuracy = append(r.Accuracy, "Each α-cut holds the true one, and is wider by the gap between the bounds at "+
		"its corners.")
	r.Charts = append(r.Charts, membershipChart("Bounds on the membership function of "+q.top, r.Values[0], cuts))
	return nil
}
