package faulttree

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"ramify/internal/figure"
	"ramify/solvers/internal/bdd"
)

const (
	// AverageTolerance is the relative error of a mean over the test cycle.
	AverageTolerance = 1e-11
	maxTests         = 100_000 // in one cycle
	maxHalvings      = 24
	gaussPoints      = 6
)

// cycle is the time after which all periodic tests, which start together at 0,
// fall together again. It is counted in ticks, of which every test interval is
// a whole number, so that tests that coincide do so exactly.
type cycle struct {
	periods []int64 // by tested event
	tests   []int64 // every instant with a test, from 0 to the cycle's end
}

func (s *Solver) planCycle() (*cycle, error) {
	first := &s.tree.Events[s.tested[0]]
	base := s.scope.Crisp(first.Args[1])
	// Interval i is numerators[i]/denominators[i] of the first, which has ticks.
	var numerators, denominators []int64
	ticks := int64(1)
	tooLong := func(e *Event) error {
		return fmt.Errorf("event %q: its tests and those of the other events take more than %s tests to fall together again, so the long-run mean is out of reach; make the intervals multiples of a common step, or give a time",
			e.Name, figure.Count(maxTests))
	}
	for _, event := range s.tested {
		e := &s.tree.Events[event]
		if (s.scope.IsFuzzy(e.Args[1]) || s.scope.IsFuzzy(first.Args[1])) && e.Args[1].String() != first.Args[1].String() {
			return nil, fmt.Errorf("events %q and %q: one has a fuzzy test interval that the other does not share, and the long-run mean jumps whenever two intervals fall into step; give them the same interval, make it crisp, or give a time",
				first.Name, e.Name)
		}
		if e.First > 0 && (s.scope.IsFuzzy(e.Args[1]) || SinceTest(e.First, s.scope.Crisp(e.Args[1])) > 0) {
			return nil, fmt.Errorf("event %q: its tests are staggered, and the long run is found only for tests that start together; give a time, or use a mission analysis", e.Name)
		}
		p, q, ok := ratio(s.scope.Crisp(e.Args[1]) / base)
		if ticks = lcm(ticks, q); !ok || ticks > maxTests*maxTests {
			return nil, tooLong(e)
		}
		numerators, denominators = append(numerators, p), append(denominators, q)
	}
	c, length := &cycle{}, ticks
	repeats := int64(1) // of the first interval, in one cycle
	for i, event := range s.tested {
		if repeats = lcm(repeats, numerators[i]); repeats > maxTests {
			return nil, tooLong(&s.tree.Events[event])
		}
		c.periods, length = append(c.periods, ticks/denominators[i]*numerators[i]), ticks*repeats
	}
	for _, period := range slices.Compact(slices.Sorted(slices.Values(c.periods))) {
		if int64(len(c.tests))+length/period > maxTests {
			return nil, tooLong(&s.tree.Events[s.tested[slices.Index(c.periods, period)]])
		}
		for t := int64(0); t <= length; t += period {
			c.tests = append(c.tests, t)
		}
	}
	slices.Sort(c.tests)
	c.tests = slices.Compact(c.tests)
	return c, nil
}

// ratio finds x = p/q in lowest terms, by continued fractions.
func ratio(x float64) (p, q int64, ok bool) {
	p, q = 1, 0
	var p0, q0 int64 = 0, 1
	for rest := x; rest <= maxTests; rest = 1 / (rest - math.Floor(rest)) {
		whole := int64(rest)
		p, p0, q, q0 = whole*p+p0, p, whole*q+q0, q
		if p > maxTests || q > maxTests {
			break
		}
		if math.Abs(float64(p)/float64(q)-x) <= 1e-14*x {
			return p, q, p > 0
		}
	}
	return 1, 1, false
}

func lcm(a, b int64) int64 {
	x, y := a, b
	for y != 0 {
		x, y = y, x%y
	}
	return a / x * b
}

var gaussNodes, gaussWeights = func() (x, w [gaussPoints]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

// average integrates the chance of each root over one cycle, stretch by stretch
// between tests, where it is smooth.
func (s *Solver) average(p *bdd.Program, pins []Pin, out []bdd.Chance) (err error) {
	if s.cycle == nil {
		if s.cycle, err = s.planCycle(); err != nil {
			return err
		}
	}
	c := s.cycle
	m := mean{solver: s, program: p, pins: pins, total: out, tick: s.args[s.tested[0]][1] / float64(c.periods[0])}
	rate := 0.0
	for _, event := range s.tested {
		if !pinned(pins, event) {
			rate += s.args[event][0] * m.tick
		}
	}
	clear(out)
	for i, start := range c.tests[:len(c.tests)-1] {
		m.start = start
		// A fast failure is over just after the test; do not step across it.
		end := float64(c.tests[i+1] - start)
		for from, to := 0.0, min(end, max(2/rate, 1e-300)); from < end; from, to = to, min(end, 2*to) {
			if err := m.refine(from, to, m.gauss(from, to), 0); err != nil {
				return err
			}
		}
	}
	for i, sum := range out {
		out[i] = bdd.Chance{True: sum.True / (sum.True + sum.False), False: sum.False / (sum.True + sum.False)}
	}
	return nil
}

// mean accumulates the integral over the stretch that begins at tick start.
type mean struct {
	solver  *Solver
	program *bdd.Program
	pins    []Pin
	tick    float64
	start   int64
	total   []bdd.Chance
}

func (m *mean) gauss(from, to float64) []bdd.Chance {
	s := m.solver
	sum := make([]bdd.Chance, len(m.total))
	for k, x := range gaussNodes {
		for i, event := range s.tested {
			age := float64(m.start%s.cycle.periods[i]) + from + x*(to-from)
			s.chances[event] = shared(Tested.at(s.args[event], age*m.tick), s.shares[event])
		}
		s.instant(m.program, m.pins)
		for i := range sum {
			root, weight := m.program.Root(i), gaussWeights[k]*(to-from)
			sum[i].True += weight * root.True
			sum[i].False += weight * root.False
		}
	}
	return sum
}

func (m *mean) refine(from, to float64, whole []bdd.Chance, depth int) error {
	if err := m.solver.ctx.Err(); err != nil {
		return err
	}
	middle := (from + to) / 2
	// The later half first: probabilities grow, and a large total excuses
	// the early half from resolving what no longer matters.
	late, early := m.gauss(middle, to), m.gauss(from, middle)
	for i := range whole {
		halves := early[i].True + late[i].True
		if math.Abs(halves-whole[i].True) <= AverageTolerance*(halves+m.total[i].True/maxTests)+1e-300 {
			continue
		}
		if depth == maxHalvings {
			return errors.New("the mean over the test cycle does not converge; give a time instead")
		}
		if err := m.refine(middle, to, late, depth+1); err != nil {
			return err
		}
		return m.refine(from, middle, early, depth+1)
	}
	for i := range m.total {
		m.total[i].True += early[i].True + late[i].True
		m.total[i].False += early[i].False + late[i].False
	}
	return nil
}
