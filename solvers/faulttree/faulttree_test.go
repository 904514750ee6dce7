package faulttree

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	rules "gonum.org/v1/gonum/integrate"

	"gonum.org/v1/gonum/floats/scalar"

	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
	"ramify/solvers/internal/bdd"
)

var noParameters = expr.NewScope(nil)

func event(scope *expr.Scope, law Law, args ...string) Event {
	e := Event{Name: "E", Law: law}
	for _, arg := range args {
		formula, err := scope.Formula(arg)
		if err != nil {
			panic(err)
		}
		e.Args = append(e.Args, formula)
	}
	return e
}

func solverOf(t *testing.T, tree *Tree, scope *expr.Scope) *Solver {
	t.Helper()
	s, err := NewSolver(t.Context(), tree, scope)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func near(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !scalar.EqualWithinRel(got, want, share) {
		t.Errorf("%s is %.15g, want %.15g", what, got, want)
	}
}

func Example() {
	scope := expr.NewScope([]expr.Definition{{Name: "lambda", Text: "1e-4", Scale: 1}})
	rate, _ := scope.Formula("lambda")
	channel := Event{Law: Exponential, Args: []*expr.Formula{rate}}
	tree := &Tree{
		Events: []Event{channel, channel, channel},
		Gates:  []Gate{{Name: "2oo3", Logic: AtLeast, K: 2, Inputs: []int{0, 1, 2}}},
	}
	s, _ := NewSolver(context.Background(), tree, scope)
	p, _ := s.Node(tree.Find("2oo3"), 1000).Value(s.Crisp())
	fmt.Printf("%.5f\n", p)
	// Output: 0.02544
}

func TestLawsAgainstTheirFormulas(t *testing.T) {
	periodic := event(noParameters, Periodic, "1e-3", "100")
	periodic.First = 30
	for name, c := range map[string]struct {
		event      Event
		time, want float64
	}{
		"never":                   {event(noParameters, Never), 10, 0},
		"fixed":                   {event(noParameters, Fixed, "0.25"), LongRun, 0.25},
		"exponential":             {event(noParameters, Exponential, "1e-3"), 500, 1 - math.Exp(-0.5)},
		"exponential, tiny":       {event(noParameters, Exponential, "1e-20"), 3, 3e-20},
		"exponential, never":      {event(noParameters, Exponential, "0"), LongRun, 0},
		"repairable":              {event(noParameters, Repairable, "0.1", "0.4"), 2, 0.2 * (1 - math.Exp(-1))},
		"repairable, long run":    {event(noParameters, Repairable, "1e-9", "1"), LongRun, 1e-9 / (1 + 1e-9)},
		"weibull":                 {event(noParameters, Weibull, "2", "100"), 50, 1 - math.Exp(-0.25)},
		"tested":                  {event(noParameters, Tested, "1e-3", "100"), 250, 1 - math.Exp(-0.05)},
		"tested, at a test":       {event(noParameters, Tested, "1e-3", "0.1"), 0.3, 0},
		"tested, long run":        {event(noParameters, Tested, "1e-3", "100"), LongRun, 1 + math.Expm1(-0.1)/0.1},
		"periodic, at a test":     {periodic, 130, 1 - math.Exp(-0.1)},
		"periodic, before a test": {periodic, 20, 1 - math.Exp(-0.02)},
	} {
		s := solverOf(t, &Tree{Events: []Event{c.event}}, noParameters)
		got, err := s.Node(0, c.time).Value(nil)
		if err != nil {
			t.Fatal(name, err)
		}
		near(t, name, got, c.want, 1e-10)
	}
}

func TestMeansAgainstTheirFormulas(t *testing.T) {
	both := func(e Event) Curves {
		tree := &Tree{Events: []Event{e, e}, Gates: []Gate{{Logic: And, Inputs: []int{0, 1}}}}
		return solverOf(t, tree, noParameters).Curves([]int{2})
	}
	// Two that are tested together give (λτ)²/3, and not the square of λτ/2.
	tested, _ := both(event(noParameters, Tested, "1e-9", "1000")).At([]float64{LongRun})
	near(t, "the long run of a tested pair", tested[0][0], 1e-12/3, 1e-5)

	pair := both(event(noParameters, Exponential, "0.01"))
	mttf, _ := pair.MeanTime()
	near(t, "the MTTF of a pair", mttf.Areas[0], 150, 1e-9)
	mean, _ := pair.Mean(100, nil, 14)
	near(t, "the mean of a pair", mean.Areas[0], 1-2*(1-math.Exp(-1))+(1-math.Exp(-2))/2, 1e-9)
	// With no repair, the expected number of failures is the probability of one.
	frequency, _ := pair.MeanFrequency(100)
	near(t, "the failures of a pair", 100*frequency.Areas[0], math.Pow(1-math.Exp(-1), 2), 1e-9)
}

// The rates run from where the short rules serve every stretch to where they are not tried.
func TestTheMeanOverACycleAgainstSimpsonsRule(t *testing.T) {
	for _, rate := range []float64{1e-9, 1e-6, 1e-5, 1e-4, 4e-4, 1e-2} {
		often := event(noParameters, Tested, fmt.Sprint(rate), "100")
		seldom := event(noParameters, Tested, fmt.Sprint(rate), "300")
		tree := &Tree{Events: []Event{often, seldom}, Gates: []Gate{{Logic: And, Inputs: []int{0, 1}}}}
		got, err := solverOf(t, tree, noParameters).Node(2, LongRun).Value(nil)
		if err != nil {
			t.Fatal(err)
		}
		times := floats.Span(make([]float64, 4001), 0, 100)
		sums := make([]float64, len(times))
		for i, age := range times {
			for stretch := range 3 {
				sums[i] += math.Expm1(-rate*age) * math.Expm1(-rate*(age+100*float64(stretch)))
			}
		}
		near(t, fmt.Sprint("the mean at the rate ", rate), got, rules.Simpsons(times, sums)/300, AverageTolerance)
	}
}

// randomTree has repeated events, and negations unless it is to be coherent.
func randomTree(random *rand.Rand, events, gates int, coherent bool) (*Tree, []float64) {
	tree := &Tree{}
	var chances []float64
	for range events {
		chances = append(chances, math.Pow(random.Float64(), 3))
		tree.Events = append(tree.Events, event(noParameters, Fixed, fmt.Sprint(chances[len(chances)-1])))
	}
	for range gates {
		g := Gate{Logic: Logic(random.IntN(3)), Inputs: random.Perm(tree.Nodes())[:2+random.IntN(3)]}
		g.Inputs[0] = tree.Nodes() - 1
		g.Inputs = slices.Compact(slices.Sorted(slices.Values(g.Inputs)))
		g.K = 1 + random.IntN(len(g.Inputs))
		if !coherent {
			g.Negated = random.IntN(4) == 0
			if len(g.Inputs) == 2 && random.IntN(2) == 0 {
				g.Logic = Xor
			}
		}
		tree.Gates = append(tree.Gates, g)
	}
	return tree, chances
}

// occurs evaluates the last gate with the events in a bit set failed.
func occurs(tree *Tree, failed uint) bool {
	values := make([]bool, 0, tree.Nodes())
	for i := range tree.Events {
		values = append(values, failed>>i&1 == 1)
	}
	for _, g := range tree.Gates {
		count := 0
		for _, input := range g.Inputs {
			if values[input] {
				count++
			}
		}
		rules := [...]bool{And: count == len(g.Inputs), Or: count > 0, AtLeast: count >= g.K, Xor: count == 1}
		values = append(values, rules[g.Logic] != g.Negated)
	}
	return values[len(values)-1]
}

func bruteForce(tree *Tree, chances []float64) (sum float64) {
	for failed := range uint(1) << len(chances) {
		if !occurs(tree, failed) {
			continue
		}
		product := 1.0
		for i, p := range chances {
			if failed>>i&1 == 0 {
				p = 1 - p
			}
			product *= p
		}
		sum += product
	}
	return sum
}

func TestProbabilityAndImportanceAgainstBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		tree, chances := randomTree(rand.New(rand.NewPCG(seed, 1)), 8, 9, seed%2 == 0)
		top, effects, err := solverOf(t, tree, noParameters).Effects(tree.Nodes()-1, 0)
		if err != nil {
			t.Fatal(err)
		}
		near(t, fmt.Sprint("the top of seed ", seed), top, bruteForce(tree, chances), 1e-11)
		for i, effect := range effects {
			pinned := slices.Clone(chances)
			pinned[i] = 1
			failed := bruteForce(tree, pinned)
			pinned[i] = 0
			if want := failed - bruteForce(tree, pinned); math.Abs(effect.Slope-want) > 1e-13 {
				t.Errorf("seed %d: Birnbaum's measure of event %d is %g, want %g", seed, i, effect.Slope, want)
			}
			if seed%2 == 0 && effect.Slope < 0 {
				t.Errorf("seed %d: a coherent tree falls with event %d", seed, i)
			}
		}
	}
}

func TestCutSetsAgainstBruteForce(t *testing.T) {
	for seed := range uint64(40) {
		tree, _ := randomTree(rand.New(rand.NewPCG(seed, 2)), 8, 9, true)
		want := make([]float64, len(tree.Events)+1)
		for failed := range uint(1) << len(tree.Events) {
			minimal := occurs(tree, failed)
			for i := range tree.Events {
				minimal = minimal && (failed>>i&1 == 0 || !occurs(tree, failed&^(1<<i)))
			}
			if minimal {
				want[bits.OnesCount(failed)]++
			}
		}
		sets, _ := solverOf(t, tree, noParameters).CutSets(tree.Nodes() - 1)
		got, _ := sets.Orders(t.Context())
		got = append(got, make([]float64, len(want))...)[:len(want)]
		if !slices.Equal(got, want) {
			t.Errorf("seed %d: the counts by order are %v, want %v", seed, got, want)
		}
	}
}

func TestBoundsHoldTheValue(t *testing.T) {
	for seed := range uint64(4) {
		tree, chances := randomTree(rand.New(rand.NewPCG(seed, 3)), 12, 30, seed%2 == 0)
		tree.NodeLimit = 100
		top := tree.Nodes() - 1
		lower, upper, err := Bounds(t.Context(), tree, noParameters, top, 0)
		if err != nil {
			t.Fatal(err)
		}
		low, _ := lower.Node(top, 0).Value(nil)
		high, _ := upper.Node(top, 0).Value(nil)
		if want := bruteForce(tree, chances); low > want*(1+1e-12) || high < want*(1-1e-12) {
			t.Errorf("seed %d: %g is not between %g and %g", seed, want, low, high)
		}
	}
}

// Each law that can enclose itself must hold every value in a box of its arguments.
func TestEnclosuresHoldEveryValueInTheirBox(t *testing.T) {
	scope := expr.NewScope([]expr.Definition{
		{Name: "a", Text: "interval(0.2, 0.9)", Scale: 1},
		{Name: "b", Text: "interval(0.7, 1.3)", Scale: 1},
	})
	random := rand.New(rand.NewPCG(4, 4))
	for law := Fixed; law < Law(len(laws)); law++ {
		if laws[law].enclose == nil {
			continue
		}
		e := event(scope, law, []string{"a", "b"}[:min(len(law.Arguments()), 2)]...)
		s := solverOf(t, &Tree{Events: []Event{e}}, scope)
		_, inputs := s.Inputs()
		for _, time := range []float64{0.5, 1, 3.7} {
			enclosure := s.encloseEvent(0, s.binding.Over(fuzzy.Box(inputs, 0)), time).Value
			for range 50 {
				x := []float64{0.2 + 0.7*random.Float64(), 0.7 + 0.6*random.Float64()}[:len(inputs)]
				if p, _ := s.Node(0, time).Value(x); p < enclosure.Low || p > enclosure.High {
					t.Fatalf("%s at %v and time %v is %v, outside %v", laws[law].name, x, time, p, enclosure)
				}
			}
		}
	}
}

func TestACacheBuildsEachDiagramOnceAndOnlyForItsOwnContexts(t *testing.T) {
	builds := 0
	build := func() (*bdd.Diagram, error) {
		builds++
		return nil, &TooLarge{}
	}
	ctx := WithCache(t.Context(), NewCache())
	for _, c := range []struct {
		ctx  context.Context
		key  string
		want int
	}{
		{ctx, "a", 1}, {ctx, "a", 1}, {ctx, "b", 2}, {WithCache(ctx, NewCache()), "a", 2},
		{WithCache(t.Context(), NewCache()), "a", 3}, {t.Context(), "a", 4},
	} {
		if _, err := cached(c.ctx, c.key, build); builds != c.want || err == nil {
			t.Fatalf("there were %d builds, want %d, and the error %v", builds, c.want, err)
		}
	}
}
