package pnml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/expr"
)

const toolName = "Ramify"

type writer struct {
	*xml.Encoder
	placed map[projects.Arrow]projects.Placement
}

// tag writes an element. Attributes come in pairs, and empty ones are left out.
// Writing to a buffer cannot fail.
func (w writer) tag(name string, inside func(), attributes ...string) {
	start := xml.StartElement{Name: xml.Name{Local: name}}
	for pair := range slices.Chunk(attributes, 2) {
		if pair[1] != "" {
			start.Attr = append(start.Attr, xml.Attr{Name: xml.Name{Local: pair[0]}, Value: pair[1]})
		}
	}
	_ = w.EncodeToken(start)
	if inside != nil {
		inside()
	}
	_ = w.EncodeToken(start.End())
}

func (w writer) text(text string) { w.tag("text", func() { _ = w.EncodeToken(xml.CharData(text)) }) }

func (w writer) label(name, text string) { w.tag(name, func() { w.text(text) }) }

func (w writer) graphics(points []float64) {
	if len(points) >= 2 {
		w.tag("graphics", func() {
			for point := range slices.Chunk(points[:len(points)/2*2], 2) {
				w.tag("position", nil, "x", strconv.FormatFloat(point[0], 'f', -1, 64), "y",
					strconv.FormatFloat(point[1], 'f', -1, 64))
			}
		})
	}
}

func (w writer) own(remarks projects.Remarks, inside func(), attributes ...string) {
	w.tag("toolspecific", func() {
		w.tag("ramify", inside,
			append(attributes, "label", remarks.Label, "note", remarks.Note, "source", remarks.Source)...)
	}, "tool", toolName, "version", "1")
}

// Write returns a net as PNML, with notes on what is lost or what other tools
// will not see. Placements give the positions.
func Write(p *projects.Project, m *projects.Model, placements []projects.Placement) ([]byte, []string, error) {
	if m.Kind != projects.PetriNet {
		return nil, nil, fmt.Errorf("model %q is a %s, and PNML holds Petri nets; choose a net", m.ID, m.Kind)
	}
	parameters := p.Scope()
	net, scope, problems := m.Net(parameters)
	if err := slices.DeleteFunc(problems, projects.Problem.InExpression).Err(); err != nil {
		return nil, nil, err
	}
	out := bytes.NewBufferString(xml.Header)
	w := writer{xml.NewEncoder(out), map[projects.Arrow]projects.Placement{}}
	w.Indent("", "  ")
	for _, at := range placements {
		w.placed[projects.Arrow{From: at.ID, To: at.To, Nth: at.Nth}] = at
	}
	ids := map[string]string{}
	state := net.Start(scope.Slots())
	node := func(kind, id string, inside func(at projects.Placement)) {
		ids[id] = fmt.Sprint(kind[:1], len(ids))
		w.tag(kind, func() {
			w.label("name", id)
			w.graphics(w.placed[projects.Arrow{From: id}].At)
			inside(w.placed[projects.Arrow{From: id}])
		}, "id", ids[id])
	}
	page := func() {
		for i, place := range m.Places {
			node("place", place.ID, func(projects.Placement) {
				w.label("initialMarking", fmt.Sprint(int(net.Places[i].Tokens)))
				if net.Places[i].Capacity > 0 {
					w.label("capacity", fmt.Sprint(int(net.Places[i].Capacity)))
				}
				w.own(place.Remarks, nil, "tokens", string(place.Tokens), "capacity", string(place.Capacity))
			})
		}
		for _, t := range m.Transitions {
			node("transition", t.ID, func(at projects.Placement) {
				rate := w.timing(t, parameters)
				w.own(t.Remarks, nil, "rate", rate, "delay", string(t.Delay), "weight", string(t.Weight), "priority",
					string(t.Priority),
					"guard", string(t.Guard), "update", string(t.Update), "turn", strconv.Itoa(at.Turn))
			})
		}
		for i, arrow := range m.Arrows() {
			arc := m.Arcs[i]
			w.tag("arc", func() {
				w.graphics(w.placed[arrow].Via)
				if arc.Weight != "" {
					weight, _ := projects.Marked(scope, arc.Weight, false)
					w.label("inscription",
						strconv.FormatFloat(max(figure.Round(state.Value(weight, 1), 12), 0), 'f', 0, 64))
				}
				if arc.Inhibitor {
					w.tag("type", nil, "value", "inhibitor")
				}
				w.own(arc.Remarks, nil, "weight", string(arc.Weight))
			}, "id", fmt.Sprint("a", i), "source", ids[arc.From], "target", ids[arc.To])
		}
	}
	w.tag("pnml", func() {
		w.tag("net", func() {
			w.label("name", m.ID)
			w.own(m.Remarks, func() { w.parametersAndComments(p, m) }, "timeUnit", p.Unit())
			w.tag("page", page, "id", "page")
		}, "id", "net", "type", "http://www.pnml.org/version-2009/grammar/ptnet")
	}, "xmlns", "http://www.pnml.org/version-2009/grammar/pnml")
	err := w.Close()
	return append(out.Bytes(), '\n'), losses(p, m, parameters), err
}

func (w writer) parametersAndComments(p *projects.Project, m *projects.Model) {
	for _, x := range p.Fragment(m.ID, m.NodeIDs()).Parameters {
		w.tag("parameter", nil, "name", x.Name, "value", string(x.Value), "unit", x.Unit, "label", x.Label, "note",
			x.Note, "source", x.Source)
	}
	for _, comment := range m.Comments {
		w.tag("comment", func() {
			w.text(comment.Text)
			w.graphics(w.placed[projects.Arrow{From: comment.ID}].At)
		}, "id", comment.ID)
	}
}

// plainRate returns the crisp rate of an exponential transition or the weight of an immediate one,
// or "" if it has another delay or depends on the marking.
func plainRate(t projects.Transition, parameters *expr.Scope) string {
	text := string(cmp.Or(t.Weight, "1"))
	if kind, args := t.Delay.Call(); kind == "exponential" && len(args) == 1 {
		text = args[0]
	} else if kind != "immediate" {
		return ""
	}
	f, err := parameters.Formula(text)
	if err != nil {
		return ""
	}
	return figure.Full(parameters.Crisp(f))
}

// timing writes a plain rate as PIPE and Storm read it, and returns it.
func (w writer) timing(t projects.Transition, parameters *expr.Scope) string {
	rate := plainRate(t, parameters)
	if rate == "" {
		return ""
	}
	value := func(name, text string) {
		w.tag(name, func() { w.tag("value", func() { _ = w.EncodeToken(xml.CharData(text)) }) })
	}
	kind, _ := t.Delay.Call()
	value("rate", rate)
	value("timed", strconv.FormatBool(kind == "exponential"))
	if priority, err := parameters.Constant(string(t.Priority)); err == nil {
		value("priority", figure.Full(priority))
	}
	return rate
}

func losses(p *projects.Project, m *projects.Model, parameters *expr.Scope) []string {
	notes := []string{
		"rates and weights are written as crisp numbers, in PIPE's extension of PNML; " +
			"only Ramify will read the parameters back",
	}
	var untimed []string
	for _, t := range m.Transitions {
		if plainRate(t, parameters) == "" {
			untimed = append(untimed, t.ID)
		}
	}
	if untimed != nil {
		notes = append(notes, suggest.List(untimed)+": the delay is no plain rate, so only Ramify will read it back")
	}
	places := m.PlaceIDs()
	if slices.ContainsFunc(m.Transitions, func(t projects.Transition) bool { return t.Guard+t.Update != "" }) ||
		slices.ContainsFunc(m.Arcs, func(a projects.Arc) bool {
			return slices.ContainsFunc(expr.Names(string(a.Weight)), func(name string) bool {
				return slices.Contains(places, name)
			})
		}) {
		notes = append(notes, "other tools will not see the guards, the updates or the arcs that depend on the "+
			"marking, so there the net will behave differently")
	}
	if slices.ContainsFunc(m.Arcs, func(a projects.Arc) bool { return a.Inhibitor }) ||
		slices.ContainsFunc(m.Places, func(p projects.Place) bool { return p.Capacity != "" }) {
		notes = append(notes, "inhibitor arcs and capacities are extensions of PNML, which not every tool reads")
	}
	if len(p.Analyses) > 0 || len(p.Models) > 1 {
		notes = append(notes, "not carried over: the analyses with their measures, and any other model")
	}
	return notes
}
