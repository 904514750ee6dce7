package eventtree

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
)

// sample is a random model, with the probability and the rates of each event in the long run.
type sample struct {
	*Model
	scope                      *expr.Scope
	chances, failures, repairs []float64
}

func formula(scope *expr.Scope, text string) *expr.Formula {
	f, err := scope.Formula(text)
	if err != nil {
		panic(err)
	}
	return f
}

// randomModel has one initiator, which is a hazard rate if so asked. Its first two events follow the fuzzy x and y.
func randomModel(random *rand.Rand, isHazard bool) sample {
	scope := expr.NewScope([]expr.Definition{
		{Name: "x", Text: "tri(0.1, 0.4, 0.9)", Scale: 1}, {Name: "y", Text: "tri(0.2, 0.3, 0.5)", Scale: 1},
	})
	s := sample{Model: &Model{Tree: &dynamic.Tree{}}, scope: scope}
	tree := s.Tree
	for i := range 4 + random.IntN(4) {
		e := faulttree.Event{Name: fmt.Sprint("e", i), Law: faulttree.Fixed}
		text := []string{"x", "y", "0", "1", "0.15", "0.6"}[min(i, 2+random.IntN(4))]
		e.Args = []*expr.Formula{formula(scope, text)}
		chance, failure, repair := scope.Crisp(e.Args[0]), 0.0, 0.0
		if i > 1 && random.IntN(3) > 0 {
			failure, repair = random.Float64(), random.Float64()+0.1
			chance = failure / (failure + repair)
			e.Law = faulttree.Repairable
			e.Args = []*expr.Formula{formula(scope, fmt.Sprint(failure)), formula(scope, fmt.Sprint(repair))}
		}
		tree.Events = append(tree.Events, e)
		s.chances = append(s.chances, chance)
		s.failures = append(s.failures, failure)
		s.repairs = append(s.repairs, repair)
	}
	for range 6 {
		g := faulttree.Gate{Logic: faulttree.Logic(random.IntN(4)), K: 2, Negated: random.IntN(5) == 0}
		g.Inputs = random.Perm(tree.Nodes())[:3]
		if g.Logic == faulttree.Xor {
			g.Inputs = g.Inputs[:2]
		}
		tree.Gates = append(tree.Gates, g)
	}
	s.Initiators = []Initiator{{Name: "I", Top: None, Frequency: formula(scope, "2 * y")}}
	if isHazard {
		s.Initiators[0] = Initiator{Name: "I", Top: tree.Nodes() - 1}
	}
	var grow func(b Branch, depth int)
	grow = func(b Branch, depth int) {
		own := len(s.Branches)
		s.Branches = append(s.Branches, b)
		if depth == 0 || own > 0 && random.IntN(4) == 0 {
			weight := formula(scope, []string{"0", "3", "1 / x"}[random.IntN(3)])
			s.Branches[own].End = &End{Sequence: fmt.Sprint("S", own), Weight: weight}
			return
		}
		node := random.IntN(tree.Nodes())
		for _, negated := range []bool{true, false} {
			grow(Branch{After: own, Conditions: []Condition{{Node: node, Negated: negated}}}, depth-1)
		}
	}
	grow(Branch{After: None}, 3)
	return s
}

func (s sample) solver(ctx context.Context) (*Solver, error) {
	static := Static{Tree: &s.Tree.Tree, Numbers: map[int]int{}}
	for _, node := range s.Reads() {
		static.Numbers[node] = node
	}
	return NewSolver(ctx, s.Model, static, s.scope, faulttree.LongRun)
}

// values returns that of every node, given the events that have occurred as bits.
func (s sample) values(state int) []bool {
	values := make([]bool, s.Tree.Nodes())
	for node := range values {
		if node < len(s.chances) {
			values[node] = state>>node&1 == 1
		} else {
			values[node] = s.Tree.Gates[node-len(s.chances)].Holds(func(input int) bool { return values[input] })
		}
	}
	return values
}

func (s sample) takes(branch int, values []bool) bool {
	return !slices.ContainsFunc(s.Path(branch), func(b int) bool {
		isUnmet := func(c Condition) bool { return values[c.Node] == c.Negated }
		return slices.ContainsFunc(s.Branches[b].Conditions, isUnmet)
	})
}

// bruteForce visits every state, and for a hazard every change of state. It is nil if the hazard is certain.
func (s sample) bruteForce() []float64 {
	frequencies := make([]float64, len(s.Branches))
	add := func(rate float64, values []bool) {
		for b := range frequencies {
			if s.takes(b, values) {
				frequencies[b] += rate
			}
		}
	}
	top, working := s.Initiators[0].Top, 0.0
	for state := range 1 << len(s.chances) {
		p := 1.0
		for event, chance := range s.chances {
			p *= []float64{1 - chance, chance}[state>>event&1]
		}
		if top == None {
			add(p*s.scope.Crisp(s.Initiators[0].Frequency), s.values(state))
			working = 1
			continue
		}
		if s.values(state)[top] {
			continue
		}
		working += p
		for event := range s.chances {
			if after := s.values(state ^ 1<<event); after[top] {
				add(p*[]float64{s.failures[event], s.repairs[event]}[state>>event&1], after)
			}
		}
	}
	if working == 0 {
		return nil
	}
	for b := range frequencies {
		frequencies[b] /= working
	}
	return frequencies
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-11*math.Abs(want)+1e-15 }

func TestFrequenciesAndEffectsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(600) {
		s := randomModel(rand.New(rand.NewPCG(seed, 1)), seed%2 == 1)
		solver, err := s.solver(t.Context())
		if err != nil {
			t.Fatal(seed, err)
		}
		want := s.bruteForce()
		got, err := solver.At(solver.Crisp())
		if want == nil && err != nil {
			continue
		}
		if err != nil || !slices.EqualFunc(got.Frequencies, want, near) {
			t.Fatalf("seed %d: got %v, want %v; %v", seed, got, want, err)
		}
		sum := Sum{Ends: s.Ends()[:2]}
		_, effects, _, err := solver.Effects(sum)
		for i := 0; i < len(effects) && err == nil; i++ {
			var event int
			_, _ = fmt.Sscanf(effects[i].Name, "e%d", &event)
			spared := s
			spared.chances, spared.failures = slices.Clone(s.chances), slices.Clone(s.failures)
			spared.chances[event], spared.failures[event] = 0, 0
			if want := sum.Of(&Solution{Frequencies: spared.bruteForce()}); !near(effects[i].Working, want) {
				t.Errorf("seed %d: without %s it is %v, want %v", seed, effects[i].Name, effects[i].Working, want)
			}
		}
	}
}

func TestCutSetsAreTheLeastStatesThatTakeAPath(t *testing.T) {
	for seed := range uint64(300) {
		s := randomModel(rand.New(rand.NewPCG(seed, 2)), false)
		solver, _ := s.solver(t.Context())
		end := s.Ends()[len(s.Ends())-1]
		certain := 0
		for event, chance := range s.chances {
			if chance == 1 {
				certain |= 1 << event
			}
		}
		want := map[string]float64{}
		var least []int
		for state := range 1 << len(s.chances) {
			var names []string
			frequency := 0.6
			for event, chance := range s.chances {
				if state>>event&1 == 1 {
					names = append(names, fmt.Sprint("e", event))
					frequency *= chance
				}
			}
			holdsOne := slices.ContainsFunc(least, func(set int) bool { return set&^state == 0 })
			if frequency > 0 && state&certain == 0 && !holdsOne && s.takes(end, s.values(state|certain)) {
				least = append(least, state)
				want[strings.Join(names, " ")] = frequency
			}
		}
		_, sets, err := solver.CutSets([]int{end}, Listing{Rows: 1000})
		isWrong := func(set CutSet) bool { return !near(set.Frequency, want[strings.Join(set.Events, " ")]) }
		if err != nil || len(sets) != len(want) || slices.ContainsFunc(sets, isWrong) {
			t.Fatalf("seed %d: got %v, want %v; %v", seed, sets, want, err)
		}
	}
}

func TestTheFuzzyRangeOfARiskHoldsEveryPointAndIsAttained(t *testing.T) {
	const points = 40
	for seed := range uint64(60) {
		s := randomModel(rand.New(rand.NewPCG(seed, 3)), false)
		solver, _ := s.solver(t.Context())
		objective, isProven := solver.Objective(Sum{Ends: s.Ends(), Weighted: true})
		cut, err := fuzzy.NewRanger(solver.Inputs(), objective).Cut(t.Context(), 0)
		if err != nil || !isProven {
			t.Fatal(seed, err)
		}
		low, high := math.Inf(1), 0.0
		for i := range (points + 1) * (points + 1) {
			x := []float64{0.1 + 0.8*float64(i%(points+1))/points, 0.2 + 0.3*float64(i/(points+1))/points}
			risk, _ := objective.Value(x)
			low, high = min(low, risk), max(high, risk)
		}
		if cut.Low > low*(1+1e-6) || cut.High < high*(1-1e-6) || cut.Low < low*0.99 || cut.High > high*1.01 {
			t.Errorf("seed %d: the range is %v, and a grid finds %v to %v", seed, cut, low, high)
		}
	}
}

func Example() {
	// Both barriers need the power, so the second is likelier to fail once the first has.
	scope := expr.NewScope(nil)
	event := func(name, probability string) faulttree.Event {
		return faulttree.Event{Name: name, Law: faulttree.Fixed, Args: []*expr.Formula{formula(scope, probability)}}
	}
	tree := &faulttree.Tree{
		Events: []faulttree.Event{event("power", "0.01"), event("alarm", "0.1"), event("pump", "0.1")},
		Gates: []faulttree.Gate{
			{Logic: faulttree.Or, Inputs: []int{0, 1}}, {Logic: faulttree.Or, Inputs: []int{0, 2}},
		},
	}
	m := &Model{
		Initiators: []Initiator{{Name: "fire", Top: None}},
		Branches: []Branch{
			{After: None},
			{After: 0, Conditions: []Condition{{Node: 3}}},
			{After: 1, Conditions: []Condition{{Node: 4}}, End: &End{Sequence: "both fail"}},
		},
	}
	s, _ := NewSolver(context.Background(), m, Static{tree, map[int]int{3: 3, 4: 4}}, scope, faulttree.LongRun)
	solution, _ := s.At(s.Crisp())
	fmt.Printf("%.4f, and not %.4f\n", solution.Probabilities[2], math.Pow(solution.Probabilities[1], 2))
	// Output: 0.0199, and not 0.0119
}
