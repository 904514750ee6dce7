package simulation

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"ramify/solvers/delay"
	"ramify/solvers/fuzzy"
	"ramify/solvers/petri"
)

// This file estimates rare events by splitting, as in RESTART (Villén-Altamirano 1991), with the splits forced.
//
// A slow transition that leads away from the initial marking begins an excursion, which ends when the net is back as
// near as it was. A run makes each such excursion θ times as often as it would by nature, and counts it with 1/θ of its
// weight. The one that comes by nature goes on afterwards, and the others end with their excursion. Excursions split in
// the same way, with a θ for each depth. The mean over the runs is unbiased for any θ, and the runs are independent, so
// the usual interval holds. No weight is ever above 1.

// splitting says where and how much to split.
type splitting struct {
	// slow lists the timed transitions that may begin an excursion, and isSlow marks them.
	slow   []int
	isSlow []bool
	// places are those in which the distance from the initial marking is measured. Each token of difference counts 1,
	// and each token that is there counts the steps of its place: the slow firings that it takes to put one there.
	places []int
	steps  []float64
	// factors holds θ, by depth and transition. Nothing splits beyond the last depth.
	factors [][]float64
	// goals are the rare measures. Nothing splits while they all hold.
	goals []int
}

// A choice among transitions that are due at once may begin an excursion if it is less likely than this.
const rareChoice = 0.05

// A run gives up if splitting makes it longer than so many firings.
const maxSplitFirings = 2e7

var errRunaway = errors.New("the splitting of a run has run away")

type excursion struct {
	transition int
	// from is the distance before it began.
	from, weight float64
}

// record is what one run yields, with each part of it counted by its weight.
type record struct {
	// times rise. For each, values has each level then, and areas its integral since the time before.
	times         []float64
	values, areas [][]float64
	// firings are counted after the time countedFrom.
	firings     []float64
	countedFrom float64
}

// splitter makes runs. Its levels are the measures, and then perhaps the places.
type splitter struct {
	*splitting
	record
	ctx    context.Context
	plan   *Plan
	random *rand.Rand
	// runs has one for each depth at which a run has been copied.
	runs   []*Run
	stack  []excursion
	levels []float64
	cost   float64
	// survey, if it is set, gathers what tuning needs.
	survey *survey
}

func newSplitter(
	ctx context.Context, p *Plan, how *splitting, random *rand.Rand, times []float64, levels int,
) *splitter {
	s := &splitter{splitting: how, ctx: ctx, plan: p, random: random, levels: make([]float64, levels)}
	s.times = slices.Clone(times)
	s.countedFrom = -1
	s.firings = make([]float64, len(p.Net.Transitions))
	for range times {
		s.values = append(s.values, make([]float64, levels))
		s.areas = append(s.areas, make([]float64, levels))
	}
	return s
}

// play makes one run, with all that splits from it.
func (s *splitter) play() error {
	clear(s.firings)
	for i := range s.times {
		clear(s.values[i])
		clear(s.areas[i])
	}
	s.cost = 1
	s.stack = s.stack[:0]
	r := s.run(0)
	r.Restart()
	return s.follow(r, 0)
}

func (s *splitter) run(depth int) *Run {
	for len(s.runs) <= depth {
		s.runs = append(s.runs, NewRun(s.plan.Net, s.plan.Slots, s.random))
	}
	return s.runs[depth]
}

func (s *splitter) weight() float64 {
	if len(s.stack) == 0 {
		return 1
	}
	return s.stack[len(s.stack)-1].weight
}

func (s *splitter) distance(r *Run) (sum float64) {
	for _, place := range s.places {
		sum += math.Abs(r.Tokens[place]-r.Net.Places[place].Tokens) + s.steps[place]*r.Tokens[place]
	}
	return sum
}

// follow goes on to the last time, or until the excursion has ended with which the run was born at some depth.
func (s *splitter) follow(r *Run, born int) error {
	end := s.times[len(s.times)-1]
	for distance := s.distance(r); ; {
		e := r.Next()
		splits := len(s.stack) < len(s.factors)
		if e.Time > r.Now {
			s.observe(r, e.Time)
			splits = splits && slices.ContainsFunc(s.goals, func(goal int) bool { return s.levels[goal] == 0 })
		}
		if splits {
			if err := s.split(r, e, distance, min(e.Time, end)); err != nil {
				return err
			}
		}
		if e.Time > end || r.Err != nil {
			return r.Err
		}
		begins := splits && s.mayBegin(r, e)
		r.Make(e)
		before := distance
		distance = s.distance(r)
		if begins && distance > before {
			s.begin(e.Transition, before)
		}
		if err := s.count(r, e.Transition); err != nil {
			return err
		}
		for len(s.stack) > 0 && distance <= s.stack[len(s.stack)-1].from {
			s.stack = s.stack[:len(s.stack)-1]
			if len(s.stack) < born {
				return r.Err
			}
		}
	}
}

// mayBegin reports whether a firing is one of those that split makes more of.
func (s *splitter) mayBegin(r *Run, e Event) bool {
	if e.Time > r.Now {
		return s.isSlow[e.Transition]
	}
	return len(r.due) > 1 && slices.ContainsFunc(r.due, func(c petri.Choice) bool {
		return c.Transition == e.Transition && c.Share < rareChoice
	})
}

func (s *splitter) begin(transition int, from float64) {
	depth := len(s.stack)
	s.stack = append(s.stack, excursion{transition, from, s.weight() / s.factors[depth][transition]})
	if s.survey != nil {
		s.survey.entries[depth+1]++
	}
}

func (s *splitter) count(r *Run, transition int) error {
	if r.Now > s.countedFrom {
		s.firings[transition] += s.weight()
	}
	s.cost++
	if s.cost > maxSplitFirings || s.survey != nil && s.cost > maxPilotFirings {
		return errRunaway
	}
	if int(s.cost)%firingsPerCancelCheck == 0 {
		return s.ctx.Err()
	}
	return nil
}

// observe records a stay in the present marking, up to just before some time.
func (s *splitter) observe(r *Run, until float64) {
	measures := s.plan.Measures
	for i := range measures {
		s.levels[i] = r.Measure(&measures[i])
	}
	copy(s.levels[len(measures):], r.Tokens)
	weight := s.weight()
	from := r.Now
	for i, _ := slices.BinarySearch(s.times, from); i < len(s.times); i++ {
		floats.AddScaled(s.areas[i], weight*(min(until, s.times[i])-from), s.levels)
		if until <= s.times[i] {
			break
		}
		floats.AddScaled(s.values[i], weight, s.levels)
		from = s.times[i]
	}
	if s.survey != nil {
		s.survey.stay(s, min(until, s.times[len(s.times)-1])-r.Now)
	}
}

// split makes the excursions that come besides any natural one, before the next firing or in its place.
func (s *splitter) split(r *Run, next Event, distance, until float64) error {
	if next.Time == r.Now {
		for _, choice := range r.due {
			if len(r.due) > 1 && choice.Share < rareChoice {
				err := s.repeat(r, choice.Transition, choice.Share, distance, func(float64) Event {
					return Event{choice.Transition, next.Time, next.at}
				})
				if err != nil {
					return err
				}
			}
		}
		return nil
	}
	for _, t := range s.slow {
		if !r.waits(t) {
			continue
		}
		hazard := r.hazardUntil(t, until)
		err := s.repeat(r, t, hazard, distance, func(part float64) Event {
			time := min(max(r.timeOfHazard(t, part, until), r.Now), until)
			return Event{t, time, instant{base: time}}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// repeat fires a transition in copies of a run, at the points of a Poisson process of the rate θ − 1 over its hazard.
func (s *splitter) repeat(r *Run, transition int, hazard, distance float64, at func(part float64) Event) error {
	depth := len(s.stack)
	if s.survey != nil {
		s.survey.hazards[depth][transition] += hazard
	}
	extra := s.factors[depth][transition] - 1
	if extra == 0 {
		return nil
	}
	for part := s.random.ExpFloat64() / extra; part < hazard; part += s.random.ExpFloat64() / extra {
		child := s.run(depth + 1)
		child.copyFrom(r)
		child.Make(at(part))
		if s.distance(child) <= distance {
			s.cost++
			continue
		}
		s.begin(transition, distance)
		err := s.count(child, transition)
		if err == nil {
			err = s.follow(child, depth+1)
		}
		s.stack = s.stack[:depth]
		if err != nil {
			return err
		}
	}
	return nil
}

// copyFrom puts a run into the state of another, with the same timers.
func (r *Run) copyFrom(other *Run) {
	r.Now = other.Now
	r.now = other.now
	r.stopped = other.stopped
	r.atOnce = other.atOnce
	copy(r.Tokens, other.Tokens)
	copy(r.rates, other.rates)
	copy(r.timers, other.timers)
}

// hazardUntil is the cumulative hazard of an enabled transition from now up to a time.
func (r *Run) hazardUntil(t int, until float64) float64 {
	if r.Net.Transitions[t].Kind == delay.Exponential {
		return r.rates[t] * (until - r.Now)
	}
	began := r.timers[t].began
	return max(cumulativeHazard(r.delays[t], until-began)-cumulativeHazard(r.delays[t], r.Now-began), 0)
}

// timeOfHazard is its inverse, for a time that comes before another.
func (r *Run) timeOfHazard(t int, hazard, before float64) float64 {
	if r.Net.Transitions[t].Kind == delay.Exponential {
		return r.Now + hazard/r.rates[t]
	}
	miss := func(time float64) float64 { return r.hazardUntil(t, time) - hazard }
	return fuzzy.Root(miss, r.Now, -hazard, before, miss(before), 1e-12*(before-r.Now))
}

// cumulativeHazard is −ln S(age), in a form that keeps its digits where the survival S is near 1.
func cumulativeHazard(d *delay.Delay, age float64) float64 {
	switch a := d.Args; d.Kind {
	case delay.Exponential:
		return a[0] * age
	case delay.Weibull:
		return math.Pow(age/a[1], a[0])
	case delay.Erlang:
		return -math.Log1p(-min(mathext.GammaIncReg(a[0], a[1]*age), almostSure))
	case delay.Lognormal:
		return -math.Log1p(-min(math.Erfc((a[0]-math.Log(age))/a[1]/math.Sqrt2)/2, almostSure))
	}
	return -math.Log(max(d.Survival(age), 1-almostSure))
}

// almostSure keeps a cumulative hazard finite.
const almostSure = 1 - 1e-15
