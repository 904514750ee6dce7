// Package petri holds stochastic Petri nets: the firing rules that everything uses, the markings that can
// be reached, the Markov chain on them, and invariants.
//
// A net with only exponential and immediate transitions is a GSPN (Ajmone Marsan, Conte and Balbo, 1984),
// whose markings are found breadth first. A net is proven unbounded by a marking that covers an earlier one
// (Karp and Miller, 1969). Invariants come from Farkas's algorithm (Martínez and Silva, 1982).
package petri

import (
	"slices"

	"ramify/solvers/delay"
	"ramify/solvers/expr"
)

// MostTokens limits the tokens in a place.
const MostTokens = 1<<31 - 1

// Net is a net whose numbers are formulas. Their last slots are its places.
type Net struct {
	Places      []Place
	Transitions []Transition
	// Stop, if it is set, is true in the markings in which nothing fires.
	Stop Number
}

// Place is a place. A capacity of 0 is none.
type Place struct {
	Name             string
	Tokens, Capacity float64
}

// Number is a formula with the places that it reads. With no formula it has the
// default of its field.
type Number struct {
	Formula *expr.Formula
	Reads   []int
}

// Arc joins a transition to a place, with a number of tokens.
type Arc struct {
	Place int
	Number
}

// Transition is a transition with its arcs.
type Transition struct {
	Name                    string
	Kind                    delay.Kind
	Args                    []Number
	Weight, Priority, Guard Number
	// Updates give places new counts.
	Inputs, Outputs, Inhibitors, Updates []Arc
}

func (t *Transition) arcs() []Arc { return slices.Concat(t.Inputs, t.Outputs, t.Inhibitors, t.Updates) }

func (t *Transition) numbers() []Number {
	numbers := append([]Number{t.Weight, t.Priority, t.Guard}, t.Args...)
	for _, arc := range t.arcs() {
		numbers = append(numbers, arc.Number)
	}
	return numbers
}

// Formulas lists all that the net depends on.
func (n *Net) Formulas() (all []*expr.Formula) {
	for _, t := range n.Transitions {
		for _, number := range t.numbers() {
			if number.Formula != nil {
				all = append(all, number.Formula)
			}
		}
	}
	return all
}

// Timed returns the first transition that is neither exponential nor immediate, or nil.
func (n *Net) Timed() *Transition {
	for i, t := range n.Transitions {
		if t.Kind != delay.Exponential && t.Kind != delay.Immediate {
			return &n.Transitions[i]
		}
	}
	return nil
}

// Changes lists the places whose counts a firing touches, even in passing.
func (t *Transition) Changes() (places []int) {
	for _, arc := range slices.Concat(t.Inputs, t.Outputs, t.Updates) {
		places = append(places, arc.Place)
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// tests lists the places in which more tokens may change what a transition does.
func (n *Net) tests(t *Transition) (places []int) {
	for _, number := range t.numbers() {
		places = append(places, number.Reads...)
	}
	for _, arc := range slices.Concat(t.Inhibitors, t.Updates) {
		places = append(places, arc.Place)
	}
	for _, arc := range t.Outputs {
		if n.Places[arc.Place].Capacity > 0 {
			places = append(places, arc.Place)
		}
	}
	return places
}

// Affected lists, for each transition, those whose enabling or rate its firing
// may change, and itself.
func (n *Net) Affected() [][]int {
	readers := make([][]int, len(n.Places))
	for i := range n.Transitions {
		t := &n.Transitions[i]
		places := n.tests(t)
		for _, arc := range t.Inputs {
			places = append(places, arc.Place)
		}
		for _, place := range places {
			readers[place] = append(readers[place], i)
		}
	}
	affected := make([][]int, len(n.Transitions))
	for i := range affected {
		affected[i] = []int{i}
		for _, place := range n.Transitions[i].Changes() {
			affected[i] = append(affected[i], readers[place]...)
		}
		slices.Sort(affected[i])
		affected[i] = slices.Compact(affected[i])
	}
	return affected
}
