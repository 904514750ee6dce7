package study

import (
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// Outline returns a membership function as a curve, up one flank and down the other.
func Outline(name string, cuts []fuzzy.Cut) chart.Series {
	s := chart.Series{Name: name}
	add := func(x, alpha float64) {
		s.X = append(s.X, x)
		s.Y = append(s.Y, alpha)
	}
	for _, cut := range cuts {
		add(cut.Low, cut.Alpha)
	}
	for _, cut := range slices.Backward(cuts) {
		add(cut.High, cut.Alpha)
	}
	return s
}

var MembershipAxis = chart.Axis{Label: "Membership α", Share: true}

func MembershipChart(title string, value Value, cuts []fuzzy.Cut) *chart.Chart {
	return &chart.Chart{
		Name:   "membership",
		Tab:    "Membership",
		Title:  title,
		X:      chart.Axis{Label: value.Label, Log: cuts[0].Low > 0 && cuts[0].High > 300*cuts[0].Low},
		Y:      MembershipAxis,
		Series: []chart.Series{Outline(value.Name, cuts)},
		Marks: []chart.Mark{
			{Label: "crisp " + figure.Apart(cuts[0].Low, cuts[0].High)(value.Number), X: value.Number},
		},
	}
}

// CurveSeries returns one column of a table against its first, with its
// fuzzy band or else its confidence band.
func CurveSeries(t *table.Table, column, name string) chart.Series {
	s := chart.Series{
		Name: name,
		X:    t.Column(t.Columns[0]),
		Y:    t.Column(column),
		Low:  t.Column(column + "Low"),
		High: t.Column(column + "High"),
	}
	s.Band = "fuzzy range (α = 0)"
	if errors := t.Column(column + "Error"); s.Low == nil && errors != nil {
		s.Band = "error bounds"
		for i, y := range s.Y {
			s.Low = append(s.Low, y-errors[i])
			s.High = append(s.High, y+errors[i])
		}
	}
	if len(s.X) <= 15 {
		s.Style = chart.Dotted
	}
	return s
}

// Within returns the area under a membership function that lies at or below a limit.
func Within(name string, cuts []fuzzy.Cut, limit float64) chart.Series {
	within := slices.DeleteFunc(slices.Clone(cuts), func(cut fuzzy.Cut) bool { return cut.Low > limit })
	if n := len(within); n > 0 && n < len(cuts) {
		last, next := cuts[n-1], cuts[n]
		within = append(within, fuzzy.Cut{
			Alpha: last.Alpha + (next.Alpha-last.Alpha)*(limit-last.Low)/(next.Low-last.Low),
			Low:   limit,
			High:  limit,
		})
	}
	for i := range within {
		within[i].High = min(within[i].High, limit)
	}
	area := Outline(name, within)
	area.Style = chart.Area
	return area
}
