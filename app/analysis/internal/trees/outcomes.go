package trees

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/solvers/eventtree"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// This file holds the cut sets and the importance of an event tree's sequence or consequence.

// outcome is an analysis of the paths that end in one.
type outcome struct {
	*eventTrees
	*eventtree.Solver
	paths eventtree.Sum
	// total is their frequency, or their risk.
	total study.Value
}

// wholeRisk stands for a top where the paths are all of them, each with its weight.
const wholeRisk = "the risk"

// readOutcomes returns the analysis's top; or else the consequences that do harm; or else the sequences.
func (q *eventTrees) readOutcomes() []string {
	j := q.job
	if j.Spec.Top != "" {
		hasNode(j, "top", j.Spec.Top)
		return []string{j.Spec.Top}
	}
	var harmful []string
	for _, g := range q.consequences() {
		if weight := q.model.Branches[g.Ends[0]].End.Weight; weight != nil && j.Scope.Crisp(weight) > 0 {
			harmful = append(harmful, g.key)
		}
	}
	tops := harmful
	if harmful == nil {
		tops = outcomesOf(j.Model)[len(j.Model.Consequences):]
	}
	if len(tops) > maxTops {
		j.Fail("top", fmt.Errorf("one analysis takes up to %s sequences; choose one", figure.Count(maxTops)))
	}
	return tops
}

func (q *eventTrees) outcomeTasks(tops []string, solve func(outcome, *study.Draft) error) []study.Task {
	q.job.RefuseSimulation()
	levels := study.FewLevels.Read(q.job)
	return lists.Map(tops, func(top string) study.Task {
		return func(ctx context.Context, r *study.Draft) error {
			s, crisp, err := q.solver(ctx)
			if err != nil {
				return err
			}
			if s.IsBounded() {
				return eventtree.ErrBounded
			}
			g := &sequences{eventTrees: q, Solver: s, harm: q.job.Model.WeightUnit}
			o := outcome{eventTrees: q, Solver: s, paths: q.pathsTo(top)}
			o.total = study.Value{Name: "frequency", Label: "Frequency of " + top + " (" + g.perTime() + ")"}
			if top == wholeRisk && q.job.Spec.Top == "" {
				o.paths = eventtree.Sum{Ends: s.Ends(), Weighted: true}
				o.total = study.Value{Name: "risk", Label: g.riskLabel()}
			}
			o.total.Number = o.paths.Of(crisp)
			r.Top = top
			r.Values = study.Values{o.total}
			q.declareSolver(r, s)
			r.Accuracy = append(r.Accuracy, "Events of probability 0 or 1 are put in first, and are not listed.")
			g.ranges = &study.FuzzyRanges{Result: r, Inputs: s.Inputs(), Levels: levels}
			if _, err := g.membership(ctx, o.total, o.paths); err != nil {
				return err
			}
			g.ranges.Declare()
			return solve(o, r)
		}
	})
}

func prepareOutcomeCutSets(j *study.Job) []study.Task {
	q := newEventTrees(j, j.Model)
	listing := eventtree.Listing{Rows: rowLimit.Read(j), Order: orderLimit.Read(j)}
	least := cutoff.Read(j)
	return q.outcomeTasks(q.readOutcomes(), func(o outcome, r *study.Draft) error {
		counts, sets, err := o.CutSets(o.paths.Ends, listing)
		if err != nil {
			return err
		}
		sets = lists.Filter(sets, func(set eventtree.CutSet) bool { return set.Probability >= least })
		o.listCutSets(r, counts, sets)
		return nil
	})
}

func (o outcome) listCutSets(r *study.Draft, counts []float64, sets []eventtree.CutSet) {
	t := r.AddTable("cutSets", "Minimal cut sets", cutSetColumn, orderColumn, probabilityColumn,
		shareColumn("the frequency", ""), frequencyColumn, sequenceColumn)
	count := addOrders(r, counts)
	r.Method = "zero-suppressed " + r.Method
	r.Values = append(study.Values{{Name: "count", Label: "Minimal cut sets", Number: count}}, r.Values...)
	c := &chart.Chart{
		Name: "cut-sets", Tab: "Cut sets", Title: "The most frequent cut sets of " + r.Top,
		X: chart.Axis{Label: "Frequency (/" + o.job.Project.Unit() + ")"},
	}
	ends := map[string][]int{}
	for _, set := range sets {
		events := cmp.Or(strings.Join(set.Events, ", "), "(none)")
		sequence := o.model.Branches[set.End].End.Sequence
		t.Add(table.Text(events), table.Number(float64(len(set.Events))), table.Number(set.Probability),
			ratio(set.Frequency, o.total.Number), table.Number(set.Frequency), table.Text(sequence))
		label := events + " in " + sequence
		ends[events] = append(ends[events], set.End)
		ends[label] = append(ends[label], set.End)
		if len(c.Bars) < contributorsShown {
			c.Bars = append(c.Bars, chart.Bar{Label: label, Value: figure.Round(set.Frequency, 4)})
		}
	}
	r.Point = func(text string) *study.Finding {
		if ends[text] == nil {
			return nil
		}
		return o.light("Cut set "+text, ends[text])
	}
	r.Summary = fmt.Sprintf("%s occurs %s times per %s %s, and has %s.", r.Top, figure.Short(o.total.Number),
		o.job.Project.Unit(), o.job.When(o.time), cutSetCount(count))
	if len(sets) > 0 {
		r.Summary += fmt.Sprintf(" The most frequent listed is %s.", c.Bars[0].Label)
		c.X.Log = spansDecades(c.Bars)
	}
	r.AddRanked(c)
	addOrdersChart(r, count)
	r.Accuracy = append(r.Accuracy, "A cut set is a least set of failures that takes one path while all other events "+
		"work. Its probability is given the initiating event, and includes the path's branches that have a "+
		"probability. It leaves out that the other events must work, so the shares may add up to more than 1. "+
		"The frequency of "+r.Top+" is not taken from the cut sets.")
	if float64(len(sets)) < count {
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The list holds %s, chosen on each path by the product of their "+
			"events' probabilities. The counts are of all.", study.Counted(len(sets), "cut set")))
	}
}

func prepareOutcomeImportance(j *study.Job) []study.Task {
	q := newEventTrees(j, j.Model)
	tops := q.readOutcomes()
	if j.Spec.Top == "" && q.consequences() != nil {
		tops = slices.Insert(tops, 0, wholeRisk)
	}
	return q.outcomeTasks(tops, outcome.importance)
}

var outcomeMeasures = []study.Column{
	eventColumn,
	{Key: "birnbaum", Heading: "Birnbaum (unit of F)", Meaning: "The Birnbaum importance is F₁ − F₀, where F₁ " +
		"and F₀ are the frequency or risk F given that the basic event has and has not occurred."},
	{Key: "criticality", Heading: "Criticality", Meaning: "The criticality importance is (F − F₀) / F."},
	{Key: "raw", Heading: "Risk achievement worth", Meaning: "The risk achievement worth is F₁ / F."},
	{Key: "rrw", Heading: "Risk reduction worth", Meaning: "The risk reduction worth is F / F₀."},
	probabilityColumn,
}

// importance has the measures of a fault tree, with the frequency or the risk F in place of the top's probability.
func (o outcome) importance(r *study.Draft) error {
	t := r.AddTable("importance", "Importance", outcomeMeasures...)
	if o.job.Brief {
		return nil
	}
	total, effects, tangled, err := o.Effects(o.paths)
	if _, isCertain := errors.AsType[*eventtree.Certain](err); isCertain {
		return errors.New("were one of its events never to occur, the initiating event would be sure to have, " +
			"so it has no importance; give the initiating event a frequency")
	}
	if err != nil {
		return err
	}
	reduction := func(e eventtree.Effect) float64 { return figure.Round(math.Abs(total-e.Working), 12) }
	slices.SortStableFunc(effects, func(a, b eventtree.Effect) int { return cmp.Compare(reduction(b), reduction(a)) })
	c := &chart.Chart{
		Name: "criticality", Tab: "Importance",
		Title: "The share of " + r.Top + " that would go if an event never occurred",
		X:     chart.Axis{Label: "Criticality importance"},
	}
	for _, e := range effects {
		birnbaum, achievement := table.Number(e.Failed-e.Working), ratio(e.Failed, total)
		if e.Initiates {
			birnbaum, achievement = table.Blank(), table.Blank()
			r.Accuracy = lists.AppendNew(r.Accuracy, "An event under the initiating event has no Birnbaum measure "+
				"and no risk achievement worth, as one that has always occurred brings nothing about.")
		}
		criticality := ratio(total-e.Working, total)
		t.Add(table.Text(e.Name), birnbaum, criticality, achievement, ratio(total, e.Working), table.Number(e.Own))
		if total > 0 && len(c.Bars) < contributorsShown {
			c.Bars = append(c.Bars, chart.Bar{Label: e.Name, Value: figure.Round(criticality.Number, 5)})
		}
	}
	r.Summary = fmt.Sprintf("The %s is %s %s.", strings.ToLower(o.total.Label[:1])+o.total.Label[1:],
		figure.Short(total), o.job.When(o.time))
	if len(c.Bars) > 0 {
		r.Summary = fmt.Sprintf("The event that matters most to %s is %s, with a criticality of %s. %s", r.Top,
			c.Bars[0].Label, figure.Percent(c.Bars[0].Value), r.Summary)
	}
	r.AddRanked(c)
	r.Accuracy = append(r.Accuracy, "Each measure compares two solutions, so a criticality below about 1e-10 is lost "+
		"in rounding. It is negative for an event that leads away from these paths.")
	if tangled > 0 {
		r.Warn("events that read one linked model, or lie under one dynamic gate, depend on each other " +
			"and are left out")
	}
	return nil
}
