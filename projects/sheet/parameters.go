package sheet

import (
	"fmt"
	"slices"

	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/expr"
)

var numberColumns = []string{"value", "low", "mode", "high"}

type parameterTable struct {
	*reader
	// unit is one that a heading gives to all, as in "Value (FIT)".
	unit string
}

func (t *parameterTable) firstNumberColumn(r row) int {
	for _, column := range numberColumns {
		if t.text(r, column) != "" {
			return t.columns[column]
		}
	}
	return t.columns["name"]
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
	isHeader := func(r row) bool { return r.heads("name") && r.heads("value", "mode", "low") }
	found, err := findTable(pages, isHeader, "parameters", "name and value, or name, low, mode and high")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t := &parameterTable{reader: found}
	t.noteCodePage(codePage)
	t.readHeader()
	t.prepareRows("name", numberColumns)
	t.readRows(p)
	return t.outcome(name, "--parameters")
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
		case !t.fitsHeader(r):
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
