package sweeps

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/internal/units"
	"ramify/projects"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// This file holds what an allocation shows.

const (
	// The satisfaction is found from so many α-cuts at the crisp scale, and on the curves.
	fineLevels, coarseLevels = 41, 11
	// A curve has so many steps over its fall.
	curveSteps = 16
)

// satisfaction is that of each requirement at one scale, and the greatest of their estimated errors.
type satisfaction struct {
	each []float64
	gap  float64
}

func (a *allocation) satisfactions(ctx context.Context, scales []float64, levels int) ([]satisfaction, error) {
	all := make([]satisfaction, len(scales))
	return all, study.InParallel(ctx, len(scales), func(ctx context.Context, i int) error {
		for _, r := range a.requirements {
			share, gap, err := r.satisfaction(ctx, scales[i], levels)
			if err != nil {
				return r.named(err)
			}
			all[i].each = append(all[i].each, share)
			all[i].gap = max(all[i].gap, gap)
		}
		return nil
	})
}

// perHour returns a parameter's value as a rate per hour, if its unit is one of a rate.
func perHour(p *projects.Project, parameter string, x float64) (rate float64, isRate bool) {
	unit := strings.TrimSpace(p.Parameter(parameter).Unit)
	named, known := units.Named(unit)
	isConverted := unit == "FIT" || slices.Contains(projects.TimeUnits(), strings.TrimPrefix(unit, "/"))
	return x * p.Scale(unit) * p.Scale("h"), known && isConverted && named.Power == units.Rate
}

var allocationColumns = []study.Column{
	study.Headed("parameter", "Parameter"),
	{
		Key: "certain", Heading: "Greatest with SP = 100%",
		Meaning: "Up to the greatest value with a satisfaction percentage (SP) of 100%, every requirement is met " +
			"whatever the fuzzy inputs are.",
	},
	study.Headed("crisp", "Greatest with crisp inputs"),
	{
		Key: "impossible", Heading: "Least with SP = 0",
		Meaning: "From the least value with SP = 0, a requirement is missed whatever the fuzzy inputs are.",
	},
	study.Headed("unit", "Unit"),
	{
		Key: "tffr", Heading: "TFFR (/h)",
		Meaning: "The tolerable functional failure rate (TFFR) is the greatest rate with SP = 100%.",
	},
	{Key: "sil", Heading: "SIL", Meaning: "The safety integrity level (SIL) is that of the band which holds the TFFR."},
	{Key: "pinned", Heading: "Pinned", Meaning: "A pinned parameter keeps its value, and the others share the rest."},
}

// addAllocation gives each parameter its values. The TFFR of a rate is the one that meets the limits for certain.
func (a *allocation) addAllocation(r *study.Draft, all limits) {
	p := a.job.Project
	t := r.AddTable("allocation", "Allocation", allocationColumns...)
	add := func(s setting, scales limits, pinned string) {
		row := []table.Cell{table.Text(s.name)}
		for _, scale := range []float64{scales.certain, scales.crisp, scales.impossible} {
			if s.number == 0 {
				scale = 0
			}
			row = append(row, table.Number(s.number*scale))
		}
		tffr, sil := table.Blank(), table.Blank()
		if rate, isRate := perHour(p, s.name, row[1].Number); isRate && rate > 0 {
			tffr = table.Number(rate)
			sil = table.Number(float64(study.HighDemandSIL(rate)))
			if rate < study.HighDemandLimit(study.HighestSIL+1) {
				r.Warn("%s: its TFFR is below 1e-9 per hour, where no SIL band covers it; "+
					"split the function into independent ones", s.name)
			}
		}
		t.Add(append(row, table.Text(p.Parameter(s.name).Unit), tffr, sil, table.Text(pinned))...)
	}
	for _, share := range a.shares {
		add(share, all, "no")
	}
	for _, pin := range a.pins {
		add(pin, limits{1, 1, 1}, "yes")
	}
}

func (a *allocation) summarise(r *study.Draft, all limits) {
	list := func(scale float64, withSIL bool) string {
		return suggest.List(lists.Map(a.shares, func(share setting) string {
			text := share.name + " = " + a.spell(share.name, study.RoundedDown(share.number*scale))
			if rate, isRate := perHour(a.job.Project, share.name, share.number*scale); isRate && withSIL && rate > 0 {
				text += " (" + study.NameOfSIL(study.HighDemandSIL(rate)) + ")"
			}
			return text
		}))
	}
	atCrisp := figure.Percent(r.Values[3].Number)
	switch {
	case all.certain == all.impossible:
		r.Summary = fmt.Sprintf("Every limit is met up to %s.", list(all.crisp, true))
	case all.certain == 0:
		r.Summary = fmt.Sprintf("No allocation is certain: at its worst the rest of the model already misses a limit. "+
			"Crisp inputs allow %s, where the satisfaction is %s.", list(all.crisp, false), atCrisp)
	default:
		r.Summary = fmt.Sprintf("Every limit is met for certain up to %s. Crisp inputs allow %s times as much, "+
			"where the satisfaction is %s.", list(all.certain, true), figure.Digits(all.crisp/all.certain, 3), atCrisp)
	}
	if a.pins != nil {
		pins := lists.Map(a.pins, func(pin setting) string { return pin.name + " at " + a.spell(pin.name, pin.number) })
		r.Summary += " That is with " + suggest.List(pins) + "."
	}
}

// scalesOfCurve covers the fall of the overall satisfaction, with a margin.
func (a *allocation) scalesOfCurve(all limits) []float64 {
	end := all.impossible
	if math.IsInf(end, 1) {
		end = min(4*all.crisp, slices.Min(lists.Map(a.requirements, (*requirement).reach)))
	}
	if end == all.certain { // Nothing is fuzzy, and it falls in one step.
		return []float64{end / 2, end, end * (1 + 1e-9), end * 1.5}
	}
	margin := (end - all.certain) / 5
	scales := []float64{max(all.certain-margin, 0), all.crisp}
	for k := range curveSteps {
		scales = append(scales, all.certain+(end-all.certain)*float64(k)/curveSteps)
	}
	scales = append(scales, end)
	if len(a.requirements) == 1 && !math.IsInf(all.impossible, 1) {
		scales = append(scales, end+margin)
	}
	slices.Sort(scales)
	return slices.Compact(scales)
}

// addCurves returns the greatest estimated error of a satisfaction on them.
func (a *allocation) addCurves(ctx context.Context, r *study.Draft, all limits) (gap float64, err error) {
	scales := a.scalesOfCurve(all)
	// No scale is certain then, not even 0.
	if all.certain == 0 {
		scales[0] = scales[1] / 100
	}
	rows, err := a.satisfactions(ctx, scales, coarseLevels)
	if err != nil {
		return 0, err
	}
	ids := lists.Map(a.requirements, func(own *requirement) string { return own.ID })
	t := r.AddTable("satisfaction", "Satisfaction", study.Column{
		Key: "scale", Heading: "Scale", Meaning: "Each parameter that shares the target is its share times the scale.",
	})
	r.AddColumns(t, append(lists.Map(ids, study.SatisfactionOf), study.OverallSatisfaction)...)
	for i, row := range rows {
		t.Add(table.Numbers(slices.Concat(scales[i:i+1], row.each, []float64{slices.Min(row.each)})...)...)
		gap = max(gap, row.gap)
	}
	r.Charts = append(r.Charts, a.chart(t, ids, all))
	return gap, nil
}

// chart has the first shared parameter along its axis, as the scale alone would mean little.
func (a *allocation) chart(t *table.Table, ids []string, all limits) *chart.Chart {
	first := lists.Find(a.shares, func(share *setting) bool { return share.number > 0 })
	label := withUnit(a.job.Project, first.name)
	if len(a.shares) > 1 {
		label += ", with the others in proportion"
	}
	c := &chart.Chart{
		Name: "satisfaction", Tab: "Satisfaction", Title: "Satisfaction of the requirements",
		X: chart.Axis{Label: label}, Y: chart.Axis{Label: "Satisfaction", Share: true},
	}
	if len(ids) > 1 {
		ids = append(ids, "overall")
	}
	for _, id := range ids {
		s := study.CurveSeries(t, id, id)
		s.X = lists.Map(s.X, func(scale float64) float64 { return scale * first.number })
		s.Style = chart.Line
		if id == "overall" {
			s.Style = chart.Main
		}
		c.Series = append(c.Series, s)
	}
	mark := func(name string, scale float64) {
		if x := scale * first.number; x > 0 && !math.IsInf(x, 0) {
			c.Marks = append(c.Marks, chart.Mark{Label: name + " " + figure.Short(x), X: x})
		}
	}
	mark("crisp", all.crisp)
	if all.certain < all.impossible {
		mark(study.CertainMark, all.certain)
		mark(study.ImpossibleMark, all.impossible)
	}
	return c
}
