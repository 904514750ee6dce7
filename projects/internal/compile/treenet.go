package compile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"

	"ramify/internal/lists"
	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// treeNet gives each node a place. Events move by their own delays. Gates follow by
// immediate transitions, whose priorities put inputs first and dependencies last.
type treeNet struct {
	*dynamic.Tree
	library Library
	Sketch
	names element.Namer
	of    []string
	// uses and awake are the places of the spare gates and of the spares.
	uses, awake map[int]string
	parents     [][]int
	nearest     [][]int
	// conditions holds that of each linked event.
	conditions map[int]string
	earlies    map[[2]int]string
	// wear holds, for each event that has several phases, the place that counts those that it has left.
	wear map[int]string
	// row and column are where the next cell of the drawing goes.
	row, column float64
	priority    int
	phase       string
	err         error
}

// A cell of the drawing is a place between two transitions.
const cellWidth, cellHeight = 420, 170

// NetOf returns a net that behaves like a tree, and for each node the place that is marked while it is
// true. Its names avoid those of the parameters.
func NetOf(
	tree *dynamic.Tree, library Library, parameters []string, label func(name string) string,
) (net *Sketch, places []string, err error) {
	if i := slices.IndexFunc(tree.Gates, func(g faulttree.Gate) bool { return g.Logic == faulttree.Mesh }); i >= 0 {
		return nil, nil, errors.New("the block diagram has a mesh with too many loops to be written as a Petri net, " +
			"which a simulation needs too; ask for its probability or its hazard rate, or make some links one-way")
	}
	b := &treeNet{
		Tree:       tree,
		library:    library,
		names:      element.NewNamer(parameters),
		parents:    tree.Parents(),
		uses:       map[int]string{},
		awake:      map[int]string{},
		conditions: map[int]string{},
		earlies:    map[[2]int]string{},
		wear:       map[int]string{},
	}
	var isSpare []bool
	b.nearest, isSpare = tree.Spares()
	for node := range tree.Nodes() {
		b.of = append(b.of, b.fresh(tree.Name(node)))
	}
	for node, name := range b.of {
		if tree.Kind(node) == dynamic.Spare {
			b.uses[node] = b.fresh(name + "_uses")
		}
		if isSpare[node] {
			b.awake[node] = b.fresh(name + "_awake")
		}
	}
	for _, link := range tree.Links() {
		b.addLink(link)
	}
	b.nextRow()
	if tree.Step > 0 {
		b.addSampler()
	}
	b.addNodes(label)
	return &b.Sketch, b.of, b.err
}

func (b *treeNet) fresh(name string) string { return b.names.Fresh(expr.MakeName(name)) }

func (b *treeNet) nextRow() {
	if b.column > 0 {
		b.row++
		b.column = 0
	}
}

// cell adds a place with the transition that marks it and the one that clears it, if they have a delay.
func (b *treeNet) cell(place string, tokens element.Value, set, clear element.Transition) {
	if b.column == 4 {
		b.nextRow()
	}
	x, y := b.column*cellWidth, b.row*cellHeight
	b.column++
	b.AddPlace(place, x+130, y, tokens)
	if set.Delay != "" {
		set.ID = b.fresh(place + "_" + set.ID)
		if set.Update == "" {
			b.AddTransition(set, x, y, "> "+place)
			b.Arcs = append(b.Arcs, element.Arc{From: place, To: set.ID, Inhibitor: true})
		} else {
			b.AddTransition(set, x, y, "")
		}
	}
	if clear.Delay != "" {
		clear.ID = b.fresh(place + "_" + clear.ID)
		b.AddTransition(clear, x+250, y, place+" >")
	}
}

// Links and events act before any gate. Gates count down from here.
const firstPriority, gatePriority = "2000000", 1_000_000

// next returns a priority below all so far.
func (b *treeNet) next() element.Value {
	b.priority++
	return element.Value(fmt.Sprint(gatePriority - b.priority))
}

// follow adds a place that is marked while a condition holds.
func (b *treeNet) follow(place, condition string) {
	if b.Tree.Step > 0 {
		b.compute(place, "", condition)
		return
	}
	priority := b.next()
	b.cell(place, "", element.Transition{
		ID:       "on",
		Delay:    "immediate",
		Guard:    element.Value(condition),
		Priority: priority,
	}, element.Transition{ID: "off", Delay: "immediate", Guard: element.Value(not(condition)), Priority: priority})
}

// compute adds a place that takes the value of a formula: at once, or at each sample.
func (b *treeNet) compute(place string, tokens element.Value, formula string) {
	t := element.Transition{
		ID:     "set",
		Delay:  "immediate",
		Guard:  element.Value(fmt.Sprintf("%s != (%s)", place, formula)),
		Update: element.Value(place + " = " + formula),
	}
	if priority := b.next(); b.Tree.Step > 0 {
		t.Guard = element.Value(fmt.Sprintf("%s == %d", b.phase, b.priority))
		t.Update = element.Value(fmt.Sprintf("%s; %s = %d", t.Update, b.phase, b.priority+1))
	} else {
		t.Priority = priority
	}
	b.cell(place, tokens, t, element.Transition{})
}

func (b *treeNet) addSampler() {
	b.phase = b.fresh("Turn")
	b.cell(b.phase, "", element.Transition{
		ID:     "sample",
		Delay:  Fixed(element.Number(b.Tree.Step)),
		Update: element.Value(b.phase + " = 1"),
	}, element.Transition{})
	b.Places[len(b.Places)-1].Label = "Which gate is evaluated next"
}

func not(condition string) string { return "!" + bracketed(condition) }

func bracketed(formula string) string {
	if expr.IsName(formula) || formula == "1" {
		return formula
	}
	return "(" + formula + ")"
}

func all(conditions ...string) string {
	conditions = slices.DeleteFunc(slices.Clone(conditions), func(c string) bool { return c == "" })
	return strings.Join(conditions, " && ")
}

func (b *treeNet) addNodes(label func(string) string) {
	add := func(node int, build func(node int)) {
		build(node)
		if place := b.place(b.of[node]); place != nil {
			place.Label = label(b.Name(node))
		}
	}
	for event := range b.Tree.Events {
		add(event, b.addEvent)
	}
	b.nextRow()
	for node := len(b.Tree.Events); node < b.Nodes(); node++ {
		if !b.Tree.Kind(node).Constrains() {
			add(node, b.addGate)
		}
	}
	for node := b.Nodes() - 1; node >= 0; node-- {
		if place, isSpare := b.awake[node]; isSpare {
			users := b.users(node, -1, func(gate int) string { return b.isAwake(gate) })
			b.follow(place, fmt.Sprintf("%s || %s && %s", users, place, b.of[node]))
		}
	}
	for _, build := range []func(node int){b.addDraw, b.addForcing} {
		for node := len(b.Tree.Events); node < b.Nodes(); node++ {
			if b.Tree.Kind(node) == dynamic.Dependency {
				add(node, build)
			}
		}
	}
	for node := len(b.Tree.Events); node < b.Nodes(); node++ {
		if b.Tree.Kind(node) == dynamic.Inspection {
			b.addInspection(node)
		}
	}
}

func (b *treeNet) isAwake(node int) string {
	if b.nearest[node] == nil {
		return ""
	}
	return bracketed(strings.Join(lists.Map(b.nearest[node], func(spare int) string { return b.awake[spare] }), " || "))
}

// users returns the condition that a spare gate other than one uses a node.
func (b *treeNet) users(node, except int, also func(gate int) string) string {
	var users []string
	for _, gate := range b.parents[node] {
		if gate != except && b.Tree.Kind(gate) == dynamic.Spare {
			users = append(users,
				all(fmt.Sprintf("%s == %d", b.uses[gate], 1+slices.Index(b.Inputs(gate), node)), also(gate)))
		}
	}
	return strings.Join(users, " || ")
}

func (b *treeNet) addEvent(event int) {
	e := b.Tree.Events[event]
	place := b.of[event]
	trait := b.Traits[event]
	if trait.Link != nil {
		b.follow(place, b.conditions[event])
		return
	}
	args := lists.Map(e.Args, (*expr.Formula).String)
	fail := element.Transition{ID: "fails", Guard: element.Value(b.allowed(event))}
	mend := element.Transition{ID: "mends"}
	awake := b.isAwake(event)
	if awake != "" && trait.Dormancy != nil && hasRate(e.Law) {
		args[0] = fmt.Sprintf("%s * (%s ? 1 : %s)", bracketed(args[0]), awake, trait.Dormancy)
	}
	for _, gate := range b.parents[event] {
		if b.Tree.Kind(gate) == dynamic.Dependency && slices.Contains(b.Inputs(gate)[1:], event) {
			mend.Guard = element.Value(all(string(mend.Guard), not(b.of[gate])))
		}
	}
	switch e.Law {
	case faulttree.Exponential, faulttree.Tested:
		fail.Delay = element.Call("exponential", args[0])
	case faulttree.Repairable:
		fail.Delay = element.Call("exponential", args[0])
		mend.Delay = element.Call("exponential", args[1])
	case faulttree.Phased:
		fail.Delay = element.Call("exponential", args[0])
		fail.Guard = element.Value(all(b.addWear(event, fail.Delay), string(fail.Guard)))
	case faulttree.Weibull:
		fail.Delay = element.Call("weibull", args...)
	}
	b.cell(place, "", fail, mend)
	switch e.Law {
	case faulttree.Tested:
		renewed := "0"
		if mend.Guard != "" {
			renewed = fmt.Sprintf("%s ? 0 : %s", mend.Guard, place)
		}
		b.AddTransition(element.Transition{
			ID:       b.fresh(place + "_test"),
			Delay:    Fixed(element.Value(args[1])),
			Priority: firstPriority,
			Update:   element.Value(place + " = " + renewed),
		}, b.column*cellWidth-170, b.row*cellHeight, "")
	case faulttree.Fixed:
		draw := b.fresh(place + "_draw")
		b.cell(draw, "1", element.Transition{}, element.Transition{
			ID:       "works",
			Delay:    "immediate",
			Weight:   element.Value("1 - " + bracketed(args[0])),
			Priority: firstPriority,
		})
		b.AddTransition(element.Transition{
			ID:       b.fresh(place + "_failed"),
			Delay:    "immediate",
			Weight:   element.Value(args[0]),
			Priority: firstPriority,
			Update:   element.Value(place + " = 1"),
		}, (b.column-1)*cellWidth, b.row*cellHeight, draw+" >")
	}
}

// A guard that looks ahead through the gates may be this long.
const longestGuard = 20_000

// allowed returns the condition that no constraint forbids an event to fail.
func (b *treeNet) allowed(event int) string {
	ahead := map[int]string{event: "1"}
	var conditions []string
	for node := len(b.Tree.Events); node < b.Nodes() && b.constrained(); node++ {
		inputs := b.Inputs(node)
		kind := b.Tree.Kind(node)
		forbidsNothing := kind == dynamic.Dependency || kind == dynamic.Inspection
		if forbidsNothing || !slices.ContainsFunc(inputs, func(input int) bool {
			return ahead[input] != ""
		}) {
			continue
		}
		values := lists.Map(inputs, func(input int) string { return cmp.Or(ahead[input], b.of[input]) })
		for i, input := range inputs {
			newly := all(values[i], not(b.of[input]))
			if ahead[input] != "" && kind == dynamic.Sequence && i > 0 {
				conditions = append(conditions, not(all(newly, not(values[i-1]))))
			} else if ahead[input] != "" && kind == dynamic.Exclusion {
				conditions = append(conditions, not(all(newly, strings.Join(values, " + ")+" > 1")))
			}
		}
		ahead[node] = bracketed(b.formula(node, values))
		if len(ahead[node]) > longestGuard {
			ahead[node] = "tooLong"
		}
	}
	if guard := all(conditions...); !strings.Contains(guard, "tooLong") {
		return guard
	}
	b.err = fmt.Errorf("event %q: the gates between it and a seq or mutex are too many to write as a guard; "+
		"put the constraint on nodes nearer to it", b.Name(event))
	return ""
}

func (b *treeNet) constrained() bool {
	return slices.ContainsFunc(b.Roles, func(r dynamic.Role) bool {
		return r.Kind == dynamic.Sequence || r.Kind == dynamic.Exclusion
	})
}

// early names the place that remembers an input of a priority gate having come too soon.
func (b *treeNet) early(node, input int) string {
	if b.earlies[[2]int{node, input}] == "" {
		b.earlies[[2]int{node, input}] = b.fresh(fmt.Sprintf("%s_early%d", b.of[node], input+1))
	}
	return b.earlies[[2]int{node, input}]
}

// formula returns a gate's value, given those of its inputs.
func (b *treeNet) formula(node int, values []string) string {
	g := b.Tree.Gates[node-len(b.Tree.Events)]
	terms := slices.Clone(values)
	switch kind := b.Tree.Kind(node); {
	case kind == dynamic.PriorityAnd || kind == dynamic.PriorityOr:
		if kind == dynamic.PriorityOr {
			terms = terms[:1]
		}
		for i := 1; i < len(values); i++ {
			terms = append(terms, not(b.early(node, i)))
		}
	case kind == dynamic.Spare:
		for i, input := range g.Inputs {
			if others := b.users(input, node, func(int) string { return "" }); others != "" {
				terms[i] = bracketed(terms[i] + " || " + others)
			}
		}
	}
	text := all(terms...)
	switch g.Logic {
	case faulttree.Or:
		text = strings.Join(terms, " || ")
	case faulttree.AtLeast:
		text = fmt.Sprintf("%s >= %d", strings.Join(terms, " + "), g.K)
	case faulttree.Xor:
		text = strings.Join(terms, " != ")
	}
	if g.Negated {
		return not(text)
	}
	return text
}

func (b *treeNet) addGate(node int) {
	place := b.of[node]
	role := b.Role(node)
	inputs := b.Inputs(node)
	values := lists.Map(inputs, func(input int) string { return b.of[input] })
	switch role.Kind {
	case dynamic.PriorityAnd, dynamic.PriorityOr:
		for i := 1; i < len(values); i++ {
			before := values[0]
			if role.Kind == dynamic.PriorityAnd {
				before = values[i-1]
			}
			b.follow(b.early(node, i), fmt.Sprintf("%s && (%s || !%s)", values[i], b.early(node, i), before))
		}
	case dynamic.Spare:
		choice := "0"
		for i, input := range slices.Backward(inputs) {
			free := not(values[i])
			if others := b.users(input, node, func(int) string { return "" }); others != "" {
				free = all(free, not(others))
			}
			choice = fmt.Sprintf("%s ? %d : %s", free, i+1, choice)
		}
		b.compute(b.uses[node], "1", choice)
		b.follow(place, b.uses[node]+" == 0")
		return
	case dynamic.Lasting, dynamic.Holding:
		b.addTimed(place, role, all(values...))
		return
	case dynamic.Static:
	default:
		b.err = fmt.Errorf("gate %q: its type has no Petri net, so it is solved only by a chain; "+
			"give its events constant rates, or use another type", b.Name(node))
	}
	b.follow(place, b.formula(node, values))
}

func (b *treeNet) addTimed(place string, role dynamic.Role, input string) {
	if b.Tree.Step == 0 {
		priority := b.next()
		on := element.Transition{
			ID:       "on",
			Delay:    Fixed(element.Value(role.Length)),
			Guard:    element.Value(input),
			Priority: priority,
		}
		off := element.Transition{ID: "off", Delay: "immediate", Guard: element.Value(not(input)), Priority: priority}
		if role.Kind == dynamic.Holding {
			on.Delay, off.Delay = off.Delay, on.Delay
		}
		b.cell(place, "", on, off)
		return
	}
	count := b.fresh(place + "_count")
	samples := bracketed(role.Length)
	if !role.Counted {
		samples = fmt.Sprintf("floor(%s / %s + 1.5)", samples, element.Number(b.Tree.Step))
	}
	if role.Kind == dynamic.Holding {
		b.compute(count, "", fmt.Sprintf("%s ? %s : max(%s - 1, 0)", input, samples, count))
		b.follow(place, count+" > 0")
	} else {
		b.compute(count, "", fmt.Sprintf("%s ? min(%s + 1, %s) : 0", input, count, samples))
		b.follow(place, count+" == "+samples)
	}
}

// addDraw marks a dependency's place while it acts.
func (b *treeNet) addDraw(node int) {
	place := b.of[node]
	trigger := b.of[b.Inputs(node)[0]]
	p := b.Role(node).Probability
	if p == nil {
		b.follow(place, trigger)
		return
	}
	spared := b.fresh(place + "_spared")
	priority := b.next()
	off := element.Transition{ID: "off", Delay: "immediate", Guard: element.Value(not(trigger)), Priority: priority}
	b.cell(place, "", element.Transition{
		ID:       "on",
		Delay:    "immediate",
		Guard:    element.Value(all(trigger, not(spared))),
		Weight:   element.Value(p.String()),
		Priority: priority,
	}, off)
	b.cell(spared, "", element.Transition{
		ID:       "on",
		Delay:    "immediate",
		Guard:    element.Value(all(trigger, not(place))),
		Weight:   element.Value("1 - " + bracketed(p.String())),
		Priority: priority,
	}, off)
}

func (b *treeNet) addForcing(node int) {
	b.nextRow()
	for i, event := range b.Inputs(node)[1:] {
		b.AddTransition(element.Transition{
			ID:       b.fresh(b.of[node] + "_fails_" + b.of[event]),
			Delay:    "immediate",
			Priority: b.next(),
			Guard:    element.Value(all(b.of[node], not(b.of[event]), b.allowed(event))),
			Update:   element.Value(b.of[event] + " = 1"),
		}, float64(i)*cellWidth/2, b.row*cellHeight, "")
	}
	b.row++
}
