package projects

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"ramify/solvers/expr"
)

// FreshName returns stem, or stem with the least number that makes it differ
// from every taken name. A stem that ends in a number counts on from it.
func FreshName(stem string, taken []string) string { return NewNamer(taken).Fresh(stem) }

// Namer hands out names that are not taken.
type Namer struct {
	taken map[string]bool
	next  map[string]int
}

// NewNamer returns a Namer that avoids the given names.
func NewNamer(taken []string) Namer {
	n := Namer{make(map[string]bool, len(taken)), map[string]int{}}
	for _, name := range taken {
		n.taken[name] = true
	}
	return n
}

// Fresh is FreshName, and takes the name that it returns.
func (n Namer) Fresh(stem string) string {
	name := stem
	base := strings.TrimRight(stem, "0123456789")
	for n.taken[name] {
		n.next[base] = max(n.next[base], 1) + 1
		name = base + strconv.Itoa(n.next[base])
	}
	n.taken[name] = true
	return name
}

func checkNewID(id string, taken []string) error {
	switch {
	case strings.TrimSpace(id) == "":
		return errors.New("a name cannot be empty; type one")
	case strings.ContainsFunc(id, unicode.IsControl):
		return errors.New("a name cannot hold a tab or a line break; remove it")
	case slices.Contains(taken, id):
		return fmt.Errorf("%q is taken; choose another name", id)
	}
	return nil
}

func replace(old, name string, fields ...*string) {
	for _, field := range fields {
		if *field == old {
			*field = name
		}
	}
}

// eachValue visits every expression within v.
func eachValue(v reflect.Value, visit func(*Value)) {
	switch v.Kind() {
	case reflect.String:
		if value, ok := reflect.TypeAssert[*Value](v.Addr()); ok && *value != "" {
			visit(value)
		}
	case reflect.Pointer:
		eachValue(v.Elem(), visit)
	case reflect.Slice:
		for i := range v.Len() {
			eachValue(v.Index(i), visit)
		}
	case reflect.Struct:
		for i := 0; i < v.NumField() && v.Type() != reflect.TypeFor[Record](); i++ {
			eachValue(v.Field(i), visit)
		}
	}
}

// eachExpression visits the expressions that can name a parameter. That leaves
// out the laws and delays whose words are not parameters.
func (p *Project) eachExpression(visit func(*Value)) {
	wordy := map[*Value]bool{}
	for i := range p.Models {
		m := &p.Models[i]
		for j := range m.Events {
			law := &m.Events[j].Law
			linked, _ := m.Events[j].Linked()
			wordy[law] = linked != "" || expr.IsName(strings.TrimSpace(string(*law)))
			if linked == "" {
				continue
			}
			if name, args := law.Call(); name == "marking" && len(args) == 2 {
				condition := Value(args[1])
				visit(&condition)
				if string(condition) != args[1] {
					*law = Call(name, args[0], string(condition))
				}
			}
		}
		for j := range m.Transitions {
			wordy[&m.Transitions[j].Delay] = strings.TrimSpace(string(m.Transitions[j].Delay)) == "immediate"
		}
	}
	eachValue(reflect.ValueOf(p), func(v *Value) {
		if !wordy[v] {
			visit(v)
		}
	})
}

// RenameParameter renames a parameter and every use of it.
func (p *Project) RenameParameter(old, name string) error {
	if old == name {
		return nil
	}
	taken := p.ParameterNames()
	for _, m := range p.Models {
		taken = append(taken, m.PlaceIDs()...)
	}
	if err := checkNewID(name, taken); err != nil {
		return err
	}
	if !expr.IsName(name) {
		return fmt.Errorf("%q cannot stand in an expression; use letters, digits and _, as in %s", name,
			expr.MakeName(name))
	}
	p.renameParameters(map[string]string{old: name})
	return nil
}

func (p *Project) renameParameters(names map[string]string) {
	rename := func(field *string) {
		if name, ok := names[*field]; ok {
			*field = name
		}
	}
	for i := range p.Parameters {
		rename(&p.Parameters[i].Name)
	}
	p.eachExpression(func(v *Value) { renameIn(names, v) })
	for _, s := range p.Scenarios {
		for i := range s.Values {
			rename(&s.Values[i].Name)
		}
	}
	for _, a := range p.Analyses {
		for i := range a.Vary {
			rename(&a.Vary[i].Name)
		}
		for i := range a.Parameters {
			rename(&a.Parameters[i])
		}
	}
}

// RenameModel renames a model and every reference to it.
func (p *Project) RenameModel(old, id string) error {
	if old == id {
		return nil
	}
	if err := checkNewID(id, p.ModelIDs()); err != nil {
		return err
	}
	p.Model(old).ID = id
	for i := range p.Analyses {
		replace(old, id, &p.Analyses[i].Model)
	}
	p.SetLayout(id, p.Layout[old])
	p.SetLayout(old, nil)
	return p.relink(old, id, func(args []string) { args[0] = id })
}

// relink rewrites the arguments of each law that links to a model, to hold name.
func (p *Project) relink(model, name string, rewrite func(args []string)) error {
	for _, m := range p.Models {
		for i, e := range m.Events {
			if linked, _ := e.Linked(); linked == model {
				law, args := e.Law.Call()
				rewrite(args)
				if slices.Contains(args, name) && !expr.IsName(name) {
					return fmt.Errorf("event %q refers to it, so the name must be letters, digits and _, as in %s",
						e.ID, expr.MakeName(name))
				}
				m.Events[i].Law = Call(law, args...)
			}
		}
	}
	return nil
}

// RenameAnalysis renames an analysis and every reference to it.
func (p *Project) RenameAnalysis(old, id string) error {
	if old == id {
		return nil
	}
	if err := checkNewID(id, p.AnalysisIDs()); err != nil {
		return err
	}
	for i := range p.Analyses {
		replace(old, id, &p.Analyses[i].ID, &p.Analyses[i].Of)
	}
	for i := range p.Recorded {
		replace(old, id, &p.Recorded[i].Analysis)
	}
	return nil
}

// RenameNode renames a node of a model and every reference to it.
func (p *Project) RenameNode(model, old, id string) error {
	if old == id {
		return nil
	}
	m := p.Model(model)
	if err := checkNewID(id, m.NodeIDs()); err != nil {
		return err
	}
	isPlace := m.Place(old) != nil
	names := map[string]string{old: id}
	if isPlace && !expr.IsName(id) {
		return fmt.Errorf("a place's name stands in expressions, so use letters, digits and _, as in %s; "+
			"its label may be anything", expr.MakeName(id))
	}
	if isPlace && p.Parameter(id) != nil {
		return fmt.Errorf("%q is a parameter; choose another name", id)
	}
	m.renameNodes(names, p.Layout[model])
	for i := range p.Analyses {
		if a := &p.Analyses[i]; a.Model == model {
			replace(old, id, &a.Top, &a.Unknown)
			for j := range a.Requirements {
				replace(old, id, &a.Requirements[j].Top)
			}
			for j := 0; j < len(a.Measures) && isPlace; j++ {
				renameIn(names, &a.Measures[j].Value)
			}
			if isPlace {
				renameIn(names, &a.Stop)
			}
		}
	}
	return p.relink(model, id, func(args []string) {
		for i := 1; i < len(args); i++ {
			replace(old, id, &args[i])
			if isPlace {
				args[i] = expr.Rename(args[i], names)
			}
		}
	})
}

func renameIn(names map[string]string, values ...*Value) {
	for _, v := range values {
		*v = Value(expr.Rename(string(*v), names))
	}
}

func (m *Model) renameNodes(ids map[string]string, placements []Placement) {
	rename := func(fields ...*string) {
		for _, field := range fields {
			if id, ok := ids[*field]; ok && (*field != "" || field != &m.Top) {
				*field = id
			}
		}
	}
	rename(&m.Top)
	for i := range m.Events {
		rename(&m.Events[i].ID)
	}
	for i := range m.Gates {
		rename(&m.Gates[i].ID)
		for j := range m.Gates[i].Inputs {
			rename(&m.Gates[i].Inputs[j])
		}
	}
	for _, cause := range m.CommonCauses {
		for j := range cause.Members {
			rename(&cause.Members[j])
		}
	}
	for i := range m.States {
		rename(&m.States[i].ID)
	}
	for i := range m.Transitions {
		if t := &m.Transitions[i]; m.Kind == PetriNet {
			rename(&t.ID)
		} else {
			rename(&t.From, &t.To)
		}
	}
	places := map[string]string{}
	for i, p := range m.Places {
		rename(&m.Places[i].ID)
		places[p.ID] = m.Places[i].ID
	}
	for i := range m.Arcs {
		rename(&m.Arcs[i].From, &m.Arcs[i].To)
		renameIn(places, &m.Arcs[i].Weight)
	}
	for i := 0; i < len(m.Transitions) && len(places) > 0; i++ {
		t := &m.Transitions[i]
		renameIn(places, &t.Weight, &t.Priority, &t.Guard, &t.Update)
		if t.Delay != "immediate" {
			renameIn(places, &t.Delay)
		}
	}
	for i := range m.Comments {
		rename(&m.Comments[i].ID)
	}
	for i := range placements {
		rename(&placements[i].ID, &placements[i].Under, &placements[i].To)
	}
}
