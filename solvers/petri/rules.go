package petri

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/internal/figure"
	"ramify/solvers/delay"
)

// State is a marking of a net with values for its parameters, and the firing
// rules on it. It is not safe for concurrent use.
type State struct {
	Net *Net
	// Tokens may be read and set freely.
	Tokens []float64
	// Err is the first fault met, such as a negative rate. Answers mean nothing after it.
	Err error

	slots   []float64
	plans   []plan
	amounts []float64
	saved   []float64
}

// plan is what is constant in a transition.
type plan struct {
	// It needs at least these tokens and fewer than those; and takes and gives these.
	needs, bars, gives []amount
	// plain is set if that is all there is to enabling it, and fixed if that is all
	// there is to firing it.
	plain, fixed bool
	rate         float64 // negative if it depends on the marking
}

type amount struct {
	place  int
	tokens float64
}

// Start returns the initial state. It copies slots.
func (n *Net) Start(slots []float64) *State {
	s := &State{Net: n, slots: slices.Clone(slots), plans: make([]plan, len(n.Transitions))}
	s.Tokens = s.slots[len(slots)-len(n.Places):]
	s.Reset()
	for i := range n.Transitions {
		s.plans[i] = s.plan(&n.Transitions[i])
	}
	return s
}

// Reset returns to the initial marking.
func (s *State) Reset() {
	for i, place := range s.Net.Places {
		s.Tokens[i] = place.Tokens
	}
}

func (s *State) plan(t *Transition) plan {
	p := plan{
		rate:  -1,
		fixed: len(t.Updates) == 0 && !slices.ContainsFunc(t.arcs(), func(a Arc) bool { return a.Reads != nil }),
	}
	if t.Kind == delay.Exponential && len(t.Args) == 1 && t.Args[0].Reads == nil {
		p.rate = s.rate(t)
	}
	if !p.fixed {
		return p
	}
	p.needs = s.sum(t, t.Inputs)
	p.gives = s.sum(t, t.Outputs)
	for _, arc := range t.Inhibitors {
		p.bars = append(p.bars, amount{arc.Place, s.count(t, arc)})
	}
	for _, given := range p.gives {
		room := s.Net.Places[given.place].Capacity
		i := slices.IndexFunc(p.needs, func(a amount) bool { return a.place == given.place })
		if room > 0 && i >= 0 {
			p.bars = append(p.bars, amount{given.place, room - given.tokens + p.needs[i].tokens + 1})
		} else if room > 0 {
			p.bars = append(p.bars, amount{given.place, room - given.tokens + 1})
		}
	}
	p.plain = t.Guard.Formula == nil && t.Weight.Reads == nil && s.weight(t) > 0
	return p
}

// sum adds up the arcs that share a place.
func (s *State) sum(t *Transition, arcs []Arc) (amounts []amount) {
	for _, arc := range arcs {
		if i := slices.IndexFunc(amounts, func(a amount) bool { return a.place == arc.Place }); i >= 0 {
			amounts[i].tokens += s.count(t, arc)
		} else {
			amounts = append(amounts, amount{arc.Place, s.count(t, arc)})
		}
	}
	return amounts
}

// Value evaluates a number in the present marking.
func (s *State) Value(n Number, absent float64) float64 {
	if n.Formula == nil {
		return absent
	}
	return n.Formula.Value(s.slots)
}

// Fail records a fault of an element in the present marking.
func (s *State) Fail(element string, cause error) {
	if s.Err == nil {
		s.Err = fmt.Errorf("%s, in the marking %s: %w", element, s.Net.Describe(s.Tokens), cause)
	}
}

func (s *State) fail(t *Transition, format string, args ...any) {
	s.Fail(fmt.Sprintf("transition %q", t.Name), fmt.Errorf(format, args...))
}

// Describe writes a marking.
func (n *Net) Describe(tokens []float64) string {
	var parts []string
	for i, count := range tokens {
		if count == 1 {
			parts = append(parts, n.Places[i].Name)
		} else if count != 0 {
			parts = append(parts, figure.Full(count)+"×"+n.Places[i].Name)
		}
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func (s *State) count(t *Transition, arc Arc) float64 {
	x := s.Value(arc.Number, 1)
	if whole := math.Round(x); whole >= 0 && whole <= MostTokens && math.Abs(x-whole) <= 1e-12*whole {
		return whole
	}
	s.fail(t, "%s gives %s tokens for %s; make it a whole number from 0 to %s", arc.Formula, figure.Plain(x),
		s.Net.Places[arc.Place].Name, figure.Count(MostTokens))
	return 0
}

func (s *State) weight(t *Transition) float64 {
	x := s.Value(t.Weight, 1)
	if !(math.Abs(x) <= 1e150) {
		s.fail(t, "its weight %s is %s; look for a division by zero", t.Weight.Formula, figure.Plain(x))
	}
	return x
}

func (s *State) rate(t *Transition) float64 {
	x := s.Value(t.Args[0], 0)
	if !(x >= 0 && x <= 1e150) {
		s.fail(t, "with %s %w", t.Args[0].Formula, delay.Exponential.Check(0, x))
		return 0
	}
	return x
}

// Holds evaluates a condition of an element. One that is absent is as given.
func (s *State) Holds(condition Number, absent bool, element, name string) bool {
	if condition.Formula == nil {
		return absent
	}
	x := condition.Formula.Value(s.slots)
	if math.IsNaN(x) {
		s.Fail(fmt.Sprintf("%s %q", element, name), fmt.Errorf("%s has no value; look for 0/0", condition.Formula))
	}
	return x != 0
}

// Stopped reports whether the marking meets the net's stop.
func (s *State) Stopped() bool { return s.Holds(s.Net.Stop, false, "field", "stop") }

// Rate returns that of an exponential transition.
func (s *State) Rate(transition int) float64 {
	if rate := s.plans[transition].rate; rate >= 0 {
		return rate
	}
	return s.rate(&s.Net.Transitions[transition])
}

// Enabled reports whether each input place holds its arc's weight, each inhibitor
// place holds less than that, the guard is true, the weight is positive, and no
// capacity would be exceeded.
func (s *State) Enabled(transition int) bool {
	p := &s.plans[transition]
	for _, need := range p.needs {
		if s.Tokens[need.place] < need.tokens {
			return false
		}
	}
	for _, bar := range p.bars {
		if s.Tokens[bar.place] >= bar.tokens {
			return false
		}
	}
	return p.plain || s.enabledByFormulas(transition)
}

func (s *State) enabledByFormulas(transition int) bool {
	t := &s.Net.Transitions[transition]
	fixed := s.plans[transition].fixed
	for i := 0; i < len(t.Inputs) && !fixed; i++ {
		needed := 0.0
		for _, arc := range t.Inputs {
			if arc.Place == t.Inputs[i].Place {
				needed += s.count(t, arc)
			}
		}
		if s.Tokens[t.Inputs[i].Place] < needed {
			return false
		}
	}
	if !fixed && slices.ContainsFunc(t.Inhibitors, func(arc Arc) bool {
		return s.Tokens[arc.Place] >= s.count(t, arc)
	}) {
		return false
	}
	if !s.Holds(t.Guard, true, "transition", t.Name) || !(s.weight(t) > 0) {
		return false
	}
	capped := func(arc Arc) bool { return s.Net.Places[arc.Place].Capacity > 0 }
	if fixed || !slices.ContainsFunc(t.Outputs, capped) && !slices.ContainsFunc(t.Updates, capped) {
		return true
	}
	over := func(arc Arc) bool { return capped(arc) && s.Tokens[arc.Place] > s.Net.Places[arc.Place].Capacity }
	s.saved = append(s.saved[:0], s.Tokens...)
	s.Fire(transition, nil)
	fits := !slices.ContainsFunc(t.Outputs, over) && !slices.ContainsFunc(t.Updates, over)
	copy(s.Tokens, s.saved)
	return fits
}

// Fire takes the input tokens, calls between if that is set, adds the output
// tokens and applies the update. Arcs read the marking before the firing, and
// the update reads the one just before itself.
func (s *State) Fire(transition int, between func()) {
	p := &s.plans[transition]
	if !p.fixed {
		s.fireByFormulas(&s.Net.Transitions[transition], between)
		return
	}
	for _, need := range p.needs {
		s.Tokens[need.place] -= need.tokens
	}
	if between != nil {
		between()
	}
	for _, given := range p.gives {
		s.Tokens[given.place] += given.tokens
	}
}

func (s *State) fireByFormulas(t *Transition, between func()) {
	// Amounts are stacked, as between may try a firing of its own.
	base := len(s.amounts)
	evaluate := func(arcs []Arc) (first int) {
		first = len(s.amounts)
		for _, arc := range arcs {
			s.amounts = append(s.amounts, s.count(t, arc))
		}
		return first
	}
	taken := evaluate(t.Inputs)
	given := evaluate(t.Outputs)
	for i, arc := range t.Inputs {
		s.Tokens[arc.Place] -= s.amounts[taken+i]
	}
	if between != nil {
		between()
	}
	for i, arc := range t.Outputs {
		s.Tokens[arc.Place] += s.amounts[given+i]
	}
	set := evaluate(t.Updates)
	for i, arc := range t.Updates {
		s.Tokens[arc.Place] = s.amounts[set+i]
	}
	s.amounts = s.amounts[:base]
}

// Choice is a transition that may fire next, with its rate or its chance.
type Choice struct {
	Transition int
	Share      float64
}

// Contend settles between transitions that are due at one instant: it keeps
// those of the highest priority, with chances in proportion to their weights.
func (s *State) Contend(due []Choice) []Choice {
	winners := due[:0]
	highest := math.Inf(-1)
	total := 0.0
	for _, c := range due {
		t := &s.Net.Transitions[c.Transition]
		priority := s.Value(t.Priority, 0)
		if !(math.Abs(priority) <= 1e150) {
			s.fail(t, "its priority %s is %s; look for a division by zero", t.Priority.Formula, figure.Plain(priority))
			priority = 0
		}
		if priority > highest {
			winners = winners[:0]
			highest = priority
			total = 0
		}
		if priority == highest {
			c.Share = s.weight(t)
			winners = append(winners, c)
			total += c.Share
		}
	}
	for i := range winners {
		winners[i].Share /= total
	}
	return winners
}

// Delay returns the distribution of a transition's delay in the present marking.
func (s *State) Delay(transition int) delay.Delay {
	t := &s.Net.Transitions[transition]
	args := make([]float64, len(t.Args))
	for i, arg := range t.Args {
		args[i] = s.Value(arg, 0)
	}
	d, err := delay.New(t.Kind, args)
	if err != nil {
		s.fail(t, "%w", err)
		d, _ = delay.New(delay.Immediate, nil)
	}
	return d
}
