package chains

import (
	"fmt"
	"strings"

	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/widgets/table"
)

const maxInMatrix = 500

// matrixOf returns a chain's generator, or for a discrete chain its matrix of one
// step, with a row for each state left. Entries are expressions, or with numeric
// set their crisp values. A delay that is not exponential is written out.
func matrixOf(p *projects.Project, m *projects.Model, numeric bool) (*table.Table, error) {
	if len(m.States) > maxInMatrix {
		return nil, fmt.Errorf("model %q has %d states, and a matrix is shown for up to %d; "+
			"read its transitions in the file instead", m.ID, len(m.States), maxInMatrix)
	}
	scope := p.Scope()
	entries := map[[2]string][]string{}
	exits := map[string][]string{}
	timed := map[string]bool{}
	for _, t := range m.Transitions {
		text := string(t.Timing())
		if numeric && t.Timing() == t.Delay {
			text = t.Shown(scope)
		}
		timed[t.From] = timed[t.From] || t.Timing() == t.Delay
		if t.From != t.To || t.Timing() == t.Delay {
			entries[[2]string{t.From, t.To}] = append(entries[[2]string{t.From, t.To}], text)
			exits[t.From] = append(exits[t.From], text)
		}
	}
	matrix := table.New("matrix", append([]string{"from \\ to"}, m.NodeIDs()...)...)
	cell := func(text string) table.Cell {
		f, err := scope.Formula(text)
		if err == nil && (numeric || text == "0") && expr.Finite(text, scope.Crisp(f)) == nil {
			return table.Number(scope.Crisp(f))
		}
		return table.Text(text)
	}
	for _, from := range m.States {
		row := []table.Cell{table.Text(from.ID)}
		for _, to := range m.States {
			text := sumOf(entries[[2]string{from.ID, to.ID}])
			if out := sumOf(exits[from.ID]); from.ID == to.ID && !timed[from.ID] {
				switch {
				case m.Step != "":
					text = "1 - (" + out + ")"
				case out != "0":
					text = "-(" + out + ")"
				}
			} else if from.ID == to.ID && text == "0" {
				text = "timed"
			}
			row = append(row, cell(text))
		}
		matrix.Add(row...)
	}
	return matrix, nil
}

func sumOf(terms []string) string {
	if len(terms) < 2 {
		return append(terms, "0")[0]
	}
	parts := make([]string, len(terms))
	for i, term := range terms {
		// These bind more loosely than a sum.
		parts[i] = term
		if strings.ContainsAny(term, "?<>=&|") {
			parts[i] = "(" + term + ")"
		}
	}
	return strings.Join(parts, " + ")
}
