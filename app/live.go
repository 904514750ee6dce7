package app

import (
	"context"
	"time"

	"ramify/app/analysis"
	"ramify/internal/progress"
	"ramify/projects"
)

// outcome is the latest that is known of an analysis.
type outcome struct {
	// project is the state that was last solved, to an answer or to err.
	project *projects.Project
	err     error
	// results are the last that were had, so are out of date if there is an error.
	results []*analysis.Result
	// partial is the state that results are of, while a simulation is still refining them.
	partial *projects.Project
	took    time.Duration
	slow    bool
}

// live keeps the problems, the values on the diagram and the chosen analysis in
// step with the project.
type live struct {
	w                                   *window
	checker, surveyor, solver, verifier runner

	problems projects.Problems
	// points are those for a reviewer, and misses the records that the state verified does not reproduce.
	points, misses projects.Problems
	verified       *projects.Project
	outcomes       map[string]*outcome
	// focus is the membership function of the selected node.
	focus *analysis.Result
	// overview is the latest survey, and drawn is the one on the diagram.
	overview, drawn *analysis.Overview
	// surveyStale and late are set once a wait has been long enough to show.
	surveyStale, late bool
	done              float64
	began             time.Time

	checked          *projects.Project
	surveyed, solved question
}

// question is what a runner was last asked.
type question struct {
	project               *projects.Project
	model, analysis, node string
	moment                projects.Value
}

// ask replaces q, and reports whether the answer could differ.
func (q *question) ask(next question) bool {
	old := *q
	*q = next
	if old.project == nil || !old.project.SameResults(next.project) {
		return true
	}
	old.project = next.project
	return old != next
}

func newLive(w *window) *live {
	l := &live{w: w, outcomes: map[string]*outcome{}}
	l.checker = runner{post: w.post, late: func() {}}
	l.verifier = l.checker
	l.surveyor = runner{post: w.post, late: func() {
		l.surveyStale = true
		w.showResults()
	}}
	l.solver = runner{post: w.post, late: func() {
		l.late = true
		l.dropOldError()
		w.showResults()
	}}
	return l
}

func (l *live) busy() bool {
	return l.checker.busy() || l.surveyor.busy() || l.solver.busy() || l.verifier.busy()
}

func (l *live) stop() {
	l.checker.stop()
	l.verifier.stop()
	l.surveyor.stop()
	l.solver.stop()
}

// follow starts whatever the project and the user's place call for.
func (l *live) follow(p *projects.Project, at place, node string, moment projects.Value) {
	// The points for a reviewer depend on notes and sources too.
	if l.checked == nil || !l.checked.SameMeaning(p) {
		l.checked = p
		l.checker.start(func(context.Context) func() {
			problems := analysis.Check(p)
			points := p.Review()
			return func() {
				l.problems = problems
				l.points = points
				l.w.showProblems()
			}
		})
	}
	if l.verified != nil && !l.verified.SameResults(l.w.doc.project) {
		l.verified = nil
		l.misses = nil
		l.w.banner.say("", false)
	}
	old := l.surveyed
	if l.surveyed.ask(question{project: p, model: at.model, analysis: at.analysis, node: node, moment: moment}) {
		if old.node != node || old.model != at.model {
			l.focus = nil
		}
		if old.model != at.model {
			l.overview = nil
			l.drawn = nil
		}
		l.survey(l.surveyed)
	}
	o := l.outcome(at.analysis)
	other := l.solved.analysis != at.analysis
	if l.solver.busy() && time.Since(l.began) > l.w.patience {
		l.outcome(l.solved.analysis).slow = true
	}
	if l.solved.ask(question{project: p, analysis: at.analysis}) {
		wanted := p.Analysis(at.analysis) != nil && !o.slow && !o.answers(p)
		if other || !wanted {
			l.solver.stop()
			l.late = true
			l.dropOldError()
		}
		if wanted {
			l.solve()
		}
	}
}

func (l *live) outcome(id string) *outcome {
	if l.outcomes[id] == nil {
		l.outcomes[id] = &outcome{}
	}
	return l.outcomes[id]
}

// dropOldError forgets why the chosen analysis failed, if the project has changed since and no new answer is at hand.
func (l *live) dropOldError() {
	if o := l.outcome(l.solved.analysis); o.err != nil && !o.answers(l.solved.project) {
		o.project = nil
		o.err = nil
	}
}

func (o *outcome) answers(p *projects.Project) bool {
	return o.project != nil && o.project.SameResults(p)
}

func (l *live) survey(q question) {
	l.surveyor.start(func(ctx context.Context) func() {
		when := q.project.Analysis(q.analysis)
		if q.moment != "" {
			when = &projects.Analysis{Model: q.model, Time: q.moment}
		}
		overview, err := analysis.Survey(ctx, q.project, q.model, when, q.node)
		return func() {
			if q.model != l.surveyed.model {
				return
			}
			if err != nil && overview.Values == nil {
				overview.Caption = "No values: " + firstLine(err)
			}
			l.surveyStale = false
			if q.node == l.surveyed.node {
				l.focus = overview.Focus
			}
			l.overview = &overview
			l.w.showResults()
		}
	})
}

// solve runs the chosen analysis.
func (l *live) solve() {
	q := l.solved
	l.done = 0
	l.began = time.Now()
	l.solver.start(func(ctx context.Context) func() {
		began := time.Now()
		reported, shown := began, began
		watched := analysis.Watch(ctx, func(early *analysis.Result) {
			if time.Since(shown) > grace {
				shown = time.Now()
				l.w.post(func() {
					if o := l.outcome(q.analysis); ctx.Err() == nil {
						o.project = nil
						o.err = nil
						o.results = []*analysis.Result{early}
						o.partial = q.project
						l.w.showResults()
					}
				})
			}
		})
		results, err := analysis.Run(progress.With(watched, func(done float64) {
			if time.Since(reported) > grace {
				reported = time.Now()
				l.w.post(func() {
					if ctx.Err() == nil {
						l.done = done
						l.w.showStatus()
					}
				})
			}
		}), q.project, q.project.Analysis(q.analysis))
		took := time.Since(began)
		return func() {
			o := l.outcome(q.analysis)
			o.project = q.project
			o.partial = nil
			o.err = err
			l.late = false
			if err == nil {
				o.results = results
				o.took = took
				o.slow = took > l.w.patience
			}
			l.w.showInspector()
			l.w.showResults()
		}
	})
}

// draw puts the analysis's own values on the diagram if it has any, and otherwise the survey's.
func (l *live) draw(r *analysis.Result, stale bool) {
	overview := l.overview
	if r != nil && r.Diagram != nil && r.Model == l.surveyed.model {
		overview = r.Diagram
	} else {
		stale = l.surveyStale
	}
	if overview != nil && overview != l.drawn {
		l.drawn = overview
		l.w.canvas.ShowValues(overview.Values, overview.Shares, overview.Caption)
	}
	l.w.canvas.Dim(stale)
}

// cancel stops the analysis, which then waits for Run.
func (l *live) cancel() {
	if l.solver.busy() {
		l.solver.stop()
		l.outcome(l.solved.analysis).slow = true
	}
}
