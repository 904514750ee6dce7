package analysis

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"ramify/app/analysis/internal/sweeps"
	"ramify/projects"
	"ramify/widgets/table"
)

// treeOf reads nodes such as "T = pand A B", "G = dur:3 A" and "A = exponential(1) ~0.5", where ~ gives a dormancy. The
// first is the top.
func treeOf(nodes ...string) projects.Model {
	m := projects.Model{ID: "m", Kind: projects.FaultTree, Top: strings.Fields(nodes[0])[0]}
	for _, text := range nodes {
		id, rest, _ := strings.Cut(text, " = ")
		if strings.Contains(rest, "(") || rest == "unknown" {
			law, dormancy, _ := strings.Cut(rest, " ~")
			m.Events = append(m.Events, projects.Event{
				ID:       id,
				Law:      projects.Value(law),
				Dormancy: projects.Value(dormancy),
			})
			continue
		}
		words := strings.Fields(rest)
		kind, number, given := strings.Cut(words[0], ":")
		g := projects.Gate{ID: id, Type: kind, Inputs: words[1:]}
		if given {
			*g.Field(g.Fields()[0]) = projects.Value(number)
		}
		m.Gates = append(m.Gates, g)
	}
	return m
}

func sampled(m projects.Model, step projects.Value) projects.Model { m.Step = step; return m }

// linked adds a chain c, a discrete one d, a net n and a tree o.
func linked(m projects.Model) *projects.Project {
	p := withParameters(m)
	net := netOf("U=2 D", "f: U > D | exponential(U)", "r: D > U | exponential(3)")
	other := treeOf("G = and X Y", "X = exponential(1)", "Y = state(c, B)")
	states := []projects.State{{ID: "A", Initial: "1"}, {ID: "B", Down: true}, {ID: "C"}}
	net.ID, other.ID = "n", "o"
	p.Models = append(p.Models, net, other,
		projects.Model{
			ID:     "c",
			Kind:   projects.Markov,
			States: states,
			Transitions: []projects.Transition{
				{From: "A", To: "B", Rate: "1"},
				{From: "A", To: "C", Rate: "1"},
				{From: "C", To: "A", Rate: "0"},
			},
		},
		projects.Model{
			ID:     "d",
			Kind:   projects.Markov,
			Step:   "0.5",
			States: states,
			Transitions: []projects.Transition{
				{From: "A", To: "B", Probability: "0.3"},
				{From: "B", To: "C", Probability: "0.4"},
				{From: "C", To: "A", Probability: "0.9"},
			},
		})
	return p
}

func TestDynamicGatesMatchClosedForms(t *testing.T) {
	e := math.Exp
	inf := math.Inf(1)
	const a, b = "A = exponential(1)", "B = exponential(2)"
	for name, c := range map[string]struct {
		tree        projects.Model
		atOne, mttf float64
	}{
		"pand":         {treeOf("T = pand A B", a, b), 1 - e(-2) - 2.0/3*(1-e(-3)), inf},
		"por":          {treeOf("T = por A B", a, b), (1 - e(-3)) / 3, inf},
		"ties pass":    {treeOf("T = pand G A", "G = or A Z", a, "Z = exponential(0)"), 1 - e(-1), 1},
		"a cold spare": {treeOf("T = spare A C", a, "C = exponential(1) ~0"), 1 - 2*e(-1), 2},
		"a warm spare": {treeOf("T = spare A B", a, b+" ~0.5"), 1 - e(-1) - e(-2), 1.25},
		"a dependency": {treeOf("T = and A F", "F = fdep:0.5 B A", a, b), 1 - e(-1)*(1+e(-2))/2, 2.0 / 3},
		"seq":          {treeOf("T = and A C", "S = seq A C", a, "C = exponential(1)"), 1 - 2*e(-1), 2},
		"mutex":        {treeOf("T = or A", "M = mutex A B", a, b), (1 - e(-3)) / 3, inf},
		"dur":          {treeOf("T = dur:0.25 A", a), 1 - e(-0.75), 1.25},
		"hold":         {treeOf("T = hold:2 R", "R = repairable(1, 0.5)"), 1 - e(-1), 1},
		"weibull":      {treeOf("T = or W", "W = weibull(2, 3)"), 1 - e(-1.0/9), 1.5 * math.Sqrt(math.Pi)},
		"repairs": {
			treeOf("T = and R S", "R = repairable(1, 2)", "S = repairable(1, 2)"),
			math.Pow((1-e(-3))/3, 2),
			2.5,
		},
		"con":              {sampled(treeOf("T = con:2 A", a), "0.25"), 1 - e(-0.75), 0.25/(1-e(-0.25)) + 0.25},
		"one chain twice":  {treeOf("T = and X Y", "X = state(c, B, C)", "Y = state(c, A, B)"), (1 - e(-2)) / 2, inf},
		"through a tree":   {treeOf("T = or G Y", "G = gate(o, G)", "Y = state(c, B)"), (1 - e(-2)) / 2, inf},
		"a chain in steps": {treeOf("T = or X", "X = state(d, B)"), 0.7*0.3 + 0.3*0.6, 0.5 / 0.3},
		"a marking":        {treeOf("T = or X", "X = marking(n, U + D == 2 && U < 3)"), 1, 0},
	} {
		p := linked(c.tree)
		near(t, name, value(solve(t, p, &projects.Analysis{Kind: "mission", Model: "m", Time: "1", Method: "exact"}),
			"probability"), c.atOne, 1e-9)
		near(t, name+", MTTF",
			value(solve(t, p, &projects.Analysis{Kind: "mttf", Model: "m", Method: "exact"}), "mttf"), c.mttf, 1e-9)
	}
}

func randomDynamicTree(random *rand.Rand, step projects.Value) projects.Model {
	laws := []string{
		"exponential(0.5) ~0.3", "exponential(1) ~0", "probability(0.3)", "exponential(0.5)", "repairable(1, 2)",
		"state(c, B)", "marking(n, D > 0)",
	}
	types := []string{"and", "or", "atleast:2", "pand", "por", "spare", "spare", "xor"}
	if step != "" {
		laws = []string{
			"repairable(1, 2)", "state(d, B)", "state(d, A, B)", "weibull(2, 2)", "tested(1, 1.25)",
			"marking(n, D > 0)", "probability(0.3)",
		}
		types = []string{"and", "or", "xor", "pand", "por", "cand:0.5", "hold:1", "con:2"}
	} else if random.IntN(2) == 0 {
		laws = laws[:4]
		types = types[:7]
	}
	var nodes, ids, primaries, plain []string
	for i := range 6 {
		law := laws[random.IntN(len(laws))]
		ids = append(ids, fmt.Sprint("E", i))
		nodes = append(nodes, fmt.Sprintf("E%d = %s", i, law))
		if strings.Contains("exponential repairable", law[:5]) {
			plain = append(plain, ids[i])
		}
	}
	for i := range 5 {
		kind := types[random.IntN(len(types))]
		order := random.Perm(len(ids))
		inputs := []string{ids[order[0]], ids[order[1]], ids[order[2]]}[:2+random.IntN(2)]
		if !slices.Contains(inputs, ids[len(ids)-1]) {
			inputs[random.IntN(2)] = ids[len(ids)-1]
		}
		if kind == "spare" && slices.Contains(primaries, inputs[0]) {
			kind = "or"
		}
		primaries = append(primaries, inputs[0])
		inputs = inputs[:cmp.Or(map[string]int{"xor": 2, "hold:1": 1, "con:2": 1}[kind], len(inputs))]
		ids = append(ids, fmt.Sprint("G", i))
		nodes = slices.Insert(nodes, 0, fmt.Sprintf("G%d = %s %s", i, kind, strings.Join(inputs, " ")))
	}
	if order := random.Perm(len(plain)); step == "" && len(plain) >= 3 {
		nodes = append(nodes,
			fmt.Sprintf("F = fdep:%v %s %s", []float64{1, 0.6}[random.IntN(2)],
				[]string{plain[order[0]], "G0"}[random.IntN(2)], plain[order[1]]),
			fmt.Sprintf("S = %s %s %s", []string{"seq", "mutex"}[random.IntN(2)], plain[order[2]],
				plain[order[random.IntN(2)]]))
	}
	return sampled(treeOf(nodes...), step)
}

func TestChainsNetsAndSimulationAgreeOnRandomTrees(t *testing.T) {
	for seed := range uint64(120) {
		var step projects.Value
		if seed%3 == 0 {
			step = "0.5"
		}
		p := linked(randomDynamicTree(rand.New(rand.NewPCG(seed, 6)), step))
		a := &projects.Analysis{Kind: "mission", Model: "m", Time: "2.5", Method: "exact"}
		exact := solve(t, p, a).Tables.Named("nodes")
		a.Method = "simulation"
		a.Runs = "3000"
		simulated := solve(t, p, a).Tables.Named("nodes")
		for _, column := range []string{"probability", "average"} {
			for i, want := range exact.Column(column) {
				got := simulated.Column(column)[i]
				if math.Abs(got-want) > 2.3*simulated.Column(column + "Error")[i] {
					t.Errorf("seed %d: the %s of %s is %v, but simulated %v", seed, column, exact.Rows[i][0], want, got)
				}
			}
		}
		// The net has every node of the tree, and is solved without its reductions.
		id, err := AddNet(p, "m")
		if err != nil {
			t.Fatal(err)
		}
		net := askNet("G4", "2.5", "exact")
		net.Model = id
		if step != "" {
			net.Method = "simulation"
			net.Runs = "2000"
		}
		r := solve(t, p, net)
		want := exact.Column("probability")[slices.IndexFunc(exact.Rows, func(row []table.Cell) bool {
			return row[0].Text == "G4"
		})]
		slack := max(2.3*cmp.Or(append(r.Tables.Named("curve").Column("xError"), 0)...), 1e-10)
		if math.Abs(answerOf(r, "x")-want) > slack {
			t.Errorf("seed %d: the net gives %v, and the tree %v", seed, answerOf(r, "x"), want)
		}
		if t.Failed() {
			t.Fatalf("%+v", p.Models[0])
		}
	}
}

func TestAnAnswerThatDependsOnOrderSaysSo(t *testing.T) {
	for tree, depends := range map[string]bool{"pand": true, "and": false} {
		p := withParameters(treeOf("T = "+tree+" A B", "F = fdep X A B", "A = exponential(1)", "B = exponential(1)",
			"X = exponential(1)"))
		r := solve(t, p, &projects.Analysis{Kind: "mission", Model: "m", Time: "1"})
		if (len(r.Warnings) == 1 && strings.Contains(r.Warnings[0], "opposite order")) != depends {
			t.Errorf("%s: %v", tree, r.Warnings)
		}
	}
}

func TestFaultsOfDynamicTreesAreNamed(t *testing.T) {
	for want, tree := range map[string]projects.Model{
		"use 1 or 1.5":           sampled(treeOf("T = dur:1.2 A", "A = exponential(1)"), "0.5"),
		"has no step":            treeOf("T = con:2 A", "A = exponential(1)"),
		"m.T → m.L → m.T":        treeOf("T = or L", "L = gate(m, T)"),
		`no state "Z"`:           treeOf("T = or L", "L = state(c, Z)"),
		"only events with a law": treeOf("T = or A", "F = fdep A T", "A = exponential(1)"),
		"only one gate can use it": treeOf("T = or S R", "S = spare A B", "R = spare A B", "A = exponential(1)",
			"B = exponential(1)"),
		"more than the limit of 2 stat": treeOf("T = pand A B", "A = exponential(1)", "B = exponential(1)"),
	} {
		_, err := Run(t.Context(), linked(tree), &projects.Analysis{
			Kind:      "mission",
			Model:     "m",
			Time:      "1",
			Method:    "exact",
			MaxStates: "2",
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	r := solve(t, withParameters(treeOf("T = pand A B", "A = exponential(1)", "B = exponential(1)")),
		&projects.Analysis{Kind: "mission", Model: "m", Time: "9", MaxStates: "2"})
	near(t, "simulated", value(r, "probability"), 0.5, 0.03)
	if r.Exact || !strings.Contains(r.Warnings[0], "limit of 2 states") {
		t.Errorf("got %v", r.Warnings)
	}
}

func TestFuzzyRatesAndApportionmentPassThroughDynamicParts(t *testing.T) {
	p := withParameters(treeOf("T = or S U", "S = spare A B", "A = exponential(x)", "B = exponential(x) ~0",
		"U = unknown"), "x", "tri(0.01, 0.02, 0.04)")
	spare := func(x float64) float64 { return 1 - (1+x)*math.Exp(-x) }
	cuts := solve(t, p, &projects.Analysis{Kind: "mission", Model: "m", Time: "1"}).Tables.Named("membership")
	near(t, "low", cuts.Column("low")[0], spare(0.01), 1e-9)
	near(t, "high", cuts.Column("high")[0], spare(0.04), 1e-9)
	r := solve(t, p, &projects.Analysis{
		Kind:         "apportion",
		Model:        "m",
		Time:         "1",
		Requirements: []projects.Requirement{{ID: "R", Limit: "0.001"}},
	})
	near(t, "certain", value(r, "certain"), 1-0.999/(1-spare(0.04)), 1e-8)
}

func TestScenariosAreComparedBesideWhatIsPublished(t *testing.T) {
	p := example(t, "localisation")
	nodes := solve(t, p, p.Analysis("environments")).Tables.Named("nodes")
	for _, s := range p.Scenarios {
		near(t, s.ID, nodes.Column(s.ID)[len(nodes.Rows)-1], nodes.Column(s.ID + sweeps.Published)[len(nodes.Rows)-1],
			0.02)
	}
}

func BenchmarkLocalisation(b *testing.B) {
	p := example(b, "localisation")
	for b.Loop() {
		solve(b, p, p.Analysis("mission"))
	}
	exact := b.Elapsed().Seconds() / float64(b.N)
	a := *p.Analysis("mission")
	a.Method = "simulation"
	a.Runs = "20000"
	began := time.Now()
	r := solve(b, p, &a)
	// The interval is the root of spread/n + (3/n)², which gives the n that makes it 1%.
	goal := math.Pow(value(r, "average")/100, 2)
	spread := 20000 * (math.Pow(value(r, "averageError"), 2) - math.Pow(3.0/20000, 2))
	needed := time.Since(began).Seconds() / 20000 * (spread + math.Sqrt(spread*spread+36*goal)) / (2 * goal)
	b.ReportMetric(needed/exact, "×simulating-to-1%")
}

// BenchmarkTriads solves four voting triads that share their supplies, each with a cold spare.
func BenchmarkTriads(b *testing.B) {
	nodes := []string{"T = or T0 T1 T2 T3"}
	for i := range 4 {
		nodes = append(nodes,
			strings.Split(strings.ReplaceAll("T# = atleast:2 S#0 S#1 S#2;S#0 = spare P#0 P#3;S#1 = spare P#1 P#3;S#2 "+
				"= spare P#2 P#3;F# = fdep N# P0# P1# P2# P3#;N# = exponential(0.017)", "#", fmt.Sprint(i)), ";")...)
		for k := range 4 {
			nodes = append(nodes, fmt.Sprintf("P%d%d = exponential(0.11) ~0", i, k))
		}
	}
	p := withParameters(treeOf(nodes...))
	for b.Loop() {
		solve(b, p, &projects.Analysis{Kind: "mission", Model: "m", Time: "1"})
	}
}
