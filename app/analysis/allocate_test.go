package analysis

import (
	"math"
	"testing"

	"ramify/app/internal/study"
	"ramify/projects"
)

// allocationOf adds an analysis of m, and returns an allocation for one of its values among pairs of names and weights.
func allocationOf(p *projects.Project, kind string, r projects.Requirement, shares ...string) *projects.Analysis {
	p.Analyses = []projects.Analysis{{ID: "inner", Kind: kind, Model: "m"}}
	r.ID = "R"
	r.Of = "inner"
	a := &projects.Analysis{ID: "a", Kind: "allocate", Requirements: []projects.Requirement{r}}
	for i := 0; i < len(shares); i += 2 {
		a.Shares = append(a.Shares, projects.Entry[projects.Value]{Name: shares[i], Value: projects.Value(shares[i+1])})
	}
	return a
}

// threeInSeries has the hazard rate a + b + rest.
func threeInSeries() *projects.Project {
	m := treeOf("T = or A B C", "A = repairable(a, 1)", "B = repairable(b, 1)", "C = repairable(rest, 1)")
	p := withParameters(m, "a", "5", "b", "1e-6", "rest", "tri(1e-8, 2e-8, 6e-8)")
	p.Parameters[0].Unit = "FIT"
	p.Parameters[1].Unit = "/h"
	return p
}

func TestAHazardRateIsSharedAndSharedAgain(t *testing.T) {
	p := threeInSeries()
	a := allocationOf(p, "hazard-rate", projects.Requirement{Value: "hazardRate", Limit: "100 FIT"}, "a", "1", "b", "1")
	study.ShareEqually(p, a)
	r := solve(t, p, a)
	near(t, "the satisfaction at the crisp scale", value(r, "satisfactionAtCrisp"), 0.2, 1e-6)
	for name, want := range map[string]float64{"certain": 20, "crisp": 40, "impossible": 45} {
		near(t, name, value(r, name), want, 1e-6)
	}
	near(t, "the TFFR of b", cell(t, r, "allocation", "b", "tffr"), 2e-8, 1e-9)
	near(t, "its SIL", cell(t, r, "allocation", "b", "sil"), 3, 0)
	curve := r.Tables.Named("satisfaction")
	for i, scale := range curve.Column("scale") {
		room := min(max(100-2*scale, 10), 60)
		want := 1 - (60-room)*(60-room)/2000
		if room < 20 {
			want = (room - 10) * (room - 10) / 500
		}
		if got := curve.Column("overall")[i]; math.Abs(got-want) > 1e-6 {
			t.Errorf("at %v the satisfaction is %v, want %v", scale, got, want)
		}
	}

	a.Pinned = projects.Named[projects.Value]{{Name: "b", Value: "5 FIT"}}
	r = solve(t, p, a)
	near(t, "what is left for a", cell(t, r, "allocation", "a", "certain"), 35, 1e-9)
	id, err := study.AllocatedScenario(p, r)
	if err != nil || p.Adopt(id) != nil {
		t.Fatal(err)
	}
	worst := cell(t, solve(t, p, p.Analysis("inner")), "membership", "hazardRate", "high")
	if worst > 1e-7 || worst < 0.99e-7 {
		t.Errorf("with the scenario the hazard rate may be %v", worst)
	}
}

func TestAllocatingOnEveryKindOfModel(t *testing.T) {
	chain := withParameters(chainOf("Up>Down rate; Down>Up 1"), "rate", "1")
	life := projects.Requirement{Value: "mttf", Limit: "2 yr", AtLeast: true}
	a := allocationOf(chain, "availability", life, "rate", "1")
	near(t, "a chain's rate", value(solve(t, chain, a), "crisp"), 1.0/17520, 1e-9)

	net := withParameters(netOf("U=1 D", "f: U > D | exponential(rate)", "r: D > U | exponential(3)"), "rate", "9")
	a = allocationOf(net, "steady-state", projects.Requirement{Value: "down", Limit: "0.25"}, "rate", "2")
	net.Analyses[0].Measures = projects.Named[projects.Value]{{Name: "down", Value: "D"}}
	near(t, "a net's rate", value(solve(t, net, a), "crisp"), 0.5, 1e-9)

	block := example(t, "moving-block")
	brakes := projects.Requirement{ID: "R", Of: "brake", Value: "beta", Limit: "1e-2"}
	a = &projects.Analysis{Kind: "allocate", Requirements: []projects.Requirement{brakes}}
	a.Shares = projects.Named[projects.Value]{{Name: "burstStart", Value: "1"}}
	block.Parameter("burstStart").Value = projects.Number(value(solve(t, block, a), "crisp"))
	near(t, "β at the allocated rate of bursts", value(solve(t, block, block.Analysis("brake")), "beta"), 1e-2, 1e-8)

	// A band is met up to its very edge.
	tree := withParameters(treeOf("T = or A", "A = repairable(rate, 1)"), "rate", "1e-3")
	a = allocationOf(tree, "hazard-rate", projects.Requirement{Value: "sil", Limit: "3", AtLeast: true}, "rate", "1")
	near(t, "the edge of SIL 3", value(solve(t, tree, a), "crisp"), 1e-7, 1e-9)

	// The search comes up against the end of a probability.
	tree = withParameters(treeOf("T = or A", "A = probability(q)"), "q", "0.3")
	a = allocationOf(tree, "probability", projects.Requirement{Value: "probability", Limit: "0.99"}, "q", "1")
	near(t, "a probability", value(solve(t, tree, a), "crisp"), 0.99, 1e-9)
}

func TestAnAllocationThatCannotBeMadeSaysWhy(t *testing.T) {
	for want, r := range map[string]projects.Requirement{
		"no scale meets it":            {Value: "hazardRate", Limit: "1e-9"},
		"does not worsen steadily":     {Value: "hazardRate", Limit: "1e-6", AtLeast: true},
		`did you mean "hazardRate"`:    {Value: "hazardrate", Limit: "1e-6"},
		"is a time":                    {Value: "hazardRate", Limit: "8 h"},
		"there is nothing to share":    {Value: "probability", Limit: "1"},
		"give the limit that the valu": {Value: "hazardRate"},
	} {
		p := threeInSeries()
		refusal(t, p, allocationOf(p, "hazard-rate", r, "a", "1"), want)
	}
	p := withParameters(treeOf("T = xor A B", "A = probability(q)", "B = probability(q)"), "q", "0.9")
	limit := projects.Requirement{Value: "probability", Limit: "0.3"}
	refusal(t, p, allocationOf(p, "probability", limit, "q", "1"), "does not worsen steadily")
	refusal(t, p, allocationOf(p, "probability", limit, "q", "-1"), "must not be negative")
}

func BenchmarkAllocation(b *testing.B) {
	p := example(b, "crossing")
	for b.Loop() {
		solve(b, p, p.Analysis("targets"))
	}
}
