package report

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/surface"
)

const (
	// Bold letters are wider than those that are measured, by the inverse of this.
	boldRoom = 0.86
	// A word of text that is wider than this may be broken. A number never is.
	widestWord = 130
)

// widths gives each column its longest word, and shares out the rest of the page: first to the cells, evenly until
// each has all its text on one line, and then to the headings.
func (g *grid) widths() []float64 {
	least := make([]float64, len(g.headings))
	cells := slices.Clone(least)
	headings := slices.Clone(least)
	for i, heading := range g.headings {
		least[i] = widest(strings.Fields(heading)) / boldRoom
		for _, row := range g.rows {
			least[i] = max(least[i], min(widest(strings.Split(strings.ReplaceAll(row[i], "\n", " "), " ")), widestWord))
			cells[i] = max(cells[i], widest(strings.Split(row[i], "\n")))
		}
		headings[i] = widest([]string{heading}) / boldRoom
	}
	for _, widths := range [][]float64{least, cells, headings} {
		floats.AddConst(2*cellPad+1, widths)
	}
	g.narrowText(least)
	return widened(widened(least, cells), headings)
}

func widest(texts []string) (width float64) {
	for _, text := range texts {
		width = max(width, surface.Width(text, cellSize, false))
	}
	return width
}

// narrowText takes what is too much for the page from the columns of text, or from all if those are too few.
func (g *grid) narrowText(widths []float64) {
	excess := floats.Sum(widths) - textWidth
	text := 0.0
	for i, width := range widths {
		if !g.numeric[i] {
			text += width
		}
	}
	if excess > text/2 {
		floats.Scale(textWidth/floats.Sum(widths), widths)
		return
	}
	for i := range widths {
		if excess > 0 && !g.numeric[i] {
			widths[i] *= 1 - excess/text
		}
	}
}

// widened raises the narrow columns to one level, none beyond what it wants, as far as the page allows.
func widened(widths, wanted []float64) []float64 {
	at := func(level float64) []float64 {
		raised := slices.Clone(widths)
		for i := range raised {
			raised[i] = max(raised[i], min(wanted[i], level))
		}
		return raised
	}
	level := 0.0
	for level < textWidth && floats.Sum(at(level+1)) <= textWidth {
		level++
	}
	return at(level)
}
