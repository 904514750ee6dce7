package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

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
	g.Result.AddCuts(value, cuts)
	return cuts, err
}

// Up to so many inputs, a search can afford to try every corner of each cut.
const inputsSearched = 8

// directions returns the way in which each input moves a function between its own ends, while the others are crisp.
func (g *FuzzyRanges) directions(at func(x []float64) (float64, error)) (directions []fuzzy.Direction, err error) {
	for i, input := range g.Inputs {
		x := fuzzy.Middles(g.Inputs)
		x[i] = input.Cut(0).Low
		low, err := at(x)
		x[i] = input.Cut(0).High
		high, failure := at(x)
		if err := cmp.Or(err, failure); err != nil {
			return nil, err
		}
		directions = append(directions, fuzzy.Rising)
		if high < low {
			directions[i] = fuzzy.Falling
		}
	}
	return directions, nil
}

// Unproven is Membership for a costly value of which nothing is proven. Each cut is taken at the two corners
// that the inputs' own directions point to, unless they are few and a search of the support finds more than that.
func (g *FuzzyRanges) Unproven(
	ctx context.Context, value Value, at func(x []float64) (float64, error),
) ([]fuzzy.Cut, error) {
	searched := fuzzy.Objective{Value: at}
	if len(g.Inputs) == 0 || len(g.Inputs) <= inputsSearched && g.Levels == 1 {
		return g.Membership(ctx, value, searched)
	}
	directions, err := g.directions(at)
	if err != nil {
		return nil, err
	}
	objective := fuzzy.Objective{Value: at, Directions: directions}
	if len(g.Inputs) <= inputsSearched {
		atCorners, err := fuzzy.NewRanger(g.Inputs, objective).Cut(ctx, 0)
		found, failure := fuzzy.NewRanger(g.Inputs, searched).Cut(ctx, 0)
		if err := cmp.Or(err, failure); err != nil {
			return nil, err
		}
		if found.Low < atCorners.Low*(1-fuzzy.Tolerance) || found.High > atCorners.High*(1+fuzzy.Tolerance) {
			objective = searched
		}
	}
	g.note(value.Name, fuzzy.Assurance{Proof: fuzzy.Searched})
	return g.Membership(ctx, value, objective)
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
	g.Result.AddColumns(t, g.Result.ColumnOf(t, column).Support()...)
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

// CornerBand is Band for a column of which nothing is proven, and whose rows are solved together. It takes the
// extremes over the corners of the inputs' supports: all corners if they are few, and otherwise, for the row that
// is greatest, the two that each input's own effect points to.
func (g *FuzzyRanges) CornerBand(
	ctx context.Context, t *table.Table, column string, solve func(x []float64) ([]float64, error),
) error {
	if len(g.Inputs) == 0 {
		return nil
	}
	low := t.Column(column)
	high := slices.Clone(low)
	greatest := floats.MaxIdx(high)
	at := func(x []float64) (float64, error) {
		rows, err := solve(x)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return 0, err
		}
		for row, y := range rows {
			low[row] = min(low[row], y)
			high[row] = max(high[row], y)
		}
		return rows[greatest], nil
	}
	objective := fuzzy.Objective{Value: at, Noisy: true} // so that it tries the corners alone
	var err error
	if len(g.Inputs) > inputsSearched {
		objective.Directions, err = g.directions(at)
	}
	if err == nil {
		_, err = fuzzy.NewRanger(g.Inputs, objective).Cut(ctx, 0)
	}
	g.note(column, fuzzy.Assurance{Proof: fuzzy.Searched})
	g.Result.AddColumns(t, g.Result.ColumnOf(t, column).Support()...)
	for row := range t.Rows {
		t.Rows[row] = append(t.Rows[row], table.Numbers(low[row], high[row])...)
	}
	return err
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
