package tables

import (
	"math"
	"strings"

	"fyne.io/fyne/v2"

	"ramify/internal/surface"
)

// This file says where cells stand, measured from the top left of what is in sight.

const (
	rowHeight     = 22
	headingHeight = 36
	textSize      = 12
	headingSize   = 11
	// margin lies between the edge of a cell and its text.
	margin = 6
	// A column is fitted to its first rows, within these widths.
	rowsMeasured = 60
	narrowest    = 52
	widest       = 230
)

func (g *Grid) extent() fyne.Size {
	if g.listing == nil {
		return fyne.Size{}
	}
	// One more row keeps the last clear of the scroll bar.
	return fyne.NewSize(g.offsetOf(len(g.widths)), headingHeight+rowHeight*float32(g.listing.rows()+1))
}

// offsetOf returns the width of all the columns before one.
func (g *Grid) offsetOf(column int) (x float32) {
	for _, width := range g.widths[:column] {
		x += width
	}
	return x
}

// pinned returns the columns that stay in sight: the ids at the left, and the diagram's values at the right.
func (g *Grid) pinned() []int {
	last := g.listing.columns() - 1
	hasRoom := g.scroll.Size().Width > 2*(g.widths[0]+g.widths[last])
	if r := g.listing.result(last); r != nil && r.title == diagramTitle && hasRoom {
		return []int{0, last}
	}
	return []int{0}
}

func (g *Grid) left(column int) float32 {
	x := g.offsetOf(column) - g.scroll.Offset.X
	switch pinned := g.pinned(); column {
	case 0:
		return 0
	case pinned[len(pinned)-1]:
		return min(x, g.scroll.Size().Width-g.widths[column])
	}
	return x
}

func (g *Grid) top(row int) float32 {
	return headingHeight + rowHeight*float32(row) - g.scroll.Offset.Y
}

// rowAt may lie outside the listing.
func (g *Grid) rowAt(y float32) int {
	return int(math.Floor(float64(y+g.scroll.Offset.Y-headingHeight) / rowHeight))
}

// columnAt returns the one that is seen at x, or else the nearest.
func (g *Grid) columnAt(x float32) int {
	for _, column := range g.pinned() {
		if x >= g.left(column) && x < g.left(column)+g.widths[column] {
			return column
		}
	}
	column := 0
	for column+1 < len(g.widths) && g.offsetOf(column+1) <= x+g.scroll.Offset.X {
		column++
	}
	return column
}

func (g *Grid) bringIntoSight(c cell) {
	size := g.scroll.Size()
	if size.IsZero() {
		return
	}
	offset := g.scroll.Offset
	offset.Y += max(g.top(c.row+2)-size.Height, 0)
	offset.Y = min(offset.Y, rowHeight*float32(c.row))
	if pinned := g.pinned(); c.column != 0 && c.column != pinned[len(pinned)-1] {
		for _, column := range pinned[1:] {
			size.Width -= g.widths[column]
		}
		offset.X = max(offset.X, g.offsetOf(c.column+1)-size.Width)
		offset.X = min(offset.X, g.offsetOf(c.column)-g.widths[0])
	}
	g.scroll.ScrollToOffset(offset)
}

// headingLines breaks a heading in two, at its middle space or before its unit.
func (l *listing) headingLines(column int) (upper, lower string) {
	title, unit := l.heading(column)
	words := strings.Fields(title)
	half := (len(words) + 1) / 2
	upper = strings.Join(words[:half], " ")
	lower = strings.Join(words[half:], " ")
	if unit != "" {
		lower = strings.TrimSpace(lower + " (" + unit + ")")
	}
	return upper, lower
}

// fitColumns widens each column to what it holds.
func (g *Grid) fitColumns() {
	const roomForArrow = 12
	l := g.listing
	g.widths = append(g.widths, make([]float32, l.columns())...)[:l.columns()]
	for column := range g.widths {
		if g.listing.widthsChosen[column] > 0 {
			g.widths[column] = g.listing.widthsChosen[column]
			continue
		}
		upper, lower := l.headingLines(column)
		width := max(surface.Width(upper, headingSize, true), surface.Width(lower, headingSize, true)) + roomForArrow
		for row := range min(l.rows(), rowsMeasured) {
			width = max(width, surface.Width(l.text(row, column), textSize, false))
		}
		g.widths[column] = max(g.widths[column], float32(math.Ceil(min(width+2*margin+1, widest))), narrowest)
	}
}
