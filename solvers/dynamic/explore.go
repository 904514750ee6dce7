package dynamic

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/figure"
	"ramify/internal/progress"
	"ramify/solvers/faulttree"
	"ramify/solvers/markov"
)

// Beyond says why a sound tree has no chain that could be solved.
type Beyond struct {
	error
	// Large is set if it has one, with too many states.
	Large bool
}

func tooLarge(limit int) error {
	return &Beyond{fmt.Errorf("its dynamic gates have more than the limit of %s states", figure.Count(limit)), true}
}

func notMarkov(format string, args ...any) error { return &Beyond{fmt.Errorf(format, args...), false} }

// outcome has a bit for each output that is true.
type outcome uint64

const (
	// maxOutputs is the number of bits in an outcome.
	maxOutputs = 64
	// The limit on states is one on memory, so it also allows only so many transitions for each.
	transitionsPerState = 40
	// The context is asked after so many states, which take well under a millisecond.
	statesPerCancelCheck = 256
)

// space is a chain with the outcome of each state.
type space struct {
	markov.Chain
	outcomes []outcome
	// crossings is filled only if the tree has enablers. Otherwise they follow from the chain.
	crossings []crossing
	// contested is set if the order of simultaneous failures was used.
	contested bool
	// lost is the probability of reaching, by the horizon, a state whose transitions were not followed.
	lost float64
}

// request says which chain of a tree is wanted.
type request struct {
	outputs []int
	slots   []float64
	limit   int
	// absorbing ends the chain once an output is true.
	absorbing bool
	// backward takes simultaneous failures in the opposite order.
	backward bool
	// unreduced turns off every reduction of the state space.
	unreduced bool
	// horizon, if it is positive, is the last time of interest. Then only the likeliest states need be followed.
	horizon float64
	// share is Options.Share.
	share float64
	// endsIfSafe ends the search with errSafe at a state in which the first output is false for good.
	endsIfSafe bool
}

func (t *Tree) solveLinks(ctx context.Context, slots []float64) (links []*Linked, err error) {
	for _, link := range t.Links() {
		solved, err := link.Solve(ctx, slots)
		if err != nil {
			return nil, err
		}
		if solved == nil || solved.Process != nil {
			return nil, notMarkov("%s has delays that are not exponential", link.Name)
		}
		links = append(links, solved)
	}
	return links, nil
}

// checkMarkov says what keeps a tree in continuous time from having a chain.
func (t *Tree) checkMarkov() error {
	if err := t.Simulable(); err != nil {
		return err
	}
	for _, e := range t.Events {
		if e.Law == faulttree.Weibull || e.Law == faulttree.Tested {
			return notMarkov("the law of %s is not memoryless", e.Name)
		}
	}
	for i, role := range t.Roles {
		if behaviours[role.Kind].timed {
			return notMarkov("%s waits for a fixed time", t.Gates[i].Name)
		}
		if role.IsTimed() {
			return notMarkov("the interval of %s is %s", t.Gates[i].Name, role.Interval)
		}
	}
	return nil
}

// explorer lists the states of a tree. Keys holds each as bytes, and numbers is its inverse.
type explorer struct {
	*machine
	// opposite takes simultaneous failures in the other order, and reached holds where the first order led.
	opposite *machine
	reached  []int
	request
	links  []*Linked
	linkOf []int // by event
	space
	numbers map[string]int32
	keys    []string
	key     []byte
	draws   int
	// state is the one being left, and withEnablers is set if the tree has any.
	state        int
	withEnablers bool
	// present and next are room for that state and for one that follows it.
	present, next []cell
	foundSafe     bool
}

// explore builds the chain of a tree in continuous time.
func (t *Tree) explore(ctx context.Context, q request) (*space, error) {
	if err := t.checkMarkov(); err != nil {
		return nil, err
	}
	links, err := t.solveLinks(ctx, q.slots)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(links, func(l *Linked) bool { return l.Chain.Step > 0 }); i >= 0 {
		return nil, notMarkov("%s moves in steps, and the tree has none", t.Links()[i].Name)
	}
	e := &explorer{
		machine:  newMachine(t, q.outputs, q.slots, q.backward),
		opposite: newMachine(t, q.outputs, q.slots, !q.backward),
		request:  q,
		links:    links,
		numbers:  map[string]int32{},
	}
	e.withEnablers = t.hasEnablers()
	e.machine.unreduced = q.unreduced
	e.opposite.unreduced = q.unreduced
	linked := t.Links()
	for _, trait := range t.Traits {
		e.linkOf = append(e.linkOf, slices.Index(linked, trait.Link))
	}
	s := make([]cell, t.Nodes()+len(links))
	for node := range t.Nodes() {
		if t.Kind(node) == Spare {
			s[node].set(false, 1)
		}
	}
	e.begin(s, 0, 1)
	e.present = s
	e.next = slices.Clone(s)
	e.space.contested = e.machine.contested
	if q.horizon > 0 {
		err = e.followLikeliest(ctx)
	} else {
		err = e.followAll(ctx)
	}
	if e.foundSafe && q.endsIfSafe {
		return nil, errSafe
	}
	if err == nil && e.draws > 2*q.limit {
		err = tooLarge(q.limit)
	}
	if err != nil {
		return nil, err
	}
	return &e.space, nil
}

// followAll goes breadth first.
func (e *explorer) followAll(ctx context.Context) error {
	for state := 0; state < len(e.keys); state++ {
		if state%statesPerCancelCheck == 0 {
			progress.Report(ctx, float64(state)/float64(len(e.keys)))
		}
		if state%statesPerCancelCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e.expand(state)
		e.EndState()
		if e.isFull() || e.foundSafe && e.endsIfSafe {
			return tooLarge(e.limit)
		}
	}
	return nil
}

func (e *explorer) isFull() bool {
	return len(e.keys) > e.limit || len(e.To) > transitionsPerState*e.limit
}

// expand appends the transitions of a state to To and Rate.
func (e *explorer) expand(state int) {
	if e.absorbing && e.outcomes[state] != 0 {
		return
	}
	e.key = append(e.key[:0], e.keys[state]...)
	key := e.key
	for i := range e.present {
		value, length := binary.Uvarint(key)
		e.present[i] = cell(value)
		key = key[length:]
	}
	e.state = state
	e.leave(e.present, e.next)
}

// encode writes a state's key, and returns its outcome.
func (e *explorer) encode(s []cell) (own outcome) {
	for i, output := range e.request.outputs {
		own |= outcome(s[output]&failed) << i
	}
	e.key = e.key[:0]
	if own != 0 && e.absorbing {
		for i := range s {
			s[i] = retired | failed
		}
	}
	for _, c := range s {
		e.key = binary.AppendUvarint(e.key, uint64(c))
	}
	return own
}

func (e *explorer) number(s []cell) int {
	e.foundSafe = e.foundSafe || s[e.request.outputs[0]]&(retired|failed) == retired
	own := e.encode(s)
	number, known := e.numbers[string(e.key)]
	if !known {
		number = int32(len(e.keys))
		e.keys = append(e.keys, string(e.key))
		e.numbers[e.keys[number]] = number
		e.outcomes = append(e.outcomes, own)
		e.Initial = append(e.Initial, 0)
	}
	return int(number)
}

// follow sets the events of the links from their states.
func (e *explorer) follow(s []cell) {
	for event, link := range e.linkOf {
		if link >= 0 && s[event]&retired == 0 {
			s[event].set(e.links[link].Holds[e.Traits[event].Condition][s[e.Nodes()+link]], 0)
		}
	}
}

// begin draws what is decided at time 0: each event with a probability, then each link's state.
func (e *explorer) begin(s []cell, source int, chance float64) {
	for source < len(e.Events) && e.Events[source].Law != faulttree.Fixed {
		source++
	}
	switch link := source - len(e.Events); {
	case chance == 0:
	case len(e.keys) > e.limit || e.draws > 2*e.limit:
		e.draws = 2*e.limit + 1
	case link < 0:
		p := e.argument(source, 0)
		s[source] = failed
		e.begin(s, source+1, chance*p)
		s[source] = 0
		e.begin(s, source+1, chance*(1-p))
	case link < len(e.links):
		for state, p := range e.links[link].Chain.Initial {
			s[e.Nodes()+link] = cell(state)
			e.begin(s, source+1, chance*p)
		}
	default:
		s = slices.Clone(s)
		e.draws++
		e.follow(s)
		e.evaluate(s)
		e.settle(s, chance, func(s []cell, chance float64) {
			number := e.number(s)
			e.Initial[number] += chance
		})
	}
}

// change is a failure, a repair or a move of a link. It writes the next state, before any dependency has acted, and
// reports whether it may happen.
type change func(m *machine, next []cell) bool

// take adds the transitions of a change. If the order of simultaneous failures was used, it tries whether that matters
// here.
func (e *explorer) take(next []cell, rate float64, initiates bool, happen change) {
	first := len(e.reached)
	e.machine.contested = false
	if rate <= 0 || e.isFull() || !happen(e.machine, next) {
		return
	}
	e.settle(next, rate, func(s []cell, rate float64) {
		number := e.number(s)
		if number != e.state {
			e.To = append(e.To, int32(number))
			e.Rate = append(e.Rate, rate)
		}
		if e.withEnablers && initiates && e.outcomes[number] != e.outcomes[e.state] {
			e.crossings = append(e.crossings, crossing{e.state, number, rate})
		}
		e.reached = append(e.reached, number)
	})
	if e.machine.contested && !e.space.contested && happen(e.opposite, next) {
		e.opposite.settle(next, rate, func(s []cell, _ float64) {
			e.encode(s)
			number, known := e.numbers[string(e.key)]
			e.space.contested = e.space.contested || !known || int(number) != e.reached[first] ||
				len(e.reached) > first+1
		})
	}
	e.reached = e.reached[:first]
}

func (e *explorer) leave(s, next []cell) {
	for event := range e.Events {
		law := e.Events[event].Law
		hasRate := law == faulttree.Exponential || law == faulttree.Repairable || law == faulttree.Phased
		if s[event]&retired != 0 || !hasRate {
			continue
		}
		initiates := !e.Events[event].Enabler
		if s[event]&failed == 0 {
			rate := e.argument(event, 0)
			if !e.isAwake(s, event) {
				rate *= e.dormancy(event)
			}
			e.take(next, rate, initiates, func(m *machine, next []cell) bool { return m.wear(next, s, event) })
		} else if law == faulttree.Repairable && !e.held(s, event) {
			e.take(next, e.argument(event, 1), initiates, func(m *machine, next []cell) bool {
				copy(next, s)
				next[event] &^= failed
				m.evaluate(next)
				return true
			})
		}
	}
	for _, node := range e.inspections {
		if s[node]&retired == 0 {
			_, rate := e.stagesOf(node)
			initiates := slices.ContainsFunc(e.inputs[node], func(event int) bool { return !e.Events[event].Enabler })
			e.take(next, rate, initiates, func(m *machine, next []cell) bool { return m.inspect(next, s, node) })
		}
	}
	for link, linked := range e.links {
		from := int(s[e.Nodes()+link])
		targets, rates := linked.Chain.Transitions(from)
		for i, rate := range rates {
			initiates := e.withEnablers && e.initiates(e.Links()[link], linked, from, int(targets[i]))
			e.take(next, rate, initiates, func(m *machine, next []cell) bool {
				copy(next, s)
				next[e.Nodes()+link] = cell(targets[i])
				e.follow(next)
				m.evaluate(next)
				return true
			})
		}
	}
}

// meanTimeIfAcyclic returns the mean time to a state with an outcome, if the chain is continuous and has no cycle, as
// is so without repairs. In topological order, that is Σ P(the state is reached) / (its total rate).
func (s *space) meanTimeIfAcyclic() (mean float64, acyclic bool) {
	entering := make([]int, s.States())
	order := []int32(nil)
	for _, target := range s.To {
		entering[target]++
	}
	for state, count := range entering {
		if count == 0 {
			order = append(order, int32(state))
		}
	}
	reach := slices.Clone(s.Initial)
	for i := 0; i < len(order); i++ {
		targets, rates := s.Transitions(int(order[i]))
		total := floats.Sum(rates)
		chance := reach[order[i]]
		if s.outcomes[order[i]] == 0 && chance > 0 {
			mean += chance / total
		}
		for k, target := range targets {
			reach[target] += chance * rates[k] / total
			entering[target]--
			if entering[target] == 0 {
				order = append(order, target)
			}
		}
	}
	return mean, len(order) == s.States() && s.Step == 0
}
