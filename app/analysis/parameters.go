package analysis

import (
	"regexp"
	"strings"

	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets/table"
)

// ParameterTable lists the parameters in their own units, in the form in which they are imported.
func ParameterTable(p *projects.Project) *table.Table {
	t := table.New("parameters", "name", "value", "low", "mode", "high", "unit", "source", "label", "distribution")
	cell := func(text string) table.Cell {
		if n, err := expr.Parse(text); err == nil {
			if operator, name, x, _ := n.Parts(); operator+name == "" {
				return table.Number(x)
			}
		}
		// With no spaces in it, a formula such as 1/24/365 would be read as a date.
		if !strings.ContainsAny(text, " (") {
			text = tightSign.ReplaceAllString(text, "$1 $2 ")
		}
		return table.Text(text)
	}
	for _, x := range p.Parameters {
		numbers := []string{string(x.Value), "", "", ""}
		if shape, args := x.Value.Call(); shape == "tri" && len(args) == 3 {
			numbers = append([]string{""}, args...)
		} else if shape == "interval" && len(args) == 2 {
			numbers = []string{"", args[0], "", args[1]}
		}
		t.Add(table.Text(x.Name), cell(numbers[0]), cell(numbers[1]), cell(numbers[2]), cell(numbers[3]),
			table.Text(x.Unit), table.Text(x.Source), table.Text(x.Label), table.Text(string(x.Distribution)))
	}
	return t
}

// tightSign matches a minus or a stroke straight after a digit.
var tightSign = regexp.MustCompile(`(\d)([-/])`)
