package element

import (
	"fmt"
	"slices"
	"strings"

	"ramify/internal/lists"
	"ramify/solvers/expr"
)

// RenameIn replaces names in some expressions.
func RenameIn(names map[string]string, values ...*Value) {
	for _, v := range values {
		*v = Value(expr.Rename(string(*v), names))
	}
}

// Form is one way to write an event's law or a transition's delay.
type Form struct {
	Name      string
	Arguments []string
	// Repeats is how many of the last arguments may be given again and again.
	Repeats int
}

// Fits reports whether the form takes so many arguments.
func (f Form) Fits(arguments int) bool {
	extra := arguments - len(f.Arguments)
	return extra == 0 || extra > 0 && f.Repeats > 0 && extra%f.Repeats == 0
}

// Usage shows how a form is written.
func Usage(f Form) Value {
	if f.Repeats == 0 {
		return Call(f.Name, f.Arguments...)
	}
	return Call(f.Name, slices.Concat(f.Arguments, f.Arguments[len(f.Arguments)-f.Repeats:], []string{"…"})...)
}

// Call takes apart a law, a delay or a fuzzy number. For any other value, or one
// that does not parse, name is empty.
func (v Value) Call() (name string, args []string) {
	n, err := expr.Parse(string(v))
	if err != nil {
		return "", nil
	}
	name, nodes := n.Call()
	return name, lists.Map(nodes, (*expr.Node).String)
}

// Call returns the value name(args...), or the bare name if there are none.
func Call(name string, args ...string) Value {
	if len(args) == 0 {
		return Value(name)
	}
	return Value(name + "(" + strings.Join(args, ", ") + ")")
}

// Canonical is the same for values that differ in spaces, needless brackets and the spelling of numbers.
func Canonical(v Value) string {
	n, err := expr.Parse(string(v))
	if err != nil {
		return strings.Join(strings.Fields(string(v)), "")
	}
	var text strings.Builder
	var write func(n *expr.Node)
	write = func(n *expr.Node) {
		operator, name, number, args := n.Parts()
		fmt.Fprint(&text, "(", operator, name, " ", number)
		for _, arg := range args {
			write(arg)
		}
		text.WriteByte(')')
	}
	write(n)
	return text.String()
}

// Same reports whether two values differ in spelling at most.
func (v Value) Same(other Value) bool { return v == other || Canonical(v) == Canonical(other) }

// RenameInTransition replaces names in the expressions of a net's transition.
func RenameInTransition(names map[string]string, t *Transition) {
	RenameIn(names, &t.Weight, &t.Priority, &t.Guard, &t.Update)
	if t.Delay != "immediate" { // That word is no name, though a place may be called so.
		RenameIn(names, &t.Delay)
	}
}
