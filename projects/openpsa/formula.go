package openpsa

import (
	"cmp"
	"slices"
	"strconv"

	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/projects/internal/markup"
)

// only returns the one child that holds a definition's meaning, or nil.
func (r *reader) only(d *definition, children []*markup.Element) *markup.Element {
	if len(children) > 1 {
		r.fail(d, children[1], "<%s> follows <%s>, and there is room for one; remove the other", children[1].Name,
			children[0].Name)
	}
	return append(children, nil)[0]
}

func (r *reader) readGate(d *definition) {
	g := projects.Gate{ID: d.id, Type: "or", Auxiliary: takeAttribute(d, auxiliaryAttribute) == "true"}
	place := len(r.model.Gates)
	r.model.Gates = append(r.model.Gates, g)
	if formula := r.only(d, content(d.Element, &g.Remarks)); formula == nil {
		r.fail(d, d.Element, "it has no formula; give it one")
	} else if slices.Contains(connectives, formula.Name) {
		r.connect(d, formula, &g)
	} else {
		g.Inputs = []string{r.input(d, formula)}
	}
	r.model.Gates[place] = g
}

var connectives = []string{"and", "or", "atleast", "not", "xor", "nand", "nor", "iff", "imply", "cardinality"}

// inner adds a gate that has no name in the file.
func (r *reader) inner(d *definition, g projects.Gate) string {
	g.ID = r.ids.Fresh(d.id + "_1")
	r.model.Gates = append(r.model.Gates, g)
	return g.ID
}

func (r *reader) connect(d *definition, e *markup.Element, g *projects.Gate) {
	g.Type = e.Name
	g.Inputs = make([]string, 0, len(e.Children))
	for _, c := range e.Children {
		g.Inputs = append(g.Inputs, r.input(d, c))
	}
	n := len(g.Inputs)
	of := func(kind string, inputs ...string) string {
		return r.inner(d, projects.Gate{Type: kind, Inputs: inputs})
	}
	count := func(name string, least int) int {
		k, err := strconv.Atoi(e.Attributes[name])
		if err != nil || k < least || k > n {
			r.fail(d, e, "%s is %q, with %d inputs; give a whole number from %d to %[3]d", name, e.Attributes[name], n,
				least)
			return 1
		}
		return k
	}
	atLeast := func(k int) string {
		if k == 0 || k > n {
			return r.constant(k == 0)
		}
		return r.inner(d, projects.Gate{
			Type:   "atleast",
			K:      projects.Value(strconv.Itoa(k)),
			Inputs: slices.Clone(g.Inputs),
		})
	}
	r.allow(d, e, bounds[e.Name]...)
	switch {
	case n == 0, e.Name == "not" && n != 1, (e.Name == "imply" || e.Name == "iff") && n != 2, e.Name == "xor" && n < 2:
		r.fail(d, e, "<%s> cannot have %d inputs; add or remove some", e.Name, n)
	case e.Name == "atleast":
		g.K = projects.Value(strconv.Itoa(count("min", 1)))
	case e.Name == "cardinality":
		g.Type = "and"
		g.Inputs = []string{atLeast(count("min", 0)), of("not", atLeast(count("max", 0)+1))}
	case e.Name == "imply":
		g.Type = "or"
		g.Inputs[0] = of("not", g.Inputs[0])
	case e.Name == "iff":
		g.Type = "not"
		g.Inputs = []string{of("xor", g.Inputs...)}
	case e.Name == "xor":
		for len(g.Inputs) > 2 {
			g.Inputs = append(g.Inputs[2:], of("xor", g.Inputs[0], g.Inputs[1]))
		}
	default:
		r.dropRepeats(d, e, g)
	}
}

var bounds = map[string][]string{"atleast": {"min"}, "cardinality": {"min", "max"}}

func (r *reader) dropRepeats(d *definition, e *markup.Element, g *projects.Gate) {
	seen := make(map[string]bool, len(g.Inputs))
	g.Inputs = slices.DeleteFunc(g.Inputs, func(id string) (again bool) {
		again = seen[id]
		seen[id] = true
		if again {
			r.note(d, e, "gate %q lists %q twice, which changes nothing, so it is taken once", d.id, id)
		}
		return again
	})
}

// input returns the id of the node that a formula stands for.
func (r *reader) input(d *definition, e *markup.Element) string {
	switch e.Name {
	case "event", "gate", "basic-event", "house-event":
		r.allow(d, e, "name", "type")
		kind := cmp.Or(e.Attributes["type"], e.Name)
		target := r.events.find(e.Attributes["name"], d.within)
		if target == nil {
			r.undefined(d, e, &r.events, kind)
			return r.constant(false)
		}
		if kind != "event" && kind != target.kind {
			r.fail(d, e, "%q is a %s, not a %s; correct the reference", target.id, target.kind, kind)
		}
		return target.id
	case "constant":
		return r.constant(r.truth(d, e))
	}
	if !slices.Contains(connectives, e.Name) {
		r.fail(d, e, "<%s> is no formula; %s", e.Name,
			suggest.OneOf(e.Name, append([]string{"gate", "basic-event", "house-event"}, connectives...)))
		return r.constant(false)
	}
	var g projects.Gate
	r.connect(d, e, &g)
	return r.inner(d, g)
}

func (r *reader) truth(d *definition, e *markup.Element) bool {
	r.allow(d, e, "value")
	value, err := strconv.ParseBool(e.Attributes["value"])
	if err != nil {
		r.fail(d, e, "%q is neither true nor false; write one of them", e.Attributes["value"])
	}
	return value
}

// digit is a truth value as an expression.
func digit(value bool) string {
	if value {
		return "1"
	}
	return "0"
}

func house(value bool) projects.Value { return projects.Value("house(" + digit(value) + ")") }

// constant returns the id of the one house event that stands for a truth value.
func (r *reader) constant(value bool) string {
	name := strconv.FormatBool(value)
	if r.constants[name] == "" {
		r.constants[name] = r.ids.Fresh(name)
		r.model.Events = append(r.model.Events, projects.Event{ID: r.constants[name], Law: house(value)})
	}
	return r.constants[name]
}

func (r *reader) readEvent(d *definition) {
	event := projects.Event{ID: d.id, Enabler: isEnabler(d.Element)}
	switch e := r.only(d, content(d.Element, &event.Remarks)); {
	case d.kind == "house-event" && e != nil && e.Name != "constant":
		r.fail(d, e, "<%s> is no state; write <constant value=\"true\"/> or false", e.Name)
	case d.kind == "house-event":
		event.Law = house(e != nil && r.truth(d, e))
	case e == nil:
		r.unset = append(r.unset, d.id+" (line "+strconv.Itoa(d.Line)+")")
		r.lawless[d.id] = true
	default:
		event.Law = r.law(d, e)
	}
	r.model.Events = append(r.model.Events, event)
}

var causeTypes = map[string]string{
	"beta-factor":  projects.BetaFactor,
	"MGL":          projects.GreekLetter,
	"alpha-factor": projects.AlphaFactor,
	"phi-factor":   projects.PhiFactor,
}

func (r *reader) readGroup(d *definition) {
	cause := projects.CommonCause{ID: d.id, Type: causeTypes[d.Attributes["model"]]}
	if cause.Type == "" {
		r.fail(d, d.Element, "there is no model %q; use beta-factor, MGL, alpha-factor or phi-factor",
			d.Attributes["model"])
	}
	var law projects.Value
	var factors []*markup.Element
	for _, e := range content(d.Element, &cause.Remarks) {
		switch {
		case e.Name == "distribution" && len(e.Children) == 1 && law == "":
			law = r.law(d, e.Children[0])
		case e.Name == "factors":
			factors = append(factors, e.Children...)
		case e.Name == "factor":
			factors = append(factors, e)
		case e != d.Child("members"):
			r.fail(d, e, "<%s> is out of place; give members, one distribution and factors", e.Name)
		}
	}
	if law == "" {
		r.fail(d, d.Element, "it has no distribution; give it one")
	}
	enabler := isEnabler(d.Element)
	for _, e := range d.Child("members").Children {
		if member := r.events.paths[d.within+e.Attributes["name"]]; member != nil && member.Element == e {
			cause.Members = append(cause.Members, member.id)
			r.model.Events = append(r.model.Events, projects.Event{ID: member.id, Law: law, Enabler: enabler})
		}
	}
	r.placeFactors(d, &cause, factors)
	r.model.CommonCauses = append(r.model.CommonCauses, cause)
}

// firstLevel is the number of members that a group's first factor is about.
func firstLevel(c *projects.CommonCause) int {
	return cmp.Or(map[string]int{projects.BetaFactor: len(c.Members), projects.GreekLetter: 2}[c.Type], 1)
}

func (r *reader) placeFactors(d *definition, cause *projects.CommonCause, factors []*markup.Element) {
	first := firstLevel(cause)
	last := len(cause.Members)
	level := first - 1
	for _, e := range factors {
		r.allow(d, e, "level")
		level++
		if e.Attributes["level"] != "" {
			level, _ = strconv.Atoi(e.Attributes["level"])
		}
		if d.faulted {
			return
		}
		if level < first || level > last || len(e.Children) != 1 || e.Name != "factor" {
			r.fail(d, e, "a factor has level %d and %d values; with %d members give one value, "+
				"at a level from %d to %[3]d", level, len(e.Children), last, first)
			return
		}
		cause.Factors = append(cause.Factors, make([]projects.Value, max(level-first+1-len(cause.Factors), 0))...)
		if cause.Factors[level-first] != "" {
			r.fail(d, e, "two factors have level %d; remove one", level)
		}
		cause.Factors[level-first] = projects.Value(r.expression(d, e.Children[0]))
	}
	if i := slices.Index(cause.Factors, ""); i >= 0 {
		r.fail(d, d.Element, "the factor of level %d is missing; add it", first+i)
	}
}
