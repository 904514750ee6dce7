package openpsa

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/blocks"
	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/forks"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/expr"
)

// eventTreeWriter writes an event tree of the format for each initiating event.
type eventTreeWriter struct {
	*writer
	tree  forks.Tree
	forks map[string][]*element.Branch
	// read holds each model that is read, as a fault tree.
	read map[string]*projects.Model
	// chances holds the events that stand for probabilities. SCRAM lets one tree collect formulas or expressions,
	// and not both, so they are used if any node is read.
	chances []string
	// defined marks the sequences and such events that have been.
	defined   map[string]bool
	sequences []string
}

// keyOf returns the key of one of the event tree's elements.
func keyOf(id string) string { return "event tree\t" + id }

func (w *writer) eventTree(m *projects.Model) (body []string, err error) {
	model, problems := w.project.EventTrees(w.scope, m)
	if err := problems.Err(); err != nil {
		return nil, err
	}
	e := &eventTreeWriter{
		writer: w, tree: forks.Tree{Model: m}, forks: element.Forks(m.Branches),
		read: map[string]*projects.Model{}, defined: map[string]bool{},
	}
	for _, id := range m.NodeIDs() {
		if e.tree.Sequence(id) != nil || e.tree.Initiator(id) != nil {
			w.identifier(keyOf(id)) // Results name these, so they get their names first.
		}
	}
	faultTrees, err := e.faultTrees()
	if err != nil {
		return nil, err
	}
	for _, initiator := range m.Initiators {
		body = append(body, e.initiator(initiator)...)
	}
	if data := append(e.chances, w.parameters()...); data != nil {
		faultTrees = append(faultTrees, "\n"+tag("model-data", append(data, "\n")...))
	}
	formulas := model.Tree.Formulas()
	for _, end := range model.Ends() {
		b := model.Branches[end]
		formulas = append(formulas, b.End.Weight, model.Initiators[b.Initiator].Frequency)
	}
	w.noteFuzzy(slices.DeleteFunc(formulas, func(f *expr.Formula) bool { return f == nil }))
	return append(body, faultTrees...), nil
}

// faultTrees returns the definitions of the models that the barriers and the branches read.
func (e *eventTreeWriter) faultTrees() (body []string, err error) {
	ids := lists.Map(e.tree.Barriers, func(b element.Barrier) string { return b.Model })
	ids = append(ids, lists.Map(e.tree.Branches, func(b element.Branch) string { return b.Model })...)
	phased := 0
	for _, id := range ids {
		if id == "" || e.read[id] != nil {
			continue
		}
		tree := e.project.Model(id)
		if tree.Kind == projects.BlockDiagram {
			converted, err := blocks.ToTree(e.project, tree)
			if err != nil {
				return nil, fmt.Errorf("model %q: %w", id, err)
			}
			converted.ID = id
			tree = &converted
			e.notes = append(e.notes, "the block diagram "+id+" is written as a fault tree")
		}
		e.read[id] = tree
		e.prefix = id + "\t"
		definitions, err := e.faultTree(tree)
		if err != nil {
			return nil, err
		}
		body = append(body, definitions...)
		phased += min(len(tree.Phases), 1)
	}
	if phased > 1 {
		return nil, errors.New("several of the trees that it reads have phases, and other tools solve each " +
			"alignment alone; keep the phases of one")
	}
	return body, nil
}

// crisp returns a frequency or a weight as the value of an attribute.
func (e *eventTreeWriter) crisp(v projects.Value, scale float64) string {
	f, err := e.scope.Formula(string(v))
	if err != nil {
		return "" // There is none.
	}
	e.notes = lists.AppendNew(e.notes, "frequencies, per hour, and consequences with their weights are written "+
		"as numbers in attributes, which other tools do not read")
	return figure.Full(e.scope.Crisp(f) * scale)
}

func (e *eventTreeWriter) initiator(i element.Initiator) []string {
	e.element = fmt.Sprintf("initiating event %q", i.ID)
	if i.Node != "" {
		e.refuse("Open-PSA has no hazard rate of a tree; give the initiating event a frequency")
	}
	e.sequences = nil
	start := tag("initial-state", e.follow(i.ID, i.Sequence))
	var body []string
	for _, b := range e.tree.Barriers {
		body = append(body, e.define("functional-event", keyOf(b.ID), "", b.Remarks))
	}
	key := keyOf(e.tree.ID)
	if len(e.tree.Initiators) > 1 || slices.Contains(e.tree.NodeIDs(), e.tree.ID) {
		key = keyOf(e.tree.ID + " " + i.ID)
	}
	frequency := []attribute{{frequencyAttribute, e.crisp(i.Frequency, e.project.Scale("h"))}}
	return []string{
		e.defineWith("initiating-event", keyOf(i.ID), ` event-tree="`+e.identifier(key)+`"`, i.Remarks, frequency),
		e.define("event-tree", key, "", e.tree.Remarks, append(append(body, e.sequences...), "\n", start, "\n")...),
	}
}

// follow returns the fork or the sequence after an initiator or a branch.
func (e *eventTreeWriter) follow(id, sequence string) string {
	fork := e.forks[id]
	if fork == nil {
		return e.sequence(e.tree.Sequence(sequence))
	}
	states := projects.NewNamer(nil)
	paths := lists.Map(fork, func(b *element.Branch) string {
		e.element = fmt.Sprintf("branch %q", b.ID)
		state := states.Fresh(expr.MakeName(cmp.Or(b.State, "taken")))
		body := append(e.instructions(b, fork), e.follow(b.ID, b.Sequence))
		return "\n" + tag(`path state="`+state+`"`, body...)
	})
	return tag(`fork functional-event="`+e.identifier(keyOf(fork[0].Barrier))+`"`, paths...)
}

func (e *eventTreeWriter) sequence(s *element.Sequence) string {
	if !e.defined[s.ID] {
		e.defined[s.ID] = true
		var attributes []attribute
		if c := e.tree.Consequence(s.Consequence); c != nil {
			attributes = []attribute{{consequenceAttribute, c.ID}, {weightAttribute, e.crisp(c.Weight, 1)}}
		}
		e.sequences = append(e.sequences, e.defineWith("sequence", keyOf(s.ID), "", s.Remarks, attributes))
	}
	return tag(`sequence name="` + e.identifier(keyOf(s.ID)) + `"`)
}

// worth is the value of a branch: a probability, under a name, or else a formula.
type worth struct {
	name, probability, formula string
}

func (e *eventTreeWriter) worthOf(b *element.Branch) worth {
	name, probability, reading := b.ID, b.Probability, b.Reading
	if !element.HasOwnValue(b) {
		barrier := e.tree.Barrier(b.Barrier)
		name, probability, reading = barrier.ID+" "+element.Fails, barrier.Probability, barrier.Reading
	}
	if probability != "" {
		return worth{name: name, probability: string(probability)}
	}
	tree, node := e.read[reading.Model], reading.Node
	if drawn := e.project.Model(reading.Model); drawn.Kind == projects.BlockDiagram {
		if block := drawn.Event(node); block != nil {
			node = cmp.Or(block.Same, node)
		} else if node == element.Out {
			node = tree.Top
		} else {
			e.refuse("only a block or the end out of a block diagram can be written; read one of those")
		}
	}
	e.prefix = reading.Model + "\t"
	formula := tag(`event name="` + e.node(node) + `"`)
	if b.Negated {
		formula = tag("not", formula)
	}
	return worth{formula: formula}
}

func (e *eventTreeWriter) instructions(b *element.Branch, fork []*element.Branch) []string {
	e.prefix = b.Model + "\t"
	houses := e.houses(b.Houses)
	if element.HasOwnValue(b) || b.State != element.Works {
		return append(houses, e.collect(e.worthOf(b), false)...)
	}
	others := lists.Filter(fork, func(other *element.Branch) bool { return other != b })
	if others == nil {
		return append(houses, e.collect(e.worthOf(b), true)...)
	}
	if slices.ContainsFunc(others, func(other *element.Branch) bool { return len(other.On)+len(other.Off) > 0 }) {
		e.refuse("it is the rest of a fork in which house events are set; give it a value of its own")
	}
	var collected, shares []string
	for _, other := range others {
		if value := e.worthOf(other); len(others) == 1 || value.formula != "" {
			collected = append(collected, e.collect(value, true)...)
		} else {
			shares = append(shares, element.Bracketed(value.probability))
		}
	}
	if shares != nil {
		collected = e.collect(worth{name: b.ID, probability: "max(1 - " + strings.Join(shares, " - ") + ", 0)"}, false)
	}
	return append(collected, houses...)
}

// collect returns the instruction for a value or for its complement. A probability of 1 needs none.
func (e *eventTreeWriter) collect(value worth, complement bool) []string {
	switch {
	case value.probability == "1" && !complement:
		return nil
	case value.formula == "" && len(e.read) == 0 && complement:
		return []string{tag("collect-expression", tag("sub", number(1), e.text(value.probability)))}
	case value.formula == "" && len(e.read) == 0:
		return []string{tag("collect-expression", e.text(value.probability))}
	case value.formula == "":
		value.formula = e.chance(value)
	}
	inner, isNegation := strings.CutPrefix(value.formula, "<not>")
	if complement && isNegation {
		value.formula = strings.TrimSuffix(inner, "</not>")
	} else if complement {
		value.formula = tag("not", value.formula)
	}
	return []string{tag("collect-formula", value.formula)}
}

// chance returns the event that stands for a probability.
func (e *eventTreeWriter) chance(value worth) string {
	key := "chance\t" + value.name
	if !e.defined[key] {
		e.defined[key] = true
		e.chances = append(e.chances,
			e.define("basic-event", key, "", projects.Remarks{}, e.within(value.probability, true, false)))
		e.notes = lists.AppendNew(e.notes, "the probabilities of branches are written as basic events; Ramify adds "+
			"up the paths that end in one sequence, and SCRAM takes their union, which differs if they can overlap")
	}
	return tag(`basic-event name="` + e.identifier(key) + `"`)
}
