package projects

import (
	"errors"
	"strings"

	"ramify/internal/element"
	"ramify/solvers/expr"
)

// Review lists what is no mistake but what a reviewer will ask about, and then the comments made so far.
func (p *Project) Review() (points Problems) {
	add := func(model, kind, id, field, text string) {
		points = append(points, Problem{
			Warning: true,
			Model:   model,
			Kind:    kind,
			ID:      id,
			Field:   field,
			Cause:   errors.New(text),
		})
	}
	// What the models and analyses name is used, and so is what those parameters name.
	used := map[string]bool{}
	values := map[string]Value{}
	rest := p.Clone()
	for _, x := range p.Parameters {
		values[x.Name] = x.Value + " " + x.Distribution
	}
	var use func(v *Value)
	use = func(v *Value) {
		for _, name := range expr.Names(string(*v)) {
			if !used[name] {
				used[name] = true
				use(new(values[name]))
			}
		}
	}
	rest.Parameters = nil
	rest.Scenarios = nil
	rest.eachExpression(use)
	for _, x := range p.Parameters {
		if strings.TrimSpace(x.Source) == "" && p.IsLiteral(x.Value) {
			add("", "parameter", x.Name, "source", "it has no source; say where the value comes from")
		}
		if !used[x.Name] {
			add("", "parameter", x.Name, "", "no model or analysis uses it; use it, or delete it")
		}
	}
	p.eachSourced(hasDefaults, func(s sourced) {
		add(s.model, s.kind, s.id, "defaults", element.DescribeDefaults(s.Remarks)+"; enter the data, or confirm them")
	})
	for _, s := range p.unsourced() {
		add(s.model, s.kind, s.id, "source", "it has numbers of its own and no source; say where they come from")
	}
	for _, m := range p.Models {
		for _, e := range m.Leaves() {
			if law, _ := e.Law.Call(); law == "undeveloped" {
				add(m.ID, element.LeafNoun(m.Kind), e.ID, "law", "it is undeveloped, and counts as probability 0; "+
					"develop it, or say why it may be left")
			}
		}
	}
	for _, e := range p.Elements() {
		if comment := e.Field("comment").Text; comment != "" {
			add(e.Model, e.Kind, e.ID, "comment", comment)
		}
	}
	return points
}
