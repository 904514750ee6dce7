package projects

import "strings"

// sketch is a net being drawn.
type sketch struct {
	Model
	layout []Placement
}

func (s *sketch) place(id string, x, y float64, tokens Value) {
	s.Places = append(s.Places, Place{ID: id, Tokens: tokens})
	s.layout = append(s.layout, Placement{ID: id, At: []float64{x, y}})
}

// transition takes its places as "In > Out Out".
func (s *sketch) transition(t Transition, x, y float64, turn int, places string) {
	s.Transitions = append(s.Transitions, t)
	s.layout = append(s.layout, Placement{ID: t.ID, At: []float64{x, y}, Turn: turn})
	inputs, outputs, _ := strings.Cut(places, ">")
	for _, place := range strings.Fields(inputs) {
		s.Arcs = append(s.Arcs, Arc{From: place, To: t.ID})
	}
	for _, place := range strings.Fields(outputs) {
		s.Arcs = append(s.Arcs, Arc{From: t.ID, To: place})
	}
}

func fixed(time Value) Value { return Call("deterministic", string(time)) }
