package projects

import (
	"errors"
	"fmt"
	"slices"

	"ramify/solvers/expr"
)

// keepNodes removes the nodes that keep rejects, and every link to them.
func (m *Model) keepNodes(keep func(id string) bool) {
	m.Events = slices.DeleteFunc(m.Events, func(e Event) bool { return !keep(e.ID) })
	m.Gates = slices.DeleteFunc(m.Gates, func(g Gate) bool { return !keep(g.ID) })
	for i := range m.Gates {
		m.Gates[i].Inputs = slices.DeleteFunc(m.Gates[i].Inputs, func(id string) bool { return !keep(id) })
	}
	m.keepMembers(keep)
	m.States = slices.DeleteFunc(m.States, func(s State) bool { return !keep(s.ID) })
	m.Transitions = slices.DeleteFunc(m.Transitions, func(t Transition) bool {
		if m.Kind == PetriNet {
			return !keep(t.ID)
		}
		return !keep(t.From) || !keep(t.To)
	})
	m.Places = slices.DeleteFunc(m.Places, func(p Place) bool { return !keep(p.ID) })
	m.Arcs = slices.DeleteFunc(m.Arcs, func(a Arc) bool { return !keep(a.From) || !keep(a.To) })
	m.Comments = slices.DeleteFunc(m.Comments, func(c Comment) bool { return !keep(c.ID) })
	if !keep(m.Top) {
		m.Top = ""
	}
}

func (p *Project) keepNodes(model string, keep func(id string) bool) {
	p.Model(model).keepNodes(keep)
	p.SetLayout(model, slices.DeleteFunc(p.Layout[model], func(at Placement) bool {
		return !keep(at.ID) || at.Under != "" && !keep(at.Under) || at.To != "" && !keep(at.To)
	}))
}

// DeleteNodes removes nodes from a model, with their links and positions. An
// analysis that names one is left to show a problem rather than changed.
func (p *Project) DeleteNodes(model string, ids []string) {
	gone := NewNamer(ids).taken
	p.keepNodes(model, func(id string) bool { return !gone[id] })
}

// DeleteModel removes a model with its layout and analyses.
func (p *Project) DeleteModel(id string) {
	p.Models = slices.DeleteFunc(p.Models, func(m Model) bool { return m.ID == id })
	p.Analyses = slices.DeleteFunc(p.Analyses, func(a Analysis) bool { return a.Model == id })
	p.SetLayout(id, nil)
}

// Fragment returns a project that holds just the given nodes of a model, the
// links among them, their positions and the parameters that they need.
func (p *Project) Fragment(model string, ids []string) *Project {
	f := New()
	f.TimeUnit, f.Models = p.Unit(), []Model{*p.Model(model)}
	f.SetLayout(model, p.Layout[model])
	f = f.Clone()
	kept := NewNamer(ids).taken
	f.keepNodes(model, func(id string) bool { return kept[id] })
	f.Models[0].Remarks = Remarks{}
	f.Models[0].Top = ""

	values := map[string]*Value{}
	for _, x := range p.Parameters {
		values[x.Name] = new(x.Value + " " + x.Distribution)
	}
	needed := map[string]bool{}
	var need func(v *Value)
	need = func(v *Value) {
		for _, name := range expr.Names(string(*v)) {
			if !needed[name] && values[name] != nil {
				needed[name] = true
				need(values[name])
			}
		}
	}
	f.eachExpression(need)
	f.Parameters = slices.DeleteFunc(slices.Clone(p.Parameters), func(x Parameter) bool { return !needed[x.Name] })
	return f
}

// Paste adds a fragment to a model, and uses the fragment up. Nodes whose ids
// are taken are renamed, and so are parameters whose names are taken by others
// with different values. It returns the new nodes and their placements, which
// the caller is to put somewhere.
func (p *Project) Paste(model string, f *Project) ([]string, []Placement, error) {
	m := p.Model(model)
	switch {
	case len(f.Models) != 1 || f.Models[0].Kind != m.Kind:
		return nil, nil, fmt.Errorf("the clipboard holds no part of a %s; copy some of its nodes first", m.Kind)
	case f.Unit() != p.Unit():
		return nil, nil, fmt.Errorf("what was copied counts time in %s and this project in %s, "+
			"so its rates would change meaning; give both projects one time unit", f.Unit(), p.Unit())
	case f.Models[0].Step != m.Step:
		return nil, nil, errors.New("what was copied has another time step than this model; give both the same step")
	}
	p.adoptParameters(f)
	part, placements := &f.Models[0], f.Layout[f.Models[0].ID]
	namer := NewNamer(m.NodeIDs())
	ids := map[string]string{}
	for _, id := range part.NodeIDs() {
		ids[id] = namer.Fresh(id)
	}
	part.renameNodes(ids, placements)
	// A chain that has its start keeps it.
	for i := 0; i < len(part.States) && slices.ContainsFunc(m.States, func(s State) bool {
		return s.Initial != ""
	}); i++ {
		part.States[i].Initial = ""
	}
	m.Events = append(m.Events, part.Events...)
	m.Gates = append(m.Gates, part.Gates...)
	for _, cause := range part.CommonCauses {
		cause.ID = FreshName(cause.ID, m.CauseIDs())
		m.CommonCauses = append(m.CommonCauses, cause)
	}
	m.States = append(m.States, part.States...)
	m.Transitions = append(m.Transitions, part.Transitions...)
	m.Places = append(m.Places, part.Places...)
	m.Arcs = append(m.Arcs, part.Arcs...)
	m.Comments = append(m.Comments, part.Comments...)
	return part.NodeIDs(), placements, nil
}

func (p *Project) adoptParameters(f *Project) {
	namer := NewNamer(append(p.ParameterNames(), f.ParameterNames()...))
	// Renaming one changes the text of those derived from it, which then differ too.
	for {
		names := map[string]string{}
		for _, x := range f.Parameters {
			own := p.Parameter(x.Name)
			if own != nil && (own.Value != x.Value || own.Unit != x.Unit || own.Distribution != x.Distribution) {
				names[x.Name] = namer.Fresh(x.Name)
			}
		}
		if len(names) == 0 {
			break
		}
		f.renameParameters(names)
	}
	for _, x := range f.Parameters {
		if p.Parameter(x.Name) == nil {
			p.Parameters = append(p.Parameters, x)
		}
	}
}
