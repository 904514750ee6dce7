package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ramify/projects"
)

// oneGate returns a tree of events E0, E1, … under a gate Top.
func oneGate(gate string, laws ...string) projects.Model {
	m := projects.Model{ID: "m", Kind: projects.FaultTree, Gates: []projects.Gate{{ID: "Top", Type: gate}}}
	for i, law := range laws {
		m.Events = append(m.Events, projects.Event{ID: fmt.Sprint("E", i), Law: projects.Value(law)})
	}
	m.Gates[0].Inputs = m.EventIDs()
	return m
}

func probabilityOf(time string) *projects.Analysis {
	return &projects.Analysis{
		ID:     "a",
		Kind:   "probability",
		Model:  "m",
		Top:    "Top",
		Time:   projects.Value(time),
		Levels: "3",
	}
}

func TestLawsAgainstClosedForms(t *testing.T) {
	for _, c := range []struct {
		gate, laws, time string
		want, share      float64
		warning          string
	}{
		{"or", "repairable(1, 3)", "", 0.25, 1e-15, ""},
		{"or", "repairable(1, 3)", "0.5", 0.25 * -math.Expm1(-2), 1e-15, ""},
		{"or", "repairable(0, 0)", "", 0, 0, ""},
		{"or", "exponential(1e-20); exponential(2e-20)", "1", 3e-20, 1e-15, ""},
		{"nor", "exponential(1)", "100", math.Exp(-100), 1e-14, ""},
		{"or", "exponential(1e-9)", "", 1, 0, "never repaired"},
		{"or", "weibull(2, 10)", "5", -math.Expm1(-0.25), 1e-15, ""},
		{"or", "tested(1e-3, 100)", "230", -math.Expm1(-0.03), 1e-13, ""},
		{"or", "tested(1e-3, 0.1)", "0.3", 0, 0, ""},
		{"or", "tested(1e-3, 100)", "", 1 + math.Expm1(-0.1)/0.1, 1e-11, ""},
		{"and", "tested(1e-10, 10); tested(1e-10, 10)", "", 1e-18 / 3, 1e-8, ""},
		// The mean of t·(t mod 1) over 0 to 2.
		{"and", "tested(1e-10, 1); tested(1e-10, 2)", "", 1e-20 * 7 / 12, 1e-8, ""},
		{"and", "house(1); probability(0.3)", "", 0.3, 1e-15, ""},
		{"or", "house(0); undeveloped; probability(0.3)", "", 0.3, 1e-15, "counted as probability 0"},
	} {
		r := solve(t, withParameters(oneGate(c.gate, strings.Split(c.laws, "; ")...)), probabilityOf(c.time))
		near(t, c.laws+" at "+c.time, value(r, "probability"), c.want, c.share)
		if said := strings.Join(r.Warnings, ""); !strings.Contains(said, c.warning) {
			t.Errorf("%s: warnings %q, want %q", c.laws, said, c.warning)
		}
	}
}

// randomTree has repeated events and gates. Event i has the probability p<i mod 3>
// if i < 4, so that parameters are shared too, and otherwise a fixed one.
func randomTree(random *rand.Rand, types []string) (projects.Model, func(p [3]float64) float64) {
	const events = 7
	m := projects.Model{ID: "m", Kind: projects.FaultTree}
	fixed := make([]float64, events)
	for i := range events {
		fixed[i] = random.Float64()
		law := fmt.Sprintf("probability(%v)", fixed[i])
		if i < 4 {
			law = fmt.Sprintf("probability(p%d)", i%3)
		}
		m.Events = append(m.Events, projects.Event{ID: fmt.Sprint("E", i), Law: projects.Value(law)})
	}
	ids := m.EventIDs()
	inputs := [][]int{}
	least := []int{}
	for i := range 6 {
		g := projects.Gate{ID: fmt.Sprint("G", i), Type: types[random.IntN(len(types))]}
		n := map[string]int{"not": 1, "xor": 2}[g.Type]
		if n == 0 {
			n = 2 + random.IntN(3)
		}
		chosen := append([]int{len(ids) - 1}, random.Perm(len(ids) - 1)[:n-1]...)
		k := 1 + random.IntN(n)
		for _, input := range chosen {
			g.Inputs = append(g.Inputs, ids[input])
		}
		if g.Type == "atleast" {
			g.K = projects.Number(float64(k))
		}
		m.Gates = append(m.Gates, g)
		ids = append(ids, g.ID)
		inputs = append(inputs, chosen)
		least = append(least, k)
	}
	m.Gates[5].ID = "Top"
	return m, func(p [3]float64) (sum float64) {
		for failed := range 1 << events {
			chance, state := 1.0, failed
			for i, q := range append([]float64{p[0], p[1], p[2], p[0]}, fixed[4:]...) {
				chance *= []float64{1 - q, q}[failed>>i&1]
			}
			for i, g := range m.Gates {
				n := 0
				all := len(inputs[i])
				for _, input := range inputs[i] {
					n += state >> input & 1
				}
				t := g.Type
				if t == "and" && n == all || t == "or" && n > 0 || t == "atleast" && n >= least[i] ||
					t == "xor" && n == 1 || t == "nand" && n < all || (t == "nor" || t == "not") && n == 0 {
					state |= 1 << (events + i)
				}
			}
			sum += chance * float64(state>>(events+5))
		}
		return sum
	}
}

func TestRandomTreesAgainstBruteForce(t *testing.T) {
	for seed := range uint64(80) {
		types := projects.GateTypes()[:3+4*(seed%2)]
		m, brute := randomTree(rand.New(rand.NewPCG(seed, 2)), types)
		r := solve(t, withParameters(m, "p0", "tri(0.1, 0.3, 0.9)", "p1", "trap(0.2, 0.3, 0.5, 0.6)", "p2",
			"interval(0.1, 0.2)"), probabilityOf(""))
		near(t, fmt.Sprint("seed ", seed), value(r, "probability"), brute([3]float64{0.3, 0.4, 0.15}), 1e-12)

		// The top is linear in p1 and p2, and quadratic in p0, which a fine grid covers.
		var values []float64
		for i := range 4 * 101 {
			values = append(values, brute([3]float64{
				0.1 + 0.008*float64(i/4), 0.2 + 0.4*float64(i&1), 0.1 + 0.05*float64(i&2),
			}))
		}
		cuts := r.Tables.Named("membership")
		lows := cuts.Column("low")
		highs := cuts.Column("high")
		for _, excess := range []float64{slices.Min(values) - lows[0], highs[0] - slices.Max(values)} {
			if excess < -1e-9 || excess > 4e-5 {
				t.Errorf("seed %d: the support is %v to %v, and brute force gives %v to %v", seed, lows[0], highs[0],
					slices.Min(values), slices.Max(values))
			}
		}
		slices.Reverse(highs)
		if !slices.IsSorted(append(lows, highs...)) || lows[0] < 0 || highs[2] > 1 {
			t.Errorf("seed %d: the cuts are not nested: %v", seed, cuts.Rows)
		}
		if coherent := seed%2 == 0; coherent && !strings.Contains(r.Method, "by monotonicity") {
			t.Errorf("seed %d: a coherent tree was solved by %s", seed, r.Method)
		}
	}
}

func apportionOf(combine string, limit projects.Value) *projects.Analysis {
	return &projects.Analysis{
		ID:           "a",
		Kind:         "apportion",
		Model:        "m",
		Combine:      combine,
		Requirements: []projects.Requirement{{ID: "R", Top: "Top", Limit: limit}},
	}
}

func TestApportionmentAgainstClosedForms(t *testing.T) {
	// The share of the triangle (0.1, 0.2, 0.5) at or below x.
	share := func(x float64) float64 {
		x = min(max(x, 0.1), 0.5)
		if x < 0.2 {
			return (x - 0.1) * (x - 0.1) / 0.04
		}
		return 1 - (0.5-x)*(0.5-x)/0.12
	}
	for _, c := range []struct {
		gate, combine string
		limit         projects.Value
		// greatest is the p that puts the top at its limit, and allowed its inverse.
		greatest, allowed func(float64) float64
	}{
		{
			"or", "additive", "0.6", func(u float64) float64 {
				return 0.6 - u
			}, func(p float64) float64 { return 0.6 - p },
		},
		{
			"or", "exact", "0.6", func(u float64) float64 {
				return 1 - 0.4/(1-u)
			}, func(p float64) float64 { return 1 - 0.4/(1-p) },
		},
		{
			"and", "exact", "0.05", func(u float64) float64 {
				return 0.05 / u
			}, func(p float64) float64 { return 0.05 / p },
		},
	} {
		name := c.gate + " " + c.combine
		a := apportionOf(c.combine, c.limit)
		a.Domain = &projects.Numbers{Span: projects.Span{From: "0.013", To: "0.613", Points: "31"}}
		r := solve(t, withParameters(oneGate(c.gate, "unknown", "probability(p)"), "p", "tri(0.1, 0.2, 0.5)"), a)
		for field, want := range map[string]float64{
			"certain":             c.allowed(0.5),
			"crisp":               c.allowed(0.2),
			"impossible":          c.allowed(0.1),
			"satisfactionAtCrisp": 0.25,
		} {
			near(t, name+" "+field, value(r, field), want, 1e-9)
		}
		var uim float64
		for _, row := range r.Tables.Named("satisfaction").Rows {
			u := row[0].Number
			want := share(c.greatest(row[0].Number))
			if math.Abs(row[2].Number-want) > 1e-9 {
				t.Errorf("%s: satisfaction at %v is %v, want %v", name, u, row[2].Number, want)
			}
			if u <= value(r, "crisp") {
				want--
			}
			uim += want * want
		}
		near(t, name+" UIM", r.Tables.Named("uim").Column("uim")[0], math.Sqrt(uim), 1e-9)
		for _, row := range r.Tables.Named("allowed").Rows {
			if got := share(c.greatest(row[1].Number)); math.Abs(got-row[0].Number) > 1e-8 {
				t.Errorf("%s: %v is allowed for %v, and gives %v", name, row[1].Number, row[0].Number, got)
			}
		}
	}
}

func TestALimitThatIsMissedAlreadyIsSaidInWords(t *testing.T) {
	r := solve(t, withParameters(oneGate("or", "unknown", "probability(0.2)")), apportionOf("additive", "0.1"))
	near(t, "crisp", value(r, "crisp"), -0.1, 1e-15)
	if !strings.Contains(r.Summary, "already misses") {
		t.Error(r.Summary)
	}
}

func TestETCSRanksAsThePaperDoes(t *testing.T) {
	p := example(t, "etcs")
	r := solve(t, p, p.Analysis("target"))
	var ranked []string
	for _, row := range r.Tables.Named("cim").Rows {
		ranked = append(ranked, fmt.Sprint(row[2], " ", row[0]))
	}
	got := strings.Join(ranked, ", ")
	want := "1 eNodeB, 2 eCNS, 3 AirGap, 4 Antenna, 5 PS, 6 CPU, 7 BUS, 8 RTM, 9 DMI, 9 TIU, 10 WAN, 11 Voter"
	if got != want {
		t.Errorf("got %s", got)
	}
	uim := r.Tables.Named("uim").Rows
	if len(uim) != 15 || uim[0][0].Text != "ν_DCS" || uim[14][0].Text != "λ_voter" {
		t.Errorf("got %v", uim)
	}
}
