package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"ramify/app/internal/study"
	"ramify/projects"
)

// netOf reads transitions such as "t: A B*2 !C > D | exponential(1) | guard A > 0",
// after a list of places such as "A=1 B C=0/3". ! marks an inhibitor, and / a capacity.
func netOf(places string, transitions ...string) projects.Model {
	m := projects.Model{ID: "m", Kind: projects.PetriNet}
	for _, word := range strings.Fields(places) {
		id, counts, _ := strings.Cut(word, "=")
		tokens, capacity, _ := strings.Cut(counts, "/")
		m.Places = append(m.Places, projects.Place{
			ID:       id,
			Tokens:   projects.Value(tokens),
			Capacity: projects.Value(capacity),
		})
	}
	for _, text := range transitions {
		id, rest, _ := strings.Cut(text, ": ")
		parts := strings.Split(rest, " | ")
		t := projects.Transition{ID: id, Delay: projects.Value(parts[1])}
		for _, part := range parts[2:] {
			field, v, _ := strings.Cut(part, " ")
			*map[string]*projects.Value{
				"guard":    &t.Guard,
				"update":   &t.Update,
				"weight":   &t.Weight,
				"priority": &t.Priority,
			}[field] = projects.Value(v)
		}
		output := false
		for _, word := range strings.Fields(parts[0]) {
			place, weight, _ := strings.Cut(strings.TrimPrefix(word, "!"), "*")
			output = output || word == ">"
			if word != ">" && output {
				m.Arcs = append(m.Arcs, projects.Arc{From: id, To: place, Weight: projects.Value(weight)})
			} else if word != ">" {
				m.Arcs = append(m.Arcs, projects.Arc{
					From:      place,
					To:        id,
					Weight:    projects.Value(weight),
					Inhibitor: word[0] == '!',
				})
			}
		}
		m.Transitions = append(m.Transitions, t)
	}
	return m
}

// askNet asks for the measure x: at a time, or in the long run if there is none.
func askNet(measure, time projects.Value, method string) *projects.Analysis {
	a := &projects.Analysis{
		ID:       "a",
		Kind:     "steady-state",
		Model:    "m",
		Method:   method,
		Measures: projects.Named[projects.Value]{{Name: "x", Value: measure}},
	}
	if time != "" {
		a.Kind = "transient"
		a.Times = &projects.Numbers{List: []projects.Value{time}}
	}
	return a
}

func answerOf(r *Result, name string) float64 {
	if t := r.Tables.Named("curve"); t != nil {
		return append(t.Column(name), math.NaN())[0]
	}
	return value(r, name)
}

func TestTheFiringRulesAreTheSameExactlyAndSimulated(t *testing.T) {
	e := math.Exp
	for name, c := range map[string]struct {
		net                 projects.Model
		measure, time, stop projects.Value
		want                float64
	}{
		"rates follow the marking": {netOf("A=3 B", "f: A > B | exponential(A)"), "A", "1", "", 3 * e(-1)},
		"a capacity blocks": {
			netOf("Q=0/2", "in: > Q | exponential(1)", "out: Q > | exponential(2)"), "Q", "", "", 4.0 / 7,
		},
		"but not a self-loop":     {netOf("Q=1/1 B", "t: Q !B > Q B | exponential(1)"), "B", "1", "", 1 - e(-1)},
		"a capacity after update": {netOf("Q=0/2", "t: > | exponential(1) | update Q = Q + 1"), "Q", "", "", 2},
		"an inhibitor's weight":   {netOf("Q", "in: !Q*3 > Q | exponential(1)"), "Q", "", "", 3},
		"an arc that empties":     {netOf("A=3 B C=1", "t: C A*A > B*A | exponential(1)"), "B - A", "", "", 3},
		"updates are at once": {
			netOf("A=1 B=4 C=1", "t: C > A | immediate | update A = B; B = A"), "10 * A + B", "0", "", 42,
		},
		"priority, then weight": {
			netOf("S=1 A B C", "a: S > A | immediate | weight 3 | priority 1", "b: S > B | immediate | priority 1",
				"c: S > C | immediate | weight 99"),
			"A",
			"0",
			"",
			0.75,
		},
		"a weight of 0 disables": {
			netOf("S=1 A B", "a: S > A | immediate | weight B", "b: S > B | exponential(1)"), "B", "1", "", 1 - e(-1),
		},
		"a loop that can be left": {
			netOf("S=1 T A B", "go: S > T | immediate | weight 8", "back: T > S | immediate", "a: S > A | immediate",
				"b: T > B | immediate"),
			"B",
			"",
			"",
			0.8,
		},
		"stop absorbs": {
			netOf("A=1 B C", "f: A > B | exponential(1)", "g: B > C | immediate", "r: C > A | exponential(9)"), "B",
			"1", "B == 1", 1 - e(-1),
		},

		"fixed times tie exactly": {
			netOf("A=1 B C=1 Go=1 X Y", "a: A > B | deterministic(0.1)", "b: B Go > X | deterministic(0.2) | weight 3",
				"c: C Go > Y | deterministic(0.3)"),
			"X",
			"0.3",
			"",
			0.75,
		},
		"and so do thirds": {
			netOf("N Go=1 X", "a: !N*3 > N | deterministic(1 / 3)", "b: Go N*3 > X | immediate | priority 1",
				"c: Go > | deterministic(1)"),
			"X",
			"1",
			"",
			0.5,
		},
		"a timer keeps running": {
			netOf("A=1 B Tick=1", "slow: A > B | deterministic(2)", "tick: Tick > Tick | deterministic(0.75)"), "B",
			"2", "", 1,
		},
		"a borrowed token resets": {
			netOf("A=1 B", "slow: A > B | deterministic(2)", "tick: A > A | deterministic(0.75)"), "B", "9", "", 0,
		},
		"a fired timer restarts": {netOf("A=3 B", "t: A > B | deterministic(1)"), "B", "2.5", "", 2},
		"a general repair": {
			netOf("U=1 D", "f: U > D | weibull(2, 3)", "r: D > U | lognormal(0, 0.5)"), "D", "", "",
			1 / (1 + 1.5*math.Sqrt(math.Pi)/e(0.125)),
		},
		"a periodic net": {
			netOf("U=1 D", "f: U > D | deterministic(3)", "r: D > U | deterministic(1)"), "D", "", "", 0.25,
		},
		"erlang":       {netOf("A=1", "t: A > | erlang(2, 1)"), "A", "1", "", 2 * e(-1)},
		"piecewise":    {netOf("A=1", "t: A > | piecewise(0, 0.2, 1, 0, 2, 0.8, 4)"), "A", "3", "", 0.4},
		"expolynomial": {netOf("A=1", "t: A > | expolynomial(0, 1e100, 5, 1, 1)"), "A", "1", "", 2 * e(-1)},
		"an open queue": {
			netOf("Q", "in: > Q | exponential(1)", "out: Q > | exponential(2)"), "Q", "", "", 1,
		},
	} {
		for _, method := range []string{"auto", "simulation"} {
			a := askNet(c.measure, c.time, method)
			a.Stop = c.stop
			a.Runs = "4000"
			if c.time == "" {
				a.Runs = "200"
				a.Precision = "0.2"
			}
			r := solve(t, withParameters(c.net), a)
			got := answerOf(r, "x")
			slack := 2 * answerOf(r, "xError")
			if r.Exact {
				slack = 1e-13
			}
			if !(math.Abs(got-c.want) <= slack) || slack > 0.2*max(c.want, 1) {
				t.Errorf("%s, by %s: got %v within %v, want %v", name, r.Method, got, slack, c.want)
			}
		}
	}
}

func randomNet(random *rand.Rand) projects.Model {
	var transitions []string
	for i := range 8 {
		from := i % 4
		to := (i%4 + 1 + i/4*random.IntN(3)) % 4
		text := fmt.Sprintf("t%d: P%d > P%d | exponential(%v)", i, from, to,
			[]string{"1", "0.4", fmt.Sprint("P", from), "3"}[random.IntN(4)])
		if other := (to + 1) % 4; i >= 4 && from < to && random.IntN(2) == 0 {
			text = fmt.Sprintf("t%d: P%d*2 > P%d*2 | immediate | weight 1 + P%d | priority %d", i, from, to, other,
				random.IntN(2))
		} else if i >= 4 && other != from {
			text = strings.Replace(text, " >", fmt.Sprintf(" !P%d >", other), 1)
		}
		transitions = append(transitions, text)
	}
	return netOf("P0=2 P1=1 P2 P3", transitions...)
}

// With 300 trials of a 95% interval, fewer than 273 hits has a chance below 0.1%.
func TestIntervalsCoverTheExactAnswerAsOftenAsTheyClaim(t *testing.T) {
	const trials = 300
	for name, ask := range map[string]func() *projects.Analysis{
		"curve":      func() *projects.Analysis { return askNet("P1 + 2 * P2", "1.5", "compare") },
		"rare event": func() *projects.Analysis { return askNet("P3 == 3", "0.6", "compare") },
		"long run":   func() *projects.Analysis { return askNet("P1 + 2 * P2", "", "compare") },
	} {
		hits, misfit := 0, 0.0
		for seed := range uint64(trials) {
			a := ask()
			a.Seed = projects.Number(float64(seed))
			a.Runs = "400"
			if a.Times == nil {
				a.Runs = "12"
				a.Precision = "0.5"
			}
			r := solve(t, withParameters(randomNet(rand.New(rand.NewPCG(seed, 8)))), a)
			off := math.Abs(answerOf(r, "x")-answerOf(r, "xSimulated")) / answerOf(r, "xSimulatedError")
			misfit += off / trials
			if off <= 1 {
				hits++
			}
		}
		// An honest interval is off by 0.4 of its half-width on average.
		t.Log(name, hits, misfit)
		if hits < 273 || name != "rare event" && misfit < 0.3 {
			t.Errorf("%s: %d of %d intervals hold the answer, which is %v of their half-width away", name, hits, trials,
				misfit)
		}
	}
}

func TestSimulationIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, time := range []projects.Value{"", "5"} {
		p := withParameters(randomNet(rand.New(rand.NewPCG(1, 8))))
		a := askNet("P1", time, "simulation")
		var results []*Result
		for _, cores := range []int{1, 5} {
			runtime.GOMAXPROCS(cores)
			results = append(results, solve(t, p, a))
		}
		a.Seed = "2"
		if !reflect.DeepEqual(results[0], results[1]) || answerOf(solve(t, p, a), "x") == answerOf(results[0], "x") {
			t.Errorf("got %s and %s", results[0].Summary, results[1].Summary)
		}
		if got := answerOf(results[0], "xError") / answerOf(results[0], "x"); got > study.DefaultPrecision {
			t.Errorf("it stopped at a precision of %v", got)
		}
	}
}

func TestNoHitsGiveAnUpperBound(t *testing.T) {
	a := askNet("B", "1", "simulation")
	a.Runs = "1000"
	var early []string
	ctx := Watch(t.Context(), func(r *Result) { early = append(early, r.Summary) })
	results, _ := Run(ctx, withParameters(netOf("A=1 B", "t: A > B | exponential(1e-9)")), a)
	if !strings.Contains(results[0].Summary, "0 (at most 0.003)") || len(early) < 3 ||
		!strings.HasPrefix(early[0], "So far") {
		t.Errorf("got %q after %q", results[0].Summary, early)
	}
}

func TestALongRunThatCannotBeTrustedSaysSo(t *testing.T) {
	for want, net := range map[string]projects.Model{
		"had not settled": netOf("Q", "in: > Q | exponential(2)", "out: Q > | exponential(1)"),
		"rare hardly fired": netOf("Q=1 R", "tick: Q > R | weibull(2, 1)", "tock: R > Q | uniform(0, 1)",
			"rare: Q > | exponential(1e-13)"),
	} {
		a := askNet("Q", "", "")
		said := strings.Join(solve(t, withParameters(net), a).Warnings, " ")
		if !strings.Contains(said, want) || !strings.Contains(said, "it is simulated") {
			t.Errorf("got %q, want %q", said, want)
		}
	}
}

func TestNetErrors(t *testing.T) {
	for want, net := range map[string]projects.Model{
		"firing a and b goes on": netOf("S=1 A B", "s: S > A | exponential(1)",
			"a: A > B | immediate", "b: B > A | immediate"),
		`"t", in the marking {}: A - 1 gives -1`:    netOf("A=1", "t: A > | exponential(1) | update A = A - 1"),
		"gives 0.5 tokens for A":                    netOf("A=1", "t: > | exponential(1) | update A = A / 2"),
		"in the marking {2×A}: with 1.5 - A":        netOf("A=1", "t: !A*9 > A | exponential(1.5 - A)"),
		`transition "t", guard: there is no`:        netOf("A=1", "t: A > | immediate | guard B > 0"),
		`update: there is no place "B"`:             netOf("A=1", "t: A > | immediate | update B = 0"),
		`place "A", tokens: it is 1.5`:              netOf("A=1.5", "t: A > | immediate"),
		"more than its capacity":                    netOf("A=3/2", "t: A > | immediate"),
		`arc "B → t": there is no place or transit`: netOf("A=1", "t: B > | immediate"),
		"x is both a parameter and a place":         netOf("A=1 x", "t: A > | exponential(x)"),
		"fuzzy, and only delays":                    netOf("A=1", "t: A > | immediate | guard A > x"),
	} {
		for _, a := range []*projects.Analysis{
			askNet("A", "50", ""), askNet("A", "", ""), askNet("A", "50", "simulation"), askNet("A", "", "simulation"),
		} {
			_, err := Run(t.Context(), withParameters(net, "x", "tri(1, 2, 3)"), a)
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s %s: got %v, want an error with %q", a.Kind, a.Method, err, want)
			}
		}
	}
}

func TestPastTheLimitAutoSimulatesAndExactRefuses(t *testing.T) {
	p := example(t, "kanban")
	a := p.Analysis("long-run")
	exact := solve(t, p, a)
	near(t, "throughput", value(exact, "throughput"), 0.1738717062, 1e-8)
	near(t, "firings of leave", exact.Diagram.Values["leave"], 0.1738717062, 1e-8)
	a.MaxMarkings = "1000"
	if r := solve(t, p, a); r.Exact || !strings.Contains(r.Warnings[0], "more than 1,000 markings") {
		t.Errorf("got %s, %v", r.Method, r.Warnings)
	}
	a.Method = "exact"
	if _, err := Run(t.Context(), p, a); err == nil || !strings.Contains(err.Error(), "simulation") {
		t.Errorf("got %v", err)
	}
}

func TestFuzzyNetsAndTheirChains(t *testing.T) {
	p := withParameters(netOf("U=1 T D", "f: U > T | exponential(x)", "go: T > D | immediate",
		"r: D > U | exponential(2)"), "x", "tri(1, 2, 6)")
	for method, share := range map[string]float64{"exact": 1e-14, "simulation": 0.02} {
		a := askNet("D", "", method)
		a.Levels = "2"
		ends := study.Support(solve(t, p, a), "x")
		near(t, method+" low", ends[0].Number, 1.0/3, share)
		near(t, method+" high", ends[1].Number, 0.75, share)
	}
	id, err := AddChain(t.Context(), p, "m")
	m := p.Model(id)
	if err != nil || len(m.States) != 2 || m.States[1].Label != "D" || m.Transitions[0].Rate != "2" {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestReachability(t *testing.T) {
	for name, c := range map[string]struct {
		net      projects.Model
		markings float64
		says     string
	}{
		"a deadlock": {
			netOf("A=1 B=1 X Y", "x: A > X | immediate | priority 1", "y: B > Y | exponential(0)",
				"xs: X B > A B | immediate", "ys: Y A > A B | immediate"),
			4,
			"with 1 deadlock. No place holds more than 1 token. The nearest deadlock is 2 firings away",
		},
		"unbounded": {
			netOf("A=1 B Q", "a: A > B | immediate", "b: B > A Q | immediate"),
			math.Inf(1),
			"pile up in Q",
		},
		"stopped by a guard": {netOf("Q", "t: > Q | immediate | guard Q < 1000"), 1001, "1,000 tokens"},
		"stopped by capacity": {
			netOf("Q=0/70000 Z", "t: > Q | immediate", "u: Z > | immediate"),
			70001,
			"u can never fire",
		},
	} {
		r := solve(t, withParameters(c.net), &projects.Analysis{Kind: "reachability", Model: "m"})
		if value(r, "markings") != c.markings || !strings.Contains(r.Summary, c.says) {
			t.Errorf("%s: %v: %s", name, r.Values, r.Summary)
		}
	}
}

func TestInvariants(t *testing.T) {
	net := netOf("A=4 B C D=1 E", "pack: A*2 > B | immediate | guard nothing", "unpack: B > A*2 | immediate",
		"d: D > E | immediate", "e: E > D | immediate | update C = 1")
	r := solve(t, withParameters(net), &projects.Analysis{Kind: "structure", Model: "m"})
	got := fmt.Sprint(r.Tables.Named("placeInvariants").Rows, r.Tables.Named("transitionInvariants").Rows)
	if got != "[[1 A + 2×B 4] [2 D + E 1]] [[1 pack + unpack]]" || len(r.Warnings) != 2 {
		t.Errorf("got %s with %q", got, r.Warnings)
	}
	for seed := range uint64(30) {
		m := randomNet(rand.New(rand.NewPCG(seed, 9)))
		for _, finding := range solve(t, withParameters(m),
			&projects.Analysis{Kind: "structure", Model: "m"}).Findings[1:] {
			change := make([]float64, len(m.Places))
			for _, arc := range slices.DeleteFunc(slices.Clone(m.Arcs), func(a projects.Arc) bool {
				return a.Inhibitor
			}) {
				for i, place := range m.Places {
					tokens := float64(1 + len(arc.Weight))
					if arc.To == place.ID {
						change[i] += tokens * finding.Weights[arc.From]
					}
					if arc.From == place.ID {
						change[i] -= tokens * finding.Weights[arc.To]
					}
				}
			}
			if slices.Max(change) != 0 || slices.Min(change) != 0 {
				t.Errorf("seed %d: %v changes the marking by %v", seed, finding.Weights, change)
			}
		}
	}
}

// BenchmarkKanban reports all the memory that the process has taken from the
// system, so the smaller case comes first.
func BenchmarkKanban(b *testing.B) {
	for _, cards := range []projects.Value{"4", "5"} {
		b.Run("N="+string(cards), func(b *testing.B) {
			p := example(b, "kanban")
			for p.Parameter("N").Value = cards; b.Loop(); {
				solve(b, p, p.Analysis("long-run"))
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "MB-peak")
		})
	}
}
