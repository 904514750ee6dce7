// Package tables shows the elements of a model, and the parameters, as tables that are edited like a
// spreadsheet and share their selection with the diagram.
package tables

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"ramify/internal/columns"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/projects"
)

// unsorted stands for the column by which a listing is sorted while it has the model's own order.
const unsorted = -1

// listing is what a table holds: the elements that pass its filter, in its order. Its columns are those of
// its list and then those of results. A row counts in the listing, and an index in the model's list.
type listing struct {
	list    *columns.List
	project *projects.Project
	model   *projects.Model
	ids     []string
	results []resultColumn

	// searched holds all the cells of each element in lower case, once a filter has needed them.
	searched []string

	filter     string
	sortedBy   int
	descending bool
	// indices holds the index of each row.
	indices []int
	// widthsChosen holds those that the user has given to some columns.
	widthsChosen map[int]float32
}

func (l *listing) rows() int    { return len(l.indices) }
func (l *listing) columns() int { return len(l.list.Columns) + len(l.results) }

func (l *listing) id(row int) string { return l.ids[l.indices[row]] }

func (l *listing) element(index int) columns.Row {
	return columns.Row{Project: l.project, Model: l.model, Index: index}
}

// result returns the column if it is one of results, and otherwise nil.
func (l *listing) result(column int) *resultColumn {
	if column < len(l.list.Columns) {
		return nil
	}
	return &l.results[column-len(l.list.Columns)]
}

// heading returns the title of a column, and the unit of its bare numbers.
func (l *listing) heading(column int) (title, unit string) {
	if r := l.result(column); r != nil {
		return r.title, ""
	}
	c := &l.list.Columns[column]
	return c.Title, units.Of(c.TimePower, l.project.Unit())
}

// text returns a cell as it is shown, and exact as it is copied.
func (l *listing) text(row, column int) string  { return l.spell(l.indices[row], column, figure.Short) }
func (l *listing) exact(row, column int) string { return l.spell(l.indices[row], column, figure.Full) }

func (l *listing) spell(index, column int, number func(float64) string) string {
	r := l.result(column)
	if r == nil {
		return l.list.Columns[column].Get(l.element(index))
	}
	if x, has := r.values[l.ids[index]]; has {
		return number(x)
	}
	return ""
}

func (l *listing) isDefault(row, column int) bool {
	return l.result(column) == nil && l.list.IsDefault(l.element(l.indices[row]), column)
}

// defaults counts the elements with a number that nobody has entered.
func (l *listing) defaults() (count int) {
	for index := range l.ids {
		if l.list.Remarks(l.element(index)).Defaults != "" {
			count++
		}
	}
	return count
}

// sortBy goes from rising to falling, and from there back to the model's order.
func (l *listing) sortBy(column int) {
	switch {
	case l.sortedBy != column:
		l.sortedBy = column
		l.descending = false
	case !l.descending:
		l.descending = true
	default:
		l.sortedBy = unsorted
	}
	l.arrange()
}

// arrange filters and sorts. Empty cells come last either way.
func (l *listing) arrange() {
	wanted := strings.ToLower(strings.TrimSpace(l.filter))
	l.indices = nil
	for index := range l.ids {
		if wanted == "" || l.holds(index, wanted) {
			l.indices = append(l.indices, index)
		}
	}
	if l.sortedBy >= l.columns() {
		l.sortedBy = unsorted
	}
	if l.sortedBy == unsorted {
		return
	}
	keys := l.sortKeys()
	slices.SortStableFunc(l.indices, func(i, j int) int {
		a, b := keys[i], keys[j]
		if l.descending && a.rank == b.rank {
			a, b = b, a
		}
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.number, b.number), bytes.Compare(a.words, b.words))
	})
}

// holds reports whether any cell of an element holds a text. The word "default" also finds the elements
// with a number that nobody has entered.
func (l *listing) holds(index int, lowerCase string) bool {
	element := l.element(index)
	if lowerCase == "default" && l.list.Remarks(element).Defaults != "" {
		return true
	}
	if l.searched == nil {
		l.searched = make([]string, len(l.ids))
	}
	if l.searched[index] == "" {
		cells := lists.Map(l.list.Columns, func(c columns.Column) string { return c.Get(element) })
		l.searched[index] = strings.ToLower(strings.Join(cells, "\n"))
	}
	return strings.Contains(l.searched[index], lowerCase)
}

// sortKey orders a cell.
type sortKey struct {
	rank   int
	number float64
	words  []byte
}

// The ranks of cells, in their order.
const (
	numberRank = iota
	wordsRank
	emptyRank
)

// sortKeys returns one for each index. Figures go by their values, so that 10 FIT is below 1e-6, and words
// so that E2 is before E10.
func (l *listing) sortKeys() []sortKey {
	keys := make([]sortKey, len(l.ids))
	collator := collate.New(language.Und, collate.Numeric, collate.IgnoreCase)
	var buffer collate.Buffer
	value := l.valuer()
	for _, index := range l.indices {
		text := l.spell(index, l.sortedBy, figure.Full)
		if text == "" {
			keys[index].rank = emptyRank
		} else if x := value(index, text); !math.IsNaN(x) {
			keys[index] = sortKey{rank: numberRank, number: x}
		} else {
			keys[index] = sortKey{rank: wordsRank, words: collator.KeyFromString(&buffer, text)}
		}
	}
	return keys
}

// valuer returns what finds the crisp value of a cell in the sorted column, or NaN if it has none.
func (l *listing) valuer() func(index int, text string) float64 {
	if r := l.result(l.sortedBy); r != nil {
		return func(index int, _ string) float64 { return r.values[l.ids[index]] }
	}
	if !l.list.Columns[l.sortedBy].IsFormula {
		return func(int, string) float64 { return math.NaN() }
	}
	scope := l.project.Scope()
	return func(index int, text string) float64 {
		if l.list == &columns.Parameters && l.sortedBy == l.list.Column("Value") {
			text = l.ids[index] // Its unit stands in another column.
		}
		formula, err := scope.Formula(text)
		if err != nil {
			return math.NaN()
		}
		return scope.Crisp(formula)
	}
}
