package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/solvers/expr"
)

// task fills in one result.
type task func(ctx context.Context, r *Result) error

// job is an analysis being made ready. Its readers note what is wrong and carry
// on, so that all problems are found at once.
type job struct {
	project *projects.Project
	scope   *expr.Scope
	spec    *projects.Analysis
	model   *projects.Model
	// brief asks only for the values and their supports, as a sweep does.
	brief bool

	tasks    []task
	problems projects.Problems
}

func prepare(p *projects.Project, scope *expr.Scope, a *projects.Analysis, brief bool) *job {
	j := &job{project: p, scope: scope, spec: a, model: p.Model(a.Model), brief: brief, problems: p.CheckUnits()}
	kind, built := KindNamed(a.Kind)
	subject, _ := projects.Subject(a.Kind)
	switch {
	case !built:
		j.fail("kind", fmt.Errorf("it is a %s analysis, and %w; it stays in the file, and the others can be run",
			a.Kind, projects.ErrUnsupported))
	case subject == "":
		j.tasks = kind.prepare(j)
	case j.model == nil:
		j.fail("model", projects.NoSuch("model", a.Model, p.ModelIDs()))
	case len(slices.DeleteFunc(p.ModelIDs(), func(id string) bool { return id != a.Model })) > 1:
		j.fail("model", fmt.Errorf("two models have the id %q; rename one", a.Model))
	case j.model.Kind != subject:
		j.fail("model", fmt.Errorf("%s works on a %s, and %q is a %s; choose another model", a.Kind, subject, a.Model,
			j.model.Kind))
	default:
		j.tasks = kind.prepare(j)
	}
	return j
}

// Run solves one analysis, which need not be one of p's own. There is more than
// one result when a tree has several tops.
func Run(ctx context.Context, p *projects.Project, a *projects.Analysis) (results []*Result, err error) {
	defer Contain(&err)
	return prepare(p, p.Scope(), a, false).run(ctx)
}

func (j *job) run(ctx context.Context) (results []*Result, err error) {
	if err := j.problems.Err(); err != nil {
		return nil, err
	}
	defer Contain(&err)
	for i, task := range j.tasks {
		r := &Result{Analysis: j.spec.ID, Kind: j.spec.Kind, Model: j.spec.Model, Exact: true, Warnings: []string{}}
		for _, problem := range j.problems {
			r.warn("%v", problem)
		}
		if err := task(progress.Step(ctx, i, len(j.tasks)), r); err != nil {
			return nil, err
		}
		if err := r.checkNumbers(); err != nil {
			return nil, err
		}
		results = append(results, r)
	}
	return results, nil
}

// Contain turns a solver's panic into an error, so that it never ends the
// program with work unsaved.
func Contain(err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("a fault in Ramify stopped the solver (%v); "+
			"the model is unharmed, so please report this with the file", fault)
	}
}

// Implied returns the analyses that solving a project runs: its own, or if it has none the natural one for each model.
func Implied(p *projects.Project) (all []*projects.Analysis) {
	for i := range p.Analyses {
		all = append(all, &p.Analyses[i])
	}
	for _, m := range p.Models {
		if natural, exists := Natural(m.Kind); exists && len(p.Analyses) == 0 {
			all = append(all, &projects.Analysis{ID: natural.Name, Kind: natural.Name, Model: m.ID})
		}
	}
	return all
}

// Check lists all that is wrong with a project, errors first, without solving.
func Check(p *projects.Project) (all projects.Problems) {
	var fault error
	defer func() {
		if fault != nil {
			all = projects.Problems{{Kind: "project", Cause: fault}}
		}
	}()
	defer Contain(&fault)
	scope := p.Scope()
	problems := p.Check(scope)
	for _, a := range Implied(p) {
		for _, problem := range prepare(p, scope, a, false).problems {
			if problem.Kind == "analysis" && problem.ID == a.ID && !problem.Inherited() {
				problems = append(problems, problem)
			}
		}
	}
	var faults, warnings projects.Problems
	for _, problem := range problems {
		// What this version cannot solve is no mistake in the file.
		problem.Warning = problem.Warning || errors.Is(problem.Cause, projects.ErrUnsupported)
		if problem.Warning {
			warnings = append(warnings, problem)
		} else {
			faults = append(faults, problem)
		}
	}
	return append(faults, warnings...)
}

func (j *job) fail(field string, cause error) {
	if cause != nil {
		j.problems = append(j.problems, projects.Problem{Kind: "analysis", ID: j.spec.ID, Field: field, Cause: cause})
	}
}

func (j *job) caution(field string, cause error) {
	j.fail(field, cause)
	j.problems[len(j.problems)-1].Warning = true
}

// number reads an optional field that must lie from least to most.
func (j *job) number(field string, v projects.Value, absent, least, most float64) float64 {
	if v == "" {
		return absent
	}
	x, err := j.scope.Constant(string(v))
	if err == nil {
		err = within(x, least, most)
	}
	j.fail(field, err)
	return x
}

// numbers reads an optional list whose values must lie from least to most.
func (j *job) numbers(field string, n *projects.Numbers, least, most float64) []float64 {
	if n == nil {
		return nil
	}
	values, err := n.Values(j.scope)
	for i := 0; i < len(values) && err == nil; i++ {
		err = within(values[i], least, most)
	}
	j.fail(field, err)
	return values
}

// unbounded stands for "no upper limit", and leaves room to multiply.
const unbounded = 1e150

func within(x, least, most float64) error {
	switch {
	case x >= least && x <= most:
		return nil
	case most == unbounded && x < least:
		return fmt.Errorf("%s is out of range; it must be at least %s", figure.Plain(x), figure.Plain(least))
	}
	return fmt.Errorf("%s is out of range; it must lie between %s and %s", figure.Plain(x), figure.Plain(least),
		figure.Plain(most))
}

const maxLevels = 10_001

// levels reads the number of α-cuts.
func (j *job) levels(absent int) int {
	levels := j.whole("levels", j.spec.Levels, absent, 2, maxLevels)
	if j.brief {
		return 1
	}
	return levels
}

// refuseSimulation is for the kinds that have only an exact method.
func (j *job) refuseSimulation() {
	switch j.spec.Method {
	case "", "auto":
		if j.spec.Runs != "" || j.spec.Seed != "" {
			j.caution("runs",
				errors.New("runs and seed are for simulation, and this analysis does not simulate; remove them"))
		}
	case "simulation":
		j.fail("method", errors.New("this kind of analysis does not simulate; set the method to auto"))
	default:
		j.fail("method", fmt.Errorf("there is no method %q; use auto", j.spec.Method))
	}
}

func (j *job) timeAxis() string { return "Time (" + j.project.Unit() + ")" }
