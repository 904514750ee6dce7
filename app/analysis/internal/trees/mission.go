package trees

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/solvers/simulation"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name:    "mission",
		Title:   "Mission",
		Subject: projects.FaultTree,
		Order:   130,
		Settings: append([]study.Setting{
			study.ModelSetting, topSetting, missionSetting, missionTimes,
		}, treeSettings...),
		Prepare: prepareMission,
		Start: func(p *projects.Project, a *projects.Analysis) {
			if step := p.Model(a.Model).Step; step != "" && a.Time == "" {
				a.Time = "100 * (" + step + ")"
			}
		},
		Diagram: study.OwnMeans,
	})
}

var missionTimes = study.List{Field: "times", Label: "Curve at", Default: "101 times", Most: study.Unbounded}

func prepareMission(j *study.Job) []study.Task {
	times := missionTimes.Read(j)
	end := missionTime(j, times)
	return treeStudies(j, func(tree *treeStudy) study.Task {
		q := &mission{treeStudy: tree, end: end, times: times}
		q.checkTimes()
		return func(ctx context.Context, r *study.Draft) error { return q.answer(ctx, r, q.exactly, q.simulated) }
	})
}

// missionTime reads the length of a mission, which is by default the last time of its curve.
func missionTime(j *study.Job, times []float64) float64 {
	last := slices.Max(append(times, 0))
	return missionSetting.ReadOr(j, cmp.Or(last, defaultMission(j.Project)))
}

type mission struct {
	*treeStudy
	end   float64
	times []float64
	// samples is the number of steps to the end, in a sampled tree.
	samples int
	// gap is the estimated relative error of the means.
	gap float64
}

func (q *mission) checkTimes() {
	step := q.tree.Step
	if q.times != nil && slices.Max(q.times) > q.end {
		q.job.Fail("times", fmt.Errorf("%s lies after the end of the mission, %s; lengthen the mission",
			figure.Plain(slices.Max(q.times)), figure.Plain(q.end)))
	} else if step > 0 {
		var err error
		q.samples, err = dynamic.Samples(q.end, step)
		q.job.Fail("time", err)
		checkSampled(q.job, "times", step, q.times...)
	}
	for i, automatic := 0.0, q.times == nil; automatic && i <= 100; i++ {
		t := figure.Round(q.end*i/100, 14)
		if step > 0 {
			t = figure.Round(math.Round(float64(q.samples)*i/100)*step, 14)
		}
		q.times = slices.Compact(append(q.times, t))
	}
	if q.job.Brief {
		q.times = []float64{q.end}
	}
}

func checkSampled(j *study.Job, field string, step float64, times ...float64) {
	for _, t := range times {
		if _, err := dynamic.Samples(t, step); err != nil && step > 0 && t != faulttree.LongRun {
			j.Fail(field, err)
			return
		}
	}
}

// ends returns, for each curve, its value at the end and its mean.
func (q *mission) ends(curves faulttree.Curves) (rows [][]float64, err error) {
	var mean faulttree.Integral
	if q.samples > 0 {
		mean.Areas, err = curves.MeanOfSamples(q.tree.Step, q.samples)
	} else if q.end > 0 {
		mean, err = curves.Mean(q.end, nil, q.rounds())
	}
	if err != nil {
		return nil, err
	}
	last, err := q.at(curves, []float64{q.end})
	for i := 0; err == nil && i < len(last[0]); i++ {
		rows = append(rows, []float64{last[0][i], last[0][i]})
		if q.end > 0 {
			rows[i][1] = mean.Areas[i]
		}
	}
	q.guard.Lock()
	defer q.guard.Unlock()
	q.gap = max(q.gap, mean.Error)
	return rows, err
}

// rounds returns how often a panel of the mean may be halved. A timed gate is solved afresh for each round.
func (q *mission) rounds() int {
	if slices.ContainsFunc(q.tree.Roles, dynamic.Role.IsTimed) {
		return timedRounds
	}
	return usualRounds
}

// A panel is halved until its integral settles, but no more often than this.
const usualRounds, timedRounds = 14, 6

func (q *mission) exactly(ctx context.Context, r *study.Draft) error {
	// A fuzzy range compares solutions, which must not differ in what they leave out.
	if q.job.Spec.Method != "exact" && len(q.job.Scope.Bind(q.tree.Formulas()).Names) == 0 {
		q.options.Horizon = q.end
	}
	main, err := q.reduce(ctx, q.top)
	if err != nil {
		return err
	}
	var nodes [][]float64
	top := main.Curves(main.nodes)
	if q.job.Brief {
		nodes = make([][]float64, q.tree.Nodes())
		own, failure := q.ends(top)
		err = failure
		if err == nil {
			nodes[q.top] = own[0]
		}
	} else {
		nodes, err = q.everyNode(ctx, main, func(v view) ([][]float64, error) { return q.ends(v.Curves(v.nodes)) })
	}
	if err != nil {
		return err
	}
	curve, err := q.at(top, q.times)
	if err != nil {
		return err
	}
	_, inputs := main.Inputs()
	var memo fuzzy.Memo[[]float64]
	estimates := make([][]simulation.Estimate, len(nodes))
	for node, row := range nodes {
		if row != nil {
			estimates[node] = study.ExactRows(row)[0]
		}
	}
	r.Method = "binary decision diagram"
	g := &study.FuzzyRanges{Result: r, Inputs: inputs, Levels: q.levels}
	err = q.present(ctx, g, estimates, study.ExactRows(slices.Concat(curve...))[0], func(i int) fuzzy.Objective {
		return fuzzy.Objective{Directions: main.Steady(main.nodes[0]), Value: func(x []float64) (float64, error) {
			if i >= 2 {
				rows, err := q.at(top.With(x), q.times[i-2:i-1])
				return append(slices.Concat(rows...), 0)[0], err
			}
			ends, err := memo.Get(x, func() ([]float64, error) {
				rows, err := q.ends(top.With(x))
				return append(slices.Concat(rows...), 0, 0), err
			})
			return append(ends, 0, 0)[i], err
		}}
	})
	if err != nil {
		return err
	}
	q.declareLost(r, "the top event", nodes[q.top][0], main.parts.Lost)
	if worst := q.record().Lost; worst > main.parts.Lost {
		q.declareLost(r, "the table of events", math.Inf(1), worst)
	}
	if !q.topLasts() {
		if err := q.addUnreliability(ctx, r); err != nil {
			return err
		}
	}
	q.declare(r, q.record())
	if q.tree.Step == 0 && q.end > 0 {
		r.Exact = r.Exact && q.gap < 100*faulttree.MissionTolerance
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Means over the mission are integrated with an estimated error below %s of their value.",
				figure.Full(study.PowerAbove(q.gap, faulttree.MissionTolerance))))
	}
	g.Declare()
	q.boundSmall(r, r.Values[:2])
	return q.checkOrder(ctx, r, q.top, q.end, nodes[q.top][0])
}

func (q *mission) simulated(ctx context.Context, r *study.Draft) error {
	times := slices.Compact(slices.Sorted(slices.Values(append(slices.Clone(q.times), q.end))))
	all, g, objective, err := q.repeat(ctx, r, func(slots []float64) (simulation.Trial, error) {
		if q.tree.Step > 0 {
			var samples []int
			for _, t := range times {
				samples = append(samples, int(math.Round(t/q.tree.Step)))
			}
			return q.tree.Mission(slots, q.top, samples), nil
		}
		p, err := q.asNet(q.tree, slots, func(places []string) []string {
			for node := range places {
				if q.tree.Kind(node).Constrains() {
					places[node] = "0"
				}
			}
			return places
		})
		if err != nil {
			return simulation.Trial{}, err
		}
		return (&simulation.Plan{Net: p.Net, Slots: p.Slots, Measures: p.Measures}).Mission(q.top, times), nil
	}, func(early *study.FuzzyRanges, all []simulation.Estimate) error {
		return q.presentRuns(ctx, early, times, all, func(int) fuzzy.Objective { return fuzzy.Objective{} })
	})
	if err != nil {
		return err
	}
	defer g.Declare()
	if !q.topLasts() {
		q.leaveOutUnreliability(r, "the simulation does not count first occurrences")
	}
	return q.presentRuns(ctx, g, times, all, objective)
}

// presentRuns takes the numbers of a mission's trial over some times, and the objective of each.
func (q *mission) presentRuns(
	ctx context.Context, g *study.FuzzyRanges, times []float64, all []simulation.Estimate,
	objective func(i int) fuzzy.Objective,
) error {
	n := q.tree.Nodes()
	nodes := make([][]simulation.Estimate, n)
	places := []int{n + q.top, q.top}
	for _, node := range q.nodesWithValues() {
		nodes[node] = []simulation.Estimate{all[n+node], all[node]}
		if q.end == 0 {
			nodes[node][1] = nodes[node][0]
		}
	}
	var curve []simulation.Estimate
	for _, t := range q.times {
		place, _ := slices.BinarySearch(times, t)
		curve = append(curve, all[2*n+place])
		places = append(places, 2*n+place)
	}
	return q.present(ctx, g, nodes, curve, func(i int) fuzzy.Objective { return objective(places[i]) })
}

// present takes each node's value at the end and its mean. The objectives are the
// top's two, and then one for each time of the curve.
func (q *mission) present(
	ctx context.Context, g *study.FuzzyRanges, nodes [][]simulation.Estimate, curve []simulation.Estimate,
	objective func(i int) fuzzy.Objective,
) error {
	r := g.Result
	top := nodes[q.top]
	over := fmt.Sprintf("over %s %s", figure.Plain(q.end), q.job.Project.Unit())
	simulated := top[0].Error > 0
	var cuts [2][]fuzzy.Cut
	values := study.Values{
		{Name: "probability", Label: "Probability " + q.job.When(q.end), Number: top[0].Mean},
		{Name: "average", Label: "Mean probability " + over, Number: top[1].Mean},
	}
	for i, value := range values {
		var err error
		cuts[i], err = g.Membership(ctx, value, objective(i))
		if err != nil {
			return err
		}
		r.Values = append(r.Values, value)
		if simulated {
			r.Values = append(r.Values, value.Margin(top[i].Error))
		}
	}
	availability := study.Value{Name: "meanAvailability", Label: "Mean availability " + over, Number: 1 - top[1].Mean}
	r.Values = append(r.Values, availability)
	if simulated {
		r.Values = append(r.Values, availability.Margin(top[1].Error))
	}
	if len(g.Inputs) > 0 {
		r.AddCuts(availability, complements(cuts[1]))
	}
	if q.topLasts() {
		q.addLastingUnreliability(g, top[0], cuts[0])
	}
	if q.job.Brief {
		return nil
	}
	r.Summary = fmt.Sprintf("The probability of %s is %s %s, and %s on average over the mission.", q.called(r.Top),
		study.WithError(top[0]), q.job.When(q.end), study.WithError(top[1]))
	if study.Spread(cuts[1]) != "" {
		r.Summary += " With the fuzzy inputs the average lies " + study.Between(cuts[1][0]) + "."
	}
	t := r.AddTable("curve", "Over time", study.TimeColumn, probabilityColumn)
	if simulated {
		r.AddColumns(t, probabilityColumn.Margin())
	}
	for i, e := range curve {
		t.Add(table.Numbers(q.times[i], e.Mean, e.Error)[:len(t.Columns)]...)
	}
	err := g.Band(ctx, t, "probability", func(row int) fuzzy.Objective { return objective(2 + row) })
	if err != nil {
		return err
	}
	r.Charts = append(r.Charts, probabilityChart(q.job, q.called(r.Top), t))
	q.addNodes(r, nodes, simulated, over)
	if len(g.Inputs) > 0 {
		r.Charts = append(r.Charts, study.MembershipChart("Mean of "+q.called(r.Top), values[1], cuts[1]))
	}
	return nil
}

// complements returns the α-cuts of 1 − x, given those of x.
func complements(cuts []fuzzy.Cut) (flipped []fuzzy.Cut) {
	for _, cut := range cuts {
		flipped = append(flipped, fuzzy.Cut{Alpha: cut.Alpha, Low: 1 - cut.High, High: 1 - cut.Low})
	}
	return flipped
}
