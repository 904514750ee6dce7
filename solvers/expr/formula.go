package expr

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"ramify/internal/suggest"
)

// Formula is an expression whose names have been resolved to slots.
type Formula struct {
	text  string
	root  *term
	value evaluator
	reads []int // slots, without repeats
}

// String returns the expression as it was typed.
func (f *Formula) String() string { return f.text }

// Value evaluates f. A meaningless step anywhere gives NaN, which no comparison
// or condition hides; the caller must check.
func (f *Formula) Value(slots []float64) float64 { return f.value(slots) }

// term is a node with its name resolved; an empty operator is a leaf.
type term struct {
	operator string
	number   float64
	slot     int // negative for a number
	power    int // of time, in the unit that a number was typed with
	args     []*term
}

type evaluator func(slots []float64) float64

var unaries = map[string]func(float64) float64{
	"abs":   math.Abs,
	"exp":   math.Exp,
	"expm1": math.Expm1,
	"log":   math.Log,
	"sqrt":  math.Sqrt,
	"floor": math.Floor,
	"ceil":  math.Ceil,
}

// compile resolves the names in n through slotOf, and converts its units to a unit of time of so many seconds.
func (s *Scope) compile(n *Node, seconds float64, slotOf func(name string) (int, error)) (*Formula, error) {
	n, err := s.reread(n)
	if err != nil {
		return nil, err
	}
	f := &Formula{text: n.text}
	f.root, err = f.resolve(n, seconds, slotOf)
	if err != nil {
		return nil, err
	}
	slices.Sort(f.reads)
	f.reads = slices.Compact(f.reads)
	f.value = f.root.closure()
	return f, nil
}

func (f *Formula) resolve(n *Node, seconds float64, slotOf func(string) (int, error)) (*term, error) {
	switch n.form {
	case measured:
		return converted(n, seconds)
	case literal:
		return &term{number: n.number, slot: -1}, nil
	case reference:
		slot, err := slotOf(n.name)
		f.reads = append(f.reads, slot)
		return &term{slot: slot}, err
	case call:
		if n.name == "time" && len(n.args) == 0 {
			slot, err := slotOf(Time)
			return &term{slot: slot}, err
		}
		if err := checkCall(n); err != nil {
			return nil, err
		}
	}
	t := &term{operator: n.name}
	for _, arg := range n.args {
		resolved, err := f.resolve(arg, seconds, slotOf)
		if err != nil {
			return nil, err
		}
		t.args = append(t.args, resolved)
	}
	for (t.operator == "min" || t.operator == "max") && len(t.args) > 2 {
		t.args[1] = &term{operator: t.operator, args: []*term{t.args[0], t.args[1]}}
		t.args = t.args[1:]
	}
	return t, nil
}

func checkCall(n *Node) error {
	switch {
	case unaries[n.name] != nil:
		if len(n.args) != 1 {
			return fmt.Errorf("%s takes one argument, not %d; write decimals with a point", n.name, len(n.args))
		}
	case n.name == "min" || n.name == "max":
		if len(n.args) < 2 {
			return fmt.Errorf("%s takes two arguments or more; add another", n.name)
		}
	case n.name == stillDown:
		if len(n.args) != 6 {
			return fmt.Errorf("%s takes six arguments, not %d; give %s", n.name, len(n.args), stillDownArguments)
		}
	case IsFuzzyShape(n.name):
		return fmt.Errorf("%s is a fuzzy number, which must be the whole value of a parameter; "+
			"make it one and use its name here", n.text)
	default:
		known := append(slices.Sorted(maps.Keys(unaries)), "max", "min")
		if shape := suggest.Closest(n.name, []string{"tri", "trap", "interval"}); shape != "" {
			known = []string{shape}
		}
		return fmt.Errorf("there is no function %q; %s", n.name, suggest.OneOf(n.name, known))
	}
	return nil
}

func (t *term) closure() evaluator {
	if t.operator == "" {
		number, slot := t.number, t.slot
		if slot < 0 {
			return func([]float64) float64 { return number }
		}
		return func(s []float64) float64 { return s[slot] }
	}
	if t.operator == stillDown {
		return t.stillDownClosure()
	}
	a := t.args[0].closure()
	switch t.operator {
	case "negate":
		return func(s []float64) float64 { return -a(s) }
	case "!":
		return choice(a, constant(0), constant(1))
	}
	if f := unaries[t.operator]; f != nil {
		return func(s []float64) float64 { return f(a(s)) }
	}
	b := t.args[1].closure()
	switch t.operator {
	case "+":
		return func(s []float64) float64 { return a(s) + b(s) }
	case "-":
		return func(s []float64) float64 { return a(s) - b(s) }
	case "*":
		return func(s []float64) float64 { return a(s) * b(s) }
	case "/":
		return func(s []float64) float64 { return a(s) / unsigned(b(s)) }
	case "^":
		return func(s []float64) float64 { return power(a(s), b(s)) }
	case "min":
		return func(s []float64) float64 { return min(a(s), b(s)) }
	case "max":
		return func(s []float64) float64 { return max(a(s), b(s)) }
	case "?":
		return choice(a, b, t.args[2].closure())
	case "&&":
		return choice(a, choice(b, constant(1), constant(0)), constant(0))
	case "||":
		return choice(a, constant(1), choice(b, constant(1), constant(0)))
	}
	outcomes := comparisons[t.operator]
	return func(s []float64) float64 {
		switch x, y := a(s), b(s); {
		case x < y:
			return outcomes[0]
		case x == y:
			return outcomes[1]
		case x > y:
			return outcomes[2]
		}
		return math.NaN()
	}
}

// comparisons gives each operator's value when its left side is less than,
// equal to and greater than its right.
var comparisons = map[string][3]float64{
	"<": {1, 0, 0}, "<=": {1, 1, 0}, "==": {0, 1, 0}, "!=": {1, 0, 1}, ">=": {0, 1, 1}, ">": {0, 0, 1},
}

func constant(x float64) evaluator { return func([]float64) float64 { return x } }

func choice(condition, yes, no evaluator) evaluator {
	return func(s []float64) float64 {
		switch c := condition(s); {
		case c == 0:
			return no(s)
		case math.IsNaN(c):
			return c
		}
		return yes(s)
	}
}

// power differs from math.Pow in that NaN^0 and 1^NaN stay NaN.
func power(x, y float64) float64 {
	if math.IsNaN(x) || math.IsNaN(y) {
		return math.NaN()
	}
	return math.Pow(unsigned(x), y)
}

// unsigned turns −0 into 0, so that how a zero came about cannot flip a result.
func unsigned(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x
}

// Finite returns an error if x, the value of text, is not an ordinary number.
func Finite(text string, x float64) error {
	switch {
	case math.IsNaN(x):
		return fmt.Errorf("%s has no value; look for 0/0, or the root or logarithm of a negative number", text)
	case math.IsInf(x, 0):
		return fmt.Errorf("%s is infinite; look for a division by zero", text)
	}
	return nil
}
