package tables

import (
	"errors"
	"fmt"
	"strings"

	"fyne.io/fyne/v2"

	"ramify/app/internal/workspace"
	"ramify/internal/lists"
	"ramify/widgets"
)

// The field is at least so wide, as a narrow column has no room to type in.
const entryWidth = 130

var errResult = errors.New("this column shows results, which cannot be changed; choose another")

// entry is the field in which one cell is typed.
type entry struct {
	grid  *Grid
	field *widgets.Field
	at    cell
	// index and id are those of the element, whose row may change meanwhile.
	index int
	id    string
	// touched is set once anything has been typed. A default that is typed again is thereby confirmed.
	touched bool
}

func newEntry(g *Grid) *entry {
	e := &entry{grid: g, field: widgets.NewField("")}
	e.field.Hidden = true
	e.field.OnChanged = func(string) { e.touched = true }
	e.field.OnKey = e.typedKey
	e.field.OnLeft = e.leave
	return e
}

func (e *entry) isOpen() bool { return e.field.Visible() }

// open begins on the cell under the cursor. What has been typed, if anything, replaces it.
func (e *entry) open(typed string) {
	g := e.grid
	l := g.listing
	if l.rows() == 0 {
		return
	}
	g.step(cell{}, false)
	if l.result(g.cursor.column) != nil {
		g.w.Complain(errResult)
		return
	}
	e.at = g.cursor
	e.index = l.indices[e.at.row]
	e.id = l.id(e.at.row)
	text := l.text(e.at.row, e.at.column)
	if options := l.list.Columns[e.at.column].Options; options != nil && typed == "" {
		e.offer(options)
		return
	}
	e.field.MultiLine = strings.Contains(text, "\n")
	e.field.SetText(text)
	e.touched = false
	e.field.Show()
	e.place()
	if typed == "" {
		e.field.Begin()
	} else {
		e.field.BeginWith(typed)
	}
}

func (e *entry) offer(options []string) {
	g := e.grid
	corner := fyne.CurrentApp().Driver().AbsolutePositionForObject(g.box)
	below := corner.AddXY(g.left(e.at.column), g.top(e.at.row+1))
	widgets.ShowMenu(g, below, lists.Map(options, func(option string) *fyne.MenuItem {
		return fyne.NewMenuItem(option, func() { g.w.Complain(e.apply(option)) })
	}))
}

func (e *entry) place() {
	g := e.grid
	if !e.isOpen() {
		return
	}
	room := g.scroll.Size()
	size := fyne.NewSize(max(g.widths[e.at.column], entryWidth), e.field.MinSize().Height)
	x := max(min(g.left(e.at.column), room.Width-size.Width), 0)
	y := max(min(g.top(e.at.row)-1, room.Height-size.Height), headingHeight-1)
	widgets.Place(e.field, x, y, size.Width, size.Height)
}

func (e *entry) apply(text string) error {
	l := e.grid.listing
	if e.index >= len(l.ids) || l.ids[e.index] != e.id {
		return fmt.Errorf("%s is no longer in the table", e.id)
	}
	step := "change " + strings.ToLower(l.list.Columns[e.at.column].Title)
	if e.at.column == 0 {
		step = "rename"
	}
	return e.grid.w.SetCells(step, l.list, workspace.Cells{e.index: {e.at.column: text}})
}

func (e *entry) typedKey(key *fyne.KeyEvent) (used bool) {
	switch key.Name {
	case fyne.KeyEscape:
		e.close()
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeyDown:
		e.submit(cell{row: 1})
	case fyne.KeyUp:
		e.submit(cell{row: -1})
	case fyne.KeyTab:
		e.submit(cell{column: 1})
	default:
		return false
	}
	return true
}

// submit applies the text and moves on, or stays open if it is refused.
func (e *entry) submit(step cell) {
	if e.touched {
		if err := e.apply(e.field.Text); err != nil {
			e.grid.w.Complain(err)
			return
		}
	}
	e.close()
	e.grid.step(step, false)
}

func (e *entry) close() {
	e.field.Hide()
	widgets.Focus(e.grid)
}

// leave applies the text as the user turns to something else.
func (e *entry) leave() {
	if !e.isOpen() {
		return
	}
	e.field.Hide()
	if !e.touched {
		return
	}
	if err := e.apply(e.field.Text); err != nil {
		e.grid.w.Form.OnDropped(fmt.Errorf("%q was not applied, and the cell has its earlier value: %w",
			e.field.Text, err))
	}
}
