package nets

import (
	"fmt"
	"math"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// PeriodCount is H. Its default is that of the moving-block paper.
var PeriodCount = study.Whole{Field: "periods", Label: "Periods H", Absent: 45, Least: 1, Most: 1e15}

// Periodic carries Φ, the chance of a stop in one period, over many.
type Periodic struct {
	Period  float64
	Periods int
	// Recovery is the time that a stop lasts, and negative if none is given.
	Recovery float64
}

func (p Periodic) Values(perPeriod float64) study.Values {
	values := study.Values{
		{Name: "perPeriod", Label: "Φ, per period", Number: perPeriod},
		{Name: "beta", Label: "β over " + study.Counted(p.Periods, "period"), Number: study.Beta(perPeriod, p.Periods)},
	}
	if p.Recovery >= 0 {
		values = append(values, study.Value{
			Name:   "stopProbability",
			Label:  "Share of time stopped",
			Number: p.Recovery * perPeriod / (p.Recovery*perPeriod + p.Period),
		})
	}
	return values
}

// counts returns every number of periods up to the last, or 1,001 of them.
func (p Periodic) counts() (counts []int) {
	for i, n := 0, min(p.Periods, 1000); i <= n; i++ {
		counts = append(counts, int(math.Round(float64(p.Periods)*float64(i)/float64(n))))
	}
	return counts
}

func (p Periodic) Series(name string, perPeriod float64) chart.Series {
	s := chart.Series{Name: name}
	for _, h := range p.counts() {
		s.X = append(s.X, float64(h))
		s.Y = append(s.Y, study.Beta(perPeriod, h))
	}
	return s
}

// BetaColumn holds β wherever it is tabulated.
var BetaColumn = study.Column{
	Key: "beta", Heading: "β",
	Meaning: "β = 1 − (1 − Φ)^H is the probability of a stop within H periods, where Φ is that within one.",
}

// AddCurve tabulates β, with the range that goes with a fuzzy Φ and the error that goes with a simulated one.
func (p Periodic) AddCurve(r *study.Draft, perPeriod, halfWidth float64, support fuzzy.Cut) *table.Table {
	t := r.AddTable("curve", "Over the periods", study.Headed("periods", "Periods H"), BetaColumn)
	isFuzzy := r.Tables.Named("membership") != nil
	if halfWidth > 0 {
		r.AddColumns(t, BetaColumn.Margin())
	}
	if isFuzzy {
		r.AddColumns(t, BetaColumn.Support()...)
	}
	for _, h := range p.counts() {
		row := []float64{float64(h), study.Beta(perPeriod, h)}
		if halfWidth > 0 {
			above := study.Beta(perPeriod+halfWidth, h) - row[1]
			below := row[1] - study.Beta(max(perPeriod-halfWidth, 0), h)
			row = append(row, max(above, below))
		}
		if isFuzzy {
			row = append(row, study.Beta(support.Low, h), study.Beta(support.High, h))
		}
		t.Add(table.Numbers(row...)...)
	}
	return t
}

func (p Periodic) Chart(name, title, unit string, series ...chart.Series) *chart.Chart {
	return &chart.Chart{
		Name:   name,
		Tab:    "β(H)",
		Title:  title,
		Series: series,
		X:      chart.Axis{Label: fmt.Sprintf("H, in periods of %s %s", figure.Digits(p.Period, 6), unit)},
		Y:      chart.Axis{Label: "β, the chance of a stop by then"},
	}
}
