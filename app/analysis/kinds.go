package analysis

import (
	"slices"

	"ramify/projects"
)

// Kind describes a kind of analysis.
type Kind struct {
	Name, Title string
	// Settings are the fields that the window offers, in order.
	Settings []Setting

	// prepare checks everything that can be checked quickly, and returns one
	// task for each result.
	prepare func(*job) []task
	// start fills in a new analysis so that it runs at once, if it can.
	start func(*projects.Project, *projects.Analysis)
}

// Setting is one field of an analysis, by its name in the file.
type Setting struct{ Field, Label, Default string }

// Kinds lists the analyses that can be run. The first for each kind of model
// is its natural one.
func Kinds() []Kind {
	return []Kind{
		probabilityKind(), cutSetsKind(), importanceKind(), missionKind(), mttfKind(), silKind(), uncertaintyKind(),
		apportionKind(), availabilityKind(), sensitivityKind(),
		steadyStateKind(), transientKind(), firstPassageKind(), timedBoundsKind(), reachabilityKind(), structureKind(),
		brakeKind(), headwayKind(), sweepKind(), scenariosKind(),
	}
}

// KindNamed returns a kind that can be run.
func KindNamed(name string) (Kind, bool) {
	kinds := Kinds()
	if i := slices.IndexFunc(kinds, func(k Kind) bool { return k.Name == name }); i >= 0 {
		return kinds[i], true
	}
	return Kind{}, false
}

// Suits reports whether the kind works on the given kind of model.
func (k Kind) Suits(modelKind string) bool {
	subject, _ := projects.Subject(k.Name)
	return subject == "" || subject == modelKind
}

// Takes reports whether the kind has a field.
func (k Kind) Takes(field string) bool {
	return slices.ContainsFunc(k.Settings, func(s Setting) bool { return s.Field == field })
}

// Add appends an analysis of this kind to p, set up as far as can be guessed,
// and returns its id.
func (k Kind) Add(p *projects.Project, model string) string {
	a := projects.Analysis{ID: projects.FreshName(k.Name, p.ReservedNames("analysis")), Kind: k.Name, Model: model}
	i := slices.IndexFunc(p.Analyses, func(other projects.Analysis) bool {
		return other.Model == model && other.Time != ""
	})
	if i >= 0 && k.Suits(projects.FaultTree) && k.Takes("time") {
		a.Time = p.Analyses[i].Time
	}
	if k.start != nil {
		k.start(p, &a)
	}
	p.Analyses = append(p.Analyses, a)
	return a.ID
}

// Natural returns the kind of analysis that a kind of model gets by default.
func Natural(modelKind string) (Kind, bool) {
	for _, k := range Kinds() {
		if subject, _ := projects.Subject(k.Name); subject == modelKind {
			return k, true
		}
	}
	return Kind{}, false
}

// Underlying returns the analysis that a sweeps or compares, if it is of such a kind, or a.
func Underlying(p *projects.Project, a *projects.Analysis) *projects.Analysis {
	if swept := p.Analysis(a.Of); Wraps(a.Kind) && swept != nil {
		return swept
	}
	return a
}

// Wraps reports whether a kind runs another analysis.
func Wraps(kind string) bool {
	subject, known := projects.Subject(kind)
	return known && subject == ""
}
