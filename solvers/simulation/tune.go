package simulation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/lists"
	"ramify/solvers/delay"
	"ramify/solvers/petri"
)

// This file decides by pilot runs whether to split, and how much. They have their own random numbers and count in no
// estimate, so a poor choice costs time and never biases an answer.

const (
	// A pilot makes runs until it has spent so many firings, and gives up on a single run of more than the second.
	pilotFirings, maxPilotFirings = 100_000, 1_000_000
	// A measure is rare if less than this share of the pilot runs meet it. As those may be few, it is also rare if
	// fewer than so many do, and less than the second share.
	rareShare, fewHits, unseenShare = 1e-3, 10, 0.05
	// A transition is slow if its typical delay is so many times the shortest, or the time that is observed.
	slowness = 10
	// Each excursion is to begin so many deeper ones. More would grow without end, and fewer would die out.
	offspring = 1.3
	// This share of them is spread evenly, and the rest goes to the transitions that have led to the goals.
	evenShare = 0.25
	// No depth is added once the net spends this share of the time there that it does in the rarest goal.
	negligibleDepth = 1e-3
	maxDepth        = 20
	refinements     = 3
)

// survey is what a pilot finds. Its lists are by depth, and then by transition.
type survey struct {
	runs int
	// entries counts the excursions, and stays is the weighted time spent in them.
	entries, stays []float64
	// hazards sums the cumulative hazard of each transition over all excursions.
	hazards [][]float64
	// held is, for each measure, the weighted time for which it was not 0, and hits the runs in which it was so.
	held, hits []float64
	// credits shares that time among the transitions whose excursions it fell in, goal by goal.
	credits [][][]float64
}

func (v *survey) stay(s *splitter, time float64) {
	time *= s.weight()
	v.stays[len(s.stack)] += time
	for i := range v.held {
		if s.levels[i] != 0 {
			v.held[i] += time
		}
	}
	for i, goal := range s.goals {
		for depth := 0; depth < len(s.stack) && s.levels[goal] != 0; depth++ {
			v.credits[i][depth][s.stack[depth].transition] += time
		}
	}
}

func (v *survey) isRare(measure int) bool {
	runs := float64(v.runs)
	return runs >= 1/unseenShare && v.hits[measure] < max(rareShare*runs, min(fewHits, unseenShare*runs))
}

func grid(rows, columns int, x float64) (g [][]float64) {
	for range rows {
		g = append(g, slices.Repeat([]float64{x}, columns))
	}
	return g
}

// tuner makes the pilots of one plan.
type tuner struct {
	splitting
	ctx    context.Context
	plan   *Plan
	end    float64
	pilots int
}

// pilot returns nil if it could not finish.
func (t *tuner) pilot() *survey {
	depths, transitions, measures := len(t.factors), len(t.plan.Net.Transitions), len(t.plan.Measures)
	v := &survey{
		entries: make([]float64, depths+1), stays: make([]float64, depths+1), hazards: grid(depths, transitions, 0),
		held: make([]float64, measures), hits: make([]float64, measures),
	}
	for range t.goals {
		v.credits = append(v.credits, grid(depths, transitions, 0))
	}
	t.pilots++
	random := newRandom(t.plan.Seed, laneCount+t.pilots)
	s := newSplitter(t.ctx, t.plan, &t.splitting, random, []float64{t.end}, measures)
	s.survey = v
	before := make([]float64, measures)
	for spent := 0.0; spent < pilotFirings; spent += s.cost {
		copy(before, v.held)
		if s.play() != nil {
			return nil
		}
		v.runs++
		for i, held := range v.held {
			if held > before[i] {
				v.hits[i]++
			}
		}
	}
	v.entries[0] = float64(v.runs)
	return v
}

// tune returns how to split runs up to some time, or nil if none of some measures is rare, or if splitting meets none
// of those that are.
func tune(ctx context.Context, p *Plan, end float64, measures []int) *splitting {
	t := &tuner{ctx: ctx, plan: p, end: end}
	if p.Runs > 0 || end == 0 || !t.findSlow() {
		return nil
	}
	v := t.pilot()
	for _, i := range measures {
		if v != nil && v.isRare(i) {
			t.goals = append(t.goals, i)
		}
	}
	if t.goals == nil {
		return nil
	}
	v = t.deepen()
	if v == nil {
		return nil
	}
	t.goals = slices.DeleteFunc(t.goals, func(goal int) bool { return v.held[goal] == 0 })
	for range refinements {
		v = t.pilot()
		if v == nil || len(t.goals) == 0 {
			return nil
		}
		for depth := range t.factors {
			t.setFactors(v, depth, t.credit(v, depth))
		}
	}
	if slices.Max(slices.Concat(t.factors...)) == 1 {
		return nil
	}
	return &t.splitting
}

// deepen adds one depth after another, until the next could hardly add to any goal.
func (t *tuner) deepen() (v *survey) {
	for depth := 0; depth < maxDepth; depth++ {
		t.factors = append(t.factors, grid(1, len(t.plan.Net.Transitions), 1)...)
		v = t.pilot()
		if v == nil {
			return nil
		}
		rarest := math.Inf(1)
		for _, goal := range t.goals {
			rarest = min(rarest, v.held[goal])
		}
		if floats.Sum(v.hazards[depth]) == 0 || depth > 0 && v.stays[depth] < negligibleDepth*rarest {
			break
		}
		t.setFactors(v, depth, nil)
	}
	return v
}

// credit gives each transition's share in the goals at a depth, or nil if none has any.
func (t *tuner) credit(v *survey, depth int) []float64 {
	shares := make([]float64, len(t.plan.Net.Transitions))
	for i, goal := range t.goals {
		if v.held[goal] > 0 {
			floats.AddScaled(shares, 1/v.held[goal], v.credits[i][depth])
		}
	}
	sum := floats.Sum(shares)
	if sum == 0 {
		return nil
	}
	floats.Scale(1/sum, shares)
	return shares
}

// setFactors chooses θ so that each transition begins its share of the offspring of an excursion.
func (t *tuner) setFactors(v *survey, depth int, credits []float64) {
	hazards := v.hazards[depth]
	even := 1 / float64(floats.Count(func(hazard float64) bool { return hazard > 0 }, hazards))
	for transition, hazard := range hazards {
		if hazard == 0 {
			continue
		}
		share := even
		if credits != nil {
			share = evenShare*even + (1-evenShare)*credits[transition]
		}
		t.factors[depth][transition] = min(max(offspring*share*v.entries[depth]/hazard, 1), maxFactor)
	}
}

// maxFactor keeps the product of all factors within the range of floating point.
const maxFactor = 1e15

// findSlow chooses the transitions that may begin an excursion, and reports whether there are any.
func (t *tuner) findSlow() bool {
	net := t.plan.Net
	r := NewRun(net, t.plan.Slots, newRandom(t.plan.Seed, laneCount))
	typical := make([]float64, len(net.Transitions))
	shortest := t.end
	for i := range typical {
		typical[i] = typicalDelay(r, i)
		if typical[i] > 0 {
			shortest = min(shortest, typical[i])
		}
	}
	t.isSlow = make([]bool, len(typical))
	for i := range net.Transitions {
		own := &net.Transitions[i]
		isRandom := own.Kind == delay.Exponential || r.delays[i] != nil && r.delays[i].Kind != delay.Deterministic
		t.isSlow[i] = isRandom && typical[i] >= slowness*shortest
		if t.isSlow[i] {
			t.slow = append(t.slow, i)
		}
		if t.mayLeadAway(i) {
			t.places = append(t.places, own.Changes()...)
		}
	}
	t.countSteps()
	for place, steps := range t.steps {
		if steps > 0 {
			t.places = append(t.places, place)
		}
	}
	slices.Sort(t.places)
	t.places = slices.Compact(t.places)
	return t.places != nil
}

// mayLeadAway reports whether a transition is slow, or has a weight and so may be a rare choice.
func (t *tuner) mayLeadAway(transition int) bool {
	return t.isSlow[transition] || t.plan.Net.Transitions[transition].Weight.Formula != nil
}

// countSteps finds the steps of each place, going by the arcs alone. One that they never mark has 0.
func (t *tuner) countSteps() {
	net := t.plan.Net
	t.steps = lists.Map(net.Places, func(place petri.Place) float64 {
		if place.Tokens > 0 {
			return 0
		}
		return math.Inf(1)
	})
	for hasChanged := true; hasChanged; {
		hasChanged = false
		for i, own := range net.Transitions {
			steps := 0.0
			for _, arc := range own.Inputs {
				steps = max(steps, t.steps[arc.Place])
			}
			if t.mayLeadAway(i) {
				steps++
			}
			for _, arc := range own.Outputs {
				hasChanged = hasChanged || steps < t.steps[arc.Place]
				t.steps[arc.Place] = min(t.steps[arc.Place], steps)
			}
		}
	}
	for place, steps := range t.steps {
		if math.IsInf(steps, 1) {
			t.steps[place] = 0
		}
	}
}

// typicalDelay is a transition's mean or median, or 0 if it has none to go by. A rate that depends on the marking is
// taken in the initial one, with a token in each empty place that it reads.
func typicalDelay(r *Run, t int) float64 {
	own := &r.Net.Transitions[t]
	if own.Kind == delay.Exponential {
		r.Reset()
		for _, place := range own.Args[0].Reads {
			r.Tokens[place] = max(r.Tokens[place], 1)
		}
		return 1 / max(r.Rate(t), 1e-300)
	}
	if r.delays[t] == nil {
		return 0
	}
	const draws = 9
	sample := make([]float64, draws)
	for i := range sample {
		sample[i] = r.delays[t].Sample(r.random)
	}
	slices.Sort(sample)
	return sample[draws/2]
}
