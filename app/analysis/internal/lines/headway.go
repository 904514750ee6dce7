package lines

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/app/analysis/internal/nets"
	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/projects"
	"ramify/solvers/movingblock"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name: "headway", Title: "Choose a headway", Subject: projects.MovingBlock, Order: 410,
		Settings: []study.Setting{study.ModelSetting, targetBeta, nets.PeriodCount, headwayList, offsetList, speedList},
		Prepare:  prepareHeadway,
	})
}

var (
	targetBeta  = study.Real{Field: "target", Label: "Target β", Default: "1e-3", Absent: 1e-3, Least: 1e-300, Most: 1}
	headwayList = study.List{Field: "headways", Label: "Headways", Default: "automatic", Most: 1e50}
	offsetList  = study.List{Field: "offsets", Label: "Offsets", Default: "automatic", Most: 1e50}
	speedList   = study.List{Field: "speeds", Label: "Speeds", Default: "the line's", Least: 1e-50, Most: 1e50}
)

// A longer list would not fit its table or its plot.
const maxHeadways, maxOffsets, maxSpeeds = 60, 60, 12

func prepareHeadway(j *study.Job) []study.Task {
	q := &headwayStudy{
		job:      j,
		compiled: compileLine(j),
		count:    nets.PeriodCount.Read(j),
		target:   targetBeta.Read(j),
		headways: headwayList.Read(j),
		offsets:  offsetList.Read(j),
		speeds:   speedList.Read(j),
	}
	// It tries its own headways, so it does not mind the line's.
	j.Problems = slices.DeleteFunc(j.Problems, func(p projects.Problem) bool {
		return p.Field == "toleratedLosses" && p.Warning || p.Field == "headway" && study.IsUnmet(p)
	})
	if q.speeds != nil && j.Project.Parameter(q.speedName()) == nil {
		j.Fail("speeds", errors.New("the line's speed is no parameter, so its cell time and braking distance "+
			"could not follow; make it one"))
	}
	if len(q.headways) > maxHeadways || len(q.offsets) > maxOffsets || len(q.speeds) > maxSpeeds {
		j.Fail("", fmt.Errorf("it takes up to %d headways, %d offsets and %d speeds; "+
			"for more, sweep an emergency-brake analysis", maxHeadways, maxOffsets, maxSpeeds))
	}
	return []study.Task{q.solve}
}

// headwayStudy tries headways, with M following from each by equation 1.
type headwayStudy struct {
	job                       *study.Job
	compiled                  *projects.CompiledLine
	count                     int
	target                    float64
	headways, offsets, speeds []float64
	result                    *study.Draft
}

func (q *headwayStudy) speedName() string { return strings.TrimSpace(string(q.job.Model.Speed)) }

// try returns nil where a hypothesis fails.
func (q *headwayStudy) try(
	ctx context.Context, line movingblock.Line, headway, offset float64,
) (*movingblock.Brake, error) {
	line.Tolerated = 0
	line.Headway = headway
	line.Offset = offset
	b, err := line.Solve(ctx)
	if study.IsUnmet(err) {
		return nil, nil
	}
	if err == nil {
		declareDirect(q.result, b, q.job.Project.Unit())
	}
	return b, err
}

func (q *headwayStudy) solve(ctx context.Context, r *study.Draft) error {
	line, err := q.compiled.At(q.job.Scope.Slots())
	q.result = r
	if err != nil {
		return err
	}
	if names := q.job.Scope.Bind(q.compiled.Formulas).Names; len(names) > 0 {
		r.Warn("it uses the crisp values of %s; an emergency-brake analysis gives their ranges",
			strings.Join(names, ", "))
	}
	if err := q.decide(progress.Step(ctx, 0, 2), line); err != nil || q.job.Brief {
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
	unit := q.job.Project.Unit()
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
				best = b
				bestOffset = offset
			}
			// With no handover at all this M would miss the target.
			last := first+float64(step+headwaySteps)*period/headwaySteps > line.LongestHeadway()
			if !last && study.Beta(min(b.Failure(0), 1), b.Messages*min(q.count, 1e9)) > q.target {
				step += headwaySteps - 1 - step%headwaySteps
				break
			}
		}
		least = min(least, study.Beta(best.PerPeriod, q.count))
		if least > q.target {
			continue
		}
		hour := q.job.Project.Scale("h")
		r.Values = study.Values{
			{Name: "headway", Label: "Shortest headway (" + unit + ")", Number: headway},
			{Name: "offset", Label: "Best offset (" + unit + ")", Number: bestOffset},
			{Name: "trainsPerHour", Label: "Trains an hour", Number: hour / headway},
			{Name: "distance", Label: "Headway distance (km)", Number: headway * line.Speed},
			{Name: "toleratedLosses", Label: "Tolerated losses M", Number: float64(best.Losses)},
			{Name: "beta", Label: "β at the best offset", Number: least},
			{Name: "worstBeta", Label: "β at the worst offset", Number: study.Beta(worst, q.count)},
		}
		r.Summary = fmt.Sprintf("The shortest headway that keeps β within %s over %s is %s %s (%s km, M = %d), "+
			"for %s trains an hour. At its best offset, %s %s, β is at most %s; at its worst, %s.",
			figure.Plain(q.target), study.Counted(q.count, "hyper-period"), figure.Digits(headway, 5), unit,
			figure.Digits(headway*line.Speed, 4), best.Losses,
			figure.Digits(hour/headway, 4), figure.Digits(bestOffset, 4), unit, figure.Short(least),
			figure.Short(study.Beta(worst, q.count)))
		break
	}
	if r.Values == nil {
		r.Values = study.Values{
			{Name: "headway", Label: "Shortest headway (" + unit + ")", Number: math.Inf(1)},
			{Name: "offset", Label: "Best offset (" + unit + ")", Number: math.Inf(1)},
			{Name: "trainsPerHour", Label: "Trains an hour", Number: 0},
			{Name: "distance", Label: "Headway distance (km)", Number: math.Inf(1)},
			{Name: "toleratedLosses", Label: "Tolerated losses M", Number: math.Inf(1)},
			{Name: "beta", Label: "β at the best offset", Number: min(least, 1)},
			{Name: "worstBeta", Label: "β at the worst offset", Number: 1},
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
	unit := q.job.Project.Unit()
	t := r.AddTable("grid", "By headway and offset", headwayColumn, lossesColumn,
		study.Headed("offset", "Offset"+study.InTime), study.Headed("perPeriod", "Φ, per hyper-period"),
		nets.BetaColumn)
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
				r.Warn("the row for %s %s is empty: %v", figure.Plain(headway), unit, line.Check())
			} else {
				row[len(row)-1] = b.PerPeriod
				cells[3] = table.Number(b.PerPeriod)
				cells[4] = table.Number(study.Beta(b.PerPeriod, q.count))
			}
			t.Add(cells...)
		}
		grid.Rows = append(grid.Rows,
			fmt.Sprintf("%s %s, M %d", figure.Digits(headway, 4), unit, max(line.Losses(), 0)))
		grid.Values = append(grid.Values, row)
	}
	if len(grid.Rows) > 0 && len(grid.Columns) > 0 {
		r.Charts = append(r.Charts, &chart.Chart{
			Name:  "grid",
			Tab:   "Φ table",
			Title: "Bound on Φ, per hyper-period",
			X:     chart.Axis{Label: "Offset (" + unit + ")"},
			Y:     chart.Axis{Label: "Headway"},
			Grid:  grid,
		})
		q.addGrowth(line, grid)
	}
	return nil
}

// Each M has a plot of its own, and more than these would be too narrow to read side by side.
const maxOffsetPlots = 3

// addGrowth plots β against H from the grid of Φ: for each headway at the first offset, and for each offset at the
// first headway of each M.
func (q *headwayStudy) addGrowth(line movingblock.Line, grid *chart.Grid) {
	unit := q.job.Project.Unit()
	period := line.MessagePeriod * float64(line.HyperPeriod().Messages)
	p := nets.Periodic{Period: period, Periods: q.count}
	byHeadway := p.Chart("by-headway", "β(M,H) at the offset "+grid.Columns[0]+" "+unit, unit)
	byHeadway.Tab = "By headway"
	byHeadway.Y = chart.Axis{Label: "Bound on β", Log: true}
	var byOffset []*chart.Chart
	var plotted []int
	for row, perPeriod := range grid.Values {
		if math.IsNaN(perPeriod[0]) {
			continue
		}
		byHeadway.Series = append(byHeadway.Series, withoutOrigin(p.Series(grid.Rows[row], perPeriod[0])))
		line.Tolerated = 0
		line.Headway = q.headways[row]
		if slices.Contains(plotted, line.Losses()) {
			continue
		}
		plotted = append(plotted, line.Losses())
		c := p.Chart(fmt.Sprint("by-offset-", line.Losses()), grid.Rows[row], unit)
		c.Tab = "By offset"
		c.Y.Label = "Bound on β"
		for column, offset := range grid.Columns {
			c.Series = append(c.Series, p.Series(offset+" "+unit, perPeriod[column]))
		}
		byOffset = append(byOffset, c)
	}
	if byOffset != nil {
		q.result.Charts = append(q.result.Charts, byHeadway)
		q.result.Charts = append(q.result.Charts, byOffset[max(len(byOffset)-maxOffsetPlots, 0):]...)
	}
}

var (
	headwayColumn = study.Headed("headway", "Headway"+study.InTime)
	lossesColumn  = study.Column{
		Key: "toleratedLosses", Heading: "Tolerated losses M",
		Meaning: "The loss of M messages in a row brings a spurious emergency brake.",
	}
)

// addDistances gives β against the headway distance at each speed, at the line's own offset.
func (q *headwayStudy) addDistances(ctx context.Context, own movingblock.Line) error {
	r := q.result
	lines := []movingblock.Line{own}
	if q.speeds != nil {
		lines = nil
	}
	for _, speed := range q.speeds {
		p := q.job.Project.Clone()
		p.Parameter(q.speedName()).Value = projects.Value(figure.Full(speed))
		compiled, problems := p.CompileLine(q.job.Model, p.Scope())
		if compiled == nil {
			return fmt.Errorf("at %s km/h: %w", figure.Plain(speed), problems.Err())
		}
		line, _ := compiled.At(p.Scope().Slots())
		lines = append(lines, line)
	}
	t := r.AddTable("distances", "By speed and distance", study.Headed("speed", "Speed (km/h)"),
		study.Headed("distance", "Headway distance (km)"), headwayColumn, lossesColumn, nets.BetaColumn)
	c := &chart.Chart{
		Name:  "distances",
		Tab:   "Distance",
		Title: fmt.Sprintf("β(M,%d)", q.count),
		X:     chart.Axis{Label: "Headway distance (km)"},
		Y:     chart.Axis{Label: "Bound on β", Log: true},
	}
	for i, line := range lines {
		speed := figure.Round(line.Speed*q.job.Project.Scale("h"), 12)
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
				s.Y = append(s.Y, study.Beta(b.PerPeriod, q.count))
				t.Add(table.Numbers(speed, figure.Round(headway*line.Speed, 12), headway, float64(b.Losses),
					s.Y[len(s.Y)-1])...)
			}
		}
		c.Series = append(c.Series, s)
		if s.X == nil {
			r.Warn("at %s no headway keeps the hypotheses", s.Name)
		}
	}
	if distance := r.Values[3].Number; !math.IsInf(distance, 1) {
		c.Marks = []chart.Mark{
			{Label: "shortest at " + figure.Digits(own.Speed*q.job.Project.Scale("h"), 5) + " km/h", X: distance},
		}
	}
	r.Charts = append(r.Charts, c)
	return nil
}
