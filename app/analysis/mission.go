package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/solvers/simulation"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// treeSettings are those that the analyses of any tree share.
var treeSettings = []Setting{
	{"method", "Method", "auto"},
	{"precision", "Precision", "0.01 of the value"},
	{"runs", "Runs", "as needed"},
	{"seed", "Seed", "1"},
	{"maxStates", "States ≤", "1000000"},
	{"levels", "α levels", "11"},
}

// Methods lists the values of method for a kind of model.
func Methods(modelKind string) []string {
	if modelKind == projects.PetriNet {
		return netMethods
	}
	return []string{"auto", "exact", "simulation"}
}

// treeStudy is an analysis of any tree. It chooses between solving and simulating.
type treeStudy struct {
	*hybrid
	top    int
	plan   simulation.Plan
	levels int
}

func (j *job) treeStudies(each func(q *treeStudy) task) (tasks []task) {
	plan := j.plan()
	levels := j.levels(dynamicLevels)
	if methods := Methods(j.model.Kind); !slices.Contains(methods, cmp.Or(j.spec.Method, "auto")) {
		j.fail("method", projects.NoSuch("method", j.spec.Method, methods))
	}
	plan.Budget *= 10
	if plan.Runs == 0 {
		plan.Precision = cmp.Or(plan.Precision, defaultPrecision)
	}
	for _, top := range j.tops() {
		h := j.hybrid(top)
		h.foresee(top, 0)
		if j.spec.Method == "simulation" {
			j.fail("method", h.tree.Simulable())
		}
		if h.tree.Step == 0 {
			plan.Budget = j.plan().Budget
		}
		tasks = append(tasks, each(&treeStudy{h, h.tree.Find(top), plan, levels}))
	}
	return tasks
}

func (q *treeStudy) answer(ctx context.Context, r *Result, exactly, simulated task) error {
	r.Top = q.tree.Name(q.top)
	q.warnOfZeros(r, "")
	if q.job.spec.Method != "simulation" {
		own := *r
		err := exactly(ctx, &own)
		if !outOfReach(err) {
			*r = own
			return err
		}
		if q.job.spec.Method == "exact" {
			return fmt.Errorf("it cannot be solved exactly: %w; set the method to simulation", err)
		}
		r.warn("it is simulated, because %v", err)
	}
	if err := q.tree.Simulable(); err != nil {
		return err
	}
	q.cautionOrder(r)
	return simulated(ctx, r)
}

// repeat simulates a trial for the crisp inputs, and gives a function that ranges one of its numbers.
func (q *treeStudy) repeat(
	ctx context.Context, r *Result, trial func(slots []float64) (simulation.Trial, error),
) ([]simulation.Estimate, *ranging, func(i int) fuzzy.Objective, error) {
	var memo fuzzy.Memo[[]simulation.Estimate]
	var effort simulation.Effort
	binding := q.job.scope.Bind(q.tree.Formulas())
	at := func(x []float64) ([]simulation.Estimate, error) {
		return memo.Get(x, func() (estimates []simulation.Estimate, err error) {
			own, err := trial(slices.Clone(binding.At(x)))
			if err == nil {
				estimates, effort, err = simulation.Repeat(ctx, &q.plan, own)
			}
			return estimates, err
		})
	}
	estimates, err := at(fuzzy.Middles(binding.Numbers))
	r.Method = declareEffort(r, &q.plan, effort, true)
	if q.tree.Step == 0 {
		r.Method += ", through the Petri net"
	}
	return estimates, &ranging{result: r, inputs: binding.Numbers, levels: q.levels}, func(i int) fuzzy.Objective {
		return fuzzy.Objective{Noisy: true, Value: func(x []float64) (float64, error) {
			estimates, err := at(x)
			if err != nil {
				return 0, err
			}
			return estimates[i].Mean, nil
		}}
	}, err
}

func missionKind() Kind {
	return Kind{
		Name:  "mission",
		Title: "Mission",
		Settings: append([]Setting{
			{"model", "Model", ""},
			{"top", "Top", "the tree's top"},
			{"time", "Time", "8760 h"},
			{"times", "Curve at", "101 times"},
		}, treeSettings...),
		start: func(p *projects.Project, a *projects.Analysis) {
			if step := p.Model(a.Model).Step; step != "" && a.Time == "" {
				a.Time = "100 * (" + step + ")"
			}
		},
		prepare: func(j *job) []task {
			times := j.numbers("times", j.spec.Times, 0, unbounded)
			end := j.missionTime(times)
			return j.treeStudies(func(study *treeStudy) task {
				q := &mission{treeStudy: study, end: end, times: times}
				q.checkTimes()
				return func(ctx context.Context, r *Result) error { return q.answer(ctx, r, q.exactly, q.simulated) }
			})
		},
	}
}

// missionTime reads the length of a mission, which is by default the last time of its curve.
func (j *job) missionTime(times []float64) float64 {
	return j.number("time", j.spec.Time, cmp.Or(slices.Max(append(times, 0)), defaultMission(j.project)), 0, unbounded)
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
		q.job.fail("times", fmt.Errorf("%s lies after the end of the mission, %s; lengthen the mission",
			figure.Plain(slices.Max(q.times)), figure.Plain(q.end)))
	} else if step > 0 {
		var err error
		q.samples, err = dynamic.Samples(q.end, step)
		q.job.fail("time", err)
		q.job.checkSampled("times", step, q.times...)
	}
	for i, automatic := 0.0, q.times == nil; automatic && i <= 100; i++ {
		t := figure.Round(q.end*i/100, 14)
		if step > 0 {
			t = figure.Round(math.Round(float64(q.samples)*i/100)*step, 14)
		}
		q.times = slices.Compact(append(q.times, t))
	}
	if q.job.brief {
		q.times = []float64{q.end}
	}
}

func (j *job) checkSampled(field string, step float64, times ...float64) {
	for _, t := range times {
		if _, err := dynamic.Samples(t, step); err != nil && step > 0 && t != faulttree.LongRun {
			j.fail(field, err)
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

// at is Curves.At, but a sampled tree works at time 0, when no gate has been evaluated.
func (h *hybrid) at(curves faulttree.Curves, times []float64) ([][]float64, error) {
	rows, err := curves.At(times)
	for i := range rows {
		if h.tree.Step > 0 && times[i] == 0 {
			clear(rows[i])
		}
	}
	return rows, err
}

// rounds returns how often a panel of the mean may be halved. A timed gate is solved afresh for each round.
func (q *mission) rounds() int {
	if slices.ContainsFunc(q.tree.Roles, func(role dynamic.Role) bool { return role.Duration > 0 }) {
		return 6
	}
	return usualRounds
}

const usualRounds = 14

func (q *mission) exactly(ctx context.Context, r *Result) error {
	main, err := q.reduce(ctx, q.top)
	if err != nil {
		return err
	}
	var nodes [][]float64
	top := main.Curves(main.nodes)
	if q.job.brief {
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
			estimates[node] = exactRows(row)[0]
		}
	}
	r.Method = "binary decision diagram"
	g := &ranging{result: r, inputs: inputs, levels: q.levels}
	err = q.present(ctx, g, estimates, exactRows(slices.Concat(curve...))[0], func(i int) fuzzy.Objective {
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
	q.declare(r, q.record())
	if q.tree.Step == 0 && q.end > 0 {
		r.Exact = r.Exact && q.gap < 100*faulttree.MissionTolerance
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("Means over the mission are integrated with an estimated error below %s of their value.",
				figure.Full(powerAbove(q.gap, faulttree.MissionTolerance))))
	}
	g.declare()
	q.boundSmall(r, r.Values[:2])
	return q.checkOrder(ctx, r, q.top, q.end, nodes[q.top][0])
}

func (q *mission) simulated(ctx context.Context, r *Result) error {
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
	})
	if err != nil {
		return err
	}
	n := q.tree.Nodes()
	nodes := make([][]simulation.Estimate, n)
	places := []int{n + q.top, q.top}
	for _, node := range q.valued() {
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
	defer g.declare()
	return q.present(ctx, g, nodes, curve, func(i int) fuzzy.Objective { return objective(places[i]) })
}

// causes marks the nodes that are enough for the top.
func (q *mission) causes() []bool {
	enough := make([]bool, q.tree.Nodes())
	enough[q.top] = true
	for node := q.top; node >= len(q.tree.Events); node-- {
		g := q.tree.Gates[node-len(q.tree.Events)]
		passes := g.Logic == faulttree.Or || len(g.Inputs) == 1 || g.K == 1
		if enough[node] && passes && !g.Negated &&
			(q.tree.Kind(node) == dynamic.Static || q.tree.Kind(node) == dynamic.Holding) {
			for _, input := range g.Inputs {
				enough[input] = true
			}
		}
	}
	return enough
}

// present takes each node's value at the end and its mean. The objectives are the
// top's two, and then one for each time of the curve.
func (q *mission) present(
	ctx context.Context, g *ranging, nodes [][]simulation.Estimate, curve []simulation.Estimate,
	objective func(i int) fuzzy.Objective,
) error {
	r := g.result
	top := nodes[q.top]
	over := fmt.Sprintf("over %s %s", figure.Plain(q.end), q.job.project.Unit())
	simulated := top[0].Error > 0
	var cuts [2][]fuzzy.Cut
	values := Values{
		{"probability", "Probability " + q.job.when(q.end), top[0].Mean},
		{"average", "Mean probability " + over, top[1].Mean},
	}
	for i, value := range values {
		var err error
		cuts[i], err = g.membership(ctx, value, objective(i))
		if err != nil {
			return err
		}
		r.Values = append(r.Values, value)
		if simulated {
			r.Values = append(r.Values, Value{value.Name + "Error", "Error of " + value.Name, top[i].Error})
		}
	}
	r.Values = append(r.Values, Value{"meanAvailability", "Mean availability " + over, 1 - top[1].Mean})
	if simulated {
		r.Values = append(r.Values, Value{"meanAvailabilityError", "Error of meanAvailability", top[1].Error})
	}
	if len(g.inputs) > 0 {
		r.addCuts("meanAvailability", complements(cuts[1]))
	}
	if q.job.brief {
		return nil
	}
	r.Summary = fmt.Sprintf("The probability of %s is %s %s, and %s on average over the mission.", r.Top,
		withError(top[0]), q.job.when(q.end), withError(top[1]))
	if spread(cuts[1]) != "" {
		r.Summary += " With the fuzzy inputs the average lies " + between(cuts[1][0]) + "."
	}
	t := r.addTable("curve",
		[]string{"time", "probability", "probabilityError"}[:2+min(int(math.Ceil(top[0].Error)), 1)]...)
	for i, e := range curve {
		t.Add(table.Numbers(q.times[i], e.Mean, e.Error)[:len(t.Columns)]...)
	}
	err := g.band(ctx, t, "probability", func(row int) fuzzy.Objective { return objective(2 + row) })
	if err != nil {
		return err
	}
	r.Charts = append(r.Charts, q.job.probabilityChart(r.Top, t))
	q.addNodes(r, nodes, simulated, over)
	if len(g.inputs) > 0 {
		r.Charts = append(r.Charts, membershipChart("Mean of "+r.Top, values[1], cuts[1]))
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

func (q *mission) addNodes(r *Result, nodes [][]simulation.Estimate, simulated bool, over string) {
	t := r.addTable("nodes", "id", "probability", "average", "share")
	causes := q.causes()
	r.Diagram = &Overview{
		Values:  map[string]float64{},
		Shares:  map[string]float64{},
		Caption: "Mean probabilities " + over + ", and the share of the top where a node is enough for it",
	}
	if simulated {
		t.Columns = append(t.Columns, "probabilityError", "averageError")
		r.Diagram.Caption = "Simulated. " + r.Diagram.Caption
	}
	c := &chart.Chart{
		Name:  "shares",
		Tab:   "Shares",
		Title: "What is enough for " + r.Top,
		X:     chart.Axis{Label: "Share of the time for which it has occurred"},
	}
	var missing []string
	for _, node := range q.valued() {
		name := q.tree.Name(node)
		own := nodes[node]
		share := table.Blank()
		if own == nil {
			missing = append(missing, name)
			continue
		}
		r.Diagram.Values[name] = own[1].Mean
		if causes[node] && nodes[q.top][1].Mean > 0 {
			share = table.Number(min(own[1].Mean/nodes[q.top][1].Mean, 1))
		}
		if !share.IsText && node != q.top {
			r.Diagram.Shares[name] = share.Number
			c.Bars = append(c.Bars, chart.Bar{Label: name, Value: figure.Round(share.Number, 4)})
		}
		t.Add([]table.Cell{
			table.Text(name), table.Number(own[0].Mean), table.Number(own[1].Mean), share, table.Number(own[0].Error),
			table.Number(own[1].Error),
		}[:len(t.Columns)]...)
	}
	r.addRanked(c)
	if missing != nil {
		r.warn("%s: left out of the table, as their own chains are out of reach; the top does not need them",
			suggest.List(missing))
	}
}
