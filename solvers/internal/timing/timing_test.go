package timing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"ramify/solvers/markov"
)

// processOf starts in the first state. All states but so many at the start are in one closed class.
func processOf(transient int, jumps ...[]Jump) *Process {
	p := &Process{
		Initial: make([]float64, len(jumps)),
		Class:   make([]int32, len(jumps)),
		Jumps:   func(state int) []Jump { return jumps[state] },
	}
	p.Initial[0] = 1
	for state := range transient {
		p.Class[state] = -1
	}
	return p
}

func ExampleProcess_Lattice() {
	// Up for 716 h, and then down for 4 h.
	l, _ := processOf(0, []Jump{{1, 1, 716}}, []Jump{{0, 1, 4}}).Lattice(context.Background())
	fmt.Printf("%.0f %.0f\n", l.Period, l.Entries[1].Phase)
	// Output: 720 716
}

func TestThePeriodIsTheGreatestCommonDivisorOfTheLoops(t *testing.T) {
	for loops, want := range map[[2]float64]float64{{4, 6}: 2, {0.3, 0.5}: 0.1, {7, 7}: 7, {1, math.NaN()}: 0} {
		l, err := processOf(0, []Jump{{0, 0.5, loops[0]}, {0, 0.5, loops[1]}}).Lattice(t.Context())
		if err != nil || (l == nil) != (want == 0) || l != nil && math.Abs(l.Period-want) > 1e-15 {
			t.Errorf("%v: got %+v, want %v; %v", loops, l, want, err)
		}
	}
}

func TestACycleThatBeginsAtARandomTimeIsRefused(t *testing.T) {
	_, err := processOf(1, []Jump{{1, 1, math.NaN()}}, []Jump{{1, 1, 5}}).Lattice(t.Context())
	if !errors.Is(err, errRandomPhase) {
		t.Errorf("got %v", err)
	}
}

// Each chain has layers of two states, and every step leads to the next layer.
func TestRandomCyclesAgainstLateSteps(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 1))
		layers := 2 + random.IntN(4)
		chain := &markov.Chain{Initial: make([]float64, 2*layers), Step: 1}
		chain.Initial[0] = 1
		groups := make([]int, 2*layers)
		for state := range groups {
			groups[state] = state % 2
			next := 2 * ((state/2 + 1) % layers)
			chance := float64(1+random.IntN(7)) / 8
			chain.Add(next, chance)
			chain.Add(next+1, 1-chance)
			chain.EndState()
		}
		observer := markov.Groups(groups, 2)
		run, _ := chain.LongRun(t.Context())
		cycle, err := OfSteps(t.Context(), chain, run, observer)
		if err != nil || cycle == nil || cycle.Period != float64(layers) {
			t.Fatalf("seed %d: got %+v, want a period of %d; %v", seed, cycle, layers, err)
		}
		late, _, _ := chain.Transient(t.Context(), []float64{200*cycle.Period + 1}, observer)
		got := make([]float64, 2)
		cycle.At(1, got)
		if math.Abs(got[0]-late[0].Value[0]) > 1e-12 {
			t.Errorf("seed %d: got %v, want %v", seed, got, late[0].Value)
		}
	}
}
