package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ramify/app/internal/study"
	"ramify/internal/element"
	"ramify/internal/forks"
	"ramify/projects"
)

// eventsOf returns a project with some models and the event tree e. That has an initiator, and barriers that are
// each met only if all before them have failed. Each is a number, or a node such as "m.T". The last sequence has
// the consequence Harm, of weight 2.
func eventsOf(p *projects.Project, initiator string, barriers ...string) *projects.Project {
	read := func(text string) (projects.Value, element.Reading) {
		if model, node, _ := strings.Cut(text, "."); p.Model(model) != nil {
			return "", element.Reading{Model: model, Node: node}
		}
		return projects.Value(text), element.Reading{}
	}
	t := forks.Tree{Model: &projects.Model{ID: "e", Kind: projects.EventTree}}
	last := t.AddInitiator()
	t.Initiators[0].Frequency, t.Initiators[0].Reading = read(initiator)
	for i, text := range barriers {
		b := t.Barrier(t.AddBarrier(i))
		b.Probability, b.Reading = read(text)
		_, _ = t.Split(last, b.ID)
		last = t.Branches[len(t.Branches)-1].ID
	}
	t.Consequences = []element.Consequence{{ID: "Safe", Weight: "0"}, {ID: "Harm", Weight: "2"}}
	for i := range t.Sequences {
		t.Sequences[i].Consequence = "Safe"
	}
	t.Sequences[len(barriers)].Consequence = "Harm"
	p.Models = append(p.Models, *t.Model)
	return p
}

func sequencesAt(time projects.Value) *projects.Analysis {
	return &projects.Analysis{ID: "s", Kind: "sequences", Model: "e", Time: time}
}

func harm(t *testing.T, p *projects.Project, time projects.Value) float64 {
	t.Helper()
	return value(solve(t, p, sequencesAt(time)), "frequency.Harm")
}

func TestBarriersThatShareAnythingAreDependent(t *testing.T) {
	shared := projectOf(treeOf("X = or P A", "Y = or P B",
		"P = probability(0.01)", "A = probability(0.1)", "B = probability(0.1)"))
	near(t, "an event", harm(t, eventsOf(shared, "3", "m.X", "0.5", "m.Y"), ""), 3*0.5*(0.01+0.99*0.01), 1e-14)

	chain := crewed(treeOf("X = state(crew, One, None)", "Y = state(crew, None)"))
	near(t, "a chain", harm(t, eventsOf(chain, "", "m.X", "m.Y"), ""), 1.0/7, 1e-12)

	spare := projectOf(treeOf("S = spare A B", "A = exponential(1)", "B = exponential(1) ~0"))
	near(t, "a spare", harm(t, eventsOf(spare, "", "m.A", "m.S"), "2"), 1-3*math.Exp(-2), 1e-9)

	grouped := projectOf(diagramOf("in>A>B>out", "A = probability(0.1)", "B = probability(0.1)"))
	grouped.Models[0].CommonCauses = []projects.CommonCause{
		{ID: "CC", Type: projects.BetaFactor, Members: []string{"A", "B"}, Factors: []projects.Value{"0.2"}},
	}
	near(t, "a common cause", harm(t, eventsOf(grouped, "", "m.A", "m.B"), ""), 0.02+0.98*0.08*0.08, 1e-14)

	// Two units that are tested together: the mean of (1 − e^(−λt))² over an interval with λτ = 1.
	tested := projectOf(treeOf("A = tested(0.01, 100)", "B = tested(0.01, 100)"))
	near(t, "the tests", harm(t, eventsOf(tested, "", "m.A", "m.B"), ""),
		1+2*math.Expm1(-1)-math.Expm1(-2)/2, 1e-10)
}

func TestAnEventSharedWithTheInitiatorCountsAsItIsAtThatInstant(t *testing.T) {
	// The hazard needs A or B to fail while the other works. Only A fails the barrier, and in the long run it has 1/3.
	p := projectOf(treeOf("T = or A B", "A = repairable(1, 2)", "B = repairable(3, 2)"))
	r := solve(t, eventsOf(p, "m.T", "m.A"), sequencesAt(""))
	near(t, "the initiator", value(r, "frequency"), value(ask(t, p, "hazard-rate", ""), "hazardRate"), 1e-14)
	near(t, "the harm", value(r, "frequency.Harm"), 1, 1e-14)
	near(t, "the risk", value(r, "risk"), 2, 1e-14)
	importance := solve(t, p, &projects.Analysis{Kind: "importance", Model: "e", Top: "Harm"})
	near(t, "the criticality", cell(t, importance, "importance", "A", "criticality"), 1, 1e-14)

	demand := projectOf(treeOf("T = and D U", "D = frequency(0.5)", "U = tested(0.01, 100)", "V = tested(0.01, 100)"))
	eventsOf(demand, "m.T", "m.V")
	want := 0.5 * (1 + 2*math.Expm1(-1) - math.Expm1(-2)/2)
	near(t, "a demand on tested units", harm(t, demand, ""), want, 1e-10)
	sets := solve(t, demand, &projects.Analysis{Kind: "cut-sets", Model: "e", Top: "Harm"})
	near(t, "its one cut set", cell(t, sets, "cutSets", "D, U, V", "frequency"), want, 1e-10)

	// The chain leaves Both only for One, so None never holds just then.
	chain := crewed(treeOf("X = state(crew, One, None)", "Y = state(crew, None)", "Z = state(crew, One)"))
	near(t, "a state that cannot follow", harm(t, eventsOf(chain.Clone(), "m.X", "m.Y"), ""), 0, 0)
	near(t, "a state that must", harm(t, eventsOf(chain, "m.X", "m.Z"), ""), 1, 1e-12)

	// It occurs at the instant of each test that finds A failed, and A then works.
	atTests := projectOf(treeOf("T = not A", "A = tested(0.01, 100)", "B = probability(0.25)"))
	rate := value(ask(t, atTests, "hazard-rate", ""), "hazardRate")
	near(t, "at the tests", harm(t, eventsOf(atTests.Clone(), "m.T", "m.B"), ""), rate/4, 1e-9)
	near(t, "at the tests, with A", harm(t, eventsOf(atTests, "m.T", "m.A"), ""), 0, 0)

	worn := eventsOf(projectOf(treeOf("A = exponential(1)")), "m.A", "0.1")
	refusal(t, worn, sequencesAt(""), "give the analysis a time")
	near(t, "at a time", harm(t, worn, "3"), 0.1, 1e-14)
}

func TestFuzzyInputsUnitsAndAnAllocationReachTheRisk(t *testing.T) {
	p := withParameters(treeOf("A = probability(p)"), "p", "tri(0.1, 0.5, 0.7)", "THR", "100", "n", "tri(1, 2, 4)")
	p.Parameters[1].Unit = "FIT"
	eventsOf(p, "THR", "1 - p", "m.A").Model("e").Consequences[1].Weight = "n"
	r := solve(t, p, sequencesAt(""))
	near(t, "the risk", value(r, "risk"), 1e-7*0.25*2, 1e-14)
	// The greatest p·(1 − p) lies inside the support.
	near(t, "its least", cell(t, r, "membership", "risk", "low"), 1e-7*0.09, 1e-6)
	near(t, "its greatest", cell(t, r, "membership", "risk", "high"), 1e-7*0.25*4, 1e-6)
	near(t, "F at the weight 2", cell(t, r, "fn", "2", "frequencyLow"), 1e-7*0.09, 1e-6)

	p.Analyses = []projects.Analysis{*sequencesAt("")}
	a := p.Analysis(study.KindNamed("allocate").Add(p, "e"))
	a.Requirements[0].Limit = "8.76e-5/yr"
	near(t, "the THR in FIT", cell(t, solve(t, p, a), "allocation", "THR", "certain"), 10, 1e-5)
}

func TestSeveralEventTreesAddUpToOneRisk(t *testing.T) {
	p := eventsOf(projects.New(), "1", "0.1")
	p.Models[0].ID = "first"
	eventsOf(p, "2", "0.25").Models[1].Consequences[1].Weight = "10"
	r := solve(t, p, &projects.Analysis{Kind: "sequences"})
	near(t, "the risk", value(r, "risk"), 0.2+5, 1e-14)
	near(t, "F at the weight 2", cell(t, r, "fn", "2", "frequency"), 0.6, 1e-14)
	near(t, "F at the weight 10", cell(t, r, "fn", "10", "frequency"), 0.5, 1e-14)
	p.Models[1].WeightUnit = "euros"
	refusal(t, p, &projects.Analysis{Kind: "sequences"}, "their risks do not add up")
}

func TestPhasesWeighEveryAnalysisAndAPathMaySetAHouse(t *testing.T) {
	p := projectOf(treeOf("T = and A x", "x = or B H", "A = probability(0.1)", "B = probability(0.2)", "H = house(0)"))
	p.Models[0].Phases = []element.Phase{
		{ID: "Service", Fraction: "0.25", Houses: element.Houses{On: []string{"H"}}}, {ID: "Normal", Fraction: "0.75"},
	}
	const mean = 0.25*0.1 + 0.75*0.02
	for _, kind := range []string{"probability", "cut-sets", "importance", "mission"} {
		near(t, kind, value(ask(t, p, kind, "10"), "probability"), mean, 1e-14)
	}
	near(t, "one phase", cell(t, ask(t, p, "probability", ""), "phases", "Service", "probability"), 0.1, 1e-14)
	refusal(t, p, &projects.Analysis{Kind: "mttf", Model: "m"}, "the tree has phases")
	near(t, "a barrier", harm(t, eventsOf(p, "", "1", "m.T"), ""), mean, 1e-14)
	branch := &p.Model("e").Branches[1]
	branch.Model = "m"
	branch.Off = []string{"H"}
	near(t, "after a setting", harm(t, p, ""), 0.02, 1e-14)
	p.Models[0].Gates = append(p.Models[0].Gates, projects.Gate{ID: "F", Type: "fdep", Inputs: []string{"H", "A"}})
	p.Models[0].Phases = nil
	refusal(t, p, sequencesAt(""), "F acts on its inputs")
}

func TestSequencesThatOutgrowTheDiagramGetBoundsThatHold(t *testing.T) {
	m, _ := tangle(rand.New(rand.NewPCG(3, 1)), 40, 120, "and", "or", "or")
	p := eventsOf(projectOf(m), "", "m."+m.Gates[0].ID, "m."+m.Gates[1].ID, "m."+m.Gates[len(m.Gates)-1].ID)
	exact := solve(t, p, sequencesAt("")).Tables.Named("sequences").Column("probability")
	a := sequencesAt("")
	a.MaxNodes = "100"
	r := solve(t, p, a)
	bounds := r.Tables.Named("sequences")
	for i, want := range exact {
		if r.Exact || bounds.Column("lower")[i] > want*(1+1e-12) || bounds.Column("upper")[i] < want*(1-1e-12) {
			t.Errorf("%v is not within %v", want, bounds.Rows[i])
		}
	}
	a.Kind = "importance"
	refusal(t, p, a, "needs the exact one")
}

func TestWhatIsWrongWithAnEventTreeIsNamed(t *testing.T) {
	changed := func(change func(m *projects.Model)) *projects.Project {
		p := eventsOf(crewed(treeOf("A = probability(0.1)")), "1", "0.1", "m.A")
		change(p.Model("e"))
		return p
	}
	for want, change := range map[string]func(m *projects.Model){
		`branch "b2", probability: it has no value`: func(m *projects.Model) { m.Barriers[0].Probability = "" },
		`branch "b1", probability: it has no value`: func(m *projects.Model) { m.Branches[0].State = "late" },
		"the probability is 1.5":                    func(m *projects.Model) { m.Barriers[0].Probability = "1.5" },
		"frequency: it is -1":                       func(m *projects.Model) { m.Initiators[0].Frequency = "-1" },
		"a time":                                    func(m *projects.Model) { m.Initiators[0].Frequency = "2 h" },
		`there is no gate or event "Z"`:             func(m *projects.Model) { m.Barriers[1].Node = "Z" },
		"reads a fault tree or a block diagram":     func(m *projects.Model) { m.Barriers[1].Model = "crew" },
		"does not come after":                       func(m *projects.Model) { slices.Reverse(m.Barriers) },
		"no way leads to it":                        func(m *projects.Model) { m.Branches[1].After = "b4" },
		"no sequence is chosen":                     func(m *projects.Model) { m.Branches[0].Sequence = "" },
		`there is no consequence "Loss"`:            func(m *projects.Model) { m.Sequences[0].Consequence = "Loss" },
		"have this id":                              func(m *projects.Model) { m.Sequences[0].ID = "Harm" },
		"no initiating event":                       func(m *projects.Model) { m.Initiators = nil },
		"leaves it nothing": func(m *projects.Model) {
			tree := forks.Tree{Model: m}
			tree.Branch(tree.AddBranch("b1")).Probability = "0.95"
		},
	} {
		refusal(t, changed(change), sequencesAt(""), want)
	}
	for want, change := range map[string]func(m *projects.Model){
		"add up to 0.6, and not to 1":   func(m *projects.Model) { m.Branches[0].Probability = "0.5" },
		"cannot be seen to add up to 1": func(m *projects.Model) { m.Branches[2].Probability = "0.5" },
		"so it adds no risk":            func(m *projects.Model) { m.Sequences[2].Consequence = "" },
	} {
		if r := solve(t, changed(change), sequencesAt("")); !warns(r, want) || len(r.Warnings) != 1 {
			t.Errorf("got %v, want %s", r.Warnings, want)
		}
	}
}

func TestMovingABarrierChangesNoResultAndCanBeUndone(t *testing.T) {
	frequencies := func(p *projects.Project) map[string]float64 {
		all := map[string]float64{}
		for _, row := range solve(t, p, sequencesAt("")).Tables.Named("sequences").Rows {
			all[row[1].Text] = row[3].Number
		}
		return all
	}
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := eventsOf(projectOf(treeOf("X = or P A", "P = probability(0.1)", "A = probability(0.3)")),
			"1", "m.X", "0.2", "m.P", "0.4")
		tree := forks.Tree{Model: p.Model("e")}
		for range 5 {
			b := tree.Branches[random.IntN(len(tree.Branches))]
			if passed := tree.Passed(b.ID); len(passed) > 0 {
				_, _ = tree.Split(b.ID, passed[random.IntN(len(passed))].ID)
			}
		}
		want, size := frequencies(p), len(tree.Branches)
		from := random.IntN(4)
		barrier := tree.Barriers[from].ID
		for _, column := range []int{random.IntN(4), from} {
			if err := tree.Move(barrier, column); err != nil || tree.Column(barrier) != column {
				t.Fatal(seed, err)
			}
			for sequence, got := range frequencies(p) {
				near(t, fmt.Sprint("seed ", seed, ", ", sequence), got, want[sequence], 1e-13)
			}
		}
		if len(tree.Branches) != size {
			t.Errorf("seed %d: %d branches have become %d", seed, size, len(tree.Branches))
		}
		for len(tree.Barriers) > 0 {
			tree.Remove(tree.NodeIDs()[1+random.IntN(len(tree.Barriers)+len(tree.Branches))])
			near(t, "all paths together", sumOf(frequencies(p)), 1, 1e-13)
		}
	}
	p := eventsOf(projects.New(), "1", "0.1", "0.2")
	tree := forks.Tree{Model: p.Model("e")}
	_, _ = tree.Split("b1", "Barrier2")
	tree.Branch("b6").Probability = "0.9"
	if err := tree.Move("Barrier2", 0); err == nil || !strings.Contains(err.Error(), "other values") {
		t.Errorf("a probability that depends on the barrier before it has moved: %v", err)
	}
}

func sumOf(values map[string]float64) (sum float64) {
	for _, x := range values {
		sum += x
	}
	return sum
}
