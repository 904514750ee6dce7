package expr

import (
	"math"

	"ramify/solvers/interval"
)

// Dual encloses a value, and its derivative with respect to one input, over a
// box. At a jump the derivative is unbounded in the direction of the jump.
type Dual struct{ Value, Slope interval.Interval }

// Enclose evaluates f over ranges.
func (f *Formula) Enclose(slots []Dual) Dual { return f.root.enclose(slots) }

var (
	upward   = interval.Interval{Low: 0, High: math.Inf(1)}
	trueDual = Dual{Value: interval.Point(1)}
)

func (t *term) enclose(slots []Dual) Dual {
	if t.operator == "" {
		if t.slot < 0 {
			return Dual{Value: interval.Point(t.number)}
		}
		return slots[t.slot]
	}
	if t.operator == stillDown {
		return t.encloseStillDown(slots)
	}
	a := t.args[0].enclose(slots)
	if len(t.args) == 1 {
		return encloseUnary(t.operator, a)
	}
	b := t.args[1].enclose(slots)
	switch t.operator {
	case "+":
		return Dual{a.Value.Add(b.Value), a.Slope.Add(b.Slope)}
	case "-":
		return Dual{a.Value.Sub(b.Value), a.Slope.Sub(b.Slope)}
	case "*":
		return Dual{a.Value.Mul(b.Value), a.Slope.Mul(b.Value).Add(a.Value.Mul(b.Slope))}
	case "/":
		quotient := a.Value.Div(b.Value)
		if b.Value.Has(0) && b.Value.Low < 0 && !b.Slope.IsZero() {
			return Dual{quotient, interval.Whole()} // across a pole nothing is monotone
		}
		return Dual{quotient, a.Slope.Sub(quotient.Mul(b.Slope)).Div(b.Value)}
	case "^":
		return enclosePower(a, b)
	case "min":
		return encloseMax(a.negated(), b.negated()).negated()
	case "max":
		return encloseMax(a, b)
	case "?":
		return encloseChoice(a, b, t.args[2].enclose(slots))
	case "&&":
		return encloseChoice(a, encloseChoice(b, trueDual, Dual{}), Dual{})
	case "||":
		return encloseChoice(a, trueDual, encloseChoice(b, trueDual, Dual{}))
	}
	return encloseComparison(comparisons[t.operator], a, b)
}

func (a Dual) negated() Dual { return Dual{a.Value.Neg(), a.Slope.Neg()} }

func encloseUnary(operator string, a Dual) Dual {
	switch operator {
	case "negate":
		return a.negated()
	case "!":
		return encloseChoice(a, Dual{}, trueDual)
	case "abs":
		return Dual{a.Value.Abs(), encloseMax(a, a.negated()).Slope}
	}
	value := a.Value.Map(unaries[operator])
	switch {
	case operator == "exp":
		return Dual{value, a.Slope.Mul(value)}
	case operator == "expm1":
		return Dual{value, a.Slope.Mul(a.Value.Map(math.Exp))}
	case operator == "log":
		return Dual{value, a.Slope.Div(a.Value)}
	case operator == "sqrt":
		return Dual{value, a.Slope.Div(value.Scale(2))}
	case value.Width() == 0:
		return Dual{Value: value}
	}
	return Dual{value, a.Slope.Mul(upward)}
}

func enclosePower(a, b Dual) Dual {
	value := a.Value.Pow(b.Value)
	pole := a.Value.Low < 0 && a.Value.High >= 0 && b.Value.Low < 0
	if (pole || math.IsInf(b.Value.Magnitude(), 0)) && !a.Slope.IsZero() {
		return Dual{value, interval.Whole()}
	}
	byBase := a.Slope.Mul(b.Value).Mul(a.Value.Pow(b.Value.Sub(interval.Point(1))))
	return Dual{value, byBase.Add(b.Slope.Mul(value).Mul(a.Value.Map(math.Log)))}
}

func encloseMax(a, b Dual) Dual {
	switch {
	case a.Value.Low > b.Value.High:
		return a
	case b.Value.Low > a.Value.High:
		return b
	}
	value := interval.Interval{Low: max(a.Value.Low, b.Value.Low), High: max(a.Value.High, b.Value.High)}
	return Dual{value, a.Slope.Hull(b.Slope)}
}

func encloseChoice(condition, yes, no Dual) Dual {
	switch {
	case condition.Value.IsZero():
		return no
	case !condition.Value.Has(0):
		return yes
	}
	d := Dual{yes.Value.Hull(no.Value), yes.Slope.Hull(no.Slope)}
	// As the condition moves away from 0 the value jumps from no to yes.
	switching := encloseMax(condition, condition.negated()).Slope
	if condition.Value.Low == 0 {
		switching = condition.Slope
	}
	d.Slope = d.Slope.Add(switching.Mul(upward).Mul(yes.Value.Sub(no.Value)))
	return d
}

func encloseComparison(outcomes [3]float64, a, b Dual) Dual {
	difference := a.Value.Sub(b.Value)
	value := interval.Interval{Low: 1, High: 0}
	for i, possible := range []bool{difference.Low < 0, difference.Has(0), difference.High > 0} {
		if possible {
			value = value.Hull(interval.Point(outcomes[i]))
		}
	}
	if value.Width() == 0 {
		return Dual{Value: value}
	}
	jumps := interval.Between(outcomes[1]-outcomes[0], outcomes[2]-outcomes[1])
	return Dual{value, a.Slope.Sub(b.Slope).Mul(jumps).Mul(upward)}
}
