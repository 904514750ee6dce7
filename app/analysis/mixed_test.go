package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"ramify/app/analysis/internal/trees"
	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/projects"
)

// knownLaw is a law or a link whose probability has a closed form. All jumps lie on multiples of 0.5.
type knownLaw struct {
	text string
	at   func(t float64) float64
	// settles is set if it has a long run, and simulable if it has moments of failure.
	settles, simulable bool
}

func knownLaws() []knownLaw {
	during := func(period, from float64) func(float64) float64 {
		return func(t float64) float64 { return min(math.Floor(math.Mod(t, period)/from), 1) }
	}
	repairable := func(t float64) float64 { return (1 - math.Exp(-3*t)) / 3 }
	return []knownLaw{
		{"probability(0.3)", func(float64) float64 { return 0.3 }, true, true},
		{"exponential(0.2)", func(t float64) float64 { return 1 - math.Exp(-0.2*t) }, true, true},
		{"repairable(1, 2)", repairable, true, true},
		{"weibull(6, 4)", func(t float64) float64 { return 1 - math.Exp(-math.Pow(t/4, 6)) }, true, true},
		{"tested(0.3, 2)", func(t float64) float64 { return 1 - math.Exp(-0.3*math.Mod(t, 2)) }, true, true},
		{"periodic(0.3, 3, 1)", func(t float64) float64 {
			return 1 - math.Exp(-0.3*min(t, math.Mod(t+2, 3)))
		}, true, false},
		{"varying(time() > 2 && time() < 2.5 ? 0.9 : 0.1)", func(t float64) float64 {
			return 0.1 + 0.8*during(1e9, 2)(t)*(1-during(1e9, 2.5)(t))
		}, false, false},
		{"state(plan, Down)", during(3, 2.5), true, true},
		{"state(ring, Down)", during(2, 1.5), true, true},
		{"state(unit, Down)", repairable, true, true},
		{"marking(net, D)", during(4, 3), true, true},
	}
}

// mixedTree is a random tree with a function that gives its top from its events.
type mixedTree struct {
	project *projects.Project
	laws    []knownLaw
	top     func(failed int) bool
}

func randomMixedTree(random *rand.Rand, gateTypes []string, usable func(knownLaw) bool) mixedTree {
	var m mixedTree
	var nodes, ids []string
	var logic []func(failed int) bool
	all := knownLaws()
	for _, i := range random.Perm(len(all)) {
		if event := len(m.laws); event < 4 && usable(all[i]) {
			m.laws = append(m.laws, all[i])
			ids = append(ids, fmt.Sprint("E", event))
			nodes = append(nodes, ids[event]+" = "+all[i].text)
			logic = append(logic, func(failed int) bool { return failed>>event&1 == 1 })
		}
	}
	for gate := range 3 {
		kind := gateTypes[random.IntN(len(gateTypes))]
		last := len(ids) - 1
		other := random.IntN(last)
		a, b := logic[last], logic[other]
		ids = append(ids, fmt.Sprint("G", gate))
		nodes = append([]string{fmt.Sprintf("G%d = %s %s %s", gate, kind, ids[last], ids[other])}, nodes...)
		logic = append(logic, func(failed int) bool {
			return kind == "and" && a(failed) && b(failed) || kind == "or" && (a(failed) || b(failed)) ||
				kind == "xor" && a(failed) != b(failed)
		})
	}
	m.top = logic[len(logic)-1]
	m.project = projectOf(treeOf(nodes...), plannedStop("plan", 2.5, 0.5), ring("ring", "0.5", 4),
		cycleOf("unit", "Up", "exponential(1)", "Down", "exponential(2)"), plannedStopNet("net", 3, 1))
	return m
}

// at sums over every state of the events.
func (m mixedTree) at(t float64) (sum float64) {
	for failed := range 1 << len(m.laws) {
		chance := 1.0
		for i, law := range m.laws {
			if failed>>i&1 == 1 {
				chance *= law.at(t)
			} else {
				chance *= 1 - law.at(t)
			}
		}
		if m.top(failed) {
			sum += chance
		}
	}
	return sum
}

func (m mixedTree) mean(from, to float64) (sum float64) {
	for t := from; t < to; t += 0.5 {
		sum += quad.Fixed(m.at, t, t+0.5, 30, nil, 0)
	}
	return sum / (to - from)
}

func TestMixedLawsAndLinksAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(150) {
		longRun := seed%2 == 0
		m := randomMixedTree(rand.New(rand.NewPCG(seed, 12)), []string{"and", "or", "xor"}, func(law knownLaw) bool {
			return law.settles || !longRun
		})
		check := func(what string, got, want float64) {
			if math.Abs(got-want) > 1e-8 {
				t.Errorf("seed %d: the %s is %v, and by brute force %v", seed, what, got, want)
			}
		}
		check("probability", value(ask(t, m.project, "probability", "7.2"), "probability"), m.at(7.2))
		check("mean", value(ask(t, m.project, "mission", "9.5"), "average"), m.mean(0, 9.5))
		if longRun {
			// Every period goes into 12, and every transient is over by 240.
			check("long run", value(ask(t, m.project, "probability", ""), "probability"), m.mean(240, 252))
		}
	}
}

func TestMixedLawsAndLinksUnderDynamicGatesAgreeWithSimulation(t *testing.T) {
	compared := 0
	for seed := range uint64(24) {
		m := randomMixedTree(rand.New(rand.NewPCG(seed, 13)), []string{"and", "or", "pand", "por", "cand:0.5"},
			func(law knownLaw) bool {
				return law.simulable && !strings.HasPrefix(law.text, "weibull")
			})
		a := &projects.Analysis{
			Kind:  "mission",
			Model: "m",
			Time:  "6.2",
			Times: &projects.Numbers{List: []projects.Value{"6.2"}},
		}
		a.Method = "exact"
		results, err := Run(t.Context(), m.project, a)
		if trees.OutOfReach(err) {
			continue
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		exact := results[0]
		compared++
		a.Method = "simulation"
		a.Runs = "4000"
		simulated := solve(t, m.project, a)
		for _, name := range []string{"probability", "average"} {
			got := value(exact, name)
			want := value(simulated, name)
			if math.Abs(got-want) > 2.2*value(simulated, name+"Error")+1e-9 {
				t.Errorf("seed %d: the %s is %v, and simulated %v", seed, name, got, want)
			}
		}
	}
	if compared < 18 {
		t.Errorf("only %d trees were solved without simulation", compared)
	}
}

// An analysis may refuse a law, but a check must then have said so, unless only solving shows a method's limit.
func TestEveryLawIsSolvedOrRefusedByEveryAnalysis(t *testing.T) {
	for _, law := range element.LawKinds {
		args := lists.Map(law.Form().Arguments, func(name string) string {
			return string(element.Quantities[name].Start)
		})
		written := string(projects.Call(law.Name, args...))
		for _, variant := range []string{"plain", "common cause", "sampled", "pand"} {
			m := oneGate("or", written, written)
			switch variant {
			case "common cause":
				m.CommonCauses = []projects.CommonCause{
					{ID: "C", Type: projects.BetaFactor, Members: m.EventIDs(), Factors: []projects.Value{"0.1"}},
				}
			case "sampled":
				m.Step = "500"
			case "pand":
				m.Gates[0].Type = "pand"
			}
			for _, kind := range study.Built() {
				if kind.Subject == projects.FaultTree && !kind.NeedsSettings {
					solvedOrRefused(t, written+", "+variant, m, kind)
				}
			}
		}
	}
}

func solvedOrRefused(t *testing.T, what string, m projects.Model, kind *study.Kind) {
	p := projectOf(m)
	p.Analyses = []projects.Analysis{{ID: "a", Kind: kind.Name, Model: m.ID}}
	if kind.Takes("time") {
		p.Analyses[0].Time = "1000"
	}
	if kind.Takes("precision") {
		p.Analyses[0].Runs = "64"
	}
	results, err := Run(t.Context(), p, &p.Analyses[0])
	outOfReach := err != nil && strings.HasPrefix(err.Error(), "it cannot be solved exactly")
	isCertain := err != nil && strings.Contains(err.Error(), "is sure to have occurred")
	if (err == nil) != (Check(p).Err() == nil) && !outOfReach && !isCertain {
		t.Errorf("%s, %s: a check gives %v, and solving %v", what, kind.Name, Check(p).Err(), err)
	}
	tree, _ := p.Tree(&m, p.Scope(), m.Tops())
	if kind.Name == "mttf" && err == nil && tree.Simulable() != nil {
		t.Errorf("%s has no moments of failure, and yet: %s", what, results[0].Summary)
	}
}
