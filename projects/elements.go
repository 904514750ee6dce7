package projects

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"ramify/solvers/expr"
)

// Element is any named part of a project, with the fields that it has set, in the file's order.
type Element struct {
	// Model, Kind and ID name it as its problems do.
	Model, Kind, ID string
	Fields          []Field
}

// Field is one field of an element, as a person reads it.
type Field struct {
	Name, Text string
	// meaning is the same for two spellings of one thing.
	meaning string
}

func (e Element) String() string {
	if e.Kind == "project" {
		return e.Kind
	}
	if e.Model != "" && e.Kind != "model" {
		return fmt.Sprintf("%s %s of %s", e.Kind, e.ID, e.Model)
	}
	return e.Kind + " " + e.ID
}

// Field returns the one with the given name, or an empty one.
func (e Element) Field(name string) Field {
	if f := find(e.Fields, func(f *Field) bool { return f.Name == name }); f != nil {
		return *f
	}
	return Field{Name: name}
}

// Elements lists them all. Positions and recorded results are none.
func (p *Project) Elements() (all []Element) {
	add := func(model, kind, id string, v reflect.Value) {
		all = append(all, Element{model, kind, id, fieldsOf(v)})
	}
	each := func(model, kind string, ids []string, list reflect.Value) {
		for i := range list.Len() {
			add(model, kind, ids[i], list.Index(i))
		}
	}
	head := *p
	head.TimeUnit = p.Unit()
	add("", "project", "", reflect.ValueOf(head))
	each("", "parameter", p.ParameterNames(), reflect.ValueOf(p.Parameters))
	each("", "scenario", p.ScenarioIDs(), reflect.ValueOf(p.Scenarios))
	for _, m := range p.Models {
		add(m.ID, "model", m.ID, reflect.ValueOf(m))
		for _, g := range m.Gates {
			add(m.ID, "gate", g.ID, reflect.ValueOf(g))
			if !g.Ordered() && len(g.Inputs) > 0 {
				find(all[len(all)-1].Fields, func(f *Field) bool {
					return f.Name == "inputs"
				}).meaning = strings.Join(slices.Sorted(slices.Values(g.Inputs)), "\n")
			}
		}
		arrows := column(m.Arrows(), Arrow.String)
		transitions := arrows
		if m.Kind == PetriNet {
			transitions = column(m.Transitions, func(t Transition) string { return t.ID })
		}
		each(m.ID, "event", m.EventIDs(), reflect.ValueOf(m.Events))
		each(m.ID, "common cause", m.CauseIDs(), reflect.ValueOf(m.CommonCauses))
		each(m.ID, "state", column(m.States, func(s State) string { return s.ID }), reflect.ValueOf(m.States))
		each(m.ID, "place", m.PlaceIDs(), reflect.ValueOf(m.Places))
		each(m.ID, "transition", transitions, reflect.ValueOf(m.Transitions))
		each(m.ID, "arc", arrows, reflect.ValueOf(m.Arcs))
		each(m.ID, "note", column(m.Comments, func(c Comment) string { return c.ID }), reflect.ValueOf(m.Comments))
	}
	for _, a := range p.Analyses {
		add("", "analysis", a.ID, reflect.ValueOf(a))
		for _, r := range a.Requirements {
			add("", "requirement", r.ID+" of "+a.ID, reflect.ValueOf(r))
		}
	}
	return all
}

var unlisted = strings.Fields("id name from to format version slider layout")

func fieldsOf(v reflect.Value) (fields []Field) {
	for i := range v.NumField() {
		own := v.Type().Field(i)
		value := v.Field(i)
		name, _, _ := strings.Cut(own.Tag.Get("json"), ",")
		if value.IsZero() || slices.Contains(unlisted, name) {
			continue
		}
		if own.Anonymous {
			fields = append(fields, fieldsOf(value)...)
		} else if text := spell(value, func(v Value) string { return string(v) }); text != "" {
			fields = append(fields, Field{name, text, spell(value, Value.canonical)})
		}
	}
	return fields
}

// spell writes a field. It is empty for a list of elements.
func spell(v reflect.Value, value func(Value) string) string {
	numbers := func(n Numbers) string {
		if n.Span == (Span{}) {
			return strings.Join(column(n.List, value), ", ")
		}
		return fmt.Sprintf("%s to %s in %s %s", value(n.From), value(n.To), value(n.Points),
			map[bool]string{true: "logarithmic points", false: "points"}[n.Log])
	}
	switch x := v.Interface().(type) {
	case string:
		return x
	case bool:
		return "yes"
	case Value:
		return value(x)
	case []string:
		return strings.Join(x, ", ")
	case []Value:
		return numbers(Numbers{List: x})
	case *Numbers:
		return numbers(*x)
	case Named[Value]:
		return strings.Join(column(x, func(e Entry[Value]) string { return e.Name + " = " + value(e.Value) }), "; ")
	case Named[Numbers]:
		return strings.Join(column(x, func(e Entry[Numbers]) string { return e.Name + " = " + numbers(e.Value) }), "; ")
	}
	return ""
}

// canonical is the same for values that differ in spaces, needless brackets and the spelling of numbers.
func (v Value) canonical() string {
	n, err := expr.Parse(string(v))
	if err != nil {
		return strings.Join(strings.Fields(string(v)), "")
	}
	var text strings.Builder
	var write func(n *expr.Node)
	write = func(n *expr.Node) {
		operator, name, number, args := n.Parts()
		fmt.Fprint(&text, "(", operator, name, " ", number)
		for _, arg := range args {
			write(arg)
		}
		text.WriteByte(')')
	}
	write(n)
	return text.String()
}

// Same reports whether two values differ in spelling at most.
func (v Value) Same(other Value) bool { return v == other || v.canonical() == other.canonical() }
