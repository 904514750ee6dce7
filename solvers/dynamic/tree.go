// Package dynamic solves fault trees whose gates remember: order, spares, dependencies, durations, and
// events that are states of other models.
//
// It splits a tree into parts that share nothing (Gulati and Dugan, 1997), and solves each by the Markov
// chain of its states (Dugan, Bavuso and Boyd, 1992). States that differ only in what can no longer matter,
// or by swapping equal events, are one (Volk, Junges and Katoen, 2018). The static rest goes to a decision
// diagram, in which each part stands as independent events with the same joint distribution. A sampled
// tree has a discrete chain instead, and a part with no chain goes through its Petri net.
package dynamic

import (
	"context"
	"slices"

	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/markov"
	"ramify/solvers/semimarkov"
)

// Role is what a gate has beyond its logic.
type Role struct {
	Kind Kind
	// Samples is how many in a row make a Lasting gate true, or how many a Holding
	// one stays true after its input. Duration is the same in continuous time.
	Samples  int
	Duration float64
	// Length is that as it was written: a time, or if Counted a number of samples.
	Length  string
	Counted bool
	// Probability, if it is set, is the chance that a dependency acts.
	Probability *expr.Formula
	// Interval is the kind of delay from one inspection to the next. Length has it as written.
	Interval delay.Kind
	// arguments are those of that delay. They are behind a pointer so that roles can be compared.
	arguments *[]*expr.Formula
}

// SetInterval gives an inspection the delay from one to the next.
func (r *Role) SetInterval(kind delay.Kind, arguments []*expr.Formula) {
	r.Interval = kind
	r.arguments = &arguments
}

// Arguments returns those of an inspection's interval.
func (r Role) Arguments() []*expr.Formula {
	if r.arguments == nil {
		return nil
	}
	return *r.arguments
}

// IsTimed reports whether, in continuous time, the gate waits for a time that a Markov chain cannot count.
func (r Role) IsTimed() bool {
	return r.Duration > 0 || r.Kind == Inspection && r.Interval != delay.Exponential && r.Interval != delay.Erlang
}

// Trait is what an event has beyond its law.
type Trait struct {
	// Dormancy, if it is set, multiplies its rate while it is an unused spare.
	Dormancy *expr.Formula
	// Link, if it is set, decides the event by one of its conditions, in place of a law.
	Link      *Link
	Condition int
	// Phases and SeenAfter are those arguments of a phased law.
	Phases, SeenAfter int
}

// Link is another model, of which events are conditions.
type Link struct {
	Name string
	// Conditions are as they were written: the states of a chain, or an expression for a net.
	Conditions [][]string
	// Formulas are the parameters that it depends on.
	Formulas []*expr.Formula
	// Solve returns nil for a model that is neither Markov nor semi-Markov.
	Solve func(ctx context.Context, slots []float64) (*Linked, error)
}

// Linked is a linked model with numbers.
type Linked struct {
	// Chain has its long run. Process is set if that does not have its curves too.
	Chain   *markov.Chain
	Process *semimarkov.Process
	// Holds tells, for each condition, the states that meet it.
	Holds [][]bool
}

// Tree is a fault tree with any gates. One that is not static stands among the
// gates of the plain tree as an And.
type Tree struct {
	faulttree.Tree
	Traits []Trait
	Roles  []Role
	// Step, if it is positive, is the time between the samples at which gates are evaluated.
	Step float64
}

// Kind returns that of a node. Events are Static.
func (t *Tree) Kind(node int) Kind {
	if node < len(t.Events) {
		return Static
	}
	return t.Roles[node-len(t.Events)].Kind
}

// Role returns that of a node.
func (t *Tree) Role(node int) Role {
	if node < len(t.Events) {
		return Role{}
	}
	return t.Roles[node-len(t.Events)]
}

// Inputs returns those of a node.
func (t *Tree) Inputs(node int) []int {
	if node < len(t.Events) {
		return nil
	}
	return t.Gates[node-len(t.Events)].Inputs
}

// IsStatic reports whether the plain tree is all there is to it.
func (t *Tree) IsStatic() bool {
	remembers := slices.ContainsFunc(t.Roles, func(r Role) bool { return r.Kind != Static })
	linked := slices.ContainsFunc(t.Traits, func(e Trait) bool { return e.Link != nil })
	return !remembers && !linked
}

// Formulas lists all that the tree depends on.
func (t *Tree) Formulas() (all []*expr.Formula) {
	for i, e := range t.Events {
		all = append(append(all, e.Formulas()...), t.Traits[i].Dormancy)
		if t.Traits[i].Link != nil {
			all = append(all, t.Traits[i].Link.Formulas...)
		}
	}
	for _, role := range t.Roles {
		all = append(append(all, role.Probability), role.Arguments()...)
	}
	return slices.DeleteFunc(all, func(f *expr.Formula) bool { return f == nil })
}

// Links lists the linked models, each once.
func (t *Tree) Links() (links []*Link) {
	for _, trait := range t.Traits {
		if trait.Link != nil && !slices.Contains(links, trait.Link) {
			links = append(links, trait.Link)
		}
	}
	return links
}

// Parents lists the gates that each node is an input of.
func (t *Tree) Parents() [][]int {
	parents := make([][]int, t.Nodes())
	for node := range parents {
		for _, input := range t.Inputs(node) {
			parents[input] = append(parents[input], node)
		}
	}
	return parents
}

// influence marks the nodes that bear on some: those below them, the dependencies
// that fail these, the inspections that renew them, and the spare gates and constraints that stand over any.
func (t *Tree) influence(nodes []int) []bool {
	marked := make([]bool, t.Nodes())
	climbed := make([]bool, t.Nodes())
	parents := t.Parents()
	renews := t.renewing()
	var mark, climb func(node int)
	mark = func(node int) {
		if !marked[node] {
			marked[node] = true
			for _, input := range t.Inputs(node) {
				mark(input)
			}
			climb(node)
			for _, parent := range parents[node] {
				fails := t.Kind(parent) == Dependency && slices.Contains(t.Inputs(parent)[1:], node)
				if fails || renews[parent] {
					mark(parent)
				}
			}
		}
	}
	climb = func(node int) {
		if !climbed[node] {
			climbed[node] = true
			for _, parent := range parents[node] {
				if kind := t.Kind(parent); kind == Spare || kind == Sequence || kind == Exclusion {
					mark(parent)
				}
				climb(parent)
			}
		}
	}
	for _, node := range nodes {
		mark(node)
	}
	return marked
}

// Behind returns the tree of all that bears on some nodes, and their numbers in it.
func (t *Tree) Behind(nodes ...int) (*Tree, []int) {
	marked := t.influence(nodes)
	numbers := make([]int, t.Nodes())
	part := &Tree{Tree: faulttree.Tree{NodeLimit: t.NodeLimit, SampleStep: t.SampleStep}, Step: t.Step}
	for node, kept := range marked {
		numbers[node] = part.Nodes()
		if kept && node < len(t.Events) {
			part.Events = append(part.Events, t.Events[node])
			part.Traits = append(part.Traits, t.Traits[node])
		} else if kept {
			g := t.Gates[node-len(t.Events)]
			g.Inputs = renumbered(g.Inputs, numbers)
			part.Gates = append(part.Gates, g)
			part.Roles = append(part.Roles, t.Role(node))
		}
	}
	return part, renumbered(nodes, numbers)
}

func renumbered(nodes, numbers []int) []int {
	moved := make([]int, len(nodes))
	for i, node := range nodes {
		moved[i] = numbers[node]
	}
	return moved
}

// lastingLaws are those whose events are never repaired.
var lastingLaws = []faulttree.Law{
	faulttree.Never, faulttree.Fixed, faulttree.Exponential, faulttree.Weibull, faulttree.Phased,
}

// Lasts marks the nodes that stay true once they are.
func (t *Tree) Lasts() []bool {
	lasts := make([]bool, t.Nodes())
	renewed := t.renewed()
	for node := range lasts {
		if node < len(t.Events) {
			law := t.Events[node].Law
			lasts[node] = t.Traits[node].Link == nil && slices.Contains(lastingLaws, law) && !renewed[node]
			continue
		}
		g := &t.Gates[node-len(t.Events)]
		lasts[node] = behaviours[t.Kind(node)].lasts && !g.Negated && g.Logic != faulttree.Xor &&
			!slices.ContainsFunc(g.Inputs, func(input int) bool { return !lasts[input] })
	}
	// A repair anywhere may hand a shared spare back.
	if slices.Contains(lasts, false) && slices.ContainsFunc(t.Roles, func(r Role) bool { return r.Kind == Spare }) {
		for node := len(t.Events); node < len(lasts); node++ {
			lasts[node] = lasts[node] && t.Kind(node) != Spare &&
				!slices.ContainsFunc(t.Inputs(node), func(input int) bool { return !lasts[input] })
		}
	}
	return lasts
}

// Spares returns, for each node, the nearest spares at or above it; it is dormant
// while none of them is in use. It also marks the spares.
func (t *Tree) Spares() (nearest [][]int, isSpare []bool) {
	nearest = make([][]int, t.Nodes())
	isSpare = make([]bool, t.Nodes())
	for node := t.Nodes() - 1; node >= 0; node-- {
		if isSpare[node] {
			nearest[node] = []int{node}
		}
		for i, input := range t.Inputs(node) {
			isSpare[input] = isSpare[input] || t.Kind(node) == Spare && i > 0
			if nearest[node] != nil && !t.Kind(node).Constrains() {
				nearest[input] = slices.Compact(
					slices.Sorted(slices.Values(slices.Concat(nearest[input], nearest[node]))))
			}
		}
	}
	return nearest, isSpare
}

// MayContest reports whether two dependents, or two claims on a spare, could ever come at one instant
// and in an order that matters.
func (t *Tree) MayContest() bool {
	dependents, orderMatters := 0, false
	for i, role := range t.Roles {
		if role.Kind == Dependency {
			dependents += len(t.Gates[i].Inputs) - 1
		} else if role.Kind != Static && role.Kind != Inspection || t.Gates[i].Negated {
			orderMatters = true
		}
	}
	if orderMatters && dependents > 1 {
		return true
	}
	sharedSpare, sharedCause := false, false
	for _, parents := range t.Parents() {
		users := 0
		for _, gate := range parents {
			if t.Kind(gate) == Spare {
				users++
			}
		}
		sharedSpare = sharedSpare || users > 1
		sharedCause = sharedCause || len(parents) > 1 && users < len(parents)
	}
	// Two gates want a spare at once if one failure reaches both, or if both wait for its repair.
	repairs := slices.Contains(t.Lasts()[:len(t.Events)], false)
	return sharedSpare && (sharedCause || repairs)
}

// Simulable returns an error if an event has no moments of failure to draw.
func (t *Tree) Simulable() error {
	for i := range t.Events {
		if err := t.Events[i].StaticOnly(); err != nil {
			return err
		}
	}
	return nil
}
