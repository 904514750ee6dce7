// Package sweeps holds the analyses that run another, of any kind of model, with other parameters.
package sweeps

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/lists"
	"ramify/projects"
)

// The settings of an analysis that runs another.
var (
	innerSetting = study.Form{
		Field: "of",
		Label: "Analysis",
		Options: func(p *projects.Project, _ *projects.Analysis) []string {
			return lists.Filter(p.AnalysisIDs(), func(id string) bool {
				return !study.KindNamed(p.Analysis(id).Kind).Wraps()
			})
		},
	}
	leadSetting = study.Form{Field: "show", Label: "Lead with", Default: "its first value", ChoosesValue: true}
)

// ofFirstAnalysis makes a new analysis run the first of its model.
func ofFirstAnalysis(p *projects.Project, a *projects.Analysis) {
	i := slices.IndexFunc(p.Analyses, func(other projects.Analysis) bool {
		return study.IsFirstHand(p, &other, a.Model)
	})
	if i >= 0 {
		a.Of = p.Analyses[i].ID
	}
	a.Model = ""
}

// readInner reads the analysis that this one runs.
func readInner(j *study.Job) *projects.Analysis {
	of := j.Project.Analysis(j.Spec.Of)
	switch {
	case of == nil:
		j.Fail("of", projects.NoSuch("analysis", j.Spec.Of, j.Project.AnalysisIDs()))
	case study.KindNamed(of.Kind).Wraps():
		j.Fail("of",
			fmt.Errorf("%q runs another analysis itself; choose that one, and vary up to two parameters in a sweep",
				of.ID))
	case j.Spec.Model != "" && j.Spec.Model != of.Model:
		j.Fail("model", fmt.Errorf("the analysis that it runs is on %q; remove the model", of.Model))
	}
	if j.Spec.Levels != "" || j.Spec.Method != "" || j.Spec.Runs != "" || j.Spec.Seed != "" {
		j.Fail("",
			errors.New("it has no levels, method, runs or seed of its own; set them on the analysis that it runs"))
	}
	return of
}

// runPart gives one of the job's results, with no early ones.
func runPart(ctx context.Context, j *study.Job, part int) (*study.Result, error) {
	if j.Problems.Err() == nil {
		j.Tasks = j.Tasks[part : part+1]
	}
	results, err := j.Run(study.Watch(ctx, nil))
	err = errors.Join(err, ctx.Err())
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

// takeOver adds what qualifies an inner result, and its method to a list.
func takeOver(r *study.Draft, one *study.Result, methods []string) []string {
	r.Model = one.Model
	r.Top = one.Top
	r.Exact = r.Exact && one.Exact
	r.Accuracy = lists.AppendNew(r.Accuracy, one.Accuracy...)
	r.Warnings = lists.AppendNew(r.Warnings, one.Warnings...)
	// Methods that differ only in their counts are one.
	plain := func(method string) string { return counts.ReplaceAllString(method, "$1 a varying number of ") }
	i := slices.IndexFunc(methods, func(method string) bool { return plain(method) == plain(one.Method) })
	if i < 0 {
		return append(methods, one.Method)
	}
	if methods[i] != one.Method {
		methods[i] = plain(one.Method)
	}
	return methods
}

var counts = regexp.MustCompile(`\b(of|between)(?: up to)? [\d,]+ `)
