package markov

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"ramify/internal/parallel"
)

// projection is the uniformised chain on some states that can be left. What leaves them is only counted.
//
// It stops stepping in the quasi-steady state. If one step multiplies every probability by a factor from a to b, then
// so does each later step, since the matrix has no negative entry (Collatz 1942). So m more steps multiply each by a
// factor from aᵐ to bᵐ, which keeps the relative accuracy of the least.
type projection struct {
	// states lists those that are kept, and total is the number of all.
	states []int32
	total  int
	pace   float64
	// into has, for each state, the states that lead to it and the probability of that in one step.
	into Rows[float64]
	stay []float64
	// held is each reward in the states that are kept, and passed is what a step passes on of it for good. The last
	// reward is 1 in the states that are left out.
	held, passed []sparse
	// gone is what has been passed on so far.
	gone []float64

	p, next []float64
	steps   int
	// budget limits the multiplications.
	budget float64
	// stays, if it is set, sums the distributions, each times the probability that its step comes within mean steps.
	stays []float64
	mean  float64

	// Once it has settled, the distribution is p times factor, and each step multiplies that by ratio.
	isSettled, hasLeapt bool
	factor, ratio       float64
	stayFactor          float64
	heldNow, passedNow  []float64
	// drift bounds the relative error of that.
	drift   float64
	reached int
}

// sparse is a vector with few entries.
type sparse struct {
	at     []int32
	values []float64
}

func (s *sparse) add(at int, x float64) {
	if x != 0 {
		s.at = append(s.at, int32(at))
		s.values = append(s.values, x)
	}
}

// fill gives a vector with many entries all of them, which is quicker to multiply.
func (s *sparse) fill(length int) {
	if len(s.at) < length/4 {
		return
	}
	all := make([]float64, length)
	for i, at := range s.at {
		all[at] = s.values[i]
	}
	*s = sparse{values: all}
}

func (s *sparse) dot(p []float64) (sum float64) {
	if len(s.values) > len(s.at) {
		return floats.Dot(s.values, p)
	}
	for i, at := range s.at {
		sum += p[at] * s.values[i]
	}
	return sum
}

func newProjection(c *Chain, exits []float64, q Rewards, keeps func(state int) bool) *projection {
	n := len(q.Of)
	s := &projection{
		total: c.States(), pace: 1e-150, factor: 1, reached: -1,
		held: make([]sparse, n+1), passed: make([]sparse, n+1), gone: make([]float64, n+1),
		heldNow: make([]float64, n+1), passedNow: make([]float64, n+1),
	}
	places := slices.Repeat([]int32{-1}, c.States())
	for state, exit := range exits {
		if exit > 0 && keeps(state) {
			s.states = append(s.states, int32(state))
			s.pace = max(s.pace, paceMargin*exit)
			continue
		}
		for i, reward := range q.Of {
			s.gone[i] += c.Initial[state] * reward[state]
		}
	}
	sortByLinks(c, s.states)
	for place, state := range s.states {
		places[state] = int32(place)
		s.p = append(s.p, c.Initial[state])
	}
	s.next = make([]float64, len(s.p))
	leaving := make([]float64, n+1)
	for place, state := range s.states {
		s.stay = append(s.stay, 1-exits[state]/s.pace)
		clear(leaving)
		targets, rates := c.row(int(state))
		for k, target := range targets {
			if places[target] < 0 && exits[target] > 0 {
				leaving[n] += rates[k]
			}
			for i := 0; i < n && exits[target] == 0; i++ {
				leaving[i] += rates[k] * q.Of[i][target]
			}
		}
		for i, rate := range leaving {
			s.passed[i].add(place, rate/s.pace)
		}
		for i, reward := range q.Of {
			s.held[i].add(place, reward[state])
		}
	}
	for i := range s.held {
		s.held[i].fill(len(s.p))
		s.passed[i].fill(len(s.p))
	}
	s.transpose(c, places)
	return s
}

// sortByLinks orders each block of some states by how many of the others lead to them. The processor then foresees
// where each sum of a step ends.
func sortByLinks(c *Chain, states []int32) {
	links := make([]int32, c.States())
	for _, state := range states {
		targets, _ := c.row(int(state))
		for _, target := range targets {
			links[target]++
		}
	}
	for block := range slices.Chunk(states, statesPerBlock) {
		slices.SortStableFunc(block, func(a, b int32) int { return cmp.Compare(links[a], links[b]) })
	}
}

// transpose lists the transitions among the kept states by their targets, so that each core can sum its own.
func (s *projection) transpose(c *Chain, places []int32) {
	each := func(visit func(from, to int32, rate float64)) {
		for place, state := range s.states {
			targets, rates := c.row(int(state))
			for k, target := range targets {
				if places[target] >= 0 {
					visit(int32(place), places[target], rates[k])
				}
			}
		}
	}
	ends := make([]int32, len(s.states))
	each(func(_, to int32, _ float64) { ends[to]++ })
	count := int32(0)
	for place, own := range ends {
		ends[place] = count
		count += own
	}
	s.into = Rows[float64]{Ends: ends, To: make([]int32, count), Rate: make([]float64, count)}
	each(func(from, to int32, rate float64) {
		s.into.To[ends[to]] = from
		s.into.Rate[ends[to]] = rate / s.pace
		ends[to]++
	})
}

func (s *projection) solve(ctx context.Context, q Rewards) (*Earnings, error) {
	end := slices.Max(q.Times)
	s.mean = s.pace * end
	if s.mean > maxSteps {
		return nil, tooManySteps(s.total, end, s.mean)
	}
	if q.WithStays {
		s.stays = make([]float64, len(s.p))
	}
	series := series{pace: s.pace, parts: 1, size: len(s.gone), links: len(s.into.To) + len(s.p), walker: s}
	samples, err := series.sum(ctx, q.Times)
	if err != nil {
		return nil, err
	}
	e := &Earnings{Samples: samples, Method: Uniformisation, Kept: len(s.states), Error: s.drift}
	if s.isSettled {
		e.Method += " up to the quasi-steady state"
	}
	if q.WithStays {
		e.Stays = make([]float64, s.total)
		for place, state := range s.states {
			e.Stays[state] = (s.stays[place] + s.stayFactor*s.p[place]) / s.pace
		}
	}
	return e, nil
}

// Rounding alone spreads the factors of a step so far. Over the greatest number of steps that makes an error of 1e-6.
const roundingSpread, maxSteps = 2e-15, 1e9

func (s *projection) observe(seen jet) {
	for i := range s.gone {
		if !s.isSettled {
			s.heldNow[i] = s.held[i].dot(s.p)
			s.passedNow[i] = s.passed[i].dot(s.p)
		}
		seen[0][i] = s.gone[i] + s.factor*s.heldNow[i]
	}
}

func (s *projection) hasSpread() bool {
	if s.isSettled {
		return true
	}
	// Counting is as dear as a step, and matters only once the last time's sum may end.
	if float64(s.steps) < s.mean {
		return false
	}
	before := s.reached
	s.reached = jet{s.p}.support()
	return s.reached == before
}

// Whether the chain has settled is asked after so many steps.
const stepsPerCheck = 64

func (s *projection) advance() error {
	floats.AddScaled(s.gone, s.factor, s.passedNow)
	weight := s.chanceOfLaterStep()
	s.steps++
	if s.isSettled {
		if !s.hasLeapt {
			s.stayFactor += weight * s.factor
		}
		s.factor *= s.ratio
		return nil
	}
	if float64(s.steps)*float64(len(s.into.To)+len(s.p)) > s.budget {
		return tooManySteps(s.total, s.mean/s.pace, s.mean)
	}
	s.step(weight)
	if s.steps%stepsPerCheck == 0 && s.settle() {
		return nil
	}
	s.p, s.next = s.next, s.p
	return nil
}

// leap sums the steps in closed form. With N the Poisson number, k the steps so far, r the ratio and α = 1 − r,
//
//	E r^(N−k) = e^−y, with y = α·mean + k·ln r;
//	G₁ = E Σ rʲ, for j < N − k, is (1 − e^−y)/α;
//	G₂ = E Σ Σ rⁱ, for i < j < N − k, is (mean − k − G₁)/α.
//
// They are written so that nothing cancels where α is tiny.
func (s *projection) leap(mean float64, value, sum []float64) bool {
	if !s.isSettled {
		return false
	}
	k := float64(s.steps)
	alpha := 1 - s.ratio
	psi := 0.5 + alpha/3 + alpha*alpha/4 // (−ln(r)/α − 1)/α
	if math.Abs(alpha) > smallArgument {
		psi = (-math.Log1p(-alpha)/alpha - 1) / alpha
	}
	u := mean - k*(1+alpha*psi)
	y := alpha * u
	phi := 0.5 - y/6 + y*y/24 // (e^−y − 1 + y)/y²
	once := u * (1 - y*phi)
	if math.Abs(y) > smallArgument {
		phi = (math.Expm1(-y) + y) / (y * y)
		once = -math.Expm1(-y) / alpha
	}
	twice := k*psi + u*u*phi
	for i, gone := range s.gone {
		value[i] = gone + s.factor*(s.heldNow[i]*math.Exp(-y)+s.passedNow[i]*once)
		sum[i] += (mean-k)*gone + s.factor*(s.heldNow[i]*once+s.passedNow[i]*twice)
	}
	// The last time is the first to leap.
	if !s.hasLeapt {
		s.stayFactor += s.factor * once
		s.hasLeapt = true
	}
	return true
}

// Below this, three terms of a series are right to 1e-12, and above it the closed form is.
const smallArgument = 1e-4

// chanceOfLaterStep is the probability that the Poisson clock ticks once more by the last time.
func (s *projection) chanceOfLaterStep() float64 {
	// The Poisson distribution has less than 1e-22 so many standard deviations below its mean.
	const deviations = 10
	if s.stays == nil || float64(s.steps) < s.mean-deviations*math.Sqrt(s.mean) {
		return 1
	}
	return mathext.GammaIncReg(float64(s.steps+1), s.mean)
}

// A step is shared among the cores in blocks of so many states, if it has the links to outweigh waking them.
const statesPerBlock, linksWorthSharing = 4096, 60_000

// step sets next = p·P, and adds a multiple of p to the stays.
func (s *projection) step(weight float64) {
	stepStates := func(from, to int) {
		s.stepBlock(from, to)
		if s.stays != nil {
			floats.AddScaled(s.stays[from:to], weight, s.p[from:to])
		}
	}
	if len(s.into.To) < linksWorthSharing {
		stepStates(0, len(s.p))
		return
	}
	parallel.Each((len(s.p)+statesPerBlock-1)/statesPerBlock, func(block int) {
		stepStates(block*statesPerBlock, min((block+1)*statesPerBlock, len(s.p)))
	})
}

func (s *projection) stepBlock(from, to int) {
	p := s.p
	sources := s.into.To
	moves := s.into.Rate[:len(sources)]
	next, own, stay := s.next[from:to], p[from:to], s.stay[from:to]
	link, _ := s.into.span(from)
	for i, end := range s.into.Ends[from:to] {
		sum := own[i] * stay[i]
		for ; link < int(end); link++ {
			sum += p[sources[link]] * moves[link]
		}
		if sum < tiny {
			sum = 0
		}
		next[i] = sum
	}
}

// settle reports whether the step just made has multiplied all probabilities by so nearly one factor that the rest can
// be taken to do the same.
func (s *projection) settle() bool {
	least, most := math.Inf(1), 0.0
	for state, p := range s.p {
		if p > 0 || s.next[state] > 0 {
			ratio := s.next[state] / p
			least = min(least, ratio)
			most = max(most, ratio)
		}
	}
	// The sum of the last time ends within so many standard deviations of its mean.
	const deviations = 40
	remaining := max(s.mean+deviations*(math.Sqrt(s.mean)+deviations)-float64(s.steps), 1)
	drift := math.Expm1(remaining * (most - least + rounding) / least / 2)
	if most == 0 || !(drift <= max(boundedError, remaining*roundingSpread/2)) {
		return false
	}
	s.isSettled = true
	s.ratio = (least + most) / 2
	s.factor = s.ratio
	s.drift = drift
	return true
}
