package sheet

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/guard"
	"ramify/internal/suggest"
	"ramify/projects"
)

// An import lists up to so many faults, and so many notes.
const maxListed = 50

// reader is what the tables of parameters and of events share: the rows under a header, the reading of
// their cells, and the faults and notes that arise.
type reader struct {
	page
	header  row
	columns map[string]int
	marks   marks
	faults  []error
	notes   []string
	// unlisted counts the notes beyond those.
	unlisted int
}

// findTable returns the one visible table that has a header. What names what it holds, and usage its headings.
func findTable(pages []page, isHeader func(row) bool, what, usage string) (*reader, error) {
	var found *reader
	var hidden []string
	for _, p := range pages {
		i := slices.IndexFunc(p.rows, isHeader)
		switch {
		case i < 0:
		case p.hidden:
			hidden = append(hidden, fmt.Sprintf("%q", p.name))
		case found != nil:
			return nil, fmt.Errorf("the sheets %q and %q both hold %s; keep one, or hide the other",
				found.name, p.name, what)
		default:
			found = &reader{page: p, header: p.rows[i], columns: map[string]int{}}
			found.rows = p.rows[i+1:]
		}
	}
	switch {
	case found == nil && hidden != nil:
		return nil, fmt.Errorf("the %s are only on the hidden sheet %s; show it, and save the workbook again",
			what, suggest.List(hidden))
	case found == nil:
		return nil, fmt.Errorf("no row has the headings %s; add one above the %s", usage, what)
	case len(found.rows) > projects.MostElements:
		return nil, projects.TooMany("rows", projects.MostElements)
	case hidden != nil:
		found.note("the hidden sheet %s holds %s too, and is not read", suggest.List(hidden), what)
	}
	return found, nil
}

func (t *reader) fail(r row, column int, err error) {
	if len(t.faults) < maxListed {
		t.faults = append(t.faults,
			fmt.Errorf("cell %s: %w", strings.TrimPrefix(t.name+"!"+cellName(r, column), "!"), err))
	}
}

func (t *reader) note(format string, args ...any) {
	if len(t.notes) < maxListed {
		t.notes = append(t.notes, fmt.Sprintf(format, args...))
	} else {
		t.unlisted++
	}
}

func (t *reader) noteCodePage(codePage string) {
	if codePage != "" {
		t.note("it is not Unicode, and is read as %s; if its letters come out wrong, save it as CSV UTF-8", codePage)
	}
}

// takeColumn gives a heading its role, unless it has none, is hidden or is the second with that role.
func (t *reader) takeColumn(at int, role string) (taken bool) {
	cell := t.header.cells[at]
	other, twice := t.columns[role]
	switch {
	case cell == "":
	case role == "":
		t.note("the column %q is not read", cell)
	case t.hidesColumn(at):
		t.note("the column %q is hidden, and is not read", cell)
	case twice:
		t.fail(t.header, at,
			fmt.Errorf("it heads the %s, and so does %s; rename or remove one", role, cellName(t.header, other)))
	default:
		t.columns[role] = at
		return true
	}
	return false
}

// prepareRows drops those that are hidden, fills merged cells, and finds the decimal mark of the numbers
// that are kept as text. A stored number has no mark.
func (t *reader) prepareRows(nameColumn string, numberColumns []string) {
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool {
		if r.hidden {
			t.note("row %d is hidden, so %s is not read", r.number, t.text(r, nameColumn))
		}
		return r.hidden
	})
	t.fillMerged(slices.Collect(maps.Values(t.columns)))
	for _, r := range t.rows {
		for _, column := range numberColumns {
			if text := t.text(r, column); text != "" && t.shown(r, t.columns[column]) == asText {
				t.marks.see(text)
			}
		}
	}
}

// fitsHeader reports whether a row has no cell beyond the headings, and notes the fault if it has.
func (t *reader) fitsHeader(r row) bool {
	width := len(t.header.cells)
	if len(r.cells) > width && strings.Join(r.cells[width:], "") != "" {
		t.fail(r, width, errors.New("it has no heading, so a comma may have split a number or a text; "+
			"put that in quotes, or add a heading"))
		return false
	}
	return true
}

// isComputed reports whether every formula of a row has a stored result, and notes the fault if not.
func (t *reader) isComputed(r row) bool {
	for _, at := range slices.Sorted(maps.Values(t.columns)) {
		if r.cell(at) == "" && t.hasFormula(r, at) {
			t.fail(r, at, errors.New("it has a formula with no stored result; "+
				"open the workbook in a spreadsheet program and save it again"))
			return false
		}
	}
	return true
}

// text is that of a cell, without the apostrophe that keeps a spreadsheet from computing it.
func (t *reader) text(r row, column string) string {
	at, found := t.columns[column]
	if !found {
		return ""
	}
	if t.book != nil {
		return r.cell(at)
	}
	return strings.TrimSpace(guard.Remove(r.cell(at)))
}

// number reads one of the number columns. A cell that shows a duration gives it in days.
func (t *reader) number(r row, column string) (number string, isDuration bool, err error) {
	text := t.text(r, column)
	if text == "" {
		return "", false, nil
	}
	switch t.shown(r, t.columns[column]) {
	case asDate:
		return "", false, errors.New("it shows a date, which is no value; " +
			"enter the number again in a cell that is formatted as one")
	case asTruth:
		return "", false, errors.New("it shows true or false; write 1 or 0")
	case asDuration:
		return text, true, nil
	case asNumber:
		x, err := strconv.ParseFloat(text, 64)
		return figure.Full(x), false, err
	}
	number, err = t.marks.value(text)
	return number, false, err
}

// outcome returns the notes, and the faults under the name of the file. Flag is the one that reads such a table.
func (t *reader) outcome(file, flag string) ([]string, error) {
	if len(t.rows) == 0 {
		t.note("there is no row under the headings, so nothing changes")
	}
	if t.unlisted > 0 {
		t.notes = append(t.notes,
			fmt.Sprintf("%d more notes are left out; ramify diff with %s lists every change", t.unlisted, flag))
	}
	for i, fault := range t.faults {
		t.faults[i] = fmt.Errorf("%s: %w", file, fault)
	}
	return t.notes, errors.Join(t.faults...)
}
