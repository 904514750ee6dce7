// Package branches restructures fault trees. Each function is called within an edit, and changes its
// project in place. After an error the project is not to be used.
package branches

import (
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
)

// Tree is a fault tree that is being edited.
type Tree struct {
	project *projects.Project
	id      string
	namer   *projects.Namer
}

// Of returns a tree of a project.
func Of(p *projects.Project, model string) *Tree { return &Tree{project: p, id: model} }

func (t *Tree) model() *projects.Model { return t.project.Model(t.id) }

// freshID makes an id from that of a parent: Top_1, Top_2, and under that Top_2_1.
func (t *Tree) freshID(parent string) string {
	if t.namer == nil {
		t.project.Reserving(t.id, func() { t.namer = new(projects.NewNamer(t.model().NodeIDs())) })
	}
	if parent == "" {
		return t.namer.Fresh("N1")
	}
	return t.namer.Fresh(parent + "_1")
}

// startingLaw is that of an event which has only just been added.
var startingLaw = element.LawKinds[0].Start

// AddInput adds an event to a gate, after one of its inputs or else as the last, and returns its id.
// With no gate the event feeds nothing.
func (t *Tree) AddInput(gate, after string) string {
	id := t.freshID(gate)
	m := t.model()
	m.Events = append(m.Events, projects.Event{ID: id, Law: startingLaw, Remarks: element.AsDefault(startingLaw)})
	if g := m.Gate(gate); g != nil {
		place := slices.Index(g.Inputs, after) + 1
		if place == 0 {
			place = len(g.Inputs)
		}
		g.Inputs = slices.Insert(g.Inputs, place, id)
	}
	return id
}

// Link makes a node an input of a gate.
func (t *Tree) Link(from, to string) error {
	m := t.model()
	switch g := m.Gate(to); {
	case m.Gate(from) == nil && m.Event(from) == nil:
		return projects.NoSuch("gate or event", from, m.NodeIDs())
	case g == nil:
		return fmt.Errorf("%s is not a gate, so it takes no inputs; connect to a gate", to)
	case slices.Contains(g.Inputs, from):
		return fmt.Errorf("%s is an input of %s already", from, to)
	case from == to || slices.Contains(m.Above(to), from):
		return fmt.Errorf("%s already feeds %s, so this would make a cycle; remove that link first", to, from)
	default:
		g.Inputs = append(g.Inputs, from)
	}
	return nil
}

// Unlink takes an input from a gate.
func (t *Tree) Unlink(input, gate string) {
	if g := t.model().Gate(gate); g != nil {
		g.Inputs = slices.DeleteFunc(g.Inputs, func(id string) bool { return id == input })
	}
	t.project.SetLayout(t.id, slices.DeleteFunc(t.project.Layout[t.id], func(at projects.Placement) bool {
		return at.ID == input && at.Under == gate
	}))
}

// Reparent moves a node from one gate, if it has one, to another.
func (t *Tree) Reparent(id, from, to string) error {
	t.Unlink(id, from)
	return t.Link(id, to)
}

// Unplace forgets where some nodes stand, and the transfer symbols under them, so that they are laid out afresh.
func (t *Tree) Unplace(ids []string) {
	loose := lists.Set(ids)
	for i, at := range t.project.Layout[t.id] {
		if loose[at.Under] || at.Under == "" && loose[at.ID] {
			t.project.Layout[t.id][i].At = nil
		}
	}
	t.project.PruneLayout(t.id)
}

// hasData reports whether an event says anything that would be lost if it went.
func hasData(m *projects.Model, e *projects.Event) bool {
	isUntouched := e.Law == startingLaw && e.Defaults == element.AsDefault(startingLaw).Defaults
	isEmpty := isUntouched || e.Law == "" || strings.TrimSpace(string(e.Law)) == "undeveloped"
	return !isEmpty || e.Dormancy != "" || e.Enabler || e.Group != "" || m.CommonCause(e.ID) != nil
}

// Develop turns an event into an OR gate with its id and description. An event that has data lives on
// as the gate's first input, so that no result changes; its new id is returned.
func (t *Tree) Develop(id string) (kept string, err error) {
	m := t.model()
	e := m.Event(id)
	if e == nil {
		return "", fmt.Errorf("%s is no event, so it cannot be developed; select an event", id)
	}
	gate := projects.Gate{ID: id, Type: "or", Remarks: e.Remarks}
	gate.Defaults = ""
	if hasData(m, e) || t.isSolvedFor(id) {
		kept = t.freshID(id)
		gate.Remarks = projects.Remarks{Label: e.Label}
		gate.Inputs = []string{kept}
		e.ID = kept
		t.followEvent(id, kept)
	} else {
		m.Events = slices.DeleteFunc(m.Events, func(e projects.Event) bool { return e.ID == id })
	}
	m.Gates = append(m.Gates, gate)
	return kept, nil
}

func (t *Tree) isSolvedFor(id string) bool {
	return slices.ContainsFunc(t.project.Analyses, func(a projects.Analysis) bool {
		return a.Model == t.id && a.Unknown == id
	})
}

// followEvent gives an event's new id to all that can only name an event.
func (t *Tree) followEvent(old, id string) {
	m := t.model()
	for i := range m.CommonCauses {
		replace(m.CommonCauses[i].Members, old, id)
	}
	for _, g := range m.Gates {
		if g.Constrains() {
			replace(g.Inputs, old, id)
		}
	}
	for i := range t.project.Analyses {
		if a := &t.project.Analyses[i]; a.Model == t.id && a.Unknown == old {
			a.Unknown = id
		}
	}
}

func replace(ids []string, old, id string) {
	for i := range ids {
		if ids[i] == old {
			ids[i] = id
		}
	}
}

// InsertAbove puts a new OR gate between a node and the gate that it is under, if any, and returns its id.
func (t *Tree) InsertAbove(id, under string) string {
	fresh := t.freshID(under)
	m := t.model()
	if parent := m.Gate(under); parent != nil {
		replace(parent.Inputs, id, fresh)
		t.Unlink(id, under) // This drops the place of a transfer symbol.
	}
	if m.Top == id && under == "" {
		m.Top = fresh
	}
	m.Gates = append(m.Gates, projects.Gate{ID: fresh, Type: "or", Inputs: []string{id}})
	return fresh
}

// ChangedByDissolving lists the gates whose logic may change if the inputs of one take its place.
func ChangedByDissolving(m *projects.Model, id string) (changed []string) {
	g := m.Gate(id)
	isPlain := g.Type == "and" || g.Type == "or"
	for _, parent := range m.Gates {
		same := isPlain && (len(g.Inputs) == 1 || parent.Type == g.Type && len(g.Inputs) > 0)
		if slices.Contains(parent.Inputs, id) && !same {
			changed = append(changed, parent.ID)
		}
	}
	return changed
}

// Dissolve removes a gate, and gives its inputs to each gate that it fed.
func (t *Tree) Dissolve(id string) error {
	m := t.model()
	g := m.Gate(id)
	if g == nil {
		return fmt.Errorf("%s is no gate, so it cannot be dissolved; select a gate", id)
	}
	if len(m.Above(id)) == 0 && (len(g.Inputs) != 1 || m.Gate(g.Inputs[0]) == nil) {
		return fmt.Errorf("%s feeds no gate that could take its inputs; delete it instead", id)
	}
	inputs := slices.Clone(g.Inputs)
	for i := range m.Gates {
		parent := &m.Gates[i]
		var merged []string
		for _, input := range parent.Inputs {
			if input != id {
				merged = append(merged, input)
				continue
			}
			for _, lifted := range inputs {
				if element.GateKindOf(parent.Type).CountsRepeats || !slices.Contains(parent.Inputs, lifted) {
					merged = append(merged, lifted)
				}
			}
		}
		parent.Inputs = merged
	}
	if m.Top == id && len(inputs) == 1 {
		m.Top = inputs[0]
	}
	t.project.DeleteNodes(t.id, []string{id})
	return nil
}

// Below returns a node and all that feed it, directly or through others.
func Below(m *projects.Model, id string) []string {
	inputs := m.Inputs()
	seen := map[string]bool{id: true}
	ids := []string{id}
	for i := 0; i < len(ids); i++ {
		for _, input := range inputs[ids[i]] {
			if !seen[input] {
				seen[input] = true
				ids = append(ids, input)
			}
		}
	}
	return ids
}

// Tops lists the nodes of a part of a tree that feed none of its gates.
func Tops(part *projects.Model) []string {
	fed := map[string]bool{}
	for _, g := range part.Gates {
		for _, input := range g.Inputs {
			fed[input] = true
		}
	}
	return lists.Filter(part.NodeIDs(), func(id string) bool { return !fed[id] })
}
