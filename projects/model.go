package projects

import (
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/lists"
)

// Model is a fault tree, a block diagram, an event tree, a Markov chain, a Petri net or a moving-block line.
// In the tags, "for" lists the kinds that a field belongs to.
type Model struct {
	ID   string `json:"id"`
	Kind string `json:"kind"`
	Remarks
	Top          string               `json:"top,omitempty" for:"fault-tree"`
	Step         Value                `json:"step,omitempty" for:"fault-tree markov"`
	Events       []Event              `json:"events,omitempty" for:"fault-tree"`
	Gates        []Gate               `json:"gates,omitempty" for:"fault-tree"`
	Blocks       []Event              `json:"blocks,omitempty" for:"block-diagram"`
	Nodes        []element.Junction   `json:"nodes,omitempty" for:"block-diagram"`
	Links        []element.Connection `json:"links,omitempty" for:"block-diagram"`
	CommonCauses []CommonCause        `json:"commonCauses,omitempty" for:"fault-tree block-diagram"`
	Phases       []element.Phase      `json:"phases,omitempty" for:"fault-tree"`
	// WeightUnit says what the weights of its consequences count, such as fatalities.
	WeightUnit   string                `json:"weightUnit,omitempty" for:"event-tree"`
	Initiators   []element.Initiator   `json:"initiators,omitempty" for:"event-tree"`
	Barriers     []element.Barrier     `json:"barriers,omitempty" for:"event-tree"`
	Branches     []element.Branch      `json:"branches,omitempty" for:"event-tree"`
	Sequences    []element.Sequence    `json:"sequences,omitempty" for:"event-tree"`
	Consequences []element.Consequence `json:"consequences,omitempty" for:"event-tree"`
	States       []State               `json:"states,omitempty" for:"markov"`
	Places       []Place               `json:"places,omitempty" for:"petri-net"`
	Transitions  []Transition          `json:"transitions,omitempty" for:"markov petri-net"`
	Arcs         []Arc                 `json:"arcs,omitempty" for:"petri-net"`
	Comments     []Comment             `json:"comments,omitempty" for:"petri-net"`
	Line         `for:"moving-block"`

	// reserved holds ids that count as those of nodes for a while; see Project.Reserving.
	reserved []string
}

// Leaves returns the events of a fault tree, or the blocks of a block diagram. They are the model's own, not copies.
func (m *Model) Leaves() []Event {
	if len(m.Blocks) > 0 {
		return m.Blocks
	}
	return m.Events
}

// Event returns the event or the block with the given id, or nil.
func (m *Model) Event(id string) *Event {
	return lists.Find(m.Leaves(), func(e *Event) bool { return e.ID == id })
}

// Gate returns the gate with the given id, or nil.
func (m *Model) Gate(id string) *Gate {
	return lists.Find(m.Gates, func(g *Gate) bool { return g.ID == id })
}

// State returns the state with the given id, or nil.
func (m *Model) State(id string) *State {
	return lists.Find(m.States, func(s *State) bool { return s.ID == id })
}

// EventIDs lists the events or the blocks.
func (m *Model) EventIDs() []string {
	return lists.Map(m.Leaves(), func(e Event) string { return e.ID })
}

// PlaceIDs lists the places.
func (m *Model) PlaceIDs() []string { return lists.Map(m.Places, func(p Place) string { return p.ID }) }

// Place returns the place with the given id, or nil.
func (m *Model) Place(id string) *Place {
	return lists.Find(m.Places, func(p *Place) bool { return p.ID == id })
}

// Transition returns the transition of a net with the given id, or nil.
func (m *Model) Transition(id string) *Transition {
	return lists.Find(m.Transitions, func(t *Transition) bool { return t.ID == id })
}

// Comment returns the comment with the given id, or nil.
func (m *Model) Comment(id string) *Comment {
	return lists.Find(m.Comments, func(c *Comment) bool { return c.ID == id })
}

// Arc returns an arc of a net, or nil.
func (m *Model) Arc(a Arrow) *Arc {
	if i := slices.Index(m.Arrows(), a); i >= 0 {
		return &m.Arcs[i]
	}
	return nil
}

// Arrow returns a transition of a chain, or nil.
func (m *Model) Arrow(a Arrow) *Transition {
	return lists.Find(m.Transitions, func(t *Transition) bool {
		if t.From == a.From && t.To == a.To {
			a.Nth--
		}
		return a.Nth < 0
	})
}

// Arrows names each transition of a chain, or each arc of a net.
func (m *Model) Arrows() (arrows []Arrow) {
	for _, list := range m.kind().lists {
		arrows = append(arrows, list.arrows(m)...)
	}
	return arrows
}

// DeleteArrow removes a transition of a chain or an arc of a net, with its placement.
func (p *Project) DeleteArrow(model string, a Arrow) {
	m := p.Model(model)
	for _, list := range m.kind().lists {
		if i := slices.Index(list.arrows(m), a); i >= 0 {
			list.remove(m, i)
		}
	}
	p.SetLayout(model, slices.DeleteFunc(p.Layout[model], func(at Placement) bool {
		return at.To != "" && (Arrow{From: at.ID, To: at.To, Nth: at.Nth}) == a
	}))
	for i, at := range p.Layout[model] {
		if at.ID == a.From && at.To == a.To && at.Nth > a.Nth {
			p.Layout[model][i].Nth--
		}
	}
}

// NodeIDs lists all that is drawn as a node.
func (m *Model) NodeIDs() (ids []string) {
	for _, list := range m.kind().lists {
		if list.holdsNodes() {
			ids = append(ids, list.ids(m)...)
		}
	}
	return append(ids, m.reserved...)
}

// Search returns the nodes whose id or label holds text, in any case. Those
// whose id is that text come first.
func (m *Model) Search(text string) []string {
	text = strings.ToLower(strings.TrimSpace(text))
	holds := func(words string) bool { return strings.Contains(strings.ToLower(words), text) }
	var exact, others []string
	for _, list := range m.kind().lists {
		if !list.holdsNodes() {
			continue
		}
		for i, id := range list.ids(m) {
			switch remarks := list.remarks(m, i); {
			case remarks == nil:
			case strings.ToLower(id) == text:
				exact = append(exact, id)
			case holds(id) || holds(remarks.Label):
				others = append(others, id)
			}
		}
	}
	return append(exact, others...)
}
