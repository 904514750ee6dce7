// Package table holds the tables of a result, and writes them for people, for
// programs and for spreadsheets. It does not use Fyne.
package table

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"math"
	"slices"

	"github.com/goccy/go-json"

	"ramify/internal/figure"
	"ramify/internal/guard"
)

// Cell is a number, or text if IsText.
type Cell struct {
	Number float64
	Text   string
	IsText bool
	blank  bool
}

// Number returns a cell that holds x.
func Number(x float64) Cell { return Cell{Number: x} }

// Text returns a cell that holds text.
func Text(text string) Cell { return Cell{Text: text, IsText: true} }

// Blank returns a cell that holds no value. In JSON it is null, and in a column NaN.
func Blank() Cell { return Cell{IsText: true, blank: true} }

// Numbers returns a cell for each of values.
func Numbers(values ...float64) []Cell {
	cells := make([]Cell, len(values))
	for i, x := range values {
		cells[i] = Number(x)
	}
	return cells
}

// String returns the cell for reading: a number has seven digits.
func (c Cell) String() string {
	switch {
	case c.IsText:
		return c.Text
	case c.Number == math.Trunc(c.Number) && math.Abs(c.Number) < 1e7:
		return figure.Full(c.Number)
	}
	return figure.Digits(c.Number, 7)
}

// MarshalJSON writes infinity as the string "inf".
func (c Cell) MarshalJSON() ([]byte, error) {
	switch {
	case c.blank:
		return []byte("null"), nil
	case c.IsText:
		return json.Marshal(c.Text)
	case math.IsInf(c.Number, 0):
		return json.Marshal(figure.Full(c.Number))
	}
	return []byte(figure.Full(c.Number)), nil
}

// Table is a named grid with a heading for each column.
type Table struct {
	Name    string   `json:"-"`
	Columns []string `json:"columns"`
	Rows    [][]Cell `json:"rows"`
}

// New returns a table with no rows.
func New(name string, columns ...string) *Table {
	return &Table{Name: name, Columns: columns, Rows: [][]Cell{}}
}

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// AddNamed appends a row of a name and numbers.
func (t *Table) AddNamed(name string, values ...float64) {
	t.Add(append([]Cell{Text(name)}, Numbers(values...)...)...)
}

// Column returns the numbers under a heading, or nil if there is none such.
func (t *Table) Column(heading string) []float64 {
	i := slices.Index(t.Columns, heading)
	if i < 0 {
		return nil
	}
	values := make([]float64, len(t.Rows))
	for r, row := range t.Rows {
		values[r] = row[i].Number
		if row[i].blank {
			values[r] = math.NaN()
		}
	}
	return values
}

// Sorted returns a copy in the order of one column.
func (t *Table) Sorted(column int, descending bool) *Table {
	sorted := *t
	sorted.Rows = slices.Clone(t.Rows)
	slices.SortStableFunc(sorted.Rows, func(a, b []Cell) int {
		if descending {
			a, b = b, a
		}
		return cmp.Or(cmp.Compare(a[column].Number, b[column].Number), cmp.Compare(a[column].Text, b[column].Text))
	})
	return &sorted
}

// Delimited writes the table with every digit, as CSV or, with a tab, as a
// spreadsheet pastes it. Text that would be read as a formula gets an apostrophe.
func (t *Table) Delimited(separator rune) []byte {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	w.Comma = separator
	write := func(cell func(i int) Cell) {
		record := make([]string, len(t.Columns))
		for i := range record {
			c := cell(i)
			if c.IsText {
				record[i] = guard.Add(c.Text)
			} else {
				record[i] = figure.Full(c.Number)
			}
		}
		_ = w.Write(record) // A buffer takes everything.
	}
	write(func(i int) Cell { return Text(t.Columns[i]) })
	for _, row := range t.Rows {
		write(func(i int) Cell { return row[i] })
	}
	w.Flush()
	return out.Bytes()
}

// IsCurve reports whether the rows are points along something, so that a few stand for all.
func (t *Table) IsCurve() bool {
	return len(t.Rows) > 0 && (!t.Rows[0][0].IsText || t.Name == "membership")
}

// Excerpt returns at most n rows: a curve's spread evenly, and any other table's first.
func (t *Table) Excerpt(n int) [][]Cell {
	rows := slices.Clone(t.Rows[:min(len(t.Rows), n)])
	for i := 0; i < n && len(t.Rows) > n && t.IsCurve(); i++ {
		rows[i] = t.Rows[i*(len(t.Rows)-1)/(n-1)]
	}
	return rows
}
