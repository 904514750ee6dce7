package expr

import (
	"context"
	"slices"

	"ramify/solvers/fuzzy"
	"ramify/solvers/interval"
)

// Binding makes a set of formulas a function of the fuzzy parameters behind
// them, its inputs. It is not safe for concurrent use.
type Binding struct {
	// Names and Numbers describe the inputs, in the order of their definitions.
	Names   []string
	Numbers []fuzzy.Number

	scope   *Scope
	inputs  []int   // slots
	derived []int   // the slots that follow the inputs, in order of evaluation
	follows [][]int // for each input, the part of derived that it moves
	readers [][]int // for each input, the formulas that it moves
	values  []float64
	duals   []Dual
}

// Bind returns the binding of formulas.
func (s *Scope) Bind(formulas []*Formula) *Binding {
	b := &Binding{scope: s, values: slices.Clone(s.crisp)}
	behind := map[int][]int{} // slot → the input slots that move it
	var inputsOf func(f *Formula) []int
	inputsOf = func(f *Formula) (all []int) {
		for _, slot := range f.reads {
			p := &s.parameters[slot]
			if _, seen := behind[slot]; !seen && p.fuzzy {
				if p.formula == nil {
					behind[slot] = []int{slot}
					b.inputs = append(b.inputs, slot)
				} else {
					behind[slot] = inputsOf(p.formula)
				}
			}
			all = append(all, behind[slot]...)
		}
		slices.Sort(all)
		return slices.Compact(all)
	}
	readers := map[int][]int{}
	follows := map[int][]int{}
	for i, f := range formulas {
		for _, input := range inputsOf(f) {
			readers[input] = append(readers[input], i)
		}
	}
	for _, slot := range s.order {
		if s.parameters[slot].formula != nil && behind[slot] != nil {
			b.derived = append(b.derived, slot)
			for _, input := range behind[slot] {
				follows[input] = append(follows[input], slot)
			}
		}
	}
	slices.Sort(b.inputs)
	for _, slot := range b.inputs {
		b.Names = append(b.Names, s.names[slot])
		b.Numbers = append(b.Numbers, s.parameters[slot].number)
		b.readers = append(b.readers, readers[slot])
		b.follows = append(b.follows, follows[slot])
	}
	return b
}

// At returns the slots with the inputs at x. They are valid until the next call.
func (b *Binding) At(x []float64) []float64 {
	for i, slot := range b.inputs {
		b.values[slot] = x[i]
	}
	for _, slot := range b.derived {
		b.values[slot] = b.scope.parameters[slot].formula.value(b.values)
	}
	return b.values
}

// Over returns the slots with the inputs anywhere in box and no slopes. They
// are valid until the next call.
func (b *Binding) Over(box []interval.Interval) []Dual {
	if b.duals == nil {
		b.duals = make([]Dual, len(b.values))
		for slot, x := range b.scope.crisp {
			b.duals[slot].Value = interval.Point(x)
		}
	}
	for i, slot := range b.inputs {
		b.duals[slot].Value = box[i]
	}
	b.refresh(b.derived)
	return b.duals
}

// Differentiate gives the slots of the last call to Over their slopes with
// respect to one input, and calls visit for each formula that the input moves.
func (b *Binding) Differentiate(input int, visit func(formula int)) {
	b.duals[b.inputs[input]].Slope = interval.Point(1)
	b.refresh(b.follows[input])
	for _, formula := range b.readers[input] {
		visit(formula)
	}
	b.duals[b.inputs[input]].Slope = interval.Interval{}
	for _, slot := range b.follows[input] {
		b.duals[slot].Slope = interval.Interval{}
	}
}

func (b *Binding) refresh(derived []int) {
	for _, slot := range derived {
		b.duals[slot] = b.scope.parameters[slot].formula.Enclose(b.duals)
	}
}

// Support returns the least and greatest value of f while the fuzzy parameters
// move over their supports.
func (s *Scope) Support(f *Formula) (interval.Interval, error) {
	if !s.IsFuzzy(f) {
		x := s.Crisp(f)
		return interval.Point(x), Finite(f.text, x)
	}
	if p := &s.parameters[f.reads[0]]; f.root.operator == "" && p.formula == nil {
		return p.number.Cut(0), nil
	}
	b := s.Bind([]*Formula{f})
	cut, err := fuzzy.NewRanger(b.Numbers, fuzzy.Objective{
		Value: func(x []float64) (float64, error) {
			value := f.value(b.At(x))
			return value, Finite("for some fuzzy values "+f.text, value)
		},
		Enclose: func(box, slopes []interval.Interval) interval.Interval {
			slots := b.Over(box)
			for i := range slopes {
				b.Differentiate(i, func(int) { slopes[i] = f.Enclose(slots).Slope })
			}
			return f.Enclose(slots).Value
		},
	}).Cut(context.Background(), 0)
	return interval.Interval{Low: cut.Low, High: cut.High}, err
}
