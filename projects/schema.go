package projects

import (
	"bytes"
	"cmp"
	stdjson "encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"ramify/internal/suggest"
)

const maxNesting, maxItems = 32, 1_200_000

// item is a JSON value with its place in the file. The decoder forgives unknown
// and repeated keys and trailing text, and knows no lines, so a file is first
// read into items and held against the types.
type item struct {
	key     string
	offset  int64
	shape   shape
	text    string
	members []item
}

type shape string

const (
	anObject shape = "an object in { }"
	aList    shape = "a list in [ ]"
	aString  shape = "text in quotes"
	aNumber  shape = "a number"
	aTruth   shape = "true or false"
	nothing  shape = "null"
)

// fileError is a fault at an offset.
type fileError struct {
	offset  int64
	message string
}

func (e *fileError) Error() string { return e.message }

// countItems counts the commas and opening brackets that are not in a string.
func countItems(data []byte) (count int) {
	for i, quoted := 0, false; i < len(data); i++ {
		switch data[i] {
		case '\\':
			i++
		case '"':
			quoted = !quoted
		case ',', '[', '{':
			if !quoted {
				count++
			}
		}
	}
	return count
}

func readItems(data []byte) (item, *fileError) {
	if countItems(data) > maxItems {
		return item{}, &fileError{0, TooMany("JSON values", maxItems).Error()}
	}
	tokens := stdjson.NewDecoder(bytes.NewReader(data))
	tokens.UseNumber()
	root, err := readItem(tokens, 0)
	offset := tokens.InputOffset()
	switch fault, own := errors.AsType[*fileError](err); {
	case own:
		return root, fault
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return root, &fileError{int64(len(data)), "the file is cut off before the project ends; restore it from a copy"}
	case err != nil:
		offset += int64(len(data[offset:]) - len(bytes.TrimLeft(data[offset:], " \t\r\n")))
		return root, &fileError{
			offset,
			fmt.Sprintf("this is not valid JSON (%v); look for a missing or extra comma, quote or bracket", err),
		}
	}
	if rest := bytes.TrimLeft(data[offset:], " \t\r\n"); len(rest) > 0 {
		return root, &fileError{int64(len(data) - len(rest)), "there is text after the end of the project; remove it"}
	}
	return root, nil
}

func readItem(tokens *stdjson.Decoder, depth int) (item, error) {
	token, err := tokens.Token()
	it := item{offset: tokens.InputOffset(), shape: nothing}
	switch token := token.(type) {
	case string:
		it.shape = aString
		it.text = token
	case stdjson.Number:
		it.shape = aNumber
		it.text = token.String()
	case bool:
		it.shape = aTruth
	case stdjson.Delim:
		it.shape = aList
		if token == '{' {
			it.shape = anObject
		}
		if depth == maxNesting {
			return it, &fileError{
				it.offset,
				fmt.Sprintf("brackets are nested more than %d deep, which no project needs; "+
					"check that this is the right file", maxNesting),
			}
		}
		for tokens.More() {
			var key stdjson.Token
			if it.shape == anObject {
				key, err = tokens.Token()
				if err != nil {
					return it, err
				}
			}
			member, err := readItem(tokens, depth+1)
			if err != nil {
				return it, err
			}
			member.key, _ = key.(string)
			it.members = append(it.members, member)
		}
		_, err = tokens.Token()
	}
	return it, err
}

func (it *item) member(key string) item {
	if found := find(it.members, func(m *item) bool { return m.key == key }); found != nil {
		return *found
	}
	return item{offset: it.offset}
}

// schema holds items against the document's types, and collects every mismatch.
type schema struct {
	fields   map[reflect.Type][]schemaField
	faults   []*fileError
	elements int
}

type schemaField struct {
	name     string
	of       reflect.Type
	kinds    []string
	required bool
}

func (s *schema) fault(it item, where, format string, args ...any) {
	if where != "" {
		where += ": "
	}
	s.faults = append(s.faults, &fileError{it.offset, where + fmt.Sprintf(format, args...)})
}

func (s *schema) expect(it item, where string, shapes ...shape) bool {
	if slices.Contains(shapes, it.shape) {
		return true
	}
	wanted := column(shapes, func(s shape) string { return string(s) })
	s.fault(it, where, "%s is %s; write %s", cmp.Or(it.key, "an entry"), it.shape, strings.Join(wanted, " or "))
	return false
}

// check holds it against t, inside the element where and the given kind of
// model or analysis.
func (s *schema) check(it item, t reflect.Type, where, kind string) {
	switch {
	case it.shape == nothing && it.key != "":
	case t.Kind() == reflect.Pointer:
		s.check(it, t.Elem(), where, kind)
	case t == reflect.TypeFor[Value]():
		s.expect(it, where, aNumber, aString)
	case t == reflect.TypeFor[Numbers]():
		if it.shape == anObject {
			s.check(it, reflect.TypeFor[Span](), where, kind)
		} else if s.expect(it, where, aList, anObject) {
			s.check(it, reflect.TypeFor[[]Value](), where, kind)
		}
	case t == reflect.TypeFor[Named[Value]](), t == reflect.TypeFor[Named[Numbers]]():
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

func (s *schema) checkMembers(it item, container shape, t reflect.Type, where, kind string) {
	if !s.expect(it, where, container) {
		return
	}
	s.checkRepeats(it, where)
	for _, member := range it.members {
		s.check(member, t, where, kind)
	}
}

func (s *schema) checkRepeats(it item, where string) {
	seen := map[string]bool{}
	for _, member := range it.members {
		if it.shape == anObject && seen[member.key] {
			s.fault(member, where, "%q is given twice; remove one", member.key)
		}
		seen[member.key] = true
	}
}

func (s *schema) checkElement(it item, t reflect.Type, where, kind string) {
	if t != reflect.TypeFor[Placement]() && t != reflect.TypeFor[Project]() {
		s.elements++
	}
	if s.elements > MostElements || len(s.faults) > 1000 {
		return
	}
	if name := cmp.Or(it.member("id").text, it.member("name").text); name != "" {
		where = strings.TrimPrefix(fmt.Sprintf("%s, %s %q", where, strings.ToLower(t.Name()), name), ", ")
	}
	var kinds []string
	switch t {
	case reflect.TypeFor[Model]():
		kinds = modelKinds
	case reflect.TypeFor[Analysis]():
		kinds = slices.Sorted(maps.Keys(subjects))
	}
	if kinds != nil {
		kind = it.member("kind").text
		if !slices.Contains(kinds, kind) {
			s.fault(it.member("kind"), where, "there is no kind %q; %s", kind, suggest.OneOf(kind, kinds))
			return
		}
	}
	s.checkRepeats(it, where)
	fields := s.fieldsOf(t)
	applies := func(f *schemaField) bool { return len(f.kinds) == 0 || slices.Contains(f.kinds, kind) }
	for _, member := range it.members {
		switch field := find(fields, func(f *schemaField) bool { return f.name == member.key }); {
		case field == nil:
			fitting := slices.DeleteFunc(slices.Clone(fields), func(f schemaField) bool { return !applies(&f) })
			names := column(fitting, func(f schemaField) string { return f.name })
			s.fault(member, where, "there is no field %q; %s", member.key, suggest.OneOf(member.key, names))
		case !applies(field):
			s.fault(member, where, "%q belongs to %s, and would do nothing in %s; remove it", member.key,
				suggest.List(field.kinds), kind)
		default:
			s.check(member, field.of, where, kind)
		}
	}
}

func (s *schema) fieldsOf(t reflect.Type) []schemaField {
	if s.fields[t] == nil {
		for _, f := range reflect.VisibleFields(t) {
			if name, _, optional := strings.Cut(f.Tag.Get("json"), ","); name != "" {
				s.fields[t] = append(s.fields[t], schemaField{
					name, f.Type, strings.Fields(t.Field(f.Index[0]).Tag.Get("for")), !optional,
				})
			}
		}
	}
	return s.fields[t]
}
