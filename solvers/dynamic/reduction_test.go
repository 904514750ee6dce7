package dynamic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"ramify/solvers/delay"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
	"ramify/solvers/markov"
)

var noParameters = expr.NewScope(nil)

func number(x float64) *expr.Formula {
	f, _ := noParameters.Formula(fmt.Sprint(x))
	return f
}

// randomTree has few distinct rates, so that twins occur, and gates of every memoryless kind in any position.
func randomTree(random *rand.Rand, repairs bool) *Tree {
	t := &Tree{}
	const events = 6
	for i := range events {
		e := faulttree.Event{Name: fmt.Sprint("E", i), Law: faulttree.Exponential}
		e.Args = []*expr.Formula{number([]float64{0.5, 1}[random.IntN(2)])}
		trait := Trait{Dormancy: number([]float64{0, 0.5, 1, 2}[random.IntN(4)])}
		draw := random.IntN(6)
		if draw == 0 {
			e.Law = faulttree.Fixed
			e.Args = []*expr.Formula{number(0.25)}
			trait = Trait{}
		} else if draw == 1 && repairs {
			e.Law = faulttree.Repairable
			e.Args = append(e.Args, number(2))
		}
		if draw == 2 {
			e.Law = faulttree.Phased
			trait.Phases = 2
			trait.SeenAfter = random.IntN(3)
			e.Args = append(e.Args, number(2), number(float64(trait.SeenAfter)))
		}
		t.Events = append(t.Events, e)
		t.Traits = append(t.Traits, trait)
	}
	add := func(role Role, g faulttree.Gate) {
		g.Name = fmt.Sprint("G", len(t.Gates))
		t.Gates = append(t.Gates, g)
		t.Roles = append(t.Roles, role)
	}
	var primaries []int
	for range 5 {
		inputs := random.Perm(t.Nodes())[:2+random.IntN(2)]
		if last := t.Nodes() - 1; !slices.Contains(inputs, last) && random.IntN(2) == 0 {
			inputs[1] = last
		}
		kind := []Kind{Static, Static, PriorityAnd, PriorityOr, Spare, Spare}[random.IntN(6)]
		if kind == Spare && slices.Contains(primaries, inputs[0]) {
			kind = Static
		} else if kind == Spare {
			primaries = append(primaries, inputs[0])
		}
		g := faulttree.Gate{Inputs: inputs}
		if kind == Static {
			g.Logic = faulttree.Logic(random.IntN(3))
			g.K = 2
			g.Negated = repairs && random.IntN(6) == 0
		}
		add(Role{Kind: kind}, g)
	}
	valued := t.Nodes()
	order := random.Perm(events)
	if trigger := random.IntN(valued); random.IntN(2) == 0 && !slices.Contains(order[:2], trigger) {
		add(Role{Kind: Dependency, Probability: number([]float64{1, 0.5}[random.IntN(2)])},
			faulttree.Gate{Inputs: []int{trigger, order[0], order[1]}})
	}
	if random.IntN(3) == 0 {
		add(Role{Kind: Sequence + Kind(random.IntN(2))}, faulttree.Gate{Inputs: random.Perm(valued)[:2]})
	}
	if repairs && random.IntN(2) == 0 {
		addInspection(t, random.Perm(events)[:4])
	}
	return t
}

// addInspection has one look at those of some events that can be renewed.
func addInspection(t *Tree, events []int) {
	events = slices.DeleteFunc(events, func(event int) bool {
		return t.Events[event].Law != faulttree.Exponential && t.Events[event].Law != faulttree.Phased
	})
	if len(events) > 0 {
		t.Gates = append(t.Gates, faulttree.Gate{Name: "Inspection", Inputs: events})
		t.Roles = append(t.Roles, Role{
			Kind: Inspection, Interval: delay.Erlang, arguments: &[]*expr.Formula{number(2), number(3)},
		})
	}
}

// twinTree has a voting gate over copies of one random branch, which share an event.
func twinTree(random *rand.Rand, copies int) *Tree {
	const own = 3
	t := &Tree{}
	model := randomTree(random, true)
	for i := range 1 + own*copies {
		like := (i + own - 1) % own
		if i == 0 {
			like = own
		}
		e := model.Events[like]
		e.Name = fmt.Sprint("E", i)
		t.Events = append(t.Events, e)
		t.Traits = append(t.Traits, model.Traits[like])
	}
	add := func(kind Kind, logic faulttree.Logic, inputs ...int) int {
		t.Gates = append(t.Gates, faulttree.Gate{Name: fmt.Sprint("G", t.Nodes()), Logic: logic, K: 2, Inputs: inputs})
		t.Roles = append(t.Roles, Role{Kind: kind})
		return t.Nodes() - 1
	}
	kinds := []Kind{Static, PriorityAnd, PriorityOr, Spare}
	lower, upper := kinds[random.IntN(4)], kinds[random.IntN(4)]
	var branches []int
	for i := range copies {
		first := 1 + own*i
		supply := add(Static, faulttree.Or, first+2, 0)
		branches = append(branches, add(upper, faulttree.And, add(lower, faulttree.And, first, first+1), supply))
	}
	add(Static, []faulttree.Logic{faulttree.And, faulttree.Or, faulttree.AtLeast}[random.IntN(3)], branches...)
	if random.IntN(2) == 0 {
		addInspection(t, random.Perm(len(t.Events)))
	}
	return t
}

func TestBranchesThatAreAlikeAreSwappedWithNoChangeInTheAnswer(t *testing.T) {
	for seed := range uint64(120) {
		tree := twinTree(rand.New(rand.NewPCG(seed, 2)), 2)
		top := len(tree.Events) + 6
		if twins := newMachine(tree, []int{top}, nil, false).twins; len(twins[len(twins)-1][0]) != 6 {
			t.Fatalf("seed %d: the twins are %v", seed, twins)
		}
		whole, _ := unreduced(t, tree, top, false)
		if got, want := reducedAt(t, tree, top, 1.5), probabilityAt(t, whole, 1.5); math.Abs(got-want) > 1e-11 {
			t.Fatalf("seed %d: the top has the probability %v, and unreduced %v", seed, got, want)
		}
	}
}

func TestNodesThatAreAlikeHaveOneProbability(t *testing.T) {
	pairs := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 4))
		tree := randomTree(random, seed%2 == 0)
		if seed%5 == 0 {
			tree = twinTree(random, 2)
		} else if last := tree.Nodes() - 1; tree.Kind(last) == Dependency {
			tree.Roles[len(tree.Roles)-1].Probability = nil
			tree.Events[tree.Inputs(last)[1]].Args[0] = number(0)
		}
		for node, other := range tree.Alike(nil) {
			if node == other {
				continue
			}
			pairs++
			if a, b := reducedAt(t, tree, node, 1.5), reducedAt(t, tree, other, 1.5); math.Abs(a-b) > 1e-11 {
				t.Fatalf("seed %d: %s has %v, and %s has %v", seed, tree.Name(node), a, tree.Name(other), b)
			}
		}
	}
	if pairs < 100 {
		t.Errorf("only %d pairs were alike", pairs)
	}
}

func TestTheLikeliestStatesComeWithinTheirBoundOfTheWholeChain(t *testing.T) {
	bounded := 0
	for seed := range uint64(30) {
		tree := twinTree(rand.New(rand.NewPCG(seed, 3)), 3)
		const horizon = 0.02
		q := request{outputs: []int{len(tree.Events) + 9}, limit: 1e6, absorbing: seed%2 == 0}
		whole, err := tree.explore(t.Context(), q)
		if err != nil {
			t.Fatal(err)
		}
		q.horizon = horizon
		q.limit = whole.States() * 3 / 4
		part, err := tree.explore(t.Context(), q)
		if err != nil {
			continue // The bound was too wide to be offered.
		}
		bounded++
		got, want := probabilityAt(t, part, horizon), probabilityAt(t, whole, horizon)
		if math.Abs(got-want) > part.lost+1e-13*want {
			t.Errorf("seed %d: %v is not within %v of %v", seed, got, part.lost, want)
		}
	}
	if bounded < 10 {
		t.Errorf("only %d trees were bounded", bounded)
	}
}

// unreduced returns the chain of the whole tree with every state kept apart, and the states in which a node is true.
func unreduced(t *testing.T, tree *Tree, node int, absorbing bool) (*space, []bool) {
	t.Helper()
	s, err := tree.explore(t.Context(), request{
		outputs:   []int{node},
		limit:     1e6,
		absorbing: absorbing,
		unreduced: true,
	})
	if err != nil {
		t.Fatal(err)
	}
	holds := make([]bool, len(s.outcomes))
	for state, own := range s.outcomes {
		holds[state] = own != 0
	}
	return s, holds
}

func probabilityAt(t *testing.T, s *space, time float64) float64 {
	t.Helper()
	groups, _ := grouped(s.outcomes, []outcome{0, 1})
	samples, _, err := s.Transient(t.Context(), []float64{time}, markov.Groups(groups, 2))
	if err != nil {
		t.Fatal(err)
	}
	return samples[0].Value[1]
}

// reducedAt goes the way of an analysis: what bears on the node, in independent parts, each with its states merged.
func reducedAt(t *testing.T, tree *Tree, node int, time float64) float64 {
	t.Helper()
	behind, tops := tree.Behind(node)
	reduced, err := behind.Reduce(t.Context(), tops, nil, Options{Limit: 1e6, Horizon: time * float64(node%2)})
	if err != nil {
		t.Fatal(err)
	}
	solver, err := faulttree.NewSolver(t.Context(), reduced.Static, noParameters)
	if err != nil {
		t.Fatal(err)
	}
	p, err := solver.Node(reduced.Static.Find(tree.Name(node)), time).Value(nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestEveryReductionKeepsEveryNodeOfTheUnreducedChain(t *testing.T) {
	for seed := range uint64(600) {
		tree := randomTree(rand.New(rand.NewPCG(seed, 1)), seed%2 == 0)
		for node := range tree.Nodes() {
			if tree.Kind(node).Constrains() {
				continue
			}
			whole, _ := unreduced(t, tree, node, false)
			if got, want := reducedAt(t, tree, node, 1.5), probabilityAt(t, whole, 1.5); math.Abs(got-want) > 1e-11 {
				t.Fatalf("seed %d: %s has the probability %v, and unreduced %v", seed, tree.Name(node), got, want)
			}
			whole, holds := unreduced(t, tree, node, true)
			want, _, _ := whole.MeanTimeTo(t.Context(), holds)
			got, _, err := tree.MeanTime(t.Context(), node, nil, Options{Limit: 1e6})
			if err != nil || got != want && !(math.Abs(got-want) <= 1e-9*got) {
				t.Fatalf("seed %d: %s has the mean time %v, and unreduced %v (%v)", seed, tree.Name(node), got, want,
					err)
			}
		}
	}
}
