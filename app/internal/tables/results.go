package tables

import (
	"math"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/internal/columns"
)

// Results are those that the window shows just now.
type Results struct {
	// Diagram holds the values beside the nodes, and Analysis is the chosen one. Either may be nil.
	Diagram  *analysis.Overview
	Analysis *analysis.Result
	// Each is dimmed while it is out of date.
	DiagramStale, AnalysisStale bool
}

// resultColumn holds a number for some elements, by their ids.
type resultColumn struct {
	title  string
	values map[string]float64
	stale  bool
}

// diagramTitle heads the values that the diagram shows. Its caption says what they are.
const diagramTitle = "Result"

// columnsFor returns those of each table of the analysis that is about a list's kind of element, and
// then the diagram's values.
func (r Results) columnsFor(list *columns.List, ids []string) (found []resultColumn) {
	var tables analysis.Tables
	if r.Analysis != nil {
		tables = r.Analysis.Tables
	}
	for _, t := range tables {
		headings := study.ShowTable(r.Analysis, t).Columns
		for i := 1; i < len(t.Columns) && t.Columns[0] == list.Kind; i++ {
			values := map[string]float64{}
			for row, x := range t.Column(t.Columns[i]) {
				if !math.IsNaN(x) && !t.Rows[row][i].IsText {
					values[t.Rows[row][0].Text] = x
				}
			}
			found = append(found, resultColumn{headings[i], values, r.AnalysisStale})
		}
	}
	if r.Diagram == nil || list == &columns.Parameters {
		return found
	}
	for _, c := range []resultColumn{
		{"Share of the top event", r.Diagram.Shares, r.DiagramStale},
		{diagramTitle, r.Diagram.Values, r.DiagramStale},
	} {
		if c.coversAny(ids) {
			found = append(found, c)
		}
	}
	return found
}

func (c resultColumn) coversAny(ids []string) bool {
	for _, id := range ids {
		if _, has := c.values[id]; has {
			return true
		}
	}
	return false
}
