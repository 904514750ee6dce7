package dynamic

// Kind is what a gate remembers.
type Kind uint8

// The kinds. Dependency, Sequence, Exclusion and Inspection are constraints, which have no value.
const (
	Static Kind = iota
	PriorityAnd
	PriorityOr
	Spare
	// Lasting is true once all its inputs have been for a time.
	Lasting
	// Holding is true while its input is, and for a time after.
	Holding
	// Dependency fails its other inputs when its first has.
	Dependency
	Sequence
	Exclusion
	// Inspection renews all its inputs whenever it finds wear on any.
	Inspection
)

// behaviour is what the solvers know of a kind of gate.
//
// A kind that remembers only in which order its inputs changed needs no more than a step: the chain, the sampled
// chain and its simulator all go by that. The others act on their inputs or on a clock, and each solver has their
// rules.
type behaviour struct {
	// step gives the gate's value and its next memory, from its memory and a bit for each of so many inputs that
	// is true. The memory starts at 0, and has at most a bit for each input. A second step must change nothing.
	step func(inputs int, values, memory uint32) (value bool, next uint32)
	// failsSafe is set if, while no input is repaired, any memory but 0 keeps the gate false for good.
	failsSafe bool
	// lasts is set if the gate stays true once it is, while no input is repaired.
	lasts bool
	// constrains is set for a constraint, and timed for a gate that waits for a fixed time.
	constrains, timed bool
}

var behaviours = [...]behaviour{
	Static:      {lasts: true},
	PriorityAnd: {step: stepPriorityAnd, failsSafe: true, lasts: true},
	PriorityOr:  {step: stepPriorityOr, failsSafe: true, lasts: true},
	Spare:       {lasts: true},
	Lasting:     {timed: true, lasts: true},
	Holding:     {timed: true, lasts: true},
	Dependency:  {constrains: true, lasts: true},
	Sequence:    {constrains: true, lasts: true},
	Exclusion:   {constrains: true, lasts: true},
	Inspection:  {constrains: true, lasts: true},
}

// Constrains reports whether the kind is a constraint.
func (k Kind) Constrains() bool { return behaviours[k].constrains }

// stepPriorityAnd remembers each input that has been true since before its left neighbour was.
func stepPriorityAnd(inputs int, values, early uint32) (value bool, stillEarly uint32) {
	neighbourIsTrue := values<<1 | 1
	early = values & (early | ^neighbourIsTrue)
	return values == 1<<inputs-1 && early == 0, early
}

// stepPriorityOr remembers each input that has been true since before the first was.
func stepPriorityOr(_ int, values, early uint32) (value bool, stillEarly uint32) {
	firstIsTrue := values&1 == 1
	early &= values
	if !firstIsTrue {
		early = values
	}
	return firstIsTrue && early == 0, early
}

// MostOrdered limits the inputs of a gate that remembers their order.
const MostOrdered = 24
