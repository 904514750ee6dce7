package results

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/app/analysis"
	"ramify/app/internal/study"
	"ramify/app/internal/workspace"
	"ramify/projects"
	"ramify/widgets"
)

// tablePane shows one of a result's tables.
type tablePane struct {
	w      *workspace.Workspace
	panel  *Panel
	Box    *widgets.Grid
	tools  *fyne.Container
	Choice *widget.Select
	result *analysis.Result
	tables []study.Shown
}

func newTablePane(w *workspace.Workspace, panel *Panel) *tablePane {
	t := &tablePane{w: w, panel: panel, Box: widgets.NewGrid()}
	t.Box.OnPicked = panel.point
	t.Choice = widget.NewSelect(nil, func(string) { t.showChosen() })
	t.Choice.PlaceHolder = "Membership functions" // It sets the width.
	t.tools = container.NewHBox(t.Choice, widgets.FlatButton("Copy", theme.ContentCopyIcon(), t.copy))
	return t
}

func (t *tablePane) show(r *analysis.Result, visible bool) {
	visible = visible && r != nil && len(r.AllTables()) > 0
	widgets.SetVisible(t.Box, visible)
	widgets.SetVisible(t.Choice, visible)
	widgets.SetVisible(t.tools, visible)
	if !visible || r == t.result {
		return
	}
	t.result = r
	t.tables = study.Show(r)
	t.Choice.Options = nil
	for _, table := range t.tables {
		t.Choice.Options = append(t.Choice.Options, table.Title)
	}
	first := 0
	if (len(r.Charts) == 0 || r.Point != nil || study.KindNamed(r.Kind).Allocates) && len(r.Tables) > 0 {
		// With nothing to plot, the answer is in the tables; the sentence has the values.
		first = len(t.tables) - len(r.Tables)
	}
	if kept := slices.Index(t.Choice.Options, t.Choice.Selected); kept >= first {
		first = kept
	}
	t.Choice.SetSelectedIndex(first)
}

func (t *tablePane) showChosen() {
	if i := t.Choice.SelectedIndex(); i >= 0 {
		t.Box.SetTable(t.tables[i].Table)
		t.Box.Define(t.tables[i].Meanings)
	}
}

func (t *tablePane) showMatrix(m *projects.Model) error {
	matrix, err := analysis.Matrix(t.w.Project(), m, t.w.ShowsValues)
	t.result = nil
	if err == nil {
		t.Box.SetTable(matrix)
		t.Box.Define(nil)
	}
	widgets.SetVisible(t.Box, err == nil)
	widgets.SetVisible(t.tools, err == nil)
	return err
}

func (t *tablePane) copy() { t.panel.copyText(t.Box.Table().Delimited('\t')) }

func (t *tablePane) export() {
	if table := t.Box.Table(); t.panel.current() {
		t.w.Dialogs.Export("table", table.Name, []string{".csv", ".xlsx"}, table.Export)
	}
}
