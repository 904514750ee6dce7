package sweeps

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name: "scenarios", Title: "Compare scenarios", Order: 910,
		Page:          "numbers",
		Settings:      []study.Setting{innerSetting, leadSetting},
		Prepare:       prepareScenarios,
		Start:         ofFirstAnalysis,
		NeedsSettings: true,
	})
}

func prepareScenarios(j *study.Job) (tasks []study.Task) {
	of := readInner(j)
	if len(j.Project.Scenarios) == 0 {
		j.Fail("", errors.New("the project has no scenarios; add some, above the parameters"))
	}
	if j.Problems.Err() != nil {
		return nil
	}
	own := study.Prepare(j.Project, j.Scope, of, false)
	j.Problems = append(j.Problems,
		slices.DeleteFunc(own.Problems, func(p projects.Problem) bool { return p.Warning })...)
	for part := range own.Tasks {
		tasks = append(tasks, func(ctx context.Context, r *study.Draft) error {
			return compareScenarios(ctx, j, r, of, part)
		})
	}
	return tasks
}

func compareScenarios(ctx context.Context, j *study.Job, r *study.Draft, of *projects.Analysis, part int) error {
	scenarios := j.Project.Scenarios
	results := make([]*study.Result, len(scenarios))
	var methods []string
	for i, s := range scenarios {
		p := j.Project.Clone()
		err := p.Adopt(s.ID)
		if err == nil {
			results[i], err = runPart(progress.Step(ctx, i, len(scenarios)), study.Prepare(p, p.Scope(), of, false),
				part)
		}
		if err != nil {
			return fmt.Errorf("in scenario %q: %w", s.ID, err)
		}
		methods = takeOver(r, results[i], methods)
	}
	r.Method = strings.Join(methods, "; or ")
	if len(results[0].Values) == 0 {
		return fmt.Errorf("%q gives tables but no single values; compare another analysis", of.ID)
	}
	all := r.AddTable("scenarios", "Scenarios", study.Headed("name", "Quantity"))
	values := sideBySide(j, r, all, results, func(one *study.Result) study.Values { return one.Values })
	r.LabelRows(all, results[0].Values...)
	first := results[0].Values[max(slices.IndexFunc(results[0].Values, func(v study.Value) bool {
		return v.Name == j.Spec.Show
	}), 0)]
	var parts []string
	for _, value := range results[0].Values {
		c := &chart.Chart{Name: value.Name, Tab: "Other values", Title: value.Label, X: chart.Axis{Label: value.Label}}
		for i, x := range values.Values[slices.Index(values.Rows, value.Name)] {
			c.Bars = append(c.Bars, chart.Bar{Label: values.Columns[i], Value: x})
			if value == first && !strings.HasSuffix(values.Columns[i], Published) {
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
			r.Accuracy = lists.AppendNew(r.Accuracy, s.Note)
		}
	}
	if nodes := results[0].Tables.Named("nodes"); nodes != nil {
		column := "probability"
		title := "Probability of each event"
		if nodes.Column("average") != nil {
			column = "average"
			title = "Mean probability of each event"
		}
		t := r.AddTable("nodes", title, study.Headed("name", "Event"))
		grid := sideBySide(j, r, t, results, func(one *study.Result) (values study.Values) {
			for i, x := range one.Tables.Named("nodes").Column(column) {
				values = append(values, study.Value{Name: one.Tables.Named("nodes").Rows[i][0].Text, Number: x})
			}
			return values
		})
		r.Charts = slices.Insert(r.Charts, 1, chartOfNodes(j, grid, column))
	}
	return nil
}

// Published ends the name of a column of figures from elsewhere.
const Published = ", published"

// sideBySide gives a table a column for each scenario, and one more where it has published figures.
func sideBySide(
	j *study.Job, r *study.Draft, t *table.Table, results []*study.Result, read func(*study.Result) study.Values,
) *chart.Grid {
	grid := &chart.Grid{}
	columns := []map[string]float64(nil)
	for i, s := range j.Project.Scenarios {
		own := map[string]float64{}
		theirs := map[string]float64{}
		for _, value := range read(results[i]) {
			own[value.Name] = value.Number
			grid.Rows = lists.AppendNew(grid.Rows, value.Name)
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
			grid.Columns = append(grid.Columns, s.ID+Published)
		}
	}
	r.AddColumns(t, lists.Map(grid.Columns, study.Named)...)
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

// chartOfNodes shows the nodes that have a published figure, or else those nearest the top.
func chartOfNodes(j *study.Job, all *chart.Grid, column string) *chart.Chart {
	grid := &chart.Grid{}
	for _, name := range all.Columns {
		if strings.HasSuffix(name, Published) {
			name = "published"
		}
		grid.Columns = append(grid.Columns, name)
	}
	for row, name := range slices.Backward(all.Rows) {
		listed := slices.ContainsFunc(j.Project.Scenarios, func(s projects.Scenario) bool {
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
