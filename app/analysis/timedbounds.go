package analysis

import (
	"context"
	"fmt"
	"math"
	"strings"

	"ramify/internal/figure"
	"ramify/solvers/stateclass"
)

func timedBoundsKind() Kind {
	return Kind{
		Name:  "timed-bounds",
		Title: "What can happen in time",
		start: inheritMeasures,
		Settings: []Setting{
			{"model", "Model", ""},
			{"measures", "Measures", ""},
			{"time", "Up to time", "for ever"},
			{"stop", "Stop when", "never"},
		},
		prepare: func(j *job) []task {
			j.refuseSimulation()
			q := j.netStudy()
			time := j.number("time", j.spec.Time, math.Inf(1), 0, 1e100)
			return []task{func(ctx context.Context, r *Result) error { return q.bound(ctx, r, time) }}
		},
	}
}

func (q *netStudy) bound(ctx context.Context, r *Result, time float64) error {
	problem := q.problem(q.crisp())
	problem.Budget = 5 * stateclass.Usual
	b, err := problem.Bounds(ctx, time)
	if beyondReach(err) {
		return fmt.Errorf("the timed behaviours cannot all be listed: %w; give an earlier time or a stop, "+
			"or bound the places that grow", err)
	}
	if err != nil {
		return err
	}
	r.Method = "non-deterministic analysis of " + figure.Count(b.Classes) + " state classes"
	r.Values = Values{{"classes", "State classes", float64(b.Classes)}}
	t := r.addTable("bounds", "measure", "min", "max")
	var parts []string
	for i, measure := range q.plan.Measures {
		t.AddNamed(measure.Name, b.Least[i], b.Most[i])
		if b.Least[i] == b.Most[i] {
			parts = append(parts, measure.Name+" is always "+figure.Plain(b.Least[i]))
		} else {
			parts = append(parts,
				fmt.Sprintf("%s stays from %s to %s", measure.Name, figure.Plain(b.Least[i]), figure.Plain(b.Most[i])))
		}
	}
	within := "At all times"
	if !math.IsInf(time, 1) {
		within = fmt.Sprintf("Up to %s %s", figure.Plain(time), q.job.project.Unit())
	}
	r.Summary = fmt.Sprintf("%s, whatever the delays turn out to be, %s. The net reaches %s.", within,
		strings.Join(parts[:min(len(parts), plotsOfMeasures)], ", "), counted(b.Markings, "marking"))
	if q.job.spec.Stop != "" {
		r.Summary += map[bool]string{true: " It can stop.", false: " It cannot stop."}[b.Stops]
	}
	if len(q.binding.Names) > 0 {
		r.warn("the bounds are proven only for the crisp values of %s", strings.Join(q.binding.Names, ", "))
	}
	return nil
}
