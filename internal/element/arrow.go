package element

import (
	"fmt"

	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/solvers/expr"
)

// Arrow names a transition of a chain, or an arc of a net, by its ends. Nth counts the earlier ones
// that have the same.
type Arrow struct {
	From, To string
	Nth      int
}

func (a Arrow) String() string {
	if a.Nth > 0 {
		return fmt.Sprintf("%s → %s (%d)", a.From, a.To, a.Nth+1)
	}
	return a.From + " → " + a.To
}

// Timing returns a transition's rate, probability or delay, whichever it has.
func (t *Transition) Timing() Value {
	if name, args := t.Delay.Call(); name == "exponential" && len(args) == 1 {
		return Value(args[0])
	}
	return t.Rate + t.Probability + t.Delay
}

// Shown returns what a diagram writes on a transition: its timing as written or,
// given a scope, with crisp values for its expressions.
func (t *Transition) Shown(scope *expr.Scope) string {
	if t.Timing() == "" {
		return "?"
	}
	if scope == nil {
		return string(t.Timing())
	}
	value := func(text string) string {
		if f, err := scope.Formula(text); err == nil && expr.Finite(text, scope.Crisp(f)) == nil {
			return figure.Digits(scope.Crisp(f), 4)
		}
		return text
	}
	if name, args := t.Delay.Call(); name != "" && t.Timing() == t.Delay {
		return string(Call(name, lists.Map(args, value)...))
	}
	return value(string(t.Timing()))
}

// Arrows names the transitions of a chain or the arcs of a net, given the ends of each.
func Arrows[T any](list []T, ends func(*T) (from, to *string)) []Arrow {
	earlier := map[Arrow]int{}
	arrows := make([]Arrow, len(list))
	for i := range list {
		from, to := ends(&list[i])
		between := Arrow{From: *from, To: *to}
		arrows[i] = Arrow{From: *from, To: *to, Nth: earlier[between]}
		earlier[between]++
	}
	return arrows
}

// TransitionEnds are those of a chain's transition.
func TransitionEnds(t *Transition) (from, to *string) { return &t.From, &t.To }

// ArcEnds are those of a net's arc.
func ArcEnds(a *Arc) (from, to *string) { return &a.From, &a.To }
