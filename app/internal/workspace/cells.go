package workspace

import (
	"maps"
	"slices"

	"ramify/app/internal/document"
	"ramify/editor"
	"ramify/internal/columns"
	"ramify/projects"
)

// This file lets the tables and the inspector treat elements as rows of cells.

// Cells holds texts by the place of their element in its list, and then by their column.
type Cells map[int]map[int]string

// SetCells writes cells of the model shown as one step, or else none of them.
func (w *Workspace) SetCells(step string, list *columns.List, cells Cells) error {
	return w.Edit(editor.Step{Name: step}, func(p *projects.Project) error {
		m := p.Model(w.Place.Model)
		for _, index := range slices.Sorted(maps.Keys(cells)) {
			if err := list.Set(columns.Row{Project: p, Model: m, Index: index}, cells[index]); err != nil {
				return err
			}
		}
		return nil
	})
}

// Selected returns the ids of what is selected: the parameter for their list, and for any other list the
// elements on the diagram, whatever their kind.
func (w *Workspace) Selected(list *columns.List) (ids []string) {
	keys := w.Canvas.Selection()
	if list == &columns.Parameters {
		if len(keys) == 0 && w.Place.Subject == "parameter" {
			ids = append(ids, w.Place.Parameter)
		}
		return ids
	}
	for _, key := range keys {
		if !key.Edge {
			ids = append(ids, key.ID)
		} else if name := w.Canvas.Scene().Edge(key).Name; name != "" {
			ids = append(ids, name)
		}
	}
	return ids
}

// Select is the reverse of Selected. Of several parameters, the inspector shows the first.
func (w *Workspace) Select(list *columns.List, ids []string) {
	if list != &columns.Parameters {
		w.Canvas.GoToAll(ids)
		return
	}
	w.GoTo(func(at *document.Place) {
		at.Subject = "parameter"
		at.Parameter = ids[0]
	})
}
