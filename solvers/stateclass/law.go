package stateclass

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"ramify/internal/figure"
	"ramify/solvers/delay"
	"ramify/solvers/petri"
	"ramify/solvers/stateclass/internal/density"
	"ramify/solvers/stateclass/internal/zone"
)

// timeScale turns times into whole ticks, so that sums which are equal on paper are equal.
type timeScale struct {
	perUnit *big.Rat
	// tick is the length of a tick in the algebra's unit, and unit that of the
	// algebra's unit in the net's.
	tick, unit float64
	known      map[float64]int64
	err        error
}

const (
	// The longest delay or time is about so many ticks, all of which a float64 holds exactly.
	longestTicks = 1 << 51
	// No instant lies beyond this tick, so that the sum of a few of them fits an int64.
	maxTicks = 1 << 58
	// A delay that depends on the marking may grow to so many times its first length.
	roomToGrow = 8
	// The ticks divide fractions whose common denominator, apart from twos and fives, is at most this.
	maxDenominator = 1e6
	// A time may miss its tick by this share of itself, and the width of a delay by this share of the width.
	timeTolerance  = 1e-9
	widthTolerance = 1e-7
	// An expolynomial that ends this late has no end.
	endless = 1e50
)

func varies(t *petri.Transition) bool {
	return slices.ContainsFunc(t.Args, func(n petri.Number) bool { return n.Reads != nil })
}

func ends(d *delay.Delay) (times []float64) {
	if d.Kind == delay.Deterministic {
		return d.Args
	}
	for _, term := range d.Terms {
		times = append(times, term.From, term.To)
	}
	return slices.DeleteFunc(times, func(t float64) bool { return t >= endless })
}

func newTimeScale(net *petri.Net, slots, times []float64) *timeScale {
	state := net.Start(slots)
	longest := slices.Max(append([]float64{0}, times...))
	var denominators []int64
	for i := range net.Transitions {
		if t := &net.Transitions[i]; t.Kind != delay.Exponential {
			d := state.Delay(i)
			room := 1.0
			if varies(t) {
				room = roomToGrow
				denominators = append(denominators, 3, 7, 9)
			}
			for _, x := range ends(&d) {
				longest = max(longest, room*x)
				denominators = append(denominators, int64(delay.Denominator(x, maxDenominator)))
			}
		}
	}
	for _, t := range times[:min(len(times), 100)] {
		denominators = append(denominators, int64(delay.Denominator(t, 1e3)))
	}
	// Powers of ten follow, so only the other factors count.
	common := int64(1)
	for _, q := range slices.Compact(slices.Sorted(slices.Values(denominators))) {
		for _, prime := range []int64{2, 5} {
			for q%prime == 0 {
				q /= prime
			}
		}
		next := common * (q / new(big.Int).GCD(nil, nil, big.NewInt(common), big.NewInt(q)).Int64())
		if next <= maxDenominator {
			common = next
		}
	}
	if longest < 1e-100 {
		longest = 1
	}
	r := &timeScale{known: map[float64]int64{}, tick: 1.0 / longestTicks}
	powerOfTen := int(math.Floor(math.Log10(longestTicks / longest / float64(common))))
	r.perUnit, _ = new(big.Rat).SetString(fmt.Sprintf("%de%d", common, powerOfTen))
	perUnit, _ := r.perUnit.Float64()
	r.unit = longestTicks / perUnit
	return r
}

// nearest returns the tick of a time, and by what share it misses it.
func (r *timeScale) nearest(x float64) (ticks int64, miss float64) {
	if x/r.unit/r.tick > maxTicks {
		return maxTicks, 1
	}
	exact := new(big.Rat).SetFloat64(x)
	if q := delay.Denominator(x, 1e10); q > 1 && x*q < 1e15 {
		exact.SetFrac64(int64(math.Round(x*q)), int64(q))
	}
	exact.Mul(exact, r.perUnit).Add(exact, big.NewRat(1, 2))
	ticks = new(big.Int).Quo(exact.Num(), exact.Denom()).Int64()
	return ticks, math.Abs(r.time(ticks)-x) / max(x, 1e-300)
}

func (r *timeScale) ticks(x float64) int64 {
	ticks, known := r.known[x]
	if !known {
		var miss float64
		ticks, miss = r.nearest(x)
		if miss > timeTolerance {
			r.err = refuse("a time of %s is too unlike the others in length", figure.Plain(x))
		}
		r.known[x] = ticks
	}
	return ticks
}

func (r *timeScale) time(ticks int64) float64 { return float64(ticks) * r.tick * r.unit }

// law is a delay that is not plainly exponential: fixed, in stages, or spread.
type law struct {
	id int32
	// end is its greatest length, and its only one if it is fixed.
	end   int64
	fixed bool
	// A law of exponential stages needs no start, as the stage is all its memory.
	stages int32
	rate   float64
	// spans are where a spread law has a density.
	spans [][2]int64
	density.Law
}

func (l *law) hasDensity() bool { return l.spans != nil }

// lawOf returns the law of a transition in the present marking.
func (s *solver) lawOf(transition int) *law {
	if s.fixedLaws[transition] != nil {
		return s.fixedLaws[transition]
	}
	d := s.state.Delay(transition)
	key := fmt.Sprint(d.Kind, d.Args)
	if s.laws[key] == nil {
		s.laws[key] = s.newLaw(&d)
	}
	if !varies(&s.Net.Transitions[transition]) {
		s.fixedLaws[transition] = s.laws[key]
	}
	return s.laws[key]
}

func (s *solver) newLaw(d *delay.Delay) *law {
	l := &law{id: int32(len(s.laws)), end: zone.Infinite}
	unit := s.scale.unit
	var terms []density.Term
	for _, t := range d.Terms {
		own := density.Term{
			From:   s.scale.ticks(t.From),
			To:     zone.Infinite,
			Factor: t.Factor * math.Pow(unit, t.Power+1),
			Decay:  t.Decay * unit,
			Power:  int(t.Power),
		}
		if t.To < endless || t.Decay <= 0 {
			own.To = s.scale.ticks(t.To)
		}
		width := t.To - t.From
		if own.To != zone.Infinite && math.Abs(s.scale.time(own.To-own.From)-width) > widthTolerance*width {
			s.err = refuse("a delay from %s to %s is too narrow beside the others", figure.Full(t.From),
				figure.Full(t.To))
		} else if t.Factor != 0 {
			terms = append(terms, own)
		}
	}
	slices.SortStableFunc(terms, func(a, b density.Term) int { return cmp.Compare(a.From, b.From) })
	for _, t := range terms {
		if last := len(l.spans) - 1; last >= 0 && t.From <= l.spans[last][1] {
			l.spans[last][1] = max(l.spans[last][1], t.To)
		} else {
			l.spans = append(l.spans, [2]int64{t.From, t.To})
		}
	}
	// Without probabilities, any delay that may end at any time behaves as an exponential one.
	endsAnyTime := terms == nil || l.spans[0] == [2]int64{0, zone.Infinite}
	hasNoMass := terms == nil && d.Terms != nil
	switch {
	case d.Kind == delay.Deterministic:
		l.fixed = true
		l.end = s.scale.ticks(d.Args[0])
	case s.zonesOnly && endsAnyTime || hasNoMass:
		l.stages = 1
		l.rate = 1
		l.spans = nil
	case d.Kind == delay.Exponential:
		l.stages = 1
		l.rate = d.Args[0] * unit
	case d.Kind == delay.Erlang:
		l.stages = int32(d.Args[0])
		l.rate = d.Args[1] * unit
	default:
		l.end = l.spans[len(l.spans)-1][1]
		if !s.zonesOnly {
			l.Law = s.algebra.Law(terms)
		}
	}
	return l
}
