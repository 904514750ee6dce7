package openpsa

import (
	"cmp"
	"slices"
	"strconv"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/projects/internal/markup"
)

// An event tree of the format is a small program: its branches may be named and used again, and its instructions
// may test the way by which they were reached. The reader runs it for each initiating event, and draws every path.

// treeDefinition is an event tree, with what it defines.
type treeDefinition struct {
	*definition
	remarks projects.Remarks
	// barriers are its functional events, as they are listed.
	barriers []*definition
	branches map[string]*definition
	start    *markup.Element
	// isReached is set once a path has led into it.
	isReached bool
}

// collectEventTree registers all that one defines.
func (r *reader) collectEventTree(d *definition) {
	r.allow(d, d.Element, "name")
	r.define(&r.eventTrees, d, false)
	t := &treeDefinition{definition: d, branches: map[string]*definition{}}
	d.tree = t
	for _, e := range content(d.Element, &t.remarks) {
		own := &definition{Element: e, file: d.file, kind: e.Name[min(len("define-"), len(e.Name)):], tree: t}
		own.id = e.Attributes["name"]
		switch {
		case e.Name == "initial-state" && t.start == nil:
			t.start = e
			continue
		case e.Name == "define-sequence":
			r.define(&r.sequences, own, false)
		case e.Name == "define-functional-event" && t.barrier(own.id) == nil && own.id != "":
			t.barriers = append(t.barriers, own)
		case e.Name == "define-branch" && t.branches[own.id] == nil && own.id != "":
			t.branches[own.id] = own
		default:
			r.fail(d, e, "<%s> has no name, is given twice or is out of place; an event tree has functional events, "+
				"sequences, named branches and one initial state", e.Name)
			continue
		}
		r.allow(own, e, "name")
	}
	if t.start == nil {
		r.fail(d, d.Element, "it has no <initial-state>; give it one")
	}
}

func (t *treeDefinition) barrier(name string) *definition {
	if i := slices.IndexFunc(t.barriers, func(d *definition) bool { return d.id == name }); i >= 0 {
		return t.barriers[i]
	}
	return nil
}

// readEventTrees returns a model for each event tree that a path begins in.
func (r *reader) readEventTrees() (models []projects.Model) {
	r.checkEventTrees()
	if r.faults != nil {
		return nil
	}
	initiators := map[*treeDefinition][]*definition{}
	for _, d := range r.ofKind("initiating-event") {
		if tree := r.eventTrees.public[d.Attributes["event-tree"]]; tree != nil {
			initiators[tree.tree] = append(initiators[tree.tree], d)
		} else {
			r.note(d, d.Element, "the initiating event %q names no event tree, so it is left out", d.id)
		}
	}
	ids := projects.NewNamer([]string{r.model.ID})
	draw := func(tree *treeDefinition, initiators []*definition) {
		w := newWalker(r, tree, ids.Fresh(tree.id))
		for _, initiator := range initiators {
			w.begin(initiator)
		}
		models = append(models, w.finish())
	}
	for _, d := range r.ofKind("event-tree") {
		if initiators[d.tree] != nil {
			draw(d.tree, initiators[d.tree])
		}
	}
	for _, d := range r.ofKind("event-tree") {
		if !d.tree.isReached {
			r.note(d, d.Element, "no initiating event leads to the event tree %q, so it gets one of its own name", d.id)
			draw(d.tree, []*definition{{Element: markup.Absent, file: d.file, kind: d.kind, id: d.id}})
		}
	}
	return models
}

func (r *reader) ofKind(kind string) []*definition {
	return lists.Filter(r.all, func(d *definition) bool { return d.kind == kind })
}

// The attributes in which an export keeps what the format has no words for.
const (
	frequencyAttribute   = "frequency"
	consequenceAttribute = "consequence"
	weightAttribute      = "weight"
)

// takeAttribute removes one of a definition's own attributes, and returns its value.
func takeAttribute(d *definition, name string) (value string) {
	attributes := d.Child("attributes")
	for i, a := range attributes.Children {
		if a.Attributes["name"] == name {
			if d.taken == nil {
				d.taken = map[string]string{}
			}
			d.taken[name] = a.Attributes["value"]
			attributes.Children = slices.Delete(attributes.Children, i, i+1)
			break
		}
	}
	return d.taken[name]
}

// amount reads an attribute that is a frequency or a weight.
func (r *reader) amount(d *definition, name string) projects.Value {
	text := takeAttribute(d, name)
	if x, err := strconv.ParseFloat(text, 64); text != "" && (err != nil || !(x >= 0 && x < 1e100)) {
		r.fail(d, d.Element, "its %s is %q; give a number of 0 or more", name, text)
	}
	return projects.Value(text)
}

// consequenceOf returns the consequence that a sequence is given by its attributes, or else by a definition.
func (r *reader) consequenceOf(sequence *definition, initiator string) element.Consequence {
	c := element.Consequence{ID: takeAttribute(sequence, consequenceAttribute)}
	c.Weight = r.amount(sequence, weightAttribute)
	for _, d := range r.consequences {
		names := d.Child("sequence").Attributes["name"] == sequence.id
		if c.ID == "" && names && cmp.Or(d.Child("initiating-event").Attributes["name"], initiator) == initiator {
			c.ID = d.id
			c.Weight = r.amount(d, weightAttribute)
			content(d.Element, &c.Remarks)
		}
	}
	if c.ID != "" && c.Weight == "" {
		c.Weight = "1"
		r.notes = lists.AppendNew(r.notes, "the format gives a consequence no weight, so each has the weight 1")
	}
	return c
}

// readAlignment gives the fault tree the phases of the first alignment.
func (r *reader) readAlignment(d *definition) {
	var remarks projects.Remarks
	var phases []element.Phase
	for _, e := range content(d.Element, &remarks) {
		if e.Name != "define-phase" {
			r.fail(d, e, "<%s> is out of place; an alignment has phases", e.Name)
			continue
		}
		r.allow(d, e, "name", "time-fraction")
		phase := element.Phase{ID: e.Attributes["name"], Fraction: projects.Value(e.Attributes["time-fraction"])}
		fraction, err := strconv.ParseFloat(string(phase.Fraction), 64)
		if err != nil || !(fraction > 0 && fraction <= 1) {
			r.fail(d, e, "the time fraction is %q; give a number above 0 and at most 1", phase.Fraction)
		}
		phase.Fraction = projects.Value(figure.Full(fraction))

		for _, instruction := range content(e, &phase.Remarks) {
			r.setHouse(d, instruction, &phase.Houses)
		}
		phases = append(phases, phase)
	}
	if phases == nil {
		r.fail(d, d.Element, "it has no phase; give it one")
	}
	if r.alignment != nil {
		r.note(d, d.Element, "the alignment %q is left out, as a tree has one; the results are for %q", d.id,
			r.alignment.id)
		return
	}
	r.alignment = d
	r.model.Phases = phases
}

// setHouse reads one <set-house-event>.
func (r *reader) setHouse(d *definition, e *markup.Element, houses *element.Houses) {
	if e.Name != "set-house-event" || len(e.Children) != 1 || e.Children[0].Name != "constant" {
		r.fail(d, e, "<%s> is out of place, or has no state; write <set-house-event> with one <constant>", e.Name)
		return
	}
	r.allow(d, e, "name", "direction")
	if direction := cmp.Or(e.Attributes["direction"], "forward"); direction != "forward" {
		r.fail(d, e, "a house event is set from here on, and not %s; set it where the path begins", direction)
	}
	house := r.events.find(e.Attributes["name"], d.within)
	if house == nil || house.kind != "house-event" {
		r.undefined(d, e, &r.events, "house-event")
		return
	}
	isOther := func(id string) bool { return id != house.id }
	houses.On = lists.Filter(houses.On, isOther)
	houses.Off = lists.Filter(houses.Off, isOther)
	if r.truth(d, e.Children[0]) {
		houses.On = append(houses.On, house.id)
	} else {
		houses.Off = append(houses.Off, house.id)
	}
}
