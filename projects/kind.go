package projects

import (
	"reflect"
	"slices"

	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects/internal/compile"
	"ramify/solvers/expr"
)

// modelKind is all that this package knows of a kind of model. Renaming, deleting, pasting, searching and
// comparing follow from its lists; cloning, sharing and the file's schema follow from the fields of Model.
type modelKind struct {
	// name is the kind as a file writes it, and noun as a sentence has it.
	name, noun string
	// lists holds its elements, in the order in which a person is shown them.
	lists []elementList
	check func(p *Project, m *Model, scope *expr.Scope) Problems
	// linked, if it is set, returns the model as an event of a tree reads it.
	linked func(m *Model) compile.Linked
	// usualLink proposes what an event that links to it reads there.
	usualLink func(m *Model) []string
	// drawsValues is set if its diagram shows the values of parameters.
	drawsValues bool
	// ends are nodes that every such model has, and that no list holds. The last is its top.
	ends []string

	// The rest may be nil.

	// counts and probabilities return the fields that hold a whole number, and a share of 1.
	counts, probabilities func(m *Model) []Value
	// renameInFormulas follows a renaming of nodes into the expressions that name them. The nodes
	// still have their old ids.
	renameInFormulas func(m *Model, ids map[string]string)
	// beforePaste adapts a part to the model that it is about to join.
	beforePaste func(m, part *Model)
	// beforeDelete saves what must outlast the nodes that keep rejects.
	beforeDelete func(m *Model, keep func(id string) bool)
	// eachReading visits each element that names another model in a field, with the fields that name nodes there.
	eachReading func(m *Model, visit func(by holder, model *string, nodes []*string))
}

// modelKinds is written only while the program is initialised, by the file of each kind.
var modelKinds []*modelKind

func defineModel(kind *modelKind) { modelKinds = append(modelKinds, kind) }

func modelKindNames() []string {
	return lists.Map(modelKinds, func(kind *modelKind) string { return kind.name })
}

// Noun returns a kind of model as a sentence has it, such as "Petri net".
func Noun(modelKind string) string { return (&Model{Kind: modelKind}).kind().noun }

// UsualLink proposes the arguments of a law that links to a model: its down states, a condition on
// its last place, or its top. It is nil if the model has nothing to read.
func UsualLink(m *Model) []string {
	if propose := m.kind().usualLink; propose != nil && len(m.NodeIDs()) > 0 {
		if args := propose(m); len(args) > 0 {
			return args
		}
		return m.NodeIDs()[:1]
	}
	return nil
}

// kind returns the definition of the model's kind.
func (m *Model) kind() *modelKind {
	for _, kind := range modelKinds {
		if kind.name == m.Kind {
			return kind
		}
	}
	return &noKind
}

// noKind serves a model that a program has made without giving it a kind. No file holds one.
var noKind = modelKind{
	noun:  "model",
	lists: slices.Concat(treeLists, chainLists),
	check: func(*Project, *Model, *expr.Scope) Problems { return nil },
}

// elementList is a list[T] of any T.
type elementList interface {
	// noun is the kind of its elements, as a problem names it.
	noun() string
	// holdsNodes reports whether its elements are drawn as nodes. The ids of all nodes of a model differ.
	holdsNodes() bool
	length(m *Model) int
	ids(m *Model) []string
	// arrows is nil unless its elements are arrows.
	arrows(m *Model) []Arrow
	// remarks is nil for an element that has none.
	remarks(m *Model, i int) *Remarks
	// sourced is nil unless a source may vouch for the element's numbers.
	sourced(m *Model, i int) []Value
	fields(m *Model, i int) []Field
	// eachValue visits an element's expressions.
	eachValue(m *Model, i int, visit func(*Value))
	// keepNodes removes the nodes that keep rejects, and every link to them.
	keepNodes(m *Model, keep func(id string) bool)
	// eachNodeID visits the ids of its nodes, and every reference to a node.
	eachNodeID(m *Model, visit func(*string))
	remove(m *Model, i int)
	appendFrom(m, part *Model)
}

// list describes the elements of one type in a model.
type list[T any] struct {
	called string
	in     func(*Model) *[]T
	// Either id is set, or ends for an arrow, which is named by the nodes that it joins.
	id     func(*T) *string
	ends   func(*T) (from, to *string)
	isNode bool

	// The rest may be nil.

	remarksOf func(*T) *Remarks
	numbers   func(*T) []Value
	// members returns the nodes that the element is made of. It goes when deleting leaves it with
	// fewer than leastMembers.
	members      func(*T) *[]string
	leastMembers int
	// mentions returns the lists of nodes that the element may do without, and refers the fields that name one.
	// Those are cleared when the node goes.
	mentions func(*T) []*[]string
	refers   func(*T) []*string
	// settle gives the same meaning to fields that differ in an order which does not count.
	settle func(*T, []Field)
}

func (l list[T]) noun() string        { return l.called }
func (l list[T]) holdsNodes() bool    { return l.isNode }
func (l list[T]) length(m *Model) int { return len(*l.in(m)) }
func (l list[T]) at(m *Model, i int) *T {
	return &(*l.in(m))[i]
}

func (l list[T]) ids(m *Model) []string {
	if l.id == nil {
		return lists.Map(l.arrows(m), Arrow.String)
	}
	elements := *l.in(m)
	ids := make([]string, len(elements))
	for i := range elements {
		ids[i] = *l.id(&elements[i])
	}
	return ids
}

func (l list[T]) arrows(m *Model) []Arrow {
	if l.ends == nil {
		return nil
	}
	return element.Arrows(*l.in(m), l.ends)
}

func (l list[T]) remarks(m *Model, i int) *Remarks {
	if l.remarksOf == nil {
		return nil
	}
	return l.remarksOf(l.at(m, i))
}

func (l list[T]) sourced(m *Model, i int) []Value {
	if l.numbers == nil {
		return nil
	}
	return append([]Value{}, l.numbers(l.at(m, i))...)
}

func (l list[T]) fields(m *Model, i int) []Field {
	fields := fieldsOf(reflect.ValueOf(l.at(m, i)).Elem())
	if l.settle != nil {
		l.settle(l.at(m, i), fields)
	}
	return fields
}

func (l list[T]) eachValue(m *Model, i int, visit func(*Value)) {
	eachValue(reflect.ValueOf(l.at(m, i)), visit)
}

func (l list[T]) keepNodes(m *Model, keep func(id string) bool) {
	elements := *l.in(m)
	kept := elements[:0]
	for i := range elements {
		if l.survives(&elements[i], keep) {
			kept = append(kept, elements[i])
		}
	}
	*l.in(m) = kept
}

// survives takes the nodes that are not kept out of an element, and reports whether it stays itself.
func (l list[T]) survives(e *T, keep func(id string) bool) bool {
	if l.ends != nil {
		from, to := l.ends(e)
		return keep(*from) && keep(*to)
	}
	if l.isNode && !keep(*l.id(e)) {
		return false
	}
	if l.refers != nil {
		for _, id := range l.refers(e) {
			if !keep(*id) {
				*id = ""
			}
		}
	}
	if l.mentions != nil {
		for _, ids := range l.mentions(e) {
			*ids = slices.DeleteFunc(*ids, func(id string) bool { return !keep(id) })
		}
	}
	if l.members == nil {
		return true
	}
	members := l.members(e)
	before := len(*members)
	*members = slices.DeleteFunc(*members, func(id string) bool { return !keep(id) })
	return len(*members) >= min(before, l.leastMembers)
}

func (l list[T]) eachNodeID(m *Model, visit func(*string)) {
	for i := range l.length(m) {
		e := l.at(m, i)
		if l.isNode {
			visit(l.id(e))
		}
		if l.ends != nil {
			from, to := l.ends(e)
			visit(from)
			visit(to)
		}
		for _, id := range l.references(e) {
			visit(id)
		}
	}
}

// references returns every field in which an element that is no arrow names a node.
func (l list[T]) references(e *T) (ids []*string) {
	if l.members != nil {
		ids = pointersTo(*l.members(e))
	}
	if l.mentions != nil {
		for _, mentioned := range l.mentions(e) {
			ids = append(ids, pointersTo(*mentioned)...)
		}
	}
	if l.refers != nil {
		ids = append(ids, lists.Filter(l.refers(e), func(id *string) bool { return *id != "" })...)
	}
	return ids
}

func pointersTo(ids []string) []*string {
	pointers := make([]*string, len(ids))
	for i := range ids {
		pointers[i] = &ids[i]
	}
	return pointers
}

func (l list[T]) remove(m *Model, i int) { *l.in(m) = slices.Delete(*l.in(m), i, i+1) }

// appendFrom adds a part's elements. Nodes have been given fresh ids already, and others get theirs here.
func (l list[T]) appendFrom(m, part *Model) {
	for _, e := range *l.in(part) {
		if l.id != nil && !l.isNode {
			*l.id(&e) = FreshName(*l.id(&e), l.ids(m))
		}
		*l.in(m) = append(*l.in(m), e)
	}
}
