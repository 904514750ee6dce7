package analysis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

const maxSweepPoints = 100_000

func sweepKind() Kind {
	return Kind{
		Name:  "sweep",
		Title: "Sweep a parameter",
		Settings: []Setting{
			{"of", "Analysis", ""},
			{"vary", "Vary", ""},
			{"fuzzy", "If fuzzy", "make it crisp, and warn"},
			{"show", "Lead with", "its first value"},
		},
		prepare: prepareSweep,
		start: func(p *projects.Project, a *projects.Analysis) {
			ofFirstAnalysis(p, a)
			if len(p.Parameters) == 0 {
				return
			}
			a.Vary = append(a.Vary, SweepAround(p, p.Parameters[0].Name))
			if isFuzzy(p.Scope(), p.Parameters[0].Name) {
				a.Fuzzy = sweepScale
			}
		},
	}
}

// ofFirstAnalysis makes a new analysis run the first of its model.
func ofFirstAnalysis(p *projects.Project, a *projects.Analysis) {
	i := slices.IndexFunc(p.Analyses, func(other projects.Analysis) bool { return other.Model == a.Model })
	if i >= 0 {
		a.Of = p.Analyses[i].ID
	}
	a.Model = ""
}

// inner reads the analysis that this one runs.
func (j *job) inner() *projects.Analysis {
	of := j.project.Analysis(j.spec.Of)
	switch {
	case of == nil:
		j.fail("of", projects.NoSuch("analysis", j.spec.Of, j.project.AnalysisIDs()))
	case Wraps(of.Kind):
		j.fail("of",
			fmt.Errorf("%q runs another analysis itself; choose that one, and vary up to two parameters in a sweep",
				of.ID))
	case j.spec.Model != "" && j.spec.Model != of.Model:
		j.fail("model", fmt.Errorf("the analysis that it runs is on %q; remove the model", of.Model))
	}
	if j.spec.Levels != "" || j.spec.Method != "" || j.spec.Runs != "" || j.spec.Seed != "" {
		j.fail("",
			errors.New("it has no levels, method, runs or seed of its own; set them on the analysis that it runs"))
	}
	return of
}

// runPart gives one of the job's results, with no early ones.
func (j *job) runPart(ctx context.Context, part int) (*Result, error) {
	if j.problems.Err() == nil {
		j.tasks = j.tasks[part : part+1]
	}
	results, err := j.run(Watch(ctx, nil))
	err = errors.Join(err, ctx.Err())
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

// takeOver adds what qualifies an inner result, and its method to a list.
func (r *Result) takeOver(one *Result, methods []string) []string {
	r.Model = one.Model
	r.Top = one.Top
	r.Exact = r.Exact && one.Exact
	r.Accuracy = appendNew(r.Accuracy, one.Accuracy...)
	r.Warnings = appendNew(r.Warnings, one.Warnings...)
	// Methods that differ only in their counts are one.
	plain := func(method string) string { return counts.ReplaceAllString(method, "$1 a varying number of ") }
	i := slices.IndexFunc(methods, func(method string) bool { return plain(method) == plain(one.Method) })
	if i < 0 {
		return append(methods, one.Method)
	}
	if methods[i] != one.Method {
		methods[i] = plain(one.Method)
	}
	return methods
}

var counts = regexp.MustCompile(`\b(of|between)(?: up to)? [\d,]+ `)

// SweepAround proposes values for a parameter: half to twice its present one.
func SweepAround(p *projects.Project, name string) projects.Entry[projects.Numbers] {
	span := projects.Span{From: "0", To: "1", Points: "21"}
	if i := slices.Index(p.ParameterNames(), name); i >= 0 {
		if n, err := p.Scope().Value(i); err == nil && n.Middle() != 0 {
			x := n.Middle() / p.Scale(p.Parameters[i].Unit)
			span.From = projects.Number(figure.Round(x/2, 2))
			span.To = projects.Number(figure.Round(2*x, 2))
			if last := min(max(x+1, 3), 20); p.Counts()[name] {
				span = projects.Span{From: "1", To: projects.Number(last), Points: projects.Number(last)}
			}
		}
	}
	return projects.Entry[projects.Numbers]{Name: name, Value: projects.Numbers{Span: span}}
}

type sweep struct {
	job    *job
	of     *projects.Analysis
	names  []string
	values [][]float64
	points int
}

func prepareSweep(j *job) (tasks []task) {
	s := &sweep{job: j, of: j.inner(), points: 1}
	if n := len(j.spec.Vary); n < 1 || n > 2 {
		j.fail("vary", fmt.Errorf("it has %d parameters; give one or two", n))
		return nil
	}
	for _, entry := range j.spec.Vary {
		if j.project.Parameter(entry.Name) == nil {
			j.fail("vary", projects.NoSuch("parameter", entry.Name, j.project.ParameterNames()))
		} else if slices.Contains(s.names, entry.Name) {
			j.fail("vary", fmt.Errorf("%q is varied twice; choose two different parameters", entry.Name))
		}
		values := j.numbers("vary "+entry.Name, &entry.Value, -unbounded, unbounded)
		s.names = append(s.names, entry.Name)
		s.values = append(s.values, values)
		s.points = s.points * len(values)
	}
	if s.points > maxSweepPoints {
		j.fail("vary", fmt.Errorf("it has %s points, and the limit is %s; use fewer", figure.Count(s.points),
			figure.Count(maxSweepPoints)))
	}
	if j.problems.Err() == nil {
		s.checkUncertainty()
	}
	if j.problems.Err() != nil {
		return nil
	}
	first := s.prepareAt(0)
	if err := first.problems.Err(); err != nil && !isUnmet(err) {
		// A fault that is there without the sweep is not the sweep's.
		own := prepare(j.project, j.scope, s.of, true).problems
		if own.Err() != nil && own.Err().Error() == err.Error() {
			j.problems = append(j.problems, own...)
		} else {
			j.fail("of", s.at(0, err))
		}
	}
	for part := range first.tasks {
		tasks = append(tasks, func(ctx context.Context, r *Result) error { return s.solve(ctx, r, part) })
	}
	return tasks
}

// setting returns the parameters' values at a point; the last changes fastest.
func (s *sweep) setting(point int) []float64 {
	setting := make([]float64, len(s.names))
	for i, values := range slices.Backward(s.values) {
		setting[i] = values[point%len(values)]
		point = point / len(values)
	}
	return setting
}

func (s *sweep) describe(point int) string {
	var parts []string
	for i, x := range s.setting(point) {
		parts = append(parts, s.names[i]+" = "+figure.Digits(x, 6))
	}
	return strings.Join(parts, " and ")
}

func (s *sweep) at(point int, err error) error {
	return fmt.Errorf("with %s: %w", s.describe(point), err)
}

func (s *sweep) prepareAt(point int) *job {
	p := *s.job.project
	p.Parameters = slices.Clone(p.Parameters)
	for i, x := range s.setting(point) {
		p.Parameter(s.names[i]).Value = s.moved(s.names[i], x)
	}
	return prepare(&p, p.Scope(), s.of, true)
}

func (s *sweep) solve(ctx context.Context, r *Result, part int) error {
	var methods []string
	var model *Result // the first point that has values
	var gaps []error
	points := make([]*Result, s.points)
	for point := range points {
		one, err := s.prepareAt(point).runPart(progress.Step(ctx, point, s.points), part)
		if isUnmet(err) && ctx.Err() == nil {
			gaps = append(gaps, s.at(point, err))
			points[point] = &Result{}
			continue
		}
		if err != nil {
			return s.at(point, err)
		}
		model = cmp.Or(model, one)
		if !slices.EqualFunc(one.Values, model.Values, func(a, b Value) bool { return a.Name == b.Name }) {
			return s.at(point,
				errors.New("the analysis gives other values than at the first point, as when a net becomes unbounded "+
					"or has to be simulated; set its method, or sweep a narrower range"))
		}
		points[point] = &Result{
			Values: one.Values,
			Tables: slices.DeleteFunc(one.Tables, func(t *table.Table) bool { return t.Name != "membership" }),
		}
		methods = r.takeOver(one, methods)
	}
	if model == nil {
		return gaps[0]
	}
	for i, gap := range gaps[:min(len(gaps), 10)] {
		r.warn("a row is empty: %v", gap)
		if i == 9 && len(gaps) > 10 {
			r.warn("%d more rows are empty, each for a hypothesis that fails", len(gaps)-10)
		}
	}
	r.Method = strings.Join(methods, "; or ")
	s.declareFuzzy(r)
	if len(model.Values) == 0 {
		return fmt.Errorf("%q gives tables but no single values; sweep another analysis", s.of.ID)
	}
	for _, value := range model.Values {
		if slices.Contains(s.names, value.Name) {
			return fmt.Errorf("parameter %q has the name of a result, so their columns would be confused; "+
				"rename the parameter", value.Name)
		}
	}
	t := s.tabulate(r, model, points)
	first := model.Values[0]
	names := []string{}
	for _, value := range model.Values {
		if of, isError := strings.CutSuffix(value.Name, "Error"); isError && slices.Contains(names, of) {
			continue // it is the band of that value
		}
		names = append(names, value.Name)
		if value.Name == s.job.spec.Show {
			first = value
			r.Charts = slices.Insert(r.Charts, 0, s.chart(t, value))
		} else {
			r.Charts = append(r.Charts, s.chart(t, value))
		}
	}
	r.Charts[0].Tab = "Sweep"
	if show := s.job.spec.Show; show != "" && show != first.Name {
		r.warn("show: %v", projects.NoSuch("value", show, names))
	}
	column := t.Column(first.Name)
	known := slices.DeleteFunc(slices.Clone(column), math.IsNaN)
	least := slices.Index(column, slices.Min(known))
	most := slices.Index(column, slices.Max(known))
	r.Summary = fmt.Sprintf("%s runs from %s, with %s, to %s, with %s.", first.Label,
		figure.Short(column[least]), s.describe(least), figure.Short(column[most]), s.describe(most))
	if least == most {
		r.Summary = fmt.Sprintf("%s is %s at every point of the sweep.", first.Label, figure.Short(column[0]))
	}
	return nil
}

// tabulate gives a row for each point: the setting, the values, and then the
// supports of those values that are fuzzy.
func (s *sweep) tabulate(r, model *Result, points []*Result) *table.Table {
	t := r.addTable("sweep", slices.Clone(s.names)...)
	for _, value := range model.Values {
		t.Columns = append(t.Columns, value.Name)
	}
	cell := func(result *Result, i int) table.Cell {
		if result.Values == nil {
			return table.Blank()
		}
		return table.Number(result.Values[i].Number)
	}
	for point, result := range points {
		row := table.Numbers(s.setting(point)...)
		for i := range model.Values {
			row = append(row, cell(result, i))
		}
		t.Add(row...)
	}
	for i, value := range model.Values {
		if !slices.ContainsFunc(points, func(r *Result) bool { return support(r, value.Name) != nil }) {
			continue
		}
		t.Columns = append(t.Columns, value.Name+"Low", value.Name+"High")
		for point, result := range points {
			ends := support(result, value.Name)
			if ends == nil {
				ends = []table.Cell{cell(result, i), cell(result, i)}
			}
			t.Rows[point] = append(t.Rows[point], ends...)
		}
	}
	return t
}

func support(r *Result, measure string) []table.Cell {
	if t := r.Tables.Named("membership"); t != nil {
		for _, row := range t.Rows {
			if row[0].Text == measure {
				return row[2:]
			}
		}
	}
	return nil
}

func (s *sweep) chart(t *table.Table, value Value) *chart.Chart {
	label, across := s.names[0], s.values[0]
	if unit := s.job.project.Parameter(label).Unit; unit != "" {
		label += " (" + unit + ")"
	}
	c := &chart.Chart{
		Name:  value.Name,
		Tab:   "Other values",
		Title: value.Label + " against " + s.names[0],
		X: chart.Axis{
			Label: label,
			Log: slices.Min(across) > 0 &&
				(s.job.spec.Vary[0].Value.Log || slices.Max(across) > 300*slices.Min(across)),
		},
		Y: chart.Axis{Label: value.Label},
	}
	lines := s.points / len(across)
	for line := range lines {
		part := table.New("", t.Columns...)
		name := value.Name
		for row := line; row < s.points; row += lines {
			part.Add(t.Rows[row]...)
		}
		if len(s.names) == 2 {
			name = s.names[1] + " = " + figure.Digits(s.values[1][line], 4)
		}
		c.Series = append(c.Series, curveSeries(part.Sorted(0, false), value.Name, name))
	}
	return c
}
