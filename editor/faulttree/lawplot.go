package faulttree

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/editor"
	"ramify/internal/columns"
	"ramify/internal/element"
	"ramify/projects"
	"ramify/solvers/expr"
	solver "ramify/solvers/faulttree"
	"ramify/widgets"
	"ramify/widgets/chart"
)

// A law's plot has so many points, and spans so many of its tests or of its time constants.
const lawPoints, lawSpans = 361, 3

// spanOf returns a time over which a law shows its shape, or 0 if it has none to show.
func spanOf(scope *expr.Scope, e *solver.Event) float64 {
	switch {
	case e.Law.IsTested():
		return e.First + (lawSpans-0.5)*scope.Crisp(e.Args[1])
	case e.Law == solver.Repairable:
		return 2 * lawSpans / (scope.Crisp(e.Args[0]) + scope.Crisp(e.Args[1]))
	case e.Law == solver.Exponential:
		return lawSpans / scope.Crisp(e.Args[0])
	case e.Law == solver.Weibull:
		return lawSpans * scope.Crisp(e.Args[1])
	}
	return 0
}

// plotLaw returns a row with the event's own Q(t), unless its law is constant or has a problem.
func plotLaw(p *projects.Project, e *projects.Event) []widgets.Row {
	scope := p.Scope()
	alone := &projects.Model{Kind: projects.FaultTree, Events: []projects.Event{{ID: e.ID, Law: e.Law}}}
	tree, problems := p.Tree(alone, scope, []string{e.ID})
	if problems.Err() != nil || len(tree.Events) != 1 {
		return nil
	}
	span := spanOf(scope, &tree.Events[0])
	s, err := solver.NewSolver(context.Background(), &tree.Tree, scope)
	if err != nil || !(span > 0 && span < solver.LongRun) {
		return nil
	}
	times := floats.Span(make([]float64, lawPoints), 0, span)
	rows, err := s.Curves([]int{0}).At(times)
	if err != nil {
		return nil
	}
	c := &chart.Chart{
		Title:  "Unavailability Q(t)",
		X:      chart.Axis{Label: "Time (" + p.Unit() + ")"},
		Series: []chart.Series{{X: times, Y: slices.Concat(rows...)}},
	}
	preview := widgets.Input{Kind: widgets.Preview, Value: fmt.Sprint(span, floats.Sum(c.Series[0].Y)), Chart: c}
	return []widgets.Row{{Key: "plot", Inputs: []widgets.Input{preview}}}
}

// enablerRow offers that for an event which could have a frequency of its own.
func enablerRow(s editor.Sheet, m *projects.Model, e *projects.Event) []widgets.Row {
	law := element.LawOf(e)
	unsuited := []solver.Law{solver.Never, solver.Fixed, solver.Frequency}
	if !e.Enabler && law != nil && slices.Contains(unsuited, law.Law) {
		return nil
	}
	tick := widgets.Tick("is never the last failure", e.Enabler, func(on bool) error {
		return s.Change("enabler", func(p *projects.Project) error {
			columns.SetEnabler(p.Model(m.ID), p.Model(m.ID).Event(e.ID), on)
			return nil
		})
	})
	return []widgets.Row{s.Row("Enabler", "enabler", tick)}
}
