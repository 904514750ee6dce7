package trees

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/solvers/dynamic"
	"ramify/solvers/fuzzy"
	"ramify/solvers/simulation"
	"ramify/solvers/stateclass"
)

// Unless it is asked for, the chain of the first occurrence may have so many states times nodes, which take some 50 ms,
// or else so many times the states that the rest of the mission took.
const firstFailureWork, firstFailureFactor = 3e5, 4

// That of a sampled tree may have so many states, each of which has many transitions.
const firstFailureSampled = 1000

func (q *mission) unreliabilityValue() study.Value {
	return study.Value{Name: "unreliability", Label: "Unreliability F(t) " + q.job.When(q.end)}
}

// topLasts reports whether the top event stays once it has occurred. Its unreliability is then its probability.
func (q *mission) topLasts() bool { return q.tree.Lasts()[q.top] }

// addLastingUnreliability gives the top's probability once more, under that name.
func (q *mission) addLastingUnreliability(g *study.FuzzyRanges, top simulation.Estimate, cuts []fuzzy.Cut) {
	value := q.unreliabilityValue()
	value.Number = top.Mean
	g.Result.Values = append(g.Result.Values, value)
	if top.Error > 0 {
		g.Result.Values = append(g.Result.Values, value.Margin(top.Error))
	}
	if len(g.Inputs) > 0 {
		g.Result.AddCuts(value, cuts)
	}
}

// leaveOutUnreliability says why there is none.
func (q *mission) leaveOutUnreliability(r *study.Draft, why string) {
	r.LeaveOut(q.unreliabilityValue())
	r.Accuracy = append(r.Accuracy, "The unreliability, the probability that the top event has occurred at least "+
		"once, is left out: "+why+".")
}

func (q *mission) isAskedForUnreliability() bool {
	return q.job.Spec.MaxStates != "" || q.job.Asked.Value == "unreliability"
}

// firstFailureOptions keeps the cost of the unreliability near that of the rest, unless the analysis has its own limit.
func (q *mission) firstFailureOptions(record dynamic.Record) dynamic.Options {
	options := q.options
	if q.isAskedForUnreliability() {
		return options
	}
	own := max(firstFailureWork/q.tree.Nodes(), firstFailureFactor*record.States)
	if q.tree.Step > 0 {
		own = firstFailureSampled
	}
	options.Limit = min(options.Limit, own)
	// An answer that is otherwise exact stays so.
	if record.Lost == 0 {
		options.Horizon = 0
	}
	return options
}

// addUnreliability solves for the first occurrence of a top event that may end again.
func (q *mission) addUnreliability(ctx context.Context, r *study.Draft) error {
	value := q.unreliabilityValue()
	if !q.job.Needs(value.Name) {
		return nil
	}
	if q.tree.Simulable() != nil {
		q.leaveOutUnreliability(r, "the laws or common causes of this tree give no moments of failure")
		return nil
	}
	binding := q.job.Scope.Bind(q.tree.Formulas())
	isFuzzy := len(binding.Numbers) > 0
	if isFuzzy && !q.isAskedForUnreliability() {
		q.leaveOutUnreliability(r, "its fuzzy range could only be searched for. Set maxStates to have that done")
		return nil
	}
	options := q.firstFailureOptions(q.record())
	var record dynamic.Record
	objective := fuzzy.Objective{Value: func(x []float64) (p float64, err error) {
		p, record, err = q.firstOccurrence(ctx, slices.Clone(binding.At(x)), options)
		return p, err
	}}
	var err error
	value.Number, err = objective.Value(fuzzy.Middles(binding.Numbers))
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case OutOfReach(err) && options.Limit < q.options.Limit:
		q.leaveOutUnreliability(r, "it would cost far more than the rest. Set maxStates to allow it a chain of "+
			"so many states")
		return nil
	case err != nil:
		q.leaveOutUnreliability(r, figure.FirstLine(err))
		return nil
	}
	if isFuzzy {
		g := &study.FuzzyRanges{Result: r, Inputs: binding.Numbers, Levels: q.levels}
		if _, err := g.Membership(ctx, value, objective); err != nil {
			return err
		}
		g.Declare()
	}
	r.Values = append(r.Values, value)
	r.Summary += fmt.Sprintf(" It has occurred at least once by then with probability %s, the unreliability.",
		figure.Digits(value.Number, 5))
	q.declareLost(r, "the unreliability", value.Number, record.Lost)
	return nil
}

// firstOccurrence uses the chain of the whole tree if it has one, and else its net.
func (q *mission) firstOccurrence(
	ctx context.Context, slots []float64, options dynamic.Options,
) (float64, dynamic.Record, error) {
	p, record, err := q.tree.Unreliability(ctx, q.top, q.end, slots, options)
	beyond, is := errors.AsType[*dynamic.Beyond](err)
	if !is || beyond.Large || q.tree.Step > 0 || q.classes.Method == "" {
		return p, record, err
	}
	net, err := q.untilOccurs(q.top, slots)
	if err != nil {
		return 0, record, err
	}
	curves, err := net.Transient(ctx, stateclass.Times{At: []float64{q.end}}, "")
	if err != nil {
		return 0, record, err
	}
	q.classes = study.WorseOf(q.classes, curves.Quality)
	return curves.Means[0][0], dynamic.Record{}, nil
}

// declareLost states the bound on a value for which only the likeliest states were followed.
func (h *hybrid) declareLost(r *study.Draft, what string, value, lost float64) {
	if lost == 0 {
		return
	}
	r.Exact = false
	bound := figure.Digits(study.RoundUp(lost), 2)
	r.Accuracy = append(r.Accuracy, fmt.Sprintf("For %s only the likeliest states are followed, and the error is "+
		"proven to be at most %s. The method exact follows all.", what, bound))
	if study.ErrorShows(lost, value) {
		r.Summary += fmt.Sprintf(" The error of %s is at most %s.", what, bound)
	}
}
