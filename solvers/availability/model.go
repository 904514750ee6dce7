// Package availability answers the questions asked of a state diagram: how much
// of the time it is down, how soon and how often it fails, and how all that moves
// with its parameters. It chooses between the Markov and the semi-Markov solver.
//
// The measures are those of IEC 61165. Reliability is the availability of the same diagram with no way out
// of a down state. Derivatives are carried through the solution of a Markov chain, and are extrapolated
// from central differences for any other.
package availability

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/markov"
	"ramify/solvers/semimarkov"
)

// Model is a state diagram whose numbers are formulas.
type Model struct {
	States []State
	// Step, if positive, makes it discrete. Each transition is then of the kind
	// Exponential, with its probability as argument.
	Step float64
}

// State is a state with the transitions that leave it.
type State struct {
	Name string
	// Initial is nil for 0.
	Initial     *expr.Formula
	Down        bool
	Transitions []Transition
	// Cost, if it is set, is that of a unit of time in it.
	Cost *expr.Formula
}

// Transition leads to a state after a delay.
type Transition struct {
	Name string
	To   int
	Kind delay.Kind
	Args []*expr.Formula
	// Cost, if it is set, is that of taking it once.
	Cost *expr.Formula
}

// Slack is how far probabilities that should add up to 1 may miss it.
const Slack = 1e-9

// exits returns the transitions of a state. For reliability a down state has none.
func (m *Model) exits(state int, absorbing bool) []Transition {
	if absorbing && m.States[state].Down {
		return nil
	}
	return m.States[state].Transitions
}

// Formulas lists all that the model depends on, with or without the ways out of down states.
func (m *Model) Formulas(absorbing bool) (all []*expr.Formula) {
	for i, s := range m.States {
		if s.Initial != nil {
			all = append(all, s.Initial)
		}
		for _, t := range m.exits(i, absorbing) {
			all = append(all, t.Args...)
		}
	}
	return all
}

func (m *Model) markovian(absorbing bool) bool {
	for i := range m.States {
		if slices.ContainsFunc(m.exits(i, absorbing), func(t Transition) bool { return t.Kind != delay.Exponential }) {
			return false
		}
	}
	return true
}

func (m *Model) down() []bool {
	down := make([]bool, len(m.States))
	for i, s := range m.States {
		down[i] = s.Down
	}
	return down
}

// instance is a model with numbers for its formulas.
type instance struct {
	// chain has the model's long run and mean times. process is set if it does
	// not have its curves too.
	chain   *markov.Chain
	process *semimarkov.Process
}

// At returns a chain with the model's long run, and the process that has its curves if the chain does not.
func (m *Model) At(slots []float64) (*markov.Chain, *semimarkov.Process, error) {
	in, err := m.at(slots, false)
	return in.chain, in.process, err
}

func (m *Model) at(slots []float64, absorbing bool) (in instance, err error) {
	initial := make([]float64, len(m.States))
	total := 0.0
	links := 0
	for i, s := range m.States {
		if s.Initial != nil {
			initial[i] = s.Initial.Value(slots)
		}
		total += initial[i]
		links += len(s.Transitions)
		if !(initial[i] >= 0) {
			return in, fmt.Errorf("state %q: its initial probability %s is %s; keep it between 0 and 1", s.Name,
				s.Initial, figure.Plain(initial[i]))
		}
	}
	if !(math.Abs(total-1) <= Slack) {
		return in, fmt.Errorf("the initial probabilities add up to %s; make them add up to 1", figure.Plain(total))
	}
	for i := range initial {
		initial[i] /= total
	}
	if !m.markovian(absorbing) {
		return m.processAt(slots, absorbing, initial)
	}
	in.chain = &markov.Chain{Initial: initial, Step: m.Step}
	in.chain.Ends = make([]int32, 0, len(initial))
	in.chain.To = make([]int32, 0, links)
	in.chain.Rate = make([]float64, 0, links)
	for i, s := range m.States {
		var sum float64
		for _, t := range m.exits(i, absorbing) {
			rate := t.Args[0].Value(slots)
			sum += rate
			if !(rate >= 0 && rate <= 1e150) {
				return in, fmt.Errorf("transition %q: %w", t.Name, t.Kind.Check(0, rate))
			}
			in.chain.Add(t.To, rate)
		}
		in.chain.EndState()
		if m.Step > 0 && sum > 1+Slack {
			return in, fmt.Errorf("state %q: its probabilities add up to %s; keep their sum at or below 1", s.Name,
				figure.Plain(sum))
		}
	}
	return in, nil
}

func (m *Model) processAt(slots []float64, absorbing bool, initial []float64) (in instance, err error) {
	exits := make([][]semimarkov.Exit, len(m.States))
	for i := range m.States {
		for _, t := range m.exits(i, absorbing) {
			args := make([]float64, len(t.Args))
			for k, f := range t.Args {
				args[k] = f.Value(slots)
			}
			d, err := delay.New(t.Kind, args)
			if err != nil {
				return in, fmt.Errorf("transition %q: %w", t.Name, err)
			}
			exits[i] = append(exits[i], semimarkov.Exit{To: t.To, Delay: d})
		}
	}
	in.process, err = semimarkov.New(exits, initial)
	if err == nil {
		in.chain = in.process.Embedded()
	}
	return in, m.named(err)
}

// named puts the names of states into a solver's error.
func (m *Model) named(err error) error {
	if fault, ok := errors.AsType[*semimarkov.StateError](err); ok {
		return fmt.Errorf("state %q: %w", m.States[fault.State].Name, err)
	}
	if trap, ok := errors.AsType[*markov.TimelessError](err); ok {
		var names []string
		for _, state := range trap.States {
			names = append(names, m.States[state].Name)
		}
		return fmt.Errorf("states %s: %w", suggest.List(names), err)
	}
	return err
}

// Depths returns the least number of transitions from an initial state to each
// state, or -1 if there is no way.
func (m *Model) Depths() []int {
	depths := slices.Repeat([]int{-1}, len(m.States))
	var queue []int
	for i, s := range m.States {
		if s.Initial != nil {
			depths[i] = 0
			queue = append(queue, i)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, t := range m.States[queue[0]].Transitions {
			if depths[t.To] < 0 {
				depths[t.To] = depths[queue[0]] + 1
				queue = append(queue, t.To)
			}
		}
	}
	return depths
}
