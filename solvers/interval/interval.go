// Package interval encloses the values that a formula takes while its
// arguments move over ranges. Ends are not rounded outward, so an enclosure
// holds to within floating-point rounding. The operations are those of Moore (1966).
package interval

import "math"

// Interval is the closed range from Low to High. Either end may be infinite.
type Interval struct{ Low, High float64 }

// Point is the interval that holds x alone.
func Point(x float64) Interval { return Interval{x, x} }

// Whole is the interval that says nothing.
func Whole() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// Between is the interval with ends a and b, in either order.
func Between(a, b float64) Interval {
	if math.IsNaN(a) || math.IsNaN(b) {
		return Whole()
	}
	return Interval{min(a, b), max(a, b)}
}

// IsZero reports whether a holds nothing but 0.
func (a Interval) IsZero() bool { return a.Low == 0 && a.High == 0 }

// Has reports whether x lies in a.
func (a Interval) Has(x float64) bool { return a.Low <= x && x <= a.High }

// Width is High − Low.
func (a Interval) Width() float64 { return a.High - a.Low }

// Middle is the centre of a.
func (a Interval) Middle() float64 { return a.Low + a.Width()/2 }

// Magnitude is the largest absolute value in a.
func (a Interval) Magnitude() float64 { return max(-a.Low, a.High) }

// Hull is the least interval that holds a and b.
func (a Interval) Hull(b Interval) Interval { return Interval{min(a.Low, b.Low), max(a.High, b.High)} }

// Clamp moves both ends into the range from low to high.
func (a Interval) Clamp(low, high float64) Interval {
	return Interval{min(max(a.Low, low), high), min(max(a.High, low), high)}
}

// Neg encloses −a.
func (a Interval) Neg() Interval { return Interval{-a.High, -a.Low} }

// Add encloses a + b.
func (a Interval) Add(b Interval) Interval { return Between(a.Low+b.Low, a.High+b.High) }

// Sub encloses a − b.
func (a Interval) Sub(b Interval) Interval { return a.Add(b.Neg()) }

// Mul encloses a·b. An infinite end stands for "any size", so 0·∞ is 0.
func (a Interval) Mul(b Interval) Interval {
	p := times(a.Low, b.Low)
	q := times(a.Low, b.High)
	r := times(a.High, b.Low)
	s := times(a.High, b.High)
	return Interval{min(p, q, r, s), max(p, q, r, s)}
}

// Scale encloses k·a.
func (a Interval) Scale(k float64) Interval { return Between(times(k, a.Low), times(k, a.High)) }

// Div encloses a/b.
func (a Interval) Div(b Interval) Interval {
	switch {
	case b.Low > 0 || b.High < 0:
		return a.Mul(Interval{1 / b.High, 1 / b.Low})
	case b.Low == 0 && b.High > 0:
		return a.Mul(Interval{1 / b.High, math.Inf(1)})
	}
	return a.Mul(Whole())
}

// Map encloses f(a) for a monotone f.
func (a Interval) Map(f func(float64) float64) Interval { return Between(f(a.Low), f(a.High)) }

// Abs encloses |a|.
func (a Interval) Abs() Interval {
	return Interval{max(a.Low, -a.High, 0), a.Magnitude()}
}

// Pow encloses a^b.
func (a Interval) Pow(b Interval) Interval {
	if n := b.Low; n == b.High {
		power := func(x float64) float64 { return math.Pow(x, n) }
		switch {
		case math.IsInf(n, 0):
		case a.Low >= 0, math.Mod(n, 2) == 0:
			return a.Abs().Map(power)
		case n == math.Trunc(n) && (n > 0 || a.High < 0):
			return a.Map(power)
		}
		return Whole()
	}
	if a.Low < 0 {
		return Whole()
	}
	// It is monotone in each argument, so its extremes lie at corners.
	a = a.Abs()
	atLow := Between(math.Pow(a.Low, b.Low), math.Pow(a.Low, b.High))
	atHigh := Between(math.Pow(a.High, b.Low), math.Pow(a.High, b.High))
	return atLow.Hull(atHigh)
}

func times(x, y float64) float64 {
	if x == 0 || y == 0 {
		return 0
	}
	return x * y
}
