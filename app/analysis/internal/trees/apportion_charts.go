package trees

import (
	"fmt"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/solvers/apportion"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func (q *apportionment) satisfactionChart(curves *table.Table, solved *apportion.Study) *chart.Chart {
	c := &chart.Chart{
		Name: "satisfaction", Tab: "Satisfaction", Title: "Satisfaction of the requirements",
		X: chart.Axis{Label: "Unavailability of " + q.unknown}, Y: chart.Axis{Label: "Satisfaction", Share: true},
	}
	for _, spec := range q.job.Spec.Requirements {
		c.Series = append(c.Series, study.CurveSeries(curves, spec.ID, spec.ID))
	}
	if len(c.Series) > 1 {
		overall := study.CurveSeries(curves, "overall", "overall")
		overall.Style = chart.Main
		c.Series = append(c.Series, overall)
	}
	mark := func(name string, u float64) {
		if u >= 0 && u <= 1 {
			c.Marks = append(c.Marks, chart.Mark{
				Label: name + " " + figure.Apart(solved.Certain, solved.Impossible)(u),
				X:     u,
				Alert: name == "trial",
			})
		}
	}
	mark("crisp", solved.Crisp)
	if solved.Certain < solved.Impossible {
		mark(study.CertainMark, solved.Certain)
		mark(study.ImpossibleMark, solved.Impossible)
	}
	mark("trial", q.trial)
	return c
}

// limitChart shows where a satisfaction comes from: the share of the area under
// the top's membership function that lies within the limit.
func (q *apportionment) limitChart(requirement int, u, share float64, cuts []fuzzy.Cut) *chart.Chart {
	id := q.job.Spec.Requirements[requirement].ID
	limit := q.limits[requirement]
	c := &chart.Chart{
		Name: "limit-" + id, Tab: "Limit",
		Title: fmt.Sprintf("%s with %s at %s", id, q.unknown, figure.Short(u)),
		X:     chart.Axis{Label: "Probability of " + q.tops[requirement]}, Y: study.MembershipAxis,
		Marks: []chart.Mark{{Label: "limit " + figure.Short(limit), X: limit, Alert: true}},
	}
	c.Series = []chart.Series{
		study.Outline(q.tops[requirement], cuts),
		study.Within(figure.Percent(share)+" within the limit", cuts, limit),
	}
	return c
}
