package expr

import (
	"fmt"
	"maps"
	"slices"
)

// With returns a scope that also knows some variables, such as the places of a
// net. Their slots follow those of the parameters, and hold 0.
func (s *Scope) With(variables []string) *Scope {
	wider := &Scope{
		parameters: slices.Clone(s.parameters), names: slices.Concat(s.names, variables), slots: maps.Clone(s.slots),
		crisp: slices.Concat(s.crisp, make([]float64, len(variables))), order: s.order, variables: len(variables),
	}
	for i, name := range variables {
		p := parameter{Definition: Definition{Name: name}, state: closed}
		if _, taken := s.slots[name]; taken {
			p.err = fmt.Errorf("%s is both a parameter and a place; rename one", name)
		}
		wider.slots[name], wider.parameters = len(s.parameters)+i, append(wider.parameters, p)
	}
	return wider
}

// Variables lists those that f reads, by their places in the list given to With.
func (s *Scope) Variables(f *Formula) (read []int) {
	for _, slot := range f.reads {
		if i := slot - (len(s.parameters) - s.variables); i >= 0 {
			read = append(read, i)
		}
	}
	return read
}

// Slots returns the crisp value of every slot.
func (s *Scope) Slots() []float64 { return slices.Clone(s.crisp) }
