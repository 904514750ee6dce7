package compile

import (
	"errors"
	"fmt"
	"slices"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/solvers/dynamic"
	"ramify/solvers/eventtree"
	"ramify/solvers/expr"
)

// EventTree is one as it is drawn.
type EventTree struct {
	ID           string
	Initiators   []element.Initiator
	Barriers     []element.Barrier
	Branches     []element.Branch
	Sequences    []element.Sequence
	Consequences []element.Consequence
}

// eventTreeBuilder compiles one event tree into a model that several may share.
type eventTreeBuilder struct {
	// The scope holds the events that stand for probabilities.
	*treeScope
	*EventTree
	*sequences
	forks    map[string][]*element.Branch
	columns  map[string]int
	ends     map[string]eventtree.End
	failures map[string]*treeNode
	walked   map[string]bool
}

// sequences is the model in the making. Its nodes get their numbers last.
type sequences struct {
	eventtree.Model
	// tops holds the node of each initiator, or nil, and conditions those of each branch.
	tops       []*treeNode
	conditions [][]condition
	// read lists the models that are read directly, and settings the ways in which their house events are set.
	read     []*treeScope
	settings map[string]*setting
	// bare is set if they read only one model, whose events then go by their own names.
	bare bool
}

// condition is an eventtree.Condition whose node has no number yet.
type condition struct {
	node            *treeNode
	negated, chosen bool
}

// EventTrees returns some as one model.
func EventTrees(library Library, scope *expr.Scope, trees []*EventTree) (*eventtree.Model, element.Problems) {
	b := newTreeBuilder(library, scope)
	s := &sequences{settings: map[string]*setting{}, bare: readOneModel(trees)}
	for _, m := range trees {
		e := &eventTreeBuilder{
			treeScope: b.open(&Tree{ID: m.ID}), EventTree: m, sequences: s,
			forks: element.Forks(m.Branches), failures: map[string]*treeNode{}, walked: map[string]bool{},
		}
		e.compile()
	}
	whole := b.visitAllControllers()
	if err := b.checkSettings(s.settings); err != nil {
		whole = false
		b.trees[0].report("model", trees[0].ID, "", err)
	}
	for _, other := range s.read {
		b.trees[0].step = s.read[0].step
		if other.step != s.read[0].step {
			whole = false
			b.trees[0].report("model", trees[0].ID, "", fmt.Errorf("%q and %q have unlike steps; "+
				"give both the same, or none", s.read[0].model.ID, other.model.ID))
		}
	}
	if !whole {
		return &eventtree.Model{Tree: &dynamic.Tree{}}, b.problems
	}
	s.Tree = b.number()
	for i, top := range s.tops {
		if top != nil {
			s.Initiators[i].Top = top.number
		}
	}
	for i, conditions := range s.conditions {
		s.Model.Branches[i].Conditions = lists.Map(conditions, func(c condition) eventtree.Condition {
			return eventtree.Condition{Node: c.node.number, Negated: c.negated, Chosen: c.chosen}
		})
	}
	return &s.Model, b.problems
}

func readOneModel(trees []*EventTree) bool {
	read := map[string]bool{"": true}
	for _, m := range trees {
		for _, i := range m.Initiators {
			read[i.Model] = true
		}
		for _, b := range m.Barriers {
			read[b.Model] = true
		}
		for _, b := range m.Branches {
			read[b.Model] = true
		}
	}
	return len(read) == 2
}

func (e *eventTreeBuilder) warn(kind, id, field string, cause error) {
	e.report(kind, id, field, cause)
	if cause != nil {
		e.problems[len(e.problems)-1].Warning = true
	}
}

func (e *eventTreeBuilder) compile() {
	if !e.checkIDs() {
		return
	}
	e.columns = map[string]int{}
	for column, barrier := range e.Barriers {
		e.columns[barrier.ID] = column
		e.failures[barrier.ID] = e.compileBarrier(&barrier)
	}
	e.compileEnds()
	if len(e.EventTree.Initiators) == 0 {
		e.report("model", e.ID, "", errors.New("it has no initiating event; add one"))
	}
	for i := range e.EventTree.Initiators {
		e.compileInitiator(&e.EventTree.Initiators[i])
	}
	e.checkAllUsed()
}

func (e *eventTreeBuilder) checkIDs() bool {
	before := len(e.problems)
	taken := map[string]bool{}
	check := func(kind, id string) {
		if id == "" {
			e.report(kind, id, "id", errors.New("it has no id; give it one"))
		} else if taken[id] {
			e.report(kind, id, "id", errors.New("two elements of the event tree have this id; rename one"))
		}
		taken[id] = true
	}
	for _, x := range e.EventTree.Initiators {
		check("initiator", x.ID)
	}
	for _, x := range e.Barriers {
		check("barrier", x.ID)
	}
	for _, x := range e.EventTree.Branches {
		check("branch", x.ID)
	}
	for _, x := range e.Sequences {
		check("sequence", x.ID)
	}
	for _, x := range e.Consequences {
		check("consequence", x.ID)
	}
	return len(e.problems) == before
}

// amount compiles a frequency or a weight.
func (e *eventTreeBuilder) amount(v element.Value, timePower int) (*expr.Formula, error) {
	f, err := formulaOf(e.scope, v, timePower)
	if err != nil {
		return nil, err
	}
	return f, element.CheckEnds(e.scope, f, func(x float64) error {
		if x < 0 || x > greatestAmount {
			return fmt.Errorf("it is %s; give a number from 0 to %s", figure.Plain(x), figure.Plain(greatestAmount))
		}
		return nil
	})
}

// A frequency times a weight stays within floating point.
const greatestAmount = 1e100

// compileEnds finds the consequence and the weight of each sequence.
func (e *eventTreeBuilder) compileEnds() {
	weights := map[string]*expr.Formula{}
	for _, c := range e.Consequences {
		weight, err := e.amount(c.Weight, units.Pure)
		if c.Weight == "" {
			err = errors.New("there is none; give the harm that it does, or 0")
		}
		e.report("consequence", c.ID, "weight", err)
		weights[c.ID] = nil
		if err == nil {
			weights[c.ID] = weight
		}
	}
	e.ends = map[string]eventtree.End{}
	for _, s := range e.Sequences {
		e.ends[s.ID] = eventtree.End{Sequence: s.ID, Consequence: s.Consequence, Weight: weights[s.Consequence]}
		switch _, known := weights[s.Consequence]; {
		case s.Consequence == "" && len(weights) > 0:
			e.warn("sequence", s.ID, "consequence", errors.New("it has none, so it adds no risk; choose one"))
		case s.Consequence != "" && !known:
			ids := lists.Map(e.Consequences, func(c element.Consequence) string { return c.ID })
			e.report("sequence", s.ID, "consequence", e.noSuch("consequence", s.Consequence, ids))
		}
	}
}

func (e *eventTreeBuilder) noSuch(what, id string, known []string) error {
	if len(e.problems) > problemsHinted {
		known = nil
	}
	return element.NoSuch(what, id, known)
}

func (e *eventTreeBuilder) compileInitiator(i *element.Initiator) {
	own := eventtree.Initiator{Name: i.ID, Top: eventtree.None}
	var top *treeNode
	var err error
	field := "frequency"
	switch {
	case i.Reading != element.Reading{} && i.Frequency != "":
		err = errors.New("it has a frequency and reads a node too; remove one")
	case i.Reading != element.Reading{}:
		field = "node"
		top, err = e.readNode(i.Reading)
	case i.Frequency != "":
		own.Frequency, err = e.amount(i.Frequency, units.Rate)
		e.warn("initiator", i.ID, field, element.Doubt(e.scope, i.Frequency, units.Rate))
	}
	e.report("initiator", i.ID, field, err)
	root := walk{kind: "initiator", id: i.ID, sequence: i.Sequence, column: -1, after: eventtree.None}
	root.sound = err == nil
	if root.sound {
		e.Model.Initiators = append(e.Model.Initiators, own)
		e.tops = append(e.tops, top)
	}
	e.follow(root, nil)
}

// walk is an initiator or a branch, as it is met on the way from the initiator.
type walk struct {
	kind, id, sequence string
	// column is that of its barrier, and after the place in the model of what it follows.
	column, after int
	houses        *setting
	// sound is cleared once anything on the way has an error.
	sound bool
}

// follow adds a branch with its conditions, and all that follows it.
func (e *eventTreeBuilder) follow(at walk, conditions []condition) {
	e.walked[at.id] = true
	e.walked[at.sequence] = true
	fork := e.forks[at.id]
	own := eventtree.Branch{Name: at.id, Home: e.ID, Initiator: len(e.Model.Initiators) - 1, After: at.after}
	end, known := e.ends[at.sequence]
	var err error
	switch {
	case fork != nil && at.sequence != "":
		err = errors.New("other branches follow it, so it ends in no sequence; remove this")
	case fork == nil && !known:
		ids := lists.Map(e.Sequences, func(s element.Sequence) string { return s.ID })
		err = e.noSuch("sequence", at.sequence, ids)
	case fork == nil:
		own.End = &end
	}
	e.report(at.kind, at.id, "sequence", err)
	at.sound = at.sound && err == nil
	at.after = len(e.Model.Branches)
	if at.sound {
		e.Model.Branches = append(e.Model.Branches, own)
		e.conditions = append(e.conditions, conditions)
	}
	if fork != nil {
		e.compileFork(at, fork)
	}
}

func (e *eventTreeBuilder) checkAllUsed() {
	for _, b := range e.EventTree.Branches {
		e.walked[b.Barrier] = true
		if !e.walked[b.ID] {
			e.report("branch", b.ID, "after", errors.New("no way leads to it from an initiating event; "+
				"name the initiating event or the branch that it follows, or delete it"))
		}
	}
	for _, s := range e.Sequences {
		if !e.walked[s.ID] {
			e.warn("sequence", s.ID, "", errors.New("no path ends in it; end one there, or delete it"))
		}
	}
}

// ErrBelow is the problem of what reads a node or a model that has one of its own.
var ErrBelow = errors.New("which has an error; see to that first")

// readModel opens a fault tree or a block diagram.
func (e *eventTreeBuilder) readModel(id string) (*treeScope, error) {
	if !slices.Contains(e.library.IDs, id) {
		return nil, e.noSuch("model", id, e.library.IDs)
	}
	kind, linked := e.library.Find(id)
	tree, isTree := linked.(*Tree)
	if !isTree {
		return nil, fmt.Errorf("%q is a %s, and an event tree reads a fault tree or a block diagram; "+
			"link an event or a block to it, and read that", id, kind)
	}
	other := e.open(tree)
	if e.bare && !slices.Contains(e.read, other) {
		other.prefix = ""
	}
	e.read = lists.AppendNew(e.read, other)
	if !other.sound {
		return nil, fmt.Errorf("it reads the model %q, %w", id, ErrBelow)
	}
	return other, nil
}

// readNode compiles a node of another model.
func (e *eventTreeBuilder) readNode(r element.Reading) (*treeNode, error) {
	other, err := e.readModel(r.Model)
	if err != nil {
		return nil, err
	}
	n := other.nodes[r.Node]
	switch {
	case n == nil && len(e.problems) > problemsHinted:
		return nil, element.NoSuch("node", r.Node, nil)
	case n == nil:
		return nil, other.noSuchNode(r.Node)
	case n.gate != nil && n.gate.Constrains():
		return nil, fmt.Errorf("%s is a constraint, which has no value; choose a gate", r.Node)
	case !e.visit(n):
		return nil, fmt.Errorf("it reads %s of %q, %w", r.Node, r.Model, ErrBelow)
	}
	return n, nil
}
