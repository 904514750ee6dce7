package report

import (
	"strings"

	"ramify/app/internal/glossary"
	"ramify/internal/element"
	"ramify/internal/lists"
)

// definitions explains the terms that the document has used, and the gates of the models.
func (w *writer) definitions() {
	g := grid{headings: []string{"Term", "Definition"}}
	for _, e := range glossary.In(w.text()) {
		g.rows = append(g.rows, []string{e.Term, e.Meaning})
	}
	w.captioned("Terms and symbols", g)
	used := map[string]bool{}
	for _, m := range w.project.Models {
		for _, gate := range m.Gates {
			used[gate.Type] = true
		}
	}
	gates := lists.Filter(element.GateKinds, func(kind element.GateKind) bool { return used[kind.Name] })
	w.captioned("Gates", grid{
		headings: []string{"Gate", "Definition"},
		rows: lists.Map(gates, func(kind element.GateKind) []string {
			return []string{element.GateTitle(kind.Name), kind.Help}
		}),
	})
}

// text returns all the words so far, but for those in pictures.
func (d *Document) text() string {
	var all strings.Builder
	for _, b := range d.blocks {
		all.WriteString(b.text + "\n")
		if b.grid == nil {
			continue
		}
		for _, row := range append([][]string{b.grid.headings}, b.grid.rows...) {
			all.WriteString(strings.Join(row, "\n") + "\n")
		}
	}
	return all.String()
}
