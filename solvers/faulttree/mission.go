package faulttree

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/fuzzy"
	"ramify/solvers/internal/bdd"
)

// Curves is a set of nodes as functions of time, with the fuzzy inputs at one point.
type Curves struct {
	solver  *Solver
	program *bdd.Program
	size    int
	x       []float64
}

// Curves returns those of some nodes, with crisp inputs.
func (s *Solver) Curves(nodes []int) Curves {
	return Curves{s, s.diagram.Part(nodes).Program(), len(nodes), fuzzy.Middles(s.binding.Numbers)}
}

// With returns the curves with the fuzzy inputs at x.
func (c Curves) With(x []float64) Curves { c.x = x; return c }

// each visits the chances of the nodes at each time.
func (c Curves) each(times []float64, visit func(i int, chances []bdd.Chance)) error {
	s, out := c.solver, make([]bdd.Chance, c.size)
	if s.tree.Supplier != nil {
		s.tree.Supplier.Expect(times)
	}
	for i, t := range times {
		if err := errors.Join(s.load(c.x, t), s.ctx.Err()); err != nil {
			return err
		} else if err := s.evaluate(c.program, t, nil, out); err != nil {
			return err
		}
		visit(i, out)
	}
	return nil
}

// At returns the probability of each node at each time.
func (c Curves) At(times []float64) (rows [][]float64, err error) {
	err = c.each(times, func(_ int, chances []bdd.Chance) {
		row := make([]float64, len(chances))
		for k, chance := range chances {
			row[k] = chance.True
		}
		rows = append(rows, row)
	})
	return rows, err
}

// MeanOfSamples returns each node's mean over samples 1 to n.
func (c Curves) MeanOfSamples(step float64, n int) ([]float64, error) {
	times, means := make([]float64, n), make([]float64, c.size)
	for i := range times {
		times[i] = float64(i+1) * step
	}
	return means, c.each(times, func(_ int, chances []bdd.Chance) {
		for k, chance := range chances {
			means[k] += chance.True / float64(n)
		}
	})
}

// Breaks returns the rising times from 0 to end between which every law is smooth.
func (c Curves) Breaks(end float64) ([]float64, error) {
	s, breaks := c.solver, []float64{0, end}
	slots, seen := s.binding.At(c.x), map[[2]float64]bool{}
	for _, event := range s.tested {
		e := &s.tree.Events[event]
		interval := e.Args[1].Value(slots)
		if seen[[2]float64{interval, e.First}] {
			continue
		} else if end/interval+float64(len(breaks)) > maxTests {
			return nil, fmt.Errorf("event %q: the mission holds more than %s tests; shorten it, or ask for the long run", e.Name, figure.Count(maxTests))
		}
		for k := 0.0; e.First+k*interval < end*(1-1e-14); k++ {
			breaks = append(breaks, e.First+k*interval)
		}
		seen[[2]float64{interval, e.First}] = true
	}
	slices.Sort(breaks)
	return slices.CompactFunc(breaks, func(a, b float64) bool { return math.Abs(a-b) <= 1e-14*b }), nil
}

// Integral is that of each curve, with the estimated relative error of the worst.
type Integral struct {
	Areas []float64
	Error float64
}

// MissionTolerance is the relative error that an integral over time aims at.
const MissionTolerance = 1e-10

// sampler visits the value of each curve at each time.
type sampler func(times []float64, visit func(i int, values []float64)) error

// reading samples the probabilities, or their complements.
func (c Curves) reading(complement bool) sampler {
	values := make([]float64, c.size)
	return func(times []float64, visit func(int, []float64)) error {
		return c.each(times, func(i int, chances []bdd.Chance) {
			for k, chance := range chances {
				if values[k] = chance.True; complement {
					values[k] = chance.False
				}
			}
			visit(i, values)
		})
	}
}

// integrate halves panels, for up to so many rounds, until Gauss's rule agrees with itself.
// Each round asks for all its times at once, which is how a chain is best solved.
func (c Curves) integrate(ends []float64, rounds int, sample sampler) (result Integral, err error) {
	type panel struct {
		from, to float64
		areas    []float64
	}
	measure := func(panels []panel) error {
		var times []float64
		for i, p := range panels {
			panels[i].areas = make([]float64, c.size)
			for _, x := range gaussNodes {
				times = append(times, p.from+x*(p.to-p.from))
			}
		}
		return sample(times, func(i int, values []float64) {
			p := &panels[i/gaussPoints]
			for k, value := range values {
				p.areas[k] += gaussWeights[i%gaussPoints] * (p.to - p.from) * value
			}
		})
	}
	var open []panel
	for i := 1; i < len(ends); i++ {
		open = append(open, panel{from: ends[i-1], to: ends[i]})
	}
	result.Areas = make([]float64, c.size)
	misses := make([]float64, c.size)
	for round, err := 1, measure(open); len(open) > 0; round++ {
		var halves, rough []panel
		for _, p := range open {
			halves = append(halves, panel{from: p.from, to: (p.from + p.to) / 2}, panel{from: (p.from + p.to) / 2, to: p.to})
		}
		if err = errors.Join(err, measure(halves)); err != nil {
			return result, err
		}
		totals := slices.Clone(result.Areas)
		for _, p := range halves {
			for k, area := range p.areas {
				totals[k] += area
			}
		}
		for i, p := range open {
			miss := func(k int) float64 { return math.Abs(halves[2*i].areas[k] + halves[2*i+1].areas[k] - p.areas[k]) }
			fine := true
			for k, total := range totals {
				fine = fine && miss(k) <= MissionTolerance*(p.areas[k]/2+total/float64(50*len(ends)))+1e-300
			}
			if !fine && round < rounds && len(halves) < 4*maxTests {
				rough = append(rough, halves[2*i:2*i+2]...)
				continue
			}
			for k := range totals {
				result.Areas[k], misses[k] = result.Areas[k]+halves[2*i].areas[k]+halves[2*i+1].areas[k], misses[k]+miss(k)
			}
		}
		open = rough
	}
	for k, miss := range misses {
		result.Error = max(result.Error, miss/max(result.Areas[k], 1e-290))
	}
	return result, nil
}

// Mean returns each node's mean from time 0 to end. Marks are further times at which a curve may bend.
func (c Curves) Mean(end float64, marks []float64, rounds int) (Integral, error) {
	mean, err := c.mean(end, marks, rounds, c.reading(false))
	for k := range mean.Areas {
		mean.Areas[k] = min(mean.Areas[k], 1)
	}
	return mean, err
}

func (c Curves) mean(end float64, marks []float64, rounds int, sample sampler) (Integral, error) {
	ends, err := c.Breaks(end)
	if err != nil {
		return Integral{}, err
	}
	// A fast rate is over just after the start, or a test; do not step across that.
	fastest := c.fastest()
	for i, n := 1, len(ends); i < n; i++ {
		for width := (ends[i] - ends[i-1]) / 4; width*fastest > 2 && width > 1e-13*ends[i]; width /= 4 {
			ends = append(ends, ends[i-1]+width)
		}
	}
	ends = append(ends, slices.DeleteFunc(slices.Clone(marks), func(t float64) bool { return t <= 0 || t >= end })...)
	slices.Sort(ends)
	mean, err := c.integrate(slices.Compact(ends), rounds, sample)
	for k := range mean.Areas {
		mean.Areas[k] /= end
	}
	return mean, err
}

// fastest bounds the rate at which the curves may change.
func (c Curves) fastest() (rate float64) {
	slots := c.solver.binding.At(c.x)
	for _, e := range c.solver.tree.Events {
		for i, arg := range e.Args {
			if e.Law == Weibull && i == 1 {
				rate += 1 / arg.Value(slots)
			} else if e.Law == Exponential || e.Law == Repairable || e.Law.IsTested() && i == 0 {
				rate += arg.Value(slots)
			} else if e.Law == Supplied && len(c.solver.tested) == 0 {
				rate = max(rate, math.Abs(arg.Value(slots)))
			}
		}
	}
	return rate
}

// MeanTime returns the mean time until the first node is true, which it must then stay.
func (c Curves) MeanTime() (Integral, error) {
	var never float64
	left := func(t float64, into *float64) error {
		return c.each([]float64{t}, func(_ int, chances []bdd.Chance) { *into = chances[0].False })
	}
	if err := left(LongRun, &never); err != nil || never > 0 {
		return Integral{Areas: []float64{math.Inf(1)}}, err
	}
	// The panels double in length, until what is left is far below what has been summed.
	ends, least := []float64{0}, 0.0
	for t, up := 1/max(c.fastest(), 1e-100)/1024, 1.0; up*t > 1e-16*least || len(ends) < 3; t *= 2 {
		if err := left(t, &up); err != nil {
			return Integral{}, err
		} else if ends, least = append(ends, t), max(least, up*t); t > 1e290 {
			return Integral{}, errors.New("the mean time is beyond floating point; check the rates")
		}
	}
	return c.integrate(ends, maxHalvings, c.reading(true))
}
