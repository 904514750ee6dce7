package projects

import (
	"reflect"
	"slices"
	"strings"

	"ramify/solvers/expr"
)

// NodeUsers lists the gates, the linked events and the analyses that name a node. They have no fields.
func (p *Project) NodeUsers(model, id string) (users []Element) {
	for _, g := range p.Model(model).Gates {
		if slices.Contains(g.Inputs, id) {
			users = append(users, Element{Model: model, Kind: "gate", ID: g.ID})
		}
	}
	if p.Model(model).Place(id) != nil {
		users = append(users, p.Model(model).naming(id)...)
	}
	return p.referringTo(name{"node", model, id}, users)
}

// ParameterUsers lists the elements that name a parameter themselves. They have no fields.
func (p *Project) ParameterUsers(parameter string) (users []Element) {
	for _, x := range p.Parameters {
		if x.Name != parameter && names(x.Value+" "+x.Distribution, parameter) {
			users = append(users, Element{Kind: "parameter", ID: x.Name})
		}
	}
	for i := range p.Models {
		m := &p.Models[i]
		own := Model{Step: m.Step, Line: m.Line}
		if holdsName(reflect.ValueOf(&own), parameter) {
			users = append(users, Element{Model: m.ID, Kind: "model", ID: m.ID})
		}
		users = append(users, m.naming(parameter)...)
	}
	for i := range p.Analyses {
		if holdsName(reflect.ValueOf(&p.Analyses[i]), parameter) {
			users = append(users, Element{Kind: "analysis", ID: p.Analyses[i].ID})
		}
	}
	return p.referringTo(name{"parameter", "", parameter}, users)
}

func (p *Project) referringTo(wanted name, users []Element) []Element {
	p.eachReference(func(to name, by holder) {
		isListed := func(e Element) bool { return e.Model == by.model && e.Kind == by.kind && e.ID == by.id }
		if to == wanted && !slices.ContainsFunc(users, isListed) {
			users = append(users, Element{Model: by.model, Kind: by.kind, ID: by.id})
		}
	})
	return users
}

func names(v Value, word string) bool {
	return strings.Contains(string(v), word) && slices.Contains(expr.Names(string(v)), word)
}

func holdsName(v reflect.Value, word string) (found bool) {
	eachValue(v, func(value *Value) { found = found || names(*value, word) })
	return found
}

// naming lists the elements of a model that have a name in one of their expressions.
func (m *Model) naming(word string) (users []Element) {
	for _, list := range m.kind().lists {
		for i, id := range list.ids(m) {
			found := false
			list.eachValue(m, i, func(v *Value) { found = found || names(*v, word) })
			if found {
				users = append(users, Element{Model: m.ID, Kind: list.noun(), ID: id})
			}
		}
	}
	return users
}
