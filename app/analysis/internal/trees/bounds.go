package trees

import (
	"context"
	"fmt"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// bound answers for a tree that outgrew a limit on nodes. Every probability is then its upper bound.
func (q probability) bound(ctx context.Context, r *study.Draft, top, limit int) error {
	watched := progress.WithBounds(ctx, func(low, high float64) {
		study.TellEarly(ctx, r, func(early *study.Draft) error {
			q.stateBounds(early, low, high)
			early.Method = "proven bounds by a pruned binary decision diagram"
			return nil
		})
	})
	lower, upper, err := faulttree.Bounds(watched, &q.tree.Tree, q.job.Scope, top, q.time)
	if err != nil {
		return err
	}
	var nodes, curves [2][][]float64
	shown := q.nodesWithValues()
	for i, s := range []*faulttree.Solver{lower, upper} {
		nodes[i], err = s.Curves(shown).At([]float64{q.time})
		if err != nil {
			return err
		}
		curves[i], err = s.Curves([]int{top}).At(q.times)
		if err != nil {
			return err
		}
	}
	when := q.job.When(q.time)
	low := nodes[0][0][slices.Index(shown, top)]
	high := nodes[1][0][slices.Index(shown, top)]
	q.declareStatic(r, view{Solver: upper}, q.time, "")
	q.stateBounds(r, low, high)
	r.Method = "proven bounds by a pruned " + r.Method
	r.Accuracy = append(r.Accuracy, fmt.Sprintf("The exact diagram outgrew the limit of %s nodes. "+
		"Wherever a probability is given it is the upper bound. At the top %s.",
		figure.Count(limit), excess(low, high)))
	t := r.AddTable("nodes", "Events", nodeColumn, probabilityColumn)
	r.AddColumns(t, boundColumns...)
	r.Diagram = &study.Overview{Values: map[string]float64{}, Caption: "Upper bounds on the probabilities " + when}
	for i, p := range nodes[1][0] {
		t.AddNamed(q.tree.Name(shown[i]), p, nodes[0][0][i], p)
		r.Diagram.Values[q.tree.Name(shown[i])] = p
	}
	if len(q.times) > 0 {
		curve := r.AddTable("curve", "Over time", study.TimeColumn, probabilityColumn)
		r.AddColumns(curve, boundColumns...)
		for i, time := range q.times {
			curve.Add(table.Numbers(time, curves[1][i][0], curves[0][i][0], curves[1][i][0])...)
		}
		c := probabilityChart(q.job, q.called(q.top), curve)
		c.Series = []chart.Series{
			study.CurveSeries(curve.Sorted(0, false), "upper", "upper bound"),
			study.CurveSeries(curve.Sorted(0, false), "lower", "lower bound"),
		}
		r.Charts = append(r.Charts, c)
	}
	return q.boundCuts(ctx, r, lower.Node(top, q.time), upper.Node(top, q.time), upper)
}

func (q probability) stateBounds(r *study.Draft, low, high float64) {
	when := q.job.When(q.time)
	r.Top = q.top
	r.Exact = false
	r.Values = study.Values{
		{Name: "probability", Label: "Upper bound on the probability " + when, Number: high},
		{Name: "lower", Label: "Lower bound " + when, Number: low},
		{Name: "upper", Label: "Upper bound " + when, Number: high},
	}
	r.Summary = fmt.Sprintf("The probability of %s %s is proven to lie %s. These are bounds: "+
		"the exact value is out of reach.", q.called(q.top), when, study.Between(fuzzy.Cut{Low: low, High: high}))
}

// excess says how far an upper bound may be from the truth.
func excess(low, high float64) string {
	if high <= low {
		return "the two bounds agree in every digit"
	}
	return "that may be up to " + figure.Short(high-low) + " too high, which a greater maxNodes narrows"
}

// boundCuts encloses each α-cut, where the tree is monotone: its ends lie at known corners, and the bounds hold there
// too.
func (q probability) boundCuts(
	ctx context.Context, r *study.Draft, lower, upper faulttree.Node, s *faulttree.Solver,
) error {
	_, inputs := s.Inputs()
	ranger := func(n faulttree.Node) *fuzzy.Ranger {
		return fuzzy.NewRanger(inputs, fuzzy.Objective{Value: n.Value, Directions: n.Objective().Directions})
	}
	if len(inputs) == 0 {
		return nil
	}
	if !ranger(upper).Monotone() {
		r.Warn("the bounds are for the crisp inputs; the fuzzy ranges are left out, as the tree is not monotone " +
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
	r.AddCuts(r.Values[0], cuts)
	r.Summary += study.Spread(cuts)
	r.Accuracy = append(r.Accuracy, "Each α-cut holds the true one, and is wider by the gap between the bounds at "+
		"its corners.")
	title := "Bounds on the membership function of " + q.called(q.top)
	r.Charts = append(r.Charts, study.MembershipChart(title, r.Values[0], cuts))
	return nil
}
