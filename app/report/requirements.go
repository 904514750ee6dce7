package report

import (
	"context"
	"fmt"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
)

// requirements sets each limit beside the figure that the model gives.
func (w *writer) requirements(ctx context.Context) {
	g := grid{
		headings: []string{"Requirement", "Quantity", "Limit", "Figure", "Range", "Margin", "Outcome"},
		numeric:  []bool{false, false, true, true, false, true, false},
	}
	var remarks []string
	for i, a := range w.project.Analyses {
		for _, r := range a.Requirements {
			name := titled(r.Label, r.ID+" of "+a.ID)
			v, err := study.Judge(ctx, w.project, &w.project.Analyses[i], r)
			if err != nil {
				g.rows = append(g.rows, []string{name, "", string(r.Limit), "", "", "", "Not solved"})
				remarks = append(remarks, fmt.Sprintf("%s is not solved: %v.", name, err))
				continue
			}
			g.rows = append(g.rows, append([]string{name}, cellsOf(v)...))
			remarks = append(remarks, remarksOn(name, v))
		}
	}
	if g.rows == nil {
		w.Say(Body, "The project states no requirement. An allocation or an apportionment holds them.")
		return
	}
	w.Say(Body, "Each figure is that of the model as it stands, before any target is apportioned. A requirement is "+
		"met only if all of the figure's range keeps the limit. The range covers the fuzzy inputs, and the error of "+
		"a simulation or of bounds.")
	w.captioned("Requirements, and whether they are met", g)
	w.Say(Small, "The margin is the factor by which the worse end of the range keeps the limit. Below 1 it does not.")
	for _, remark := range remarks {
		w.Say(Small, remark)
	}
}

func cellsOf(v study.Verdict) []string {
	quantity := v.Value.Label
	if v.Result.Top != "" {
		quantity = v.Result.Top + ": " + quantity
	}
	// A figure that just misses its limit must not read as equal to it.
	write := figure.Apart(min(v.Bound, v.Worst()), max(v.Bound, v.Worst()))
	limit := "≤\u00a0" + write(v.Bound)
	if v.AtLeast {
		limit = "≥\u00a0" + write(v.Bound)
	}
	spread, margin := "", ""
	if v.Low < v.High {
		spread = write(v.Low) + " to " + write(v.High)
	}
	if factor := v.Margin(); !factor.IsText {
		margin = figure.Apart(min(factor.Number, 1), max(factor.Number, 1))(factor.Number)
	}
	return []string{quantity, limit, write(v.Value.Number), spread, margin, v.Outcome()}
}

// remarksOn says how a figure was obtained, and all that qualifies it.
func remarksOn(name string, v study.Verdict) string {
	parts := append([]string{name + ": " + v.Result.Provenance() + "."}, v.Result.Accuracy...)
	for _, warning := range v.Result.Warnings {
		parts = append(parts, sentence(warning))
	}
	if v.Source != "" {
		parts = append(parts, "Source of the limit: "+v.Source)
	}
	return strings.Join(append(parts, v.Note), " ")
}
