package projects

import (
	"errors"
	"fmt"
	"slices"

	"cmp"

	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/solvers/expr"
)

// keepNodes removes the nodes that keep rejects, and every link to them.
func (m *Model) keepNodes(keep func(id string) bool) {
	if save := m.kind().beforeDelete; save != nil {
		save(m, keep)
	}
	for _, list := range m.kind().lists {
		list.keepNodes(m, keep)
	}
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
	gone := lists.Set(ids)
	for _, end := range p.Model(model).kind().ends {
		delete(gone, end)
	}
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
	f.TimeUnit = p.Unit()
	f.Models = []Model{*p.Model(model)}
	f.SetLayout(model, p.Layout[model])
	f = f.Clone()
	kept := lists.Set(ids)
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
	if len(f.Models) != 1 || f.Models[0].Kind != m.Kind {
		return nil, nil, fmt.Errorf("the clipboard holds no part of a %s; copy some of its nodes first", m.Kind)
	}
	for _, name := range units.Times() {
		if p.defines(name) && !f.defines(name) && f.dividedBy(name) != "" {
			return nil, nil, fmt.Errorf("%s is a unit in %s, and a name in this project; rename it here first",
				name, f.dividedBy(name))
		}
	}
	if err := f.convertFor(p); err != nil {
		return nil, nil, err
	}
	if !p.sameStep(m, f) {
		return nil, nil, errors.New("what was copied has another time step than this model; give both the same step")
	}
	p.adoptParameters(f)
	part := &f.Models[0]
	ends := m.kind().ends
	placements := slices.DeleteFunc(f.Layout[part.ID], func(at Placement) bool { return slices.Contains(ends, at.ID) })
	namer := NewNamer(append(m.NodeIDs(), ends...))
	ids := map[string]string{}
	for _, id := range part.NodeIDs() {
		ids[id] = namer.Fresh(id)
	}
	part.renameNodes(ids, placements)
	if adapt := m.kind().beforePaste; adapt != nil {
		adapt(m, part)
	}
	for _, list := range m.kind().lists {
		list.appendFrom(m, part)
	}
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

// PutBack returns to a fault tree some nodes that were cut from it, as they were in before: under their
// own ids, with their inputs, in their common-cause groups, and in their places in the lists.
func (p *Project) PutBack(model string, before *Project, ids []string) error {
	m := p.Model(model)
	old := before.Clone().Model(model)
	present := lists.Set(m.NodeIDs())
	moved := lists.Set(ids)
	if i := slices.IndexFunc(ids, func(id string) bool { return present[id] }); i >= 0 {
		return fmt.Errorf("another node has been named %s since the cut; rename that, and paste again", ids[i])
	}
	for _, x := range before.Fragment(model, ids).Parameters {
		if p.Parameter(x.Name) == nil {
			p.Parameters = append(p.Parameters, x)
		}
	}
	places := map[string]int{}
	for place, id := range old.NodeIDs() {
		places[id] = place + 1
	}
	place := func(id string) int { return cmp.Or(places[id], len(places)+1) }
	m.Events = append(m.Events, slices.DeleteFunc(old.Events, func(e Event) bool { return !moved[e.ID] })...)
	m.Gates = append(m.Gates, slices.DeleteFunc(old.Gates, func(g Gate) bool { return !moved[g.ID] })...)
	slices.SortStableFunc(m.Events, func(a, b Event) int { return cmp.Compare(place(a.ID), place(b.ID)) })
	slices.SortStableFunc(m.Gates, func(a, b Gate) int { return cmp.Compare(place(a.ID), place(b.ID)) })
	for _, cause := range old.CommonCauses {
		if !slices.ContainsFunc(cause.Members, func(id string) bool { return moved[id] }) {
			continue
		}
		if own := lists.Find(m.CommonCauses, func(c *CommonCause) bool { return c.ID == cause.ID }); own != nil {
			own.Members = append(own.Members,
				slices.DeleteFunc(cause.Members, func(id string) bool { return !moved[id] })...)
			slices.SortStableFunc(own.Members, func(a, b string) int { return cmp.Compare(place(a), place(b)) })
		} else {
			m.CommonCauses = append(m.CommonCauses, cause)
		}
	}
	if m.Top == "" && moved[old.Top] {
		m.Top = old.Top
	}
	return nil
}
