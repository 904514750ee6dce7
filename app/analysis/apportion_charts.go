package analysis

import (
	"fmt"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/solvers/apportion"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func (q *apportionment) satisfactionChart(curves *table.Table, study *apportion.Study) *chart.Chart {
	c := &chart.Chart{
		Name: "satisfaction", Tab: "Satisfaction", Title: "Satisfaction of the requirements",
		X: chart.Axis{Label: "Unavailability of " + q.unknown}, Y: chart.Axis{Label: "Satisfaction", Share: true},
	}
	for _, spec := range q.job.spec.Requirements {
		c.Series = append(c.Series, curveSeries(curves, spec.ID, spec.ID))
	}
	if len(c.Series) > 1 {
		overall := curveSeries(curves, "overall", "overall")
		overall.Style = chart.Main
		c.Series = append(c.Series, overall)
	}
	mark := func(name string, u float64) {
		if u >= 0 && u <= 1 {
			c.Marks = append(c.Marks, chart.Mark{
				Label: name + " " + figure.Apart(study.Certain, study.Impossible)(u),
				X:     u,
				Alert: name == "tried",
			})
		}
	}
	mark("crisp", study.Crisp)
	if study.Certain < study.Impossible {
		mark("certain", study.Certain)
		mark("impossible", study.Impossible)
	}
	mark("tried", q.trial)
	return c
}

// limitChart shows where a satisfaction comes from: the share of the area under
// the top's membership function that lies within the limit.
func (q *apportionment) limitChart(requirement int, u, share float64, cuts []fuzzy.Cut) *chart.Chart {
	id := q.job.spec.Requirements[requirement].ID
	limit := q.limits[requirement]
	c := &chart.Chart{
		Name: "limit-" + id, Tab: "Limit",
		Title: fmt.Sprintf("%s with %s at %s", id, q.unknown, figure.Short(u)),
		X:     chart.Axis{Label: "Probability of " + q.tops[requirement]}, Y: membershipAxis,
		Marks: []chart.Mark{{Label: "limit " + figure.Short(limit), X: limit, Alert: true}},
	}
	c.Series = []chart.Series{
		Outline(q.tops[requirement], cuts),
		Within(figure.Percent(share)+" within the limit", cuts, limit),
	}
	return c
}

// addRanking fills a table of measures and ranks, and charts it.
func addRanking(r *Result, t *table.Table, title string, names []string, measures []float64) {
	c := &chart.Chart{Name: t.Name, Tab: "Importance", Title: title, X: chart.Axis{Label: strings.ToUpper(t.Name)}}
	order, ranks := apportion.Rank(measures)
	for _, i := range order {
		t.AddNamed(names[i], measures[i], float64(ranks[i]))
		c.Bars = append(c.Bars, chart.Bar{Label: fmt.Sprintf("%d. %s", ranks[i], names[i]), Value: measures[i]})
		c.X.Log = c.X.Log || measures[i] > 0 && measures[i] < measures[order[0]]/1000
	}
	if len(order) > 0 {
		r.Charts = append(r.Charts, c)
	}
}

// Within returns the area under a membership function that lies at or below a limit.
func Within(name string, cuts []fuzzy.Cut, limit float64) chart.Series {
	within := slices.DeleteFunc(slices.Clone(cuts), func(cut fuzzy.Cut) bool { return cut.Low > limit })
	if n := len(within); n > 0 && n < len(cuts) {
		last, next := cuts[n-1], cuts[n]
		within = append(within, fuzzy.Cut{
			Alpha: last.Alpha + (next.Alpha-last.Alpha)*(limit-last.Low)/(next.Low-last.Low),
			Low:   limit,
			High:  limit,
		})
	}
	for i := range within {
		within[i].High = min(within[i].High, limit)
	}
	area := Outline(name, within)
	area.Style = chart.Area
	return area
}
