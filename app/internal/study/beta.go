package study

import "math"

// Beta is β = 1 − (1 − Φ)^H, the probability of a stop within H periods if that within one is Φ.
func Beta(perPeriod float64, periods int) float64 {
	if periods == 0 || perPeriod == 0 {
		return 0
	}
	return -math.Expm1(float64(periods) * math.Log1p(-min(perPeriod, 1)))
}
