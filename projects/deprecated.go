package projects

import (
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
)

// GateFields lists the numbers that some gate takes.
//
// Deprecated: Gate.Fields tells which of them a gate has.
var GateFields = lists.Map(element.GateNumbers, func(number element.GateNumber) string { return number.Field })

// Subject returns the kind of model that a kind of analysis works on, and
// whether the format has such an analysis.
//
// Deprecated: use analysis.KindNamed and Kind.Suits. A program that does not import package analysis
// is told only of the kinds that the first release had.
func Subject(analysisKind string) (modelKind string, known bool) {
	if kind, declared := element.AnalysisNamed(analysisKind); declared {
		return kind.Subject, true
	}
	for subject, kinds := range firstAnalyses {
		if slices.Contains(kinds, analysisKind) {
			return subject, true
		}
	}
	return "", false
}

// firstAnalyses is what Subject answered in the first release. Nothing is ever added to it.
var firstAnalyses = map[string][]string{
	FaultTree:   {"probability", "apportion", "cut-sets", "importance", "mission", "mttf", "uncertainty", "sil"},
	Markov:      {"availability", "sensitivity"},
	PetriNet:    {"structure", "reachability", "timed-bounds", "transient", "steady-state", "first-passage"},
	MovingBlock: {"emergency-brake", "headway"},
	"":          {"sweep", "scenarios"},
}
