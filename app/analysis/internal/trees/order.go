package trees

import (
	"context"
	"math"

	"ramify/app/internal/study"
	"ramify/internal/figure"
)

// tryOtherOrder warns if a value is different when simultaneous failures are taken in the opposite order.
func (h *hybrid) tryOtherOrder(r *study.Draft, value study.Value, solve func(other *hybrid) (float64, error)) error {
	other := &hybrid{job: h.job, tree: h.tree, options: h.options, budget: h.budget}
	other.options.Backward = true
	x, err := solve(other)
	leftOut := h.record().Lost + other.record().Lost
	if err == nil && x != value.Number && !(math.Abs(x-value.Number) <= 1e-9*min(x, value.Number)+leftOut) {
		r.Warn("the answer depends on the order of simultaneous failures. They are taken as they are listed; "+
			"in the opposite order the %s is %s. Make the dependency or the claim on the spare unambiguous", value.Name,
			figure.Apart(min(x, value.Number), max(x, value.Number))(x))
	}
	return err
}

// checkOrder does that for the probability of a node at a time.
func (h *hybrid) checkOrder(ctx context.Context, r *study.Draft, node int, time, probability float64) error {
	if record := h.record(); record.NoChain != "" {
		h.cautionOrder(r)
	} else if record.Contested {
		return h.tryOtherOrder(r, study.Value{Name: "probability", Number: probability},
			func(other *hybrid) (float64, error) {
				v, err := other.reduce(ctx, node)
				if err != nil {
					return 0, err
				}
				return v.Node(v.nodes[0], time).Value(v.Crisp())
			})
	}
	return nil
}

// cautionOrder is for the methods that try one order only.
func (h *hybrid) cautionOrder(r *study.Draft) {
	if h.tree.MayContest() {
		r.Warn("simultaneous failures and claims on a spare are taken as they are listed, " +
			"and it is not checked whether the answer depends on that order")
	}
}
