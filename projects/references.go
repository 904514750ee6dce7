package projects

import (
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/solvers/expr"
)

// name is that of a parameter, a model or an analysis, or of a node within a model.
type name struct{ kind, model, id string }

// holder is the analysis, the scenario or the linked event that holds a reference.
type holder struct{ kind, model, id string }

func (h holder) String() string {
	if h.model != "" {
		return fmt.Sprintf("the %s %q of %s", h.kind, h.id, h.model)
	}
	return fmt.Sprintf("the %s %q", h.kind, h.id)
}

func (p *Project) definedNames() map[name]bool {
	defined := map[name]bool{}
	add := func(kind, model string, ids []string) {
		for _, id := range ids {
			defined[name{kind, model, id}] = true
		}
	}
	add("parameter", "", p.ParameterNames())
	add("model", "", p.ModelIDs())
	add("analysis", "", p.AnalysisIDs())
	for _, m := range p.Models {
		add("node", m.ID, append(m.NodeIDs(), m.kind().ends...))
	}
	return defined
}

// eachReference visits the names that analyses, scenarios and links hold: those that cannot be seen
// where the named element is drawn. By says what holds each.
func (p *Project) eachReference(visit func(to name, by holder)) {
	for _, a := range p.Analyses {
		by := holder{"analysis", "", a.ID}
		visit(name{"model", "", a.Model}, by)
		visit(name{"analysis", "", a.Of}, by)
		nodes := append(expr.Names(string(a.Stop)), a.Top, a.Unknown)
		for _, r := range a.Requirements {
			nodes = append(nodes, r.Top)
			visit(name{"analysis", "", r.Of}, by)
		}
		for _, measure := range a.Measures {
			nodes = append(nodes, expr.Names(string(measure.Value))...)
		}
		for _, id := range nodes {
			visit(name{"node", a.Model, id}, by)
		}
		for _, id := range append(lists.Map(a.Vary, func(e Entry[Numbers]) string { return e.Name }), a.Parameters...) {
			visit(name{"parameter", "", id}, by)
		}
		for _, entry := range slices.Concat(a.Shares, a.Pinned) {
			visit(name{"parameter", "", entry.Name}, by)
		}
	}
	for _, s := range p.Scenarios {
		for _, value := range s.Values {
			visit(name{"parameter", "", value.Name}, holder{"scenario", "", s.ID})
		}
	}
	p.eachLink(visit)
}

// eachLink visits the models and the nodes that other models read.
func (p *Project) eachLink(visit func(to name, by holder)) {
	read := func(by holder, model string, nodes []string) {
		visit(name{"model", "", model}, by)
		for _, id := range nodes {
			visit(name{"node", model, id}, by)
		}
	}
	for i := range p.Models {
		m := &p.Models[i]
		for _, e := range m.Leaves() {
			if model, _ := e.Linked(); model != "" {
				_, args := e.Law.Call()
				read(holder{element.LeafNoun(m.Kind), m.ID, e.ID}, model, expr.Names(strings.Join(args[1:], " ")))
			}
		}
	}
	p.eachReading(func(by holder, model *string, nodes []*string) {
		read(by, *model, lists.Map(nodes, func(id *string) string { return *id }))
	})
}

// eachReading visits the elements that name another model in a field of their own.
func (p *Project) eachReading(visit func(by holder, model *string, nodes []*string)) {
	for i := range p.Models {
		if m := &p.Models[i]; m.kind().eachReading != nil {
			m.kind().eachReading(m, visit)
		}
	}
}

// Rebound describes each reference that named nothing in before, and that an element of p now answers to.
func (p *Project) Rebound(before *Project) (sentences []string) {
	type reference struct {
		to name
		by holder
	}
	was := before.definedNames()
	held := map[reference]bool{}
	before.eachReference(func(to name, by holder) { held[reference{to, by}] = !was[to] })
	is := p.definedNames()
	p.eachReference(func(to name, by holder) {
		if held[reference{to, by}] && is[to] {
			held[reference{to, by}] = false
			sentences = append(sentences, fmt.Sprintf("%s was missing, and %s now takes this %[1]s for it.", to.id, by))
		}
	})
	return sentences
}

// ReservedNames lists every name that the project defines or refers to as a "parameter", a "model" or
// an "analysis". A new one that avoids them is never taken for one that has been deleted.
func (p *Project) ReservedNames(kind string) (names []string) {
	for defined := range p.definedNames() {
		if defined.kind == kind {
			names = append(names, defined.id)
		}
	}
	p.eachReference(func(to name, _ holder) {
		if to.kind == kind {
			names = append(names, to.id)
		}
	})
	if kind == "parameter" {
		p.Clone().eachExpression(func(v *Value) { names = append(names, expr.Names(string(*v))...) })
	}
	return names
}

// Reserving runs add while every name that is referred to as a node of a model counts as taken, so that
// no node which it makes is taken for one that has been deleted.
func (p *Project) Reserving(model string, add func()) {
	m := p.Model(model)
	var referred []string
	p.eachReference(func(to name, _ holder) {
		if to.kind == "node" && to.model == model {
			referred = append(referred, to.id)
		}
	})
	for _, list := range m.kind().lists {
		list.eachNodeID(m, func(id *string) { referred = append(referred, *id) })
	}
	for _, t := range m.Transitions {
		referred = append(referred, expr.Names(spelt(t.Guard, t.Update, t.Delay, t.Weight, t.Priority))...)
	}
	m.reserved = referred
	add()
	m.reserved = nil
}
