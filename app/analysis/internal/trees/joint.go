package trees

import (
	"context"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// This file serves the analyses that ask about the events of a tree with static gates, when some are linked.
// Its cut sets follow from its logic alone. Every probability comes from the joint distribution of the events.

// joint is a tree in which the top and each event is a node, with their dependence kept.
type joint struct {
	static
	view
	// nodeOf holds the node of each event of the tree as it is drawn, or −1 for one that does not bear on the top.
	nodeOf []int
}

func (q static) linkedEvents() (events []int) {
	for event, trait := range q.tree.Traits {
		if trait.Link != nil {
			events = append(events, event)
		}
	}
	return events
}

// joint is given the view of the top alone, which will do if no event is linked.
func (q static) joint(ctx context.Context, v view) (x joint, err error) {
	if linked := q.linkedEvents(); linked != nil {
		v, err = q.reduce(ctx, append([]int{q.top}, linked...)...)
		if err != nil {
			return x, err
		}
	}
	named := map[string]int{}
	for node := range v.static.Nodes() {
		named[v.static.Name(node)] = node + 1
	}
	nodeOf := lists.Map(q.tree.Events, func(e faulttree.Event) int { return named[e.Name] - 1 })
	return joint{static: q, view: v, nodeOf: nodeOf}, nil
}

// logic returns a view of the tree as it is drawn, in which each linked event stands alone with its own probability.
// It serves to find cut sets and to choose among them, and none of its probabilities is reported.
func (q static) logic(ctx context.Context, v view) (view, error) {
	linked := q.linkedEvents()
	if linked == nil {
		return v, nil
	}
	x, err := q.joint(ctx, v)
	if err != nil {
		return v, err
	}
	own, err := x.Curves(x.nodes[1:]).At([]float64{q.time})
	if err != nil {
		return v, err
	}
	plain := q.tree.Tree
	plain.Events = slices.Clone(plain.Events)
	for i, event := range linked {
		probability, err := q.job.Scope.Formula(figure.Full(own[0][i]))
		if err != nil {
			return v, err
		}
		plain.Events[event].Law = faulttree.Fixed
		plain.Events[event].Args = []*expr.Formula{probability}
	}
	solver, err := faulttree.NewSolver(ctx, &plain, q.job.Scope)
	return view{Solver: solver, static: &plain, nodes: []int{q.top}}, err
}

// questions are further gates over the nodes of a joint tree.
type questions struct {
	joint
	grown faulttree.Tree
}

func (x joint) questions() *questions {
	a := &questions{joint: x, grown: *x.view.static}
	a.grown.Gates = slices.Clone(a.grown.Gates)
	return a
}

func (a *questions) gate(g faulttree.Gate) (node int) {
	a.grown.Gates = append(a.grown.Gates, g)
	return a.grown.Nodes() - 1
}

func (a *questions) all(nodes ...int) int {
	return a.gate(faulttree.Gate{Logic: faulttree.And, Inputs: nodes})
}

func (a *questions) not(node int) int {
	return a.gate(faulttree.Gate{Logic: faulttree.And, Negated: true, Inputs: []int{node}})
}

// cutSet returns the node that is true while all of some events are.
func (a *questions) cutSet(events []int) int {
	if len(events) == 0 { // It always is.
		top := a.nodes[0]
		return a.gate(faulttree.Gate{Logic: faulttree.Or, Inputs: []int{top, a.not(top)}})
	}
	return a.all(lists.Map(events, func(event int) int { return a.nodeOf[event] })...)
}

// curves solves for some nodes, and builds no gate that they do not need.
func (a *questions) curves(ctx context.Context, nodes []int) (faulttree.Curves, error) {
	tree, nodes := a.grown.Only(nodes)
	solver, err := faulttree.NewSolver(ctx, tree, a.job.Scope)
	if err != nil {
		return faulttree.Curves{}, err
	}
	return solver.Curves(nodes), nil
}

func (a *questions) probabilities(ctx context.Context, nodes []int) ([]float64, error) {
	if len(nodes) == 0 {
		return nil, nil
	}
	curves, err := a.curves(ctx, nodes)
	if err != nil {
		return nil, err
	}
	rows, err := curves.At([]float64{a.time})
	return slices.Concat(rows...), err
}

// likeliest is CutSets.Likeliest with each set's joint probability.
func (l listing) likeliest(
	ctx context.Context, q static, v view, family faulttree.CutSets,
) ([]faulttree.CutSet, error) {
	if q.linkedEvents() == nil {
		return family.Likeliest(q.time, l.rows, l.order, l.cutoff)
	}
	// A set of dependent events may pass the cutoff where the product of their probabilities does not.
	sets, err := family.Likeliest(q.time, l.rows, l.order, 0)
	if err != nil {
		return nil, err
	}
	x, err := q.joint(ctx, v)
	if err != nil {
		return nil, err
	}
	a := x.questions()
	own, err := a.probabilities(ctx, lists.Map(sets, func(set faulttree.CutSet) int { return a.cutSet(set.Events) }))
	for i, probability := range own {
		sets[i].Probability = probability
	}
	return lists.Filter(sets, func(set faulttree.CutSet) bool { return set.Probability >= l.cutoff }), err
}

// effects is Solver.Effects by the events as they are drawn. For a linked event, which may depend on others, the
// top's probabilities are conditional on its state. Known marks the events that have one.
func (x joint) effects(ctx context.Context) (top float64, effects []faulttree.Effect, known []bool, err error) {
	top, own, err := x.Effects(x.nodes[0], x.time)
	if err != nil {
		return 0, nil, nil, err
	}
	effects = make([]faulttree.Effect, len(x.nodeOf))
	known = make([]bool, len(x.nodeOf))
	for event, node := range x.nodeOf {
		if node >= 0 && node < len(own) {
			effects[event] = own[node]
			known[event] = true
		}
	}
	a := x.questions()
	linked := x.linkedEvents()
	var asked []int
	for _, event := range linked {
		failed := x.nodeOf[event]
		working := a.not(failed)
		asked = append(asked, failed, working, a.all(x.nodes[0], failed), a.all(x.nodes[0], working))
	}
	answers, err := a.probabilities(ctx, asked)
	for i := 0; i < len(answers)/4; i++ {
		failed, working, topAndFailed, topAndWorking := answers[4*i], answers[4*i+1], answers[4*i+2], answers[4*i+3]
		if event := linked[i]; failed > 0 && working > 0 {
			e := faulttree.Effect{Own: failed, Failed: topAndFailed / failed, Working: topAndWorking / working}
			e.Slope = e.Failed - e.Working
			effects[event] = e
			known[event] = true
		}
	}
	return top, effects, known, err
}

// With links, the union of an event's cut sets is built from a list of them all, if there are no more than this.
const cutSetsJoined = 2000

// unions is CutSets.Unions with the dependence kept.
func (x joint) unions(ctx context.Context, family faulttree.CutSets, events []int) (map[int]float64, error) {
	if x.linkedEvents() == nil {
		return family.Unions(x.time, events)
	}
	sets, err := family.Likeliest(x.time, cutSetsJoined+1, 0, 0)
	if err != nil || len(sets) > cutSetsJoined {
		return nil, err
	}
	a := x.questions()
	holding := map[int][]int{}
	for _, set := range sets {
		node := a.cutSet(set.Events)
		for _, event := range set.Events {
			holding[event] = append(holding[event], node)
		}
	}
	held := lists.Filter(events, func(event int) bool { return holding[event] != nil })
	own, err := a.probabilities(ctx, lists.Map(held, func(event int) int {
		return a.gate(faulttree.Gate{Logic: faulttree.Or, Inputs: holding[event]})
	}))
	if err != nil {
		return nil, err
	}
	unions := map[int]float64{}
	for _, event := range events {
		unions[event] = 0
	}
	for i, event := range held {
		unions[event] = own[i]
	}
	return unions, nil
}
