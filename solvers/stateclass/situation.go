package stateclass

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"ramify/solvers/delay"
	"ramify/solvers/markov"
	"ramify/solvers/petri"
	"ramify/solvers/stateclass/internal/zone"
)

// instant lies so many ticks after an epoch, which is a variable of the zone.
type instant struct {
	epoch  int
	offset int64
}

func (i instant) plus(ticks int64) instant { return instant{i.epoch, i.offset + ticks} }

// never is the start of a timer that needs none, and the origin if no age is kept.
var never = instant{epoch: -1}

type timer struct {
	transition int
	law        *law
	stage      int32
	start      instant
}

type marking struct {
	id      int
	tokens  []float64
	stopped bool
	values  []float64 // of the measures, once they are needed
}

// situation is all of a class but its density.
type situation struct {
	marking *marking
	timers  []timer
	// now is the last firing, and origin is where the age is counted from.
	now, origin instant
	epochs      int
	// startKept is set while epoch 1 is the start of the net, in an analysis that keeps this apart from the origin.
	startKept bool

	waiting *waiting
}

// step leads to a situation whose epochs have been renumbered.
type step struct {
	to *situation
	// drop lists the epochs that are forgotten, falling; shift then moves each that is left.
	drop  []int
	shift []int64
}

// waiting is a situation with a new last epoch for any time before the next firing.
type waiting struct {
	step
	rate  float64
	moves []*move
}

// move is one way for the waiting to end: at a rate, by a spread timer, or when fixed ones are due.
type move struct {
	transition int
	rate       float64
	timer      *timer
	due        instant

	outcomes []outcome
	// firings holds how often each transition fires in it, on average.
	firings []petri.Choice
}

// outcome is where a move has led once nothing more is due.
type outcome struct {
	step
	chance float64
	// cut lists the spread timers that ended without firing, at the given instant.
	cut []timer
	at  instant
}

func (s *solver) presentMarking() *marking {
	key := make([]byte, 0, len(s.state.Tokens))
	for _, count := range s.state.Tokens {
		key = binary.AppendUvarint(key, uint64(count))
	}
	m := s.markings[string(key)]
	if m == nil {
		m = &marking{id: len(s.markings), tokens: slices.Clone(s.state.Tokens), stopped: s.state.Stopped()}
		s.markings[string(key)] = m
	}
	s.algebra.Work += 50 + len(key) + 4*len(s.Net.Transitions)
	return m
}

func (s *solver) values(m *marking) []float64 {
	if m.values == nil {
		copy(s.state.Tokens, m.tokens)
		for i := range s.Measures {
			m.values = append(m.values, s.state.Measure(&s.Measures[i]))
		}
	}
	return m.values
}

func (x *situation) key() string {
	key := make([]byte, 0, 64)
	add := func(numbers ...int64) {
		for _, n := range numbers {
			key = binary.AppendVarint(key, n)
		}
	}
	add(int64(x.marking.id), int64(x.now.epoch), x.now.offset, int64(x.origin.epoch))
	if x.startKept {
		add(-1)
	}
	for _, t := range x.timers {
		add(int64(t.transition), int64(t.law.id), int64(t.stage), int64(t.start.epoch), t.start.offset)
	}
	return string(key)
}

// regenerates reports whether every timer has run for a known time.
func (x *situation) regenerates() bool {
	return !slices.ContainsFunc(x.timers, func(t timer) bool {
		return t.start != never && t.start.epoch != x.now.epoch
	})
}

// tidy forgets the epochs that are not used, and puts each of the others at the
// origin or else at its earliest use, so that equal situations are found equal.
func (s *solver) tidy(x situation) (result step) {
	x.timers = slices.Clone(x.timers)
	x.waiting = nil
	uses := []*instant{&x.now, &x.origin}
	for i := range x.timers {
		uses = append(uses, &x.timers[i].start)
	}
	for epoch := range x.epochs {
		base := int64(math.MaxInt64)
		for _, use := range uses {
			if use.epoch == epoch {
				base = min(base, use.offset)
			}
		}
		if x.origin.epoch == epoch {
			base = x.origin.offset
		} else if base == math.MaxInt64 {
			result.drop = slices.Insert(result.drop, 0, epoch)
			x.startKept = x.startKept && epoch != 1
			continue
		}
		for _, use := range uses {
			if use.epoch == epoch {
				*use = instant{len(result.shift), use.offset - base}
			}
		}
		result.shift = append(result.shift, base)
	}
	x.epochs = len(result.shift)
	key := x.key()
	result.to = s.situations[key]
	if result.to == nil {
		result.to = &x
		s.situations[key] = &x
	}
	if x.now.offset > mostTicks {
		s.err = errDrift
	}
	s.algebra.Work += 100
	return result
}

var errDrift = refuse("a delay without an end outlasts too many others")

// arrive returns the situation in the present marking. Timers that are not among kept start now.
func (s *solver) arrive(x situation, kept []timer) situation {
	x.marking = s.presentMarking()
	x.timers = make([]timer, 0, len(kept)+2)
	for t := 0; t < len(s.Net.Transitions) && !x.marking.stopped; t++ {
		if s.Net.Transitions[t].Kind == delay.Exponential || !s.state.Enabled(t) {
			continue
		}
		if i := slices.IndexFunc(kept, func(old timer) bool { return old.transition == t }); i >= 0 {
			x.timers = append(x.timers, kept[i])
		} else if law := s.lawOf(t); law.stages > 0 {
			x.timers = append(x.timers, timer{transition: t, law: law, stage: 0, start: never})
		} else {
			x.timers = append(x.timers, timer{transition: t, law: law, stage: 0, start: x.now})
		}
	}
	return x
}

func (s *solver) fire(x situation, transition int) situation {
	var kept []timer
	copy(s.state.Tokens, x.marking.tokens)
	s.state.Fire(transition, func() {
		for _, t := range x.timers {
			if t.transition != transition && s.state.Enabled(t.transition) {
				kept = append(kept, t)
			}
		}
	})
	return s.arrive(x, kept)
}

// due returns what fires now, with the chance of each.
func (s *solver) due(x *situation) (choices []petri.Choice) {
	for _, t := range x.timers {
		if t.law.fixed && t.start.plus(t.law.end) == x.now {
			choices = append(choices, petri.Choice{Transition: t.transition})
		}
	}
	copy(s.state.Tokens, x.marking.tokens)
	return s.state.Contend(choices)
}

// One instant may see this many situations.
const mostAtOnce = 100_000

// settle fires all that is due, and gives a move its outcomes. Running lists the
// timers from before. Each outcome is led back to the start after one unit of
// time, so the long run of that chain gives its chance, loops and all.
func (s *solver) settle(m *move, first situation, running []timer) {
	all := []situation{first}
	index := map[string]int{}
	var choices [][]petri.Choice
	var chain markov.Chain
	straight := true
	for i := 0; i < len(all) && s.fault() == nil; i++ {
		due := s.due(&all[i])
		choices = append(choices, due)
		straight = straight && len(due) <= 1
		if len(due) == 0 {
			chain.Add(0, 1)
		} else if i == 0 {
			index[first.key()] = 0
		}
		for _, choice := range due {
			next := s.fire(all[i], choice.Transition)
			key := next.key()
			if _, known := index[key]; known {
				straight = false
			} else {
				index[key] = len(all)
				all = append(all, next)
			}
			chain.Add(index[key], choice.Share)
		}
		chain.EndState()
		chain.Hold = append(chain.Hold, float64(1-min(len(due), 1)))
		if len(all) > mostAtOnce {
			s.err = refuse("more than 100,000 markings are passed at one instant")
		}
	}
	if s.fault() != nil {
		return
	}
	visits := slices.Repeat([]float64{1}, len(all))
	if !straight {
		chain.Initial = make([]float64, len(all))
		chain.Initial[0] = 1
		run, err := chain.LongRun(s.ctx)
		if trap, is := errors.AsType[*markov.TimelessError](err); is {
			var looping []int
			for _, i := range trap.States {
				for _, choice := range choices[i] {
					looping = append(looping, choice.Transition)
				}
				copy(s.state.Tokens, all[i].marking.tokens)
			}
			err = s.state.Timeless(looping, "for ever")
		}
		s.err = err
		if err != nil {
			return
		}
		visits = run.Pace
		s.algebra.Work += 200 * len(all)
	}
	for i, x := range all {
		for _, choice := range choices[i] {
			m.firings = append(m.firings, petri.Choice{Transition: choice.Transition, Share: choice.Share * visits[i]})
		}
		if len(choices[i]) == 0 {
			cut := slices.DeleteFunc(slices.Clone(running), func(t timer) bool {
				return !t.law.spread() || slices.Contains(x.timers, t)
			})
			m.outcomes = append(m.outcomes, outcome{step: s.tidy(x), chance: visits[i], cut: cut, at: x.now})
		}
	}
}

// begin returns the outcomes of what is due at time 0, which is now.
func (s *solver) begin(now, origin instant) []outcome {
	var m move
	s.state.Reset()
	s.settle(&m, s.arrive(situation{now: now, origin: origin, epochs: now.epoch + 1, startKept: now.epoch == 1}, nil),
		nil)
	return m.outcomes
}

func (s *solver) wait(x *situation) *waiting {
	if x.waiting != nil {
		return x.waiting
	}
	later := *x
	later.now = instant{epoch: x.epochs}
	later.epochs = x.epochs + 1
	w := &waiting{step: s.tidy(later)}
	copy(s.state.Tokens, x.marking.tokens)
	for t := 0; t < len(s.Net.Transitions) && !x.marking.stopped; t++ {
		if s.Net.Transitions[t].Kind == delay.Exponential && s.state.Enabled(t) && s.state.Rate(t) > 0 {
			w.moves = append(w.moves, &move{transition: t, rate: s.state.Rate(t) * s.ruler.unit})
		}
	}
	for i := range w.to.timers {
		t := &w.to.timers[i]
		if !t.law.fixed {
			w.moves = append(w.moves, &move{transition: t.transition, rate: t.law.rate, timer: t})
		} else if k := slices.IndexFunc(w.moves, func(m *move) bool {
			return m.fixed() && m.due.epoch == t.start.epoch
		}); k >= 0 {
			w.moves[k].due.offset = min(w.moves[k].due.offset, t.start.offset+t.law.end)
		} else {
			w.moves = append(w.moves, &move{transition: -1, due: t.start.plus(t.law.end)})
		}
	}
	for _, m := range w.moves {
		w.rate += m.rate
	}
	x.waiting = w
	return w
}

func (m *move) fixed() bool  { return m.transition < 0 }
func (m *move) spread() bool { return m.timer != nil && m.timer.law.spread() }

// outcomes is called only for a move that can happen, so a fault in one that cannot is none.
func (s *solver) outcomes(w *waiting, m *move) []outcome {
	switch x := *w.to; {
	case m.outcomes != nil:
	case m.fixed():
		x.now = m.due
		x.epochs--
		s.settle(m, x, x.timers)
	case m.timer != nil && m.timer.stage+1 < m.timer.law.stages:
		x.timers = slices.Clone(x.timers)
		x.timers[slices.Index(x.timers, *m.timer)].stage++
		m.outcomes = []outcome{{step: s.tidy(x), chance: 1}}
	default:
		m.firings = []petri.Choice{{Transition: m.transition, Share: 1}}
		s.settle(m, s.fire(x, m.transition), slices.DeleteFunc(slices.Clone(x.timers), func(t timer) bool {
			return t.transition == m.transition
		}))
	}
	return m.outcomes
}

// confine keeps the last instant of a zone within every timer's end and the horizon.
func (s *solver) confine(x *situation, z zone.Zone) (zone.Zone, bool) {
	last := z.Size() - 1
	ok := true
	if x.origin != never {
		z, ok = z.Limit(last, x.origin.epoch, s.horizon)
	}
	for _, t := range x.timers {
		if ok && t.law.end != zone.Infinite {
			z, ok = z.Limit(last, t.start.epoch, t.start.offset+t.law.end)
		}
	}
	if ok && max(z.Most(0, last), -z.Most(0, last)) > mostTicks {
		s.err = errDrift
	}
	return z, ok
}
