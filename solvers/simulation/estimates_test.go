package simulation

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"ramify/solvers/delay"
	"ramify/solvers/internal/testnet"
	"ramify/solvers/petri"
)

// planOf measures P1, and starts with some tokens in P0.
func planOf(tokens float64, runs int, transitions ...petri.Transition) *Plan {
	return &Plan{
		Net:      testnet.Net(tokens, transitions...),
		Slots:    testnet.Slots(),
		Measures: testnet.Measures("P1"),
		Runs:     runs, Seed: 1, Budget: 1e6,
	}
}

// holds allows twice the half-width, which a right simulator misses once in 10,000 times.
func (e Estimate) holds(x float64) bool { return math.Abs(e.Mean-x) <= 2*e.Error }

func ExampleTransient() {
	p := planOf(1, 10_000, testnet.Move(0, 1, delay.Uniform, 0, 4))
	curves, _ := Transient(context.Background(), p, []float64{1}, func(*Curves) {})
	e := curves.Estimates[0][0]
	fmt.Printf("%.2f ± %.2f\n", e.Mean, e.Error)
	// Output: 0.25 ± 0.01
}

func TestCurvesAgainstClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		transitions []petri.Transition
		want        float64
	}{
		"exponential": {[]petri.Transition{testnet.Move(0, 1, delay.Exponential, 0.5)}, 1 - math.Exp(-1)},
		"erlang":      {[]petri.Transition{testnet.Move(0, 1, delay.Erlang, 2, 1)}, 1 - 3*math.Exp(-2)},
		"weibull":     {[]petri.Transition{testnet.Move(0, 1, delay.Weibull, 2, 4)}, 1 - math.Exp(-0.25)},
		"a timeout": {
			[]petri.Transition{testnet.Move(0, 1, delay.Exponential, 1), testnet.Move(0, 2, delay.Deterministic, 0.5)},
			1 - math.Exp(-0.5),
		},
		"fixed delays that end at the time": {
			[]petri.Transition{
				testnet.Move(0, 2, delay.Deterministic, 1.9),
				testnet.Move(2, 1, delay.Deterministic, 0.1),
			},
			1,
		},
	} {
		curves, err := Transient(t.Context(), planOf(1, 20_000, c.transitions...), []float64{2}, func(*Curves) {})
		if err != nil || !curves.Estimates[0][0].holds(c.want) {
			t.Errorf("%s gives %v, want %v; %v", name, curves, c.want, err)
		}
	}
}

func TestTheLongRunOfAnAlternatingProcessIsTheRatioOfItsMeans(t *testing.T) {
	p := planOf(1, 0, testnet.Move(0, 1, delay.Uniform, 2, 4), testnet.Move(1, 0, delay.Deterministic, 1))
	p.Precision = 0.01
	means, err := LongRun(t.Context(), p, func(*Means) {})
	if err != nil || !means.Reached || !means.Measures[0].holds(0.25) || !means.Throughputs[0].holds(0.25) {
		t.Errorf("got %+v, %v", means, err)
	}
}

func TestRandomNetsAgainstTheirChains(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 6))
		p := planOf(3, 4000)
		p.Seed = seed
		for range 5 {
			ends := random.Perm(3)
			p.Net.Transitions = append(p.Net.Transitions,
				testnet.Move(ends[0], ends[1], delay.Exponential, 0.2+random.Float64()))
		}
		times := []float64{0.5, 3}
		graph, _ := petri.Generate(t.Context(), p.Net.Start(p.Slots), 100)
		exact, _, _ := graph.Transient(t.Context(), p.Measures, times)
		curves, err := Transient(t.Context(), p, times, func(*Curves) {})
		for i := range times {
			if err != nil || !curves.Estimates[i][0].holds(exact[i][0]) {
				t.Fatalf("seed %d: got %v, want %v; %v", seed, curves, exact, err)
			}
		}
	}
}
