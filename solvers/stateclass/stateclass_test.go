package stateclass

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"ramify/solvers/delay"
	"ramify/solvers/internal/testnet"
	"ramify/solvers/petri"
	"ramify/solvers/simulation"
)

// problemOf measures P1.
func problemOf(net *petri.Net) *Problem {
	return &Problem{Net: net, Slots: testnet.Slots(), Measures: testnet.Measures("P1"), Budget: Usual}
}

func ExampleProblem_Transient() {
	// A reply that takes up to 4 s races a timeout of 3 s.
	p := problemOf(testnet.Net(1, testnet.Move(0, 1, delay.Uniform, 0, 4), testnet.Move(0, 2, delay.Deterministic, 3)))
	curves, _ := p.Transient(context.Background(), Times{At: []float64{1, 10}}, "")
	fmt.Printf("%.4f %.4f\n", curves.Means[0][0], curves.Means[1][0])
	// Output: 0.2500 0.7500
}

func TestCurvesAgainstClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		net  *petri.Net
		want float64 // at time 2
	}{
		"erlang": {testnet.Net(1, testnet.Move(0, 1, delay.Erlang, 2, 1)), 1 - 3*math.Exp(-2)},
		"a timeout": {
			testnet.Net(1, testnet.Move(0, 1, delay.Exponential, 1), testnet.Move(0, 2, delay.Deterministic, 0.5)),
			1 - math.Exp(-0.5),
		},
		"a sum of two uniform delays": {
			testnet.Net(1, testnet.Move(0, 2, delay.Uniform, 0, 3), testnet.Move(2, 1, delay.Uniform, 0, 3)),
			2.0 / 9,
		},
		"a race of two uniform delays": {
			testnet.Net(1, testnet.Move(0, 1, delay.Uniform, 0, 2), testnet.Move(0, 2, delay.Uniform, 0, 1)), 0.25,
		},
		"fixed delays that end at the time": {
			testnet.Net(1, testnet.Move(0, 2, delay.Deterministic, 1.9), testnet.Move(2, 1, delay.Deterministic, 0.1)),
			1,
		},
	} {
		for method, tolerance := range map[string]float64{Forward: 1e-12, Regenerative: 1e-7} {
			curves, err := problemOf(c.net).Transient(t.Context(), Times{At: []float64{2}}, method)
			if err != nil || math.Abs(curves.Means[0][0]-c.want) > tolerance {
				t.Errorf("%s by the %s method gives %v, want %v; %v", name, method, curves, c.want, err)
			}
		}
	}
}

func TestTheLongRunOfAnAlternatingProcessIsTheRatioOfItsMeans(t *testing.T) {
	p := problemOf(testnet.Net(1, testnet.Move(0, 1, delay.Uniform, 2, 4), testnet.Move(1, 0, delay.Deterministic, 1)))
	means, err := p.LongRun(t.Context())
	if err != nil || math.Abs(means.Measures[0]-0.25) > 1e-12 || math.Abs(means.Throughputs[0]-0.25) > 1e-12 {
		t.Errorf("got %+v, %v", means, err)
	}
}

func TestBoundsRespectTheDelays(t *testing.T) {
	// Each of three tokens takes at least 2 to move, so no more than two have moved by time 5.
	p := problemOf(testnet.Net(3, testnet.Move(0, 1, delay.Uniform, 2, 4)))
	for time, want := range map[float64]float64{1: 0, 5: 2, math.Inf(1): 3} {
		bounds, err := p.Bounds(t.Context(), time)
		if err != nil || bounds.Least[0] != 0 || bounds.Most[0] != want {
			t.Errorf("up to %v: got %+v, want 0 to %v; %v", time, bounds, want, err)
		}
	}
}

func TestAWeibullDelayIsRefused(t *testing.T) {
	_, err := problemOf(testnet.Net(1, testnet.Move(0, 1, delay.Weibull, 2, 4))).Transient(t.Context(),
		Times{At: []float64{1}}, "")
	if !refused(err) {
		t.Errorf("got %v", err)
	}
}

func TestRandomNetsAgainstSimulation(t *testing.T) {
	times := []float64{1.3, 3.1}
	for seed := range uint64(25) {
		random := rand.New(rand.NewPCG(seed, 7))
		net := testnet.Net(2)
		for _, kind := range []delay.Kind{delay.Uniform, delay.Deterministic, delay.Exponential} {
			ends := random.Perm(3)
			args := []float64{float64(1+random.IntN(4)) / 2}
			if kind == delay.Uniform {
				ends = []int{0, 1}
				args = append(args, args[0]+1)
			}
			net.Transitions = append(net.Transitions, testnet.Move(ends[0], ends[1], kind, args...))
		}
		p := problemOf(net)
		curves, err := p.Transient(t.Context(), Times{At: times}, "")
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		plan := &simulation.Plan{Net: net, Slots: p.Slots, Measures: p.Measures, Runs: 8000, Seed: seed, Budget: 1e7}
		simulated, _ := simulation.Transient(t.Context(), plan, times, func(*simulation.Curves) {})
		for i := range times {
			// A right simulator misses twice its half-width once in 10,000 times.
			e := simulated.Estimates[i][0]
			if math.Abs(e.Mean-curves.Means[i][0]) > 2*e.Error+1e-12 {
				t.Errorf("seed %d at %v: got %v, simulated %v", seed, times[i], curves.Means[i][0], e)
			}
		}
	}
}
