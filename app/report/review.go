package report

import (
	"fmt"
	"slices"
	"strings"

	"ramify/app/analysis"
	"ramify/internal/lists"
)

func (w *writer) review() {
	outcomes := w.outcomes
	misses := analysis.Misses(w.project.Recorded, outcomes)
	if len(w.project.Recorded) > 0 && misses == nil {
		w.Say(Body, "The results recorded in the file are reproduced.")
	}
	g := grid{headings: []string{"Element", "Point"}}
	for _, problem := range slices.Concat(misses, analysis.Check(w.project), w.project.Review()) {
		g.rows = append(g.rows, []string{
			strings.TrimSuffix(problem.Error(), ": "+problem.Cause.Error()),
			problem.Cause.Error(),
		})
	}
	listed := map[string]bool{}
	for _, row := range g.rows {
		listed[row[0]+": "+row[1]] = true
	}
	for _, o := range slices.Concat(outcomes, w.added) {
		for _, point := range doubts(o) {
			if !listed[point] {
				g.rows = append(g.rows, []string{fmt.Sprintf("analysis %q", o.Analysis.ID), point})
			}
		}
	}
	for _, note := range w.origin.Notes {
		g.rows = append(g.rows, []string{"the input", note})
	}
	w.captioned("Points for review", byPoint(g))
	if g.rows == nil {
		w.Say(Body, "No problem, warning or comment was found. Every parameter is used, every number that is not "+
			"derived has a source "+
			"of its own or its model's, and no event is undeveloped.")
	}
}

// byPoint gives each point one row, with all the elements that it is about.
func byPoint(g grid) grid {
	var points []string
	elements := map[string][]string{}
	for _, row := range g.rows {
		if elements[row[1]] == nil {
			points = append(points, row[1])
		}
		elements[row[1]] = append(elements[row[1]], row[0])
	}
	g.rows = lists.Map(points, func(point string) []string {
		return []string{strings.Join(elements[point], "; "), point}
	})
	return g
}

// doubts lists why an analysis was not solved, or else its warnings.
func doubts(o analysis.Outcome) (points []string) {
	if o.Err != nil {
		return strings.Split(o.Err.Error(), "\n")
	}
	for _, r := range o.Results {
		for _, warning := range r.Warnings {
			if !slices.Contains(points, warning) {
				points = append(points, warning)
			}
		}
	}
	return points
}
