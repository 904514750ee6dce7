package tables

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"strings"

	"ramify/app/internal/workspace"
	"ramify/internal/guard"
	"ramify/widgets/table"
)

// This file holds what is done to a block of cells. Each is one step, and is made whole or not at all.

// write gives some rows the texts of their cells from one column to another.
func (g *Grid) write(step string, rows []int, first, last int, text func(nth, column int) string) error {
	l := g.listing
	if l.result(last) != nil {
		return errResult
	}
	cells := workspace.Cells{}
	for nth, row := range rows {
		texts := map[int]string{}
		for column := first; column <= last; column++ {
			texts[column] = text(nth, column)
		}
		cells[l.indices[row]] = texts
	}
	return g.w.SetCells(step, l.list, cells)
}

// FillDown copies the first selected row into the others, in the selected columns. A single row is filled
// from the one above it.
func (g *Grid) FillDown() {
	rows := g.selectedRows()
	if len(rows) == 1 && rows[0] > 0 {
		rows = []int{rows[0] - 1, rows[0]}
	}
	if len(rows) < 2 {
		g.w.Complain(errors.New("there is nothing to fill; in a table, select a cell and those below it"))
		return
	}
	first, last := g.selectedColumns()
	source := map[int]string{}
	for column := first; column <= last; column++ {
		source[column] = g.listing.text(rows[0], column)
	}
	g.w.Complain(g.write("fill down", rows[1:], first, last, func(_, column int) string { return source[column] }))
}

func (g *Grid) clear() {
	first, last := g.selectedColumns()
	g.w.Complain(g.write("clear", g.selectedRows(), first, last, func(int, int) string { return "" }))
}

// copy puts the selected cells on the clipboard as a spreadsheet does.
func (g *Grid) copy() {
	first, last := g.selectedColumns()
	block := table.New("", make([]string, last-first+1)...)
	for _, row := range g.selectedRows() {
		var cells []table.Cell
		for column := first; column <= last; column++ {
			if r := g.listing.result(column); r != nil && r.stale {
				g.w.Complain(errors.New("these results are out of date; solve them again before you copy them"))
				return
			}
			cells = append(cells, table.Text(g.listing.exact(row, column)))
		}
		block.Add(cells...)
	}
	_, withoutHeadings, _ := bytes.Cut(block.Delimited('\t'), []byte("\n"))
	g.w.App.Clipboard().SetContent(string(withoutHeadings))
}

func (g *Grid) paste() { g.w.Complain(g.pasteText(g.w.App.Clipboard().Content())) }

// pasteText writes a block from the top left of the selection. A block of one row fills every selected row.
func (g *Grid) pasteText(text string) error {
	block, err := readBlock(text)
	if err != nil {
		return err
	}
	l := g.listing
	rows := g.selectedRows()
	if rows == nil {
		return errors.New("no cell is selected; click the one at which the block is to begin")
	}
	first, _ := g.selectedColumns()
	if room := len(l.list.Columns) - first; len(block[0]) > room {
		return fmt.Errorf("the block has %d columns, and there is room for %d; begin further left, or copy less",
			len(block[0]), max(room, 0))
	}
	if room := l.rows() - rows[0]; len(block) > room {
		return fmt.Errorf("the block has %d rows, and there is room for %d; begin further up, or add elements "+
			"by importing a sheet", len(block), room)
	}
	if len(block) > 1 && len(block) != len(rows) {
		top := rows[0]
		rows = make([]int, len(block))
		for nth := range rows {
			rows[nth] = top + nth
		}
	}
	return g.write("paste", rows, first, first+len(block[0])-1, func(nth, column int) string {
		return guard.Remove(block[nth%len(block)][column-first])
	})
}

// readBlock reads cells between tabs and line breaks. An empty line is a row too, or those after it
// would go to the wrong elements.
func readBlock(text string) (block [][]string, err error) {
	text = strings.TrimSuffix(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	if text == "" {
		return nil, errors.New("the clipboard is empty; copy some cells first")
	}
	for record := ""; text != "" || block == nil; {
		record, text = cutRecord(text)
		reader := csv.NewReader(strings.NewReader(record + "\t"))
		reader.Comma = '\t'
		reader.LazyQuotes = true
		cells, err := reader.Read()
		if err != nil || cells[len(cells)-1] != "" || block != nil && len(cells)-1 != len(block[0]) {
			return nil, fmt.Errorf("row %d of the block has an open quote, or not as many cells as the first; "+
				"copy a rectangle of cells", len(block)+1)
		}
		block = append(block, cells[:len(cells)-1])
		if text == "\n" {
			block = append(block, make([]string, len(block[0])))
		}
		text = strings.TrimPrefix(text, "\n")
	}
	return block, nil
}

// cutRecord cuts a text before its first line break that is not within a quoted cell.
func cutRecord(text string) (record, rest string) {
	isQuoted := false
	cellStart := 0
	for i, r := range text {
		switch {
		case r == '"' && text[cellStart] == '"':
			isQuoted = !isQuoted
		case r == '\t' && !isQuoted:
			cellStart = i + 1
		case r == '\n' && !isQuoted:
			return text[:i], text[i:]
		}
	}
	return text, ""
}
