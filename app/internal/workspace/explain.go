package workspace

import (
	"context"
	"errors"
	"strings"

	"ramify/app/analysis"
	"ramify/app/internal/dialogs"
	"ramify/projects"
)

// explain says where the value of a node comes from.
func (w *Workspace) explain(node string) {
	p := w.Project()
	at := w.Place
	moment := w.Moment
	w.Dialogs.Background("Explaining "+node, func(ctx context.Context) (func(), error) {
		when := p.Analysis(at.Analysis)
		if moment != "" {
			when = &projects.Analysis{Model: at.Model, Time: moment}
		}
		lines, err := analysis.Why(ctx, p, at.Model, when, node)
		return func() { w.Dialogs.Ask("Why this number?", strings.Join(lines, "\n"), dialogs.Choice{Text: "OK"}) }, err
	})
}

func (w *Workspace) ExplainSelected() {
	if keys := w.Canvas.Selection(); len(keys) == 1 && !keys[0].Edge {
		w.explain(keys[0].ID)
	} else {
		w.Complain(errors.New("no one node is selected; click one first"))
	}
}
