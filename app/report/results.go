package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/plot/vg"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// Each of the analyses that every fault tree gets is given up after so long.
const unaskedPatience = 30 * time.Second

func (w *writer) analyses(ctx context.Context) {
	for _, o := range w.outcomes {
		w.analysis(o)
	}
	for _, a := range w.unasked() {
		own, cancel := context.WithTimeout(ctx, unaskedPatience)
		results, err := analysis.Run(own, w.project, &a)
		if err != nil && own.Err() != nil {
			err = fmt.Errorf("it takes over %.0f s; add it to the project to have it run to its end",
				unaskedPatience.Seconds())
		}
		cancel()
		outcome := analysis.Outcome{Analysis: &a, Results: results, Err: err}
		w.added = append(w.added, outcome)
		w.analysis(outcome)
	}
}

// unasked returns the cut sets and the importance of each fault tree for which the project has no such analysis.
func (w *writer) unasked() (added []projects.Analysis) {
	for _, m := range w.project.Models {
		for _, name := range []string{"cut-sets", "importance"} {
			kind := study.KindNamed(name)
			if !kind.IsMadeFor(m.Kind) || slices.ContainsFunc(w.project.Analyses, func(a projects.Analysis) bool {
				return a.Model == m.ID && a.Kind == name
			}) {
				continue
			}
			// The copy gives it the time of the model's other analyses, as the window would.
			p := *w.project
			p.Analyses = slices.Clone(p.Analyses)
			a := *p.Analysis(kind.Add(&p, m.ID))
			a.Label = kind.Title + " of " + m.ID
			a.Note = "The project has no such analysis, so the report adds it."
			added = append(added, a)
		}
	}
	return added
}

func (w *writer) analysis(o analysis.Outcome) {
	w.heading(Section, titled(o.Analysis.Label, o.Analysis.ID))
	w.remarks(o.Analysis.Remarks)
	w.settings(projects.Element{Kind: "analysis", ID: o.Analysis.ID})
	if o.Err != nil {
		w.Say(Warning, "Not solved: "+o.Err.Error())
	}
	for _, r := range o.Results {
		w.Say(Body, r.Summary)
		w.Say(Small, strings.Join(append([]string{"Method: " + r.Provenance() + "."}, r.Accuracy...), " "))
		for _, warning := range r.Warnings {
			w.Say(Warning, sentence(warning))
		}
		tables := study.Show(r)
		if len(r.Values) > 0 {
			// The names that the values have in files follow these columns, and mean nothing to a reader.
			const labelAndValue = 2
			rows := lists.Map(tables[0].Rows, func(row []table.Cell) []table.Cell { return row[:labelAndValue] })
			w.captioned("Values", gridOf(tables[0].Columns[:labelAndValue], rows))
			tables = tables[1:]
		}
		w.plots(r.Charts)
		for _, t := range tables {
			w.table(t)
		}
	}
}

// plots sets them two abreast, but for those that need the whole width.
func (w *writer) plots(charts []*chart.Chart) {
	// A bar's label or a title of more letters than these would be cut short at half the width.
	const longLabel, longTitle = 24, 52
	wide := func(c *chart.Chart) bool {
		hasLongLabel := slices.ContainsFunc(c.Bars, func(b chart.Bar) bool { return len([]rune(b.Label)) > longLabel })
		return c.Grid != nil || len(c.Series) > 4 || hasLongLabel || len([]rune(c.Title)) > longTitle
	}
	for len(charts) > 0 {
		n, height := 2, 0.0
		if len(charts) == 1 || wide(charts[0]) || wide(charts[1]) {
			n = 1
		}
		for _, c := range charts[:n] {
			height = max(height, 90+13*float64(min(len(c.Bars), 25)), 290*float64(1-min(len(c.Bars), 1)))
			if c.Grid != nil {
				height = max(height, 110+22*float64(len(c.Grid.Rows)))
			}
		}
		var row []Picture
		for _, c := range charts[:n] {
			row = append(row, Picture{
				Width:  820 / float64(n),
				Height: height,
				Title:  c.Title,
				Paint:  func(canvas vg.CanvasSizer) { c.Draw(canvas, colours) },
			})
		}
		w.figure(strings.Join(lists.Map(row, func(p Picture) string { return p.Title }), "; "), row...)
		charts = charts[n:]
	}
}

func (w *writer) table(t study.Shown) {
	rows := t.Excerpt(80)
	title := t.Title
	if t.IsCurve() && len(t.Rows) > 25 {
		rows = t.Excerpt(11)
	}
	if t.Name == "membership" {
		rows = slices.DeleteFunc(slices.Clone(t.Rows), func(row []table.Cell) bool {
			return !slices.Contains([]float64{0, 0.5, 1}, row[1].Number)
		})
	}
	if len(rows) < len(t.Rows) {
		title += fmt.Sprintf(" (%d of %s rows)", len(rows), figure.Count(len(t.Rows)))
	}
	if len(rows) > 0 {
		w.captioned(title, gridOf(t.Columns, rows).folded())
		w.Say(Small, strings.Join(t.Definitions(), " "))
	}
}

// A table with many columns has room for so many digits.
const digitsInWideTable = 4

func gridOf(headings []string, rows [][]table.Cell) grid {
	g := grid{headings: headings, numeric: make([]bool, len(headings))}
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = cell.String()
			if len(headings) >= maxColumns && !cell.IsText && cell.Number != math.Trunc(cell.Number) {
				cells[i] = figure.Digits(cell.Number, digitsInWideTable)
			}
			g.numeric[i] = g.numeric[i] || !cell.IsText
		}
		g.rows = append(g.rows, cells)
	}
	return g
}
