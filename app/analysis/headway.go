package analysis

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/solvers/movingblock"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func headwayKind() Kind {
	return Kind{
		Name: "headway", Title: "Choose a headway",
		Settings: []Setting{
			{"model", "Model", ""},
			{"target", "Target β", "1e-3"},
			{"periods", "Periods H", "45"},
			{"headways", "Headways", "automatic"},
			{"offsets", "Offsets", "automatic"},
			{"speeds", "Speeds", "the line's"},
		},
		prepare: func(j *job) []task {
			q := &headwayStudy{
				job:      j,
				compiled: j.line(),
				count:    j.periods(),
				target:   j.number("target", j.spec.Target, 1e-3, 1e-300, 1),
				headways: j.numbers("headways", j.spec.Headways, 0, 1e50),
				offsets:  j.numbers("offsets", j.spec.Offsets, 0, 1e50),
				speeds:   j.numbers("speeds", j.spec.Speeds, 1e-50, 1e50),
			}
			// It tries its own headways, so it does not mind the line's.
			j.problems = slices.DeleteFunc(j.problems, func(p projects.Problem) bool {
				return p.Field == "toleratedLosses" && p.Warning || p.Field == "headway" && isUnmet(p)
			})
			if q.speeds != nil && j.project.Parameter(q.speedName()) == nil {
				j.fail("speeds",
					errors.New("the line's speed is no parameter, so its cell time and braking distance could not "+
						"follow; make it one"))
			}
			if len(q.headways) > 60 || len(q.offsets) > 60 || len(q.speeds) > 12 {
				j.fail("", errors.New("it takes up to 60 headways, 60 offsets and 12 speeds; "+
					"for more, sweep an emergency-brake analysis"))
			}
			return []task{q.solve}
		},
	}
}

func isUnmet(err error) bool {
	_, is := errors.AsType[*movingblock.Unmet](err)
	return is
}

// headwayStudy tries headways, with M following from each by equation 1.
type headwayStudy struct {
	job                       *job
	compiled                  *projects.CompiledLine
	count                     int
	target                    float64
	headways, offsets, speeds []float64
	result                    *Result
}

func (q *headwayStudy) speedName() string { return strings.TrimSpace(string(q.job.model.Speed)) }

// try returns nil where a hypothesis fails.
func (q *headwayStudy) try(
	ctx context.Context, line movingblock.Line, headway, offset float64,
) (*movingblock.Brake, error) {
	line.Tolerated = 0
	line.Headway = headway
	line.Offset = offset
	b, err := line.Solve(ctx)
	if isUnmet(err) {
		return nil, nil
	}
	if err == nil {
		declareDirect(q.result, b, q.job.project.Unit())
	}
	return b, err
}

func (q *headwayStudy) solve(ctx context.Context, r *Result) error {
	line, err := q.compiled.At(q.job.scope.Slots())
	q.result = r
	if err != nil {
		return err
	}
	if names := q.job.scope.Bind(q.compiled.Formulas).Names; len(names) > 0 {
		r.warn("it uses the crisp values of %s; an emergency-brake analysis gives their ranges",
			strings.Join(names, ", "))
	}
	if err := q.decide(progress.Step(ctx, 0, 2), line); err != nil || q.job.brief {
		return err
	}
	if err := q.addDistances(progress.Step(ctx, 1, 2), line); err != nil {
		return err
	}
	return q.addGrid(ctx, line)
}

// The search steps through a message period in so many headways and offsets.
const headwaySteps, offsetSteps = 12, 24

// decide finds the shortest headway at which some offset meets the target. β does
// not fall steadily with the headway, so each is tried in turn.
func (q *headwayStudy) decide(ctx context.Context, line movingblock.Line) error {
	r := q.result
	unit := q.job.project.Unit()
	period := line.MessagePeriod
	first := line.ShortestHeadway(1)
	least := math.Inf(1)
	// Offsets that differ by this much give the same Φ.
	repeat := period / float64(line.HyperPeriod().Cells)
	for step := 0; first+float64(step)*period/headwaySteps <= line.LongestHeadway()*(1+1e-12); step++ {
		headway := figure.Round(first+float64(step)*period/headwaySteps, 12)
		progress.Report(ctx, (headway-first)/max(line.LongestHeadway()-first, period))
		var best *movingblock.Brake
		var bestOffset, worst float64
		for k := range max(offsetSteps/line.HyperPeriod().Cells, 4) {
			offset := figure.Round(repeat*float64(k)/float64(max(offsetSteps/line.HyperPeriod().Cells, 4)), 12)
			b, err := q.try(ctx, line, headway, offset)
			if err != nil || b == nil {
				return errors.Join(err, line.Check())
			}
			worst = max(worst, b.PerPeriod)
			if best == nil || b.PerPeriod < best.PerPeriod {
				best, bestOffset = b, offset
			}
			// With no handover at all this M would miss the target.
			last := first+float64(step+headwaySteps)*period/headwaySteps > line.LongestHeadway()
			if !last && beta(min(b.Failure(0), 1), b.Messages*min(q.count, 1e9)) > q.target {
				step += headwaySteps - 1 - step%headwaySteps
				break
			}
		}
		least = min(least, beta(best.PerPeriod, q.count))
		if least > q.target {
			continue
		}
		hour := q.job.project.Scale("h")
		r.Values = Values{
			{"headway", "Shortest headway (" + unit + ")", headway},
			{"offset", "Best offset (" + unit + ")", bestOffset},
			{"trainsPerHour", "Trains an hour", hour / headway},
			{"distance", "Headway distance (km)", headway * line.Speed},
			{"toleratedLosses", "Tolerated losses M", float64(best.Losses)},
			{"beta", "β at the best offset", least},
			{"worstBeta", "β at the worst offset", beta(worst, q.count)},
		}
		r.Summary = fmt.Sprintf("The shortest headway that keeps β within %s over %s is %s %s (%s km, M = %d), "+
			"for %s trains an hour. At its best offset, %s %s, β is at most %s; at its worst, %s.",
			figure.Plain(q.target), counted(q.count, "hyper-period"), figure.Digits(headway, 5), unit,
			figure.Digits(headway*line.Speed, 4), best.Losses,
			figure.Digits(hour/headway, 4), figure.Digits(bestOffset, 4), unit, figure.Short(least),
			figure.Short(beta(worst, q.count)))
		break
	}
	if r.Values == nil {
		r.Values = Values{
			{"headway", "Shortest headway (" + unit + ")", math.Inf(1)},
			{"offset", "Best offset (" + unit + ")", math.Inf(1)},
			{"trainsPerHour", "Trains an hour", 0},
			{"distance", "Headway distance (km)", math.Inf(1)},
			{"toleratedLosses", "Tolerated losses M", math.Inf(1)},
			{"beta", "β at the best offset", min(least, 1)},
			{"worstBeta", "β at the worst offset", 1},
		}
		r.Summary = fmt.Sprintf("No headway up to %s %s, where hypothesis 2 ends, keeps β within %s. "+
			"The least found is %s.", figure.Digits(line.LongestHeadway(), 5), unit, figure.Plain(q.target),
			figure.Short(min(least, 1)))
	}
	r.Method = directSolver + ", searched on a grid"
	r.Exact = false
	r.Accuracy = append(r.Accuracy, fmt.Sprintf("Headways are tried every %s %s, and offsets every %s %s or finer; "+
		"a better pair may lie between. Each β is exact for its pair.",
		figure.Short(period/headwaySteps), unit, figure.Short(period/offsetSteps), unit))
	return nil
}

// addGrid gives Φ by headway and offset.
func (q *headwayStudy) addGrid(ctx context.Context, line movingblock.Line) error {
	if q.headways == nil {
		line.Tolerated = 0
		line.Headway = line.LongestHeadway()
		for h := line.ShortestHeadway(max(line.Losses()-2, 1)); h <= line.Headway; h += line.MessagePeriod / 3 {
			q.headways = append(q.headways, figure.Round(h, 12))
		}
	}
	for sixth, automatic := 0.0, q.offsets == nil; automatic && sixth < 6; sixth++ {
		q.offsets = append(q.offsets, figure.Round(line.MessagePeriod*sixth/6, 12))
	}
	r := q.result
	unit := q.job.project.Unit()
	t := r.addTable("grid", "headway", "toleratedLosses", "offset", "perPeriod", "beta")
	grid := &chart.Grid{}
	for _, offset := range q.offsets {
		grid.Columns = append(grid.Columns, figure.Digits(offset, 4))
	}
	for _, headway := range q.headways {
		line.Tolerated = 0
		line.Headway = headway
		var row []float64
		for _, offset := range q.offsets {
			b, err := q.try(ctx, line, headway, offset)
			cells := append(table.Numbers(headway, float64(max(line.Losses(), 0)), offset), table.Blank(),
				table.Blank())
			row = append(row, math.NaN())
			if err != nil {
				return err
			}
			if b == nil {
				r.warn("the row for %s %s is empty: %v", figure.Plain(headway), unit, line.Check())
			} else {
				row[len(row)-1], cells[3], cells[4] = b.PerPeriod, table.Number(b.PerPeriod),
					table.Number(beta(b.PerPeriod, q.count))
			}
			t.Add(cells...)
		}
		grid.Rows = append(grid.Rows,
			fmt.Sprintf("%s %s, M %d", figure.Digits(headway, 4), unit, max(line.Losses(), 0)))
		grid.Values = append(grid.Values, row)
	}
	if len(grid.Rows) > 0 {
		r.Charts = append(r.Charts, &chart.Chart{
			Name:  "grid",
			Tab:   "Φ table",
			Title: "Bound on Φ, per hyper-period",
			X:     chart.Axis{Label: "Offset (" + unit + ")"},
			Y:     chart.Axis{Label: "Headway"},
			Grid:  grid,
		})
	}
	return nil
}

// addDistances gives β against the headway distance at each speed, at the line's own offset.
func (q *headwayStudy) addDistances(ctx context.Context, own movingblock.Line) error {
	r := q.result
	lines := []movingblock.Line{own}
	if q.speeds != nil {
		lines = nil
	}
	for _, speed := range q.speeds {
		p := q.job.project.Clone()
		p.Parameter(q.speedName()).Value = projects.Value(figure.Full(speed))
		compiled, problems := p.CompileLine(q.job.model, p.Scope())
		if compiled == nil {
			return fmt.Errorf("at %s km/h: %w", figure.Plain(speed), problems.Err())
		}
		line, _ := compiled.At(p.Scope().Slots())
		lines = append(lines, line)
	}
	t := r.addTable("distances", "speed", "distance", "headway", "toleratedLosses", "beta")
	c := &chart.Chart{
		Name:  "distances",
		Tab:   "Distance",
		Title: fmt.Sprintf("β(M,%d)", q.count),
		X:     chart.Axis{Label: "Headway distance (km)"},
		Y:     chart.Axis{Label: "Bound on β", Log: true},
	}
	for i, line := range lines {
		speed := figure.Round(line.Speed*q.job.project.Scale("h"), 12)
		s := chart.Series{Name: figure.Digits(speed, 5) + " km/h"}
		progress.Report(ctx, float64(i)/float64(len(lines)))
		// Each M is drawn from its first headway to just short of the next one's.
		for step := range 6 * 7 {
			headway := min(figure.Round(line.ShortestHeadway(1+step/7)+
				line.MessagePeriod*min(float64(step%7)/6, 0.9999), 12), line.LongestHeadway())
			b, err := q.try(ctx, line, headway, line.Offset)
			if err != nil {
				return err
			}
			if b != nil && !slices.Contains(s.X, headway*line.Speed) {
				s.X = append(s.X, headway*line.Speed)
				s.Y = append(s.Y, beta(b.PerPeriod, q.count))
				t.Add(table.Numbers(speed, figure.Round(headway*line.Speed, 12), headway, float64(b.Losses),
					s.Y[len(s.Y)-1])...)
			}
		}
		c.Series = append(c.Series, s)
		if s.X == nil {
			r.warn("at %s no headway keeps the hypotheses", s.Name)
		}
	}
	if distance := r.Values[3].Number; !math.IsInf(distance, 1) {
		c.Marks = []chart.Mark{
			{Label: "shortest at " + figure.Digits(own.Speed*q.job.project.Scale("h"), 5) + " km/h", X: distance},
		}
	}
	r.Charts = append(r.Charts, c)
	return nil
}
