package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func scenariosKind() Kind {
	return Kind{
		Name:     "scenarios",
		Title:    "Compare scenarios",
		Settings: []Setting{{"of", "Analysis", ""}, {"show", "Lead with", "its first value"}},
		start:    ofFirstAnalysis,
		prepare: func(j *job) (tasks []task) {
			of := j.inner()
			if len(j.project.Scenarios) == 0 {
				j.fail("", errors.New("the project has no scenarios; add some, above the parameters"))
			}
			if j.problems.Err() != nil {
				return nil
			}
			own := prepare(j.project, j.scope, of, false)
			j.problems = append(j.problems,
				slices.DeleteFunc(own.problems, func(p projects.Problem) bool { return p.Warning })...)
			for part := range own.tasks {
				tasks = append(tasks, func(ctx context.Context, r *Result) error { return j.compare(ctx, r, of, part) })
			}
			return tasks
		},
	}
}

func (j *job) compare(ctx context.Context, r *Result, of *projects.Analysis, part int) error {
	scenarios := j.project.Scenarios
	results := make([]*Result, len(scenarios))
	var methods []string
	for i, s := range scenarios {
		p := j.project.Clone()
		err := p.Adopt(s.ID)
		if err == nil {
			results[i], err = prepare(p, p.Scope(), of, false).runPart(progress.Step(ctx, i, len(scenarios)), part)
		}
		if err != nil {
			return fmt.Errorf("in scenario %q: %w", s.ID, err)
		}
		methods = r.takeOver(results[i], methods)
	}
	r.Method = strings.Join(methods, "; or ")
	if len(results[0].Values) == 0 {
		return fmt.Errorf("%q gives tables but no single values; compare another analysis", of.ID)
	}
	values := j.sideBySide(r, "scenarios", results, func(one *Result) Values { return one.Values })
	first := results[0].Values[max(slices.IndexFunc(results[0].Values, func(v Value) bool {
		return v.Name == j.spec.Show
	}), 0)]
	var parts []string
	for _, value := range results[0].Values {
		c := &chart.Chart{Name: value.Name, Tab: "Other values", Title: value.Label, X: chart.Axis{Label: value.Label}}
		for i, x := range values.Values[slices.Index(values.Rows, value.Name)] {
			c.Bars = append(c.Bars, chart.Bar{Label: values.Columns[i], Value: x})
			if value == first && !strings.HasSuffix(values.Columns[i], published) {
				parts = append(parts, figure.Short(x)+" in "+values.Columns[i])
			}
		}
		c.Bars = slices.DeleteFunc(c.Bars, func(b chart.Bar) bool { return math.IsNaN(b.Value) })
		for i := range c.Bars {
			c.Bars[i].Value = figure.Round(c.Bars[i].Value, 5)
		}
		least := slices.MinFunc(append(c.Bars, chart.Bar{Value: math.Inf(1)}), func(a, b chart.Bar) int {
			return cmp.Compare(a.Value, b.Value)
		}).Value
		c.X.Log = least > 0 && slices.ContainsFunc(c.Bars, func(b chart.Bar) bool { return b.Value > 100*least })
		if value == first {
			c.Tab = "Scenarios"
			r.Charts = slices.Insert(r.Charts, 0, c)
		} else if !strings.HasSuffix(value.Name, "Error") {
			r.Charts = append(r.Charts, c)
		}
	}
	r.Summary = fmt.Sprintf("%s is %s.", first.Label, strings.Join(parts, ", "))
	for _, s := range scenarios {
		if len(s.Published) > 0 && s.Note != "" {
			r.Accuracy = appendNew(r.Accuracy, s.Note)
		}
	}
	if nodes := results[0].Tables.Named("nodes"); nodes != nil {
		column := map[bool]string{true: "average", false: "probability"}[nodes.Column("average") != nil]
		grid := j.sideBySide(r, "nodes", results, func(one *Result) (values Values) {
			for i, x := range one.Tables.Named("nodes").Column(column) {
				values = append(values, Value{Name: one.Tables.Named("nodes").Rows[i][0].Text, Number: x})
			}
			return values
		})
		r.Charts = slices.Insert(r.Charts, 1, j.nodesChart(grid, column))
	}
	return nil
}

// published ends the name of a column of figures from elsewhere.
const published = ", published"

// sideBySide adds a table with a column for each scenario, and one more where it has published figures.
func (j *job) sideBySide(r *Result, name string, results []*Result, read func(*Result) Values) *chart.Grid {
	grid := &chart.Grid{}
	columns := []map[string]float64(nil)
	for i, s := range j.project.Scenarios {
		own := map[string]float64{}
		theirs := map[string]float64{}
		for _, value := range read(results[i]) {
			own[value.Name] = value.Number
			grid.Rows = appendNew(grid.Rows, value.Name)
		}
		for _, entry := range s.Published {
			if n, err := entry.Value.Literal(); err == nil && slices.Contains(grid.Rows, entry.Name) {
				theirs[entry.Name] = n.Middle()
			}
		}
		columns = append(columns, own)
		grid.Columns = append(grid.Columns, s.ID)
		if len(theirs) > 0 {
			columns = append(columns, theirs)
			grid.Columns = append(grid.Columns, s.ID+published)
		}
	}
	t := r.addTable(name, append([]string{"name"}, grid.Columns...)...)
	for _, row := range grid.Rows {
		cells := []table.Cell{table.Text(row)}
		values := []float64(nil)
		for _, column := range columns {
			if x, known := column[row]; known {
				cells = append(cells, table.Number(x))
				values = append(values, x)
			} else {
				cells = append(cells, table.Blank())
				values = append(values, math.NaN())
			}
		}
		t.Add(cells...)
		grid.Values = append(grid.Values, values)
	}
	return grid
}

// nodesChart shows the nodes that have a published figure, or else those nearest the top.
func (j *job) nodesChart(all *chart.Grid, column string) *chart.Chart {
	grid := &chart.Grid{}
	for _, name := range all.Columns {
		grid.Columns = append(grid.Columns,
			map[bool]string{true: "published", false: name}[strings.HasSuffix(name, published)])
	}
	for row, name := range slices.Backward(all.Rows) {
		listed := slices.ContainsFunc(j.project.Scenarios, func(s projects.Scenario) bool {
			return slices.ContainsFunc(s.Published, func(e projects.Entry[projects.Value]) bool {
				return e.Name == name
			})
		})
		if len(grid.Rows) < 12 && (listed || !slices.Contains(grid.Columns, "published")) {
			grid.Rows = append(grid.Rows, name)
			grid.Values = append(grid.Values, all.Values[row])
		}
	}
	return &chart.Chart{
		Name:  "nodes",
		Tab:   "Nodes",
		Title: "The " + column + " of each node",
		X:     chart.Axis{Label: "Scenario"},
		Y:     chart.Axis{Label: "Node"},
		Grid:  grid,
	}
}
