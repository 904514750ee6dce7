package faulttree

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/lists"
	"ramify/solvers/fuzzy"
	"ramify/solvers/internal/bdd"
	"ramify/solvers/internal/timing"
)

// Curves is a set of nodes as functions of time, with the fuzzy inputs at one point.
type Curves struct {
	solver  *Solver
	program *bdd.Program
	size    int
	nodes   []int
	// kept holds their gauge once that has been made.
	kept **gauge
	x    []float64
	// origins, if it is set, holds for each the place among the nodes of the one whose occurrences it counts.
	origins []int
	pins    []Pin
}

// Curves returns those of some nodes, with crisp inputs.
func (s *Solver) Curves(nodes []int) Curves {
	return Curves{
		solver:  s,
		program: s.diagram.Part(nodes).Program(),
		size:    len(nodes),
		nodes:   nodes,
		kept:    new(*gauge),
		x:       fuzzy.Middles(s.binding.Numbers),
	}
}

// Entry is a node that implies another, its origin.
type Entry struct{ Origin, Node int }

// Entries returns curves whose frequencies count only the occurrences of each origin that leave its node true.
func (s *Solver) Entries(entries []Entry) Curves {
	nodes := lists.Map(entries, func(e Entry) int { return e.Node })
	var origins []int
	for _, e := range entries {
		nodes = lists.AppendNew(nodes, e.Origin)
		origins = append(origins, slices.Index(nodes, e.Origin))
	}
	c := s.Curves(nodes)
	c.size = len(entries)
	c.origins = origins
	return c
}

func (c Curves) origin(i int) int {
	if c.origins == nil {
		return i
	}
	return c.origins[i]
}

// Holding returns the curves with some events pinned. Those then never change.
func (c Curves) Holding(pins ...Pin) Curves {
	c.pins = pins
	return c
}

// Size returns the number of nodes in their decision diagram, to which the cost of each time is in proportion.
func (c Curves) Size() int { return c.program.Size() }

// With returns the curves with the fuzzy inputs at x.
func (c Curves) With(x []float64) Curves { c.x = x; return c }

// each visits the chances of the nodes at each time.
func (c Curves) each(times []float64, visit func(i int, chances []bdd.Chance)) error {
	s := c.solver
	out := make([]bdd.Chance, c.size)
	if s.tree.Supplier != nil {
		s.tree.Supplier.Expect(times)
	}
	for i, t := range times {
		if err := errors.Join(s.load(c.x, t), s.ctx.Err()); err != nil {
			return err
		}
		if err := s.evaluate(c.program, t, pinning{pins: c.pins}, out); err != nil {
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
	times := make([]float64, n)
	means := make([]float64, c.size)
	for i := range times {
		times[i] = float64(i+1) * step
	}
	return means, c.each(times, func(_ int, chances []bdd.Chance) {
		for k, chance := range chances {
			means[k] += chance.True / float64(n)
		}
	})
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
				values[k] = chance.True
				if complement {
					values[k] = chance.False
				}
			}
			visit(i, values)
		})
	}
}

// Mean returns each node's mean from time 0 to end. A panel is halved for up to so many rounds.
// Marks are further times at which to begin one; the curves find their own jumps and peaks.
func (c Curves) Mean(end float64, marks []float64, rounds int) (Integral, error) {
	mean, found, err := c.suppliedMean(end)
	if found || err != nil {
		return mean, err
	}
	mean, err = c.mean(end, marks, rounds, c.reading(false))
	for k := range mean.Areas {
		mean.Areas[k] = min(mean.Areas[k], 1)
	}
	return mean, err
}

// suppliedMean takes the means from the supplier's own integrals, if nothing else changes with time.
func (c Curves) suppliedMean(end float64) (mean Integral, found bool, err error) {
	s := c.solver
	supplier, knows := s.tree.Supplier.(timing.Supplier)
	changes := func(e Event) bool { return !e.isConstant() && e.Law != Supplied }
	if !knows || slices.ContainsFunc(s.tree.Events, changes) {
		return mean, false, nil
	}
	slots := s.binding.At(c.x)
	if err := s.loadLaws(slots, 0); err != nil {
		return mean, false, err
	}
	found, err = supplier.Means(slots, end, s.chances)
	if !found || err != nil {
		return mean, false, err
	}
	c.program.Evaluate(s.chances)
	for i := range c.size {
		mean.Areas = append(mean.Areas, c.program.Root(i).True)
	}
	return mean, true, nil
}

func (c Curves) mean(end float64, marks []float64, rounds int, sample sampler) (Integral, error) {
	outline, err := c.outline(end)
	if err != nil {
		return Integral{}, err
	}
	outline.Breaks = tidyBreaks(append(outline.Breaks, marks...), end)
	mean, err := integrate(c.size, outline, rounds, sample)
	floats.Scale(1/end, mean.Areas)
	return mean, err
}

// The first panel of a mean time is this share of the shortest stay. The last ends where the
// survival times the time is below rounding, as a share of its greatest value.
const firstPanel, negligibleTail = 1.0 / 1024, 1e-16

// MeanTime returns the mean time until the first node is true, which it must then stay: ∫ (1 − P(t)) dt.
func (c Curves) MeanTime() (Integral, error) {
	var never float64
	left := func(t float64, into *float64) error {
		return c.each([]float64{t}, func(_ int, chances []bdd.Chance) { *into = chances[0].False })
	}
	if err := left(LongRun, &never); err != nil || never > 0 {
		return Integral{Areas: []float64{math.Inf(1)}}, err
	}
	// The panels double in length, until what is left is far below what has been summed.
	ends := []float64{0}
	least := 0.0
	first := firstPanel / max(c.fastest(), c.fastestSupplied(), 1e-100)
	for t, up := first, 1.0; up*t > negligibleTail*least || len(ends) < 3; t *= 2 {
		if err := left(t, &up); err != nil {
			return Integral{}, err
		}
		if t > 1e290 {
			return Integral{}, errors.New("the mean time is beyond floating point; check the rates")
		}
		ends = append(ends, t)
		least = max(least, up*t)
	}
	end := ends[len(ends)-1]
	outline, err := c.outline(end)
	if err != nil {
		return Integral{}, err
	}
	outline.Breaks = tidyBreaks(append(outline.Breaks, ends...), end)
	return integrate(c.size, outline, maxHalvings, c.reading(true))
}

// fastestSupplied guesses at the rates of the supplied parts from the numbers that they depend on.
func (c Curves) fastestSupplied() (rate float64) {
	slots := c.solver.binding.At(c.x)
	for _, e := range c.solver.tree.Events {
		for i := 0; i < len(e.Args) && e.Law == Supplied; i++ {
			rate = max(rate, math.Abs(e.Args[i].Value(slots)))
		}
	}
	return rate
}
