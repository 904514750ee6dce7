package pnml

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"ramify/projects"
	"ramify/projects/internal/markup"
	"ramify/solvers/expr"
)

// Read returns a project with a model for each net, and notes on all that could
// not be carried over. Its errors begin with name and a line number.
func Read(name string, data []byte) (*projects.Project, []string, error) {
	root, err := markup.Parse(data)
	if err != nil {
		return nil, nil, fmt.Errorf("%s:%w", name, err)
	}
	p := projects.New()
	left := map[string]int{}
	var notes []string
	all := nets(root, left)
	overlaid := false
	if net := composed(root, all); net != nil {
		overlaid = len(all) > 1
		all = []*element{net}
	}
	for _, net := range all {
		r := &reader{
			project: p, net: net, left: left, overlaid: overlaid,
			nodes: map[string]string{}, references: map[string]string{}, sources: map[string]*element{},
			rates: map[string]string{}, refined: map[string]bool{}, inputs: map[string][]int{},
		}
		r.read()
		if r.err != nil {
			return nil, nil, fmt.Errorf("%s:%w", name, r.err)
		}
		notes = append(notes, r.notes...)
	}
	if len(p.Models) == 0 {
		return nil, nil, fmt.Errorf("%s:%d: it holds no <net>; save it again from its tool as PNML", name, root.Line)
	}
	for _, what := range slices.Sorted(maps.Keys(left)) {
		notes = append(notes, fmt.Sprintf("not carried over: %s (%d)", what, left[what]))
	}
	p.Title = cmp.Or(p.Models[0].Label, p.Models[0].ID)
	if notes != nil {
		p.Note = "On import from PNML: " + strings.Join(notes, "; ") + "."
	}
	return p, notes, nil
}

type reader struct {
	project *projects.Project
	net     *element
	model   projects.Model
	namer   projects.Namer
	scope   *expr.Scope

	places, transitions, arcs, labels []*element
	// nodes gives the id here of each node's id there, references the node that
	// each reference stands for, and sources each node's element by its id here.
	nodes, references map[string]string
	sources           map[string]*element

	// rates gives the parameter for each of PIPE's named rates, by its id and by its name.
	rates      map[string]string
	stochastic stochastic
	// inputs holds the numbers of the normal arcs into each node.
	inputs map[string][]int
	resets []projects.Arc

	// refined marks the transitions that stand for subprocesses, and innerPlaces are the places of those.
	refined     map[string]bool
	innerPlaces []*element
	// overlaid is set if the net is made of drawings whose positions have nothing to do with each other.
	overlaid bool

	untimed int
	left    map[string]int
	notes   []string
	err     error
}

func (r *reader) fail(e *element, format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("%d: %s %q: %s", e.Line, e.Name, e.Attributes["id"], fmt.Sprintf(format, args...))
	}
}

func (r *reader) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.notes, text) {
		r.notes = append(r.notes, text)
	}
}

const refusedColours = "this is a coloured (high-level) net, as it has %s, and Ramify reads only place/transition " +
	"nets; unfold it in its tool first"

var colouredType = regexp.MustCompile(`(?i)symmetric|highlevel|hlpn|colou?red`)

func (r *reader) read() {
	if kind := r.net.Attributes["type"]; colouredType.MatchString(kind) {
		r.fail(r.net, refusedColours, "the type "+kind)
	}
	name := label(r.net, "name")
	r.model = projects.Model{
		Kind: projects.PetriNet,
		ID:   projects.FreshName(expr.MakeName(cmp.Or(name, r.net.Attributes["id"], "net")), r.project.ModelIDs()),
	}
	if name != r.model.ID {
		r.model.Label = name
	}
	r.gather(r.net)
	r.expandSubprocesses()
	r.stochastic = r.readStochastic()
	own := r.own(r.net, &r.model.Remarks)
	r.project.TimeUnit = cmp.Or(own.Attributes["timeUnit"], r.project.TimeUnit)
	for _, e := range own.Children {
		if a := e.Attributes; e.Name == "parameter" && r.project.Parameter(a["name"]) == nil {
			r.project.Parameters = append(r.project.Parameters, projects.Parameter{
				Name:    a["name"],
				Value:   projects.Value(a["value"]),
				Unit:    a["unit"],
				Remarks: projects.Remarks{Label: a["label"], Note: a["note"], Source: a["source"]},
			})
		} else if e.Name == "comment" {
			r.labels = append(r.labels, e)
		}
	}
	r.namer = projects.NewNamer(r.project.ParameterNames())
	r.scope = r.project.Scope()
	for _, e := range r.places {
		r.readPlace(e)
	}
	for _, e := range r.transitions {
		r.model.Transitions = append(r.model.Transitions, projects.Transition{})
		t := &r.model.Transitions[len(r.model.Transitions)-1]
		t.ID = r.declare(e, &t.Remarks)
	}
	for _, e := range r.arcs {
		r.readArc(e)
	}
	for i, e := range r.transitions {
		r.readTiming(e, &r.model.Transitions[i])
	}
	r.addResets()
	for _, e := range r.labels {
		comment := projects.Comment{ID: r.namer.Fresh(cmp.Or(e.Attributes["id"], "note1")), Text: label(e, "text")}
		r.model.Comments = append(r.model.Comments, comment)
		r.sources[comment.ID] = e
	}
	r.project.Models = append(r.project.Models, r.model)
	if !r.overlaid {
		r.project.SetLayout(r.model.ID, r.layout(own != absent))
	}
	for _, e := range slices.Concat(r.places, r.transitions, r.arcs, []*element{r.net}) {
		r.listLeft(e)
	}
	kinds := []string{"steady-state", "reachability"}
	if r.untimed > 0 {
		r.note("%d of the %d transitions of %s have no timing, and are given exponential(1)", r.untimed,
			len(r.transitions), r.model.ID)
		kinds = []string{"reachability", "structure"}
	}
	for _, kind := range kinds {
		r.project.Analyses = append(r.project.Analyses, projects.Analysis{
			ID:    projects.FreshName(kind, r.project.AnalysisIDs()),
			Kind:  kind,
			Model: r.model.ID,
		})
	}
}

// gather flattens the pages.
func (r *reader) gather(page *element) {
	colours := 0
	for _, e := range page.Children {
		switch e.Name {
		case "page":
			label(e, "name")
			r.gather(e)
			r.listLeft(e)
		case "net":
			r.gatherSubprocess(page, e)
		case "instance":
			r.fail(e, "it is an instance of a module, which Ramify does not put together; "+
				"flatten the net in its tool first")
		case "place":
			r.places = append(r.places, e)
		case "transition":
			r.transitions = append(r.transitions, e)
		case "arc", "inhibitorArc", "inputArc", "outputArc", "transportArc":
			r.arcs = append(r.arcs, e)
		case "referencePlace", "referenceTransition":
			r.references[e.Attributes["id"]] = e.Attributes["ref"]
		case "labels":
			r.labels = append(r.labels, e)
		case "token", "tokenclass":
			if e.Attributes["enabled"] != "false" {
				colours++
				if colours > 1 {
					r.fail(r.net, refusedColours, "several classes of token")
				}
			}
		case "definition", "rateParameter":
			r.readNamedRate(e)
		default:
			continue
		}
		e.Used = true
	}
}

func (r *reader) readNamedRate(e *element) {
	given := cmp.Or(e.Attributes["name"], e.Attributes["id"])
	name := projects.FreshName(expr.MakeName(given), r.project.ParameterNames())
	r.project.Parameters = append(r.project.Parameters, projects.Parameter{
		Name:  name,
		Value: projects.Value(e.Attributes["expression"]),
	})
	r.rates[given], r.rates[cmp.Or(e.Attributes["id"], given)] = name, name
	delete(r.rates, "")
}

// knownAttributes are read, or only say how TAPAAL draws an element.
var knownAttributes = strings.Fields(
	`id type source target transition name initialMarking weight inscription invariant priority active
	positionX positionY nameOffsetX nameOffsetY markingOffsetX markingOffsetY displayName angle`)

// listLeft counts what has not been read of an element.
func (r *reader) listLeft(e *element) {
	for _, c := range e.Children {
		switch tool := c.Attributes["tool"]; {
		case c.Used || c.Name == "graphics" || c.Name == "tagged" && label(e, "tagged") != "true":
		case slices.Contains([]string{"hlinitialMarking", "hlinscription", "declaration", "condition"}, c.Name),
			c.Name == "type" && e.Name == "place":
			r.fail(e, refusedColours, "<"+c.Name+">")
		case c.Name == "toolspecific":
			r.left[fmt.Sprintf("what %s adds to <%s>", tool, e.Name)]++
		default:
			r.left[fmt.Sprintf("<%s> in <%s>", c.Name, e.Name)]++
		}
	}
	for name, value := range e.Attributes {
		if !slices.Contains(knownAttributes, name) && value != "false" {
			r.left[fmt.Sprintf("the attribute %s of <%s>", name, e.Name)]++
		}
	}
}

func (r *reader) tool(e *element, name string) *element {
	for _, c := range e.Children {
		if c.Name == "toolspecific" && c.Attributes["tool"] == name {
			c.Used = true
			return c
		}
	}
	return absent
}

// own returns what Ramify wrote into an element, and reads its remarks.
func (r *reader) own(e *element, remarks *projects.Remarks) *element {
	own := r.tool(e, toolName).Child("ramify")
	if own != absent {
		*remarks = projects.Remarks{
			Label:  own.Attributes["label"],
			Note:   own.Attributes["note"],
			Source: own.Attributes["source"],
		}
	}
	return own
}

// declare makes a node's name into an identifier, and keeps the name as its label.
func (r *reader) declare(e *element, remarks *projects.Remarks) string {
	there := e.Attributes["id"]
	name := cmp.Or(label(e, "name"), e.Attributes["name"], there)
	id := r.namer.Fresh(expr.MakeName(name))
	if _, twice := r.nodes[there]; twice || there == "" {
		r.fail(e, "its id is missing or used twice; give each node its own")
	}
	r.nodes[there] = id
	r.sources[id] = e
	if id != name {
		remarks.Label = name
	}
	r.own(e, remarks)
	return id
}

var count = regexp.MustCompile(`^(?:[^\d,][^,]*,\s*)?\+?0*(\d+)(?:\.0+)?$`)

// amount reads a number of tokens, which PIPE writes after the name of their
// colour. What Ramify wrote for it stands if it still gives that number.
func (r *reader) amount(e *element, what, text, own string) projects.Value {
	if what == "weight" {
		text = cmp.Or(text, "1")
	}
	text = cmp.Or(text, "0")
	match := count.FindStringSubmatch(text)
	if parts := strings.Split(text, ","); match == nil && len(parts) >= 4 && !strings.Contains(text, "(") {
		r.fail(e, refusedColours, "tokens of several colours")
	} else if match == nil && what == "weight" && strings.Contains(text, "#(") {
		_, formula, _ := strings.Cut(text, ",")
		return r.formula(cmp.Or(formula, text))
	}
	if match == nil {
		r.fail(e, "its %s is %q; write a whole number", what, text)
		return ""
	}
	if own != "" {
		if n, err := projects.Value(own).Whole(r.scope, 0, 1<<31); err != nil || fmt.Sprint(n) == match[1] {
			return projects.Value(own)
		}
	}
	if what == "weight" && match[1] == "1" || what != "weight" && match[1] == "0" {
		return ""
	}
	return projects.Value(match[1])
}

var tokensOf = regexp.MustCompile(`#\(([^,)]+)(,[^)]*)?\)`)

// formula turns PIPE's #(place) into the place's id. Anything else that Ramify
// cannot read shows as a problem.
func (r *reader) formula(text string) projects.Value {
	return projects.Value(tokensOf.ReplaceAllStringFunc(text, func(call string) string {
		return cmp.Or(r.nodes[strings.TrimSpace(tokensOf.FindStringSubmatch(call)[1])], call)
	}))
}

func (r *reader) readPlace(e *element) {
	var place projects.Place
	place.ID = r.declare(e, &place.Remarks)
	own := r.tool(e, toolName).Child("ramify").Attributes
	place.Tokens = r.amount(e, "marking", cmp.Or(label(e, "initialMarking"), e.Attributes["initialMarking"]),
		own["tokens"])
	place.Capacity = r.amount(e, "capacity", label(e, "capacity"), own["capacity"])
	if invariant := e.Attributes["invariant"]; invariant != "" && !strings.HasSuffix(invariant, "inf") {
		r.fail(e, refusedAges, invariant)
	}
	r.model.Places = append(r.model.Places, place)
}
