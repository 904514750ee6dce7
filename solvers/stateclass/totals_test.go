package stateclass

import (
	"math"
	"testing"

	"ramify/solvers/delay"
	"ramify/solvers/internal/testnet"
	"ramify/solvers/petri"
)

func TestTotalsAndFiringsAgainstClosedForms(t *testing.T) {
	move := testnet.Move
	for name, c := range map[string]struct {
		transitions []petri.Transition
		end, total  float64
		firings     []float64
	}{
		"a uniform delay": {[]petri.Transition{move(0, 1, delay.Uniform, 0, 4)}, 2, 0.5, []float64{0.5}},
		"a firing at the last time counts": {
			[]petri.Transition{move(0, 1, delay.Deterministic, 0.1), move(1, 0, delay.Deterministic, 0.2)},
			0.9, 0.6, []float64{3, 3},
		},
		"an immediate at the start": {
			[]petri.Transition{move(0, 1, delay.Immediate), move(1, 2, delay.Uniform, 1, 3)},
			2, 1.75, []float64{1, 0.5},
		},
		// The renewal function of a uniform delay up to its end is eᵗ − 1.
		"renewals": {
			[]petri.Transition{move(0, 2, delay.Uniform, 0, 1), move(2, 0, delay.Immediate)},
			0.8, 0, []float64{math.Expm1(0.8), math.Expm1(0.8)},
		},
		// With one cycle of 10 at most, a repair has ended if the failure came by the time 5.
		"a fixed repair": {
			[]petri.Transition{move(0, 1, delay.Exponential, 0.1), move(1, 2, delay.Deterministic, 10)},
			15, 10 - 10*(math.Exp(-0.5)-math.Exp(-1.5)), []float64{-math.Expm1(-1.5), -math.Expm1(-0.5)},
		},
	} {
		for _, method := range []string{Forward, Regenerative} {
			p := problemOf(testnet.Net(1, c.transitions...))
			totals, err := p.Totals(t.Context(), []float64{0, c.end / 3, c.end}, method)
			if err != nil || math.Abs(totals.Means[2][0]-c.total) > 1e-7*c.total || totals.Means[0][0] != 0 {
				t.Errorf("%s, %s: the totals are %v (%v), want %v", name, method, totals, err, c.total)
			}
			firings, _, err := p.Firings(t.Context(), c.end, method)
			for i, want := range c.firings {
				if err != nil || !(math.Abs(firings[i]-want) <= 1e-7*want) {
					t.Errorf("%s, %s: the firings are %v (%v), want %v", name, method, firings, err, c.firings)
				}
			}
		}
	}
}

func TestWhatBearsOnNoMeasureIsLeftOut(t *testing.T) {
	net := testnet.Net(1, testnet.Move(0, 1, delay.Exponential, 1e-8), testnet.Move(2, 2, delay.Weibull, 2, 1))
	net.Places[2].Tokens = 1
	curves, err := problemOf(net).Transient(t.Context(), Times{At: []float64{6}}, "")
	if err != nil || math.Abs(curves.Means[0][0]/-math.Expm1(-6e-8)-1) > 1e-7 {
		t.Errorf("%v, %v", curves, err)
	}
}
