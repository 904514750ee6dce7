// Package analysis runs a project's analyses. The window, the command line and reports show the same
// Result. It does not use Fyne.
//
// This package is the public face. Each kind of analysis is one file under internal, in the package for
// its kind of model, and what they share is in app/internal/study.
package analysis

import (
	"context"
	"fmt"
	"slices"

	_ "ramify/app/analysis/internal/chains" // Each of these registers its kinds.
	_ "ramify/app/analysis/internal/lines"
	_ "ramify/app/analysis/internal/nets"
	"ramify/app/analysis/internal/sweeps"
	"ramify/app/analysis/internal/trees"
	"ramify/app/internal/study"
	"ramify/projects"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

type (
	// Result is the answer to one analysis.
	Result = study.Result
	// Value is one figure of a result.
	Value = study.Value
	// Values are written as one JSON object, in order.
	Values = study.Values
	// Tables are written as one JSON object, in order.
	Tables = study.Tables
	// Finding is a set of nodes with a weight for each, or a sequence of firings.
	Finding = study.Finding
	// Overview is what a diagram shows beside its nodes.
	Overview = study.Overview
)

// Watch returns a context in which a simulation hands its results so far to
// watch, on the solver's goroutine.
func Watch(ctx context.Context, watch func(*Result)) context.Context { return study.Watch(ctx, watch) }

// Survey finds the value of every node of a model, at the time of analysis a if
// that is about this model and has one, and otherwise in the long run. The time
// of an availability is a mission, and does not count.
func Survey(
	ctx context.Context, p *projects.Project, model string, a *projects.Analysis, focus string,
) (Overview, error) {
	return study.Survey(ctx, p, model, a, focus)
}

// Why explains the value that Survey gives a node, in lines: by its formula with
// the numbers put in, or else by what contributes most.
func Why(
	ctx context.Context, p *projects.Project, model string, a *projects.Analysis, node string,
) (lines []string, err error) {
	defer study.Contain(&err)
	m := p.Model(model)
	if !slices.Contains(append(m.NodeIDs(), m.Tops()...), node) {
		return nil, projects.NoSuch("node", node, m.NodeIDs())
	}
	if a != nil {
		a = Underlying(p, a)
	}
	return study.KindOf(m).Explain(study.WithCache(ctx), p, m, a, node)
}

// AddChain adds the Markov chain of a net to a project as a model of its own,
// with the crisp values as rates, and returns its id.
func AddChain(ctx context.Context, p *projects.Project, model string) (string, error) {
	m := p.Model(model)
	if add := study.KindOf(m).AddChain; add != nil {
		return add(ctx, p, m)
	}
	return "", fmt.Errorf("model %q is no Petri net; choose one", model)
}

// AddNet adds the Petri net of a fault tree or a moving-block line to a project, with an analysis, and returns its id.
func AddNet(p *projects.Project, model string) (string, error) {
	m := p.Model(model)
	if add := study.KindOf(m).AddNet; add != nil {
		return add(p, m)
	}
	return "", fmt.Errorf("model %q is neither a fault tree nor a moving-block line; choose one", model)
}

// Matrix returns a chain's generator, or for a discrete chain its matrix of one
// step, with a row for each state left. Entries are expressions, or with numeric
// set their crisp values. A delay that is not exponential is written out.
func Matrix(p *projects.Project, m *projects.Model, numeric bool) (*table.Table, error) {
	if matrix := study.KindOf(m).Matrix; matrix != nil {
		return matrix(p, m, numeric)
	}
	return nil, fmt.Errorf("model %q is a %s, and only a Markov chain has a matrix; choose another model or format",
		m.ID, m.Kind)
}

// AddRequirement gives an apportionment one more requirement, on a node or
// else on the tree's top. Its limit leaves room, so that there is a curve to see.
func AddRequirement(p *projects.Project, a *projects.Analysis, top string) {
	trees.AddRequirement(p, a, top)
}

// SweepAround proposes values for a parameter: half to twice its present one.
func SweepAround(p *projects.Project, name string) projects.Entry[projects.Numbers] {
	return sweeps.SweepAround(p, name)
}

// Outline returns a membership function as a curve, up one flank and down the other.
func Outline(name string, cuts []fuzzy.Cut) chart.Series { return study.Outline(name, cuts) }

// Within returns the area under a membership function that lies at or below a limit.
func Within(name string, cuts []fuzzy.Cut, limit float64) chart.Series {
	return study.Within(name, cuts, limit)
}
