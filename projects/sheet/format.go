package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// appearance is how a person sees a cell. A workbook stores a date or a duration as a number of days.
type appearance int

const (
	asText appearance = iota
	asNumber
	asDate
	asDuration
	asTruth
)

// The built-in number formats of ECMA-376, part 1, 18.8.30, that show a time with no date.
var durationFormats = []int{18, 19, 20, 21, 32, 33, 45, 46, 47}

func isDateFormat(id int) bool {
	return id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 50 && id <= 58
}

// literalInFormat matches the parts of a number format that stand for themselves, or name a colour or a locale.
var literalInFormat = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general`)

// shown tells how a cell appears. All of a CSV file is text.
func (p page) shown(r row, column int) appearance {
	if p.book == nil {
		return asText
	}
	name := cellName(r, column)
	kind, _ := p.book.GetCellType(p.name, name) // A cell that cannot be found is text.
	_, err := strconv.ParseFloat(r.cell(column), 64)
	switch {
	case kind == excelize.CellTypeBool:
		return asTruth
	case kind == excelize.CellTypeDate:
		return asDate
	case err != nil || kind != excelize.CellTypeNumber && kind != excelize.CellTypeUnset:
		return asText
	}
	id, _ := p.book.GetCellStyle(p.name, name)
	if _, known := p.formats[id]; !known {
		style, _ := p.book.GetStyle(id)
		p.formats[id] = appearanceOf(style)
	}
	return p.formats[id]
}

func appearanceOf(style *excelize.Style) appearance {
	if style == nil {
		return asNumber
	}
	code := ""
	if style.CustomNumFmt != nil {
		code = literalInFormat.ReplaceAllString(strings.ToLower(*style.CustomNumFmt), "")
	}
	switch {
	case strings.ContainsAny(code, "yd"):
		return asDate
	case strings.ContainsAny(code, "hs") || strings.Contains(code, "[m") ||
		slices.Contains(durationFormats, style.NumFmt):
		return asDuration
	case strings.Contains(code, "m") || isDateFormat(style.NumFmt):
		return asDate
	}
	return asNumber
}

func (p page) hasFormula(r row, column int) bool {
	if p.book == nil {
		return false
	}
	formula, _ := p.book.GetCellFormula(p.name, cellName(r, column))
	kind, _ := p.book.GetCellType(p.name, cellName(r, column))
	// A formula whose stored result is an empty text has the type of a text.
	return formula != "" && kind != excelize.CellTypeFormula
}

func (p page) hidesColumn(column int) bool {
	if p.book == nil {
		return false
	}
	letters, _ := excelize.ColumnNumberToName(column + 1)
	visible, err := p.book.GetColVisible(p.name, letters)
	return err == nil && !visible
}

// fillMerged gives the text of a merged cell to each of its rows, in some columns.
func (p page) fillMerged(columns []int) {
	if p.book == nil {
		return
	}
	merged, _ := p.book.GetMergeCells(p.name, true)
	for _, area := range merged {
		column, top, _ := excelize.CellNameToCoordinates(area.GetStartAxis())
		_, bottom, _ := excelize.CellNameToCoordinates(area.GetEndAxis())
		column--
		if !slices.Contains(columns, column) {
			continue
		}
		text, _ := p.book.GetCellValue(p.name, area.GetStartAxis(), excelize.Options{RawCellValue: true})
		first, _ := slices.BinarySearchFunc(p.rows, top, func(r row, number int) int { return r.number - number })
		for i := first; i < len(p.rows) && p.rows[i].number <= bottom; i++ {
			r := &p.rows[i]
			r.cells = append(r.cells, make([]string, max(column+1-len(r.cells), 0))...)
			r.cells[column] = strings.TrimSpace(text)
		}
	}
}
