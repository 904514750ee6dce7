package openpsa

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/projects/internal/markup"
	"ramify/solvers/expr"
)

// walker draws the paths of one event tree, and of those that it links to.
type walker struct {
	*reader
	home  *treeDefinition
	drawn projects.Model
	ids   projects.Namer
	// columns holds the barrier of each functional event, and steps that for what is collected after a barrier.
	columns map[*definition]string
	steps   map[string]string
	// ends holds the id of each sequence, and harms that of each consequence.
	ends  map[*definition]string
	harms map[string]string
}

// path is how far one has come.
type path struct {
	initiator string
	// last is the place of its last branch, or −1 if it is still at the initiating event.
	last int
	// states holds the name of each functional event that it has passed in this tree, and then its state.
	states [][2]string
	// link is the tree that its sequence has asked to go on in.
	link *treeDefinition
}

func (p *path) stateOf(name string) string {
	for _, passed := range p.states {
		if passed[0] == name {
			return passed[1]
		}
	}
	return ""
}

func newWalker(r *reader, home *treeDefinition, id string) *walker {
	w := &walker{
		reader: r, home: home, drawn: projects.Model{ID: id, Kind: projects.EventTree, Remarks: home.remarks},
		columns: map[*definition]string{}, steps: map[string]string{},
		ends: map[*definition]string{}, harms: map[string]string{},
	}
	// Results name the sequences and the initiating events, so nothing else takes their names.
	named := slices.Concat(r.ofKind("sequence"), r.ofKind("initiating-event"))
	w.ids = projects.NewNamer(lists.Map(named, func(d *definition) string { return d.id }))
	return w
}

func (w *walker) initiator() *element.Initiator {
	return &w.drawn.Initiators[len(w.drawn.Initiators)-1]
}

// begin draws all that follows an initiating event.
func (w *walker) begin(d *definition) {
	own := element.Initiator{ID: d.id, Frequency: w.amount(d, frequencyAttribute)}
	if w.sequences.public[d.id] != nil {
		own.ID = w.ids.Fresh(d.id)
		w.note(d, d.Element, "the initiating event %q has the name of a sequence, and becomes %s", d.id, own.ID)
	}
	item := w.only(d, content(d.Element, &own.Remarks))
	w.drawn.Initiators = append(w.drawn.Initiators, own)
	w.lines[[3]string{w.drawn.ID, "initiator", own.ID}] = place{d, d.Element}
	p := &path{initiator: d.id, last: -1}
	switch {
	case item == nil:
	case item.Name == "parameter":
		w.initiator().Frequency = projects.Value(w.expression(d, item))
	default:
		w.collectFormula(d, item, p)
	}
	w.enter(w.home, p)
}

func (w *walker) enter(tree *treeDefinition, p *path) {
	tree.isReached = true
	for _, d := range tree.barriers {
		if w.columns[d] == "" {
			barrier := element.Barrier{ID: w.ids.Fresh(d.id)}
			content(d.Element, &barrier.Remarks)
			if barrier.ID != d.id {
				barrier.Label = cmp.Or(barrier.Label, d.id)
			}
			w.columns[d] = barrier.ID
			w.drawn.Barriers = append(w.drawn.Barriers, barrier)
		}
	}
	w.walk(tree.definition, tree.start, &path{initiator: p.initiator, last: p.last})
}

// All paths together may follow so many instructions.
const maxInstructions = 20 * projects.MostElements

func (w *walker) isOver(d *definition, at *markup.Element) bool {
	w.followed++
	if w.faults == nil && (w.followed > maxInstructions || w.branchesDrawn > projects.MostElements) {
		w.fail(d, at, "with its named branches, rules and links written out, %v",
			projects.TooMany("branches", projects.MostElements))
	}
	return w.faults != nil
}

// walk follows the instructions of a branch, and then where it leads.
func (w *walker) walk(d *definition, holder *markup.Element, p *path) {
	all := content(holder, &projects.Remarks{})
	last := all[len(all)-1]
	w.run(d, all[:len(all)-1], p)
	if w.isOver(d, last) {
		return
	}
	name := last.Attributes["name"]
	switch last.Name {
	case "branch":
		w.walk(d.tree.branches[name], d.tree.branches[name].Element, p)
	case "sequence":
		w.end(w.sequences.public[name], p)
	default:
		w.fork(d, last, p)
	}
}

func (w *walker) fork(d *definition, e *markup.Element, p *path) {
	name := e.Attributes["functional-event"]
	if p.stateOf(name) != "" {
		w.fail(d, e, "the path forks on %q a second time; remove one of the forks", name)
		return
	}
	for _, way := range e.Children {
		state := way.Attributes["state"]
		states := append(slices.Clip(p.states), [2]string{name, state})
		own := &path{initiator: p.initiator, last: p.last, states: states}
		w.addBranch(d, way, own, w.columns[d.tree.barrier(name)], state)
		w.walk(d, way, own)
	}
}

func (w *walker) addBranch(d *definition, at *markup.Element, p *path, barrier, state string) *element.Branch {
	b := element.Branch{ID: w.ids.Fresh("b1"), After: w.initiator().ID, Barrier: barrier, State: state}
	if p.last >= 0 {
		b.After = w.drawn.Branches[p.last].ID
	}
	p.last = len(w.drawn.Branches)
	w.drawn.Branches = append(w.drawn.Branches, b)
	w.branchesDrawn++
	w.lines[[3]string{w.drawn.ID, "branch", b.ID}] = place{d, at}
	return &w.drawn.Branches[p.last]
}

// open returns the path's last branch if it has no value yet and is the path's alone. Otherwise the path gets
// one more, in a column of its own.
func (w *walker) open(d *definition, at *markup.Element, p *path) *element.Branch {
	before := ""
	if p.last >= 0 {
		last := &w.drawn.Branches[p.last]
		if !element.HasOwnValue(last) {
			w.lines[[3]string{w.drawn.ID, "branch", last.ID}] = place{d, at}
			return last
		}
		before = last.Barrier
	}
	if w.steps[before] == "" {
		w.steps[before] = w.ids.Fresh(cmp.Or(before, "start") + "_then")
		column := slices.IndexFunc(w.drawn.Barriers, func(b element.Barrier) bool { return b.ID == before })
		barrier := element.Barrier{ID: w.steps[before], Remarks: projects.Remarks{Label: "Then"}}
		if before == "" {
			barrier.Label = "At the start"
		}
		w.drawn.Barriers = slices.Insert(w.drawn.Barriers, column+1, barrier)
	}
	return w.addBranch(d, at, p, w.steps[before], "")
}

func (w *walker) run(d *definition, all []*markup.Element, p *path) {
	for _, e := range all {
		if w.isOver(d, e) {
			return
		}
		switch e.Name {
		case "collect-formula":
			w.collectFormula(d, e.Children[0], p)
		case "collect-expression":
			w.collectExpression(d, e, p)
		case "set-house-event":
			b := w.open(d, e, p)
			b.Model = w.model.ID
			w.setHouse(d, e, &b.Houses)
		case "rule":
			rule := w.rules.public[e.Attributes["name"]]
			w.run(rule, content(rule.Element, &projects.Remarks{}), p)
		case "event-tree":
			if p.link != nil {
				w.fail(d, e, "it links to a second tree; keep one link")
			}
			p.link = w.eventTrees.public[e.Attributes["name"]].tree
		case "block":
			w.run(d, e.Children, p)
		case "if":
			if w.holds(d, e.Children[0], p) {
				w.run(d, e.Children[1:2], p)
			} else {
				w.run(d, e.Children[2:], p)
			}
		}
	}
}

func (w *walker) collectFormula(d *definition, e *markup.Element, p *path) {
	formula := w.formula(d, e)
	b := w.open(d, e, p)
	b.Reading = element.Reading{Model: w.model.ID, Node: formula.node}
	b.Negated = formula.negated
}

func (w *walker) collectExpression(d *definition, e *markup.Element, p *path) {
	text := w.onPath(d, e.Children[0], p)
	if x, err := w.crisp(text); err == nil && x > 1 && p.last < 0 && w.initiator().Frequency == "" {
		w.initiator().Frequency = projects.Value(text)
		w.note(d, e, "%s is collected before any fork and is above 1, so it is taken as the frequency of %q",
			figure.Plain(x), p.initiator)
		return
	}
	w.open(d, e, p).Probability = projects.Value(text)
}

// crisp evaluates an expression with the parameters as the file has them.
func (r *reader) crisp(text string) (float64, error) {
	if r.scope == nil || r.scopeSize != len(r.project.Parameters) {
		r.scope = r.project.Scope()
		r.scopeSize = len(r.project.Parameters)
	}
	return r.scope.Constant(text)
}

// holds decides the condition of an <if>.
func (w *walker) holds(d *definition, e *markup.Element, p *path) bool {
	text := w.onPath(d, e, p)
	if strings.Contains(text, expr.Time) {
		w.fail(d, e, "the condition follows the mission time, so the tree has no one shape; "+
			"collect an expression with <ite> instead")
		return false
	}
	x, err := w.crisp(text)
	if err != nil {
		w.fail(d, e, "%v", err)
	}
	if names := expr.Names(text); len(names) > 0 {
		w.notes = lists.AppendNew(w.notes, fmt.Sprintf("line %d: the <if> is decided with %s as the file has it, "+
			"and does not follow a later change", e.Line, strings.Join(names, ", ")))
	}
	return x != 0
}

// end follows the instructions of a sequence, and ends the path there unless they link to another tree.
func (w *walker) end(d *definition, p *path) {
	consequence := w.consequenceOf(d, p.initiator)
	own := element.Sequence{ID: d.id}
	w.run(d, content(d.Element, &own.Remarks), p)
	if p.link != nil {
		w.enter(p.link, p)
		return
	}
	if consequence.ID != "" && w.harms[consequence.ID] == "" {
		name := consequence.ID
		consequence.ID = w.ids.Fresh(name)
		w.harms[name] = consequence.ID
		w.drawn.Consequences = append(w.drawn.Consequences, consequence)
		consequence.ID = name
	}
	own.Consequence = w.harms[consequence.ID]
	if _, drawn := w.ends[d]; !drawn {
		w.ends[d] = own.Consequence
		w.drawn.Sequences = append(w.drawn.Sequences, own)
	} else if w.ends[d] != own.Consequence {
		w.notes = lists.AppendNew(w.notes, fmt.Sprintf("the sequence %q has another consequence for each initiating "+
			"event, and keeps the first", d.id))
	}
	if p.last < 0 {
		w.initiator().Sequence = d.id
	} else {
		w.drawn.Branches[p.last].Sequence = d.id
	}
}

// finish returns the model, in which a branch that collects nothing counts 1.
func (w *walker) finish() projects.Model {
	for i := range w.drawn.Branches {
		if b := &w.drawn.Branches[i]; !element.HasOwnValue(b) {
			b.Probability = "1"
		}
	}
	w.sortBarriers()
	return w.drawn
}

// sortBarriers keeps their order as far as each comes after those that a path passes before it.
func (w *walker) sortBarriers() {
	barrierOf := map[string]string{}
	earlier := map[string][]string{}
	for _, b := range w.drawn.Branches {
		barrierOf[b.ID] = b.Barrier
		if before := barrierOf[b.After]; before != "" {
			earlier[b.Barrier] = lists.AppendNew(earlier[b.Barrier], before)
		}
	}
	places := map[string]int{}
	var put func(id string)
	put = func(id string) {
		if _, begun := places[id]; begun {
			return // If paths meet barriers in unlike orders, the check of the whole model says so.
		}
		places[id] = 0
		for _, before := range earlier[id] {
			put(before)
		}
		w.followed++
		places[id] = w.followed
	}
	for _, b := range w.drawn.Barriers {
		put(b.ID)
	}
	slices.SortFunc(w.drawn.Barriers, func(a, b element.Barrier) int { return places[a.ID] - places[b.ID] })
}
