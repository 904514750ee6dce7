package study

import (
	"cmp"
	"fmt"
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
)

// Kind is all that there is to a kind of analysis. Its own file registers it, and from that it is
// read from files, offered in the window, run from the command line, and swept.
type Kind struct {
	// Name is the kind as a file writes it.
	Name, Title string
	// Subject is the kind of model that it works on. One that has none runs another analysis.
	Subject string
	// Page names that of the manual, unless it is its model's or has a heading for it.
	Page string
	// Order places it in the menus. The first of those with one subject is that subject's natural analysis.
	Order int
	// Settings are the fields that it takes, in the order in which the window offers them.
	Settings []Setting
	// Prepare checks all that can be checked quickly, and returns a task for each result. It is nil for
	// a kind that the format names and that this version cannot solve.
	Prepare func(*Job) []Task
	// Also holds how it is prepared for kinds of model other than its subject.
	Also map[string]func(*Job) []Task
	// TakesAll is set if, given no model, it is about all of its subject together.
	TakesAll bool
	// Start, if it is set, fills in a new analysis so that it runs at once.
	Start func(*projects.Project, *projects.Analysis)
	// NeedsSettings is set if it cannot run on its defaults alone.
	NeedsSettings bool
	// DrawsDistributions is set if it takes a parameter from its distribution, and not from its value.
	DrawsDistributions bool
	// Allocates is set if its answer is a table of values for parameters, which can be kept as a scenario.
	Allocates bool

	// Diagram tells what the model's diagram shows while the analysis is chosen.
	Diagram DiagramValues
	// OffersMembership keeps the window's tab of membership functions open with no node selected.
	OffersMembership bool
	// LacksTop is set if its result does not show the top's own membership function. The window adds that.
	LacksTop bool
}

// DiagramValues is what the nodes of a diagram show.
type DiagramValues int

const (
	// AtItsTime are the probabilities at the analysis's time, or in the long run if it has none.
	AtItsTime DiagramValues = iota
	// OnTimeline are those at a time that the user chooses along its curves. Its own time is a mission.
	OnTimeline
	// MissionMeans are the means over its mission, which are found beside the analysis.
	MissionMeans
	// OwnMeans are the means that its result holds.
	OwnMeans
	// WithFrequencies are the probabilities at its time, and beside them the frequencies.
	WithFrequencies
	// NoValues is for an analysis beside which none would mean much.
	NoValues
)

// kinds is written only while the program is initialised.
var kinds []*Kind

// Register adds a kind of analysis. Its file calls this from init.
func Register(d Kind) {
	fields := lists.Map(d.Settings, func(f Setting) string { return f.Form().Field })
	for _, field := range fields {
		if _, exists := analysisFields[field]; !exists {
			panic(fmt.Sprintf("the analysis %s has the setting %q, and projects.Analysis has no such field", d.Name,
				field))
		}
	}
	element.DeclareAnalysis(d.Name, element.AnalysisKind{Subject: d.Subject, Fields: fields})
	kinds = append(kinds, &d)
	slices.SortStableFunc(kinds, func(a, b *Kind) int { return cmp.Compare(a.Order, b.Order) })
}

// Built lists the kinds that can be run, in their order.
func Built() []*Kind {
	return lists.Filter(kinds, func(d *Kind) bool { return d.Prepare != nil })
}

// KindNamed returns a kind. For a name that the format does not have, all its fields are empty.
func KindNamed(name string) *Kind {
	for _, d := range kinds {
		if d.Name == name {
			return d
		}
	}
	return &Kind{}
}

// Natural returns the kind of analysis that a kind of model gets by default, or nil.
func Natural(modelKind string) *Kind {
	for _, d := range Built() {
		if d.IsMadeFor(modelKind) {
			return d
		}
	}
	return nil
}

// Wraps reports whether the kind runs another analysis.
func (d *Kind) Wraps() bool { return d.Name != "" && d.Subject == "" }

// IsMadeFor reports whether a kind of model is its subject, or is solved as that.
func (d *Kind) IsMadeFor(modelKind string) bool {
	return d.Subject != "" && d.Subject == cmp.Or(ModelNamed(modelKind).SolvedAs, modelKind)
}

// Suits reports whether it works on a kind of model.
func (d *Kind) Suits(modelKind string) bool {
	return d.Subject == "" || d.IsMadeFor(modelKind) || d.Also[modelKind] != nil
}

// Form returns one of its settings. For a field that it does not take, that is empty.
func (d *Kind) Form(field string) Form {
	for _, setting := range d.Settings {
		if form := setting.Form(); form.Field == field {
			return form
		}
	}
	return Form{}
}

// Takes reports whether it has a setting.
func (d *Kind) Takes(field string) bool { return d.Form(field).Field != "" }

// Add appends an analysis of this kind to p, set up as far as can be guessed, and returns its id.
func (d *Kind) Add(p *projects.Project, model string) string {
	a := projects.Analysis{ID: projects.FreshName(d.Name, p.ReservedNames("analysis")), Kind: d.Name, Model: model}
	timed := lists.Find(p.Analyses, func(other *projects.Analysis) bool {
		return other.Model == model && other.Time != ""
	})
	if timed != nil && ModelNamed(d.Subject).SharesTime && d.Takes("time") {
		a.Time = timed.Time
	}
	if d.Start != nil {
		d.Start(p, &a)
	}
	p.Analyses = append(p.Analyses, a)
	return a.ID
}

// Underlying returns the analysis that a sweeps or compares, or the first that it allocates for, or else a.
func Underlying(p *projects.Project, a *projects.Analysis) *projects.Analysis {
	id := a.Of
	if id == "" && len(a.Requirements) > 0 {
		id = a.Requirements[0].Of
	}
	if of := p.Analysis(id); KindNamed(a.Kind).Wraps() && of != nil {
		return of
	}
	return a
}

// ModelsOf lists the models that an analysis, or the one that it runs, is about.
func ModelsOf(p *projects.Project, a *projects.Analysis) []string {
	a = Underlying(p, a)
	if kind := KindNamed(a.Kind); a.Model == "" && kind.TakesAll {
		return lists.Filter(p.ModelIDs(), func(id string) bool { return p.Model(id).Kind == kind.Subject })
	}
	return []string{a.Model}
}

// IsFirstHand reports whether an analysis is about a model itself, and not by running another.
func IsFirstHand(p *projects.Project, a *projects.Analysis, model string) bool {
	return a.Model == model || !KindNamed(a.Kind).Wraps() && slices.Contains(ModelsOf(p, a), model)
}
