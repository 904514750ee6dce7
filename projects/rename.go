package projects

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"ramify/internal/element"

	"ramify/solvers/expr"
)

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
		if v.Type() == reflect.TypeFor[Record]() {
			return // Its figures are results, and name nothing.
		}
		for i := range v.NumField() {
			if field := v.Field(i); field.CanSet() {
				eachValue(field, visit)
			}
		}
	}
}

// eachExpression visits the expressions that can name a parameter. That leaves
// out the laws and delays whose words are not parameters.
func (p *Project) eachExpression(visit func(*Value)) {
	wordy := map[*Value]bool{}
	for i := range p.Models {
		m := &p.Models[i]
		for j := range m.Leaves() {
			law := &m.Leaves()[j].Law
			linked, _ := m.Leaves()[j].Linked()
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
	p.eachExpression(func(v *Value) { element.RenameIn(names, v) })
	for _, s := range p.Scenarios {
		for i := range s.Values {
			rename(&s.Values[i].Name)
		}
	}
	for _, a := range p.Analyses {
		for i := range a.Vary {
			rename(&a.Vary[i].Name)
		}
		for i := range a.Shares {
			rename(&a.Shares[i].Name)
		}
		for i := range a.Pinned {
			rename(&a.Pinned[i].Name)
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
	p.eachReading(func(_ holder, model *string, _ []*string) { replace(old, id, model) })
	p.SetLayout(id, p.Layout[old])
	p.SetLayout(old, nil)
	return p.relink(old, id, func(args []string) { args[0] = id })
}

// relink rewrites the arguments of each law that links to a model, to hold name.
func (p *Project) relink(model, name string, rewrite func(args []string)) error {
	for _, m := range p.Models {
		for i, e := range m.Leaves() {
			if linked, _ := e.Linked(); linked == model {
				law, args := e.Law.Call()
				rewrite(args)
				if slices.Contains(args, name) && !expr.IsName(name) {
					return fmt.Errorf("event %q refers to it, so the name must be letters, digits and _, as in %s",
						e.ID, expr.MakeName(name))
				}
				m.Leaves()[i].Law = Call(law, args...)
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
		a := &p.Analyses[i]
		replace(old, id, &a.ID, &a.Of)
		for k := range a.Requirements {
			replace(old, id, &a.Requirements[k].Of)
		}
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
	if slices.Contains(m.kind().ends, old) {
		return fmt.Errorf("%s is an end of the diagram, and keeps its name", old)
	}
	if err := checkNewID(id, append(m.NodeIDs(), m.kind().ends...)); err != nil {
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
				element.RenameIn(names, &a.Measures[j].Value)
			}
			if isPlace {
				element.RenameIn(names, &a.Stop)
			}
		}
	}
	p.eachReading(func(_ holder, read *string, nodes []*string) {
		if *read == model {
			replace(old, id, nodes...)
		}
	})
	return p.relink(model, id, func(args []string) {
		for i := 1; i < len(args); i++ {
			replace(old, id, &args[i])
			if isPlace {
				args[i] = expr.Rename(args[i], names)
			}
		}
	})
}

func (m *Model) renameNodes(ids map[string]string, placements []Placement) {
	rename := func(field *string) {
		if id, renamed := ids[*field]; renamed {
			*field = id
		}
	}
	if inFormulas := m.kind().renameInFormulas; inFormulas != nil {
		inFormulas(m, ids)
	}
	for _, list := range m.kind().lists {
		list.eachNodeID(m, rename)
	}
	if m.Top != "" {
		rename(&m.Top)
	}
	for i := range placements {
		rename(&placements[i].ID)
		rename(&placements[i].Under)
		rename(&placements[i].To)
	}
}
