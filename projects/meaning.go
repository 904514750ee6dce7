package projects

import (
	"reflect"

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
		for _, list := range m.kind().lists {
			for k := range list.length(m) {
				if remarks := list.remarks(m, k); remarks != nil {
					*remarks = Remarks{}
				}
			}
		}
	}
	for i := range c.Analyses {
		a := &c.Analyses[i]
		a.Remarks = Remarks{}
		for k := range a.Requirements {
			a.Requirements[k].Remarks = Remarks{}
		}
	}
	return c
}

// Counts returns the parameters that stand where only a whole number may.
func (p *Project) Counts() map[string]bool {
	counts := map[string]bool{}
	for i := range p.Models {
		m := &p.Models[i]
		if m.kind().counts == nil {
			continue
		}
		for _, v := range m.kind().counts(m) {
			for _, name := range expr.Names(string(v)) {
				counts[name] = true
			}
		}
	}
	return counts
}

// Probabilities returns the parameters with no unit of time that a probability or a share is made of.
func (p *Project) Probabilities() map[string]bool {
	var values []Value
	for i := range p.Models {
		if m := &p.Models[i]; m.kind().probabilities != nil {
			values = append(values, m.kind().probabilities(m)...)
		}
	}
	for _, a := range p.Analyses {
		for _, r := range a.Requirements {
			if r.Of == "" { // The limit of an allocation may be any kind of number.
				values = append(values, r.Limit)
			}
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
