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
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name:    "cut-sets",
		Page:    "large-trees",
		Title:   "Minimal cut sets",
		Subject: projects.FaultTree,
		Order:   110,
		Settings: []study.Setting{
			study.ModelSetting, topSetting, study.TimeSetting, orderLimit, cutoff, rowLimit, nodeLimit,
		},
		Prepare: prepareCutSets,
		Also:    map[string]func(*study.Job) []study.Task{projects.EventTree: prepareOutcomeCutSets},
	})
}

var (
	orderLimit = study.Whole{Field: "maxOrder", Label: "Order ≤", Default: "any", Least: 1, Most: 1e6}
	cutoff     = study.Real{Field: "cutoff", Label: "Probability ≥", Most: 1}
	rowLimit   = study.Whole{Field: "limit", Label: "Rows", Absent: 1000, Most: 1_000_000}
)

func prepareCutSets(j *study.Job) []study.Task {
	j.RefuseSimulation()
	list := listing{rows: rowLimit.Read(j), order: orderLimit.Read(j), cutoff: cutoff.Read(j)}
	if needsMissingLaws(j) {
		return list.qualitativeTasks(j)
	}
	return staticTasks(j, faulttree.LongRun, study.ManyLevels, list.solve, static.checkStaticGates)
}

// listing chooses the cut sets that are shown.
type listing struct {
	rows, order int
	cutoff      float64
}

// countCutSets adds their count to the result, with the table of orders and an empty list. It returns the count of each
// order.
func (q static) countCutSets(ctx context.Context, r *study.Draft, v view) (faulttree.CutSets, []float64, error) {
	family, err := v.CutSets(q.top)
	if err != nil {
		return family, nil, err
	}
	counts, err := family.Orders(ctx)
	if err != nil {
		return family, nil, err
	}
	r.AddTable("cutSets", "Minimal cut sets", cutSetColumn, orderColumn, probabilityColumn,
		shareColumn("the top event", "The share is the probability of a cut set over that of the top event. "+
			"Cut sets can occur together, so the shares may add up to more than 1."))
	count := addOrders(r, counts)
	r.Method = "zero-suppressed " + r.Method
	r.Values = study.Values{{Name: "count", Label: "Minimal cut sets", Number: count}}
	if count > 1<<53 {
		r.Accuracy = append(r.Accuracy, "A count above 9e15 is rounded to about 15 digits.")
	}
	return family, counts, nil
}

func cutSetCount(count float64) string {
	if count > 1<<53 {
		return figure.Digits(count, 15) + " minimal cut sets"
	}
	return study.Counted(int(count), "minimal cut set")
}

func (l listing) solve(q static, ctx context.Context, r *study.Draft, v view) error {
	logic, err := q.logic(ctx, v)
	if err != nil {
		return err
	}
	family, counts, err := q.countCutSets(ctx, r, logic)
	if err != nil {
		return err
	}
	t := r.Tables.Named("cutSets")
	count := r.Values[0].Number
	top, cuts, err := q.addProbability(ctx, r, v)
	if r.Tables.Named("membership") != nil && err == nil {
		for i := range cuts {
			cuts[i] = fuzzy.Cut{Alpha: cuts[i].Alpha, Low: count, High: count}
		}
		r.AddCuts(r.Values[0], cuts)
	}
	if err != nil || q.job.Brief {
		return err
	}
	if l.order >= len(counts) {
		l.order = 0
	}
	sets, err := l.likeliest(ctx, q, v, family)
	if err != nil {
		return err
	}
	q.list(r, t, sets, top.Number)
	r.Summary = fmt.Sprintf("%s has %s", q.subject(r.Top), cutSetCount(count))
	switch {
	case count == 0:
		r.Summary += ", so it never occurs."
	case counts[0] > 0:
		r.Summary += ", the empty one: it occurs with no failure at all."
	case len(sets) > 0:
		which := "likeliest"
		if l.order > 0 {
			which = "likeliest listed"
		}
		r.Summary += fmt.Sprintf(". The %s is %s, with probability %s %s.", which, t.Rows[0][0].Text,
			figure.Short(t.Rows[0][2].Number),
			q.job.When(q.time))
	default:
		r.Summary += ", and none is listed."
	}
	q.markSingles(r, family.Singles(), count)
	l.declare(q, r, v, len(sets), count)
	addOrdersChart(r, count)
	return l.addPathSets(ctx, q, r)
}

func addOrdersChart(r *study.Draft, count float64) {
	byOrder := &chart.Chart{
		Name:  "orders",
		Tab:   "Orders",
		Title: "Cut sets by their number of events",
		X:     chart.Axis{Label: "Cut sets", Log: count > 1000},
	}
	for _, row := range r.Tables.Named("orders").Rows {
		byOrder.Bars = append(byOrder.Bars, chart.Bar{Label: "order " + row[0].String(), Value: row[1].Number})
	}
	if count > 0 {
		r.Charts = append(r.Charts, byOrder)
	}
}

func (q static) nameOfCutSet(events []int) string {
	names := lists.Map(events, q.tree.Name)
	slices.Sort(names)
	return cmp.Or(strings.Join(names, ", "), "(none)")
}

func (q static) list(r *study.Draft, t *table.Table, sets []faulttree.CutSet, top float64) {
	members := make(map[string][]int, len(sets))
	for _, set := range sets {
		text := q.nameOfCutSet(set.Events)
		share := table.Blank()
		members[text] = set.Events
		if top > 0 {
			share = table.Number(set.Probability / top)
		}
		t.Add(table.Text(text), table.Number(float64(len(set.Events))), table.Number(set.Probability), share)
	}
	slices.SortFunc(t.Rows, func(a, b []table.Cell) int {
		if math.Abs(a[2].Number-b[2].Number) > 1e-14*a[2].Number {
			return cmp.Compare(b[2].Number, a[2].Number)
		}
		return cmp.Or(cmp.Compare(a[1].Number, b[1].Number), cmp.Compare(a[0].Text, b[0].Text))
	})
	c := &chart.Chart{
		Name:  "cut-sets",
		Tab:   "Cut sets",
		Title: "The likeliest cut sets of " + q.called(r.Top),
		X:     chart.Axis{Label: "Probability " + q.job.When(q.time)},
	}
	for _, row := range t.Rows[:min(len(t.Rows), 1000)] {
		c.X.Log = c.X.Log || row[2].Number > 0 && row[2].Number < t.Rows[0][2].Number/1000
		c.Bars = append(c.Bars, chart.Bar{Label: row[0].Text, Value: figure.Round(row[2].Number, 4)})
	}
	r.AddRanked(c)
	r.Point = func(text string) *study.Finding {
		if events, listed := members[text]; listed {
			return &study.Finding{Title: "Cut set " + text, Weights: q.paths(events)}
		}
		return nil
	}
}

func (q static) markSingles(r *study.Draft, events []int, count float64) {
	var names []string
	for _, event := range events {
		names = append(names, q.tree.Name(event))
	}
	slices.Sort(names)
	r.Marked = names
	r.Values = append(r.Values, study.Value{
		Name:   "singlePoints",
		Label:  "Single points of failure",
		Number: float64(len(names)),
	})
	if len(names) > 0 {
		r.Summary += " Single points of failure: " + suggest.List(names) + "."
	} else if count > 0 {
		r.Summary += " There is no single point of failure."
	}
}

func (l listing) declare(q static, r *study.Draft, v view, listed int, count float64) {
	if float64(listed) < count {
		among := ""
		if l.order > 0 {
			among = fmt.Sprintf(" of order %d or less", l.order)
		}
		if l.cutoff > 0 {
			among += " with a probability of at least " + figure.Plain(l.cutoff)
		}
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("The list holds the %s likeliest%s. The counts and the top's probability are of all.",
				figure.Count(listed), among))
		if v.Averages(q.time) {
			r.Accuracy = append(r.Accuracy, "Sets are chosen for the list by the product of their events' means, "+
				"which is below their own mean where tests fall together.")
		}
		if q.linkedEvents() != nil {
			r.Accuracy = append(r.Accuracy, "Sets are chosen for the list as if their events were independent, "+
				"so a likelier set of linked events may be left out.")
		}
	}
	if q.linkedEvents() != nil {
		r.Accuracy = append(r.Accuracy, "The sets follow from the gates alone. The probability of each is that of "+
			"its events together in the linked models, and is 0 for events that exclude each other.")
	}
	if !q.tree.Coherent(q.top) {
		r.Accuracy = append(r.Accuracy, nonCoherent+" A set's probability leaves out that the others must work, "+
			"so shares may exceed 1. The top's probability is exact.")
	}
}

const nonCoherent = "The tree is not coherent. Its cut sets are the least sets of failures that cause the top while " +
	"everything else works; further failures may mask it."
