package widgets

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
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
	meanings       []string
	// definition is shown below the table while the pointer is on a heading that has one.
	definition *widget.Label
	box        *fyne.Container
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
	g.cells.CreateHeader = func() fyne.CanvasObject { return newHeading() }
	g.cells.UpdateHeader = g.updateHeading
	g.definition = &widget.Label{Wrapping: fyne.TextWrapWord, Importance: widget.HighImportance}
	g.definition.Hide()
	g.box = container.NewBorder(nil, g.definition, nil, nil, g.cells)
	g.ExtendBaseWidget(g)
	return g
}

// CreateRenderer implements fyne.Widget.
func (g *Grid) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(g.box) }

// Define gives each column a sentence, which is shown while the pointer is on its heading.
func (g *Grid) Define(meanings []string) {
	g.meanings = meanings
	g.showDefinition(0, false)
}

func (g *Grid) showDefinition(column int, isPointedAt bool) {
	text := ""
	if isPointedAt && column < len(g.meanings) {
		text = g.meanings[column]
	}
	if text == g.definition.Text {
		return
	}
	g.definition.Resize(fyne.NewSize(g.Size().Width, 0)) // Its height follows from its width.
	g.definition.SetText(text)
	SetVisible(g.definition, text != "")
	g.box.Refresh()
}

// heading is a button that tells when the pointer is on it.
type heading struct {
	widget.Button
	onPointer func(isOn bool)
}

func newHeading() *heading {
	h := &heading{Button: widget.Button{Text: "0"}, onPointer: func(bool) {}}
	h.ExtendBaseWidget(h)
	return h
}

func (h *heading) MouseIn(e *desktop.MouseEvent) {
	h.Button.MouseIn(e)
	h.onPointer(true)
}

func (h *heading) MouseOut() {
	h.Button.MouseOut()
	h.onPointer(false)
}

func (g *Grid) updateHeading(id widget.TableCellID, o fyne.CanvasObject) {
	if id.Col < 0 || id.Col >= len(g.sorted.Columns) {
		return
	}
	button := o.(*heading)
	button.onPointer = func(isOn bool) { g.showDefinition(id.Col, isOn) }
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
