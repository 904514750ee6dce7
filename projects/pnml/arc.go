package pnml

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"ramify/internal/suggest"
	"ramify/projects"
)

// referred follows references to the node that they stand for. It shortens them as it goes, so each is followed once.
func (r *reader) referred(id string) string {
	var path []string
	for r.references[id] != "" {
		next := r.references[id]
		delete(r.references, id) // which also ends a circle
		path = append(path, id)
		id = next
	}
	for _, reference := range path {
		if reference != id {
			r.references[reference] = id
		}
	}
	return id
}

func (r *reader) node(e *element, end string) string {
	id := r.referred(e.Attributes[end])
	if r.nodes[id] == "" && r.err == nil {
		r.fail(e, "its %s %q is no place or transition; %s", end, id,
			suggest.Hint(id, slices.Collect(maps.Keys(r.nodes)), "add it, or remove the arc"))
	}
	return r.nodes[id]
}

const refusedAges = "it depends on the ages of tokens (%s), and Ramify has no timed-arc nets; export the net untimed"

// anyAge is the interval of a timed-arc net that lets every token pass. A transport arc has a number after it.
var anyAge = regexp.MustCompile(`^\[ ?0 ?, ?inf ?\)(:\d+)?$`)

// weightOf returns an arc's as it is written. TAPAAL has an interval of ages where others have a weight.
func (r *reader) weightOf(e *element) string {
	inscription := cmp.Or(label(e, "inscription"), e.Attributes["inscription"])
	if strings.IndexAny(inscription, "[(") != 0 {
		return cmp.Or(label(e, "inscription"), e.Attributes["weight"], inscription)
	}
	if !anyAge.MatchString(inscription) {
		r.fail(e, refusedAges, inscription)
	}
	return e.Attributes["weight"]
}

func (r *reader) readArc(e *element) {
	arc := projects.Arc{From: r.node(e, "source"), To: r.node(e, "target")}
	own := r.own(e, &arc.Remarks)
	label(e, "name")
	arc.Weight = r.amount(e, "weight", r.weightOf(e), own.Attributes["weight"])
	switch kind := strings.ToLower(cmp.Or(label(e, "type"), label(e, "arctype"), e.Attributes["type"], e.Name)); kind {
	case "arc", "normal", "inputarc", "outputarc", "timed", "transport":
		r.addArc(arc, e)
	case "inhibitor", "inhibition", "inhibitorarc", "tapninhibitor":
		arc.Inhibitor = true
		r.addArc(arc, e)
	case "transportarc":
		through := r.node(e, "transition")
		r.addArc(projects.Arc{From: arc.From, To: through, Weight: arc.Weight}, absent)
		r.addArc(projects.Arc{From: through, To: arc.To, Weight: arc.Weight}, absent)
	case "reset":
		if source := r.sources[arc.From]; source != nil && source.Name == "transition" {
			arc.From, arc.To = arc.To, arc.From
		}
		r.resets = append(r.resets, arc)
	case "read", "test":
		r.note("read arcs become an arc each way, so firing restarts the timers that share the place")
		r.addArc(arc, e)
		arc.From, arc.To = arc.To, arc.From
		r.addArc(arc, absent)
	default:
		r.fail(e, "it is of the kind %q, which Ramify does not have; make it a normal or an inhibitor arc", kind)
	}
}

// addArc keeps an arc's element under its number, which no identifier can be.
func (r *reader) addArc(arc projects.Arc, source *element) {
	r.sources[fmt.Sprint(len(r.model.Arcs))] = source
	r.model.Arcs = append(r.model.Arcs, arc)
	if !arc.Inhibitor {
		r.inputs[arc.To] = append(r.inputs[arc.To], len(r.model.Arcs)-1)
	}
}

// addResets makes each an arc that takes all that its place holds. Beside a normal arc the two become one,
// which takes all, and at least that arc's weight.
func (r *reader) addResets() {
	for _, reset := range r.resets {
		inputs := r.inputs[reset.To]
		i := slices.IndexFunc(inputs, func(arc int) bool { return r.model.Arcs[arc].From == reset.From })
		if i >= 0 {
			normal := &r.model.Arcs[inputs[i]]
			normal.Weight = projects.Call("max", reset.From, string(cmp.Or(normal.Weight, "1")))
		} else {
			reset.Weight = projects.Value(reset.From)
			r.addArc(reset, absent)
		}
	}
}
