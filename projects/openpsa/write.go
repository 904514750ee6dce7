package openpsa

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

type writer struct {
	project *projects.Project
	scope   *expr.Scope
	// names holds the identifier of each node, and after a $ that of each parameter.
	names map[string]string
	namer projects.Namer
	used  []string // parameters
	// slots holds the place of each parameter, and isRandom what is known of whether it is drawn.
	slots    map[string]int
	isRandom map[string]bool
	notes    []string
	err      error
	element  string
	// prefix goes before the ids of the tree that is being written, if the file has several.
	prefix string
}

func tag(name string, children ...string) string {
	bare, _, _ := strings.Cut(name, " ")
	if len(children) == 0 {
		return "<" + name + "/>"
	}
	return "<" + name + ">" + strings.Join(children, "") + "</" + bare + ">"
}

func escaped(text string) string {
	var out bytes.Buffer
	_ = xml.EscapeText(&out, []byte(strings.Join(strings.Fields(text), " "))) // A buffer takes everything.
	return out.String()
}

func number(x float64) string { return tag(`float value="` + figure.Full(x) + `"`) }

// idIn returns the id within a key. A tab parts that from what keeps it apart from those of other models.
func idIn(key string) string { return strings.TrimPrefix(key[strings.Index(key, "\t")+1:], "$") }

// identifier returns a name that the format allows, the same each time.
func (w *writer) identifier(key string) string {
	if w.names[key] == "" {
		name := strings.Map(func(r rune) rune {
			if 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9' || 'α' <= r && r <= 'ω' {
				return r
			}
			return '_'
		}, idIn(key))
		w.names[key] = w.namer.Fresh(expr.MakeName(name))
	}
	return w.names[key]
}

func (w *writer) define(kind, key, attributes string, remarks projects.Remarks, body ...string) string {
	return w.defineWith(kind, key, attributes, remarks, nil, body...)
}

// attribute is a name and a value, in which a definition keeps what the format has no word for.
type attribute [2]string

// enablerAttribute marks an enabler, for which the format has no word of its own.
const enablerAttribute = "enabler"

// auxiliaryAttribute marks a gate that only serves an event tree.
const auxiliaryAttribute = "auxiliary"

func (w *writer) enabler(isOne bool) []attribute {
	if !isOne {
		return nil
	}
	w.notes = lists.AppendNew(w.notes, "enablers are marked by an attribute, which other tools do not read")
	return []attribute{{enablerAttribute, "true"}}
}

func (w *writer) defineWith(
	kind, key, attributes string, remarks projects.Remarks, own []attribute, body ...string,
) string {
	var head, pairs []string
	name := w.identifier(key)
	if id := idIn(key); name != id && kind != "fault-tree" {
		remarks.Label = cmp.Or(remarks.Label, id)
	}
	if label := escaped(remarks.Label); label != "" {
		head = append(head, tag("label", label))
	}
	for _, pair := range append(own, attribute{"note", remarks.Note}, attribute{"source", remarks.Source}) {
		if value := escaped(pair[1]); value != "" {
			pairs = append(pairs, tag(fmt.Sprintf(`attribute name="%s" value="%s"`, pair[0], value)))
		}
	}
	if pairs != nil {
		head = append(head, tag("attributes", pairs...))
	}
	return "\n" + tag(fmt.Sprintf(`define-%s name="%s"%s`, kind, name, attributes), append(head, body...)...)
}

func (w *writer) refuse(format string, args ...any) string {
	w.err = cmp.Or(w.err, fmt.Errorf(w.element+": "+format, args...))
	return ""
}

// Write returns a static fault tree, or an event tree with the trees that it reads, as one file, with notes on
// what is lost. What would change its meaning is refused.
func Write(p *projects.Project, m *projects.Model) (data []byte, notes []string, err error) {
	w := &writer{
		project: p, scope: p.Scope(), names: map[string]string{}, namer: projects.NewNamer(nil),
		slots: map[string]int{}, isRandom: map[string]bool{},
	}
	for slot, x := range p.Parameters {
		w.slots[x.Name] = slot
	}
	var body []string
	switch {
	case m.Kind == projects.EventTree:
		body, err = w.eventTree(m)
	case len(m.Gates) == 0:
		err = errNotStatic(m)
	default:
		body, err = w.faultTree(m)
	}
	if err != nil {
		return nil, nil, err
	}
	text := tag("opsa-mef", append(body, "\n")...)
	return []byte(xml.Header + text + "\n"), append(w.notes, "positions, analyses, the choice of a top and the "+
			"labels of common-cause members are not written; other tools solve at a mission time, by default 8,760 h"),
		w.err
}

func errNotStatic(m *projects.Model) error {
	return fmt.Errorf("model %q: Open-PSA needs a gate, and has no dynamic gates, "+
		"links or sampled trees; export such a tree to Galileo, or open it as a net", m.ID)
}

// node returns the identifier of one of the tree that is being written.
func (w *writer) node(id string) string { return w.identifier(w.prefix + id) }

// faultTree returns its definition, and then those of its groups and its alignment.
func (w *writer) faultTree(m *projects.Model) ([]string, error) {
	tree, problems := w.project.Tree(m, w.scope, m.NodeIDs())
	if err := problems.Err(); err != nil {
		return nil, err
	}
	if !tree.IsStatic() || tree.Step > 0 {
		return nil, errNotStatic(m)
	}
	for _, id := range m.NodeIDs() {
		w.node(id)
	}
	var body []string
	for _, g := range m.Gates {
		var own []attribute
		if g.Auxiliary {
			own = []attribute{{auxiliaryAttribute, "true"}}
		}
		body = append(body, w.defineWith("gate", w.prefix+g.ID, "", g.Remarks, own, w.formula(g)))
	}
	body = append(body, w.events(m)...)
	groups := w.groups(m)
	body = append(body, w.parameters()...)
	w.noteFuzzy(tree.Formulas())
	definition := w.define("fault-tree", m.ID+"_tree", "", m.Remarks, append(body, "\n")...)
	return slices.Concat([]string{definition}, groups, w.alignment(m)), nil
}

func (w *writer) noteFuzzy(formulas []*expr.Formula) {
	if names := w.scope.Bind(formulas).Names; len(names) > 0 {
		w.notes = lists.AppendNew(w.notes, suggest.List(names)+": fuzzy, and written at the crisp value")
	}
}

// events returns the definitions of those that are in no group.
func (w *writer) events(m *projects.Model) (body []string) {
	inGroup := map[string]bool{}
	for _, c := range m.CommonCauses {
		for _, id := range c.Members {
			inGroup[id] = true
		}
	}
	for _, e := range m.Events {
		w.element = fmt.Sprintf("event %q", e.ID)
		switch {
		case inGroup[e.ID]:
		case element.IsHouse(&e):
			_, args := e.Law.Call()
			state, _ := w.scope.Constant(args[0])
			body = append(body, w.define("house-event", w.prefix+e.ID, "", e.Remarks, constant(state == 1)))
		default:
			own := w.enabler(e.Enabler)
			body = append(body, w.defineWith("basic-event", w.prefix+e.ID, "", e.Remarks, own, w.law(e)))
		}
	}
	return body
}

func constant(value bool) string { return tag(fmt.Sprintf(`constant value="%t"`, value)) }

func (w *writer) groups(m *projects.Model) (groups []string) {
	events := map[string]projects.Event{}
	for _, e := range m.Events {
		events[e.ID] = e
	}
	for _, c := range m.CommonCauses {
		first := events[c.Members[0]]
		groups = append(groups, w.group(&c, first))
		if slices.ContainsFunc(c.Members, func(id string) bool { return !events[id].Law.Same(first.Law) }) {
			w.refuse("Open-PSA gives all members of a group one law, so it has no staggered tests; " +
				"give them the same first test")
		}
		w.notes = lists.AppendNew(w.notes, "SCRAM applies the common-cause groups only with --ccf true")
	}
	return groups
}

// parameters returns the definitions of those that have been used and not yet defined.
func (w *writer) parameters() (body []string) {
	for ; len(w.used) > 0; w.used = w.used[1:] {
		body = append(body, w.parameter(w.used[0]))
	}
	return body
}

func (w *writer) alignment(m *projects.Model) []string {
	if m.Phases == nil {
		return nil
	}
	var phases []string
	for _, phase := range m.Phases {
		fraction, _ := w.scope.Constant(string(phase.Fraction)) // It has been checked.
		phases = append(phases, w.define("phase", "phase\t"+phase.ID, ` time-fraction="`+figure.Full(fraction)+`"`,
			phase.Remarks, w.houses(phase.Houses)...))
	}
	return []string{w.define("alignment", m.ID+"_phases", "", projects.Remarks{}, phases...)}
}

func (w *writer) houses(houses element.Houses) (instructions []string) {
	for _, id := range slices.Concat(houses.On, houses.Off) {
		state := constant(slices.Contains(houses.On, id))
		instructions = append(instructions, tag(`set-house-event name="`+w.node(id)+`"`, state))
	}
	return instructions
}

func (w *writer) formula(g projects.Gate) string {
	var inputs []string
	seen := map[string]bool{}
	for _, id := range g.Inputs {
		if !seen[id] {
			seen[id] = true
			inputs = append(inputs, tag(`event name="`+w.node(id)+`"`))
		}
	}
	kind := element.GateKindOf(g.Type)
	w.element = fmt.Sprintf("gate %q", g.ID)
	switch k, _ := g.K.Whole(w.scope, 1, len(inputs)); {
	case kind.OpenPSA == "":
		return w.refuse("Open-PSA has no %s gate; use another type", g.Type)
	case len(inputs) == 1 && kind.Logic.Negated:
		return tag("not", inputs...)
	case len(inputs) == 1:
		return inputs[0]
	case k == 1:
		return tag("or", inputs...)
	case k == len(inputs):
		return tag("and", inputs...)
	case k > 0:
		return tag(fmt.Sprintf(`atleast min="%d"`, k), inputs...)
	}
	return tag(kind.OpenPSA, inputs...)
}

func (w *writer) group(c *projects.CommonCause, member projects.Event) string {
	w.element = fmt.Sprintf("common cause %q", c.ID)
	var members, factors []string
	for _, id := range c.Members {
		members = append(members, tag(`basic-event name="`+w.node(id)+`"`))
	}
	for i, factor := range c.Factors {
		factors = append(factors,
			tag(fmt.Sprintf(`factor level="%d"`, firstLevel(c)+i), w.within(string(factor), true, false)))
	}
	model := strings.Replace(c.Type, projects.GreekLetter, "MGL", 1)
	return w.defineWith("CCF-group", w.prefix+c.ID+"_group", ` model="`+model+`"`, c.Remarks, w.enabler(member.Enabler),
		tag("members", members...), tag("distribution", w.law(member)), tag("factors", factors...))
}

// within holds a random or varying argument to its domain, which changes none of its values
// there. Other tools refuse one that they cannot show to stay inside.
func (w *writer) within(text string, share, positive bool) string {
	body := w.text(text)
	if !strings.Contains(body, "mission-time") && !w.random(text) {
		return body
	}
	if share {
		body = tag("min", number(1), body)
	} else if positive {
		return tag("max", number(1e-300), body)
	}
	return tag("max", number(0), body)
}

func (w *writer) random(text string) bool {
	return slices.ContainsFunc(expr.Names(text), func(name string) bool {
		slot, exists := w.slots[name]
		if _, known := w.isRandom[name]; exists && !known {
			x := &w.project.Parameters[slot]
			w.isRandom[name] = false // until it is known, so that a circle ends
			w.isRandom[name] = x.Distribution != "" || w.random(string(x.Value))
		}
		return w.isRandom[name]
	})
}

func (w *writer) time() string {
	if scale := w.project.Scale("h"); scale != 1 {
		return tag("mul", tag("system-mission-time"), number(scale))
	}
	return tag("system-mission-time")
}

func (w *writer) law(e projects.Event) string {
	law := element.LawOf(&e)
	switch {
	case law == nil:
		return w.refuse("Open-PSA has no links between models; copy the linked gates into this tree")
	case law.Law == faulttree.Never:
		w.notes = append(w.notes, e.ID+" is undeveloped or unknown, and is written with probability 0")
		return number(0)
	case law.OpenPSA == "":
		return w.refuse("Open-PSA has no law %s; give the event another", law.Name)
	}
	_, args := e.Law.Call()
	blanks := []string{"{t}", w.time()}
	for i, name := range law.Form().Arguments {
		written := w.within(args[i], element.Quantities[name].IsShare, i < law.Positive)
		blanks = append(blanks, fmt.Sprintf("{%d}", i+1), written)
	}
	return strings.NewReplacer(blanks...).Replace(law.OpenPSA)
}

func (w *writer) parameter(name string) string {
	place := w.slots[name]
	x, body := &w.project.Parameters[place], ""
	value, _ := w.scope.Value(place)
	w.element = fmt.Sprintf("parameter %q", name)
	if x.Distribution != "" {
		body = w.deviate(x, value.Middle())
	}
	shape, _ := x.Value.Call()
	if body == "" && (expr.IsFuzzyShape(shape) || w.project.IsLiteral(x.Value)) {
		body = number(value.Middle())
	} else if body == "" {
		body = w.text(string(x.Value))
	}
	return w.define("parameter", "$"+name, "", x.Remarks, body)
}

// deviate returns a parameter's distribution, or "" if other tools would take another value from it.
func (w *writer) deviate(x *projects.Parameter, value float64) string {
	d, err := w.project.Distribution(x, w.scope)
	converted := w.project.Scale(x.Unit) != 1
	if err != nil || converted || math.Abs(d.Mean-value) > 1e-12*math.Abs(value) {
		w.notes = append(w.notes, x.Name+": its distribution is left out, as it is in another unit or its mean is "+
			"not the parameter's value")
		return ""
	}
	name, texts := x.Distribution.Call()
	var args []string
	for _, text := range texts {
		f, _ := w.scope.Formula(text)
		args = append(args, number(w.scope.Crisp(f)))
	}
	if name != "histogram" {
		return tag(strings.Replace(name, "errorFactor", "lognormal", 1)+"-deviate", args...)
	}
	w.notes = append(w.notes, x.Name+": its histogram is written as SCRAM reads one, "+
		"which is not as the specification does")
	bins := []string{args[0]}
	for bin := range slices.Chunk(args[1:], 2) {
		bins = append(bins, tag("bin", bin[1], bin[0]))
	}
	return tag(name, bins...)
}

var operators = map[string]string{
	"+":      "add",
	"-":      "sub",
	"*":      "mul",
	"/":      "div",
	"^":      "pow",
	"negate": "neg",
	"!":      "not",
	"&&":     "and",
	"||":     "or",
	"?":      "ite",
	"==":     "eq",
	"!=":     "df",
	"<":      "lt",
	">":      "gt",
	"<=":     "leq",
	">=":     "geq",
	"abs":    "abs",
	"exp":    "exp",
	"log":    "log",
	"sqrt":   "sqrt",
	"floor":  "floor",
	"ceil":   "ceil",
	"min":    "min",
	"max":    "max",
}

func (w *writer) text(text string) string {
	text, err := w.scope.WithoutUnits(text)
	if err != nil {
		return w.refuse("%w", err)
	}
	n, err := expr.Parse(text)
	if err != nil {
		return w.refuse("%w", err)
	}
	return w.expression(n)
}

func (w *writer) expression(n *expr.Node) string {
	operator, name, x, nodes := n.Parts()
	var args []string
	for _, node := range nodes {
		args = append(args, w.expression(node))
	}
	switch {
	case name != "":
		if w.names["$"+name] == "" {
			w.used = append(w.used, name)
		}
		return tag(`parameter name="` + w.identifier("$"+name) + `"`)
	case operator == "":
		return number(x)
	case operator == "time":
		return w.time()
	case operator == "expm1":
		// eˣ − 1 = 2·e^(x/2)·sinh(x/2) loses nothing for a small x.
		half := tag("max", number(-50), tag("div", args[0], number(2)))
		return tag("mul", number(2), tag("exp", half), tag("sinh", half))
	case operators[operator] == "":
		return w.refuse("Open-PSA has no function %s; put a number in its place", operator)
	}
	return tag(operators[operator], args...)
}
