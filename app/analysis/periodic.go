package analysis

import (
	"fmt"
	"math"

	"ramify/internal/figure"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

const defaultPeriods = 45

// periodic carries Φ, the chance of a stop in one period, over many.
type periodic struct {
	period  float64
	periods int
	// recovery is the time that a stop lasts, and negative if none is given.
	recovery float64
}

func (j *job) periods() int { return j.whole("periods", j.spec.Periods, defaultPeriods, 1, 1e15) }

// beta is 1 − (1 − Φ)^H.
func beta(perPeriod float64, periods int) float64 {
	if periods == 0 || perPeriod == 0 {
		return 0
	}
	return -math.Expm1(float64(periods) * math.Log1p(-min(perPeriod, 1)))
}

func (p periodic) values(perPeriod float64) Values {
	values := Values{
		{"perPeriod", "Φ, per period", perPeriod},
		{"beta", "β over " + counted(p.periods, "period"), beta(perPeriod, p.periods)},
	}
	if p.recovery >= 0 {
		values = append(values, Value{
			"stopProbability",
			"Share of time stopped",
			p.recovery * perPeriod / (p.recovery*perPeriod + p.period),
		})
	}
	return values
}

// counts returns every number of periods up to the last, or 1,001 of them.
func (p periodic) counts() (counts []int) {
	for i, n := 0, min(p.periods, 1000); i <= n; i++ {
		counts = append(counts, int(math.Round(float64(p.periods)*float64(i)/float64(n))))
	}
	return counts
}

func (p periodic) series(name string, perPeriod float64) chart.Series {
	s := chart.Series{Name: name}
	for _, h := range p.counts() {
		s.X = append(s.X, float64(h))
		s.Y = append(s.Y, beta(perPeriod, h))
	}
	return s
}

// addCurve tabulates β, with the range that goes with a fuzzy Φ and the error that goes with a simulated one.
func (p periodic) addCurve(r *Result, perPeriod, halfWidth float64, support fuzzy.Cut) *table.Table {
	t := r.addTable("curve", "periods", "beta")
	isFuzzy := r.Tables.Named("membership") != nil
	if halfWidth > 0 {
		t.Columns = append(t.Columns, "betaError")
	}
	if isFuzzy {
		t.Columns = append(t.Columns, "betaLow", "betaHigh")
	}
	for _, h := range p.counts() {
		row := []float64{float64(h), beta(perPeriod, h)}
		if halfWidth > 0 {
			row = append(row, max(beta(perPeriod+halfWidth, h)-row[1], row[1]-beta(max(perPeriod-halfWidth, 0), h)))
		}
		if isFuzzy {
			row = append(row, beta(support.Low, h), beta(support.High, h))
		}
		t.Add(table.Numbers(row...)...)
	}
	return t
}

func (p periodic) chart(name, title, unit string, series ...chart.Series) *chart.Chart {
	return &chart.Chart{
		Name:   name,
		Tab:    "β(H)",
		Title:  title,
		Series: series,
		X:      chart.Axis{Label: fmt.Sprintf("H, in periods of %s %s", figure.Digits(p.period, 6), unit)},
		Y:      chart.Axis{Label: "β, the chance of a stop by then"},
	}
}
