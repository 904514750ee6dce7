package compile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// This file finds when each branch of an event tree's fork is taken. A probability becomes an event of its own,
// so that a path is one conjunction. No path passes a barrier twice, so all its forks can share its event.

// The probabilities of a fork may add up to so much beside 1 by rounding.
const forkSlack = 1e-9

// chance returns an event with a probability.
func (e *eventTreeBuilder) chance(name string, probability element.Value) (*treeNode, error) {
	if _, err := expr.Parse(string(probability)); err != nil {
		return nil, err
	}
	law := "probability"
	if strings.Contains(string(probability), expr.Time) {
		law = "varying"
	}
	call, err := expr.Parse(string(element.Call(law, element.Bracketed(string(probability)))))
	if err != nil {
		return nil, err
	}
	leaf, err := compileLaw(e.scope, call)
	if within, is := errors.AsType[*element.ArgumentError](err); is {
		err = within.Unwrap()
	}
	if err != nil {
		return nil, err
	}
	leaf.Name = e.prefix + name
	leaf.Enabler = true
	return e.innerEvent(leaf), nil
}

// value compiles the probability or the node of a barrier or a branch, and reports any fault.
func (e *eventTreeBuilder) value(kind, id, name string, probability element.Value, r element.Reading) *treeNode {
	var n *treeNode
	var err error
	field := "probability"
	switch {
	case probability != "" && r.Node != "":
		err = errors.New("it has a probability and reads a node too; remove one")
	case probability != "":
		n, err = e.chance(name, probability)
	default:
		field = "node"
		n, err = e.readNode(r)
	}
	e.report(kind, id, field, err)
	return n
}

// compileBarrier returns the node that is true while it fails, or nil if it has none.
func (e *eventTreeBuilder) compileBarrier(b *element.Barrier) *treeNode {
	if b.Probability == "" && b.Reading == (element.Reading{}) {
		return nil
	}
	return e.value("barrier", b.ID, b.ID+" "+element.Fails, b.Probability, b.Reading)
}

// way is a branch of a fork that is being compiled.
type way struct {
	*element.Branch
	walk
	// condition has no node if the branch has an error, or is the rest of its fork.
	condition
	// share is its probability as it is written, if it has one.
	share element.Value
}

func (w *way) isRest() bool { return !element.HasOwnValue(w.Branch) && w.State == element.Works }

func (e *eventTreeBuilder) compileFork(from walk, fork []*element.Branch) {
	ways := make([]*way, len(fork))
	states := map[string]bool{}
	for i, b := range fork {
		w := &way{Branch: b, walk: from}
		w.kind, w.id, w.sequence = "branch", b.ID, b.Sequence
		before := len(e.problems)
		e.place(w, fork[0], states[b.State])
		e.setHouses(w)
		if len(e.problems) == before && !w.isRest() {
			e.takeValue(w)
		}
		w.sound = w.sound && len(e.problems) == before
		states[b.State] = true
		ways[i] = w
	}
	e.checkSum(ways)
	for _, w := range ways {
		conditions := []condition{w.condition}
		if w.isRest() {
			conditions = e.rest(w, ways)
		}
		w.sound = w.sound && conditions != nil && conditions[0].node != nil
		e.follow(w.walk, conditions)
	}
}

// place checks that a branch stands in a column of its own path, and has a state of its own in its fork.
func (e *eventTreeBuilder) place(w *way, first *element.Branch, repeated bool) {
	column, known := e.columns[w.Barrier]
	switch {
	case !known:
		ids := lists.Map(e.Barriers, func(b element.Barrier) string { return b.ID })
		e.report("branch", w.id, "barrier", e.noSuch("barrier", w.Barrier, ids))
	case w.Barrier != first.Barrier:
		e.report("branch", w.id, "barrier", fmt.Errorf("the branch %s of the same fork is of %s; "+
			"give all branches of a fork one barrier", first.ID, first.Barrier))
	case column <= w.column:
		e.report("branch", w.id, "barrier", fmt.Errorf("%s does not come after the barrier of the branch that "+
			"this follows; list the barriers in the order in which they are met", w.Barrier))
	case repeated:
		e.report("branch", w.id, "state", fmt.Errorf("another branch of its fork is %q too; rename one", w.State))
	}
	w.column = max(w.column, column)
}

// takeValue gives a branch its own probability or node, or else that of its barrier.
func (e *eventTreeBuilder) takeValue(w *way) {
	barrier := &e.Barriers[e.columns[w.Barrier]]
	var n *treeNode
	switch {
	case w.Negated && w.Node == "":
		e.report("branch", w.id, "negated", errors.New("it reads no node to negate; choose one, or clear this"))
	case element.HasOwnValue(w.Branch):
		name := strings.TrimSpace(fmt.Sprintf("%s %s (%s)", w.Barrier, w.State, w.id))
		n = e.value("branch", w.id, name, w.Probability, w.Reading)
		w.share = w.Probability
	case w.State == element.Fails || w.State == element.Works:
		n = e.failures[barrier.ID]
		w.share = barrier.Probability
		if barrier.Probability == "" && barrier.Reading == (element.Reading{}) {
			e.report("branch", w.id, "probability", fmt.Errorf("it has no value; give it or the barrier %s "+
				"a probability, or a node of a fault tree or a block diagram", barrier.ID))
		}
	default:
		e.report("branch", w.id, "probability", errors.New("it has no value; give it a probability, "+
			"or a node of a fault tree or a block diagram"))
	}
	if n == nil {
		return
	}
	n, err := e.withHouses(n, w.houses)
	e.report("branch", w.id, "node", err)
	w.condition = condition{node: n, negated: w.Negated, chosen: w.share != ""}
}

// rest returns the conditions under which no other branch of a fork is taken, or nil after an error.
// Alone in its fork, it is taken while its barrier does not fail.
func (e *eventTreeBuilder) rest(w *way, ways []*way) (conditions []condition) {
	others := lists.Filter(ways, func(other *way) bool { return other != w })
	if _, known := e.columns[w.Barrier]; len(others) == 0 && known {
		e.takeValue(w)
		others = []*way{w}
	}
	var shares []string
	for _, other := range others {
		if other.node == nil {
			return nil
		}
		if other.chosen {
			shares = append(shares, element.Bracketed(string(other.share)))
		}
		conditions = append(conditions, condition{node: other.node, negated: !other.negated, chosen: other.chosen})
	}
	switch {
	case len(others) == 1 || shares == nil:
		return conditions
	case len(shares) < len(others):
		e.report("branch", w.id, "probability", errors.New("it cannot be the rest of a fork that has both "+
			"probabilities and nodes; give it a value, or the others all of one kind"))
		return nil
	}
	left := fmt.Sprintf("1 - (%s)", strings.Join(shares, " + "))
	// Rounding may take it just below 0, and no further than that.
	n, err := e.chance(fmt.Sprintf("%s %s (%s)", w.Barrier, w.State, w.id),
		element.Value(fmt.Sprintf("max(%s, 0)", left)))
	if err == nil {
		err = e.checkRest(left)
	}
	e.report("branch", w.id, "probability", err)
	if err != nil {
		return nil
	}
	return []condition{{node: n, chosen: true}}
}

func (e *eventTreeBuilder) checkRest(left string) error {
	if strings.Contains(left, expr.Time) {
		return errors.New("it cannot be the rest of several probabilities that follow the time; give it a value")
	}
	f, err := e.scope.Formula(left)
	if err != nil {
		return err
	}
	return element.CheckEnds(e.scope, f, func(x float64) error {
		if x < -forkSlack {
			return fmt.Errorf("the other branches of its fork add up to %s, which leaves it nothing; lower them",
				figure.Plain(1-x))
		}
		return nil
	})
}

// checkSum warns of a fork whose branches do not add up to 1, or cannot be seen to.
func (e *eventTreeBuilder) checkSum(ways []*way) {
	first := ways[0]
	hasRest := slices.ContainsFunc(ways, (*way).isRest)
	if slices.ContainsFunc(ways, func(w *way) bool { return w.node == nil && !w.isRest() }) {
		return // That has been reported.
	}
	sum, numbers := 0.0, 0
	for _, w := range ways {
		if w.chosen && w.node.leaf.Law == faulttree.Fixed {
			sum += e.scope.Crisp(w.node.leaf.Args[0])
			numbers++
		}
	}
	isPair := len(ways) == 2 && (hasRest || first.node == ways[1].node && first.negated != ways[1].negated)
	var doubt error
	switch {
	case isPair || hasRest && numbers == len(ways)-1 && numbers > 0:
	case numbers == len(ways) && math.Abs(sum-1) <= forkSlack:
	case numbers == len(ways):
		doubt = fmt.Errorf("the branches of its fork at %s add up to %s, and not to 1", first.Barrier,
			figure.Plain(sum))
	case len(ways) == 1:
		doubt = fmt.Errorf("it is the only branch of its fork at %s, so the other outcome ends in no sequence",
			first.Barrier)
	default:
		doubt = fmt.Errorf("the branches of its fork at %s cannot be seen to add up to 1", first.Barrier)
	}
	if doubt != nil {
		e.warn("branch", first.id, "", fmt.Errorf("%w; complete the fork, unless that is meant", doubt))
	}
}
