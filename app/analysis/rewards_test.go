package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"ramify/projects"
)

func TestTotalsAndFiringsAgreeWithTheSimulator(t *testing.T) {
	for seed := range uint64(16) {
		random := rand.New(rand.NewPCG(seed, 7))
		net, measure := randomNet(random), projects.Value("P0 - 2 * P1")
		if seed%2 == 0 {
			net, measure = timedNet(random), "A + 2 * D - E"
		}
		p := withParameters(net)
		a := askNet(measure, "4.2", "simulation")
		a.Runs = "20000"
		simulated, err := Run(t.Context(), p, a)
		if err != nil {
			continue // Its immediates loop for ever.
		}
		exact := solve(t, p, askNet(measure, "4.2", ""))
		for table, column := range map[string]string{"totals": "x", "firings": "firings"} {
			theirs := simulated[0].Tables.Named(table)
			for i, x := range exact.Tables.Named(table).Column(column) {
				if !(math.Abs(x-theirs.Column(column)[i]) <= 2.2*theirs.Column(column + "Error")[i]) {
					t.Errorf("seed %d: %s %d is %v, but simulated %v", seed, table, i, x, theirs.Column(column)[i])
				}
			}
		}
	}
}

func TestImmediatesThatLoopAreCounted(t *testing.T) {
	net := netOf("A=1 B C", "go: A > B | exponential(1)", "again: B > B | immediate | weight 3",
		"on: B > C | immediate")
	firings := solve(t, withParameters(net), askNet("C", "1", "")).Tables.Named("firings").Column("firings")
	for i, times := range []float64{1, 3, 1} {
		near(t, fmt.Sprint("transition ", i), firings[i], -times*math.Expm1(-1), 1e-12)
	}
}

func TestTheMeanTimeOfANetByEveryMethod(t *testing.T) {
	// With g the probability that a repair ends before the other unit fails, it is (1/2λ + (1 − g)/λ) / (1 − g).
	for repair, g := range map[string]float64{
		"exponential(0.5)": 0.5 / 0.6, "deterministic(2)": math.Exp(-0.2), "weibull(1, 2)": 0.5 / 0.6,
	} {
		p := withParameters(netOf("U=2 D", "f: U > D | exponential(0.1 * U)", "r: D > U | "+repair))
		r := solve(t, p, &projects.Analysis{Kind: "mttf", Model: "m", Stop: "U == 0"})
		share := 1e-9
		if strings.HasPrefix(repair, "weibull") {
			share = 0.02
		}
		near(t, repair, value(r, "mttf"), 5/(1-g)+10, share)
	}
	p := withParameters(netOf("A=1 B C", "b: A > B | exponential(1)", "c: A > C | uniform(0, 1)"))
	if r := solve(t, p, &projects.Analysis{Kind: "mttf", Model: "m", Stop: "B"}); !math.IsInf(value(r, "mttf"), 1) {
		t.Error(r.Summary)
	}
	_, err := Run(t.Context(), p, &projects.Analysis{Kind: "mttf", Model: "m", Stop: "B", Top: "B"})
	if err == nil || !strings.Contains(err.Error(), "is for a fault-tree") {
		t.Errorf("a top on a net gives %v", err)
	}
}

func TestCostsOfAChainAgainstClosedForms(t *testing.T) {
	costed := func(m projects.Model) *projects.Project {
		m.States[1].Cost = "50"
		m.Transitions[0].Cost = "c"
		return withParameters(m, "c", "interval(100, 300)")
	}
	ask := &projects.Analysis{Kind: "cost", Model: "m", Time: "10"}
	r := solve(t, costed(chainOf("U>D 0.1; D>U 0.4")), ask)
	near(t, "the rate", value(r, "costRate"), 0.2*50+0.08*200, 1e-12)
	down := 0.2 * (10 + 2*math.Expm1(-5))
	near(t, "the mission", value(r, "cost"), 50*down+20*(10-down), 1e-12)
	near(t, "the greatest rate", r.Tables.Named("membership").Column("high")[0], 0.2*50+0.08*300, 1e-9)
	r = solve(t, costed(chainOf("U>D 0.1; D>U deterministic(20)")), ask)
	near(t, "the rate with a fixed repair", value(r, "costRate"), (20*50+200)/30.0, 1e-9)
	down = 10 + 10*math.Expm1(-1)
	near(t, "its mission", value(r, "cost"), 50*down+20*(10-down), 1e-6)
	// Two steps of 4 are made by the time 10.
	r = solve(t, costed(discrete(chainOf("U>D 0.5; D>U 0.25"), "4")), ask)
	near(t, "the rate in steps", value(r, "costRate"), 50*2/3.0+200/6.0/4, 1e-12)
	near(t, "the mission in steps", value(r, "cost"), 50*(4*0.5+2*0.625)+200*(0.5+0.25), 1e-12)
}

func TestAWatcherIsToldOfEachTopAndOfASimulationAsItGoes(t *testing.T) {
	m := treeOf("T = and A B", "U = or A B", "A = exponential(1)", "B = weibull(2, 1)")
	m.Top = ""
	var told []string
	ctx := Watch(t.Context(), func(early *Result) { told = append(told, early.Summary) })
	a := missionOf("1")
	a.Method = "simulation"
	results, err := Run(ctx, withParameters(m), a)
	all := strings.Join(told, "\n")
	if err != nil || !strings.Contains(all, "So far: The probability of U") ||
		!strings.Contains(all, "\n"+results[0].Summary) {
		t.Errorf("%v, after\n%s", err, all)
	}
}
