package analysis

import (
	"ramify/app/internal/study"
	"ramify/internal/lists"
	"ramify/projects"
)

// Kind describes a kind of analysis.
type Kind struct {
	Name, Title string
	// Settings are the fields that the window offers, in order.
	Settings []Setting
}

// Setting is one field of an analysis, by its name in the file.
type Setting struct{ Field, Label, Default string }

func describe(kind *study.Kind) Kind {
	settings := lists.Map(kind.Settings, func(setting study.Setting) Setting {
		form := setting.Form()
		return Setting{Field: form.Field, Label: form.Label, Default: form.Default}
	})
	return Kind{Name: kind.Name, Title: kind.Title, Settings: settings}
}

// Kinds lists the analyses that can be run. The first for each kind of model
// is its natural one.
func Kinds() []Kind { return lists.Map(study.Built(), describe) }

// KindNamed returns a kind that can be run.
func KindNamed(name string) (Kind, bool) {
	if kind := study.KindNamed(name); kind.Prepare != nil {
		return describe(kind), true
	}
	return Kind{}, false
}

// Natural returns the kind of analysis that a kind of model gets by default.
func Natural(modelKind string) (Kind, bool) {
	if kind := study.Natural(modelKind); kind != nil {
		return describe(kind), true
	}
	return Kind{}, false
}

// Suits reports whether the kind works on the given kind of model.
func (k Kind) Suits(modelKind string) bool { return study.KindNamed(k.Name).Suits(modelKind) }

// Takes reports whether the kind has a field.
func (k Kind) Takes(field string) bool { return study.KindNamed(k.Name).Takes(field) }

// Add appends an analysis of this kind to p, set up as far as can be guessed,
// and returns its id.
func (k Kind) Add(p *projects.Project, model string) string {
	return study.KindNamed(k.Name).Add(p, model)
}

// Underlying returns the analysis that a sweeps or compares, if it is of such a kind, or a.
func Underlying(p *projects.Project, a *projects.Analysis) *projects.Analysis {
	return study.Underlying(p, a)
}

// Wraps reports whether a kind runs another analysis.
func Wraps(kind string) bool { return study.KindNamed(kind).Wraps() }
