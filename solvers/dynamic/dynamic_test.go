package dynamic

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/simulation"
)

var roomy = Options{Limit: 100_000}

// pair is one gate over the events A and B, which fail at the rates 1 and 2.
func pair(role Role, dormancy float64) *Tree {
	t := &Tree{Roles: []Role{role}, Traits: []Trait{{}, {Dormancy: number(dormancy)}}}
	t.Events = []faulttree.Event{
		{Name: "A", Law: faulttree.Exponential, Args: []*expr.Formula{number(1)}},
		{Name: "B", Law: faulttree.Exponential, Args: []*expr.Formula{number(2)}},
	}
	t.Gates = []faulttree.Gate{{Name: "G", Inputs: []int{0, 1}}}
	return t
}

func solvedAt(t *testing.T, tree *Tree, node int, time float64) float64 {
	t.Helper()
	reduced, err := tree.Reduce(t.Context(), []int{node}, nil, roomy)
	if err != nil {
		t.Fatal(err)
	}
	s, err := faulttree.NewSolver(t.Context(), reduced.Static, noParameters)
	if err != nil {
		t.Fatal(err)
	}
	p, err := s.Node(reduced.Static.Find(tree.Name(node)), time).Value(nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func ExampleTree_MeanTime() {
	coldSpare := pair(Role{Kind: Spare}, 0)
	mttf, record, _ := coldSpare.MeanTime(context.Background(), coldSpare.Find("G"), nil, Options{Limit: 100})
	fmt.Println(mttf, "from", record.States, "states")
	// Output: 1.5 from 3 states
}

func TestGatesAgainstClosedForms(t *testing.T) {
	const time = 0.7
	a := 1 - math.Exp(-time)
	b := 1 - math.Exp(-2*time)
	either := 1 - math.Exp(-3*time)
	inTurn := 1 - 2*math.Exp(-time) + math.Exp(-2*time) // the sum of the two lifetimes is below the time
	const nodeB, gate = 1, 2
	for name, c := range map[string]struct {
		tree *Tree
		node int
		want float64
	}{
		"pand":        {pair(Role{Kind: PriorityAnd}, 1), gate, b - 2.0/3*either},
		"por":         {pair(Role{Kind: PriorityOr}, 1), gate, either / 3},
		"cold spare":  {pair(Role{Kind: Spare}, 0), gate, inTurn},
		"hot spare":   {pair(Role{Kind: Spare}, 1), gate, a * b},
		"fdep":        {pair(Role{Kind: Dependency}, 1), nodeB, either},
		"fdep at 1/4": {pair(Role{Kind: Dependency, Probability: number(0.25)}, 1), nodeB, 1 - (1-b)*(1-a/4)},
		"seq":         {pair(Role{Kind: Sequence}, 1), nodeB, inTurn},
		"mutex":       {pair(Role{Kind: Exclusion}, 1), nodeB, 2.0 / 3 * either},
	} {
		if got := solvedAt(t, c.tree, c.node, time); !scalar.EqualWithinRel(got, c.want, 1e-11) {
			t.Errorf("%s gives %.14g, want %.14g", name, got, c.want)
		}
	}
}

func TestASpareThatIsColderLastsLonger(t *testing.T) {
	before := 0.0
	for _, dormancy := range []float64{3, 1, 0.5, 0.1, 0} {
		mttf, _, err := pair(Role{Kind: Spare}, dormancy).MeanTime(t.Context(), 2, nil, roomy)
		// B is still there when A fails with the chance 1/(1 + 2·dormancy).
		if want := 1 + 0.5/(1+2*dormancy); err != nil || math.Abs(mttf-want) > 1e-12 || mttf <= before {
			t.Errorf("with a dormancy of %v the MTTF is %v, want %v; %v", dormancy, mttf, want, err)
		}
		before = mttf
	}
}

func TestEveryStepIsSettledAtOnce(t *testing.T) {
	const inputs = 3
	for kind, b := range behaviours {
		for state := uint32(0); b.step != nil && state < 1<<(2*inputs); state++ {
			values := state >> inputs
			value, memory := b.step(inputs, values, state%(1<<inputs))
			if again, same := b.step(inputs, values, memory); again != value || same != memory || memory >= 1<<inputs {
				t.Fatalf("kind %d with the inputs %03b moves on from the memory %03b", kind, values, memory)
			}
		}
	}
}

func TestAnEventWithNoProcessHasNoChain(t *testing.T) {
	for _, step := range []float64{0, 1} {
		periodic := pair(Role{}, 1)
		periodic.Events[0].Law = faulttree.Periodic
		periodic.Events[0].Args = []*expr.Formula{number(1), number(10)}
		shared := pair(Role{}, 1)
		shared.Events[0].Share = number(0.1)
		for _, tree := range []*Tree{periodic, shared} {
			tree.Step = step
			if mttf, _, err := tree.MeanTime(t.Context(), 2, nil, roomy); err == nil {
				t.Errorf("with the step %v it has the MTTF %v", step, mttf)
			}
		}
	}
}

func TestSampledChainsAgainstTheirSimulator(t *testing.T) {
	const samples = 12
	for seed := range uint64(15) {
		random := rand.New(rand.NewPCG(seed, 7))
		tree := pair(Role{Kind: []Kind{PriorityAnd, PriorityOr, Lasting}[seed%3], Samples: 1 + random.IntN(3)}, 1)
		tree.Step = 0.2 + random.Float64()
		for i := range tree.Events {
			tree.Events[i].Law = faulttree.Repairable
			tree.Events[i].Args = []*expr.Formula{number(random.Float64()), number(random.Float64())}
		}
		tree.Gates = append(tree.Gates, faulttree.Gate{Name: "Top", Inputs: []int{2}})
		tree.Roles = append(tree.Roles, Role{Kind: Holding, Samples: random.IntN(3)})
		const top = 3
		plan := &simulation.Plan{Runs: 20_000, Seed: seed}
		estimates, _, err := simulation.Repeat(t.Context(), plan, tree.Mission(nil, top, []int{samples}))
		if err != nil {
			t.Fatal(err)
		}
		simulated := estimates[tree.Nodes()+top]
		if p := solvedAt(t, tree, top, samples*tree.Step); math.Abs(p-simulated.Mean) > 2*simulated.Error {
			t.Errorf("seed %d: the chain gives %v and the simulator %v", seed, p, simulated)
		}
	}
}
