package analysis

import (
	"regexp"
	"strings"

	"ramify/internal/columns"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets/table"
)

// ParameterTable lists the parameters in their own units, in the form in which they are imported.
func ParameterTable(p *projects.Project) *table.Table {
	t := table.New("parameters", "name", "value", "low", "mode", "high", "unit", "source", "label", "distribution")
	for _, x := range p.Parameters {
		numbers := []string{string(x.Value), "", "", ""}
		if shape, args := x.Value.Call(); shape == "tri" && len(args) == 3 {
			numbers = append([]string{""}, args...)
		} else if shape == "interval" && len(args) == 2 {
			numbers = []string{"", args[0], "", args[1]}
		}
		t.Add(table.Text(x.Name), valueCell(numbers[0]), valueCell(numbers[1]),
			valueCell(numbers[2]), valueCell(numbers[3]),
			table.Text(x.Unit), table.Text(x.Source), table.Text(x.Label), table.Text(string(x.Distribution)))
	}
	return t
}

// tightSign matches a minus or a stroke straight after a digit.
var tightSign = regexp.MustCompile(`(\d)([-/])`)

// valueCell holds a plain number as a number, and any other value as text.
func valueCell(text string) table.Cell {
	if n, err := expr.Parse(text); err == nil {
		if operator, name, x, _ := n.Parts(); operator+name == "" {
			return table.Number(x)
		}
	}
	// With no spaces in it, a formula such as 1/24/365 would be read as a date.
	if _, unit := element.SplitUnit(projects.Value(text)); unit == "" && !strings.ContainsAny(text, " (") {
		text = tightSign.ReplaceAllString(text, "$1 $2 ")
	}
	return table.Text(text)
}

// EventTable lists the basic events of every fault tree, in the form in which they are imported.
func EventTable(p *projects.Project) *table.Table {
	trees := lists.Filter(p.Models, func(m projects.Model) bool { return m.Kind == projects.FaultTree })
	t := table.New("events")
	for _, c := range columns.Events.Columns {
		t.Columns = append(t.Columns, c.Heading(p))
	}
	if len(trees) > 1 {
		t.Columns = append(t.Columns, "Tree")
	}
	for _, m := range trees {
		for i := range m.Events {
			var cells []table.Cell
			for _, c := range columns.Events.Columns {
				text := c.Get(columns.Row{Project: p, Model: &m, Index: i})
				if c.Figure != "" {
					cells = append(cells, valueCell(text))
				} else {
					cells = append(cells, table.Text(text))
				}
			}
			t.Add(append(cells, table.Text(m.ID))[:len(t.Columns)]...)
		}
	}
	return t
}
