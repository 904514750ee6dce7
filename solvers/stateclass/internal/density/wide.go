package density

import "math"

// wide is a number of twice the precision (Dekker 1971). Exponents are kept in it,
// so that adding a fast rate to a slow one and taking it away again loses nothing.
type wide struct{ high, low float64 }

func exactSum(a, b float64) wide {
	sum := a + b
	part := sum - a
	return wide{sum, (a - (sum - part)) + (b - part)}
}

func (a wide) plus(b wide) wide {
	high, low := exactSum(a.high, b.high), exactSum(a.low, b.low)
	high = exactSum(high.high, high.low+low.high)
	return exactSum(high.high, high.low+low.low)
}

func (a wide) times(x float64) wide {
	product := float64(a.high * x)
	return exactSum(product, math.FMA(a.high, x, -product)+a.low*x)
}

func (a wide) exp() float64 { return math.Exp(a.high) * (1 + a.low) }
