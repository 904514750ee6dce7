package projects

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/lists"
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
	if f := lists.Find(e.Fields, func(f *Field) bool { return f.Name == name }); f != nil {
		return *f
	}
	return Field{Name: name}
}

// Elements lists them all. Positions and recorded results are none.
func (p *Project) Elements() (all []Element) {
	add := func(model, kind, id string, v reflect.Value) {
		all = append(all, Element{Model: model, Kind: kind, ID: id, Fields: fieldsOf(v)})
	}
	each := func(model, kind string, ids []string, list reflect.Value) {
		for i := range list.Len() {
			add(model, kind, ids[i], list.Index(i))
		}
	}
	head := *p
	head.TimeUnit = p.Unit()
	add("", "project", "", reflect.ValueOf(head))
	if p.Document != nil {
		all[0].Fields = append(all[0].Fields, controlFields(p.Document)...)
	}
	each("", "parameter", p.ParameterNames(), reflect.ValueOf(p.Parameters))
	each("", "scenario", p.ScenarioIDs(), reflect.ValueOf(p.Scenarios))
	for i := range p.Models {
		m := &p.Models[i]
		add(m.ID, "model", m.ID, reflect.ValueOf(*m))
		for _, list := range m.kind().lists {
			for k, id := range list.ids(m) {
				all = append(all, Element{Model: m.ID, Kind: list.noun(), ID: id, Fields: list.fields(m, k)})
			}
		}
	}
	for _, a := range p.Analyses {
		add("", "analysis", a.ID, reflect.ValueOf(a))
		for _, r := range a.Requirements {
			add("", "requirement", r.ID+" of "+a.ID, reflect.ValueOf(r))
		}
	}
	return all
}

// controlPrefix begins the names of the project's fields that are about its report.
const controlPrefix = "document "

func controlFields(c *element.DocumentControl) []Field {
	return lists.Map(fieldsOf(reflect.ValueOf(*c)), func(f Field) Field {
		f.Name = controlPrefix + f.Name
		return f
	})
}

var unlisted = strings.Fields("id name from to format version slider layout")

func fieldsOf(v reflect.Value) (fields []Field) {
	for i := range v.NumField() {
		own := v.Type().Field(i)
		value := v.Field(i)
		name, _, _ := strings.Cut(own.Tag.Get("json"), ",")
		if !own.IsExported() || value.IsZero() || slices.Contains(unlisted, name) {
			continue
		}
		if own.Anonymous {
			fields = append(fields, fieldsOf(value)...)
		} else if text := spell(value, func(v Value) string { return string(v) }); text != "" {
			fields = append(fields, Field{name, text, spell(value, element.Canonical)})
		}
	}
	return fields
}

// spell writes a field. It is empty for a list of elements.
func spell(v reflect.Value, value func(Value) string) string {
	numbers := func(n Numbers) string {
		if n.Span == (Span{}) {
			return strings.Join(lists.Map(n.List, value), ", ")
		}
		points := "points"
		if n.Log {
			points = "logarithmic points"
		}
		return fmt.Sprintf("%s to %s in %s %s", value(n.From), value(n.To), value(n.Points), points)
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
	case []element.Revision:
		return strings.Join(lists.Map(x, func(r element.Revision) string {
			return strings.Join([]string{r.Revision, r.Date, r.Author, r.Change}, ", ")
		}), "; ")
	case []Value:
		return numbers(Numbers{List: x})
	case *Numbers:
		return numbers(*x)
	case Named[Value]:
		return strings.Join(lists.Map(x, func(e Entry[Value]) string { return e.Name + " = " + value(e.Value) }), "; ")
	case Named[Numbers]:
		return strings.Join(lists.Map(x, func(e Entry[Numbers]) string {
			return e.Name + " = " + numbers(e.Value)
		}), "; ")
	}
	return ""
}
