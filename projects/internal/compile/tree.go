// Package compile takes a model as it is drawn to the one that is solved, and finds its problems on the
// way. It sees each kind of model as a type of its own, with only the elements of that kind.
package compile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/internal/units"
	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// Tree is a fault tree as it is drawn.
type Tree struct {
	ID           string
	Step         element.Value
	Events       []element.Event
	Gates        []element.Gate
	CommonCauses []element.CommonCause
	Phases       []element.Phase
	// Diagram is set for a block diagram, whose blocks are the events. It has no gates.
	Diagram *Diagram
}

func (m *Tree) eventIDs() []string {
	return lists.Map(m.Events, func(e element.Event) string { return e.ID })
}

func (m *Tree) nodeIDs() []string {
	if m.Diagram != nil {
		return append(m.eventIDs(), m.Diagram.junctionIDs()...)
	}
	return append(lists.Map(m.Gates, func(g element.Gate) string { return g.ID }), m.eventIDs()...)
}

// Past this many problems, no likely name is sought for each that is unknown. That takes quadratic time.
const problemsHinted = 200

// Compile returns all that bears on some nodes, with the problems of that part.
func (m *Tree) Compile(library Library, scope *expr.Scope, tops []string) (*dynamic.Tree, element.Problems) {
	b := newTreeBuilder(library, scope)
	home := b.open(m)
	for _, top := range tops {
		if n := home.nodes[top]; n == nil {
			home.report("model", m.ID, "top", home.noSuchNode(top))
		} else {
			b.visit(n)
		}
	}
	if whole := b.visitAllControllers(); !whole || !home.sound {
		return &dynamic.Tree{}, b.problems
	}
	return b.number(), b.problems
}

func newTreeBuilder(library Library, scope *expr.Scope) *treeBuilder {
	return &treeBuilder{library: library, scope: scope, links: map[string]*link{}}
}

// visitAllControllers visits the constraints and spare gates, which change nodes that they are not inputs of.
func (b *treeBuilder) visitAllControllers() (sound bool) {
	sound = true
	for i := 0; i < len(b.entered); i++ {
		sound = b.visitControllers(b.entered[i]) && sound
	}
	return sound
}

type treeBuilder struct {
	library  Library
	scope    *expr.Scope
	trees    []*treeScope
	links    map[string]*link
	path     []*treeNode
	entered  []*treeNode
	sound    []*treeNode // gates, each after its inputs
	problems element.Problems
	// inner counts the nodes that only serve others, and constants holds the two that are false and true.
	inner     int
	constants [2]*treeNode
}

// treeScope holds the nodes of one model.
type treeScope struct {
	*treeBuilder
	model  *Tree
	prefix string
	step   float64
	sound  bool
	nodes  map[string]*treeNode
	known  []string
	// causes holds the group of each member.
	causes map[string]*causeNodes
	// unlisted are the events that the model does not list, such as those that its groups make.
	unlisted []*treeNode
	// phases holds, once it is needed, the node that is true during each.
	phases []*treeNode
	// wiring is set for a block diagram.
	wiring *wiring
}

// treeNode is an event or a gate. With neither, it is a node of a block diagram, or else only serves others.
type treeNode struct {
	in    *treeScope
	id    string
	event *element.Event
	gate  *element.Gate
	// parents is filled in only if the model has a spare gate or a constraint.
	parents, inputs []*treeNode

	twice, entered, left, sound, climbed bool
	leaf                                 faulttree.Event
	trait                                dynamic.Trait
	logic                                faulttree.Gate
	role                                 dynamic.Role
	number                               int
}

func (n *treeNode) name() string { return n.in.prefix + n.id }

func (n *treeNode) fail(field string, cause error) {
	kind := "event"
	switch {
	case n.gate != nil:
		kind = "gate"
	case n.event == nil:
		kind = "node"
	case n.in.model.Diagram != nil:
		kind = "block"
	}
	n.in.report(kind, n.id, field, cause)
}

func (n *treeNode) warn(field string, cause error) {
	if cause != nil {
		n.fail(field, cause)
		n.in.problems[len(n.in.problems)-1].Warning = true
	}
}

func (b *treeBuilder) open(m *Tree) *treeScope {
	if i := slices.IndexFunc(b.trees, func(t *treeScope) bool { return t.model.ID == m.ID }); i >= 0 {
		return b.trees[i]
	}
	t := &treeScope{treeBuilder: b, model: m, nodes: make(map[string]*treeNode, len(m.Events)+len(m.Gates))}
	b.trees = append(b.trees, t)
	if len(b.trees) > 1 {
		t.prefix = m.ID + "."
	}
	room := make([]treeNode, len(m.Events)+len(m.Gates))
	for i := range room {
		n := &room[i]
		n.in = t
		if i < len(m.Events) {
			n.event = &m.Events[i]
			n.id = m.Events[i].ID
		} else {
			n.gate = &m.Gates[i-len(m.Events)]
			n.id = m.Gates[i-len(m.Events)].ID
		}
		n.twice = t.nodes[n.id] != nil
		t.nodes[n.id] = n
	}
	if slices.ContainsFunc(m.Gates, func(g element.Gate) bool { return actsOnInputs(&g) }) {
		for _, g := range m.Gates {
			for _, input := range g.Inputs {
				if n := t.nodes[input]; n != nil {
					n.parents = append(n.parents, t.nodes[g.ID])
				}
			}
		}
	}
	var err error
	t.step, err = compileStep(b.scope, m.Step)
	before := len(b.problems)
	t.report("model", m.ID, "step", err)
	t.openCauses()
	t.checkPhases()
	if m.Diagram != nil {
		t.openDiagram()
	}
	t.sound = len(b.problems) == before
	return t
}

func (t *treeScope) ids() []string {
	if t.known == nil {
		t.known = t.model.nodeIDs()
	}
	return t.known
}

func (t *treeScope) noSuchNode(id string) error {
	if t.model.Diagram != nil {
		return element.NoSuch("block or node", id, t.ids())
	}
	return element.NoSuch("gate or event", id, t.ids())
}

func (t *treeScope) report(kind, id, field string, cause error) {
	if cause != nil {
		t.problems = append(t.problems, element.Problem{
			Model: t.model.ID,
			Kind:  kind,
			ID:    id,
			Field: field,
			Cause: cause,
		})
	}
}

// visit compiles a node and all below it, and reports whether that is sound.
func (b *treeBuilder) visit(n *treeNode) bool {
	if n.entered {
		if !n.left {
			b.reportCycle(n)
		}
		return n.sound
	}
	n.entered = true
	b.entered = append(b.entered, n)
	b.path = append(b.path, n)
	before := len(b.problems)
	below := false
	switch {
	case n.gate != nil:
		below = b.visitInputs(n)
		b.compileGate(n)
	case n.event == nil:
		below = n.in.compileLoss(n)
	case n.event.Same != "":
		below = n.in.compileRepeat(n)
	default:
		below = b.compileEvent(n)
	}
	b.path = b.path[:len(b.path)-1]
	if n.twice {
		n.fail("id", errors.New("two nodes have this id; rename one"))
	} else if n.id == "" {
		n.fail("id", errors.New("it has no id; give it one"))
	}
	n.left = true
	n.sound = below && (len(b.problems) == before || b.problems[before:].Err() == nil)
	if n.sound && n.inputs != nil {
		b.sound = append(b.sound, n)
	}
	return n.sound
}

func (b *treeBuilder) reportCycle(n *treeNode) {
	cycle := append(slices.Clone(b.path[slices.Index(b.path, n):]), n)
	if i := slices.IndexFunc(cycle, func(n *treeNode) bool { return n.event != nil }); i >= 0 {
		cycle[i].fail("law", fmt.Errorf("the link is circular, through %s; remove one of these links",
			suggest.Path(lists.Map(cycle, func(n *treeNode) string { return n.in.model.ID + "." + n.id }))))
	} else {
		n.fail("inputs", fmt.Errorf("it is its own input through the cycle %s; remove one of these links",
			suggest.Path(lists.Map(cycle, (*treeNode).name))))
	}
}

func (b *treeBuilder) visitInputs(n *treeNode) (sound bool) {
	sound = true
	n.inputs = make([]*treeNode, 0, len(n.gate.Inputs))
	for _, id := range n.gate.Inputs {
		switch input := n.in.nodes[id]; {
		case input == nil:
			hint := "add it, or remove the input"
			if len(b.problems) < problemsHinted {
				hint = suggest.Hint(id, n.in.ids(), hint)
			}
			n.fail("inputs", fmt.Errorf("there is no gate or event %q; %s", id, hint))
		case input.gate != nil && input.gate.Constrains():
			// It may hang under a gate in the drawing, and is no input of it.
		default:
			sound = b.visit(input) && sound
			n.inputs = append(n.inputs, input)
		}
	}
	return sound
}

// visitControllers visits the dependencies that fail a node, and the spare gates and constraints over it.
func (b *treeBuilder) visitControllers(n *treeNode) (sound bool) {
	sound = true
	for _, parent := range n.parents {
		if memoryOf(parent.gate) == dynamic.Dependency && slices.Contains(parent.gate.Inputs[1:], n.id) {
			sound = b.visit(parent) && sound
		}
	}
	for queue := []*treeNode{n}; len(queue) > 0; queue = queue[1:] {
		if below := queue[0]; !below.climbed && (below.gate == nil || !below.gate.Constrains()) {
			below.climbed = true
			queue = append(queue, below.parents...)
			for _, parent := range below.parents {
				if actsOnInputs(parent.gate) && memoryOf(parent.gate) != dynamic.Dependency {
					sound = b.visit(parent) && sound
				}
			}
		}
	}
	return sound
}

func (b *treeBuilder) compileEvent(n *treeNode) (below bool) {
	e := n.event
	law, err := expr.Parse(string(e.Law))
	if strings.TrimSpace(string(e.Law)) == "" {
		err = ErrNoLaw
	}
	below = true
	if err == nil {
		name, args := law.Call()
		if link := element.LinkNamed(name); link != nil {
			below, err = b.compileLink(n, link, lists.Map(args, (*expr.Node).String))
		} else {
			n.leaf, err = compileLaw(b.scope, law)
			if err == nil && n.leaf.Law == faulttree.Phased {
				err = b.compilePhases(n)
			}
			if err == nil {
				n.warn("law", element.DoubtArguments(b.scope, element.LawFitting(name, len(args)).Form(), n.leaf.Args))
			}
		}
	}
	n.fail("law", err)
	n.leaf.Enabler = e.Enabler
	if e.Enabler && n.leaf.Law == faulttree.Frequency {
		n.fail("enabler", errors.New("an event that lasts no time enables nothing; clear this, or change its law"))
	}
	if e.Enabler && n.inputs != nil {
		n.fail("enabler", errors.New("a link to a gate cannot be one; make enablers of the events under that gate"))
	}
	if err == nil && below && n.in.causes[n.id] != nil {
		below = n.in.splitByCause(n)
	}
	if err == nil && n.leaf.House && n.in.sound {
		n.in.followPhases(n)
	}
	n.leaf.Name = n.name()
	if e.Dormancy != "" {
		n.trait.Dormancy, err = b.dormancy(e.Dormancy)
		if err == nil && !hasRate(n.leaf.Law) && b.scope.Crisp(n.trait.Dormancy) != 1 {
			err = errors.New("only an exponential, a repairable or a phased event can fail at another rate while " +
				"dormant; change its law, or remove the dormancy")
		}
		n.fail("dormancy", err)
	}
	return below
}

// hasRate reports whether the first argument of a law is a constant rate, which dormancy can multiply.
func hasRate(law faulttree.Law) bool {
	return law == faulttree.Exponential || law == faulttree.Repairable || law == faulttree.Phased
}

// dormancy compiles the factor on a dormant spare's failure rate. Above 1, the spare fails faster on the shelf.
func (b *treeBuilder) dormancy(v element.Value) (*expr.Formula, error) {
	f, err := formulaOf(b.scope, v, units.Pure)
	if err != nil {
		return nil, err
	}
	return f, element.CheckEnds(b.scope, f, func(x float64) error {
		if x < 0 {
			return fmt.Errorf("it is %s; it must not be negative", figure.Plain(x))
		}
		return nil
	})
}

// factor compiles a number from 0 to 1.
func (b *treeBuilder) factor(v element.Value) (*expr.Formula, error) {
	f, err := formulaOf(b.scope, v, units.Pure)
	if err == nil {
		err = element.CheckEnds(b.scope, f, func(x float64) error {
			if x < 0 || x > 1 {
				return fmt.Errorf("it is %s; it must lie between 0 and 1", figure.Plain(x))
			}
			return nil
		})
	}
	return f, err
}

// number lays the sound nodes out as the solver wants them.
func (b *treeBuilder) number() *dynamic.Tree {
	tree := &dynamic.Tree{Step: b.trees[0].step}
	tree.SampleStep = tree.Step
	for _, t := range b.trees {
		for _, e := range t.model.Events {
			if n := t.nodes[e.ID]; n.sound && n.inputs == nil {
				n.number = len(tree.Events)
				tree.Events = append(tree.Events, n.leaf)
				tree.Traits = append(tree.Traits, n.trait)
			}
		}
		for _, n := range t.unlisted {
			n.number = len(tree.Events)
			tree.Events = append(tree.Events, n.leaf)
			tree.Traits = append(tree.Traits, n.trait)
		}
	}
	for _, n := range b.inListedOrder() {
		n.logic.Name = n.name()
		n.logic.Inputs = lists.Map(n.inputs, func(input *treeNode) int { return input.number })
		n.number = tree.Nodes()
		tree.Gates = append(tree.Gates, n.logic)
		tree.Roles = append(tree.Roles, n.role)
	}
	return tree
}

// actsOnInputs reports whether a gate changes what its inputs do: a spare gate or a constraint.
func actsOnInputs(g *element.Gate) bool {
	return memoryOf(g) == dynamic.Spare || g != nil && g.Constrains()
}

// memoryOf returns what a gate does beyond its logic. For an event, which is nil, that is nothing.
func memoryOf(g *element.Gate) dynamic.Kind {
	if g == nil {
		return dynamic.Static
	}
	return element.GateKindOf(g.Type).Memory
}

// compileStep returns the step of a sampled tree or a discrete chain, or 0 if there is none.
func compileStep(scope *expr.Scope, v element.Value) (float64, error) {
	if v == "" {
		return 0, nil
	}
	step, err := element.Measure(scope, v, units.Time)
	if err == nil && !(step > 0) {
		err = fmt.Errorf("it is %s; give a time greater than 0, or remove it for continuous time", figure.Plain(step))
	}
	return step, err
}
