package faulttree

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/internal/bdd"
	"ramify/solvers/interval"
)

// The time to failure of a phased event is Erlang. Its arguments here are the rate λ and the number of phases n.

// phasedChance is the regularised incomplete gamma function P(n, λt), with its complement.
func phasedChance(a [2]float64, t float64) bdd.Chance {
	x := exposure(a[0], t)
	if x > greatestArgument {
		return bdd.Chance{True: 1}
	}
	return bdd.Chance{True: mathext.GammaIncReg(a[1], x), False: mathext.GammaIncRegComp(a[1], x)}
}

// phasedHazard is λ times the probability of being in the last phase, given no failure:
//
//	λ / (1 + (n−1)/x + (n−1)(n−2)/x² + …), with x = λt.
func phasedHazard(a [2]float64, t float64) float64 {
	x := exposure(a[0], t)
	term, sum := 1.0, 1.0
	for k := a[1] - 1; k > 0; k-- {
		term *= k / x
		sum += term
	}
	return a[0] / sum
}

// enclosePhased uses that the chance rises with λ, with the slope t·Poisson(n − 1; λt), which peaks at λt = n − 1.
func enclosePhased(_ *Event, rate, phases expr.Dual, t float64) expr.Dual {
	n := phases.Value.Low
	least := phasedChance([2]float64{rate.Value.Low, phases.Value.High}, t)
	most := phasedChance([2]float64{rate.Value.High, n}, t)
	value := interval.Between(least.True, most.True)
	if phases.Value.Width() > 0 || phases.Slope != (interval.Interval{}) {
		return expr.Dual{Value: value, Slope: interval.Whole()} // The phases of a model are crisp.
	}
	byRate := interval.Interval{High: math.Inf(1)}
	if t != LongRun {
		slope := func(x float64) float64 {
			if x == 0 && n == 1 {
				return t
			}
			logFactorial, _ := math.Lgamma(n)
			return t * math.Exp((n-1)*math.Log(x)-x-logFactorial)
		}
		x := rate.Value.Scale(t).Clamp(0, greatestArgument)
		// As in decay, underflow does not pass for a slope of 0.
		peak := max(slope(min(max(n-1, x.Low), x.High)), 1e-150)
		byRate = interval.Interval{Low: min(slope(x.Low), slope(x.High)), High: peak}
	}
	return expr.Dual{Value: value, Slope: byRate.Mul(rate.Slope)}
}

// With more phases than this, the chance rises within less than a doubling of the time.
const sharpPhases = 8

// phasedLandmarks returns times between which a sharp rise cannot hide.
func phasedLandmarks(a [2]float64) []float64 {
	if a[0] == 0 || a[1] <= sharpPhases {
		return nil
	}
	return (&delay.Delay{Kind: delay.Erlang, Args: []float64{a[1], a[0]}}).Landmarks()
}
