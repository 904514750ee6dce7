package sheet

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/xuri/excelize/v2"

	"ramify/internal/figure"
)

const (
	mostUnpacked = 64 << 20
	mostCells    = 3_000_000
)

// page is one sheet of a workbook, or a whole CSV file, which has no name.
type page struct {
	name string
	rows []row
}

// readPages tells a workbook from CSV by its content. Its errors follow a file's name and a colon.
func readPages(data []byte) (pages []page, err error) {
	switch {
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return nil, errors.New(" it is an old .xls workbook, or has a password; save it as .xlsx without one")
	case !bytes.HasPrefix(data, []byte("PK\x03\x04")):
		rows, err := readCSV(data)
		return []page{{rows: rows}}, err
	}
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%v", fault)
		}
		if err != nil {
			err = fmt.Errorf(" it cannot be read as a workbook of up to %d MiB unpacked (%w); save the table alone as .xlsx or CSV", mostUnpacked>>20, err)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: mostUnpacked, UnzipXMLSizeLimit: mostUnpacked})
	if err != nil {
		return nil, err
	}
	defer book.Close()
	count := 0
	for _, name := range book.GetSheetList() {
		lines, err := book.Rows(name)
		if err != nil {
			continue // A sheet that holds a chart has no rows.
		}
		own := page{name: name}
		for number := 1; lines.Next(); number++ {
			cells, err := lines.Columns(excelize.Options{RawCellValue: true})
			if count += 1 + len(cells); count > mostCells {
				err = fmt.Errorf("it has more than %s cells", figure.Count(mostCells))
			}
			if err != nil {
				return nil, err
			}
			own.rows = addRow(own.rows, number, cells)
		}
		if pages = append(pages, own); lines.Error() != nil {
			return nil, lines.Error()
		}
	}
	return pages, nil
}
