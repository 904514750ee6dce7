package results

import (
	"fyne.io/fyne/v2"

	"ramify/app/analysis"
	"ramify/app/internal/study"
)

// This file puts values on the diagram.

// What the nodes of a tree may show, as the menu words it.
const (
	AsSuits       = "Show what suits the analysis"
	Probabilities = "Show the unavailability Q"
	Frequencies   = "Show the failure frequency w"
	Both          = "Show both Q and w"
)

// NodeFigures is the preference that holds the choice.
const NodeFigures = "nodes show"

// ChosenFigures returns what the user has chosen for the nodes of a tree.
func ChosenFigures(preferences fyne.Preferences) string {
	return preferences.StringWithFallback(NodeFigures, AsSuits)
}

// DiagramValues returns the analysis's own values if it has any, and otherwise the survey's.
func (r *Panel) DiagramValues() (values *analysis.Overview, stale bool) {
	if r.Result != nil && r.Result.Diagram != nil && r.Result.Model == r.w.Place.Model {
		return r.Result.Diagram, r.Stale
	}
	return r.w.Live.Overview, r.w.Live.SurveyStale
}

// DrawValues puts them on the diagram.
func (r *Panel) DrawValues() {
	w := r.w
	overview, stale := r.DiagramValues()
	chosen := ChosenFigures(w.App.Preferences())
	isDrawn := overview == r.drawn && r.drawnOn == w.Place.Model && r.drawnAs == chosen
	switch {
	case overview == nil || isDrawn:
	case chosen == Probabilities:
		w.Canvas.ShowValues(overview.Values, overview.Shares, overview.Caption)
	case chosen == Frequencies && overview.FrequencyCaption != "":
		w.Canvas.ShowValues(overview.Frequencies, nil, overview.FrequencyCaption)
	default:
		w.Canvas.ShowValues(overview.Values, overview.Shares, study.CaptionOfBoth(overview))
		w.Canvas.ShowFrequencies(overview.Frequencies)
	}
	r.drawn = overview
	r.drawnOn = w.Place.Model
	r.drawnAs = chosen
	w.Canvas.Dim(stale)
}
