package study

import (
	"context"
	"slices"

	"ramify/projects"
	"ramify/widgets/table"
)

// ModelKind is what is worked out for a kind of model apart from its analyses. Any function may be nil.
type ModelKind struct {
	Name string
	// SolvedAs, if it is set, is another kind whose analyses all work on this one.
	SolvedAs string
	// SharesTime is set if a new analysis takes its time from an earlier one of the same model.
	SharesTime bool
	// Page names that of the manual which describes it.
	Page string
	// Assumes lists what every solution of it takes for granted, in sentences for a report.
	Assumes []string
	// Survey finds the values for its diagram. Focus is the node that is selected, if one is.
	Survey func(ctx context.Context, j *Job, focus string) (Overview, error)
	// Explain says in lines where the value of a node comes from. The analysis may be nil.
	Explain func(
		ctx context.Context, p *projects.Project, m *projects.Model, a *projects.Analysis, node string,
	) ([]string, error)
	// AddNet and AddChain add a model that behaves alike to the project, and return its id.
	AddNet   func(p *projects.Project, m *projects.Model) (string, error)
	AddChain func(ctx context.Context, p *projects.Project, m *projects.Model) (string, error)
	// AddTree and AddDiagram do so with a fault tree and a block diagram.
	AddTree, AddDiagram func(p *projects.Project, m *projects.Model) (string, error)
	// Matrix returns its matrix of rates or probabilities, as expressions or as numbers.
	Matrix func(p *projects.Project, m *projects.Model, numeric bool) (*table.Table, error)
}

// modelKinds is written only while the program is initialised.
var modelKinds = map[string]ModelKind{}

// RegisterModel adds a kind of model. The package of its analyses calls this from init.
func RegisterModel(kind ModelKind) { modelKinds[kind.Name] = kind }

// ModelNamed returns a kind of model. For one that has no analyses, all its fields are empty.
func ModelNamed(name string) ModelKind { return modelKinds[name] }

// KindOf returns the kind of a model, which may be nil.
func KindOf(m *projects.Model) ModelKind {
	if m == nil {
		return ModelKind{}
	}
	return ModelNamed(m.Kind)
}

// Survey finds the value of every node of a model: as the analysis a has them, if that is about this
// model, and otherwise in the long run.
func Survey(
	ctx context.Context, p *projects.Project, model string, a *projects.Analysis, focus string,
) (o Overview, err error) {
	defer Contain(&err)
	j := &Job{
		Project:  p,
		Scope:    p.Scope(),
		Spec:     &projects.Analysis{ID: model},
		Model:    p.Model(model),
		Problems: p.CheckUnits(),
	}
	if a != nil {
		a = Underlying(p, a)
	}
	if a != nil && slices.Contains(ModelsOf(p, a), model) && KindNamed(a.Kind).Diagram != OnTimeline {
		j.Spec = a
	}
	if survey := KindOf(j.Model).Survey; survey != nil {
		return survey(WithCache(ctx), j, focus)
	}
	return o, nil
}
