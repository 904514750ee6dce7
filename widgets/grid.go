package widgets

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"ramify/internal/surface"
	"ramify/widgets/table"
)

// Grid shows a table. A click on a heading sorts by it, a second reverses the
// order and a third restores the table's own.
type Grid struct {
	widget.BaseWidget
	// OnPicked is given the text of the first cell in a row that is clicked.
	OnPicked func(text string)

	source, sorted *table.Table
	column         int // negative if unsorted
	descending     bool
	cells          *widget.Table
}

// NewGrid returns an empty grid.
func NewGrid() *Grid {
	g := &Grid{source: table.New(""), sorted: table.New(""), column: -1}
	g.cells = widget.NewTable(
		func() (rows, columns int) { return len(g.sorted.Rows), len(g.sorted.Columns) },
		func() fyne.CanvasObject { return &widget.Label{Text: "0", Truncation: fyne.TextTruncateEllipsis} },
		func(id widget.TableCellID, o fyne.CanvasObject) {
			if id.Row < len(g.sorted.Rows) && id.Col < len(g.sorted.Columns) {
				cell := g.sorted.Rows[id.Row][id.Col]
				label := o.(*widget.Label)
				label.Alignment = fyne.TextAlignTrailing
				if cell.IsText {
					label.Alignment = fyne.TextAlignLeading
				}
				label.SetText(cell.String())
			}
		})
	g.cells.OnSelected = func(id widget.TableCellID) {
		if g.OnPicked != nil && id.Row >= 0 && id.Row < len(g.sorted.Rows) {
			g.OnPicked(g.sorted.Rows[id.Row][0].Text)
		}
	}
	g.cells.ShowHeaderRow = true
	g.cells.CreateHeader = func() fyne.CanvasObject { return widget.NewButton("0", nil) }
	g.cells.UpdateHeader = g.updateHeading
	g.ExtendBaseWidget(g)
	return g
}

// CreateRenderer implements fyne.Widget.
func (g *Grid) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(g.cells) }

func (g *Grid) updateHeading(id widget.TableCellID, o fyne.CanvasObject) {
	if id.Col < 0 || id.Col >= len(g.sorted.Columns) {
		return
	}
	button := o.(*widget.Button)
	text := g.sorted.Columns[id.Col]
	if id.Col == g.column && g.descending {
		text += " ▼"
	} else if id.Col == g.column {
		text += " ▲"
	}
	button.OnTapped = func() {
		switch {
		case g.column != id.Col:
			g.column = id.Col
			g.descending = false
		case !g.descending:
			g.descending = true
		default:
			g.column = -1
		}
		g.sort()
	}
	button.SetText(text)
}

// SetTable shows t, in the present order if it has the same columns as the last.
func (g *Grid) SetTable(t *table.Table) {
	if t == g.source {
		return
	}
	if !slices.Equal(t.Columns, g.source.Columns) {
		g.column = -1
		g.cells.UnselectAll()
		g.cells.ScrollToOffset(fyne.Position{})
	}
	g.source = t
	g.sorted = t
	size := float64(theme.TextSize())
	for i, heading := range t.Columns {
		width := max(surface.Width(heading, size, true)+18, 84)
		for _, row := range t.Rows[:min(len(t.Rows), 200)] {
			width = max(width, surface.Width(row[i].String(), size, false))
		}
		g.cells.SetColumnWidth(i, float32(min(width, 400))+18)
	}
	g.sort()
}

// Table returns the table in the order shown.
func (g *Grid) Table() *table.Table { return g.sorted }

func (g *Grid) sort() {
	g.sorted = g.source
	if g.column >= 0 {
		g.sorted = g.source.Sorted(g.column, g.descending)
	}
	g.cells.Refresh()
}
