package stateclass

import (
	"errors"
	"slices"

	"ramify/solvers/delay"
	"ramify/solvers/markov"
	"ramify/solvers/petri"
	"ramify/solvers/stateclass/internal/zone"
)

// arrive returns the discrete state in the present marking. Timers that are not among kept start now.
func (s *solver) arrive(x discreteState, kept []timer) discreteState {
	x.marking = s.presentMarking()
	x.timers = make([]timer, 0, len(kept)+2)
	for t := 0; t < len(s.Net.Transitions) && !x.marking.stopped; t++ {
		if s.Net.Transitions[t].Kind == delay.Exponential || !s.state.Enabled(t) {
			continue
		}
		if i := slices.IndexFunc(kept, func(old timer) bool { return old.transition == t }); i >= 0 {
			x.timers = append(x.timers, kept[i])
		} else if law := s.lawOf(t); law.stages > 0 {
			x.timers = append(x.timers, timer{transition: t, law: law, start: never})
		} else {
			x.timers = append(x.timers, timer{transition: t, law: law, start: x.now})
		}
	}
	return x
}

func (s *solver) fire(x discreteState, transition int) discreteState {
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
func (s *solver) due(x *discreteState) (choices []petri.Choice) {
	for _, t := range x.timers {
		if t.law.fixed && t.start.plus(t.law.end) == x.now {
			choices = append(choices, petri.Choice{Transition: t.transition})
		}
	}
	copy(s.state.Tokens, x.marking.tokens)
	return s.state.Contend(choices)
}

// One instant may see this many discrete states.
const maxAtOnce = 100_000

// settle fires all that is due, and gives a move its outcomes. Running lists the
// timers from before. Each outcome is led back to the start after one unit of
// time, so the long run of that chain gives its chance, loops and all.
func (s *solver) settle(m *move, first discreteState, running []timer) {
	all := []discreteState{first}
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
		if len(all) > maxAtOnce {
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
		s.algebra.Work += workPerVanishing * len(all)
	}
	for i, x := range all {
		for _, choice := range choices[i] {
			m.firings = append(m.firings, petri.Choice{Transition: choice.Transition, Share: choice.Share * visits[i]})
		}
		if len(choices[i]) == 0 {
			cut := slices.DeleteFunc(slices.Clone(running), func(t timer) bool {
				return !t.law.hasDensity() || slices.Contains(x.timers, t)
			})
			m.outcomes = append(m.outcomes, outcome{step: s.canonical(x), chance: visits[i], cut: cut, at: x.now})
		}
	}
}

// begin returns the outcomes of what is due at time 0, which is now.
func (s *solver) begin(now, origin instant) []outcome {
	s.opening = move{}
	s.state.Reset()
	start := discreteState{now: now, origin: origin, epochs: now.epoch + 1, startKept: now.epoch == 1}
	s.settle(&s.opening, s.arrive(start, nil), nil)
	return s.opening.outcomes
}

func (s *solver) wait(x *discreteState) *waiting {
	if x.waiting != nil {
		return x.waiting
	}
	later := *x
	later.now = instant{epoch: x.epochs}
	later.epochs = x.epochs + 1
	w := &waiting{step: s.canonical(later)}
	copy(s.state.Tokens, x.marking.tokens)
	for t := 0; t < len(s.Net.Transitions) && !x.marking.stopped; t++ {
		if s.Net.Transitions[t].Kind == delay.Exponential && s.state.Enabled(t) && s.state.Rate(t) > 0 {
			w.moves = append(w.moves, &move{transition: t, rate: s.state.Rate(t) * s.scale.unit})
		}
	}
	for i := range w.to.timers {
		t := &w.to.timers[i]
		if !t.law.fixed {
			w.moves = append(w.moves, &move{transition: t.transition, rate: t.law.rate, timer: t})
			continue
		}
		// Of the fixed timers that count from one epoch, only the first to end can be next.
		k := slices.IndexFunc(w.moves, func(m *move) bool { return m.fixed() && m.due.epoch == t.start.epoch })
		if k >= 0 {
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
		m.outcomes = []outcome{{step: s.canonical(x), chance: 1}}
	default:
		m.firings = []petri.Choice{{Transition: m.transition, Share: 1}}
		s.settle(m, s.fire(x, m.transition), slices.DeleteFunc(slices.Clone(x.timers), func(t timer) bool {
			return t.transition == m.transition
		}))
	}
	return m.outcomes
}

// confine keeps the last instant of a zone within every timer's end and the horizon.
func (s *solver) confine(x *discreteState, z zone.Zone) (zone.Zone, bool) {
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
	if ok && max(z.Most(0, last), -z.Most(0, last)) > maxTicks {
		s.err = errDrift
	}
	return z, ok
}
