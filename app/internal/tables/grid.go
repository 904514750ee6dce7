package tables

import (
	"image/color"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/workspace"
	"ramify/internal/lists"
	"ramify/widgets"
)

// cell is a place in a listing.
type cell struct{ row, column int }

// Grid is the cells of a table. It is as large as they all are and shows nothing itself: a scroll container
// moves it, and the picture behind paints what is then in sight. So a frame costs the same for any number of rows.
type Grid struct {
	widget.BaseWidget
	w       *workspace.Workspace
	listing *listing
	// widths holds that of each column.
	widths []float32

	// cursor is the cell that typing goes to. The selection has the columns from the anchor to it, and the
	// rows whose ids are chosen.
	cursor, anchor cell
	chosen         map[string]bool
	// shared is the window's selection as it was last seen, and sharing is set while it follows the table's.
	shared  []string
	sharing bool
	faulty  map[string]bool

	focused, shifted bool
	// dragging is set while the pointer selects, and resized is the column whose edge it drags, or −1.
	dragging bool
	resized  int

	box     *fyne.Container
	scroll  *container.Scroll
	picture *canvas.Raster
	entry   *entry
}

func newGrid(w *workspace.Workspace) *Grid {
	g := &Grid{w: w, resized: -1}
	g.ExtendBaseWidget(g)
	g.picture = widgets.Painting(g.paint)
	g.entry = newEntry(g)
	g.scroll = container.NewScroll(g)
	g.scroll.OnScrolled = func(fyne.Position) {
		g.entry.place()
		g.picture.Refresh()
	}
	g.box = container.NewStack(g.picture, g.scroll, container.NewWithoutLayout(g.entry.field))
	return g
}

// CreateRenderer implements fyne.Widget.
func (g *Grid) CreateRenderer() fyne.WidgetRenderer {
	return &widgets.Renderer{
		Parts:   []fyne.CanvasObject{canvas.NewRectangle(color.Transparent)},
		Least:   g.extent,
		Arrange: func(fyne.Size) {},
		Update:  g.picture.Refresh,
	}
}

// redraw follows a change in the number of rows or the widths of columns.
func (g *Grid) redraw() {
	within := func(c cell) cell {
		return cell{max(min(c.row, g.listing.rows()-1), 0), min(c.column, g.listing.columns()-1)}
	}
	g.cursor = within(g.cursor)
	g.anchor = within(g.anchor)
	g.Resize(g.extent().Max(g.scroll.Size()))
	g.scroll.Refresh()
}

// selectedRows lists them from the top.
func (g *Grid) selectedRows() (rows []int) {
	for row := range g.listing.rows() {
		if g.chosen[g.listing.id(row)] {
			rows = append(rows, row)
		}
	}
	return rows
}

func (g *Grid) selectedColumns() (first, last int) {
	return min(g.anchor.column, g.cursor.column), max(g.anchor.column, g.cursor.column)
}

// moveTo puts the cursor on a cell, and selects it alone or all from the anchor to it.
func (g *Grid) moveTo(to cell, extend bool) {
	l := g.listing
	if l.rows() == 0 {
		return
	}
	g.cursor = cell{min(max(to.row, 0), l.rows()-1), min(max(to.column, 0), l.columns()-1)}
	if !extend {
		g.anchor = g.cursor
	}
	g.chosen = map[string]bool{}
	for row := min(g.anchor.row, g.cursor.row); row <= max(g.anchor.row, g.cursor.row); row++ {
		g.chosen[l.id(row)] = true
	}
	g.bringIntoSight(g.cursor)
	g.picture.Refresh()
}

// share makes the table's selection the window's.
func (g *Grid) share() {
	ids := lists.Map(g.selectedRows(), g.listing.id)
	if len(ids) == 0 || slices.Equal(ids, g.shared) {
		return
	}
	g.sharing = true
	g.w.Select(g.listing.list, ids)
	g.sharing = false
	g.shared = g.w.Selected(g.listing.list)
}

// followSelection takes up the window's selection if that has changed by other means.
func (g *Grid) followSelection() {
	ids := g.w.Selected(g.listing.list)
	if g.sharing || slices.Equal(ids, g.shared) {
		return
	}
	g.shared = ids
	g.chosen = lists.Set(ids)
	if rows := g.selectedRows(); rows != nil && !slices.Contains(rows, g.cursor.row) {
		g.cursor.row = rows[0]
		g.anchor = g.cursor
		g.bringIntoSight(g.cursor)
	}
}
