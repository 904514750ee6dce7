package expr

import (
	"fmt"
	"math"
	"slices"

	"ramify/solvers/interval"
)

// Behind lists the parameters that formulas use, directly or through others, in
// the order of their definitions.
func (s *Scope) Behind(formulas []*Formula) (names []string) {
	used := make([]bool, len(s.parameters))
	for queue := slices.Clone(formulas); len(queue) > 0; queue = queue[1:] {
		for _, slot := range queue[0].reads {
			if f := s.parameters[slot].formula; f != nil && !used[slot] {
				queue = append(queue, f)
			}
			used[slot] = true
		}
	}
	for slot, name := range s.names {
		if used[slot] {
			names = append(names, name)
		}
	}
	return names
}

// Variation moves one parameter away from its crisp value. Those derived from it
// follow, and it no longer follows those that it is derived from.
type Variation struct {
	// Value is the crisp value, in the project's unit.
	Value float64

	scope *Scope
	slot  int
	duals []Dual
}

// Vary returns the variation of a parameter.
func (s *Scope) Vary(name string) (*Variation, error) {
	slot, err := s.slotOf(name)
	if err != nil {
		return nil, err
	}
	v := &Variation{Value: s.crisp[slot], scope: s, slot: slot, duals: make([]Dual, len(s.crisp))}
	for _, other := range s.order {
		if f := s.parameters[other].formula; other == slot {
			v.duals[other].Slope = interval.Point(1)
		} else if f != nil {
			v.duals[other].Slope = f.Enclose(v.duals).Slope
		}
		v.duals[other].Value = interval.Point(s.crisp[other])
	}
	return v, nil
}

// Slope returns the derivative of f by the parameter.
func (v *Variation) Slope(f *Formula) (float64, error) {
	slope := f.Enclose(v.duals).Slope
	if !(slope.Width() <= 1e-12*slope.Magnitude()) || math.IsInf(slope.Low, 0) {
		return 0, fmt.Errorf("%s has no derivative by %s just at this value; move the value a little, "+
			"or leave the parameter out", f, v.scope.names[v.slot])
	}
	return slope.Low, nil
}

// At returns the slots with the parameter at x.
func (v *Variation) At(x float64) []float64 {
	slots := slices.Clone(v.scope.crisp)
	for _, slot := range v.scope.order {
		if f := v.scope.parameters[slot].formula; slot == v.slot {
			slots[slot] = x
		} else if f != nil {
			slots[slot] = f.value(slots)
		}
	}
	return slots
}
