package faulttree

import (
	"context"
	"fmt"
	"math"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/solvers/delay"
	"ramify/solvers/expr"
)

const (
	// maxTests limits the tests in one cycle, or in one mission.
	maxTests = 100_000
	// maxSamples limits the samples in one cycle of a sampled tree.
	maxSamples = 5_000_000
	// Two times of a cycle are the same if they differ by less than this share of its length.
	sameInstant = 1e-14
	// Two ratios of periods are the same if they differ by less than this share, which is above rounding.
	sameRatio = 1e-12
)

// beat is something that repeats for ever: an event's tests, or the cycle of a supplied part.
type beat struct {
	// name is what a message calls it.
	name   string
	period float64
	// phases are the times within a period at which it jumps or bends.
	phases []float64
}

// cycle is the time after which all beats fall together again.
type cycle struct {
	length float64
	// breaks rise from 0 to the length. Between two of them every curve is smooth.
	breaks []float64
}

// beats lists the tests and cycles at the point last loaded.
func (s *Solver) beats() (beats []beat) {
	for _, event := range s.tested {
		e, period := &s.tree.Events[event], s.args[event][1]
		phases := lists.Map(e.phases(s.slots), func(first float64) float64 { return SinceTest(first, period) })
		beats = append(beats, beat{fmt.Sprintf("event %q", e.Name), period, phases})
	}
	for _, part := range s.cycles {
		beats = append(beats, beat{part.Name, part.Period, part.Breaks})
	}
	return beats
}

// CheckCycle says why the tests of a tree have no common cycle to take the long run over, if they have none.
func (t *Tree) CheckCycle(scope *expr.Scope) error {
	s := newSolver(context.Background(), t, scope, nil)
	if len(s.tested) == 0 {
		return nil
	}
	if err := s.loadLaws(scope.Slots(), LongRun); err != nil {
		return err
	}
	_, err := s.commonCycle()
	return err
}

// commonCycle returns that of the point last loaded.
func (s *Solver) commonCycle() (*cycle, error) {
	if s.cycle != nil {
		return s.cycle, nil
	}
	beats := s.beats()
	if s.firstBeats == nil {
		if err := s.checkFixedRatios(); err != nil {
			return nil, err
		}
		s.firstBeats = beats
	}
	for i := range min(len(beats), len(s.firstBeats)) {
		if !closeTo(beats[i].period/beats[0].period, s.firstBeats[i].period/s.firstBeats[0].period) {
			return nil, errDrifting(beats[0].name, beats[i].name)
		}
	}
	var err error
	s.cycle, err = planCycle(beats)
	return s.cycle, err
}

func closeTo(a, b float64) bool { return math.Abs(a-b) <= sameRatio*math.Abs(b) }

func errDrifting(first, second string) error {
	return fmt.Errorf("%s and %s: a fuzzy test interval or period moves one against the other, and the long-run mean "+
		"jumps whenever they fall into step; keep them in a fixed ratio, make them crisp, or give a time", first,
		second)
}

// checkFixedRatios refuses fuzzy inputs that move one event's tests against another's.
// The corners of the α-cuts would not show that, so each input is moved by itself.
func (s *Solver) checkFixedRatios() error {
	if !slices.ContainsFunc(s.tested, s.hasFuzzyInterval) {
		return nil
	}
	first := &s.tree.Events[s.tested[0]]
	// A schedule is each event's interval and first test, in intervals of the first event.
	schedule := func(x []float64) (ratios [][2]float64) {
		slots := s.binding.At(x)
		base := first.Args[1].Value(slots)
		for _, event := range s.tested {
			e := &s.tree.Events[event]
			ratios = append(ratios, [2]float64{e.Args[1].Value(slots) / base, (e.First - first.First) / base})
		}
		return ratios
	}
	crisp := schedule(s.Crisp())
	for input, number := range s.binding.Numbers {
		support := number.Cut(0)
		x := s.Crisp()
		for _, share := range []float64{0, 1 / math.Pi, 1 / math.Phi, 1} {
			x[input] = support.Low + share*support.Width()
			for i, moved := range schedule(x) {
				if !closeTo(moved[0], crisp[i][0]) || !closeTo(moved[1], crisp[i][1]) {
					return errDrifting(fmt.Sprintf("event %q", first.Name),
						fmt.Sprintf("event %q", s.tree.Name(s.tested[i])))
				}
			}
		}
	}
	return nil
}

func (s *Solver) hasFuzzyInterval(event int) bool {
	return s.scope.IsFuzzy(s.tree.Events[event].Args[1])
}

// planCycle finds the least common multiple of the periods. If period i is pᵢ/qᵢ of the first, in lowest
// terms, that is the first period times the least common multiple of the pᵢ.
func planCycle(beats []beat) (*cycle, error) {
	tooLong := func(b beat) error {
		return fmt.Errorf("%s: its tests or cycles and those of the other events take more than %s tests to fall "+
			"together "+
			"again, so the long-run mean is out of reach; make the intervals multiples of a common step, "+
			"or give a time",
			b.name, figure.Count(maxTests))
	}
	repeats := int64(1)
	for _, b := range beats {
		numerator, _, rational := ratio(b.period / beats[0].period)
		repeats = lcm(repeats, numerator)
		if !rational || repeats > maxTests {
			return nil, tooLong(b)
		}
	}
	c := &cycle{length: float64(repeats) * beats[0].period}
	planned := map[[2]float64]bool{}
	for _, b := range beats {
		periods := math.Round(c.length / b.period)
		for _, phase := range b.phases {
			if planned[[2]float64{b.period, phase}] {
				continue
			}
			planned[[2]float64{b.period, phase}] = true
			if float64(len(c.breaks))+periods > maxTests {
				return nil, tooLong(b)
			}
			for k := range int(periods) {
				c.breaks = append(c.breaks, phase+float64(k)*b.period)
			}
		}
	}
	c.breaks = append(c.breaks, 0, c.length)
	slices.Sort(c.breaks)
	c.breaks = slices.CompactFunc(c.breaks, func(a, b float64) bool { return math.Abs(a-b) <= sameInstant*c.length })
	return c, nil
}

// samples returns how many steps make a whole number of cycles.
func (c *cycle) samples(step float64) (int, error) {
	steps := c.length / step
	steps *= delay.Denominator(steps, maxSamples)
	if steps > maxSamples || !closeTo(math.Round(steps), steps) {
		return 0, fmt.Errorf("the tests and the samples take more than %s steps to fall together again, "+
			"so the long-run "+
			"mean is out of reach; lengthen the step, or give a time", figure.Count(maxSamples))
	}
	return int(math.Round(steps)), nil
}

// ratio finds x = p/q in lowest terms, by continued fractions.
func ratio(x float64) (p, q int64, ok bool) {
	p = 1
	q = 0
	var p0, q0 int64 = 0, 1
	for rest := x; rest <= maxTests; rest = 1 / (rest - math.Floor(rest)) {
		whole := int64(rest)
		p, p0 = whole*p+p0, p
		q, q0 = whole*q+q0, q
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
