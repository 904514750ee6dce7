package stateclass

import (
	"encoding/binary"
	"math"
	"slices"

	"ramify/solvers/petri"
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

// discreteState is all of a class but its density.
type discreteState struct {
	marking *marking
	timers  []timer
	// now is the last firing, and origin is where the age is counted from.
	now, origin instant
	epochs      int
	// startKept is set while epoch 1 is the start of the net, in an analysis that keeps this apart from the origin.
	startKept bool

	waiting *waiting
}

// step leads to a discrete state whose epochs have been renumbered.
type step struct {
	to *discreteState
	// drop lists the epochs that are forgotten, falling; shift then moves each that is left.
	drop  []int
	shift []int64
}

// waiting is a discrete state with a new last epoch for any time before the next firing.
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
	s.algebra.Work += workPerMarking + len(key) + workPerTransition*len(s.Net.Transitions)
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

func (x *discreteState) key() string {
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
func (x *discreteState) regenerates() bool {
	return !slices.ContainsFunc(x.timers, func(t timer) bool {
		return t.start != never && t.start.epoch != x.now.epoch
	})
}

// canonical forgets the epochs that are not used, and puts each of the others at the
// origin or else at its earliest use, so that equal discrete states are found equal.
func (s *solver) canonical(x discreteState) (result step) {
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
	result.to = s.discreteStates[key]
	if result.to == nil {
		result.to = &x
		s.discreteStates[key] = &x
	}
	if x.now.offset > maxTicks {
		s.err = errDrift
	}
	s.algebra.Work += workPerDiscreteState
	return result
}

var errDrift = refuse("a delay without an end outlasts too many others")

func (m *move) fixed() bool      { return m.transition < 0 }
func (m *move) hasDensity() bool { return m.timer != nil && m.timer.law.hasDensity() }
