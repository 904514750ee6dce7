package faulttree

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"ramify/solvers/internal/bdd"
)

const (
	// AverageTolerance is the relative error of a mean over the test cycle.
	AverageTolerance = 1e-11
	// maxHalvings is far more than a smooth curve needs, so more mean that the rule will never settle.
	maxHalvings = 24
	// maxPanels limits the work on one stretch of a cycle, where rounding may keep halves from ever agreeing.
	maxPanels = 20_000
	// gaussPoints is the order of Gauss–Legendre quadrature. Six reach the tolerance on e^−x over [0, 2] at once.
	gaussPoints = 6
)

var gaussNodes, gaussWeights = gaussRule(gaussPoints)

// gaussRule returns the nodes and weights of Gauss–Legendre quadrature over [0, 1].
func gaussRule(points int) (nodes, weights []float64) {
	nodes = make([]float64, points)
	weights = make([]float64, points)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	return nodes, weights
}

// Where few failures are expected in a stretch, every curve is nearly a polynomial, and two short rules may agree.
const fewFailures = 0.1

var (
	coarseNodes, coarseWeights = gaussRule(3)
	fineNodes, fineWeights     = gaussRule(4)
)

// average writes the long-run mean of the chance of each root, for the point last loaded.
func (s *Solver) average(p *bdd.Program, pins pinning, out []bdd.Chance) error {
	means, err := s.meanOverCycle(2*len(out), 0, func(values []float64) {
		s.instant(p, pins)
		for i := range out {
			root := p.Root(i)
			values[2*i], values[2*i+1] = root.True, root.False
		}
	})
	for i := 0; i < len(out) && err == nil; i++ {
		total := means[2*i] + means[2*i+1]
		out[i] = bdd.Chance{True: means[2*i] / total, False: means[2*i+1] / total}
	}
	return err
}

// meanOverCycle returns the means, over the common cycle, of some numbers that read works out from the
// solver's chances. Differences of less than negligible in them are taken for rounding.
func (s *Solver) meanOverCycle(size int, negligible float64, read func(values []float64)) ([]float64, error) {
	c, err := s.commonCycle()
	if err != nil {
		return nil, err
	}
	m := s.newCycleMean(size, read)
	m.negligible = negligible
	if s.tree.SampleStep > 0 {
		return m.total, m.addSamples(c, s.tree.SampleStep)
	}
	rate := 0.0
	for _, event := range s.tested {
		rate += s.tree.Events[event].pace(s.slots)
	}
	// The short rules are given up once they have failed more often than not.
	credit := 1
	for i, start := range c.breaks[:len(c.breaks)-1] {
		length := c.breaks[i+1] - start
		m.begin(start, length/2)
		if credit >= 0 && len(s.cycles) == 0 && rate*length < fewFailures && s.ctx.Err() == nil {
			if m.addAtOnce(length) {
				credit++
				continue
			}
			credit--
		}
		// A fast failure is over just after the test, so the panels begin short and double in length.
		for from, to := 0.0, min(length, max(2/rate, 1e-300)); from < length; from, to = to, min(length, 2*to) {
			m.panels = 0
			if err := m.refine(from, to, m.gauss(from, to), 0); err != nil {
				return nil, err
			}
		}
	}
	floats.Scale(1/c.length, m.total)
	return m.total, nil
}

// cycleMean accumulates an integral over the cycle, stretch by stretch.
type cycleMean struct {
	solver     *Solver
	read       func(values []float64)
	negligible float64
	// start is the beginning of the stretch, and ages holds the time since each event's last test then.
	start  float64
	ages   []float64
	panels int

	values, total []float64
}

func (s *Solver) newCycleMean(size int, read func(values []float64)) *cycleMean {
	m := &cycleMean{solver: s, read: read, ages: make([]float64, len(s.tested))}
	m.values = make([]float64, size)
	m.total = make([]float64, size)
	return m
}

// begin starts a stretch, in which there is no test up to the given time into it.
func (m *cycleMean) begin(start, untested float64) {
	s := m.solver
	m.start = start
	for i, event := range s.tested {
		period := s.args[event][1]
		phase := SinceTest(s.tree.Events[event].First, period)
		m.ages[i] = start - phase - period*math.Floor((start+untested-phase)/period)
		if m.ages[i] <= sameInstant*s.cycle.length {
			m.ages[i] = 0
		}
	}
}

// readAt fills the values for a time into the stretch.
func (m *cycleMean) readAt(t float64) {
	s := m.solver
	for i, event := range s.tested {
		s.loadAge(event, LongRun, m.ages[i]+t)
	}
	for _, part := range s.cycles {
		part.Supply(math.Mod(m.start+t, part.Period), s.chances)
	}
	m.read(m.values)
}

// addSamples takes the mean over the samples of a sampled tree. Each sees all that happens at its instant.
func (m *cycleMean) addSamples(c *cycle, step float64) error {
	s := m.solver
	samples, err := c.samples(step)
	justAfter := 1e-6 * step
	for k := 0; k < samples && err == nil; k++ {
		m.begin(float64(k)*step, justAfter)
		for i, event := range s.tested {
			if s.tree.Events[event].Law != Tested && m.ages[i] < justAfter {
				m.ages[i] = s.args[event][1]
			}
		}
		m.start += justAfter
		m.readAt(0)
		floats.AddScaled(m.total, 1/float64(samples), m.values)
		err = s.ctx.Err()
	}
	return err
}

func (m *cycleMean) gauss(from, to float64) []float64 {
	return m.integral(gaussNodes, gaussWeights, from, to)
}

func (m *cycleMean) integral(nodes, weights []float64, from, to float64) []float64 {
	sum := make([]float64, len(m.total))
	for k, x := range nodes {
		m.readAt(from + x*(to-from))
		floats.AddScaled(sum, weights[k]*(to-from), m.values)
	}
	return sum
}

// addAtOnce adds a whole stretch if the two short rules agree on it, and reports whether they do.
func (m *cycleMean) addAtOnce(length float64) bool {
	coarse := m.integral(coarseNodes, coarseWeights, 0, length)
	fine := m.integral(fineNodes, fineWeights, 0, length)
	for i := range fine {
		if !(math.Abs(fine[i]-coarse[i]) <= AverageTolerance*math.Abs(fine[i])+m.negligible*length) {
			return false
		}
	}
	floats.Add(m.total, fine)
	return true
}

// refine halves a panel until Gauss's rule on the halves agrees with that on the whole.
func (m *cycleMean) refine(from, to float64, whole []float64, depth int) error {
	if err := m.solver.ctx.Err(); err != nil {
		return err
	}
	m.panels++
	middle := (from + to) / 2
	late := m.gauss(middle, to)
	early := m.gauss(from, middle)
	for i := range whole {
		size := math.Abs(early[i]) + math.Abs(late[i]) + math.Abs(m.total[i])/maxTests
		if math.Abs(early[i]+late[i]-whole[i]) <= AverageTolerance*size+m.negligible*(to-from)+1e-300 {
			continue
		}
		if depth == maxHalvings || m.panels > maxPanels {
			return errors.New("the mean over the test cycle does not converge; give a time instead")
		}
		// The later half first: probabilities grow, and a large total excuses
		// the early half from resolving what no longer matters.
		if err := m.refine(middle, to, late, depth+1); err != nil {
			return err
		}
		return m.refine(from, middle, early, depth+1)
	}
	floats.Add(m.total, early)
	floats.Add(m.total, late)
	return nil
}
