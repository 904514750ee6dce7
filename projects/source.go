package projects

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/solvers/expr"
)

// sourced is an element whose numbers a source may vouch for.
type sourced struct {
	model, kind, id string
	// value spells its numbers.
	value  string
	values []Value
	*Remarks
}

func spelt(values ...Value) string {
	var parts []string
	for _, v := range values {
		if text := strings.TrimSpace(string(v)); text != "" {
			parts = append(parts, text)
		}
	}
	return strings.Join(parts, " ")
}

// eachSourced visits the parameters, events, common-cause groups and transitions whose remarks are wanted.
func (p *Project) eachSourced(wanted func(*Remarks) bool, visit func(sourced)) {
	for i := range p.Parameters {
		if x := &p.Parameters[i]; wanted(&x.Remarks) {
			visit(sourced{kind: "parameter", id: x.Name, value: spelt(x.Value, Value(x.Unit)), Remarks: &x.Remarks})
		}
	}
	for i := range p.Models {
		m := &p.Models[i]
		for _, list := range m.kind().lists {
			if list.length(m) == 0 || list.sourced(m, 0) == nil {
				continue
			}
			for k, id := range list.ids(m) {
				if remarks := list.remarks(m, k); wanted(remarks) {
					values := list.sourced(m, k)
					visit(sourced{
						model: m.ID, kind: list.noun(), id: id,
						value: spelt(values...), values: values, Remarks: remarks,
					})
				}
			}
		}
	}
}

func hasSource(r *Remarks) bool   { return r.Source != "" }
func lacksSource(r *Remarks) bool { return strings.TrimSpace(r.Source) == "" }
func isFlagged(r *Remarks) bool   { return r.SourceValue != "" }

// FlagSources marks each source in p that was given for another value than its element now has, by
// setting SourceValue. Before is the project as it was. The mark goes when the value comes back or
// the source is rewritten.
// A default that has been changed is one no longer.
func (p *Project) FlagSources(before *Project) {
	p.forgetDefaults(before)
	earlier := map[[3]string]sourced{}
	before.eachSourced(hasSource, func(s sourced) { earlier[[3]string{s.model, s.kind, s.id}] = s })
	if len(earlier) == 0 {
		return
	}
	p.eachSourced(func(r *Remarks) bool { return hasSource(r) || isFlagged(r) }, func(s sourced) {
		old, had := earlier[[3]string{s.model, s.kind, s.id}]
		switch {
		case !had:
		case s.Source != old.Source:
			s.SourceValue = ""
		case s.value == old.value || p.unnamed(s) == before.unnamed(old):
		case s.SourceValue == "":
			s.SourceValue = cmp.Or(old.value, "nothing")
		case Value(s.SourceValue).Same(Value(s.value)):
			s.SourceValue = ""
		}
	})
}

// unnamed spells an element's numbers in a way that no renaming changes.
func (p *Project) unnamed(s sourced) string {
	if s.kind == "parameter" {
		x := p.Parameter(s.id)
		return element.Canonical(p.withoutNames(x.Value)) + x.Unit
	}
	return element.Canonical(p.withoutNames(Value(s.value)))
}

// withoutNames puts a parameter's place in the list for its name, and one word for any other name.
func (p *Project) withoutNames(v Value) Value {
	names := map[string]string{}
	parameters := p.ParameterNames()
	for _, name := range expr.References(string(v), p.defines) {
		if name != strings.TrimSpace(string(v)) || slices.Contains(parameters, name) {
			names[name] = fmt.Sprint("p", slices.Index(parameters, name)+1)
		}
	}
	return Value(expr.Rename(string(v), names))
}

// checkSources warns of those that are marked.
func (p *Project) checkSources() (problems Problems) {
	p.eachSourced(isFlagged, func(s sourced) {
		if s.Source != "" {
			cause := fmt.Errorf("it was given for %s, and the value is now %s; confirm the source, or change it",
				s.SourceValue, s.value)
			problems = append(problems, Problem{
				Warning: true,
				Model:   s.model,
				Kind:    s.kind,
				ID:      s.id,
				Field:   "source",
				Cause:   cause,
			})
		}
	})
	return problems
}

// unsourced lists the events, common-cause groups and transitions that have a number of their own and no source,
// neither their own nor their model's.
func (p *Project) unsourced() (elements []sourced) {
	vouched := map[string]bool{}
	for _, m := range p.Models {
		vouched[m.ID] = strings.TrimSpace(m.Source) != ""
	}
	p.eachSourced(lacksSource, func(s sourced) {
		if s.kind != "parameter" && !vouched[s.model] && p.hasOwnNumber(s.value) {
			elements = append(elements, s)
		}
	})
	return elements
}

// hasOwnNumber reports whether a value, or an argument of it, names no parameter. A switch and a link have no data.
func (p *Project) hasOwnNumber(value string) bool {
	name, args := Value(value).Call()
	if law := element.LawNamed(name); law != nil && law.IsSwitch || element.LinkNamed(name) != nil {
		return false
	}
	if len(args) == 0 {
		args = []string{value}
	}
	return slices.ContainsFunc(args, func(arg string) bool { return arg != "" && p.IsLiteral(Value(arg)) })
}
