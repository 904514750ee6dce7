package analysis

import (
	"cmp"
	"context"
	"fmt"

	"ramify/internal/figure"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/movingblock"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func brakeKind() Kind {
	return Kind{
		Name:     "emergency-brake",
		Title:    "Emergency brakes, β(M,H)",
		Settings: []Setting{{"model", "Model", ""}, {"periods", "Periods H", "45"}, {"levels", "α levels", "11"}},
		prepare: func(j *job) []task {
			q := &brakeStudy{job: j, compiled: j.line(), count: j.periods(), levels: j.levels(dynamicLevels)}
			return []task{q.solve}
		},
	}
}

func (j *job) line() *projects.CompiledLine {
	j.refuseSimulation()
	line, problems := j.project.CompileLine(j.model, j.scope)
	j.problems = append(j.problems, problems...)
	return line
}

type brakeStudy struct {
	job           *job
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

func (q *brakeStudy) values(line *movingblock.Line, b *movingblock.Brake) Values {
	return append(periodic{b.HyperPeriod, q.count, line.Recovery}.values(b.PerPeriod),
		Value{"linkUnavailability", "Unavailability of the connection", line.Connection.Unavailability()},
		Value{
			"toleratedLosses", "Tolerated losses M", float64(b.Losses),
		}, Value{"hyperPeriod", "Hyper-period (" + q.job.project.Unit() + ")", b.HyperPeriod})
}

const directSolver = "direct solver of the paper's upper bounds"

func declareDirect(r *Result, b *movingblock.Brake, unit string) {
	r.Method = cmp.Or(r.Method, directSolver)
	r.Accuracy = appendNew(r.Accuracy,
		fmt.Sprintf("Handovers are integrated exactly; the terms for a lost connection are held to %s of their value.",
			figure.Full(movingblock.Accuracy)))
	if b.Rounded {
		r.Exact = false
		r.warn("the cell time and the message period have no short common multiple, so a cell time of %s %s is used, "+
			"the nearest that has one", figure.Digits(b.CellTime, 7), unit)
	}
}

func (q *brakeStudy) solve(ctx context.Context, r *Result) error {
	q.binding = q.job.scope.Bind(q.compiled.Formulas)
	line, b, err := q.solveAt(ctx, fuzzy.Middles(q.binding.Numbers))
	if err != nil {
		return err
	}
	unit := q.job.project.Unit()
	g := &ranging{result: r, inputs: q.binding.Numbers, levels: q.levels}
	declareDirect(r, b, unit)
	if !line.Settled(b) {
		r.warn("the second hyper-period is not yet like the later ones, so Φ may be too low; " +
			"use an offset below the cell time, and an M below the messages in a hyper-period")
	}
	r.Values = q.values(&line, b)
	var cuts [][]fuzzy.Cut
	for i, value := range r.Values {
		own, err := g.membership(ctx, value, fuzzy.Objective{Value: func(x []float64) (float64, error) {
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
	g.declare()
	if q.job.brief {
		return nil
	}
	r.Summary = fmt.Sprintf("With M = %d, a needless brake comes within %s of %s %s with probability at most β = "+
		"%s.%s Per hyper-period Φ is at most %s, and the train stands for at most %s of the time.",
		b.Losses, counted(q.count, "hyper-period"), figure.Digits(b.HyperPeriod, 6), unit,
		figure.Short(r.Values[1].Number), spread(cuts[1]), figure.Short(b.PerPeriod), figure.Short(r.Values[2].Number))
	p := periodic{b.HyperPeriod, q.count, line.Recovery}
	err = q.addFamilies(ctx, r, line, p, curveSeries(p.addCurve(r, b.PerPeriod, 0, cuts[0][0]), "beta", ""))
	if err != nil {
		return err
	}
	addCauses(r, b)
	if len(g.inputs) > 0 {
		r.Charts = append(r.Charts, membershipChart("β(M,H)", r.Values[1], cuts[1]))
	}
	return q.addLink(ctx, r, line.Connection)
}

// addFamilies plots β beside that of the neighbouring M, each at its shortest headway, and of other offsets.
func (q *brakeStudy) addFamilies(
	ctx context.Context, r *Result, line movingblock.Line, p periodic, own chart.Series,
) error {
	unit := q.job.project.Unit()
	headways := p.chart("beta", "β(M,H) by headway", unit)
	offsets := p.chart("offsets", "β(M,H) by offset", unit)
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
			c.Series = append(c.Series, p.series(name(other), b.PerPeriod))
		}
		return err
	}
	for _, m := range []int{-2, -1, 0, 1} {
		other := line
		other.Tolerated, other.Headway = 0, line.ShortestHeadway(line.Losses()+m)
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
	// β is 0 at H = 0, which a logarithmic axis cannot show.
	for i, s := range headways.Series {
		s.X = s.X[1:]
		s.Y = s.Y[1:]
		if s.Low != nil {
			s.Low = s.Low[1:]
			s.High = s.High[1:]
		}
		headways.Series[i] = s
	}
	r.Charts = append(r.Charts, headways, offsets)
	return nil
}

func addCauses(r *Result, b *movingblock.Brake) {
	losses := r.addTable("losses", "messages", "burst", "loss")
	causes := r.addTable("causes", "handovers", "share")
	scenarios := r.addTable("scenarios", "handovers", "bursts", "losses", "share")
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
	r.addRanked(c)
}

func (q *brakeStudy) addLink(ctx context.Context, r *Result, link movingblock.Connection) error {
	end := figure.Round(link.Detection+2*link.Timeout+10/link.Rate, 1)
	t := r.addTable("link", "time")
	for i := range 121 {
		t.Add(table.Number(figure.Round(end*float64(i)/120, 12)))
	}
	c := &chart.Chart{
		Name:  "link",
		Tab:   "Link",
		Title: "Unavailability of the connection from",
		X:     chart.Axis{Label: q.job.timeAxis()},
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
		t.Columns = append(t.Columns, from.String())
		c.Series = append(c.Series, curveSeries(t, from.String(), from.String()))
	}
	r.Charts = append(r.Charts, c)
	return nil
}
