package dynamic

import (
	"slices"

	"ramify/solvers/faulttree"
)

// cell is the state of one node in continuous time.
type cell uint32

const (
	failed cell = 1 << iota
	// retired is set once a node can no longer change, or no longer matters.
	retired
	// awake is set in a spare that is in use, or that failed in use.
	awake
	// Above these bits a gate keeps its memory, an event the phases that it has left, and an inspection the stages of
	// its interval.
	memoryShift = iota
)

func (c cell) memory() uint32 { return uint32(c >> memoryShift) }

func (c *cell) set(value bool, memory uint32) {
	*c = *c&(retired|awake) | cell(memory)<<memoryShift
	if value {
		*c |= failed
	}
}

// What a dependency remembers of its trigger.
const (
	untriggered = iota
	acting
	spared
)

// machine holds the rules of a tree in continuous time. A state has a cell for
// each node, and then the state of each link.
type machine struct {
	*Tree
	outputs []int
	slots   []float64
	// gates is the order of evaluation, and dependencies that of forcing.
	gates, dependencies []int
	inspections         []int
	backward            bool
	// contested is set when something is settled by those orders.
	contested bool
	// isOrderFree is set if the order in which dependents fail cannot matter.
	isOrderFree bool
	// unreduced keeps every state apart. It is what the reductions are tested against.
	unreduced bool

	parents, nearest                [][]int
	isSpare, isInert, sleeps, lasts []bool
	spares                          []int
	// guards lists, for each event, the constraints that may forbid its failure.
	guards [][]int
	// twins lists the sets of branches that can be swapped.
	twins []twins
	// signs lists, for each inspection, the events that nothing else reads.
	signs [][]int

	// claims lists, for each node, the spare gates that may use it.
	claims [][]claim
	// controllers lists those gates too, the dependencies that may fail it and the inspections that may renew it.
	controllers [][]int
	kinds       []Kind
	inputs      [][]int

	final, needed, read []bool
	trial               []cell
	stack               []int
}

// claim is a spare gate with the place of one of its inputs, counted from 1.
type claim struct {
	gate  int
	input uint32
}

func newMachine(t *Tree, outputs []int, slots []float64, backward bool) *machine {
	m := &machine{
		Tree:     t,
		outputs:  outputs,
		slots:    slots,
		backward: backward,
		parents:  t.Parents(),
		lasts:    t.Lasts(),
		guards:   make([][]int, t.Nodes()),
	}
	m.nearest, m.isSpare = t.Spares()
	m.final = make([]bool, t.Nodes())
	m.needed = make([]bool, t.Nodes())
	m.read = make([]bool, t.Nodes())
	m.claims = make([][]claim, t.Nodes())
	m.controllers = make([][]int, t.Nodes())
	renews := t.renewing()
	for node := range t.Nodes() {
		m.kinds = append(m.kinds, t.Kind(node))
		m.inputs = append(m.inputs, t.Inputs(node))
		for i, input := range t.Inputs(node) {
			if t.Kind(node) == Spare {
				m.claims[input] = append(m.claims[input], claim{node, uint32(i + 1)})
			}
			if t.Kind(node) == Spare || t.Kind(node) == Dependency && i > 0 || renews[node] {
				m.controllers[input] = append(m.controllers[input], node)
			}
		}
	}
	for node := t.Nodes() - 1; node >= 0; node-- {
		if kind := t.Kind(node); kind == Dependency {
			m.dependencies = append(m.dependencies, node)
		} else if kind == Inspection {
			m.inspections = append(m.inspections, node)
		} else if kind.Constrains() {
			m.guards[node] = []int{node}
		} else if node >= len(t.Events) {
			m.gates = append(m.gates, node)
		}
		if m.isSpare[node] {
			m.spares = append(m.spares, node)
		}
		for _, input := range t.Inputs(node) {
			m.guards[input] = slices.Compact(
				slices.Sorted(slices.Values(slices.Concat(m.guards[input], m.guards[node]))))
		}
	}
	if backward {
		m.gates = m.inputsFirst(m.gates)
	} else {
		slices.Reverse(m.gates)
		slices.Reverse(m.dependencies)
	}
	m.findTwins()
	m.findInert()
	m.findSleepers()
	m.findSigns()
	m.isOrderFree = m.orderIsFree()
	m.trial = make([]cell, t.Nodes()+len(t.Links()))
	return m
}

// inputsFirst orders gates after their inputs, taking the later ones first where it can.
func (m *machine) inputsFirst(gates []int) (order []int) {
	seen := make([]bool, m.Nodes())
	var visit func(node int)
	visit = func(node int) {
		if node >= len(m.Events) && !seen[node] {
			seen[node] = true
			for _, input := range slices.Backward(slices.Sorted(slices.Values(m.Inputs(node)))) {
				visit(input)
			}
			order = append(order, node)
		}
	}
	// The spare gates go first, so that no gate above one of them draws it ahead of a later one.
	for _, gate := range gates {
		if m.Kind(gate) == Spare {
			visit(gate)
		}
	}
	for _, gate := range gates {
		visit(gate)
	}
	return order
}

func (m *machine) argument(event, i int) float64 {
	if args := m.Events[event].Args; i < len(args) {
		return args[i].Value(m.slots)
	}
	return 0
}

func (m *machine) dormancy(event int) float64 {
	if f := m.Traits[event].Dormancy; f != nil {
		return f.Value(m.slots)
	}
	return 1
}

func (m *machine) isAwake(s []cell, node int) bool {
	return m.nearest[node] == nil || slices.ContainsFunc(m.nearest[node], func(spare int) bool {
		return s[spare]&awake != 0
	})
}

// user returns the spare gate that uses a node, or -1.
func (m *machine) user(s []cell, node int) int {
	for _, c := range m.claims[node] {
		if s[c.gate].memory() == c.input {
			return c.gate
		}
	}
	return -1
}

// evaluate brings the gates into line with the events.
func (m *machine) evaluate(s []cell) {
	claims := 0
	for i := 0; i < len(m.gates); i++ {
		node := m.gates[i]
		if s[node]&retired != 0 {
			continue
		}
		g := &m.Gates[node-len(m.Events)]
		switch kind := m.Roles[node-len(m.Events)].Kind; kind {
		case Static:
			if g.Logic == faulttree.Mesh {
				s[node].set(g.Holds(func(input int) bool { return s[input]&failed != 0 }), 0)
				continue
			}
			count := 0
			for _, input := range g.Inputs {
				count += int(s[input] & failed)
			}
			s[node].set(g.HoldsWith(count), 0)
		case Spare:
			changed, handedBack := m.serveSpareGate(s, node)
			if changed {
				claims++
			}
			if handedBack {
				i = -1 // An earlier gate may want that spare.
			}
		default:
			var values uint32
			for k, input := range g.Inputs {
				values |= uint32(s[input]&failed) << k
			}
			s[node].set(behaviours[kind].step(len(g.Inputs), values, s[node].memory()))
		}
	}
	m.contested = m.contested || claims > 1
	for _, spare := range m.spares {
		if user := m.user(s, spare); user >= 0 && m.isAwake(s, user) {
			s[spare] |= awake
		} else if s[spare]&failed == 0 {
			s[spare] &^= awake
		}
	}
}

// serveSpareGate has a gate use its leftmost input that works and is nobody else's. It reports whether
// that is another input than before, and whether the one that it gave up still works.
func (m *machine) serveSpareGate(s []cell, gate int) (changed, handedBack bool) {
	inputs := m.inputs[gate]
	was := s[gate].memory()
	stillWorks := was > 0 && s[inputs[was-1]]&failed == 0
	if stillWorks && (was == 1 || m.lasts[gate]) {
		return false, false
	}
	uses := uint32(1 + slices.IndexFunc(inputs, func(input int) bool {
		return s[input]&failed == 0 && (m.user(s, input) < 0 || m.user(s, input) == gate)
	}))
	s[gate].set(uses == 0, uses)
	if uses == was {
		return false, false
	}
	if uses > 0 && !m.lasts[gate] && len(m.claims[inputs[uses-1]]) > 1 {
		m.contested = true // Another gate may have been waiting for this spare too.
	}
	return true, stillWorks
}

// fail writes into next the state after an event fails, and reports whether every constraint allows that.
func (m *machine) fail(next, s []cell, event int) bool {
	copy(next, s)
	next[event].set(true, 0)
	m.evaluate(next)
	for _, constraint := range m.guards[event] {
		if m.forbids(constraint, s, next) {
			return false
		}
	}
	return true
}

// forbids reports whether a sequence or an exclusion rules out the move from one state to the next.
func (m *machine) forbids(constraint int, s, next []cell) bool {
	inputs := m.inputs[constraint]
	failedInputs := 0
	anyIsNew := false
	for i, input := range inputs {
		isNew := next[input]&^s[input]&failed != 0
		if m.kinds[constraint] == Sequence && isNew && i > 0 && next[inputs[i-1]]&failed == 0 {
			return true
		}
		failedInputs += int(next[input] & failed)
		anyIsNew = anyIsNew || isNew
	}
	return m.kinds[constraint] == Exclusion && anyIsNew && failedInputs > 1
}

// held reports whether a dependency keeps an event from being repaired.
func (m *machine) held(s []cell, event int) bool {
	return slices.ContainsFunc(m.controllers[event], func(gate int) bool {
		return m.kinds[gate] == Dependency && s[gate].memory() == acting
	})
}

// forceOne fails the first dependent that may fail, and reports whether there was one.
func (m *machine) forceOne(s []cell) bool {
	for _, node := range m.dependencies {
		if s[node].memory() != acting {
			continue
		}
		dependents := m.inputs[node][1:]
		for i, event := range dependents {
			if m.backward {
				event = dependents[len(dependents)-1-i]
			}
			if s[event]&(failed|retired) == 0 && m.fail(m.trial, s, event) {
				copy(s, m.trial)
				return true
			}
		}
	}
	return false
}

// forceAll fails all dependents that are due at once, and reports whether there were any.
func (m *machine) forceAll(s []cell) (hasForced bool) {
	for _, node := range m.dependencies {
		if s[node].memory() != acting {
			continue
		}
		for _, event := range m.inputs[node][1:] {
			if s[event]&(failed|retired) == 0 {
				s[event].set(true, 0)
				hasForced = true
			}
		}
	}
	if hasForced {
		m.evaluate(s)
	}
	return hasForced
}

// orderIsFree reports whether dependents may fail in any order: every gate is static and monotone, and no constraint
// stands over a dependent.
func (m *machine) orderIsFree() bool {
	for _, node := range m.gates {
		g := &m.Gates[node-len(m.Events)]
		if m.kinds[node] != Static || g.Negated || g.Logic == faulttree.Xor {
			return false
		}
	}
	isGuarded := func(event int) bool { return m.guards[event] != nil }
	return !slices.ContainsFunc(m.dependencies, func(node int) bool {
		return slices.ContainsFunc(m.inputs[node][1:], isGuarded)
	})
}

// settle lets the dependencies act, one failure at a time, and visits each state that may come of it. It changes s.
func (m *machine) settle(s []cell, chance float64, visit func(s []cell, chance float64)) {
	for forced, again := 0, true; again; forced++ {
		again = false
		m.contested = m.contested || forced > 1 && !m.isOrderFree
		for _, node := range m.dependencies {
			if s[node]&retired != 0 {
				continue
			}
			if s[m.inputs[node][0]]&failed == 0 {
				s[node].set(false, untriggered)
			} else if s[node].memory() == untriggered {
				if p := m.Role(node).Probability; p != nil && p.Value(m.slots) < 1 {
					other := slices.Clone(s)
					other[node].set(false, spared)
					m.settle(other, chance*(1-p.Value(m.slots)), visit)
					chance *= p.Value(m.slots)
				}
				s[node].set(false, acting)
				if chance == 0 {
					return
				}
			}
		}
		if m.isOrderFree && !m.unreduced {
			again = m.forceAll(s)
		} else {
			again = m.forceOne(s)
		}
	}
	if !m.unreduced {
		m.mergeEquivalent(s)
	}
	visit(s, chance)
}
