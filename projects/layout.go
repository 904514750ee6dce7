package projects

import (
	"reflect"
	"slices"

	"ramify/internal/lists"
)

// SamePicture reports whether a model is drawn alike in two projects.
func (p *Project) SamePicture(other *Project, model string) bool {
	m := p.Model(model)
	if m != nil && m.kind().drawsValues && !reflect.DeepEqual(p.Parameters, other.Parameters) {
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
	if lists.Find(p.Layout[model], match) == nil {
		p.SetLayout(model, append(p.Layout[model], key))
	}
	return lists.Find(p.Layout[model], match)
}

// PruneLayout drops the placements of a model that say nothing.
func (p *Project) PruneLayout(model string) {
	p.SetLayout(model, slices.DeleteFunc(p.Layout[model], func(at Placement) bool {
		return at.At == nil && at.Label == nil && at.Via == nil && at.Turn == 0 && !at.Collapsed
	}))
}

// Large reports whether a model is a tree with too many nodes to be read at once.
func (m *Model) Large() bool { return len(m.Gates)+len(m.Events) > 60 }

// Fold lays a tree out afresh with every gate collapsed, but for as many near the top as fit a screen.
func (p *Project) Fold(model string) { p.FoldTo(model, 9, 3) }

// FoldTo is Fold for a screen of so many symbols across, and so many rows below the top.
func (p *Project) FoldTo(model string, columns, rows int) {
	m := p.Model(model)
	inputs := m.Inputs()
	open := map[string]bool{}
	depth := map[string]int{}
	queue := m.Roots()
	for width := len(queue); len(queue) > 0; queue = queue[1:] {
		gate := queue[0]
		wider := width + len(inputs[gate]) - 1
		if inputs[gate] != nil && !open[gate] && (wider <= columns && depth[gate] < rows || len(open) == 0) {
			width = wider
			open[gate] = true
			queue = append(queue, inputs[gate]...)
			for _, input := range inputs[gate] {
				depth[input] = depth[gate] + 1
			}
		}
	}
	var placements []Placement
	for _, g := range m.Gates {
		if !open[g.ID] {
			placements = append(placements, Placement{ID: g.ID, Collapsed: true})
		}
	}
	p.SetLayout(model, placements)
}

// Reveal expands the gates on one shortest way from a top to each of some nodes. If
// through is not nil, the ways keep to the gates in it.
func (p *Project) Reveal(model string, ids []string, through map[string]float64) {
	m := p.Model(model)
	inputs := m.Inputs()
	above := map[string]string{}
	open := map[string]bool{}
	queue := slices.DeleteFunc(m.Roots(), func(id string) bool { return through != nil && through[id] == 0 })
	if len(queue) == 0 && through != nil {
		p.Reveal(model, ids, nil)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, input := range inputs[queue[0]] {
			if above[input] == "" && (through == nil || through[input] != 0) {
				above[input] = queue[0]
				queue = append(queue, input)
			}
		}
	}
	for _, id := range ids {
		var gates []string
		if above[id] == "" && through == nil {
			gates = m.Above(id)
		}
		for gate := above[id]; gate != "" && !open[gate]; gate = above[gate] {
			open[gate] = true
		}
		for _, gate := range gates {
			open[gate] = true
		}
	}
	for i, at := range p.Layout[model] {
		p.Layout[model][i].Collapsed = at.Collapsed && !open[at.ID]
	}
	p.PruneLayout(model)
}
