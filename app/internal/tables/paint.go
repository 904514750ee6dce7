package tables

import (
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"ramify/assets"
	"ramify/internal/surface"
	"ramify/widgets"
)

// painter draws one frame of a grid.
type painter struct {
	*Grid
	canvas  vg.CanvasSizer
	colours assets.Palette
}

func (g *Grid) paint(c vg.CanvasSizer) {
	if g.listing == nil {
		return
	}
	p := painter{g, c, widgets.Colours()}
	pinned := g.pinned()
	for column, width := range g.widths {
		inSight := g.left(column)+width > 0 && g.left(column) < g.scroll.Size().Width
		if inSight && !slices.Contains(pinned, column) {
			p.column(column)
		}
	}
	for _, column := range pinned {
		p.column(column)
		p.block(g.left(column)-1, 0, 1, g.top(g.listing.rows()), p.colours.Grid)
	}
}

func (p painter) block(x, y, width, height float32, ink color.NRGBA) {
	// A block that is thinner than two pixels is blurred, so a line is stroked.
	if width > 1 && height > 1 {
		surface.Block(p.canvas, float64(x), float64(y), float64(width), float64(height), ink)
		return
	}
	_, bottom := p.canvas.Size()
	var line vg.Path
	line.Move(vg.Point{X: vg.Length(x + 0.5), Y: bottom - vg.Length(y+0.5)})
	line.Line(vg.Point{X: vg.Length(x + width - 0.5), Y: bottom - vg.Length(y+height-0.5)})
	p.canvas.SetColor(ink)
	p.canvas.SetLineWidth(1)
	p.canvas.Stroke(line)
}

func (p painter) column(column int) {
	first := max(p.rowAt(headingHeight), 0)
	end := min(p.rowAt(p.scroll.Size().Height)+1, p.listing.rows())
	for row := first; row < end; row++ {
		p.cell(cell{row, column})
	}
	p.block(p.left(column)+p.widths[column]-1, 0, 1, p.top(end), p.colours.Grid)
	if at := p.cursor; p.focused && at.column == column && at.row >= first && at.row < end {
		p.frame(p.left(column), p.top(at.row), p.widths[column], rowHeight)
	}
	p.heading(column)
}

func (p painter) frame(x, y, width, height float32) {
	const thickness = 2
	p.block(x, y, width, thickness, p.colours.Accent)
	p.block(x, y+height-thickness, width, thickness, p.colours.Accent)
	p.block(x, y, thickness, height, p.colours.Accent)
	p.block(x+width-thickness, y, thickness, height, p.colours.Accent)
}

func (p painter) cell(at cell) {
	const baseline = 15
	l := p.listing
	text, _, hasMoreLines := strings.Cut(l.text(at.row, at.column), "\n")
	if hasMoreLines {
		text += " …"
	}
	paper, ink := p.coloursOf(at, text)
	x := p.left(at.column)
	y := p.top(at.row)
	width := p.widths[at.column]
	p.block(x, y, width, rowHeight, paper)
	p.block(x, y+rowHeight-1, width, 1, p.colours.Grid)
	text = surface.Shorten(text, float64(width-2*margin), textSize, false)
	start := float64(x + margin)
	if l.result(at.column) != nil {
		start = float64(x+width-margin) - surface.Width(text, textSize, false)
	}
	surface.Write(p.canvas, start, float64(y+baseline), text, textSize, false, ink)
}

func (p painter) coloursOf(at cell, text string) (paper, ink color.NRGBA) {
	l := p.listing
	paper = p.colours.Paper
	ink = p.colours.Ink
	switch result := l.result(at.column); {
	case result != nil && result.stale:
		paper = p.colours.Panel
		ink = assets.Mix(p.colours.Accent, paper, 0.6)
	case result != nil:
		paper = p.colours.Panel
		ink = p.colours.Accent
	case at.column == 0 && p.faulty[l.id(at.row)]:
		ink = p.colours.Danger
	case text != "" && l.isDefault(at.row, at.column):
		paper = assets.Mix(paper, p.colours.Caution, 0.16)
		ink = p.colours.Caution
	}
	if !p.chosen[l.id(at.row)] {
		return paper, ink
	}
	if first, last := p.selectedColumns(); at.column >= first && at.column <= last {
		return assets.Mix(paper, p.colours.Accent, 0.22), ink
	}
	return assets.Mix(paper, p.colours.Accent, 0.09), ink
}

func (p painter) heading(column int) {
	const upperBaseline, lowerBaseline = 15, 29
	l := p.listing
	x := p.left(column)
	width := p.widths[column]
	p.block(x, 0, width-1, headingHeight, assets.Mix(p.colours.Panel, p.colours.Line, 0.08))
	p.block(x, headingHeight-1, width, 1, p.colours.Faint)
	upper, lower := l.headingLines(column)
	if column == l.sortedBy && l.descending {
		upper += " ▼"
	} else if column == l.sortedBy {
		upper += " ▲"
	}
	write := func(text string, baseline float64) {
		text = surface.Shorten(text, float64(width-margin-1), headingSize, true)
		surface.Write(p.canvas, float64(x+margin), baseline, text, headingSize, true, p.colours.Ink)
	}
	write(upper, upperBaseline)
	write(lower, lowerBaseline)
}
