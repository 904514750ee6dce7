package projects

import (
	"reflect"
	"strings"

	"ramify/solvers/expr"
)

// SameResults reports whether two projects differ at most in what no result depends on: the layout,
// the recorded results, sliders, and words such as labels, notes and sources.
func (p *Project) SameResults(other *Project) bool {
	return p == other || p.SameMeaning(other) || reflect.DeepEqual(p.wordless(), other.wordless())
}

// wordless keeps the remarks of scenarios, which their results quote.
func (p *Project) wordless() *Project {
	bare := *p
	bare.Layout = nil
	bare.Recorded = nil
	c := bare.Clone()
	c.Title = ""
	c.Remarks = Remarks{}
	for i := range c.Parameters {
		c.Parameters[i].Remarks = Remarks{}
		c.Parameters[i].Slider = nil
	}
	for i := range c.Models {
		m := &c.Models[i]
		m.Remarks = Remarks{}
		m.Comments = nil
		silence(m.Events)
		silence(m.Gates)
		silence(m.CommonCauses)
		silence(m.States)
		silence(m.Places)
		silence(m.Transitions)
		silence(m.Arcs)
	}
	silence(c.Analyses)
	for _, a := range c.Analyses {
		silence(a.Requirements)
	}
	return c
}

func (r *Remarks) clear() { *r = Remarks{} }

// silence clears the remarks of some elements.
func silence[T any, P interface {
	*T
	clear()
}](elements []T) {
	for i := range elements {
		P(&elements[i]).clear()
	}
}

// Probabilities returns the parameters with no unit of time that a probability or a share is made of.
func (p *Project) Probabilities() map[string]bool {
	var values []Value
	for _, m := range p.Models {
		values = append(values, m.ConnectSuccess)
		for _, e := range m.Events {
			if strings.HasPrefix(strings.TrimSpace(string(e.Law)), "probability") {
				values = append(values, e.Law)
			}
		}
		for _, g := range m.Gates {
			values = append(values, g.Probability)
		}
		for _, cause := range m.CommonCauses {
			values = append(values, cause.Factors...)
		}
		for _, s := range m.States {
			values = append(values, s.Initial)
		}
		for _, t := range m.Transitions {
			values = append(values, t.Probability)
		}
	}
	for _, a := range p.Analyses {
		for _, r := range a.Requirements {
			values = append(values, r.Limit)
		}
	}
	unitless := map[string]Value{}
	found := map[string]bool{}
	for _, x := range p.Parameters {
		if timePower(x.Unit) == 0 {
			unitless[x.Name] = x.Value
		}
	}
	for ; len(values) > 0; values = values[1:] {
		for _, name := range expr.Names(string(values[0])) {
			if value, exists := unitless[name]; exists && !found[name] {
				found[name] = true
				values = append(values, value)
			}
		}
	}
	return found
}
