package sweeps

import (
	"math"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/lists"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// sweepPairs is the way of a sweep that tries every pair of values of two parameters.
const sweepPairs = "pairs"

func (s *sweep) isSingly() bool { return s.job.Spec.Combine == study.SweepSingly }

func (s *sweep) countPoints() int {
	sum, product := 0, 1
	for _, values := range s.values {
		sum += len(values)
		product *= len(values)
	}
	if s.isSingly() {
		return sum
	}
	return product
}

// listSettings lists the points of the sweep. Of a pair of parameters, the second changes fastest.
func (s *sweep) listSettings() {
	if s.isSingly() || len(s.names) == 1 {
		for i, values := range s.values {
			for _, x := range values {
				setting := slices.Repeat([]float64{math.NaN()}, len(s.names))
				setting[i] = x
				s.settings = append(s.settings, setting)
			}
		}
		return
	}
	for _, first := range s.values[0] {
		for _, second := range s.values[1] {
			s.settings = append(s.settings, []float64{first, second})
		}
	}
}

// chartSingly plots a curve for each parameter, over one axis for the values of them all.
func (s *sweep) chartSingly(t *table.Table, value study.Value) *chart.Chart {
	across := slices.Concat(s.values...)
	named := lists.Map(s.names, func(name string) string { return withUnit(s.job.Project, name) })
	c := &chart.Chart{
		Name:  value.Name,
		Tab:   "Other values",
		Title: value.Label + ", one parameter at a time",
		X: chart.Axis{
			Label: strings.Join(named, ", "),
			Log:   slices.Min(across) > 0 && slices.Max(across) > wideRange*slices.Min(across),
		},
		Y: chart.Axis{Label: value.Label},
	}
	rows := t.Rows
	for i, name := range s.names {
		// A curve runs along the first column of its table.
		part := table.New("", t.Columns[i:]...)
		for _, row := range rows[:len(s.values[i])] {
			part.Add(row[i:]...)
		}
		rows = rows[len(s.values[i]):]
		c.Series = append(c.Series, study.CurveSeries(part.Sorted(0, false), value.Name, name))
	}
	return c
}

// dropEmptyValues removes the values that every point has left out.
func dropEmptyValues(model *study.Result, points []*study.Result) {
	for i := len(model.Values) - 1; i >= 0; i-- {
		has := func(one *study.Result) bool { return one.Values != nil && !math.IsNaN(one.Values[i].Number) }
		if slices.ContainsFunc(points, has) {
			continue
		}
		for _, one := range append(slices.Clone(points), model) {
			if one.Values != nil {
				one.Values = slices.Delete(one.Values, i, i+1)
			}
		}
	}
}
