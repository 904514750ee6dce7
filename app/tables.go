package app

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/analysis"
	"ramify/projects"
	"ramify/widgets"
)

// tablePane shows one of a result's tables.
type tablePane struct {
	w      *window
	box    *widgets.Grid
	tools  *fyne.Container
	choice *widget.Select
	result *analysis.Result
	tables analysis.Tables
}

func newTablePane(w *window) *tablePane {
	t := &tablePane{w: w, box: widgets.NewGrid()}
	t.box.OnPicked = func(text string) { w.results.point(text) }
	t.choice = widget.NewSelect(nil, func(name string) { t.box.SetTable(t.tables.Named(name)) })
	t.choice.PlaceHolder = "membership"
	t.tools = container.NewHBox(t.choice, widgets.FlatButton("Copy", theme.ContentCopyIcon(), t.copy))
	return t
}

func (t *tablePane) show(r *analysis.Result, visible bool) {
	visible = visible && r != nil && len(r.AllTables()) > 0
	widgets.SetVisible(t.box, visible)
	widgets.SetVisible(t.choice, visible)
	widgets.SetVisible(t.tools, visible)
	if !visible || r == t.result {
		return
	}
	t.result = r
	t.tables = r.AllTables()
	t.choice.Options = nil
	for _, table := range t.tables {
		t.choice.Options = append(t.choice.Options, table.Name)
	}
	first := 0
	if (len(r.Charts) == 0 || r.Point != nil) && len(r.Tables) > 0 {
		// With nothing to plot, the answer is in the tables; the sentence has the values.
		first = len(t.tables) - len(r.Tables)
	}
	if kept := slices.Index(t.choice.Options, t.choice.Selected); kept >= first {
		first = kept
	}
	t.choice.SetSelectedIndex(first)
}

func (t *tablePane) showMatrix(m *projects.Model) error {
	matrix, err := analysis.Matrix(t.w.Project(), m, t.w.timeline.values.Checked)
	t.result = nil
	if err == nil {
		t.box.SetTable(matrix)
	}
	widgets.SetVisible(t.box, err == nil)
	widgets.SetVisible(t.tools, err == nil)
	return err
}

func (t *tablePane) copy() { t.w.copyText(t.box.Table().Delimited('\t')) }

func (t *tablePane) export() {
	if table := t.box.Table(); t.w.results.current() {
		t.w.export("table", table.Name, []string{".csv", ".xlsx"}, table.Export)
	}
}
