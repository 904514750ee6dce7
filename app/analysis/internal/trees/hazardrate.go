package trees

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name: "hazard-rate", Title: "Hazard rate", Subject: projects.FaultTree, Order: 105,
		Settings: []study.Setting{
			study.ModelSetting, topSetting, study.TimeSetting, study.TimesSetting, cutSetRows,
			study.Form{Field: "levels", Label: "α levels", Default: "automatic"}, nodeLimit, stateLimit,
		},
		Prepare: prepareHazardRate,
		Diagram: study.WithFrequencies,
	})
}

// hazard is the hazard rate of one top.
type hazard struct {
	static
	view
	curves faulttree.Curves
	times  []float64
	// rows is the number of cut sets to list, or negative if that is left to the size of the tree.
	rows int
	// gap is the greatest estimated error of an integral.
	gap float64
}

func prepareHazardRate(j *study.Job) []study.Task {
	j.RefuseSimulation()
	times := study.TimesSetting.Read(j)
	rows := cutSetRows.Read(j)
	solve := func(q static, ctx context.Context, r *study.Draft, v view) error {
		// Each α-cut of a mean, or of a chain, needs solutions of its own.
		if j.Spec.Levels == "" && (q.time != faulttree.LongRun || v.Averages(q.time) || v.static.Supplier != nil) {
			q.levels = study.FewLevels.Read(j)
		}
		h := &hazard{static: q, view: v, curves: v.Curves(v.nodes), times: times, rows: rows}
		return h.solve(ctx, r)
	}
	return staticTasks(j, faulttree.LongRun, study.ManyLevels, solve, static.prepareFrequencies)
}

// prepareFrequencies notes what keeps the tree from having any, and has it solved so that it does.
func (q static) prepareFrequencies() {
	q.checkHasFrequency()
	q.checkHasChains()
	q.options.InOnePart = q.tree.Step > 0
	q.countsDemands = true
}

// meanDownTime is Q / w. With w at 0 it is infinite, or 0 if the node never occurs.
func meanDownTime(r faulttree.Reading) float64 {
	if r.Probability == 0 {
		return 0
	}
	return r.Probability / r.Frequency
}

func (h *hazard) perHour(rate float64) float64 { return rate * h.job.Project.Scale("h") }

func (h *hazard) sil(rate float64) float64 { return float64(study.HighDemandSIL(h.perHour(rate))) }

func (h *hazard) solve(ctx context.Context, r *study.Draft) error {
	readings, err := h.curves.Readings(h.time)
	if err != nil {
		return err
	}
	crisp := readings[0]
	if crisp.Working == 0 {
		return h.sureToHaveOccurred(h.called(r.Top))
	}
	unit := h.job.Project.Unit()
	r.Values = study.Values{
		{Name: "probability", Label: "Unavailability Q", Number: crisp.Probability},
		{Name: "frequency", Label: "Failure frequency w (/" + unit + ")", Number: crisp.Frequency},
		{Name: "hazardRate", Label: "Hazard rate (/" + unit + ")", Number: crisp.HazardRate()},
		{Name: "meanDownTime", Label: "Mean down time (" + unit + ")", Number: meanDownTime(crisp)},
		{Name: "sil", Label: "SIL band of the hazard rate", Number: h.sil(crisp.HazardRate())},
	}
	if h.time != faulttree.LongRun {
		mean, err := h.meanFrequency(h.Crisp())
		if err != nil {
			return err
		}
		r.Values = append(r.Values,
			study.Value{Name: "expectedFailures", Label: "Expected number of failures", Number: mean * h.time},
			study.Value{Name: "meanFrequency", Label: "Mean failure frequency (/" + unit + ")", Number: mean})
	}
	_, inputs := h.Inputs()
	g := &study.FuzzyRanges{Result: r, Inputs: inputs, Levels: h.levels}
	defer g.Declare()
	cuts, err := h.addRanges(ctx, g)
	if err != nil {
		return err
	}
	h.declareRates(r)
	if h.job.Brief {
		return nil
	}
	r.Summary = h.summary(r, cuts)
	if len(inputs) > 0 {
		r.Charts = append(r.Charts, study.MembershipChart("Hazard rate of "+h.called(r.Top), r.Values[2], cuts))
	}
	for _, add := range []func(context.Context, *study.FuzzyRanges) error{
		h.addNodes, h.addContributions, h.addCurve, h.addBands, h.addCutSets,
	} {
		if err := add(ctx, g); err != nil {
			return err
		}
	}
	return nil
}

func (h *hazard) sureToHaveOccurred(top string) error {
	if h.time != faulttree.LongRun {
		return fmt.Errorf("%s is sure to have occurred %s, so it has no hazard rate then; give an earlier time",
			top, h.job.When(h.time))
	}
	return fmt.Errorf("%s is sure to have occurred in the long run, as what causes it is never repaired, so it has "+
		"no hazard rate there; give the analysis a time", top)
}

func (h *hazard) meanFrequency(x []float64) (float64, error) {
	integral, err := h.curves.With(x).MeanFrequency(h.time)
	h.gap = max(h.gap, integral.Error)
	return append(integral.Areas, 0)[0], err
}

// addRanges gives each value its membership function, and returns that of the hazard rate.
func (h *hazard) addRanges(ctx context.Context, g *study.FuzzyRanges) (rates []fuzzy.Cut, err error) {
	r := g.Result
	probability, frequency, rate, downTime, sil := r.Values[0], r.Values[1], r.Values[2], r.Values[3], r.Values[4]
	var memo fuzzy.Memo[faulttree.Reading]
	search := func(value study.Value, read func(faulttree.Reading) float64, derived ...string) (cuts []fuzzy.Cut) {
		if err != nil || !h.job.Needs(append(derived, value.Name)...) {
			return nil
		}
		cuts, err = g.Unproven(ctx, value, func(x []float64) (float64, error) {
			reading, err := memo.Get(x, func() (faulttree.Reading, error) {
				readings, err := h.curves.With(x).Readings(h.time)
				return append(readings, faulttree.Reading{})[0], err
			})
			return read(reading), err
		})
		return cuts
	}
	if h.job.Needs(probability.Name) {
		_, err = g.Membership(ctx, probability, h.Node(h.nodes[0], h.time).Objective())
	}
	search(frequency, func(r faulttree.Reading) float64 { return r.Frequency })
	rates = search(rate, faulttree.Reading.HazardRate, sil.Name)
	search(downTime, meanDownTime)
	if err != nil || len(g.Inputs) == 0 {
		return rates, err
	}
	r.AddCuts(sil, lists.Map(rates, func(cut fuzzy.Cut) fuzzy.Cut {
		return fuzzy.Cut{Alpha: cut.Alpha, Low: h.sil(cut.High), High: h.sil(cut.Low)}
	}))
	if h.time == faulttree.LongRun || !h.job.Needs("expectedFailures", "meanFrequency") {
		return rates, nil
	}
	means, err := g.Unproven(ctx, r.Values[6], h.meanFrequency)
	r.AddCuts(r.Values[5], lists.Map(means, func(cut fuzzy.Cut) fuzzy.Cut {
		return fuzzy.Cut{Alpha: cut.Alpha, Low: cut.Low * h.time, High: cut.High * h.time}
	}))
	return rates, err
}

func (h *hazard) summary(r *study.Draft, cuts []fuzzy.Cut) string {
	probability, rate, downTime := r.Values[0].Number, h.perHour(r.Values[2].Number), r.Values[3].Number
	unit := h.job.Project.Unit()
	text := fmt.Sprintf("The hazard rate of %s is %s per hour %s, %s.", h.called(r.Top), figure.Short(rate),
		h.job.When(h.time), study.HighDemandBand(rate))
	if worst := h.perHour(cuts[0].High); cuts[0].Low < cuts[0].High {
		text += fmt.Sprintf(" With the fuzzy inputs it lies %s per hour",
			study.Between(fuzzy.Cut{Low: h.perHour(cuts[0].Low), High: worst}))
		if study.HighDemandBand(worst) != study.HighDemandBand(rate) {
			text += ", at the worst " + study.HighDemandBand(worst)
		}
		text += "."
	}
	text += " Its unavailability is " + figure.Short(probability)
	if h.time != faulttree.LongRun {
		return text + fmt.Sprintf(". It is expected to occur %s times until then, which is %s per hour.",
			figure.Short(r.Values[5].Number), figure.Short(h.perHour(r.Values[6].Number)))
	}
	if downTime > 0 && !math.IsInf(downTime, 0) {
		text += fmt.Sprintf(", and its mean down time is %s %s", figure.Short(downTime), unit)
	}
	return text + "."
}

func (h *hazard) declareRates(r *study.Draft) {
	if h.time != faulttree.LongRun {
		declareMissionMeans(r, h.gap)
	}
	if h.Averages(h.time) {
		r.Accuracy = append(r.Accuracy, "The hazard rate and the mean down time are ratios of such means.")
	}
	if h.curves.JumpsAtTests() {
		r.Accuracy = append(r.Accuracy, "The top may also occur at the very instant at which a test begins or ends. "+
			"That counts in every mean and in the expected number of failures, and not in a frequency at one time.")
	}
	h.warnOfFixed(r)
}

func declareMissionMeans(r *study.Draft, gap float64) {
	r.Exact = r.Exact && gap < 100*faulttree.MissionTolerance
	r.Accuracy = append(r.Accuracy,
		fmt.Sprintf("Means over the mission are integrated with an estimated error below %s of their value.",
			figure.Full(study.PowerAbove(gap, faulttree.MissionTolerance))))
}

func (h *hybrid) warnOfFixed(r *study.Draft) {
	fixed := h.events(func(e *faulttree.Event) bool { return e.Law == faulttree.Fixed && !e.House && !e.Enabler })
	if fixed != nil {
		r.Warn("%s: a fixed probability has no rate, so it enables other failures and adds no frequency of its own",
			suggest.List(fixed))
	}
}

// allReadings returns, for each node that has them, its probability, its frequency and its hazard rate.
func (h *hybrid) allReadings(ctx context.Context, main view, time float64) ([][]float64, error) {
	return h.everyNode(ctx, main, func(v view) ([][]float64, error) {
		readings, err := v.Curves(v.nodes).Readings(time)
		return lists.Map(readings, func(r faulttree.Reading) []float64 {
			return []float64{r.Probability, r.Frequency, r.HazardRate()}
		}), err
	})
}

func (h *hazard) addNodes(ctx context.Context, g *study.FuzzyRanges) error {
	rows, err := h.allReadings(ctx, h.view, h.time)
	t := g.Result.AddTable("nodes", "Events", nodeColumn, unavailabilityColumn, failureFrequencyColumn,
		hazardRateColumn)
	var missing []string
	for _, node := range h.nodesWithValues() {
		if err != nil || rows[node] == nil {
			missing = append(missing, h.tree.Name(node))
			continue
		}
		t.AddNamed(h.tree.Name(node), rows[node]...)
		if own := t.Rows[len(t.Rows)-1]; math.IsInf(own[3].Number, 0) {
			own[3] = table.Blank() // It is sure to have occurred.
		}
	}
	if missing != nil {
		g.Result.Warn("%s: left out of the table, as their own chains are out of reach; the top does not need them",
			suggest.List(missing))
	}
	return err
}

// atTests names the contribution of all that happens at the instants of tests.
const atTests = "(at the tests)"

func (h *hazard) addContributions(_ context.Context, g *study.FuzzyRanges) error {
	r := g.Result
	contributions, err := h.curves.Contributions(h.time)
	if err != nil {
		return err
	}
	t := r.AddTable("contributions", "Contributions", eventColumn, study.Column{
		Key: "frequency", Heading: "Contribution" + study.PerTime,
		Meaning: "The contribution is how often this event is the one that brings the top event about.",
	}, shareColumn("the frequency", ""))
	c := &chart.Chart{
		Name: "contributions", Tab: "Contributions",
		Title: "The events whose change makes " + h.called(r.Top) + " occur",
		X:     chart.Axis{Label: "Share of the failure frequency"},
	}
	label := describer(h.job.Model)
	for _, own := range contributions {
		name := cmp.Or(own.Name, atTests)
		share := ratio(own.Frequency, r.Values[1].Number)
		t.Add(table.Text(name), table.Number(own.Frequency), share)
		if own.Frequency > 0 && len(c.Bars) < contributorsShown {
			c.Bars = append(c.Bars, chart.Bar{Label: label(name), Value: figure.Round(share.Number, 4)})
		}
	}
	if len(c.Bars) > 0 {
		r.Charts = slices.Insert(r.Charts, 0, c)
	}
	if h.view.static.Supplier != nil {
		r.Accuracy = append(r.Accuracy, "Events that read one linked model, or lie under one dynamic gate, "+
			"change together, and have one row among the contributions.")
	}
	return nil
}
