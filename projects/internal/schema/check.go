// Package schema holds a project file against the Go types that read it, and describes those types
// in JSON Schema. A JSON decoder forgives unknown and repeated keys, and knows no lines; this does not.
package schema

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/suggest"
)

// Format is the shape of a file.
type Format struct {
	// Root is the type of the whole file, and Version the newest that can be read.
	Root    reflect.Type
	Version int
	// Uncounted lists the structs that are no elements, and so do not count towards their limit.
	Uncounted []reflect.Type
	// Kinds holds the values of the field "kind" for the types that have one. With none, any is allowed.
	Kinds map[reflect.Type][]string
	// KindsWith returns the kinds that a field belongs to, or nil for all. A tag "for" may list them instead.
	KindsWith func(t reflect.Type, field string) []string
}

// Check returns the faults of a file, and its version. One of an older version is not looked into.
func (f *Format) Check(data []byte) (faults []*Fault, version int) {
	root, fault := readItems(data)
	if fault != nil {
		return []*Fault{fault}, 0
	}
	s := f.newChecker()
	name := root.member("format")
	written := root.member("version")
	version, _ = strconv.Atoi(strings.TrimSuffix(written.text, ".0"))
	switch {
	case name.text != "ramify":
		s.fault(name, "",
			`this is not a Ramify project, as it lacks "format": "ramify"; choose a .ramify file, or add that`)
	case version > f.Version:
		s.fault(written, "", "the file has format version %d, and this Ramify reads up to version %d; "+
			"install a newer Ramify", version, f.Version)
	case version < 1:
		s.fault(written, "", `the format's version is missing or not a whole number; write "version": %d`, f.Version)
	case version == f.Version:
		s.check(root, f.Root, "", "")
		if s.elements > element.MostElements {
			return []*Fault{{message: element.TooMany("elements", element.MostElements).Error()}}, version
		}
	}
	return s.faults, version
}

func (f *Format) newChecker() *checker {
	return &checker{Format: f, fields: map[reflect.Type][]schemaField{}}
}

// Past this many faults a file is not of this format at all, and the search for more ends.
const maxFaults = 1000

// checker holds items against the document's types, and collects every mismatch.
type checker struct {
	*Format
	fields   map[reflect.Type][]schemaField
	faults   []*Fault
	elements float64
}

type schemaField struct {
	name     string
	of       reflect.Type
	kinds    []string
	required bool
}

func (s *checker) fault(it item, where, format string, args ...any) {
	if where != "" {
		where += ": "
	}
	s.faults = append(s.faults, &Fault{it.offset, where + fmt.Sprintf(format, args...)})
}

func (s *checker) expect(it item, where string, shapes ...shape) bool {
	if slices.Contains(shapes, it.shape) {
		return true
	}
	wanted := lists.Map(shapes, func(s shape) string { return string(s) })
	s.fault(it, where, "%s is %s; write %s", cmp.Or(it.key, "an entry"), it.shape, strings.Join(wanted, " or "))
	return false
}

// check holds it against t, inside the element where and the given kind of
// model or analysis.
func (s *checker) check(it item, t reflect.Type, where, kind string) {
	switch {
	case it.shape == nothing && it.key != "":
	case t.Kind() == reflect.Pointer:
		s.check(it, t.Elem(), where, kind)
	case t == reflect.TypeFor[element.Value]():
		s.expect(it, where, aNumber, aString)
	case t == reflect.TypeFor[element.Numbers]():
		if it.shape == anObject {
			s.check(it, reflect.TypeFor[element.Span](), where, kind)
		} else if s.expect(it, where, aList, anObject) {
			s.check(it, reflect.TypeFor[[]element.Value](), where, kind)
		}
	case isOrderedObject(t):
		s.checkMembers(it, anObject, t.Elem().Field(1).Type, where, kind)
	case t.Kind() == reflect.Map:
		s.checkMembers(it, anObject, t.Elem(), "layout", kind)
	case t.Kind() == reflect.Slice:
		s.checkMembers(it, aList, t.Elem(), where, kind)
	case t.Kind() == reflect.Struct:
		if s.expect(it, where, anObject) {
			s.checkElement(it, t, where, kind)
		}
	case t.Kind() == reflect.String:
		s.expect(it, where, aString)
	case t.Kind() == reflect.Bool:
		s.expect(it, where, aTruth)
	case s.expect(it, where, aNumber):
		if x, _ := strconv.ParseFloat(it.text, 64); x < -1e9 || x > 1e9 {
			s.fault(it, where, "%s is too far out; keep positions within ±1e9", it.text)
		}
	}
}

func (s *checker) checkMembers(it item, container shape, t reflect.Type, where, kind string) {
	if !s.expect(it, where, container) {
		return
	}
	s.checkRepeats(it, where)
	for _, member := range it.members {
		s.check(member, t, where, kind)
	}
}

func (s *checker) checkRepeats(it item, where string) {
	seen := map[string]bool{}
	for _, member := range it.members {
		if it.shape == anObject && seen[member.key] {
			s.fault(member, where, "%q is given twice; remove one", member.key)
		}
		seen[member.key] = true
	}
}

func (s *checker) checkElement(it item, t reflect.Type, where, kind string) {
	if !slices.Contains(s.Uncounted, t) {
		s.elements += element.Weight(kind)
	}
	if s.elements > element.MostElements || len(s.faults) > maxFaults {
		return
	}
	if name := cmp.Or(it.member("id").text, it.member("name").text); name != "" {
		where = strings.TrimPrefix(fmt.Sprintf("%s, %s %q", where, strings.ToLower(t.Name()), name), ", ")
	}
	if kinds, hasKinds := s.Kinds[t]; hasKinds {
		kind = it.member("kind").text
		// A program that uses no analyses has declared none of their kinds.
		if len(kinds) > 0 && !slices.Contains(kinds, kind) {
			s.fault(it.member("kind"), where, "there is no kind %q; %s", kind, suggest.OneOf(kind, kinds))
			return
		}
	}
	s.checkRepeats(it, where)
	fields := s.fieldsOf(t)
	applies := func(f *schemaField) bool { return len(f.kinds) == 0 || slices.Contains(f.kinds, kind) }
	for _, member := range it.members {
		switch field := lists.Find(fields, func(f *schemaField) bool { return f.name == member.key }); {
		case field == nil:
			fitting := slices.DeleteFunc(slices.Clone(fields), func(f schemaField) bool { return !applies(&f) })
			names := lists.Map(fitting, func(f schemaField) string { return f.name })
			s.fault(member, where, "there is no field %q; %s", member.key, suggest.OneOf(member.key, names))
		case !applies(field):
			s.fault(member, where, "%q belongs to %s, and would do nothing in %s; remove it", member.key,
				suggest.List(field.kinds), kind)
		default:
			s.check(member, field.of, where, kind)
		}
	}
}

func (s *checker) fieldsOf(t reflect.Type) []schemaField {
	if s.fields[t] != nil {
		return s.fields[t]
	}
	for _, f := range reflect.VisibleFields(t) {
		name, _, optional := strings.Cut(f.Tag.Get("json"), ",")
		if name == "" {
			continue
		}
		// The fields of an embedded struct have the tag of that.
		kinds := strings.Fields(t.Field(f.Index[0]).Tag.Get("for"))
		if len(kinds) == 0 {
			kinds = s.KindsWith(t, name)
		}
		s.fields[t] = append(s.fields[t], schemaField{name: name, of: f.Type, kinds: kinds, required: !optional})
	}
	return s.fields[t]
}

// isOrderedObject recognises a projects.Named: a list of names and values that is written as an object.
func isOrderedObject(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && strings.HasPrefix(t.Name(), "Named[")
}
