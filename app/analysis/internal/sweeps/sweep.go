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

const maxSweepPoints = 100_000

// Values whose ratio is greater than this are plotted on a logarithmic axis.
const wideRange = 300

func init() {
	study.Register(study.Kind{
		Name: "sweep", Title: "Sweep a parameter", Order: 900,
		Page: "numbers",
		Settings: []study.Setting{
			innerSetting,
			study.Form{Field: "vary", Label: "Vary"},
			study.Form{
				Field:   "combine",
				Label:   "Combine",
				Default: "every pair of values",
				Options: study.OneOf(sweepPairs, study.SweepSingly),
			},
			study.Form{
				Field:   "fuzzy",
				Label:   "If fuzzy",
				Default: "make it crisp, and warn",
				Options: study.OneOf(fuzzySweeps...),
			},
			leadSetting,
		},
		Prepare:       prepareSweep,
		Start:         startSweep,
		NeedsSettings: true,
		LacksTop:      true,
	})
}

func startSweep(p *projects.Project, a *projects.Analysis) {
	ofFirstAnalysis(p, a)
	if len(p.Parameters) == 0 {
		return
	}
	a.Vary = append(a.Vary, SweepAround(p, p.Parameters[0].Name))
	if isFuzzy(p.Scope(), p.Parameters[0].Name) {
		a.Fuzzy = sweepScale
	}
}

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
	job    *study.Job
	of     *projects.Analysis
	names  []string
	values [][]float64
	// settings has the parameters' values at each point. A parameter that keeps its own value has NaN.
	settings [][]float64
}

func prepareSweep(j *study.Job) (tasks []study.Task) {
	s := &sweep{job: j, of: readInner(j)}
	if way := j.Spec.Combine; way != "" && way != sweepPairs && way != study.SweepSingly {
		j.Fail("combine", projects.NoSuch("way", way, []string{sweepPairs, study.SweepSingly}))
	}
	if n := len(j.Spec.Vary); n < 1 || n > 2 && !s.isSingly() {
		j.Fail("vary", fmt.Errorf("it has %d parameters; give one or two, or set combine to singly for more", n))
		return nil
	}
	for _, entry := range j.Spec.Vary {
		if j.Project.Parameter(entry.Name) == nil {
			j.Fail("vary", projects.NoSuch("parameter", entry.Name, j.Project.ParameterNames()))
		} else if slices.Contains(s.names, entry.Name) {
			j.Fail("vary", fmt.Errorf("%q is varied twice; choose two different parameters", entry.Name))
		}
		values := j.ValuesFor("vary "+entry.Name, entry.Name, &entry.Value)
		s.names = append(s.names, entry.Name)
		s.values = append(s.values, values)
	}
	if points := s.countPoints(); points > maxSweepPoints {
		j.Fail("vary", fmt.Errorf("it has %s points, and the limit is %s; use fewer", figure.Count(points),
			figure.Count(maxSweepPoints)))
	}
	if j.Problems.Err() == nil {
		s.checkUncertainty()
	}
	if j.Problems.Err() != nil {
		return nil
	}
	s.listSettings()
	first := s.prepareAt(0)
	if err := first.Problems.Err(); err != nil && !study.IsUnmet(err) {
		// A fault that is there without the sweep is not the sweep's.
		own := study.Prepare(j.Project, j.Scope, s.of, true).Problems
		if own.Err() != nil && own.Err().Error() == err.Error() {
			j.Problems = append(j.Problems, own...)
		} else {
			j.Fail("of", s.at(0, err))
		}
	}
	for part := range first.Tasks {
		tasks = append(tasks, func(ctx context.Context, r *study.Draft) error { return s.solve(ctx, r, part) })
	}
	return tasks
}

func (s *sweep) describe(point int) string {
	var parts []string
	for i, x := range s.settings[point] {
		if !math.IsNaN(x) {
			parts = append(parts, s.names[i]+" = "+figure.Digits(x, 6))
		}
	}
	return strings.Join(parts, " and ")
}

func (s *sweep) at(point int, err error) error {
	return fmt.Errorf("with %s: %w", s.describe(point), err)
}

func (s *sweep) prepareAt(point int) *study.Job {
	p := *s.job.Project
	p.Parameters = slices.Clone(p.Parameters)
	for i, x := range s.settings[point] {
		if !math.IsNaN(x) {
			p.Parameter(s.names[i]).Value = s.moved(s.names[i], x)
		}
	}
	return study.Prepare(&p, p.Scope(), s.of, true)
}

func (s *sweep) solve(ctx context.Context, r *study.Draft, part int) error {
	var methods []string
	var model *study.Result // the first point that has values
	var gaps []error
	points := make([]*study.Result, len(s.settings))
	for point := range points {
		one, err := runPart(progress.Step(ctx, point, len(points)), s.prepareAt(point), part)
		if study.IsUnmet(err) && ctx.Err() == nil {
			gaps = append(gaps, s.at(point, err))
			points[point] = &study.Result{}
			continue
		}
		if err != nil {
			return s.at(point, err)
		}
		one.Values = study.WithGaps(one)
		model = cmp.Or(model, one)
		if !slices.EqualFunc(one.Values, model.Values, func(a, b study.Value) bool { return a.Name == b.Name }) {
			return s.at(point,
				errors.New("the analysis gives other values than at the first point, as when a net becomes unbounded "+
					"or has to be simulated; set its method, or sweep a narrower range"))
		}
		points[point] = &study.Result{
			Values: slices.Clone(one.Values),
			Tables: slices.DeleteFunc(one.Tables, func(t *table.Table) bool { return t.Name != "membership" }),
		}
		methods = takeOver(r, one, methods)
	}
	if model == nil {
		return gaps[0]
	}
	for i, gap := range gaps[:min(len(gaps), 10)] {
		r.Warn("a row is empty: %v", gap)
		if i == 9 && len(gaps) > 10 {
			r.Warn("%d more rows are empty, each for a hypothesis that fails", len(gaps)-10)
		}
	}
	r.Method = strings.Join(methods, "; or ")
	s.declareFuzzy(r)
	dropEmptyValues(model, points)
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
		if value.Name == s.job.Spec.Show {
			first = value
			r.Charts = slices.Insert(r.Charts, 0, s.chart(t, value))
		} else {
			r.Charts = append(r.Charts, s.chart(t, value))
		}
	}
	r.Charts[0].Tab = "Sweep"
	if show := s.job.Spec.Show; show != "" && show != first.Name {
		r.Warn("show: %v", projects.NoSuch("value", show, names))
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

// withUnit names a parameter as an axis or a heading does.
func withUnit(p *projects.Project, parameter string) string {
	if unit := p.Parameter(parameter).Unit; unit != "" {
		return parameter + " (" + unit + ")"
	}
	return parameter
}

// tabulate gives a row for each point: the setting, the values, and then the
// supports of those values that are fuzzy.
func (s *sweep) tabulate(r *study.Draft, model *study.Result, points []*study.Result) *table.Table {
	t := r.AddTable("sweep", "Sweep")
	for _, name := range s.names {
		r.AddColumns(t, study.Headed(name, withUnit(s.job.Project, name)))
	}
	for _, value := range model.Values {
		r.AddColumns(t, value.Column())
	}
	cell := func(result *study.Result, i int) table.Cell {
		if result.Values == nil || math.IsNaN(result.Values[i].Number) {
			return table.Blank()
		}
		return table.Number(result.Values[i].Number)
	}
	for point, result := range points {
		row := lists.Map(s.settings[point], func(x float64) table.Cell {
			if math.IsNaN(x) {
				return table.Blank()
			}
			return table.Number(x)
		})
		for i := range model.Values {
			row = append(row, cell(result, i))
		}
		t.Add(row...)
	}
	for i, value := range model.Values {
		if !slices.ContainsFunc(points, func(r *study.Result) bool { return study.Support(r, value.Name) != nil }) {
			continue
		}
		r.AddColumns(t, value.Column().Support()...)
		for point, result := range points {
			ends := study.Support(result, value.Name)
			if ends == nil {
				ends = []table.Cell{cell(result, i), cell(result, i)}
			}
			t.Rows[point] = append(t.Rows[point], ends...)
		}
	}
	return t
}

func (s *sweep) chart(t *table.Table, value study.Value) *chart.Chart {
	if s.isSingly() && len(s.names) > 1 {
		return s.chartSingly(t, value)
	}
	label := withUnit(s.job.Project, s.names[0])
	across := s.values[0]
	c := &chart.Chart{
		Name:  value.Name,
		Tab:   "Other values",
		Title: value.Label + " against " + s.names[0],
		X: chart.Axis{
			Label: label,
			Log: slices.Min(across) > 0 &&
				(s.job.Spec.Vary[0].Value.Log || slices.Max(across) > wideRange*slices.Min(across)),
		},
		Y: chart.Axis{Label: value.Label},
	}
	lines := len(s.settings) / len(across)
	for line := range lines {
		part := table.New("", t.Columns...)
		name := value.Name
		for row := line; row < len(s.settings); row += lines {
			part.Add(t.Rows[row]...)
		}
		if len(s.names) == 2 {
			name = s.names[1] + " = " + figure.Digits(s.values[1][line], 4)
		}
		c.Series = append(c.Series, study.CurveSeries(part.Sorted(0, false), value.Name, name))
	}
	return c
}
