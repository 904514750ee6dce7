package study

import (
	"cmp"
	"slices"
	"strings"

	"ramify/internal/lists"
	"ramify/widgets/table"
)

// Column is one of a result's table, as a program and as a person knows it.
type Column struct {
	// Key heads it in JSON, CSV and workbooks, and is a promise.
	Key string
	// Heading is what a person reads. TimeUnit in it stands for the project's unit of time.
	Heading string
	// Meaning defines it in a sentence, unless the heading says all.
	Meaning string
}

// TimeUnit is replaced in a heading by the project's unit of time.
const TimeUnit = "{unit}"

// PerTime ends the heading of a rate or a frequency, and InTime that of a time.
const (
	PerTime = " (/" + TimeUnit + ")"
	InTime  = " (" + TimeUnit + ")"
)

// TimeColumn is the first of every curve.
var TimeColumn = Column{Key: "time", Heading: "Time" + InTime}

// Headed returns a column whose heading needs no definition.
func Headed(key, heading string) Column { return Column{Key: key, Heading: heading} }

// Named returns the column of something that the user has named.
func Named(name string) Column { return Column{Key: name, Heading: name} }

// Column returns the column that holds a value at many points.
func (v Value) Column() Column { return Column{Key: v.Name, Heading: v.Label} }

// Beside returns a column that qualifies c. Its key has an ending, and its heading some words more.
func (c Column) Beside(ending, words, meaning string) Column {
	return Column{Key: c.Key + ending, Heading: c.Heading + ", " + words, Meaning: meaning}
}

// Margin returns the column for the sampling error of c.
func (c Column) Margin() Column {
	return c.Beside("Error", "± error", "The error is half the width of the 95% confidence interval.")
}

const supportMeaning = "The least and the greatest are the ends of the support: all that the fuzzy inputs allow."

// Support returns the columns for the ends of the fuzzy range of c.
func (c Column) Support() []Column {
	return []Column{
		c.Beside("Low", "least", supportMeaning),
		c.Beside("High", "greatest", supportMeaning),
	}
}

// Margin returns the value that gives the error of v.
func (v Value) Margin(halfWidth float64) Value {
	return Value{Name: v.Name + "Error", Label: "± error of: " + v.Label, Number: halfWidth}
}

// wording is what a person reads in place of the keys of one table.
type wording struct {
	title   string
	columns []Column
	// rows holds the labels of those cells of the first column that are keys.
	rows map[string]string
}

// AddTable adds an empty table, and returns it to be filled. The name is its key, and the title is for people.
func (r *Draft) AddTable(name, title string, columns ...Column) *table.Table {
	t := table.New(name)
	r.Tables = append(r.Tables, t)
	if r.wordings == nil {
		r.wordings = map[string]*wording{}
	}
	r.wordings[name] = &wording{title: title, rows: map[string]string{}}
	r.AddColumns(t, columns...)
	return t
}

// AddColumns widens one of the result's tables. The caller fills the new cells.
func (r *Draft) AddColumns(t *table.Table, columns ...Column) {
	words := r.wordings[t.Name]
	for _, c := range columns {
		t.Columns = append(t.Columns, c.Key)
		words.columns = append(words.columns, c)
	}
}

// ColumnOf returns the column that a table has under a key.
func (r *Draft) ColumnOf(t *table.Table, key string) Column {
	return r.wordings[t.Name].columns[slices.Index(t.Columns, key)]
}

// LabelRows has a person read a value's label wherever the first column holds its name.
func (r *Draft) LabelRows(t *table.Table, values ...Value) {
	for _, v := range values {
		r.wordings[t.Name].rows[v.Name] = v.Label
	}
}

// Shown is a table as a person reads it: its columns are headings, and its name is still the key.
type Shown struct {
	*table.Table
	Title string
	// Meanings has the definition of each column, which may be empty.
	Meanings []string
}

// Show returns a result's values and then its tables, for people.
func Show(r *Result) (all []Shown) {
	if len(r.Values) > 0 {
		all = append(all, showValues(r.Values))
	}
	for _, t := range r.Tables {
		all = append(all, ShowTable(r, t))
	}
	return all
}

func showValues(values Values) Shown {
	t := table.New("values", "Quantity", "Value", "Name in files")
	for _, v := range values {
		t.Add(table.Text(cmp.Or(v.Label, v.Name)), table.Number(v.Number), table.Text(v.Name))
	}
	return Shown{t, "Values", []string{"", "", "A requirement, a sweep or a program asks for the value by this name."}}
}

// ShowTable returns one of a result's tables for people. One that a program has added keeps its keys.
func ShowTable(r *Result, t *table.Table) Shown {
	words := r.wordings[t.Name]
	if words == nil || len(words.columns) != len(t.Columns) {
		return Shown{t, t.Name, make([]string, len(t.Columns))}
	}
	shown := &table.Table{Name: t.Name, Rows: t.Rows}
	for _, c := range words.columns {
		shown.Columns = append(shown.Columns, strings.ReplaceAll(c.Heading, TimeUnit, r.timeUnit))
	}
	if len(words.rows) > 0 {
		shown.Rows = lists.Map(t.Rows, func(row []table.Cell) []table.Cell {
			return append([]table.Cell{table.Text(cmp.Or(words.rows[row[0].Text], row[0].Text))}, row[1:]...)
		})
	}
	return Shown{shown, words.title, lists.Map(words.columns, func(c Column) string { return c.Meaning })}
}

// Definitions lists the meanings of a table's columns, each once.
func (s Shown) Definitions() (sentences []string) {
	for _, meaning := range s.Meanings {
		if meaning != "" {
			sentences = lists.AppendNew(sentences, meaning)
		}
	}
	return sentences
}
