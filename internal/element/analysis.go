package element

import (
	"maps"
	"slices"
)

// AnalysisKind is what the project file must know of a kind of analysis. Each is defined above package
// projects, together with its solution, and is declared from there.
type AnalysisKind struct {
	// Subject is the kind of model that it works on, and is empty if it runs another analysis.
	Subject string
	// Fields are those that it takes.
	Fields []string
}

// analysisKinds is written only while the program is initialised. It stays empty in a program that
// reads projects and solves none.
var analysisKinds = map[string]AnalysisKind{}

// DeclareAnalysis adds a kind.
func DeclareAnalysis(name string, kind AnalysisKind) { analysisKinds[name] = kind }

// AnalysisNamed returns a kind that has been declared.
func AnalysisNamed(name string) (AnalysisKind, bool) {
	kind, declared := analysisKinds[name]
	return kind, declared
}

// AnalysisNames lists the kinds that have been declared, in alphabetical order.
func AnalysisNames() []string { return slices.Sorted(maps.Keys(analysisKinds)) }
