package analysis

import (
	"ramify/app/internal/study"
	"ramify/projects"
)

// Contain, when it is deferred, turns a panic into an error.
//
// Deprecated: Run, Survey and Why already do this for all that they call.
func Contain(err *error) { study.ReportPanic(recover(), err) }

// Methods lists the values of method for a kind of model.
//
// Deprecated: the methods belong to each kind of analysis, and an unknown one is refused with their list.
func Methods(modelKind string) []string {
	kind := study.KindNamed("mission")
	if modelKind == projects.PetriNet {
		kind = study.KindNamed("steady-state")
	}
	return kind.Form("method").Options(nil, nil)
}
