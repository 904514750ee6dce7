package inspector

import (
	"fmt"
	"strings"

	"ramify/app/internal/workspace"
	"ramify/internal/columns"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/widgets"
)

// differing is shown in a field in which the selected elements do not agree.
const differing = "they differ"

// inspectSeveral returns rows that edit all the selected elements of a kind at once.
func (in *Inspector) inspectSeveral() (rows []widgets.Row) {
	p := in.Project()
	m := in.Canvas.Model()
	for _, list := range columns.Of(m.Kind) {
		selected := lists.Set(in.Selected(list))
		var elements []columns.Row
		for index, id := range list.IDs(p, m) {
			if selected[id] {
				elements = append(elements, columns.Row{Project: p, Model: m, Index: index})
			}
		}
		if elements == nil {
			continue
		}
		rows = append(rows, widgets.Title(fmt.Sprintf("%s (%d)", list.Title, len(elements))))
		for column, c := range list.Columns {
			if !c.IsOwn {
				rows = append(rows, in.commonRow(list, column, elements))
			}
		}
	}
	return append(rows, in.Canvas.Inspect()...)
}

func (in *Inspector) commonRow(list *columns.List, column int, elements []columns.Row) widgets.Row {
	c := &list.Columns[column]
	input := widgets.Input{Value: c.Get(elements[0]), Options: c.Options}
	for _, e := range elements[1:] {
		if !list.Agree(column, elements[0], e) {
			input.Value = ""
			input.Hint = differing
			break
		}
	}
	if c.Options != nil {
		input.Kind = widgets.Choice
	}
	input.Finish = func(text string) error {
		if strings.TrimSpace(text) == "" && input.Hint == differing {
			return nil
		}
		cells := workspace.Cells{}
		for _, e := range elements {
			cells[e.Index] = map[int]string{column: text}
		}
		return in.SetCells("change "+strings.ToLower(c.Title), list, cells)
	}
	row := widgets.Row{Key: list.Kind, Label: c.Title, Inputs: []widgets.Input{input}}
	if c.TimePower != units.Pure {
		row.Inputs = append(row.Inputs, unitCaption(in.Project(), c.TimePower))
	}
	return row
}
