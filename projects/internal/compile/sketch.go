package compile

import (
	"strings"

	"ramify/internal/element"
)

// Sketch is a net that a program draws, with its positions.
type Sketch struct {
	Net
	Layout []element.Placement
}

// AddPlace puts a place at x and y.
func (s *Sketch) AddPlace(id string, x, y float64, tokens element.Value) {
	s.Places = append(s.Places, element.Place{ID: id, Tokens: tokens})
	s.Layout = append(s.Layout, element.Placement{ID: id, At: []float64{x, y}})
}

// AddTransition puts a transition at x and y, and takes its places as "In > Out Out".
func (s *Sketch) AddTransition(t element.Transition, x, y float64, places string) {
	s.Transitions = append(s.Transitions, t)
	s.Layout = append(s.Layout, element.Placement{ID: t.ID, At: []float64{x, y}})
	inputs, outputs, _ := strings.Cut(places, ">")
	for _, place := range strings.Fields(inputs) {
		s.Arcs = append(s.Arcs, element.Arc{From: place, To: t.ID})
	}
	for _, place := range strings.Fields(outputs) {
		s.Arcs = append(s.Arcs, element.Arc{From: t.ID, To: place})
	}
}

// Fixed returns the delay that always takes a time.
func Fixed(time element.Value) element.Value { return element.Call("deterministic", string(time)) }
