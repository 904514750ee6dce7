package projects

import (
	"maps"
	"reflect"
	"slices"
)

// Clone returns a copy that shares nothing with p.
func (p *Project) Clone() *Project {
	c := *p
	c.Parameters = slices.Clone(p.Parameters)
	for i, x := range c.Parameters {
		if x.Slider != nil {
			c.Parameters[i].Slider = new(*x.Slider)
		}
	}
	c.Scenarios = slices.Clone(p.Scenarios)
	for i, s := range c.Scenarios {
		c.Scenarios[i].Values = slices.Clone(s.Values)
		c.Scenarios[i].Published = slices.Clone(s.Published)
	}
	c.Models = slices.Clone(p.Models)
	for i := range c.Models {
		m := &c.Models[i]
		m.Events = slices.Clone(m.Events)
		m.Gates = slices.Clone(m.Gates)
		m.States = slices.Clone(m.States)
		m.Places = slices.Clone(m.Places)
		m.Transitions = slices.Clone(m.Transitions)
		m.Arcs = slices.Clone(m.Arcs)
		m.Comments = slices.Clone(m.Comments)
		m.CommonCauses = slices.Clone(m.CommonCauses)
		for j, cause := range m.CommonCauses {
			m.CommonCauses[j].Members = slices.Clone(cause.Members)
			m.CommonCauses[j].Factors = slices.Clone(cause.Factors)
		}
		for j := range m.Gates {
			m.Gates[j].Inputs = slices.Clone(m.Gates[j].Inputs)
		}
	}
	c.Analyses = slices.Clone(p.Analyses)
	for i := range c.Analyses {
		a := &c.Analyses[i]
		a.Times = a.Times.clone()
		a.Domain = a.Domain.clone()
		a.Headways = a.Headways.clone()
		a.Offsets = a.Offsets.clone()
		a.Speeds = a.Speeds.clone()
		a.Requirements = slices.Clone(a.Requirements)
		a.Parameters = slices.Clone(a.Parameters)
		a.Measures = slices.Clone(a.Measures)
		a.Vary = slices.Clone(a.Vary)
		for j := range a.Vary {
			a.Vary[j].Value = *a.Vary[j].Value.clone()
		}
	}
	c.Recorded = slices.Clone(p.Recorded)
	for i, record := range c.Recorded {
		c.Recorded[i].Figures = slices.Clone(record.Figures)
	}
	c.Layout = maps.Clone(p.Layout)
	for id, placements := range c.Layout {
		placements = slices.Clone(placements)
		for i := range placements {
			placements[i].At = slices.Clone(placements[i].At)
			placements[i].Label = slices.Clone(placements[i].Label)
			placements[i].Via = slices.Clone(placements[i].Via)
		}
		c.Layout[id] = placements
	}
	return &c
}

func (n *Numbers) clone() *Numbers {
	if n == nil {
		return nil
	}
	return &Numbers{slices.Clone(n.List), n.Span}
}

// Revise returns p as changed by edit, leaving p itself alone. The two share
// every list that did not change, which keeps a long undo history small, so
// neither may be changed in place afterwards. If nothing changed it returns p.
func (p *Project) Revise(edit func(*Project) error) (*Project, error) {
	c := p.Clone()
	if err := edit(c); err != nil {
		return p, err
	}
	share(&c.Parameters, p.Parameters)
	share(&c.Analyses, p.Analyses)
	share(&c.Recorded, p.Recorded)
	for i := range c.Models {
		m := &c.Models[i]
		old := p.Model(c.Models[i].ID)
		if old != nil {
			share(&m.Events, old.Events)
			share(&m.Gates, old.Gates)
			share(&m.States, old.States)
			share(&m.Places, old.Places)
			share(&m.Transitions, old.Transitions)
			share(&m.Arcs, old.Arcs)
		}
	}
	for id, placements := range c.Layout {
		share(&placements, p.Layout[id])
		c.Layout[id] = placements
	}
	if reflect.DeepEqual(c, p) {
		return p, nil
	}
	return c, nil
}

func share[T any](list *[]T, old []T) {
	if len(*list) == len(old) && (len(old) == 0 || reflect.DeepEqual(*list, old)) {
		*list = old
	}
}

// SameMeaning reports whether two projects differ in layout and recorded results at most.
func (p *Project) SameMeaning(other *Project) bool {
	a := *p
	b := *other
	a.Layout, b.Layout, a.Recorded, b.Recorded = nil, nil, nil, nil
	return reflect.DeepEqual(a, b)
}

// SamePicture reports whether a model is drawn alike in two projects.
func (p *Project) SamePicture(other *Project, model string) bool {
	// A net's tokens and a line's lengths may be parameters' values.
	m := p.Model(model)
	if m != nil && (m.Kind == PetriNet || m.Kind == MovingBlock) && !reflect.DeepEqual(p.Parameters, other.Parameters) {
		return false
	}
	return reflect.DeepEqual(p.Model(model), other.Model(model)) &&
		reflect.DeepEqual(p.Layout[model], other.Layout[model])
}

// SetLayout replaces a model's placements.
func (p *Project) SetLayout(model string, placements []Placement) {
	if p.Layout == nil {
		p.Layout = map[string][]Placement{}
	}
	p.Layout[model] = placements
	if len(placements) == 0 {
		delete(p.Layout, model)
	}
	if len(p.Layout) == 0 {
		p.Layout = nil
	}
}

// Placement returns the placement of the symbol that key names, adding one if
// there is none. It is valid until the layout next changes.
func (p *Project) Placement(model string, key Placement) *Placement {
	match := func(at *Placement) bool {
		return at.ID == key.ID && at.Under == key.Under && at.To == key.To && at.Nth == key.Nth
	}
	if find(p.Layout[model], match) == nil {
		p.SetLayout(model, append(p.Layout[model], key))
	}
	return find(p.Layout[model], match)
}

// PruneLayout drops the placements of a model that say nothing.
func (p *Project) PruneLayout(model string) {
	p.SetLayout(model, slices.DeleteFunc(p.Layout[model], func(at Placement) bool {
		return at.At == nil && at.Label == nil && at.Via == nil && at.Turn == 0 && !at.Collapsed
	}))
}
