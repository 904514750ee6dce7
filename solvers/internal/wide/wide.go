// Package wide holds numbers of twice the precision (Dekker 1971), for sums in
// which a small part must survive beside a large one.
package wide

import "math"

// Number is High + Low, where Low is below the last digit of High.
type Number struct{ High, Low float64 }

// Sum returns a + b exactly.
func Sum(a, b float64) Number {
	sum := a + b
	part := sum - a
	return Number{sum, (a - (sum - part)) + (b - part)}
}

// Plus returns a + b.
func (a Number) Plus(b Number) Number {
	high := Sum(a.High, b.High)
	low := Sum(a.Low, b.Low)
	high = Sum(high.High, high.Low+low.High)
	return Sum(high.High, high.Low+low.Low)
}

// Minus returns a − b.
func (a Number) Minus(b Number) Number { return a.Plus(Number{-b.High, -b.Low}) }

// Times returns a·x.
func (a Number) Times(x float64) Number { return a.Mul(Number{High: x}) }

// Mul returns a·b.
func (a Number) Mul(b Number) Number {
	product := float64(a.High * b.High)
	return Sum(product, math.FMA(a.High, b.High, -product)+a.Low*b.High+a.High*b.Low)
}

// Exp returns e^a.
func (a Number) Exp() float64 { return math.Exp(a.High) * (1 + a.Low) }
