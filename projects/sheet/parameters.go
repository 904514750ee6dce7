package sheet

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/expr"
)

var numberColumns = []string{"value", "low", "mode", "high"}

// An import lists up to so many faults, and so many notes.
const maxListed = 50

type parameterTable struct {
	page
	header  row
	columns map[string]int
	marks   marks
	faults  []error
	notes   []string
	// unlisted counts the notes beyond those.
	unlisted int
	// unit is one that a heading gives to all, as in "Value (FIT)".
	unit string
}

func (t *parameterTable) fail(r row, column int, err error) {
	if len(t.faults) < maxListed {
		t.faults = append(t.faults,
			fmt.Errorf("cell %s: %w", strings.TrimPrefix(t.name+"!"+cellName(r, column), "!"), err))
	}
}

func (t *parameterTable) note(format string, args ...any) {
	if len(t.notes) < maxListed {
		t.notes = append(t.notes, fmt.Sprintf(format, args...))
	} else {
		t.unlisted++
	}
}

// text is that of a cell, without the apostrophe that keeps a spreadsheet from computing it.
func (t *parameterTable) text(r row, column string) string {
	at, found := t.columns[column]
	if !found {
		return ""
	}
	text := r.cell(at)
	rest, quoted := strings.CutPrefix(text, "'")
	if quoted && t.book == nil && strings.IndexAny(strings.TrimLeft(rest, "' "), "=+-@\t\r\n") == 0 {
		return strings.TrimSpace(rest)
	}
	return text
}

func (t *parameterTable) firstNumberColumn(r row) int {
	for _, column := range numberColumns {
		if t.text(r, column) != "" {
			return t.columns[column]
		}
	}
	return t.columns["name"]
}

func findTable(pages []page) (*parameterTable, error) {
	var found *parameterTable
	var hidden []string
	for _, p := range pages {
		i := slices.IndexFunc(p.rows, func(r row) bool { return r.heads("name") && r.heads("value", "mode", "low") })
		switch {
		case i < 0:
		case p.hidden:
			hidden = append(hidden, fmt.Sprintf("%q", p.name))
		case found != nil:
			return nil, fmt.Errorf("the sheets %q and %q both hold parameters; keep one, or hide the other", found.name,
				p.name)
		default:
			found = &parameterTable{page: p, header: p.rows[i], columns: map[string]int{}}
			found.rows = p.rows[i+1:]
		}
	}
	switch {
	case found == nil && hidden != nil:
		return nil, fmt.Errorf("the parameters are only on the hidden sheet %s; show it, and save the workbook again",
			suggest.List(hidden))
	case found == nil:
		return nil, errors.New("no row has the headings name and value, or name, low, mode and high; " +
			"add one above the parameters")
	case hidden != nil:
		found.note("the hidden sheet %s holds parameters too, and is not read", suggest.List(hidden))
	}
	return found, nil
}

// ImportParameters gives p the parameters in a CSV file or a workbook, adding those that are
// new and leaving those that it does not list. After an error p is not to be used.
func ImportParameters(p *projects.Project, name string, data []byte) (notes []string, err error) {
	defer containWorkbook(name+":", &err)
	data, codePage := decoded(data, p.ParameterNames())
	pages, err := readPages(data)
	if err != nil {
		return nil, fmt.Errorf("%s:%w", name, err)
	}
	t, err := findTable(pages)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(t.rows) > projects.MostElements {
		return nil, fmt.Errorf("%s: %w", name, projects.TooMany("rows", projects.MostElements))
	}
	if codePage != "" {
		t.note("it is not Unicode, and is read as %s; if its letters come out wrong, save it as CSV UTF-8", codePage)
	}
	t.readHeader()
	t.dropHiddenRows()
	t.fillMerged(slices.Collect(maps.Values(t.columns)))
	t.findDecimalMark()
	t.readRows(p)
	if len(t.rows) == 0 {
		t.note("there is no row under the headings, so nothing changes")
	}
	if t.unlisted > 0 {
		t.notes = append(t.notes,
			fmt.Sprintf("%d more notes are left out; ramify diff with --parameters lists every change", t.unlisted))
	}
	for i, fault := range t.faults {
		t.faults[i] = fmt.Errorf("%s: %w", name, fault)
	}
	return t.notes, errors.Join(t.faults...)
}

func (t *parameterTable) dropHiddenRows() {
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool {
		if r.hidden {
			t.note("row %d is hidden, so %s is not read", r.number, t.text(r, "name"))
		}
		return r.hidden
	})
}

// findDecimalMark looks at the numbers that are kept as text. A stored number has no mark.
func (t *parameterTable) findDecimalMark() {
	for _, r := range t.rows {
		for _, column := range numberColumns {
			if text := t.text(r, column); text != "" && t.shown(r, t.columns[column]) == asText {
				t.marks.see(text)
			}
		}
	}
}

func (t *parameterTable) readRows(p *projects.Project) {
	before := slices.Clone(p.Parameters)
	known := p.ParameterNames()
	places := map[string]int{}
	rowOf := map[string]row{}
	for i, name := range known {
		places[name] = i
	}
	for _, r := range t.rows {
		id := t.text(r, "name")
		other, twice := rowOf[id]
		switch {
		case len(r.cells) > len(t.header.cells) && strings.Join(r.cells[len(t.header.cells):], "") != "":
			t.fail(r, len(t.header.cells),
				errors.New("it has no heading, so a comma may have split a number or a text; "+
					"put that in quotes, or add a heading"))
		case !expr.IsName(id):
			t.fail(r, t.columns["name"],
				fmt.Errorf("%q is no parameter's name; use letters, digits and _, or remove the row", id))
		case twice:
			t.fail(r, t.columns["name"], fmt.Errorf("%s is in row %d too; remove one", id, other.number))
		default:
			if _, exists := places[id]; !exists {
				places[id] = len(p.Parameters)
				p.Parameters = append(p.Parameters, projects.Parameter{Name: id})
				t.noteNew(id, known)
			}
			rowOf[id] = r
			t.read(p, r, &p.Parameters[places[id]])
		}
	}
	if t.faults != nil {
		return
	}
	scope := p.Scope()
	for i, x := range p.Parameters {
		r, listed := rowOf[x.Name]
		changed := i >= len(before) || x.Value != before[i].Value
		_, err := scope.Value(i)
		if listed && changed && err != nil && !(projects.Problem{Cause: err}).Inherited() {
			t.fail(r, t.firstNumberColumn(r), err)
		}
	}
}

func (t *parameterTable) noteNew(id string, known []string) {
	if len(t.notes) >= maxListed {
		known = nil // Looking for a like name would be slow, and the note is only counted.
	}
	t.note("%s is new to the project; %s", id, suggest.Hint(id, known, "it is added"))
}
