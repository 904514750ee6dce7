package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/progress"
	"ramify/solvers/fuzzy"
	"ramify/widgets/table"
)

// FuzzyRanges carries fuzzy inputs through any analysis: it gives each value its
// membership function and each curve its band, and records how far the ranges
// are proven. With no fuzzy input it adds nothing.
type FuzzyRanges struct {
	Result    *Draft
	Inputs    []fuzzy.Number
	Levels    int
	Assurance fuzzy.Assurance
	// searched and proven name the values and curves, by whether their ranges are proven.
	searched, proven []string
}

func (g *FuzzyRanges) note(name string, assurance fuzzy.Assurance) {
	g.Assurance = g.Assurance.And(assurance)
	if assurance.Proof >= fuzzy.Bounded {
		g.searched = lists.AppendNew(g.searched, name)
	} else {
		g.proven = lists.AppendNew(g.proven, name)
	}
}

// Membership returns the α-cuts of a value, and adds them to the result.
func (g *FuzzyRanges) Membership(ctx context.Context, value Value, objective fuzzy.Objective) ([]fuzzy.Cut, error) {
	if len(g.Inputs) == 0 {
		return []fuzzy.Cut{
			{Alpha: 0, Low: value.Number, High: value.Number},
			{Alpha: 1, Low: value.Number, High: value.Number},
		}, nil
	}
	ranger := fuzzy.NewRanger(g.Inputs, objective)
	cuts, err := ranger.Cuts(ctx, g.Levels)
	for i := range cuts {
		cuts[i] = holding(cuts[i], value.Number)
	}
	g.note(value.Name, ranger.Assurance)
	g.Result.AddCuts(value.Name, cuts)
	return cuts, err
}

// holding widens a range to its crisp value, which rounding or the error of a method may have put just outside.
func holding(cut fuzzy.Cut, crisp float64) fuzzy.Cut {
	if math.IsNaN(crisp) {
		return cut
	}
	return fuzzy.Cut{Alpha: cut.Alpha, Low: min(cut.Low, crisp), High: max(cut.High, crisp)}
}

// Band adds the columns xLow and xHigh for column x: the support of each row.
func (g *FuzzyRanges) Band(
	ctx context.Context, t *table.Table, column string, objective func(row int) fuzzy.Objective,
) error {
	if len(g.Inputs) == 0 {
		return nil
	}
	crisp := t.Column(column)
	t.Columns = append(t.Columns, column+"Low", column+"High")
	for row := range t.Rows {
		progress.Report(ctx, float64(row)/float64(len(t.Rows)))
		ranger := fuzzy.NewRanger(g.Inputs, objective(row))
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

// Declare writes into the result how the ranges were obtained.
func (g *FuzzyRanges) Declare() {
	if len(g.Inputs) == 0 {
		return
	}
	switch r := g.Result; g.Assurance.Proof {
	case fuzzy.Corners:
		r.Method += "; exact ranges, by monotonicity"
	case fuzzy.Enclosed:
		r.Method += "; α-cuts searched by branch and bound"
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("The fuzzy ranges are proven to within %s of their value.", figure.Full(fuzzy.Tolerance)))
	case fuzzy.Bounded:
		r.Method += "; α-cuts searched, with a bound on what is missed"
		r.Exact = false
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The fuzzy ranges are attained but not proven complete: "+
			"their true ends may lie up to %s further out.", figure.Short(g.Assurance.Gap)))
	case fuzzy.Sampled:
		r.Method += "; α-cuts from corners, not proven"
		r.Exact = false
		r.Accuracy = append(r.Accuracy, "The fuzzy ranges come from simulating the corners and the middle of each "+
			"cut. Their ends have a sampling error like that of the crisp values, and an extreme inside a cut would "+
			"be missed.")
	case fuzzy.Searched:
		r.Method += "; α-cuts searched, not proven"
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

// ObjectiveOf returns the objective that reads one number off a solution.
func ObjectiveOf[T any](
	ctx context.Context, solve func(context.Context, []float64) (T, error), directions []fuzzy.Direction,
	read func(T) float64,
) fuzzy.Objective {
	ctx = progress.With(ctx, func(float64) {})
	return fuzzy.Objective{Directions: directions, Value: func(x []float64) (float64, error) {
		solution, err := solve(ctx, x)
		if err != nil {
			return 0, err
		}
		return read(solution), nil
	}}
}
