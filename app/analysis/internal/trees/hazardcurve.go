package trees

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// This file holds the hazard rate over time: over the mission, or in the long run over one cycle of the tests.

// follows reports whether the hazard rate changes over the analysis's own span, and that is cheap to follow.
func (h *hazard) follows() bool {
	changes := h.time != faulttree.LongRun || h.Averages(h.time)
	return changes && (h.curves.Size() <= smallDiagram || h.times != nil)
}

// course returns the readings at some times of that span.
func (h *hazard) course(x, times []float64) ([]faulttree.Reading, error) {
	if h.time == faulttree.LongRun {
		return h.curves.With(x).CourseInCycle(times)
	}
	return h.curves.With(x).Course(times)
}

const (
	// A curve has about so many points, and ends after the greater number.
	usualPoints, mostPoints = 240, 4000
	// besideTest is the share of a stretch between a test and the point next to it.
	besideTest = 1e-7
)

// sawTooth returns times with one on either side of each break.
func sawTooth(breaks []float64) (times []float64) {
	steps := max(usualPoints/len(breaks), 1)
	for i := 1; i < len(breaks) && len(times) < mostPoints; i++ {
		for k := range steps + 1 {
			share := min(max(float64(k)/float64(steps), besideTest), 1-besideTest)
			times = append(times, breaks[i-1]+(breaks[i]-breaks[i-1])*share)
		}
	}
	return times
}

func noteShortCurve(r *study.Draft, times []float64, end float64) {
	if last := slices.Max(times); last < end*(1-10*besideTest) {
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("There are too many tests to draw, so the curves end at %s. "+
			"The means cover the whole mission.", figure.Short(last)))
	}
}

func (h *hazard) addCurve(ctx context.Context, g *study.FuzzyRanges) error {
	r := g.Result
	times, axis := h.times, h.job.TimeAxis()
	course := func(x, times []float64) ([]faulttree.Reading, error) { return h.curves.With(x).Course(times) }
	if times == nil {
		if !h.follows() {
			return nil
		}
		findBreaks := h.curves.Breaks
		if h.time == faulttree.LongRun {
			findBreaks = h.curves.Stretches
			axis = "Time within the test cycle, in the steady state (" + h.job.Project.Unit() + ")"
		}
		breaks, err := findBreaks(h.time)
		if err != nil {
			return err
		}
		times = sawTooth(breaks)
		course = h.course
		noteShortCurve(r, times, breaks[len(breaks)-1])
	}
	readings, err := course(h.Crisp(), times)
	if err != nil {
		return err
	}
	t := r.AddTable("curve", "Over time", study.TimeColumn, unavailabilityColumn, failureFrequencyColumn,
		hazardRateColumn)
	for i, own := range readings {
		t.Add(table.Numbers(times[i], own.Probability, own.Frequency, own.HazardRate())...)
	}
	// All rows share the curves at each point that the searches visit.
	var memo fuzzy.Memo[[]faulttree.Reading]
	for column, read := range []func(faulttree.Reading) float64{
		func(r faulttree.Reading) float64 { return r.Probability },
		func(r faulttree.Reading) float64 { return r.Frequency },
		faulttree.Reading.HazardRate,
	} {
		err := g.CornerBand(ctx, t, t.Columns[1+column], func(x []float64) ([]float64, error) {
			readings, err := memo.Get(x, func() ([]faulttree.Reading, error) { return course(x, times) })
			return lists.Map(readings, read), err
		})
		if err != nil {
			return err
		}
	}
	r.Charts = slices.Insert(r.Charts, 0, h.rateChart(h.called(r.Top), t.Sorted(0, false), axis))
	return nil
}

// rateChart draws the hazard rate among the limits of the SIL bands that it comes near.
func (h *hazard) rateChart(top string, t *table.Table, axis string) *chart.Chart {
	rate := study.CurveSeries(t, "hazardRate", top)
	c := &chart.Chart{
		Name: "curve", Tab: "Curve", Title: "Hazard rate of " + top,
		X: chart.Axis{Label: axis}, Y: chart.Axis{Label: "Hazard rate (/" + h.job.Project.Unit() + ")"},
		Series: []chart.Series{rate},
	}
	finite := lists.Filter(slices.Concat(rate.Y, rate.High), func(y float64) bool { return !math.IsInf(y, 0) })
	highest := slices.Max(append(finite, 0))
	ends := []float64{rate.X[0], rate.X[len(rate.X)-1]}
	for sil := 1; sil <= study.HighestSIL; sil++ {
		limit := study.HighDemandLimit(sil) / h.perHour(1)
		// On a linear axis, a limit far above the curve would flatten it, and one far below would not be seen.
		if limit < 2.5*highest && limit > highest/30 {
			name := fmt.Sprint("limit of SIL ", sil)
			c.Series = append(c.Series, chart.Series{Name: name, X: ends, Y: []float64{limit, limit}})
		}
	}
	return c
}

const (
	// The bands are sought at so many points in each smooth stretch, if there are no more stretches than the second.
	pointsPerStretch, mostStretches = 8, 5000
	// bandTolerance is the share of the time that may be left between two points in unlike bands.
	bandTolerance = 1e-6
)

// addBands finds the share of the time that the hazard rate spends in each band. Two neighbouring points
// that lie in unlike bands get another between them, until little time is left in doubt.
func (h *hazard) addBands(_ context.Context, g *study.FuzzyRanges) error {
	r := g.Result
	shares := make([]float64, study.HighestSIL+1)
	switch {
	case h.time == faulttree.LongRun && !h.Averages(h.time):
		shares[int(r.Values[4].Number)] = 1
	case !h.follows():
		r.Accuracy = append(r.Accuracy, "The tree is large, so its curve and its time in each band are found "+
			"only if times are given.")
		return nil
	default:
		breaks, err := h.curves.Stretches(h.time)
		if err == nil && len(breaks) > mostStretches {
			r.Accuracy = append(r.Accuracy, "There are too many tests to find the time in each band.")
			return nil
		}
		if err == nil {
			err = h.measureBands(breaks, shares)
		}
		if err != nil {
			return err
		}
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The time in each band is that of the crisp curve. It is found "+
			"to %s by bisection between samples, which would miss a brief visit to another band.",
			figure.Full(bandTolerance)))
	}
	t := r.AddTable("bands", "Time in each SIL band", study.Column{
		Key: "sil", Heading: "SIL", Meaning: "The safety integrity level (SIL) is 0 where the rate is above all bands.",
	}, shareColumn("the time", ""))
	c := &chart.Chart{Name: "bands", Tab: "Bands", Title: "Time in each SIL band"}
	c.X = chart.Axis{Label: "Share of the time"}
	for sil, share := range slices.Backward(shares) {
		t.Add(table.Numbers(float64(sil), figure.Round(share, 6))...)
		c.Bars = append(c.Bars, chart.Bar{Label: study.NameOfSIL(sil), Value: figure.Round(share, 4)})
	}
	if slices.Max(shares) < 1-bandTolerance {
		r.Charts = append(r.Charts, c)
	}
	return nil
}

// span is a stretch of time, with the band at each end.
type span struct {
	from, to    float64
	first, last int
}

func (h *hazard) measureBands(breaks, shares []float64) error {
	total := breaks[len(breaks)-1]
	bandsAt := func(times []float64) ([]int, error) {
		readings, err := h.course(h.Crisp(), times)
		return lists.Map(readings, func(r faulttree.Reading) int { return int(h.sil(r.HazardRate())) }), err
	}
	var times []float64
	for i, from := range breaks[:len(breaks)-1] {
		for k := range pointsPerStretch + 1 {
			share := min(max(float64(k)/pointsPerStretch, besideTest), 1-besideTest)
			times = append(times, from+(breaks[i+1]-from)*share)
		}
	}
	bands, err := bandsAt(times)
	if err != nil {
		return err
	}
	var open []span
	doubt := 0.0
	add := func(s span) {
		if s.first == s.last {
			shares[s.first] += s.to - s.from
		} else {
			open = append(open, s)
			doubt += s.to - s.from
		}
	}
	for i := 1; i < len(times); i++ {
		if i%(pointsPerStretch+1) != 0 { // A span does not reach across a break.
			add(span{times[i-1], times[i], bands[i-1], bands[i]})
		}
	}
	for doubt > bandTolerance*total/2 {
		halved := open
		open = nil
		doubt = 0
		middles := lists.Map(halved, func(s span) float64 { return (s.from + s.to) / 2 })
		bands, err := bandsAt(middles)
		if err != nil {
			return err
		}
		for i, s := range halved {
			add(span{s.from, middles[i], s.first, bands[i]})
			add(span{middles[i], s.to, bands[i], s.last})
		}
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return nil
}
