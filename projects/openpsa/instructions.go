package openpsa

import (
	"maps"
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/projects/internal/markup"
)

// This file checks every branch and every instruction once, whether or not a path leads there.

// checker follows the uses of named branches, rules and linked trees, to find circles among them.
type checker struct {
	*reader
	// path holds the definitions that are being checked, and done those that have been.
	path []*definition
	done map[*definition]bool
}

// Named branches, rules and links may lead through so many of each other.
const maxDepth = 500

func (r *reader) checkEventTrees() {
	c := &checker{reader: r, done: map[*definition]bool{}}
	for _, d := range r.all {
		switch d.kind {
		case "event-tree":
			c.use(d, d, d.Element)
			for _, name := range slices.Sorted(maps.Keys(d.tree.branches)) {
				c.use(d, d.tree.branches[name], d.Element)
			}
		case "rule", "sequence":
			c.use(d, d, d.Element)
		case "initiating-event":
			if name := d.Attributes["event-tree"]; name != "" && r.eventTrees.public[name] == nil {
				r.missing(d, d.Element, "event tree", name, r.eventTrees.public)
			}
		}
	}
}

// use checks a definition that another uses at an element.
func (c *checker) use(user, d *definition, at *markup.Element) {
	if i := slices.Index(c.path, d); i >= 0 {
		circle := lists.Map(append(slices.Clone(c.path[i:]), d), func(d *definition) string { return d.id })
		c.fail(user, at, "it leads back to itself, through %s; remove one of these links", suggest.Path(circle))
		return
	}
	if len(c.path) > maxDepth {
		c.fail(user, at, "branches, rules and links lead through more than %d of each other; use fewer", maxDepth)
		return
	}
	if c.done[d] {
		return
	}
	c.done[d] = true
	c.path = append(c.path, d)
	switch {
	case d.kind == "event-tree" && d.tree.start != nil:
		c.branch(d, d.tree.start)
	case d.kind == "branch":
		c.branch(d, d.Element)
	case d.kind != "event-tree":
		for _, e := range content(d.Element, &projects.Remarks{}) {
			c.instruction(d, e)
		}
	}
	c.path = c.path[:len(c.path)-1]
}

func (r *reader) missing(d *definition, at *markup.Element, what, name string, known map[string]*definition) {
	hint := suggest.Hint(name, slices.Sorted(maps.Keys(known)), "define it, or add the file that does")
	r.fail(d, at, "there is no %s %q; %s", what, name, hint)
}

// follow checks the definition that an element names.
func (c *checker) follow(d *definition, e *markup.Element, what string, known map[string]*definition) {
	c.allow(d, e, "name")
	if target := known[e.Attributes["name"]]; target != nil {
		c.use(d, target, e)
	} else {
		c.missing(d, e, what, e.Attributes["name"], known)
	}
}

// branch checks some instructions, and the fork, the sequence or the named branch that follows them.
func (c *checker) branch(d *definition, holder *markup.Element) {
	all := content(holder, &projects.Remarks{})
	if len(all) == 0 {
		c.fail(d, holder, "<%s> leads nowhere; end it with a fork, a sequence or a branch", holder.Name)
		return
	}
	for _, e := range all[:len(all)-1] {
		c.instruction(d, e)
	}
	switch last := all[len(all)-1]; last.Name {
	case "sequence":
		c.follow(d, last, "sequence", c.sequences.public)
	case "branch":
		c.follow(d, last, "branch", d.tree.branches)
	case "fork":
		c.fork(d, last)
	default:
		c.fail(d, last, "<%s> ends the path; end it with a fork, a sequence or a branch", last.Name)
	}
}

func (c *checker) fork(d *definition, e *markup.Element) {
	c.allow(d, e, "functional-event")
	if name := e.Attributes["functional-event"]; d.tree.barrier(name) == nil {
		known := lists.Map(d.tree.barriers, func(d *definition) string { return d.id })
		c.fail(d, e, "there is no functional event %q; %s", name, suggest.Hint(name, known, "define it in this tree"))
	}
	if len(e.Children) == 0 {
		c.fail(d, e, "the fork has no path; give it one")
	}
	states := map[string]bool{"": true}
	for _, path := range e.Children {
		c.allow(d, path, "state")
		if path.Name != "path" || states[path.Attributes["state"]] {
			c.fail(d, path, "a fork holds paths, each with a state of its own; correct this <%s>", path.Name)
			continue
		}
		states[path.Attributes["state"]] = true
		c.branch(d, path)
	}
}

var instructions = []string{"collect-formula", "collect-expression", "set-house-event", "rule", "block", "if"}

func (c *checker) instruction(d *definition, e *markup.Element) {
	if e.Name != "rule" && e.Name != "event-tree" && e.Name != "set-house-event" {
		c.allow(d, e)
	}
	switch n := len(e.Children); {
	case e.Name == "collect-formula" && n == 1:
		c.formula(d, e.Children[0])
	case e.Name == "collect-expression" && n == 1:
		c.onPath(d, e.Children[0], &path{})
	case e.Name == "set-house-event":
		c.setHouse(d, e, &element.Houses{})
	case e.Name == "rule":
		c.follow(d, e, "rule", c.rules.public)
	case e.Name == "event-tree" && d.kind == "sequence":
		c.follow(d, e, "event tree", c.eventTrees.public)
	case e.Name == "block":
		for _, inner := range e.Children {
			c.instruction(d, inner)
		}
	case e.Name == "if" && (n == 2 || n == 3):
		c.onPath(d, e.Children[0], &path{})
		for _, inner := range e.Children[1:] {
			c.instruction(d, inner)
		}
	case e.Name == "event-tree":
		c.fail(d, e, "only a sequence can link to another tree; move the link into one")
	case slices.Contains(instructions, e.Name):
		c.fail(d, e, "<%s> cannot hold %d elements; add or remove some", e.Name, n)
	default:
		c.fail(d, e, "<%s> is no instruction that Ramify can follow; %s", e.Name, suggest.OneOf(e.Name, instructions))
	}
}

// collected is a formula as a node of the fault tree.
type collected struct {
	node    string
	negated bool
}

// formula reads one, once. If it is more than a node or the negation of one, it becomes auxiliary gates.
func (r *reader) formula(d *definition, e *markup.Element) collected {
	if known, found := r.formulas[e]; found {
		return known
	}
	var own collected
	inner := e
	for inner.Name == "not" && len(inner.Children) == 1 {
		r.allow(d, inner)
		own.negated = !own.negated
		inner = inner.Children[0]
	}
	before := len(r.model.Gates)
	own.node = r.input(d, inner)
	for i := before; i < len(r.model.Gates); i++ {
		r.model.Gates[i].Auxiliary = true
	}
	r.formulas[e] = own
	return own
}

// onPath reads an expression that may test the way by which it was reached.
func (r *reader) onPath(d *definition, e *markup.Element, p *path) string {
	r.path = p
	defer func() { r.path = nil }()
	return r.expression(d, e)
}

// test answers <test-initiating-event> and <test-functional-event>.
func (r *reader) test(d *definition, e *markup.Element) string {
	name := e.Attributes["name"]
	switch {
	case r.path == nil || d.kind == "parameter":
		r.fail(d, e, "<%s> has an answer only on a path of an event tree; move it into an instruction", e.Name)
		return "0"
	case e.Name == "test-initiating-event":
		r.allow(d, e, "name")
		if r.path.initiator == "" && r.initiators.public[name] == nil {
			r.missing(d, e, "initiating event", name, r.initiators.public)
		}
		return digit(r.path.initiator == name)
	}
	r.allow(d, e, "name", "state")
	hasIt := func(d *definition) bool { return d.kind == "event-tree" && d.tree.barrier(name) != nil }
	if r.path.initiator == "" && !slices.ContainsFunc(r.all, hasIt) {
		r.missing(d, e, "functional event", name, nil)
	}
	return digit(r.path.stateOf(name) == e.Attributes["state"])
}
