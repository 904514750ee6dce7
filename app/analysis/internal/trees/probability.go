package trees

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/units"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name:    "probability",
		Title:   "Probability",
		Subject: projects.FaultTree,
		Order:   100,
		Settings: []study.Setting{
			study.ModelSetting, topSetting, study.TimeSetting, curveTimes, study.ManyLevels, nodeLimit,
		},
		Prepare:          prepareProbability,
		OffersMembership: true,
	})
}

var curveTimes = study.List{Field: "times", Label: "Curve at", Default: "no curve", Most: study.Unbounded}

func prepareProbability(j *study.Job) (tasks []study.Task) {
	j.RefuseSimulation()
	time := study.TimeSetting.Read(j)
	times := curveTimes.Read(j)
	levels := study.ManyLevels.Read(j)
	for _, top := range readTops(j) {
		q := probability{hybrid: newHybrid(j, top), top: top, time: time, times: times, levels: levels}
		checkSampled(j, "time", q.tree.Step, time)
		checkSampled(j, "times", q.tree.Step, times...)
		q.checkSolvable(top, time)
		q.isSettled = q.settle()
		tasks = append(tasks, func(ctx context.Context, r *study.Draft) error {
			return suggestSimulation(q.solve(ctx, r))
		})
	}
	return tasks
}

type probability struct {
	*hybrid
	top    string
	time   float64
	times  []float64
	levels int
	// isSettled is set if the events of probability 0 or 1 have been put in.
	isSettled bool
}

func (q probability) solve(ctx context.Context, r *study.Draft) error {
	top := q.tree.Find(q.top)
	v, err := q.reduce(ctx, top)
	large, tooLarge := errors.AsType[*faulttree.TooLarge](err)
	if tooLarge && q.tree.IsStatic() && q.tree.Step == 0 {
		return q.bound(ctx, r, top, large.Limit)
	}
	if err != nil {
		return err
	}
	probabilities, err := q.allAt(ctx, v, q.time)
	if err != nil {
		return err
	}
	nodes := r.AddTable("nodes", "Events", nodeColumn, probabilityColumn)
	for node, p := range probabilities {
		if p != nil {
			nodes.AddNamed(q.tree.Name(node), p[0])
		}
	}
	q.declareStatic(r, v, q.time, "")
	value := study.Value{Name: "probability", Label: q.job.ProbabilityLabel(q.time), Number: probabilities[top][0]}
	if err := q.checkOrder(ctx, r, top, q.time, value.Number); err != nil {
		return err
	}
	r.Top = q.top
	r.Values = study.Values{value}

	_, inputs := v.Inputs()
	g := &study.FuzzyRanges{Result: r, Inputs: inputs, Levels: q.levels}
	cuts, err := g.Membership(ctx, value, q.objective(v, q.time))
	if err != nil {
		return err
	}
	crisp := figure.Apart(cuts[0].Low, cuts[0].High)(value.Number)
	r.Summary = q.job.StateProbability(q.called(q.top), crisp, q.time) + study.Spread(cuts)
	r.Charts = append(r.Charts, study.MembershipChart("Membership function of "+q.called(q.top), value, cuts))
	if len(q.times) > 0 && !q.job.Brief {
		err = q.addCurve(ctx, g, v)
	}
	if err == nil && len(inputs) == 0 && !q.job.Brief {
		err = q.addContributors(ctx, r, v, top)
	}
	if err == nil && !q.job.Brief {
		err = q.addPhases(ctx, r)
	}
	g.Declare()
	q.boundSmall(r, r.Values)
	return err
}

func (q probability) objective(v view, time float64) fuzzy.Objective {
	if q.tree.Step > 0 && time == 0 {
		return fuzzy.Objective{Value: func([]float64) (float64, error) { return 0, nil }}
	}
	return v.Node(v.nodes[0], time).Objective()
}

func (q probability) addCurve(ctx context.Context, g *study.FuzzyRanges, v view) error {
	curve := g.Result.AddTable("curve", "Over time", study.TimeColumn, probabilityColumn)
	rows, err := q.at(v.Curves(v.nodes), q.times)
	for i, row := range rows {
		curve.Add(table.Numbers(q.times[i], row[0])...)
	}
	if err == nil {
		err = g.Band(ctx, curve, "probability", func(row int) fuzzy.Objective { return q.objective(v, q.times[row]) })
	}
	g.Result.Charts = append(g.Result.Charts, probabilityChart(q.job, q.called(q.top), curve))
	return err
}

// addPhases solves the tree in each of its phases alone, for the crisp inputs.
func (q probability) addPhases(ctx context.Context, r *study.Draft) error {
	if q.job.Model.Phases == nil {
		return nil
	}
	t := r.AddTable("phases", "Phases", study.Headed("phase", "Phase"), study.Headed("fraction", "Share of the time"),
		probabilityColumn)
	for _, phase := range q.job.Model.Phases {
		alone := *q.job
		alone.Project = alone.Project.Clone()
		alone.Model = alone.Project.Model(alone.Model.ID)
		alone.Model.Phases = []element.Phase{{ID: phase.ID, Fraction: "1", Houses: phase.Houses}}
		h := newHybrid(&alone, q.top)
		v, err := h.reduce(ctx, h.tree.Find(q.top))
		if err != nil {
			return err
		}
		rows, err := h.at(v.Curves(v.nodes), []float64{q.time})
		if err != nil {
			return err
		}
		fraction, _ := element.Measure(q.job.Scope, phase.Fraction, units.Pure) // It has been checked.
		t.AddNamed(phase.ID, fraction, rows[0][0])
	}
	return nil
}

// The chart has room for no more. A mean over tests costs two solutions for each event, so is ranked for no more.
const contributorsShown = 60

// addContributors ranks the basic events of a static tree by their criticality importance, q·(∂Q/∂q) / Q.
// The chart is left out where that cannot be had.
func (q probability) addContributors(ctx context.Context, r *study.Draft, v view, node int) error {
	if !q.tree.IsStatic() || q.tree.Step > 0 || v.Averages(q.time) && len(q.tree.Events) > contributorsShown {
		return nil
	}
	top, effects, err := v.Effects(node, q.time)
	if err != nil || top == 0 {
		return ctx.Err()
	}
	var bars []chart.Bar
	label := describer(q.job.Model)
	for event, e := range q.tree.Events {
		if share := effects[event].Slope * effects[event].Own / top; !e.House && share != 0 {
			bars = append(bars, chart.Bar{Label: label(e.Name), Value: figure.Round(share, 12)})
		}
	}
	slices.SortStableFunc(bars, func(a, b chart.Bar) int { return cmp.Compare(b.Value, a.Value) })
	title := "The basic events that contribute most to " + q.called(q.top)
	if q.isSettled {
		title += ", but for those of probability 1"
	}
	if len(bars) > 0 {
		r.Charts = append(r.Charts, &chart.Chart{
			Name:  "contributors",
			Tab:   "Contributors",
			Title: title,
			X:     chart.Axis{Label: "Criticality importance"},
			Bars:  bars[:min(len(bars), contributorsShown)],
		})
	}
	return nil
}

// describer returns what puts the description of an event after its id.
func describer(m *projects.Model) func(id string) string {
	descriptions := map[string]string{}
	for _, e := range m.Leaves() {
		descriptions[e.ID] = e.Label
	}
	return func(id string) string { return strings.TrimSuffix(id+": "+descriptions[id], ": ") }
}
