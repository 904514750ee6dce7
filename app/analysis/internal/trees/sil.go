package trees

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/safety"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func init() {
	study.Register(study.Kind{
		Name: "sil", Title: "Safety integrity level", Subject: projects.FaultTree, Order: 150,
		Page:     "large-trees",
		Settings: []study.Setting{study.ModelSetting, topSetting, missionSetting, study.FewLevels},
		Prepare: func(j *study.Job) []study.Task {
			j.RefuseSimulation()
			return staticTasks(j, defaultMission(j.Project), study.FewLevels, solveIntegrity, static.checkHasFrequency)
		},
		Diagram: study.MissionMeans,
	})
}

// integrity is the safety integrity level of one top.
type integrity struct {
	static
	view
	curves faulttree.Curves
	// measures holds the mean unavailability, and the mean frequency unless that cannot be had.
	measures []*measure
	// gap is the greatest estimated error of an integral.
	gap float64
}

// measure is the target failure measure of one mode of operation.
type measure struct {
	study.Value
	cuts []fuzzy.Cut
	// sil is the value that gives its band. Scale takes it to the unit of the bands.
	sil   study.Value
	scale float64
	level func(float64) int
	limit func(sil int) float64
	// column is that of its curve, and chart, tab and unit are those of its plot.
	column, chart, tab, unit string
}

func (m *measure) band() string {
	own := m.level(m.Number * m.scale)
	if worst := m.level(m.cuts[0].High * m.scale); worst < own {
		return study.NameOfSIL(own) + " (at the fuzzy inputs' worst " + study.NameOfSIL(worst) + ")"
	}
	return study.NameOfSIL(own)
}

func solveIntegrity(q static, ctx context.Context, r *study.Draft, v view) error {
	s := &integrity{static: q, view: v, curves: v.Curves(v.nodes)}
	_, inputs := v.Inputs()
	g := &study.FuzzyRanges{Result: r, Inputs: inputs, Levels: q.levels}
	if err := s.addAverage(ctx, g); err != nil {
		return err
	}
	err := s.addFrequency(ctx, g)
	if _, unknown := errors.AsType[*faulttree.NoFrequency](err); unknown {
		r.Warn("the PFH is left out, because %v", err)
	} else if err != nil {
		return err
	}
	for _, m := range s.measures {
		r.Values = append(r.Values, m.Value)
	}
	for _, m := range s.measures {
		m.sil.Number = float64(m.level(m.Number * m.scale))
		r.Values = append(r.Values, m.sil)
	}
	s.summarise(r)
	defer g.Declare()
	if q.job.Brief {
		return nil
	}
	s.compareWithStandard(r)
	if err := cmp.Or(s.warnOfQuickRepairs(r), s.addSawTooth(ctx, g)); err != nil {
		return err
	}
	for i := 0; i < len(s.measures) && len(inputs) > 0; i++ {
		m := s.measures[i]
		c := study.MembershipChart(m.Label, m.Value, m.cuts)
		c.Name = "membership-" + m.Name
		r.Charts = append(r.Charts, c)
	}
	return nil
}

func (s *integrity) mean(
	integrate func(faulttree.Curves) (faulttree.Integral, error),
) func(x []float64) (float64, error) {
	return func(x []float64) (float64, error) {
		integral, err := integrate(s.curves.With(x))
		s.gap = max(s.gap, integral.Error)
		return append(integral.Areas, 0)[0], err
	}
}

func (s *integrity) addAverage(ctx context.Context, g *study.FuzzyRanges) (err error) {
	m := &measure{
		Value: study.Value{Name: "average", Label: "Mean unavailability (PFDavg)"},
		sil:   study.Value{Name: "silLowDemand", Label: "SIL in low demand"},
		scale: 1, level: study.LowDemandSIL, limit: study.LowDemandLimit,
		column: "probability", chart: "curve", tab: "Unavailability",
	}
	at := s.mean(func(c faulttree.Curves) (faulttree.Integral, error) { return c.Mean(s.time, nil, usualRounds) })
	m.Number, err = at(s.Crisp())
	m.cuts = []fuzzy.Cut{{Low: m.Number, High: m.Number}}
	if err == nil && s.job.Needs(m.Name, m.sil.Name) {
		m.cuts, err = g.Membership(ctx, m.Value, fuzzy.Objective{Directions: s.Steady(s.nodes[0]), Value: at})
	}
	s.measures = append(s.measures, m)
	return err
}

func (s *integrity) addFrequency(ctx context.Context, g *study.FuzzyRanges) (err error) {
	unit := " (/" + s.job.Project.Unit() + ")"
	m := &measure{
		Value: study.Value{Name: "frequency", Label: "Mean failure frequency, PFH" + unit},
		sil:   study.Value{Name: "silHighDemand", Label: "SIL in high demand"},
		scale: s.job.Project.Scale("h"), level: study.HighDemandSIL, limit: study.HighDemandLimit,
		column: "frequency", chart: "frequency", tab: "Frequency", unit: unit,
	}
	at := s.mean(func(c faulttree.Curves) (faulttree.Integral, error) { return c.MeanFrequency(s.time) })
	m.Number, err = at(s.Crisp())
	m.cuts = []fuzzy.Cut{{Low: m.Number, High: m.Number}}
	if err == nil && s.job.Needs(m.Name, m.sil.Name) {
		m.cuts, err = g.Unproven(ctx, m.Value, at)
	}
	if err == nil {
		s.measures = append(s.measures, m)
	}
	return err
}

func (s *integrity) summarise(r *study.Draft) {
	average := s.measures[0]
	r.Summary = fmt.Sprintf("Over %s %s the average probability of failure on demand (PFDavg) of %s is %s, "+
		"in the band of %s for low demand.",
		figure.Plain(s.time), s.job.Project.Unit(), s.called(r.Top), figure.Short(average.Number), average.band())
	for _, frequency := range s.measures[1:] {
		r.Summary += fmt.Sprintf(" Its average failure frequency (PFH) is %s per hour, "+
			"in the band of %s for high demand.",
			figure.Short(frequency.Number*frequency.scale), frequency.band())
	}
	declareMissionMeans(r, s.gap)
	r.Accuracy = append(r.Accuracy, "The bands are the target failure measures of IEC 61508; a claim also needs its "+
		"architectural and systematic requirements.")
	s.warnOfFixed(r)
}

// compareWithStandard sets the simplified formulas beside the results, if the top is an architecture that has them.
func (s *integrity) compareWithStandard(r *study.Draft) {
	f, found := safety.Recognise(s.job.Scope, s.job.Model, r.Top)
	if !found || len(s.measures) < 2 {
		return
	}
	t := r.AddTable("simplified", "Beside the simplified formulas", study.Headed("measure", "Quantity"),
		study.Headed("value", "From the tree"), study.Headed("simplified", "From IEC 61508-6"))
	r.LabelRows(t, r.Values...)
	t.AddNamed("average", s.measures[0].Number, f.PFD())
	t.AddNamed("frequency", s.measures[1].Number, f.PFH())
	r.Summary += fmt.Sprintf(" For %s, the simplified formulas of IEC 61508-6 give a PFDavg of %s and a PFH of %s "+
		"per hour.", f.Architecture.Name, figure.Short(f.PFD()), figure.Short(f.PFH()*s.measures[1].scale))
}

// A repair is quick if the mission holds so many of its mean times.
const repairsInMission = 20

// warnOfQuickRepairs looks for failures that seem to be detected, and yet make most of the frequency.
func (s *integrity) warnOfQuickRepairs(r *study.Draft) error {
	quick := lists.Set(s.events(func(e *faulttree.Event) bool {
		return e.Law == faulttree.Repairable && !e.Enabler && s.job.Scope.Crisp(e.Args[1])*s.time >= repairsInMission
	}))
	if len(quick) == 0 || len(s.measures) < 2 {
		return nil
	}
	contributions, err := s.curves.MeanContributions(s.time)
	var names []string
	share := 0.0
	for _, own := range contributions {
		if quick[own.Name] && own.Frequency > 0 {
			names = append(names, own.Name)
			share += own.Frequency / s.measures[1].Number
		}
	}
	if share > 0.5 {
		r.Warn("%s: quickly repaired, and the last failure in about %.0f%% of the PFH. If such a failure is detected "+
			"and brings the safe state, make it an enabler; otherwise the PFH is overstated",
			suggest.List(names), 100*min(share, 1))
	}
	return err
}

// addSawTooth draws the curves with a point on either side of each test.
func (s *integrity) addSawTooth(ctx context.Context, g *study.FuzzyRanges) error {
	r := g.Result
	breaks, err := s.curves.Breaks(s.time)
	if err != nil {
		return err
	}
	times := sawTooth(breaks)
	noteShortCurve(r, times, s.time)
	rows, err := s.curves.At(times)
	if err != nil {
		return err
	}
	t := r.AddTable("curve", "Over time", study.TimeColumn, unavailabilityColumn)
	for i, time := range times {
		t.Add(table.Numbers(time, rows[i][0])...)
	}
	if len(s.measures) > 1 {
		rates, err := s.curves.Frequencies(times)
		if err != nil {
			return err
		}
		r.AddColumns(t, failureFrequencyColumn)
		for i, rate := range rates {
			t.Rows[i] = append(t.Rows[i], table.Number(rate))
		}
	}
	err = g.Band(ctx, t, "probability", func(row int) fuzzy.Objective {
		return s.Node(s.nodes[0], times[row]).Objective()
	})
	for i := 0; i < len(s.measures) && err == nil; i++ {
		r.Charts = append(r.Charts, s.chart(s.measures[i], t, s.called(r.Top)))
	}
	return err
}

func (s *integrity) chart(m *measure, t *table.Table, top string) *chart.Chart {
	ends := []float64{0, slices.Max(t.Column("time"))}
	c := &chart.Chart{
		Name: m.chart, Tab: m.tab, Title: m.tab + " of " + top,
		X: chart.Axis{Label: s.job.TimeAxis()}, Y: chart.Axis{Label: m.tab + m.unit},
		Series: []chart.Series{
			study.CurveSeries(t, m.column, top),
			{Name: "mean " + figure.Short(m.Number), X: ends, Y: []float64{m.Number, m.Number}},
		},
	}
	sil := m.level(m.Number * m.scale)
	if limit := m.limit(sil) / m.scale; sil > 0 && limit < 4*slices.Max(t.Column(m.column)) {
		name := fmt.Sprint("limit of SIL ", sil)
		c.Series = append(c.Series, chart.Series{Name: name, X: ends, Y: []float64{limit, limit}})
	}
	return c
}
