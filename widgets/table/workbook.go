package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/xuri/excelize/v2"

	"ramify/internal/figure"
)

// Export returns a table as "csv" or "xlsx".
func (t *Table) Export(format string) ([]byte, error) {
	if format == "xlsx" {
		return Workbook(t)
	}
	return t.Delimited(','), nil
}

// Workbook returns an XLSX file with a sheet for each table. Text is stored as text, whatever it begins with.
func Workbook(tables ...*Table) ([]byte, error) {
	book := excelize.NewFile()
	defer book.Close()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	taken := map[string]bool{}
	for i := 0; i < len(tables) && err == nil; i++ {
		stem := []rune(strings.Map(func(r rune) rune {
			if strings.ContainsRune(`:\/?*[]'`, r) || r < ' ' || r > 0xFFFD {
				return '_'
			}
			return r
		}, cmp.Or(tables[i].Name, "table")))
		name := string(stem[:min(len(stem), 31)])
		for n := 2; taken[strings.ToLower(name)]; n++ {
			name = fmt.Sprint(string(stem[:min(len(stem), 25)]), " ", n)
		}
		taken[strings.ToLower(name)] = true
		if i == 0 {
			err = book.SetSheetName("Sheet1", name)
		} else {
			_, err = book.NewSheet(name)
		}
		err = errors.Join(err, tables[i].fill(book, name), book.SetRowStyle(name, 1, 1, bold))
	}
	if err != nil {
		return nil, fmt.Errorf("the table does not fit a workbook (%w); export it as CSV", err)
	}
	out, err := book.WriteToBuffer()
	return out.Bytes(), err
}

func (t *Table) fill(book *excelize.File, sheet string) error {
	for column, heading := range t.Columns {
		letters, err := excelize.ColumnNumberToName(column + 1)
		err = errors.Join(err, book.SetCellStr(sheet, letters+"1", heading))
		width := max(len(heading), 12)
		for i := 0; i < len(t.Rows) && err == nil; i++ {
			switch cell, at := t.Rows[i][column], fmt.Sprint(letters, i+2); {
			case cell.IsText && cell.Text != "":
				err = book.SetCellStr(sheet, at, cell.Text)
				width = max(width, len(cell.Text))
			case math.IsInf(cell.Number, 0):
				err = book.SetCellStr(sheet, at, figure.Full(cell.Number))
			case !cell.IsText:
				err = book.SetCellFloat(sheet, at, cell.Number, -1, 64)
			}
		}
		err = errors.Join(err, book.SetColWidth(sheet, letters, letters, float64(min(width, 60)+2)))
		if err != nil {
			return err
		}
	}
	return nil
}
