package sheet

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/xuri/excelize/v2"

	"ramify/internal/figure"
)

const (
	maxUnpacked = 64 << 20
	maxCells    = 3_000_000
)

// page is one sheet of a workbook, or a whole CSV file, which has no name.
type page struct {
	name   string
	rows   []row
	hidden bool
	// book is nil for CSV. It is all in memory, and needs no closing.
	book *excelize.File
	// formats holds what each style that has been met makes of a number.
	formats map[int]appearance
}

// workbookMark is how a zip archive begins.
const workbookMark = "PK\x03\x04"

// containWorkbook turns a panic over a damaged workbook into an error that begins with a prefix.
func containWorkbook(prefix string, err *error) {
	if fault := recover(); fault != nil {
		*err = fmt.Errorf("%s it cannot be read as a workbook (%v); save the table alone as .xlsx or CSV", prefix,
			fault)
	}
}

// readPages tells a workbook from CSV by its content. Its errors follow a file's name and a colon.
func readPages(data []byte) (pages []page, err error) {
	switch {
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return nil, errors.New(" it is an old .xls workbook, or has a password; save it as .xlsx without one")
	case !bytes.HasPrefix(data, []byte(workbookMark)):
		rows, err := readCSV(data)
		return []page{{rows: rows}}, err
	}
	defer func() {
		if err != nil {
			err = fmt.Errorf(" it cannot be read as a workbook of up to %d MiB unpacked (%w); "+
				"save the table alone as .xlsx or CSV", maxUnpacked>>20, err)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue:      true,
		UnzipSizeLimit:    maxUnpacked,
		UnzipXMLSizeLimit: maxUnpacked,
	})
	if err != nil {
		return nil, err
	}
	count := 0
	formats := map[int]appearance{}
	for _, name := range book.GetSheetList() {
		lines, err := book.Rows(name)
		if err != nil {
			continue // A sheet that holds a chart has no rows.
		}
		visible, _ := book.GetSheetVisible(name)
		own := page{name: name, hidden: !visible, book: book, formats: formats}
		for number := 1; lines.Next(); number++ {
			hidden := lines.GetRowOpts().Hidden
			cells, err := lines.Columns(excelize.Options{RawCellValue: true})
			count += 1 + len(cells)
			if count > maxCells {
				err = fmt.Errorf("it has more than %s cells", figure.Count(maxCells))
			}
			if err != nil {
				return nil, err
			}
			own.rows = addRow(own.rows, number, cells)
			if last := len(own.rows) - 1; last >= 0 && own.rows[last].number == number {
				own.rows[last].hidden = hidden
			}
		}
		pages = append(pages, own)
		if lines.Error() != nil {
			return nil, lines.Error()
		}
	}
	return pages, nil
}
