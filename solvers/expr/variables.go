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
		seconds: s.seconds,
	}
	for i, name := range variables {
		p := parameter{Definition: Definition{Name: name}, state: closed}
		if _, taken := s.slots[name]; taken {
			p.err = fmt.Errorf("%s is both a parameter and a place; rename one", name)
		}
		wider.slots[name] = len(s.parameters) + i
		wider.parameters = append(wider.parameters, p)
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

// Time is how a formula reads the time.
const Time = "time()"

// CompileTimed is Compile for a formula that may read Time. It is evaluated on
// the scope's slots with the time appended, and by none of the scope's methods.
func (s *Scope) CompileTimed(n *Node) (*Formula, error) {
	return s.compile(n, s.seconds, func(name string) (int, error) {
		if name == Time {
			return len(s.parameters), nil
		}
		return s.slotOf(name)
	})
}

// Freeing returns a scope in which some parameters, by their places, are inputs
// of a binding as if they were fuzzy. The same formulas belong to it.
func (s *Scope) Freeing(parameters []int) *Scope {
	free := *s
	free.parameters = slices.Clone(s.parameters)
	for _, slot := range parameters {
		free.parameters[slot].formula = nil
		free.parameters[slot].fuzzy = true
	}
	for _, slot := range s.order {
		if p := &free.parameters[slot]; p.formula != nil {
			p.fuzzy = free.IsFuzzy(p.formula)
		}
	}
	return &free
}
