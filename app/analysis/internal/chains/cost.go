package chains

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/availability"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
)

func init() {
	study.Register(study.Kind{
		Name: "cost", Title: "Cost", Subject: projects.Markov, Order: 220,
		Page:     "maintenance",
		Settings: []study.Setting{study.ModelSetting, costMission, study.FewLevels},
		Diagram:  study.OnTimeline,
		Prepare:  prepareCost,
	})
}

var costMission = study.Real{
	Field: "time", Label: "Mission", Default: "none", Least: 1 / study.Unbounded, Most: study.Unbounded,
}

type costStudy struct {
	job     *study.Job
	chain   *availability.Model
	mission float64
	levels  int
	record  availability.Record
}

func prepareCost(j *study.Job) []study.Task {
	j.RefuseSimulation()
	q := &costStudy{job: j, chain: compileChain(j), mission: costMission.Read(j), levels: study.FewLevels.Read(j)}
	if j.Problems.Err() == nil && q.chain.Costs() == nil {
		j.Caution("model", errors.New("no state or transition has a cost, so all is 0; select one and give it a cost"))
	}
	return []study.Task{q.solve}
}

func total(expenses []availability.Expense) (sum float64) {
	for _, e := range expenses {
		sum += e.Rate
	}
	return sum
}

func (q *costStudy) solve(ctx context.Context, r *study.Draft) error {
	unit := q.job.Project.Unit()
	binding := q.job.Scope.Bind(slices.Concat(q.chain.Formulas(false), q.chain.Costs()))
	crisp := fuzzy.Middles(binding.Numbers)
	g := &study.FuzzyRanges{Result: r, Inputs: binding.Numbers, Levels: q.levels}
	expenses, err := q.chain.Expenses(ctx, binding.At(crisp), &q.record)
	if err != nil {
		return err
	}
	rate := study.Value{Name: "costRate", Label: "Steady-state cost per " + unit, Number: total(expenses)}
	cuts, err := g.Membership(ctx, rate, fuzzy.Objective{Value: func(x []float64) (float64, error) {
		expenses, err := q.chain.Expenses(ctx, binding.At(x), &q.record)
		return total(expenses), err
	}})
	if err != nil {
		return err
	}
	r.Values = study.Values{rate}
	r.Summary = fmt.Sprintf("In the steady state the expected cost is %s per %s.%s",
		figure.Digits(rate.Number, 5), unit, study.Spread(cuts))
	addExpenses(r, rate, expenses)
	if study.Spread(cuts) != "" {
		r.Charts = append(r.Charts, study.MembershipChart(rate.Label, rate, cuts))
	}
	if q.mission > 0 {
		err = q.addMission(ctx, g, fuzzy.Objective{Value: func(x []float64) (float64, error) {
			return q.chain.CostUntil(ctx, binding.At(x), q.mission, &q.record)
		}})
	}
	declareChain(r, q.record)
	g.Declare()
	return err
}

func (q *costStudy) addMission(ctx context.Context, g *study.FuzzyRanges, cost fuzzy.Objective) (err error) {
	over := fmt.Sprintf("over %s %s", figure.Plain(q.mission), q.job.Project.Unit())
	value := study.Value{Name: "cost", Label: "Expected cost " + over}
	value.Number, err = cost.Value(fuzzy.Middles(g.Inputs))
	if errors.Is(err, availability.ErrUncounted) {
		return fmt.Errorf("%w; remove the mission, or draw the model as a net, whose firings are counted", err)
	}
	if err != nil {
		return err
	}
	cuts, err := g.Membership(ctx, value, cost)
	if err != nil {
		return err
	}
	g.Result.Values = append(g.Result.Values, value)
	g.Result.Summary += fmt.Sprintf(" From the start, the expected cost %s is %s.%s", over,
		figure.Digits(value.Number, 5), study.Spread(cuts))
	return nil
}

func addExpenses(r *study.Draft, rate study.Value, expenses []availability.Expense) {
	t := r.AddTable("costs", "Costs", study.Headed("id", "State or transition"), rate.Column())
	c := &chart.Chart{Name: "costs", Tab: "Costs", Title: "What the cost comes from", X: chart.Axis{Label: rate.Label}}
	for _, e := range expenses {
		t.AddNamed(e.Name, e.Rate)
		c.Bars = append(c.Bars, chart.Bar{Label: e.Name, Value: figure.Round(e.Rate, 5)})
	}
	r.AddRanked(c)
}
