package projects

import (
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects/internal/compile"
	"ramify/solvers/expr"
	"ramify/solvers/petri"
)

// This file gives the public names of what is defined in element and in compile.

type (
	// Value is the text of a numeric field: a number or an expression. It keeps the spelling that it was given.
	Value = element.Value
	// Numbers is a list of values, or Points values evenly spaced From one To another.
	Numbers = element.Numbers
	// Span is the short form of Numbers.
	Span = element.Span
	// Form is one way to write an event's law or a transition's delay.
	Form = element.Form

	// Remarks are the words that any element may carry.
	Remarks = element.Remarks
	// Event is a leaf of a fault tree.
	Event = element.Event
	// Gate combines events and other gates.
	Gate = element.Gate
	// CommonCause is a group of events with one law, a part of whose failures strike several at once.
	CommonCause = element.CommonCause
	// State is a state of a chain.
	State = element.State
	// Place is a place of a net.
	Place = element.Place
	// Transition is an arrow of a chain or a transition of a net.
	Transition = element.Transition
	// Arc joins a place and a transition of a net.
	Arc = element.Arc
	// Arrow names a transition of a chain, or an arc of a net, by its ends.
	Arrow = element.Arrow
	// Comment is a note that stands on a diagram.
	Comment = element.Comment
	// Line describes two trains under moving-block signalling.
	Line = element.Line
	// Placement is how one symbol of a diagram is shown.
	Placement = element.Placement

	// Problem is something wrong with one element, or worth a second look.
	Problem = element.Problem
	// Problems is a list of problems, and as an error, its errors.
	Problems = element.Problems
	// ArgumentError is a fault in one argument of a law or a delay.
	ArgumentError = element.ArgumentError
	// Namer hands out names that are not taken.
	Namer = element.Namer

	// CompiledLine is a line whose numbers are formulas.
	CompiledLine = compile.Line
)

// The kinds of model.
const (
	FaultTree    = element.FaultTree
	Markov       = element.Markov
	PetriNet     = element.PetriNet
	MovingBlock  = element.MovingBlock
	BlockDiagram = element.BlockDiagram
	EventTree    = element.EventTree
)

// The types of common-cause group.
const (
	BetaFactor  = element.BetaFactor
	GreekLetter = element.GreekLetter
	AlphaFactor = element.AlphaFactor
	PhiFactor   = element.PhiFactor
)

// MostElements limits the parameters, nodes and links of a project together.
const MostElements = element.MostElements

// ErrNoLaw is the problem of an event that has none. Its tree still has cut sets.
var ErrNoLaw = compile.ErrNoLaw

// LinkDelays lists the kinds of delay that a line's transmissions may have.
var LinkDelays = compile.LinkDelays

// Number returns the Value that spells x.
func Number(x float64) Value { return element.Number(x) }

// Call returns the value name(args...), or the bare name if there are none.
func Call(name string, args ...string) Value { return element.Call(name, args...) }

// GateTypes lists the types of gate, the static ones first.
func GateTypes() []string { return element.GateTypes() }

// CauseTypes lists the types of common-cause group.
func CauseTypes() []string { return element.CauseTypes() }

// LawForms lists the laws that an event has of its own.
func LawForms() []Form {
	return lists.Map(element.LawKinds, func(law element.LawKind) Form { return law.Form() })
}

// LinkLaw returns the law that links to a kind of model, or "".
func LinkLaw(modelKind string) string {
	for _, link := range element.Links {
		if link.Reads == modelKind || link.Also == modelKind && modelKind != "" {
			return link.Name
		}
	}
	return ""
}

// DelayForms lists the ways to write a delay.
func DelayForms() []Form { return element.DelayForms() }

// Marked compiles an expression that may name places, in a scope that has them.
func Marked(scope *expr.Scope, v Value, mayBeFuzzy bool) (petri.Number, error) {
	return compile.Marked(scope, v, mayBeFuzzy)
}

// FreshName returns stem, or stem with the least number that makes it differ
// from every taken name. A stem that ends in a number counts on from it.
func FreshName(stem string, taken []string) string { return element.FreshName(stem, taken) }

// NewNamer returns a Namer that avoids the given names.
func NewNamer(taken []string) Namer { return element.NewNamer(taken) }

// NoSuch words the error for a name that is not among the known ones.
func NoSuch(what, name string, known []string) error { return element.NoSuch(what, name, known) }

// TooMany words the refusal of a file that is past a limit.
func TooMany(what string, limit int) error { return element.TooMany(what, limit) }
