package dynamic

import (
	"context"
	"slices"

	"ramify/internal/lists"
	"ramify/solvers/faulttree"
	"ramify/solvers/internal/bdd"
)

// Solver is a tree reduced to a static one. Its dynamic parts stand there as events
// whose probabilities it supplies. It is not safe for concurrent use.
type Solver struct {
	// Static has every node that lies outside the parts or is seen from outside, under its own name.
	Static *faulttree.Tree
	Options
	Record

	ctx      context.Context
	parts    []*part
	expected []float64
	room     []float64
}

// choice is an independent event that decides one output of a part, given those before it.
type choice struct {
	event   int
	yes, no []int // outcomes
}

// partition returns the part of each node, as the number of one of its nodes, or -1. Each of the given static gates is
// put into one part with all that is below it.
func (t *Tree) partition(joined ...int) []int {
	parts := slices.Repeat([]int{-1}, t.Nodes())
	var find func(node int) int
	find = func(node int) int {
		if parts[node] != node {
			parts[node] = find(parts[node])
		}
		return parts[node]
	}
	var join func(node, part int)
	join = func(node, part int) {
		if parts[node] >= 0 {
			parts[find(node)] = find(part)
			return
		}
		parts[node] = part
		for _, input := range t.Inputs(node) {
			join(input, part)
		}
	}
	first := map[*Link]int{}
	for event, trait := range t.Traits {
		if _, known := first[trait.Link]; !known {
			first[trait.Link] = event
		}
		if trait.Link != nil {
			join(event, first[trait.Link])
		}
	}
	for node := range parts {
		if t.Kind(node) != Static || slices.Contains(joined, node) {
			join(node, node)
		}
	}
	// A gate that reads one part alone joins it, which lets the chain stop once that gate is decided.
	for node := range parts {
		inputs := t.Inputs(node)
		if parts[node] >= 0 {
			find(node)
		} else if inputs != nil && !slices.ContainsFunc(inputs, func(input int) bool {
			return parts[input] != parts[inputs[0]]
		}) {
			parts[node] = parts[inputs[0]]
		}
	}
	return parts
}

// A part takes in no more static events than this, each of which may double its states.
const maxEventsJoined = 6

// worthJoining finds, for each part that the rest of the tree reads at many nodes, the lowest gate above all those,
// if that brings in only a few more events. With that gate as its one output, the chain ends once the gate is decided,
// and need not tell its twins apart.
func (t *Tree) worthJoining(parts []int) (gates []int) {
	outputs := map[int][]int{}
	for node := range parts {
		for _, input := range t.Inputs(node) {
			if parts[node] < 0 && parts[input] >= 0 {
				outputs[parts[input]] = lists.AppendNew(outputs[parts[input]], input)
			}
		}
	}
	for _, read := range outputs {
		if len(read) <= fewOutputs {
			continue
		}
		gate := t.lowestAbove(read)
		if gate < 0 {
			continue
		}
		below, _ := t.Behind(gate)
		own, _ := t.Behind(read...)
		if len(below.Events)-len(own.Events) <= maxEventsJoined && below.checkMarkov() == nil && below.Links() == nil {
			gates = append(gates, gate)
		}
	}
	return gates
}

// lowestAbove returns the first gate that has all of some nodes below it, or -1.
func (t *Tree) lowestAbove(nodes []int) int {
	parents := t.Parents()
	counts := make([]int, t.Nodes())
	for _, node := range nodes {
		seen := map[int]bool{}
		for queue := slices.Clone(parents[node]); len(queue) > 0; queue = queue[1:] {
			if gate := queue[0]; !seen[gate] && !t.Kind(gate).Constrains() {
				seen[gate] = true
				counts[gate]++
				queue = append(queue, parents[gate]...)
			}
		}
	}
	return slices.Index(counts, len(nodes))
}

// InDynamicParts lists the events that a chain or a net must follow, as a gate that remembers stands over them.
func (t *Tree) InDynamicParts() (events []int) {
	if t.IsStatic() {
		return nil
	}
	for event, part := range t.partition()[:len(t.Events)] {
		if part >= 0 {
			events = append(events, event)
		}
	}
	return events
}

// Splits reports whether a node is the work of several independent parts.
func (t *Tree) Splits(node int) bool { return t.partition()[node] < 0 }

// bundled gives the inputs that an And or an Or has from one part a gate of their own in that part.
func (t *Tree) bundled(parts []int) (*Tree, []int, [][]int) {
	wider := &Tree{
		Tree:   faulttree.Tree{Events: t.Events, Gates: slices.Clone(t.Gates)},
		Traits: t.Traits,
		Roles:  slices.Clone(t.Roles),
		Step:   t.Step,
	}
	inputs := make([][]int, t.Nodes())
	for node := len(t.Events); node < t.Nodes(); node++ {
		g := t.Gates[node-len(t.Events)]
		inputs[node] = g.Inputs
		if parts[node] >= 0 || g.Logic != faulttree.And && g.Logic != faulttree.Or {
			continue
		}
		inputs[node] = nil
		for _, input := range g.Inputs {
			if parts[input] < 0 {
				inputs[node] = append(inputs[node], input)
				continue
			}
			bundle := slices.DeleteFunc(slices.Clone(g.Inputs), func(other int) bool {
				return parts[other] != parts[input]
			})
			if len(bundle) == 1 {
				inputs[node] = append(inputs[node], input)
			} else if bundle[0] == input {
				inputs[node] = append(inputs[node], wider.Nodes())
				parts = append(parts, parts[input])
				wider.Gates = append(wider.Gates, faulttree.Gate{Logic: g.Logic, Inputs: bundle})
				wider.Roles = append(wider.Roles, Role{})
			}
		}
	}
	return wider, parts, inputs
}

// Reduce returns a solver whose static tree has the given nodes. Slots are the crisp values.
func (t *Tree) Reduce(ctx context.Context, tops []int, slots []float64, options Options) (*Solver, error) {
	s := &Solver{Options: options, ctx: ctx, Static: &t.Tree}
	if t.IsStatic() && !options.InOnePart {
		return s, nil
	}
	parts := t.partition()
	if options.Horizon > 0 && t.Step == 0 {
		parts = t.partition(t.worthJoining(parts)...)
	}
	if options.InOnePart {
		parts = make([]int, t.Nodes())
	}
	wider, parts, inputs := t.bundled(parts)
	seen := slices.Clone(tops)
	for node, own := range inputs {
		if parts[node] < 0 {
			seen = append(seen, own...)
		}
	}
	slices.Sort(seen)
	outputs := map[int][]int{}
	numbers := make([]int, wider.Nodes())
	var order []int
	for _, node := range slices.Compact(seen) {
		if part := parts[node]; part >= 0 {
			outputs[part] = append(outputs[part], node)
			if len(outputs[part]) == 1 {
				order = append(order, part)
			}
		}
	}
	s.Static = &faulttree.Tree{Supplier: timedSolver{s}, NodeLimit: t.NodeLimit, SampleStep: t.SampleStep}
	s.Parts = len(order)
	for event, e := range t.Events {
		if parts[event] < 0 {
			numbers[event] = len(s.Static.Events)
			s.Static.Events = append(s.Static.Events, e)
		} else if err := e.StaticOnly(); err != nil {
			return nil, err
		}
	}
	for _, number := range order {
		p := &part{Solver: s, known: map[string]*instance{}}
		p.tree, p.outputs = wider.Behind(outputs[number]...)
		p.formulas = p.tree.Formulas()
		p.key = make([]float64, len(p.formulas))
		s.parts = append(s.parts, p)
		if err := p.findOutcomes(slots); err != nil {
			return nil, err
		}
		p.addChoices()
	}
	for i, p := range s.parts {
		for k, node := range p.addGates() {
			numbers[outputs[order[i]][k]] = node
		}
	}
	for node := len(t.Events); node < t.Nodes(); node++ {
		if g := t.Gates[node-len(t.Events)]; parts[node] < 0 {
			g.Inputs = renumbered(inputs[node], numbers)
			numbers[node] = s.addGate(g)
		}
	}
	return s, nil
}

func (s *Solver) addGate(g faulttree.Gate) int {
	s.Static.Gates = append(s.Static.Gates, g)
	return s.Static.Nodes() - 1
}

// walk visits the tree of decisions that tells the outcomes apart, output by
// output. Path is whatever decide returns for the branches that lead there.
func (p *part) walk(among []int, output, path int, decide func(output, path int, yes, no []int) (ifYes, ifNo int)) {
	if output == len(p.outputs) || among == nil {
		return
	}
	var yes, no []int
	for _, i := range among {
		if p.outcomes[i]>>output&1 == 1 {
			yes = append(yes, i)
		} else {
			no = append(no, i)
		}
	}
	ifYes, ifNo := decide(output, path, yes, no)
	p.walk(yes, output+1, ifYes, decide)
	p.walk(no, output+1, ifNo, decide)
}

func (p *part) all() (all []int) {
	for i := range p.outcomes {
		all = append(all, i)
	}
	return all
}

// addChoices writes the joint distribution of the outputs as independent events, by the chain rule.
func (p *part) addChoices() {
	p.walk(p.all(), 0, 0, func(output, _ int, yes, no []int) (int, int) {
		if yes != nil && no != nil || output == 0 {
			p.choices = append(p.choices, choice{len(p.Static.Events), yes, no})
			p.Static.Events = append(p.Static.Events, faulttree.Event{Law: faulttree.Supplied, Args: p.formulas})
		}
		return 0, 0
	})
}

// addGates builds each output from the choices, and returns its node.
func (p *part) addGates() (nodes []int) {
	cases := make([][]int, len(p.outputs))
	choices := p.choices
	p.walk(p.all(), 0, -1, func(output, path int, yes, no []int) (ifYes, ifNo int) {
		ifYes = path
		ifNo = path
		if yes != nil && no != nil || output == 0 {
			ifYes = choices[0].event
			ifNo = p.addGate(faulttree.Gate{Negated: true, Inputs: []int{choices[0].event}})
			choices = choices[1:]
			if path >= 0 {
				ifYes = p.addGate(faulttree.Gate{Inputs: []int{path, ifYes}})
				ifNo = p.addGate(faulttree.Gate{Inputs: []int{path, ifNo}})
			}
		}
		if yes != nil {
			cases[output] = append(cases[output], ifYes)
		}
		return ifYes, ifNo
	})
	for i, output := range p.outputs {
		g := faulttree.Gate{Name: p.tree.Name(output), Logic: faulttree.Or, Inputs: cases[i]}
		if first := p.choices[0].event; cases[i] == nil {
			g.Logic = faulttree.And
			g.Inputs = []int{first, p.addGate(faulttree.Gate{Negated: true, Inputs: []int{first}})}
		}
		nodes = append(nodes, p.addGate(g))
	}
	return nodes
}

// Expect implements faulttree.Supplier.
func (s *Solver) Expect(times []float64) { s.expected = times }

// Supply implements faulttree.Supplier.
func (s *Solver) Supply(slots []float64, time float64, chances []bdd.Chance) error {
	for _, p := range s.parts {
		s.room = slices.Grow(s.room[:0], len(p.outcomes))[:len(p.outcomes)]
		if err := p.distribution(slots, time, s.room); err != nil {
			return err
		}
		p.choose(s.room, chances)
	}
	return nil
}

// choose writes the chances of the part's choices, given weights in proportion to the probabilities of its outcomes.
func (p *part) choose(weights []float64, chances []bdd.Chance) {
	for _, c := range p.choices {
		var yes, no float64
		for _, i := range c.yes {
			yes += max(weights[i], 0)
		}
		for _, i := range c.no {
			no += max(weights[i], 0)
		}
		chances[c.event] = bdd.Chance{False: 1}
		if yes > 0 {
			chances[c.event] = bdd.Chance{True: yes / (yes + no), False: no / (yes + no)}
		}
	}
}
