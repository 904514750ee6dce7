package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/expr"
)

// headings lists the words that each column of a table of parameters may be headed by.
var headings = map[string][]string{
	"name": {"name", "parameter", "symbol", "id"}, "value": {"value"},
	"low": {"low", "lower", "min", "minimum"}, "mode": {"mode", "likely", "nominal"}, "high": {"high", "upper", "max", "maximum"},
	"unit": {"unit", "units"}, "source": {"source", "reference"}, "label": {"label", "description"}, "distribution": {"distribution"},
}

var numberColumns = []string{"value", "low", "mode", "high"}

type parameterTable struct {
	page
	header  row
	columns map[string]int
	marks   marks
	faults  []error
	notes   []string
	// unit is one that a heading gives to all, as in "Value (FIT)".
	unit string
}

func (t *parameterTable) fail(r row, column int, err error) {
	if len(t.faults) < 50 {
		t.faults = append(t.faults, fmt.Errorf("cell %s: %w", strings.TrimPrefix(t.name+"!"+cellName(r, column), "!"), err))
	}
}

// text is that of a cell, without the apostrophe that keeps a spreadsheet from computing it.
func (t *parameterTable) text(r row, column string) string {
	at, found := t.columns[column]
	if text := r.cell(at); found && len(text) > 1 && text[0] == '\'' && strings.ContainsAny(text[1:2], "=+-@") && t.name == "" {
		return text[1:]
	} else if found {
		return text
	}
	return ""
}

func findTable(pages []page) (*parameterTable, error) {
	var found *parameterTable
	for _, p := range pages {
		i := slices.IndexFunc(p.rows, func(r row) bool {
			return r.column(headings["name"]...) >= 0 && r.column(slices.Concat(headings["value"], headings["mode"], headings["low"])...) >= 0
		})
		if i >= 0 && found != nil {
			return nil, fmt.Errorf("the sheets %q and %q both hold parameters; keep one", found.name, p.name)
		} else if i >= 0 {
			found = &parameterTable{page: page{p.name, p.rows[i+1:]}, header: p.rows[i], columns: map[string]int{}}
		}
	}
	if found == nil {
		return nil, errors.New("no row has the headings name and value, or name, low, mode and high; add one above the parameters")
	}
	found.readHeader()
	return found, nil
}

func (t *parameterTable) readHeader() {
	for i, cell := range t.header.cells {
		column := ""
		for name, words := range headings {
			if slices.Contains(words, heading(cell)) {
				column = name
			}
		}
		if other, twice := t.columns[column]; twice {
			t.fail(t.header, i, fmt.Errorf("it heads the %s, and so does %s; rename or remove one", column, cellName(t.header, other)))
		} else if column != "" {
			t.columns[column] = i
		} else if cell != "" {
			t.notes = append(t.notes, fmt.Sprintf("the column %q is not read", cell))
		}
		if at := strings.IndexAny(cell, "(["); at >= 0 && slices.Contains(numberColumns, column) {
			if unit := strings.Trim(cell[at:], "()[] "); t.unit == "" || t.unit == unit {
				t.unit = unit
			} else {
				t.fail(t.header, i, fmt.Errorf("it is in %s and another column in %s; give the units a column of their own", unit, t.unit))
			}
		}
	}
}

// ImportParameters gives p the parameters in a CSV file or a workbook, adding those that are
// new and leaving those that it does not list. After an error p is not to be used.
func ImportParameters(p *projects.Project, name string, data []byte) (notes []string, err error) {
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
	} else if codePage != "" {
		t.notes = append(t.notes, "it is not Unicode, and is read as "+codePage+"; if its letters come out wrong, save it as CSV UTF-8")
	}
	for _, r := range t.rows {
		for _, column := range numberColumns {
			t.marks.see(t.text(r, column))
		}
	}
	known, places, rowOf := p.ParameterNames(), map[string]int{}, map[string]row{}
	for i, name := range known {
		places[name] = i
	}
	for _, r := range t.rows {
		id := t.text(r, "name")
		other, twice := rowOf[id]
		switch {
		case len(r.cells) > len(t.header.cells) && strings.Join(r.cells[len(t.header.cells):], "") != "":
			t.fail(r, len(t.header.cells), errors.New("it has no heading, so a comma may have split a number or a text; put that in quotes, or add a heading"))
		case !expr.IsName(id):
			t.fail(r, t.columns["name"], fmt.Errorf("%q is no parameter's name; use letters, digits and _, or remove the row", id))
		case twice:
			t.fail(r, t.columns["name"], fmt.Errorf("%s is in row %d too; remove one", id, other.number))
		default:
			if _, exists := places[id]; !exists {
				places[id], p.Parameters = len(p.Parameters), append(p.Parameters, projects.Parameter{Name: id})
				if len(t.notes) < 50 {
					t.notes = append(t.notes, fmt.Sprintf("%s is new to the project; %s", id, suggest.Hint(id, known, "it is added")))
				}
			}
			rowOf[id] = r
			t.read(p, r, &p.Parameters[places[id]])
		}
	}
	scope := p.Scope()
	for i, sound := 0, t.faults == nil; i < len(p.Parameters) && sound; i++ {
		_, err := scope.Value(i)
		if r, listed := rowOf[p.Parameters[i].Name]; listed && err != nil && !(projects.Problem{Cause: err}).Inherited() {
			t.fail(r, t.columns[numberColumns[slices.IndexFunc(numberColumns, func(column string) bool { return t.text(r, column) != "" })]], err)
		}
	}
	if len(t.rows) == 0 {
		t.faults = append(t.faults, errors.New("there is no row under the headings; add the parameters"))
	}
	for i, fault := range t.faults {
		t.faults[i] = fmt.Errorf("%s: %w", name, fault)
	}
	return t.notes, errors.Join(t.faults...)
}

func (t *parameterTable) read(p *projects.Project, r row, x *projects.Parameter) {
	var numbers [4]string
	for i, column := range numberColumns {
		var err error
		if text := t.text(r, column); text != "" {
			numbers[i], err = t.marks.value(text)
		}
		if err != nil {
			t.fail(r, t.columns[column], err)
			return
		}
	}
	value, low, mode, high := projects.Value(cmp.Or(numbers[0], numbers[2])), numbers[1], numbers[2], numbers[3]
	switch {
	case numbers[0] != "" && mode != "" && numbers[0] != mode:
		t.fail(r, t.columns["value"], fmt.Errorf("the value is %s and the mode %s; clear one", numbers[0], mode))
	case (low == "") != (high == ""):
		t.fail(r, t.columns[map[bool]string{true: "high", false: "low"}[low == ""]], errors.New("the other end of the range is missing; give both low and high, or neither"))
	case low != "" && value != "":
		value = projects.Call("tri", low, string(value), high)
	case low != "":
		value = projects.Call("interval", low, high)
	case value == "":
		t.fail(r, t.columns["name"], fmt.Errorf("%s has no value; give it one, or remove the row", x.Name))
	}
	if !value.Same(x.Value) {
		x.Value = value
	}
	at, hasUnits := t.columns["unit"]
	if unit := t.text(r, "unit"); unit != "" && t.unit != "" && unit != t.unit {
		t.fail(r, at, fmt.Errorf("it is %s, and the heading says %s; remove one", unit, t.unit))
	} else if unit = cmp.Or(unit, t.unit); unit != "" && unit != x.Unit {
		x.Unit = projects.UsualUnit(unit)
	} else if unit == "" && hasUnits && p.Scale(x.Unit) != 1 {
		t.fail(r, at, fmt.Errorf("it is empty, so %s could be in %s as before or in the project's unit; write its unit", x.Name, x.Unit))
	}
	for column, field := range map[string]*string{"source": &x.Source, "label": &x.Label, "distribution": (*string)(&x.Distribution)} {
		*field = cmp.Or(strings.ReplaceAll(t.text(r, column), "\r\n", "\n"), *field)
	}
}
