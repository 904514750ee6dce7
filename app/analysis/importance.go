package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/faulttree"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func importanceKind() Kind {
	return Kind{
		Name: "importance", Title: "Importance", Settings: append(slices.Clone(staticSettings), nodesSetting),
		prepare: func(j *job) []task {
			j.refuseSimulation()
			return j.staticTasks(faulttree.LongRun, staticLevels, static.importance)
		},
	}
}

var measures = []struct{ column, title string }{
	{"birnbaum", "Birnbaum"}, {"criticality", "Criticality"}, {"diagnostic", "Diagnostic"},
	{"fussellVesely", "Fussell-Vesely"}, {"raw", "Risk achievement worth"}, {"rrw", "Risk reduction worth"},
}

// ratio is blank for 0/0.
func ratio(a, b float64) table.Cell {
	if a == 0 && b == 0 {
		return table.Blank()
	}
	return table.Number(a / b)
}

func (q static) importance(ctx context.Context, r *Result, v view) error {
	t := r.addTable("importance", "event")
	if _, _, err := q.addProbability(ctx, r, v); err != nil || q.job.brief {
		return err
	}
	top, effects, err := v.Effects(q.top, q.time)
	if err != nil {
		return err
	}
	var events []int
	for event, e := range q.tree.Events {
		if !e.House {
			events = append(events, event)
		}
	}
	weights := make([]float64, len(effects))
	for _, event := range events {
		weights[event] = figure.Round(math.Abs(effects[event].Slope*effects[event].Own), 12)
	}
	slices.SortStableFunc(events, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	var unions map[int]float64
	family, err := v.CutSets(q.top)
	if err == nil {
		unions, err = family.Unions(q.time, events)
	}
	if _, tooLarge := errors.AsType[*faulttree.TooLarge](err); err != nil && !tooLarge {
		return err
	}
	for _, measure := range measures {
		t.Columns = append(t.Columns, measure.column)
	}
	t.Columns = append(t.Columns, "probability")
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

func (q static) presentImportance(r *Result, t *table.Table, top float64) {
	r.Summary = fmt.Sprintf("The probability of %s is %s %s.", r.Top, figure.Short(top), q.job.when(q.time))
	if top == 0 {
		r.warn("the top's probability is 0, so the measures that divide by it are blank or infinite")
	} else if len(t.Rows) > 0 {
		first := t.Rows[0]
		r.Summary = fmt.Sprintf("%s matters most, with a criticality of %s. ", first[0].Text,
			figure.Percent(first[2].Number)) + r.Summary
	}
	for _, i := range []int{1, 0, 2, 3, 4, 5} {
		c := &chart.Chart{
			Name:  measures[i].column,
			Tab:   []string{"Importance", "Importance", "Diagnosis", "Diagnosis", "Worth", "Worth"}[i],
			Title: measures[i].title,
			X:     chart.Axis{Label: measures[i].title},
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
		r.addRanked(c)
	}
	r.Point = func(text string) *Finding {
		if event := q.tree.Find(text); event >= 0 {
			return &Finding{Title: text, Weights: q.paths([]int{event})}
		}
		return nil
	}
}

func (q static) declareImportance(r *Result, v view, blank int) {
	coherent := q.tree.Coherent(q.top)
	if blank > 0 {
		r.warn("Fussell-Vesely is left blank for the %s least critical events, as the unions of their cut sets "+
			"outgrew the limit on work; raise maxNodes to get more%s",
			figure.Count(blank), map[bool]string{
				true: ". It lies between criticality and the diagnostic measure",
			}[coherent])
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
