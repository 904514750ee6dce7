package trees

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name: "sil", Title: "Safety integrity level", Subject: projects.FaultTree, Order: 150,
		Settings: []study.Setting{study.ModelSetting, topSetting, missionSetting, study.FewLevels},
		Prepare: func(j *study.Job) []study.Task {
			j.RefuseSimulation()
			return staticTasks(j, defaultMission(j.Project), study.FewLevels, static.integrity,
				static.checkHasFrequency)
		},
		Diagram: study.MissionMeans,
	})
}

// The bands of IEC 61508-1, tables 2 and 3: SIL 1 lies below these, and each further level a decade lower.
const lowDemand, highDemand = -1, -5

func level(x float64, power int) (sil int) {
	for sil < 4 && figure.Round(x, 12) < math.Pow10(power-sil) {
		sil++
	}
	return sil
}

func band(x float64, cuts []fuzzy.Cut, scale float64, power int) string {
	text := "no SIL"
	if sil := level(x*scale, power); sil > 0 {
		text = fmt.Sprint("SIL ", sil)
	}
	if worst := level(cuts[0].High*scale, power); worst < level(x*scale, power) {
		text += " (at the fuzzy inputs' worst " + band(cuts[0].High, cuts, scale, power) + ")"
	}
	return text
}

func (q static) integrity(ctx context.Context, r *study.Draft, v view) error {
	curves := v.Curves(v.nodes)
	gap := 0.0
	mean := func(integrate func(faulttree.Curves) (faulttree.Integral, error)) func(x []float64) (float64, error) {
		return func(x []float64) (float64, error) {
			integral, err := integrate(curves.With(x))
			gap = max(gap, integral.Error)
			return append(integral.Areas, 0)[0], err
		}
	}
	_, inputs := v.Inputs()
	g := &study.FuzzyRanges{Result: r, Inputs: inputs, Levels: q.levels}
	unit := q.job.Project.Unit()
	perHour := q.job.Project.Scale("h")
	var cuts [2][]fuzzy.Cut
	r.Values = study.Values{
		{Name: "average", Label: "Mean unavailability (PFD)"},
		{Name: "frequency", Label: "Mean failure frequency (/" + unit + ")"},
	}
	for i, objective := range []fuzzy.Objective{
		{
			Directions: v.Steady(q.top),
			Value: mean(func(c faulttree.Curves) (faulttree.Integral, error) {
				return c.Mean(q.time, nil, usualRounds)
			}),
		},
		{Value: mean(func(c faulttree.Curves) (faulttree.Integral, error) { return c.MeanFrequency(q.time) })},
	} {
		var err error
		r.Values[i].Number, err = objective.Value(v.Crisp())
		if err != nil {
			return err
		}
		cuts[i], err = g.Membership(ctx, r.Values[i], objective)
		if err != nil {
			return err
		}
	}
	average := r.Values[0].Number
	frequency := r.Values[1].Number
	r.Values = append(r.Values, study.Value{
		Name: "silLowDemand", Label: "SIL in low demand", Number: float64(level(average, lowDemand)),
	}, study.Value{
		Name:   "silHighDemand",
		Label:  "SIL in high demand",
		Number: float64(level(frequency*perHour, highDemand)),
	})
	r.Summary = fmt.Sprintf("Over %s %s the mean unavailability of %s is %s, in the band of %s for low demand. "+
		"It fails %s times an hour, in the band of %s for high demand.",
		figure.Plain(q.time), unit, r.Top, figure.Short(average), band(average, cuts[0], 1, lowDemand),
		figure.Short(frequency*perHour), band(frequency, cuts[1], perHour, highDemand))
	r.Exact = r.Exact && gap < 100*faulttree.MissionTolerance
	r.Accuracy = append(r.Accuracy,
		fmt.Sprintf("Means over the mission are integrated with an estimated error below %s of their value.",
			figure.Full(study.PowerAbove(gap, faulttree.MissionTolerance))),
		"The bands are the target failure measures of IEC 61508; a claim also needs its architectural and systematic "+
			"requirements.")
	fixed := q.events(func(e *faulttree.Event) bool { return e.Law == faulttree.Fixed && !e.House })
	if fixed != nil {
		r.Warn("%s: a fixed probability has no rate, so it enables other failures and adds no frequency of its own",
			suggest.List(fixed))
	}
	defer g.Declare()
	if q.job.Brief {
		return nil
	}
	if err := q.addSawTooth(ctx, g, v); err != nil {
		return err
	}
	for i := 0; i < len(cuts) && len(inputs) > 0; i++ {
		c := study.MembershipChart(r.Values[i].Label, r.Values[i], cuts[i])
		c.Name = "membership-" + r.Values[i].Name
		r.Charts = append(r.Charts, c)
	}
	return nil
}

// addSawTooth draws the curves with a point on either side of each test.
func (q static) addSawTooth(ctx context.Context, g *study.FuzzyRanges, v view) error {
	r := g.Result
	curves := v.Curves(v.nodes)
	breaks, err := curves.Breaks(q.time)
	if err != nil {
		return err
	}
	var times []float64
	for i, steps := 1, max(240/len(breaks), 1); i < len(breaks) && len(times) < 4000; i++ {
		for k := range steps + 1 {
			times = append(times, breaks[i-1]+(breaks[i]-breaks[i-1])*min(max(float64(k)/float64(steps), 1e-7), 1-1e-7))
		}
	}
	if last := slices.Max(times); last < q.time*(1-1e-6) {
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("There are too many tests to draw, so the curves end at %s. "+
			"The means cover the whole mission.", figure.Short(last)))
	}
	rows, err := curves.At(times)
	rates, failure := curves.Frequencies(times)
	err = errors.Join(err, failure)
	if err != nil {
		return err
	}
	t := r.AddTable("curve", "time", "probability", "frequency")
	for i, time := range times {
		t.Add(table.Numbers(time, rows[i][0], rates[i])...)
	}
	err = g.Band(ctx, t, "probability", func(row int) fuzzy.Objective { return v.Node(q.top, times[row]).Objective() })
	if err != nil {
		return err
	}
	for i, column := range []string{"probability", "frequency"} {
		mean := r.Values[i].Number
		ends := []float64{0, slices.Max(times)}
		c := &chart.Chart{
			Name: []string{"curve", "frequency"}[i],
			Tab:  []string{"Unavailability", "Frequency"}[i],
			X:    chart.Axis{Label: q.job.TimeAxis()},
		}
		c.Title = c.Tab + " of " + r.Top
		c.Y.Label = c.Tab + []string{"", " (/" + q.job.Project.Unit() + ")"}[i]
		c.Series = []chart.Series{
			study.CurveSeries(t, column, r.Top),
			{Name: "mean " + figure.Short(mean), X: ends, Y: []float64{mean, mean}},
		}
		scale := []float64{1, q.job.Project.Scale("h")}[i]
		power := []int{lowDemand, highDemand}[i]
		sil := level(mean*scale, power)
		if sil > 0 && math.Pow10(power-sil+1)/scale < 4*slices.Max(t.Column(column)) {
			limit := math.Pow10(power-sil+1) / scale
			c.Series = append(c.Series, chart.Series{
				Name: fmt.Sprint("limit of SIL ", sil),
				X:    ends,
				Y:    []float64{limit, limit},
			})
		}
		r.Charts = append(r.Charts, c)
	}
	return nil
}
