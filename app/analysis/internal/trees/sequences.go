package trees

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/eventtree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	modelOrAll := study.ModelSetting
	modelOrAll.Default = "every event tree"
	study.Register(study.Kind{
		Name: "sequences", Title: "Sequences and risk", Subject: projects.EventTree, Order: 90,
		Settings: []study.Setting{modelOrAll, study.TimeSetting, study.FewLevels, nodeLimit, stateLimit},
		Prepare:  prepareSequences,
		TakesAll: true,
	})
}

// sequences finds how often each path is taken, and the risk of them all.
type sequences struct {
	*eventTrees
	*eventtree.Solver
	crisp *eventtree.Solution
	// lower is set if that holds only upper bounds.
	lower  *eventtree.Solution
	ranges *study.FuzzyRanges
	// harm is what the weights count.
	harm string
}

func prepareSequences(j *study.Job) []study.Task {
	j.RefuseSimulation()
	models := lists.Map(study.ModelsOf(j.Project, j.Spec), j.Project.Model)
	trees := newEventTrees(j, models...)
	levels := study.FewLevels.Read(j)
	harm := harmOf(j, models)
	return []study.Task{func(ctx context.Context, r *study.Draft) (err error) {
		q := &sequences{eventTrees: trees, harm: harm}
		q.Solver, q.crisp, err = trees.solver(ctx)
		if err != nil {
			return err
		}
		q.ranges = &study.FuzzyRanges{Result: r, Inputs: q.Inputs(), Levels: levels}
		return q.solve(ctx, r)
	}}
}

// harmOf returns what the weights of some event trees count. Risks add up only if that is the same.
func harmOf(j *study.Job, models []*projects.Model) string {
	weighted := lists.Filter(models, func(m *projects.Model) bool { return m.Consequences != nil })
	for _, m := range weighted {
		if m.WeightUnit != weighted[0].WeightUnit {
			j.Fail("model", fmt.Errorf("the weights of %q count %q and those of %q %q, so their risks do not add up; "+
				"give both one unit, or choose one model", weighted[0].ID, weighted[0].WeightUnit, m.ID, m.WeightUnit))
		}
	}
	if weighted == nil {
		return ""
	}
	return weighted[0].WeightUnit
}

func (q *sequences) solve(ctx context.Context, r *study.Draft) error {
	q.declareSolver(r, q.Solver)
	if q.IsBounded() {
		if err := q.declareBounds(r); err != nil {
			return err
		}
	}
	defer q.ranges.Declare()
	riskCuts, err := q.addValues(ctx, r)
	if err != nil || q.job.Brief {
		return err
	}
	if err := q.addSequences(ctx, r); err != nil {
		return err
	}
	q.addConsequences(r)
	r.Summary = q.summary(r, riskCuts)
	r.Point = func(text string) *study.Finding {
		id, _, _ := strings.Cut(text, afterInitiator)
		if paths := q.pathsTo(id); paths.Ends != nil {
			return q.light(id, paths.Ends)
		}
		return nil
	}
	return q.addFN(ctx, r)
}

func (q *sequences) declareBounds(r *study.Draft) (err error) {
	q.lower, err = q.Lower()
	if err != nil {
		return err
	}
	gap := 0.0
	for _, end := range q.Ends() {
		gap = max(gap, q.crisp.Probabilities[end]-q.lower.Probabilities[end])
	}
	r.Exact = false
	r.Method = "proven bounds by a pruned " + r.Method
	r.Accuracy = append(r.Accuracy, fmt.Sprintf("The exact diagram outgrew the limit of %s nodes, so each "+
		"probability, frequency and risk is an upper bound. For the probability of any path %s.",
		figure.Count(q.tree.NodeLimit), excess(0, gap)))
	if len(q.ranges.Inputs) > 0 {
		q.ranges.Inputs = nil
		r.Warn("the bounds are for the crisp inputs, and the fuzzy ranges are left out; raise maxNodes to get them")
	}
	return nil
}

func (q *sequences) perTime() string { return "/" + q.job.Project.Unit() }

func (q *sequences) riskLabel() string { return "Risk (" + q.harm + q.perTime() + ")" }

// Each value has a membership function, and more than this many could not be read.
const outcomesAsValues = 100

// addValues adds the risk, the frequency of the initiators, and that of each consequence or, if there are none,
// of each sequence. It returns the α-cuts of the first.
func (q *sequences) addValues(ctx context.Context, r *study.Draft) (first []fuzzy.Cut, err error) {
	add := func(name, label string, sum eventtree.Sum) {
		value := study.Value{Name: name, Label: label, Number: sum.Of(q.crisp)}
		r.Values = append(r.Values, value)
		if err != nil || !q.job.Needs(name) {
			return
		}
		var cuts []fuzzy.Cut
		cuts, err = q.membership(ctx, value, sum)
		if len(r.Values) == 1 {
			first = cuts
		}
	}
	outcomes := q.consequences()
	if outcomes == nil {
		outcomes = groupPaths(q.model, func(b eventtree.Branch) string { return b.End.Sequence })
	} else {
		add("risk", q.riskLabel(), eventtree.Sum{Ends: q.Ends(), Weighted: true})
	}
	add("frequency", "Frequency of the initiating events ("+q.perTime()+")", eventtree.Sum{Ends: q.Roots()})
	for i := 0; i < len(outcomes) && len(outcomes) <= outcomesAsValues; i++ {
		id := outcomes[i].key
		add("frequency."+id, "Frequency of "+id+" ("+q.perTime()+")", outcomes[i].Sum)
	}
	return first, err
}

func (q *sequences) membership(ctx context.Context, value study.Value, sum eventtree.Sum) ([]fuzzy.Cut, error) {
	if len(q.ranges.Inputs) == 0 {
		return q.ranges.Membership(ctx, value, fuzzy.Objective{})
	}
	objective, isProven := q.Objective(sum)
	if isProven {
		return q.ranges.Membership(ctx, value, objective)
	}
	return q.ranges.Unproven(ctx, value, objective.Value)
}

// band adds the support of each row's sum, for a column.
func (q *sequences) band(ctx context.Context, t *table.Table, column string, sums []eventtree.Sum) error {
	return q.ranges.Band(ctx, t, column, func(row int) fuzzy.Objective {
		objective, _ := q.Objective(sums[row])
		return objective
	})
}

// afterInitiator stands between a sequence and its initiator, where a bar needs both.
const afterInitiator = ", after "

func (q *sequences) addSequences(ctx context.Context, r *study.Draft) error {
	type key struct {
		initiator int
		end       eventtree.End
	}
	groups := groupPaths(q.model, func(b eventtree.Branch) key { return key{b.Initiator, *b.End} })
	t := r.AddTable("sequences", "Sequences", study.Headed("initiator", "Initiating event"), sequenceColumn,
		study.Column{
			Key: "probability", Heading: "Conditional probability",
			Meaning: "The conditional probability is that of the sequence, given its initiating event.",
		}, frequencyColumn)
	if q.lower != nil {
		r.AddColumns(t, boundColumns...)
	}
	hasRisk := q.consequences() != nil
	if hasRisk {
		r.AddColumns(t, consequenceColumn, q.riskColumn())
	}
	c := &chart.Chart{
		Name: "sequences", Tab: "Sequences", Title: "How often each sequence occurs",
		X: chart.Axis{Label: "Frequency (" + q.perTime() + ")"},
	}
	for _, g := range groups {
		initiator := q.model.Initiators[g.key.initiator].Name
		probability := table.Number(g.Probability(q.crisp))
		if q.crisp.Probabilities[q.Roots()[g.key.initiator]] == 0 {
			probability = table.Blank()
			r.Warn("%s never occurs, so its sequences have no probability given it", initiator)
		}
		frequency := table.Number(g.Of(q.crisp))
		row := []table.Cell{table.Text(initiator), table.Text(g.key.end.Sequence), probability, frequency}
		if q.lower != nil {
			row = append(row, table.Number(g.Probability(q.lower)), probability)
		}
		if hasRisk {
			row = append(row, table.Text(g.key.end.Consequence), table.Number(riskOf(g.Sum).Of(q.crisp)))
		}
		t.Add(row...)
		label := g.key.end.Sequence
		if len(q.model.Initiators) > 1 {
			label += afterInitiator + initiator
		}
		c.Bars = append(c.Bars, chart.Bar{Label: label, Value: figure.Round(g.Of(q.crisp), 4)})
	}
	c.X.Log = spansDecades(c.Bars)
	r.AddRanked(c)
	return q.band(ctx, t, "frequency", lists.Map(groups, func(g group[key]) eventtree.Sum { return g.Sum }))
}

var consequenceColumn = study.Headed("consequence", "Consequence")

func (q *sequences) riskColumn() study.Column {
	return study.Column{
		Key: "risk", Heading: q.riskLabel(), Meaning: "The risk is the frequency times the weight of the consequence.",
	}
}

// spansDecades reports whether the least of some bars could not be seen beside the greatest.
func spansDecades(bars []chart.Bar) bool {
	greatest := slices.MaxFunc(bars, func(a, b chart.Bar) int { return cmp.Compare(a.Value, b.Value) }).Value
	return slices.ContainsFunc(bars, func(b chart.Bar) bool { return b.Value > 0 && b.Value < greatest/300 })
}

func (q *sequences) addConsequences(r *study.Draft) {
	t := r.AddTable("consequences", "Consequences", consequenceColumn, frequencyColumn, q.riskColumn(),
		study.Headed("weight", "Weight"), shareColumn("the risk", ""))
	c := &chart.Chart{
		Name: "risk", Tab: "Risk", Title: "The risk of each consequence", X: chart.Axis{Label: q.riskLabel()},
	}
	for _, g := range q.consequences() {
		risk := riskOf(g.Sum).Of(q.crisp)
		weight := table.Number(q.crisp.Weights[g.Ends[0]])
		if slices.ContainsFunc(g.Ends, func(end int) bool { return q.crisp.Weights[end] != weight.Number }) {
			weight = table.Blank()
			r.Warn("the consequence %s has another weight in each event tree, and each path counts with its own", g.key)
		}
		t.Add(table.Text(g.key), table.Number(g.Of(q.crisp)), table.Number(risk), weight,
			ratio(risk, r.Values[0].Number))
		if risk > 0 {
			c.Bars = append(c.Bars, chart.Bar{Label: g.key, Value: figure.Round(risk, 4)})
		}
	}
	r.AddRanked(c)
}

// addFN adds the F-N curve: for each weight N above 0, how often a consequence of at least that weight occurs.
func (q *sequences) addFN(ctx context.Context, r *study.Draft) error {
	weights := lists.Filter(q.crisp.Weights, func(weight float64) bool { return weight > 0 })
	if weights == nil {
		return nil
	}
	slices.Sort(weights)
	t := r.AddTable("fn", "F-N curve", study.Headed("weight", "Weight N"), study.Column{
		Key: "frequency", Heading: "Frequency F" + study.PerTime,
		Meaning: "F is the frequency of consequences whose weight is at least N.",
	})
	var sums []eventtree.Sum
	for _, least := range slices.Compact(weights) {
		sum := eventtree.Sum{Ends: lists.Filter(q.Ends(), func(end int) bool { return q.crisp.Weights[end] >= least })}
		sums = append(sums, sum)
		t.Add(table.Numbers(least, sum.Of(q.crisp))...)
	}
	if err := q.band(ctx, t, "frequency", sums); err != nil {
		return err
	}
	isFuzzy := func(b eventtree.Branch) bool {
		return b.End != nil && b.End.Weight != nil && q.job.Scope.IsFuzzy(b.End.Weight)
	}
	if slices.ContainsFunc(q.model.Branches, isFuzzy) {
		r.Accuracy = append(r.Accuracy, "The F-N curve places each consequence at its crisp weight.")
	}
	if t.Rows[0][1].Number > 0 {
		r.Charts = append(r.Charts, q.chartOfFN(t))
	}
	return nil
}

// chartOfFN draws the steps. F is level up to each weight, and falls just beyond it.
func (q *sequences) chartOfFN(t *table.Table) *chart.Chart {
	steps := table.New(t.Name, t.Columns...)
	const lead = 2 // The first step is drawn from so many times below its weight.
	from := t.Rows[0][0].Number / lead
	for _, row := range t.Rows {
		if row[1].Number > 0 {
			steps.Add(append(table.Numbers(from), row[1:]...)...)
			steps.Add(row...)
			from = row[0].Number
		}
	}
	frequencies := steps.Column("frequency")
	decades := []float64{
		math.Pow(10, math.Floor(math.Log10(slices.Min(frequencies)))),
		math.Pow(10, math.Ceil(math.Log10(slices.Max(frequencies)))),
	}
	across := "Weight N"
	if q.harm != "" {
		across += " (" + q.harm + ")"
	}
	return &chart.Chart{
		Name: "fn", Tab: "F-N curve", Title: "How often a consequence of weight N or more occurs",
		X:      chart.Axis{Label: across, Log: true},
		Y:      chart.Axis{Label: "Frequency F (" + q.perTime() + ")", Log: true, Over: decades},
		Series: []chart.Series{study.CurveSeries(steps, "frequency", "F")},
	}
}

func (q *sequences) summary(r *study.Draft, cuts []fuzzy.Cut) string {
	unit := q.job.Project.Unit()
	when := q.job.When(q.time)
	is := "is"
	if q.lower != nil {
		is = "is at most"
	}
	greatest := func(name string, column int) []table.Cell {
		byColumn := func(a, b []table.Cell) int { return cmp.Compare(a[column].Number, b[column].Number) }
		return slices.MaxFunc(r.Tables.Named(name).Rows, byColumn)
	}
	if q.consequences() == nil {
		first := greatest("sequences", 3)
		return fmt.Sprintf("There %s. The most frequent is %s after %s, whose frequency %s %s per %s %s.",
			thereAre(len(r.Tables.Named("sequences").Rows), "sequence"), first[1], first[0], is,
			figure.Short(first[3].Number), unit, when)
	}
	risk := r.Values[0]
	harm := ""
	if q.harm != "" {
		harm = " " + q.harm
	}
	text := fmt.Sprintf("The risk %s %s%s per %s %s", is, figure.Short(risk.Number), harm, unit, when)
	if unit != "yr" {
		text += fmt.Sprintf(", which is %s per year", figure.Short(risk.Number*q.job.Project.Scale("yr")))
	}
	text += "."
	if cuts[0].Low < cuts[0].High {
		text += fmt.Sprintf(" With the fuzzy inputs it lies %s per %s.", study.Between(cuts[0]), unit)
		r.Charts = append(r.Charts, study.MembershipChart("Membership function of the risk", risk, cuts))
	}
	if first := greatest("consequences", 2); risk.Number > 0 {
		text += fmt.Sprintf(" The consequence %s has the greatest share of it, %s.", first[0],
			figure.Percent(first[4].Number))
	}
	return text
}

func thereAre(n int, noun string) string {
	if n == 1 {
		return "is 1 " + noun
	}
	return "are " + study.Counted(n, noun)
}
