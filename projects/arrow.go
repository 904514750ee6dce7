package projects

import (
	"fmt"
	"slices"

	"ramify/internal/figure"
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

// Arrows names each transition of a chain, or each arc of a net.
func (m *Model) Arrows() []Arrow {
	earlier := map[Arrow]int{}
	name := func(from, to string) Arrow {
		earlier[Arrow{From: from, To: to}]++
		return Arrow{from, to, earlier[Arrow{From: from, To: to}] - 1}
	}
	if m.Kind == PetriNet {
		return column(m.Arcs, func(a Arc) Arrow { return name(a.From, a.To) })
	}
	return column(m.Transitions, func(t Transition) Arrow { return name(t.From, t.To) })
}

// Arc returns an arc of a net, or nil.
func (m *Model) Arc(a Arrow) *Arc {
	if i := slices.Index(m.Arrows(), a); i >= 0 {
		return &m.Arcs[i]
	}
	return nil
}

// Arrow returns a transition of a chain, or nil.
func (m *Model) Arrow(a Arrow) *Transition {
	return find(m.Transitions, func(t *Transition) bool {
		if t.From == a.From && t.To == a.To {
			a.Nth--
		}
		return a.Nth < 0
	})
}

// DeleteArrow removes a transition of a chain or an arc of a net, with its placement.
func (p *Project) DeleteArrow(model string, a Arrow) {
	m := p.Model(model)
	if i := slices.Index(m.Arrows(), a); i >= 0 && m.Kind == PetriNet {
		m.Arcs = slices.Delete(m.Arcs, i, i+1)
	} else if i >= 0 {
		m.Transitions = slices.Delete(m.Transitions, i, i+1)
	}
	p.SetLayout(model, slices.DeleteFunc(p.Layout[model], func(at Placement) bool {
		return at.To != "" && (Arrow{at.ID, at.To, at.Nth}) == a
	}))
	for i, at := range p.Layout[model] {
		if at.ID == a.From && at.To == a.To && at.Nth > a.Nth {
			p.Layout[model][i].Nth--
		}
	}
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
		return string(Call(name, column(args, value)...))
	}
	return value(string(t.Timing()))
}
