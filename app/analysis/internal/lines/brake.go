// Package lines holds the analyses of a moving-block line.
package lines

import (
	"cmp"
	"context"
	"fmt"

	"ramify/app/analysis/internal/nets"
	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/movingblock"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.RegisterModel(study.ModelKind{
		Assumes: []string{
			"Handovers, burst noise and lost connections are the only causes of a lost message.",
			"The figures are upper bounds, and all hyper-periods after the first are alike.",
		},
		Name:   projects.MovingBlock,
		Page:   "moving-block",
		AddNet: func(p *projects.Project, m *projects.Model) (string, error) { return p.AddLineNets(m.ID) },
	})
	study.Register(study.Kind{
		Name: "emergency-brake", Title: "Emergency brakes, β(M,H)", Subject: projects.MovingBlock, Order: 400,
		Settings: []study.Setting{study.ModelSetting, nets.PeriodCount, study.FewLevels},
		Prepare: func(j *study.Job) []study.Task {
			q := &brakeStudy{
				job:      j,
				compiled: compileLine(j),
				count:    nets.PeriodCount.Read(j),
				levels:   study.FewLevels.Read(j),
			}
			return []study.Task{q.solve}
		},
	})
}

func compileLine(j *study.Job) *projects.CompiledLine {
	j.RefuseSimulation()
	line, problems := j.Project.CompileLine(j.Model, j.Scope)
	j.Problems = append(j.Problems, problems...)
	return line
}

type brakeStudy struct {
	job           *study.Job
	compiled      *projects.CompiledLine
	count, levels int
	binding       *expr.Binding
	memo          fuzzy.Memo[*movingblock.Brake]
}

func (q *brakeStudy) solveAt(
	ctx context.Context, x []float64,
) (line movingblock.Line, b *movingblock.Brake, err error) {
	line, err = q.compiled.At(q.binding.At(x))
	if err == nil {
		b, err = q.memo.Get(x, func() (*movingblock.Brake, error) { return line.Solve(ctx) })
	}
	return line, b, err
}

func (q *brakeStudy) values(line *movingblock.Line, b *movingblock.Brake) study.Values {
	return append(nets.Periodic{Period: b.HyperPeriod, Periods: q.count, Recovery: line.Recovery}.Values(b.PerPeriod),
		study.Value{
			Name:   "linkUnavailability",
			Label:  "Unavailability of the connection",
			Number: line.Connection.Unavailability(),
		},
		study.Value{
			Name: "toleratedLosses", Label: "Tolerated losses M", Number: float64(b.Losses),
		}, study.Value{
			Name:   "hyperPeriod",
			Label:  "Hyper-period (" + q.job.Project.Unit() + ")",
			Number: b.HyperPeriod,
		})
}

const directSolver = "direct solver of the paper's upper bounds"

func declareDirect(r *study.Draft, b *movingblock.Brake, unit string) {
	r.Method = cmp.Or(r.Method, directSolver)
	r.Accuracy = lists.AppendNew(r.Accuracy,
		fmt.Sprintf("Handovers are integrated exactly; the terms for a lost connection are held to %s of their value.",
			figure.Full(movingblock.Accuracy)))
	if b.Rounded {
		r.Exact = false
		r.Warn("the cell time and the message period have no short common multiple, so a cell time of %s %s is used, "+
			"the nearest that has one", figure.Digits(b.CellTime, 7), unit)
	}
}

func (q *brakeStudy) solve(ctx context.Context, r *study.Draft) error {
	q.binding = q.job.Scope.Bind(q.compiled.Formulas)
	line, b, err := q.solveAt(ctx, fuzzy.Middles(q.binding.Numbers))
	if err != nil {
		return err
	}
	unit := q.job.Project.Unit()
	g := &study.FuzzyRanges{Result: r, Inputs: q.binding.Numbers, Levels: q.levels}
	declareDirect(r, b, unit)
	if !line.Settled(b) {
		r.Warn("the second hyper-period is not yet like the later ones, so Φ may be too low; " +
			"use an offset below the cell time, and an M below the messages in a hyper-period")
	}
	r.Values = q.values(&line, b)
	var cuts [][]fuzzy.Cut
	for i, value := range r.Values {
		own, err := g.Membership(ctx, value, fuzzy.Objective{Value: func(x []float64) (float64, error) {
			line, b, err := q.solveAt(ctx, x)
			if err != nil {
				return 0, fmt.Errorf("within the range of the fuzzy inputs: %w", err)
			}
			return q.values(&line, b)[i].Number, nil
		}})
		if err != nil {
			return err
		}
		cuts = append(cuts, own)
	}
	g.Declare()
	if q.job.Brief {
		return nil
	}
	r.Summary = fmt.Sprintf("With M = %d, a spurious emergency brake occurs within %s of %s %s with probability "+
		"at most β = %s.%s Per hyper-period Φ is at most %s, and the train stands for at most %s of the time.",
		b.Losses, study.Counted(q.count, "hyper-period"), figure.Digits(b.HyperPeriod, 6), unit,
		figure.Short(r.Values[1].Number), study.Spread(cuts[1]), figure.Short(b.PerPeriod),
		figure.Short(r.Values[2].Number))
	p := nets.Periodic{Period: b.HyperPeriod, Periods: q.count, Recovery: line.Recovery}
	err = q.addFamilies(ctx, r, line, p, study.CurveSeries(p.AddCurve(r, b.PerPeriod, 0, cuts[0][0]), "beta", ""))
	if err != nil {
		return err
	}
	addCauses(r, b)
	if len(g.Inputs) > 0 {
		r.Charts = append(r.Charts, study.MembershipChart("β(M,H)", r.Values[1], cuts[1]))
	}
	return q.addLink(ctx, r, line.Connection)
}

// addFamilies plots β beside that of the neighbouring M, each at its shortest headway, and of other offsets.
func (q *brakeStudy) addFamilies(
	ctx context.Context, r *study.Draft, line movingblock.Line, p nets.Periodic, own chart.Series,
) error {
	unit := q.job.Project.Unit()
	headways := p.Chart("beta", "β(M,H) by headway", unit)
	offsets := p.Chart("offsets", "β(M,H) by offset", unit)
	add := func(c *chart.Chart, other movingblock.Line, name func(movingblock.Line) string) error {
		c.Tab = "β(M,H)"
		c.Y.Log = c == headways
		c.Y.Label = "Bound on β"
		if c.Series == nil {
			own.Name = name(line) + ", now"
			c.Series = []chart.Series{own}
		}
		if other.Check() != nil || name(other) == name(line) {
			return nil
		}
		b, err := other.Solve(ctx)
		if err == nil {
			c.Series = append(c.Series, p.Series(name(other), b.PerPeriod))
		}
		return err
	}
	for _, m := range []int{-2, -1, 0, 1} {
		other := line
		other.Tolerated = 0
		other.Headway = line.ShortestHeadway(line.Losses() + m)
		err := add(headways, other, func(l movingblock.Line) string {
			return fmt.Sprintf("M %d, %s %s", l.Losses(), figure.Digits(l.Headway, 4), unit)
		})
		if err != nil {
			return err
		}
	}
	for third := range 3 {
		other := line
		other.Offset = figure.Round(line.MessagePeriod*float64(third)/3, 12)
		err := add(offsets, other, func(l movingblock.Line) string { return figure.Digits(l.Offset, 4) + " " + unit })
		if err != nil {
			return err
		}
	}
	headways.Series = lists.Map(headways.Series, withoutOrigin)
	r.Charts = append(r.Charts, headways, offsets)
	return nil
}

// withoutOrigin leaves out H = 0, where β is 0, which a logarithmic axis cannot show.
func withoutOrigin(s chart.Series) chart.Series {
	s.X = s.X[1:]
	s.Y = s.Y[1:]
	if s.Low != nil {
		s.Low = s.Low[1:]
		s.High = s.High[1:]
	}
	return s
}

func addCauses(r *study.Draft, b *movingblock.Brake) {
	handovers := study.Headed("handovers", "Messages lost to handovers")
	share := study.Headed("share", "Share of Φ")
	losses := r.AddTable("losses", "Consecutive losses", study.Headed("messages", "Messages in a row"),
		study.Headed("burst", "Probability, by burst noise"), study.Headed("loss", "Probability, by a lost connection"))
	causes := r.AddTable("causes", "Causes", handovers, share)
	scenarios := r.AddTable("scenarios", "Combinations of causes", handovers,
		study.Headed("bursts", "To burst noise"), study.Headed("losses", "To a lost connection"), share)
	c := &chart.Chart{
		Name:  "causes",
		Tab:   "Causes",
		Title: "What takes the M messages",
		X:     chart.Axis{Label: "Share of Φ"},
	}
	for m, part := range b.ByHandovers {
		if m > 0 {
			losses.Add(table.Numbers(float64(m), b.Burst[m], b.Loss[m])...)
		}
		if part == 0 {
			continue
		}
		causes.Add(table.Numbers(float64(m), part/b.PerPeriod)...)
		for n := b.Losses - m; n >= 0; n-- {
			share := part / b.PerPeriod * b.Burst[n] * b.Loss[b.Losses-m-n] / b.Failure(m)
			scenarios.Add(table.Numbers(float64(m), float64(n), float64(b.Losses-m-n), share)...)
			c.Bars = append(c.Bars, chart.Bar{
				Label: fmt.Sprintf("%d handover, %d noise, %d connection", m, n, b.Losses-m-n),
				Value: share,
			})
		}
	}
	r.AddRanked(c)
}

func (q *brakeStudy) addLink(ctx context.Context, r *study.Draft, link movingblock.Connection) error {
	end := figure.Round(link.Detection+2*link.Timeout+10/link.Rate, 1)
	t := r.AddTable("link", "Unavailability of the connection", study.TimeColumn)
	for i := range 121 {
		t.Add(table.Number(figure.Round(end*float64(i)/120, 12)))
	}
	c := &chart.Chart{
		Name:  "link",
		Tab:   "Link",
		Title: "Unavailability of the connection from",
		X:     chart.Axis{Label: q.job.TimeAxis()},
		Y:     chart.Axis{Label: "Unavailability", Log: true},
	}
	for _, from := range []movingblock.Marking{
		movingblock.LossIndication, movingblock.Establish, movingblock.EstFail, movingblock.Connected,
	} {
		down, err := link.Curve(ctx, from, t.Column("time"))
		if err != nil {
			return err
		}
		for row, x := range down {
			t.Rows[row] = append(t.Rows[row], table.Number(x))
		}
		r.AddColumns(t, study.Headed(from.String(), "From "+from.String()))
		c.Series = append(c.Series, study.CurveSeries(t, from.String(), from.String()))
	}
	r.Charts = append(r.Charts, c)
	return nil
}
