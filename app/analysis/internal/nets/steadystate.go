package nets

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/petri"
	"ramify/solvers/simulation"
	"ramify/solvers/stateclass"
	"ramify/widgets/chart"
)

func init() {
	study.Register(study.Kind{
		Name: "steady-state", Title: "Steady state", Subject: projects.PetriNet, Order: 300,
		Settings: []study.Setting{
			study.ModelSetting, measuresSetting, netMethod, study.PrecisionSetting, study.RunsSetting,
			study.SeedSetting,
			stopSetting, markingLimit, study.FewLevels,
		},
		Prepare: prepareSteadyState,
		Start:   inheritMeasures,
	})
}

func prepareSteadyState(j *study.Job) []study.Task {
	q := &steadyState{newNetStudy(j)}
	if j.Spec.Method == stateclass.Forward {
		j.Fail("method",
			errors.New("forward analysis ends at a time, and the long run has none; use auto or regenerative"))
	}
	return []study.Task{func(ctx context.Context, r *study.Draft) error { return q.answer(ctx, r, q) }}
}

// inheritMeasures gives a new analysis the measures of an earlier one of its model.
func inheritMeasures(p *projects.Project, a *projects.Analysis) {
	for _, other := range p.Analyses {
		if other.Model == a.Model && len(a.Measures) == 0 {
			a.Measures = slices.Clone(other.Measures)
		}
	}
}

type steadyState struct{ *netStudy }

func (q *steadyState) exactly(ctx context.Context, graph *petri.Graph) (*netSolution, error) {
	means, quality, classes, err := graph.LongRun(ctx, q.plan.Measures)
	if err != nil {
		return nil, err
	}
	q.quality = q.quality.And(quality)
	return &netSolution{rows: study.ExactRows(means.Measures, means.Tokens, means.Throughputs), classes: classes}, nil
}

func (q *steadyState) byClasses(ctx context.Context, problem *stateclass.Problem) (*netSolution, error) {
	means, err := problem.LongRun(ctx)
	if err != nil {
		return nil, err
	}
	q.classes = study.WorseOf(q.classes, means.Quality)
	q.quality = q.quality.And(means.Chain)
	return &netSolution{
		rows:    study.ExactRows(means.Measures, means.Tokens, means.Throughputs),
		classes: means.Closed,
	}, nil
}

func (q *steadyState) simulate(
	ctx context.Context, plan *simulation.Plan, watch func(*netSolution),
) (*netSolution, error) {
	solution := func(m *simulation.Means) *netSolution {
		return &netSolution{
			rows:   [][]simulation.Estimate{m.Measures, m.Tokens, m.Throughputs},
			effort: m.Effort,
			means:  m,
		}
	}
	plan.Precision = cmp.Or(plan.Precision, study.DefaultPrecision)
	means, err := simulation.LongRun(ctx, plan, func(m *simulation.Means) { watch(solution(m)) })
	if err != nil {
		return nil, err
	}
	return solution(means), nil
}

func (q *steadyState) names() (places, transitions []string) {
	for _, t := range q.plan.Net.Transitions {
		transitions = append(transitions, t.Name)
	}
	return q.job.Model.PlaceIDs(), transitions
}

func (q *steadyState) overview(s *netSolution) *study.Overview {
	o := &study.Overview{
		Values:  map[string]float64{},
		Caption: "Steady-state mean tokens, and firings per " + q.job.Project.Unit(),
	}
	places, transitions := q.names()
	estimates := slices.Concat(s.rows[1], s.rows[2])
	for i, name := range slices.Concat(places, transitions) {
		o.Values[name] = figure.Round(estimates[i].Mean, 14)
	}
	if s.means != nil {
		o.Caption += ", simulated; the tables give the errors"
	}
	return o
}

func (q *steadyState) present(ctx context.Context, g *study.FuzzyRanges, main, beside *netSolution) error {
	r := g.Result
	var parts []string
	var memberships []*chart.Chart
	for i, measure := range q.plan.Measures {
		e := main.rows[0][i]
		value := study.Value{Name: measure.Name, Label: "Steady-state mean of " + measure.Name, Number: e.Mean}
		cuts, err := g.Membership(ctx, value, q.objective(ctx, q, 0, i))
		if err != nil {
			return err
		}
		text := "the mean of " + measure.Name + " is " + study.WithError(e)
		addEstimate(r, value, main, beside, i)
		if beside != nil {
			text += " (simulated: " + study.WithError(beside.rows[0][i]) + ")"
		}
		parts = append(parts, text)
		if cuts[0].Low < cuts[0].High {
			parts[i] += ", and with the fuzzy inputs " + study.Between(cuts[0])
			c := study.MembershipChart(value.Label, value, cuts)
			c.Name = "membership-" + measure.Name
			memberships = append(memberships, c)
		}
	}
	places, transitions := q.names()
	q.addMeans(r, "Place", study.Headed("mean", "Mean tokens"), places, main, 1)
	q.addMeans(r, "Transition", study.Headed("throughput", "Firings per "+q.job.Project.Unit()), transitions, main, 2)
	r.Charts = append(r.Charts, memberships...)
	r.Diagram = q.overview(main)
	if len(parts) == 0 {
		fullest := slices.Index(main.rows[1], slices.MaxFunc(main.rows[1], func(a, b simulation.Estimate) int {
			return cmp.Compare(a.Mean, b.Mean)
		}))
		parts = []string{
			fmt.Sprintf("the fullest place is %s, with a mean of %s tokens", places[fullest],
				study.WithError(main.rows[1][fullest])),
		}
	}
	r.Summary = "In the steady state " + strings.Join(parts, "; ") + "."
	if main.classes > 1 {
		r.Summary += fmt.Sprintf(" The net ends in one of %s closed classes, each weighted by its chance.",
			figure.Count(main.classes))
	}
	if m := cmp.Or(beside, main).means; m != nil {
		q.declareWindow(r, m, transitions)
	}
	return nil
}

func (q *steadyState) declareWindow(r *study.Draft, m *simulation.Means, transitions []string) {
	r.Accuracy = append(r.Accuracy,
		fmt.Sprintf("Each run is observed for %s %s, after a warm-up of a quarter to half of that.",
			figure.Short(m.Window), q.job.Project.Unit()))
	if m.Drifting {
		r.Warn("the runs had not settled, so the intervals may miss the long run; " +
			"there is none if a place fills up for ever")
	}
	var waiting []string
	for _, t := range m.Waiting {
		waiting = append(waiting, transitions[t])
	}
	if waiting != nil {
		r.Warn("%s hardly fired though enabled, so what follows from that may be missing from the figures and their "+
			"intervals", suggest.List(waiting))
	}
}

// addMeans tabulates one figure for each place, or for each transition.
func (q *steadyState) addMeans(r *study.Draft, kind string, mean study.Column, ids []string, s *netSolution, row int) {
	name := strings.ToLower(kind) + "s"
	title := mean.Heading
	t := r.AddTable(name, kind+"s", study.Headed("id", kind), mean)
	c := &chart.Chart{Name: name, Tab: "Means", Title: title, X: chart.Axis{Label: title}}
	if s.means != nil {
		r.AddColumns(t, mean.Margin())
		c.Title = title + ", simulated"
	}
	for i, e := range s.rows[row] {
		t.AddNamed(ids[i], []float64{e.Mean, e.Error}[:len(t.Columns)-1]...)
		c.Bars = append(c.Bars, chart.Bar{Label: ids[i], Value: figure.Round(e.Mean, 7)})
	}
	r.AddRanked(c)
}
