package faulttree

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"ramify/solvers/expr"
)

func eventOf(t testing.TB, scope *expr.Scope, law Law, args ...float64) Event {
	e := Event{Law: law}
	for i, x := range args {
		f, err := scope.Formula(fmt.Sprint(x))
		if err != nil {
			t.Fatal(err)
		}
		if law.IsTested() && i == firstArgumentOfTests {
			e.First = x
		}
		if law != Periodic || i != firstArgumentOfTests {
			e.Args = append(e.Args, f)
		}
	}
	return e
}

// withRandomGates puts gates of every logic over some events, and names all the nodes.
func withRandomGates(random *rand.Rand, events []Event) *Tree {
	tree := &Tree{Events: events}
	for i := range events {
		events[i].Name = fmt.Sprint("E", i)
	}
	for i := range 5 {
		g := Gate{Name: fmt.Sprint("G", i), Logic: Logic(random.IntN(4)), Negated: random.IntN(4) == 0, K: 2}
		g.Inputs = random.Perm(tree.Nodes())[:3]
		if i > 0 && !slices.Contains(g.Inputs[:2], tree.Nodes()-1) {
			g.Inputs = []int{tree.Nodes() - 1, g.Inputs[0], g.Inputs[1]}
		}
		if g.Logic == Xor {
			g.Inputs = g.Inputs[:2]
		}
		tree.Gates = append(tree.Gates, g)
	}
	return tree
}

// truthOf evaluates every node, with the events whose numbers are the bits of failed.
func truthOf(tree *Tree, failed int) []bool {
	values := make([]bool, tree.Nodes())
	for event := range tree.Events {
		values[event] = failed>>event&1 == 1
	}
	for i, g := range tree.Gates {
		count := 0
		for _, input := range g.Inputs {
			if values[input] {
				count++
			}
		}
		holds := [...]bool{And: count == len(g.Inputs), Or: count > 0, AtLeast: count >= g.K, Xor: count == 1}
		values[len(tree.Events)+i] = holds[g.Logic] != g.Negated
	}
	return values
}

func curvesOf(t testing.TB, tree *Tree, scope *expr.Scope, nodes ...int) Curves {
	s, err := NewSolver(t.Context(), tree, scope)
	if err != nil {
		t.Fatal(err)
	}
	return s.Curves(nodes)
}

func agrees(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want)+1e-25
}

func TestFrequenciesAreTheFlowOfTheJointChain(t *testing.T) {
	const events, time = 6, 0.7
	scope := noParameters
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		var own []Event
		var rates [events][2]float64
		for i := range rates {
			rates[i] = [2]float64{math.Pow(10, -4*random.Float64()), 0.5 + random.Float64()}
			own = append(own, eventOf(t, scope, Repairable, rates[i][:]...))
			own[i].Enabler = random.IntN(6) == 0
		}
		tree := withRandomGates(random, own)
		top := tree.Nodes() - 1
		want := make([]float64, tree.Nodes())
		byEvent := map[string]float64{}
		for state := range 1 << events {
			p := 1.0
			for i, r := range rates {
				c := repairableChance(r, time)
				p *= [2]float64{c.False, c.True}[state>>i&1]
			}
			for i, r := range rates {
				before, after := truthOf(tree, state), truthOf(tree, state^1<<i)
				for node := range want {
					if !own[i].Enabler && !before[node] && after[node] {
						want[node] += p * r[state>>i&1]
					}
				}
				if !own[i].Enabler && !before[top] && after[top] {
					byEvent[own[i].Name] += p * r[state>>i&1]
				}
			}
		}
		nodes := random.Perm(tree.Nodes())
		readings, err := curvesOf(t, tree, scope, nodes...).Readings(time)
		contributions, failure := curvesOf(t, tree, scope, top).Contributions(time)
		if err != nil || failure != nil {
			t.Fatal(err, failure)
		}
		for i, node := range nodes {
			if !agrees(readings[i].Frequency, want[node], 1e-12) {
				t.Errorf("seed %d: %s has %v, want %v", seed, tree.Name(node), readings[i].Frequency, want[node])
			}
		}
		for _, c := range contributions {
			if !agrees(c.Frequency, byEvent[c.Name], 1e-12) {
				t.Errorf("seed %d: %s brings %v, want %v", seed, c.Name, c.Frequency, byEvent[c.Name])
			}
		}
	}
}

// simulated is one event of a simulation: a unit with tests at whole times, which last no time or half a unit.
type simulated struct {
	regime
	law                      Law
	failed, inRepair, tested bool
}

func (u *simulated) isDown() bool { return u.failed || u.tested && u.regime[availableArgument] == 0 }

func (u *simulated) rate() float64 {
	switch {
	case u.inRepair:
		return u.regime[repairArgument]
	case u.failed:
		return 0
	case u.tested:
		return u.regime[testRateArgument]
	}
	return u.regime[rateArgument]
}

func (u *simulated) change(random *rand.Rand) {
	u.failed = !u.inRepair || random.Float64() < u.regime[badRepairArgument]
	u.inRepair = u.law == Repairable && u.failed
}

func (u *simulated) tick(random *rand.Rand, time float64) {
	age := math.Mod(time-u.regime[firstArgumentOfTests], u.regime[intervalArgument])
	if u.law == Repairable || time < u.regime[firstArgumentOfTests] {
		return
	}
	if age == 0 && !u.inRepair {
		u.tested = true
		u.failed = u.failed || random.Float64() < u.regime[testFailureArgument]
	}
	if age == u.regime[durationArgument] && u.tested {
		u.tested = false
		u.failed = u.failed && u.law != Periodic
		u.inRepair = u.failed && random.Float64() < u.regime[coverageArgument]
	}
}

// simulate counts how often the top turns true before end.
func simulate(random *rand.Rand, tree *Tree, units []simulated, end float64) (rises float64) {
	top := func() bool {
		failed := 0
		for i := range units {
			if units[i].isDown() {
				failed |= 1 << i
			}
		}
		return truthOf(tree, failed)[tree.Nodes()-1]
	}
	was := top()
	look := func() {
		is := top()
		if is && !was {
			rises++
		}
		was = is
	}
	for tick := 0.0; tick < end; tick += 0.5 {
		for i := range units {
			units[i].tick(random, tick)
		}
		look()
		for left := 0.5; ; {
			first, soonest := -1, left
			for i := range units {
				if wait := random.ExpFloat64() / units[i].rate(); wait < soonest {
					first, soonest = i, wait
				}
			}
			if first < 0 {
				break
			}
			left -= soonest
			units[first].change(random)
			look()
		}
	}
	return rises
}

func TestMeanFrequenciesAgreeWithASimulation(t *testing.T) {
	const runs, mission, longMission = 4000, 6, 300
	scope := noParameters
	for seed := range uint64(16) {
		random := rand.New(rand.NewPCG(seed, 2))
		var events []Event
		var units []simulated
		for _, law := range []Law{Repairable, Periodic, Periodic, Repaired, ProofTested} {
			rate := 0.1 + 0.5*random.Float64()
			r := regime{rate, float64(1 + random.IntN(3)), float64(random.IntN(3)), 2, 0, 1, 0, 0, 1, 0}
			args := r[:len(law.Arguments())]
			if law == Repairable {
				args = []float64{rate, r[repairArgument]}
			} else if law == ProofTested {
				copy(r[durationArgument:], []float64{0.5, 0.8, 0.7, 0.2, float64(seed % 2), 0.1})
			}
			events = append(events, eventOf(t, scope, law, args...))
			units = append(units, simulated{regime: r, law: law})
		}
		tree := withRandomGates(random, events)
		curves := curvesOf(t, tree, scope, tree.Nodes()-1)
		mean, err := curves.MeanFrequency(mission)
		longRun, failure := curves.Readings(LongRun)
		if err != nil || failure != nil {
			t.Fatal(err, failure)
		}
		for _, c := range []struct {
			end, runs, solved float64
		}{{mission, runs, mean.Areas[0]}, {longMission, runs / 50, longRun[0].Frequency}} {
			var samples []float64
			for range int(c.runs) {
				samples = append(samples, simulate(random, tree, slices.Clone(units), c.end)/c.end)
			}
			got, deviation := stat.MeanStdDev(samples, nil)
			// A long mission still differs from the long run by about one rise.
			allowed := 4*deviation/math.Sqrt(c.runs) + 1e-12 + math.Floor(c.end/longMission)/c.end
			if math.Abs(got-c.solved) > allowed {
				t.Errorf("seed %d, over %v: simulated %v ± %v, solved %v", seed, c.end, got, allowed, c.solved)
			}
		}
	}
}

func TestFrequenciesInClosedForm(t *testing.T) {
	scope := noParameters
	const rate, interval = 1e-3, 100.0
	tested := eventOf(t, scope, Tested, rate, interval)
	foundFailed := -math.Expm1(-rate * interval)
	staggered := eventOf(t, scope, Periodic, rate, interval, 20)
	staggered.Staggered = []float64{interval / 2}
	for name, c := range map[string]struct {
		events []Event
		gate   Gate
		want   float64
	}{
		"once in each interval at most": {[]Event{tested}, Gate{}, foundFailed / interval},
		"a renewal under a negation":    {[]Event{tested}, Gate{Negated: true}, foundFailed / interval},
		"tests of two members":          {[]Event{staggered}, Gate{}, -math.Expm1(-rate*interval/2) / (interval / 2)},
		"a demand on a barrier": {
			[]Event{tested, eventOf(t, scope, Frequency, 2)}, Gate{}, 2 * meanBetweenTests(rate*interval),
		},
		"the end of a demand": {[]Event{eventOf(t, scope, Frequency, 2)}, Gate{Negated: true}, 2},
		"a repair far faster than a failure": {
			[]Event{eventOf(t, scope, Repaired, 1e-15, interval, 0, 1e9)}, Gate{}, 1e-15 * (1 - 1e-15*interval/2),
		},
	} {
		c.gate.Inputs = []int{0, 1}[:len(c.events)]
		tree := &Tree{Events: c.events, Gates: []Gate{c.gate}}
		readings, err := curvesOf(t, tree, scope, len(c.events)).Readings(LongRun)
		if err != nil || !agrees(readings[0].Frequency, c.want, 1e-10) {
			t.Errorf("%s: got %v, %v; want %v", name, readings, err, c.want)
		}
	}
}

// The expected values are those of SCRAM 0.16.2, which gives six digits.
func TestAProofTestIsTheExchangeFormats(t *testing.T) {
	scope := noParameters
	for up, want := range [][]float64{
		{0.302324, 1, 0.534701, 0.996636, 0.999492, 0.660257},
		{0.302324, 0.534834, 0.534701, 0.658342, 0.678074, 0.660257},
	} {
		e := eventOf(t, scope, ProofTested, 1e-3, 720, 360, 0.002, 100, 0.7, 3e-3, 0.1, float64(up), 0.2)
		rows, err := curvesOf(t, &Tree{Events: []Event{e}}, scope, 0).At([]float64{360, 460, 461, 1100, 2522, 2800})
		if got := slices.Concat(rows...); err != nil || !floats.EqualApprox(got, want, 1e-6) {
			t.Errorf("up in test %d: got %v, %v", up, got, err)
		}
	}
}

func TestARepairAfterTheTestAddsItsMeanTime(t *testing.T) {
	scope := noParameters
	const rate, interval = 1e-13, 1000.0
	last := 0.0
	for _, repairTime := range []float64{1e-6, 1, 8, 24} {
		e := eventOf(t, scope, Repaired, rate, interval, 300, 1/repairTime)
		rows, err := curvesOf(t, &Tree{Events: []Event{e}}, scope, 0).At([]float64{LongRun})
		want := rate * (interval/2 + repairTime)
		if err != nil || !agrees(rows[0][0], want, 1e-9) || rows[0][0] <= last {
			t.Errorf("a repair of %v gives %v, %v; want %v", repairTime, rows, err, want)
		}
		last = rows[0][0]
	}
}
