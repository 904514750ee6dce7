package chains

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/solvers/availability"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name: "availability", Title: "Availability", Subject: projects.Markov, Order: 200,
		Settings: []study.Setting{study.ModelSetting, study.TimesSetting, chainMission, study.FewLevels},
		Prepare:  prepareAvailability,
		Start:    startTimes,
		Diagram:  study.OnTimeline,
	})
}

var chainMission = study.Real{
	Field:   "time",
	Label:   "Mission",
	Default: "the curves' last time",
	Least:   1 / study.Unbounded,
	Most:    study.Unbounded,
}

// The plot of states over time shows no more of them than this.
const statesPlotted = 6

func prepareAvailability(j *study.Job) []study.Task {
	j.RefuseSimulation()
	q := &availabilityStudy{
		job:    j,
		chain:  compileChain(j),
		times:  study.TimesSetting.Read(j),
		levels: study.FewLevels.Read(j),
	}
	q.mission = chainMission.ReadOr(j, slices.Max(append([]float64{0}, q.times...)))
	return []study.Task{q.solve}
}

type availabilityStudy struct {
	job   *study.Job
	chain *availability.Model
	times []float64
	// mission is 0 if there is none.
	mission float64
	levels  int

	solver *availability.Solver
	// toDown and toFailed are the directions of unavailability and unreliability.
	toDown, toFailed []fuzzy.Direction
}

// measure is a value of the result as a function of the fuzzy inputs.
type measure struct {
	study.Value
	fuzzy.Objective
}

func reversed(directions []fuzzy.Direction) []fuzzy.Direction {
	opposite := make([]fuzzy.Direction, len(directions))
	for i, d := range directions {
		opposite[i] = d.Reversed()
	}
	return opposite
}

func (q *availabilityStudy) measures(ctx context.Context) []measure {
	type run = *availability.LongRun
	unit := q.job.Project.Unit()
	longRun := q.solver.LongRun
	of := func(name, label string, objective fuzzy.Objective) measure {
		return measure{study.Value{Name: name, Label: label}, objective}
	}
	all := []measure{
		of("availability", "Steady-state availability",
			study.ObjectiveOf(ctx, longRun, reversed(q.toDown), func(l run) float64 { return l.Up })),
		of("unavailability", "Steady-state unavailability",
			study.ObjectiveOf(ctx, longRun, q.toDown, func(l run) float64 { return l.Down })),
		of("mttf", "MTTF ("+unit+")", fuzzy.Objective{
			Directions: reversed(q.toFailed),
			Value:      func(x []float64) (float64, error) { return q.solver.MTTF(ctx, x) },
		}),
		of("mtbf", "MTBF ("+unit+")", study.ObjectiveOf(ctx, longRun, nil, func(l run) float64 {
			return 1 / l.Frequency
		})),
		of("meanDownTime", "Mean down time ("+unit+")", study.ObjectiveOf(ctx, longRun, nil, func(l run) float64 {
			return figure.Round(l.MeanDownTime, 14)
		})),
		of("failureFrequency", "Failure frequency (/"+unit+")",
			study.ObjectiveOf(ctx, longRun, nil, func(l run) float64 { return l.Frequency })),
	}
	if q.mission == 0 {
		return all
	}
	over := fmt.Sprintf(" over %s %s", figure.Plain(q.mission), unit)
	mission := q.solver.Curves(nil, q.mission, false)
	return append(all,
		of("meanAvailability", "Mean availability"+over,
			study.ObjectiveOf(ctx, mission, reversed(q.toDown), func(c *availability.Curve) float64 {
				return c.MeanUp
			})),
		of("meanUnavailability", "Mean unavailability"+over,
			study.ObjectiveOf(ctx, mission, q.toDown, func(c *availability.Curve) float64 { return c.MeanDown })))
}

func (q *availabilityStudy) solve(ctx context.Context, r *study.Draft) error {
	q.solver = availability.NewSolver(q.chain, q.job.Scope)
	q.toDown = q.solver.Directions(false)
	q.toFailed = q.solver.Directions(true)
	g := &study.FuzzyRanges{Result: r, Inputs: q.solver.Inputs(), Levels: q.levels}
	crisp := fuzzy.Middles(q.solver.Inputs())
	run, err := q.solver.LongRun(progress.Step(ctx, 0, 4), crisp)
	if err != nil {
		return err
	}
	if !q.job.Brief {
		if err := q.addCurves(progress.Step(ctx, 1, 4), progress.Step(ctx, 2, 4), g); err != nil {
			return err
		}
		if err := q.addStates(ctx, r, run); err != nil {
			return err
		}
	}
	ctx = progress.Step(ctx, 3, 4)
	measures := q.measures(ctx)
	spreads := map[string]string{}
	for i, m := range measures {
		progress.Report(ctx, float64(i)/float64(len(measures)))
		m.Number, err = m.Objective.Value(crisp)
		if err != nil {
			return err
		}
		cuts, err := g.Membership(ctx, m.Value, m.Objective)
		if err != nil {
			return err
		}
		r.Values = append(r.Values, m.Value)
		spreads[m.Name] = study.Spread(cuts)
		if cuts[0].Low < cuts[0].High && !math.IsInf(m.Number, 0) {
			c := study.MembershipChart(m.Label, m.Value, cuts)
			c.Name = "membership-" + m.Name
			r.Charts = append(r.Charts, c)
		}
	}
	r.Summary = q.verdict(r.Values, run, spreads)
	declareChain(r, q.solver.Record)
	g.Declare()
	return nil
}

func (q *availabilityStudy) verdict(values study.Values, run *availability.LongRun, spreads map[string]string) string {
	unit := q.job.Project.Unit()
	mttf := values[2].Number
	text := fmt.Sprintf("The steady-state availability is %s, and the unavailability %s.",
		figure.Digits(run.Up, 5), figure.Short(run.Down))
	if run.Up == 1 && run.Down > 0 {
		text = fmt.Sprintf("The steady-state unavailability is %s.", figure.Short(run.Down))
	}
	text += spreads["unavailability"]
	if math.IsInf(mttf, 1) {
		text += " A failure may never come, so the MTTF is infinite."
	} else {
		text += fmt.Sprintf(" The MTTF is %s %s.%s", study.WriteTime(mttf), unit, spreads["mttf"])
	}
	if run.Frequency > 0 && !math.IsInf(run.MeanDownTime, 1) {
		text += fmt.Sprintf(" On average it fails every %s %s, for %s %[2]s.", study.WriteTime(1/run.Frequency), unit,
			study.WriteTime(run.MeanDownTime))
	}
	if run.Classes > 1 {
		text += fmt.Sprintf(" The chain ends in one of %s closed classes, each weighted by its chance.",
			figure.Count(run.Classes))
	}
	return text
}

func (q *availabilityStudy) addCurves(first, second context.Context, g *study.FuzzyRanges) error {
	times, axis, err := timesFor(first, q.job, q.solver, q.times)
	if err != nil {
		return err
	}
	t := g.Result.AddTable("curve", "Over time", append([]study.Column{study.TimeColumn}, curveColumns...)...)
	for _, time := range times {
		t.Add(table.Number(time))
	}
	var bands []func() error
	for i, ctx := range []context.Context{first, second} {
		solve := q.solver.Curves(times, 0, i == 1)
		directions := [][]fuzzy.Direction{q.toDown, q.toFailed}[i]
		curve, err := solve(ctx, fuzzy.Middles(g.Inputs))
		if err != nil {
			return err
		}
		for row := range t.Rows {
			t.Rows[row] = append(t.Rows[row], table.Numbers(curve.Up[row], curve.Down[row])...)
		}
		bands = append(bands, func() error {
			return g.Band(ctx, t, t.Columns[1+2*i], func(row int) fuzzy.Objective {
				return study.ObjectiveOf(ctx, solve, reversed(directions), func(c *availability.Curve) float64 {
					return c.Up[row]
				})
			})
		}, func() error {
			return g.Band(ctx, t, t.Columns[2+2*i], func(row int) fuzzy.Objective {
				return study.ObjectiveOf(ctx, solve, directions, func(c *availability.Curve) float64 {
					return c.Down[row]
				})
			})
		})
	}
	for _, band := range bands {
		if err := band(); err != nil {
			return err
		}
	}
	sorted := t.Sorted(0, false)
	for i, column := range curveColumns {
		g.Result.Charts = append(g.Result.Charts, &chart.Chart{
			Name:   column.Key,
			Tab:    []string{"Availability", "Reliability"}[i/2],
			Title:  column.Heading,
			X:      axis,
			Y:      chart.Axis{Label: "Probability", Log: i%2 == 1},
			Series: []chart.Series{study.CurveSeries(sorted, column.Key, q.job.Model.ID)},
		})
	}
	return nil
}

var curveColumns = []study.Column{
	{
		Key: "availability", Heading: "Availability A(t)",
		Meaning: "The availability A(t) is the probability of being in an up state at the time t.",
	},
	{Key: "unavailability", Heading: "Unavailability Q(t)", Meaning: "The unavailability is Q(t) = 1 − A(t)."},
	{
		Key: "reliability", Heading: "Reliability R(t)",
		Meaning: "The reliability R(t) is the probability of having been in no down state up to the time t.",
	},
	{Key: "unreliability", Heading: "Unreliability F(t)", Meaning: "The unreliability is F(t) = 1 − R(t)."},
}

func (q *availabilityStudy) addStates(ctx context.Context, r *study.Draft, run *availability.LongRun) error {
	t := r.AddTable("states", "States", study.Headed("id", "State"),
		study.Headed("probability", "Steady-state probability"))
	order := make([]int, len(run.Shares))
	for i, state := range q.chain.States {
		t.AddNamed(state.Name, run.Shares[i])
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(run.Shares[b], run.Shares[a]) })
	bars := &chart.Chart{
		Name:  "states",
		Tab:   "States",
		Title: "Steady-state probabilities",
		X:     chart.Axis{Label: "Probability"},
	}
	for _, i := range order {
		label := q.chain.States[i].Name
		if q.chain.States[i].Down {
			label += " (down)"
		}
		bars.Bars = append(bars.Bars, chart.Bar{Label: label, Value: run.Shares[i]})
		bars.X.Log = bars.X.Log || run.Shares[i] > 0 && run.Shares[i] < 1e-3
	}
	r.Charts = append(r.Charts, bars)
	times := r.Tables.Named("curve").Sorted(0, false).Column("time")
	if len(times)*len(order) > 100_000 {
		return nil
	}
	samples, err := q.solver.Occupancy(progress.With(ctx, func(float64) {}), times)
	if err != nil {
		return err
	}
	series := make([]chart.Series, len(order))
	for i, state := range q.chain.States {
		series[i].Name = state.Name
		for row, sample := range samples {
			if p := sample.Value[i]; !math.IsNaN(p) {
				series[i].X = append(series[i].X, times[row])
				series[i].Y = append(series[i].Y, min(p, 1))
			}
		}
	}
	series = slices.DeleteFunc(series, func(s chart.Series) bool { return s.X == nil })
	curves := &chart.Chart{
		Name:   "occupancy",
		Tab:    "States",
		Title:  "States over time",
		X:      r.Charts[0].X,
		Y:      chart.Axis{Label: "Probability"},
		Series: series,
	}
	if len(series) > statesPlotted {
		slices.SortStableFunc(series, func(a, b chart.Series) int {
			return cmp.Compare(slices.Max(b.Y), slices.Max(a.Y))
		})
		curves.Title = "Likeliest states over time"
		curves.Series = series[:statesPlotted]
	}
	r.Charts = append(r.Charts, curves)
	return nil
}
