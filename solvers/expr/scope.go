package expr

import (
	"errors"
	"fmt"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/solvers/fuzzy"
)

// Definition is a parameter as written.
type Definition struct {
	Name, Text string
	// Scale converts from the parameter's unit. It applies only when Text
	// names no other parameter, since those are converted already.
	Scale float64
}

// Scope is a set of parameters with their crisp values. A faulty parameter
// spoils only the formulas that depend on it. A Scope is safe for concurrent use.
type Scope struct {
	parameters []parameter
	names      []string
	slots      map[string]int
	crisp      []float64
	order      []int // every slot after those that it reads
	variables  int   // how many of the last slots are those given to With
	// seconds is the length of the unit of time that typed units are converted to, or 0 if there is none.
	seconds float64
}

type parameter struct {
	Definition
	// timePower is 1 if its own unit is one of time, −1 if it is one of rate, and otherwise 0.
	timePower int
	state     visit
	formula   *Formula     // nil unless derived from other parameters
	number    fuzzy.Number // otherwise its value
	fuzzy     bool         // itself or through what it reads
	dimension Dimension
	err       error
}

type visit uint8

const (
	unseen visit = iota
	open
	closed
)

// DependencyError says that a formula is sound but a parameter behind it is not.
type DependencyError struct {
	Parameter string
	Cause     error
}

func (e *DependencyError) Error() string {
	return fmt.Sprintf("it depends on parameter %q: %v", e.Parameter, e.Cause)
}

var shapes = map[string]struct {
	usage   string
	corners [4]int // the argument that gives each corner
}{
	"tri":      {"tri(low, mode, high)", [4]int{0, 1, 1, 2}},
	"trap":     {"trap(a, b, c, d)", [4]int{0, 1, 2, 3}},
	"interval": {"interval(low, high)", [4]int{0, 0, 1, 1}},
}

// IsFuzzyShape reports whether name is tri, trap or interval.
func IsFuzzyShape(name string) bool { return shapes[name].usage != "" }

// NewScope evaluates the definitions, which may come in any order. No number in it may carry a unit.
func NewScope(definitions []Definition) *Scope { return NewScopeIn(0, definitions, nil) }

// NewScopeIn is NewScope with a unit of time, so many seconds long, to which units are converted. TimePowers
// holds 1 for each parameter whose own unit is a time, and −1 for a rate.
func NewScopeIn(seconds float64, definitions []Definition, timePowers map[string]int) *Scope {
	s := &Scope{
		slots:   make(map[string]int, len(definitions)),
		crisp:   make([]float64, len(definitions)),
		seconds: seconds,
	}
	for slot, d := range definitions {
		p := parameter{Definition: d, timePower: timePowers[d.Name]}
		if !IsName(d.Name) {
			p.state = closed
			p.err = errors.New("a name starts with a letter and goes on with letters, digits and _; rename it")
		}
		if _, taken := s.slots[d.Name]; taken {
			p.state = closed
			p.err = errors.New("two parameters have this name; rename or delete one")
		}
		s.slots[d.Name] = slot
		s.names = append(s.names, d.Name)
		s.parameters = append(s.parameters, p)
	}
	for slot := range s.parameters {
		s.define(slot, nil)
	}
	return s
}

func (s *Scope) define(slot int, path []string) {
	p := &s.parameters[slot]
	if p.state != unseen {
		return
	}
	p.state = open
	path = append(path, p.Name)
	names := References(p.Text, s.defines)
	for _, name := range names {
		if other, known := s.slots[name]; known && s.parameters[other].state == open {
			cycle := append(slices.Clone(path[slices.Index(path, name):]), name)
			p.err = fmt.Errorf("it is defined by itself (%s); give one of these a value", suggest.Path(cycle))
		} else if known {
			s.define(other, path)
		}
	}
	if p.err == nil {
		p.err = s.evaluate(slot, len(names) > 0)
	}
	p.state = closed
	s.order = append(s.order, slot)
}

func (s *Scope) evaluate(slot int, derived bool) error {
	p := &s.parameters[slot]
	n, err := Parse(p.Text)
	if err != nil {
		return err
	}
	// A value that names no parameter is worked out in its own unit, and then converted as a whole.
	in := s
	if !derived {
		in = s.inUnitOf(p)
	}
	parts := []*Node{n}
	if n.form == call && IsFuzzyShape(n.name) {
		parts = n.args
		p.number, err = in.fuzzyNumber(n)
		if err != nil {
			return err
		}
		p.fuzzy = !p.number.IsCrisp()
	} else {
		f, err := in.Compile(n)
		if err != nil {
			return err
		}
		p.number = fuzzy.Crisp(s.Crisp(f))
		p.fuzzy = s.IsFuzzy(f)
		if derived {
			p.formula = f
		}
	}
	if err := s.measure(p, parts, derived); err != nil {
		return err
	}
	for i := range p.number {
		if !derived {
			p.number[i] *= p.Scale
		}
		if err := Finite(n.text, p.number[i]); err != nil {
			return err
		}
	}
	s.crisp[slot] = p.number.Middle()
	return Finite("the width of "+n.text, p.number[3]-p.number[0])
}

func (s *Scope) fuzzyNumber(n *Node) (number fuzzy.Number, err error) {
	shape := shapes[n.name]
	if len(n.args) != shape.corners[3]+1 {
		return number, fmt.Errorf("%s has %d arguments; write %s, with a point for decimals", n.text, len(n.args),
			shape.usage)
	}
	for i, arg := range shape.corners {
		number[i], err = s.constant(n.args[arg])
		if err != nil {
			return number, err
		}
		if i > 0 && number[i] < number[i-1] {
			return number, fmt.Errorf("%s is out of order, as %s is less than %s; write %s from least to greatest",
				n.text, figure.Plain(number[i]), figure.Plain(number[i-1]), shape.usage)
		}
	}
	return number, nil
}

// Compile resolves the names in n.
func (s *Scope) Compile(n *Node) (*Formula, error) { return s.compile(n, s.seconds, s.slotOf) }

// Formula parses and compiles text.
func (s *Scope) Formula(text string) (*Formula, error) {
	n, err := Parse(text)
	if err != nil {
		return nil, err
	}
	return s.Compile(n)
}

func (s *Scope) slotOf(name string) (int, error) {
	slot, known := s.slots[name]
	if name == Time {
		return 0, errors.New("time() has a value only in an event's law varying(…); use that, or a parameter")
	}
	if !known {
		return 0, fmt.Errorf("there is no parameter %q; %s", name,
			suggest.Hint(name, s.names, "add it, or correct the name"))
	}
	err := s.parameters[slot].err
	if _, passedOn := err.(*DependencyError); err != nil && !passedOn {
		err = &DependencyError{name, err}
	}
	return slot, err
}

// Constant evaluates text where a fuzzy value has no meaning.
func (s *Scope) Constant(text string) (float64, error) {
	n, err := Parse(text)
	if err != nil {
		return 0, err
	}
	return s.constant(n)
}

func (s *Scope) constant(n *Node) (float64, error) {
	f, err := s.Compile(n)
	if err != nil {
		return 0, err
	}
	if s.IsFuzzy(f) {
		return 0, fmt.Errorf("%s is fuzzy, and one definite value is needed here; use a crisp parameter or a number",
			n.text)
	}
	x := s.Crisp(f)
	return x, Finite(n.text, x)
}

// Crisp evaluates f with every fuzzy parameter at the middle of its core.
func (s *Scope) Crisp(f *Formula) float64 { return f.value(s.crisp) }

// IsFuzzy reports whether a fuzzy parameter lies behind f.
func (s *Scope) IsFuzzy(f *Formula) bool {
	return slices.ContainsFunc(f.reads, func(slot int) bool { return s.parameters[slot].fuzzy })
}

// Value returns the i-th definition's value after conversion, or what is wrong
// with it. For a parameter derived from fuzzy ones it is the crisp value.
func (s *Scope) Value(i int) (fuzzy.Number, error) {
	return s.parameters[i].number, s.parameters[i].err
}
