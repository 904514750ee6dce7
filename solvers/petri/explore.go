package petri

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/internal/suggest"
	"ramify/solvers/delay"
)

// maxWords limits the memory of the markings themselves, to 1 GiB.
const maxWords = 1 << 27

// SizeError says that the markings are too many to list.
type SizeError struct {
	// Growing lists places that are proven to grow without bound. If there are
	// none, Count markings were found and there are more.
	Growing []int
	// Pump is the sequence that adds to them each time round.
	Pump  []int
	Count int

	text string
}

func (e *SizeError) Error() string { return e.text }

// explorer lists markings breadth first.
type explorer struct {
	state *State
	store *store
	limit int
	// timed is set if delays and priorities count.
	timed bool
	// Each marking was first reached from its parent, by a transition.
	parents, via []int32
	least, most  []float64
}

func newExplorer(s *State, limit int, timed bool) *explorer {
	s.Reset()
	e := &explorer{
		state:   s,
		store:   newStore(s.Tokens),
		limit:   limit,
		timed:   timed,
		parents: []int32{-1},
		via:     []int32{-1},
		least:   slices.Clone(s.Tokens),
		most:    slices.Clone(s.Tokens),
	}
	e.store.add(s.Tokens)
	return e
}

// run visits each marking in order. It asks what fires there, and tells where each leads.
func (e *explorer) run(ctx context.Context, choose func(number int) []Choice, led func(targets []int32)) error {
	s := e.state
	here := make([]float64, len(s.Tokens))
	targets := []int32{}
	for number := 0; number < e.store.count; number++ {
		if number%1024 == 0 {
			progress.Report(ctx,
				float64(number)/float64(e.store.count+number/8+1)*min(float64(number)/float64(e.limit)*4, 1))
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		e.store.load(number, here)
		copy(s.Tokens, here)
		targets = targets[:0]
		for _, choice := range choose(number) {
			s.Fire(choice.Transition, nil)
			target, fresh := e.store.add(s.Tokens)
			targets = append(targets, int32(target))
			if fresh && s.Err == nil {
				if err := e.admit(number, choice.Transition); err != nil {
					return err
				}
			}
			copy(s.Tokens, here)
		}
		if s.Err != nil {
			return s.Err
		}
		led(targets)
	}
	return nil
}

// admit takes note of the new marking that the state is in.
func (e *explorer) admit(parent, transition int) error {
	e.parents = append(e.parents, int32(parent))
	e.via = append(e.via, int32(transition))
	record, net := false, e.state.Net
	for place, count := range e.state.Tokens {
		if count < e.least[place] {
			e.least[place] = count
		} else if count > e.most[place] {
			// A place that grows for ever sets records at all sizes, so few need be looked into.
			record = record || count <= 16 || bits.Len(uint(count)) > bits.Len(uint(e.most[place]))
			e.most[place] = count
		}
	}
	if record {
		if err := e.findPump(); err != nil {
			return err
		}
	}
	if e.store.count > e.limit || len(e.store.words) > maxWords || record && slices.Max(e.most) > MostTokens {
		fullest := slices.Index(e.most, slices.Max(e.most))
		return &SizeError{
			Count: e.store.count - 1,
			text: fmt.Sprintf("the net has more than %s markings, in which %s has held up to %s tokens",
				figure.Count(e.store.count-1), net.Places[fullest].Name, figure.Full(e.most[fullest])),
		}
	}
	return nil
}

// The search for a pump goes back so many firings. That keeps it short beside the search for markings.
const longestPump = 5000

// findPump looks on the way here for a marking that the present one covers, by a
// sequence that the extra tokens cannot disturb. That sequence repeats for ever.
func (e *explorer) findPump() error {
	net, now := e.state.Net, e.state.Tokens
	tested := make([]bool, len(now))
	earlier := make([]float64, len(now))
	test := func(places []int) {
		for _, place := range places {
			tested[place] = true
		}
	}
	test(net.Stop.Reads)
	for i := 0; e.timed && i < len(net.Transitions); i++ {
		if t := &net.Transitions[i]; t.Kind == delay.Immediate {
			test(net.tests(t))
			test(t.Changes())
		}
	}
	var pump []int
	for number := e.store.count - 1; number > 0 && len(pump) < longestPump; {
		pump = append(pump, int(e.via[number]))
		number = int(e.parents[number])
		test(net.tests(&net.Transitions[pump[len(pump)-1]]))
		e.store.load(number, earlier)
		var growing []int
		var names []string
		covers := true
		for place := 0; covers && place < len(now); place++ {
			covers = now[place] == earlier[place] || now[place] > earlier[place] && !tested[place]
			if covers && now[place] > earlier[place] {
				growing = append(growing, place)
				names = append(names, net.Places[place].Name)
			}
		}
		if covers {
			slices.Reverse(pump)
			return &SizeError{
				Growing: growing,
				Pump:    pump,
				text:    "the net is unbounded, as tokens pile up in " + suggest.List(names),
			}
		}
	}
	return nil
}

// way returns the transitions that first led to a marking.
func (e *explorer) way(number int) (transitions []int) {
	for ; number > 0; number = int(e.parents[number]) {
		transitions = append(transitions, int(e.via[number]))
	}
	slices.Reverse(transitions)
	return transitions
}

// Reach describes the markings that can be reached when delays and priorities
// are set aside.
type Reach struct {
	Markings, Dead, Firings int
	// Least and Most bound each place.
	Least, Most []float64
	// Ends holds the first few dead markings, the nearest first.
	Ends []End
	// Unused lists the transitions that never fire.
	Unused []int
}

// End is a dead marking with a shortest way to it.
type End struct {
	Tokens []float64
	Way    []int
}

// So many dead markings are kept with their ways, which is as many as a person would replay.
const endsKept = 20

// Explore lists up to limit markings. With a *SizeError it returns what it had
// found by then.
func Explore(ctx context.Context, s *State, limit int) (*Reach, error) {
	e := newExplorer(s, limit, false)
	r := &Reach{}
	used := make([]bool, len(s.Net.Transitions))
	var choices []Choice
	err := e.run(ctx, func(number int) []Choice {
		choices = choices[:0]
		for t := range s.Net.Transitions {
			if s.Enabled(t) {
				choices = append(choices, Choice{Transition: t})
				used[t] = true
			}
		}
		r.Firings += len(choices)
		if len(choices) == 0 {
			r.Dead++
			if r.Dead <= endsKept {
				r.Ends = append(r.Ends, End{slices.Clone(s.Tokens), e.way(number)})
			}
		}
		return choices
	}, func([]int32) {})
	r.Markings = e.store.count
	r.Least = e.least
	r.Most = e.most
	for t, fired := range used {
		if !fired {
			r.Unused = append(r.Unused, t)
		}
	}
	return r, err
}
