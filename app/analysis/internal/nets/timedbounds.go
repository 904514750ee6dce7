package nets

import (
	"context"
	"fmt"
	"math"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/stateclass"
)

func init() {
	study.Register(study.Kind{
		Name: "timed-bounds", Title: "What can happen in time", Subject: projects.PetriNet, Order: 330,
		Settings: []study.Setting{study.ModelSetting, measuresSetting, horizon, stopSetting},
		Prepare:  prepareTimedBounds,
		Start:    inheritMeasures,
	})
}

var horizon = study.Real{Field: "time", Label: "Up to time", Default: "for ever", Absent: math.Inf(1), Most: 1e100}

func prepareTimedBounds(j *study.Job) []study.Task {
	j.RefuseSimulation()
	q := newNetStudy(j)
	q.measurePlaces()
	time := horizon.Read(j)
	return []study.Task{func(ctx context.Context, r *study.Draft) error { return q.bound(ctx, r, time) }}
}

func (q *netStudy) bound(ctx context.Context, r *study.Draft, time float64) error {
	problem := q.problem(q.crisp())
	problem.Budget = 5 * stateclass.Usual
	b, err := problem.Bounds(ctx, time)
	if study.BeyondReach(err) {
		return fmt.Errorf("the timed behaviours cannot all be listed: %w; give an earlier time or a stop, "+
			"or bound the places that grow", err)
	}
	if err != nil {
		return err
	}
	r.Method = "non-deterministic analysis of " + figure.Count(b.Classes) + " state classes"
	r.Values = study.Values{{Name: "classes", Label: "State classes", Number: float64(b.Classes)}}
	t := r.AddTable("bounds", "Bounds", study.Headed("measure", "Measure"), study.Headed("min", "Least value"),
		study.Headed("max", "Greatest value"))
	var parts []string
	for i, measure := range q.plan.Measures {
		t.AddNamed(measure.Name, b.Least[i], b.Most[i])
		if b.Least[i] == b.Most[i] {
			parts = append(parts, measure.Name+" is always "+figure.Plain(b.Least[i]))
		} else {
			parts = append(parts, fmt.Sprintf("%s is bounded between %s and %s", measure.Name,
				figure.Plain(b.Least[i]), figure.Plain(b.Most[i])))
		}
	}
	within := "At all times"
	if !math.IsInf(time, 1) {
		within = fmt.Sprintf("Up to %s %s", figure.Plain(time), q.job.Project.Unit())
	}
	r.Summary = fmt.Sprintf("%s, whatever the delays turn out to be, %s. The net reaches %s.", within,
		strings.Join(parts[:min(len(parts), plotsOfMeasures)], ", "), study.Counted(b.Markings, "marking"))
	if q.job.Spec.Stop != "" && b.Stops {
		r.Summary += " The stop condition is reachable."
	} else if q.job.Spec.Stop != "" {
		r.Summary += " The stop condition is not reachable."
	}
	if len(q.binding.Names) > 0 {
		r.Warn("the bounds are proven only for the crisp values of %s", strings.Join(q.binding.Names, ", "))
	}
	return nil
}
