package trees

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name: "importance", Title: "Importance", Subject: projects.FaultTree, Order: 120,
		Page:     "large-trees",
		Settings: []study.Setting{study.ModelSetting, topSetting, study.TimeSetting, nodeLimit},
		Prepare: func(j *study.Job) []study.Task {
			j.RefuseSimulation()
			return staticTasks(j, faulttree.LongRun, study.ManyLevels, static.importance, static.checkStaticGates)
		},
		Also: map[string]func(*study.Job) []study.Task{projects.EventTree: prepareOutcomeImportance},
	})
}

// Measures are the columns of the table, as in IEC 61025, and Rausand and Høyland, System Reliability Theory, ch. 5.
var Measures = []struct{ Column, title, tab, meaning string }{
	{"birnbaum", "Birnbaum", "Importance", "The Birnbaum importance is Q₁ − Q₀, where Q₁ and Q₀ are the top " +
		"event's probability given that the basic event has and has not occurred."},
	{"criticality", "Criticality", "Importance", "The criticality importance is (Q₁ − Q₀)·q / Q: the share of the " +
		"top event's probability Q that would go if the basic event, of probability q, never occurred."},
	{"diagnostic", "Diagnostic", "Diagnosis", "The diagnostic importance is Q₁·q / Q: the probability that the " +
		"basic event has occurred, given that the top event has."},
	{"fussellVesely", "Fussell-Vesely", "Diagnosis", "The Fussell-Vesely importance is the probability that a " +
		"minimal cut set which holds the basic event has occurred, over Q."},
	{"raw", "Risk achievement worth", "Worth", "The risk achievement worth is Q₁ / Q: the factor by which the top " +
		"event's probability grows if the basic event has occurred."},
	{"rrw", "Risk reduction worth", "Worth", "The risk reduction worth is Q / Q₀: the factor by which the top " +
		"event's probability falls if the basic event never occurs."},
}

// ratio is blank for 0/0.
func ratio(a, b float64) table.Cell {
	if a == 0 && b == 0 {
		return table.Blank()
	}
	return table.Number(a / b)
}

func (q static) importance(ctx context.Context, r *study.Draft, v view) error {
	t := r.AddTable("importance", "Importance", eventColumn)
	if _, _, err := q.addProbability(ctx, r, v); err != nil || q.job.Brief {
		return err
	}
	x, err := q.joint(ctx, v)
	if err != nil {
		return err
	}
	top, effects, known, err := x.effects(ctx)
	if err != nil {
		return err
	}
	var events []int
	for event, e := range q.tree.Events {
		if !e.House && known[event] {
			events = append(events, event)
		} else if q.tree.Traits[event].Link != nil {
			r.Warn("%s has a probability of 0 or 1, so the top has none given its other state; it is left out", e.Name)
		}
	}
	weights := make([]float64, len(effects))
	for _, event := range events {
		weights[event] = figure.Round(math.Abs(effects[event].Slope*effects[event].Own), 12)
	}
	slices.SortStableFunc(events, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	var unions map[int]float64
	var family faulttree.CutSets
	logic, err := q.logic(ctx, v)
	if err == nil {
		family, err = logic.CutSets(q.top)
	}
	if err == nil {
		unions, err = x.unions(ctx, family, events)
	}
	if _, tooLarge := errors.AsType[*faulttree.TooLarge](err); err != nil && !tooLarge {
		return err
	}
	for _, measure := range Measures {
		r.AddColumns(t, study.Column{Key: measure.Column, Heading: measure.title, Meaning: measure.meaning})
	}
	r.AddColumns(t, probabilityColumn)
	for _, event := range events {
		e := effects[event]
		union := table.Blank()
		if p, found := unions[event]; found {
			union = ratio(p, top)
		}
		t.Add(table.Text(q.tree.Name(event)), table.Number(e.Slope), ratio(e.Slope*e.Own, top),
			ratio(e.Failed*e.Own, top), union, ratio(e.Failed, top), ratio(top, e.Working), table.Number(e.Own))
	}
	q.presentImportance(r, t, top)
	q.declareImportance(r, v, len(events)-len(unions))
	return nil
}

func (q static) presentImportance(r *study.Draft, t *table.Table, top float64) {
	r.Summary = q.job.StateProbability(q.called(r.Top), figure.Short(top), q.time)
	if top == 0 {
		r.Warn("the top's probability is 0, so the measures that divide by it are blank or infinite")
	} else if len(t.Rows) > 0 {
		first := t.Rows[0]
		r.Summary = fmt.Sprintf("%s matters most, with a criticality of %s. ", first[0].Text,
			figure.Percent(first[2].Number)) + r.Summary
	}
	for _, i := range []int{1, 0, 2, 3, 4, 5} {
		c := &chart.Chart{
			Name:  Measures[i].Column,
			Tab:   Measures[i].tab,
			Title: Measures[i].title,
			X:     chart.Axis{Label: Measures[i].title},
		}
		endless := 0
		for _, row := range t.Rows {
			if cell := row[1+i]; math.IsInf(cell.Number, 0) {
				endless++
			} else if !cell.IsText {
				c.Bars = append(c.Bars, chart.Bar{Label: row[0].Text, Value: figure.Round(cell.Number, 5)})
			}
		}
		if endless > 0 {
			c.Title += fmt.Sprintf(" (%d infinite, in the table)", endless)
		}
		r.AddRanked(c)
	}
	r.Point = func(text string) *study.Finding {
		if event := q.tree.Find(text); event >= 0 {
			return &study.Finding{Title: text, Weights: q.paths([]int{event})}
		}
		return nil
	}
}

func (q static) declareImportance(r *study.Draft, v view, blank int) {
	coherent := q.tree.Coherent(q.top)
	if q.linkedEvents() != nil {
		r.Accuracy = append(r.Accuracy, "For a linked event the measures use the top's probability given that the "+
			"event has occurred, and given that it has not, so what depends on it moves with it.")
	}
	if blank > 0 && q.linkedEvents() != nil {
		r.Warn("Fussell-Vesely is left blank, as it needs every cut set of a tree with links, and takes up to %s",
			figure.Count(cutSetsJoined))
	} else if blank > 0 {
		bounds := ""
		if coherent {
			bounds = ". It lies between criticality and the diagnostic measure"
		}
		r.Warn("Fussell-Vesely is left blank for the %s least critical events, as the unions of their cut sets "+
			"outgrew the limit on work; raise maxNodes to get more%s", figure.Count(blank), bounds)
	}
	if !coherent {
		r.Accuracy = append(r.Accuracy, nonCoherent+" So Fussell-Vesely may exceed 1, and Birnbaum and criticality "+
			"may be negative.")
	}
	if v.Averages(q.time) {
		r.Accuracy = append(r.Accuracy, "Each probability in the measures' formulas is its own mean over the test "+
			"cycle.")
	}
}
