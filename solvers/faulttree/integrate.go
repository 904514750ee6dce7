package faulttree

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/solvers/internal/timing"
)

const (
	// So many panels are integrated together. All their times are asked for at once, which is how a chain
	// is best solved, and more would only take memory.
	panelsAtOnce = 10_000
	// No panel is halved once so many are open.
	maxOpenPanels = 400_000
)

// panel is a span of time with the integral of each curve over it, by Gauss's rule.
type panel struct {
	from, to float64
	areas    []float64
}

// quadrature is an adaptive integration of several curves.
type quadrature struct {
	sample    sampler
	tolerance float64
	// panels is the number of those given, among which the tolerance of the whole is shared.
	panels int
	// areas holds the integrals over the panels that are done, and misses estimates their errors.
	areas, misses []float64
}

// integrate halves the panels of an outline, for up to so many rounds, until Gauss's rule agrees with itself.
func integrate(curves int, outline timing.Outline, rounds int, sample sampler) (Integral, error) {
	q := &quadrature{
		sample: sample, tolerance: max(MissionTolerance, outline.Noise), panels: len(outline.Breaks),
		areas: make([]float64, curves), misses: make([]float64, curves),
	}
	for ends := outline.Breaks; len(ends) > 1; {
		count := min(len(ends)-1, panelsAtOnce)
		if err := q.add(ends[:count+1], rounds); err != nil {
			return Integral{Areas: q.areas}, err
		}
		ends = ends[count:]
	}
	result := Integral{Areas: q.areas}
	for k, miss := range q.misses {
		result.Error = max(result.Error, miss/max(q.areas[k], 1e-290))
	}
	return result, nil
}

// add integrates over the panels between some times.
func (q *quadrature) add(ends []float64, rounds int) error {
	var open []panel
	for i := 1; i < len(ends); i++ {
		open = append(open, panel{from: ends[i-1], to: ends[i]})
	}
	if err := q.measure(open); err != nil {
		return err
	}
	for round := 1; len(open) > 0; round++ {
		var halves, rough []panel
		for _, p := range open {
			middle := (p.from + p.to) / 2
			halves = append(halves, panel{from: p.from, to: middle}, panel{from: middle, to: p.to})
		}
		if err := q.measure(halves); err != nil {
			return err
		}
		totals := slices.Clone(q.areas)
		for _, p := range halves {
			floats.Add(totals, p.areas)
		}
		mayHalve := round < rounds && len(halves) < maxOpenPanels
		for i, whole := range open {
			early, late := halves[2*i], halves[2*i+1]
			if mayHalve && !q.agree(whole, early, late, totals) {
				rough = append(rough, early, late)
			} else {
				q.accept(whole, early, late)
			}
		}
		open = rough
	}
	return nil
}

func (q *quadrature) measure(panels []panel) error {
	curves := len(q.areas)
	times := make([]float64, 0, gaussPoints*len(panels))
	room := make([]float64, curves*len(panels))
	for i, p := range panels {
		panels[i].areas = room[i*curves:][:curves]
		for _, x := range gaussNodes {
			times = append(times, p.from+x*(p.to-p.from))
		}
	}
	return q.sample(times, func(i int, values []float64) {
		p := &panels[i/gaussPoints]
		floats.AddScaled(p.areas, gaussWeights[i%gaussPoints]*(p.to-p.from), values)
	})
}

// agree reports whether halving a panel changed each integral by little, beside its own or beside its share of the
// total.
func (q *quadrature) agree(whole, early, late panel, totals []float64) bool {
	for k, total := range totals {
		miss := math.Abs(early.areas[k] + late.areas[k] - whole.areas[k])
		if !(miss <= q.tolerance*(whole.areas[k]/2+total/float64(50*q.panels))+1e-300) {
			return false
		}
	}
	return true
}

func (q *quadrature) accept(whole, early, late panel) {
	for k := range q.areas {
		area := early.areas[k] + late.areas[k]
		q.areas[k] += area
		q.misses[k] += math.Abs(area - whole.areas[k])
	}
}
