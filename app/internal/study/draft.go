package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"ramify/internal/lists"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// Draft is a Result that an analysis is still writing.
type Draft struct{ Result }

// AddRanked adds a chart of bars, the greatest first, if it has any.
func (r *Draft) AddRanked(c *chart.Chart) {
	slices.SortStableFunc(c.Bars, func(a, b chart.Bar) int { return cmp.Compare(b.Value, a.Value) })
	if len(c.Bars) > 0 {
		r.Charts = append(r.Charts, c)
	}
}

// LeaveOut notes a value that the analysis gives for some inputs, and not for these.
func (r *Draft) LeaveOut(v Value) { r.leftOut = append(r.leftOut, v) }

// WithGaps returns a result's values, and after them those that it has left out, as NaN.
func WithGaps(r *Result) Values {
	values := slices.Clone(r.Values)
	for _, v := range r.leftOut {
		v.Number = math.NaN()
		values = append(values, v)
	}
	return values
}

// Warn adds a warning, unless the result has it already.
func (r *Draft) Warn(format string, args ...any) {
	r.Warnings = lists.AppendNew(r.Warnings, fmt.Sprintf(format, args...))
}

// checkNumbers is the last guard against a NaN passing for an answer.
func (r *Draft) checkNumbers() error {
	for _, t := range r.AllTables() {
		for _, row := range t.Rows {
			if i := slices.IndexFunc(row, func(c table.Cell) bool { return math.IsNaN(c.Number) }); i >= 0 {
				return fmt.Errorf("%s in table %s, row %s, has no value; "+
					"look for rates or times near the limits of floating point", t.Columns[i], t.Name, row[0])
			}
		}
	}
	return nil
}

var alphaColumn = Column{
	Key: "alpha", Heading: "α",
	Meaning: "The α-cut holds the values whose membership is at least α. It is the support at 0, and the core at 1.",
}

// AddCuts adds the α-cuts of a value to the table of membership functions.
func (r *Draft) AddCuts(measure Value, cuts []fuzzy.Cut) {
	t := r.Tables.Named("membership")
	if t == nil {
		t = r.AddTable("membership", "Membership functions", Headed("measure", "Quantity"), alphaColumn,
			Headed("low", "Low end of the α-cut"), Headed("high", "High end of the α-cut"))
	}
	r.LabelRows(t, measure)
	for _, cut := range cuts {
		t.AddNamed(measure.Name, cut.Alpha, cut.Low, cut.High)
	}
}
