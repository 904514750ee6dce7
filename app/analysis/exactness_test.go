package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"ramify/app/internal/study"
	"ramify/projects"
)

// cycleOf returns a chain that goes round its states, from the first, with the given delays.
func cycleOf(id string, statesAndDelays ...string) projects.Model {
	m := projects.Model{ID: id, Kind: projects.Markov}
	for i := 0; i < len(statesAndDelays); i += 2 {
		state := statesAndDelays[i]
		next := statesAndDelays[(i+2)%len(statesAndDelays)]
		m.States = append(m.States, projects.State{ID: state, Down: state == "Down"})
		m.Transitions = append(m.Transitions, projects.Transition{
			From:  state,
			To:    next,
			Delay: projects.Value(statesAndDelays[i+1]),
		})
	}
	m.States[0].Initial = "1"
	return m
}

func plannedStop(id string, up, down float64) projects.Model {
	return cycleOf(id, "Up", fmt.Sprintf("deterministic(%v)", up), "Down", fmt.Sprintf("deterministic(%v)", down))
}

// ring returns a discrete chain that is down in the last of every so many steps.
func ring(id string, step projects.Value, length int) projects.Model {
	m := projects.Model{ID: id, Kind: projects.Markov, Step: step}
	name := func(i int) string {
		return strings.Replace(fmt.Sprint("S", i%length), fmt.Sprint("S", length-1), "Down", 1)
	}
	for i := range length {
		m.States = append(m.States, projects.State{ID: name(i), Down: i == length-1})
		m.Transitions = append(m.Transitions, projects.Transition{From: name(i), To: name(i + 1), Probability: "1"})
	}
	m.States[0].Initial = "1"
	return m
}

func plannedStopNet(id string, up, down float64) projects.Model {
	m := netOf("U=1 D", fmt.Sprintf("stop: U > D | deterministic(%v)", up),
		fmt.Sprintf("start: D > U | deterministic(%v)", down))
	m.ID = id
	return m
}

func projectOf(models ...projects.Model) *projects.Project {
	p := projects.New()
	p.Models = models
	return p
}

func ask(t *testing.T, p *projects.Project, kind string, time projects.Value) *Result {
	t.Helper()
	return solve(t, p, &projects.Analysis{Kind: kind, Model: "m", Time: time})
}

func warns(r *Result, text string) bool {
	return slices.ContainsFunc(r.Warnings, func(warning string) bool { return strings.Contains(warning, text) })
}

func TestASpareThatCanNoLongerFailStaysClaimedAndAwake(t *testing.T) {
	const one = " = exponential(1)"
	shared := treeOf("T = spare Q G", "Other = spare P G", "G = pand A B", "P"+one, "Q"+one, "A"+one, "B"+one)
	near(t, "the top", value(ask(t, projectOf(shared), "mission", "2"), "probability"), 0.557310405, 1e-8)

	// A runs from the moment that P fails, unless G has failed; and G cannot have, as A is cold.
	cold := treeOf("T = spare P G", "G = pand A B", "P = exponential(0.5)", "A = exponential(0.1) ~0",
		"B = exponential(0.2)")
	cold.Top = "A"
	want := 1 - (0.5*math.Exp(-0.3)-0.1*math.Exp(-1.5))/0.4
	near(t, "the cold event", value(ask(t, projectOf(cold), "mission", "3"), "probability"), want, 1e-10)
}

func TestWaitingGatesAreServedAsListedWhateverTheTop(t *testing.T) {
	tree := treeOf("Both = or Second First", "First = spare A S", "Second = spare B S",
		"A = repairable(0.8, 0.5)", "B = repairable(0.3, 0.5)", "S = repairable(0.1, 2) ~0")
	for _, top := range []string{"Both", "First", "Second"} {
		tree.Top = top
		r := ask(t, projectOf(tree), "mission", "3")
		for _, row := range r.Tables.Named("nodes").Rows {
			if row[0].Text == "Second" {
				near(t, "Second under "+top, row[1].Number, 0.1252307228, 1e-9)
			}
		}
		if top != "Both" && !warns(r, "order") {
			t.Errorf("%s has no warning of the order: %v", top, r.Warnings)
		}
	}
}

func TestATopThatLastsNoTimeHasNotOccurred(t *testing.T) {
	// Only the failure of Z lasts, as D follows C at once.
	for _, trigger := range []string{"exponential(1)", "tested(1, 4)"} {
		p := projectOf(treeOf("T = or Z G", "G = and C N", "N = not D", "F = fdep C D", "C = "+trigger,
			"D = exponential(0)", "Z = exponential(0.1)"))
		near(t, trigger, value(ask(t, p, "mttf", ""), "mttf"), 10, 1e-8)
		r := solve(t, p, &projects.Analysis{Kind: "mttf", Model: "m", Method: "simulation", Runs: "4000"})
		near(t, trigger+", simulated", value(r, "mttf"), 10, 0.06)
	}
}

func TestAMeanMissesNothingShort(t *testing.T) {
	const linkedAlone, linkedBeside = "T = or X", "T = or X Idle"
	pulse := "varying(time() - 800 * floor(time() / 800) >= 410 && time() - 800 * floor(time() / 800) < 411 ? 1 : 1e-4)"
	start := cycleOf("c", "Down", "exponential(50)", "Up", "exponential(1e-300)")
	for name, c := range map[string]struct {
		law     string
		linked  projects.Model
		time    projects.Value
		average float64
	}{
		"a planned stop":  {"state(c, Down)", plannedStop("c", 720, 4), "8760", 48.0 / 8760},
		"a stop in a net": {"marking(c, D)", plannedStopNet("c", 720, 4), "8760", 48.0 / 8760},
		"a quick restart": {
			"state(c, Down)", cycleOf("c", "Up", "deterministic(3000)", "Down", "exponential(10)"), "8760", 0.2 / 8760,
		},
		"a stop at some time": {
			"state(c, Down)", cycleOf("c", "Up", "uniform(5000, 5001)", "Down", "deterministic(2)"), "8760", 2.0 / 8760,
		},
		"a fast start": {"state(c, Down)", start, "8760", 0.02 / 8760},
		"many steps":   {"state(c, Down)", ring("c", "1", 10), "50005", 5000.0 / 50005},
		"pulses":       {pulse, start, "8000", (10 + 7990e-4) / 8000},
		"a smooth pulse": {
			"varying(1e-6 + 0.5 * exp(-((time() - 4321) / 0.01)^2))",
			start,
			"8000",
			1e-6 + 0.005*math.Sqrt(math.Pi)/8000,
		},
		"a sharp ridge":   {"varying(max(0, 1 - abs(time() - 777)))", start, "8000", 1.0 / 8000},
		"a late wear-out": {"weibull(20000, 7990)", start, "8000", 1 - 7990*math.Gamma(1+1.0/20000)/8000},
	} {
		for _, top := range []string{linkedAlone, linkedBeside} {
			p := projectOf(treeOf(top, "X = "+c.law, "Idle = tested(0, 1000)"), c.linked)
			near(t, name+" in "+top, value(ask(t, p, "mission", c.time), "average"), c.average, 1e-7)
		}
	}
}

func TestTheLongRunIsAMeanOverTheCommonCycle(t *testing.T) {
	const both, x, y = "T = and X Y", "X = state(a, Down)", "Y = state(b, Down)"
	// area is the integral of 1 − e^−λt from a to b.
	area := func(rate, a, b float64) float64 { return b - a + (math.Exp(-rate*b)-math.Exp(-rate*a))/rate }
	late := cycleOf("b", "Down", "deterministic(1)", "Up", "deterministic(5)")
	random := cycleOf("b", "Up", "exponential(0.2)", "Down", "deterministic(1)")
	for name, c := range map[string]struct {
		models []projects.Model
		want   float64
	}{
		"in step": {
			[]projects.Model{treeOf(both, x, y), plannedStop("a", 5, 1), plannedStop("b", 5, 1)},
			1.0 / 6,
		},
		"never together": {[]projects.Model{treeOf(both, x, y), plannedStop("a", 5, 1), late}, 0},
		"6 and 4": {
			[]projects.Model{treeOf(both, x, y), plannedStop("a", 5, 1), plannedStop("b", 3, 1)},
			1.0 / 12,
		},
		"one is random":   {[]projects.Model{treeOf(both, x, y), plannedStop("a", 5, 1), random}, 1.0 / 36},
		"discrete chains": {[]projects.Model{treeOf(both, x, y), ring("a", "0.5", 6), ring("b", "1", 3)}, 1.0 / 6},
		"sampled": {
			[]projects.Model{sampled(treeOf(both, x, y), "1"), ring("a", "1", 6), ring("b", "1", 3)},
			1.0 / 6,
		},
		"nets": {
			[]projects.Model{
				treeOf(both, "X = marking(a, D)", "Y = marking(b, D)"),
				plannedStopNet("a", 5, 1),
				plannedStopNet("b", 10, 2),
			},
			1.0 / 12,
		},
		"a stop and a test": {
			[]projects.Model{treeOf(both, x, "Y = tested(0.1, 6)"), plannedStop("a", 5, 1)},
			area(0.1, 5, 6) / 6,
		},
		"a test under por": {
			[]projects.Model{
				treeOf(both, x, "Y = por A Z", "A = tested(0.1, 6)", "Z = exponential(0)"),
				plannedStop("a", 5, 1),
			},
			area(0.1, 5, 6) / 6,
		},
		"staggered tests": {
			[]projects.Model{treeOf(both, "X = periodic(1e-5, 876, 876)", "Y = periodic(1e-5, 876, 438)")},
			1.590324462e-5,
		},
		"sampled tests": {
			[]projects.Model{sampled(treeOf("T = or Y", "Y = tested(0.1, 2)"), "1")},
			-math.Expm1(-0.1) / 2,
		},
	} {
		near(t, name, value(ask(t, projectOf(c.models...), "probability", ""), "probability"), c.want, 1e-9)
	}
}

func TestACycleThatBeginsAtARandomTimeIsRefusedOnlyBesideAnother(t *testing.T) {
	drifting := plannedStop("b", 5, 1)
	drifting.States[0].Initial = ""
	drifting.States = append(drifting.States, projects.State{ID: "New", Initial: "1"})
	drifting.Transitions = append(drifting.Transitions, projects.Transition{From: "New", To: "Up", Rate: "3"})
	p := projectOf(treeOf("T = and X Y", "X = state(a, Down)", "Y = state(b, Down)"), plannedStop("a", 5, 1), drifting)
	_, err := Run(t.Context(), p, &projects.Analysis{Kind: "probability", Model: "m"})
	if err == nil || !strings.Contains(err.Error(), "random time") {
		t.Errorf("got %v", err)
	}
	p.Models[1] = cycleOf("a", "Up", "exponential(0.2)", "Down", "deterministic(1)")
	near(t, "alone", value(ask(t, p, "probability", ""), "probability"), 1.0/36, 1e-10)
}

func TestFuzzyTestIntervalsMustKeepTheirRatio(t *testing.T) {
	p := withParameters(treeOf("T = and A B", "A = tested(1e-5, I)", "B = tested(1e-5, 2 * I)"), "I",
		"tri(500, 1000, 1500)", "J", "tri(500, 1000, 1500)")
	ends := study.Support(ask(t, p, "probability", ""), "probability")
	near(t, "low", ends[0].Number, 1.450547585e-5, 1e-9)
	near(t, "high", ends[1].Number, 1.291621787e-4, 1e-9)
	p.Models[0].Events[1].Law = "tested(1e-5, 2 * J)"
	_, err := Run(t.Context(), p, &projects.Analysis{Kind: "probability", Model: "m"})
	if err == nil || !strings.Contains(err.Error(), "fixed ratio") {
		t.Errorf("got %v", err)
	}
}

func TestADistributionIsInItsParametersUnit(t *testing.T) {
	for _, distribution := range []projects.Value{
		"errorFactor(1000, spread, 0.95)",
		"normal(lambda, 100)",
		"normal(1000, 30 * spread)",
		"uniform(lambda - 500, lambda + 500)",
		"errorFactor(1 / mtbf, 3, 0.95)",
		"errorFactor(other, 3, 0.95)",
		"lognormal(log(lambda) - 0.125, 0.5)",
		"gamma(spread, lambda / spread)",
	} {
		p := withParameters(treeOf("T = or A", "A = exponential(lambda)"), "spread", "3")
		p.Parameters = append(p.Parameters, projects.Parameter{
			Name:         "lambda",
			Value:        "1000",
			Unit:         "FIT",
			Distribution: distribution,
		},
			projects.Parameter{Name: "mtbf", Value: "1e6 / 24", Unit: "d"},
			projects.Parameter{Name: "other", Value: "8760e-6", Unit: "/yr"})
		d, err := p.Distribution(p.Parameter("lambda"), p.Scope())
		if err != nil {
			t.Fatal(err)
		}
		near(t, string(distribution), d.Mean, 1e-6, 1e-12)
		p.Parameter("lambda").Value = "1e-3"
		r := ask(t, p, "uncertainty", "100")
		if !strings.Contains(string(distribution), "lambda") && !warns(r, "far from the value") {
			t.Errorf("%s beside 1e-3 FIT has no warning", distribution)
		}
	}
}

func TestTheMeanTimeOfASharpWearOut(t *testing.T) {
	for _, shape := range []float64{0.5, 8, 200, 5000, 1e6} {
		p := projectOf(treeOf("T = or A", fmt.Sprintf("A = weibull(%v, 1000)", shape)))
		near(t, fmt.Sprint("shape ", shape), value(ask(t, p, "mttf", ""), "mttf"), 1000*math.Gamma(1+1/shape), 1e-9)
	}
}

func TestBirnbaumKeepsItsDigitsBesideALargeProbability(t *testing.T) {
	p := projectOf(treeOf("T = or Big G", "G = and A B", "Big = probability(0.25)", "A = tested(1e-17, 1000)",
		"B = probability(0.5)"))
	for _, row := range ask(t, p, "importance", "").Tables.Named("importance").Rows {
		if row[0].Text == "B" {
			near(t, "Birnbaum", row[1].Number, 0.75*1e-14/2, 1e-9)
		}
	}
}

func TestTheRangeOfALargeTreeHoldsItsPeakAndItsCrispValue(t *testing.T) {
	for _, peaks := range []int{1, 6} {
		nodes := []string{""}
		parameters := []string{"swept", "0"}
		inputs := ""
		for i := range 2100 {
			nodes = append(nodes, fmt.Sprintf("E%d = probability(swept)", i))
			inputs += fmt.Sprint(" E", i)
		}
		// Each of these has its peak of 0.25 inside the cut.
		for i := range peaks {
			nodes = append(nodes, fmt.Sprintf("P%d = probability(p%[1]d * (1 - p%[1]d))", i))
			inputs += fmt.Sprintf(" G%d", i)
			nodes = append(nodes, fmt.Sprintf("G%d = or P%[1]d", i))
			parameters = append(parameters, fmt.Sprint("p", i), "tri(0.2, 0.3, 0.9)")
		}
		nodes[0] = "T = or" + inputs
		r := solve(t, withParameters(treeOf(nodes...), parameters...),
			&projects.Analysis{Kind: "probability", Model: "m", Levels: "5"})
		ends := study.Support(r, "probability")
		crisp := value(r, "probability")
		peak := 1 - math.Pow(0.75, float64(peaks))
		if ends[0].Number > crisp || ends[1].Number < crisp || r.Exact && math.Abs(ends[1].Number-peak) > 1e-8 ||
			peaks == 1 && !r.Exact {
			t.Errorf("with %d peaks: %v about %v, by %s; the peak is %v", peaks, ends, crisp, r.Provenance(), peak)
		}
	}
}

func TestLinkedFixedDelaysOnAllCores(t *testing.T) {
	tree := treeOf("T = atleast:2 G H X", "G = and X Z", "H = or Y", "X = state(a, Down)", "Y = state(a, Up)",
		"Z = state(a, Down)")
	p := projectOf(tree, cycleOf("a", "Up", "exponential(0.01)", "Down", "deterministic(8)"))
	for range 5 {
		near(t, "the mean", value(ask(t, p, "mission", "8"), "average"), 1-(1-math.Exp(-0.08))/0.08, 1e-6)
	}
}

func TestTimedBoundsLeaveOutWhatHasProbabilityZeroAtTheLastTime(t *testing.T) {
	for _, c := range []struct {
		first, second, time string
		most                float64
	}{
		{"uniform(2, 3)", "immediate", "2", 0},
		{"uniform(2, 3)", "immediate", "2.001", 1},
		{"exponential(1)", "deterministic(5)", "5", 0},
		{"exponential(1)", "deterministic(5)", "5.5", 1},
		{"deterministic(2)", "deterministic(3)", "5", 1},
		{"deterministic(2)", "exponential(1)", "2", 0},
		{"exponential(1)", "immediate", "0", 0},
	} {
		net := netOf("A=1 B C", "t: A > B | "+c.first, "u: B > C | "+c.second)
		a := &projects.Analysis{
			Kind:     "timed-bounds",
			Model:    net.ID,
			Time:     projects.Value(c.time),
			Measures: projects.Named[projects.Value]{{Name: "done", Value: "C"}},
		}
		if got := solve(t, projectOf(net), a).Tables.Named("bounds").Column("max")[0]; got != c.most {
			t.Errorf("%+v: the most is %v", c, got)
		}
	}
}

func TestACIMGroupHoldsTheCommonCausesOfItsMembers(t *testing.T) {
	cims := func(causes []projects.CommonCause) map[string]float64 {
		m := treeOf("T = or U G", "G = and A B", "U = unknown", "A = probability(q)", "B = probability(q)")
		m.Events[1].Group, m.Events[2].Group, m.CommonCauses = "Pumps", "Pumps", causes
		a := &projects.Analysis{
			Kind:         "apportion",
			Model:        "m",
			Unknown:      "U",
			Requirements: []projects.Requirement{{ID: "R", Top: "T", Limit: "0.1"}},
			Domain:       &projects.Numbers{Span: projects.Span{From: "0", To: "0.09", Points: "16"}},
		}
		byGroup := map[string]float64{}
		for _, row := range solve(t, withParameters(m, "q", "tri(0.01, 0.02, 0.04)"), a).Tables.Named("cim").Rows {
			byGroup[row[0].Text] = row[1].Number
		}
		return byGroup
	}
	// With both working all 16 points satisfy, and with both failed none does.
	got := cims([]projects.CommonCause{
		{ID: "C", Type: projects.BetaFactor, Members: []string{"A", "B"}, Factors: []projects.Value{"0.1"}},
	})
	if len(got) != 1 || got["Pumps"] != 4 || cims(nil)["Pumps"] != 4 {
		t.Errorf("got %v", got)
	}
}

func TestASweepMovesAFuzzyNumberWholeOrSaysThatItDoesNot(t *testing.T) {
	p := withParameters(treeOf("T = or A", "A = probability(q)"), "q", "tri(0.1, 0.2, 0.4)", "half", "q / 2")
	p.Analyses = []projects.Analysis{{ID: "p", Kind: "probability", Model: "m"}}
	sweep := func(name, way string) *Result {
		vary := projects.Named[projects.Numbers]{{Name: name, Value: projects.Numbers{List: []projects.Value{"0.3"}}}}
		return solve(t, p, &projects.Analysis{Kind: "sweep", Of: "p", Vary: vary, Fuzzy: way})
	}
	if !warns(sweep("q", ""), "makes it crisp") || len(sweep("q", "crisp").Warnings) > 0 {
		t.Error("only a sweep that does not say what it means to do has a warning")
	}
	near(t, "scaled", sweep("q", "scale").Tables.Named("sweep").Column("probabilityHigh")[0], 0.6, 1e-14)
	near(t, "shifted", sweep("q", "shift").Tables.Named("sweep").Column("probabilityHigh")[0], 0.5, 1e-14)
	p.Models[0].Events[0].Law = "probability(half)"
	near(t, "derived", sweep("half", "scale").Tables.Named("sweep").Column("probabilityHigh")[0], 0.6, 1e-14)

	etcs := example(t, "etcs")
	repair := etcs.Analysis("repair")
	crisp := etcs.Scope().Slots()[slices.Index(etcs.ParameterNames(), "ν_DCS")]
	repair.Vary[0].Value = projects.Numbers{List: []projects.Value{projects.Number(crisp)}}
	near(t, "at today's value", solve(t, etcs, repair).Tables.Named("sweep").Column("certain")[0],
		value(solve(t, etcs, etcs.Analysis("target")), "certain"), 1e-12)
}
