package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ramify/app/internal/study"
	"ramify/projects"
)

// chainOf reads "A>B rate; B>C delay(…)". The first state is initial, and those
// whose names begin with D are down.
func chainOf(text string) projects.Model {
	m := projects.Model{ID: "m", Kind: projects.Markov}
	for part := range strings.SplitSeq(text, "; ") {
		ends, timing, _ := strings.Cut(part, " ")
		from, to, _ := strings.Cut(ends, ">")
		for _, id := range []string{from, to} {
			if id != "" && m.State(id) == nil {
				m.States = append(m.States, projects.State{ID: id, Down: id[0] == 'D'})
			}
		}
		t := projects.Transition{From: from, To: to, Rate: projects.Value(timing)}
		name, _ := t.Rate.Call()
		if slices.ContainsFunc(projects.DelayForms(), func(f projects.Form) bool { return f.Name == name }) {
			t.Delay = t.Rate
			t.Rate = ""
		}
		if to != "" {
			m.Transitions = append(m.Transitions, t)
		}
	}
	m.States[0].Initial = "1"
	return m
}

func discrete(m projects.Model, step projects.Value) projects.Model {
	for i, t := range m.Transitions {
		m.Transitions[i].Probability = t.Rate
		m.Transitions[i].Rate = ""
	}
	m.Step = step
	return m
}

func askChain(kind string, times ...projects.Value) *projects.Analysis {
	return &projects.Analysis{ID: "a", Kind: kind, Model: "m", Times: &projects.Numbers{List: times}}
}

func TestChainsAgainstClosedForms(t *testing.T) {
	inf := math.Inf(1)
	e := math.Exp
	for name, c := range map[string]struct {
		model projects.Model
		// Each is a value, or a column of the curve at time 2.
		want map[string]float64
	}{
		"two states": {chainOf("A>D 1; D>A 3"), map[string]float64{
			"availability":         0.75,
			"mttf":                 1,
			"mtbf":                 4.0 / 3,
			"meanDownTime":         1.0 / 3,
			"failureFrequency":     0.75,
			"curve unavailability": (1 - e(-8)) / 4,
			"curve reliability":    e(-2),
			"meanUnavailability":   0.25 - (1-e(-8))/32,
		}},
		"absorbing": {
			chainOf("A>D 1"),
			map[string]float64{
				"availability":       0,
				"mttf":               1,
				"mtbf":               inf,
				"meanDownTime":       inf,
				"curve availability": e(-2),
			},
		},
		"three endings": {
			chainOf("A>B 1; A>C 2; A>D1 1; C>D2 1; D2>C 1"),
			map[string]float64{"availability": 0.5, "mttf": inf, "failureFrequency": 0.25, "meanDownTime": inf},
		},
		"one state": {
			chainOf("A>"),
			map[string]float64{
				"availability":      1,
				"mttf":              inf,
				"meanDownTime":      0,
				"curve reliability": 1,
				"meanAvailability":  1,
			},
		},
		"starts down": {
			chainOf("D>A 1; A>D 0"),
			map[string]float64{"availability": 1, "mttf": 0, "curve reliability": 0, "curve unavailability": e(-2)},
		},
		"discrete": {discrete(chainOf("A>D 0.2; A>A 0.8; D>A 0.6"), "0.5"), map[string]float64{
			"availability":         0.75,
			"mttf":                 2.5,
			"failureFrequency":     0.3,
			"curve reliability":    math.Pow(0.8, 4),
			"curve unavailability": (1 - math.Pow(0.2, 4)) / 4,
		}},
		"periodic": {
			discrete(chainOf("A>D 1; D>A 1"), "1"),
			map[string]float64{"availability": 0.5, "mtbf": 2, "curve availability": 1, "meanAvailability": 0.5},
		},
		"age replacement": {chainOf("A>D 1; A>A deterministic(0.5); D>A uniform(1, 3)"), map[string]float64{
			"availability": 1.0 / 3, "mttf": 1, "meanDownTime": 2, "curve reliability": e(-2),
		}},
		"a race": {
			chainOf("A>D uniform(0, 4); A>B deterministic(1); B>A immediate; D>A 1"),
			map[string]float64{"mttf": 3.5, "curve reliability": 0.75 * 0.75},
		},
		"wear-out": {
			chainOf("A>D weibull(2, 3); D>A lognormal(0, 1)"),
			map[string]float64{
				"mttf":              1.5 * math.Sqrt(math.Pi),
				"meanDownTime":      e(0.5),
				"curve reliability": e(-4.0 / 9),
			},
		},
		"a tie": {
			chainOf("A>D deterministic(0.3); A>B deterministic(0.1 + 0.2)"),
			map[string]float64{"availability": 0.5, "curve reliability": 0.5},
		},
	} {
		r := solve(t, withParameters(c.model), askChain("availability", "2"))
		for field, want := range c.want {
			got := value(r, field)
			if column, inCurve := strings.CutPrefix(field, "curve "); inCurve {
				got = r.Tables.Named("curve").Column(column)[0]
			}
			share := 1e-8
			if r.Exact {
				share = 1e-13
			}
			near(t, name+": "+field, got, want, share)
		}
	}
}

func TestChainProblems(t *testing.T) {
	noStart := chainOf("A>D 1")
	halves := chainOf("A>D 1")
	noStart.States[0].Initial, halves.States[1].Initial = "", "0.5"
	for want, m := range map[string]projects.Model{
		`model "m": there is no initial state`:                 noStart,
		"initial probabilities add up to 1.5":                  halves,
		`transition "A → D", rate: the rate is -1`:             chainOf("A>D -1"),
		`transition "A → D (2)", rate: x - 1 ranges from`:      chainOf("A>D 1; A>D x - 1"),
		`state "A": the probabilities of leaving it add up to`: discrete(chainOf("A>D 0.6; A>B 0.5"), "1"),
		"at one end the probabilities of leaving it":           discrete(chainOf("A>D x / 3; A>B 0.5"), "1"),
		"rising order":                chainOf("A>D uniform(2, 1)"),
		"masses add up to 0.9":        chainOf("A>D piecewise(0, 0.5, 1, 0.4, 2)"),
		"whole number":                chainOf("A>D erlang(1.5, 1)"),
		"no density":                  chainOf("A>D expolynomial(0, 2, 1, 0, 0, -1, 1, 0)"),
		"write weibull(shape, scale)": chainOf("A>D weibull(2)"),
		"states B and D: they lead only to each other": chainOf("A>B 1; B>D immediate; D>B immediate"),
	} {
		_, err := Run(t.Context(), withParameters(m, "x", "tri(0.5, 1, 2)"), askChain("availability", "1"))
		if err == nil || !strings.Contains(strings.Replace(err.Error(), "D and B", "B and D", 1), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	problems := Check(withParameters(chainOf("A>D 1; B>A 1")))
	if len(problems) != 1 || !problems[0].Warning || problems[0].ID != "B" {
		t.Errorf("got %v", problems)
	}
}

func TestFuzzyRangesOfRandomChainsAgainstAGrid(t *testing.T) {
	proven := 0
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 7))
		parts := []string{}
		names := []string{"A", "B", "C", "D"}
		rates := []string{"x", "y", "2 * x", "0.7", "1 / y"}
		for i, from := range names {
			for _, to := range []int{(i + 1) % 4, random.IntN(4)}[:1+random.IntN(2)] {
				parts = append(parts, fmt.Sprintf("%s>%s %s", from, names[to], rates[random.IntN(len(rates))]))
			}
		}
		m := chainOf(strings.Join(parts, "; "))
		a := askChain("availability", "1.5")
		a.Levels = "2"
		r := solve(t, withParameters(m, "x", "tri(0.2, 1, 2)", "y", "tri(0.5, 1, 3)"), a)
		said := strings.Join(r.Accuracy, "")
		if strings.Contains(said, "Proven") && strings.Contains(said, "mttf") {
			proven++
		}
		curve := r.Tables.Named("curve")
		for i := range 81 {
			point := solve(t,
				withParameters(m, "x", fmt.Sprint(0.2+1.8*float64(i%9)/8), "y", fmt.Sprint(0.5+2.5*float64(i/9)/8)), a)
			within := func(what string, x, low, high float64) {
				if x < low*(1-1e-9) || x > high*(1+1e-9) {
					t.Fatalf("%v: %s is %v at point %d, outside %v to %v", parts, what, x, i, low, high)
				}
			}
			for _, v := range point.Values {
				if ends := study.Support(r, v.Name); ends != nil {
					within(v.Name, v.Number, ends[0].Number, ends[1].Number)
				}
			}
			for _, column := range curve.Columns[1:5] {
				if low := curve.Column(column + "Low"); low != nil {
					within(column, point.Tables.Named("curve").Column(column)[0], low[0],
						curve.Column(column + "High")[0])
				}
			}
		}
	}
	if proven < 5 {
		t.Errorf("only %d chains had a proven range", proven)
	}
}

func fuzzySwitches(t testing.TB) *projects.Project {
	p := example(t, "switches")
	for i, x := range p.Parameters[:4] {
		p.Parameters[i].Value = projects.Call("tri", string(x.Value)+" / 2", string(x.Value), string(x.Value)+" * 2")
	}
	return p
}

func TestThePublishedChain(t *testing.T) {
	p := fuzzySwitches(t)
	r := solve(t, p, p.Analysis("published"))
	near(t, "MTTF", value(r, "mttf"), 23.456722, 1e-7)
	near(t, "least MTTF", study.Support(r, "mttf")[0].Number, 11.2704, 1e-5)
	near(t, "greatest MTTF", study.Support(r, "mttf")[1].Number, 51.5839, 1e-5)
	near(t, "MTTF of two paths", value(solve(t, p, p.Analysis("two-paths")), "mttf"), 32.0858, 1e-5)
	a := *p.Analysis("sensitivity")
	if warnings := solve(t, p, &a).Warnings; len(warnings) != 1 || !strings.HasPrefix(warnings[0], "λ_1 ") {
		t.Errorf("got %v", warnings)
	}
	a.Model = "two_paths"
	if len(solve(t, p, &a).Warnings) != 0 {
		t.Error("two independent paths are warned of")
	}
}

func TestDerivativesAgainstDifferences(t *testing.T) {
	started := chainOf("A>B 2 * rate; B>D rate; B>A 1 / mttr; D>A 1 / mttr")
	started.States[0].Initial, started.States[1].Initial = "c", "1 - c"
	for name, m := range map[string]projects.Model{
		"continuous": started,
		"discrete":   discrete(chainOf("A>B c * rate; B>D rate; B>A c / 2; D>A 0.1 / mttr"), "0.5"),
		"timed":      chainOf("A>B 2 * rate; B>D c * rate; B>A deterministic(mttr); D>A uniform(0, mttr)"),
	} {
		at := func(changed string, factor float64) *projects.Project {
			p := withParameters(m, "fit", "1e8", "rate", "3 * fit", "mttr", "70", "c", "0.9")
			p.Parameter("fit").Unit, p.Parameter("mttr").Unit = "FIT", "min"
			if x := p.Parameter(changed); x != nil {
				x.Value = projects.Value(fmt.Sprintf("(%s) * %v", x.Value, factor))
			}
			return p
		}
		r := solve(t, at("", 1), askChain("sensitivity", "4"))
		for _, row := range r.Tables.Named("mttf").Rows {
			parameter, step := row[0].Text, 1e-4
			above := solve(t, at(parameter, 1+step), askChain("availability", "4"))
			below := solve(t, at(parameter, 1-step), askChain("availability", "4"))
			step *= 2 * map[string]float64{"fit": 1e8, "rate": 0.3, "mttr": 70, "c": 0.9}[parameter]
			share := 1e-4
			if r.Exact {
				share = 1e-6
			}
			near(t, name+" MTTF by "+parameter, row[1].Number, (value(above, "mttf")-value(below, "mttf"))/step, share)
			for _, curve := range []string{"reliability", "availability"} {
				want := (above.Tables.Named("curve").Column(curve)[0] -
					below.Tables.Named("curve").Column(curve)[0]) / step
				near(t, name+" "+curve+" by "+parameter, r.Tables.Named(curve).Column(parameter)[0], want, share)
			}
		}
		if len(r.Tables.Named("mttf").Rows) != 4 || r.Exact == (name == "timed") {
			t.Errorf("%s: %v by %s", name, r.Tables.Named("mttf").Rows, r.Provenance())
		}
	}
}

func TestADerivativeAtARateOfZero(t *testing.T) {
	// The MTTF is (1 + x/2) / (1 + x).
	r := solve(t, withParameters(chainOf("A>D 1; A>B x; B>D 2"), "x", "0"), askChain("sensitivity", "1"))
	near(t, "MTTF", r.Tables.Named("mttf").Column("derivative")[0], -0.5, 1e-12)
	near(t, "R(1)", r.Tables.Named("reliability").Column("x")[0], -math.Exp(-2), 1e-12)
}

func BenchmarkSwitches(b *testing.B) {
	for _, c := range []struct {
		name, analysis string
		project        *projects.Project
	}{
		{"crisp", "published", example(b, "switches")},
		{"four fuzzy rates", "published", fuzzySwitches(b)},
		{"fixed repair", "fixed-repair", example(b, "switches")},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				solve(b, c.project, c.project.Analysis(c.analysis))
			}
		})
	}
}

func TestStatesTooUnlikelyToResolveAreLeftBlank(t *testing.T) {
	parts := []string{"S0>D 1e-3"}
	for i := range 80 {
		parts = append(parts, fmt.Sprintf("S%d>S%d 1; S%[2]d>S%[1]d deterministic(0.3)", i, i+1))
	}
	o, err := Survey(t.Context(), withParameters(chainOf(strings.Join(parts, "; "))), "m",
		&projects.Analysis{Model: "m", Time: "0.2"}, "")
	if _, shown := o.Values["S79"]; err != nil || shown {
		t.Fatal(err, o.Values["S79"])
	}
	near(t, "S0", o.Values["S0"], math.Exp(-0.2002), 1e-9)
}
