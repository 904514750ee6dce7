package tables

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/workspace"
	"ramify/editor"
	"ramify/internal/columns"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/widgets"
)

// Panel shows one table at a time, under a choice of them and a filter.
type Panel struct {
	w      *workspace.Workspace
	Box    fyne.CanvasObject
	Grid   *Grid
	Choice *widget.Select
	Filter *widgets.Field
	footer *widget.Label

	// listings keeps the filter and the order of each table that has been shown.
	listings map[tableOf]*listing
	shown    Results
}

type tableOf struct {
	model string
	list  *columns.List
}

func NewPanel(w *workspace.Workspace) *Panel {
	p := &Panel{w: w, Grid: newGrid(w), footer: widgets.Note(""), listings: map[tableOf]*listing{}}
	p.Choice = widget.NewSelect(nil, func(string) { p.Update(p.shown) })
	p.Choice.PlaceHolder = "Parameters"
	p.Filter = widgets.NewField("Filter")
	p.Filter.OnChanged = p.filterBy
	p.Filter.OnSubmitted = func(string) {
		widgets.Focus(p.Grid)
		p.Grid.step(cell{}, false)
	}
	p.Filter.OnEscape = func() { p.Filter.SetText("") }
	fill := widgets.FlatButton("Fill down", nil, p.Grid.FillDown)
	p.Box = container.NewBorder(container.NewBorder(nil, nil, p.Choice, fill, p.Filter), p.footer, nil, nil, p.Grid.box)
	return p
}

func (p *Panel) filterBy(text string) {
	if l := p.Grid.listing; l != nil && l.filter != text {
		l.filter = text
		l.arrange()
		p.Grid.putCursorOnSelection()
		p.Grid.redraw()
		p.describe()
	}
}

// chosenList brings the choice up to date with the model shown, and returns what is chosen.
func (p *Panel) chosenList() *columns.List {
	offered := columns.Of(p.w.View().Kind)
	titles := lists.Map(offered, func(l *columns.List) string { return l.Title })
	at := max(slices.Index(titles, p.Choice.Selected), 0)
	if !slices.Equal(titles, p.Choice.Options) {
		p.Choice.Options = titles
		p.Choice.Selected = titles[at]
		p.Choice.Refresh()
	}
	return offered[at]
}

// Update brings the table up to date with the project, the selection and the results.
func (p *Panel) Update(results Results) {
	g := p.Grid
	l := p.turnTo(tableOf{p.w.Place.Model, p.chosenList()})
	project := p.w.Project()
	edited := l.project != project
	count := len(l.ids)
	if edited {
		l.project = project
		l.searched = nil
		l.model = project.Model(p.w.Place.Model)
		l.ids = l.list.IDs(project, l.model)
	}
	if edited || results != p.shown || g.widths == nil {
		p.shown = results
		l.results = results.columnsFor(l.list, l.ids)
		// Rows keep their places while they are being worked on.
		if inUse := g.focused || g.entry.isOpen(); !inUse || len(l.ids) != count || g.widths == nil {
			l.arrange()
			g.putCursorOnSelection()
		}
		g.fitColumns()
		p.describe()
	}
	g.faulty = map[string]bool{}
	for _, problem := range p.w.Problems() {
		isHere := problem.Kind == l.list.Kind && (problem.Model == "" || problem.Model == p.w.Place.Model)
		g.faulty[problem.ID] = g.faulty[problem.ID] || isHere && !problem.Warning
	}
	g.redraw()
	g.followSelection()
}

// turnTo makes the grid show a table, as it was left.
func (p *Panel) turnTo(table tableOf) *listing {
	g := p.Grid
	l := p.listings[table]
	if l == nil {
		l = &listing{list: table.list, sortedBy: unsorted, widthsChosen: map[int]float32{}}
		p.listings[table] = l
	}
	if l != g.listing {
		g.entry.field.Hide()
		g.listing = l
		g.widths = nil
		g.shared = nil
		g.chosen = nil
		g.cursor = cell{}
		g.anchor = cell{}
		g.scroll.Offset = fyne.Position{}
		p.Filter.SetText(l.filter)
	}
	return l
}

// describe writes under the table how much of it is shown, and what its colours mean.
func (p *Panel) describe() {
	l := p.Grid.listing
	sentences := []string{fmt.Sprintf("%s: %s.", l.list.Title, figure.Count(len(l.ids)))}
	if l.rows() != len(l.ids) {
		sentences[0] = fmt.Sprintf("%s: %s of %s.", l.list.Title, figure.Count(l.rows()), figure.Count(len(l.ids)))
	}
	if count := l.defaults(); count > 0 {
		sentences = append(sentences, fmt.Sprintf("Amber marks the defaults in %s; the filter \"default\" lists them.",
			figure.Count(count)))
	}
	if r := l.result(l.columns() - 1); r != nil && r.title == diagramTitle {
		sentences = append(sentences, diagramTitle+": "+editor.Sentence(p.shown.Diagram.Caption))
	}
	widgets.SetText(p.footer, strings.Join(sentences, " "), widget.MediumImportance)
}
