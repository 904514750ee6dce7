package study

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/goccy/go-json"

	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// Result is the answer to one analysis.
type Result struct {
	Analysis string `json:"analysis"`
	Kind     string `json:"kind"`
	Model    string `json:"model,omitempty"`
	Top      string `json:"top,omitempty"`
	// Summary is the answer in a sentence or two.
	Summary string `json:"summary"`
	Method  string `json:"method"`
	// Exact is false if anything was sampled, cut short or searched without proof.
	Exact bool `json:"exact"`
	// Accuracy states each error beyond floating-point rounding.
	Accuracy []string `json:"accuracy,omitempty"`
	Values   Values   `json:"values"`
	Tables   Tables   `json:"tables"`
	Warnings []string `json:"warnings"`

	Charts []*chart.Chart `json:"-"`
	// Diagram, if it is set, holds values for the model's nodes.
	Diagram *Overview `json:"-"`
	// Findings can be pointed out on the diagram.
	Findings []Finding `json:"-"`
	// Marked lists the single points of failure.
	Marked []string `json:"-"`
	// Point, if it is set, returns the finding for the text of a row's first cell or of a bar, or nil.
	Point func(text string) *Finding `json:"-"`

	// wordings are by the names of the tables, and timeUnit completes their headings.
	wordings map[string]*wording
	timeUnit string
	// leftOut holds the values that the analysis gives for some inputs, and not for these.
	leftOut Values
}

// Finding is a set of nodes with a weight for each, or a sequence of firings.
type Finding struct {
	Title   string
	Weights map[string]float64
	Firings []string
}

// Value is one figure of a result.
type Value struct {
	Name string
	// Label says what it is, with its unit, as on an axis.
	Label  string
	Number float64
}

// Values are written as one JSON object, in order.
type Values []Value

// MarshalJSON writes the object.
func (v Values) MarshalJSON() ([]byte, error) {
	return object(len(v), func(i int) (string, table.Cell) { return v[i].Name, table.Number(v[i].Number) })
}

// Table returns the values as rows.
func (v Values) Table() *table.Table {
	t := table.New("values", "name", "value")
	for _, value := range v {
		t.AddNamed(value.Name, value.Number)
	}
	return t
}

// Tables are written as one JSON object, in order.
type Tables []*table.Table

// MarshalJSON writes the object.
func (t Tables) MarshalJSON() ([]byte, error) {
	return object(len(t), func(i int) (string, *table.Table) { return t[i].Name, t[i] })
}

// Named returns the table with the given name, or nil.
func (t Tables) Named(name string) *table.Table {
	if i := slices.IndexFunc(t, func(t *table.Table) bool { return t.Name == name }); i >= 0 {
		return t[i]
	}
	return nil
}

func object[T table.Cell | *table.Table](n int, member func(int) (string, T)) ([]byte, error) {
	members := make([][]byte, n)
	for i := range members {
		key, value := member(i)
		data, err := json.Marshal(map[string]T{key: value})
		if err != nil {
			return nil, err
		}
		members[i] = data[1 : len(data)-1]
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

// AllTables returns the values, as a table, and then the tables.
func (r *Result) AllTables() Tables {
	if len(r.Values) == 0 {
		return r.Tables
	}
	return append(Tables{r.Values.Table()}, r.Tables...)
}

// Provenance says in a line how the numbers were obtained.
func (r *Result) Provenance() string {
	if r.Exact {
		return "Exact, " + r.Method
	}
	return "Not exact, " + r.Method
}
