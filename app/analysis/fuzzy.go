package analysis

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// ranging carries fuzzy inputs through any analysis: it gives each value its
// membership function and each curve its band, and records how far the ranges
// are proven. With no fuzzy input it adds nothing.
type ranging struct {
	result    *Result
	inputs    []fuzzy.Number
	levels    int
	assurance fuzzy.Assurance
	// searched and proven name the values and curves, by whether their ranges are proven.
	searched, proven []string
}

func (g *ranging) note(name string, assurance fuzzy.Assurance) {
	g.assurance = g.assurance.And(assurance)
	if assurance.Proof >= fuzzy.Bounded {
		g.searched = appendNew(g.searched, name)
	} else {
		g.proven = appendNew(g.proven, name)
	}
}

// membership returns the α-cuts of a value, and adds them to the result.
func (g *ranging) membership(ctx context.Context, value Value, objective fuzzy.Objective) ([]fuzzy.Cut, error) {
	if len(g.inputs) == 0 {
		return []fuzzy.Cut{
			{Alpha: 0, Low: value.Number, High: value.Number},
			{Alpha: 1, Low: value.Number, High: value.Number},
		}, nil
	}
	ranger := fuzzy.NewRanger(g.inputs, objective)
	cuts, err := ranger.Cuts(ctx, g.levels)
	for i := range cuts {
		cuts[i] = holding(cuts[i], value.Number)
	}
	g.note(value.Name, ranger.Assurance)
	g.result.addCuts(value.Name, cuts)
	return cuts, err
}

// holding widens a range to its crisp value, which rounding or the error of a method may have put just outside.
func holding(cut fuzzy.Cut, crisp float64) fuzzy.Cut {
	if math.IsNaN(crisp) {
		return cut
	}
	return fuzzy.Cut{Alpha: cut.Alpha, Low: min(cut.Low, crisp), High: max(cut.High, crisp)}
}

func (r *Result) addCuts(measure string, cuts []fuzzy.Cut) {
	t := r.Tables.Named("membership")
	if t == nil {
		t = r.addTable("membership", "measure", "alpha", "low", "high")
	}
	for _, cut := range cuts {
		t.AddNamed(measure, cut.Alpha, cut.Low, cut.High)
	}
}

// band adds the columns xLow and xHigh for column x: the support of each row.
func (g *ranging) band(
	ctx context.Context, t *table.Table, column string, objective func(row int) fuzzy.Objective,
) error {
	if len(g.inputs) == 0 {
		return nil
	}
	crisp := t.Column(column)
	t.Columns = append(t.Columns, column+"Low", column+"High")
	for row := range t.Rows {
		progress.Report(ctx, float64(row)/float64(len(t.Rows)))
		ranger := fuzzy.NewRanger(g.inputs, objective(row))
		cut, err := ranger.Cut(ctx, 0)
		if err != nil {
			return err
		}
		cut = holding(cut, crisp[row])
		g.note(column, ranger.Assurance)
		t.Rows[row] = append(t.Rows[row], table.Numbers(cut.Low, cut.High)...)
	}
	return nil
}

// declare writes into the result how the ranges were obtained.
func (g *ranging) declare() {
	if len(g.inputs) == 0 {
		return
	}
	switch r := g.result; g.assurance.Proof {
	case fuzzy.Corners:
		r.Method += "; exact ranges, by monotonicity"
	case fuzzy.Enclosed:
		r.Method += "; α-cuts searched by branch and bound"
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("The fuzzy ranges are proven to within %s of their value.", figure.Full(fuzzy.Tolerance)))
	case fuzzy.Bounded:
		r.Method = r.Method + "; α-cuts searched, with a bound on what is missed"
		r.Exact = false
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The fuzzy ranges are attained but not proven complete: "+
			"their true ends may lie up to %s further out.", figure.Short(g.assurance.Gap)))
	case fuzzy.Sampled:
		r.Method = r.Method + "; α-cuts from corners, not proven"
		r.Exact = false
		r.Accuracy = append(r.Accuracy, "The fuzzy ranges come from simulating the corners and the middle of each "+
			"cut. Their ends have a sampling error like that of the crisp values, and an extreme inside a cut would "+
			"be missed.")
	case fuzzy.Searched:
		r.Method = r.Method + "; α-cuts searched, not proven"
		r.Exact = false
		r.Accuracy = append(r.Accuracy, "The fuzzy ranges come from a search of corners and lines. "+
			"Every value in them is attained, but they are not proven complete, so the true ranges may be wider. "+
			"The crisp values are not affected.")
		proven := slices.DeleteFunc(g.proven, func(name string) bool { return slices.Contains(g.searched, name) })
		if len(proven) > 0 {
			r.Accuracy = append(r.Accuracy, "Proven nonetheless are the ranges of "+strings.Join(proven, ", ")+".")
		}
	}
}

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

var membershipAxis = chart.Axis{Label: "Membership α", Share: true}

func membershipChart(title string, value Value, cuts []fuzzy.Cut) *chart.Chart {
	return &chart.Chart{
		Name:   "membership",
		Tab:    "Membership",
		Title:  title,
		X:      chart.Axis{Label: value.Label, Log: cuts[0].Low > 0 && cuts[0].High > 300*cuts[0].Low},
		Y:      membershipAxis,
		Series: []chart.Series{Outline(value.Name, cuts)},
		Marks: []chart.Mark{
			{Label: "crisp " + figure.Apart(cuts[0].Low, cuts[0].High)(value.Number), X: value.Number},
		},
	}
}

// curveSeries returns one column of a table against its first, with its
// fuzzy band or else its confidence band.
func curveSeries(t *table.Table, column, name string) chart.Series {
	s := chart.Series{
		Name: name,
		X:    t.Column(t.Columns[0]),
		Y:    t.Column(column),
		Low:  t.Column(column + "Low"),
		High: t.Column(column + "High"),
	}
	if errors := t.Column(column + "Error"); s.Low == nil && errors != nil {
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

// spread words the support of a fuzzy value, and is empty for a crisp one.
func spread(cuts []fuzzy.Cut) string {
	if cuts[0].Low == cuts[0].High {
		return ""
	}
	return " With the fuzzy inputs it lies " + between(cuts[0]) + "."
}

func between(cut fuzzy.Cut) string {
	write := figure.Apart(cut.Low, cut.High)
	return "between " + write(cut.Low) + " and " + write(cut.High)
}
