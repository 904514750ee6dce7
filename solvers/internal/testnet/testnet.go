// Package testnet builds nets of three places, P0 to P2, for the tests of the solvers.
package testnet

import (
	"fmt"

	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/petri"
)

var scope = expr.NewScope(nil).With([]string{"P0", "P1", "P2"})

// Slots returns what the formulas of these nets read.
func Slots() []float64 { return scope.Slots() }

func number(text string) petri.Number {
	f, _ := scope.Formula(text)
	return petri.Number{Formula: f, Reads: scope.Variables(f)}
}

// Measures returns the one measure with a formula.
func Measures(text string) []petri.Measure { return []petri.Measure{{Number: number(text)}} }

// Move takes a token from one place to another.
func Move(from, to int, kind delay.Kind, args ...float64) petri.Transition {
	t := petri.Transition{Kind: kind, Inputs: []petri.Arc{{Place: from}}, Outputs: []petri.Arc{{Place: to}}}
	for _, arg := range args {
		t.Args = append(t.Args, number(fmt.Sprint(arg)))
	}
	return t
}

// Net starts with some tokens in P0.
func Net(tokens float64, transitions ...petri.Transition) *petri.Net {
	places := []petri.Place{{Name: "P0", Tokens: tokens}, {Name: "P1"}, {Name: "P2"}}
	return &petri.Net{Places: places, Transitions: transitions}
}
