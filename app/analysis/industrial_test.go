package analysis

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"ramify/app/analysis/internal/trees"
	"ramify/projects"
)

func ofKind(kind, time string) *projects.Analysis {
	return &projects.Analysis{ID: "a", Kind: kind, Model: "m", Top: "Top", Time: projects.Value(time), Levels: "3"}
}

// tangle is a random tree whose event i has the probability chances[i]. Its first may be a house event.
func tangle(random *rand.Rand, events, gates int, types ...string) (m projects.Model, chances []float64) {
	m = projects.Model{ID: "m", Kind: projects.FaultTree}
	for i := range events {
		chances = append(chances, math.Pow(10, -3*random.Float64()))
		m.Events = append(m.Events, projects.Event{
			ID:  fmt.Sprint("E", i),
			Law: projects.Call("probability", fmt.Sprint(chances[i])),
		})
	}
	if state := random.IntN(4); state < 2 {
		m.Events[0].Law = projects.Call("house", fmt.Sprint(state))
		chances[0] = float64(state)
	}
	ids := m.EventIDs()
	unused := slices.Clone(ids)
	for i := range gates {
		g := projects.Gate{ID: fmt.Sprint("G", i), Type: types[random.IntN(len(types))]}
		for n := 2 + random.IntN(2); len(g.Inputs) < n && !(g.Type == "xor" && len(g.Inputs) == 2); {
			input := ids[random.IntN(len(ids))]
			if len(unused) > 0 && random.IntN(4) > 0 {
				input = unused[0]
				unused = unused[1:]
			}
			if !slices.Contains(g.Inputs, input) {
				g.Inputs = append(g.Inputs, input)
			}
		}
		if g.Type == "atleast" {
			g.K = "2"
		}
		m.Gates = append(m.Gates, g)
		ids = append(ids, g.ID)
		unused = append(unused, g.ID)
	}
	m.Gates[gates-1].ID = "Top"
	return m, chances
}

func occurs(m *projects.Model, failed int) bool {
	state := map[string]bool{}
	for i, e := range m.Events {
		state[e.ID] = failed>>i&1 == 1
	}
	for _, g := range m.Gates {
		n := len(slices.DeleteFunc(slices.Clone(g.Inputs), func(id string) bool { return !state[id] }))
		state[g.ID] = map[string]bool{
			"and":     n == len(g.Inputs),
			"or":      n > 0,
			"atleast": n > 1,
			"xor":     n == 1,
			"nand":    n < len(g.Inputs),
			"nor":     n == 0,
		}[g.Type]
	}
	return state["Top"]
}

func TestCutSetsAndImportanceAgainstBruteForce(t *testing.T) {
	const events = 9
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 7))
		m, chances := tangle(random, events, 3+random.IntN(6), []string{
			"and", "or", "or", "atleast", "xor", "nand", "nor",
		}[:4+3*(seed%2)]...)
		house := 0
		truth := make([]bool, 1<<events)
		if chances[0] == 0 || chances[0] == 1 {
			house = 1
		}
		var minimal []int
		for failed := range truth {
			truth[failed] = occurs(&m, failed|house*int(chances[0]))
			if truth[failed] && failed&house == 0 && !slices.ContainsFunc(minimal, func(set int) bool {
				return failed&set == set
			}) {
				minimal = append(minimal, failed)
			}
		}
		measure := func(holds func(failed int) bool) (sum float64) {
			for failed := range truth {
				if chance := 1.0; holds(failed) {
					for i, p := range chances {
						chance *= []float64{1 - p, p}[failed>>i&1]
					}
					sum += chance
				}
			}
			return sum
		}
		var want []float64
		for _, set := range minimal {
			p := measure(func(failed int) bool { return failed&set == set })
			if bits.OnesCount(uint(set)) <= 3 && p >= 1e-5 {
				want = append(want, p)
			}
		}
		slices.Sort(want)
		slices.Reverse(want)
		a := ofKind("cut-sets", "")
		a.MaxOrder = "3"
		a.Cutoff = "1e-5"
		a.Limit = "4"
		r := solve(t, withParameters(m), a)
		got := r.Tables.Named("cutSets").Column("probability")
		near(t, fmt.Sprint("count ", seed), value(r, "count"), float64(len(minimal)), 0)
		if len(got) != min(len(want), 4) {
			t.Fatalf("seed %d lists %v, want %v", seed, got, want)
		}
		for i := range got {
			near(t, fmt.Sprint("set ", seed), got[i], want[i], 1e-12)
		}
		top := measure(func(failed int) bool { return truth[failed] })
		for _, row := range solve(t, withParameters(m), ofKind("importance", "")).Tables.Named("importance").Rows {
			event := slices.Index(m.EventIDs(), row[0].Text)
			bit, p := 1<<event, chances[event]
			down := measure(func(f int) bool { return truth[f|bit] })
			up := measure(func(f int) bool { return truth[f&^bit] })
			slope := measure(func(f int) bool {
				return truth[f|bit] && !truth[f&^bit]
			}) - measure(func(f int) bool { return !truth[f|bit] && truth[f&^bit] })
			union := measure(func(f int) bool {
				return slices.ContainsFunc(minimal, func(set int) bool { return set&bit != 0 && f&set == set })
			})
			for i, want := range []float64{slope, slope * p / top, down * p / top, union / top, down / top, top / up} {
				if top > 0 && (want != 0 || math.Abs(row[1+i].Number) > 1e-14) {
					near(t, fmt.Sprint(seed, row[0], trees.Measures[i].Column), row[1+i].Number, want, 1e-8)
				}
			}
		}
	}
}

func TestATinyBirnbaumKeepsItsDigits(t *testing.T) {
	m := oneGate("or", "probability(0.1)", "probability(1e-9)", "probability(1e-9)", "probability(1e-9)")
	m.Gates[0].Inputs = []string{"A", "B"}
	m.Gates = append(m.Gates, projects.Gate{
		ID:     "A",
		Type:   "and",
		Inputs: []string{"E1", "E2", "E3"},
	}, projects.Gate{ID: "B", Type: "or", Inputs: []string{"E0", "A"}})
	near(t, "birnbaum",
		solve(t, withParameters(m), ofKind("importance", "")).Tables.Named("importance").Column("birnbaum")[1], 0.9e-18,
		1e-9)
}

func TestCutSetsAreCountedWithoutBeingListed(t *testing.T) {
	m := oneGate("atleast", slices.Repeat([]string{"tested(1e-8, 10)"}, 50)...)
	m.Gates[0].K = "12"
	near(t, "count", value(solve(t, withParameters(m), ofKind("cut-sets", "5")), "count"), 121399651100, 0)
	m.Gates[0].K = "2"
	near(t, "the mean of a pair",
		solve(t, withParameters(m), ofKind("cut-sets", "")).Tables.Named("cutSets").Column("probability")[0], 1e-14/3,
		1e-6)
}

func TestBoundsHoldTheExactValueAndOrdersAgree(t *testing.T) {
	bounded := 0
	for seed := range uint64(12) {
		m, _ := tangle(rand.New(rand.NewPCG(seed, 8)), 70, 150,
			[]string{"and", "or", "or", "atleast", "xor", "nor"}[:4+2*(seed%2)]...)
		m.Events[1].Law = "probability(p)"
		p := withParameters(m, "p", "tri(0.1, 0.2, 0.5)")
		a := ofKind("probability", "")
		exact := solve(t, p, a)
		a.MaxNodes = "600"
		r := solve(t, p, a)
		if r.Exact {
			near(t, "in another order", value(r, "probability"), value(exact, "probability"), 1e-12)
			continue
		}
		bounded++
		nodes := r.Tables.Named("nodes")
		for i, x := range exact.Tables.Named("nodes").Column("probability") {
			low := nodes.Rows[i][2].Number
			high := nodes.Rows[i][3].Number
			if low > x*(1+1e-12) || high < x*(1-1e-12) {
				t.Errorf("seed %d: %s is %g, outside %g to %g", seed, nodes.Rows[i][0], x, low, high)
			}
		}
		cuts := r.Tables.Named("membership")
		want := exact.Tables.Named("membership")
		if cuts != nil && (cuts.Rows[0][2].Number > want.Rows[0][2].Number*(1+1e-12) ||
			cuts.Rows[0][3].Number < want.Rows[0][3].Number*(1-1e-12)) {
			t.Errorf("seed %d: the support %v does not hold %v", seed, cuts.Rows[0], want.Rows[0])
		}
	}
	if bounded < 6 {
		t.Errorf("only %d trees were bounded", bounded)
	}
}

func TestTheCutsOfALargeTreeAreItsValuesAtTheCorners(t *testing.T) {
	m := oneGate("atleast", slices.Repeat([]string{"probability(p)"}, 120)...)
	m.Gates[0].K = "40"
	a := ofKind("probability", "")
	a.Levels = "11"
	for _, row := range solve(t, withParameters(m, "p", "tri(0.1, 0.2, 0.4)"), a).Tables.Named("membership").Rows {
		for i, p := range []float64{0.1 + 0.1*row[1].Number, 0.4 - 0.2*row[1].Number} {
			near(t, "an end", row[2+i].Number, mathext.RegIncBeta(40, 81, p), 1e-10)
		}
	}
}

func TestCommonCausesAgainstClosedForms(t *testing.T) {
	const q = 0.1
	// Three in an and fail by the triple, by two pairs, by a pair and the third alone, or each alone.
	all := func(one, two, three float64) float64 {
		return three + (1-three)*(two*two*(3-2*two)+3*two*(1-two)*(1-two)*one+math.Pow((1-two)*one, 3))
	}
	for _, c := range []struct {
		kind    string
		factors []projects.Value
		want    float64
	}{
		{projects.BetaFactor, []projects.Value{"b"}, all(0.8*q, 0, 0.2*q)},
		{projects.GreekLetter, []projects.Value{"b", "0.25"}, all(0.8*q, 0.2*0.75*q/2, 0.2*0.25*q)},
		{projects.AlphaFactor, []projects.Value{"0.7", "b", "0.1"}, all(0.7*q/1.4, 0.2*q/1.4, 0.3*q/1.4)},
		{projects.PhiFactor, []projects.Value{"0.9 - b", "b", "0.1"}, all(0.7*q, 0.2*q, 0.1*q)},
	} {
		m := oneGate("and", "probability(0.1)", "probability(0.1)", "probability(0.1)")
		m.CommonCauses = []projects.CommonCause{{ID: "C", Type: c.kind, Members: m.EventIDs(), Factors: c.factors}}
		r := solve(t, withParameters(m, "b", "tri(0.1, 0.2, 0.3)"), ofKind("probability", ""))
		near(t, c.kind, value(r, "probability"), c.want, 1e-13)
		if c.kind == projects.BetaFactor {
			near(t, "its fuzzy end", r.Tables.Named("membership").Column("high")[0], all(0.7*q, 0, 0.3*q), 1e-9)
		}
		m.Gates[0].Type = "pand"
		_, err := Run(t.Context(), withParameters(m, "b", "0.2"), ofKind("mission", "1"))
		if err == nil || !strings.Contains(err.Error(), "static gates") {
			t.Errorf("under a dynamic gate: %v", err)
		}
	}
}

func TestLawsOfOpenPSA(t *testing.T) {
	for law, want := range map[string]float64{
		"periodic(1e-3, 50, 0)":          0.05,
		"periodic(1e-3, 50, 120)":        0.1,
		"periodic(1e-3, 50, 30)":         0.02,
		"varying(-expm1(-time() / 1e3))": 0.1,
	} {
		near(t, law, value(solve(t, withParameters(oneGate("or", law)), ofKind("probability", "100")), "probability"),
			-math.Expm1(-want), 1e-13)
	}
}

func TestIntegrityAgainstClosedForms(t *testing.T) {
	const x = 1e-9 * 1000
	for _, c := range []struct {
		laws                    string
		average, frequency, sil float64
	}{
		{"tested(1e-9, 1000); tested(1e-9, 1000)", x * x / 3, x * x / 1000, 4},
		{"tested(1e-9, 1000); probability(0.5)", x / 4, 0.5e-9, 4},
		{"repairable(10, 990)", 0.01, 9.9, 2},
		// Staggered by half: 5/24 in each interval, but for the first half, which has 1/24 in place of 5/48.
		{
			"tested(1e-9, 1000); periodic(1e-9, 1000, 500)",
			x * x * (5.0/24 - (5.0/48-1.0/24)/4),
			x * x / 1000 * (1 - 0.25/4),
			4,
		},
	} {
		r := solve(t, withParameters(oneGate("and", strings.Split(c.laws, "; ")...)), ofKind("sil", "4000"))
		near(t, c.laws, value(r, "average"), c.average, 1e-5)
		near(t, c.laws+" frequency", value(r, "frequency"), c.frequency, 1e-5)
		near(t, c.laws+" level", value(r, "silLowDemand"), c.sil, 0)
	}
}

func TestMonteCarloCoversTheClosedForm(t *testing.T) {
	p := withParameters(oneGate("and", "probability(x)", "probability(y)", "probability(z)"), "x", "1e-3", "y", "2 * x",
		"z", "tri(0.1, 0.2, 0.6)")
	p.Parameters[0].Distribution = "errorFactor(x, 2, 0.95)"
	sigma := math.Log(2) / 1.6448536269514722
	covered := 0
	for seed := range 40 {
		a := ofKind("uncertainty", "")
		a.Seed = projects.Number(float64(seed))
		a.Runs = "4000"
		r := solve(t, p, a)
		if !r.Exact && math.Abs(value(r, "mean")-2e-6*math.Exp(sigma*sigma)*0.3) <= value(r, "meanError") {
			covered++
		}
	}
	if covered < 34 {
		t.Errorf("the interval held the mean %d times of 40", covered)
	}
}

func TestTheDiagramOfAnIntegrityLevelShowsMeans(t *testing.T) {
	const x = 1e-9 * 1000
	o, err := Survey(t.Context(), withParameters(oneGate("and", "tested(1e-9, 1000)", "tested(1e-9, 1000)")), "m",
		ofKind("sil", "4000"), "")
	if err != nil || o.Caption != "Mean probabilities over 4000 h" {
		t.Fatal(o.Caption, err)
	}
	near(t, "the top", o.Values["Top"], x*x/3, 1e-5)
}
