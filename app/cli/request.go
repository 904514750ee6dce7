package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/app/report"
	"ramify/internal/lists"
	"ramify/internal/progress"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/projects/sources"
)

// request holds the flags that choose and adjust analyses.
type request struct {
	// onSolved, if it is set, is given the results of each analysis as soon as it has them.
	onSolved                    func([]*analysis.Result)
	analysis, time, top, method string
	sets                        []string
	// first makes the first analysis the default, in place of all.
	first bool
	// notes say what the last import could not carry over.
	notes    []string
	scenario string
	// mission is the time that the last import implies, if any.
	mission projects.Value
	// sheet holds parameters and events holds events. Roles assigns the columns of the second.
	sheet, events string
	roles         []string
	// origin says what was last read, and how it was adjusted.
	origin report.Origin
}

func (q *request) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&q.method, "method", "", "auto, exact or simulation; for a net also forward, "+
		"regenerative or compare")
	flags.StringVar(&q.analysis, "analysis", "", "the `ID` of one of the project's analyses, "+
		"or a kind to run with its defaults")
	q.addSet(command)
	flags.StringVar(&q.time, "time", "", "solve at time `T`, in the project's unit")
	flags.StringVar(&q.top, "top", "", "solve for the gate or event `ID`")
}

func (q *request) addSet(command *cobra.Command) {
	command.Flags().StringVar(&q.sheet, "parameters", "", "take parameters from a CSV or XLSX `FILE`, "+
		"after --scenario and before --set")
	command.Flags().StringVar(&q.events, "events", "", "take basic events from a CSV or XLSX `FILE`, "+
		"after --parameters")
	command.Flags().StringArrayVar(&q.roles, "column", nil, "say what a column of --events holds: "+
		"`HEADING=KIND`, as in Downtime=MTTR (repeatable)")
	command.Flags().StringVar(&q.scenario, "scenario", "", "give the parameters the values of the scenario `ID`")
	command.Flags().StringArrayVar(&q.sets, "set", nil, "replace a parameter's value, in its own unit: "+
		"`NAME=VALUE` (repeatable)")
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// open reads a project and applies --set.
func (q *request) open(c console, files ...string) (*projects.Project, error) {
	source := files[0]
	for _, set := range q.sets {
		if name, _, found := strings.Cut(set, "="); !found || strings.TrimSpace(name) == "" {
			return nil, misuse("--set %s is not of the form NAME=VALUE", set)
		}
	}
	opened, err := sources.Open(source, files[1:]...)
	if err != nil {
		return nil, err
	}
	p, asSaved := opened.Project, opened.Project
	if q.sets != nil || q.sheet != "" || q.events != "" || q.scenario != "" {
		asSaved = p.Clone()
	}
	q.notes = opened.Notes
	q.mission = opened.Time
	c.warn(source, q.notes)
	if q.scenario != "" {
		if err := p.Adopt(q.scenario); err != nil {
			return nil, fmt.Errorf("%s: --scenario: %w", source, err)
		}
	}
	q.origin = report.Origin{Version: Version, Notes: slices.Clone(q.notes)}
	for _, file := range opened.Files {
		q.origin.Files = append(q.origin.Files, report.File{Name: filepath.Base(file.Name), Data: file.Data})
	}
	if err := q.readSheets(c, p); err != nil {
		return nil, err
	}
	if q.scenario != "" {
		q.origin.Notes = append(q.origin.Notes, "the parameters have the values of the scenario "+q.scenario)
	}
	for _, set := range q.sets {
		name, value, _ := strings.Cut(set, "=")
		q.origin.Notes = append(q.origin.Notes, set+" replaces the file's own value")
		parameter := p.Parameter(strings.TrimSpace(name))
		if parameter == nil {
			return nil, fmt.Errorf("%s: --set: %w", source,
				projects.NoSuch("parameter", strings.TrimSpace(name), p.ParameterNames()))
		}
		parameter.Value = projects.Value(value)
	}
	p.FlagSources(asSaved)
	scope := p.Scope()
	for _, set := range q.sets {
		name, _, _ := strings.Cut(set, "=")
		if _, err := scope.Value(slices.Index(p.ParameterNames(), strings.TrimSpace(name))); err != nil {
			return nil, fmt.Errorf("%s: --set %s: %w", source, set, err)
		}
	}
	return p, nil
}

// choose returns the analyses asked for.
func (q *request) choose(p *projects.Project) (chosen []*projects.Analysis, err error) {
	kind := study.KindNamed(q.analysis)
	for _, a := range analysis.Implied(p) {
		if q.analysis == "" || a.ID == q.analysis && len(p.Analyses) > 0 {
			chosen = append(chosen, a)
		}
	}
	if len(chosen) > 0 {
		return chosen, nil
	}
	// A kind that has no defaults to run with stands for the project's own analyses of that kind.
	for i := range p.Analyses {
		a := &p.Analyses[i]
		if a.Kind == q.analysis && kind.NeedsSettings {
			chosen = append(chosen, a)
		}
	}
	if len(chosen) > 0 {
		return chosen, nil
	}
	if q.analysis != "" && kind.Name == "" {
		known := p.AnalysisIDs()
		for _, kind := range analysis.Kinds() {
			known = append(known, kind.Name)
		}
		return nil, fmt.Errorf("there is no analysis %q; %s", q.analysis, suggest.OneOf(q.analysis, known))
	}
	for _, model := range q.modelsFor(p, kind) {
		chosen = append(chosen, &projects.Analysis{ID: q.analysis, Kind: q.analysis, Model: model})
		if kind.Takes("time") {
			chosen[len(chosen)-1].Time = q.mission
		}
	}
	if len(chosen) == 0 && q.analysis == "" {
		return nil, errors.New("the project has no model; open it in the window and add one")
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("the project has nothing to run %s on; add that in the window", q.analysis)
	}
	return chosen, nil
}

// modelsFor lists those that a kind of analysis runs on. An empty id stands for all together. A kind of model
// that it is not made for is taken only if --top names a node there, or if the project has nothing else.
func (q *request) modelsFor(p *projects.Project, kind *study.Kind) []string {
	own := lists.Filter(p.ModelIDs(), func(id string) bool { return kind.IsMadeFor(p.Model(id).Kind) })
	others := lists.Filter(p.ModelIDs(), func(id string) bool { return kind.Also[p.Model(id).Kind] != nil })
	hasTop := func(id string) bool { return slices.Contains(p.Model(id).NodeIDs(), q.top) }
	switch {
	case kind.TakesAll && len(own) > 1:
		return []string{""}
	case slices.ContainsFunc(others, hasTop) && !slices.ContainsFunc(own, hasTop):
		return lists.Filter(others, hasTop)
	case own == nil:
		return others
	}
	return own
}

// adjust applies --time, --top and --method. One that no chosen analysis takes is an error.
func (q *request) adjust(c console, source string, p *projects.Project, chosen []*projects.Analysis) error {
	for _, flag := range []struct {
		field, value string
		apply        func(*projects.Analysis)
	}{
		{"time", q.time, func(a *projects.Analysis) { a.Time = projects.Value(q.time) }},
		{"top", q.top, func(a *projects.Analysis) { a.Top = q.top }},
		{"method", q.method, func(a *projects.Analysis) { a.Method = q.method }},
	} {
		var unmoved []string
		for _, a := range chosen {
			target := analysis.Underlying(p, a)
			kind, built := analysis.KindNamed(target.Kind)
			runsOthers := slices.ContainsFunc(a.Requirements, func(r projects.Requirement) bool {
				return r.Of != a.Requirements[0].Of
			})
			if flag.value != "" && (runsOthers || built && !kind.Takes(flag.field)) {
				unmoved = append(unmoved, a.ID)
			} else if flag.value != "" {
				flag.apply(target)
			}
		}
		if len(unmoved) == len(chosen) {
			return fmt.Errorf("--%s does not apply to %s; leave it out, or choose another analysis", flag.field,
				suggest.List(unmoved))
		}
		if len(unmoved) > 0 {
			fmt.Fprintf(c.log, "%s: warning: --%s does not apply to %s\n", source, flag.field, suggest.List(unmoved))
		}
	}
	return nil
}

// solve runs what was asked of one file. If some analyses fail it says why, and
// returns the results of the others with errReported.
func (q *request) solve(c console, files ...string) ([]*analysis.Result, error) {
	p, err := q.open(c, files...)
	if err != nil {
		return nil, err
	}
	return q.run(c, files[0], p)
}

func (q *request) run(c console, source string, p *projects.Project) (all []*analysis.Result, failure error) {
	if q.first && q.analysis == "" && len(p.Analyses) > 0 {
		q.analysis = p.Analyses[0].ID
	}
	chosen, err := q.choose(p)
	if err == nil {
		err = q.adjust(c, source, p, chosen)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	said := map[string]bool{}
	for _, a := range chosen {
		var latest study.Latest
		watched := analysis.Watch(c.withResultsSoFar(a.ID, &latest), func(early *analysis.Result) {
			latest = latest.With(early)
		})
		results, err := analysis.Run(watched, p, a)
		if errors.Is(err, context.Canceled) {
			return append(all, latest...), errors.New("ramify: interrupted")
		}
		if _, located := err.(projects.Problems); err != nil && !located {
			err = fmt.Errorf("analysis %q: %w", a.ID, err)
		}
		if err != nil && !said[err.Error()] {
			said[err.Error()] = true
			failure = errReported
			c.complain(source+": ", err)
		}
		for _, r := range results {
			for _, warning := range r.Warnings {
				fmt.Fprintf(c.log, "%s: analysis %q: warning: %s\n", source, a.ID, warning)
			}
			r.Warnings = append(r.Warnings, q.notes...)
		}
		all = append(all, results...)
		if q.onSolved != nil {
			q.onSolved(results)
		}
	}
	return all, failure
}

// withProgress reports on work that has taken more than a few seconds.
func (c console) withProgress(id string) context.Context {
	return c.withResultsSoFar(id, &study.Latest{})
}

// withResultsSoFar also reports the last of those.
func (c console) withResultsSoFar(id string, latest *study.Latest) context.Context {
	last := time.Now()
	return progress.With(c.ctx, func(done float64) {
		if time.Since(last) > 5*time.Second {
			last = time.Now()
			fmt.Fprintf(c.log, "%s: %.0f%% done\n", id, 100*done)
			if n := len(*latest); n > 0 {
				fmt.Fprintf(c.log, "%s: %s\n", id, (*latest)[n-1].Summary)
			}
		}
	})
}
