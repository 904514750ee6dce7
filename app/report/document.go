// Package report writes a project up for its reviewer, as PDF, DOCX or one HTML page. It does not use Fyne.
package report

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

// Style is the look of some text.
type Style uint8

// The styles.
const (
	Body Style = iota
	Small
	Warning
	Title
	Chapter
	Section
	Caption
)

// Document is what is written, whatever the format.
type Document struct {
	Title, Footer string
	blocks        []block
	count         numbering
}

// block is text, a table, a row of pictures or the contents.
type block struct {
	style      Style
	text       string
	grid       *grid
	pictures   []Picture
	isContents bool
}

type grid struct {
	headings []string
	rows     [][]string
	numeric  []bool
	// stretch, if it is set, is the number of columns after which they begin again.
	stretch int
}

func (g *grid) beginsStretch(column int) bool {
	return g.stretch > 0 && column > 0 && column%g.stretch == 0
}

// Picture is drawn at its own size, or smaller if it must be.
type Picture struct {
	Width, Height float64
	Title         string
	Paint         func(vg.CanvasSizer)
}

// Say adds a paragraph or a heading, unless it is empty.
func (d *Document) Say(style Style, text string) {
	if text != "" {
		d.blocks = append(d.blocks, block{style: style, text: text})
	}
}

// Show adds pictures side by side.
func (d *Document) Show(pictures ...Picture) { d.blocks = append(d.blocks, block{pictures: pictures}) }

// folded sets a long, narrow table in several stretches side by side.
func (g grid) folded() grid {
	stretches := min(6/len(g.headings), len(g.rows)/5)
	if stretches < 2 || slices.ContainsFunc(g.rows, func(row []string) bool {
		return len(strings.Join(row, "")) > 100/stretches
	}) {
		return g
	}
	wide := grid{
		headings: slices.Repeat(g.headings, stretches),
		rows:     make([][]string, (len(g.rows)+stretches-1)/stretches),
		numeric:  slices.Repeat(g.numeric, stretches),
		stretch:  len(g.headings),
	}
	for i := range len(wide.rows) * stretches {
		row := make([]string, len(g.headings))
		if i < len(g.rows) {
			row = g.rows[i]
		}
		wide.rows[i%len(wide.rows)] = append(wide.rows[i%len(wide.rows)], row...)
	}
	return wide
}

// A table has at most so many columns; the rest follow in another, beside its first.
const maxColumns = 8

// tabulate adds a table, without the columns that are empty.
func (d *Document) tabulate(g grid) {
	var kept []int
	for column := 1; column < len(g.headings); column++ {
		if g.stretch > 0 || slices.ContainsFunc(g.rows, func(row []string) bool { return row[column] != "" }) {
			kept = append(kept, column)
		}
	}
	for first := 0; len(g.rows) > 0 && (first == 0 || first < len(kept)); first += maxColumns - 1 {
		part := &grid{rows: make([][]string, len(g.rows)), stretch: g.stretch}
		for _, column := range append([]int{0}, kept[first:min(first+maxColumns-1, len(kept))]...) {
			part.headings = append(part.headings, g.headings[column])
			part.numeric = append(part.numeric, len(g.numeric) > 0 && g.numeric[column])
			for i, row := range g.rows {
				part.rows[i] = append(part.rows[i], row[column])
			}
		}
		d.blocks = append(d.blocks, block{grid: part})
	}
}

// Export returns the document as "pdf", "docx" or "html".
func (d *Document) Export(format string) ([]byte, error) {
	switch format {
	case "pdf":
		return d.pdf()
	case "docx":
		return d.docx()
	case "html", "htm":
		return d.html()
	}
	return nil, fmt.Errorf("a report cannot be written as %q; end the name with .pdf, .docx or .html", format)
}
