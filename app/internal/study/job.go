// Package study is what all analyses share: the definition of a kind, its settings, the job that reads
// them, the result that it writes, and the carrying of fuzzy inputs through it.
//
// An analysis runs one way. Its kind's Prepare compiles the model and reads the settings, noting every
// problem; each Task that this returns calls a solver and writes a Draft; and that is the Result.
package study

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ramify/internal/progress"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/movingblock"
)

// Task fills in one result.
type Task func(ctx context.Context, r *Draft) error

// Job is an analysis being made ready. Its readers note what is wrong and carry
// on, so that all problems are found at once.
type Job struct {
	Project *projects.Project
	Scope   *expr.Scope
	Spec    *projects.Analysis
	Model   *projects.Model
	// Brief asks only for the values and their supports, as a sweep does.
	Brief bool
	// Asked narrows or widens that for an allocation.
	Asked Asked

	Tasks    []Task
	Problems projects.Problems
}

// Asked is what an allocation needs of a brief job.
type Asked struct {
	// Value, if it is set, is the only one whose fuzzy range is needed.
	Value string
	// Levels, if it is above 1, asks for so many α-cuts in place of the support.
	Levels int
}

// CrispAlone asks for no fuzzy range, of the analyses that can leave them out.
var CrispAlone = Asked{Value: "(none)"}

// Needs reports whether the fuzzy range of any of some values is wanted.
func (j *Job) Needs(values ...string) bool {
	return j.Asked.Value == "" || slices.Contains(values, j.Asked.Value)
}

// Prepare makes an analysis ready to run, and finds all that is wrong with it.
func Prepare(p *projects.Project, scope *expr.Scope, a *projects.Analysis, brief bool) *Job {
	return prepare(&Job{Project: p, Scope: scope, Spec: a, Brief: brief})
}

// PrepareFor is Prepare for a brief job that is asked for something particular.
func PrepareFor(p *projects.Project, a *projects.Analysis, asked Asked) *Job {
	return prepare(&Job{Project: p, Scope: p.Scope(), Spec: a, Brief: true, Asked: asked})
}

func prepare(j *Job) *Job {
	p, a := j.Project, j.Spec
	j.Model = p.Model(a.Model)
	j.Problems = p.CheckUnits()
	kind := KindNamed(a.Kind)
	subject := kind.Subject
	switch {
	case kind.Prepare == nil:
		j.Fail("kind", fmt.Errorf("it is a %s analysis, and %w; it stays in the file, and the others can be run",
			a.Kind, projects.ErrUnsupported))
	case subject == "" || a.Model == "" && kind.TakesAll && ModelsOf(p, a) != nil:
		j.Tasks = kind.Prepare(j)
	case j.Model == nil:
		j.Fail("model", projects.NoSuch("model", a.Model, p.ModelIDs()))
	case len(slices.DeleteFunc(p.ModelIDs(), func(id string) bool { return id != a.Model })) > 1:
		j.Fail("model", fmt.Errorf("two models have the id %q; rename one", a.Model))
	case kind.Also[j.Model.Kind] != nil:
		j.refuseOthersSettings(kind)
		j.Tasks = kind.Also[j.Model.Kind](j)
	case !kind.IsMadeFor(j.Model.Kind):
		j.Fail("model", fmt.Errorf("%s works on a %s, and %q is a %s; choose another model", a.Kind, subject, a.Model,
			j.Model.Kind))
	default:
		j.refuseOthersSettings(kind)
		j.Tasks = kind.Prepare(j)
	}
	return j
}

// refuseOthersSettings finds those that are set and would do nothing, as they are for another kind of model.
func (j *Job) refuseOthersSettings(kind *Kind) {
	for _, setting := range kind.Settings {
		if form := setting.Form(); !form.IsFor(j.Model.Kind) && IsSet(j.Spec, form.Field) {
			j.Fail(form.Field, fmt.Errorf("it is for a %s, and %q is a %s; remove it", form.Only, j.Model.ID,
				j.Model.Kind))
		}
	}
}

// Run does the tasks, unless there is an error among the problems.
func (j *Job) Run(ctx context.Context) (results []*Result, err error) {
	if err := j.Problems.Err(); err != nil {
		return nil, err
	}
	defer Contain(&err)
	ctx = WithCache(ctx)
	for i, task := range j.Tasks {
		r := &Draft{
			Result{Analysis: j.Spec.ID, Kind: j.Spec.Kind, Model: j.Spec.Model, Exact: true, Warnings: []string{}},
		}
		r.timeUnit = j.Project.Unit()
		for _, problem := range j.Problems {
			r.Warn("%v", problem)
		}
		if err := task(progress.Step(ctx, i, len(j.Tasks)), r); err != nil {
			return nil, err
		}
		if err := r.checkNumbers(); err != nil {
			return nil, err
		}
		results = append(results, &r.Result)
		if tell := Watcher(ctx); tell != nil && i+1 < len(j.Tasks) {
			tell(&r.Result)
		}
	}
	return results, nil
}

// Contain, when it is deferred, turns a solver's panic into an error, so that it never ends the
// program with work unsaved.
func Contain(err *error) { ReportPanic(recover(), err) }

// ReportPanic sets an error if something has been recovered.
func ReportPanic(fault any, err *error) {
	if fault != nil {
		*err = fmt.Errorf("a fault in Ramify stopped the solver (%v); "+
			"the model is unharmed, so please report this with the file", fault)
	}
}

// Fail notes an error in a field of the analysis. It ignores nil.
func (j *Job) Fail(field string, cause error) {
	if cause != nil {
		j.Problems = append(j.Problems, projects.Problem{Kind: "analysis", ID: j.Spec.ID, Field: field, Cause: cause})
	}
}

// Caution notes a warning.
func (j *Job) Caution(field string, cause error) {
	j.Fail(field, cause)
	j.Problems[len(j.Problems)-1].Warning = true
}

// RefuseSimulation is for the kinds that have only an exact method.
func (j *Job) RefuseSimulation() {
	switch j.Spec.Method {
	case "", "auto":
		if j.Spec.Runs != "" || j.Spec.Seed != "" {
			j.Caution("runs",
				errors.New("runs and seed are for simulation, and this analysis does not simulate; remove them"))
		}
	case "simulation":
		j.Fail("method", errors.New("this kind of analysis does not simulate; set the method to auto"))
	default:
		j.Fail("method", fmt.Errorf("there is no method %q; use auto", j.Spec.Method))
	}
}

// IsUnmet reports whether a model is sound, but outside the hypotheses of its method. A sweep goes on past that.
func IsUnmet(err error) bool {
	_, is := errors.AsType[*movingblock.Unmet](err)
	return is
}

// WithCache returns a context in which solutions share their decision diagrams, unless they do already.
func WithCache(ctx context.Context) context.Context {
	return faulttree.WithCache(ctx, faulttree.NewCache())
}
