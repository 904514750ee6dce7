package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"ramify/projects"
)

// inspected adds an inspection of some events to a tree.
func inspected(m projects.Model, interval projects.Value, events ...string) projects.Model {
	m.Gates = append(m.Gates, projects.Gate{ID: "I", Type: "inspection", Delay: interval, Inputs: events})
	return m
}

func missionOf(time projects.Value) *projects.Analysis {
	return &projects.Analysis{ID: "a", Kind: "mission", Model: "m", Time: time}
}

func TestWearInPhasesIsErlangInEveryKindOfTree(t *testing.T) {
	// Three phases of the rate 2 have ended by the time 1.
	want := 1 - math.Exp(-2)*(1+2+2)
	plain := treeOf("T = or A", "A = phased(2, 3, 1)")
	ordered := treeOf("T = pand H A", "H = house(1)", "A = phased(2, 3, 0)")
	for name, m := range map[string]projects.Model{
		"static": plain, "dynamic": ordered, "sampled": sampled(ordered, "0.25"),
		"through the net": treeOf("T = dur:0 A", "A = phased(2, 3, 1)"),
	} {
		r := solve(t, withParameters(m), missionOf("1"))
		near(t, name, value(r, "probability"), want, 1e-9)
		near(t, name+", unreliability", value(r, "unreliability"), want, 1e-9)
	}
	p := withParameters(plain)
	near(t, "the MTTF", value(solve(t, p, &projects.Analysis{Kind: "mttf", Model: "m"}), "mttf"), 1.5, 1e-12)
	hazard := solve(t, p, &projects.Analysis{Kind: "hazard-rate", Model: "m", Time: "1"})
	near(t, "the frequency", value(hazard, "frequency"), 4*math.Exp(-2), 1e-12)
	near(t, "the expected failures", value(hazard, "expectedFailures"), want, 1e-9)
	fuzzy := withParameters(treeOf("T = or A", "A = phased(x, 3, 1)"), "x", "tri(0.5, 1, 2)")
	r := solve(t, fuzzy, &projects.Analysis{Kind: "probability", Model: "m", Time: "1"})
	near(t, "the greatest probability", r.Tables.Named("membership").Column("high")[0], want, 1e-12)
}

func TestInspectionsAgainstClosedForms(t *testing.T) {
	e := math.Exp
	unit := treeOf("T = or A", "A = exponential(0.5)")
	// At random times an inspection is a repair.
	r := solve(t, withParameters(inspected(unit, "exponential(2)", "A")), missionOf("3"))
	near(t, "the probability", value(r, "probability"), 0.2*(1-e(-7.5)), 1e-12)
	near(t, "the unreliability", value(r, "unreliability"), 1-e(-1.5), 1e-12)
	// At fixed times it renews a unit whose wear is seen, so each interval begins as good as new.
	fixed := withParameters(inspected(treeOf("T = or A", "A = phased(0.5, 2, 1)"), "deterministic(2)", "A"))
	survives := func(time float64) float64 { return e(-time/2) * (1 + time/2) }
	r = solve(t, fixed, missionOf("7"))
	near(t, "the probability", value(r, "probability"), 1-survives(1), 1e-7)
	near(t, "the unreliability", value(r, "unreliability"), 1-math.Pow(survives(2), 3)*survives(1), 1e-7)
	area := 4 - 6*e(-1)
	near(t, "the MTTF", value(solve(t, fixed, &projects.Analysis{Kind: "mttf", Model: "m"}), "mttf"),
		area/(1-survives(2)), 1e-9)
	near(t, "the steady state", value(solve(t, fixed, &projects.Analysis{Kind: "probability", Model: "m"}),
		"probability"), 1-area/2, 1e-9)
}

func TestInspectedTreesAgreeWithTheSimulationOfTheirNets(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 9))
		law := func(id string) string {
			phases := 1 + random.IntN(3)
			return fmt.Sprintf("%s = phased(%d, %d, %d) ~0.5", id, 1+random.IntN(2), phases, random.IntN(phases+1))
		}
		lower := []string{"and", "spare", "pand", "por"}[seed%4]
		constraint := []string{"F = fdep C B", "F = seq A C", "F = or C"}[seed%3]
		m := treeOf("T = or G C", "G = "+lower+" A B", constraint, law("A"), law("B"), law("C"))
		p := withParameters(inspected(m, "erlang(2, 3)", "A", "B", "C"))
		a := missionOf("2")
		exact := solve(t, p, a)
		a.Method = "simulation"
		a.Runs = "20000"
		simulated := solve(t, p, a)
		for _, name := range []string{"probability", "average"} {
			if math.Abs(value(exact, name)-value(simulated, name)) > 2*value(simulated, name+"Error") {
				t.Errorf("seed %d: %s, but simulated %s", seed, exact.Summary, simulated.Summary)
			}
		}
	}
}

func TestMaintenanceThatMakesNoSenseIsRefused(t *testing.T) {
	tree := func(law string) projects.Model { return treeOf("T = or A", "A = "+law) }
	for want, m := range map[string]projects.Model{
		"number of phases":     tree("phased(1, 2.5, 1)"),
		"wear is seen":         tree("phased(1, 2, 3)"),
		"cannot be renewed":    inspected(tree("weibull(2, 1)"), "deterministic(1)", "A"),
		"T cannot be renewed":  inspected(tree("exponential(1)"), "deterministic(1)", "T"),
		"no time passes":       inspected(tree("exponential(1)"), "deterministic(0)", "A"),
		"there is no interval": inspected(tree("exponential(1)"), "", "A"),
		"remove the tree's":    sampled(inspected(tree("exponential(1)"), "deterministic(1)", "A"), "1"),
	} {
		if _, err := Run(t.Context(), withParameters(m), missionOf("1")); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestASweepKeepsItsRowsWhereTheUnreliabilityIsLeftOut(t *testing.T) {
	p := withParameters(treeOf("T = and A B", "A = repairable(x, 1)", "B = phased(1, n, 0)"), "x", "1", "n", "1")
	a := missionOf("1")
	a.MaxStates = "20"
	a.Method = "exact"
	p.Analyses = []projects.Analysis{*a}
	r := solve(t, p, &projects.Analysis{Kind: "sweep", Of: "a", Vary: projects.Named[projects.Numbers]{
		{Name: "n", Value: projects.Numbers{List: []projects.Value{"2", "50"}}},
	}})
	if got := r.Tables.Named("sweep").Column("unreliability"); !(got[0] > 0) || !math.IsNaN(got[1]) {
		t.Errorf("the unreliabilities are %v", got)
	}
}

func TestAnInfiniteMeanTimeIsProvenWithAnyLaws(t *testing.T) {
	m := treeOf("T = and P R", "P = pand A B", "A = weibull(1.5, 1000)", "B = exponential(1e-3)", "R = tested(1e-3, 9)")
	r := solve(t, withParameters(m), &projects.Analysis{Kind: "mttf", Model: "m"})
	if !math.IsInf(value(r, "mttf"), 1) || !r.Exact {
		t.Error(r.Summary, r.Method)
	}
}
