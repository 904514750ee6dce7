package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/safety"
	"ramify/projects"
	"ramify/projects/openpsa"
	"ramify/projects/sources"
)

// cell returns the number in a column of the row that begins with a name.
func cell(t *testing.T, r *Result, table, row, column string) float64 {
	t.Helper()
	own := r.Tables.Named(table)
	for i := 0; own != nil && i < len(own.Rows); i++ {
		if own.Rows[i][0].String() == row {
			return own.Column(column)[i]
		}
	}
	t.Fatalf("there is no row %s in the table %s", row, table)
	return 0
}

func refusal(t *testing.T, p *projects.Project, a *projects.Analysis, want string) {
	t.Helper()
	if _, err := Run(t.Context(), p, a); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

// crewed links a tree to two units with one repair crew. Their long run is 4/7, 2/7 and 1/7.
func crewed(m projects.Model) *projects.Project {
	crew := chainOf("Both>One 1; One>None 1; One>Both 2; None>One 2")
	crew.ID = "crew"
	return projectOf(m, crew)
}

func randomRepairableTree(random *rand.Rand) projects.Model {
	laws := []string{
		"repairable(1, 2)", "repairable(0.3, 1)", "repairable(2, 5) ~0.2", "probability(0.3)",
		"state(crew, None)", "state(crew, One, None)", "state(crew, One)",
	}
	var nodes, ids []string
	for i := range 5 {
		ids = append(ids, fmt.Sprint("E", i))
		nodes = append(nodes, ids[i]+" = "+laws[random.IntN(len(laws))])
	}
	for i := range 4 {
		kind := []string{"and", "or", "or", "xor", "nand", "pand"}[random.IntN(6)]
		other := ids[random.IntN(len(ids)-1)]
		ids = append(ids, fmt.Sprint("G", i))
		nodes = slices.Insert(nodes, 0, fmt.Sprintf("G%d = %s %s %s", i, kind, other, ids[len(ids)-2]))
	}
	return treeOf(nodes...)
}

// The net of a tree has a transition that marks each gate's place, whose throughput is the gate's frequency.
func TestFrequenciesAreThroughputsOfTheNet(t *testing.T) {
	compared := 0
	for seed := range uint64(40) {
		p := crewed(randomRepairableTree(rand.New(rand.NewPCG(seed, 7))))
		results, err := Run(t.Context(), p, &projects.Analysis{Kind: "hazard-rate", Model: "m"})
		if err != nil && strings.Contains(err.Error(), "sure to have occurred") {
			continue
		}
		net, failure := AddNet(p, "m")
		if err != nil || failure != nil {
			t.Fatal(seed, err, failure)
		}
		compared++
		exact := solve(t, p, &projects.Analysis{Kind: "steady-state", Model: net})
		for _, g := range p.Model("m").Gates {
			got := cell(t, results[0], "nodes", g.ID, "frequency")
			want := cell(t, exact, "transitions", g.ID+"_on", "throughput")
			if math.Abs(got-want) > 1e-9*want+1e-14 {
				t.Errorf("seed %d: %s has %v, and its net %v", seed, g.ID, got, want)
			}
		}
		total := floats.Sum(results[0].Tables.Named("contributions").Column("frequency"))
		near(t, fmt.Sprint("the contributions of seed ", seed), total, value(results[0], "frequency"), 1e-12)
		hasFixed := slices.ContainsFunc(p.Model("m").Events, func(e projects.Event) bool { return e.Law[0] == 'p' })
		if hasFixed || compared%2 == 0 {
			continue
		}
		simulated := solve(t, p, &projects.Analysis{Kind: "steady-state", Model: net, Method: "simulation", Seed: "1"})
		got := cell(t, simulated, "transitions", "G3_on", "throughput")
		allowed := 3 * cell(t, simulated, "transitions", "G3_on", "throughputError")
		if math.Abs(got-total) > allowed+1e-12 {
			t.Errorf("seed %d: simulated %v ± %v, solved %v", seed, got, allowed, total)
		}
	}
	if compared < 25 {
		t.Errorf("only %d trees were compared", compared)
	}
}

func TestHazardRatesInClosedForm(t *testing.T) {
	enabling := func(m projects.Model, id string) projects.Model {
		m.Event(id).Enabler = true
		return m
	}
	pair := func(gate string) projects.Model {
		return treeOf("T = "+gate+" A B", "A = repairable(1, 3)", "B = repairable(1, 1)")
	}
	worn := 1 - math.Exp(-0.25)
	demanded := enabling(treeOf("T = and A B", "A = state(crew, None)", "B = frequency(7)"), "A")
	spared := projectOf(treeOf("T = spare A B", "A = exponential(1)", "B = exponential(1) ~0"))
	stepped := projectOf(sampled(treeOf("T = or A", "A = repairable(1, 1)"), "0.5"))
	stopped := projectOf(treeOf("T = or A", "A = state(stop, Down)"), plannedStop("stop", 9, 1))
	for name, c := range map[string]struct {
		p           *projects.Project
		time, value projects.Value
		want        float64
	}{
		"two channels":         {projectOf(pair("and")), "", "frequency", 0.75*0.5 + 0.5*0.25},
		"their mean down time": {projectOf(pair("and")), "", "meanDownTime", 0.25},
		"one of them enables":  {projectOf(enabling(pair("and"), "A")), "", "frequency", 0.5 * 0.25},
		"the last of a pand":   {projectOf(enabling(pair("pand"), "B")), "", "frequency", 0},
		"a linked enabler":     {crewed(demanded), "", "frequency", 1},
		"a Weibull hazard":     {projectOf(treeOf("T = or A", "A = weibull(2, 4)")), "2", "hazardRate", 0.25},
		"its failures":         {projectOf(treeOf("T = or A", "A = weibull(2, 4)")), "2", "expectedFailures", worn},
		"a cold spare":         {spared, "1", "hazardRate", 0.5},
		"failures of that":     {spared, "1", "expectedFailures", 1 - 2/math.E},
		"a sampled tree":       {stepped, "", "frequency", 0.25 * (1 - 1/math.E) / 0.5},
		"a planned stop":       {stopped, "", "frequency", 0.1},
		"a tree that never is": {projectOf(treeOf("T = or A", "A = probability(0)")), "", "meanDownTime", 0},
		"a constant one":       {projectOf(oneGate("or", "probability(0.1)")), "", "meanDownTime", math.Inf(1)},
	} {
		near(t, name, value(ask(t, c.p, "hazard-rate", c.time), string(c.value)), c.want, 1e-9)
	}
}

func TestAProbabilityOfNoneIsExplainedByItsDemand(t *testing.T) {
	p := projectOf(treeOf("T = and A B", "A = frequency(2)", "B = probability(0.1)"))
	for _, kind := range []string{"probability", "mission", "sil", "cut-sets"} {
		r := ask(t, p, kind, "100")
		if !warns(r, "a demand lasts no time") || !math.IsNaN(value(r, "unreliability")) {
			t.Errorf("%s gives %v with %v", kind, r.Values, r.Warnings)
		}
	}
}

func TestTheTimeInEachBand(t *testing.T) {
	// The hazard rate is 1e-5·(1 − e^−t/1000) after a test, and passes 1e-6 at 1000·ln(10/9).
	p := projectOf(treeOf("T = and A B", "A = tested(1e-3, 500)", "B = frequency(1e-5)"))
	for _, time := range []projects.Value{"", "1500"} {
		r := ask(t, p, "hazard-rate", time)
		near(t, "the share of SIL 1", cell(t, r, "bands", "1", "share"), 1-2*math.Log(10.0/9), 1e-5)
		near(t, "the share of SIL 4", cell(t, r, "bands", "4", "share"), -2*math.Log(0.999), 1e-3)
	}
}

func TestAFuzzyHazardRateFindsAPeakInsideItsCut(t *testing.T) {
	// The frequency is 2·p·(1 − p) times that of the demand.
	m := treeOf("T = and D X", "X = xor A B", "D = frequency(1)", "A = probability(p)", "B = probability(p)")
	r := ask(t, withParameters(m, "p", "tri(0.1, 0.2, 0.8)"), "hazard-rate", "")
	near(t, "the greatest hazard rate", cell(t, r, "membership", "hazardRate", "high"), 0.5, 1e-9)
	near(t, "the least", cell(t, r, "membership", "hazardRate", "low"), 0.18, 1e-9)
	if r.Exact {
		t.Error("a searched range is called exact")
	}
}

func TestWhatHasNoHazardRateIsRefused(t *testing.T) {
	grouped := func(first, second string) projects.Model {
		m := treeOf("T = and A B", "A = "+first, "B = "+second)
		m.CommonCauses = []projects.CommonCause{
			{ID: "C", Type: projects.BetaFactor, Members: []string{"A", "B"}, Factors: []projects.Value{"0.1"}},
		}
		return m
	}
	for want, m := range map[string]projects.Model{
		"give the analysis a time":  treeOf("T = or A", "A = exponential(1)"),
		"must not be negative":      treeOf("T = or A", "A = frequency(-1)"),
		"is a time":                 treeOf("T = or A", "A = frequency(8 h)"),
		"shorter than the interval": treeOf("T = or A", "A = proofTest(1, 2, 0, 1, 3, 1, 0, 0, 1, 0)"),
		"write 1 or 0":              treeOf("T = or A", "A = proofTest(1, 2, 0, 1, 1, 1, 0, 0, 0.5, 0)"),
		"first test, repair rate)":  treeOf("T = or A", "A = periodic(1, 2)"),
		"is not memoryless":         treeOf("T = pand A B", "A = weibull(2, 1)", "B = exponential(1)"),
		"but for the first test":    grouped("periodic(1, 2, 0)", "periodic(1, 3, 0)"),
		"within one interval":       grouped("periodic(1, 2, 0)", "periodic(1, 2, 5)"),
	} {
		refusal(t, projectOf(m), &projects.Analysis{Kind: "hazard-rate", Model: "m"}, want)
	}
}

func TestStaggeredTestsFindACommonCauseSooner(t *testing.T) {
	const rate, interval = 1e-12, 1000
	for repair, repairTime := range map[string]float64{"": 0, ", 1 / 8": 8} {
		m := treeOf("T = and A B", fmt.Sprintf("A = periodic(%g, 1000, 1000%s)", rate, repair),
			fmt.Sprintf("B = periodic(%g, 1000, 250%s)", rate, repair))
		m.CommonCauses = []projects.CommonCause{
			{ID: "C", Type: projects.BetaFactor, Members: []string{"A", "B"}, Factors: []projects.Value{"0.1"}},
		}
		meanAge := (250*250 + 750*750) / 2.0 / interval
		for _, kind := range []string{"probability", "hazard-rate", "cut-sets", "importance"} {
			near(t, kind, value(ask(t, projectOf(m), kind, ""), "probability"), 0.1*rate*(meanAge+repairTime), 1e-7)
		}
	}
}

func TestProofTestsAndEnablersGoToOpenPSAAndBack(t *testing.T) {
	m := treeOf("T = and A B", "A = periodic(1e-3, 720, 360, 0.05)",
		"B = proofTest(1e-3, 720, 100, 0.05, 4, 0.9, 3e-3, 0.01, 0, 0.02)")
	m.Events[0].Enabler = true
	p := projectOf(m)
	data, _, err := openpsa.Write(p, &p.Models[0])
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "tree.xml")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	back, err := sources.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range m.Events {
		got := back.Project.Models[0].Event(e.ID)
		if !got.Law.Same(e.Law) || got.Enabler != e.Enabler || got.Note != "" {
			t.Errorf("%s comes back as %+v", e.ID, got)
		}
	}
}

func TestLinkedEventsKeepTheirDependence(t *testing.T) {
	p := crewed(treeOf("T = or Lost Stuck Never", "Stuck = and Degraded Switch", "Never = and Lost Half",
		"Lost = state(crew, None)", "Degraded = state(crew, One, None)", "Half = state(crew, One)",
		"Switch = probability(0.1)"))
	const top = 1.0/7 + 0.1*2/7
	sets := ask(t, p, "cut-sets", "")
	near(t, "the top", value(sets, "probability"), top, 1e-12)
	near(t, "a cut set", cell(t, sets, "cutSets", "Degraded, Switch", "probability"), 0.1*3/7, 1e-12)
	importance := ask(t, p, "importance", "")
	near(t, "Birnbaum of the switch", cell(t, importance, "importance", "Switch", "birnbaum"), 2.0/7, 1e-12)
	near(t, "Birnbaum of a link", cell(t, importance, "importance", "Degraded", "birnbaum"), top/(3.0/7), 1e-12)
	near(t, "its diagnosis", cell(t, importance, "importance", "Degraded", "diagnostic"), 1, 1e-12)
	near(t, "its Fussell-Vesely", cell(t, importance, "importance", "Degraded", "fussellVesely"), 0.3/7/top, 1e-12)
	rates := ask(t, p, "hazard-rate", "")
	near(t, "a set's frequency", cell(t, rates, "cutSets", "Degraded, Switch", "frequency"), 0.1*4/7, 1e-12)
	integrity := ask(t, p, "sil", "1e6")
	near(t, "PFDavg", value(integrity, "average"), top, 1e-5)
	near(t, "PFH", value(integrity, "frequency"), 0.1*4/7+0.9*2/7, 1e-5)

	exclusive := crewed(treeOf("T = and Lost Half", "Lost = state(crew, None)", "Half = state(crew, One)"))
	sets = ask(t, exclusive, "cut-sets", "")
	near(t, "exclusive states", cell(t, sets, "cutSets", "Half, Lost", "probability"), 0, 0)
}

func TestApportioningToALinkOrACommonCause(t *testing.T) {
	target := func(unknown string, limit projects.Value) *projects.Analysis {
		requirements := []projects.Requirement{{ID: "R", Limit: limit}}
		return &projects.Analysis{Kind: "apportion", Model: "m", Unknown: unknown, Requirements: requirements}
	}
	p := crewed(treeOf("T = and Lost B", "Lost = state(crew, None)", "B = probability(0.5)"))
	near(t, "a link", value(solve(t, p, target("Lost", "0.1")), "crisp"), 0.2, 1e-12)
	if cim := cell(t, solve(t, p, target("B", "0.1")), "cim", "Lost", "cim"); !(cim > 0) {
		t.Errorf("the CIM of the link is %v", cim)
	}
	p = crewed(treeOf("T = and Lost Half", "Lost = state(crew, None)", "Half = state(crew, One, None)"))
	refusal(t, p, target("Lost", "0.1"), "depend on each other")

	m := treeOf("T = and A B", "A = unknown", "B = unknown")
	m.CommonCauses = []projects.CommonCause{
		{ID: "C", Type: projects.BetaFactor, Members: []string{"A", "B"}, Factors: []projects.Value{"beta"}},
	}
	r := solve(t, withParameters(m, "beta", "tri(0.05, 0.1, 0.2)"), target("", "1e-3"))
	for name, beta := range map[string]float64{"certain": 0.2, "crisp": 0.1, "impossible": 0.05} {
		u := value(r, name)
		near(t, "the top at the "+name+" u", beta*u+(1-beta*u)*math.Pow((1-beta)*u, 2), 1e-3, 1e-9)
	}
	near(t, "the satisfaction of a triangle", value(r, "satisfactionAtCrisp"), 1.0/3, 1e-3)
}

func TestTheTemplateAgreesWithTheStandardWhereThatHolds(t *testing.T) {
	for _, architecture := range safety.Names() {
		p := projectOf(projects.Model{ID: "m", Kind: projects.FaultTree})
		template := safety.Usual()
		template.Architecture = architecture
		_, id, err := template.Add(p, "m", "")
		if err != nil {
			t.Fatal(err)
		}
		r := solve(t, p, p.Analysis(id))
		for _, name := range []string{"average", "frequency"} {
			near(t, architecture+" "+name, value(r, name), cell(t, r, "simplified", name, "simplified"), 0.005)
		}
		for i := range p.Models[0].Events {
			p.Models[0].Events[i].Enabler = false
		}
		if warns(r, "enabler") || !warns(solve(t, p, p.Analysis(id)), "make it an enabler") {
			t.Errorf("%s: the warning on quick repairs is misplaced", architecture)
		}
	}
}

func TestATopThatLastsOccursAsOftenAsItsProbabilityGrows(t *testing.T) {
	compared := 0
	for seed := range uint64(120) {
		p := linked(randomDynamicTree(rand.New(rand.NewPCG(seed, 8)), ""))
		m := p.Model("m")
		tree, problems := p.Tree(m, p.Scope(), []string{m.Top})
		if problems.Err() != nil || !tree.Lasts()[tree.Find(m.Top)] {
			continue
		}
		results, err := Run(t.Context(), p, &projects.Analysis{Kind: "hazard-rate", Model: "m", Time: "1.5"})
		if err != nil {
			t.Fatal(seed, err)
		}
		compared++
		growth := value(results[0], "probability") - value(ask(t, p, "probability", "0"), "probability")
		if got := value(results[0], "expectedFailures"); math.Abs(got-growth) > 1e-9 {
			t.Errorf("seed %d: %v failures, and a growth of %v", seed, got, growth)
		}
	}
	if compared < 20 {
		t.Errorf("only %d trees were compared", compared)
	}
}

func TestFuzzyProofTestsHoldEveryCrispValue(t *testing.T) {
	for _, laws := range [][2]string{
		{"periodic(x, 10, 10)", "periodic(x, 10, 4)"},
		{"periodic(0.1, 100 * x + 7, 10)", "periodic(0.1, 100 * x + 7, 4)"},
		{"periodic(0.1, 10, 10, x)", "periodic(0.1, 10, 4, x)"},
		{"proofTest(x, 10, 3, 1, 20 * x, 0.9, x, x, 1, x)", "proofTest(x, 10, 3, 1, 20 * x, 0.9, x, x, 1, x)"},
	} {
		m := treeOf("T = and A B", "A = "+laws[0], "B = "+laws[1])
		m.CommonCauses = []projects.CommonCause{
			{ID: "C", Type: projects.BetaFactor, Members: []string{"A", "B"}, Factors: []projects.Value{"0.3"}},
		}
		r := ask(t, withParameters(m, "x", "tri(0.01, 0.05, 0.1)"), "probability", "27")
		low := cell(t, r, "membership", "probability", "low")
		high := cell(t, r, "membership", "probability", "high")
		for _, x := range floats.Span(make([]float64, 19), 0.01, 0.1) {
			crisp := value(ask(t, withParameters(m, "x", fmt.Sprint(x)), "probability", "27"), "probability")
			if r.Exact && (crisp < low*(1-1e-8) || crisp > high*(1+1e-8)) {
				t.Errorf("%s at %v gives %v, outside %v to %v", laws[0], x, crisp, low, high)
			}
		}
	}
}

func TestABandIsPerHourInAnyUnitOfTime(t *testing.T) {
	for _, unit := range projects.TimeUnits() {
		p := projectOf(treeOf("T = and A B", "A = frequency(2/d)", "B = periodic(10 FIT, 30 d, 1 wk, 1 / 8 h)"))
		p.TimeUnit = unit
		r := ask(t, p, "hazard-rate", "")
		near(t, "the rate in "+unit, value(r, "hazardRate")*p.Scale("h"), 1e-8*368/12, 1e-5)
		near(t, "the band in "+unit, value(r, "sil"), 2, 0)
	}
}
