// Package sheet reads and writes tables as people keep them in spreadsheets.
package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"ramify/projects"
)

// row is a line of a table that is not empty, with its cells trimmed.
type row struct {
	number int
	cells  []string
	hidden bool
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func addRow(rows []row, number int, cells []string) []row {
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	if strings.Join(cells, "") == "" {
		return rows
	}
	return append(rows, row{number: number, cells: cells})
}

// readCSV takes the separator under which the rows are most often of one length, a tab or a semicolon before a comma.
func readCSV(data []byte) (best []row, err error) {
	data = bytes.ReplaceAll(bytes.ReplaceAll(projects.ToUTF8(data), []byte("\r\n"), []byte("\n")), []byte("\r"),
		[]byte("\n"))
	if bytes.Count(data, []byte("\n"))+max(bytes.Count(data, []byte(",")), bytes.Count(data, []byte(";")),
		bytes.Count(data, []byte("\t"))) > maxCells {
		return nil, fmt.Errorf("1: %w", projects.TooMany("cells", maxCells))
	}
	separators, most := "\t;,", -1
	first, rest, _ := bytes.Cut(data, []byte("\n"))
	if len(first) == 5 && bytes.HasPrefix(first, []byte("sep=")) {
		separators = string(first[4:])
		data = append([]byte("\n"), rest...)
	}
	for _, separator := range separators {
		rows, failure := splitCSV(data, separator)
		lengths := map[int]int{}
		score := 0
		for _, r := range rows {
			lengths[len(r.cells)]++
			if len(r.cells) > 1 {
				score = max(score, lengths[len(r.cells)])
			}
		}
		if score > most {
			best = rows
			err = failure
			most = score
		}
	}
	if err == nil && best == nil {
		err = errors.New("1: the file is empty; choose another")
	}
	return best, err
}

// splitCSV goes on after a stray quotation mark, so that all its rows count towards the choice of the separator.
func splitCSV(data []byte, separator rune) (rows []row, stray error) {
	r := newCSVReader(data, separator)
	r.LazyQuotes = true
	for {
		start := r.InputOffset()
		cells, err := r.Read()
		if err == io.EOF {
			return rows, stray
		}
		if err != nil {
			return rows, fmt.Errorf("1: this is not CSV (%w); save it again from its spreadsheet", err)
		}
		line, _ := r.FieldPos(0)
		if column := strayQuote(data[start:r.InputOffset()], cells, separator); column >= 0 && stray == nil {
			stray = fmt.Errorf("%d: cell %s: its quotation mark is not closed, so it would swallow the cells "+
				"after it; "+
				"close it or remove it", line, cellName(row{number: line}, column))
		}
		rows = addRow(rows, line, cells)
	}
}

func newCSVReader(data []byte, separator rune) *csv.Reader {
	r := csv.NewReader(bytes.NewReader(data))
	r.Comma = separator
	r.FieldsPerRecord = -1
	r.TrimLeadingSpace = separator != '\t'
	return r
}

// strayQuote returns the cell of a record that has run on over others, or -1. A quotation mark inside
// a cell, as in 3" valve, is harmless.
func strayQuote(record []byte, cells []string, separator rune) int {
	if !bytes.Contains(record, []byte(`"`)) {
		return -1
	}
	_, strictErr := newCSVReader(record, separator).Read()
	for column, cell := range cells {
		lines := strings.Split(cell, "\n")
		if strictErr != nil &&
			(len(lines) > 1 || errors.Is(strictErr, csv.ErrQuote) && strings.ContainsRune(cell, separator) &&
				strings.Contains(cell, `"`)) {
			return column
		}
		// Two stray marks make a sound cell, with whole rows inside it.
		if slices.ContainsFunc(lines[1:], func(line string) bool { return looksLikeRow(line, len(cells), separator) }) {
			return column
		}
	}
	return -1
}

func looksLikeRow(line string, width int, separator rune) bool {
	cells := strings.Split(line, string(separator))
	return width > 1 && len(cells) == width && slices.ContainsFunc(cells, func(cell string) bool {
		return plainNumber().MatchString(cell)
	})
}

// cellName names a cell as a spreadsheet does.
func cellName(r row, column int) string {
	letters := ""
	for column++; column > 0; column = (column - 1) / 26 {
		letters = string(rune('A'+(column-1)%26)) + letters
	}
	return fmt.Sprint(letters, r.number)
}

// decoded reads a text that is not Unicode in the Windows code page under which it holds most of some names, and
// returns that too.
func decoded(data []byte, names []string) (best []byte, codePage string) {
	if utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return data, ""
	}
	names = slices.DeleteFunc(names, func(name string) bool { return len(name) == utf8.RuneCountInString(name) })
	most := -1
	for _, candidate := range strings.Fields("windows-1252 windows-1250 windows-1251 windows-1253 windows-1254 " +
		"shift_jis gbk euc-kr big5") {
		encoding, _ := htmlindex.Get(candidate)
		text, _ := encoding.NewDecoder().Bytes(data) // It replaces what it cannot read.
		found := len(slices.DeleteFunc(slices.Clone(names[:min(len(names), 50)]), func(name string) bool {
			return !bytes.Contains(text, []byte(name))
		}))
		if found > most {
			best = text
			codePage = candidate
			most = found
		}
	}
	return best, codePage
}
