package document

import (
	"context"
	"sync/atomic"
	"time"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/projects"
)

// Outcome is the latest that is known of an analysis.
type Outcome struct {
	// project is the state that was last solved, to an answer or to Err.
	project *projects.Project
	Err     error
	// Results are the last that were had, so are out of date if there is an error.
	Results []*analysis.Result
	// Partial is the state that results are of, while they are still being refined or added to.
	Partial *projects.Project
	Took    time.Duration
	Slow    bool
}

// Live keeps the problems, the values on the diagram and the chosen analysis in
// step with the project.
type Live struct {
	// Frequencies asks for those of a tree's nodes, whatever the analysis.
	Frequencies bool
	doc         *Document
	// post runs a function on the window's thread, where all methods and all of the listener are called.
	post     func(func())
	listener Listener
	// An analysis that has taken longer than Patience waits for Run after an edit.
	Patience                                             time.Duration
	checkRunner, surveyRunner, SolveRunner, verifyRunner Runner

	Problems projects.Problems
	// Points are those for a reviewer, and Misses the records that the state verified does not reproduce.
	Points, Misses projects.Problems
	verified       *projects.Project
	outcomes       map[string]*Outcome
	// Focus is the membership function of the selected node.
	Focus *analysis.Result
	// Overview is the latest survey.
	Overview *analysis.Overview
	// SurveyStale and Late are set once a wait has been long enough to show.
	SurveyStale, Late bool
	Done              float64
	began             time.Time

	checked          *projects.Project
	surveyed, solved Question
}

// Listener is told when there is something new to show.
type Listener struct {
	// OnSolved follows the end of an analysis. OnResults follows any other change to a result or a survey.
	OnProblems, OnSolved, OnResults, OnProgress func()
	// OnUnverified is called when an edit has outdated the check of the recorded results.
	OnUnverified func()
}

// Question is what a runner was last asked.
type Question struct {
	Project               *projects.Project
	model, analysis, node string
	moment                projects.Value
	frequencies           bool
}

// Ask replaces q, and reports whether the answer could differ.
func (q *Question) Ask(next Question) bool {
	old := *q
	*q = next
	if old.Project == nil || !old.Project.SameResults(next.Project) {
		return true
	}
	old.Project = next.Project
	return old != next
}

func NewLive(base context.Context, d *Document, post func(func()), patience time.Duration, told Listener) *Live {
	l := &Live{doc: d, post: post, listener: told, Patience: patience, outcomes: map[string]*Outcome{}}
	l.checkRunner = NewRunner(base, post, nil)
	l.verifyRunner = NewRunner(base, post, nil)
	l.surveyRunner = NewRunner(base, post, func() {
		l.SurveyStale = true
		told.OnResults()
	})
	l.SolveRunner = NewRunner(base, post, func() {
		l.Late = true
		l.dropOldError()
		told.OnResults()
	})
	return l
}

func (l *Live) Busy() bool {
	return l.checkRunner.Busy() || l.surveyRunner.Busy() || l.SolveRunner.Busy() || l.verifyRunner.Busy()
}

func (l *Live) Stop() {
	l.checkRunner.Stop()
	l.verifyRunner.Stop()
	l.surveyRunner.Stop()
	l.SolveRunner.Stop()
}

// Follow starts whatever the project and the user's place call for.
func (l *Live) Follow(at Place, node string, moment projects.Value) {
	p := l.doc.Shown()
	l.followProblems(p)
	if l.verified != nil && !l.verified.SameResults(l.doc.Project) {
		l.verified = nil
		l.Misses = nil
		l.listener.OnUnverified()
	}
	l.followDiagram(Question{
		Project: p, model: at.Model, analysis: at.Analysis, node: node, moment: moment, frequencies: l.Frequencies,
	})
	l.followAnalysis(p, at.Analysis)
}

func (l *Live) followProblems(p *projects.Project) {
	// The points for a reviewer depend on notes and sources too.
	if l.checked != nil && l.checked.SameMeaning(p) {
		return
	}
	l.checked = p
	l.checkRunner.Start(func(context.Context) func() {
		problems := analysis.Check(p)
		points := p.Review()
		return func() {
			l.Problems = problems
			l.Points = points
			l.listener.OnProblems()
		}
	})
}

func (l *Live) followDiagram(next Question) {
	old := l.surveyed
	if !l.surveyed.Ask(next) {
		return
	}
	if old.node != next.node || old.model != next.model {
		l.Focus = nil
	}
	if old.model != next.model {
		l.Overview = nil
	}
	l.survey(next)
}

func (l *Live) followAnalysis(p *projects.Project, id string) {
	o := l.Outcome(id)
	other := l.solved.analysis != id
	if l.SolveRunner.Busy() && time.Since(l.began) > l.Patience {
		l.Outcome(l.solved.analysis).Slow = true
	}
	if !l.solved.Ask(Question{Project: p, analysis: id}) {
		return
	}
	wanted := p.Analysis(id) != nil && !o.Slow && !o.Answers(p)
	if other || !wanted {
		l.SolveRunner.Stop()
		l.Late = true
		l.dropOldError()
	}
	if wanted {
		l.Solve()
	}
}

// Verify finds the recorded results that the document does not reproduce, and then calls done.
func (l *Live) Verify(done func()) {
	p := l.doc.Project
	l.verifyRunner.Start(func(ctx context.Context) func() {
		misses, _ := analysis.Verify(ctx, p) // It fails only when it is cancelled, and is then not delivered.
		return func() {
			l.Misses = misses
			l.verified = p
			done()
			l.listener.OnProblems()
		}
	})
}

// Record makes the edit that records the results. These then need no check.
func (l *Live) Record(edit func()) {
	l.verifyRunner.Stop()
	l.Misses = nil
	edit()
	l.verified = l.doc.Project
}

func (l *Live) Outcome(id string) *Outcome {
	if l.outcomes[id] == nil {
		l.outcomes[id] = &Outcome{}
	}
	return l.outcomes[id]
}

// dropOldError forgets why the chosen analysis failed, if the project has changed since and no new answer is at hand.
func (l *Live) dropOldError() {
	if o := l.Outcome(l.solved.analysis); o.Err != nil && !o.Answers(l.solved.Project) {
		o.project = nil
		o.Err = nil
	}
}

func (o *Outcome) Answers(p *projects.Project) bool {
	return o.project != nil && o.project.SameResults(p)
}

func (l *Live) survey(q Question) {
	l.surveyRunner.Start(func(ctx context.Context) func() {
		when := q.Project.Analysis(q.analysis)
		if q.moment != "" {
			when = &projects.Analysis{Model: q.model, Time: q.moment}
		}
		if q.frequencies {
			ctx = study.AskingFrequencies(ctx)
		}
		overview, err := analysis.Survey(ctx, q.Project, q.model, when, q.node)
		return func() {
			if q.model != l.surveyed.model {
				return
			}
			if err != nil && overview.Values == nil {
				overview.Caption = "No values: " + figure.FirstLine(err)
			}
			l.SurveyStale = false
			if q.node == l.surveyed.node {
				l.Focus = overview.Focus
			}
			l.Overview = &overview
			l.listener.OnResults()
		}
	})
}

// Solve runs the chosen analysis.
func (l *Live) Solve() {
	q := l.solved
	l.Done = 0
	l.began = time.Now()
	l.SolveRunner.Start(func(ctx context.Context) func() {
		began := time.Now()
		reported := began
		watched, stopWatching := l.watch(ctx, q)
		defer stopWatching()
		results, err := analysis.Run(progress.With(watched, func(done float64) {
			if time.Since(reported) > Grace {
				reported = time.Now()
				l.post(func() {
					if ctx.Err() == nil {
						l.Done = done
						l.listener.OnProgress()
					}
				})
			}
		}), q.Project, q.Project.Analysis(q.analysis))
		took := time.Since(began)
		return func() {
			o := l.Outcome(q.analysis)
			o.project = q.Project
			o.Partial = nil
			o.Err = err
			l.Late = false
			if err == nil {
				o.Results = results
				o.Took = took
				o.Slow = took > l.Patience
			}
			l.listener.OnSolved()
		}
	})
}

// watch returns a context that shows the results so far, no more often than the eye can follow. The function that it
// returns must be called before the final results are delivered.
func (l *Live) watch(ctx context.Context, q Question) (context.Context, func()) {
	watching, stop := context.WithCancel(ctx)
	var newest atomic.Pointer[study.Latest]
	var isDue atomic.Bool
	var latest study.Latest
	show := func() {
		isDue.Store(false)
		if o := l.Outcome(q.analysis); watching.Err() == nil {
			o.project = nil
			o.Err = nil
			o.Results = *newest.Load()
			o.Partial = q.Project
			l.listener.OnResults()
		}
	}
	return analysis.Watch(ctx, func(early *analysis.Result) {
		latest = latest.With(early)
		newest.Store(new(latest))
		if !isDue.Swap(true) {
			time.AfterFunc(Grace, func() {
				if watching.Err() == nil {
					l.post(show)
				}
			})
		}
	}), stop
}

// Cancel stops the analysis, which then waits for Run. What it has found so far is kept.
func (l *Live) Cancel() {
	if l.SolveRunner.Busy() {
		l.SolveRunner.Stop()
		l.Outcome(l.solved.analysis).Slow = true
	}
}
