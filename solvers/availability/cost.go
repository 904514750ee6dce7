package availability

import (
	"context"
	"errors"
	"math"

	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/markov"
)

// Costs lists the formulas of all costs.
func (m *Model) Costs() (all []*expr.Formula) {
	for _, s := range m.States {
		if s.Cost != nil {
			all = append(all, s.Cost)
		}
		for _, t := range s.Transitions {
			if t.Cost != nil {
				all = append(all, t.Cost)
			}
		}
	}
	return all
}

// Expense is what one state or transition costs per unit of time in the long run.
type Expense struct {
	Name string
	Rate float64
}

// Expenses gives that of each state and transition that has a cost: the cost times the state's share of the time, or
// times the transition's frequency.
func (m *Model) Expenses(ctx context.Context, slots []float64, record *Record) (all []Expense, err error) {
	in, err := m.at(slots, false)
	if err != nil {
		return nil, err
	}
	run, err := in.chain.LongRun(ctx)
	if err != nil {
		return nil, m.named(err)
	}
	record.note(in, run.Quality)
	for state, s := range m.States {
		if s.Cost != nil {
			all = append(all, Expense{s.Name, run.Share[state] * s.Cost.Value(slots)})
		}
		for i, t := range s.Transitions {
			if t.Cost == nil {
				continue
			}
			var rate float64
			if in.process != nil {
				rate = in.process.ExitWeight(state, i)
			} else {
				rate = t.Args[0].Value(slots)
			}
			all = append(all, Expense{t.Name, run.Pace[state] * rate * t.Cost.Value(slots)})
		}
	}
	return all, nil
}

// ErrUncounted says that the expected cost of a mission is out of reach.
var ErrUncounted = errors.New("a transition with a cost has a delay that is not exponential, and how often it is " +
	"taken is known only in the steady state")

// CostUntil returns the expected cost from time 0 to an end. A transition with a rate costs, on average, that rate
// times its cost for each unit of time in its state.
func (m *Model) CostUntil(ctx context.Context, slots []float64, end float64, record *Record) (float64, error) {
	in, err := m.at(slots, false)
	if err != nil {
		return 0, err
	}
	// A discrete chain has taken its transitions only at whole steps.
	lastStep, step := end, 1.0
	if m.Step > 0 {
		step = m.Step
		lastStep = math.Floor(end/step*(1+1e-13)) * step
	}
	stays, err := in.stays(ctx, end, record)
	staysToLastStep := stays
	if err == nil && lastStep != end {
		staysToLastStep, err = in.stays(ctx, lastStep, record)
	}
	if err != nil {
		return 0, m.named(err)
	}
	cost := 0.0
	for state, s := range m.States {
		if s.Cost != nil {
			cost += stays[state] * s.Cost.Value(slots)
		}
		for _, t := range s.Transitions {
			if t.Cost != nil && t.Kind != delay.Exponential {
				return 0, ErrUncounted
			}
			if t.Cost != nil {
				cost += staysToLastStep[state] * t.Args[0].Value(slots) / step * t.Cost.Value(slots)
			}
		}
	}
	return cost, nil
}

// stays returns the expected time in each state up to an end.
func (in instance) stays(ctx context.Context, end float64, record *Record) ([]float64, error) {
	states := in.chain.States()
	each := markov.Groups(eachApart(states), states)
	if in.process != nil {
		samples, gap, err := in.process.Transient(ctx, []float64{end}, end, each, 0)
		if err != nil {
			return nil, err
		}
		record.Renewal = true
		record.Gap = max(record.Gap, gap)
		return samples[0].Integral, nil
	}
	samples, method, err := in.chain.Transient(ctx, []float64{end}, each)
	if err != nil {
		return nil, err
	}
	record.noteMethod(method)
	return samples[0].Integral, nil
}

// eachApart gives each state a group of its own.
func eachApart(states int) []int {
	groups := make([]int, states)
	for state := range groups {
		groups[state] = state
	}
	return groups
}
